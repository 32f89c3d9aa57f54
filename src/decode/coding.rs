//! Content codings: gzip, both deflates, br and zstd, also stacked.

use std::borrow::Cow;
use std::io::{self, Read};

use flate2::Compression;
use flate2::read::{DeflateDecoder, GzEncoder, MultiGzDecoder, ZlibDecoder, ZlibEncoder};

use super::container::Obstacle;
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
    for name in last_first(&codings)? {
        let unknown = || Problem::Unreadable(format!("its coding `{name}` is unknown"));
        let coding = Coding::named(name).ok_or_else(unknown)?;
        let decoded = coding.decode(&bytes, MAX_DECODED_BYTES)?;
        if let Some(error) = decoded.error {
            return Err(Problem::malformed(format!("not valid {name}: {error}")));
        }
        bytes = Cow::Owned(decoded.bytes);
    }
    Ok(bytes)
}

/// Undoes those codings as far as they go, since the start of a cut body can be read too.
///
/// A coding that is unknown, or that the bytes do not really have, is passed over. `None` means
/// that all were.
pub fn undo_leniently(headers: &Headers, bytes: &[u8]) -> Result<Option<Decoded>, Obstacle> {
    let codings = headers.get("content-encoding").unwrap_or_default();
    let mut result: Option<Decoded> = None;
    for coding in last_first(&codings)?.filter_map(Coding::named) {
        let coded = result.as_ref().map_or(bytes, |outer| &outer.bytes);
        let mut inner = coding.decode(coded, MAX_DECODED_BYTES)?;
        if inner.is_genuine(coded) {
            inner.error = inner.error.or(result.and_then(|outer| outer.error));
            result = Some(inner);
        }
    }
    Ok(result)
}

/// Whether the bytes still carry the codings that are named, even if a limit keeps them from being read.
pub fn is_applied(headers: &Headers, bytes: &[u8]) -> bool {
    let limits = [Obstacle::too_large(), window_too_large()].map(Problem::from);
    let problem = undo(headers, bytes).err();
    problem.is_none_or(|problem| limits.contains(&problem))
}

/// A compression format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    Gzip,
    Deflate,
    Brotli,
    Zstd,
}

/// As much of a compressed stream as could be read.
#[derive(Debug)]
pub struct Decoded {
    pub bytes: Vec<u8>,
    /// Why the stream did not end properly.
    pub error: Option<io::Error>,
}

impl Coding {
    /// By its name in `Content-Encoding`.
    pub fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "gzip" | "x-gzip" => Some(Self::Gzip),
            "deflate" => Some(Self::Deflate),
            "br" => Some(Self::Brotli),
            "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }

    /// By the first bytes of a stream. Brotli and bare deflate have no signature.
    pub fn by_signature(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x78, 0x01 | 0x9c | 0xda, ..] => Some(Self::Deflate),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Deflate => "deflate",
            Self::Brotli => "br",
            Self::Zstd => "zstd",
        }
    }

    /// Decodes up to `limit` bytes.
    pub fn decode(self, bytes: &[u8], limit: usize) -> Result<Decoded, Obstacle> {
        let read = |capacity: usize, at_most: usize| {
            let mut decoded = Vec::with_capacity(capacity);
            let reader = self.reader(bytes);
            let read =
                reader.and_then(|reader| reader.take(at_most as u64).read_to_end(&mut decoded));
            Decoded {
                bytes: decoded,
                error: read.err(),
            }
        };
        let mut decoded = read(0, UNMEASURED_BYTES);
        let mut length = decoded.bytes.len();
        if length == UNMEASURED_BYTES {
            // Measured before it is kept, so that a bomb costs no memory.
            length = self.decoded_length(bytes, limit + 1);
            if length <= limit {
                decoded = read(length + 1, limit + 1);
            }
        }
        // zstd has no other way to tell this from damage.
        let is_window_too_large = |error: &io::Error| error.to_string().contains("too much memory");
        if length > limit {
            Err(Obstacle::too_large())
        } else if decoded.error.as_ref().is_some_and(is_window_too_large) {
            Err(window_too_large())
        } else {
            Ok(decoded)
        }
    }

    /// Compresses a changed stream again. Brotli has no signature, so it is never opened as a
    /// wrapping and needs no encoder of its own.
    pub(super) fn encode(self, bytes: &[u8]) -> Vec<u8> {
        let mut encoded = Vec::new();
        // Reading from memory cannot fail.
        let _ = match self {
            Self::Gzip | Self::Brotli => {
                GzEncoder::new(bytes, Compression::fast()).read_to_end(&mut encoded)
            }
            Self::Deflate => ZlibEncoder::new(bytes, Compression::fast()).read_to_end(&mut encoded),
            Self::Zstd => zstd::stream::copy_encode(bytes, &mut encoded, 1).map(|()| 0),
        };
        encoded
    }

    fn decoded_length(self, bytes: &[u8], at_most: usize) -> usize {
        self.reader(bytes).map_or(0, |reader| {
            let mut limited = reader.take(at_most as u64);
            // An error only ends the count. The reading that follows meets it again.
            let _ = io::copy(&mut limited, &mut io::sink());
            at_most - limited.limit() as usize
        })
    }

    fn reader<'a>(self, bytes: &'a [u8]) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::Gzip => Box::new(MultiGzDecoder::new(bytes)),
            // The standard means zlib, but some servers send the bare stream under the same name.
            Self::Deflate if has_zlib_header(bytes) => Box::new(ZlibDecoder::new(bytes)),
            Self::Deflate => Box::new(DeflateDecoder::new(bytes)),
            Self::Brotli => Box::new(brotli_decompressor::Decompressor::new(
                bytes,
                BROTLI_BUFFER_BYTES,
            )),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(bytes)?;
                decoder.window_log_max(MAX_ZSTD_WINDOW_LOG)?;
                Box::new(decoder)
            }
        })
    }
}

impl Decoded {
    /// Whether `coded` really was in the coding. Plain text can decode to a little noise.
    pub fn is_genuine(&self, coded: &[u8]) -> bool {
        self.error.is_none() || !self.bytes.is_empty() && str::from_utf8(coded).is_err()
    }
}

impl From<Obstacle> for Problem {
    fn from(obstacle: Obstacle) -> Self {
        Self::Unreadable(obstacle.to_string())
    }
}

/// The names in a `Content-Encoding`, in the order in which they are undone.
fn last_first(codings: &str) -> Result<impl Iterator<Item = &str>, Obstacle> {
    if codings.split(',').count() > MAX_CODINGS {
        return Err(Obstacle::Limit(format!(
            "it has more than {MAX_CODINGS} codings"
        )));
    }
    let names = codings.rsplit(',').map(str::trim);
    Ok(names.filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("identity")))
}

fn window_too_large() -> Obstacle {
    let limit = 1 << (MAX_ZSTD_WINDOW_LOG - 20);
    Obstacle::Limit(format!("its zstd window is larger than {limit} MiB"))
}

fn has_zlib_header(bytes: &[u8]) -> bool {
    matches!(*bytes, [method, flags, ..]
        if method & 0x0f == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31))
}

const MAX_CODINGS: usize = 4;
/// Up to here a stream is simply read. A longer one is measured first.
const UNMEASURED_BYTES: usize = 8 << 20;
const BROTLI_BUFFER_BYTES: usize = 16 << 10;
/// 32 MiB: four times what RFC 9659 lets an HTTP sender use.
const MAX_ZSTD_WINDOW_LOG: u32 = 25;

#[cfg(test)]
mod tests {
    use flate2::read::DeflateEncoder;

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
    fn a_window_past_the_limit_is_nobodys_fault() {
        // A frame with a window of 2^log bytes and one raw block, `hi`.
        let frame = |log: u8| {
            [
                &b"\x28\xb5\x2f\xfd\0"[..],
                &[(log - 10) << 3],
                b"\x11\0\0hi",
            ]
            .concat()
        };
        assert_eq!(undone("zstd", &frame(25)).unwrap(), b"hi");
        assert_eq!(undone("zstd", &frame(26)), Err(window_too_large().into()));
    }

    #[test]
    fn a_bomb_counts_as_coded_and_an_image_does_not() {
        let headers = Headers::from_iter([("Content-Encoding", "zstd")]);
        let bomb = zstd(&vec![0; 1 << 20]).repeat((MAX_DECODED_BYTES >> 20) + 1);
        assert!(is_applied(&headers, &bomb));
        assert!(!is_applied(&headers, b"\x89PNG\r\n"));
    }

    #[test]
    fn more_than_four_codings_are_nobodys_fault() {
        let stacked = |count| {
            let bytes = (0..count).fold(b"hi".to_vec(), |bytes, _| gzip(&bytes));
            undone(&vec!["gzip"; count].join(", "), &bytes)
        };
        assert_eq!(stacked(4).unwrap(), b"hi");
        assert!(matches!(stacked(5), Err(Problem::Unreadable(_))));
    }
}
