//! Searches the headers and bodies of an exchange.
//!
//! The ledger keeps neither, so they are searched apart and the result is passed on as bits.

use super::{Filter, Term, Test, contains};
use crate::decode::{self, Format};
use crate::exchange::{Body, Exchange, Headers, Kind};

/// The terms of one filter that may read headers or bodies.
pub(super) const MAX_MESSAGE_TERMS: u32 = u64::BITS;

/// Free text is taken for an id, or the start of one, from this length on.
const MIN_ID_LENGTH: usize = 6;

/// A test that reads the request and the response.
#[derive(Clone, Debug)]
pub enum MessageTest {
    Header(String),
    Body(String),
}

/// Which terms of a filter were found in the messages of one exchange.
#[derive(Clone, Copy, Debug, Default)]
pub struct MessageHits(u64);

impl Filter {
    pub fn reads_messages(&self) -> bool {
        self.terms.iter().any(|term| term.hit.is_some())
    }

    pub fn search_messages(&self, exchange: &Exchange) -> MessageHits {
        let found = self.terms.iter().filter(|term| term.is_found_in(exchange));
        MessageHits(
            found
                .filter_map(|term| term.hit)
                .map(|bit| 1_u64 << bit)
                .sum(),
        )
    }
}

impl Term {
    /// Whether the messages have it. Without `hits`, it is whichever answer lets the exchange match.
    pub fn is_hit(&self, hits: Option<MessageHits>) -> bool {
        self.hit
            .is_some_and(|bit| hits.map_or(!self.negated, |hits| hits.0 >> bit & 1 == 1))
    }

    pub(super) fn reads_messages(&self) -> bool {
        self.choices.iter().any(|test| match test {
            Test::Message(_) => true,
            Test::Text(text) => is_id(text),
            Test::Traffic(_) | Test::Verdict(_) => false,
        })
    }

    pub(super) fn is_found_in(&self, exchange: &Exchange) -> bool {
        let request = &exchange.request;
        let response = exchange.response.as_ref();
        let messages = [
            Some((&request.headers, &request.body, &request.trailers)),
            response.map(|response| (&response.headers, &response.body, &response.trailers)),
        ];
        self.hit.is_some()
            && messages
                .into_iter()
                .flatten()
                .any(|(headers, body, trailers)| {
                    self.choices.iter().any(|test| match test {
                        Test::Message(MessageTest::Header(text)) | Test::Text(text) => {
                            in_headers(headers, text) || in_headers(trailers, text)
                        }
                        Test::Message(MessageTest::Body(text)) => {
                            in_body(&exchange.kind, headers, body, text)
                        }
                        Test::Traffic(_) | Test::Verdict(_) => false,
                    })
                })
    }
}

/// Teams name a call by an id that travels in a header, so pasting one must find the call.
fn is_id(text: &str) -> bool {
    let characters = || text.chars().filter(|character| !"-_".contains(*character));
    text.len() >= MIN_ID_LENGTH
        && characters().all(|character| character.is_ascii_alphanumeric())
        && (characters().any(|character| character.is_ascii_digit())
            || characters().all(|character| character.is_ascii_hexdigit()))
}

/// `text` is part of a name or a value, or else `name: part of its value` or `name=part`.
fn in_headers(headers: &Headers, text: &str) -> bool {
    let named = text.split_once([':', '=']);
    headers.lines().any(|(name, value)| {
        contains(&name, text)
            || contains(&value, text)
            || named.is_some_and(|(wanted, part)| {
                contains(&name, wanted) && contains(&value, part.trim_start())
            })
    })
}

fn in_body(kind: &Kind, headers: &Headers, body: &Body, text: &str) -> bool {
    let payload = decode::payload(headers, body);
    // The start of a body that was cut is still worth searching.
    let bytes = payload.as_deref().unwrap_or(&body.bytes);
    if contains(&decode::text::lossy(bytes), text) {
        return true;
    }
    let format = Format::of(kind, headers, bytes);
    let may_have_escapes = match format {
        Format::Json => bytes.contains(&b'\\'),
        Format::Xml => bytes.contains(&b'&'),
        Format::Form | Format::Oslp => true,
        _ => false,
    };
    let tree = may_have_escapes.then(|| format.parse(headers, bytes)?.ok());
    tree.flatten().is_some_and(|tree| {
        let mut nodes = tree.root().descendants();
        nodes.any(|node| node.as_str().is_some_and(|value| contains(value, text)))
    })
}
