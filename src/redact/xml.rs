//! XML and HTML, well-formed or not.

use std::borrow::Cow;
use std::ops::Range;

use super::names::RedactScope;
use super::prefilter::Hits;
use super::search::Search;
use super::splice::{Splice, find_or_end, run_end, run_start, trimmed};

pub fn redact(search: &mut Search, text: &[u8], hits: &Hits) -> Option<Vec<u8>> {
    let mut walk = Walk {
        search,
        text,
        hits,
        splice: Splice::new(text),
        inside: None,
        in_token: None,
    };
    let mut at = 0;
    while at < text.len() {
        at = walk.step(at);
    }
    walk.splice.finish()
}

struct Walk<'w, 'p> {
    search: &'w mut Search<'p>,
    text: &'w [u8],
    hits: &'w Hits,
    splice: Splice<'w>,
    /// The named element that is open, and how many others are open within it.
    inside: Option<(RedactScope, usize)>,
    /// How many elements are open within one named as a token, whose `Value` is the secret.
    in_token: Option<usize>,
}

impl Walk<'_, '_> {
    fn step(&mut self, at: usize) -> usize {
        let rest = &self.text[at..];
        if rest[0] != b'<' {
            let end = find_or_end(self.text, at, b"<");
            self.value(at..end, self.inside.is_some(), true);
            end
        } else if rest.starts_with(b"<![CDATA[") {
            let end = find_or_end(self.text, at + 9, b"]]>");
            self.value(at + 9..end, self.inside.is_some(), false);
            end + 3
        } else if rest.starts_with(b"<!--") {
            let end = find_or_end(self.text, at + 4, b"-->");
            self.value(at + 4..end, false, false);
            end + 3
        } else if rest.starts_with(b"</") {
            let outer = |(reach, depth): (RedactScope, usize)| Some((reach, depth.checked_sub(1)?));
            self.inside = self.inside.and_then(outer);
            self.in_token = self.in_token.and_then(|depth| depth.checked_sub(1));
            find_or_end(self.text, at, b">") + 1
        } else {
            self.start_tag(at)
        }
    }

    fn start_tag(&mut self, at: usize) -> usize {
        let name = at + 1..run_end(self.text, at + 1, is_name_byte);
        let end = self.attributes(name.end);
        let opens = !name.is_empty() && !self.text[..end].ends_with(b"/>");
        if opens {
            let is_token_value =
                self.in_token == Some(0) && self.local(name.clone()).eq_ignore_ascii_case(b"value");
            self.inside = match self.inside {
                Some((RedactScope::Deep, depth)) => Some((RedactScope::Deep, depth + 1)),
                _ if is_token_value => Some((RedactScope::Deep, 0)),
                _ => self.reach(name).map(|reach| (reach, 0)),
            };
            self.in_token = match self.inside {
                Some((RedactScope::Text, _)) => Some(0),
                _ => self.in_token.map(|depth| depth + 1),
            };
        }
        end
    }

    /// Walks to the end of the tag.
    fn attributes(&mut self, mut at: usize) -> usize {
        let text = self.text;
        // As in `<input name="password" value="...">`.
        let mut names_a_secret = false;
        loop {
            at = run_end(text, at, |it| !is_name_byte(it) && !b"<>".contains(&it));
            match text.get(at) {
                Some(b'>') => return at + 1,
                Some(b'<') | None => return at,
                Some(_) => {}
            }
            let name = at..run_end(text, at, is_name_byte);
            at = run_end(text, name.end, |it| it == b'=' || it.is_ascii_whitespace());
            let Some(&quote @ (b'"' | b'\'')) = text.get(at) else {
                continue;
            };
            let value = at + 1..find_or_end(text, at + 1, &[quote]);
            at = value.end + 1;
            let is_secret = match &text[name.clone()] {
                b"name" | b"key" => {
                    names_a_secret = self.reach(value.clone()).is_some();
                    self.reach(name).is_some()
                }
                b"value" | b"content" if names_a_secret => true,
                other => !other.starts_with(b"xmlns") && self.reach(name).is_some(),
            };
            self.value(value, is_secret, true);
        }
    }

    fn reach(&self, name: Range<usize>) -> Option<RedactScope> {
        if !self.hits.any_in(&name) {
            return None;
        }
        self.search.names().reach(self.local(name))
    }

    fn local(&self, name: Range<usize>) -> &[u8] {
        let name = &self.text[name];
        &name[run_start(name, name.len(), |byte| byte != b':')..]
    }

    fn value(&mut self, range: Range<usize>, is_secret: bool, is_escaped: bool) {
        if !is_secret && !self.hits.any_in(&range) {
            return;
        }
        let range = trimmed(self.text, range);
        let raw = &self.text[range.clone()];
        let content = if is_escaped {
            unescape(raw)
        } else {
            raw.into()
        };
        let redacted = if is_secret {
            self.search.secret(&content)
        } else {
            self.search.text(&content)
        };
        let was_escaped = *content != *raw;
        let written = redacted.map(|it| if was_escaped { escape(&it) } else { it });
        self.splice.replace(range, written);
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_-.:".contains(&byte)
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
