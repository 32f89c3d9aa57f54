//! JSON members whose names are ordinary, and which are secret because of the object they are in.

use memchr::memmem;

use super::json::{past_colon, string_at};
use super::names::{Names, RedactScope};
use crate::decode::MAX_DEPTH;

/// Where the names of such members start, in order: a token's `value`, and a JWK's private parts.
/// It takes a pass of its own, since `d` may come before the `kty` that makes its object a key.
pub fn secret_members(names: &Names, text: &[u8]) -> Vec<usize> {
    let holds = |word: &str| memmem::find(text, word.as_bytes()).is_some();
    if !names.usual || !holds("\"kty\"") && !holds("alue\"") {
        return Vec::new();
    }
    let mut walk = Walk::default();
    let mut at = 0;
    while at < text.len() {
        match text[at] {
            b'{' => walk.open(),
            b'}' => walk.close(),
            b'"' => {
                let string = string_at(text, at);
                at = string.end;
                if past_colon(text, at + 1).is_some() {
                    walk.member(names, string.start, &text[string]);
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
    found: Vec<usize>,
}

#[derive(Default)]
struct Object {
    is_token: bool,
    /// Whether the member being read is named as a token.
    in_token: bool,
    is_key: bool,
    private_parts: Vec<usize>,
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
        } else if let Some(key) = self.objects.pop().filter(|object| object.is_key) {
            self.found.extend(key.private_parts);
        }
    }

    fn member(&mut self, names: &Names, start: usize, name: &[u8]) {
        let Some(object) = self.objects.last_mut() else {
            return;
        };
        object.in_token = names.reach(name) == Some(RedactScope::Text);
        match name {
            b"kty" => object.is_key = true,
            // RFC 7518, section 6.
            b"d" | b"p" | b"q" | b"dp" | b"dq" | b"qi" | b"oth" | b"k" => {
                object.private_parts.push(start);
            }
            b"value" | b"Value" if object.is_token => self.found.push(start),
            _ => {}
        }
    }

    fn finish(mut self) -> Vec<usize> {
        // A cut text leaves objects open.
        while !self.objects.is_empty() {
            self.close();
        }
        self.found.sort_unstable();
        self.found
    }
}
