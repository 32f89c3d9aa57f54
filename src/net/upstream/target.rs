//! The server that a URL names.

use std::net::IpAddr;

use anyhow::{Context, Result, bail, ensure};
use http::HeaderValue;
use http::uri::{Authority, PathAndQuery};

use crate::exchange::UrlParts;
use crate::net::pattern::{HostPattern, normal_host};

/// A server to connect to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub tls: bool,
    /// Where the connection goes, and so what identities and trust are chosen by.
    pub host: String,
    pub port: u16,
    /// What its certificate must say. It differs from `host` when a client resolved it by itself.
    pub name: String,
    /// Scheme, name and any unusual port, as a recorded URL starts.
    origin: String,
}

impl Target {
    pub fn new(tls: bool, host: &str, port: u16, name: Option<&str>) -> Self {
        let host = normal_host(host);
        let name = name.map_or_else(|| host.clone(), normal_host);
        let origin = match (tls, port) {
            (true, 443) => format!("https://{}", bracketed(&name)),
            (false, 80) => format!("http://{}", bracketed(&name)),
            (true, _) => format!("https://{}:{port}", bracketed(&name)),
            (false, _) => format!("http://{}:{port}", bracketed(&name)),
        };
        Self {
            tls,
            host,
            port,
            name,
            origin,
        }
    }

    /// The server of an `http`, `https` or `tcp` URL.
    pub fn of(url: &str) -> Result<Self> {
        let parts = UrlParts::of(url);
        let scheme = parts.scheme.to_ascii_lowercase();
        // The URL is not repeated in these errors, as it may hold a password.
        ensure!(
            ["http", "https", "tcp"].contains(&scheme.as_str()),
            "the URL must start with http:// or https://"
        );
        let host = parts.host();
        let valid = host.parse::<Authority>().is_ok() && !normal_host(host).is_empty();
        ensure!(valid, "the URL has no valid host");
        let port = parts.port().filter(|port| *port != 0);
        let port = port.context("the URL has no valid port")?;
        Ok(Self::new(scheme == "https", host, port, None))
    }

    /// The server of a reverse proxy's URL, and the path that goes before every request's.
    pub fn with_base_path(url: &str) -> Result<(Self, String)> {
        let target = Self::of(url)?;
        let parts = UrlParts::of(url);
        if parts.authority.contains('@') || parts.query.is_some() {
            bail!("the URL cannot hold credentials or a query; the client sends its own");
        }
        let path = parts.path.trim_end_matches('/');
        let valid = path.is_empty() || path.parse::<PathAndQuery>().is_ok();
        ensure!(valid, "the URL's path must be percent-encoded");
        Ok((target, path.to_owned()))
    }

    pub fn pattern(&self) -> HostPattern {
        HostPattern::exactly(&self.host, self.port)
    }

    pub fn matches_any(&self, patterns: &[HostPattern]) -> bool {
        patterns
            .iter()
            .any(|pattern| pattern.matches(&self.host, self.port))
    }

    /// Whether the patterns also cover the name that the server is asked for. One host may front
    /// many parties' servers. An address says nothing of names, so there the address decides.
    pub fn host_and_name_match(&self, patterns: &[HostPattern]) -> bool {
        let covers_name = || {
            patterns
                .iter()
                .any(|pattern| pattern.matches(&self.name, self.port))
        };
        self.matches_any(patterns) && (covers_name() || self.host.parse::<IpAddr>().is_ok())
    }

    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// `host:port`.
    pub fn host_and_port(&self) -> String {
        format!("{}:{}", bracketed(&self.host), self.port)
    }

    pub fn host_header(&self) -> HeaderValue {
        // Names come from a parsed authority or from SNI, so they hold no forbidden byte.
        HeaderValue::from_str(UrlParts::of(&self.origin).authority)
            .unwrap_or(HeaderValue::from_static(""))
    }
}

fn bracketed(host: &str) -> String {
    if host.contains(':') {
        format!("[{host}]")
    } else {
        host.to_owned()
    }
}
