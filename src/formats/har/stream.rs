//! A JSON text too large for memory, read value by value through a sliding window.

use std::io::Read;

use anyhow::{Context, anyhow};
use encoding_rs::WINDOWS_1252;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::repair::repair;
use crate::decode::text;
use crate::formats::source::Stream;

/// A stream of JSON that is read one value or punctuation mark at a time.
pub struct JsonStream {
    name: String,
    stream: Stream,
    window: Vec<u8>,
    /// How much of the window has been used.
    at: usize,
    /// Where the window starts.
    origin: Position,
    started: bool,
    exhausted: bool,
    /// Some value was not UTF-8, as JSON must be, and was read as Windows-1252.
    pub has_legacy_text: bool,
}

impl JsonStream {
    pub fn new(name: &str, stream: Stream) -> Self {
        Self {
            name: name.to_owned(),
            stream,
            window: Vec::new(),
            at: 0,
            origin: Position { line: 1, column: 1 },
            started: false,
            exhausted: false,
            has_legacy_text: false,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Steps over `punctuation` if it comes next.
    pub fn take(&mut self, punctuation: u8) -> anyhow::Result<bool> {
        let found = self.peek()? == Some(punctuation);
        self.at += usize::from(found);
        Ok(found)
    }

    pub fn expect(&mut self, punctuation: u8, wanted: &str) -> anyhow::Result<()> {
        match self.take(punctuation)? {
            true => Ok(()),
            false if self.at == self.window.len() => Err(self.error(CUT_SHORT)),
            false => Err(self.error(&format!("expected {wanted}"))),
        }
    }

    /// Old tools pad a file with NUL or end it with Ctrl-Z.
    pub fn expect_end(&mut self) -> anyhow::Result<()> {
        while self.take(0)? || self.take(0x1a)? {}
        match self.peek()? {
            None => Ok(()),
            Some(_) => Err(self.error("more text follows the end of the log")),
        }
    }

    pub fn skip_value(&mut self) -> anyhow::Result<()> {
        self.value::<IgnoredAny>().map(drop)
    }

    pub fn value<T: DeserializeOwned>(&mut self) -> anyhow::Result<T> {
        let (value, length) = self.peek_value(None)?.map_err(|Mismatch(error)| error)?;
        self.at += length;
        Ok(value)
    }

    /// Reads an entry and converts it. One that is not a `T` is tried again after `repair`.
    ///
    /// The outer error ends the file. After the inner one, the next entry can be read.
    pub fn entry<T: DeserializeOwned, U>(
        &mut self,
        number: u64,
        convert: impl FnOnce(T) -> Result<U, &'static str>,
    ) -> anyhow::Result<anyhow::Result<U>> {
        let entry = Some(number);
        let (read, length) = match self.peek_value(entry)? {
            Ok((value, length)) => (Ok(value), length),
            Err(Mismatch(error)) => {
                let (IgnoredAny, length) =
                    self.peek_value(entry)?.map_err(|Mismatch(error)| error)?;
                let text = text::lossy(&self.window[self.at..self.at + length]);
                let repaired = serde_json::from_str(&text)
                    .and_then(|json| serde_json::from_slice(&repair(json)));
                (repaired.map_err(|_| error), length)
            }
        };
        let converted =
            read.and_then(|value| convert(value).map_err(|why| self.error_at(0, entry, why)));
        self.at += length;
        Ok(converted)
    }

    /// The next value and its length in bytes, without stepping over it.
    fn peek_value<T: DeserializeOwned>(
        &mut self,
        entry: Option<u64>,
    ) -> anyhow::Result<Result<(T, usize), Mismatch>> {
        self.peek()?;
        loop {
            let rest = &self.window[self.at..];
            let mut values = serde_json::Deserializer::from_slice(rest).into_iter::<T>();
            let read = values.next();
            let length = values.byte_offset();
            // At the window's edge a number may go on, and a complaint may be about half a word.
            let reach = match &read {
                Some(Ok(_)) => length,
                Some(Err(error)) if !error.is_eof() => offset_of(error, rest) + 1,
                _ => rest.len(),
            };
            match read {
                _ if reach >= rest.len() && !self.exhausted => self.read_more(entry)?,
                Some(Ok(mut value)) => {
                    if str::from_utf8(&rest[..length]).is_err() {
                        let (text, _) = WINDOWS_1252.decode_without_bom_handling(&rest[..length]);
                        value = serde_json::from_str(&text).unwrap_or(value);
                        self.has_legacy_text = true;
                    }
                    return Ok(Ok((value, length)));
                }
                Some(Err(error)) if !error.is_eof() => {
                    return Ok(Err(Mismatch(self.error_at(
                        reach - 1,
                        entry,
                        &cause(&error),
                    ))));
                }
                _ => return Err(self.error_at(reach, entry, CUT_SHORT)),
            }
        }
    }

    pub fn error(&self, cause: &str) -> anyhow::Error {
        self.error_at(0, None, cause)
    }

    fn error_at(&self, ahead: usize, entry: Option<u64>, cause: &str) -> anyhow::Error {
        let end = self.window.len().min(self.at + ahead);
        let Position { line, column } = self.origin.after(&self.window[..end]);
        let entry = entry
            .map(|number| format!(" (entry {number})"))
            .unwrap_or_default();
        let name = &self.name;
        anyhow!("{name}: not valid HAR at line {line}, column {column}{entry}: {cause}")
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> anyhow::Result<Option<u8>> {
        loop {
            let rest = self.window[self.at..].trim_ascii_start();
            self.at = self.window.len() - rest.len();
            match rest.first() {
                None if !self.exhausted => self.read_more(None)?,
                next => return Ok(next.copied()),
            }
        }
    }

    /// The window at least doubles around a value that does not fit, so retries stay linear.
    fn read_more(&mut self, entry: Option<u64>) -> anyhow::Result<()> {
        self.origin = self.origin.after(&self.window[..self.at]);
        self.window.drain(..self.at);
        self.at = 0;
        let held = self.window.len();
        if held >= MAX_ENTRY_BYTES {
            let cause = format!("it is larger than {} MiB", MAX_ENTRY_BYTES >> 20);
            return Err(self.error_at(0, entry, &cause));
        }
        let least = if self.started {
            READ_BYTES
        } else {
            FIRST_READ_BYTES
        };
        let wanted = least.max(held).min(MAX_ENTRY_BYTES - held);
        self.window.shrink_to(2 * (held + wanted));
        self.window.reserve_exact(wanted);
        let mut limited = self.stream.by_ref().take(wanted as u64);
        let read = limited.read_to_end(&mut self.window);
        self.exhausted = read.with_context(|| format!("cannot read {}", self.name))? < wanted;
        while !self.started && self.window.starts_with(BYTE_ORDER_MARK) {
            self.window.drain(..BYTE_ORDER_MARK.len());
        }
        self.started = true;
        Ok(())
    }
}

/// The text at hand is not a value of the wanted type.
struct Mismatch(anyhow::Error);

#[derive(Clone, Copy)]
struct Position {
    line: usize,
    column: usize,
}

impl Position {
    fn after(self, text: &[u8]) -> Self {
        let last_line = memchr::memrchr(b'\n', text).map(|at| &text[at + 1..]);
        let starts = last_line.unwrap_or(text).iter();
        let characters = starts.filter(|&&byte| byte & 0xc0 != 0x80).count();
        Self {
            line: self.line + memchr::memchr_iter(b'\n', text).count(),
            column: characters + last_line.map_or(self.column, |_| 1),
        }
    }
}

fn offset_of(error: &serde_json::Error, text: &[u8]) -> usize {
    let earlier = error.line().checked_sub(2);
    let line_break = earlier.and_then(|count| memchr::memchr_iter(b'\n', text).nth(count));
    line_break.map_or(0, |at| at + 1) + error.column().saturating_sub(1)
}

/// Without serde's place, which is within the window, or any text that it quotes, which may be secret.
fn cause(error: &serde_json::Error) -> String {
    let text = error.to_string();
    let cause = text
        .rsplit_once(" at line ")
        .map_or(&*text, |parts| parts.0);
    match cause.rsplit_once(", expected ") {
        Some((_, wanted)) if error.is_data() => format!("expected {wanted}"),
        _ => cause.to_owned(),
    }
}

const CUT_SHORT: &str = "the file ends too early; was it cut short?";
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
pub const FIRST_READ_BYTES: usize = 64 << 10;
const READ_BYTES: usize = 1 << 20;
const MAX_ENTRY_BYTES: usize = 256 << 20;
