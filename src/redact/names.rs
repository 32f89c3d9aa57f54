//! Which headers, fields and EDIFACT places hold something to hide.

use crate::decode::edifact::Field;
use crate::decode::scan::{ends_with_ignoring_case, run_start};

/// How much of a named value is hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Text that is no ordinary word. The name is also used for data, as in `"siteAuthorization": "GRANTED"`.
    UnlessWord,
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

/// The names whose values are hidden.
pub struct Names {
    /// Whether the usual secrets count, by name and by their look.
    pub includes_usual: bool,
    places: Vec<EdifactPlace>,
    given: Vec<String>,
    folded: Vec<Vec<u8>>,
}

impl Names {
    pub fn secrets(more: &[String]) -> Self {
        Self {
            includes_usual: true,
            ..Self::only(more)
        }
    }

    pub fn only(given: &[String]) -> Self {
        let mut given = given.to_vec();
        given.sort();
        given.dedup();
        let fields = given.iter().filter(|name| edifact_place(name).is_none());
        Self {
            includes_usual: false,
            places: given
                .iter()
                .filter_map(|name| edifact_place(name))
                .collect(),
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
    pub fn scope(&self, name: &[u8]) -> Option<Scope> {
        let mut buffer = [0; MAX_NAME_BYTES];
        let mut start = buffer.len();
        for byte in fold(name).rev().take(MAX_NAME_BYTES) {
            start -= 1;
            buffer[start] = byte;
        }
        let folded = &buffer[start..];
        if self.folded.iter().any(|given| given == folded) {
            return Some(Scope::Deep);
        }
        // As in `password2` and `token[0]`.
        let folded = &folded[..run_start(folded, folded.len(), |byte| byte.is_ascii_digit())];
        self.includes_usual.then(|| usual_scope(name, folded))?
    }

    /// A header has more secret names than a field, and no value of it is taken for data.
    pub fn header_scope(&self, name: &[u8]) -> Option<Scope> {
        let is_secret = self.includes_usual
            && (SECRET_HEADER_ENDINGS
                .iter()
                .any(|ending| ends_with_ignoring_case(name, ending))
                || SECRET_HEADERS
                    .iter()
                    .any(|secret| name.eq_ignore_ascii_case(secret.as_bytes())));
        is_secret
            .then_some(Scope::Text)
            .or_else(|| self.scope(name))
    }

    /// The second component of a password only says what kind it is.
    pub fn covers(&self, field: &Field) -> bool {
        let is_at = |place: &EdifactPlace| {
            (place.tag.as_str(), place.element) == (field.tag, field.element)
                && place
                    .component
                    .is_none_or(|component| component == field.component)
        };
        self.includes_usual && field.is_password() && field.component == 1
            || self.places.iter().any(is_at)
    }

    /// Lower-case words, of which every name that matches holds one.
    pub fn stems(&self) -> Vec<String> {
        let usual = USUAL_STEMS.iter().filter(|_| self.includes_usual);
        let fields = self
            .given
            .iter()
            .filter(|name| edifact_place(name).is_none());
        usual
            .map(|stem| (*stem).to_owned())
            .chain(fields.filter_map(|name| longest_word(name)))
            .collect()
    }
}

fn usual_scope(name: &[u8], folded: &[u8]) -> Option<Scope> {
    let singular = folded.strip_suffix(b"s").unwrap_or(folded);
    let last = singular.last()?;
    let ends_in = |endings: &[&str]| {
        let mut endings = endings.iter().map(|ending| ending.as_bytes());
        endings.any(|ending| ending.last() == Some(last) && singular.ends_with(ending))
    };
    if ends_in(DEEP_ENDINGS) {
        Some(Scope::Deep)
    } else if ends_in(HARMLESS_ENDINGS) {
        None
    } else if ends_in(TEXT_ENDINGS) && singular == folded
        || TEXT_NAMES.iter().any(|text| text.as_bytes() == folded)
        // Only in OAuth's own spelling, since a `deviceCode` may well be a meter's.
        || name == b"device_code"
    {
        Some(Scope::Text)
    } else {
        let is_named = ends_in(TEXT_ENDINGS) || ends_in(UNLESS_WORD_ENDINGS);
        (is_named || matches!(folded, b"auth" | b"xauth")).then_some(Scope::UnlessWord)
    }
}

/// Whether a value reads as a word such as `GRANTED` or a small count, and so is no credential.
pub fn is_ordinary_word(value: &[u8]) -> bool {
    let all =
        |text: &[u8], class: fn(&u8) -> bool| text.iter().all(|byte| class(byte) || *byte == b'_');
    match value {
        _ if value.len() >= LONG_SECRET_BYTES => false,
        [b'0'..=b'9', ..] => value.len() <= 4 && all(value, u8::is_ascii_digit),
        [b'A'..=b'Z', rest @ ..] => {
            all(rest, u8::is_ascii_uppercase) || all(rest, u8::is_ascii_lowercase)
        }
        _ => all(value, u8::is_ascii_lowercase),
    }
}

/// Whether a match is surely this secret. A test token such as `invalid_token` is also a word.
pub fn is_distinctive(secret: &[u8]) -> bool {
    let is_mixed =
        || secret.iter().any(u8::is_ascii_digit) && secret.iter().any(u8::is_ascii_alphabetic);
    secret.len() >= LONG_SECRET_BYTES || secret.len() >= 8 && is_mixed()
}

/// Whether a byte can be part of a name or an id.
pub fn in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'
}

fn fold(name: &[u8]) -> impl DoubleEndedIterator<Item = u8> {
    name.iter()
        .filter(|byte| !byte.is_ascii() || byte.is_ascii_alphanumeric())
        .map(u8::to_ascii_lowercase)
}

fn longest_word(name: &str) -> Option<String> {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && spaced.ends_with(|last: char| last.is_ascii_lowercase()) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    let words = spaced.split(|letter: char| letter.is_ascii() && !letter.is_ascii_alphanumeric());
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

/// From this length on, a value is not taken for a word, whatever it is made of.
pub const LONG_SECRET_BYTES: usize = 20;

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
    "otp",
];

const TEXT_ENDINGS: &[&str] = &["token"];

/// The headers of these names are secret, also where a body quotes them.
const TEXT_NAMES: &[&str] = &["authorization", "proxyauthorization", "cookie", "setcookie"];

const UNLESS_WORD_ENDINGS: &[&str] = &["authorization", "cookie", "credential", "sessionid"];

const SECRET_HEADER_ENDINGS: &[&str] = &["authorization", "cookie", "-auth"];

const SECRET_HEADERS: &[&str] = &["authentication", "signature", "x-goog-signature"];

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
    "sessionid",
    "session_id",
    "session-id",
    "token",
    "authorization",
    "cookie",
    "credential",
    "otp",
    "device_code",
    // Alone, `auth` would also match every `author`.
    "auth\"",
    "auth=",
    "auth:",
    "auth>",
];
