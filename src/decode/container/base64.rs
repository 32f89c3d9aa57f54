//! Base64 as senders really write it.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::GeneralPurpose;
use base64::engine::general_purpose::{NO_PAD, STANDARD, URL_SAFE_NO_PAD};

use super::{Part, Wrapping};
use crate::decode::scan::trimmed;

/// How a base64 text is laid out, so that a changed one can look the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    OneLine,
    Lines,
    UrlSafe,
}

impl Style {
    pub fn encode(self, bytes: &[u8]) -> Vec<u8> {
        match self {
            Self::OneLine => STANDARD.encode(bytes),
            Self::UrlSafe => URL_SAFE_NO_PAD.encode(bytes),
            Self::Lines => {
                let lines = bytes.chunks(LINE_BYTES).map(|line| STANDARD.encode(line));
                lines.collect::<Vec<_>>().join("\r\n")
            }
        }
        .into_bytes()
    }
}

/// The content of a text that is base64 from end to end, perhaps after a `data:` prefix.
pub fn open(outer: &[u8]) -> Option<Part<'static>> {
    let start = if outer.starts_with(b"data:") {
        memchr::memchr(b',', outer)? + 1
    } else {
        0
    };
    let source = trimmed(outer, start..outer.len());
    let written = &outer[source.clone()];
    let bytes = Cow::Owned(decode(written)?);
    let style = if memchr::memchr2(b'-', b'_', written).is_some() {
        Style::UrlSafe
    } else if written.contains(&b'\n') {
        Style::Lines
    } else {
        Style::OneLine
    };
    Some(Part {
        source,
        wrapping: Wrapping::Base64(style),
        bytes,
    })
}

/// Accepts either alphabet, white space, missing padding and a cut end.
pub fn decode(text: &[u8]) -> Option<Vec<u8>> {
    const ENGINE: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        NO_PAD.with_decode_allow_trailing_bits(true),
    );
    let is_filler = |byte: &u8| byte.is_ascii_whitespace() || *byte == b'=';
    let length = text.iter().rposition(|byte| !is_filler(byte))? + 1;
    let mut digits = Vec::new();
    for &byte in &text[..length] {
        match byte {
            b'-' => digits.push(b'+'),
            b'_' => digits.push(b'/'),
            b'+' | b'/' => digits.push(byte),
            _ if byte.is_ascii_alphanumeric() => digits.push(byte),
            _ if byte.is_ascii_whitespace() => {}
            _ => return None,
        }
    }
    if digits.len() % 4 == 1 {
        digits.pop();
    }
    ENGINE.decode(digits).ok()
}

/// Keeps a line within MIME's 76 characters.
const LINE_BYTES: usize = 57;
