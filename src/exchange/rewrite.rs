//! Changes to the headers of a message that is sent on.

use super::Headers;

/// The headers that belong to a message, without those about one connection or one encoding of it.
pub fn end_to_end(headers: &Headers, also_drop: &[&str]) -> Headers {
    let listed = headers.get("connection").unwrap_or_default();
    let dropped = || {
        let fixed = HOP_BY_HOP.iter().chain(also_drop).copied();
        fixed.chain(listed.split(',').map(str::trim))
    };
    let is_kept = |name: &[u8]| !dropped().any(|it| it.as_bytes().eq_ignore_ascii_case(name));
    headers.iter().filter(|(name, _)| is_kept(name)).collect()
}

/// Gives the header one line with `value`, where its first line was or else at the end.
pub fn set_header(headers: &mut Headers, name: &str, value: &[u8]) {
    let mut value = Some(value);
    let lines = headers.iter().filter_map(|(found, old)| {
        if found.eq_ignore_ascii_case(name.as_bytes()) {
            Some((found, value.take()?))
        } else {
            Some((found, old))
        }
    });
    let mut changed: Headers = lines.collect();
    if let Some(value) = value {
        changed.push(name, value);
    }
    *headers = changed;
}

/// Headers about one connection, which a proxy does not pass on (RFC 9110, 7.6.1).
const HOP_BY_HOP: &[&str] = &[
    "connection",
    "keep-alive",
    "proxy-connection",
    "proxy-authorization",
    "transfer-encoding",
    "upgrade",
];
