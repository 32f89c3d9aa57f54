//! Replaces ranges of a byte string.

use std::ops::Range;

/// A text with some ranges replaced, from left to right. It copies nothing until one is.
pub struct Splice<'a> {
    source: &'a [u8],
    result: Option<Vec<u8>>,
    copied: usize,
}

impl<'a> Splice<'a> {
    pub fn new(source: &'a [u8]) -> Self {
        Self {
            source,
            result: None,
            copied: 0,
        }
    }

    /// `None` leaves the range as it is. A range that overlaps an earlier one is left too.
    pub fn replace(&mut self, range: Range<usize>, with: Option<impl AsRef<[u8]>>) {
        let Some(with) = with.filter(|_| range.start >= self.copied) else {
            return;
        };
        let capacity = self.source.len() + with.as_ref().len();
        let result = self
            .result
            .get_or_insert_with(|| Vec::with_capacity(capacity));
        result.extend_from_slice(&self.source[self.copied..range.start]);
        result.extend_from_slice(with.as_ref());
        self.copied = range.end;
    }

    /// The changed text, or `None` if nothing was replaced.
    pub fn finish(self) -> Option<Vec<u8>> {
        let mut result = self.result?;
        result.extend_from_slice(&self.source[self.copied..]);
        Some(result)
    }
}

/// `source` with each range replaced, or `None` if there are no edits. They must be in order.
pub fn splice(
    source: &[u8],
    edits: impl IntoIterator<Item = (Range<usize>, impl AsRef<[u8]>)>,
) -> Option<Vec<u8>> {
    let mut splice = Splice::new(source);
    for (range, replacement) in edits {
        splice.replace(range, Some(replacement));
    }
    splice.finish()
}
