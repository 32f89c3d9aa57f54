//! The members of an entry that matter, read as leniently as producers make necessary.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};
use serde_json::Value;

use super::EntryExtension;

#[derive(Default, Deserialize)]
#[serde(
    default,
    rename_all = "camelCase",
    expecting = "an entry, as an object"
)]
/// One item of `log.entries`.
pub struct Entry {
    pub started_date_time: Option<Text>,
    pub time: Number,
    pub request: Option<Request>,
    pub response: Option<Response>,
    pub timings: Option<Timings>,
    #[serde(rename = "serverIPAddress")]
    pub server_address: Option<String>,
    #[serde(rename = "_fromCache")]
    pub from_cache: Value,
    #[serde(rename = "_fetchType")]
    pub fetch_type: Value,
    #[serde(rename = "_gridtap")]
    pub extension: Option<Box<EntryExtension>>,
}

#[derive(Default, Deserialize)]
#[serde(
    default,
    rename_all = "camelCase",
    expecting = "`request` to be an object"
)]
/// An entry's `request`.
pub struct Request {
    pub method: Option<String>,
    pub url: Option<Text>,
    pub http_version: Option<String>,
    pub headers: Option<Vec<Pair>>,
    pub query_string: Option<Vec<Pair>>,
    pub post_data: Option<Content>,
    pub body_size: Number,
}

#[derive(Default, Deserialize)]
#[serde(
    default,
    rename_all = "camelCase",
    expecting = "`response` to be an object"
)]
/// An entry's `response`.
pub struct Response {
    pub status: Number,
    pub status_text: Option<Text>,
    pub http_version: Option<String>,
    pub headers: Option<Vec<Pair>>,
    pub content: Option<Content>,
    pub body_size: Number,
    #[serde(rename = "_error")]
    pub error: Value,
    #[serde(rename = "_failureText")]
    pub failure_text: Value,
}

/// A request's `postData` or a response's `content`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", expecting = "a body, as an object")]
pub struct Content {
    pub size: Number,
    pub mime_type: Option<String>,
    pub text: Option<Text>,
    pub encoding: Option<String>,
    #[serde(rename = "_encoding")]
    pub private_encoding: Option<String>,
    /// Polly.JS before version 6 marks a text of hexadecimal digits so.
    #[serde(rename = "_isBinary")]
    pub is_hex: Value,
    /// The file that holds the body, in Playwright's HAR.
    #[serde(rename = "_file")]
    pub file: Option<String>,
    pub params: Option<Vec<Pair>>,
    pub comment: Option<String>,
}

/// A header, a query parameter or a form field.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object with `name` and `value`")]
pub struct Pair {
    pub name: Scalar,
    pub value: Scalar,
}

/// The phases of an exchange, in milliseconds.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "`timings` to be an object")]
pub struct Timings {
    pub receive: Number,
    pub wait: Number,
}

/// A string's bytes, which need not be UTF-8.
#[derive(Default)]
pub struct Text(pub Vec<u8>);

/// The text of a string, number or boolean; null is empty.
#[derive(Default)]
pub struct Scalar(pub Vec<u8>);

/// `None` for null and for HAR's -1, which both mean unknown.
#[derive(Clone, Copy, Default)]
pub struct Number(pub Option<f64>);

impl Number {
    pub fn whole(self) -> Option<u64> {
        self.0.map(|number| number as u64)
    }

    pub fn milliseconds_as_micros(self) -> Option<u64> {
        self.0.map(|millis| (millis * 1000.0).round() as u64)
    }
}

impl Text {
    pub fn into_string(self) -> String {
        String::from_utf8(self.0)
            .unwrap_or_else(|error| crate::decode::text::lossy(error.as_bytes()).into_owned())
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        reader.deserialize_bytes(TextVisitor).map(Self)
    }
}

impl<'de> Deserialize<'de> for Scalar {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        // serde_json takes a string that is not Unicode only when asked for bytes. Asked so, it
        // steps over a number or boolean and quotes it in the error.
        let error = match Option::<Text>::deserialize(reader) {
            Ok(text) => return Ok(Self(text.unwrap_or_default().0)),
            Err(error) => error,
        };
        let message = error.to_string();
        let quoted = message
            .strip_prefix("invalid type: ")
            .and_then(|rest| rest.split('`').nth(1));
        quoted.map(|text| Self(text.into())).ok_or(error)
    }
}

struct TextVisitor;

impl Visitor<'_> for TextVisitor {
    type Value = Vec<u8>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text")
    }

    /// Python writes a byte that is not UTF-8 as a lone surrogate, `\udc80` to `\udcff`.
    fn visit_bytes<E>(self, mut rest: &[u8]) -> Result<Vec<u8>, E> {
        let mut bytes = Vec::with_capacity(rest.len());
        while let Some(at) = memchr::memchr(0xed, rest) {
            bytes.extend_from_slice(&rest[..at]);
            let (byte, length) = match rest[at..] {
                [_, high @ (0xb2 | 0xb3), low, ..] => (high << 6 | low & 0x3f, 3),
                _ => (0xed, 1),
            };
            bytes.push(byte);
            rest = &rest[at + length..];
        }
        bytes.extend_from_slice(rest);
        Ok(bytes)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        let number = match Value::deserialize(reader)? {
            Value::Null => None,
            Value::Number(number) => number.as_f64(),
            Value::String(text) if text.trim().is_empty() => None,
            Value::String(text) if text.trim().parse::<f64>().is_ok() => text.trim().parse().ok(),
            _ => return Err(de::Error::custom("expected a number")),
        };
        Ok(Self(number.filter(|number| *number >= 0.0)))
    }
}
