//! Header lines.

use super::fingerprint::THUMBPRINT_MARK;
use super::search::Search;
use super::splice::{Splice, find_or_end, run_end, starts_with_ignoring_case, trimmed};
use crate::exchange::Headers;

pub fn redact(search: &mut Search, headers: &mut Headers) {
    let mut changes = Vec::new();
    for (index, (name, value)) in headers.iter().enumerate() {
        let redacted = match search.names().reach(name) {
            Some(_) => named(search, name, value),
            None if value.len() < SHORTEST_WITH_A_SECRET => None,
            None => search.text(value),
        };
        changes.extend(search.with_echoes(value, redacted).map(|it| (index, it)));
    }
    if changes.is_empty() {
        return;
    }
    let mut changes = changes.into_iter().peekable();
    let mut redacted = Headers::with_capacity(headers.size());
    for (index, (name, value)) in headers.iter().enumerate() {
        let change = changes.next_if(|(changed, _)| *changed == index);
        redacted.push(name, change.as_ref().map_or(value, |(_, new)| new));
    }
    *headers = redacted;
}

/// The value of a header or field whose name says that it is secret.
pub fn named(search: &mut Search, name: &[u8], value: &[u8]) -> Option<Vec<u8>> {
    let ends_in = |ending: &str| {
        let start = name.len().saturating_sub(ending.len());
        starts_with_ignoring_case(&name[start..], ending)
    };
    if ends_in("authorization") {
        credentials(search, value)
    } else if ends_in("cookie") {
        cookies(search, value, ends_in("set-cookie"))
    } else {
        search.secret(value)
    }
}

/// Keeps the scheme, whichever it is, because rules judge it.
fn credentials(search: &mut Search, value: &[u8]) -> Option<Vec<u8>> {
    let word = run_end(value, 0, |it| it.is_ascii_alphanumeric() || it == b'-');
    let is_scheme = match value.get(word) {
        Some(b' ' | b'\t') => word <= LONGEST_SCHEME && !value[word..].trim_ascii().is_empty(),
        _ => false,
    };
    let is_bare = |scheme: &&str| value.trim_ascii().eq_ignore_ascii_case(scheme.as_bytes());
    match is_scheme {
        true => search.secret_after(word, value),
        false if ["Bearer", "Basic", "DPoP"].iter().any(is_bare) => None,
        false => search.secret(value),
    }
}

/// Keeps each cookie's name, and the attributes that follow the one in `Set-Cookie`.
fn cookies(search: &Search, line: &[u8], only_first: bool) -> Option<Vec<u8>> {
    let mut splice = Splice::new(line);
    let mut start = 0;
    while start < line.len() {
        let end = find_or_end(line, start, b";");
        let equals = line[start..end].iter().position(|&byte| byte == b'=');
        let value = trimmed(line, equals.map_or(start, |at| start + at + 1)..end);
        let mut fingerprint = search.fingerprints().text(&line[value.clone()]);
        if let Some(text) = &mut fingerprint {
            // The suffix's semicolon would start another cookie.
            text.truncate(text.find(THUMBPRINT_MARK).unwrap_or(text.len()));
        }
        splice.replace(value, fingerprint);
        start = if only_first { line.len() } else { end + 1 };
    }
    splice.finish()
}

const LONGEST_SCHEME: usize = 16;
/// As in `pwd=x`.
const SHORTEST_WITH_A_SECRET: usize = 5;
