//! What gridtap knows about an exchange beyond its messages.
//!
//! Captures and HAR exports store [`Annotations`] as JSON, and readers skip what they do not know.
//! So a new field with a default, or a new kind of [`Notice`], needs no new capture format.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Jwt, PkceVerifier};

/// What gridtap did to an exchange or noticed about it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Annotations {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub injected: Option<Injection>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notices: Vec<Notice>,
    /// The head of a response that gridtap refused as malformed, as the server sent it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refused_response_head: Option<String>,
    /// The server got the client's `Host`, although that is not the server's own name.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub host_kept: bool,
    /// By the text that stands for each in the messages, which is usually its fingerprint.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub jwts: BTreeMap<String, Arc<Jwt>>,
    /// A fingerprint that is not in `jwts` stands for no JWT. Not so in captures of format 1.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lists_all_jwts: bool,
    /// By fingerprint.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub verifiers: BTreeMap<String, PkceVerifier>,
}

impl Annotations {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The texts that come from traffic, and so may hold a secret.
    pub fn texts_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let links = self.notices.iter_mut().filter_map(|notice| match notice {
            Notice::LinkBypassesRoute { url } => Some(url),
            _ => None,
        });
        links.chain(&mut self.refused_response_head)
    }
}

/// A fault that gridtap made on purpose, to see how the client reacts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Injection {
    /// As the user wrote it: `503`, `delay=2s` or `drop`.
    pub action: String,
    pub effect: Effect,
}

/// What an [`Injection`] did to its exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Effect {
    /// The response is gridtap's, and the server never saw the request.
    Status,
    /// The response is the server's, but its time is not.
    Delay,
    /// gridtap closed the connection without an answer.
    Drop,
}

/// Something about gridtap's part in an exchange that a tester should know.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Notice {
    /// The response names the upstream's own address, so a client that follows it is not recorded.
    LinkBypassesRoute { url: String },
    /// The client got the response with links that point at gridtap. The record has the original.
    LinksRewritten { count: u32 },
    /// The response has links that should have been rewritten, and could not be.
    LinksNotRewritten { reason: String },
    /// gridtap presented its client certificate for a caller that showed none, or another.
    IdentitySubstituted { caller_had_certificate: bool },
    /// The server asked for a client certificate, and gridtap had none to present.
    ClientCertificateMissing,
    /// The response is a JWK Set past a limit, so no signature is checked against it.
    KeySetIgnored { reason: String },
    /// A kind that a later release recorded.
    #[serde(other)]
    Unknown,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LinkBypassesRoute { url } => {
                write!(f, "the answer links to {url}, which leads round gridtap")
            }
            Self::LinksRewritten { count } => {
                let links = crate::util::text::plural(count, "link");
                write!(f, "the client got {links} rewritten to point at gridtap")
            }
            Self::LinksNotRewritten { reason } => {
                write!(f, "the answer's links could not be rewritten: {reason}")
            }
            Self::IdentitySubstituted {
                caller_had_certificate,
            } => {
                let shown = if *caller_had_certificate {
                    "another"
                } else {
                    "none"
                };
                write!(
                    f,
                    "gridtap presented its client certificate for a caller that showed {shown}"
                )
            }
            Self::ClientCertificateMissing => f.write_str(
                "the server asked for a client certificate, and gridtap had none to present",
            ),
            Self::KeySetIgnored { reason } => {
                write!(f, "no signature is checked against this key set: {reason}")
            }
            Self::Unknown => {
                f.write_str("a newer gridtap noted something that this one cannot read")
            }
        }
    }
}
