//! Text with no known structure, where secrets are known by what stands around them.

use std::ops::Range;

use super::names::RedactScope;
use super::prefilter::{HitKind, Hits};
use super::search::{Search, is_distinctive};
use super::splice::{Splice, find_or_end, run_end, run_start, trimmed};
use super::{form, headers, json};
use crate::exchange::Headers;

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
    /// The end of the last word that held a `code`, and whether that word is OAuth's.
    word: (usize, bool),
}

impl<'w, 'p> Walk<'w, 'p> {
    fn new(search: &'w mut Search<'p>, text: &'w [u8], quotes_headers: bool) -> Self {
        Self {
            search,
            text,
            splice: Splice::new(text),
            quotes_headers,
            word: (0, false),
        }
    }

    /// Each step says how far it has dealt with the text, which keeps the walk linear.
    fn run(mut self, hits: &Hits) -> Option<Vec<u8>> {
        let mut done = 0;
        for (at, mark) in hits.iter() {
            if at < done {
                continue;
            }
            done = match mark {
                HitKind::Stem => self.name(at),
                HitKind::Parameter => self.credential(at),
                HitKind::Jwt if self.search.names().usual => self.jwt(at),
                HitKind::Bearer => self.bearer(at + "bearer ".len()),
                HitKind::UserInfo => self.user_info(at + "://".len()),
                HitKind::PrivateKey => self.private_key(at),
                HitKind::Jwt | HitKind::Interchange | HitKind::Encoded => at,
            };
        }
        let redacted = self.splice.finish();
        if !hits.iter().any(|(_, mark)| mark == HitKind::Interchange) {
            return redacted;
        }
        // An error page, a message or a header may quote an interchange's first segment.
        let text = redacted.as_deref().unwrap_or(self.text);
        self.search.edifact(&Headers::default(), text).or(redacted)
    }

    fn name(&mut self, at: usize) -> usize {
        let text = self.text;
        let name = run_start(text, at, in_name)..run_end(text, at + 1, in_name);
        let Some(reach) = self.search.names().reach(&text[name.clone()]) else {
            return name.end;
        };
        let after = name.end;
        match text[after..] {
            [b'=', b'"' | b'\'', ..] => self.quoted(name, after + 1),
            [b'=', ..] => self.parameter(after + 1),
            [b'>', ..] if self.is_start_tag(name.start) => {
                self.hide(name, after + 1..find_or_end(text, after, b"<"))
            }
            [b'"' | b'\'', ..] => self.member(name, after + 1, reach),
            [b':', ..] => self.line_or_member(name, reach),
            [b' ' | b'\t', ..] => self.setting(name, reach),
            _ => after,
        }
    }

    /// As in `db.password = value`. Within a line, `token = ` is more often prose or code.
    fn setting(&mut self, name: Range<usize>, reach: RedactScope) -> usize {
        let text = self.text;
        let equals = run_end(text, name.end, is_blank);
        if !matches!(text[equals..], [b'=', next, ..] if !b"=>".contains(&next)) {
            return name.end;
        }
        let value = run_end(text, equals + 1, is_blank);
        let starts_line =
            self.starts_line(run_start(text, name.start, |it| in_name(it) || it == b'.'));
        match text.get(value) {
            _ if !starts_line && reach == RedactScope::Text => name.end,
            Some(b'"' | b'\'') => self.quoted(name, value),
            _ if starts_line => self.rest_of_line(name, value),
            _ => self.parameter(value),
        }
    }

    fn starts_line(&self, at: usize) -> bool {
        let before = &self.text[..run_start(self.text, at, is_blank)];
        matches!(before, [] | [.., b'\n'])
    }

    fn rest_of_line(&mut self, name: Range<usize>, value: usize) -> usize {
        let end = run_end(self.text, value, |it| !b"\r\n".contains(&it));
        self.hide(name, value..end)
    }

    /// A parameter of a URL that stands in other text.
    fn credential(&mut self, at: usize) -> usize {
        let text = self.text;
        let name = run_start(text, at, in_name)..run_end(text, at, in_name);
        let is_in_query = matches!(text[..name.start], [] | [.., b'?' | b'&' | b'#' | b';']);
        let is_oauth = || {
            if at >= self.word.0 {
                let in_word = |it: u8| !it.is_ascii_whitespace() && !b"\"'<>".contains(&it);
                let word = run_start(text, at, in_word)..run_end(text, at, in_word);
                self.word = (word.end, form::is_oauth(&text[word]));
            }
            self.word.1
        };
        if is_in_query && form::is_credential(&text[name.clone()], is_oauth) {
            self.parameter(name.end + 1)
        } else {
            self.name(at)
        }
    }

    fn is_start_tag(&self, name: usize) -> bool {
        let in_prefix = |byte: u8| byte.is_ascii_alphanumeric() || byte == b':';
        self.text[..run_start(self.text, name, in_prefix)].ends_with(b"<")
    }

    fn line_or_member(&mut self, name: Range<usize>, reach: RedactScope) -> usize {
        let text = self.text;
        let value = run_end(text, name.end + 1, |byte| byte == b' ');
        if matches!(text.get(value), Some(b'"' | b'\'')) {
            return self.member(name.clone(), name.end, reach);
        }
        let is_quoted_header = self.quotes_headers && text[name.start].is_ascii_alphabetic();
        if !self.starts_line(name.start) && !is_quoted_header {
            return name.end;
        }
        self.rest_of_line(name, value)
    }

    /// As in `"name": "value"`, with either kind of quote.
    fn member(&mut self, name: Range<usize>, after: usize, reach: RedactScope) -> usize {
        let text = self.text;
        let Some(past_colon) = json::past_colon(text, after) else {
            return after;
        };
        let value = run_end(text, past_colon, |byte| byte.is_ascii_whitespace());
        match text.get(value) {
            Some(b'\'') => self.quoted(name, value),
            _ => json::hide_value(
                self.search,
                &mut self.splice,
                text,
                value,
                &text[name],
                reach,
            ),
        }
    }

    fn quoted(&mut self, name: Range<usize>, quote: usize) -> usize {
        let end = find_or_end(self.text, quote + 1, &[self.text[quote]]);
        self.hide(name, quote + 1..end)
    }

    fn parameter(&mut self, start: usize) -> usize {
        let in_value = |it: u8| !it.is_ascii_whitespace() && !b"&\"'<>#;`".contains(&it);
        let end = run_end(self.text, start, in_value);
        let raw = &self.text[start..end];
        // Base64 can end in a name and its padding.
        if raw.iter().any(|&byte| byte != b'=') {
            let hidden = self.search.secret(&form::decode(raw));
            let encoded = hidden.map(|it| form::encode(&it));
            self.splice.replace(start..end, encoded);
        }
        end
    }

    fn jwt(&mut self, at: usize) -> usize {
        let text = self.text;
        let in_part = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
        let mut end = run_end(text, at, in_part);
        let mut dots = 0;
        // Three parts are signed and five encrypted. Any but the first may be empty.
        while text.get(end) == Some(&b'.')
            && (dots < 2 || dots < 4 && text.get(end + 1).is_some_and(|&it| in_part(it)))
        {
            end = run_end(text, end + 1, in_part);
            dots += 1;
        }
        if dots >= 2 && (at == 0 || !text[at - 1].is_ascii_alphanumeric()) {
            self.hide(0..0, at..end);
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
            self.hide(0..0, start..padded)
        } else {
            start
        }
    }

    fn user_info(&mut self, start: usize) -> usize {
        let end = run_end(self.text, start, |it| !b"/?#\"<> \r\n".contains(&it));
        let authority = &self.text[start..end];
        let at = authority
            .iter()
            .rposition(|&byte| byte == b'@')
            .unwrap_or(0);
        if let Some(colon) = authority[..at].iter().position(|&byte| byte == b':') {
            let password: Vec<u8> =
                percent_encoding::percent_decode(&authority[colon + 1..at]).collect();
            let hidden = self.search.secret(&password).map(|it| form::encode(&it));
            self.splice.replace(start + colon + 1..start + at, hidden);
        }
        end
    }

    fn private_key(&mut self, at: usize) -> usize {
        let start = at + "private key-----".len();
        let label = &self.text[at.saturating_sub(24)..at];
        if memchr::memmem::find(label, b"BEGIN").is_none() {
            return start;
        }
        let end = find_or_end(self.text, start, b"-----END");
        self.hide(0..0, start..end)
    }

    fn hide(&mut self, name: Range<usize>, value: Range<usize>) -> usize {
        let range = trimmed(self.text, value.clone());
        let hidden = headers::named(self.search, &self.text[name], &self.text[range.clone()]);
        self.splice.replace(range, hidden);
        value.end
    }
}

fn is_blank(byte: u8) -> bool {
    b" \t".contains(&byte)
}

fn in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_-".contains(&byte)
}
