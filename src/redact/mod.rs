//! Replaces secrets, or personal data, with fingerprints.
//!
//! A [`Redactor`] runs one `Search` over each exchange. `decode::container` opens a body's
//! wrappings, and one scan of each text (`prefilter`) finds the places that could matter. Only if
//! there are any is the text walked, by lexers that accept cut and malformed input and change
//! nothing but the values themselves.
//!
//! Rules cannot look inside a fingerprint. So what they need to know of a JWT or a PKCE verifier
//! is worked out here, while its text is still at hand, and kept in the exchange's annotations.

mod context;
mod echoes;
mod fingerprint;
mod form;
mod headers;
mod identifiers;
mod json;
pub mod jwt;
mod names;
mod oauth;
mod plain;
mod prefilter;
mod search;
#[cfg(test)]
mod tests;
mod xml;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, Mutex};

use anyhow::anyhow;
use bytes::Bytes;

pub use fingerprint::{bound_certificate_of, fingerprints_in, is_fingerprint};
pub use oauth::describe_verifier;

use self::echoes::PublicWords;
use self::fingerprint::Fingerprints;
use self::identifiers::Identifiers;
use self::names::{Names, Scope};
use self::prefilter::Prefilter;
use self::search::{Found, Search};
use crate::decode::coding;
use crate::decode::container::{ContentType, Visitor};
use crate::exchange::{Body, Exchange, Extent, Headers, Kind, Request, Response, UrlParts};
use crate::util::lock;

/// The variable whose value keys the fingerprints.
const KEY_VARIABLE: &str = "GRIDTAP_FINGERPRINT_KEY";

/// Hides secrets or personal data in exchanges.
///
/// It learns from what it sees, such as published keys, so exchanges go through it in their order.
/// Clones share what it has learnt.
#[derive(Clone)]
pub struct Redactor(Option<Arc<Policy>>);

/// What a redactor hides, and what it remembers from one exchange to the next.
struct Policy {
    mode: Mode,
    names: Names,
    prefilter: Prefilter,
    fingerprints: Fingerprints,
    identifiers: Identifiers,
    public_words: PublicWords,
    jwts: Mutex<jwt::Examiner>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Redact,
    /// The search runs on a copy, only to find the JWTs.
    Examine,
    Mask,
}

impl Redactor {
    /// Fingerprints the usual secrets, and the headers, fields and EDIFACT places in `more`.
    pub fn new(more: &[String]) -> anyhow::Result<Self> {
        let key = std::env::var_os(KEY_VARIABLE).unwrap_or_default();
        let fingerprints = Fingerprints::for_secrets(key.as_encoded_bytes());
        Self::with(Mode::Redact, Names::secrets(more), fingerprints)
    }

    /// Hides nothing, but still checks the signatures of JWTs. This is `--keep-secrets`.
    pub fn examining_only() -> anyhow::Result<Self> {
        Self::with(
            Mode::Examine,
            Names::secrets(&[]),
            Fingerprints::for_secrets(b""),
        )
    }

    /// Does nothing at all.
    pub fn keeping_secrets() -> Self {
        Self(None)
    }

    /// Masks what `names` name and the personal claims of JWTs, under a key that is thrown away.
    pub fn masking(names: &[String]) -> anyhow::Result<Self> {
        Self::with(Mode::Mask, Names::only(names), Fingerprints::for_masks())
    }

    fn with(mode: Mode, names: Names, fingerprints: Fingerprints) -> anyhow::Result<Self> {
        Ok(Self(Some(Arc::new(Policy {
            mode,
            prefilter: Prefilter::new(&names)?,
            names,
            fingerprints,
            identifiers: Identifiers::default(),
            public_words: PublicWords::default(),
            jwts: Mutex::default(),
        }))))
    }

    /// Checks signatures against the keys in a JWK Set file too, besides those that it sees.
    pub fn add_key_file(&self, path: &Path) -> anyhow::Result<()> {
        self.0
            .iter()
            .try_for_each(|policy| lock(&policy.jwts).add_key_file(path))
    }

    pub fn has_key_files(&self) -> bool {
        self.0
            .as_ref()
            .is_some_and(|policy| lock(&policy.jwts).has_key_files())
    }

    pub fn keeps_secrets(&self) -> bool {
        self.hiding().is_none()
    }

    /// The names that it was given, for a manifest.
    pub fn names(&self) -> &[String] {
        self.hiding().map_or(&[], |policy| policy.names.given())
    }

    /// Redaction reads whatever peers send, so a panic in it must cost no more than that exchange.
    pub fn try_redact(&self, exchange: &mut Exchange) -> anyhow::Result<()> {
        catch_unwind(AssertUnwindSafe(|| self.redact(exchange)))
            .map_err(|_| anyhow!("an exchange could not be redacted, which is a fault in gridtap"))
    }

    pub fn redact(&self, exchange: &mut Exchange) {
        let Some(policy) = &self.0 else { return };
        match policy.mode {
            Mode::Redact => {
                let found = search_exchange(policy, exchange);
                let url = found.has_keys.then(|| exchange.request.url.clone());
                jwt::annotate(policy, found, url, exchange);
            }
            Mode::Examine => {
                let mut copy = exchange.clone();
                let found = search_exchange(policy, &mut copy);
                let url = found.has_keys.then_some(copy.request.url);
                jwt::annotate(policy, found, url, exchange);
            }
            Mode::Mask => drop(self.mask(exchange)),
        }
    }

    /// For a masking redactor: masks the exchange, and gives each replaced value with its mask.
    pub fn mask(&self, exchange: &mut Exchange) -> Vec<(String, String)> {
        let Some(policy) = self.hiding() else {
            return Vec::new();
        };
        let path = UrlParts::of(&exchange.request.url).path;
        policy.identifiers.remember_in_path(path, &policy.names);
        let mut masks = search_exchange(policy, exchange).masks;
        // What the response has just shown may be in the request too.
        masks.extend(search_exchange(policy, exchange).masks);
        masks
    }

    /// A redacted copy of a request that stands alone.
    pub fn request(&self, request: &Request) -> Request {
        let mut request = request.clone();
        if let Some(policy) = self.hiding() {
            redact_request(&mut Search::new(policy), &mut request, true);
        }
        request
    }

    /// What stands for `secret` in redacted exchanges.
    pub fn fingerprint(&self, secret: &str) -> Option<String> {
        self.hiding()?.fingerprints.text(secret.as_bytes())
    }

    /// Whether a fingerprint stands anywhere in a request, however it is wrapped.
    pub fn finds_fingerprint(&self, request: &Request) -> bool {
        self.hiding().is_some_and(|policy| {
            let mut search = Search::for_fingerprints(policy);
            redact_request(&mut search, &mut request.clone(), true);
            search.found.has_fingerprint
        })
    }

    /// Redacts a URL, a message or the start of a body that is shown outside any exchange.
    pub fn text(&self, text: &str) -> String {
        let mut text = text.to_owned();
        if let Some(policy) = self.hiding() {
            let redacted = Search::new(policy).short_text(text.as_bytes());
            set_text(&mut text, redacted);
        }
        text
    }

    /// The policy, if it changes messages.
    fn hiding(&self) -> Option<&Policy> {
        self.0
            .as_deref()
            .filter(|policy| policy.mode != Mode::Examine)
    }
}

/// Whether anything of this name is secret, usually or by being one of `more`.
pub fn is_secret_name(name: &str, more: &[String]) -> bool {
    let scope = Names::secrets(more).header_scope(name.as_bytes());
    scope.is_some_and(|scope| scope != Scope::UnlessWord)
}

fn search_exchange(policy: &Policy, exchange: &mut Exchange) -> Found {
    let mut search = Search::new(policy);
    jwt::redact_annotated(&mut search, &mut exchange.annotations);
    // Framed messages are binary and signed, and name no fields.
    let has_text = !matches!(exchange.kind, Kind::Frames { .. });
    if exchange.kind != Kind::Document {
        redact_request(&mut search, &mut exchange.request, has_text);
    }
    search.end_request(&exchange.request);
    if let Some(response) = &mut exchange.response {
        redact_response(&mut search, response, has_text);
    }
    for text in exchange.annotations.texts_mut() {
        redact_message(&mut search, text);
    }
    if let Some(failure) = &mut exchange.failure {
        for text in std::iter::once(&mut failure.message).chain(&mut failure.hint) {
            redact_message(&mut search, text);
        }
    }
    search.found
}

fn redact_request(search: &mut Search, request: &mut Request, has_text: bool) {
    let url = form::url(search, request.url.as_bytes());
    let url = search.hide_known_values(request.url.as_bytes(), url);
    set_text(&mut request.url, url);
    headers::redact(search, &mut request.headers);
    headers::redact(search, &mut request.trailers);
    if has_text {
        redact_body(search, &request.headers, &mut request.body);
    }
}

fn redact_response(search: &mut Search, response: &mut Response, has_text: bool) {
    search.in_redirect = response.headers.all("location").next().is_some();
    headers::redact(search, &mut response.headers);
    headers::redact(search, &mut response.trailers);
    for (_, interim) in &mut response.interim {
        headers::redact(search, interim);
    }
    if has_text {
        redact_body(search, &response.headers, &mut response.body);
    }
    if let Some(reason) = &mut response.reason {
        redact_message(search, reason);
    }
}

fn redact_message(search: &mut Search, message: &mut String) {
    let redacted = plain::message(search, message.as_bytes());
    let redacted = search.hide_known_values(message.as_bytes(), redacted);
    set_text(message, redacted);
}

/// A body with a secret is stored decoded. Any other keeps its bytes.
///
/// If a whole body's coding was faulty, the text is stored as if it were still coded, so that
/// rules find a fault there too.
fn redact_body(search: &mut Search, headers: &Headers, body: &mut Body) {
    if body.bytes.is_empty() {
        return;
    }
    search.start_body();
    let undone = (!body.decoded).then(|| coding::undo_leniently(headers, &body.bytes));
    let decoded = undone.unwrap_or(Ok(None)).unwrap_or_else(|obstacle| {
        search.obstacle(obstacle);
        None
    });
    let content = decoded
        .as_ref()
        .map_or(&*body.bytes, |decoded| &decoded.bytes);
    let redacted = search.body(headers, content);
    let was_changed = redacted.is_some();
    let redacted = search.hide_known_values(content, redacted);
    if !was_changed && redacted.is_some() && search.is_binary(&ContentType::of(headers), content) {
        search.withhold();
    }
    let is_damaged = decoded
        .as_ref()
        .is_some_and(|decoded| decoded.error.is_some());
    let is_faulty = body.extent == Extent::Whole && is_damaged;
    // Plain text may follow the coded part.
    let redacted = redacted.or_else(|| is_faulty.then(|| search.text(&body.bytes))?);
    if search.take_withheld() {
        body.bytes = Bytes::new();
        body.extent = Extent::Withheld;
    } else if let Some(redacted) = redacted {
        body.bytes = redacted.into();
        body.decoded |= decoded.is_some() && !is_faulty;
    }
}

fn set_text(text: &mut String, redacted: Option<Vec<u8>>) {
    if let Some(redacted) = redacted {
        *text = String::from_utf8_lossy(&redacted).into_owned();
    }
}
