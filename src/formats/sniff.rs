//! Knows an input by its first bytes.

use std::io::{self, Cursor, Read};

use memchr::memmem;

use super::source::Stream;
use crate::decode::{edifact, text};
use crate::exchange::Headers;

/// What kind of file a stream holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Empty,
    Gzip,
    Zip,
    Json,
    /// XML or EDIFACT, however faulty: saying so is the judge's job.
    Document,
    Mail,
    MitmproxyFlows,
    Other,
}

/// A stream whose kind is known.
pub struct Sniffed {
    pub content: Content,
    pub encoding: Option<&'static encoding_rs::Encoding>,
    /// How many bytes were looked at.
    pub length: u64,
    /// All of it, from the start.
    pub stream: Stream,
}

impl Sniffed {
    pub fn new(mut stream: Stream) -> io::Result<Self> {
        let mut head = Vec::new();
        stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        Ok(Self {
            content: Content::of(&head),
            encoding: text::detect(&head).map(|(encoding, _)| encoding),
            length: head.len() as u64,
            stream: Box::new(Cursor::new(head).chain(stream)),
        })
    }
}

impl Content {
    fn of(head: &[u8]) -> Self {
        let (encoding, mark) = text::detect(head).unwrap_or((encoding_rs::UTF_8, 0));
        let (decoded, _) = encoding.decode_without_bom_handling(&head[mark..]);
        let text = decoded.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let opening = &text.as_bytes()[..text.len().min(MAX_JUNK_BYTES)];
        match head {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            _ if text.is_empty() => Self::Empty,
            _ if is_json_object(text) => {
                if !text.contains(r#""log""#) && holds_wrapped_edifact(head) {
                    Self::Document
                } else {
                    Self::Json
                }
            }
            _ if text.starts_with('<') => Self::Document,
            _ if is_mitmproxy_flow(text) => Self::MitmproxyFlows,
            _ if is_mail(text) => Self::Mail,
            _ if is_edifact(opening, head) || memmem::find(opening, b"<?xml ").is_some() => {
                Self::Document
            }
            _ if text.starts_with(['{', '[']) => Self::Json,
            _ => Self::Other,
        }
    }
}

fn is_json_object(text: &str) -> bool {
    let inside = text.strip_prefix('{');
    inside.is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
}

/// A flow is a tnetstring: its length, then the length of its first key, as in `2345:4:type;`.
fn is_mitmproxy_flow(text: &str) -> bool {
    let is_length = |part: &str| part.parse::<u32>().is_ok();
    let parts: Vec<&str> = text.splitn(3, ':').collect();
    matches!(parts[..], [flow, key, rest] if is_length(flow) && is_length(key) && rest.starts_with(char::is_alphabetic))
}

fn is_mail(text: &str) -> bool {
    let lines = text.lines().take_while(|line| !line.is_empty());
    let mut lines =
        lines.filter(|line| !line.starts_with([' ', '\t']) && !line.starts_with("From "));
    let names = lines.by_ref().map_while(|line| {
        let (name, _) = line.split_once(':')?;
        let in_name = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
        name.bytes().all(in_name).then_some(name)
    });
    let is_known = |name: &&str| {
        MAIL_HEADERS
            .iter()
            .any(|known| known.eq_ignore_ascii_case(name))
    };
    let known: Vec<&str> = names.filter(is_known).collect();
    known.len() >= 2
        || known
            .iter()
            .any(|name| name.eq_ignore_ascii_case("content-type"))
}

/// Also what only starts like it, and what is wrapped, as in base64 or signed S/MIME.
fn is_edifact(opening: &[u8], head: &[u8]) -> bool {
    let opens = |tag: &&str| {
        let after = opening
            .strip_prefix(tag.as_bytes())
            .and_then(|rest| rest.first());
        after.is_some_and(|byte| !byte.is_ascii_alphanumeric() && *byte != b' ')
    };
    ["UNA", "UNB", "UNH"].iter().any(opens)
        || edifact::holds_interchange(opening)
        || !edifact::holds_interchange(head) && holds_wrapped_edifact(head)
}

fn holds_wrapped_edifact(bytes: &[u8]) -> bool {
    !edifact::find::interchanges("", &Headers::default(), bytes).is_empty()
}

const MAIL_HEADERS: &[&str] = &[
    "from",
    "to",
    "subject",
    "date",
    "received",
    "return-path",
    "delivered-to",
    "message-id",
    "mime-version",
    "content-type",
];

const HEAD_BYTES: u64 = 16 << 10;
/// How far into a file its document may start.
const MAX_JUNK_BYTES: usize = 4 << 10;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_decides() {
        let junk = |length: usize| "x ".repeat(length / 2) + "UNB+UNOC:3+a+b";
        for (text, content) in [
            ("\u{feff} \r\n", Content::Empty),
            ("\u{feff}\n{ \"log\"", Content::Json),
            ("<feed><open", Content::Document),
            ("HTTP/1.1 200 OK\n\n<?xml version", Content::Document),
            ("[queue 7]:UNA:+.? '\r\nUNB+UNOC:3+", Content::Document),
            ("{queue 7}UNB+UNOC:3+", Content::Document),
            ("UNA=*.? ~UNB*UN\nOA", Content::Document),
            ("From: a\nSubject: UNB+UNOC:3\n\n", Content::Mail),
            ("2345:9:websocket;0:~8:response;", Content::MitmproxyFlows),
            ("UNABLE to say what UNB+ means", Content::Other),
            ("date: 2026-01-01\nname: x\n", Content::Other),
            (&junk(MAX_JUNK_BYTES - 14), Content::Document),
            (&junk(MAX_JUNK_BYTES), Content::Other),
        ] {
            assert_eq!(Content::of(text.as_bytes()), content, "{text}");
        }
    }
}
