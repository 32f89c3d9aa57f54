//! EDIFACT (ISO 9735), read as tolerantly as real senders need.
//!
//! [`find`] looks for interchanges inside a body's wrappings. [`syntax`] finds where one starts and
//! which delimiters it uses, [`tokens`] splits it into segments, [`envelope`] nests them, and
//! [`tree`] shows them to rules.

mod envelope;
pub mod find;
mod remark;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;

use std::ops::Range;

use super::{Problem, Tree};
use envelope::Interchange;
use syntax::Start;
use tokens::Tokenizer;
pub use tree::unreadable;

/// The most segments and values that are read from one body.
pub const MAX_PARTS: usize = 1_000_000;

/// What is known about the bytes that hold interchanges.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin<'a> {
    /// The wrappings that were undone to reach them, outermost first.
    pub carriers: &'a [&'static str],
    /// They came as Unicode text, so their encoding says nothing about the sender's.
    pub transcoded: bool,
}

/// One value of a segment. Both numbers count from 1, without the tag.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub tag: &'a str,
    pub element: u32,
    pub component: u32,
    pub text: &'a str,
}

impl Field<'_> {
    pub fn is_password(&self) -> bool {
        is_password(self.tag, self.element)
    }
}

/// Whether an interchange starts anywhere in `bytes`.
pub fn holds_interchange(bytes: &[u8]) -> bool {
    Start::find(bytes, 0).is_some()
}

/// Whether nothing but a byte-order mark and white space comes before an interchange.
pub fn starts_with_interchange(bytes: &[u8]) -> bool {
    Start::at(bytes, syntax::padding(bytes), true).is_some()
}

/// Whether `bytes` hold more than a quoted header, such as a receipt or an error text may have.
pub fn holds_message(bytes: &[u8]) -> bool {
    Start::find(bytes, 0).is_some_and(|start| {
        !bytes[start.offset..].starts_with(b"UNH")
            && Tokenizer::new(bytes, &start)
                .take(HEADER_SEGMENTS)
                .any(|segment| matches!(segment.tag.as_str(), "UNH" | "UNZ"))
    })
}

/// Each interchange in `bytes`. `parts` is what is left of [`MAX_PARTS`]; running out ends the list.
pub fn read<'a>(
    bytes: &'a [u8],
    origin: Origin<'a>,
    parts: &'a mut usize,
) -> impl Iterator<Item = Result<Tree, Problem>> + 'a {
    let mut next = Start::find(bytes, 0).map(|start| (0, start));
    std::iter::from_fn(move || {
        let (from, start) = next.take()?;
        let mut tokens = Tokenizer::new(bytes, &start);
        let read = Interchange::read(&mut tokens, parts).and_then(|mut interchange| {
            let end = tokens.offset();
            next = Start::find(bytes, end).map(|start| (end, start));
            interchange.note_before(&bytes[from..start.offset]);
            if next.is_none() {
                interchange.note_after(&bytes[end..]);
            }
            interchange.note_notation(&start, origin.transcoded);
            tree::build(&interchange, origin.carriers)
        });
        next = next.take().filter(|_| read.is_ok());
        Some(read)
    })
}

/// The changes to `bytes`, in order, that give each value the text that `edit` returns for it.
pub fn edits(
    bytes: &[u8],
    edit: &mut dyn FnMut(Field) -> Option<String>,
) -> Vec<(Range<usize>, Vec<u8>)> {
    let mut edits = Vec::new();
    let mut from = 0;
    while let Some(start) = Start::find(bytes, from) {
        let mut tokens = Tokenizer::new(bytes, &start);
        for segment in &mut tokens {
            for value in &segment.values {
                let replacement = edit(Field {
                    tag: &segment.tag,
                    element: value.element,
                    component: value.component,
                    text: &super::text::lossy(&value.bytes),
                });
                if let Some(text) = replacement {
                    edits.push((value.source.clone(), start.delimiters.escape(&text)));
                }
            }
            if segment.tag == "UNZ" {
                break;
            }
        }
        from = tokens.offset();
    }
    edits
}

fn is_password(tag: &str, element: u32) -> bool {
    matches!((tag, element), ("UNB", 6) | ("UNG", 8))
}

/// How far into an interchange its first message is looked for.
const HEADER_SEGMENTS: usize = 8;
