//! MIME entities, as bytes. A mail library would decode text by its charset label, which EDIFACT
//! does not obey, and could not write a changed part back in its place.

use std::borrow::Cow;
use std::ops::Range;

use mail_parser::decoders::quoted_printable::quoted_printable_decode;
use memchr::memmem;

use super::{Part, Wrapping, base64};
use crate::decode::scan::{find_or_end, run_end, starts_with_ignoring_case};
use crate::exchange::Headers;
use crate::util::without_bom;

/// The value of a `Content-Type` header.
#[derive(Default)]
pub struct ContentType<'a>(Cow<'a, str>);

impl<'a> ContentType<'a> {
    pub fn of(headers: &'a Headers) -> Self {
        Self(headers.get("content-type").unwrap_or_default())
    }

    /// The type without its parameters, in the sender's letter case.
    pub fn media_type(&self) -> &str {
        self.0.split(';').next().unwrap_or_default().trim()
    }

    pub fn is(&self, media_type: &str) -> bool {
        self.media_type().eq_ignore_ascii_case(media_type)
    }

    pub fn starts_with(&self, start: &str) -> bool {
        starts_with_ignoring_case(self.media_type().as_bytes(), start)
    }

    pub fn parameter(&self, name: &str) -> Option<&str> {
        parameter(&self.0, name)
    }
}

/// A parameter of a header's value, such as the `name` in `form-data; name="a"`.
pub fn parameter<'a>(value: &'a str, name: &str) -> Option<&'a str> {
    let mut parameters = value.split(';').filter_map(|pair| pair.split_once('='));
    let (_, found) = parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    Some(found.trim().trim_matches('"'))
}

/// The body without its `Content-Transfer-Encoding`, if it has one and obeys it.
pub(super) fn transfer_decoded(headers: &Headers, body: &[u8]) -> Option<Part<'static>> {
    let encoding = headers
        .all("content-transfer-encoding")
        .next()?
        .trim_ascii();
    if encoding.eq_ignore_ascii_case(b"base64") {
        base64::open(body)
    } else if encoding.eq_ignore_ascii_case(b"quoted-printable") {
        let decoded = quoted_printable_decode(body)?;
        Some(Part::whole(body, Wrapping::QuotedPrintable, decoded))
    } else {
        None
    }
}

/// The parts of a multipart body, each with its headers. The last may lack its closing boundary.
pub(super) struct Multipart<'a> {
    body: &'a [u8],
    delimiter: Vec<u8>,
    /// Where the next delimiter starts, or else the body's end.
    offset: usize,
}

impl<'a> Multipart<'a> {
    pub fn open(content_type: &ContentType, body: &'a [u8]) -> Option<Self> {
        let starting_with = |delimiter: Vec<u8>| {
            Some(Self {
                body,
                offset: next_delimiter(body, 0, &delimiter)?,
                delimiter,
            })
        };
        let named = content_type.parameter("boundary");
        named
            .and_then(|boundary| starting_with(format!("--{boundary}").into_bytes()))
            .or_else(|| starting_with(opening_delimiter(body)?.to_vec()))
    }

    /// How far it has read.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl<'a> Iterator for Multipart<'a> {
    type Item = Part<'a>;

    fn next(&mut self) -> Option<Part<'a>> {
        let body = self.body;
        let rest = body.get(self.offset + self.delimiter.len()..);
        let rest = rest.filter(|rest| !rest.starts_with(b"--"))?;
        let start = body.len() - rest.len() + memchr::memchr(b'\n', rest)? + 1;
        self.offset = next_delimiter(body, start, &self.delimiter).unwrap_or(body.len());
        let mut part = &body[start..self.offset];
        if self.offset < body.len() {
            part = without_line_end(part);
        }
        Some(Part::within(body, start..start + part.len(), "multipart"))
    }
}

/// A saved body has lost its type, but still opens with its boundary.
fn opening_delimiter(body: &[u8]) -> Option<&[u8]> {
    let body = Some(body.trim_ascii_start()).filter(|body| body.starts_with(b"--"))?;
    let line = lines(body).next()?;
    starts_with_headers(&body[line.len()..]).then(|| line.trim_ascii_end())
}

fn next_delimiter(body: &[u8], from: usize, delimiter: &[u8]) -> Option<usize> {
    let found = memmem::find_iter(&body[from..], delimiter);
    found.map(|offset| from + offset).find(|&offset| {
        let after = &body[offset + delimiter.len()..];
        (offset == 0 || body[offset - 1] == b'\n')
            && (after.starts_with(b"--") || after.first().is_none_or(u8::is_ascii_whitespace))
    })
}

/// `bytes` as a mail, if they are one. An editor may have saved it with a byte-order mark, or with
/// bare carriage returns.
pub(super) fn message<'a>(content_type: &ContentType, bytes: &'a [u8]) -> Option<Part<'a>> {
    let mail = without_bom(bytes);
    let is_mail = starts_with_headers(mail)
        || content_type.starts_with("message/") && header_names(mail).next().is_some();
    let mut part =
        is_mail.then(|| Part::within(bytes, bytes.len() - mail.len()..bytes.len(), "MIME"))?;
    if line_end(bytes) == b'\r' {
        let ends = part
            .bytes
            .to_mut()
            .iter_mut()
            .filter(|byte| **byte == b'\r');
        ends.for_each(|byte| *byte = b'\n');
    }
    Some(part)
}

/// Whether `bytes` open with header lines that describe a body.
fn starts_with_headers(bytes: &[u8]) -> bool {
    let describes_body = |name: &[u8]| {
        starts_with_ignoring_case(name, "content-") || name.eq_ignore_ascii_case(b"mime-version")
    };
    bytes.first().is_some_and(u8::is_ascii_alphabetic) && header_names(bytes).any(describes_body)
}

fn header_names(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines(bytes)
        .skip_while(|line| line.starts_with(MAILBOX_LINE))
        .filter(|line| !is_folded(line))
        .map_while(|line| Some(field(line)?.0))
}

/// An entity's headers, and the offset of its body.
pub(super) fn split(bytes: &[u8]) -> (Headers, usize) {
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
            (None, None) if line.starts_with(MAILBOX_LINE) => {}
            (None, _) => break,
        }
        offset += line.len();
    }
    (fields.into_iter().collect(), offset)
}

/// Where the value of the first header called `name` stands in `head`, with its continuation lines.
pub fn header_value(head: &[u8], name: &str) -> Option<Range<usize>> {
    let mut starts = std::iter::once(0).chain(memchr::memchr_iter(b'\n', head).map(|at| at + 1));
    let is_wanted = |&at: &usize| {
        starts_with_ignoring_case(&head[at..], name) && head.get(at + name.len()) == Some(&b':')
    };
    let start = starts.find(is_wanted)? + name.len() + 1;
    let end = starts.find(|&at| !is_folded(&head[at..]));
    let value = &head[start..end.unwrap_or(head.len())];
    Some(start..start + without_line_end(value).len())
}

pub(super) fn quoted_printable(bytes: &[u8]) -> Vec<u8> {
    let mut written = Vec::new();
    let mut line_start = 0;
    for &byte in bytes {
        if written.len() - line_start > QUOTED_LINE_BYTES {
            written.extend(b"=\r\n");
            line_start = written.len();
        }
        if byte.is_ascii_graphic() && byte != b'=' {
            written.push(byte);
        } else {
            written.extend(format!("={byte:02X}").bytes());
        }
    }
    written
}

/// A header line's name and value. JSON, XML, forms and EDIFACT have colons too, and are not one.
fn field(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let in_name = |byte: u8| byte.is_ascii_graphic() && !b":{[<\"'+=".contains(&byte);
    let (name, rest) = line.split_at(run_end(line, 0, in_name));
    let value = rest.strip_prefix(b":")?;
    (!name.is_empty() && name != b"UNA").then(|| (name, value.trim_ascii()))
}

fn is_folded(line: &[u8]) -> bool {
    matches!(line, [b' ' | b'\t', ..])
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let end = line_end(bytes);
    bytes.split_inclusive(move |byte| *byte == end)
}

fn line_end(bytes: &[u8]) -> u8 {
    if find_or_end(bytes, 0, b"\n") < bytes.len() {
        b'\n'
    } else {
        b'\r'
    }
}

fn without_line_end(line: &[u8]) -> &[u8] {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    line.strip_suffix(b"\r").unwrap_or(line)
}

/// What a mailbox puts before each message's headers.
const MAILBOX_LINE: &[u8] = b"From ";
/// Keeps a line within MIME's 76 characters.
const QUOTED_LINE_BYTES: usize = 72;
