//! Real secrets for the places where a capture holds fingerprints.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::compare::{FlatMessage, field_name};
use crate::exchange::Headers;
use crate::redact::{Redactor, fingerprints_in};

/// The secrets that the user gave or the target issued.
pub struct Credentials {
    /// The user's, by the name of a field or by a fingerprint.
    named: Vec<(String, String)>,
    /// By fingerprint: the user's, and those that the server has issued in this run.
    known: HashMap<String, String>,
    /// The request at hand tested a wrong secret, so none is chosen for it by name alone.
    pub sends_wrong_secrets: bool,
}

/// How a secret is written where it goes.
#[derive(Clone, Copy)]
pub enum Quoting {
    Plain,
    Url,
    Json,
    Xml,
}

impl Credentials {
    pub fn new(named: Vec<(String, String)>, redactor: &Redactor) -> Self {
        let mut known = HashMap::new();
        for (name, secret) in &named {
            known.extend(
                redactor
                    .fingerprint(secret)
                    .map(|fingerprint| (key(&fingerprint).to_owned(), secret.clone())),
            );
            known.insert(name.clone(), secret.clone());
        }
        Self {
            named,
            known,
            sends_wrong_secrets: false,
        }
    }

    /// Where the recorded answer has a fingerprint, the new one has what takes its place.
    pub fn learn(&mut self, recorded: &FlatMessage, now: &FlatMessage) {
        for (place, old) in recorded.iter() {
            if let Some(new) = now.get(place) {
                self.learn_value(old.as_str(), new.as_str());
            }
        }
    }

    pub fn learn_headers(&mut self, recorded: &Headers, now: &Headers) {
        let first_part = |line: &str| line.split(';').next().unwrap_or_default().to_owned();
        for (name, old) in recorded.lines() {
            for new in now.all(&name).map(String::from_utf8_lossy) {
                if name.eq_ignore_ascii_case("set-cookie") {
                    self.learn_value(&first_part(&old), &first_part(&new));
                } else {
                    self.learn_value(&old, &new);
                }
            }
        }
    }

    /// `text` with its fingerprints replaced, or the name of the first that has no secret.
    ///
    /// `name_of` says in which field a fingerprint stands.
    pub fn fill(
        &self,
        text: &[u8],
        quoting: Quoting,
        name_of: impl Fn(&str) -> Option<String>,
    ) -> Result<Vec<u8>, String> {
        let mut filled = Vec::with_capacity(text.len());
        let mut copied = 0;
        for range in fingerprints_in(text) {
            let fingerprint = String::from_utf8_lossy(&text[range.clone()]);
            let secret = self.secret(key(&fingerprint), name_of(key(&fingerprint)))?;
            let is_number = text[range.clone()].iter().all(u8::is_ascii_digit);
            let written = match (quoting, secret.parse::<serde_json::Number>()) {
                (Quoting::Json, Err(_)) if is_number => format!("\"{}\"", quoting.apply(secret)),
                _ => quoting.apply(secret),
            };
            filled.extend_from_slice(&text[copied..range.start]);
            filled.extend_from_slice(written.as_bytes());
            copied = range.end;
        }
        filled.extend_from_slice(&text[copied..]);
        Ok(filled)
    }

    pub fn secret(&self, fingerprint: &str, name: Option<String>) -> Result<&str, String> {
        let name = name.unwrap_or_else(|| fingerprint.to_owned());
        let by_name = || {
            let mut named = self.named.iter().rev();
            named
                .find(|(given, _)| given.eq_ignore_ascii_case(&name))
                .map(|(_, secret)| {
                    if self.sends_wrong_secrets {
                        BAD_CREDENTIAL
                    } else {
                        secret
                    }
                })
        };
        let secret = self.known.get(fingerprint).map(String::as_str);
        secret.or_else(by_name).ok_or(name)
    }

    /// A link's secrets are learnt by parameter and decoded, since its host and escapes may differ.
    fn learn_value(&mut self, old: &str, new: &str) {
        if fingerprints_in(old.as_bytes()).is_empty() {
            return;
        }
        self.learn_text(old, new);
        let now: HashMap<_, _> = link_parameters(new).collect();
        for (name, recorded) in link_parameters(old) {
            if let Some(issued) = now.get(&name) {
                self.learn_text(&recorded, issued);
            }
        }
    }

    /// Where `old` has one fingerprint and `new` differs only there.
    fn learn_text(&mut self, old: &str, new: &str) {
        let [range] = &fingerprints_in(old.as_bytes())[..] else {
            return;
        };
        let secret = new.strip_prefix(&old[..range.start]);
        let secret = secret.and_then(|rest| rest.strip_suffix(&old[range.end..]));
        // A stand-in server hands out the fingerprints that it recorded.
        let is_real = |secret: &&str| fingerprints_in(secret.as_bytes()).is_empty();
        if let Some(secret) = secret.filter(is_real) {
            self.known
                .insert(key(&old[range.clone()]).to_owned(), secret.to_owned());
        }
    }
}

impl Quoting {
    fn apply(self, secret: &str) -> String {
        match self {
            Self::Plain => secret.to_owned(),
            Self::Url => form_urlencoded::byte_serialize(secret.as_bytes()).collect(),
            Self::Xml => quick_xml::escape::escape(secret).into_owned(),
            Self::Json => {
                let quoted = serde_json::Value::from(secret).to_string();
                quoted[1..quoted.len() - 1].to_owned()
            }
        }
    }
}

/// The name of the field in which each fingerprint first stands.
pub fn field_names(fields: &FlatMessage) -> HashMap<String, String> {
    let mut names = HashMap::new();
    for (place, value) in fields.iter().filter(|(place, _)| place.contains('/')) {
        let text = value.as_str();
        for range in fingerprints_in(text.as_bytes()) {
            let name = names.entry(key(&text[range]).to_owned());
            name.or_insert_with(|| field_name(place).to_owned());
        }
    }
    names
}

/// The decoded parameters in the query and fragment of a URL, which may stand in a `Link` header.
fn link_parameters(text: &str) -> impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>)> {
    let links = text.split(['<', '>', '"', ' ']);
    let queries = links.flat_map(|link| link.split(['?', '#']).skip(1));
    queries.flat_map(|query| form_urlencoded::parse(query.as_bytes()))
}

/// Without the suffix, which is escaped in some places and absent in others.
fn key(fingerprint: &str) -> &str {
    fingerprint.split([';', '%']).next().unwrap_or(fingerprint)
}

pub const BAD_CREDENTIAL: &str = "refused-when-recorded";
