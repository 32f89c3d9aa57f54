//! The connections that an exchange crossed, with their TLS facts.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// One of the two connections that an exchange crossed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Leg {
    /// The peer's address.
    pub address: Option<String>,
    /// `HTTP/1.0`, `HTTP/1.1` or `HTTP/2`.
    pub http_version: Option<String>,
    pub tls: Option<Arc<Tls>>,
}

/// What a TLS handshake showed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tls {
    /// `1.2` or `1.3`. gridtap had a part in choosing it, as in the cipher.
    pub version: String,
    /// The IANA name.
    pub cipher: String,
    pub server_name: Option<String>,
    /// What the client offered, known on the downstream leg only.
    pub offered_versions: Vec<String>,
    pub offered_ciphers: Vec<String>,
    /// Whether the server's side of this leg asked for a client certificate, where that is known.
    pub certificate_requested: Option<bool>,
    /// The chain that the peer presented, leaf first.
    pub peer_certificates: Vec<Certificate>,
    /// The client certificate that gridtap presented on the upstream leg.
    pub presented: Option<Certificate>,
    /// Whether the peer's chain was checked against trusted roots.
    pub verified: bool,
}

/// The fields of an X.509 certificate that rules and reports use.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate {
    pub subject: String,
    pub common_name: Option<String>,
    pub issuer: String,
    /// Its DNS names and IP addresses.
    pub names: Vec<String>,
    /// Seconds since the Unix epoch.
    pub not_before: i64,
    pub not_after: i64,
    /// `RSA`, `EC` or `Ed25519`.
    pub key_type: String,
    pub key_bits: u32,
    pub signature_algorithm: String,
    /// SHA-256 of the DER form in unpadded base64url, as in a token's `x5t#S256` (RFC 8705).
    pub thumbprint: String,
}
