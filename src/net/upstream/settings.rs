//! The options for reaching servers, and the choice of identity and trust for each.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::{CorporateProxy, Target};
use crate::exchange::Leg;
use crate::net::{HostConfig, HostPattern, IdentityConfig, Timeouts, describe_certificate};
use crate::tls::{Identity, Trust, leaf_of, read_certificates};

/// How servers are reached, which are trusted, and which identities they are shown.
#[derive(Clone, Default)]
pub struct UpstreamSettings {
    pub corporate_proxy: Option<CorporateProxy>,
    pub http: HttpVersion,
    pub timeouts: Timeouts,
    trust: Arc<Trust>,
    trust_by_host: Vec<(Vec<HostPattern>, Arc<Trust>)>,
    identities: Vec<HostIdentity>,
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

/// Which of the identities and trusts a connection is made with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Profile {
    identity: Option<usize>,
    trust: Option<usize>,
}

impl UpstreamSettings {
    /// Trusts the system's CAs and the one in this file.
    pub fn trusting(ca: &Path) -> Result<Self> {
        Self::verifying(&[ca.to_owned()], &[])
    }

    /// Trusts the system's CAs and `cas` about every host, and more about some.
    pub fn verifying(cas: &[PathBuf], hosts: &[HostConfig]) -> Result<Self> {
        let mut settings = Self {
            trust: Trust::with_private_cas(cas)?.into(),
            ..Self::default()
        };
        for host in hosts {
            ensure!(!host.hosts.is_empty(), "a [[host]] has no `hosts`");
            let cas = [cas, std::slice::from_ref(&host.upstream_ca)].concat();
            let trust = Trust::with_private_cas(&cas)?;
            settings
                .trust_by_host
                .push((host.hosts.clone(), trust.into()));
        }
        Ok(settings)
    }

    pub fn dangerously_unverified() -> Self {
        Self {
            trust: Trust::dangerously_everyone().into(),
            ..Self::default()
        }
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
        let mut trusts = self.trust_by_host.iter();
        Profile {
            identity: identity.map(|(index, _)| index),
            trust: trusts.position(|(hosts, _)| target.matches_any(hosts)),
        }
    }

    pub(super) fn trust_and_identity(&self, profile: Profile) -> (Arc<Trust>, Option<Identity>) {
        let trust = profile.trust.map(|index| &self.trust_by_host[index].1);
        let entry = profile.identity.map(|index| &self.identities[index]);
        (
            trust.unwrap_or(&self.trust).clone(),
            entry.map(|entry| entry.identity.clone()),
        )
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
