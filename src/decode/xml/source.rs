//! Lines and columns. A part of the document is located by being a slice of it.

use crate::decode::{Position, Problem};

/// A document's text, and a cursor that only moves forwards so that counting stays linear.
pub struct Source<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
    column: u32,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            offset: 0,
            line: 1,
            column: 1,
        }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    pub fn rest_from(&self, offset: usize) -> &'a str {
        &self.text[self.text.floor_char_boundary(offset)..]
    }

    /// `part` again, borrowed from the document rather than from a token.
    pub fn reborrow(&self, part: &str) -> &'a str {
        let rest = self.rest_from(self.offset_of(part));
        rest.get(..part.len()).unwrap_or(rest)
    }

    pub fn follows_space(&self, part: &str) -> bool {
        let before = &self.text.as_bytes()[..self.offset_of(part)];
        before.last().is_some_and(u8::is_ascii_whitespace)
    }

    /// Where `part` starts. CR, LF and CRLF each end a line, and a column is a character.
    pub fn advance_to(&mut self, part: &str) -> Position {
        let bytes = self.text.as_bytes();
        let target = self.offset_of(part).max(self.offset);
        for index in self.offset..target {
            match bytes[index] {
                b'\r' if bytes.get(index + 1) == Some(&b'\n') => {}
                b'\r' | b'\n' => {
                    self.line += 1;
                    self.column = 1;
                }
                byte => self.column += u32::from(byte & 0xc0 != 0x80),
            }
        }
        self.offset = target;
        Position::Text {
            line: self.line,
            column: self.column,
        }
    }

    fn offset_of(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        offset.min(self.text.len())
    }
}

/// Why parsing stopped. It becomes a [`Problem`] once its line and column are counted.
#[derive(Debug)]
pub enum ParseError<'a> {
    At(&'a str, String),
    Other(Problem),
}

impl<'a> ParseError<'a> {
    /// The document stops being well-formed where `part` starts.
    pub fn at(part: &'a str, message: impl Into<String>) -> Self {
        Self::At(part, message.into())
    }

    pub fn into_problem(self, document: &str) -> Problem {
        match self {
            Self::At(part, message) => Problem::Malformed {
                message: format!("not well-formed XML: {message}"),
                position: Some(Source::new(document).advance_to(part)),
            },
            Self::Other(problem) => problem,
        }
    }
}

impl From<Problem> for ParseError<'_> {
    fn from(problem: Problem) -> Self {
        Self::Other(problem)
    }
}
