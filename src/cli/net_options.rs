//! The options of every command that listens or that calls a server.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::net::{
    Access, Client, CorporateProxy, HostConfig, HostPattern, HttpVersion, IdentityConfig, Limits,
    Listener, Network, Target, Timeouts, TlsOptions, UpstreamSettings,
};
use crate::tls::{
    Acceptor, Authority, CertificateSource, ClientAuth, Identity, MissingPart, TlsLibrary,
};

/// The options of a listening port.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Listening")]
pub struct ListenOptions {
    /// Address to listen on; port 0 picks a free one [default: 127.0.0.1:8080]
    #[arg(long, value_name = "ADDR")]
    pub listen: Option<String>,

    /// Other proxies have this option, so it is refused with a pointer to `--listen`.
    #[arg(long, short, hide = true, value_parser = use_listen_instead)]
    pub port: Option<String>,

    /// Folder of the CA (ca.pem and ca.key), which is made on first use
    #[arg(long, value_name = "DIR", default_value = DEFAULT_CA_DIR)]
    pub ca_dir: PathBuf,

    /// Show clients this certificate (PEM or PKCS#12) instead of one from the CA
    #[arg(long, value_name = "FILE")]
    pub server_cert: Option<PathBuf>,

    /// The key of --server-cert, unless that file holds it
    #[arg(long, value_name = "PEM", requires = "server_cert")]
    pub server_key: Option<PathBuf>,

    /// The password of a PKCS#12 --server-cert
    #[arg(
        long,
        value_name = "PASSWORD",
        env = "GRIDTAP_SERVER_CERT_PASSWORD",
        hide_env_values = true
    )]
    pub server_cert_password: Option<String>,

    /// Accept only clients from these addresses or CIDR ranges
    #[arg(long, value_name = "RANGE", value_delimiter = ',')]
    pub allow: Vec<Network>,

    /// Require these credentials in Proxy-Authorization
    #[arg(
        long,
        value_name = "USER:PASSWORD",
        env = "GRIDTAP_PROXY_AUTH",
        hide_env_values = true
    )]
    pub proxy_auth: Option<String>,

    /// Require clients to present a certificate from this CA
    #[arg(long, value_name = "PEM")]
    pub downstream_ca: Option<PathBuf>,

    /// Do not ask clients for a certificate, which makes some browsers show a prompt
    #[arg(long, conflicts_with = "downstream_ca")]
    pub no_cert_request: bool,

    /// Record at most this much of one body, such as 500KB or 256MiB [default: 64MiB]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_body: Option<usize>,

    /// Turn clients away past this many open connections [default: 4096]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub max_connections: Option<u32>,

    /// Close a connection that carries nothing for this long [default: 300]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub idle_timeout: Option<Duration>,

    /// Give up on a client's TLS handshake after this long [default: 15]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub handshake_timeout: Option<Duration>,
}

impl ListenOptions {
    pub fn bind(&self) -> Result<Listener> {
        let source = match &self.server_cert {
            Some(path) => {
                let password = self.server_cert_password.as_deref();
                CertificateSource::Own(load_identity(
                    "server",
                    path,
                    self.server_key.as_deref(),
                    password,
                )?)
            }
            None => CertificateSource::IssuedBy(Arc::new(Authority::open(&self.ca_dir)?)),
        };
        let client_auth = match &self.downstream_ca {
            Some(path) => ClientAuth::IssuedBy(path),
            None if self.no_cert_request => ClientAuth::NotAsked,
            None => ClientAuth::Asked,
        };
        let acceptor = Acceptor::new(source, client_auth)?;
        let access = Access::new(self.allow.clone(), self.proxy_auth.as_deref())?;
        Listener::bind(self.address(), Some(acceptor), access, self.limits())
    }

    /// For a port with no TLS and no credentials, which only an allow-list can guard.
    pub fn bind_plain(&self, address: &str) -> Result<Listener> {
        Listener::bind(
            address,
            None,
            Access::new(self.allow.clone(), None)?,
            self.limits(),
        )
    }

    pub fn address(&self) -> &str {
        self.listen.as_deref().unwrap_or(DEFAULT_ADDRESS)
    }

    fn limits(&self) -> Limits {
        let usual = Limits::default();
        Limits {
            body: self.max_body.unwrap_or(usual.body),
            connections: self
                .max_connections
                .map_or(usual.connections, |count| count as usize),
            idle: self.idle_timeout.unwrap_or(usual.idle),
            handshake: self.handshake_timeout.unwrap_or(usual.handshake),
        }
    }
}

/// The options for reaching servers.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reaching servers")]
pub struct UpstreamOptions {
    /// Trust this CA as well as the system's
    #[arg(long, value_name = "PEM")]
    pub upstream_ca: Vec<PathBuf>,

    /// Do not verify servers' certificates; the screen and every report will say so
    #[arg(long)]
    pub insecure: bool,

    /// Accept a server certificate that names the host only in its common name
    #[arg(long)]
    pub trust_common_name: bool,

    /// The library that speaks TLS to the server
    #[arg(long, value_name = "LIBRARY", default_value = "rustls")]
    pub upstream_tls: TlsLibrary,

    /// Present this client certificate (PEM with its chain, or PKCS#12)
    #[arg(long, value_name = "FILE", env = "GRIDTAP_CLIENT_CERT")]
    pub client_cert: Option<PathBuf>,

    /// The key of --client-cert, unless that file holds it
    #[arg(
        long,
        value_name = "PEM",
        env = "GRIDTAP_CLIENT_KEY",
        requires = "client_cert"
    )]
    pub client_key: Option<PathBuf>,

    /// The password of a PKCS#12 --client-cert
    #[arg(
        long,
        value_name = "PASSWORD",
        env = "GRIDTAP_CLIENT_CERT_PASSWORD",
        hide_env_values = true
    )]
    pub client_cert_password: Option<String>,

    /// Reach servers through this proxy: http://[USER:PASSWORD@]HOST:PORT
    #[arg(
        long,
        value_name = "URL",
        env = "GRIDTAP_UPSTREAM_PROXY",
        hide_env_values = true
    )]
    pub upstream_proxy: Option<String>,

    /// Reach these hosts without --upstream-proxy
    #[arg(long, value_name = "PATTERN", value_delimiter = ',')]
    pub no_proxy: Vec<HostPattern>,

    /// The HTTP version to speak to servers
    #[arg(long, value_name = "VERSION", default_value = "auto")]
    pub upstream_http: HttpVersion,

    /// Give up on a connection and its handshake after this long [default: 15]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub connect_timeout: Option<Duration>,

    /// Give up on an answer after this long [default: 300 when relaying, else 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub answer_timeout: Option<Duration>,
}

impl UpstreamOptions {
    /// A client that presents `--client-cert` to the server of `target_url` and to no other.
    pub fn client(
        &self,
        target_url: &str,
        identities: &[IdentityConfig],
        hosts: &[HostConfig],
    ) -> Result<Client> {
        let target = Target::of(target_url).context("the target cannot be used")?;
        let mut settings = self.settings(vec![target.pattern()], identities, hosts)?;
        settings.timeouts.answer = self.answer_timeout.unwrap_or(OWN_REQUEST_TIMEOUT);
        Ok(Client::new(settings))
    }

    /// `--client-cert` is presented to `client_cert_hosts` only.
    pub fn settings(
        &self,
        client_cert_hosts: Vec<HostPattern>,
        identities: &[IdentityConfig],
        hosts: &[HostConfig],
    ) -> Result<UpstreamSettings> {
        let tls = TlsOptions {
            cas: self.upstream_ca.clone(),
            insecure: self.insecure,
            trust_common_name: self.trust_common_name,
            library: self.upstream_tls,
        };
        let mut settings = UpstreamSettings::new(&tls, hosts)?;
        if let Some(path) = &self.client_cert {
            let password = self.client_cert_password.as_deref();
            let identity = load_identity("client", path, self.client_key.as_deref(), password)?;
            settings.add_identity(identity, client_cert_hosts);
        }
        for identity in identities {
            let password = secret_from_environment(identity.password_env.as_deref())?;
            settings.add_configured_identity(identity, password.as_deref())?;
        }
        if let Some(url) = self.upstream_proxy.as_deref().filter(|url| !url.is_empty()) {
            let proxy = CorporateProxy::new(url, self.no_proxy.clone());
            settings.corporate_proxy = Some(proxy.context("--upstream-proxy cannot be used")?);
        }
        let usual = Timeouts::default();
        settings.http = self.upstream_http;
        settings.timeouts = Timeouts {
            connect: self.connect_timeout.unwrap_or(usual.connect),
            answer: self.answer_timeout.unwrap_or(usual.answer),
        };
        Ok(settings)
    }
}

/// Loads `--client-cert` or `--server-cert`, and names the option for a part that is missing.
fn load_identity(
    side: &str,
    path: &Path,
    key: Option<&Path>,
    password: Option<&str>,
) -> Result<Identity> {
    Identity::load(path, key, password).map_err(|error| match error.downcast_ref() {
        Some(MissingPart::Key(_)) if key.is_none() => {
            anyhow!("{error:#}; give it with --{side}-key")
        }
        Some(MissingPart::Password) => anyhow!("{error:#}; give it with --{side}-cert-password"),
        _ => error,
    })
}

fn use_listen_instead(port: &str) -> Result<String> {
    bail!("write --listen {port}")
}

/// gridtap.toml is often committed, so it names the variable that holds a secret.
pub fn secret_from_environment(variable: Option<&str>) -> Result<Option<String>> {
    let read = |name| {
        let value = std::env::var(name).ok();
        value.with_context(|| {
            format!("the configuration names the variable {name}, which is not set")
        })
    };
    variable.map(read).transpose()
}

fn seconds(text: &str) -> Result<Duration> {
    let seconds: f64 = text.parse().ok().context("write a number of seconds")?;
    ensure!(
        (0.001..=MAX_SECONDS).contains(&seconds),
        "write between 0.001 and {MAX_SECONDS} seconds"
    );
    Ok(Duration::from_secs_f64(seconds))
}

fn size(text: &str) -> Result<usize> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = match text[digits.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => Some(1),
        "kb" => Some(1000),
        "mb" => Some(1_000_000),
        "gb" => Some(1_000_000_000),
        "k" | "kib" => Some(1 << 10),
        "m" | "mib" => Some(1 << 20),
        "g" | "gib" => Some(1 << 30),
        _ => None,
    };
    let number = digits.trim().parse::<usize>().ok();
    let bytes = number
        .zip(unit)
        .and_then(|(number, unit)| number.checked_mul(unit));
    let bytes = bytes.filter(|bytes| *bytes <= MAX_BODY);
    bytes.context("write a size of at most 256MiB, such as 500KB or 64MiB")
}

pub const DEFAULT_CA_DIR: &str = "certs";
const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";
const OWN_REQUEST_TIMEOUT: Duration = Duration::from_secs(60);
const MAX_SECONDS: f64 = 31_536_000.0;
/// A request and a response of this size must fit in one journal frame.
const MAX_BODY: usize = 256 << 20;

/// The values of `--header`. Messages never quote a value, since it may be a secret.
pub fn header_lines(lines: &[String]) -> Result<Vec<(String, String)>> {
    let header = |line: &String| {
        let (name, value) = line.split_once(':')?;
        http::HeaderName::try_from(name.trim()).ok()?;
        http::HeaderValue::try_from(value.trim()).ok()?;
        Some((name.trim().to_owned(), value.trim().to_owned()))
    };
    let headers: Option<_> = lines
        .iter()
        .filter(|line| !line.trim().is_empty())
        .map(header)
        .collect();
    headers.context("write each --header as 'NAME: VALUE', with no control characters")
}
