//! Splits the text of a model into statements, and those into tokens.

use crate::rules::source::{PackError, SourceFile};

/// A line of a pack's file.
#[derive(Clone, Copy)]
pub struct Line<'f> {
    pub source: &'f SourceFile,
    pub number: usize,
}

impl Line<'_> {
    pub fn error(self, message: impl Into<String>) -> PackError {
        self.source.error(self.number, message)
    }
}

/// One word or sign of a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'f> {
    /// With its prefix, if it has one.
    Name(&'f str),
    Number(&'f str),
    /// Without its quotes.
    Text(&'f str),
    Sign(&'f str),
}

/// The tokens of one statement, each with its line. It is never empty.
pub type Statement<'f> = Vec<(Token<'f>, Line<'f>)>;

/// `first` is the line on which `text` starts.
pub fn statements<'f>(text: &'f str, first: Line<'f>) -> Result<Vec<Statement<'f>>, PackError> {
    let mut statements: Vec<Statement> = Vec::new();
    for (written, number) in text.lines().zip(first.number..) {
        let line = Line { number, ..first };
        let mut tokens = Vec::new();
        let mut rest = written.trim_start();
        while !rest.is_empty() && !rest.starts_with('#') {
            let (token, length) = next_token(rest).map_err(|message| line.error(message))?;
            tokens.push((token, line));
            rest = rest[length..].trim_start();
        }
        match statements.last_mut() {
            Some(open) if !written.starts_with(char::is_alphabetic) => open.extend(tokens),
            _ if tokens.is_empty() => {}
            _ => statements.push(tokens),
        }
    }
    Ok(statements)
}

/// The token at the start of `text`, and how many bytes it takes.
fn next_token(text: &str) -> Result<(Token<'_>, usize), String> {
    let first = text.chars().next().unwrap_or_default();
    if matches!(first, '\'' | '"') {
        let (inside, _) = text[1..]
            .split_once(first)
            .ok_or("the closing quote is missing")?;
        return Ok((Token::Text(inside), inside.len() + 2));
    }
    if let Some(mut length) = name_length(text) {
        if let Some(local) = text[length..].strip_prefix(':').and_then(name_length) {
            length += 1 + local;
        }
        return Ok((Token::Name(&text[..length]), length));
    }
    if let Some(length) = number_length(text) {
        return Ok((Token::Number(&text[..length]), length));
    }
    match SIGNS.into_iter().find(|sign| text.starts_with(sign)) {
        Some(sign) => Ok((Token::Sign(sign), sign.len())),
        None => Err(format!("`{first}` has no meaning in an XML model")),
    }
}

fn name_length(text: &str) -> Option<usize> {
    let is_inside = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '-' | '.');
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        .then(|| text.len() - text.trim_start_matches(is_inside).len())
}

fn number_length(text: &str) -> Option<usize> {
    let digits = |text: &str| {
        let count = text.bytes().take_while(u8::is_ascii_digit).count();
        (count > 0).then_some(count)
    };
    let sign = usize::from(text.starts_with('-'));
    let whole = sign + digits(&text[sign..])?;
    let fraction = text[whole..].strip_prefix('.').and_then(digits);
    Some(whole + fraction.map_or(0, |count| count + 1))
}

const SIGNS: [&str; 14] = [
    "..", "=", ",", "|", "&", "(", ")", "{", "}", "?", "*", "+", ":", "@",
];
