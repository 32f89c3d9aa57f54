//! Who may use a listener: addresses and proxy credentials.

use std::net::IpAddr;
use std::str::FromStr;

use anyhow::{Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use http::HeaderMap;
use http::header::PROXY_AUTHORIZATION;
use ipnet::IpNet;
use ring::digest::{Digest, SHA256, digest};
use serde::Deserialize;

/// Who may use a listener, apart from what is asked of their certificates.
#[derive(Clone, Default)]
pub struct Access {
    allowed: Vec<Network>,
    /// Comparing digests takes no time that depends on the secret.
    credentials: Option<Digest>,
}

impl Access {
    /// `credentials` is `user:password`.
    pub fn new(allowed: Vec<Network>, credentials: Option<&str>) -> Result<Self> {
        let has_password = |pair: &str| pair.split_once(':').is_some_and(|(_, p)| !p.is_empty());
        ensure!(
            credentials.is_none_or(has_password),
            "proxy credentials must be USER:PASSWORD"
        );
        Ok(Self {
            allowed,
            credentials: credentials.map(|pair| digest(&SHA256, pair.as_bytes())),
        })
    }

    pub fn lists_addresses(&self) -> bool {
        !self.allowed.is_empty()
    }

    pub fn needs_credentials(&self) -> bool {
        self.credentials.is_some()
    }

    pub fn admits(&self, address: IpAddr) -> bool {
        let address = address.to_canonical();
        self.allowed.is_empty() || self.allowed.iter().any(|net| net.0.contains(&address))
    }

    pub fn authorises(&self, headers: &HeaderMap) -> bool {
        self.credentials.is_none_or(|expected| {
            basic_credentials(headers)
                .is_some_and(|given| digest(&SHA256, &given).as_ref() == expected.as_ref())
        })
    }
}

fn basic_credentials(headers: &HeaderMap) -> Option<Vec<u8>> {
    let value = headers.get(PROXY_AUTHORIZATION)?.to_str().ok()?;
    let (scheme, encoded) = value.split_once(' ')?;
    let decoded = BASE64_STANDARD.decode(encoded.trim()).ok();
    decoded.filter(|_| scheme.eq_ignore_ascii_case("basic"))
}

/// An address, or a range of them in CIDR form.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Network(IpNet);

impl FromStr for Network {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let single = || text.parse::<IpAddr>().map(IpNet::from);
        let network = text.parse().or_else(|_| single());
        network
            .map(Self)
            .map_err(|_| format!("`{text}` is not an address or a range such as 10.1.0.0/16"))
    }
}

impl TryFrom<String> for Network {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
