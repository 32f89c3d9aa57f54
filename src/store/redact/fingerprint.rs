//! What stands in for a secret.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD_INDIFFERENT;
use memchr::memmem;
use ring::hmac;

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
        if value.trim_ascii().is_empty() || is_stand_in(value) {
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
        let done = digits.len() == 15 && digits.starts_with(NUMBER_PREFIX.as_bytes());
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

/// Whether a secret's fingerprint stands anywhere in `text`.
pub fn holds_fingerprint(text: &[u8]) -> bool {
    let followed_by = |prefix: &str, length: usize, belongs: fn(&u8) -> bool| {
        memmem::find_iter(text, prefix).any(|at| {
            let digits = text[at + prefix.len()..].get(..length);
            digits.is_some_and(|digits| digits.iter().all(belongs))
        })
    };
    let short_digits = SHORT_LENGTH - SECRET_PREFIX.len();
    followed_by(SECRET_PREFIX, HEX_DIGITS, u8::is_ascii_hexdigit)
        || followed_by("REDACTED-", short_digits, u8::is_ascii_hexdigit)
        || followed_by(NUMBER_PREFIX, 9, u8::is_ascii_digit)
}

fn is_stand_in(value: &[u8]) -> bool {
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
const HEX_DIGITS: usize = 16;
const SHORT_LENGTH: usize = 14;
