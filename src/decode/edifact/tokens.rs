//! Bytes into segments.

use std::ops::Range;

use super::syntax::{self, Delimiters, Start};

/// Far more than any directory defines for one segment.
pub const MAX_SEGMENT_VALUES: usize = 1000;

/// A tag and its values, with what was irregular about how they were written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Segment {
    pub tag: String,
    /// Those that are not empty.
    pub values: Vec<Value>,
    pub indented: bool,
    /// It has a release character before an ordinary one.
    pub needless_release: bool,
    pub unterminated: bool,
    /// Values past [`MAX_SEGMENT_VALUES`] were dropped.
    pub overlong: bool,
}

impl Segment {
    pub fn value(&self, element: u32, component: u32) -> Option<&[u8]> {
        let wanted = |value: &&Value| (value.element, value.component) == (element, component);
        Some(&self.values.iter().find(wanted)?.bytes)
    }
}

/// One component. All three numbers count from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Value {
    pub element: u32,
    pub repeat: u32,
    pub component: u32,
    /// Without release characters and line breaks.
    pub bytes: Vec<u8>,
    pub source: Range<usize>,
}

/// An iterator over the segments of one interchange.
pub struct Tokenizer<'a> {
    bytes: &'a [u8],
    offset: usize,
    delimiters: Delimiters,
    in_messages: bool,
}

impl<'a> Tokenizer<'a> {
    pub fn new(bytes: &'a [u8], start: &Start) -> Self {
        Self {
            bytes,
            offset: start.body,
            delimiters: start.delimiters,
            in_messages: false,
        }
    }

    /// How far it has read.
    pub fn offset(&self) -> usize {
        self.offset
    }

    fn at_next_interchange(&self, offset: usize) -> bool {
        let opens = match self.bytes[offset..] {
            [b'U', b'N', b'A', ..] => true,
            // A header that is merely doubled stays in its interchange.
            [b'U', b'N', b'B', ..] => self.in_messages,
            _ => false,
        };
        opens && Start::at(self.bytes, offset, true).is_some()
    }

    fn read_segment(&mut self, segment: &mut Segment) {
        let delimiters = self.delimiters;
        let mut value = Value {
            repeat: 1,
            component: 1,
            ..Value::default()
        };
        loop {
            let ended_by = self.read_value(&mut value, segment);
            let element = value.element;
            let repeat = value.repeat;
            let component = value.component;
            if (element, repeat, component) == (0, 1, 1) {
                let shown = value.bytes.iter().take(TAG_BYTES);
                segment.tag = shown.copied().map(char::from).collect();
            } else if element > 0 && !value.bytes.is_empty() {
                match segment.values.len() {
                    MAX_SEGMENT_VALUES => segment.overlong = true,
                    _ => segment.values.push(value),
                }
            }
            let (element, repeat, component) = match ended_by {
                Some(byte) if byte == delimiters.component => (element, repeat, component + 1),
                Some(byte) if byte == delimiters.element => (element + 1, 1, 1),
                Some(byte) if byte != delimiters.terminator => (element, repeat + 1, 1),
                Some(_) => return,
                None => {
                    segment.unterminated = delimiters.terminator != b'\n';
                    return;
                }
            };
            value = Value {
                element,
                repeat,
                component,
                ..Value::default()
            };
        }
    }

    /// Gives the delimiter that ended the value.
    fn read_value(&mut self, value: &mut Value, segment: &mut Segment) -> Option<u8> {
        value.source = self.offset..self.offset;
        loop {
            let mut byte = self.take()?;
            if Some(byte) == self.delimiters.release {
                byte = self.take()?;
                segment.needless_release |= !self.delimiters.includes(byte);
            } else if self.delimiters.includes(byte) {
                return Some(byte);
            }
            value.bytes.push(byte);
            value.source.end = self.offset;
        }
    }

    fn take(&mut self) -> Option<u8> {
        loop {
            let byte = *self.bytes.get(self.offset)?;
            self.offset += 1;
            if !self.delimiters.ignores(byte) {
                return Some(byte);
            }
        }
    }
}

impl Iterator for Tokenizer<'_> {
    type Item = Segment;

    /// Ends with the bytes, or where another interchange starts.
    fn next(&mut self) -> Option<Segment> {
        let rest = &self.bytes[self.offset..];
        let skipped = &rest[..syntax::padding(rest)];
        if skipped.len() == rest.len() || self.at_next_interchange(self.offset + skipped.len()) {
            return None;
        }
        self.offset += skipped.len();
        let mut segment = Segment {
            indented: skipped.iter().any(|byte| !matches!(byte, b'\r' | b'\n')),
            ..Segment::default()
        };
        self.read_segment(&mut segment);
        self.in_messages |= segment.tag == "UNH";
        Some(segment)
    }
}

/// Enough of a malformed tag to find it by.
const TAG_BYTES: usize = 12;
