//! TLS 1.2 through OpenSSL, for peers that have no cipher suite in common with rustls.
//!
//! OpenSSL does only the handshake and the encryption. The verifiers that rustls uses decide on
//! certificates, and errors are put in rustls's terms, so trust and diagnoses are the same.

use std::io;
use std::pin::Pin;
use std::sync::{Arc, Mutex, OnceLock};

use openssl::error::ErrorStack;
use openssl::pkey::PKey;
use openssl::ssl::{
    self, Ssl, SslContext, SslMethod, SslOptions, SslSessionCacheMode, SslVerifyMode, SslVersion,
};
use openssl::x509::{X509, X509Ref};
use rustls::client::danger::ServerCertVerifier;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::danger::ClientCertVerifier;
use rustls::{Error, InvalidMessage};
use tokio_openssl::SslStream;
use tokio_util::io::InspectReader;

use super::connector::Connected;
use super::hello::{MAX_HELLO, asks_for_certificate};
use super::{
    ClientHello, HTTP_2, Identity, KeyKind, OPENSSL_SUITES, PROVIDER, Secured, Stream, Trust,
};
use crate::util::lock;

/// The kind of key to show a client that OpenSSL can meet and rustls cannot.
pub fn key_kind_for(hello: &ClientHello) -> Option<KeyKind> {
    let suits_rustls = PROVIDER.cipher_suites.iter().any(|suite| {
        hello.ciphers.contains(&suite.suite().into())
            && hello.versions.contains(&suite.version().version.into())
    });
    if suits_rustls || !hello.versions.contains(&TLS_1_2) {
        return None;
    }
    let suite = OPENSSL_SUITES
        .iter()
        .find(|suite| hello.ciphers.contains(&suite.code_point))?;
    Some(if suite.iana_name.contains("_ECDSA_") {
        KeyKind::Elliptic
    } else {
        KeyKind::Rsa
    })
}

/// Makes the handshake with a client.
pub async fn accept(
    identity: &Identity,
    verifier: Arc<dyn ClientCertVerifier>,
    stream: Stream,
) -> io::Result<Secured> {
    let mut mode = SslVerifyMode::NONE;
    mode.set(SslVerifyMode::PEER, verifier.offer_client_auth());
    mode.set(
        SslVerifyMode::FAIL_IF_NO_PEER_CERT,
        verifier.client_auth_mandatory(),
    );
    let mut ssl = configure(Some(identity)).map_err(unusable)?;
    let verdict = verify_with(&mut ssl, mode, move |leaf, issuers| {
        verifier
            .verify_client_cert(leaf, issuers, UnixTime::now())
            .map(drop)
    });
    let mut stream = SslStream::new(ssl, stream).map_err(unusable)?;
    let accepted = Pin::new(&mut stream).accept().await;
    accepted.map_err(|error| translate(error, &verdict))?;
    Ok(secured(stream))
}

/// Makes the handshake with a server.
pub async fn connect(
    trust: Arc<Trust>,
    identity: Option<&Identity>,
    name: ServerName<'static>,
    protocols: &[&[u8]],
    stream: Stream,
) -> Connected {
    // The crate has no callback for the request for a certificate, but TLS 1.2 sends it in the clear.
    let start = Arc::new(Mutex::new(Vec::new()));
    let copy = start.clone();
    let stream: Stream = Box::new(InspectReader::new(stream, move |bytes: &[u8]| {
        let mut copy = lock(&copy);
        if copy.len() < MAX_HELLO {
            copy.extend_from_slice(bytes);
        }
    }));
    let handshake = async {
        let mut ssl = configure(identity).map_err(unusable)?;
        if let ServerName::DnsName(name) = &name {
            ssl.set_hostname(name.as_ref()).map_err(unusable)?;
        }
        let with_length = |protocol: &&[u8]| [&[protocol.len() as u8], *protocol].concat();
        let alpn: Vec<u8> = protocols.iter().flat_map(with_length).collect();
        ssl.set_alpn_protos(&alpn).map_err(unusable)?;
        let verdict = verify_with(&mut ssl, SslVerifyMode::PEER, move |leaf, issuers| {
            trust
                .verify_server_cert(leaf, issuers, &name, &[], UnixTime::now())
                .map(drop)
        });
        let mut stream = SslStream::new(ssl, stream).map_err(unusable)?;
        let connected = Pin::new(&mut stream).connect().await;
        connected.map_err(|error| translate(error, &verdict))?;
        Ok(secured(stream))
    };
    let secured: io::Result<Secured> = handshake.await;
    let asked = asks_for_certificate(&lock(&start));
    Connected {
        certificate_requested: (asked || secured.is_ok()).then_some(asked),
        secured,
    }
}

fn configure(identity: Option<&Identity>) -> Result<Ssl, ErrorStack> {
    let mut context = SslContext::builder(SslMethod::tls())?;
    context.set_min_proto_version(Some(SslVersion::TLS1_2))?;
    context.set_max_proto_version(Some(SslVersion::TLS1_2))?;
    // From 3.2 OpenSSL allows CCM_8 only at level 0. The list and the verifiers set the real terms.
    let suites = OPENSSL_SUITES.map(|suite| suite.openssl_name).join(":");
    context.set_cipher_list(&format!("ECDHE+AESGCM:ECDHE+CHACHA20:{suites}:@SECLEVEL=0"))?;
    // Resuming or renegotiating would get round the one verification of each connection.
    context.set_session_cache_mode(SslSessionCacheMode::OFF);
    context.set_options(
        SslOptions::NO_TICKET
            | SslOptions::NO_RENEGOTIATION
            | SslOptions::NO_COMPRESSION
            | IGNORE_UNEXPECTED_EOF,
    );
    // An async write may be retried from a buffer that has moved or grown.
    context.set_mode(ssl::SslMode::ACCEPT_MOVING_WRITE_BUFFER | ssl::SslMode::ENABLE_PARTIAL_WRITE);
    if let Some(identity) = identity {
        let chain = identity.chain();
        context.set_certificate(&*X509::from_der(&chain[0])?)?;
        for issuer in &chain[1..] {
            context.add_extra_chain_cert(X509::from_der(issuer)?)?;
        }
        context.set_private_key(&*PKey::private_key_from_der(identity.key.secret_der())?)?;
    }
    Ssl::new(&context.build())
}

/// What a verifier said of the peer's certificates, once it has been asked.
type Verdict = Arc<OnceLock<Result<(), Error>>>;

/// Has `verify` decide on the peer's leaf and issuers, in place of OpenSSL.
fn verify_with(
    ssl: &mut Ssl,
    mode: SslVerifyMode,
    verify: impl Fn(&CertificateDer<'_>, &[CertificateDer<'_>]) -> Result<(), Error>
    + Send
    + Sync
    + 'static,
) -> Verdict {
    let verdict = Verdict::default();
    let shared = verdict.clone();
    // OpenSSL has no roots here, so it always calls this, and has linked the chain by then.
    ssl.set_verify_callback(mode, move |_, context| {
        let decide = || {
            let chain: Vec<_> = context
                .chain()
                .into_iter()
                .flatten()
                .filter_map(der)
                .collect();
            let (leaf, issuers) = chain.split_first().ok_or(Error::NoCertificatesPresented)?;
            verify(leaf, issuers)
        };
        shared.get_or_init(decide).is_ok()
    });
    verdict
}

fn secured(stream: SslStream<Stream>) -> Secured {
    let ssl = stream.ssl();
    // The chain includes the leaf only if the peer is a server.
    let leaf = ssl.peer_certificate();
    let certificates = leaf
        .as_deref()
        .into_iter()
        .chain(ssl.peer_cert_chain().into_iter().flatten());
    let mut peer_chain: Vec<_> = certificates.filter_map(der).collect();
    peer_chain.dedup();
    Secured {
        version: Some(TLS_1_2),
        cipher: ssl
            .current_cipher()
            .map(|cipher| u16::from_be_bytes(cipher.protocol_id())),
        peer_chain,
        http_2: ssl.selected_alpn_protocol() == Some(HTTP_2),
        stream: Box::new(stream),
    }
}

fn der(certificate: &X509Ref) -> Option<CertificateDer<'static>> {
    Some(certificate.to_der().ok()?.into())
}

/// The error that rustls would have given for a failed handshake.
fn translate(error: ssl::Error, verdict: &Verdict) -> io::Error {
    let first = error.ssl_error().and_then(|stack| stack.errors().first());
    let translated = match (verdict.get(), first) {
        (Some(Err(refusal)), _) => refusal.clone(),
        (_, None) => return io::ErrorKind::UnexpectedEof.into(),
        (_, Some(first)) => match first.reason_code() {
            NO_PEER_CERTIFICATE => Error::NoCertificatesPresented,
            WRONG_VERSION_NUMBER => Error::InvalidMessage(InvalidMessage::InvalidContentType),
            code => match u8::try_from(code - FIRST_ALERT) {
                Ok(alert) => Error::AlertReceived(alert.into()),
                Err(_) => Error::General(first.reason().unwrap_or("OpenSSL failed").to_owned()),
            },
        },
    };
    io::Error::new(io::ErrorKind::InvalidData, translated)
}

fn unusable(error: ErrorStack) -> io::Error {
    io::Error::other(Error::General(format!("OpenSSL cannot be set up: {error}")))
}

const TLS_1_2: u16 = 0x0303;
/// Many peers close without `close_notify`, which OpenSSL 3 otherwise takes for an error.
const IGNORE_UNEXPECTED_EOF: SslOptions = SslOptions::from_bits_retain(0x80);

// Reason codes from OpenSSL's sslerr.h. A received alert's is its number plus `FIRST_ALERT`.
const NO_PEER_CERTIFICATE: i32 = 199;
const WRONG_VERSION_NUMBER: i32 = 267;
const FIRST_ALERT: i32 = 1000;
