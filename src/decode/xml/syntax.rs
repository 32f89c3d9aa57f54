//! The productions of XML 1.0 that quick-xml leaves to its caller.

use std::borrow::Cow;

use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::events::attributes::Attributes;

use super::source::ParseError;
use crate::decode::Problem;

/// An element's or attribute's name. The prefix is empty where it has none.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub written: &'a str,
    pub prefix: &'a str,
    pub local: &'a str,
}

impl<'a> Name<'a> {
    pub fn parse(written: &'a str) -> Result<Self, ParseError<'a>> {
        let colon = written.bytes().position(|byte| byte == b':');
        let (prefix, local) = match colon {
            Some(colon) => (&written[..colon], &written[colon + 1..]),
            None => ("", written),
        };
        if is_name(local) && (colon.is_none() || is_name(prefix)) {
            return Ok(Self {
                written,
                prefix,
                local,
            });
        }
        let message = match written {
            "" => "a < begins no tag (in text, write &lt;)".to_owned(),
            _ => format!("\"{}\" is not a name", truncated(written)),
        };
        Err(ParseError::at(written, message))
    }
}

/// Whether `text` is an XML name without a colon.
pub fn is_name(text: &str) -> bool {
    let mut characters = text.chars();
    characters.next().is_some_and(starts_name) && characters.all(continues_name)
}

fn starts_name(character: char) -> bool {
    character.is_ascii_alphabetic()
        || matches!(character,
            '_' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}'
            | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}'..='\u{200d}'
            | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}'
            | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}' | '\u{10000}'..='\u{effff}')
}

fn continues_name(character: char) -> bool {
    starts_name(character)
        || matches!(character,
            '0'..='9' | '-' | '.' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

fn is_character(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

pub fn check_characters(document: &str) -> Result<(), ParseError<'_>> {
    // quick-xml would skip a second byte-order mark, and count its offsets from there.
    if document.starts_with('\u{feff}') {
        return Err(ParseError::at(document, "the byte-order mark is repeated"));
    }
    // Without an early exit this pass is vectorised. U+FFFE and U+FFFF begin with 0xEF.
    let is_suspect = |byte: u8| (byte < b' ') & !is_space(byte) | (byte == 0xef);
    if !document.bytes().fold(false, |seen, b| seen | is_suspect(b)) {
        return Ok(());
    }
    match document.char_indices().find(|(_, c)| !is_character(*c)) {
        Some((index, character)) => {
            let message = format!("U+{:04X} is not allowed", u32::from(character));
            Err(ParseError::at(&document[index..], message))
        }
        None => Ok(()),
    }
}

/// `token` starts with `<?xml` at the offset `start`.
pub fn check_declaration(token: &str, start: usize) -> Result<(), ParseError<'_>> {
    if start > 0 {
        let message = "nothing, not even white space, may stand before the XML declaration";
        return Err(ParseError::at(token, message));
    }
    let mut allowed = ["version", "encoding", "standalone"].into_iter();
    let mut has_version = false;
    let inside = token.strip_suffix("?>").unwrap_or(token);
    let is_in_order = Attributes::new(inside, "<?xml".len()).all(|attribute| {
        attribute.is_ok_and(|attribute| {
            let key = attribute.key.0;
            let value = &*attribute.value;
            has_version |= key == "version";
            allowed.any(|name| name == key) && is_valid_in_declaration(key, value)
        })
    });
    if is_in_order && has_version {
        return Ok(());
    }
    let message = "the declaration should read like <?xml version=\"1.0\" encoding=\"UTF-8\"?>";
    Err(ParseError::at(token, message))
}

fn is_valid_in_declaration(key: &str, value: &str) -> bool {
    match (key, value.as_bytes()) {
        ("version", [b'1', b'.', minor]) => minor.is_ascii_digit(),
        ("encoding", _) => value.is_ascii() && is_name(value),
        ("standalone", b"yes" | b"no") => true,
        _ => false,
    }
}

pub fn check_target<'a>(token: &'a str, target: &str) -> Result<(), ParseError<'a>> {
    if is_name(target) && !target.eq_ignore_ascii_case("xml") {
        return Ok(());
    }
    let message = format!("<?{} begins no processing instruction", truncated(target));
    Err(ParseError::at(token, message))
}

/// The character that a reference such as `&amp;` or `&#38;` stands for.
pub fn reference(token: &str, has_doctype: bool) -> Result<char, ParseError<'_>> {
    let name = token.strip_prefix('&').and_then(|t| t.strip_suffix(';'));
    match name.unwrap_or_default() {
        "amp" => Ok('&'),
        "lt" => Ok('<'),
        "gt" => Ok('>'),
        "quot" => Ok('"'),
        "apos" => Ok('\''),
        name if name.starts_with('#') => character_reference(&name[1..])
            .ok_or_else(|| ParseError::at(token, format!("&{}; is no character", truncated(name)))),
        name if !is_name(name) => Err(ParseError::at(token, BARE_AMPERSAND)),
        name if has_doctype => Err(ParseError::Other(Problem::Unreadable(format!(
            "it uses the entity &{};, and gridtap expands no entities",
            truncated(name)
        )))),
        name => Err(ParseError::at(
            token,
            format!("the entity &{}; is not declared", truncated(name)),
        )),
    }
}

fn character_reference(number: &str) -> Option<char> {
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |d| (d, 16));
    let code = u32::from_str_radix(digits, radix).ok()?;
    char::from_u32(code).filter(|c| is_character(*c) && !digits.starts_with('+'))
}

/// What stands between the quotes, with references resolved and each line end or tab a space.
pub fn attribute_value(raw: &str, has_doctype: bool) -> Result<Cow<'_, str>, ParseError<'_>> {
    let is_special = |byte: u8| matches!(byte, b'&' | b'<' | ..b' ');
    if !raw.bytes().any(is_special) {
        return Ok(Cow::Borrowed(raw));
    }
    let mut value = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(index) = rest.bytes().position(is_special) {
        value.push_str(&rest[..index]);
        rest = &rest[index..];
        let (character, length) = match rest.as_bytes() {
            [b'<', ..] => return Err(ParseError::at(rest, "an attribute's value holds a bare <")),
            [b'&', ..] => {
                let length = rest.find(';').map_or(rest.len(), |end| end + 1);
                (reference(&rest[..length], has_doctype)?, length)
            }
            [b'\r', b'\n', ..] => (' ', 2),
            _ => (' ', 1),
        };
        value.push(character);
        rest = &rest[length..];
    }
    Ok(Cow::Owned(value + rest))
}

pub fn normalise_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// quick-xml's complaint, worded for the place where the token began.
pub fn describe(error: &Error) -> String {
    let unclosed = match error {
        Error::IllFormed(IllFormedError::UnclosedReference) => return BARE_AMPERSAND.to_owned(),
        Error::IllFormed(IllFormedError::DoubleHyphenInComment) => {
            return "a comment holds --".to_owned();
        }
        Error::IllFormed(error) => return error.to_string(),
        Error::Syntax(SyntaxError::InvalidBangMarkup) => {
            return "a <! begins no comment, CDATA section or DOCTYPE".to_owned();
        }
        Error::Syntax(SyntaxError::UnclosedComment) => "comment",
        Error::Syntax(SyntaxError::UnclosedCData) => "CDATA section",
        Error::Syntax(SyntaxError::UnclosedDoctype) => "DOCTYPE",
        Error::Syntax(_) => "tag",
        error => return error.to_string(),
    };
    format!("the text ends inside the {unclosed} that begins")
}

/// A part of the document, short enough for a message.
pub fn truncated(part: &str) -> Cow<'_, str> {
    match part.char_indices().nth(QUOTED_CHARACTERS) {
        Some((end, _)) => format!("{}…", &part[..end]).into(),
        None => part.into(),
    }
}

const BARE_AMPERSAND: &str = "an & begins no reference (write &amp;)";
const QUOTED_CHARACTERS: usize = 60;
