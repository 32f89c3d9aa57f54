//! Certificates that a test makes for itself.

use std::path::Path;
use std::sync::Arc;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::server::WebPkiClientVerifier;
use rustls::server::danger::ClientCertVerifier;
use rustls::{ClientConfig, RootCertStore, ServerConfig, SupportedProtocolVersion};

use crate::support::Workspace;

pub struct Ca {
    issuer: CertifiedIssuer<'static, KeyPair>,
    /// Itself and those above it, short of the root.
    intermediates: Vec<rcgen::Certificate>,
}

impl Ca {
    pub fn new(name: &str) -> Self {
        let issuer = CertifiedIssuer::self_signed(ca_params(name), new_key());
        Self {
            issuer: issuer.unwrap(),
            intermediates: Vec::new(),
        }
    }

    pub fn intermediate(&self, name: &str) -> Self {
        let key = new_key();
        let issuer = CertifiedIssuer::signed_by(ca_params(name), key, &self.issuer).unwrap();
        Self {
            intermediates: [&[issuer.as_ref().clone()], &self.intermediates[..]].concat(),
            issuer,
        }
    }

    /// Writes `NAME.pem` and `NAME.key`.
    pub fn save(&self, workspace: &Workspace, name: &str) -> &Self {
        workspace.write(&format!("{name}.pem"), self.issuer.pem());
        workspace.write(&format!("{name}.key"), self.issuer.key().serialize_pem());
        self
    }

    /// A certificate for loopback, fit for a server or a client.
    pub fn issue(&self, common_name: &str) -> Leaf {
        self.issue_with(common_name, |_| {})
    }

    pub fn issue_with(&self, common_name: &str, change: impl Fn(&mut CertificateParams)) -> Leaf {
        let names = ["localhost", "127.0.0.1", "::1"].map(String::from);
        let mut params = CertificateParams::new(names).unwrap();
        params
            .distinguished_name
            .push(DnType::CommonName, common_name);
        change(&mut params);
        let key = new_key();
        let own = params.signed_by(&key, &self.issuer).unwrap();
        Leaf {
            chain: [&[own], &self.intermediates[..]].concat(),
            key,
        }
    }

    pub fn roots(&self) -> Arc<RootCertStore> {
        roots([self.issuer.der().clone()])
    }
}

fn new_key() -> KeyPair {
    KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).unwrap()
}

fn ca_params(name: &str) -> CertificateParams {
    let mut params = CertificateParams::default();
    params.distinguished_name.push(DnType::CommonName, name);
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params
}

pub struct Leaf {
    pub chain: Vec<rcgen::Certificate>,
    pub key: KeyPair,
}

impl Leaf {
    /// Writes `NAME.pem` and `NAME.key`.
    pub fn save(&self, workspace: &Workspace, name: &str) -> &Self {
        let pem: String = self.chain.iter().map(rcgen::Certificate::pem).collect();
        workspace.write(&format!("{name}.pem"), pem);
        workspace.write(&format!("{name}.key"), self.key.serialize_pem());
        self
    }

    pub fn ders(&self) -> Vec<Vec<u8>> {
        self.chain
            .iter()
            .map(|certificate| certificate.der().to_vec())
            .collect()
    }

    /// With `clients`, it requires a certificate from that CA.
    pub fn server(&self, clients: Option<&Ca>) -> Arc<ServerConfig> {
        self.server_of(rustls::ALL_VERSIONS, clients)
    }

    pub fn server_of(
        &self,
        versions: &[&'static SupportedProtocolVersion],
        clients: Option<&Ca>,
    ) -> Arc<ServerConfig> {
        let verifier = clients.map_or_else(WebPkiClientVerifier::no_client_auth, |ca| {
            WebPkiClientVerifier::builder_with_provider(ca.roots(), provider())
                .build()
                .unwrap()
        });
        self.server_verifying(versions, verifier)
    }

    /// It asks for a certificate from `clients`, and also serves a client that has none.
    pub fn server_asking(&self, clients: &Ca) -> Arc<ServerConfig> {
        let verifier = WebPkiClientVerifier::builder_with_provider(clients.roots(), provider());
        self.server_verifying(
            rustls::ALL_VERSIONS,
            verifier.allow_unauthenticated().build().unwrap(),
        )
    }

    fn server_verifying(
        &self,
        versions: &[&'static SupportedProtocolVersion],
        verifier: Arc<dyn ClientCertVerifier>,
    ) -> Arc<ServerConfig> {
        let builder = ServerConfig::builder_with_provider(provider())
            .with_protocol_versions(versions)
            .unwrap();
        let (chain, key) = self.parts();
        let config = builder
            .with_client_cert_verifier(verifier)
            .with_single_cert(chain, key);
        config.unwrap().into()
    }

    fn parts(&self) -> (Vec<CertificateDer<'static>>, PrivateKeyDer<'static>) {
        let chain = self
            .chain
            .iter()
            .map(|certificate| certificate.der().clone())
            .collect();
        (chain, PrivateKeyDer::Pkcs8(self.key.serialize_der().into()))
    }
}

pub fn client(roots: Arc<RootCertStore>, identity: Option<&Leaf>) -> Arc<ClientConfig> {
    let builder = ClientConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_root_certificates(roots);
    Arc::new(match identity.map(Leaf::parts) {
        Some((chain, key)) => builder.with_client_auth_cert(chain, key).unwrap(),
        None => builder.with_no_client_auth(),
    })
}

#[allow(deprecated)]
pub fn provider() -> Arc<rustls::crypto::CryptoProvider> {
    rustls::crypto::ring::default_provider().into()
}

pub fn roots_in(path: &Path) -> Arc<RootCertStore> {
    roots([CertificateDer::from_pem_file(path).unwrap()])
}

fn roots(certificates: [CertificateDer<'static>; 1]) -> Arc<RootCertStore> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates);
    roots.into()
}
