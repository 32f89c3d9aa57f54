//! Reaches servers through another HTTP proxy.

use anyhow::{Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use http::HeaderValue;
use percent_encoding::percent_decode_str;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::Target;
use crate::exchange::{Cause, Failure, Side, UrlParts};
use crate::net::HostPattern;
use crate::net::wire::{Head, HeadReader, Rewound, Stream};

/// An HTTP proxy that stands between gridtap and the servers.
#[derive(Clone)]
pub struct CorporateProxy {
    pub(super) target: Target,
    pub(super) authorization: Option<HeaderValue>,
    bypassed: Vec<HostPattern>,
}

impl CorporateProxy {
    /// `url` is `http://[user:password@]host:port`. Hosts in `bypassed` are reached directly.
    pub fn new(url: &str, bypassed: Vec<HostPattern>) -> Result<Self> {
        let parts = UrlParts::of(url);
        let plain = parts.scheme.eq_ignore_ascii_case("http");
        ensure!(plain, "its URL must start with http://");
        let authorization = parts.authority.rsplit_once('@').map(|(pair, _)| {
            let pair: Vec<u8> = percent_decode_str(pair).collect();
            HeaderValue::try_from(format!("Basic {}", BASE64_STANDARD.encode(pair)))
        });
        Ok(Self {
            target: Target::of(url)?,
            authorization: authorization.transpose()?,
            bypassed,
        })
    }

    pub(super) fn carries(&self, target: &Target) -> bool {
        !target.matches_any(&self.bypassed)
    }

    /// Asks the proxy at the other end of `stream` for a tunnel to `target`.
    pub(super) async fn tunnel(
        &self,
        mut stream: Stream,
        target: &Target,
    ) -> Result<Stream, Failure> {
        let host_and_port = target.host_and_port();
        let mut request =
            format!("CONNECT {host_and_port} HTTP/1.1\r\nHost: {host_and_port}\r\n").into_bytes();
        if let Some(authorization) = &self.authorization {
            request.extend([b"Proxy-Authorization: ", authorization.as_bytes(), b"\r\n"].concat());
        }
        request.extend(b"\r\n");

        let Some((head, behind)) = ask(&mut stream, &request).await else {
            return Err(self.failure("gave no answer to CONNECT"));
        };
        match head.status() {
            Some(200..=299) => Ok(Rewound::before(behind, stream)),
            Some(407) => {
                Err(self.wants_credentials(head.headers.get("proxy-authenticate").as_deref()))
            }
            Some(status) => Err(self
                .failure(&format!("answered {status} when asked for {host_and_port}"))
                .with_hint("if that host is to be reached directly, name it in --no-proxy")),
            None => Err(self.failure("did not answer CONNECT in HTTP")),
        }
    }

    /// Explains a 407 with this `Proxy-Authenticate`.
    pub(super) fn wants_credentials(&self, challenge: Option<&str>) -> Failure {
        let takes_basic =
            challenge.is_none_or(|schemes| schemes.to_ascii_lowercase().contains("basic"));
        let failure = self.failure(match self.authorization {
            Some(_) => "refused the credentials (407)",
            None => "wants credentials (407)",
        });
        failure.with_hint(if takes_basic {
            "give them as --upstream-proxy http://USER:PASSWORD@HOST:PORT"
        } else {
            "it does not take Basic, the only scheme that gridtap speaks"
        })
    }

    /// Says that a failure to connect concerns the proxy and not the server.
    pub(super) fn unreachable(&self, failure: &Failure) -> Failure {
        self.failure(&format!("is out of reach: {}", failure.message))
            .with_hint("check --upstream-proxy")
    }

    fn failure(&self, what: &str) -> Failure {
        let message = format!("the corporate proxy {} {what}", self.target.host_and_port());
        Failure::new(Side::Upstream, Cause::Proxy, message)
    }
}

/// The head of the answer, and the bytes that came behind it.
async fn ask(stream: &mut Stream, request: &[u8]) -> Option<(Head, Vec<u8>)> {
    stream.write_all(request).await.ok()?;
    let mut reader = HeadReader::default();
    let mut buffer = vec![0; 4096];
    while !reader.is_full() {
        let length = stream.read(&mut buffer).await.ok().filter(|n| *n > 0)?;
        let mut rest = &buffer[..length];
        if let Some(head) = reader.feed(&mut rest) {
            return Some((head, rest.to_vec()));
        }
    }
    None
}
