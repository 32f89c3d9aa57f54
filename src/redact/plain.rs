//! Text with no known structure, where secrets are known by what stands around them.

use std::ops::Range;

use super::names::{Scope, in_word, is_distinctive, is_ordinary_word};
use super::oauth::{self, Neighbours};
use super::prefilter::{HitKind, Hits};
use super::search::Search;
use super::{headers, json, jwt};
use crate::decode::container::json::value_after;
use crate::decode::container::{base64, form};
use crate::decode::scan::{find_or_end, run_end, run_start, trimmed};
use crate::util::splice::Splice;

pub fn redact(search: &mut Search, text: &[u8], hits: &Hits) -> Option<Vec<u8>> {
    Walk::new(search, text, false).run(hits)
}

/// A failure's message may quote a header line in the middle of a sentence.
pub fn message(search: &mut Search, text: &[u8]) -> Option<Vec<u8>> {
    let hits = search.scan(text);
    Walk::new(search, text, true).run(&hits)
}

struct Walk<'w, 'p> {
    search: &'w mut Search<'p>,
    text: &'w [u8],
    splice: Splice<'w>,
    quotes_headers: bool,
    /// The end of the last word that held a `code`, and what its other parameters say.
    word: (usize, Neighbours),
}

impl<'w, 'p> Walk<'w, 'p> {
    fn new(search: &'w mut Search<'p>, text: &'w [u8], quotes_headers: bool) -> Self {
        Self {
            search,
            text,
            splice: Splice::new(text),
            quotes_headers,
            word: (0, Neighbours::default()),
        }
    }

    /// Each step says how far it has dealt with the text, which keeps the walk linear.
    fn run(mut self, hits: &Hits) -> Option<Vec<u8>> {
        let mut done = 0;
        for (at, kind) in hits.iter() {
            if at < done {
                continue;
            }
            done = match kind {
                HitKind::Stem => self.name(at),
                HitKind::Parameter => self.credential(at),
                HitKind::Jwt if !self.search.is_masking() => self.jwt(at),
                HitKind::Bearer => self.bearer(at + "bearer ".len()),
                HitKind::Basic => self.basic(at + "basic ".len()),
                HitKind::UserInfo => self.user_info(at + "://".len()),
                HitKind::PrivateKey => self.private_key(at),
                _ => at,
            };
        }
        let redacted = self.splice.finish();
        if !hits.has(HitKind::Interchange) {
            return redacted;
        }
        // An error page, a message or a header may quote an interchange's first segment.
        let text = redacted.as_deref().unwrap_or(self.text);
        self.search.edifact(text).or(redacted)
    }

    fn name(&mut self, at: usize) -> usize {
        let text = self.text;
        let name = run_start(text, at, in_name)..run_end(text, at + 1, in_name);
        let Some(scope) = self.search.names().scope(&text[name.clone()]) else {
            return name.end;
        };
        let after = name.end;
        match text[after..] {
            [b'=', b'"' | b'\'', ..] => self.quoted(name, scope, after + 1),
            [b'=', ..] => self.parameter(name, scope, after + 1),
            [b'>', ..] if self.is_start_tag(name.start) => {
                self.hide(name, scope, after + 1..find_or_end(text, after, b"<"))
            }
            [b'"' | b'\'', ..] => self.member(name, after + 1, scope),
            [b':', ..] => self.line_or_member(name, scope),
            [b' ' | b'\t', ..] => self.setting(name, scope),
            _ => after,
        }
    }

    /// As in `db.password = value`. Within a line, `token = ` is more often prose or code.
    fn setting(&mut self, name: Range<usize>, scope: Scope) -> usize {
        let text = self.text;
        let equals = run_end(text, name.end, is_blank);
        if !matches!(text[equals..], [b'=', next, ..] if !b"=>".contains(&next)) {
            return name.end;
        }
        let value = run_end(text, equals + 1, is_blank);
        let starts_line = self.starts_line(run_start(text, name.start, |byte| {
            in_name(byte) || byte == b'.'
        }));
        match text.get(value) {
            _ if !starts_line && scope != Scope::Deep => name.end,
            Some(b'"' | b'\'') => self.quoted(name, scope, value),
            _ if starts_line => self.hide(name, scope, value..run_end(text, value, in_line)),
            _ => self.parameter(name, scope, value),
        }
    }

    /// Also after the dash of an item in a YAML list.
    fn starts_line(&self, at: usize) -> bool {
        let before = run_start(self.text, at, |byte| is_blank(byte) || byte == b'-');
        matches!(self.text[..before], [] | [.., b'\n'])
    }

    /// A parameter of a URL that stands in other text.
    fn credential(&mut self, at: usize) -> usize {
        let text = self.text;
        let name = run_start(text, at, in_name)..run_end(text, at, in_name);
        let is_in_query = matches!(text[..name.start], [] | [.., b'?' | b'&' | b'#' | b';'])
            && text.get(name.end) == Some(&b'=');
        if !is_in_query {
            return self.name(at);
        }
        let neighbours = || {
            if at >= self.word.0 {
                let in_url = |byte: u8| !byte.is_ascii_whitespace() && !b"\"'<>".contains(&byte);
                let word = run_start(text, at, in_url)..run_end(text, at, in_url);
                self.word = (word.end, Neighbours::of(&text[word]));
            }
            self.word.1
        };
        // Its start is enough to tell what it is, and keeps the walk linear.
        let start = &text[name.end + 1..text.len().min(name.end + VALUE_START_BYTES)];
        let value = form::decode(&start[..run_end(start, 0, in_parameter)]);
        if oauth::is_credential(
            &text[name.clone()],
            &value,
            self.search.in_redirect,
            neighbours,
        ) {
            self.parameter(name.clone(), Scope::Text, name.end + 1)
        } else {
            self.name(at)
        }
    }

    fn is_start_tag(&self, name: usize) -> bool {
        let in_prefix = |byte: u8| byte.is_ascii_alphanumeric() || byte == b':';
        self.text[..run_start(self.text, name, in_prefix)].ends_with(b"<")
    }

    fn line_or_member(&mut self, name: Range<usize>, scope: Scope) -> usize {
        let text = self.text;
        let value = run_end(text, name.end + 1, |byte| byte == b' ');
        if matches!(text.get(value), Some(b'"' | b'\'')) {
            return self.member(name.clone(), name.end, scope);
        }
        let is_quoted_header = self.quotes_headers && text[name.start].is_ascii_alphabetic();
        if !self.starts_line(name.start) && !is_quoted_header {
            return name.end;
        }
        // As in the message `Token: expired`.
        let line = &text[value..run_end(text, value, in_line)];
        let mut words = line.split(|byte| b" ,.".contains(byte));
        if text[name.clone()] == *b"Token" && words.all(is_ordinary_word) {
            return value + line.len();
        }
        self.hide(name, scope, value..value + line.len())
    }

    /// As in `"name": "value"`, with either kind of quote.
    fn member(&mut self, name: Range<usize>, after: usize, scope: Scope) -> usize {
        let text = self.text;
        let Some(value) = value_after(text, after) else {
            return after;
        };
        match text.get(value) {
            Some(b'\'') => self.quoted(name, scope, value),
            _ => json::hide_value(
                self.search,
                &mut self.splice,
                text,
                value,
                &text[name],
                scope,
            ),
        }
    }

    fn quoted(&mut self, name: Range<usize>, scope: Scope, quote: usize) -> usize {
        let end = find_or_end(self.text, quote + 1, &[self.text[quote]]);
        self.hide(name, scope, quote + 1..end)
    }

    fn parameter(&mut self, name: Range<usize>, scope: Scope, start: usize) -> usize {
        let end = run_end(self.text, start, in_parameter);
        let raw = &self.text[start..end];
        // Base64 can end in a name and its padding.
        if raw.iter().any(|&byte| byte != b'=') {
            let hidden = self
                .search
                .field(&self.text[name], scope, &form::decode(raw));
            self.splice
                .replace(start..end, hidden.map(|new| form::encode(&new)));
        }
        end
    }

    fn jwt(&mut self, hit: usize) -> usize {
        let text = self.text;
        // A header with white space before its brace is no hit, but the payload after it is.
        let header = text[..hit]
            .ends_with(b".")
            .then(|| run_start(text, hit - 1, in_word));
        let start = header
            .filter(|&start| jwt::opens_object(&text[start..hit - 1]))
            .unwrap_or(hit);
        let mut end = run_end(text, start, in_word);
        let mut dots = 0;
        // Three parts are signed and five encrypted. Any but the first may be empty.
        while text.get(end) == Some(&b'.')
            && (dots < 2 || dots < 4 && matches!(text[end + 1..], [next, ..] if in_word(next)))
        {
            end = run_end(text, end + 1, in_word);
            dots += 1;
        }
        if dots >= 2 && (start == 0 || !text[start - 1].is_ascii_alphanumeric()) {
            self.hide_unnamed(start..end);
        }
        end
    }

    fn bearer(&mut self, start: usize) -> usize {
        let in_token = |byte: u8| byte.is_ascii_alphanumeric() || b"-._~+/".contains(&byte);
        let end = run_end(self.text, start, in_token);
        let padded = run_end(self.text, end, |byte| byte == b'=');
        // `Bearer error="..."` is a challenge.
        let is_parameter = padded > end && self.text.get(padded) == Some(&b'"');
        if is_distinctive(&self.text[start..padded]) && !is_parameter {
            self.hide_unnamed(start..padded)
        } else {
            start
        }
    }

    fn basic(&mut self, start: usize) -> usize {
        let end = run_end(self.text, start, |byte| {
            byte.is_ascii_alphanumeric() || b"+/=".contains(&byte)
        });
        let pair =
            base64::decode(&self.text[start..end]).and_then(|pair| String::from_utf8(pair).ok());
        let is_pair = |pair: String| {
            pair.len() >= 5 && pair.contains(':') && !pair.contains(char::is_control)
        };
        if pair.is_some_and(is_pair) {
            self.hide_unnamed(start..end)
        } else {
            start
        }
    }

    /// The password in a URL, or else a user that is really a key.
    fn user_info(&mut self, start: usize) -> usize {
        let text = self.text;
        let end = run_end(text, start, |byte| !b"/?#\"<> \r\n".contains(&byte));
        let user_end = start + memchr::memrchr(b'@', &text[start..end]).unwrap_or(0);
        let colon = find_or_end(&text[..user_end], start, b":");
        let range = if colon + 1 < user_end {
            colon + 1..user_end
        } else if is_distinctive(&text[start..colon]) {
            start..colon
        } else {
            return end;
        };
        let secret: Vec<u8> = percent_encoding::percent_decode(&text[range.clone()]).collect();
        let hidden = self.search.secret(&secret).map(|new| form::encode(&new));
        self.splice.replace(range, hidden);
        end
    }

    fn private_key(&mut self, at: usize) -> usize {
        let start = at + "private key-----".len();
        let label = &self.text[at.saturating_sub(24)..at];
        if memchr::memmem::find(label, b"BEGIN").is_none() {
            return start;
        }
        let end = find_or_end(self.text, start, b"-----END");
        self.hide_unnamed(start..end)
    }

    fn hide(&mut self, name: Range<usize>, scope: Scope, value: Range<usize>) -> usize {
        let range = trimmed(self.text, value.clone());
        let hidden = headers::named(
            self.search,
            &self.text[name],
            scope,
            &self.text[range.clone()],
        );
        self.splice.replace(range, hidden);
        value.end
    }

    fn hide_unnamed(&mut self, value: Range<usize>) -> usize {
        self.hide(0..0, Scope::Text, value)
    }
}

fn is_blank(byte: u8) -> bool {
    b" \t".contains(&byte)
}

fn in_line(byte: u8) -> bool {
    !b"\r\n".contains(&byte)
}

fn in_name(byte: u8) -> bool {
    in_word(byte) || !byte.is_ascii()
}

fn in_parameter(byte: u8) -> bool {
    !byte.is_ascii_whitespace() && !b"&\"'<>#;`".contains(&byte)
}

const VALUE_START_BYTES: usize = 128;
