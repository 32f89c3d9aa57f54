//! Tells from a client's first bytes what it speaks, and makes the handshake if that is TLS.

use std::io;
use std::sync::Arc;

use tokio::io::AsyncReadExt;
use tokio::time::timeout;

use tracing::debug;

use super::ClientConnection;
use crate::exchange::{Cause, Failure, Side, Tls};
use crate::net::diagnosis::ClientHandshake;
use crate::net::wire::{Rewound, Stream};
use crate::net::{Target, describe};
use crate::tls::{Acceptor, ClientHello};

impl ClientConnection {
    /// The stream that carries HTTP and whether that is HTTP/2, unless the client never gets there.
    pub(super) async fn open(&mut self, mut stream: Stream) -> Option<(Stream, bool)> {
        let listener = self.listener.clone();
        let mut start = Vec::with_capacity(FIRST_READ);
        let first_bytes = timeout(listener.limits.idle, stream.read_buf(&mut start));
        listener
            .stop
            .run_until_cancelled(first_bytes)
            .await?
            .ok()?
            .ok()?;

        let is_tls = *start.first()? == ClientHello::HANDSHAKE_RECORD;
        let Some(acceptor) = listener.acceptor.as_ref().filter(|_| is_tls) else {
            let http_2 = start.starts_with(b"PRI * ");
            return Some((Rewound::before(start, stream), http_2));
        };
        let mut known = Tls::default();
        let limit = listener.limits.handshake;
        let handshake = self.handshake(acceptor, start, stream, &mut known);
        let failure = match timeout(limit, handshake).await {
            Ok(Ok(opened)) => return Some(opened),
            Ok(Err(error)) => self.handshake_context(&known).explain_io(&error),
            Err(_) => {
                let message = format!("the client did not finish its TLS handshake in {limit:?}");
                Failure::new(Side::Downstream, Cause::Timeout, message)
                    .with_hint("--handshake-timeout sets the wait")
            }
        };
        self.note_tls(known);
        self.record_failure(None, failure);
        None
    }

    async fn handshake(
        &mut self,
        acceptor: &Acceptor,
        mut start: Vec<u8>,
        mut stream: Stream,
        known: &mut Tls,
    ) -> io::Result<(Stream, bool)> {
        while ClientHello::needs_more(&start) && stream.read_buf(&mut start).await? > 0 {}
        let hello = ClientHello::read(&start).unwrap_or_default();
        *known = describe::offered(&hello);
        known.certificate_requested = Some(acceptor.requests_certificates());
        let host = hello
            .server_name
            .clone()
            .unwrap_or_else(|| self.default_host());
        let secured = acceptor
            .accept(&hello, &host, Rewound::before(start, stream))
            .await?;

        known.verified = acceptor.requires_certificates();
        self.has_verified_certificate |= known.verified;
        let tls = describe::negotiated(&secured, std::mem::take(known));
        let certificate = tls.peer_certificates.first().map(|leaf| &leaf.subject);
        debug!(
            host,
            tls.version,
            tls.cipher,
            ?certificate,
            "TLS with the client"
        );
        self.note_tls(tls);
        Ok((secured.stream, secured.http_2))
    }

    /// The host to make a certificate for when the client names none.
    fn default_host(&self) -> String {
        match &self.tunnel {
            Some(target) => target.host.clone(),
            None => self.local_ip.to_string(),
        }
    }

    pub(super) fn handshake_context<'a>(&self, tls: &'a Tls) -> ClientHandshake<'a> {
        let issues_certificates = self
            .listener
            .acceptor
            .as_ref()
            .and_then(Acceptor::ca_path)
            .is_some();
        ClientHandshake {
            tls,
            guessed_host: (issues_certificates && tls.server_name.is_none())
                .then(|| self.default_host()),
            passthrough: self.handler.passthrough(),
        }
    }

    fn note_tls(&mut self, tls: Tls) {
        if let Some(target) = &mut self.tunnel {
            let name = tls.server_name.as_deref();
            *target = Arc::new(Target::new(true, &target.host, target.port, name));
        }
        self.leg.tls = Some(tls.into());
    }
}

const FIRST_READ: usize = 4096;
