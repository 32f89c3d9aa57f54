//! Public JSON Web Keys (RFC 7517), and the signatures that they verify.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hashlink::LruCache;
use ring::digest::{SHA256, digest};
use ring::signature::{self, RsaPublicKeyComponents, UnparsedPublicKey, VerificationAlgorithm};
use serde_json::{Value, json};

use super::read::decode;
use crate::decode::scan::contains;
use crate::decode::text;
use crate::exchange::{Jwt, KeyId};

pub const MAX_SET_BYTES: usize = 1 << 20;
pub const MAX_KEYS_IN_SET: usize = 100;
/// Of those that were seen in traffic. The least recently published is forgotten first.
pub const MAX_PUBLISHED_KEYS: usize = 1024;
/// For one signature.
pub const MAX_KEYS_TRIED: usize = 32;
/// Of a `kid`, a key set's URL, or a key's number in base64.
const MAX_FIELD_BYTES: usize = 2 << 10;

/// The keys that signatures are checked against.
pub struct KeyStore {
    from_files: Vec<(KeyId, PublicKey)>,
    published: LruCache<KeyId, PublicKey>,
}

impl Default for KeyStore {
    fn default() -> Self {
        Self {
            from_files: Vec::new(),
            published: LruCache::new(MAX_PUBLISHED_KEYS),
        }
    }
}

impl KeyStore {
    /// Reads a file with a JWK Set or a single JWK.
    pub fn add_file(&mut self, path: &Path) -> anyhow::Result<()> {
        let keys = read_file(path)
            .with_context(|| format!("cannot use the key set {}", path.display()))?;
        self.from_files.extend(keys);
        Ok(())
    }

    pub fn has_files(&self) -> bool {
        !self.from_files.is_empty()
    }

    /// Learns from a body that may be a JWK Set, and says whether it had a new key.
    ///
    /// The error names the limit that the set is past. A malformed set is for rules to judge.
    pub fn add_published(&mut self, url: &str, body: &[u8]) -> Result<bool, String> {
        if !contains(body, "\"keys\"") || url.len() > MAX_FIELD_BYTES {
            return Ok(false);
        }
        check_length(body)?;
        let set: Value = serde_json::from_str(&text::lossy(body)).unwrap_or_default();
        let jwks = set["keys"].as_array().map_or(&[][..], Vec::as_slice);
        check_count(jwks)?;
        let mut has_new = false;
        for (id, key) in jwks.iter().filter_map(|jwk| read_key(jwk, Some(url)).ok()?) {
            has_new |= self.published.insert(id, key).is_none();
        }
        Ok(has_new)
    }

    /// Notes in `jwt` the keys that verify `token`, and those with its `kid` that do not.
    pub fn check_signature(&self, token: &str, jwt: &mut Jwt) {
        let signed = token
            .rsplit_once('.')
            .filter(|_| !jwt.encrypted && jwt.problem.is_none());
        let Some((message, Some(signature))) =
            signed.map(|(message, last)| (message, decode(last)))
        else {
            return;
        };
        let algorithm = jwt.header["alg"].as_str().unwrap_or_default();
        let kid = jwt.header["kid"].as_str();
        let all = || {
            let from_files = self.from_files.iter().map(|(id, key)| (id, key));
            from_files.chain(self.published.iter().rev())
        };
        let named = all().filter(|(id, _)| id.kid.as_deref() == kid);
        let others = all().filter(|(id, _)| id.kid.as_deref() != kid);
        for (id, key) in named.chain(others).take(MAX_KEYS_TRIED) {
            let is_named = id.kid.as_deref() == kid;
            if !is_named && kid.is_some() && !jwt.verified_by.is_empty() {
                break;
            }
            match key.verifies(algorithm, message.as_bytes(), &signature) {
                Some(true) => jwt.verified_by.push(id.clone()),
                Some(false) if is_named => jwt.refuted_by.push(id.clone()),
                _ => {}
            }
        }
    }
}

/// The size of a JWK: the bits of an RSA modulus, or of a curve.
pub fn key_bits(jwk: &Value) -> Option<usize> {
    match (jwk["kty"].as_str()?, jwk["crv"].as_str()) {
        ("RSA", _) => Some(bits(&decode(jwk["n"].as_str()?)?)),
        (_, Some("P-256" | "secp256k1" | "Ed25519")) => Some(256),
        (_, Some("P-384")) => Some(384),
        (_, Some("P-521")) => Some(521),
        _ => None,
    }
}

enum PublicKey {
    Rsa(RsaPublicKeyComponents<Vec<u8>>),
    P256(Vec<u8>),
    P384(Vec<u8>),
    Ed25519(Vec<u8>),
}

impl PublicKey {
    /// `None` if gridtap cannot check that algorithm, or a key of that size.
    fn verifies(&self, algorithm: &str, message: &[u8], signed: &[u8]) -> Option<bool> {
        let by_point = |algorithm: &'static dyn VerificationAlgorithm, point: &[u8]| {
            Some(
                UnparsedPublicKey::new(algorithm, point)
                    .verify(message, signed)
                    .is_ok(),
            )
        };
        let parameters = match (algorithm, self) {
            ("ES256", Self::P256(point)) => {
                return by_point(&signature::ECDSA_P256_SHA256_FIXED, point);
            }
            ("ES384", Self::P384(point)) => {
                return by_point(&signature::ECDSA_P384_SHA384_FIXED, point);
            }
            ("EdDSA" | "Ed25519", Self::Ed25519(point)) => {
                return by_point(&signature::ED25519, point);
            }
            ("ES256" | "ES384" | "EdDSA" | "Ed25519", _) => return Some(false),
            ("PS256", _) => &signature::RSA_PSS_2048_8192_SHA256,
            ("PS384", _) => &signature::RSA_PSS_2048_8192_SHA384,
            ("PS512", _) => &signature::RSA_PSS_2048_8192_SHA512,
            ("RS256", _) => &signature::RSA_PKCS1_2048_8192_SHA256,
            ("RS384", _) => &signature::RSA_PKCS1_2048_8192_SHA384,
            ("RS512", _) => &signature::RSA_PKCS1_2048_8192_SHA512,
            _ => return None,
        };
        let Self::Rsa(key) = self else {
            return Some(false);
        };
        let is_supported = (2048..=8192).contains(&bits(&key.n));
        is_supported.then(|| key.verify(parameters, message, signed).is_ok())
    }
}

fn read_file(path: &Path) -> anyhow::Result<Vec<(KeyId, PublicKey)>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MAX_SET_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    check_length(&bytes).map_err(anyhow::Error::msg)?;
    let set: Value = serde_json::from_str(&text::lossy(&bytes)).map_err(|error| {
        anyhow!("it is not JSON: {error}; it should look like {{\"keys\": [...]}}")
    })?;
    let jwks = set["keys"]
        .as_array()
        .map_or(std::slice::from_ref(&set), Vec::as_slice);
    check_count(jwks).map_err(anyhow::Error::msg)?;
    let mut keys = Vec::new();
    for (number, jwk) in (1..).zip(jwks) {
        keys.extend(read_key(jwk, None).map_err(|fault| anyhow!("key {number} {fault}"))?);
    }
    ensure!(
        !keys.is_empty(),
        "it has no signing key of the kinds RSA, P-256, P-384 or Ed25519"
    );
    Ok(keys)
}

/// `None` for a key that is for encryption, or of a kind that gridtap cannot use.
fn read_key(jwk: &Value, key_set: Option<&str>) -> Result<Option<(KeyId, PublicKey)>, String> {
    let field = |name: &str| {
        let text = jwk[name]
            .as_str()
            .ok_or_else(|| format!("has no `{name}`"))?;
        let too_long = || format!("has a `{name}` of more than {MAX_FIELD_BYTES} bytes");
        Some(text)
            .filter(|text| text.len() <= MAX_FIELD_BYTES)
            .ok_or_else(too_long)
    };
    let number = |name: &str| {
        decode(field(name)?).ok_or_else(|| format!("has a `{name}` that is not base64url"))
    };
    let point = || Ok::<_, String>([vec![UNCOMPRESSED_POINT], number("x")?, number("y")?].concat());
    // The thumbprint (RFC 7638) is over these members, in this order.
    let (key, members): (_, &[&str]) = match (field("kty")?, jwk["crv"].as_str()) {
        _ if jwk["use"] == "enc" => return Ok(None),
        ("RSA", _) => {
            let key = RsaPublicKeyComponents {
                n: without_leading_zeros(&number("n")?).to_vec(),
                e: without_leading_zeros(&number("e")?).to_vec(),
            };
            (PublicKey::Rsa(key), &["e", "kty", "n"])
        }
        ("EC", Some("P-256")) => (PublicKey::P256(point()?), &["crv", "kty", "x", "y"]),
        ("EC", Some("P-384")) => (PublicKey::P384(point()?), &["crv", "kty", "x", "y"]),
        ("OKP", Some("Ed25519")) => (PublicKey::Ed25519(number("x")?), &["crv", "kty", "x"]),
        _ => return Ok(None),
    };
    let canonical: Value = members
        .iter()
        .map(|&name| (name, json!(jwk[name])))
        .collect();
    let id = KeyId {
        kid: jwk["kid"]
            .is_string()
            .then(|| field("kid"))
            .transpose()?
            .map(str::to_owned),
        thumbprint: URL_SAFE_NO_PAD.encode(digest(&SHA256, canonical.to_string().as_bytes())),
        key_set: key_set.map(str::to_owned),
    };
    Ok(Some((id, key)))
}

fn check_length(set: &[u8]) -> Result<(), String> {
    if set.len() > MAX_SET_BYTES {
        return Err(format!("it is larger than {} MiB", MAX_SET_BYTES >> 20));
    }
    Ok(())
}

fn check_count(jwks: &[Value]) -> Result<(), String> {
    if jwks.len() > MAX_KEYS_IN_SET {
        return Err(format!("it has more than {MAX_KEYS_IN_SET} keys"));
    }
    Ok(())
}

/// Java writes a sign byte before the modulus.
fn without_leading_zeros(number: &[u8]) -> &[u8] {
    &number[number.iter().take_while(|&&byte| byte == 0).count()..]
}

fn bits(number: &[u8]) -> usize {
    let digits = without_leading_zeros(number);
    digits
        .first()
        .map_or(0, |first| digits.len() * 8 - first.leading_zeros() as usize)
}

const UNCOMPRESSED_POINT: u8 = 4;
