//! The tokens of XML or HTML by their byte ranges, whether or not the text is well formed.

use std::ops::Range;

use crate::decode::scan::{find_or_end, run_end};

/// One piece of markup. Each range leaves out the delimiters around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    Text(Range<usize>),
    Cdata(Range<usize>),
    Comment(Range<usize>),
    /// A quoted attribute of the start tag that comes next.
    Attribute {
        name: Range<usize>,
        value: Range<usize>,
    },
    /// The name of an element that has been opened.
    Open(Range<usize>),
    /// A tag that opens nothing: an empty element, a declaration or an instruction.
    Empty,
    Close,
}

/// An iterator over the [`Token`]s of a text.
pub struct Lexer<'a> {
    text: &'a [u8],
    offset: usize,
    /// The name of the start tag whose attributes are being read.
    tag: Option<Range<usize>>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self {
            text,
            offset: 0,
            tag: None,
        }
    }

    /// What lies between `opening`, which comes next, and `closing`, which it passes.
    fn between(&mut self, opening: &[u8], closing: &[u8]) -> Range<usize> {
        let start = self.offset + opening.len();
        let end = find_or_end(self.text, start, closing);
        self.offset = end + closing.len();
        start..end
    }

    /// The tag's next attribute, or else the tag itself.
    fn in_tag(&mut self, tag: Range<usize>) -> Token {
        let text = self.text;
        loop {
            let start = run_end(text, self.offset, |byte| {
                !is_name_byte(byte) && !b"<>".contains(&byte)
            });
            if !text.get(start).copied().is_some_and(is_name_byte) {
                self.offset = start + usize::from(text.get(start) == Some(&b'>'));
                let opens = !tag.is_empty() && !text[..self.offset].ends_with(b"/>");
                return if opens {
                    Token::Open(tag)
                } else {
                    Token::Empty
                };
            }
            let name = start..run_end(text, start, is_name_byte);
            self.offset = run_end(text, name.end, |byte| {
                byte == b'=' || byte.is_ascii_whitespace()
            });
            if let Some(&quote @ (b'"' | b'\'')) = text.get(self.offset) {
                self.tag = Some(tag);
                let value = self.between(&[quote], &[quote]);
                return Token::Attribute { name, value };
            }
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        if let Some(tag) = self.tag.take() {
            return Some(self.in_tag(tag));
        }
        let start = self.offset;
        let rest = self.text.get(start..).filter(|rest| !rest.is_empty())?;
        Some(if rest[0] != b'<' {
            self.offset = find_or_end(self.text, start, b"<");
            Token::Text(start..self.offset)
        } else if rest.starts_with(b"<![CDATA[") {
            Token::Cdata(self.between(b"<![CDATA[", b"]]>"))
        } else if rest.starts_with(b"<!--") {
            Token::Comment(self.between(b"<!--", b"-->"))
        } else if rest.starts_with(b"</") {
            self.between(b"</", b">");
            Token::Close
        } else {
            self.offset = run_end(self.text, start + 1, is_name_byte);
            self.in_tag(start + 1..self.offset)
        })
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_-.:".contains(&byte)
}
