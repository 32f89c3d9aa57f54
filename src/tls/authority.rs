//! The local CA.

use std::fs::{self, File};
use std::io::Write;
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};
use rcgen::{
    BasicConstraints, CertificateParams, DistinguishedName, DnType, ExtendedKeyUsagePurpose, IsCa,
    Issuer, KeyPair, KeyUsagePurpose, PublicKeyData, SerialNumber, SignatureAlgorithm,
};
use rsa::pkcs8::EncodePrivateKey;
use rustls::SignatureScheme;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::Signer;
use time::{Duration, OffsetDateTime};
use uuid::Uuid;
use x509_parser::certificate::X509Certificate;
use x509_parser::oid_registry::OID_X509_EXT_SUBJECT_KEY_IDENTIFIER;
use x509_parser::parse_x509_certificate;

use super::Identity;
use super::identity::{PrivateKey, issued};

/// The CA that signs a certificate for each host that clients ask for.
pub struct Authority {
    path: PathBuf,
    identity: Identity,
    issuer: Issuer<'static, IssuerKey>,
    has_key_identifier: bool,
    /// One key of each kind serves all leaves, and is never written down.
    elliptic_key: LeafKey,
    rsa_key: OnceLock<Option<LeafKey>>,
}

/// The kind of key in a leaf.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyKind {
    Elliptic,
    /// For clients that are held to ciphers that need RSA. The first such leaf takes a while.
    Rsa,
}

impl Authority {
    /// Reads `ca.pem` and `ca.key` in `folder`, or makes them.
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join("ca.pem");
        let key_path = folder.join("ca.key");
        if !path.exists() {
            create_once(folder, &path, &key_path)
                .with_context(|| format!("cannot make a CA in {}", folder.display()))?;
        }
        ensure!(
            key_path.exists(),
            "{} has no key beside it; restore {}, or remove the certificate to get a new CA",
            path.display(),
            key_path.display()
        );
        keep_private(&key_path);
        let identity = Identity::load(&path, Some(&key_path), None)?;
        Self::from_identity(path.clone(), identity)
            .with_context(|| format!("{} cannot serve as the CA", path.display()))
    }

    fn from_identity(path: PathBuf, identity: Identity) -> Result<Self> {
        let der = &identity.chain()[0];
        let (_, certificate) = parse_x509_certificate(der)?;
        ensure!(certificate.is_ca(), "it lacks the constraint CA:TRUE");
        ensure!(
            certificate.validity().not_after.to_datetime() > OffsetDateTime::now_utc(),
            "it has expired; remove it and its key to get a new one"
        );
        let key_identifier =
            certificate.get_extension_unique(&OID_X509_EXT_SUBJECT_KEY_IDENTIFIER)?;
        let authority = Self {
            path,
            issuer: Issuer::from_ca_cert_der(der, IssuerKey::new(&identity, &certificate)?)?,
            has_key_identifier: key_identifier.is_some(),
            elliptic_key: LeafKey::new(KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256)?)?,
            rsa_key: OnceLock::new(),
            identity: identity.clone(),
        };
        // rcgen rewrites the issuer's name, and cannot repeat an attribute in it.
        ensure!(
            issued(
                der,
                &authority.issue("localhost", KeyKind::Elliptic)?.chain()[0]
            ),
            "its name repeats an attribute, which gridtap cannot write as an issuer"
        );
        Ok(authority)
    }

    /// The file that clients should trust.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn certificate(&self) -> &CertificateDer<'static> {
        &self.identity.chain()[0]
    }

    /// A server certificate for a DNS name or an IP address.
    pub fn issue(&self, host: &str, kind: KeyKind) -> Result<Identity> {
        let mut names = vec![host.to_owned()];
        // Some clients, such as Java's, send no server name when they call `localhost`.
        if host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback()) {
            names.push("localhost".to_owned());
        }
        let mut params = CertificateParams::new(names)?;
        let common_name = (host.len() <= MAX_COMMON_NAME).then_some(host);
        params.distinguished_name = name("gridtap interception", common_name);
        params.is_ca = IsCa::ExplicitNoCa;
        params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
        params.use_authority_key_identifier_extension = self.has_key_identifier;
        set_dates_and_serial(&mut params, LEAF_LIFE);

        let LeafKey { key, signer } = match kind {
            KeyKind::Elliptic => &self.elliptic_key,
            KeyKind::Rsa => {
                params.key_usages.push(KeyUsagePurpose::KeyEncipherment);
                let key = self.rsa_key.get_or_init(|| LeafKey::rsa().ok());
                key.as_ref().context("no RSA key could be made")?
            }
        };
        let mut chain = vec![params.signed_by(key, &self.issuer)?.into()];
        let intermediates = self.identity.chain().iter().filter(|ca| !issued(ca, ca));
        chain.extend(intermediates.cloned());
        Ok(Identity::new(chain, signer.clone()))
    }
}

struct LeafKey {
    key: KeyPair,
    signer: PrivateKey,
}

impl LeafKey {
    fn new(key: KeyPair) -> Result<Self> {
        let der = PrivateKeyDer::Pkcs8(key.serialize_der().into());
        let signer = PrivateKey::new(der)?;
        Ok(Self { key, signer })
    }

    fn rsa() -> Result<Self> {
        let key = rsa::PrivateKey::new(&mut rand::rng(), RSA_BITS)?;
        Self::new(KeyPair::try_from(key.to_pkcs8_der()?.as_bytes())?)
    }
}

/// A sandbox and a proxy that start together must end up with the same CA.
fn create_once(folder: &Path, path: &Path, key_path: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let lock_path = folder.join("ca.lock");
    let lock = File::create(&lock_path)?;
    lock.lock()?;
    let outcome = if path.exists() {
        Ok(())
    } else {
        create(folder, path, key_path)
    };
    let _ = fs::remove_file(lock_path);
    outcome
}

fn create(folder: &Path, path: &Path, key_path: &Path) -> Result<()> {
    if key_path.exists() {
        bail!("it has ca.key but no ca.pem; restore the certificate, or remove the key");
    }

    let key = KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256)?;
    let mut params = CertificateParams::default();
    // Clients pick an issuer by name, so two of our CAs must not share one.
    let common_name = format!("gridtap CA {:08x}", Uuid::new_v4().as_fields().0);
    params.distinguished_name = name("gridtap", Some(&common_name));
    params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    params.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
    set_dates_and_serial(&mut params, CA_LIFE);
    let certificate = params.self_signed(&key)?;

    write_whole(folder, key_path, &key.serialize_pem(), OWNER_ONLY)?;
    write_whole(folder, path, &certificate.pem(), 0o644)
}

/// The file appears complete or not at all, and is never more open than `mode`.
fn write_whole(folder: &Path, path: &Path, text: &str, mode: u32) -> Result<()> {
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(text.as_bytes())?;
    set_mode(file.path(), mode)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

/// A key that was copied in may have lost its mode. On a read-only mount it stays as it is.
fn keep_private(key_path: &Path) {
    let _ = set_mode(key_path, OWNER_ONLY);
}

#[cfg(unix)]
fn set_mode(path: &Path, mode: u32) -> std::io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    fs::set_permissions(path, fs::Permissions::from_mode(mode))
}

#[cfg(not(unix))]
fn set_mode(_: &Path, _: u32) -> std::io::Result<()> {
    Ok(())
}

fn name(organisation: &str, common_name: Option<&str>) -> DistinguishedName {
    let mut name = DistinguishedName::new();
    name.push(DnType::OrganizationName, organisation);
    if let Some(common_name) = common_name {
        name.push(DnType::CommonName, common_name);
    }
    name
}

/// Gives a certificate its dates and a random, positive serial number.
fn set_dates_and_serial(params: &mut CertificateParams, life: Duration) {
    let now = OffsetDateTime::now_utc();
    params.not_before = now - CLOCK_SKEW;
    params.not_after = now + life;
    let mut serial = Uuid::new_v4().into_bytes();
    serial[0] = serial[0] & 0x3f | 0x40;
    params.serial_number = Some(SerialNumber::from_slice(&serial));
}

/// Lets rcgen sign with any key that rustls reads. By itself it reads only PKCS#8.
struct IssuerKey {
    signer: Box<dyn Signer>,
    algorithm: &'static SignatureAlgorithm,
    public_key: Vec<u8>,
}

impl IssuerKey {
    fn new(identity: &Identity, certificate: &X509Certificate<'_>) -> Result<Self> {
        use SignatureScheme::{
            ECDSA_NISTP256_SHA256, ECDSA_NISTP384_SHA384, ED25519, RSA_PKCS1_SHA256,
        };
        let schemes = [
            (ECDSA_NISTP256_SHA256, &rcgen::PKCS_ECDSA_P256_SHA256),
            (ECDSA_NISTP384_SHA384, &rcgen::PKCS_ECDSA_P384_SHA384),
            (RSA_PKCS1_SHA256, &rcgen::PKCS_RSA_SHA256),
            (ED25519, &rcgen::PKCS_ED25519),
        ];
        let key = schemes.into_iter().find_map(|(scheme, algorithm)| {
            Some(Self {
                signer: identity.certified.key.choose_scheme(&[scheme])?,
                algorithm,
                public_key: certificate.public_key().subject_public_key.data.to_vec(),
            })
        });
        key.context("its key cannot sign certificates")
    }
}

impl rcgen::SigningKey for IssuerKey {
    fn sign(&self, message: &[u8]) -> Result<Vec<u8>, rcgen::Error> {
        let signature = self.signer.sign(message);
        signature.map_err(|_| rcgen::Error::RemoteKeyError)
    }
}

impl PublicKeyData for IssuerKey {
    fn der_bytes(&self) -> &[u8] {
        &self.public_key
    }

    fn algorithm(&self) -> &'static SignatureAlgorithm {
        self.algorithm
    }
}

const CA_LIFE: Duration = Duration::days(3650);
const LEAF_LIFE: Duration = Duration::days(90);
const CLOCK_SKEW: Duration = Duration::days(2);
/// RFC 5280, appendix A.1. A longer host is named only among the alternative names.
const MAX_COMMON_NAME: usize = 64;
const RSA_BITS: usize = 2048;
const OWNER_ONLY: u32 = 0o600;
