//! The secrets of one request, looked for by value in its response.

use std::sync::Mutex;

use hashlink::LruCache;
use memchr::memmem;

use super::names::{LONG_SECRET_BYTES, in_word, is_distinctive};
use crate::decode::container::form;
use crate::exchange::Request;
use crate::util::lock;
use crate::util::splice::splice;

/// The secrets of one request, each with its stand-in.
#[derive(Default)]
pub struct Echoes {
    secrets: Vec<Secret>,
    /// Kept apart, so that a browser's many cookies crowd out no password.
    cookies: Vec<Secret>,
}

struct Secret {
    value: Vec<u8>,
    stand_in: String,
}

impl Echoes {
    pub fn add(&mut self, value: &[u8], stand_in: &str) {
        Secret::add_to(&mut self.secrets, value, stand_in);
    }

    /// A short cookie is more likely a preference or an ordinary id.
    pub fn add_cookie(&mut self, value: &[u8], stand_in: &str) {
        if value.len() >= LONG_SECRET_BYTES {
            Secret::add_to(&mut self.cookies, value, stand_in);
        }
    }

    /// Forgets each value that this redacted request, or an earlier one's body, still shows.
    ///
    /// Test set-ups often use a name or an id as their token. It is in the capture anyway, and
    /// rules must find it again in the response.
    pub fn drop_public(&mut self, request: &Request, public: &PublicWords) {
        public.remember(&request.body.bytes);
        for list in [&mut self.secrets, &mut self.cookies] {
            list.retain(|secret| {
                let values = request.headers.iter().map(|(_, value)| value);
                let mut parts = values.chain([request.url.as_bytes(), &request.body.bytes]);
                !public.contains(&secret.value)
                    && parts.all(|part| quotations(part, &secret.value).next().is_none())
            });
        }
    }

    /// Also where a quotation is escaped for a URL, or its slashes for JSON.
    pub fn hide(&self, text: &[u8]) -> Option<Vec<u8>> {
        let mut redacted: Option<Vec<u8>> = None;
        for Secret { value, stand_in } in self.secrets.iter().chain(&self.cookies) {
            let mut replace = |spelling: &[u8], stand_in: &[u8]| {
                let text = redacted.as_deref().unwrap_or(text);
                let edits =
                    quotations(text, spelling).map(|at| (at..at + spelling.len(), stand_in));
                redacted = splice(text, edits).or(redacted.take());
            };
            if text.len() < value.len() {
                continue;
            }
            replace(value, stand_in.as_bytes());
            if !value.iter().all(|&byte| in_word(byte) || byte == b'.') {
                replace(&form::encode(value), &form::encode(stand_in.as_bytes()));
                let steps: Vec<_> = value.split(|byte| *byte == b'/').collect();
                replace(&steps.join(&b"\\/"[..]), stand_in.as_bytes());
            }
        }
        redacted
    }
}

impl Secret {
    fn add_to(list: &mut Vec<Self>, value: &[u8], stand_in: &str) {
        if list.len() < MAX_ECHOES {
            list.push(Self {
                value: value.to_vec(),
                stand_in: stand_in.to_owned(),
            });
        }
    }
}

/// The latest names and ids that request bodies have shown in the clear.
pub struct PublicWords(Mutex<LruCache<Box<[u8]>, ()>>);

impl Default for PublicWords {
    fn default() -> Self {
        Self(Mutex::new(LruCache::new(MAX_PUBLIC_WORDS)))
    }
}

impl PublicWords {
    fn remember(&self, body: &[u8]) {
        let words = body[..body.len().min(MAX_READ_BYTES)].split(|&byte| !in_word(byte));
        let mut known = lock(&self.0);
        for word in words.filter(|word| word.len() <= MAX_WORD_BYTES && is_distinctive(word)) {
            if known.get(word).is_none() {
                known.insert(word.into(), ());
            }
        }
    }

    fn contains(&self, value: &[u8]) -> bool {
        value.len() <= MAX_WORD_BYTES && lock(&self.0).get(value).is_some()
    }
}

/// Where `text` quotes `secret`. A short one must be a whole word: `pump-0001` is not in `pump-00012`.
fn quotations<'a>(text: &'a [u8], secret: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
    // Making a searcher costs more than searching a short header.
    let starts = (text.len() >= secret.len()).then(|| memmem::find_iter(text, secret));
    starts.into_iter().flatten().filter(move |&at| {
        let starts_word = match text[..at] {
            [.., b'%', _, _] | [.., b'\\', _] | [] => true,
            [.., before] => !in_word(before),
        };
        let ends_word = !text.get(at + secret.len()).copied().is_some_and(in_word);
        secret.len() >= LONG_SECRET_BYTES || starts_word && ends_word
    })
}

const MAX_ECHOES: usize = 16;
const MAX_PUBLIC_WORDS: usize = 10_000;
const MAX_WORD_BYTES: usize = 64;
/// How much of a request's body is read for public words.
const MAX_READ_BYTES: usize = 4 << 10;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_latest_public_words_are_remembered() {
        let public = PublicWords::default();
        for number in 0..=MAX_PUBLIC_WORDS {
            public.remember(format!(r#"{{"name":"heatpump-{number}"}}"#).as_bytes());
        }
        assert!(!public.contains(b"heatpump-0") && public.contains(b"heatpump-1"));
        public.remember(format!("{}too-late-1", " ".repeat(MAX_READ_BYTES)).as_bytes());
        assert!(!public.contains(b"too-late-1"));
    }

    #[test]
    fn sixteen_cookies_are_looked_for_and_crowd_out_no_secret() {
        let cookie = |number: usize| format!("{number:020}").into_bytes();
        let mut echoes = Echoes::default();
        (1..=17).for_each(|number| echoes.add_cookie(&cookie(number), "hidden"));
        echoes.add(b"hunter-two", "hidden");
        assert!(echoes.hide(&cookie(16)).is_some() && echoes.hide(&cookie(17)).is_none());
        assert!(echoes.hide(b"hunter-two").is_some());
    }
}
