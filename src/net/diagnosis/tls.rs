//! Explains failed TLS handshakes.

use std::io;

use rustls::{AlertDescription as Alert, CertificateError, Error, PeerIncompatible};
use x509_parser::asn1_rs::{FromDer, Oid};

use crate::exchange::{Cause, Failure, Side, Tls};
use crate::net::describe;
use crate::net::wire::tls_error;
use crate::tls::{INSTALL_OPENSSL, OPENSSL_SUITES, TlsLibrary};

/// What is known of a client's handshake with gridtap, for explaining why it failed.
pub struct ClientHandshake<'a> {
    pub tls: &'a Tls,
    /// The host that gridtap made a certificate for, if the client named none.
    pub guessed_host: Option<String>,
    /// See [`crate::net::Handler::passthrough`].
    pub passthrough: Option<&'a str>,
}

impl ClientHandshake<'_> {
    pub fn explain_io(&self, error: &io::Error) -> Failure {
        match tls_error(error) {
            Some(error) => self.explain(error),
            None => failure(
                Side::Downstream,
                "the client left during the TLS handshake".to_owned(),
                self.trust_hint(),
            ),
        }
    }

    pub fn explain(&self, error: &Error) -> Failure {
        let or_unread = |hint| join(hint, self.passthrough);
        let (message, hint) = match error {
            Error::AlertReceived(alert) if is_about_certificate(*alert) => (
                format!(
                    "the client refused gridtap's certificate (alert {})",
                    name(*alert)
                ),
                self.trust_hint(),
            ),
            // OpenSSL sends its alert under the handshake's keys after rustls has moved on from them.
            Error::DecryptError => (
                "the client broke off the TLS handshake".to_owned(),
                self.trust_hint(),
            ),
            Error::AlertReceived(alert) => (
                format!("the client ended TLS with the alert {}", name(*alert)),
                or_unread("gridtap does not renegotiate"),
            ),
            Error::NoCertificatesPresented => (
                "the client presented no certificate".to_owned(),
                "--downstream-ca requires one".to_owned(),
            ),
            Error::InvalidCertificate(CertificateError::BadSignature) => (
                "the client's certificate has a signature that does not verify".to_owned(),
                or_unread(
                    "its key must fit it and be RSA, P-256, P-384 or Ed25519; --no-cert-request lets another kind pass",
                ),
            ),
            Error::InvalidCertificate(problem) => (
                format!("the client's certificate {}", certificate_problem(problem)),
                "it must be a valid client certificate from the CA of --downstream-ca".to_owned(),
            ),
            Error::PeerIncompatible(reason) => (
                unusable_offer(reason, self.tls),
                join(&openssl_for_client(self.tls), self.passthrough),
            ),
            Error::NoApplicationProtocol => (
                "the client offers no HTTP in ALPN".to_owned(),
                or_unread(""),
            ),
            other => (
                format!("TLS with the client failed: {other}"),
                or_unread(""),
            ),
        };
        failure(Side::Downstream, message, hint)
    }

    fn trust_hint(&self) -> String {
        let guessed = self
            .guessed_host
            .as_ref()
            .map(|host| format!("it sent no server name, so the certificate was made for {host}"));
        let pinned = self
            .passthrough
            .map(|advice| format!("if it pins certificates, {advice}"));
        join(&join(TRUST_OUR_CA, guessed.as_deref()), pinned.as_deref())
    }
}

fn unusable_offer(reason: &PeerIncompatible, offered: &Tls) -> String {
    let versions = &offered.offered_versions;
    let ciphers = &offered.offered_ciphers;
    if !versions.is_empty()
        && !versions
            .iter()
            .any(|version| version == "1.2" || version == "1.3")
    {
        let versions = versions.join(" and ");
        return format!("the client offers only TLS {versions}; gridtap speaks 1.2 and 1.3");
    }
    let all = |test: fn(&str) -> bool| !ciphers.is_empty() && ciphers.iter().all(|name| test(name));
    let kind = if all(|name| name.contains("_CCM")) {
        "CCM ciphers"
    } else if all(|name| name.contains("_CBC_")) {
        "CBC ciphers"
    } else if all(|name| name.starts_with("TLS_RSA_")) {
        "RSA key exchange"
    } else if all(|name| name.starts_with("TLS_DHE_")) {
        "DHE key exchange"
    } else {
        return format!("the client and gridtap have no TLS in common ({reason:?})");
    };
    format!("the client offers only {kind}, which gridtap does not speak")
}

/// gridtap's handshake with a server failed. `known` holds what it had shown by then.
pub fn upstream_handshake(error: &io::Error, known: &Tls, passthrough: Option<&str>) -> Failure {
    let asked = known.certificate_requested == Some(true);
    let or_unread = |hint| join(hint, passthrough);
    let (message, hint) = match tls_error(error) {
        Some(Error::InvalidCertificate(problem)) => (
            format!("the server's certificate {}", certificate_problem(problem)),
            match problem {
                CertificateError::UnknownIssuer => PRIVATE_CA,
                _ if names_no_host(problem) => COMMON_NAME,
                _ => "mend the certificate; --insecure skips the check, and reports then say so",
            }
            .to_owned(),
        ),
        Some(Error::AlertReceived(alert)) if asked => {
            return certificate_refused(Some(*alert), known);
        }
        None if asked => return certificate_refused(None, known),
        Some(
            Error::AlertReceived(Alert::ProtocolVersion)
            | Error::PeerIncompatible(PeerIncompatible::ServerDoesNotSupportTls12Or13),
        ) => (
            "the server speaks neither TLS 1.2 nor 1.3".to_owned(),
            or_unread(""),
        ),
        Some(Error::AlertReceived(alert)) => (
            format!(
                "the server refused the TLS handshake (alert {})",
                name(*alert)
            ),
            join(&nothing_in_common(), passthrough),
        ),
        Some(Error::InvalidMessage(_)) => (
            "the server did not answer in TLS".to_owned(),
            "if the port speaks plain HTTP, write http://".to_owned(),
        ),
        Some(other) => (
            format!("TLS with the server failed: {other}"),
            or_unread(""),
        ),
        None => (
            "the server left during the TLS handshake".to_owned(),
            join(&nothing_in_common(), passthrough),
        ),
    };
    failure(Side::Upstream, message, hint)
}

/// Explains a connection that ended unanswered, if TLS was the reason. In TLS 1.3 a server accepts
/// or refuses the client's certificate only after the handshake seems done.
pub fn refused_after_handshake(
    error: Option<&Error>,
    tls: &Tls,
    fresh: bool,
    passthrough: Option<&str>,
) -> Option<Failure> {
    let awaits_verdict = fresh && tls.version == "1.3" && tls.certificate_requested == Some(true);
    match error {
        Some(Error::AlertReceived(alert)) if awaits_verdict => {
            Some(certificate_refused(Some(*alert), tls))
        }
        Some(Error::AlertReceived(alert)) if tls.version == "1.2" => Some(failure(
            Side::Upstream,
            format!("the server ended TLS with the alert {}", name(*alert)),
            join(
                "it probably wanted to renegotiate, which gridtap does not do",
                passthrough,
            ),
        )),
        Some(error) => Some(Failure::new(
            Side::Upstream,
            Cause::Tls,
            format!("TLS with the server failed: {error}"),
        )),
        None if awaits_verdict && tls.presented.is_none() => Some(certificate_refused(None, tls)),
        None => None,
    }
}

fn failure(side: Side, message: String, hint: String) -> Failure {
    Failure {
        hint: (!hint.is_empty()).then_some(hint),
        ..Failure::new(side, Cause::Tls, message)
    }
}

/// Two pieces of advice, either of which may be missing.
fn join(first: &str, second: Option<&str>) -> String {
    match second {
        Some(second) if !first.is_empty() => format!("{first}; {second}"),
        _ => second.unwrap_or(first).to_owned(),
    }
}

/// How to get a build that can meet this client, if OpenSSL could and this build has none.
fn openssl_for_client(offered: &Tls) -> String {
    let would_help = offered
        .offered_versions
        .iter()
        .any(|version| version == "1.2")
        && OPENSSL_SUITES.iter().any(|suite| {
            offered
                .offered_ciphers
                .iter()
                .any(|name| name == suite.iana_name)
        });
    if would_help && !TlsLibrary::Openssl.is_built_in() {
        format!("a build with OpenSSL does: {INSTALL_OPENSSL}")
    } else {
        String::new()
    }
}

/// A server only sends an alert, so this lists the likely causes.
fn nothing_in_common() -> String {
    let install = (!TlsLibrary::Openssl.is_built_in())
        .then(|| format!(", in a build from `{INSTALL_OPENSSL}`"));
    format!(
        "it may have a P-521 key, or speak only CCM or CBC ciphers or RSA or DHE key exchange; \
         --upstream-tls openssl adds CCM_8 and CBC{}",
        install.unwrap_or_default()
    )
}

/// Whether the certificate has no subject alternative name. One of version 1 cannot have any.
fn names_no_host(problem: &CertificateError) -> bool {
    match problem {
        CertificateError::NotValidForNameContext { presented, .. } => presented.is_empty(),
        CertificateError::Other(other) => format!("{other:?}").contains(VERSION_1),
        _ => false,
    }
}

fn certificate_refused(alert: Option<Alert>, known: &Tls) -> Failure {
    let how = alert.map_or("it closed the connection".to_owned(), |alert| {
        format!("alert {}", name(alert))
    });
    let (message, hint) = match &known.presented {
        Some(ours) => (
            format!(
                "the server refused the client certificate `{}` ({how})",
                ours.subject
            ),
            "check that the server trusts its issuer, and that the file holds the intermediates",
        ),
        None => (
            format!("the server wants a client certificate and gridtap has none for it ({how})"),
            "give --client-cert, with --client-cert-host on a forward proxy, or an [[identity]]",
        ),
    };
    Failure::new(Side::Upstream, Cause::Tls, message).with_hint(hint)
}

fn certificate_problem(problem: &CertificateError) -> String {
    use CertificateError::*;
    let text = match problem {
        UnknownIssuer => "is from a CA that gridtap does not trust",
        Expired | ExpiredContext { .. } => "has expired",
        NotValidYet | NotValidYetContext { .. } => "is not valid yet",
        BadSignature => "has a signature that does not verify",
        NotValidForNameContext { presented, .. } if presented.is_empty() => {
            "has no subject alternative name, and a common name is not enough"
        }
        NotValidForNameContext { expected, .. } => {
            return format!("is not for {}", expected.to_str());
        }
        UnsupportedSignatureAlgorithmContext {
            signature_algorithm_id,
            ..
        } => {
            let algorithm = algorithm_name(signature_algorithm_id);
            return format!("is signed with {algorithm}, which gridtap cannot verify");
        }
        UnsupportedSignatureAlgorithmForPublicKeyContext {
            signature_algorithm_id,
            ..
        } => {
            let algorithm = algorithm_name(signature_algorithm_id);
            return format!(
                "is signed with {algorithm} by a kind of key with which gridtap cannot verify that"
            );
        }
        // rustls gives webpki's own errors no variant, and webpki is not ours to name.
        Other(other) => match format!("{other:?}") {
            text if text.contains(VERSION_1) => "is of X.509 version 1, which cannot be verified",
            text if text.contains("CaUsedAsEndEntity") => {
                "is a CA's own; name that very file as the CA to trust it"
            }
            _ => return format!("is not valid: {other}"),
        },
        other => return format!("is not valid: {other}"),
    };
    text.to_owned()
}

fn is_about_certificate(alert: Alert) -> bool {
    matches!(
        alert,
        Alert::UnknownCA
            | Alert::BadCertificate
            | Alert::CertificateUnknown
            | Alert::CertificateExpired
            | Alert::UnsupportedCertificate
            | Alert::DecryptError
    )
}

/// The alert's name as the RFCs and other tools' logs write it.
fn name(alert: Alert) -> String {
    let mut name = String::new();
    let mut after_lower = false;
    for letter in format!("{alert:?}").chars() {
        if after_lower && letter.is_uppercase() {
            name.push('_');
        }
        after_lower = letter.is_lowercase();
        name.push(letter.to_ascii_lowercase());
    }
    name
}

/// The name of the algorithm in the content of an `AlgorithmIdentifier`.
fn algorithm_name(identifier: &[u8]) -> String {
    Oid::from_der(identifier).map_or("an unknown algorithm".to_owned(), |(_, oid)| {
        describe::algorithm_name(&oid)
    })
}

const TRUST_OUR_CA: &str = "make the client trust gridtap's CA, as `gridtap ca` shows";
const PRIVATE_CA: &str =
    "give its CA with --upstream-ca, and check that the server sends its intermediates";
const COMMON_NAME: &str = "--trust-common-name, or `trust-common-name` in a [[host]], accepts it \
    if its common name is the host and its CA is trusted";
/// webpki's name for the error.
const VERSION_1: &str = "UnsupportedCertVersion";
