//! One input, open for reading.

use std::io::{Cursor, Read};

use anyhow::{Context, ensure};
use bytes::Bytes;
use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::archive::Archive;
use super::sniff::{Content, Sniffed};
use super::{Item, Progress, har};
use crate::capture::{Capture, Manifest, Notes, Reader};
use crate::decode::MAX_DECODED_BYTES;
use crate::exchange::Exchange;
use crate::redact::Redactor;

/// The bytes of an input.
pub type Stream = Box<dyn Read + Send>;

/// An open input, of any kind.
pub enum Source {
    Capture(Box<Journal>),
    Har(Box<har::Reader>),
    Archive(Box<Archive>),
    /// A document or e-mail that has not been read yet.
    Whole(String, Sniffed),
    Read(std::vec::IntoIter<Exchange>),
}

/// A file that is no kind of input, as opposed to a broken one.
#[derive(Debug, thiserror::Error)]
#[error("{name}: {reason}")]
pub struct Unknown {
    name: String,
    reason: &'static str,
}

impl Unknown {
    pub fn error(name: &str, reason: &'static str) -> anyhow::Error {
        let name = name.to_owned();
        Self { name, reason }.into()
    }

    /// Among other files it is skipped, unless its name says that it was meant as an input.
    pub fn as_warning(error: anyhow::Error) -> anyhow::Result<String> {
        match error.downcast_ref::<Self>() {
            Some(unknown) if !is_named_har(&unknown.name) => Ok(format!("skipped {unknown}")),
            _ => Err(error),
        }
    }
}

impl Source {
    pub fn open(name: &str, stream: Stream) -> anyhow::Result<Self> {
        let sniffed = Sniffed::new(stream).with_context(|| format!("cannot read {name}"))?;
        Self::sniffed(name, sniffed)
    }

    pub fn sniffed(name: &str, mut sniffed: Sniffed) -> anyhow::Result<Self> {
        for _ in 0..MAX_GZIP_LAYERS {
            if sniffed.content == Content::Gzip {
                let inner = Sniffed::new(Box::new(MultiGzDecoder::new(sniffed.stream)));
                sniffed = inner.with_context(|| format!("{name} is not valid gzip"))?;
            }
        }
        match sniffed.content {
            Content::Json => Ok(Self::Har(Box::new(har::Reader::open(
                name,
                as_utf8(sniffed),
            )?))),
            Content::Zip => {
                let bytes = Cursor::new(read_whole(name, sniffed.stream)?);
                Ok(Self::Archive(Box::new(Archive::open(name, bytes)?)))
            }
            Content::Document | Content::Mail => Ok(Self::Whole(name.to_owned(), sniffed)),
            Content::MitmproxyFlows => Err(Unknown::error(
                name,
                "it is a mitmproxy flow file; convert it with `mitmdump -nr FILE --set hardump=flows.har`",
            )),
            Content::Empty => Err(Unknown::error(name, "it is empty")),
            Content::Gzip | Content::Other => Err(Unknown::error(
                name,
                "it is not a HAR file, XML, EDIFACT, an e-mail or a zip of those",
            )),
        }
    }

    /// Reads to `length` only, so that a recording in progress has an end.
    pub fn capture(capture: &Capture, length: u64) -> anyhow::Result<Self> {
        let reader = capture.reader()?;
        Ok(Self::Capture(Box::new(Journal {
            settled: !reader.is_recording() && reader.length()? == length,
            reader,
            length,
            manifest: capture.manifest().clone(),
            notes: capture.notes()?,
            frame: Vec::new().into_iter(),
            count: 0,
        })))
    }

    pub fn manifest(&self) -> Option<Manifest> {
        match self {
            Self::Har(reader) => reader.manifest(),
            Self::Capture(journal) => Some(journal.manifest.clone()),
            Self::Archive(_) | Self::Whole(..) | Self::Read(_) => None,
        }
    }

    /// Lets a HAR file read the bodies that lie beside it.
    pub fn with_body_files(mut self, files: har::BodyFiles) -> Self {
        if let Self::Har(reader) = &mut self {
            reader.body_files = files;
        }
        self
    }

    /// The files that hold a HAR's bodies, which are no inputs of their own.
    pub fn body_file_names(self) -> Vec<String> {
        match self {
            Self::Har(reader) => reader.body_file_names(),
            _ => Vec::new(),
        }
    }

    /// Whether its exchanges may hold a secret that `redactor` would hide.
    pub fn needs(&self, redactor: &Redactor) -> bool {
        !matches!(self, Self::Capture(journal) if journal.manifest.is_complete_for(redactor))
    }

    pub(super) fn next(&mut self, progress: &Progress) -> anyhow::Result<Option<Item>> {
        match self {
            Self::Capture(journal) => journal.next(progress),
            Self::Har(reader) => reader.next(progress),
            Self::Archive(archive) => archive.next(progress),
            Self::Read(exchanges) => Ok(exchanges.next().map(Item::from)),
            Self::Whole(name, sniffed) => {
                let bytes = Bytes::from(read_whole(name, &mut sniffed.stream)?);
                let exchanges = match sniffed.content {
                    Content::Mail => mails(name, &bytes),
                    _ => vec![Exchange::document(name, bytes)],
                };
                *self = Self::Read(exchanges.into_iter());
                self.next(progress)
            }
        }
    }
}

/// A capture's journal, read up to a fixed length.
pub struct Journal {
    reader: Reader,
    length: u64,
    settled: bool,
    manifest: Manifest,
    notes: Notes,
    frame: std::vec::IntoIter<Exchange>,
    count: u64,
}

impl Journal {
    fn next(&mut self, progress: &Progress) -> anyhow::Result<Option<Item>> {
        loop {
            if let Some(exchange) = self.frame.next() {
                self.count += 1;
                let note = self.notes.remove(&self.count);
                return Ok(Some(Item { exchange, note }));
            }
            let before = self.reader.position();
            let batch = self.reader.next_before(self.length, self.settled)?;
            progress.advance(self.reader.position() - before);
            for warning in self.reader.take_warnings() {
                progress.skip_damage(warning);
            }
            let Some(batch) = batch else { return Ok(None) };
            self.frame = batch.exchanges.into_iter();
        }
    }
}

pub fn is_named_har(name: &str) -> bool {
    name.to_lowercase().ends_with(".har")
}

fn as_utf8(sniffed: Sniffed) -> Stream {
    match sniffed.encoding.filter(|&encoding| encoding != UTF_8) {
        None => sniffed.stream,
        utf16 => Box::new(
            DecodeReaderBytesBuilder::new()
                .encoding(utf16)
                .build(sniffed.stream),
        ),
    }
}

pub fn read_whole(name: &str, stream: impl Read) -> anyhow::Result<Vec<u8>> {
    let mut stream = stream.take(MAX_DECODED_BYTES as u64 + 1);
    // In chunks, since one growing buffer would make a bomb cost the limit twice.
    let mut chunks = Vec::new();
    loop {
        let mut chunk = Vec::new();
        let read = stream.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk);
        if read.with_context(|| format!("cannot read {name}"))? == 0 {
            break;
        }
        chunks.push(chunk);
    }
    ensure!(
        stream.limit() > 0,
        "{name} is larger than {} MiB, the most that is read as one document",
        MAX_DECODED_BYTES >> 20
    );
    Ok(chunks.concat())
}

/// One e-mail, or each of those in a mailbox, where a `From ` line opens every one.
fn mails(name: &str, bytes: &Bytes) -> Vec<Exchange> {
    let mut starts = vec![0];
    if bytes.starts_with(b"From ") {
        let breaks = memchr::memmem::find_iter(bytes, b"\nFrom ");
        let follows_blank = |&at: &usize| matches!(bytes[..at], [.., b'\n'] | [.., b'\n', b'\r']);
        starts.extend(breaks.filter(follows_blank).map(|at| at + 1));
    }
    let ends = starts[1..].iter().copied().chain([bytes.len()]);
    let mail = |(index, (&start, end)): (usize, (&usize, usize))| {
        let mut mail = match starts.len() {
            1 => Exchange::document(name, bytes.clone()),
            _ => Exchange::document(&format!("{name}/{}", index + 1), bytes.slice(start..end)),
        };
        if let Some(response) = &mut mail.response {
            response.headers.push("Content-Type", "message/rfc822");
        }
        mail
    };
    starts.iter().zip(ends).enumerate().map(mail).collect()
}

const MAX_GZIP_LAYERS: usize = 2;
const CHUNK_BYTES: u64 = 256 << 10;
