//! JSON, also cut, malformed or one value to a line.

use std::borrow::Cow;
use std::ops::Range;

use super::names::RedactScope;
use super::prefilter::Hits;
use super::search::Search;
use super::splice::{Splice, run_end};
use super::{context, headers, plain};

pub fn is_json(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start(), [b'{' | b'[' | b'"', ..])
}

pub fn redact(search: &mut Search, text: &[u8], hits: &Hits) -> Option<Vec<u8>> {
    let mut splice = Splice::new(text);
    let secret_members = context::secret_members(search.names(), text);
    let mut has_stray_marks = false;
    let mut at = 0;
    while at < text.len() {
        let quote = run_end(text, at, |byte| byte != b'"');
        has_stray_marks |= hits.any_in(&(at..quote));
        if quote == text.len() {
            break;
        }
        let string = string_at(text, quote);
        at = string.end + 1;
        let by_context = secret_members.binary_search(&string.start).is_ok();
        if !hits.any_in(&string) && !search.in_grant && !by_context {
            continue;
        }
        let content = unescape(&text[string.clone()]);
        let reach = search
            .reach(&content)
            .or(by_context.then_some(RedactScope::Deep));
        match reach.zip(past_colon(text, at)) {
            Some((reach, value)) => {
                at = hide_value(search, &mut splice, text, value, &content, reach)
            }
            None => splice.replace(string, search.text(&content).map(|it| escape(&it))),
        }
    }
    let redacted = splice.finish();
    if !has_stray_marks {
        return redacted;
    }
    // It only starts like JSON, or its quotes do not pair up.
    let text = redacted.as_deref().unwrap_or(text);
    plain::redact(search, text, &search.scan(text)).or(redacted)
}

/// Hides the value that starts at `at`, and says where to go on.
pub fn hide_value(
    search: &mut Search,
    splice: &mut Splice,
    text: &[u8],
    mut at: usize,
    name: &[u8],
    reach: RedactScope,
) -> usize {
    let mut depth = 0_usize;
    loop {
        at = run_end(text, at, |it| {
            it.is_ascii_whitespace() || b",:".contains(&it) && depth > 0
        });
        match text.get(at) {
            None => return text.len(),
            Some(b'{') if reach == RedactScope::Text => return at,
            Some(b'{' | b'[') => (depth, at) = (depth + 1, at + 1),
            Some(b'}' | b']' | b',') if depth == 0 => return at,
            Some(b'}' | b']') => (depth, at) = (depth - 1, at + 1),
            Some(b'"') => {
                let string = string_at(text, at);
                at = string.end + 1;
                if depth == 0 || past_colon(text, at).is_none() {
                    let hidden = headers::named(search, name, &unescape(&text[string.clone()]));
                    splice.replace(string, hidden.map(|it| escape(&it)));
                }
            }
            Some(_) => {
                let end = run_end(text, at + 1, |it| !b",]}\" \t\r\n".contains(&it));
                splice.replace(at..end, hide_word(search, &text[at..end]));
                at = end;
            }
        }
        if depth == 0 {
            return at;
        }
    }
}

fn hide_word(search: &mut Search, word: &[u8]) -> Option<Vec<u8>> {
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"+-.eE".contains(byte);
    match word {
        b"null" | b"true" | b"false" => None,
        _ if word.iter().all(is_numeric) => search.fingerprints().number(word).map(Vec::from),
        _ => search.secret(word),
    }
}

/// The place after the colon, if one comes next and so makes the text before `at` a name.
pub fn past_colon(text: &[u8], at: usize) -> Option<usize> {
    let colon = run_end(text, at, |byte| byte.is_ascii_whitespace());
    (text.get(colon) == Some(&b':')).then_some(colon + 1)
}

/// What lies between the quote at `quote` and its partner, or the text's end.
pub fn string_at(text: &[u8], quote: usize) -> Range<usize> {
    let mut at = quote + 1;
    while let Some(found) = text
        .get(at..)
        .and_then(|it| memchr::memchr2(b'"', b'\\', it))
    {
        if text[at + found] == b'"' {
            return quote + 1..at + found;
        }
        at += found + 2;
    }
    quote + 1..text.len()
}

/// A string with an escape that is wrong or cut is taken as it stands from there on.
fn unescape(string: &[u8]) -> Cow<'_, [u8]> {
    if !string.contains(&b'\\') {
        return Cow::Borrowed(string);
    }
    let read = |part: &[u8]| {
        let quoted = [b"\"", part, b"\""].concat();
        serde_json::from_slice::<bytes::Bytes>(&quoted).ok()
    };
    let before_last = || read(&string[..memchr::memrchr(b'\\', string)?]);
    match read(string).or_else(before_last) {
        Some(bytes) => Cow::Owned(bytes.into()),
        None => Cow::Borrowed(string),
    }
}

fn escape(content: &[u8]) -> Vec<u8> {
    let mut escaped = Vec::with_capacity(content.len());
    for &byte in content {
        match byte {
            b'"' | b'\\' => escaped.extend([b'\\', byte]),
            b'\n' => escaped.extend(b"\\n"),
            b'\r' => escaped.extend(b"\\r"),
            ..0x20 => escaped.extend(format!("\\u{byte:04x}").bytes()),
            _ => escaped.push(byte),
        }
    }
    escaped
}
