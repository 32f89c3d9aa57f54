//! XML and HTML, well-formed or not.

use std::borrow::Cow;
use std::ops::Range;

use super::context::is_token_part;
use super::names::Scope;
use super::oauth::could_be_code;
use super::prefilter::Hits;
use super::search::Search;
use crate::decode::container::xml::{Lexer, Token};
use crate::decode::scan::{run_start, trimmed};
use crate::util::splice::Splice;

pub fn redact(search: &mut Search, text: &[u8], hits: &Hits) -> Option<Vec<u8>> {
    let mut walk = Walk {
        search,
        text,
        hits,
        splice: Splice::new(text),
        attributes: Vec::new(),
        inside: None,
        in_token: None,
    };
    Lexer::new(text).for_each(|token| walk.step(token));
    walk.splice.finish()
}

struct Walk<'w, 'p> {
    search: &'w mut Search<'p>,
    text: &'w [u8],
    hits: &'w Hits,
    splice: Splice<'w>,
    /// The names and values of the tag that is being read.
    attributes: Vec<(&'w [u8], Range<usize>, Option<Secret<'w>>)>,
    /// The secret element that is open, and how many others are open within it.
    inside: Option<(Secret<'w>, usize)>,
    /// How many elements are open within one named as a token, whose `Value` is the secret.
    in_token: Option<usize>,
}

/// The name that makes a value secret.
#[derive(Clone, Copy)]
struct Secret<'a> {
    name: &'a [u8],
    scope: Scope,
}

impl<'w> Walk<'w, '_> {
    fn step(&mut self, token: Token) {
        let secret = self.inside.map(|(secret, _)| secret);
        match token {
            Token::Text(range) => self.value(range, secret, true),
            Token::Cdata(range) => self.value(range, secret, false),
            Token::Comment(range) => self.value(range, None, false),
            Token::Attribute { name, value } => {
                let written = &self.text[name.clone()];
                let secret = self.secret(name).filter(|_| !written.starts_with(b"xmlns"));
                self.attributes.push((written, value, secret));
                if self.attributes.len() == MAX_ATTRIBUTES {
                    self.end_tag();
                }
            }
            Token::Empty => self.end_tag(),
            Token::Open(name) => {
                self.end_tag();
                self.open(name);
            }
            Token::Close => {
                self.inside = self
                    .inside
                    .and_then(|(secret, depth)| Some((secret, depth.checked_sub(1)?)));
                self.in_token = self.in_token.and_then(|depth| depth.checked_sub(1));
            }
        }
    }

    fn open(&mut self, name: Range<usize>) {
        let local = self.local(name.clone());
        self.inside = match self.inside {
            Some((secret, depth)) if secret.scope == Scope::Deep => Some((secret, depth + 1)),
            _ if self.in_token == Some(0) && is_token_part(local) => Some((
                Secret {
                    name: local,
                    scope: Scope::Deep,
                },
                0,
            )),
            _ => self.secret(name).map(|secret| (secret, 0)),
        };
        self.in_token = match self.inside {
            Some((secret, _)) if secret.scope != Scope::Deep => Some(0),
            _ => self.in_token.map(|depth| depth + 1),
        };
    }

    /// Hides attributes only here, since one may name another: `<input value="..." name="otp">`.
    fn end_tag(&mut self) {
        let mut attributes = std::mem::take(&mut self.attributes);
        let named = attributes
            .iter()
            .filter(|(name, ..)| matches!(*name, b"name" | b"key"));
        let field = named.map(|(_, value, _)| value.clone()).next();
        for (name, value, secret) in attributes.drain(..) {
            let field = field
                .clone()
                .filter(|_| matches!(name, b"value" | b"content"));
            let secret = secret.or_else(|| self.secret_field(field?, value.clone()));
            self.value(value, secret, true);
        }
        self.attributes = attributes;
    }

    /// A form that submits itself carries an authorisation code as a redirect would.
    fn secret_field(&self, name: Range<usize>, value: Range<usize>) -> Option<Secret<'w>> {
        let is_code = !self.search.is_masking()
            && &self.text[name.clone()] == b"code"
            && could_be_code(&self.text[value]);
        let code = is_code.then_some(Secret {
            name: b"code",
            scope: Scope::Text,
        });
        code.or_else(|| self.secret(name))
    }

    fn secret(&self, name: Range<usize>) -> Option<Secret<'w>> {
        let name = self.hits.any_in(&name).then(|| self.local(name))?;
        let scope = self.search.names().scope(name)?;
        Some(Secret { name, scope })
    }

    fn local(&self, name: Range<usize>) -> &'w [u8] {
        let name = &self.text[name];
        &name[run_start(name, name.len(), |byte| byte != b':')..]
    }

    fn value(&mut self, range: Range<usize>, secret: Option<Secret>, is_escaped: bool) {
        if secret.is_none() && !self.hits.any_in(&range) {
            return;
        }
        let range = trimmed(self.text, range);
        let raw = &self.text[range.clone()];
        let content = if is_escaped {
            unescape(raw)
        } else {
            raw.into()
        };
        let redacted = match secret {
            Some(Secret { name, scope }) => self.search.field(name, scope, &content),
            None => self.search.text(&content),
        };
        let was_escaped = *content != *raw;
        let written = redacted.map(|new| if was_escaped { escape(&new) } else { new });
        self.splice.replace(range, written);
    }
}

/// Undoes references to ASCII only, since the document's encoding is not known here.
fn unescape(raw: &[u8]) -> Cow<'_, [u8]> {
    let mut splice = Splice::new(raw);
    for at in memchr::memchr_iter(b'&', raw) {
        if let Some((byte, length)) = reference(&raw[at..]) {
            splice.replace(at..at + length, Some([byte]));
        }
    }
    splice.finish().map_or(Cow::Borrowed(raw), Cow::Owned)
}

/// The ASCII character that the reference at the start stands for, and the reference's length.
fn reference(text: &[u8]) -> Option<(u8, usize)> {
    let name = reference_name(text)?;
    let byte = match name {
        "amp" => b'&',
        "lt" => b'<',
        "gt" => b'>',
        "quot" => b'"',
        "apos" => b'\'',
        _ => match name.strip_prefix("#x") {
            Some(hex) => u8::from_str_radix(hex, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        },
    };
    byte.is_ascii().then_some((byte, name.len() + 2))
}

fn reference_name(text: &[u8]) -> Option<&str> {
    let end = text.iter().take(12).position(|&byte| byte == b';')?;
    str::from_utf8(&text[1..end]).ok()
}

fn escape(content: &[u8]) -> Vec<u8> {
    let mut splice = Splice::new(content);
    for (at, byte) in content.iter().enumerate() {
        let rest = &content[at..];
        let was_kept = || rest.starts_with(b"&#") && reference(rest).is_none();
        let written = match byte {
            b'&' if !was_kept() => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            b'\'' => "&apos;",
            _ => continue,
        };
        splice.replace(at..at + 1, Some(written));
    }
    splice.finish().unwrap_or_else(|| content.to_vec())
}

/// A `Link` header starts with `<` too, but with a URL where XML has a name.
pub fn is_xml(text: &[u8]) -> bool {
    let Some(tag) = text.trim_ascii_start().strip_prefix(b"<") else {
        return false;
    };
    let mut words = tag.split(|&byte| byte == b'>' || byte.is_ascii_whitespace());
    let name = words.next().unwrap_or_default();
    let name = name.strip_suffix(b"/").unwrap_or(name);
    name.starts_with(b"!") || !name.iter().any(|byte| b"/=".contains(byte))
}

/// The most attributes of one tag that are looked at together.
const MAX_ATTRIBUTES: usize = 64;
