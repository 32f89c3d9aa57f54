//! Loads a certificate chain with its key.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::{CertifiedKey, SigningKey};
use x509_parser::parse_x509_certificate;

use super::PROVIDER;
use super::files::Contents;

/// A certificate chain with the private key of its first certificate.
#[derive(Clone, Debug)]
pub struct Identity {
    pub(super) certified: Arc<CertifiedKey>,
    /// The same key in the form that OpenSSL reads.
    #[cfg_attr(not(feature = "openssl"), expect(dead_code))]
    pub(super) key: Arc<PrivateKeyDer<'static>>,
}

/// What an identity's file needs beside it. The caller knows which option gives that.
#[derive(Debug, thiserror::Error)]
pub enum MissingPart {
    #[error("{0} holds no private key")]
    Key(String),
    #[error("it is a PKCS#12 file that needs a password")]
    Password,
}

impl Identity {
    /// Reads PEM, DER or PKCS#12. Without `key_path`, the key is in the certificate's file.
    pub fn load(path: &Path, key_path: Option<&Path>, password: Option<&str>) -> Result<Self> {
        let mut contents = Contents::read(path, password)?;
        let mut chain = std::mem::take(&mut contents.certificates);
        if chain.is_empty() {
            bail!("{} holds no certificate", path.display());
        }
        let key = match key_path {
            Some(key_path) => signing_key(Contents::read(key_path, password)?, key_path)?,
            None => signing_key(contents, path)?,
        };
        let leaf = chain
            .iter()
            .position(|certificate| fits(&*key.signer, certificate));
        let leaf = leaf.with_context(|| {
            format!(
                "the key in {} does not fit the certificate in {}",
                key_path.unwrap_or(path).display(),
                path.display()
            )
        })?;
        chain.swap(0, leaf);
        order_by_issuer(&mut chain);
        Ok(Self::new(chain, key))
    }

    pub(super) fn new(chain: Vec<CertificateDer<'static>>, key: PrivateKey) -> Self {
        Self {
            certified: CertifiedKey::new(chain, key.signer).into(),
            key: key.der,
        }
    }

    /// Its own certificate first, then the issuers.
    pub fn chain(&self) -> &[CertificateDer<'static>] {
        &self.certified.cert
    }
}

/// A private key, as it was read and as rustls signs with it.
#[derive(Clone)]
pub(super) struct PrivateKey {
    der: Arc<PrivateKeyDer<'static>>,
    signer: Arc<dyn SigningKey>,
}

impl PrivateKey {
    pub fn new(der: PrivateKeyDer<'static>) -> Result<Self, rustls::Error> {
        Ok(Self {
            signer: PROVIDER.key_provider.load_private_key(der.clone_key())?,
            der: der.into(),
        })
    }
}

fn signing_key(contents: Contents, path: &Path) -> Result<PrivateKey> {
    let path = path.display();
    match contents.key {
        Some(key) => PrivateKey::new(key).map_err(|_| {
            anyhow!(
                "the key in {path} is damaged or of a kind that gridtap cannot use \
                 (it can use RSA of 2048 to 4096 bits, P-256, P-384 and Ed25519)"
            )
        }),
        None if contents.encrypted_key => bail!(
            "the key in {path} is encrypted; decrypt it with `openssl pkey`, \
             or pack it with `openssl pkcs12 -export` and give the password"
        ),
        None => bail!(MissingPart::Key(path.to_string())),
    }
}

/// rustls's own check refuses version 1 certificates, which test CAs still issue.
fn fits(key: &dyn SigningKey, certificate: &CertificateDer<'_>) -> bool {
    match (key.public_key(), parse_x509_certificate(certificate)) {
        (Some(public), Ok((_, parsed))) => parsed.public_key().raw == &*public,
        _ => false,
    }
}

/// Bundles come in any order, but TLS 1.2 wants each certificate followed by its issuer.
fn order_by_issuer(chain: &mut [CertificateDer<'static>]) {
    for next in 1..chain.len() {
        let issuer = chain[next..]
            .iter()
            .position(|candidate| issued(candidate, &chain[next - 1]));
        chain.swap(next, next + issuer.unwrap_or(0));
    }
}

/// The first certificate that issued none of the others. `chain` is not empty.
pub fn leaf_of<'a>(chain: &'a [CertificateDer<'static>]) -> &'a CertificateDer<'static> {
    let is_leaf = |candidate: &&CertificateDer<'_>| {
        chain
            .iter()
            .all(|other| other == *candidate || !issued(candidate, other))
    };
    chain.iter().find(is_leaf).unwrap_or(&chain[0])
}

/// Whether `certificate` names `issuer` as its issuer.
pub fn issued(issuer: &CertificateDer<'_>, certificate: &CertificateDer<'_>) -> bool {
    match (
        parse_x509_certificate(issuer),
        parse_x509_certificate(certificate),
    ) {
        (Ok((_, issuer)), Ok((_, certificate))) => {
            issuer.subject().as_raw() == certificate.issuer().as_raw()
        }
        _ => false,
    }
}
