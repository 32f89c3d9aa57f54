//! The options for reaching servers, and the choice of identity and trust for each.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::{CorporateProxy, Target};
use crate::exchange::Leg;
use crate::net::{HostConfig, HostPattern, IdentityConfig, Timeouts, describe_certificate};
use crate::tls::{
    Connector, INSTALL_OPENSSL, Identity, TlsLibrary, Trust, leaf_of, read_certificates,
};

/// How servers are reached, which are trusted, and which identities they are shown.
#[derive(Clone, Default)]
pub struct UpstreamSettings {
    pub corporate_proxy: Option<CorporateProxy>,
    pub http: HttpVersion,
    pub timeouts: Timeouts,
    tls: ServerTls,
    tls_by_host: Vec<(Vec<HostPattern>, ServerTls)>,
    identities: Vec<HostIdentity>,
}

/// What the user says about TLS with servers. The system's CAs are always trusted.
#[derive(Clone, Default)]
pub struct TlsOptions {
    pub cas: Vec<PathBuf>,
    /// Verifies no server.
    pub insecure: bool,
    /// Accepts a certificate that names its host only in the common name.
    pub trust_common_name: bool,
    pub library: TlsLibrary,
}

/// [`TlsOptions`] with their files read.
#[derive(Clone, Default)]
struct ServerTls {
    trust: Arc<Trust>,
    library: TlsLibrary,
}

impl ServerTls {
    fn load(options: &TlsOptions) -> Result<Self> {
        ensure!(
            options.library.is_built_in(),
            "this gridtap was built without OpenSSL; get one with `{INSTALL_OPENSSL}`"
        );
        let trust = if options.insecure {
            Trust::dangerously_everyone()
        } else {
            Trust::with_private_cas(&options.cas, options.trust_common_name)?
        };
        Ok(Self {
            trust: trust.into(),
            library: options.library,
        })
    }
}

/// The choice of `--upstream-http`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, clap::ValueEnum)]
pub enum HttpVersion {
    /// The client's version, if the server speaks it
    #[default]
    #[serde(rename = "auto")]
    Auto,
    /// Always HTTP/1.1
    #[serde(rename = "1.1")]
    #[value(name = "1.1")]
    One,
    /// Always HTTP/2, also without TLS
    #[serde(rename = "2")]
    #[value(name = "2")]
    Two,
}

/// An identity, with the hosts and the client that it is for.
#[derive(Clone)]
struct HostIdentity {
    identity: Identity,
    hosts: Vec<HostPattern>,
    caller: Option<ClientCertificate>,
}

/// The certificate that a client must show for an identity to be used on its behalf.
#[derive(Clone)]
enum ClientCertificate {
    Thumbprint(String),
    /// Anyone can put a name in a certificate, so this needs a verified one.
    CommonName(String),
}

/// Which of the identities and `[[host]]` entries a connection is made with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Profile {
    identity: Option<usize>,
    host: Option<usize>,
}

impl UpstreamSettings {
    /// Trusts the system's CAs and the one in this file.
    pub fn trusting(ca: &Path) -> Result<Self> {
        let options = TlsOptions {
            cas: vec![ca.to_owned()],
            ..TlsOptions::default()
        };
        Self::new(&options, &[])
    }

    /// Uses `options` for every server, with what the first fitting entry of `hosts` adds.
    pub fn new(options: &TlsOptions, hosts: &[HostConfig]) -> Result<Self> {
        let mut settings = Self {
            tls: ServerTls::load(options)?,
            ..Self::default()
        };
        for host in hosts {
            ensure!(!host.hosts.is_empty(), "a [[host]] has no `hosts`");
            let mut options = options.clone();
            options.cas.extend(host.upstream_ca.clone());
            options.trust_common_name |= host.trust_common_name;
            options.library = host.upstream_tls.unwrap_or(options.library);
            settings
                .tls_by_host
                .push((host.hosts.clone(), ServerTls::load(&options)?));
        }
        Ok(settings)
    }

    /// Presents `identity` to `hosts` on behalf of any caller.
    pub fn add_identity(&mut self, identity: Identity, hosts: Vec<HostPattern>) {
        self.identities.push(HostIdentity {
            identity,
            hosts,
            caller: None,
        });
    }

    pub fn add_configured_identity(
        &mut self,
        config: &IdentityConfig,
        password: Option<&str>,
    ) -> Result<()> {
        let context = || format!("the [[identity]] of {} is unusable", config.cert.display());
        let entry = HostIdentity::load(config, password).with_context(context)?;
        self.identities.push(entry);
        Ok(())
    }

    /// An identity for this very caller beats one for all. Otherwise the first that fits is used.
    pub(super) fn profile(&self, target: &Target, caller: Option<&Leg>) -> Profile {
        if !target.tls {
            return Profile::default();
        }
        let identities = self.identities.iter().enumerate();
        let fitting = identities.filter(|(_, entry)| entry.fits(target, caller));
        let identity = fitting.min_by_key(|(_, entry)| entry.caller.is_none());
        let mut by_host = self.tls_by_host.iter();
        Profile {
            identity: identity.map(|(index, _)| index),
            host: by_host.position(|(hosts, _)| target.matches_any(hosts)),
        }
    }

    pub(super) fn connector(&self, profile: Profile) -> Result<Connector> {
        let tls = profile
            .host
            .map_or(&self.tls, |index| &self.tls_by_host[index].1);
        let identity = profile
            .identity
            .map(|index| self.identities[index].identity.clone());
        Connector::new(tls.trust.clone(), tls.library, identity)
    }
}

impl HostIdentity {
    fn load(config: &IdentityConfig, password: Option<&str>) -> Result<Self> {
        ensure!(!config.hosts.is_empty(), "it has no `hosts`");
        let caller = match (&config.caller_cert, &config.caller_name) {
            (Some(_), Some(_)) => bail!("give `caller-cert` or `caller-name`, not both"),
            (Some(path), None) => {
                let chain = read_certificates(path)?;
                Some(ClientCertificate::Thumbprint(
                    describe_certificate(leaf_of(&chain)).thumbprint,
                ))
            }
            (None, name) => name.clone().map(ClientCertificate::CommonName),
        };
        Ok(Self {
            identity: Identity::load(&config.cert, config.key.as_deref(), password)?,
            hosts: config.hosts.clone(),
            caller,
        })
    }

    fn fits(&self, target: &Target, caller: Option<&Leg>) -> bool {
        let tls = caller.and_then(|leg| leg.tls.as_deref());
        let shown = tls.and_then(|tls| Some((tls.peer_certificates.first()?, tls.verified)));
        target.host_and_name_match(&self.hosts)
            && match (&self.caller, shown) {
                (None, _) => true,
                (Some(_), None) => false,
                (Some(ClientCertificate::Thumbprint(wanted)), Some((shown, _))) => {
                    shown.thumbprint == *wanted
                }
                (Some(ClientCertificate::CommonName(wanted)), Some((shown, verified))) => {
                    verified && shown.common_name.as_ref() == Some(wanted)
                }
            }
    }
}
