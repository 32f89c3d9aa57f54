//! Finds HTTP/1 heads in a byte stream. It only copies: hyper decides what is valid.

use std::collections::VecDeque;

use memchr::memchr;

use crate::exchange::Headers;
use crate::net::limits::MAX_HEAD;

/// A start line and its header lines, in the order and case of the wire.
#[derive(Debug, Default, PartialEq)]
pub struct Head {
    pub start_line: Vec<u8>,
    pub headers: Headers,
}

impl Head {
    fn parse(bytes: &[u8]) -> Self {
        let mut rest = bytes;
        let start_line = take_line(&mut rest).to_vec();
        let mut headers = Headers::with_capacity(bytes.len() + 128);
        while !rest.is_empty() {
            let line = take_line(&mut rest);
            let mut unfolded = Vec::new();
            while matches!(rest.first(), Some(b' ' | b'\t')) {
                unfolded.push(b' ');
                unfolded.extend(take_line(&mut rest));
            }
            if let Some(colon) = memchr(b':', line) {
                let name = line[..colon].trim_ascii();
                let value = line[colon + 1..].trim_ascii();
                if unfolded.is_empty() {
                    headers.push(name, value);
                } else {
                    headers.push(name, [value, &unfolded].concat().trim_ascii());
                }
            }
        }
        Self {
            start_line,
            headers,
        }
    }

    /// The status, if this is a response.
    pub fn status(&self) -> Option<u16> {
        let mut words = self.start_line.split(|byte| *byte == b' ');
        words.next().filter(|word| word.starts_with(b"HTTP/"))?;
        str::from_utf8(words.next()?).ok()?.parse().ok()
    }

    /// A response's reason phrase, if it is not ASCII. hyper drops such a one.
    pub fn non_ascii_reason(&self) -> Option<&[u8]> {
        let reason = self.start_line.splitn(3, |byte| *byte == b' ').nth(2);
        reason.filter(|reason| !reason.is_ascii())
    }

    /// The method and target, if this looks like a request.
    pub fn request_line(&self) -> Option<(String, String)> {
        let line = String::from_utf8_lossy(&self.start_line);
        let (method, rest) = line.split_once(' ')?;
        let target = rest.rsplit_once(" HTTP/")?.0;
        let is_method = method.bytes().all(|byte| byte.is_ascii_alphabetic());
        is_method.then(|| (method.to_owned(), target.to_owned()))
    }
}

fn take_line<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let end = memchr(b'\n', rest).map_or(rest.len(), |at| at + 1);
    rest.split_off(..end).unwrap_or_default().trim_ascii()
}

/// Collects one head at a time, however its bytes are split.
#[derive(Default)]
pub struct HeadReader {
    bytes: Vec<u8>,
    line_start: usize,
}

impl HeadReader {
    /// Consumes `input` up to the end of a head, or all of it.
    pub fn feed(&mut self, input: &mut &[u8]) -> Option<Head> {
        while !input.is_empty() && !self.is_full() {
            if !append_line(&mut self.bytes, input) {
                return None;
            }
            if !is_blank(&self.bytes[self.line_start..]) {
                self.line_start = self.bytes.len();
                continue;
            }
            let head = (self.line_start > 0).then(|| Head::parse(&self.bytes));
            self.bytes.clear();
            self.bytes.shrink_to(KEPT_CAPACITY);
            self.line_start = 0;
            if head.is_some() {
                return head;
            }
        }
        *input = &[];
        None
    }

    pub fn is_full(&self) -> bool {
        self.bytes.len() > MAX_HEAD
    }

    /// The whole lines of a head that has begun and not ended.
    fn unfinished(&self) -> Option<Head> {
        let begun = !self.bytes.trim_ascii().is_empty();
        begun.then(|| Head::parse(&self.bytes[..self.line_start]))
    }
}

/// Moves bytes up to the end of a line, and says whether that was reached.
fn append_line(line: &mut Vec<u8>, input: &mut &[u8]) -> bool {
    let end = memchr(b'\n', input).map(|at| at + 1);
    line.extend(
        input
            .split_off(..end.unwrap_or(input.len()))
            .unwrap_or_default(),
    );
    end.is_some()
}

fn is_blank(line: &[u8]) -> bool {
    matches!(line, b"\n" | b"\r\n")
}

/// Follows a client's requests past their bodies. hyper's read-ahead bounds the queue.
#[derive(Default)]
pub struct RequestScanner {
    heads: VecDeque<Head>,
    reader: HeadReader,
    position: Position,
    line: Vec<u8>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Position {
    #[default]
    Head,
    Body(u64),
    ChunkSize,
    /// What is left of a chunk and the line end after it.
    Chunk(u64),
    Trailers,
}

impl RequestScanner {
    pub fn feed(&mut self, mut input: &[u8]) {
        while !input.is_empty() {
            self.position = match self.position {
                Position::Head => self.read_head(&mut input),
                Position::Body(left) => {
                    skip(&mut input, left).map_or(Position::Head, Position::Body)
                }
                Position::Chunk(left) => {
                    skip(&mut input, left).map_or(Position::ChunkSize, Position::Chunk)
                }
                Position::ChunkSize | Position::Trailers => self.read_line(&mut input),
            };
        }
    }

    pub fn next_head(&mut self) -> Option<Head> {
        self.heads.pop_front()
    }

    /// The request that hyper stopped at, as far as it came.
    pub fn unserved(&mut self) -> Option<Head> {
        self.next_head().or_else(|| self.reader.unfinished())
    }

    pub fn has_unserved(&self) -> bool {
        !self.heads.is_empty() || !self.reader.bytes.is_empty()
    }

    pub fn is_between_requests(&self) -> bool {
        self.position == Position::Head && self.reader.bytes.is_empty()
    }

    fn read_head(&mut self, input: &mut &[u8]) -> Position {
        let Some(head) = self.reader.feed(input) else {
            return Position::Head;
        };
        let chunked = head.headers.all("transfer-encoding").next().is_some();
        let length = head.headers.all("content-length").next();
        let position = match length.map_or(0, |digits| leading_number(digits, 10)) {
            _ if chunked => Position::ChunkSize,
            0 => Position::Head,
            length => Position::Body(length),
        };
        self.heads.push_back(head);
        position
    }

    fn read_line(&mut self, input: &mut &[u8]) -> Position {
        let ended = append_line(&mut self.line, input);
        self.line.truncate(KEPT_CAPACITY);
        if !ended {
            return self.position;
        }
        let next = match (self.position, leading_number(&self.line, 16)) {
            (Position::Trailers, _) if is_blank(&self.line) => Position::Head,
            (Position::Trailers, _) | (_, 0) => Position::Trailers,
            (_, size) => Position::Chunk(size.saturating_add(2)),
        };
        self.line.clear();
        next
    }
}

/// Passes over at most `wanted` bytes, and gives how many are still to come.
fn skip(input: &mut &[u8], wanted: u64) -> Option<u64> {
    let skipped = wanted.min(input.len() as u64);
    *input = &input[skipped as usize..];
    (skipped < wanted).then_some(wanted - skipped)
}

fn leading_number(text: &[u8], radix: u32) -> u64 {
    let digits = text.iter().map_while(|c| char::from(*c).to_digit(radix));
    digits.fold(0, |number, digit| {
        let shifted = number.saturating_mul(radix.into());
        shifted.saturating_add(digit.into())
    })
}

const KEPT_CAPACITY: usize = 4096;

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const PIPELINE: &[u8] = b"\r\nPOST /1 HTTP/1.1\r\nContent-Length: 18\r\n\r\nGET /no HTTP/1.1\n\n\
        POST /2 HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n4;x=y\r\n\r\n\r\n\r\n0\r\nT: 1\r\n\r\n\
        GET /3 HTTP/1.1\nA: 1\nb:\t2 \nA:\n\n";

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn finds_each_head_however_the_bytes_arrive(size in 1..PIPELINE.len()) {
            let mut requests = RequestScanner::default();
            PIPELINE.chunks(size).for_each(|piece| requests.feed(piece));
            prop_assert!(requests.is_between_requests());
            let targets = requests.heads.iter().map(|head| head.request_line().unwrap().1);
            prop_assert_eq!(targets.collect::<Vec<_>>(), ["/1", "/2", "/3"]);
            let expected = Headers::from_iter([("A", "1"), ("b", "2"), ("A", "")]);
            prop_assert_eq!(&requests.heads[2].headers, &expected);
        }

        #[test]
        fn damage_never_makes_it_hold_more_than_it_was_given(at in 0..PIPELINE.len(), byte: u8) {
            let mut bytes = PIPELINE.to_vec();
            bytes[at] = byte;
            let mut requests = RequestScanner::default();
            requests.feed(&bytes);
            let held = requests.heads.iter().map(|head| head.start_line.len());
            prop_assert!(held.sum::<usize>() + requests.reader.bytes.len() <= bytes.len());
        }
    }

    #[test]
    fn a_folded_line_joins_the_one_before() {
        let head = Head::parse(b"HTTP/1.1 200 OK\r\nA: 1\r\n\t2\r\nB: 3\r\n\r\n");
        assert_eq!(head.status(), Some(200));
        assert_eq!(head.headers, Headers::from_iter([("A", "1 2"), ("B", "3")]));
    }
}
