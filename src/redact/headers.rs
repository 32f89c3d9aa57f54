//! Header lines.

use super::fingerprint::THUMBPRINT_MARK;
use super::names::{Scope, is_ordinary_word};
use super::search::Search;
use crate::decode::container::base64;
use crate::decode::scan::{ends_with_ignoring_case, find_or_end, run_end, trimmed};
use crate::exchange::Headers;
use crate::util::splice::Splice;

pub fn redact(search: &mut Search, headers: &mut Headers) {
    let mut changes = Vec::new();
    for (index, (name, value)) in headers.iter().enumerate() {
        let redacted = match search.names().header_scope(name) {
            Some(scope) => named(search, name, scope, value),
            None if value.len() < SHORTEST_WITH_A_SECRET => None,
            None => search.short_text(value),
        };
        changes.extend(
            search
                .hide_known_values(value, redacted)
                .map(|new| (index, new)),
        );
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

/// The stand-in for the value of a secret header, or of a field that may be quoting one.
pub fn named(search: &mut Search, name: &[u8], scope: Scope, value: &[u8]) -> Option<Vec<u8>> {
    let ends_in = |ending| ends_with_ignoring_case(name, ending);
    if scope == Scope::UnlessWord && is_ordinary_word(value) {
        None
    } else if ends_in("authorization") || ends_in("authentication") {
        credentials(search, value)
    } else if ends_in("cookie") {
        cookies(search, value, ends_in("set-cookie"))
    } else {
        search.field(name, scope, value)
    }
}

/// Keeps the scheme, whichever it is, because rules judge it.
fn credentials(search: &mut Search, value: &[u8]) -> Option<Vec<u8>> {
    let word = run_end(value, 0, |byte| {
        byte.is_ascii_alphanumeric() || byte == b'-'
    });
    let is_scheme = match value.get(word) {
        Some(b' ' | b'\t') => word <= LONGEST_SCHEME && !value[word..].trim_ascii().is_empty(),
        _ => false,
    };
    let is_bare = |scheme: &&str| value.trim_ascii().eq_ignore_ascii_case(scheme.as_bytes());
    if is_scheme && value[..word].eq_ignore_ascii_case(b"basic") {
        note_password(search, &value[word..]);
    }
    if is_scheme {
        search.secret_after(word, value)
    } else if ["Bearer", "Basic", "DPoP"].iter().any(is_bare) {
        None
    } else {
        search.secret(value)
    }
}

fn note_password(search: &mut Search, basic: &[u8]) -> Option<()> {
    let pair = base64::decode(basic)?;
    let password = &pair[memchr::memchr(b':', &pair)? + 1..];
    search.note_replaced(password, &search.fingerprint(password)?);
    Some(())
}

/// Keeps each cookie's name, and the attributes that follow it in `Set-Cookie`.
fn cookies(search: &mut Search, line: &[u8], has_attributes: bool) -> Option<Vec<u8>> {
    let mut splice = Splice::new(line);
    let mut start = 0;
    while start < line.len() {
        let end = find_or_end(line, start, b";");
        let equals = line[start..end].iter().position(|&byte| byte == b'=');
        let value = trimmed(line, equals.map_or(start, |at| start + at + 1)..end);
        let mut fingerprint = search.fingerprint(&line[value.clone()]);
        if let Some(text) = &mut fingerprint {
            // The suffix's semicolon would start another cookie.
            text.truncate(text.find(THUMBPRINT_MARK).unwrap_or(text.len()));
            search.note_cookie(&line[value.clone()], text);
        }
        splice.replace(value, fingerprint);
        start = if has_attributes {
            next_joined_cookie(line, end)
        } else {
            end + 1
        };
    }
    splice.finish()
}

/// Some producers join `Set-Cookie` lines with a line break or a comma, which dates have too.
fn next_joined_cookie(line: &[u8], from: usize) -> usize {
    let starts = memchr::memchr2_iter(b',', b'\n', &line[from..]);
    let mut starts = starts.map(|at| run_end(line, from + at + 1, |byte| byte == b' '));
    let is_pair = |&start: &usize| {
        line.get(run_end(line, start, |byte| !b"=;, \n".contains(&byte))) == Some(&b'=')
    };
    starts.find(is_pair).unwrap_or(line.len())
}

const LONGEST_SCHEME: usize = 16;
/// As in `pwd=x`.
const SHORTEST_WITH_A_SECRET: usize = 5;
