//! Exchanges in formats that other tools read.

use std::borrow::Cow;
use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jiff::Timestamp;

use super::har::write as har;
use super::jsonl;
use crate::capture::Manifest;
use crate::decode;
use crate::exchange::{Body, Exchange, Extent, Headers};

/// A format that `gridtap export` writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// HAR 1.2, for browsers, mitmproxy and gridtap itself
    Har,
    /// One JSON object to a line, for jq
    Jsonl,
}

/// Writes each exchange as it comes, so memory stays flat.
pub struct Exporter<W> {
    format: Format,
    out: W,
    count: u64,
}

impl<W: Write> Exporter<W> {
    pub fn start(format: Format, manifest: &Manifest, mut out: W) -> io::Result<Self> {
        if format == Format::Har {
            har::start(&mut out, manifest)?;
        }
        Ok(Self {
            format,
            out,
            count: 0,
        })
    }

    pub fn add(&mut self, id: u64, exchange: &Exchange, note: Option<String>) -> io::Result<()> {
        self.count += 1;
        match self.format {
            Format::Har => har::entry(&mut self.out, self.count == 1, exchange, note),
            Format::Jsonl => jsonl::line(&mut self.out, id, exchange, note),
        }
    }

    /// Says how many exchanges were written.
    pub fn finish(mut self) -> io::Result<u64> {
        if self.format == Format::Har {
            har::end(&mut self.out)?;
        }
        self.out.flush().map(|()| self.count)
    }
}

/// A body without its content codings, or as it was recorded if they cannot be undone.
pub(super) struct Content<'a> {
    pub bytes: Cow<'a, [u8]>,
    pub decoded: bool,
}

impl<'a> Content<'a> {
    pub fn of(headers: &Headers, body: &'a Body) -> Self {
        match decode::payload(headers, body) {
            Ok(bytes) => Self {
                decoded: body.decoded || matches!(bytes, Cow::Owned(_)),
                bytes,
            },
            Err(_) => Self {
                bytes: Cow::Borrowed(&body.bytes),
                decoded: body.decoded,
            },
        }
    }

    pub fn text(&self) -> Option<&str> {
        str::from_utf8(&self.bytes)
            .ok()
            .filter(|text| !text.contains('\0'))
    }

    pub fn base64(&self) -> String {
        STANDARD.encode(&self.bytes)
    }
}

/// How a body falls short of the whole, if it does.
pub(super) fn shortfall(body: &Body) -> Option<&'static str> {
    match body.extent {
        Extent::Whole => None,
        Extent::Cut => Some("cut"),
        Extent::Broken => Some("broken"),
        Extent::Omitted => Some("omitted"),
        Extent::Withheld => Some("withheld"),
    }
}

pub(super) fn iso_time(micros: i64) -> String {
    let time = Timestamp::from_microsecond(micros).unwrap_or(Timestamp::UNIX_EPOCH);
    format!("{time:.6}")
}

pub(super) fn millis(micros: u64) -> f64 {
    micros as f64 / 1000.0
}
