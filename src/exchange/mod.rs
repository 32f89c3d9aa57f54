//! The recorded data: one request and its response, with timing, TLS facts and any failure.
//!
//! The journal stores the messages, legs and failure as their types declare them, so a change to
//! one of their fields or to the order of variants would break every capture. New data goes into
//! [`Annotations`], and a new variant at the end of its enum.

mod annotations;
mod credentials;
mod failure;
mod headers;
mod leg;
mod rewrite;
mod url;

use bytes::Bytes;
use serde::{Deserialize, Serialize};

pub use annotations::{Annotations, Effect, Injection, Notice};
pub use credentials::{Jwt, KeyId, PkceVerifier};
pub use failure::{Cause, Failure, Side};
pub use headers::Headers;
pub use leg::{Certificate, Leg, Tls};
pub use rewrite::{end_to_end, is_hop_by_hop, set_header};
pub use url::UrlParts;

/// How the stand-in for a secret starts.
pub const FINGERPRINT_PREFIX: &str = "redacted-";

/// One request and its response, or one document read from a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Exchange {
    pub kind: Kind,
    pub timing: Timing,
    pub request: Request,
    /// What the server sent, or a status that was injected. gridtap's own 502 is never put here.
    pub response: Option<Response>,
    /// Between the client and gridtap.
    pub downstream: Leg,
    /// Between gridtap and the server.
    pub upstream: Leg,
    pub failure: Option<Failure>,
    /// The name of the configured route that carried it.
    pub route: Option<String>,
    pub annotations: Annotations,
}

impl Exchange {
    /// A file's content as an exchange: `name` stands for the URL and the content is the response.
    pub fn document(name: &str, content: impl Into<Bytes>) -> Self {
        Self {
            kind: Kind::Document,
            request: Request {
                url: name.to_owned(),
                ..Request::default()
            },
            response: Some(Response {
                body: Body::whole(content),
                ..Response::default()
            }),
            ..Self::default()
        }
    }

    /// The HTTP status, where the server gave one.
    pub fn status(&self) -> Option<u16> {
        let status = self.response.as_ref()?.status;
        (status != 0).then_some(status)
    }
}

/// What sort of traffic an exchange records.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    #[default]
    Http,
    /// A file. It has no method, status or request body.
    Document,
    /// A message and its answer on a TCP route, each held as a body. The URL is `tcp://host:port`.
    Frames { protocol: String },
    /// Bytes relayed unread. The bodies hold only their lengths.
    Tunnel,
    /// A connection that failed before it carried a readable request.
    Connection,
    /// A browser answered it from its cache, so nothing was sent.
    Cached,
}

/// Recorded time, in microseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Timing {
    /// Since the Unix epoch; `None` for a document that has no time.
    pub started: Option<i64>,
    /// From the start to the request's last byte, where that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sent: Option<u64>,
    /// From the start to the response's head.
    pub waited: Option<u64>,
    /// From the start to the response's last byte, or to the failure.
    pub took: Option<u64>,
}

impl Timing {
    /// From the request's last byte to the response's, which leaves out the client's upload.
    pub fn server_time(&self) -> Option<u64> {
        Some(self.took?.saturating_sub(self.sent.unwrap_or(0)))
    }
}

/// What the client sent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub method: String,
    /// Absolute, with path and query exactly as they were sent.
    pub url: String,
    pub headers: Headers,
    pub body: Body,
    pub trailers: Headers,
}

/// What the server answered.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Response {
    /// 0 where the exchange is not HTTP.
    pub status: u16,
    /// Only where it is known and differs from the usual phrase.
    pub reason: Option<String>,
    pub headers: Headers,
    pub body: Body,
    pub trailers: Headers,
    /// The 1xx answers that came first.
    pub interim: Vec<(u16, Headers)>,
}

/// The content of a request or response, as far as it was recorded.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Body {
    /// The recorded part, without transfer coding.
    pub bytes: Bytes,
    /// How many bytes really passed, where that is known.
    pub length: Option<u64>,
    pub extent: Extent,
    /// `bytes` no longer carry the codings that `Content-Encoding` names.
    pub decoded: bool,
}

impl Body {
    pub fn whole(bytes: impl Into<Bytes>) -> Self {
        let bytes = bytes.into();
        Self {
            length: Some(bytes.len() as u64),
            bytes,
            extent: Extent::Whole,
            decoded: false,
        }
    }
}

/// How much of a body the record holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Extent {
    #[default]
    Whole,
    /// It passed in full, but only its start was recorded.
    Cut,
    /// The connection ended before the body did.
    Broken,
    /// The recorder left it out.
    Omitted,
    /// It was past a limit of the search for secrets, so it was not recorded.
    Withheld,
}
