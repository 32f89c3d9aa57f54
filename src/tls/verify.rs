//! Decides whether to trust a peer's certificate.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock, OnceLock};

use anyhow::{Context, Result};
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::{
    CertificateError, DigitallySignedStruct, DistinguishedName, Error, RootCertStore,
    SignatureScheme,
};
use x509_parser::parse_x509_certificate;
use x509_parser::x509::X509Version;

use super::identity::issued;
use super::{PROVIDER, read_certificates};

/// The methods that rustls's two verifier traits have in common.
macro_rules! signature_checks {
    () => {
        fn verify_tls12_signature(
            &self,
            message: &[u8],
            certificate: &CertificateDer<'_>,
            signed: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            verify_tls12(message, certificate, signed)
        }

        fn verify_tls13_signature(
            &self,
            message: &[u8],
            certificate: &CertificateDer<'_>,
            signed: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            verify_tls13(message, certificate, signed)
        }

        fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
            PROVIDER
                .signature_verification_algorithms
                .supported_schemes()
        }
    };
}

/// Which servers to trust: those of the system's CAs and of any private ones.
#[derive(Debug, Default)]
pub struct Trust {
    private: Vec<CertificateDer<'static>>,
    insecure: bool,
    /// A certificate without alternative names may name its host in the common name.
    trusts_common_name: bool,
    private_roots: OnceLock<RootCertStore>,
}

impl Trust {
    pub fn with_private_cas(paths: &[PathBuf], trusts_common_name: bool) -> Result<Self> {
        let mut trust = Self {
            trusts_common_name,
            ..Self::default()
        };
        for path in paths {
            let certificates = read_certificates(path)?;
            roots_of(&certificates).with_context(|| format!("cannot trust {}", path.display()))?;
            trust.private.extend(certificates);
        }
        Ok(trust)
    }

    /// Trusts every server.
    pub fn dangerously_everyone() -> Self {
        Self {
            insecure: true,
            ..Self::default()
        }
    }

    pub fn verifies(&self) -> bool {
        !self.insecure
    }

    fn verify(
        &self,
        leaf: &CertificateDer<'_>,
        issuers: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        now: UnixTime,
    ) -> Result<(), Error> {
        let common_name = self
            .trusts_common_name
            .then(|| only_common_name(leaf))
            .flatten();
        // `openssl req -x509` marks a server's own certificate as a CA, which webpki refuses in a
        // leaf. Naming that very certificate is trust enough.
        let is_pinned = self.private.contains(leaf);
        let parsed = ParsedCertificate::try_from(leaf);
        // `openssl x509 -req` writes version 1 when it has no names to add, and webpki reads none.
        let is_sound_version_1 =
            || common_name.is_some() && self.private.iter().any(|ca| signed_version_1(ca, leaf));
        if is_pinned || is_sound_version_1() {
            verify_dates(leaf, now)?;
        } else {
            self.verify_chain(parsed.as_ref().map_err(Clone::clone)?, issuers, now)?;
        }
        match common_name {
            None => verify_server_name(&parsed?, name),
            Some(found) if is_pinned || found.eq_ignore_ascii_case(&name.to_str()) => Ok(()),
            Some(found) => Err(Error::InvalidCertificate(
                CertificateError::NotValidForNameContext {
                    expected: name.to_owned(),
                    presented: vec![found],
                },
            )),
        }
    }

    fn verify_chain(
        &self,
        leaf: &ParsedCertificate<'_>,
        issuers: &[CertificateDer<'_>],
        now: UnixTime,
    ) -> Result<(), Error> {
        let algorithms = PROVIDER.signature_verification_algorithms.all;
        let against = |roots| {
            verify_server_cert_signed_by_trust_anchor(leaf, roots, issuers, now, algorithms)
        };
        let private = self.private_roots.get_or_init(|| lenient(&self.private));
        // Reading the system's roots is slow, so it waits until the private ones have not sufficed.
        against(private).or_else(|first| match against(&SYSTEM_ROOT_STORE) {
            Err(Error::InvalidCertificate(CertificateError::UnknownIssuer)) => Err(first),
            second => second,
        })
    }
}

impl ServerCertVerifier for Trust {
    fn verify_server_cert(
        &self,
        leaf: &CertificateDer<'_>,
        issuers: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if self.verifies() {
            self.verify(leaf, issuers, name, now)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    signature_checks!();
}

/// Asks for a certificate and takes any or none, but only from a caller that holds its key.
#[derive(Debug)]
pub struct AnyClient;

impl ClientCertVerifier for AnyClient {
    fn client_auth_mandatory(&self) -> bool {
        false
    }

    fn root_hint_subjects(&self) -> &[DistinguishedName] {
        &[]
    }

    fn verify_client_cert(
        &self,
        _leaf: &CertificateDer<'_>,
        _issuers: &[CertificateDer<'_>],
        _now: UnixTime,
    ) -> Result<ClientCertVerified, Error> {
        Ok(ClientCertVerified::assertion())
    }

    signature_checks!();
}

/// The CAs that this machine trusts.
pub fn system_roots() -> Vec<CertificateDer<'static>> {
    rustls_native_certs::load_native_certs().certs
}

pub fn roots_of(certificates: &[CertificateDer<'static>]) -> Result<Arc<RootCertStore>> {
    let mut roots = RootCertStore::empty();
    for certificate in certificates {
        roots.add(certificate.clone())?;
    }
    Ok(roots.into())
}

/// System stores often hold a few ancient certificates that cannot be parsed.
fn lenient(certificates: &[CertificateDer<'static>]) -> RootCertStore {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates.iter().cloned());
    roots
}

/// The common name of a certificate that has no subject alternative name.
fn only_common_name(certificate: &CertificateDer<'_>) -> Option<String> {
    let (_, parsed) = parse_x509_certificate(certificate).ok()?;
    let name = parsed.subject().iter_common_name().next()?.as_str().ok()?;
    parsed
        .subject_alternative_name()
        .ok()?
        .is_none()
        .then(|| name.to_owned())
}

/// Whether `leaf` is of X.509 version 1 and bears the signature of `ca`.
fn signed_version_1(ca: &CertificateDer<'_>, leaf: &CertificateDer<'_>) -> bool {
    let (Ok((_, issuer)), Ok((_, parsed))) =
        (parse_x509_certificate(ca), parse_x509_certificate(leaf))
    else {
        return false;
    };
    let key = &issuer.public_key().subject_public_key.data;
    let signed = parsed.tbs_certificate.as_ref();
    let mut algorithms = PROVIDER.signature_verification_algorithms.all.iter();
    parsed.version() == X509Version::V1
        && issued(ca, leaf)
        && algorithms.any(|algorithm| {
            algorithm
                .verify_signature(key, signed, &parsed.signature_value.data)
                .is_ok()
        })
}

fn verify_dates(certificate: &CertificateDer<'_>, now: UnixTime) -> Result<(), CertificateError> {
    let (_, parsed) =
        parse_x509_certificate(certificate).map_err(|_| CertificateError::BadEncoding)?;
    let validity = parsed.validity();
    let now = now.as_secs().cast_signed();
    if now < validity.not_before.timestamp() {
        return Err(CertificateError::NotValidYet);
    }
    if now > validity.not_after.timestamp() {
        return Err(CertificateError::Expired);
    }
    Ok(())
}

// rustls's own signature checks refuse a version 1 certificate before they reach its key.
fn verify_tls12(
    message: &[u8],
    certificate: &CertificateDer<'_>,
    signed: &DigitallySignedStruct,
) -> Result<HandshakeSignatureValid, Error> {
    let (_, parsed) =
        parse_x509_certificate(certificate).map_err(|_| CertificateError::BadEncoding)?;
    let key = &parsed.public_key().subject_public_key.data;
    let mapping = PROVIDER.signature_verification_algorithms.mapping.iter();
    mapping
        .filter(|(scheme, _)| *scheme == signed.scheme)
        .flat_map(|(_, algorithms)| *algorithms)
        .any(|algorithm| {
            let verified = algorithm.verify_signature(key, message, signed.signature());
            verified.is_ok()
        })
        .then(HandshakeSignatureValid::assertion)
        .ok_or(CertificateError::BadSignature.into())
}

fn verify_tls13(
    message: &[u8],
    certificate: &CertificateDer<'_>,
    signed: &DigitallySignedStruct,
) -> Result<HandshakeSignatureValid, Error> {
    let (_, parsed) =
        parse_x509_certificate(certificate).map_err(|_| CertificateError::BadEncoding)?;
    rustls::crypto::verify_tls13_signature_with_raw_key(
        message,
        &parsed.public_key().raw.into(),
        signed,
        &PROVIDER.signature_verification_algorithms,
    )
}

static SYSTEM_ROOT_STORE: LazyLock<RootCertStore> = LazyLock::new(|| lenient(&system_roots()));
