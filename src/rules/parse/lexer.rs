//! Splits an expression into tokens.

use std::ops::Range;

use super::SyntaxError;

/// A token, with its place in the expression.
pub struct Token<'t> {
    pub kind: TokenKind<'t>,
    pub span: Range<usize>,
}

/// What a token is.
#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind<'t> {
    Word(&'t str),
    /// Without its sign, which is a token of its own.
    Int(u64),
    Float(f64),
    Text(String),
    Symbol(&'static str),
    End,
}

/// The longer ones first, so that `<=` is not read as `<`.
const SYMBOLS: [&str; 24] = [
    "&&", "||", "==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/", "%", "!", "?", ":", ".", ",",
    "(", ")", "[", "]", "{", "}",
];

/// All tokens of `text`. The last is always `End`.
pub fn tokens(text: &str) -> Result<Vec<Token<'_>>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut rest = text;
    loop {
        rest = rest.trim_start();
        if rest.starts_with("//") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
            continue;
        }
        let start = text.len() - rest.len();
        let (kind, length) = token(rest).map_err(|error| SyntaxError {
            end: start + error.end,
            ..error
        })?;
        let is_last = kind == TokenKind::End;
        tokens.push(Token {
            kind,
            span: start..start + length,
        });
        if is_last {
            return Ok(tokens);
        }
        rest = &rest[length..];
    }
}

/// The token that `text` starts with, and its length.
fn token(text: &str) -> Result<(TokenKind<'_>, usize), SyntaxError> {
    match text.as_bytes() {
        [] => Ok((TokenKind::End, 0)),
        [b'\'' | b'"', ..] => string(text, false),
        [b'r' | b'R', b'\'' | b'"', ..] => string(text, true),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(text),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            let length = word_length(text);
            Ok((TokenKind::Word(&text[..length]), length))
        }
        _ => match SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol)) {
            Some(symbol) => Ok((TokenKind::Symbol(symbol), symbol.len())),
            None => {
                let character = &text[..text.ceil_char_boundary(1)];
                let hint = match character {
                    "=" => "compare with `==`",
                    "&" | "|" => "join conditions with `&&` or `||`",
                    "$" => "`${...}` belongs in a template; this field is an expression already",
                    _ => "put text in plain quotes, as in 'text'",
                };
                Err(SyntaxError::new(
                    character.len(),
                    format!("`{character}` is out of place"),
                    hint,
                ))
            }
        },
    }
}

fn word_length(text: &str) -> usize {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    text.bytes().take_while(is_part).count()
}

fn number(text: &str) -> Result<(TokenKind<'_>, usize), SyntaxError> {
    let hexadecimal = matches!(text.as_bytes(), [b'0', b'x' | b'X', ..]);
    let mut length = word_length(text);
    if !hexadecimal {
        if let [b'.', b'0'..=b'9', ..] = text.as_bytes()[length..] {
            length += 1 + word_length(&text[length + 1..]);
        }
        if let [b'e' | b'E', b'+' | b'-', ..] = text.as_bytes()[length - 1..] {
            length += 1 + word_length(&text[length + 1..]);
        }
    }
    let written = &text[..length];
    let kind = if hexadecimal {
        u64::from_str_radix(&written[2..], 16)
            .ok()
            .map(TokenKind::Int)
    } else if written.contains(['.', 'e', 'E']) {
        written.parse().ok().map(TokenKind::Float)
    } else {
        written.parse().ok().map(TokenKind::Int)
    };
    kind.map(|kind| (kind, length)).ok_or_else(|| {
        let hint = "write a number as 12, 1.5 or 2e3, and put any other text in quotes";
        SyntaxError::new(length, format!("`{written}` is not a number"), hint)
    })
}

/// Text in single, double or triple quotes. In a raw one, a backslash stands for itself.
fn string(text: &str, is_raw: bool) -> Result<(TokenKind<'_>, usize), SyntaxError> {
    let quoted = &text[usize::from(is_raw)..];
    let is_triple = quoted.starts_with("'''") || quoted.starts_with("\"\"\"");
    let (quote, mut rest) = quoted.split_at(if is_triple { 3 } else { 1 });
    let mut value = String::new();
    while !rest.starts_with(quote) {
        let Some(character) = rest.chars().next() else {
            let hint = "close it; if it holds ` #`, write the whole expression as a `>-` block";
            return Err(SyntaxError::new(1, "a quote is not closed", hint));
        };
        rest = &rest[character.len_utf8()..];
        if character != '\\' || is_raw {
            value.push(character);
            continue;
        }
        let (escaped, length) = escape(rest).ok_or_else(|| {
            let message = format!(
                "`\\{}` is not an escape",
                &rest[..rest.ceil_char_boundary(1)]
            );
            let hint = "write a pattern as r'...', in which a backslash stands for itself";
            SyntaxError::new(text.len() - rest.len(), message, hint)
        })?;
        value.push(escaped);
        rest = &rest[length..];
    }
    Ok((
        TokenKind::Text(value),
        text.len() - rest.len() + quote.len(),
    ))
}

/// The character that an escape stands for, and the length of its part after the backslash.
fn escape(text: &str) -> Option<(char, usize)> {
    let code = |digits: Range<usize>, radix| {
        let written = text
            .get(digits.clone())
            .filter(|written| !written.starts_with('+'))?;
        Some((
            char::from_u32(u32::from_str_radix(written, radix).ok()?)?,
            digits.end,
        ))
    };
    let character = match text.chars().next()? {
        'x' | 'X' => return code(1..3, 16),
        'u' => return code(1..5, 16),
        'U' => return code(1..9, 16),
        '0'..='3' => return code(0..3, 8),
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        same @ ('\\' | '\'' | '"' | '`' | '?') => same,
        _ => return None,
    };
    Some((character, 1))
}
