//! CMS (RFC 5652 and 3274), in which AS2 and S/MIME sign, compress and encrypt.

use x509_parser::asn1_rs::{Any, FromBer, Header};

use super::{Obstacle, Part, Wrapping};
use crate::decode::coding::Coding;

/// The content of `bytes`, if they are CMS and not just a detached signature or certificates.
pub(super) fn open(bytes: &[u8], room: usize) -> Option<Result<Part<'static>, Obstacle>> {
    if bytes.first() != Some(&SEQUENCE) {
        return None;
    }
    let (inside, _) = Header::from_ber(bytes).ok()?;
    let (rest, kind) = Any::from_ber(inside).ok()?;
    let content = match kind.data {
        ENVELOPED | AUTH_ENVELOPED | ENCRYPTED_DATA => Err(Obstacle::Encrypted),
        DATA => Ok(octets(item(item(rest, 0)?.data, 0)?, 0)?),
        SIGNED => Ok(encapsulated(rest)?),
        COMPRESSED => match Coding::Deflate.decode(&encapsulated(rest)?, room) {
            Ok(decoded) if decoded.error.is_some() => return None,
            decoded => decoded.map(|decoded| decoded.bytes),
        },
        _ => return None,
    };
    Some(content.map(|content| Part::whole(bytes, Wrapping::Cms, content)))
}

/// `content` as CMS data, which has no signature.
pub(super) fn wrap(content: &[u8]) -> Vec<u8> {
    let tagged = |tag: u8, inner: &[u8]| {
        [&[tag, 0x84][..], &(inner.len() as u32).to_be_bytes(), inner].concat()
    };
    let kind = [&[OBJECT_IDENTIFIER, DATA.len() as u8], DATA].concat();
    let explicit = tagged(EXPLICIT_0, &tagged(OCTET_STRING, content));
    tagged(SEQUENCE, &[kind, explicit].concat())
}

/// Signed and compressed data both hold a version, algorithms and then the content.
fn encapsulated(explicit: &[u8]) -> Option<Vec<u8>> {
    let data = item(item(explicit, 0)?.data, 0)?;
    let content = item(item(data.data, 2)?.data, 1)?;
    octets(item(content.data, 0)?, 0)
}

/// An octet string, which a streaming sender writes in chunks.
fn octets(string: Any, depth: usize) -> Option<Vec<u8>> {
    if !string.header.is_constructed() {
        return Some(string.data.to_vec());
    }
    if depth == MAX_CHUNK_DEPTH {
        return None;
    }
    let chunks = items(string.data).map(|chunk| octets(chunk, depth + 1));
    Some(chunks.collect::<Option<Vec<_>>>()?.concat())
}

fn item(bytes: &[u8], index: usize) -> Option<Any<'_>> {
    items(bytes).nth(index)
}

fn items(mut bytes: &[u8]) -> impl Iterator<Item = Any<'_>> {
    std::iter::from_fn(move || {
        let (rest, item) = Any::from_ber(bytes).ok()?;
        bytes = rest;
        Some(item)
    })
}

const MAX_CHUNK_DEPTH: usize = 4;

const OCTET_STRING: u8 = 0x04;
const OBJECT_IDENTIFIER: u8 = 0x06;
const SEQUENCE: u8 = 0x30;
const EXPLICIT_0: u8 = 0xa0;

// Content types, under 1.2.840.113549.1.
const DATA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01";
pub const SIGNED: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";
pub const ENVELOPED: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x03";
const ENCRYPTED_DATA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x06";
pub const COMPRESSED: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x09";
const AUTH_ENVELOPED: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x17";
