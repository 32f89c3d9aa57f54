//! Signed and compressed S/MIME (CMS), as AS2 sends it. A changed signature no longer verifies.

use super::packed;
use super::search::Search;

pub fn redact(search: &mut Search, bytes: &[u8]) -> Option<Vec<u8>> {
    let mut rest = bytes;
    let mut changed = false;
    match rewrite(search, &mut rest, &mut changed, 0) {
        Some(rewritten) => changed.then_some(rewritten),
        None => search.text(bytes),
    }
}

/// Takes one BER value from `rest`, and writes it again with definite lengths.
fn rewrite(
    search: &mut Search,
    rest: &mut &[u8],
    changed: &mut bool,
    depth: usize,
) -> Option<Vec<u8>> {
    let (tag, mut content) = take_value(rest, depth, &mut |rest, tag| match tag {
        CHUNKED_OCTETS => take_octets(rest, depth + 1),
        _ => rewrite(search, rest, changed, depth + 1),
    })?;
    let tag = if tag == CHUNKED_OCTETS { OCTETS } else { tag };
    if tag == OCTETS {
        let unpacked = packed::is_zlib(&content).then(|| packed::zlib(search, &content));
        if let Some(redacted) = unpacked.flatten().or_else(|| search.content(&content)) {
            (content, *changed) = (redacted, true);
        }
    }
    Some(written(tag, &content))
}

/// The content of an octet string, which may come in chunks.
fn take_octets(rest: &mut &[u8], depth: usize) -> Option<Vec<u8>> {
    let value = take_value(rest, depth, &mut |rest, _| take_octets(rest, depth + 1));
    value.map(|(_, content)| content)
}

type TakeChild<'a> = dyn FnMut(&mut &[u8], u8) -> Option<Vec<u8>> + 'a;

/// A value's tag and content. A constructed one's content is what `child` makes of each child.
fn take_value(rest: &mut &[u8], depth: usize, child: &mut TakeChild) -> Option<(u8, Vec<u8>)> {
    let tag = *rest.split_off_first().filter(|_| depth < MAX_DEPTH)?;
    let mut content = Vec::new();
    let Some(length) = take_length(rest)? else {
        while !rest.is_empty() && !rest.starts_with(&[0, 0]) {
            content.extend(child(rest, tag)?);
        }
        *rest = rest.get(2..).unwrap_or_default();
        return Some((tag, content));
    };
    // A cut body still has a start to search.
    let mut inner = rest.split_off(..length.min(rest.len()))?;
    if tag & CONSTRUCTED == 0 {
        return Some((tag, inner.to_vec()));
    }
    while !inner.is_empty() {
        content.extend(child(&mut inner, tag)?);
    }
    Some((tag, content))
}

/// The inner `None` is the indefinite length.
fn take_length(rest: &mut &[u8]) -> Option<Option<usize>> {
    match *rest.split_off_first()? {
        short @ ..0x80 => Some(Some(short.into())),
        0x80 => Some(None),
        long @ 0x81..=0x84 => {
            let digits = rest.split_off(..usize::from(long & 0x7f))?.iter();
            Some(Some(digits.fold(0, |sum, &it| sum << 8 | usize::from(it))))
        }
        _ => None,
    }
}

fn written(tag: u8, content: &[u8]) -> Vec<u8> {
    let digits = (content.len() as u32).to_be_bytes();
    let digits = &digits[digits.iter().take_while(|&&it| it == 0).count()..];
    match content.len() {
        short @ ..0x80 => [&[tag, short as u8], content].concat(),
        _ => [&[tag, 0x80 | digits.len() as u8], digits, content].concat(),
    }
}

const CONSTRUCTED: u8 = 0x20;
const OCTETS: u8 = 0x04;
const CHUNKED_OCTETS: u8 = OCTETS | CONSTRUCTED;
const MAX_DEPTH: usize = 24;
