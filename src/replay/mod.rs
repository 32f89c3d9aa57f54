//! Traffic made from a capture: its answers served again, or its requests sent again.

mod meaning;
pub mod resend;
pub mod serve;

use crate::exchange::Headers;

/// The headers that belong to a message, without those about one connection or one encoding of it.
fn end_to_end(headers: &Headers, also_drop: &[&str]) -> Headers {
    let listed = headers.get("connection").unwrap_or_default();
    let dropped = || {
        let fixed = HOP_BY_HOP.iter().chain(also_drop).copied();
        fixed.chain(listed.split(',').map(str::trim))
    };
    let is_kept = |name: &[u8]| !dropped().any(|it| it.as_bytes().eq_ignore_ascii_case(name));
    headers.iter().filter(|(name, _)| is_kept(name)).collect()
}

/// Gives the header one line with `value`, where its first line was or else at the end.
fn set_header(headers: &mut Headers, name: &str, value: &[u8]) {
    let mut value = Some(value);
    let lines = headers.iter().filter_map(|(found, old)| {
        match found.eq_ignore_ascii_case(name.as_bytes()) {
            true => Some((found, value.take()?)),
            false => Some((found, old)),
        }
    });
    let mut changed: Headers = lines.collect();
    if let Some(value) = value {
        changed.push(name, value);
    }
    *headers = changed;
}

/// `None` if `from` is nowhere in `text`.
fn replaced(text: &[u8], from: &[u8], to: &[u8]) -> Option<Vec<u8>> {
    let mut result = Vec::new();
    let mut copied = 0;
    for at in memchr::memmem::find_iter(text, from).filter(|_| !from.is_empty()) {
        result.extend_from_slice(&text[copied..at]);
        result.extend_from_slice(to);
        copied = at + from.len();
    }
    (copied > 0).then(|| [&result, &text[copied..]].concat())
}

const HOP_BY_HOP: &[&str] = &[
    "connection",
    "keep-alive",
    "proxy-connection",
    "proxy-authorization",
    "transfer-encoding",
    "upgrade",
];
