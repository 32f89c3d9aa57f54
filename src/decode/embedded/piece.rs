//! A decoded part of a wrapping, and the way back.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_PAD_INDIFFERENT};
use encoding_rs::{Encoding, UTF_16BE};
use flate2::Compression;
use flate2::read::GzEncoder;

use super::cms;

pub struct Piece<'a> {
    /// Where it is written in the bytes around it.
    pub source: Range<usize>,
    pub writing: Wrapping,
    pub bytes: Cow<'a, [u8]>,
}

impl<'a> Piece<'a> {
    /// What all of `outer` decodes to.
    pub fn whole(outer: &[u8], writing: Wrapping, decoded: Vec<u8>) -> Self {
        Self {
            source: 0..outer.len(),
            writing,
            bytes: Cow::Owned(decoded),
        }
    }

    /// A part of `outer` that needs no decoding.
    pub fn within(outer: &'a [u8], source: Range<usize>, carrier: &'static str) -> Self {
        Self {
            bytes: Cow::Borrowed(&outer[source.clone()]),
            source,
            writing: Wrapping::Plain(carrier),
        }
    }

    /// Either alphabet, with or without padding, white space and a `data:` prefix.
    pub fn base64(outer: &[u8]) -> Option<Self> {
        let prefix = if outer.starts_with(b"data:") {
            memchr::memchr(b',', outer)? + 1
        } else {
            outer.len() - outer.trim_ascii_start().len()
        };
        let source = prefix..outer.trim_ascii_end().len().max(prefix);
        let written = &outer[source.clone()];
        let digits = written.iter().filter(|byte| !byte.is_ascii_whitespace());
        let standard = digits.map(|&byte| match byte {
            b'-' => b'+',
            b'_' => b'/',
            _ => byte,
        });
        let decoded = STANDARD_PAD_INDIFFERENT.decode(standard.collect::<Vec<_>>());
        Some(Self {
            source,
            writing: Wrapping::Base64 {
                wrapped: written.contains(&b'\n'),
            },
            bytes: Cow::Owned(decoded.ok()?),
        })
    }

    /// The memory that decoding it took.
    pub fn allocated(&self) -> usize {
        match &self.bytes {
            Cow::Borrowed(_) => 0,
            Cow::Owned(bytes) => bytes.len(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Wrapping {
    Plain(&'static str),
    Base64 { wrapped: bool },
    QuotedPrintable,
    Gzip,
    Cms,
    Utf16(&'static Encoding),
    Json,
    Xml,
    Cdata,
    Form,
}

impl Wrapping {
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain(carrier) => carrier,
            Self::Base64 { .. } => "base64",
            Self::QuotedPrintable => "quoted-printable",
            Self::Gzip => "gzip",
            Self::Cms => "CMS",
            Self::Utf16(_) => "UTF-16",
            Self::Json => "JSON",
            Self::Xml | Self::Cdata => "XML",
            Self::Form => "form",
        }
    }

    /// Whether it holds characters rather than the sender's bytes; `None` if that is as around it.
    pub fn is_unicode(self) -> Option<bool> {
        match self {
            Self::Utf16(_) | Self::Json | Self::Xml | Self::Cdata | Self::Form => Some(true),
            Self::Base64 { .. } | Self::Gzip | Self::Cms => Some(false),
            Self::Plain(_) | Self::QuotedPrintable => None,
        }
    }

    pub fn write(self, bytes: Vec<u8>) -> Vec<u8> {
        let text = || String::from_utf8_lossy(&bytes);
        match self {
            Self::Plain(_) | Self::Cdata => bytes,
            Self::Base64 { wrapped: false } => STANDARD.encode(bytes).into_bytes(),
            Self::Base64 { wrapped: true } => {
                let lines = bytes
                    .chunks(BASE64_LINE_BYTES)
                    .map(|line| STANDARD.encode(line));
                lines.collect::<Vec<_>>().join("\r\n").into_bytes()
            }
            Self::QuotedPrintable => quoted_printable(&bytes),
            Self::Gzip => {
                let mut packed = Vec::new();
                // Reading from memory cannot fail.
                let _ = GzEncoder::new(&bytes[..], Compression::fast()).read_to_end(&mut packed);
                packed
            }
            Self::Cms => cms::wrap(&bytes),
            Self::Utf16(encoding) => {
                let unit = if encoding == UTF_16BE {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                };
                format!("\u{feff}{}", text())
                    .encode_utf16()
                    .flat_map(unit)
                    .collect()
            }
            Self::Json => serde_json::Value::from(text()).to_string().into_bytes(),
            Self::Xml => xml_text(&text()).into_bytes(),
            Self::Form => form_urlencoded::byte_serialize(&bytes)
                .collect::<String>()
                .into_bytes(),
        }
    }
}

fn quoted_printable(bytes: &[u8]) -> Vec<u8> {
    let mut written = Vec::new();
    let mut line_start = 0;
    for &byte in bytes {
        if written.len() - line_start > QUOTED_LINE_BYTES {
            written.extend(b"=\r\n");
            line_start = written.len();
        }
        if byte.is_ascii_graphic() && byte != b'=' {
            written.push(byte)
        } else {
            written.extend(format!("={byte:02X}").bytes())
        }
    }
    written
}

/// In ASCII, so that it fits whichever encoding the document declares.
fn xml_text(text: &str) -> String {
    let mut written = String::new();
    for character in quick_xml::escape::escape(text).chars() {
        if character.is_ascii() {
            written.push(character)
        } else {
            written.push_str(&format!("&#{};", u32::from(character)))
        }
    }
    written
}

// Both keep a line within MIME's 76 characters.
const BASE64_LINE_BYTES: usize = 57;
const QUOTED_LINE_BYTES: usize = 72;
