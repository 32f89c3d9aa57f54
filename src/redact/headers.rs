//! Header lines.

use super::fingerprint::THUMBPRINT_MARK;
use super::packed;
use super::search::Search;
use super::splice::{Splice, find_or_end, run_end, starts_with_ignoring_case, trimmed};
use crate::exchange::Headers;

pub fn redact(search: &mut Search, headers: &mut Headers) {
    let mut changes = Vec::new();
    for (index, (name, value)) in headers.iter().enumerate() {
        let redacted = match search.names().reach(name) {
            Some(_) => named(search, name, value),
            None if search.names().usual && name.eq_ignore_ascii_case(b"authentication") => {
                credentials(search, value)
            }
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
    if is_scheme && value[..word].eq_ignore_ascii_case(b"basic") {
        note_password(search, &value[word..]);
    }
    match is_scheme {
        true => search.secret_after(word, value),
        false if ["Bearer", "Basic", "DPoP"].iter().any(is_bare) => None,
        false => search.secret(value),
    }
}

fn note_password(search: &mut Search, basic: &[u8]) -> Option<()> {
    let pair = packed::decode_base64(basic)?;
    let password = &pair[memchr::memchr(b':', &pair)? + 1..];
    search.note_sent(password, &search.fingerprints().text(password)?);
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
        let mut fingerprint = search.fingerprints().text(&line[value.clone()]);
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
        line.get(run_end(line, start, |it| !b"=;, \n".contains(&it))) == Some(&b'=')
    };
    starts.find(is_pair).unwrap_or(line.len())
}

const LONGEST_SCHEME: usize = 16;
/// As in `pwd=x`.
const SHORTEST_WITH_A_SECRET: usize = 5;
