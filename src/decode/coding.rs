//! Content codings: gzip, both deflates, br and zstd, also stacked.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};

use super::{MAX_DECODED_BYTES, Problem};
use crate::exchange::Headers;

/// Undoes the codings that `Content-Encoding` names, last applied first.
pub fn undo<'a>(headers: &Headers, bytes: &'a [u8]) -> Result<Cow<'a, [u8]>, Problem> {
    let mut bytes = Cow::Borrowed(bytes);
    let Some(codings) = headers
        .get("content-encoding")
        .filter(|_| !bytes.is_empty())
    else {
        return Ok(bytes);
    };
    for (undone, coding) in codings.rsplit(',').map(str::trim).enumerate() {
        if undone == MAX_CODINGS {
            return Err(Problem::Unreadable(format!(
                "it has more than {MAX_CODINGS} codings"
            )));
        }
        if !coding.is_empty() && !coding.eq_ignore_ascii_case("identity") {
            bytes = Cow::Owned(undo_one(coding, &bytes)?);
        }
    }
    Ok(bytes)
}

/// Undoes one coding, named as in `Content-Encoding`.
pub fn undo_one(coding: &str, bytes: &[u8]) -> Result<Vec<u8>, Problem> {
    let broken = |error: std::io::Error| Problem::malformed(format!("not valid {coding}: {error}"));
    let reader: Box<dyn Read> = match coding.to_ascii_lowercase().as_str() {
        "gzip" | "x-gzip" => Box::new(MultiGzDecoder::new(bytes)),
        // The standard means zlib, but some servers send the bare stream under the same name.
        "deflate" if has_zlib_header(bytes) => Box::new(ZlibDecoder::new(bytes)),
        "deflate" => Box::new(DeflateDecoder::new(bytes)),
        "br" => Box::new(brotli_decompressor::Decompressor::new(bytes, CHUNK_BYTES)),
        "zstd" => {
            let mut decoder = zstd::Decoder::with_buffer(bytes).map_err(broken)?;
            decoder
                .window_log_max(MAX_ZSTD_WINDOW_LOG)
                .map_err(broken)?;
            Box::new(decoder)
        }
        _ => {
            return Err(Problem::Unreadable(format!(
                "its coding `{coding}` is unknown"
            )));
        }
    };
    read_bounded(reader).map_err(broken)?.ok_or_else(too_large)
}

/// Whether the bytes still carry the codings that are named, however large they decode.
pub fn is_applied(headers: &Headers, bytes: &[u8]) -> bool {
    let problem = undo(headers, bytes).err();
    problem.is_none_or(|problem| problem == too_large())
}

fn too_large() -> Problem {
    let limit = MAX_DECODED_BYTES >> 20;
    Problem::Unreadable(format!("it decodes to more than {limit} MiB"))
}

/// All of `reader`, or `None` past the limit. Chunks keep a bomb from costing the limit twice.
fn read_bounded(mut reader: impl Read) -> std::io::Result<Option<Vec<u8>>> {
    let mut chunks = Vec::new();
    let mut total = 0;
    loop {
        let mut chunk = Vec::new();
        total += reader
            .by_ref()
            .take(CHUNK_BYTES as u64)
            .read_to_end(&mut chunk)?;
        if total > MAX_DECODED_BYTES {
            return Ok(None);
        }
        let last = chunk.len() < CHUNK_BYTES;
        chunks.push(chunk);
        if last {
            return Ok(Some(chunks.concat()));
        }
    }
}

pub fn has_zlib_header(bytes: &[u8]) -> bool {
    matches!(*bytes, [method, flags, ..]
        if method & 0x0f == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31))
}

const MAX_CODINGS: usize = 4;
const CHUNK_BYTES: usize = 64 << 10;
/// 32 MiB: four times what RFC 9659 lets an HTTP sender use.
const MAX_ZSTD_WINDOW_LOG: u32 = 25;

#[cfg(test)]
mod tests {
    use flate2::Compression;
    use flate2::read::{DeflateEncoder, GzEncoder, ZlibEncoder};

    use super::*;

    fn all(mut reader: impl Read) -> Vec<u8> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).unwrap();
        bytes
    }

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        all(GzEncoder::new(bytes, Compression::fast()))
    }

    fn zstd(bytes: &[u8]) -> Vec<u8> {
        zstd::encode_all(bytes, 1).unwrap()
    }

    fn undone(coding: &str, bytes: &[u8]) -> Result<Vec<u8>, Problem> {
        undo(&Headers::from_iter([("Content-Encoding", coding)]), bytes).map(Cow::into_owned)
    }

    #[test]
    fn every_coding_gives_the_whole_text() {
        let text = &b"hello"[..];
        for (coding, bytes) in [
            ("GZIP", [gzip(b"he"), gzip(b"llo")].concat()),
            ("zstd", [zstd(b"he"), zstd(b"llo")].concat()),
            ("deflate", all(ZlibEncoder::new(text, Compression::fast()))),
            (
                "deflate",
                all(DeflateEncoder::new(text, Compression::fast())),
            ),
            ("br", b"\x0b\x02\x80hello\x03".to_vec()),
            ("gzip, identity, zstd", zstd(&gzip(text))),
        ] {
            assert_eq!(undone(coding, &bytes).unwrap(), text, "{coding}");
        }
    }

    #[test]
    fn a_mislabelled_or_cut_body_is_the_senders_fault() {
        let gzip = gzip(b"hello");
        let zstd = zstd(b"hello");
        let zlib = all(ZlibEncoder::new(&b"hello, hello"[..], Compression::fast()));
        for (coding, bytes) in [
            ("gzip", &b"plain text"[..]),
            ("gzip", &gzip[..gzip.len() - 6]),
            ("zstd", &zstd[..zstd.len() - 2]),
            ("deflate", &zlib[..zlib.len() - 6]),
            ("br", b"\x0b\x02\x80hel"),
        ] {
            assert!(
                matches!(undone(coding, bytes), Err(Problem::Malformed { .. })),
                "{coding}"
            );
        }
    }

    #[test]
    fn decoded_size_is_capped() {
        let mebibyte = zstd(&vec![0; 1 << 20]);
        let at_limit = mebibyte.repeat(MAX_DECODED_BYTES >> 20);
        assert_eq!(undone("zstd", &at_limit).unwrap().len(), MAX_DECODED_BYTES);
        let bomb = [at_limit, zstd(b"x")].concat();
        assert!(matches!(undone("zstd", &bomb), Err(Problem::Unreadable(_))));
    }

    #[test]
    fn a_bomb_counts_as_coded_and_an_image_does_not() {
        let headers = Headers::from_iter([("Content-Encoding", "zstd")]);
        let bomb = zstd(&vec![0; 1 << 20]).repeat((MAX_DECODED_BYTES >> 20) + 1);
        assert!(is_applied(&headers, &bomb));
        assert!(!is_applied(&headers, b"\x89PNG\r\n"));
    }
}
