//! Explains failed TLS handshakes.

use std::io;

use rustls::{AlertDescription as Alert, CertificateError, Error, PeerIncompatible};

use crate::exchange::{Cause, Failure, Side, Tls};
use crate::net::wire::tls_error;

/// A client's handshake with gridtap failed. `offered` holds what its hello showed.
pub fn downstream_handshake(error: &io::Error, offered: &Tls) -> Failure {
    match tls_error(error) {
        Some(error) => downstream_tls(error, offered),
        None => Failure::new(
            Side::Downstream,
            Cause::Tls,
            "the client left during the TLS handshake",
        )
        .with_hint(TRUST_OUR_CA),
    }
}

pub fn downstream_tls(error: &Error, offered: &Tls) -> Failure {
    let (message, hint) = match error {
        Error::AlertReceived(alert) if is_about_certificate(*alert) => (
            format!(
                "the client refused gridtap's certificate (alert {})",
                name(*alert)
            ),
            TRUST_OUR_CA,
        ),
        // OpenSSL sends its alert under the handshake's keys after rustls has moved on from them.
        Error::DecryptError => (
            "the client broke off the TLS handshake".to_owned(),
            TRUST_OUR_CA,
        ),
        Error::AlertReceived(alert) => (
            format!("the client ended TLS with the alert {}", name(*alert)),
            "gridtap does not renegotiate; --tunnel HOST passes the connection on unread",
        ),
        Error::NoCertificatesPresented => (
            "the client presented no certificate".to_owned(),
            "--downstream-ca requires one",
        ),
        Error::InvalidCertificate(CertificateError::BadSignature) => (
            "the client's certificate has a signature that does not verify".to_owned(),
            "its key must fit it and be RSA, P-256, P-384 or Ed25519; \
             --no-cert-request or --tunnel HOST lets another kind pass",
        ),
        Error::InvalidCertificate(problem) => (
            format!("the client's certificate {}", certificate_problem(problem)),
            "it must be a valid client certificate from the CA of --downstream-ca",
        ),
        Error::PeerIncompatible(reason) => unusable_offer(reason, offered),
        Error::NoApplicationProtocol => ("the client offers no HTTP in ALPN".to_owned(), TUNNEL),
        other => (format!("TLS with the client failed: {other}"), TUNNEL),
    };
    Failure::new(Side::Downstream, Cause::Tls, message).with_hint(hint)
}

fn unusable_offer(reason: &PeerIncompatible, offered: &Tls) -> (String, &'static str) {
    let versions = &offered.offered_versions;
    let ciphers = &offered.offered_ciphers;
    if !versions.is_empty()
        && !versions
            .iter()
            .any(|version| version == "1.2" || version == "1.3")
    {
        let versions = versions.join(" and ");
        let message = format!("the client offers only TLS {versions}; gridtap speaks 1.2 and 1.3");
        return (message, TUNNEL);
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
        return (
            format!("the client and gridtap have no TLS in common ({reason:?})"),
            TUNNEL,
        );
    };
    let message = format!("the client offers only {kind}, which gridtap does not speak");
    (message, TUNNEL)
}

/// gridtap's handshake with a server failed. `known` holds what it had shown by then.
pub fn upstream_handshake(error: &io::Error, known: &Tls) -> Failure {
    let asked = known.certificate_requested == Some(true);
    let (message, hint) = match tls_error(error) {
        Some(Error::InvalidCertificate(problem)) => (
            format!("the server's certificate {}", certificate_problem(problem)),
            match problem {
                CertificateError::UnknownIssuer => PRIVATE_CA,
                _ => "mend the certificate; --insecure skips the check, and reports then say so",
            },
        ),
        Some(Error::AlertReceived(alert)) if asked => {
            return certificate_refused(Some(*alert), known);
        }
        None if asked => return certificate_refused(None, known),
        Some(Error::AlertReceived(Alert::ProtocolVersion))
        | Some(Error::PeerIncompatible(PeerIncompatible::ServerDoesNotSupportTls12Or13)) => (
            "the server speaks neither TLS 1.2 nor 1.3".to_owned(),
            TUNNEL,
        ),
        Some(Error::AlertReceived(alert)) => (
            format!(
                "the server refused the TLS handshake (alert {})",
                name(*alert)
            ),
            OLD_CIPHERS,
        ),
        Some(Error::InvalidMessage(_)) => (
            "the server did not answer in TLS".to_owned(),
            "if the port speaks plain HTTP, write http://",
        ),
        Some(other) => (format!("TLS with the server failed: {other}"), TUNNEL),
        None => (
            "the server left during the TLS handshake".to_owned(),
            OLD_CIPHERS,
        ),
    };
    Failure::new(Side::Upstream, Cause::Tls, message).with_hint(hint)
}

/// Explains a connection that ended unanswered, if TLS was the reason. In TLS 1.3 a server accepts
/// or refuses the client's certificate only after the handshake seems done.
pub fn refused_after_handshake(error: Option<&Error>, tls: &Tls, fresh: bool) -> Option<Failure> {
    let awaits_verdict = fresh && tls.version == "1.3" && tls.certificate_requested == Some(true);
    let failure = |message: String| Failure::new(Side::Upstream, Cause::Tls, message);
    match error {
        Some(Error::AlertReceived(alert)) if awaits_verdict => {
            Some(certificate_refused(Some(*alert), tls))
        }
        Some(Error::AlertReceived(alert)) if tls.version == "1.2" => Some(
            failure(format!(
                "the server ended TLS with the alert {}",
                name(*alert)
            ))
            .with_hint(
                "it probably wanted to renegotiate, which gridtap does not do; \
                 --tunnel HOST passes the connection on unread",
            ),
        ),
        Some(error) => Some(failure(format!("TLS with the server failed: {error}"))),
        None if awaits_verdict && tls.presented.is_none() => Some(certificate_refused(None, tls)),
        None => None,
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
        // rustls gives webpki's own errors no variant, and webpki is not ours to name.
        Other(other) => match format!("{other:?}") {
            text if text.contains("UnsupportedCertVersion") => {
                "is of X.509 version 1, which cannot be verified"
            }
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

const TRUST_OUR_CA: &str = "make the client trust gridtap's CA, as `gridtap ca` shows; \
    if it pins certificates, --tunnel HOST passes it on unread";
const PRIVATE_CA: &str =
    "give its CA with --upstream-ca, and check that the server sends its intermediates";
const TUNNEL: &str = "--tunnel HOST, or a tcp:// route, passes the connection on unread";
const OLD_CIPHERS: &str = "it may speak only CCM or CBC ciphers, or RSA or DHE key exchange, \
    which gridtap does not; --tunnel HOST passes the connection on unread";
