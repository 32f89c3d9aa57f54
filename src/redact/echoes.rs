//! The secrets of one request, looked for by value in its answer.

use memchr::memmem;

use super::form;
use super::splice::Splice;
use crate::exchange::Request;

#[derive(Default)]
pub struct Echoes {
    secrets: Vec<Sent>,
    /// Kept apart, so that a browser's many cookies crowd out no password.
    cookies: Vec<Sent>,
}

struct Sent {
    value: Vec<u8>,
    stand_in: String,
}

impl Echoes {
    pub fn add(&mut self, value: &[u8], stand_in: &str) {
        Sent::add_to(&mut self.secrets, value, stand_in);
    }

    pub fn add_cookie(&mut self, value: &[u8], stand_in: &str) {
        if value.len() >= SHORTEST_SESSION {
            Sent::add_to(&mut self.cookies, value, stand_in);
        }
    }

    /// Such a cookie holds an ordinary id, which rules must find again in the answer.
    pub fn drop_cookies_shown_in(&mut self, request: &Request) {
        self.cookies.retain(|cookie| {
            let values = request.headers.iter().map(|(_, value)| value);
            let mut parts = values.chain([request.url.as_bytes(), &request.body.bytes]);
            parts.all(|part| memmem::find(part, &cookie.value).is_none())
        });
    }

    /// Also where a quotation is escaped for a URL, or its slashes for JSON.
    pub fn hide(&self, text: &[u8]) -> Option<Vec<u8>> {
        let mut redacted: Option<Vec<u8>> = None;
        for Sent { value, stand_in } in self.secrets.iter().chain(&self.cookies) {
            let mut replace = |spelling: &[u8], stand_in: &[u8]| {
                let text = redacted.as_deref().unwrap_or(text);
                let mut splice = Splice::new(text);
                for at in memmem::find_iter(text, spelling) {
                    splice.replace(at..at + spelling.len(), Some(stand_in));
                }
                redacted = splice.finish().or(redacted.take());
            };
            if text.len() < value.len() {
                continue;
            }
            replace(value, stand_in.as_bytes());
            if !value
                .iter()
                .all(|it| it.is_ascii_alphanumeric() || b"-_.".contains(it))
            {
                replace(&form::encode(value), &form::encode(stand_in.as_bytes()));
                let steps: Vec<_> = value.split(|byte| *byte == b'/').collect();
                replace(&steps.join(&b"\\/"[..]), stand_in.as_bytes());
            }
        }
        redacted
    }
}

impl Sent {
    fn add_to(list: &mut Vec<Self>, value: &[u8], stand_in: &str) {
        if list.len() < MAX_ECHOES {
            list.push(Self {
                value: value.to_vec(),
                stand_in: stand_in.to_owned(),
            });
        }
    }
}

const MAX_ECHOES: usize = 16;
/// A shorter cookie is more likely a preference or an ordinary id.
const SHORTEST_SESSION: usize = 20;
