//! The texts inside XML, JSON and forms that may hold an interchange.
//!
//! The decoders of those formats do not keep byte ranges, which rewriting needs.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr2, memchr3, memmem};
use percent_encoding::percent_decode;
use serde::de::IgnoredAny;

use super::has_trace;
use super::piece::{Piece, Wrapping};
use crate::decode::{Format, text};
use crate::exchange::{Headers, Kind};

pub fn is_xml(bytes: &[u8]) -> bool {
    unmarked(bytes).trim_ascii_start().starts_with(b"<")
}

/// Character data, CDATA sections and attribute values, if `bytes` are XML. A web page has none.
pub fn xml_texts(bytes: &[u8]) -> Option<impl Iterator<Item = Piece<'_>>> {
    let format = is_xml(bytes).then(|| Format::of(&Kind::Document, &Headers::default(), bytes))?;
    let scanner = XmlScanner {
        bytes,
        offset: if format == Format::Html {
            bytes.len()
        } else {
            0
        },
        in_tag: false,
    };
    let traced = scanner.filter(|(source, _)| has_trace(&bytes[source.clone()]));
    Some(traced.map(|(source, writing)| {
        let written = &bytes[source.clone()];
        let bytes = match writing {
            Wrapping::Cdata => Cow::Borrowed(written),
            _ => {
                let text = text::lossy(written);
                // A sender that forgot to escape an ampersand still sent an interchange.
                let plain = quick_xml::escape::unescape(&text).unwrap_or(Cow::Borrowed(&text));
                Cow::Owned(plain.as_bytes().to_vec())
            }
        };
        Piece {
            source,
            writing,
            bytes,
        }
    }))
}

struct XmlScanner<'a> {
    bytes: &'a [u8],
    offset: usize,
    in_tag: bool,
}

impl XmlScanner<'_> {
    /// What lies between the next `skip` bytes and `end`, which it passes.
    fn until(&mut self, skip: usize, end: &[u8]) -> Option<Range<usize>> {
        let start = self.offset + skip;
        let length = memmem::find(&self.bytes[start..], end)?;
        self.offset = start + length + end.len();
        Some(start..start + length)
    }
}

impl Iterator for XmlScanner<'_> {
    type Item = (Range<usize>, Wrapping);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let rest = &self.bytes[self.offset..];
            if self.in_tag {
                let found = memchr3(b'"', b'\'', b'>', rest)?;
                if rest[found] != b'>' {
                    return Some((self.until(found + 1, &[rest[found]])?, Wrapping::Xml));
                }
                self.offset += found + 1;
                self.in_tag = false;
            } else if rest.starts_with(CDATA) {
                return Some((self.until(CDATA.len(), b"]]>")?, Wrapping::Cdata));
            } else if rest.starts_with(b"<!--") {
                self.until(0, b"-->")?;
            } else if rest.starts_with(b"<") {
                self.in_tag = true;
            } else {
                let start = self.offset;
                self.offset += memchr(b'<', rest)?;
                return Some((start..self.offset, Wrapping::Xml));
            }
        }
    }
}

/// The strings of a JSON text, or of several in a row, if `bytes` are that.
pub fn json_strings(bytes: &[u8]) -> Option<impl Iterator<Item = Piece<'_>>> {
    let json = unmarked(bytes);
    let mut values = serde_json::Deserializer::from_slice(json).into_iter::<IgnoredAny>();
    if !values.all(|value| value.is_ok()) {
        return None;
    }
    let mut offset = 0;
    let literals = std::iter::from_fn(move || {
        let start = offset + memchr(b'"', &bytes[offset..])?;
        offset = start + 1;
        loop {
            offset += memchr2(b'"', b'\\', bytes.get(offset..)?)? + 1;
            if bytes[offset - 1] == b'"' {
                return Some(start..offset);
            }
            offset += 1;
        }
    });
    let traced = literals.filter(|source| has_trace(&bytes[source.clone()]));
    Some(traced.filter_map(|source| {
        let string: String = serde_json::from_str(&text::lossy(&bytes[source.clone()])).ok()?;
        Some(Piece {
            source,
            writing: Wrapping::Json,
            bytes: Cow::Owned(string.into_bytes()),
        })
    }))
}

/// The values of `name=value&...`.
pub fn form_values(bytes: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    let mut offset = 0;
    bytes.split(|byte| *byte == b'&').filter_map(move |field| {
        let start = offset;
        offset += field.len() + 1;
        let name = &field[..memchr(b'=', field)?];
        let source = start + name.len() + 1..start + field.len();
        let value = &bytes[source.clone()];
        let is_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"%+-_.[]$:".contains(byte);
        (name.iter().all(is_name) && has_trace(value)).then(|| Piece {
            source,
            writing: Wrapping::Form,
            bytes: Cow::Owned(form_decoded(value)),
        })
    })
}

/// A plus stands for a space, except from senders who put base64 in a form as it is.
fn form_decoded(value: &[u8]) -> Vec<u8> {
    let literal: Vec<u8> = percent_decode(value).collect();
    if Piece::base64(&literal).is_some() {
        return literal;
    }
    let spaced = value
        .iter()
        .map(|&byte| if byte == b'+' { b' ' } else { byte });
    percent_decode(&spaced.collect::<Vec<_>>()).collect()
}

pub fn unmarked(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

const CDATA: &[u8] = b"<![CDATA[";
