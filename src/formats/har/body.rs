//! Bodies, where the main question is whether no text means empty or unknown.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use encoding_rs::{Encoding, UTF_8};

use super::entry::EntryWarnings;
use super::fields::{self, Content, Number, Pair, Text};
use crate::decode::coding;
use crate::exchange::{Body, Extent, Headers};

pub fn of_request(sent: fields::Request, headers: &Headers, warnings: &mut EntryWarnings) -> Body {
    let mut content = sent.post_data.unwrap_or_default();
    let length = content_length(headers).or(sent.body_size.whole());
    let Ok(bytes) = bytes(&mut content, warnings) else {
        return omitted(length);
    };
    let params = content.params.take().unwrap_or_default();
    let label = content.mime_type.as_deref().unwrap_or_default();
    match bytes.filter(|bytes| !bytes.is_empty()) {
        Some(bytes) => present(bytes, &content, headers, length),
        None if params.is_empty() => match length {
            Some(1..) => omitted(length),
            None if content.file.is_some() => omitted(None),
            _ if headers.get("transfer-encoding").is_some() && length.is_none() => omitted(None),
            _ => Body::whole(Vec::new()),
        },
        // The parts' own headers and files are gone.
        None if label.starts_with("multipart/") => omitted(length),
        None => {
            // Some producers leave the values as they were sent, which only the length shows.
            let as_given = joined(&params, |text| text.to_vec());
            if Some(as_given.len() as u64) == length {
                Body::whole(as_given)
            } else {
                Body::whole(form(&params))
            }
        }
    }
}

pub fn of_response(
    answer: fields::Response,
    status: u16,
    headers: &Headers,
    failed: bool,
    warnings: &mut EntryWarnings,
) -> Body {
    let mut content = answer.content.unwrap_or_default();
    let declared = content_length(headers);
    let size = content.size.whole();
    let transferred = answer.body_size.whole();
    let length = declared.or(transferred.filter(|&bytes| bytes > 0));
    let Ok(bytes) = bytes(&mut content, warnings) else {
        return omitted(length);
    };
    let has_text = bytes.is_some();
    if let Some(bytes) = bytes.filter(|bytes| !bytes.is_empty()) {
        let mut body = present(bytes, &content, headers, length);
        if failed {
            body.extent = Extent::Broken;
        }
        return body;
    }
    let is_empty = match (declared, size) {
        _ if status == 204 => true,
        (Some(declared), _) => declared == 0,
        (None, Some(1..)) => false,
        // Firefox counts the headers in `bodySize`, so that cannot outweigh an empty text.
        (None, _) if has_text => !failed,
        (None, Some(0)) => !failed && transferred.is_none_or(|bytes| bytes == 0),
        (None, None) => !failed && transferred == Some(0),
    };
    if is_empty {
        Body::whole(Vec::new())
    } else {
        omitted(length.or(size.filter(|&bytes| bytes > 0)))
    }
}

/// A text that is not in the base64 or hexadecimal that it is marked as.
pub struct BadEncoding;

/// Takes the text, and undoes its base64 or hexadecimal.
pub fn bytes(
    content: &mut Content,
    warnings: &mut EntryWarnings,
) -> Result<Option<Vec<u8>>, BadEncoding> {
    let Some(text) = content.text.take().map(|text| text.0) else {
        return Ok(None);
    };
    if !is_base64(content) && content.is_hex != true {
        return Ok(Some(text));
    }
    // Polly.JS gives the size of the text, and writes a compressed body as a list of its chunks.
    if content.size.whole() == Some(text.len() as u64) {
        content.size = Number::default();
    }
    let chunks: Vec<Text> = serde_json::from_slice(&text).unwrap_or_else(|_| vec![Text(text)]);
    let decode = |Text(mut chunk)| {
        chunk.retain(|byte| !byte.is_ascii_whitespace());
        if is_base64(content) {
            STANDARD_PAD_INDIFFERENT.decode(chunk).ok()
        } else {
            hex::decode(chunk).ok()
        }
    };
    let decoded = chunks.into_iter().map(decode).collect::<Option<Vec<_>>>();
    if decoded.is_none() {
        warnings.push("a body is marked base64 or binary but is not, so it counts as left out");
    }
    decoded
        .map(|chunks| Some(chunks.concat()))
        .ok_or(BadEncoding)
}

pub fn omitted(length: Option<u64>) -> Body {
    Body {
        length,
        extent: Extent::Omitted,
        decoded: true,
        ..Body::default()
    }
}

pub fn form(pairs: &[Pair]) -> String {
    let encode = |text: &[u8]| {
        form_urlencoded::byte_serialize(text)
            .collect::<String>()
            .into()
    };
    String::from_utf8_lossy(&joined(pairs, encode)).into_owned()
}

fn joined(pairs: &[Pair], encode: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let field = |pair: &Pair| [encode(&pair.name.0), encode(&pair.value.0)].join(&b'=');
    pairs.iter().map(field).collect::<Vec<_>>().join(&b'&')
}

fn present(mut bytes: Vec<u8>, content: &Content, headers: &Headers, sent: Option<u64>) -> Body {
    let is_coded = headers.get("content-encoding").is_some();
    let size = content.size.whole().or(sent.filter(|_| !is_coded));
    let is_unicode = !is_base64(content) && content.is_hex != true && content.file.is_none();
    if is_unicode && size != Some(bytes.len() as u64) {
        bytes = in_own_charset(bytes, headers);
    }
    // HAR asks for decoded text, but some producers keep the compressed bytes.
    let is_packed = is_coded && str::from_utf8(&bytes).is_err() && is_packed(&bytes, headers);
    let is_cut = !is_packed && is_cut(&bytes, size, content);
    Body {
        length: match (is_coded && !is_packed, is_cut) {
            (true, _) => sent,
            (false, true) => size,
            (false, false) => Some(bytes.len() as u64),
        },
        extent: if is_cut { Extent::Cut } else { Extent::Whole },
        decoded: is_coded && !is_packed,
        bytes: bytes.into(),
    }
}

fn is_packed(bytes: &[u8], headers: &Headers) -> bool {
    matches!(bytes, [0x1f, 0x8b, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..])
        || coding::is_applied(headers, bytes)
}

/// Sizes often differ a little from the text, so a document must also stop in mid-air.
fn is_cut(bytes: &[u8], size: Option<u64>, content: &Content) -> bool {
    let comment = content.comment.as_deref().unwrap_or_default();
    let is_short = size.is_some_and(|size| size > bytes.len() as u64);
    let stops_early =
        matches!(bytes.trim_ascii(), [b'{' | b'[' | b'<', .., last] if !b"}]>".contains(last));
    let is_far_short = size.is_some_and(|size| size / 4 > bytes.len() as u64);
    comment.to_ascii_lowercase().contains("truncat")
        || is_short && (stops_early || bytes.len().is_power_of_two() && bytes.len() >= 1024)
        || is_far_short && content.size.0.is_some() && bytes.len() >= 1024
}

/// HAR holds text as Unicode, while the document still declares the encoding that it was sent in.
fn in_own_charset(bytes: Vec<u8>, headers: &Headers) -> Vec<u8> {
    let is_json = matches!(bytes.trim_ascii_start(), [b'{' | b'[', ..]);
    let Some(text) = str::from_utf8(&bytes)
        .ok()
        .filter(|text| !is_json && !text.is_ascii())
    else {
        return bytes;
    };
    let label = headers.get("content-type").unwrap_or_default();
    let declaration = text
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split('>').next());
    let named = value_after(&label, "charset=")
        .or(value_after(declaration.unwrap_or_default(), "encoding="));
    let encoding = named.and_then(|name| Encoding::for_label(name.as_bytes()));
    match encoding.map(|encoding| encoding.encode(text)) {
        Some((encoded, used, false)) if used != UTF_8 => encoded.into_owned(),
        _ => bytes,
    }
}

fn value_after<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let start = text.to_ascii_lowercase().find(name)? + name.len();
    let value = text[start..].trim_start_matches(['"', '\'']);
    value.split(['"', '\'', ';', ' ']).next()
}

fn is_base64(content: &Content) -> bool {
    let named = content
        .encoding
        .as_ref()
        .or(content.private_encoding.as_ref());
    named.is_some_and(|name| name.eq_ignore_ascii_case("base64"))
}

fn content_length(headers: &Headers) -> Option<u64> {
    let first = headers.all("content-length").next()?;
    str::from_utf8(first).ok()?.parse().ok()
}
