//! Which headers, fields and EDIFACT places hold something to hide.

use super::splice::run_start;
use crate::decode::edifact::Field;

/// How much of a named value is hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RedactScope {
    /// Text only: `<UsernameToken>` and `<Authorization>` also name ordinary structures.
    Text,
    /// Everything inside it.
    Deep,
}

/// An EDIFACT element, or one component of it, counted from 1.
struct EdifactPlace {
    tag: String,
    element: u32,
    component: Option<u32>,
}

pub struct Names {
    /// Whether the usual secrets count, by name and by their look.
    pub usual: bool,
    places: Vec<EdifactPlace>,
    given: Vec<String>,
    folded: Vec<Vec<u8>>,
}

impl Names {
    pub fn secrets(more: &[String]) -> Self {
        Self {
            usual: true,
            ..Self::only(more)
        }
    }

    pub fn only(given: &[String]) -> Self {
        let mut given = given.to_vec();
        given.sort();
        given.dedup();
        let fields = given.iter().filter(|name| edifact_place(name).is_none());
        Self {
            usual: false,
            places: given.iter().filter_map(|it| edifact_place(it)).collect(),
            folded: fields
                .map(|name| fold(name.as_bytes()).collect::<Vec<_>>())
                .filter(|name| !name.is_empty())
                .collect(),
            given,
        }
    }

    pub fn given(&self) -> &[String] {
        &self.given
    }

    /// Letter case and punctuation do not count: `client_secret` is `clientSecret`.
    pub fn reach(&self, name: &[u8]) -> Option<RedactScope> {
        let mut buffer = [0; MAX_NAME_BYTES];
        let mut start = buffer.len();
        for byte in fold(name).rev().take(MAX_NAME_BYTES) {
            start -= 1;
            buffer[start] = byte;
        }
        let folded = &buffer[start..];
        if self.folded.iter().any(|given| given == folded) {
            return Some(RedactScope::Deep);
        }
        // As in `password2` and `token[0]`.
        let folded = &folded[..run_start(folded, folded.len(), |it| it.is_ascii_digit())];
        let last = *folded.last().filter(|_| self.usual)?;
        let ends_in = |endings: &[&str]| {
            let mut endings = endings.iter().map(|ending| ending.as_bytes());
            endings.any(|ending| ending.last() == Some(&last) && folded.ends_with(ending))
        };
        if ends_in(DEEP_ENDINGS) {
            return Some(RedactScope::Deep);
        }
        (ends_in(TEXT_ENDINGS) && !ends_in(HARMLESS_ENDINGS)).then_some(RedactScope::Text)
    }

    /// The second component of a password only says what kind it is.
    pub fn covers(&self, field: &Field) -> bool {
        let is_at = |place: &EdifactPlace| {
            (place.tag.as_str(), place.element) == (field.tag, field.element)
                && place.component.is_none_or(|it| it == field.component)
        };
        self.usual && field.is_password() && field.component == 1 || self.places.iter().any(is_at)
    }

    /// Lower-case words, of which every name that matches holds one.
    pub fn stems(&self) -> Vec<String> {
        let usual = USUAL_STEMS.iter().filter(|_| self.usual);
        let fields = self.given.iter().filter(|it| edifact_place(it).is_none());
        usual
            .map(|stem| (*stem).to_owned())
            .chain(fields.filter_map(|name| longest_word(name)))
            .collect()
    }
}

fn fold(name: &[u8]) -> impl DoubleEndedIterator<Item = u8> {
    name.iter()
        .filter(|byte| !byte.is_ascii() || byte.is_ascii_alphanumeric())
        .map(u8::to_ascii_lowercase)
}

fn longest_word(name: &str) -> Option<String> {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && spaced.ends_with(|it: char| it.is_ascii_lowercase()) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    let words = spaced.split(|it: char| it.is_ascii() && !it.is_ascii_alphanumeric());
    let longest = words.max_by_key(|word| word.len())?;
    (!longest.is_empty()).then(|| longest.to_ascii_lowercase())
}

/// Reads `NAD.4` or `NAD.4.1`.
fn edifact_place(name: &str) -> Option<EdifactPlace> {
    let mut parts = name.split('.');
    let tag = parts.next()?.to_owned();
    let element = parts.next()?.parse().ok()?;
    let component = parts.next().map(str::parse).transpose().ok()?;
    let is_tag = tag.len() == 3 && tag.bytes().all(|byte| byte.is_ascii_uppercase());
    is_tag.then_some(EdifactPlace {
        tag,
        element,
        component,
    })
}

const MAX_NAME_BYTES: usize = 96;

const DEEP_ENDINGS: &[&str] = &[
    "secret",
    "password",
    "passwordconfirmation",
    "passwd",
    "passphrase",
    "pwd",
    "apikey",
    "authkey",
    "functionskey",
    "accesskey",
    "clientkey",
    "privatekey",
    "secretkey",
    "subscriptionkey",
    "clientassertion",
    "codeverifier",
    "jsessionid",
];

const TEXT_ENDINGS: &[&str] = &["token", "authorization", "cookie"];

/// A cursor or a request id is no credential, and `resend` could not send it if it were hidden.
const HARMLESS_ENDINGS: &[&str] = &[
    "pagetoken",
    "nexttoken",
    "continuationtoken",
    "synctoken",
    "postmantoken",
];

const USUAL_STEMS: &[&str] = &[
    "secret",
    "passw",
    "passphrase",
    "pwd",
    "key",
    "assertion",
    "verifier",
    "jsessionid",
    "token",
    "authorization",
    "cookie",
];
