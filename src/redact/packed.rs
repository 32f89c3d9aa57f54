//! Compression, archives, base64 and UTF-16: opened, searched, and packed again if changed.

use std::io::{self, Cursor, Read, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use base64::engine::{GeneralPurpose, GeneralPurposeConfig};
use encoding_rs::{UTF_8, UTF_16BE};
use flate2::Compression;
use flate2::read::{DeflateDecoder, GzEncoder, MultiGzDecoder, ZlibDecoder, ZlibEncoder};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::search::Search;
use crate::decode::coding::has_zlib_header;
use crate::decode::text;
use crate::exchange::Headers;

pub struct Unpacked {
    pub bytes: Vec<u8>,
    /// Whether the stream ended properly.
    pub whole: bool,
}

/// Undoes content codings as far as they go, since the start of a cut body can be read too.
pub fn undo(search: &mut Search, codings: &str, bytes: &[u8]) -> Option<Unpacked> {
    let mut result: Option<Unpacked> = None;
    for coding in codings.rsplit(',') {
        let coding = coding.trim().to_ascii_lowercase();
        let packed = result.as_ref().map_or(bytes, |it| &it.bytes);
        if let Some(mut next) = unpack(search, &coding, packed) {
            next.whole &= result.is_none_or(|it| it.whole);
            result = Some(next);
        }
    }
    result
}

/// `None` if the bytes are not in that coding at all.
fn unpack(search: &mut Search, coding: &str, bytes: &[u8]) -> Option<Unpacked> {
    let mut unpacked = Vec::new();
    let mut start = decoder(coding, bytes)?.take(SMALL_BYTES as u64);
    let mut whole = start.read_to_end(&mut unpacked).is_ok();
    if unpacked.len() == SMALL_BYTES {
        // Measured first, so that a bomb costs no memory.
        let mut rest = start.into_inner().take(search.allowance as u64);
        let _ = io::copy(&mut rest, &mut io::sink());
        let length = SMALL_BYTES + search.allowance - rest.limit() as usize;
        spend(search, length)?;
        unpacked = Vec::with_capacity(length + 1);
        whole = decoder(coding, bytes)?.read_to_end(&mut unpacked).is_ok();
    } else {
        spend(search, unpacked.len())?;
    }
    // Bare deflate and brotli have no signature, so plain text can decode to a little noise.
    let is_mislabelled = !whole && (unpacked.is_empty() || str::from_utf8(bytes).is_ok());
    (!is_mislabelled).then_some(Unpacked {
        bytes: unpacked,
        whole,
    })
}

fn decoder<'a>(coding: &str, bytes: &'a [u8]) -> Option<Box<dyn Read + 'a>> {
    Some(match coding {
        "gzip" | "x-gzip" => Box::new(MultiGzDecoder::new(bytes)),
        "deflate" if has_zlib_header(bytes) => Box::new(ZlibDecoder::new(bytes)),
        "deflate" => Box::new(DeflateDecoder::new(bytes)),
        "br" => Box::new(brotli_decompressor::Decompressor::new(bytes, 16 << 10)),
        "zstd" => Box::new(zstd::Decoder::with_buffer(bytes).ok()?),
        _ => return None,
    })
}

fn spend(search: &mut Search, bytes: usize) -> Option<()> {
    let left = search.allowance.checked_sub(bytes);
    search.allowance = left.unwrap_or(0);
    if left.is_none() {
        search.give_up();
    }
    left.map(drop)
}

/// Bytes that their own signature shows to be in `coding`.
pub fn stream(search: &mut Search, coding: &str, bytes: &[u8]) -> Option<Vec<u8>> {
    let content = unpack(search, coding, bytes)?;
    let redacted = search.content(&content.bytes)?;
    match coding {
        "zstd" => zstd::encode_all(&*redacted, 1).ok(),
        "deflate" => read_all(ZlibEncoder::new(&*redacted, Compression::fast())),
        _ => read_all(GzEncoder::new(&*redacted, Compression::fast())),
    }
}

fn read_all(mut reader: impl Read) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).ok().map(|_| bytes)
}

pub fn zip(search: &mut Search, bytes: &[u8]) -> Option<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut changes = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index(index).ok().and_then(|member| {
            let size = member.size();
            spend(search, usize::try_from(size).ok()?)?;
            read_all(member.take(size))
        });
        changes.push(member.and_then(|content| search.body(&Headers::default(), &content)));
    }
    changes.iter().flatten().next()?;
    let rebuilt = rebuild_zip(&mut archive, changes);
    rebuilt.inspect_err(|_| search.give_up()).ok()
}

fn rebuild_zip(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    changes: Vec<Option<Vec<u8>>>,
) -> anyhow::Result<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (index, change) in changes.into_iter().enumerate() {
        let member = archive.by_index_raw(index)?;
        match change {
            Some(content) => {
                writer.start_file(member.name()?, SimpleFileOptions::default())?;
                writer.write_all(&content)?;
            }
            None => writer.raw_copy_file(member)?,
        }
    }
    Ok(writer.finish()?.into_inner())
}

pub fn is_utf16(bytes: &[u8]) -> bool {
    text::detect(bytes).is_some_and(|(encoding, _)| encoding != UTF_8)
}

pub fn utf16(search: &mut Search, bytes: &[u8]) -> Option<Vec<u8>> {
    let (encoding, mark) = text::detect(bytes)?;
    let (content, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let redacted = search.text(content.as_bytes())?;
    let redacted = String::from_utf8_lossy(&redacted);
    let units = redacted.encode_utf16().flat_map(|unit| {
        if encoding == UTF_16BE {
            unit.to_be_bytes()
        } else {
            unit.to_le_bytes()
        }
    });
    Some(bytes[..mark].iter().copied().chain(units).collect())
}

/// A text that is base64 from end to end.
pub fn base64(search: &mut Search, text: &[u8]) -> Option<Vec<u8>> {
    let redacted = search.content(&decode_base64(text)?)?;
    Some(encode_base64(&redacted, text))
}

/// Accepts white space, missing padding and a cut end.
pub fn decode_base64(text: &[u8]) -> Option<Vec<u8>> {
    const LENIENT: GeneralPurposeConfig = base64::engine::general_purpose::NO_PAD;
    const ENGINE: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        LENIENT.with_decode_allow_trailing_bits(true),
    );
    let is_filler = |byte: &u8| byte.is_ascii_whitespace() || *byte == b'=';
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    if !text.iter().all(|byte| is_digit(byte) || is_filler(byte)) {
        return None;
    }
    let mut digits: Vec<u8> = text.iter().copied().filter(is_digit).collect();
    if digits.len() % 4 == 1 {
        digits.pop();
    }
    ENGINE.decode(digits).ok()
}

/// In lines if `like` was, and with the same white space at its end.
pub fn encode_base64(content: &[u8], like: &[u8]) -> Vec<u8> {
    let (digits, ending) = like.split_at(like.trim_ascii_end().len());
    let encoded = STANDARD.encode(content);
    let width = if digits.contains(&b'\n') {
        76
    } else {
        usize::MAX
    };
    let lines: Vec<&[u8]> = encoded.as_bytes().chunks(width).collect();
    [&lines.join(&b"\r\n"[..]), ending].concat()
}

/// Up to here a body is simply read; past it, it is measured first.
const SMALL_BYTES: usize = 8 << 20;
