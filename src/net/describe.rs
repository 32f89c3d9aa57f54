//! Turns what TLS and hyper know of a connection into the record's terms.

use std::net::IpAddr;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use http::Version;
use ring::digest::{SHA256, digest};
use rustls::CipherSuite;
use rustls::pki_types::CertificateDer;
use x509_parser::asn1_rs::Oid;
use x509_parser::objects::{oid_registry, oid2sn};
use x509_parser::oid_registry::OID_SIG_ED25519;
use x509_parser::prelude::{GeneralName, X509Certificate, parse_x509_certificate};
use x509_parser::public_key::PublicKey;

use crate::exchange::{Certificate, Tls};
use crate::tls::{ClientHello, Secured};

/// What the client offered, which is known even if the handshake fails.
pub fn offered(offer: &ClientHello) -> Tls {
    // The renegotiation and fallback signals share the list, but are not ciphers.
    let ciphers = offer
        .ciphers
        .iter()
        .filter(|id| ![0x00ff, 0x5600].contains(*id));
    Tls {
        server_name: offer.server_name.clone(),
        offered_versions: offer.versions.iter().copied().map(tls_version).collect(),
        offered_ciphers: ciphers.copied().map(cipher_name).collect(),
        ..Tls::default()
    }
}

/// Adds what a finished handshake settled.
pub fn negotiated(secured: &Secured, known: Tls) -> Tls {
    Tls {
        version: secured.version.map(tls_version).unwrap_or_default(),
        cipher: secured.cipher.map(cipher_name).unwrap_or_default(),
        peer_certificates: secured
            .peer_chain
            .iter()
            .map(describe_certificate)
            .collect(),
        ..known
    }
}

/// A certificate that cannot be parsed still has its thumbprint.
pub fn describe_certificate(der: &CertificateDer<'_>) -> Certificate {
    let thumbprint = BASE64_URL_SAFE_NO_PAD.encode(digest(&SHA256, der));
    let Ok((_, parsed)) = parse_x509_certificate(der) else {
        return Certificate {
            thumbprint,
            ..Certificate::default()
        };
    };
    let common_name = parsed.subject().iter_common_name().next();
    let algorithm = &parsed.signature_algorithm.algorithm;
    let (key_type, key_bits) = key(&parsed);
    Certificate {
        subject: parsed.subject().to_string(),
        common_name: common_name.and_then(|name| Some(name.as_str().ok()?.to_owned())),
        issuer: parsed.issuer().to_string(),
        names: alternative_names(&parsed),
        not_before: parsed.validity().not_before.timestamp(),
        not_after: parsed.validity().not_after.timestamp(),
        key_type,
        key_bits: key_bits as u32,
        signature_algorithm: algorithm_name(algorithm),
        thumbprint,
    }
}

/// The usual short name of an algorithm, or else its dotted number.
pub fn algorithm_name(oid: &Oid<'_>) -> String {
    oid2sn(oid, oid_registry()).map_or_else(|_| oid.to_id_string(), str::to_owned)
}

pub fn http_version(version: Version) -> String {
    let name = match version {
        Version::HTTP_10 => "HTTP/1.0",
        Version::HTTP_2 => "HTTP/2",
        _ => "HTTP/1.1",
    };
    name.to_owned()
}

fn key(certificate: &X509Certificate<'_>) -> (String, usize) {
    let info = certificate.public_key();
    match info.parsed() {
        Ok(PublicKey::RSA(key)) => ("RSA".to_owned(), bit_length(key.modulus)),
        Ok(PublicKey::EC(point)) => ("EC".to_owned(), point.key_size().min(521)),
        _ if info.algorithm.algorithm == OID_SIG_ED25519 => ("Ed25519".to_owned(), 256),
        _ => (info.algorithm.algorithm.to_id_string(), 0),
    }
}

fn bit_length(number: &[u8]) -> usize {
    let first = number.iter().position(|byte| *byte != 0);
    first.map_or(0, |at| {
        (number.len() - at) * 8 - number[at].leading_zeros() as usize
    })
}

fn alternative_names(certificate: &X509Certificate<'_>) -> Vec<String> {
    let Ok(Some(extension)) = certificate.subject_alternative_name() else {
        return Vec::new();
    };
    let text = |name: &GeneralName<'_>| match *name {
        GeneralName::DNSName(name) => Some(name.to_owned()),
        GeneralName::IPAddress(bytes) => <[u8; 4]>::try_from(bytes)
            .map(IpAddr::from)
            .or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from))
            .ok()
            .map(|address| address.to_string()),
        _ => None,
    };
    let names = extension.value.general_names.iter();
    names.filter_map(text).collect()
}

fn tls_version(id: u16) -> String {
    match id {
        0x0300 => "SSL 3.0".to_owned(),
        0x0301..=0x0304 => format!("1.{}", id - 0x0301),
        _ => format!("0x{id:04x}"),
    }
}

fn cipher_name(id: u16) -> String {
    match CipherSuite::from(id).as_str() {
        Some(name) => name.replace("TLS13_", "TLS_"),
        None => format!("0x{id:04x}"),
    }
}
