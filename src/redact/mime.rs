//! E-mail and multipart bodies.

use std::ops::Range;

use mail_parser::MessageParser;
use mail_parser::decoders::quoted_printable::quoted_printable_decode;
use memchr::memmem;

use super::search::Search;
use super::splice::{Splice, find_or_end, run_end, starts_with_ignoring_case};
use super::{packed, plain};

/// Whether unlabelled bytes open with MIME headers, as the content of a signed message does.
pub fn is_entity(bytes: &[u8]) -> bool {
    [
        "content-type:",
        "content-transfer-encoding:",
        "mime-version:",
    ]
    .iter()
    .any(|name| starts_with_ignoring_case(bytes, name))
}

/// The boundary that a multipart label names, or else that the content opens with.
pub fn boundary(label: &str, content: &[u8]) -> Option<Vec<u8>> {
    if starts_with_ignoring_case(label.trim_start().as_bytes(), "multipart/")
        && let Some(boundary) = parameter(label, "boundary").filter(|it| !it.is_empty())
    {
        return Some(boundary.into());
    }
    let rest = content.trim_ascii_start().strip_prefix(b"--")?;
    let (line, after) = rest.split_at(find_or_end(rest, 0, b"\n"));
    let has_headers = starts_with_ignoring_case(after.trim_ascii_start(), "content-");
    has_headers.then(|| line.trim_ascii_end().to_vec())
}

pub fn parts(search: &mut Search, boundary: &[u8], content: &[u8]) -> Option<Vec<u8>> {
    let delimiter = [b"--", boundary].concat();
    let starts_line = |&at: &usize| at == 0 || content[at - 1] == b'\n';
    let delimiters = memmem::find_iter(content, &delimiter).filter(starts_line);
    let mut splice = Splice::new(content);
    let mut start = 0;
    for next in delimiters.chain([content.len()]) {
        if start < next {
            let part = without_last_break(content, start..next);
            let redacted = match start {
                0 => search.text(&content[part.clone()]),
                _ => entity(search, &content[part.clone()]),
            };
            splice.replace(part, redacted);
        }
        start = find_or_end(content, next, b"\n") + 1;
    }
    splice.finish()
}

/// Headers, a blank line and a body.
pub fn entity(search: &mut Search, bytes: &[u8]) -> Option<Vec<u8>> {
    let (head, body) = bytes.split_at(head_length(bytes));
    let mut splice = Splice::new(bytes);
    splice.replace(0..head.len(), redact_head(search, head));
    let field = |name| header(head, name).map(|range| unfolded(&head[range]));
    let label = field("content-type").unwrap_or_default();
    let disposition = field("content-disposition").unwrap_or_default();
    let name = parameter(&disposition, "name").unwrap_or_default();
    let mut redact = |content: &[u8]| match search.reach(name.as_bytes()) {
        Some(_) => search.secret(content),
        None => search.labelled(&label, content),
    };
    let encoding = field("content-transfer-encoding").unwrap_or_default();
    let redacted = match encoding.trim().to_ascii_lowercase().as_str() {
        "base64" => match packed::decode_base64(body) {
            Some(content) => redact(&content).map(|it| packed::encode_base64(&it, body)),
            None => redact(body),
        },
        "quoted-printable" => match quoted_printable_decode(body) {
            Some(content) => redact(&content).map(|it| quoted_printable(&it)),
            None => redact(body),
        },
        _ => redact(body),
    };
    splice.replace(head.len()..bytes.len(), redacted);
    splice.finish()
}

/// Some mailers put the whole UNB segment in the subject, which may be folded or encoded.
fn redact_head(search: &mut Search, head: &[u8]) -> Option<Vec<u8>> {
    let mut splice = Splice::new(head);
    let subject = header(head, "subject").unwrap_or(head.len()..head.len());
    let others = |search: &mut Search, range: Range<usize>| {
        let lines = &head[range];
        plain::redact(search, lines, &search.scan(lines))
    };
    splice.replace(0..subject.start, others(search, 0..subject.start));
    if !subject.is_empty() {
        let line = [b"Subject:", &head[subject.clone()], b"\r\n\r\n"].concat();
        let message = MessageParser::default().parse_headers(&line);
        let text = message.as_ref().and_then(|message| message.subject());
        let redacted = text.and_then(|text| search.text(text.as_bytes()));
        splice.replace(subject.clone(), redacted.map(|it| [b" ", &*it].concat()));
    }
    let rest = subject.end..head.len();
    splice.replace(rest.clone(), others(search, rest));
    splice.finish()
}

/// With the blank line. It stops early at a line that is no header.
fn head_length(bytes: &[u8]) -> usize {
    let mut length = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        if matches!(line, b"\n" | b"\r\n") {
            return length + line.len();
        }
        let name = run_end(line, 0, |it| {
            it.is_ascii_graphic() && !b":{<\"".contains(&it)
        });
        let is_header = name > 0 && line.get(name) == Some(&b':') && !line.starts_with(b"UN");
        let continues = length > 0 && matches!(line, [b' ' | b'\t', ..]);
        if !is_header && !continues && !line.starts_with(b"From ") {
            break;
        }
        length += line.len();
    }
    length
}

/// The value of the first header called `name`, with its continuation lines.
fn header(head: &[u8], name: &str) -> Option<Range<usize>> {
    let mut starts = std::iter::once(0).chain(memchr::memchr_iter(b'\n', head).map(|at| at + 1));
    let is_wanted = |&at: &usize| {
        starts_with_ignoring_case(&head[at..], name) && head.get(at + name.len()) == Some(&b':')
    };
    let start = starts.find(is_wanted)? + name.len() + 1;
    let end = starts.find(|&at| !matches!(head.get(at), Some(b' ' | b'\t')));
    Some(without_last_break(head, start..end.unwrap_or(head.len())))
}

fn unfolded(value: &[u8]) -> String {
    String::from_utf8_lossy(value).replace(['\r', '\n'], "")
}

fn parameter<'a>(value: &'a str, name: &str) -> Option<&'a str> {
    let mut parameters = value.split(';').filter_map(|it| it.split_once('='));
    let (_, found) = parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    Some(found.trim().trim_matches('"'))
}

fn without_last_break(text: &[u8], range: Range<usize>) -> Range<usize> {
    let length = match text[range.clone()] {
        [.., b'\r', b'\n'] => 2,
        [.., b'\n'] => 1,
        _ => 0,
    };
    range.start..range.end - length
}

fn quoted_printable(content: &[u8]) -> Vec<u8> {
    let mut text = String::new();
    let mut line_start = 0;
    for &byte in content {
        if text.len() - line_start > 72 {
            text.push_str("=\r\n");
            line_start = text.len();
        }
        match byte {
            b'!'..=b'<' | b'>'..=b'~' => text.push(char::from(byte)),
            _ => text.push_str(&format!("={byte:02X}")),
        }
    }
    text.into_bytes()
}
