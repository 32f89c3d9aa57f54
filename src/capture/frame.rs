//! The journal's unit: a checksummed head, then a batch of exchanges as one zstd frame.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileExt;

use super::record::{self, Layout};
use crate::exchange::Exchange;

pub const HEAD_BYTES: usize = 24;

/// The most that a frame may hold before compression.
pub const MAX_RAW_BYTES: usize = 1 << 30;

/// The start of a frame, which gives its lengths and its checksum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    layout: Layout,
    stored_bytes: u32,
    raw_bytes: u32,
    pub exchanges: u32,
    checksum: u32,
}

impl Head {
    /// The head at `position`, if a valid one is there.
    pub fn at(journal: &File, position: u64) -> io::Result<Option<Self>> {
        let mut bytes = [0; HEAD_BYTES];
        Ok(read_at(journal, position, &mut bytes)?
            .then(|| Self::parse(&bytes))
            .flatten())
    }

    /// The position of the first valid head in `from..end`.
    pub fn find(journal: &File, mut from: u64, end: u64) -> io::Result<Option<u64>> {
        let mut window = Vec::new();
        while end.saturating_sub(from) >= HEAD_BYTES as u64 {
            window.resize((end - from).min(SEARCH_BYTES) as usize, 0);
            if !read_at(journal, from, &mut window)? {
                break;
            }
            let mut marks = memchr::memmem::find_iter(&window, MARK);
            let is_head = |&at: &usize| window[at..].first_chunk().and_then(Self::parse).is_some();
            if let Some(at) = marks.find(is_head) {
                return Ok(Some(from + at as u64));
            }
            from += (window.len() - HEAD_BYTES + 1) as u64;
        }
        Ok(None)
    }

    /// The length of the frame with its head.
    pub fn frame_bytes(self) -> u64 {
        HEAD_BYTES as u64 + u64::from(self.stored_bytes)
    }

    fn parse(bytes: &[u8; HEAD_BYTES]) -> Option<Self> {
        let (words, _) = bytes.as_chunks::<4>();
        let word = |index: usize| u32::from_le_bytes(words[index]);
        let head = Self {
            layout: match words[0][MARK.len()] {
                b'1' => Layout::Format1,
                _ => Layout::Format2,
            },
            stored_bytes: word(1),
            raw_bytes: word(2),
            exchanges: word(3),
            checksum: word(4),
        };
        (head.bytes() == *bytes && head.raw_bytes as usize <= MAX_RAW_BYTES).then_some(head)
    }

    fn bytes(self) -> [u8; HEAD_BYTES] {
        let mut bytes = [0; HEAD_BYTES];
        let (words, _) = bytes.as_chunks_mut::<4>();
        words[0][..MARK.len()].copy_from_slice(MARK);
        words[0][MARK.len()] = match self.layout {
            Layout::Format1 => b'1',
            Layout::Format2 => b'2',
        };
        words[1] = self.stored_bytes.to_le_bytes();
        words[2] = self.raw_bytes.to_le_bytes();
        words[3] = self.exchanges.to_le_bytes();
        words[4] = self.checksum.to_le_bytes();
        words[5] = crc32fast::hash(words[..5].as_flattened()).to_le_bytes();
        bytes
    }
}

/// Makes frames, and reuses its buffers.
pub struct Encoder {
    compressor: zstd::bulk::Compressor<'static>,
    raw: Vec<u8>,
    frame: Vec<u8>,
}

impl Encoder {
    pub fn new() -> io::Result<Self> {
        let mut compressor = zstd::bulk::Compressor::new(ZSTD_LEVEL)?;
        compressor.set_parameter(zstd::zstd_safe::CParameter::HashLog(ZSTD_HASH_BITS))?;
        Ok(Self {
            compressor,
            raw: Vec::new(),
            frame: Vec::new(),
        })
    }

    pub fn encode(&mut self, exchanges: &[Exchange]) -> io::Result<&[u8]> {
        reset(&mut self.raw);
        for exchange in exchanges {
            record::write(exchange, &mut self.raw)?;
        }
        if self.raw.len() > MAX_RAW_BYTES {
            let limit = MAX_RAW_BYTES >> 20;
            let message = format!("an exchange is larger than {limit} MiB");
            return Err(io::Error::other(message));
        }
        reset(&mut self.frame);
        self.frame.resize(HEAD_BYTES, 0);
        let bound = zstd::zstd_safe::compress_bound(self.raw.len());
        self.frame.reserve(bound);
        let mut rest = io::Cursor::new(&mut self.frame);
        rest.set_position(HEAD_BYTES as u64);
        self.compressor.compress_to_buffer(&self.raw, &mut rest)?;
        let (head, stored) = self.frame.split_at_mut(HEAD_BYTES);
        let fields = Head {
            layout: Layout::Format2,
            stored_bytes: stored.len() as u32,
            raw_bytes: self.raw.len() as u32,
            exchanges: exchanges.len() as u32,
            checksum: crc32fast::hash(stored),
        };
        head.copy_from_slice(&fields.bytes());
        Ok(&self.frame)
    }
}

/// Reads frames, and reuses its buffers.
pub struct Decoder {
    decompressor: zstd::bulk::Decompressor<'static>,
    stored: Vec<u8>,
    raw: Vec<u8>,
}

impl Decoder {
    pub fn new() -> io::Result<Self> {
        Ok(Self {
            decompressor: zstd::bulk::Decompressor::new()?,
            stored: Vec::new(),
            raw: Vec::new(),
        })
    }

    /// The exchanges of the frame at `position`, or `None` if it is damaged.
    pub fn decode(
        &mut self,
        journal: &File,
        position: u64,
        head: Head,
    ) -> io::Result<Option<Vec<Exchange>>> {
        let is_intact = self.load(journal, position, head)?;
        Ok(is_intact.then(|| self.unpack(head)).flatten())
    }

    /// Reads the frame at `position`, and says whether it is all there and fits its checksum.
    pub fn load(&mut self, journal: &File, position: u64, head: Head) -> io::Result<bool> {
        reset(&mut self.stored);
        self.stored.resize(head.stored_bytes as usize, 0);
        let whole = read_at(journal, position + HEAD_BYTES as u64, &mut self.stored)?;
        Ok(whole && crc32fast::hash(&self.stored) == head.checksum)
    }

    fn unpack(&mut self, head: Head) -> Option<Vec<Exchange>> {
        reset(&mut self.raw);
        self.raw.reserve(head.raw_bytes as usize);
        self.decompressor
            .decompress_to_buffer(&self.stored, &mut self.raw)
            .ok()?;
        if head.exchanges as usize > super::BATCH_EXCHANGES {
            return None;
        }
        let mut rest = self.raw.as_slice();
        let mut exchanges = Vec::with_capacity(head.exchanges as usize);
        let mut legs = record::LegReader::default();
        for _ in 0..head.exchanges {
            let (exchange, after) = record::read(rest, head.layout, &mut legs)?;
            exchanges.push(exchange);
            rest = after;
        }
        rest.is_empty().then_some(exchanges)
    }
}

/// Fills `buffer`, or says that the file ends first.
fn read_at(journal: &File, position: u64, buffer: &mut [u8]) -> io::Result<bool> {
    match journal.read_exact_at(buffer, position) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(false),
        read => read.map(|()| true),
    }
}

/// Empties a buffer, and gives back what one large body made it grow by.
fn reset(buffer: &mut Vec<u8>) {
    buffer.clear();
    buffer.shrink_to(KEPT_BUFFER_BYTES);
}

/// How every frame starts. The digit of its format follows.
const MARK: &[u8; 3] = b"\xf7GT";
const ZSTD_LEVEL: i32 = 1;
/// A small table finds fewer short matches among numbers. That saves a third of the time, for a fifth more disk.
const ZSTD_HASH_BITS: u32 = 10;
const SEARCH_BYTES: u64 = 256 << 10;
const KEPT_BUFFER_BYTES: usize = 4 << 20;
