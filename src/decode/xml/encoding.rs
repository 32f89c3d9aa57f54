//! A document's bytes as text.
//!
//! The order of RFC 7303 holds: byte-order mark, then `charset`, then the XML declaration. But a
//! label that the bytes contradict is ignored, since editors and HAR exporters save text in a new
//! encoding and leave the label as it was.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::syntax::truncated;
use crate::decode::{Problem, text};
use crate::exchange::Headers;

pub fn decode<'a>(payload: &'a [u8], headers: &Headers) -> Result<Cow<'a, str>, Problem> {
    // Text in a legacy encoding is almost never valid UTF-8, unless it is ASCII.
    let not_unicode = match text::decode(payload) {
        Err(problem) if text::detect(payload).is_none() => problem,
        unicode => return unicode.map_err(not_well_formed),
    };
    let mut unknown = None;
    for label in [charset(headers), declared_encoding(payload)]
        .into_iter()
        .flatten()
    {
        let Some(encoding) = encoding_for(&label) else {
            unknown = Some(label);
            continue;
        };
        let decoded = encoding.decode_without_bom_handling_and_without_replacement(payload);
        if let Some(text) = decoded.filter(|_| encoding.is_ascii_compatible()) {
            return Ok(text);
        }
    }
    Err(match unknown {
        Some(label) => {
            Problem::Unreadable(format!("its encoding, {}, is unknown", truncated(&label)))
        }
        None => not_well_formed(not_unicode),
    })
}

fn charset(headers: &Headers) -> Option<String> {
    headers.get("content-type")?.split(';').find_map(|part| {
        let (name, value) = part.split_once('=')?;
        let is_charset = name.trim().eq_ignore_ascii_case("charset");
        is_charset.then(|| value.trim().trim_matches('"').to_owned())
    })
}

fn declared_encoding(payload: &[u8]) -> Option<String> {
    let rest = payload.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&rest[..memchr::memchr(b'>', rest)?]).ok()?;
    let (_, after) = declaration.split_once("encoding")?;
    after.split(['"', '\'']).nth(1).map(str::to_owned)
}

/// Java and Python also accept spellings such as `latin-1` and `ISO8859_1`.
fn encoding_for(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .or_else(|| Encoding::for_label_no_replacement(label.replace(['-', '_'], "").as_bytes()))
}

fn not_well_formed(problem: Problem) -> Problem {
    match problem {
        Problem::Malformed { message, position } => Problem::Malformed {
            message: format!(
                "not well-formed XML: it declares no encoding that fits, and is {message}"
            ),
            position,
        },
        unreadable => unreadable,
    }
}
