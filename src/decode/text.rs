//! Unicode text as people really save it: with or without a byte-order mark, in UTF-8 or UTF-16.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Position, Problem};

/// The encoding that the first bytes show, and the length of its byte-order mark.
///
/// Without a mark, UTF-16 shows in the zero halves of two opening ASCII characters.
pub fn detect(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=0x7f, 0, 1..=0x7f, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=0x7f, 0, 1..=0x7f, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

/// Text that must be Unicode, without its byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Problem> {
    let (encoding, mark) = detect(bytes).unwrap_or((UTF_8, 0));
    let bytes = &bytes[mark..];
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text);
    }
    let (lossy, _) = encoding.decode_without_bom_handling(bytes);
    let before = lossy
        .split(char::REPLACEMENT_CHARACTER)
        .next()
        .unwrap_or_default();
    Err(Problem::Malformed {
        message: format!("not valid {}", encoding.name()),
        position: Some(end_of(before)),
    })
}

/// Any bytes as text: Unicode where they are that, and else Windows-1252.
pub fn lossy(bytes: &[u8]) -> Cow<'_, str> {
    decode(bytes).unwrap_or_else(|_| encoding_rs::WINDOWS_1252.decode(bytes).0)
}

/// The position just past `text`.
pub fn end_of(text: &str) -> Position {
    let last_line = text.rsplit('\n').next().unwrap_or_default();
    Position::Text {
        line: text.matches('\n').count() as u32 + 1,
        column: last_line.chars().count() as u32 + 1,
    }
}

/// The first few ASCII characters after any mark and white space, in lower case.
pub fn start(bytes: &[u8]) -> String {
    let (encoding, mark) = detect(bytes).unwrap_or((UTF_8, 0));
    bytes
        .iter()
        .skip(mark + usize::from(encoding == UTF_16BE))
        .step_by(if encoding == UTF_8 { 1 } else { 2 })
        .skip_while(|byte| byte.is_ascii_whitespace())
        .take_while(|byte| byte.is_ascii())
        .take(START_LENGTH)
        .map(|byte| char::from(byte.to_ascii_lowercase()))
        .collect()
}

const START_LENGTH: usize = 16;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_way_of_saving_the_same_text() {
        let little: Vec<u8> = " <é".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = "\u{feff} <é"
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect();
        for bytes in [" <é".as_bytes(), "\u{feff} <é".as_bytes(), &little, &big] {
            assert_eq!(decode(bytes).unwrap(), " <é");
            assert_eq!(start(bytes), "<");
        }
    }

    #[test]
    fn a_stray_byte_is_placed() {
        let problem = decode(b"a\nb\xe9").unwrap_err();
        assert_eq!(problem.to_string(), "not valid UTF-8 at line 2, column 2");
        assert_eq!(lossy(b"b\xe9"), "bé");
    }
}
