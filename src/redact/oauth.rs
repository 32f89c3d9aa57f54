//! Parameters whose names are ordinary, and which are credentials only among certain others.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use memchr::memmem;
use ring::digest::{SHA256, digest};

use super::names::{is_distinctive, is_ordinary_word};
use crate::decode::scan::{ends_with_ignoring_case, run_end};
use crate::exchange::PkceVerifier;

/// What the other parameters of a query or form say about its `code` and `code_challenge`.
#[derive(Clone, Copy, Default)]
pub struct Neighbours {
    is_grant: bool,
    state: Option<State>,
    challenge_is_hashed: bool,
}

/// What a `state` looks like. OAuth's is random, but the name is also an ordinary filter.
#[derive(Clone, Copy)]
enum State {
    /// Such as `NSW`.
    Region,
    /// Such as `open`.
    Word,
    Other,
}

impl Neighbours {
    /// `text` is a form, or a URL that may be escaped for XML.
    pub fn of(text: &[u8]) -> Self {
        let state = parameter(text, "state=").map(|state| match state {
            _ if state.is_empty() || !state.iter().all(u8::is_ascii_alphabetic) => State::Other,
            _ if state.len() <= 3 && state.iter().all(u8::is_ascii_uppercase) => State::Region,
            _ if is_ordinary_word(state) => State::Word,
            _ => State::Other,
        });
        let is_response = ["iss=", "session_state="]
            .iter()
            .any(|name| parameter(text, name).is_some());
        Self {
            is_grant: parameter(text, "grant_type=").is_some(),
            state: if is_response {
                Some(State::Other)
            } else {
                state
            },
            challenge_is_hashed: parameter(text, "code_challenge_method=") == Some(b"S256"),
        }
    }

    fn make_code_secret(self, code: &[u8], in_redirect: bool) -> bool {
        let is_long = |length| code.len() >= length;
        match self.state {
            _ if self.is_grant => true,
            Some(State::Other) => true,
            Some(State::Word) => is_long(8) || code.iter().any(u8::is_ascii_lowercase),
            Some(State::Region) => is_long(12) && looks_random(code),
            None if in_redirect => could_be_code(code),
            None => is_long(20) && looks_random(code),
        }
    }
}

/// Whether a parameter of a query or form is a credential, though its name is no secret one.
pub fn is_credential(
    name: &[u8],
    value: &[u8],
    in_redirect: bool,
    neighbours: impl FnOnce() -> Neighbours,
) -> bool {
    match name {
        b"assertion" | b"sig" | b"Signature" | b"X-Amz-Signature" | b"X-Goog-Signature" => true,
        b"code" => neighbours().make_code_secret(value, in_redirect),
        // With the method `plain`, which is the default, the challenge is the verifier.
        b"code_challenge" => !neighbours().challenge_is_hashed,
        _ => false,
    }
}

/// Whether a `code` that a server hands to a browser may be an authorisation code.
pub fn could_be_code(code: &[u8]) -> bool {
    code.len() >= 8 && !is_ordinary_word(code)
}

/// Whether a JSON or multipart body has the field that makes it a request for a token.
pub fn is_grant(content: &[u8]) -> bool {
    const NAME: &[u8] = b"\"grant_type\"";
    memmem::find_iter(content, NAME).any(|at| {
        content[..at].ends_with(b"name=")
            || content[at + NAME.len()..]
                .trim_ascii_start()
                .starts_with(b":")
    })
}

pub fn is_verifier(name: &[u8]) -> bool {
    ["code_verifier", "codeVerifier"]
        .iter()
        .any(|end| ends_with_ignoring_case(name, end))
}

/// What rules may know of a PKCE verifier (RFC 7636, 4.1 and 4.2).
pub fn describe_verifier(verifier: &str) -> PkceVerifier {
    let is_unreserved = |byte: u8| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte);
    PkceVerifier {
        s256: URL_SAFE_NO_PAD.encode(digest(&SHA256, verifier.as_bytes())),
        length: verifier.chars().count(),
        legal_characters: verifier.bytes().all(is_unreserved),
    }
}

/// A URN or a name such as `TIME_OF_USE_WEEKENDS` is long too.
fn looks_random(code: &[u8]) -> bool {
    let has = |class: fn(&u8) -> bool| code.iter().any(class);
    let is_mixed =
        has(u8::is_ascii_digit) || has(u8::is_ascii_lowercase) && has(u8::is_ascii_uppercase);
    is_distinctive(code) && is_mixed && !has(|byte| b": ".contains(byte))
}

/// The value of the first parameter that starts with `name_and_equals`.
fn parameter<'a>(text: &'a [u8], name_and_equals: &str) -> Option<&'a [u8]> {
    let mut found = memmem::find_iter(text, name_and_equals.as_bytes());
    let at = found.find(|&at| matches!(text[..at], [] | [.., b'?' | b'&' | b'#' | b';']))?;
    let start = at + name_and_equals.len();
    Some(
        &text[start..run_end(text, start, |byte| {
            byte.is_ascii_graphic() && !b"&#".contains(&byte)
        })],
    )
}
