//! Changes to the headers of a message that is sent on.

use super::Headers;

/// Whether a header is about one connection, so that a proxy does not pass it on (RFC 9110, 7.6.1).
///
/// `Transfer-Encoding` is not counted, since a relay that streams a body needs it for framing.
pub fn is_hop_by_hop(name: &[u8]) -> bool {
    is_among(name, HOP_BY_HOP.iter().copied())
}

/// The headers that belong to a message, without those about one connection or one framing of it.
pub fn end_to_end(headers: &Headers, also_drop: &[&str]) -> Headers {
    let listed = headers.get("connection").unwrap_or_default();
    let is_kept = |name: &[u8], value: &[u8]| {
        // gRPC servers refuse a call without it.
        if name.eq_ignore_ascii_case(b"te") && value.eq_ignore_ascii_case(b"trailers") {
            return true;
        }
        let others = also_drop.iter().copied().chain(["transfer-encoding"]);
        !is_hop_by_hop(name) && !is_among(name, others.chain(listed.split(',').map(str::trim)))
    };
    let lines = headers.iter();
    lines.filter(|(name, value)| is_kept(name, value)).collect()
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

fn is_among<'a>(name: &[u8], mut names: impl Iterator<Item = &'a str>) -> bool {
    names.any(|other| other.as_bytes().eq_ignore_ascii_case(name))
}

const HOP_BY_HOP: &[&str] = &[
    "connection",
    "keep-alive",
    "proxy-authenticate",
    "proxy-authorization",
    "proxy-connection",
    "te",
    "upgrade",
];
