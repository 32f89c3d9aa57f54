//! Segments into `UNB (UNG (UNH ... UNT)+ UNE)+ UNZ`, whatever is missing from that.

use std::ops::Range;

use super::remark::{Kind, Remarks};
use super::syntax::{self, Start};
use super::tokens::{MAX_SEGMENT_VALUES, Segment};
use super::{MAX_PARTS, is_password};
use crate::decode::Problem;

/// An interchange's segments and their nesting. Its other parts are indexes into `segments`.
#[derive(Debug, Default)]
pub struct Interchange {
    pub segments: Vec<Segment>,
    pub header: Option<usize>,
    pub trailer: Option<usize>,
    pub groups: Vec<Group>,
    /// From UNH to UNT, or to where UNT should have been.
    pub messages: Vec<Range<usize>>,
    /// Segments that have no place in the envelope.
    pub strays: Vec<usize>,
    pub remarks: Remarks,
    in_message: bool,
    in_group: bool,
}

/// A functional group, from UNG to UNE.
#[derive(Debug)]
pub struct Group {
    pub header: usize,
    pub trailer: Option<usize>,
    pub messages: usize,
}

impl Interchange {
    /// Takes segments up to UNZ, and counts them and their values off `parts`.
    pub fn read(
        segments: impl Iterator<Item = Segment>,
        parts: &mut usize,
    ) -> Result<Self, Problem> {
        let mut interchange = Self::default();
        for segment in segments {
            if segment.overlong {
                let reason = format!("a segment holds more than {MAX_SEGMENT_VALUES} values");
                return Err(Problem::Unreadable(reason));
            }
            *parts = parts.checked_sub(1 + segment.values.len()).ok_or_else(|| {
                Problem::Unreadable(format!(
                    "it holds more than {MAX_PARTS} segments and values"
                ))
            })?;
            interchange.add(segment);
            if interchange.trailer.is_some() {
                break;
            }
        }
        interchange.finish();
        Ok(interchange)
    }

    /// Whether the values are UTF-8. Labels lie both ways, so the bytes decide.
    pub fn is_utf8(&self) -> bool {
        let mut values = self.segments.iter().flat_map(|segment| &segment.values);
        values.all(|value| str::from_utf8(&value.bytes).is_ok())
    }

    fn add(&mut self, segment: Segment) {
        let index = self.segments.len();
        match segment.tag.as_str() {
            "UNB" if index == 0 => self.header = Some(index),
            "UNB" => self.stray(index, "a second UNB comes before UNZ"),
            "UNG" => self.open_group(index),
            "UNH" => self.open_message(index),
            "UNE" if self.in_group => self.close_group(index),
            "UNZ" => {
                self.abandon_group(index);
                self.trailer = Some(index);
            }
            tag if self.in_message => {
                self.in_message = tag != "UNT";
                if let Some(message) = self.messages.last_mut() {
                    message.end = index + 1;
                }
                if !is_tag(tag) {
                    self.fault(index, format!("`{tag}` is not a segment tag"));
                }
            }
            tag => self.stray(index, format!("`{tag}` stands outside any message")),
        }
        if segment.unterminated {
            self.fault(index, "the last segment has no terminator");
        }
        self.segments.push(segment);
    }

    fn open_group(&mut self, index: usize) {
        self.abandon_group(index);
        if self.groups.is_empty() && !self.messages.is_empty() {
            self.fault(index, UNGROUPED);
        }
        self.in_group = true;
        self.groups.push(Group {
            header: index,
            trailer: None,
            messages: 0,
        });
    }

    fn close_group(&mut self, index: usize) {
        self.abandon_message(index);
        self.in_group = false;
        if let Some(group) = self.groups.last_mut() {
            group.trailer = Some(index);
        }
    }

    fn open_message(&mut self, index: usize) {
        self.abandon_message(index);
        match self.groups.last_mut() {
            Some(group) if self.in_group => group.messages += 1,
            Some(_) => self.fault(index, UNGROUPED),
            None => {}
        }
        self.in_message = true;
        self.messages.push(index..index + 1);
    }

    fn abandon_message(&mut self, index: usize) {
        if std::mem::take(&mut self.in_message) {
            self.fault(index, format!("message {} has no UNT", self.messages.len()));
        }
    }

    fn abandon_group(&mut self, index: usize) {
        self.abandon_message(index);
        if std::mem::take(&mut self.in_group) {
            self.fault(index, format!("group {} has no UNE", self.groups.len()));
        }
    }

    fn finish(&mut self) {
        let last = self.last();
        self.abandon_group(last);
        if self.header.is_none() {
            self.fault(0, "the interchange has no UNB");
        }
        if self.trailer.is_none() {
            self.fault(last, "the interchange has no UNZ");
        }
    }

    fn stray(&mut self, index: usize, message: impl Into<String>) {
        self.strays.push(index);
        self.fault(index, message);
    }

    fn fault(&mut self, index: usize, message: impl Into<String>) {
        self.remarks.add(Kind::Structure, index, message);
    }

    fn last(&self) -> usize {
        self.segments.len().saturating_sub(1)
    }

    /// Remarks on the bytes between the interchange and what came before it.
    pub fn note_before(&mut self, bytes: &[u8]) {
        if bytes.starts_with("\u{feff}".as_bytes()) {
            let message = "a byte-order mark comes before the interchange";
            self.remarks.add(Kind::Notation, 0, message);
        }
        if syntax::padding(bytes) < bytes.len() {
            let message = "other text comes before the interchange";
            self.remarks.add(Kind::Notation, 0, message);
        }
    }

    /// Remarks on the bytes that follow the last interchange.
    pub fn note_after(&mut self, bytes: &[u8]) {
        if !bytes.trim_ascii().is_empty() {
            let message = "other bytes follow the interchange";
            self.remarks.add(Kind::Notation, self.last(), message);
        }
    }

    /// Remarks on what was tolerated inside it.
    pub fn note_notation(&mut self, start: &Start, transcoded: bool) {
        let mut note = |found, index, message: &str| {
            if found {
                self.remarks.add(Kind::Notation, index, message);
            }
        };
        note(start.short_advice, 0, "UNA is one character short");
        note(start.by_line, 0, "line breaks stand in for terminators");
        for (index, segment) in self.segments.iter().enumerate() {
            // Markup is indented as a matter of course.
            let indented = segment.indented && !transcoded;
            note(indented, index, "white space comes before a segment tag");
            let message = "a release character comes before an ordinary character";
            note(segment.needless_release, index, message);
            let undeclared = start
                .decimal_mark
                .is_some_and(|mark| has_other_decimal_mark(segment, mark));
            note(
                undeclared,
                index,
                "a number has another decimal mark than UNA declares",
            );
        }
        if !transcoded {
            self.note_characters();
        }
    }

    fn note_characters(&mut self) {
        let header = self.header.map(|index| &self.segments[index]);
        let Some(level) = header.and_then(|header| header.value(1, 1)) else {
            return;
        };
        let (suspect, found): (fn(&u8) -> bool, _) = match (level, self.is_utf8()) {
            (b"UNOA", _) => (
                |byte| byte.is_ascii_lowercase() || !byte.is_ascii(),
                "lower case or letters beyond ASCII",
            ),
            (b"UNOB", _) => (|byte| !byte.is_ascii(), "letters beyond ASCII"),
            (b"UNOC", true) => (|byte| !byte.is_ascii(), "UTF-8 rather than ISO 8859-1"),
            // These levels are parts of ISO 8859, none of which has characters there.
            ([b'U', b'N', b'O', b'C'..=b'K'], false) => (
                |byte| (0x80..=0x9f).contains(byte),
                "bytes from 0x80 to 0x9F, as Windows-1252 does",
            ),
            (b"UNOW" | b"UNOY", false) => (|byte| !byte.is_ascii(), "bytes that are not UTF-8"),
            _ => return,
        };
        let level = String::from_utf8_lossy(level);
        let message = format!("the interchange is declared {level} but holds {found}");
        // A password's fingerprint is gridtap's writing, not the sender's.
        let shows = |segment: &Segment| {
            let values = segment.values.iter();
            values
                .filter(|value| !is_password(&segment.tag, value.element))
                .any(|value| value.bytes.iter().any(suspect))
        };
        if let Some(index) = self.segments.iter().position(shows) {
            self.remarks.add(Kind::Characters, index, message);
        }
    }
}

fn is_tag(tag: &str) -> bool {
    tag.len() == 3
        && tag
            .bytes()
            .all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
}

fn has_other_decimal_mark(segment: &Segment, declared: u8) -> bool {
    let other = if declared == b',' { b'.' } else { b',' };
    matches!(segment.tag.as_str(), "QTY" | "MOA" | "PRI" | "CNT")
        && segment
            .value(1, 2)
            .is_some_and(|number| number.contains(&other))
}

const UNGROUPED: &str = "some messages are in a group and others are not";
