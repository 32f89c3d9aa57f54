//! A decoded part of a container, and how to encode it again.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE};

use super::{base64, cms, form, json, mime};
use crate::decode::coding::Coding;

/// Decoded bytes, with their place and their encoding in the bytes around them.
pub struct Part<'a> {
    pub source: Range<usize>,
    pub wrapping: Wrapping,
    pub bytes: Cow<'a, [u8]>,
}

impl<'a> Part<'a> {
    /// What all of `outer` decodes to.
    pub fn whole(outer: &[u8], wrapping: Wrapping, decoded: Vec<u8>) -> Self {
        Self {
            source: 0..outer.len(),
            wrapping,
            bytes: Cow::Owned(decoded),
        }
    }

    /// A part of `outer` that needs no decoding.
    pub fn within(outer: &'a [u8], source: Range<usize>, carrier: &'static str) -> Self {
        Self {
            bytes: Cow::Borrowed(&outer[source.clone()]),
            source,
            wrapping: Wrapping::Plain(carrier),
        }
    }

    /// The memory that decoding it took.
    pub(super) fn allocated(&self) -> usize {
        match &self.bytes {
            Cow::Borrowed(_) => 0,
            Cow::Owned(bytes) => bytes.len(),
        }
    }
}

/// How a [`Part`] is encoded.
#[derive(Clone, Copy, Debug)]
pub enum Wrapping {
    /// Not at all. The text names what carries it.
    Plain(&'static str),
    Base64(base64::Style),
    QuotedPrintable,
    Compressed(Coding),
    Cms,
    Utf16(&'static Encoding),
    JsonString,
    XmlText,
    Cdata,
    FormValue,
}

impl Wrapping {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Plain(carrier) => carrier,
            Self::Base64(_) => "base64",
            Self::QuotedPrintable => "quoted-printable",
            Self::Compressed(coding) => coding.name(),
            Self::Cms => "CMS",
            Self::Utf16(_) => "UTF-16",
            Self::JsonString => "JSON",
            Self::XmlText | Self::Cdata => "XML",
            Self::FormValue => "form",
        }
    }

    /// Whether it holds characters rather than the sender's bytes; `None` if that is as around it.
    pub(super) fn is_unicode(self) -> Option<bool> {
        match self {
            Self::Utf16(_) | Self::JsonString | Self::XmlText | Self::Cdata | Self::FormValue => {
                Some(true)
            }
            Self::Base64(_) | Self::Compressed(_) | Self::Cms => Some(false),
            Self::Plain(_) | Self::QuotedPrintable => None,
        }
    }

    /// `bytes` in this encoding.
    pub fn write(self, bytes: Vec<u8>) -> Vec<u8> {
        let text = || String::from_utf8_lossy(&bytes);
        match self {
            Self::Plain(_) | Self::Cdata => bytes,
            Self::Base64(style) => style.encode(&bytes),
            Self::QuotedPrintable => mime::quoted_printable(&bytes),
            Self::Compressed(coding) => coding.encode(&bytes),
            Self::Cms => cms::wrap(&bytes),
            Self::Utf16(encoding) => {
                let unit = if encoding == UTF_16BE {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                };
                text().encode_utf16().flat_map(unit).collect()
            }
            Self::JsonString => json::escape(&bytes),
            Self::XmlText => ascii_xml_text(&text()).into_bytes(),
            Self::FormValue => form::encode(&bytes),
        }
    }
}

/// In ASCII, so that it fits whichever encoding the document declares.
fn ascii_xml_text(text: &str) -> String {
    let mut written = String::new();
    for character in quick_xml::escape::escape(text).chars() {
        if character.is_ascii() {
            written.push(character);
        } else {
            written.push_str(&format!("&#{};", u32::from(character)));
        }
    }
    written
}
