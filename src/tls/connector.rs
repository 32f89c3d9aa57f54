//! TLS towards servers.

use std::cell::Cell;
use std::io;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use hashlink::LruCache;
use rustls::client::ResolvesClientCert;
use rustls::pki_types::ServerName;
use rustls::sign::CertifiedKey;
use rustls::{ClientConfig, HandshakeKind, SignatureScheme};
use tokio_rustls::{TlsConnector, TlsStream};
use tracing::debug;

use super::{Identity, PROVIDER, Secured, Stream, TlsLibrary, Trust};
use crate::util::lock;

/// The client's side of TLS for one identity and one trust. It resumes only its own sessions.
pub struct Connector {
    connector: TlsConnector,
    identity: Option<Identity>,
    trust: Arc<Trust>,
    library: TlsLibrary,
    /// A resumed handshake does not repeat the request for a certificate.
    asked_by: Mutex<LruCache<ServerName<'static>, bool>>,
}

/// How a handshake went.
pub struct Connected {
    pub secured: io::Result<Secured>,
    /// Whether the server asked for a client certificate, where that is known.
    pub certificate_requested: Option<bool>,
}

impl Connector {
    pub fn new(trust: Arc<Trust>, library: TlsLibrary, identity: Option<Identity>) -> Result<Self> {
        let config = ClientConfig::builder_with_provider(PROVIDER.clone())
            .with_safe_default_protocol_versions()?
            .dangerous()
            .with_custom_certificate_verifier(trust.clone())
            .with_client_cert_resolver(Arc::new(IdentityResolver(identity.clone())));
        Ok(Self {
            connector: Arc::new(config).into(),
            identity,
            trust,
            library,
            asked_by: Mutex::new(LruCache::new(MAX_REMEMBERED_SERVERS)),
        })
    }

    pub async fn connect(
        &self,
        name: ServerName<'static>,
        protocols: &[&[u8]],
        stream: Stream,
    ) -> Connected {
        debug!(library = ?self.library, "starting TLS with {}", name.to_str());
        #[cfg(feature = "openssl")]
        if self.library == TlsLibrary::Openssl {
            return super::openssl::connect(
                self.trust.clone(),
                self.identity(),
                name,
                protocols,
                stream,
            )
            .await;
        }
        let protocols = protocols.iter().map(|name| name.to_vec()).collect();
        let handshake = async {
            let connector = self.connector.with_alpn(protocols);
            (connector.connect(name.clone(), stream).await, ASKED.get())
        };
        let (stream, asked) = ASKED.scope(Cell::new(false), handshake).await;

        let mut asked_by = lock(&self.asked_by);
        let certificate_requested =
            match stream.as_ref().map(|tls| tls.get_ref().1.handshake_kind()) {
                Ok(Some(HandshakeKind::Resumed)) => asked_by.get(&name).copied(),
                Ok(_) => {
                    asked_by.insert(name, asked.get());
                    Some(asked.get())
                }
                Err(_) => asked.get().then_some(true),
            };
        Connected {
            secured: stream.map(|stream| TlsStream::from(stream).into()),
            certificate_requested,
        }
    }

    pub fn identity(&self) -> Option<&Identity> {
        self.identity.as_ref()
    }

    pub fn verifies(&self) -> bool {
        self.trust.verifies()
    }
}

tokio::task_local! {
    /// rustls resumes a session only under the resolver that began it, so one resolver serves
    /// every connection and reports to the task whose handshake it is.
    static ASKED: Cell<bool>;
}

/// Gives rustls the client certificate, and notes that the server asked for one.
#[derive(Debug)]
struct IdentityResolver(Option<Identity>);

impl ResolvesClientCert for IdentityResolver {
    fn resolve(&self, _issuers: &[&[u8]], _: &[SignatureScheme]) -> Option<Arc<CertifiedKey>> {
        let _ = ASKED.try_with(|asked| asked.set(true));
        Some(self.0.as_ref()?.certified.clone())
    }

    fn has_certs(&self) -> bool {
        self.0.is_some()
    }
}

const MAX_REMEMBERED_SERVERS: usize = 1024;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tls::{Acceptor, Authority, CertificateSource, ClientAuth, ClientHello};

    #[tokio::test]
    async fn past_the_limit_the_server_that_was_met_longest_ago_is_forgotten() {
        let folder = tempfile::tempdir().unwrap();
        let source = CertificateSource::IssuedBy(Authority::open(folder.path()).unwrap().into());
        let acceptor = Acceptor::new(source, ClientAuth::Asked).unwrap();
        let trust = Trust::dangerously_everyone().into();
        let connector = Connector::new(trust, TlsLibrary::default(), None).unwrap();
        let name = |number: usize| ServerName::try_from(format!("h{number}.test")).unwrap();
        for number in 0..MAX_REMEMBERED_SERVERS {
            lock(&connector.asked_by).insert(name(number), false);
        }

        let (near, far) = tokio::io::duplex(1 << 16);
        let hello = ClientHello::default();
        let (connected, _accepted) = tokio::join!(
            connector.connect(name(MAX_REMEMBERED_SERVERS), &[], Box::new(near)),
            acceptor.accept(&hello, "h.test", Box::new(far)),
        );
        assert_eq!(connected.certificate_requested, Some(true));
        let asked = |number| lock(&connector.asked_by).peek(&name(number)).copied();
        assert_eq!(
            [0, 1, MAX_REMEMBERED_SERVERS].map(asked),
            [None, Some(false), Some(true)]
        );
    }
}
