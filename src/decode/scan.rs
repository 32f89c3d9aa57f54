//! Small steps over bytes, for lexers that must accept cut and malformed text.

use std::ops::Range;

/// The end of the run of bytes from `start` that `belongs` accepts.
pub fn run_end(text: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    let start = start.min(text.len());
    start
        + text[start..]
            .iter()
            .take_while(|&&byte| belongs(byte))
            .count()
}

/// The start of the run of bytes before `end` that `belongs` accepts.
pub fn run_start(text: &[u8], end: usize, belongs: impl Fn(u8) -> bool) -> usize {
    let before = text[..end].iter().rev();
    end - before.take_while(|&&byte| belongs(byte)).count()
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

pub fn contains(text: &[u8], needle: &str) -> bool {
    memchr::memmem::find(text, needle.as_bytes()).is_some()
}

pub fn starts_with_ignoring_case(text: &[u8], start: &str) -> bool {
    let found = text.get(..start.len());
    found.is_some_and(|found| found.eq_ignore_ascii_case(start.as_bytes()))
}

pub fn ends_with_ignoring_case(text: &[u8], end: &str) -> bool {
    starts_with_ignoring_case(&text[text.len().saturating_sub(end.len())..], end)
}
