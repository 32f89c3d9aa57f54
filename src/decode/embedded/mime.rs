//! MIME entities, as bytes: a mail library would decode text by its charset label, which
//! interchanges do not obey.

use std::borrow::Cow;

use mail_parser::decoders::quoted_printable::quoted_printable_decode;
use memchr::memmem;

use super::ENCRYPTED;
use super::markup::unmarked;
use super::piece::{Piece, Wrapping};
use crate::exchange::Headers;

/// A `Content-Type`.
#[derive(Default)]
pub struct Label<'a>(Cow<'a, str>);

impl<'a> Label<'a> {
    pub fn of(headers: &'a Headers) -> Self {
        Self(headers.get("content-type").unwrap_or_default())
    }

    pub fn is(&self, media_type: &str) -> bool {
        let name = self.0.split(';').next().unwrap_or_default();
        name.trim().eq_ignore_ascii_case(media_type)
    }

    /// Where the label calls for a find, what to say if there is none.
    pub fn promise(&self) -> Option<&'static str> {
        let enveloped = |kind: &str| kind.to_ascii_lowercase().ends_with("enveloped-data");
        if self.is("application/edifact") {
            Some("it is labelled EDIFACT, but no UNA or UNB opens an interchange in it")
        } else if self.is("multipart/encrypted") {
            Some(ENCRYPTED)
        } else {
            match self.parameter("smime-type")? {
                kind if enveloped(kind) => Some(ENCRYPTED),
                _ => None,
            }
        }
    }

    fn parameter(&self, name: &str) -> Option<&str> {
        self.0.split(';').skip(1).find_map(|parameter| {
            let (key, value) = parameter.split_once('=')?;
            (key.trim().eq_ignore_ascii_case(name)).then(|| value.trim().trim_matches('"'))
        })
    }
}

/// The body without its `Content-Transfer-Wrapping`, if it has one and obeys it.
pub fn transfer_decoded(headers: &Headers, body: &[u8]) -> Option<Piece<'static>> {
    let encoding = headers
        .all("content-transfer-encoding")
        .next()?
        .trim_ascii();
    if encoding.eq_ignore_ascii_case(b"base64") {
        Piece::base64(body)
    } else if encoding.eq_ignore_ascii_case(b"quoted-printable") {
        let decoded = quoted_printable_decode(body)?;
        Some(Piece::whole(body, Wrapping::QuotedPrintable, decoded))
    } else {
        None
    }
}

/// The parts of a multipart body, each with its headers. The last may lack its closing boundary.
pub fn parts<'a>(
    label: &Label,
    body: &'a [u8],
) -> Option<impl Iterator<Item = Piece<'a>> + use<'a>> {
    let boundary = match label.parameter("boundary") {
        Some(boundary) => format!("--{boundary}").into_bytes(),
        None => opening_boundary(body)?.to_vec(),
    };
    let mut line = next_boundary(body, 0, &boundary)?;
    Some(std::iter::from_fn(move || {
        let rest = body
            .get(line + boundary.len()..)
            .filter(|rest| !rest.starts_with(b"--"))?;
        let start = body.len() - rest.len() + memchr::memchr(b'\n', rest)? + 1;
        line = next_boundary(body, start, &boundary).unwrap_or(body.len());
        let mut part = &body[start..line];
        if line < body.len() {
            part = without_line_end(part);
        }
        Some(Piece::within(body, start..start + part.len(), "multipart"))
    }))
}

/// A saved body has lost its label, but still opens with its boundary.
fn opening_boundary(body: &[u8]) -> Option<&[u8]> {
    let line = lines(body.starts_with(b"--").then_some(body)?).next()?;
    starts_with_headers(&body[line.len()..]).then(|| line.trim_ascii_end())
}

fn next_boundary(body: &[u8], from: usize, boundary: &[u8]) -> Option<usize> {
    let found = memmem::find_iter(&body[from..], boundary);
    found.map(|offset| from + offset).find(|&offset| {
        let after = &body[offset + boundary.len()..];
        (offset == 0 || body[offset - 1] == b'\n')
            && (after.starts_with(b"--") || after.first().is_none_or(u8::is_ascii_whitespace))
    })
}

/// Whether `bytes` open with header lines that describe a body.
pub fn starts_with_headers(bytes: &[u8]) -> bool {
    let describes = |name: &[u8]| {
        name.get(..8)
            .is_some_and(|it| it.eq_ignore_ascii_case(b"content-"))
    };
    bytes.first().is_some_and(u8::is_ascii_alphabetic)
        && lines(bytes)
            .filter(|line| !is_folded(line))
            .map_while(|line| Some(field(line)?.0))
            .any(describes)
}

/// A mail as an editor may have saved it: with a byte-order mark, or with bare carriage returns.
pub fn whole(bytes: &[u8]) -> Piece<'_> {
    let mark = bytes.len() - unmarked(bytes).len();
    let mut piece = Piece::within(bytes, mark..bytes.len(), "MIME");
    if line_end(bytes) == b'\r' {
        let ends = piece
            .bytes
            .to_mut()
            .iter_mut()
            .filter(|byte| **byte == b'\r');
        ends.for_each(|byte| *byte = b'\n');
    }
    piece
}

/// An entity's headers, and the offset of its body.
pub fn split(bytes: &[u8]) -> (Headers, usize) {
    let mut fields: Vec<(&[u8], Vec<u8>)> = Vec::new();
    let mut offset = 0;
    for line in lines(bytes) {
        if without_line_end(line).is_empty() {
            offset += line.len();
            break;
        }
        match (field(line), fields.last_mut()) {
            (Some((name, value)), _) => fields.push((name, value.to_vec())),
            (None, Some((_, value))) if is_folded(line) => value.extend(without_line_end(line)),
            // What a mailbox puts first.
            (None, None) if line.starts_with(b"From ") => {}
            (None, _) => break,
        }
        offset += line.len();
    }
    (fields.into_iter().collect(), offset)
}

fn field(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.".contains(byte);
    let (name, rest) = line.split_at(line.iter().take_while(|byte| in_name(byte)).count());
    let value = rest.strip_prefix(b":")?;
    (!name.is_empty() && name != b"UNA").then(|| (name, value.trim_ascii()))
}

fn is_folded(line: &[u8]) -> bool {
    line.starts_with(b" ") || line.starts_with(b"\t")
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let end = line_end(bytes);
    bytes.split_inclusive(move |byte| *byte == end)
}

fn line_end(bytes: &[u8]) -> u8 {
    memchr::memchr(b'\n', bytes).map_or(b'\r', |_| b'\n')
}

fn without_line_end(line: &[u8]) -> &[u8] {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    line.strip_suffix(b"\r").unwrap_or(line)
}
