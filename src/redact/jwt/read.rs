//! A JWT's compact form (RFC 7515 and 7516) into its header and claims.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD_INDIFFERENT;
use serde_json::Value;

use crate::decode::container;
use crate::exchange::Jwt;

/// The longest JWT that is read.
pub const MAX_TOKEN_BYTES: usize = 64 << 10;

/// The deepest nesting of a header or of claims.
pub const MAX_NESTING: usize = 32;

/// Whether `text` is meant as a JWT, however faulty: three parts or more, of which the first is JSON.
pub fn is_jwt(text: &[u8]) -> bool {
    let mut dots = memchr::memchr_iter(b'.', text);
    dots.next()
        .is_some_and(|end| dots.next().is_some() && opens_object(&text[..end]))
}

/// Whether a base64 text starts with a JSON object. White space may stand around its brace.
pub fn opens_object(text: &[u8]) -> bool {
    text.starts_with(b"eyJ")
        || container::base64::decode(&text[..text.len().min(OPENING_BYTES)]).is_some_and(|start| {
            let inside = start.trim_ascii_start().strip_prefix(b"{");
            inside.is_some_and(|inside| inside.trim_ascii_start().starts_with(b"\""))
        })
}

/// All that can be said of a token without keys, or `None` if it is no JWT.
pub fn read(token: &str) -> Option<Jwt> {
    let mut jwt = is_jwt(token.as_bytes()).then(Jwt::default)?;
    match fill(&mut jwt, token) {
        Ok(()) => {}
        Err(Stop::Malformed(problem)) => jwt.problem = Some(problem),
        Err(Stop::Unreadable(reason)) => jwt.unreadable = Some(reason),
    }
    Some(jwt)
}

/// Why a token's claims are not known.
enum Stop {
    /// The sender's fault.
    Malformed(String),
    /// Nobody's fault.
    Unreadable(String),
}

fn fill(jwt: &mut Jwt, token: &str) -> Result<(), Stop> {
    if token.len() > MAX_TOKEN_BYTES {
        let limit = MAX_TOKEN_BYTES >> 10;
        return Err(Stop::Unreadable(format!("it is longer than {limit} KiB")));
    }
    let parts: Vec<&str> = token.split('.').collect();
    jwt.header = object("header", parts[0])?;
    jwt.encrypted = parts.len() == 5;
    let (payload, signature) = match parts[..] {
        [_, payload, signature] => (payload, signature),
        _ if jwt.encrypted => return Err(Stop::Unreadable("it is encrypted".to_owned())),
        _ => {
            let problem = format!("it has {} parts, not 3 or 5", parts.len());
            return Err(Stop::Malformed(problem));
        }
    };
    let claims = object("payload", payload)?;
    jwt.certificate = claims["cnf"]["x5t#S256"].as_str().map(str::to_owned);
    if decode(signature).is_none() {
        return Err(Stop::Malformed("its signature is not base64url".to_owned()));
    }
    // Unsigned claims are the whole credential. Those under an HMAC would let a weak key be
    // guessed against the token's fingerprint.
    let algorithm = jwt.header["alg"].as_str().unwrap_or_default();
    let is_asymmetric = ["RS", "PS", "ES", "Ed"]
        .iter()
        .any(|family| algorithm.starts_with(family));
    if !is_asymmetric || signature.is_empty() {
        let reason = "it has no public-key signature, so its claims are not kept";
        return Err(Stop::Unreadable(reason.to_owned()));
    }
    jwt.claims = claims;
    Ok(())
}

pub fn decode(text: &str) -> Option<Vec<u8>> {
    URL_SAFE_NO_PAD_INDIFFERENT.decode(text).ok()
}

fn object(name: &str, text: &str) -> Result<Value, Stop> {
    let malformed = |fault| Stop::Malformed(format!("its {name} is not {fault}"));
    let too_deep = || {
        Stop::Unreadable(format!(
            "its {name} is nested more than {MAX_NESTING} levels deep"
        ))
    };
    let bytes = decode(text).ok_or_else(|| malformed("base64url"))?;
    match serde_json::from_slice::<Value>(&bytes) {
        Ok(value) if nesting(&value) > MAX_NESTING => Err(too_deep()),
        Ok(value) if value.is_object() => Ok(value),
        Err(error) if error.to_string().starts_with("recursion limit") => Err(too_deep()),
        _ => Err(malformed("a JSON object")),
    }
}

fn nesting(value: &Value) -> usize {
    let deepest = match value {
        Value::Array(items) => items.iter().map(nesting).max(),
        Value::Object(members) => members.values().map(nesting).max(),
        _ => return 0,
    };
    1 + deepest.unwrap_or(0)
}

/// How much of a part is decoded to see whether it opens an object.
const OPENING_BYTES: usize = 64;
