//! The texts inside XML, JSON and forms that may hold an interchange.

use std::borrow::Cow;

use percent_encoding::percent_decode;
use serde::de::IgnoredAny;

use super::has_trace;
use crate::decode::container::xml::{Lexer, Token};
use crate::decode::container::{Part, Wrapping, base64, form, json};
use crate::decode::{Format, text};
use crate::exchange::{Headers, Kind};
use crate::util::without_bom;

pub fn is_xml(bytes: &[u8]) -> bool {
    without_bom(bytes).trim_ascii_start().starts_with(b"<")
}

/// Character data, CDATA sections and attribute values, if `bytes` are XML. A web page has none.
pub fn xml_texts(bytes: &[u8]) -> Option<impl Iterator<Item = Part<'_>>> {
    let format = is_xml(bytes).then(|| Format::of(&Kind::Document, &Headers::default(), bytes))?;
    let tokens = Lexer::new(bytes).take_while(move |_| format != Format::Html);
    Some(tokens.filter_map(move |token| {
        let (source, wrapping) = match token {
            Token::Text(source) | Token::Attribute { value: source, .. } => {
                (source, Wrapping::XmlText)
            }
            Token::Cdata(source) => (source, Wrapping::Cdata),
            _ => return None,
        };
        let written = Some(&bytes[source.clone()]).filter(|written| has_trace(written))?;
        let content = match wrapping {
            Wrapping::Cdata => Cow::Borrowed(written),
            _ => {
                let text = text::lossy(written);
                // A sender that forgot to escape an ampersand still sent an interchange.
                let plain = quick_xml::escape::unescape(&text).unwrap_or(Cow::Borrowed(&text));
                Cow::Owned(plain.as_bytes().to_vec())
            }
        };
        Some(Part {
            source,
            wrapping,
            bytes: content,
        })
    }))
}

/// The strings of a JSON text, or of several in a row, if `bytes` are that.
pub fn json_strings(bytes: &[u8]) -> Option<impl Iterator<Item = Part<'_>>> {
    let mut values =
        serde_json::Deserializer::from_slice(without_bom(bytes)).into_iter::<IgnoredAny>();
    if !values.all(|value| value.is_ok()) {
        return None;
    }
    let traced = json::strings(bytes).filter(|source| has_trace(&bytes[source.clone()]));
    Some(traced.map(|source| {
        let written = text::lossy(&bytes[source.clone()]);
        Part {
            source,
            wrapping: Wrapping::JsonString,
            bytes: Cow::Owned(json::unescape(written.as_bytes()).into_owned()),
        }
    }))
}

/// The values of `name=value&...`.
pub fn form_values(bytes: &[u8]) -> impl Iterator<Item = Part<'_>> {
    form::fields(bytes).filter_map(|(name, source)| {
        let value = &bytes[source.clone()];
        let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"%+-_.[]$:".contains(byte);
        (!name.is_empty() && name.iter().all(in_name) && has_trace(value)).then(|| Part {
            source,
            wrapping: Wrapping::FormValue,
            bytes: form_decoded(value),
        })
    })
}

/// A plus stands for a space, except from senders who put base64 in a form as it is.
fn form_decoded(value: &[u8]) -> Cow<'_, [u8]> {
    let literal: Cow<[u8]> = percent_decode(value).into();
    if base64::open(&literal).is_some() {
        literal
    } else {
        form::decode(value)
    }
}
