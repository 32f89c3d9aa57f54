//! URLs and URL-encoded forms.

use super::names::Scope;
use super::oauth::{self, Neighbours};
use super::plain;
use super::search::Search;
use crate::decode::container::form::{self, decode, encode};
use crate::decode::scan::{find_or_end, run_end, starts_with_ignoring_case};
use crate::util::splice::Splice;

pub fn is_url(text: &[u8]) -> bool {
    let starts = ["http://", "https://", "/"];
    starts
        .iter()
        .any(|start| starts_with_ignoring_case(text, start))
        && !text.iter().any(u8::is_ascii_whitespace)
}

/// curl labels every body a form unless told otherwise, and other clients forget the label.
pub fn is_form(content: &[u8], is_labelled: bool) -> bool {
    let in_name = |byte: u8| byte.is_ascii_alphanumeric() || b"_-.[]%+&".contains(&byte);
    let name = run_end(content, 0, in_name);
    let is_one_word = || {
        let word = content.trim_ascii_end();
        // Base64 ends so.
        !word.ends_with(b"=") && word.iter().all(|&byte| byte > b' ')
    };
    name > 0
        && content.get(name) == Some(&b'=')
        && !matches!(&content[..name], b"UNA" | b"UNB")
        && (is_labelled || is_one_word())
}

pub fn url(search: &mut Search, url: &[u8]) -> Option<Vec<u8>> {
    let fragment = find_or_end(url, 0, b"#");
    let query = find_or_end(&url[..fragment], 0, b"?");
    let mut splice = Splice::new(url);
    let before = &url[..query];
    let redacted = plain::redact(search, before, &search.scan(before));
    // A fingerprint's suffix must not start a fragment.
    let escaped = redacted.map(|new| String::from_utf8_lossy(&new).replace('#', "%23"));
    splice.replace(0..query, escaped);
    for range in [query + 1..fragment, fragment + 1..url.len()] {
        if let Some(text) = url.get(range.clone()) {
            splice.replace(range, fields(search, text));
        }
    }
    splice.finish()
}

pub fn fields(search: &mut Search, text: &[u8]) -> Option<Vec<u8>> {
    let mut splice = Splice::new(text);
    let mut neighbours = None;
    // A file sent as a form ends in a line break that is no part of its last value.
    for (name, range) in form::fields(text.trim_ascii_end()) {
        let name = decode(name);
        let raw = &text[range.clone()];
        let value = decode(raw);
        let neighbours = || *neighbours.get_or_insert_with(|| Neighbours::of(text));
        let is_credential = !search.is_masking()
            && oauth::is_credential(&name, &value, search.in_redirect, neighbours);
        let redacted = match search
            .names()
            .scope(&name)
            .or(is_credential.then_some(Scope::Text))
        {
            Some(scope) => search.field(&name, scope, &value).map(|new| encode(&new)),
            None => inside(search, raw, &value),
        };
        splice.replace(range, redacted);
    }
    splice.finish()
}

/// A sender may have forgotten to encode the value, and then its `+` is no space.
fn inside(search: &mut Search, raw: &[u8], decoded: &[u8]) -> Option<Vec<u8>> {
    if decoded == raw {
        let redacted = search.text(raw)?;
        return Some(if redacted.contains(&b'#') {
            encode(&redacted)
        } else {
            redacted
        });
    }
    let redacted = search.text(decoded).map(|new| encode(&new));
    redacted.or_else(|| search.text(raw).filter(|_| !raw.contains(&b'%')))
}
