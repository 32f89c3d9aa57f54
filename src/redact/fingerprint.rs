//! What stands in for a secret.

use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD_INDIFFERENT;
use memchr::memmem;
use ring::hmac;

use crate::decode::scan::run_end;

/// Makes stand-ins from a keyed hash, so that equal values get equal ones.
pub struct Fingerprints {
    key: hmac::Key,
    prefix: &'static str,
}

impl Fingerprints {
    pub fn for_secrets(key: &[u8]) -> Self {
        Self {
            key: hmac::Key::new(hmac::HMAC_SHA256, key),
            prefix: SECRET_PREFIX,
        }
    }

    /// Names and addresses are easy to guess, so their key is random.
    pub fn for_masks() -> Self {
        Self {
            key: hmac::Key::new(hmac::HMAC_SHA256, uuid::Uuid::new_v4().as_bytes()),
            prefix: MASK_PREFIX,
        }
    }

    /// `None` for a value that is blank or already stands in for one.
    pub fn text(&self, value: &[u8]) -> Option<String> {
        if value.trim_ascii().is_empty() || is_fingerprint(value) {
            return None;
        }
        let mut text = format!("{}{:016x}", self.prefix, self.hash(value));
        if let Some(thumbprint) = bound_certificate(value) {
            text.extend([THUMBPRINT_MARK, &thumbprint]);
        }
        Some(text)
    }

    /// A number stays a number, of a size that every JSON reader holds exactly.
    pub fn number(&self, digits: &[u8]) -> Option<String> {
        let done = digits.len() == NUMBER_PREFIX.len() + NUMBER_DIGITS
            && digits.starts_with(NUMBER_PREFIX.as_bytes());
        (!done).then(|| format!("{NUMBER_PREFIX}{:09}", self.hash(digits) % 1_000_000_000))
    }

    /// The fingerprint's start in capitals, since a UNB password is at most 14 of those.
    pub fn short(&self, value: &[u8]) -> Option<String> {
        let done = value.len() == SHORT_LENGTH
            && [SECRET_PREFIX, MASK_PREFIX]
                .iter()
                .any(|prefix| value.starts_with(prefix.to_ascii_uppercase().as_bytes()));
        let text = self.text(value).filter(|_| !done)?;
        Some(text[..SHORT_LENGTH].to_ascii_uppercase())
    }

    fn hash(&self, value: &[u8]) -> u64 {
        let tag = hmac::sign(&self.key, value);
        let start = tag.as_ref().first_chunk();
        start.map_or(0, |bytes| u64::from_be_bytes(*bytes))
    }
}

/// Where the fingerprints of secrets stand in `text`, in order, each with any suffix.
pub fn fingerprints_in(text: &[u8]) -> Vec<Range<usize>> {
    let forms = [
        (SECRET_PREFIX, HEX_DIGITS),
        ("REDACTED-", SHORT_LENGTH - SECRET_PREFIX.len()),
        (NUMBER_PREFIX, NUMBER_DIGITS),
    ];
    let mut found = Vec::new();
    for (prefix, digits) in forms {
        for start in memmem::find_iter(text, prefix) {
            let end = run_end(text, start + prefix.len(), |byte| byte.is_ascii_hexdigit());
            let in_number = prefix == NUMBER_PREFIX
                && text[..start]
                    .last()
                    .is_some_and(|byte| byte.is_ascii_alphanumeric() || b"\".-".contains(byte));
            if end - start == prefix.len() + digits && !in_number {
                found.push(start..suffix_end(text, end));
            }
        }
    }
    found.sort_by_key(|range| range.start);
    found.dedup_by(|next, earlier| next.start < earlier.end);
    found
}

fn suffix_end(text: &[u8], at: usize) -> usize {
    let marks = [THUMBPRINT_MARK, "%3Bx5t%23S256%3D", ";x5t%23S256="];
    let mark = marks
        .iter()
        .find(|mark| text[at..].starts_with(mark.as_bytes()));
    let belongs = |byte: u8| byte.is_ascii_alphanumeric() || b"-_+/=:%".contains(&byte);
    mark.map_or(at, |mark| run_end(text, at + mark.len(), belongs))
}

/// Whether `value` is one whole fingerprint or mask, with or without its suffix.
pub fn is_fingerprint(value: &[u8]) -> bool {
    let rest = [SECRET_PREFIX, MASK_PREFIX]
        .iter()
        .find_map(|prefix| value.strip_prefix(prefix.as_bytes()));
    let Some((digits, suffix)) = rest.and_then(|rest| rest.split_at_checked(HEX_DIGITS)) else {
        return false;
    };
    let thumbprint = suffix.strip_prefix(THUMBPRINT_MARK.as_bytes());
    digits.iter().all(u8::is_ascii_hexdigit)
        && (suffix.is_empty() || thumbprint.is_some_and(is_thumbprint))
}

/// The thumbprint in a fingerprint's suffix.
pub fn bound_certificate_of(fingerprint: &str) -> Option<&str> {
    Some(fingerprint.split_once(THUMBPRINT_MARK)?.1)
}

/// The certificate that a JWT is bound to (RFC 8705), which is no secret and which rules need.
fn bound_certificate(token: &[u8]) -> Option<String> {
    let mut parts = token.strip_prefix(b"ey")?.split(|&byte| byte == b'.');
    let claims = URL_SAFE_NO_PAD_INDIFFERENT.decode(parts.nth(1)?).ok()?;
    memmem::find(&claims, b"x5t")?;
    let claims: serde_json::Value = serde_json::from_slice(&claims).ok()?;
    let thumbprint = claims.get("cnf")?.get("x5t#S256")?.as_str()?;
    is_thumbprint(thumbprint.as_bytes()).then(|| thumbprint.to_owned())
}

fn is_thumbprint(text: &[u8]) -> bool {
    let belongs = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_+/=:".contains(byte);
    (1..=128).contains(&text.len()) && text.iter().all(belongs)
}

pub const THUMBPRINT_MARK: &str = ";x5t#S256=";
const SECRET_PREFIX: &str = crate::exchange::FINGERPRINT_PREFIX;
const MASK_PREFIX: &str = "masked-";
const NUMBER_PREFIX: &str = "731905";
const NUMBER_DIGITS: usize = 9;
const HEX_DIGITS: usize = 16;
const SHORT_LENGTH: usize = 14;
