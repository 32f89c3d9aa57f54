//! Text with its line numbers, markup indented where its sender did not, and other bytes in hex.

use std::collections::BTreeMap;
use std::iter::once;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::{Highlight, Listing};
use crate::dashboard::text::{Span, gap, muted, plain, right, span};
use crate::dashboard::theme;
use crate::decode::{Position, text};

/// A longer line is listed in pieces, and one with a mark in shorter ones.
const PIECE_BYTES: usize = 1000;
const MARKED_PIECE_BYTES: usize = 120;

/// Markup with more tags than this for each line is indented afresh.
const DENSE_TAGS: usize = 6;

const MAX_INDENT: usize = 40;

pub fn list(listing: &mut Listing, payload: &[u8], is_markup: bool) {
    if is_binary(payload) {
        return list_hex(listing, payload);
    }
    let text = text::lossy(payload);
    let count = |byte| memchr::memchr_iter(byte, text.as_bytes()).count();
    let lines = count(b'\n') + 1;
    let is_dense = is_markup && count(b'<') > lines * DENSE_TAGS;
    let mut printer = Printer {
        offsets: (listing
            .pending
            .iter()
            .filter_map(|mark| offset(&text, mark)))
        .collect(),
        listing,
        text: &text,
        is_markup,
        is_dense,
        digits: lines.to_string().len(),
        line: 1,
        numbered: 0,
    };
    let breaks = is_dense.then(|| tags(&text)).into_iter().flatten();
    let mut start = 0;
    let mut depth = 0;
    for (end, next_depth) in breaks.chain(once((text.len(), 0))) {
        if printer.listing.is_full() {
            break;
        }
        printer.stretch(start, end, (depth * 2).min(MAX_INDENT));
        start = end;
        depth = next_depth;
    }
}

struct Printer<'a> {
    listing: &'a mut Listing,
    text: &'a str,
    /// Where in the text each problem is.
    offsets: BTreeMap<usize, usize>,
    is_markup: bool,
    is_dense: bool,
    digits: usize,
    /// The line of the source in hand, and the last whose number has been shown.
    line: usize,
    numbered: usize,
}

impl Printer<'_> {
    fn stretch(&mut self, mut start: usize, end: usize, indent: usize) {
        while start < end && !self.listing.is_full() {
            let piece = &self.text[start..self.piece_end(start, end)];
            let piece = piece.split_inclusive('\n').next().unwrap_or(piece);
            start += piece.len();
            self.piece(piece, start, indent);
            self.line += usize::from(piece.ends_with('\n'));
        }
    }

    /// A mark far into a line starts a piece of its own, so that it can be seen.
    fn piece_end(&self, start: usize, end: usize) -> usize {
        let ahead = self.offsets.values().filter(|offset| **offset >= start);
        let limit = match ahead.min() {
            Some(offset) if offset - start < MARKED_PIECE_BYTES => offset + MARKED_PIECE_BYTES,
            Some(offset) => (start + PIECE_BYTES).min(*offset),
            None => start + PIECE_BYTES,
        };
        self.text.floor_char_boundary(limit.min(end))
    }

    fn piece(&mut self, piece: &str, end: usize, indent: usize) {
        if self.is_dense && piece.trim().is_empty() {
            return;
        }
        let shown = if self.is_dense {
            piece.trim()
        } else {
            piece.trim_end_matches(['\r', '\n'])
        };
        let is_new = std::mem::replace(&mut self.numbered, self.line) != self.line;
        let number = if is_new {
            format!("{} ", self.line)
        } else {
            String::new()
        };
        let shown = shown.replace('\t', "  ");
        let inner = shown.trim_start_matches(' ');
        let indent = indent + shown.len() - inner.len();
        let mut line = vec![right(&number, self.digits + 1, theme::MUTED), gap(indent)];
        if self.is_markup {
            line.extend(markup(inner));
        } else {
            line.push(plain(inner));
        }
        let is_last = end == self.text.len();
        let is_here = |mark: &Highlight| {
            (self.offsets.get(&mark.problem)).is_some_and(|offset| *offset < end || is_last)
        };
        self.listing.line(self.digits + indent + 3, line, is_here);
    }
}

fn offset(text: &str, mark: &Highlight) -> Option<(usize, usize)> {
    let Position::Text { line, column } = mark.place.position? else {
        return None;
    };
    let ends = memchr::memchr_iter(b'\n', text.as_bytes());
    let mut starts = once(0).chain(ends.map(|end| end + 1));
    let start = (starts.nth(line.saturating_sub(1) as usize)).unwrap_or(text.len());
    let within = text[start..]
        .char_indices()
        .nth(column.saturating_sub(1) as usize);
    Some((
        mark.problem,
        within.map_or(text.len(), |(at, _)| start + at),
    ))
}

/// Where each line should start, and at what depth. An element with only text keeps to one line.
fn tags(text: &str) -> impl Iterator<Item = (usize, usize)> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().check_end_names = false;
    let mut depth = 0_usize;
    let mut is_leaf = false;
    std::iter::from_fn(move || {
        loop {
            let start = text.floor_char_boundary(reader.buffer_position() as usize);
            match reader.read_event().ok()? {
                Event::Eof => return None,
                Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) => {}
                Event::End(_) => {
                    depth = depth.saturating_sub(1);
                    if !std::mem::take(&mut is_leaf) {
                        return Some((start, depth));
                    }
                }
                event => {
                    is_leaf = matches!(event, Event::Start(_));
                    depth += usize::from(is_leaf);
                    return Some((start, depth - usize::from(is_leaf)));
                }
            }
        }
    })
}

fn markup(line: &str) -> impl Iterator<Item = Span> {
    line.split_inclusive('>').flat_map(|part| {
        let (text, tag) = part.split_at(part.find('<').unwrap_or(part.len()));
        [plain(text), span(tag, theme::ACCENT)]
    })
}

fn is_binary(payload: &[u8]) -> bool {
    let start = &payload[..payload.len().min(512)];
    let is_odd = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    text::detect(payload).is_none() && start.iter().filter(is_odd).count() * 16 > start.len()
}

pub fn list_hex(listing: &mut Listing, payload: &[u8]) {
    let per_line = if listing.page.width >= 76 { 16 } else { 8 };
    for (offset, bytes) in (0..).step_by(per_line).zip(payload.chunks(per_line)) {
        if listing.skipped > 0 {
            break;
        }
        let hex: String = bytes.iter().map(|byte| format!("{byte:02x} ")).collect();
        let visible = |byte: &u8| {
            if byte.is_ascii_graphic() {
                char::from(*byte)
            } else {
                '.'
            }
        };
        listing.plain(vec![
            muted(format!("{offset:06x}  ")),
            plain(format!("{hex:0$} ", per_line * 3)),
            muted(bytes.iter().map(visible).collect::<String>()),
        ]);
    }
}
