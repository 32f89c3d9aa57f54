//! One exchange's search: picks the lexer for each text and bounds the unwrapping.
//!
//! Throughout, `None` means that the text needs no change.

use super::echoes::Echoes;
use super::fingerprint::Fingerprints;
use super::names::{Names, RedactScope};
use super::prefilter::Hits;
use super::splice::starts_with_ignoring_case;
use super::{Policy, fingerprints_in, form, json, mime, packed, plain, xml};
use crate::decode::{MAX_DECODED_BYTES, embedded};
use crate::exchange::{Headers, Request};

pub struct Search<'a> {
    policy: &'a Policy,
    depth: usize,
    /// How many more bytes may be decompressed for this body.
    pub allowance: usize,
    gave_up: bool,
    sent: Echoes,
    in_answer: bool,
    /// The body is a request for a token, where `code` and `assertion` are credentials.
    pub in_grant: bool,
    /// Whether a fingerprint has been met, if that is asked. Then no new ones are made.
    watch: Option<bool>,
}

impl<'a> Search<'a> {
    pub fn new(policy: &'a Policy) -> Self {
        Self {
            policy,
            depth: 0,
            allowance: MAX_DECODED_BYTES,
            gave_up: false,
            sent: Echoes::default(),
            in_answer: false,
            in_grant: false,
            watch: None,
        }
    }

    pub fn names(&self) -> &'a Names {
        &self.policy.names
    }

    /// How much is hidden of a body's field of this name.
    pub fn reach(&self, name: &[u8]) -> Option<RedactScope> {
        let is_granted = self.in_grant && matches!(name, b"code" | b"assertion");
        self.names()
            .reach(name)
            .or(is_granted.then_some(RedactScope::Text))
    }

    pub fn fingerprints(&self) -> &'a Fingerprints {
        &self.policy.fingerprints
    }

    pub fn scan(&self, text: &[u8]) -> Hits {
        self.policy.marks.scan(text)
    }

    pub fn start_body(&mut self) {
        self.allowance = MAX_DECODED_BYTES;
        self.gave_up = false;
    }

    /// Part of the body is past a limit, so nobody can say that it holds no secret.
    pub fn give_up(&mut self) {
        self.gave_up = true;
    }

    pub fn gave_up(&self) -> bool {
        self.gave_up
    }

    pub fn watch_for_fingerprints(&mut self) {
        self.watch = Some(false);
    }

    pub fn met_fingerprint(&self) -> bool {
        self.watch == Some(true)
    }

    /// A message's content, or a file in an archive.
    pub fn body(&mut self, headers: &Headers, content: &[u8]) -> Option<Vec<u8>> {
        let label = headers.get("content-type").unwrap_or_default();
        self.in_grant = self.names().usual && !self.in_answer && form::is_grant(content);
        let redacted = self.labelled(&label, content);
        self.in_grant = false;
        if self.gave_up {
            return None;
        }
        self.edifact(headers, redacted.as_deref().unwrap_or(content))
            .or(redacted)
    }

    /// The decoder's own walk, so that every interchange that rules will see is covered.
    pub fn edifact(&mut self, headers: &Headers, content: &[u8]) -> Option<Vec<u8>> {
        embedded::rewrite(headers, content, &mut |field| {
            self.look_at(field.text.as_bytes());
            let is_named = self.watch.is_none() && self.names().covers(&field);
            let short = is_named.then(|| self.fingerprints().short(field.text.as_bytes()))??;
            self.note_sent(field.text.as_bytes(), &short);
            Some(short)
        })
    }

    /// Content that came with a `Content-Type`.
    pub fn labelled(&mut self, label: &str, content: &[u8]) -> Option<Vec<u8>> {
        let is = |start| starts_with_ignoring_case(label.trim_start().as_bytes(), start);
        if is("message/") {
            self.deeper(|search| mime::entity(search, content))
        } else if let Some(boundary) = mime::boundary(label, content) {
            self.deeper(|search| mime::parts(search, &boundary, content))
        } else if form::is_form(content, is("application/x-www-form-urlencoded")) {
            self.deeper(|search| form::fields(search, content))
        } else if PAGE_ASSETS.iter().any(|it| is(it)) && !json::is_json(content) {
            // In a script, `token = next()` is code, and a changed one would not run.
            None
        } else {
            self.content(content)
        }
    }

    /// Any bytes, known by their start.
    pub fn content(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        self.deeper(|search| match bytes {
            [0x1f, 0x8b, ..] => packed::stream(search, "gzip", bytes),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => packed::stream(search, "zstd", bytes),
            [0x78, 0x01 | 0x9c | 0xda, ..] => packed::stream(search, "deflate", bytes),
            [b'P', b'K', 3, 4, ..] => packed::zip(search, bytes),
            // Signed S/MIME states its lengths, so only the EDIFACT decoder may change it.
            [0x30, 0x80..=0x84, ..] => None,
            _ if packed::is_utf16(bytes) => packed::utf16(search, bytes),
            _ if mime::is_entity(bytes) => mime::entity(search, bytes),
            _ => search.text(bytes),
        })
    }

    pub fn text(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        self.look_at(text);
        let hits = self.scan(text);
        if hits.is_empty() {
            return None;
        }
        let start = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text);
        self.deeper(|search| {
            if json::is_json(start) {
                json::redact(search, text, &hits)
            } else if xml::is_xml(start) {
                xml::redact(search, text, &hits)
            } else if form::is_url(text) {
                form::url(search, text)
            } else {
                packed::base64(search, text).or_else(|| plain::redact(search, text, &hits))
            }
        })
    }

    /// The stand-in for a named value. A leading scheme, as in `Bearer x`, stays.
    pub fn secret(&mut self, value: &[u8]) -> Option<Vec<u8>> {
        let scheme = SCHEMES
            .iter()
            .find(|scheme| starts_with_ignoring_case(value, scheme));
        self.secret_after(scheme.map_or(0, |scheme| scheme.len()), value)
    }

    /// Keeps the first `kept` bytes and the white space after them.
    pub fn secret_after(&mut self, kept: usize, value: &[u8]) -> Option<Vec<u8>> {
        let secret = match kept {
            0 => value,
            _ => value[kept..].trim_ascii_start(),
        };
        self.look_at(secret);
        let fingerprint = self
            .fingerprints()
            .text(secret)
            .filter(|_| self.watch.is_none())?;
        let redacted = [&value[..value.len() - secret.len()], fingerprint.as_bytes()].concat();
        if let Some(identifiers) = &self.policy.identifiers {
            identifiers.remember(secret);
        }
        self.note_sent(secret, &fingerprint);
        Some(redacted)
    }

    /// Notes a secret of the request, which the answer may quote.
    pub fn note_sent(&mut self, secret: &[u8], stand_in: &str) {
        if self.names().usual && !self.in_answer && is_distinctive(secret) {
            self.sent.add(secret, stand_in);
        }
    }

    pub fn note_cookie(&mut self, value: &[u8], stand_in: &str) {
        if self.names().usual && !self.in_answer {
            self.sent.add_cookie(value, stand_in);
        }
    }

    /// The request is done: from here on its secrets are also looked for by value.
    pub fn expect_echoes(&mut self, redacted: &Request) {
        self.sent.drop_cookies_shown_in(redacted);
        self.in_answer = true;
    }

    /// `redacted`, or else `original`, without the values that are known from elsewhere.
    pub fn with_echoes(&self, original: &[u8], redacted: Option<Vec<u8>>) -> Option<Vec<u8>> {
        if let Some(identifiers) = &self.policy.identifiers {
            let text = redacted.as_deref().unwrap_or(original);
            return identifiers.mask(self.fingerprints(), text).or(redacted);
        }
        let text = redacted.as_deref().unwrap_or(original);
        self.in_answer
            .then(|| self.sent.hide(text))
            .flatten()
            .or(redacted)
    }

    fn look_at(&mut self, text: &[u8]) {
        if self.watch == Some(false) {
            self.watch = Some(!fingerprints_in(text).is_empty());
        }
    }

    pub fn deeper<T>(&mut self, look: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == MAX_DEPTH {
            self.give_up();
            return None;
        }
        self.depth += 1;
        let found = look(self);
        self.depth -= 1;
        found
    }
}

/// Whether a match is surely this secret. A test token such as `invalid_token` is also a word.
pub fn is_distinctive(secret: &[u8]) -> bool {
    let mixed =
        || secret.iter().any(u8::is_ascii_digit) && secret.iter().any(u8::is_ascii_alphabetic);
    secret.len() >= 20 || secret.len() >= 8 && mixed()
}

const SCHEMES: &[&str] = &["Bearer ", "Basic ", "DPoP "];

const PAGE_ASSETS: &[&str] = &[
    "text/javascript",
    "application/javascript",
    "application/x-javascript",
    "text/css",
    "image/",
    "font/",
];

/// Steps of unwrapping; most wrappers take two.
const MAX_DEPTH: usize = 32;
