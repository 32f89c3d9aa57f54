//! Replaces secrets, or personal data, with fingerprints.
//!
//! One scan finds the places that could matter. Only if there are any is the text walked, by
//! lexers that accept cut and malformed input and change nothing but the values themselves.

mod context;
mod echoes;
mod fingerprint;
mod form;
mod headers;
mod identifiers;
mod json;
mod mime;
mod names;
mod packed;
mod plain;
mod prefilter;
mod search;
mod splice;
mod xml;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use anyhow::anyhow;
use bytes::Bytes;

pub use fingerprint::fingerprints_in;

use self::fingerprint::Fingerprints;
use self::identifiers::Identifiers;
use self::names::Names;
use self::prefilter::Prefilter;
use self::search::Search;
use crate::exchange::{Body, Exchange, Extent, Headers, Kind, Request, UrlParts};

/// The variable whose value keys the fingerprints.
const KEY_VARIABLE: &str = "GRIDTAP_FINGERPRINT_KEY";

#[derive(Clone)]
pub struct Redactor(Option<Arc<Policy>>);

struct Policy {
    names: Names,
    marks: Prefilter,
    fingerprints: Fingerprints,
    /// Only when masking.
    identifiers: Option<Identifiers>,
}

impl Redactor {
    /// Fingerprints the usual secrets, and the headers, fields and EDIFACT places in `more`.
    pub fn new(more: &[String]) -> anyhow::Result<Self> {
        let key = std::env::var_os(KEY_VARIABLE).unwrap_or_default();
        let fingerprints = Fingerprints::for_secrets(key.as_encoded_bytes());
        Self::with(Names::secrets(more), fingerprints)
    }

    /// Changes nothing.
    pub fn keeping_secrets() -> Self {
        Self(None)
    }

    /// Masks only what `names` name, under a key that is thrown away.
    pub fn masking(names: &[String]) -> anyhow::Result<Self> {
        Self::with(Names::only(names), Fingerprints::for_masks())
    }

    fn with(names: Names, fingerprints: Fingerprints) -> anyhow::Result<Self> {
        Ok(Self(Some(Arc::new(Policy {
            marks: Prefilter::new(&names)?,
            identifiers: (!names.usual).then(Identifiers::default),
            names,
            fingerprints,
        }))))
    }

    pub fn keeps_secrets(&self) -> bool {
        self.0.is_none()
    }

    /// The names that it was given, for a manifest.
    pub fn names(&self) -> &[String] {
        self.0.as_ref().map_or(&[], |policy| policy.names.given())
    }

    /// Redaction reads whatever peers send, so a panic in it must cost no more than that exchange.
    pub fn try_redact(&self, exchange: &mut Exchange) -> anyhow::Result<()> {
        catch_unwind(AssertUnwindSafe(|| self.redact(exchange)))
            .map_err(|_| anyhow!("an exchange could not be redacted, which is a fault in gridtap"))
    }

    pub fn redact(&self, exchange: &mut Exchange) {
        let Some(policy) = &self.0 else { return };
        if let Some(identifiers) = &policy.identifiers {
            identifiers.remember_in_path(UrlParts::of(&exchange.request.url).path, &policy.names);
        }
        Self::search(policy, exchange);
        if policy.identifiers.is_some() {
            // What the response has just shown may be in the request too.
            Self::search(policy, exchange);
        }
    }

    fn search(policy: &Policy, exchange: &mut Exchange) {
        let mut search = Search::new(policy);
        // Framed messages are binary and signed, and name no fields.
        let has_text = !matches!(exchange.kind, Kind::Frames { .. });
        if exchange.kind != Kind::Document {
            redact_request(&mut search, &mut exchange.request, has_text);
        }
        search.expect_echoes(&exchange.request);
        if let Some(response) = &mut exchange.response {
            headers::redact(&mut search, &mut response.headers);
            headers::redact(&mut search, &mut response.trailers);
            for (_, interim) in &mut response.interim {
                headers::redact(&mut search, interim);
            }
            if has_text {
                redact_body(&mut search, &response.headers, &mut response.body);
            }
            if let Some(reason) = &mut response.reason {
                redact_message(&mut search, reason);
            }
        }
        for text in exchange.annotations.texts_mut() {
            redact_message(&mut search, text);
        }
        if let Some(failure) = &mut exchange.failure {
            for text in std::iter::once(&mut failure.message).chain(&mut failure.hint) {
                redact_message(&mut search, text);
            }
        }
    }

    /// A redacted copy of a request that stands alone.
    pub fn request(&self, request: &Request) -> Request {
        let mut request = request.clone();
        if let Some(policy) = &self.0 {
            redact_request(&mut Search::new(policy), &mut request, true);
        }
        request
    }

    /// What stands for `secret` in redacted exchanges.
    pub fn fingerprint(&self, secret: &str) -> Option<String> {
        self.0.as_ref()?.fingerprints.text(secret.as_bytes())
    }

    /// Whether a fingerprint stands anywhere in a request, however it is wrapped.
    pub fn finds_fingerprint(&self, request: &Request) -> bool {
        let Some(policy) = &self.0 else { return false };
        let mut search = Search::new(policy);
        search.watch_for_fingerprints();
        redact_request(&mut search, &mut request.clone(), true);
        search.met_fingerprint()
    }

    /// Redacts a URL, a message or the start of a body that is shown outside any exchange.
    pub fn text(&self, text: &str) -> String {
        let mut text = text.to_owned();
        if let Some(policy) = &self.0 {
            let redacted = Search::new(policy).text(text.as_bytes());
            set_text(&mut text, redacted);
        }
        text
    }
}

/// Whether a field of this name is secret, usually or by being one of `more`.
pub fn is_secret_name(name: &str, more: &[String]) -> bool {
    Names::secrets(more).reach(name.as_bytes()).is_some()
}

fn redact_request(search: &mut Search, request: &mut Request, has_text: bool) {
    let url = form::url(search, request.url.as_bytes());
    let url = search.with_echoes(request.url.as_bytes(), url);
    set_text(&mut request.url, url);
    headers::redact(search, &mut request.headers);
    headers::redact(search, &mut request.trailers);
    if has_text {
        redact_body(search, &request.headers, &mut request.body);
    }
}

fn redact_message(search: &mut Search, message: &mut String) {
    let redacted = plain::message(search, message.as_bytes());
    let redacted = search.with_echoes(message.as_bytes(), redacted);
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
    let codings = headers.get("content-encoding").filter(|_| !body.decoded);
    let unpacked = codings.and_then(|codings| packed::undo(search, &codings, &body.bytes));
    let content = unpacked.as_ref().map_or(&*body.bytes, |it| &it.bytes);
    let redacted = search.body(headers, content);
    let redacted = search.with_echoes(content, redacted);
    let is_faulty = body.extent == Extent::Whole && unpacked.as_ref().is_some_and(|it| !it.whole);
    // Plain text may follow the coded part.
    let redacted = redacted.or_else(|| is_faulty.then(|| search.text(&body.bytes))?);
    if search.gave_up() {
        body.bytes = Bytes::new();
        body.extent = Extent::Withheld;
    } else if let Some(redacted) = redacted {
        body.bytes = redacted.into();
        body.decoded |= unpacked.is_some() && !is_faulty;
    }
}

fn set_text(text: &mut String, redacted: Option<Vec<u8>>) {
    if let Some(redacted) = redacted {
        *text = String::from_utf8_lossy(&redacted).into_owned();
    }
}

#[cfg(test)]
mod tests;
