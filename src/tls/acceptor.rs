//! TLS towards clients.

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};
use hashlink::LruCache;
use rustls::crypto::CryptoProvider;
use rustls::crypto::ring::Ticketer;
use rustls::server::danger::ClientCertVerifier;
use rustls::server::{ResolvesServerCertUsingSni, WebPkiClientVerifier};
use rustls::sign::SingleCertAndKey;
use rustls::{NamedGroup, ServerConfig, SignatureAlgorithm, SupportedCipherSuite};
use tokio::task::spawn_blocking;
use tokio_rustls::{LazyConfigAcceptor, TlsStream};

use super::verify::{AnyClient, roots_of};
use super::{
    Authority, ClientHello, HTTP_1, HTTP_2, Identity, KeyKind, PROVIDER, Secured, Stream,
    read_certificates,
};
use crate::util::lock;

/// The server's side of TLS on one listener.
pub struct Acceptor {
    source: CertificateSource,
    verifier: Arc<dyn ClientCertVerifier>,
    /// Every host's configuration is a copy of these, so they share sessions and ticket keys.
    templates: Configs,
    by_host: Mutex<LruCache<(String, KeyKind), Leaf>>,
}

/// The certificate for one host, and the configurations that show it.
#[derive(Clone)]
struct Leaf {
    made: SystemTime,
    #[cfg_attr(not(feature = "openssl"), expect(dead_code))]
    identity: Identity,
    configs: Configs,
}

/// One configuration with only the quick key-exchange groups, and one with all.
///
/// rustls picks P-384 whenever both sides have it. That costs most clients a second round trip
/// and gridtap a millisecond, so it is kept for the clients that have nothing quicker.
#[derive(Clone)]
struct Configs {
    quick_groups: Arc<ServerConfig>,
    all_groups: Arc<ServerConfig>,
}

impl Configs {
    fn with_identity(&self, identity: &Identity) -> Self {
        let resolver = Arc::new(SingleCertAndKey::from(identity.certified.clone()));
        let [quick_groups, all_groups] = [&self.quick_groups, &self.all_groups].map(|template| {
            let mut config = ServerConfig::clone(template);
            config.cert_resolver = resolver.clone();
            Arc::new(config)
        });
        Self {
            quick_groups,
            all_groups,
        }
    }

    fn for_groups(&self, offered: &[NamedGroup]) -> Arc<ServerConfig> {
        if offered.iter().any(|group| QUICK_GROUPS.contains(group)) {
            self.quick_groups.clone()
        } else {
            self.all_groups.clone()
        }
    }
}

/// The certificate that clients are shown.
pub enum CertificateSource {
    IssuedBy(Arc<Authority>),
    Own(Identity),
}

/// What is asked of a client's certificate.
pub enum ClientAuth<'a> {
    NotAsked,
    /// It is recorded if there is one.
    Asked,
    /// It must come from a CA in this file.
    IssuedBy(&'a Path),
}

impl Acceptor {
    pub fn new(source: CertificateSource, client_auth: ClientAuth<'_>) -> Result<Self> {
        let verifier: Arc<dyn ClientCertVerifier> = match client_auth {
            ClientAuth::NotAsked => WebPkiClientVerifier::no_client_auth(),
            ClientAuth::Asked => Arc::new(AnyClient),
            ClientAuth::IssuedBy(path) => {
                let roots = roots_of(&read_certificates(path)?)
                    .with_context(|| format!("cannot trust {}", path.display()))?;
                WebPkiClientVerifier::builder_with_provider(roots, PROVIDER.clone()).build()?
            }
        };
        let template = |provider: Arc<CryptoProvider>| -> Result<_> {
            let mut config = ServerConfig::builder_with_provider(provider)
                .with_safe_default_protocol_versions()?
                .with_client_cert_verifier(verifier.clone())
                .with_cert_resolver(Arc::new(ResolvesServerCertUsingSni::new()));
            config.alpn_protocols = [HTTP_2, HTTP_1, b"http/1.0"].map(Vec::from).into();
            config.ticketer = Ticketer::new()?;
            config.send_tls13_tickets = 1;
            Ok(Arc::new(config))
        };
        let mut quick = CryptoProvider::clone(&PROVIDER);
        quick
            .kx_groups
            .retain(|group| QUICK_GROUPS.contains(&group.name()));
        let templates = Configs {
            quick_groups: template(quick.into())?,
            all_groups: template(PROVIDER.clone())?,
        };
        Ok(Self {
            source,
            verifier,
            templates,
            by_host: Mutex::new(LruCache::new(MAX_LEAVES)),
        })
    }

    /// Makes the handshake as `host`. `stream` still holds the bytes that `hello` was read from.
    pub async fn accept(
        &self,
        hello: &ClientHello,
        host: &str,
        stream: Stream,
    ) -> io::Result<Secured> {
        #[cfg(feature = "openssl")]
        if let Some(kind) = super::openssl::key_kind_for(hello) {
            let leaf = self.leaf(host, kind).await?;
            return super::openssl::accept(&leaf.identity, self.verifier.clone(), stream).await;
        }
        let begun = LazyConfigAcceptor::new(Default::default(), stream).await?;
        let leaf = self.leaf(host, key_kind(&hello.ciphers)).await?;
        let config = leaf
            .configs
            .for_groups(begun.client_hello().named_groups().unwrap_or_default());
        Ok(TlsStream::from(begun.into_stream(config).await?).into())
    }

    async fn leaf(&self, host: &str, kind: KeyKind) -> io::Result<Leaf> {
        let key = (host.to_owned(), kind);
        if let Some(leaf) = lock(&self.by_host).get(&key)
            && leaf.made.elapsed().is_ok_and(|age| age < RENEW_AFTER)
        {
            return Ok(leaf.clone());
        }
        let identity = match &self.source {
            CertificateSource::IssuedBy(authority) => {
                let authority = authority.clone();
                let name = host.to_owned();
                let issued = spawn_blocking(move || authority.issue(&name, kind)).await?;
                issued.map_err(|error| {
                    let message = format!("no certificate can be made for {host}: {error}");
                    io::Error::other(rustls::Error::General(message))
                })?
            }
            CertificateSource::Own(identity) => identity.clone(),
        };
        let leaf = Leaf {
            made: SystemTime::now(),
            configs: self.templates.with_identity(&identity),
            identity,
        };
        lock(&self.by_host).insert(key, leaf.clone());
        Ok(leaf)
    }

    /// The CA that clients must trust, unless the listener has a certificate of the user's.
    pub fn ca_path(&self) -> Option<&Path> {
        match &self.source {
            CertificateSource::IssuedBy(authority) => Some(authority.path()),
            CertificateSource::Own(_) => None,
        }
    }

    pub fn requests_certificates(&self) -> bool {
        self.verifier.offer_client_auth()
    }

    pub fn requires_certificates(&self) -> bool {
        self.verifier.client_auth_mandatory()
    }
}

/// RSA only if the client has ciphers in common with gridtap, and all of them need it.
fn key_kind(offered: &[u16]) -> KeyKind {
    let ours = PROVIDER.cipher_suites.iter();
    let mut common = ours
        .filter(|suite| offered.contains(&suite.suite().into()))
        .peekable();
    let is_rsa_only = |suite: &SupportedCipherSuite| {
        !suite.usable_for_signature_algorithm(SignatureAlgorithm::ECDSA)
    };
    if common.peek().is_some() && common.all(is_rsa_only) {
        KeyKind::Rsa
    } else {
        KeyKind::Elliptic
    }
}

const QUICK_GROUPS: [NamedGroup; 2] = [NamedGroup::X25519, NamedGroup::secp256r1];
const MAX_LEAVES: usize = 1024;
const RENEW_AFTER: Duration = Duration::from_hours(30 * 24);

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn leaves_are_reused_until_old_and_the_oldest_makes_room() {
        let folder = tempfile::tempdir().unwrap();
        let authority = Authority::open(folder.path()).unwrap();
        let acceptor = Acceptor::new(
            CertificateSource::IssuedBy(authority.into()),
            ClientAuth::Asked,
        )
        .unwrap();
        let config = async |number| {
            let leaf = acceptor
                .leaf(&format!("h{number}.test"), KeyKind::Elliptic)
                .await;
            leaf.unwrap().configs.all_groups
        };

        let first = config(0).await;
        assert!(Arc::ptr_eq(&first, &config(0).await));
        lock(&acceptor.by_host)
            .iter_mut()
            .for_each(|(_, leaf)| leaf.made -= RENEW_AFTER);
        let renewed = config(0).await;
        assert!(!Arc::ptr_eq(&first, &renewed));
        for number in 1..=MAX_LEAVES {
            config(number).await;
        }
        assert_eq!(acceptor.by_host.lock().unwrap().len(), MAX_LEAVES);
        assert!(!Arc::ptr_eq(&renewed, &config(0).await));
    }
}
