//! Host patterns, such as `*.example.com:8443`.

use std::fmt;
use std::net::{IpAddr, Ipv6Addr};
use std::str::FromStr;

use serde::Deserialize;

/// `host`, `*.domain` or `*`, with an optional `:port`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct HostPattern {
    hosts: Hosts,
    port: Option<u16>,
}

#[derive(Clone, Debug, PartialEq)]
enum Hosts {
    All,
    Loopback,
    /// Holds the leading dot.
    Below(String),
    Exactly(String),
}

impl HostPattern {
    pub fn loopback() -> Self {
        Self {
            hosts: Hosts::Loopback,
            port: None,
        }
    }

    pub fn exactly(host: &str, port: u16) -> Self {
        Self {
            hosts: Hosts::Exactly(normal_host(host)),
            port: Some(port),
        }
    }

    /// `host` is in the form that [`normal_host`] gives.
    pub fn matches(&self, host: &str, port: u16) -> bool {
        self.port.is_none_or(|wanted| wanted == port)
            && match &self.hosts {
                Hosts::All => true,
                Hosts::Loopback => {
                    is_localhost(host) || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
                }
                Hosts::Below(domain) => host.ends_with(domain),
                Hosts::Exactly(name) => host == name,
            }
    }
}

/// RFC 6761 keeps these names for loopback.
pub fn is_localhost(host: &str) -> bool {
    host == "localhost" || host.ends_with(".localhost")
}

/// In lower case, without brackets or a final dot, and with IPv6 in its shortest form.
pub fn normal_host(host: &str) -> String {
    let host = host.trim_matches(['[', ']']).trim_end_matches('.');
    match host.parse::<Ipv6Addr>() {
        Ok(address) => address.to_string(),
        Err(_) => host.to_ascii_lowercase(),
    }
}

impl FromStr for HostPattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let wrong = || {
            format!(
                "`{text}` is not a host pattern; write api.example.com, *.example.com or *, \
                 with :PORT if it matters"
            )
        };
        let (host, port) = match text.rsplit_once(':') {
            Some((host, port)) if !port.ends_with(']') && text.parse::<Ipv6Addr>().is_err() => {
                (host, Some(port.parse().map_err(|_| wrong())?))
            }
            _ => (text, None),
        };
        let is_name = |name: &str| {
            let allowed = |c: char| c.is_ascii_alphanumeric() || "-._".contains(c);
            name.chars().all(allowed) && !name.is_empty() && !name.starts_with('.')
        };
        let host = normal_host(host);
        let hosts = match host.strip_prefix("*.") {
            Some(domain) if is_name(domain) => Hosts::Below(format!(".{domain}")),
            None if host == "*" => Hosts::All,
            None if is_name(&host) || host.parse::<IpAddr>().is_ok() => Hosts::Exactly(host),
            _ => return Err(wrong()),
        };
        Ok(Self { hosts, port })
    }
}

impl TryFrom<String> for HostPattern {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for HostPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.hosts {
            Hosts::All => f.write_str("*"),
            Hosts::Loopback => f.write_str("loopback hosts"),
            Hosts::Below(domain) => write!(f, "*{domain}"),
            Hosts::Exactly(address) if address.contains(':') => write!(f, "[{address}]"),
            Hosts::Exactly(name) => f.write_str(name),
        }?;
        self.port.map_or(Ok(()), |port| write!(f, ":{port}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_whole_labels_only() {
        for (pattern, host, port, expected) in [
            ("API.example", "api.example.", 1, true),
            ("api.example", "api.example.other", 1, false),
            ("*.example", "a.b.example", 1, true),
            ("*.example", "example", 1, false),
            ("*.example", "badexample", 1, false),
            ("*:8443", "any", 8443, true),
            ("a:8443", "a", 443, false),
            ("[::1]:8443", "[0::1]", 8443, true),
            ("::1", "[::1]", 1, true),
        ] {
            let parsed: HostPattern = pattern.parse().unwrap();
            let found = parsed.matches(&normal_host(host), port);
            assert_eq!(found, expected, "{pattern} on {host}:{port}");
        }
    }

    #[test]
    fn refuses_what_would_silently_match_nothing() {
        for text in [
            "",
            "https://a",
            "a/b",
            "a*",
            "*a",
            ".a",
            "a:",
            "a:70000",
            "a b",
        ] {
            assert!(text.parse::<HostPattern>().is_err(), "{text}");
        }
    }
}
