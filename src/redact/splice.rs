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

    /// `None` leaves the range as it is, and so does a range that overlaps an earlier one.
    pub fn replace(&mut self, range: Range<usize>, with: Option<impl AsRef<[u8]>>) {
        let Some(with) = with.filter(|_| range.start >= self.copied) else {
            return;
        };
        let room = self.source.len() + with.as_ref().len();
        let result = self.result.get_or_insert_with(|| Vec::with_capacity(room));
        result.extend_from_slice(&self.source[self.copied..range.start]);
        result.extend_from_slice(with.as_ref());
        self.copied = range.end;
    }

    /// `None` if nothing was replaced.
    pub fn finish(self) -> Option<Vec<u8>> {
        let mut result = self.result?;
        result.extend_from_slice(&self.source[self.copied..]);
        Some(result)
    }
}

/// The end of the run of bytes from `start` that `belongs` accepts.
pub fn run_end(text: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    let start = start.min(text.len());
    start + text[start..].iter().take_while(|&&it| belongs(it)).count()
}

/// The start of the run of bytes before `end` that `belongs` accepts.
pub fn run_start(text: &[u8], end: usize, belongs: impl Fn(u8) -> bool) -> usize {
    let before = text[..end].iter().rev();
    end - before.take_while(|&&it| belongs(it)).count()
}

/// Where `needle` next starts, or else the text's end.
pub fn find_or_end(text: &[u8], start: usize, needle: &[u8]) -> usize {
    let rest = text.get(start..).unwrap_or_default();
    let found = match needle {
        [byte] => memchr::memchr(*byte, rest),
        _ => memchr::memmem::find(rest, needle),
    };
    found.map_or(text.len(), |at| start + at)
}

/// `range` without the white space at its ends.
pub fn trimmed(text: &[u8], range: Range<usize>) -> Range<usize> {
    let rest = text[range.clone()].trim_ascii_start();
    let start = range.end - rest.len();
    start..start + rest.trim_ascii_end().len()
}

pub fn starts_with_ignoring_case(text: &[u8], start: &str) -> bool {
    let found = text.get(..start.len());
    found.is_some_and(|found| found.eq_ignore_ascii_case(start.as_bytes()))
}
