//! The strings of a JSON text by their byte ranges, also where the text is cut or malformed.

use std::borrow::Cow;
use std::ops::Range;

use crate::decode::scan::{find_or_end, run_end};

/// What lies between the quotes of each string, in order.
pub fn strings(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let quote = find_or_end(text, offset, b"\"");
        let string = (quote < text.len()).then(|| string_at(text, quote))?;
        offset = string.end + 1;
        Some(string)
    })
}

/// What lies between the quote at `quote` and its partner, or the text's end.
pub fn string_at(text: &[u8], quote: usize) -> Range<usize> {
    let mut at = quote + 1;
    while let Some(found) = text
        .get(at..)
        .and_then(|rest| memchr::memchr2(b'"', b'\\', rest))
    {
        if text[at + found] == b'"' {
            return quote + 1..at + found;
        }
        at += found + 2;
    }
    quote + 1..text.len()
}

/// Where the value starts, if a colon comes next and so makes the text before `at` a name.
pub fn value_after(text: &[u8], at: usize) -> Option<usize> {
    let skip_space = |from| run_end(text, from, |byte| byte.is_ascii_whitespace());
    let colon = skip_space(at);
    (text.get(colon) == Some(&b':')).then(|| skip_space(colon + 1))
}

/// A string's content. One whose last escape is cut loses it; one with a wrong escape stays as it is.
pub fn unescape(string: &[u8]) -> Cow<'_, [u8]> {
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

/// `content` as it stands between a string's quotes.
pub fn escape(content: &[u8]) -> Vec<u8> {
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
