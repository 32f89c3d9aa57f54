//! Reads certificates and keys in the forms that people are handed them.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::Encoding;
use p12_keystore::Pkcs12Archive;
use p12_keystore::error::Error as Pkcs12Error;
use rustls::pki_types::pem::{self, PemObject};
use rustls::pki_types::{CertificateDer, PrivateKeyDer, PrivatePkcs8KeyDer};
use x509_parser::parse_x509_certificate;

use super::MissingPart;

/// Every certificate in a PEM or DER file. There is at least one.
pub fn read_certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let certificates = Contents::read(path, None)?.certificates;
    ensure!(
        !certificates.is_empty(),
        "{} holds no certificate",
        path.display()
    );
    Ok(certificates)
}

/// What one PEM, DER or PKCS#12 file holds.
#[derive(Default)]
pub struct Contents {
    pub certificates: Vec<CertificateDer<'static>>,
    pub key: Option<PrivateKeyDer<'static>>,
    /// It has a PEM key that a passphrase protects.
    pub encrypted_key: bool,
}

impl Contents {
    pub fn read(path: &Path, password: Option<&str>) -> Result<Self> {
        read_bounded(path)
            .and_then(|bytes| Self::parse(&bytes, password))
            .with_context(|| format!("cannot read {}", path.display()))
    }

    fn parse(bytes: &[u8], password: Option<&str>) -> Result<Self> {
        let text = match Encoding::for_bom(bytes) {
            Some((encoding, _)) => encoding.decode(bytes).0,
            None => String::from_utf8_lossy(bytes),
        };
        if text.contains("-----BEGIN ") {
            Self::from_pem(text)
        } else {
            Self::from_der(bytes, password)
        }
    }

    fn from_pem(text: Cow<'_, str>) -> Result<Self> {
        // Pasted PEM is often indented, and old Macs end lines with a bare CR.
        let lines = text.split(['\n', '\r']).map(str::trim);
        let text: String = lines.flat_map(|line| [line, "\n"]).collect();
        let mut contents = Self {
            encrypted_key: text.contains("BEGIN ENCRYPTED") || text.contains("4,ENCRYPTED"),
            ..Self::default()
        };
        for (number, section) in (1..).zip(text.split("-----BEGIN ").skip(1)) {
            let section = format!("-----BEGIN {section}");
            contents
                .add_section(&section)
                .with_context(|| format!("PEM section {number} is damaged"))?;
        }
        Ok(contents)
    }

    fn add_section(&mut self, section: &str) -> Result<()> {
        let label = section.lines().next().unwrap_or_default();
        if label.contains("BEGIN CERTIFICATE-") {
            let certificate = decode_pem::<CertificateDer>(section)?;
            ensure!(
                parse_x509_certificate(&certificate).is_ok(),
                "it is not an X.509 certificate"
            );
            self.certificates.push(certificate);
        } else if label.contains("PRIVATE KEY-") && !self.encrypted_key && self.key.is_none() {
            self.key = Some(decode_pem(section)?);
        } else {
            ensure!(section.contains("-----END "), NO_END);
        }
        Ok(())
    }

    fn from_der(bytes: &[u8], password: Option<&str>) -> Result<Self> {
        let mut contents = Self::default();
        if parse_x509_certificate(bytes).is_ok() {
            contents.certificates.push(bytes.to_vec().into());
        } else if let Ok(key) = PrivateKeyDer::try_from(bytes)
            && !is_pkcs12(bytes)
        {
            contents.key = Some(key.clone_key());
        } else {
            let archive = open_pkcs12(bytes, password)?;
            let certificates = archive.certs.iter();
            let key = archive.keys.first();
            contents.certificates = certificates
                .map(|bag| bag.cert.as_der().to_vec().into())
                .collect();
            contents.key =
                key.map(|bag| PrivatePkcs8KeyDer::from(bag.key.as_der().to_vec()).into());
        }
        Ok(contents)
    }
}

fn decode_pem<T: PemObject>(section: &str) -> Result<T> {
    match T::from_pem_slice(section.as_bytes()) {
        Ok(decoded) => Ok(decoded),
        Err(pem::Error::MissingSectionEnd { .. }) => bail!(NO_END),
        Err(pem::Error::NoItemsFound) => bail!("it is not a PKCS#1, PKCS#8 or SEC1 key"),
        Err(_) => bail!("it is not base64"),
    }
}

/// It opens with version 3, where a key has 0 or 1. rustls alone would take it for a key.
fn is_pkcs12(der: &[u8]) -> bool {
    let content = match der.get(1) {
        Some(length @ 0x80..) => 2 + usize::from(length & 0x7f),
        _ => 2,
    };
    der.get(content..content + 3) == Some(&[2, 1, 3])
}

fn open_pkcs12(bytes: &[u8], password: Option<&str>) -> Result<Pkcs12Archive> {
    ensure!(!bytes.is_empty(), "the file is empty");
    match Pkcs12Archive::from_pkcs12(bytes, password.unwrap_or_default()) {
        Ok(archive) => Ok(archive),
        Err(Pkcs12Error::MacError(_)) if password.is_none() => {
            bail!(MissingPart::Password)
        }
        Err(Pkcs12Error::MacError(_)) => bail!("the password is wrong"),
        Err(Pkcs12Error::DerError(_)) => bail!("it is not PEM, DER or PKCS#12, or it is damaged"),
        Err(error) => bail!("this PKCS#12 file cannot be opened ({error})"),
    }
}

fn read_bounded(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MAX_FILE + 1)
        .read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= MAX_FILE,
        "it is over {} MiB, too large for certificates or a key",
        MAX_FILE >> 20
    );
    Ok(bytes)
}

const NO_END: &str = "its END line is missing";
const MAX_FILE: u64 = 16 << 20;
