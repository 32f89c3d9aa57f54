//! JSON, read straight into a tree.
//!
//! Parsing is the largest cost of judging a large body, and this takes about half the instructions
//! that serde_json's visitor does, because names and strings stay where they are in the source.
//! serde_json still reads escapes and words the errors.

use std::ops::Range;

use serde::de::IgnoredAny;

use super::tree::numbers;
use super::{Builder, MAX_DEPTH, MAX_NODES, Position, Problem, Tree, text};

pub fn parse(payload: &[u8]) -> Result<Tree, Problem> {
    let source = text::decode(payload)?;
    let mut parser = Parser {
        source: &source,
        offset: 0,
        builder: Builder::over(&source),
    };
    if parser.value().is_some() && parser.peek().is_none() {
        return Ok(parser.builder.finish());
    }
    Err(match serde_json::from_str::<IgnoredAny>(&source) {
        _ if parser.builder.depth() > MAX_DEPTH => Problem::too_deep(),
        Ok(_) => Problem::too_many_nodes(),
        Err(error) => malformed(&error),
    })
}

fn malformed(error: &serde_json::Error) -> Problem {
    let text = error.to_string();
    let cause = text.split(" at line ").next().unwrap_or(&text);
    Problem::Malformed {
        message: format!("not valid JSON: {cause}"),
        position: Some(Position::Text {
            line: error.line() as u32,
            column: error.column().max(1) as u32,
        }),
    }
}

/// Each method gives `None` at a mistake or a limit.
struct Parser<'s> {
    source: &'s str,
    offset: usize,
    builder: Builder,
}

impl Parser<'_> {
    #[inline(always)]
    fn value(&mut self) -> Option<()> {
        match self.peek()? {
            _ if self.builder.nodes() >= MAX_NODES => None,
            b'-' | b'0'..=b'9' => self.number(),
            b'"' => self.string().map(|range| self.builder.string_within(range)),
            first => self.other(first),
        }
    }

    fn other(&mut self, first: u8) -> Option<()> {
        match first {
            b'{' => self.object(),
            b'[' => self.numbers().or_else(|| self.array()),
            b't' => self.word("true").map(|()| self.builder.bool(true)),
            b'f' => self.word("false").map(|()| self.builder.bool(false)),
            _ => self.word("null").map(|()| self.builder.null()),
        }
    }

    fn object(&mut self) -> Option<()> {
        self.builder.open_object();
        let mut has_more = self.has_first(b'}')?;
        while has_more {
            self.peek().filter(|next| *next == b'"')?;
            let name = self.string()?;
            self.builder.name_within(name);
            self.skip(b':').then_some(())?;
            self.value()?;
            has_more = self.has_next(b'}')?;
        }
        self.builder.close();
        Some(())
    }

    /// Leaves a long array of numbers unparsed. Any other array, and the root, is not touched.
    fn numbers(&mut self) -> Option<()> {
        let (length, count) = numbers::measure(&self.source.as_bytes()[self.offset..])?;
        let is_within_limits = (1..MAX_DEPTH).contains(&self.builder.depth())
            && self.builder.nodes() + count < MAX_NODES;
        (is_within_limits && count >= MIN_UNPARSED_NUMBERS).then(|| {
            self.builder
                .numbers_within(self.offset..self.offset + length, count);
            self.offset += length;
        })
    }

    fn array(&mut self) -> Option<()> {
        self.builder.open_array();
        let mut has_more = self.has_first(b']')?;
        while has_more {
            self.value()?;
            has_more = self.has_next(b']')?;
        }
        self.builder.close();
        Some(())
    }

    #[inline(always)]
    fn has_first(&mut self, closing: u8) -> Option<bool> {
        self.offset += 1;
        (self.builder.depth() <= MAX_DEPTH).then(|| !self.skip(closing))
    }

    #[inline(always)]
    fn has_next(&mut self, closing: u8) -> Option<bool> {
        let next = self.peek()?;
        self.offset += 1;
        (next == b',' || next == closing).then_some(next == b',')
    }

    /// Where the string's text is in the tree's.
    #[inline(always)]
    fn string(&mut self) -> Option<Range<usize>> {
        let start = self.offset + 1;
        let rest = &self.source.as_bytes()[start..];
        let length = plain_text_length(rest)?;
        if rest[length] != b'"' {
            return self.escaped_string();
        }
        self.offset = start + length + 1;
        Some(start..start + length)
    }

    #[cold]
    fn escaped_string(&mut self) -> Option<Range<usize>> {
        let rest = &self.source[self.offset..];
        let mut literals = serde_json::Deserializer::from_str(rest).into_iter::<IgnoredAny>();
        literals.next()?.ok()?;
        let literal = &rest[..literals.byte_offset()];
        self.offset += literal.len();
        // Half a surrogate pair is JSON but not Unicode, so such a string stays as it was written.
        let text = serde_json::from_str::<String>(literal);
        Some(
            self.builder
                .add_text(text.as_deref().unwrap_or(&literal[1..literal.len() - 1])),
        )
    }

    #[inline(always)]
    fn number(&mut self) -> Option<()> {
        let text = &self.source.as_bytes()[self.offset..];
        let is_negative = text[0] == b'-';
        let first = usize::from(is_negative);
        let (point, whole) = digits(text, first, 0)?;
        if text[first] == b'0' && point > first + 1 {
            return None;
        }
        let (end, value) = match text.get(point) {
            Some(b'.') => digits(text, point + 1, whole)?,
            _ => (point, whole),
        };
        if end >= POWERS_OF_TEN.len() || matches!(text.get(end), Some(b'e' | b'E')) {
            return self.long_number(end);
        }
        self.offset += end;
        let value = if is_negative { -value } else { value };
        match end - point {
            0 => self.builder.int(value),
            // Both sides are exact doubles, so the quotient is correctly rounded.
            fraction => self
                .builder
                .float(value as f64 / POWERS_OF_TEN[fraction - 1]),
        }
        Some(())
    }

    /// A number with many digits or an exponent. The part before any exponent is `length` long.
    #[cold]
    fn long_number(&mut self, mut length: usize) -> Option<()> {
        let text = &self.source[self.offset..];
        if let [b'e' | b'E', sign, ..] = text.as_bytes()[length..] {
            (length, _) = digits(
                text.as_bytes(),
                length + 1 + usize::from(b"+-".contains(&sign)),
                0,
            )?;
        }
        self.offset += length;
        match text[..length].parse() {
            Ok(integer) => self.builder.int(integer),
            Err(_) => self.builder.float(
                text[..length]
                    .parse::<f64>()
                    .ok()?
                    .clamp(f64::MIN, f64::MAX),
            ),
        }
        Some(())
    }

    fn word(&mut self, word: &str) -> Option<()> {
        self.source[self.offset..]
            .starts_with(word)
            .then(|| self.offset += word.len())
    }

    #[inline(always)]
    fn skip(&mut self, wanted: u8) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.offset += usize::from(is_there);
        is_there
    }

    /// The next byte that is not white space.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.source.as_bytes().get(self.offset)? {
                byte @ b'!'.. => return Some(byte),
                b' ' | b'\t' | b'\n' | b'\r' => self.offset += 1,
                control => return Some(control),
            }
        }
    }
}

/// Where the first quote, backslash or control character is. It looks at eight bytes at a time.
#[inline(always)]
fn plain_text_length(text: &[u8]) -> Option<usize> {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    // The top bit of the first byte that is below `limit` is set, and none before it.
    let below = |word: u64, limit: u8| word.wrapping_sub(each(limit)) & !word & each(0x80);
    let (words, rest) = text.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let ends = below(word, b' ') | below(word ^ each(b'"'), 1) | below(word ^ each(b'\\'), 1);
        if ends != 0 {
            return Some(index * 8 + ends.trailing_zeros() as usize / 8);
        }
    }
    let end = rest
        .iter()
        .position(|byte| matches!(byte, b'"' | b'\\' | ..b' '))?;
    Some(words.len() * 8 + end)
}

/// Appends the one or more digits at `start` to `value`, and tells where they end.
#[inline(always)]
fn digits(text: &[u8], start: usize, mut value: i64) -> Option<(usize, i64)> {
    let mut end = start;
    while let Some(digit @ 0..=9) = text.get(end).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        end += 1;
    }
    (end > start).then_some((end, value))
}

/// A shorter array is parsed at once, since leaving it saves nothing.
const MIN_UNPARSED_NUMBERS: usize = 4;

/// Up to as many digits as a double holds exactly.
const POWERS_OF_TEN: [f64; 16] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn a_node_knows_its_place() {
        let tree = parse(br#"{"a":[{"b":1},{"c/d":[null,"x"]}]}"#)
            .unwrap()
            .labelled("body");
        let node = tree.root().pointer("/a/1/c~1d/1").unwrap();
        assert_eq!(node.as_str(), Some("x"));
        assert_eq!(node.place().unwrap().to_string(), "body/a/1/c~1d/1");
    }

    #[test]
    fn numbers_count_towards_the_size_of_a_tree_once_they_are_read() {
        let tree = parse(format!("[[{}0]]", "0,".repeat(999)).as_bytes()).unwrap();
        let unread = tree.size();
        assert_eq!(tree.root().pointer("/0/999").unwrap().to_json(), json!(0));
        assert!(tree.size() >= unread + 1000 * 32);
    }

    #[test]
    fn a_mistake_says_where_it_is() {
        let problem = parse(b"{\n  \"a\": tru }").unwrap_err();
        assert_eq!(
            problem.to_string(),
            "not valid JSON: expected ident at line 2, column 11"
        );
    }

    #[test]
    fn deep_nesting_is_nobodys_fault() {
        let at_limit = "[".repeat(MAX_DEPTH) + &"]".repeat(MAX_DEPTH);
        assert!(parse(at_limit.as_bytes()).is_ok());
        let deep = "[".repeat(200_000);
        assert_eq!(parse(deep.as_bytes()).unwrap_err(), Problem::too_deep());
    }

    fn any_json() -> impl Strategy<Value = Value> {
        let leaf = prop_oneof![
            Just(Value::Null),
            any::<bool>().prop_map(Value::from),
            any::<i64>().prop_map(Value::from),
            any::<i16>().prop_map(|halves| json!(f64::from(halves) / 2.0)),
            ".*".prop_map(Value::from),
        ];
        leaf.prop_recursive(4, 40, 5, |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..5).prop_map(Value::from),
                prop::collection::btree_map(".*", inner, 0..5).prop_map(|map| json!(map)),
            ]
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1024))]
        #[test]
        fn what_is_written_reads_back(value in any_json()) {
            let tree = parse(value.to_string().as_bytes()).unwrap();
            prop_assert_eq!(tree.root().to_json(), value);
        }

        #[test]
        fn a_number_reads_as_the_standard_library_reads_it(text in r"-?(0|[1-9][0-9]{0,20})(\.[0-9]{1,18})?([eE][+-]?[0-9]{1,2})?") {
            let read = parse(text.as_bytes()).unwrap().root().to_json();
            prop_assert_eq!(read.as_f64(), text.parse().ok());
            prop_assert_eq!(read.as_i64(), text.parse().ok());
        }

        #[test]
        fn an_unparsed_array_of_numbers_reads_as_a_parsed_one(
            items in prop::collection::vec(r"[ \n]?-?(0|[1-9][0-9]{0,19})(\.[0-9]{1,3})? ?", 1..9),
            noise in r"[-+.e0-9, \[\]]?",
            place: prop::sample::Index,
        ) {
            let mut list = items.join(",");
            list.insert_str(place.index(list.len()), &noise);
            let text = format!("[[{list}], 7]");
            prop_assert_eq!(parse(text.as_bytes()).is_ok(), serde_json::from_str::<IgnoredAny>(&text).is_ok());
            if let Ok(parsed) = parse(format!("[{list}]").as_bytes()) {
                let tree = parse(text.as_bytes()).unwrap().labelled("body");
                prop_assert_eq!(tree.root().to_json(), json!([parsed.root().to_json(), 7]));
                let places = tree.root().descendants().skip(1).zip(parsed.labelled("body/0").root().descendants())
                    .all(|(one, other)| one.place() == other.place());
                prop_assert!(places);
            }
        }

        #[test]
        fn it_accepts_exactly_what_serde_json_does(value in any_json(), noise in r#"[-+.eE0-9,:"\\\[\]{} \t\x01a-zé]{0,3}"#, place: prop::sample::Index) {
            let mut text = format!("{value:#}");
            let at = text.floor_char_boundary(place.index(text.len()));
            text.replace_range(at..text.ceil_char_boundary(at + 1), &noise);
            match serde_json::from_str::<IgnoredAny>(&text) {
                Ok(_) => prop_assert!(parse(text.as_bytes()).is_ok()),
                Err(error) => prop_assert_eq!(parse(text.as_bytes()).unwrap_err(), malformed(&error)),
            }
        }
    }
}
