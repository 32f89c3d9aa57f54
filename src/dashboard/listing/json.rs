//! JSON, indented. Values stay exactly as they were written, since `1.10` may be the fault.

use super::{Listing, clipped, step};
use crate::dashboard::text::{Span, gap, plain, span};
use crate::dashboard::theme;
use crate::decode;
use crate::decode::container::json::string_at;

/// False, with nothing listed, if the payload is not valid JSON.
pub fn list(listing: &mut Listing, payload: &[u8]) -> bool {
    let (Ok(tree), Ok(text)) = (decode::json::parse(payload), decode::text::decode(payload)) else {
        return false;
    };
    // A place that is missing from the document is marked at what should have held it.
    for mark in listing
        .pending
        .iter_mut()
        .filter(|mark| mark.part() == "body")
    {
        while tree.root().pointer(mark.pointer()).is_none() {
            let path = &mut mark.place.path;
            path.truncate(path.rfind('/').unwrap_or(0));
        }
    }
    drop(tree);
    let mut printer = Printer {
        listing,
        rest: text.trim_start(),
        pointer: String::new(),
    };
    printer.value(0, Vec::new());
    true
}

/// It reads only text that has been parsed already, so nesting is limited and tokens are whole.
struct Printer<'a> {
    listing: &'a mut Listing,
    rest: &'a str,
    pointer: String,
}

impl<'a> Printer<'a> {
    /// `line` holds the member's name, if it has one.
    fn value(&mut self, indent: usize, mut line: Vec<Span>) {
        let token = self.token();
        let style = match token.as_bytes().first() {
            Some(b'"' | b'{' | b'[') => theme::PLAIN,
            _ => theme::LITERAL,
        };
        line.push(span(clipped(token), style));
        if !matches!(token, "{" | "[") {
            return self.end(indent, line);
        }
        if !self.rest.starts_with(['}', ']']) {
            self.emit(indent, std::mem::take(&mut line));
            self.children(indent + 2, token == "{");
        }
        if !self.listing.is_full() {
            line.push(plain(self.token()));
            self.end(indent, line);
        }
    }

    fn children(&mut self, indent: usize, are_named: bool) {
        let parent = self.pointer.len();
        for index in 0_usize.. {
            if self.rest.starts_with(['}', ']']) || self.rest.is_empty() || self.listing.is_full() {
                break;
            }
            let mut line = Vec::new();
            if are_named {
                let name = self.token();
                let _colon = self.token();
                line = vec![span(clipped(name), theme::ACCENT), plain(": ")];
                self.pointer += &step(&serde_json::from_str::<String>(name).unwrap_or_default());
            } else {
                self.pointer += &format!("/{index}");
            }
            self.value(indent, line);
            self.pointer.truncate(parent);
        }
    }

    fn end(&mut self, indent: usize, mut line: Vec<Span>) {
        if self.rest.starts_with(',') {
            line.push(plain(self.token()));
        }
        self.emit(indent, line);
    }

    fn emit(&mut self, indent: usize, mut line: Vec<Span>) {
        line.insert(0, gap(indent));
        self.listing.line(indent + 2, line, |mark| {
            mark.pointer() == self.pointer && mark.part() == "body"
        });
    }

    fn token(&mut self) -> &'a str {
        let is_delimiter = |character: char| "{}[]:, \t\r\n".contains(character);
        let length = if self.rest.starts_with('"') {
            Some(string_at(self.rest.as_bytes(), 0).end + 1)
        } else {
            self.rest.find(is_delimiter).map(|end| end.max(1))
        };
        let (token, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        self.rest = rest.trim_ascii_start();
        token
    }
}
