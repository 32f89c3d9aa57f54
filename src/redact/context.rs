//! JSON members whose names are ordinary, and which are secret because of the object they are in.

use super::names::{Names, Scope};
use crate::decode::MAX_DEPTH;
use crate::decode::container::json::{string_at, value_after};
use crate::decode::scan::contains;

/// The members of a token or a credential that hold the secret itself.
pub const TOKEN_PARTS: [&str; 7] = ["value", "access", "refresh", "bearer", "jwt", "key", "pass"];

/// Where the names of such members start, in order, and how much of each is hidden.
///
/// They are the parts of a token, the `value` beside a secret `name`, a JWK's private parts and a
/// plain PKCE challenge. This takes a pass of its own, since what decides may come later in the
/// object, as `kty` may after `d`.
pub fn secret_members(names: &Names, text: &[u8]) -> Vec<(usize, Scope)> {
    // Without its first letter, a name is found in either case.
    let mut words = TOKEN_PARTS.iter().chain(&["\"kty", "code_challenge"]);
    if !names.includes_usual || !words.any(|word| contains(text, &format!("{}\"", &word[1..]))) {
        return Vec::new();
    }
    let mut walk = Walk::default();
    let mut at = 0;
    while at < text.len() {
        match text[at] {
            b'{' => walk.open(),
            b'}' => walk.close(),
            b'"' => {
                let name = string_at(text, at);
                at = name.end;
                if let Some(value) = value_after(text, at + 1) {
                    let string = (text.get(value) == Some(&b'"')).then(|| string_at(text, value));
                    let string = string.map_or(&[][..], |string| &text[string]);
                    walk.member(names, name.start, &text[name], string);
                }
            }
            _ => {}
        }
        at += 1;
    }
    walk.finish()
}

#[derive(Default)]
struct Walk {
    objects: Vec<Object>,
    /// Objects open past `MAX_DEPTH`, whose members count as the deepest one's.
    excess: usize,
    found: Vec<(usize, Scope)>,
}

/// What has been seen of an open object. Members are known by where their names start.
#[derive(Default)]
struct Object {
    is_token: bool,
    /// Whether the member being read is named as a token.
    in_token: bool,
    is_jwk: bool,
    private_parts: Vec<usize>,
    /// As in `{"name": "X-Api-Key", "value": "..."}`.
    named_scope: Option<Scope>,
    values: Vec<usize>,
    challenge: Option<usize>,
    challenge_is_hashed: bool,
}

impl Walk {
    fn open(&mut self) {
        if self.objects.len() == MAX_DEPTH {
            self.excess += 1;
            return;
        }
        self.objects.push(Object {
            is_token: self.objects.last().is_some_and(|outer| outer.in_token),
            ..Object::default()
        });
    }

    fn close(&mut self) {
        if self.excess > 0 {
            self.excess -= 1;
            return;
        }
        let Some(object) = self.objects.pop() else {
            return;
        };
        let private_parts = object.private_parts.into_iter().filter(|_| object.is_jwk);
        let challenge = object.challenge.filter(|_| !object.challenge_is_hashed);
        self.found.extend(
            private_parts
                .chain(challenge)
                .map(|start| (start, Scope::Deep)),
        );
        if let Some(scope) = object.named_scope {
            self.found
                .extend(object.values.into_iter().map(|start| (start, scope)));
        }
    }

    /// `string` is the member's value, or empty if that is no string.
    fn member(&mut self, names: &Names, start: usize, name: &[u8], string: &[u8]) {
        let Some(object) = self.objects.last_mut() else {
            return;
        };
        object.in_token = matches!(names.scope(name), Some(Scope::Text | Scope::UnlessWord));
        if object.is_token && is_token_part(name) {
            self.found.push((start, Scope::Deep));
        }
        match name {
            b"kty" => object.is_jwk = true,
            // RFC 7518, section 6.
            b"d" | b"p" | b"q" | b"dp" | b"dq" | b"qi" | b"oth" | b"k" => {
                object.private_parts.push(start);
            }
            b"name" | b"Name" | b"key" | b"Key" if !string.contains(&b' ') => {
                object.named_scope = object.named_scope.or(names.scope(string));
            }
            b"value" | b"Value" => object.values.push(start),
            b"code_challenge" => object.challenge = Some(start),
            b"code_challenge_method" => object.challenge_is_hashed = string == b"S256",
            _ => {}
        }
    }

    fn finish(mut self) -> Vec<(usize, Scope)> {
        // A cut text leaves objects open.
        while !self.objects.is_empty() {
            self.close();
        }
        self.found.sort_unstable_by_key(|(start, _)| *start);
        self.found
    }
}

pub fn is_token_part(name: &[u8]) -> bool {
    TOKEN_PARTS
        .iter()
        .any(|part| name.eq_ignore_ascii_case(part.as_bytes()))
}
