//! What rules may know of a JWT: its header, its claims, and which keys verify or refute it.
//!
//! The signature is never kept, so nobody can rebuild the token. For the same reason a signature
//! can only be checked at the moment of redaction, against the keys that are known by then.

mod keys;
mod read;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use hashlink::LruCache;
use serde_json::Value;

pub use keys::key_bits;
pub use read::{is_jwt, opens_object, read};

use self::keys::KeyStore;
use super::search::{Found, Search};
use super::{Mode, Policy, describe_verifier, is_fingerprint, json};
use crate::decode;
use crate::exchange::{Annotations, Exchange, Jwt, KeyId, Notice};
use crate::util::lock;

/// The most JWTs, and the most PKCE verifiers, that are described for one exchange.
pub const MAX_PER_EXCHANGE: usize = 32;

/// The keys that are known, and the descriptions of the latest tokens.
pub(super) struct Examiner {
    keys: KeyStore,
    /// By the token's text. An access token comes again with every call.
    latest: LruCache<String, Arc<Description>>,
}

impl Default for Examiner {
    fn default() -> Self {
        Self {
            keys: KeyStore::default(),
            latest: LruCache::new(MAX_CACHED),
        }
    }
}

struct Description {
    jwt: Arc<Jwt>,
    /// The text that stands for the token in the stored messages.
    stand_in: String,
    /// The JWTs in its claims, such as a software statement.
    nested: Vec<String>,
}

impl Examiner {
    pub fn add_key_file(&mut self, path: &Path) -> anyhow::Result<()> {
        self.latest.clear();
        self.keys.add_file(path)
    }

    pub fn has_key_files(&self) -> bool {
        self.keys.has_files()
    }

    /// Learns the keys of a response that is a JWK Set. `url` is the request's, redacted.
    fn learn_keys(&mut self, url: &str, exchange: &mut Exchange) {
        let response = exchange
            .response
            .as_ref()
            .filter(|response| response.status == 200);
        let Some(Ok(body)) = response.map(|sent| decode::payload(&sent.headers, &sent.body)) else {
            return;
        };
        match self.keys.add_published(url, &body) {
            Ok(true) => self.latest.clear(),
            Ok(false) => {}
            Err(reason) => {
                let notice = Notice::KeySetIgnored { reason };
                if !exchange.annotations.notices.contains(&notice) {
                    exchange.annotations.notices.push(notice);
                }
            }
        }
    }

    fn describe(&mut self, policy: &Policy, token: &str) -> Arc<Description> {
        if let Some(known) = self.latest.get(token) {
            return known.clone();
        }
        let mut jwt = read(token).unwrap_or_default();
        self.keys.check_signature(token, &mut jwt);
        let mut search = Search::new(policy);
        let mut redacted = jwt.clone();
        redact_jwt(&mut search, &mut redacted);
        let (jwt, stand_in) = match policy.mode {
            Mode::Examine => (jwt, token.to_owned()),
            _ => (
                redacted,
                search.fingerprint(token.as_bytes()).unwrap_or_default(),
            ),
        };
        let description = Arc::new(Description {
            jwt: Arc::new(jwt),
            stand_in,
            nested: search.found.jwts,
        });
        if token.len() <= MAX_CACHED_TOKEN_BYTES {
            self.latest.insert(token.to_owned(), description.clone());
        }
        description
    }
}

/// Describes the JWTs and verifiers that a search of `exchange` found, in its annotations.
///
/// `key_set_url` is given if the response may be a JWK Set.
pub(super) fn annotate(
    policy: &Policy,
    found: Found,
    key_set_url: Option<String>,
    exchange: &mut Exchange,
) {
    if let Some(url) = key_set_url {
        lock(&policy.jwts).learn_keys(&url, exchange);
    }
    let annotations = &mut exchange.annotations;
    // A capture that kept its secrets has entries under the tokens' own texts. They must go, but
    // they may know of keys that this run has not been given.
    let unredacted = annotations
        .jwts
        .extract_if(.., |text, _| !is_fingerprint(text.as_bytes()));
    let earlier: Vec<_> = unredacted.collect();
    let mut waiting = VecDeque::from(found.jwts);
    for _ in 0..MAX_PER_EXCHANGE {
        let Some(token) = waiting.pop_front() else {
            break;
        };
        let description = lock(&policy.jwts).describe(policy, &token);
        waiting.extend(description.nested.iter().cloned());
        let mut jwt = description.jwt.clone();
        if let Some((_, earlier)) = earlier.iter().find(|(text, _)| *text == token) {
            let jwt = Arc::make_mut(&mut jwt);
            add_missing(&mut jwt.verified_by, &earlier.verified_by);
            add_missing(&mut jwt.refuted_by, &earlier.refuted_by);
        }
        // Rules can read all else from a token that is kept.
        let is_checked = !jwt.verified_by.is_empty() || !jwt.refuted_by.is_empty();
        if policy.mode == Mode::Redact || is_checked {
            annotations.jwts.insert(description.stand_in.clone(), jwt);
        }
    }
    if policy.mode == Mode::Redact {
        for verifier in &found.verifiers {
            let stand_in = policy.fingerprints.text(verifier.as_bytes());
            let entry = stand_in.map(|stand_in| (stand_in, describe_verifier(verifier)));
            annotations.verifiers.extend(entry);
        }
        annotations.lists_all_jwts |=
            found.has_secret && !found.has_fingerprint && waiting.is_empty();
    }
}

/// Searches the JWTs that an earlier redaction described, since this one may hide more.
pub(super) fn redact_annotated(search: &mut Search, annotations: &mut Annotations) {
    for (text, jwt) in &mut annotations.jwts {
        if search.is_masking() || is_fingerprint(text.as_bytes()) {
            redact_jwt(search, Arc::make_mut(jwt));
        }
    }
    // Only fingerprints in the messages themselves cast doubt on what the annotations list.
    search.found.has_fingerprint = false;
}

fn redact_jwt(search: &mut Search, jwt: &mut Jwt) {
    if search.is_masking() {
        mask_personal_claims(search, &mut jwt.claims);
    }
    // An authorisation response in JARM carries the code as a claim.
    search.in_grant = !search.is_masking();
    for part in [&mut jwt.header, &mut jwt.claims] {
        let text = part.to_string().into_bytes();
        let redacted = json::redact(search, &text, &search.scan(&text));
        let redacted = search.hide_known_values(&text, redacted);
        if search.take_withheld() {
            *part = Value::Null;
            jwt.unreadable = Some("it is too deeply wrapped to be searched for secrets".to_owned());
        } else if let Some(redacted) = redacted {
            *part = serde_json::from_slice(&redacted).unwrap_or_default();
        }
    }
    search.in_grant = false;
}

fn mask_personal_claims(search: &mut Search, claims: &mut Value) {
    // Where a client speaks of itself, the subject is no person.
    let is_about_client = ["iss", "client_id"]
        .iter()
        .any(|name| claims[name] == claims["sub"]);
    for (name, value) in claims.as_object_mut().into_iter().flatten() {
        if PERSONAL_CLAIMS.contains(&name.as_str()) || name == "sub" && !is_about_client {
            mask_all(search, value);
        }
    }
}

fn mask_all(search: &mut Search, value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| mask_all(search, item)),
        Value::Object(members) => members
            .values_mut()
            .for_each(|member| mask_all(search, member)),
        Value::String(text) => {
            let mask = search.secret(text.as_bytes());
            super::set_text(text, mask);
        }
        Value::Number(number) => {
            if let Some(mask) = search.number(number.to_string().as_bytes()) {
                *value = serde_json::from_slice(&mask).unwrap_or_default();
            }
        }
        Value::Null | Value::Bool(_) => {}
    }
}

fn add_missing(keys: &mut Vec<KeyId>, more: &[KeyId]) {
    let missing: Vec<_> = more
        .iter()
        .filter(|key| !keys.contains(key))
        .cloned()
        .collect();
    keys.extend(missing);
}

/// The standard claims about a person (OpenID Connect Core, 5.1), and two common ones besides.
const PERSONAL_CLAIMS: &[&str] = &[
    "name",
    "given_name",
    "family_name",
    "middle_name",
    "nickname",
    "preferred_username",
    "profile",
    "picture",
    "website",
    "email",
    "gender",
    "birthdate",
    "phone_number",
    "address",
    "username",
    "upn",
];

const MAX_CACHED: usize = 256;
const MAX_CACHED_TOKEN_BYTES: usize = 8 << 10;
