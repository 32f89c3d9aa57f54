//! What is kept of a credential for rules to judge. None of it can be used as the credential.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A JSON Web Token without its signature, under the names that rules use.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Jwt {
    /// An object, or null if it could not be read.
    pub header: Value,
    /// An object with its own secrets replaced, or null where `problem` or `unreadable` says why.
    pub claims: Value,
    pub encrypted: bool,
    /// How it is malformed, which is its sender's fault.
    pub problem: Option<String>,
    /// Why its claims are unknown, where that is nobody's fault.
    pub unreadable: Option<String>,
    /// The thumbprint of the certificate that it is bound to (RFC 8705), even if `claims` is null.
    pub certificate: Option<String>,
    pub verified_by: Vec<KeyId>,
    /// The keys that have its `kid` and do not verify it.
    pub refuted_by: Vec<KeyId>,
}

/// Which public key is meant, and where it came from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct KeyId {
    pub kid: Option<String>,
    /// By RFC 7638.
    pub thumbprint: String,
    /// The URL that published it, or `None` for a key from `--jwks`.
    pub key_set: Option<String>,
}

/// A PKCE `code_verifier` without its text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct PkceVerifier {
    /// Its SHA-256 in base64url, which is the challenge and so is public.
    pub s256: String,
    pub length: usize,
    /// It has only letters, digits and `-._~`.
    pub legal_characters: bool,
}
