//! Turns the options and gridtap.toml into bound listeners, each with what it is to do.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::cli::config::Config;
use crate::cli::net_options::{ListenOptions, UpstreamOptions, secret_from_environment};
use crate::cli::output::shell_word;
use crate::decode::oslp;
use crate::exchange::UrlParts;
use crate::net::{HostPattern, Listener, RouteConfig, Target};
use crate::proxy::{Forward, Framing, Injections, Proxy, Reverse, Routing};
use crate::tls::TlsLibrary;
use crate::util::suggest;

/// Everything that makes one route.
#[derive(Clone, Debug, clap::Args)]
pub struct RouteOptions {
    /// Relay everything to this server: https://, http:// or tcp://
    #[arg(long = "upstream", value_name = "URL")]
    url: Option<String>,

    /// Send the client's Host header on, instead of the server's own name
    #[arg(long)]
    keep_host: bool,

    /// Point the upstream's own addresses in its answers at gridtap; the record keeps the original
    #[arg(long)]
    rewrite_links: bool,

    /// Cut a tcp:// upstream's bytes into this protocol's messages: oslp
    #[arg(long, value_name = "NAME")]
    protocol: Option<String>,

    /// Read only these hosts' CONNECT tunnels, and pass the others on unread
    #[arg(
        long,
        value_name = "PATTERN",
        value_delimiter = ',',
        conflicts_with = "url"
    )]
    intercept: Vec<HostPattern>,

    /// Pass these hosts' CONNECT tunnels on unread
    #[arg(
        long,
        value_name = "PATTERN",
        value_delimiter = ',',
        conflicts_with = "url"
    )]
    tunnel: Vec<HostPattern>,

    /// Present --client-cert to these hosts [default: the --upstream, or else loopback hosts]
    #[arg(
        long,
        value_name = "PATTERN",
        value_delimiter = ',',
        requires = "client_cert"
    )]
    client_cert_host: Vec<HostPattern>,

    #[command(flatten)]
    pub listen: ListenOptions,

    #[command(flatten)]
    pub upstream: UpstreamOptions,
}

/// A bound listener, with the proxy that is to serve it.
pub struct Route {
    /// Only a configured route has one.
    pub name: Option<String>,
    pub listener: Listener,
    pub proxy: Proxy,
    pub options: RouteOptions,
    /// The lines that announce it at the start.
    pub description: Vec<String>,
    /// A command that goes through it.
    pub example: Option<String>,
}

/// The configured routes, or the one that the options describe.
pub fn open(options: &RouteOptions, config: &Config, has_command: bool) -> Result<Vec<Route>> {
    let routes = open_each(options, config, has_command)?;
    ensure!(
        config
            .identities
            .iter()
            .all(|identity| identity.caller_name.is_none())
            || routes
                .iter()
                .any(|route| route.options.listen.downstream_ca.is_some()),
        "`caller-name` needs --downstream-ca, since anyone can put a name in a certificate"
    );
    ensure!(
        !options.listen.no_cert_request
            || config
                .identities
                .iter()
                .all(|identity| identity.caller_cert.is_none()),
        "`caller-cert` cannot work with --no-cert-request, since no client would show a certificate"
    );
    Ok(routes)
}

fn open_each(options: &RouteOptions, config: &Config, has_command: bool) -> Result<Vec<Route>> {
    if config.routes.is_empty() || options.url.is_some() || options.listen.listen.is_some() {
        let mut options = options.clone();
        if has_command && options.url.is_none() {
            // The command is told the port, so any will do and parallel runs need not collide.
            options.listen.listen.get_or_insert("0".to_owned());
        }
        return Ok(vec![Route::open(None, options, config)?]);
    }
    ensure!(
        config.routes.len() == 1
            || options.upstream.client_cert.is_none()
            || !options.client_cert_host.is_empty(),
        "with several routes, say which hosts may see --client-cert with --client-cert-host"
    );
    let mut routes: Vec<Route> = Vec::new();
    for route in &config.routes {
        let name = Some(route.name.clone());
        let is_new = routes.iter().all(|other| other.name != name);
        ensure!(is_new, "two routes are named `{}`", route.name);
        let opened = options
            .overridden_by(route)
            .and_then(|options| Route::open(name, options, config));
        routes.push(opened.with_context(|| format!("route `{}`", route.name))?);
    }
    Ok(routes)
}

impl RouteOptions {
    /// These options, with whatever a configured route says in their place.
    fn overridden_by(&self, route: &RouteConfig) -> Result<Self> {
        let mut all = self.clone();
        let route = route.clone();

        all.url = route.upstream;
        all.protocol = route.protocol;
        all.keep_host = route
            .keep_host
            .unwrap_or(all.keep_host && all.url.is_some());
        all.rewrite_links = route
            .rewrite_links
            .unwrap_or(all.rewrite_links && all.url.is_some() && !all.is_tcp());
        let inherited = |patterns: Vec<_>| all.url.is_none().then_some(patterns);
        all.intercept = route
            .intercept
            .or(inherited(all.intercept))
            .unwrap_or_default();
        all.tunnel = route.tunnel.or(inherited(all.tunnel)).unwrap_or_default();

        let listen = &mut all.listen;
        listen.listen = Some(route.listen);
        listen.allow = route.allow.unwrap_or_else(|| self.listen.allow.clone());
        let credentials = secret_from_environment(route.proxy_auth_env.as_deref())?;
        listen.proxy_auth = credentials.or(listen.proxy_auth.take());
        listen.downstream_ca = route.downstream_ca.or(listen.downstream_ca.take());
        if route.server_cert.is_some() {
            let password = route.server_cert_password_env.as_deref();
            listen.server_cert_password = secret_from_environment(password)?;
            listen.server_cert = route.server_cert;
            listen.server_key = route.server_key;
        } else {
            ensure!(
                route.server_key.is_none(),
                "`server-key` needs `server-cert`"
            );
        }

        let upstream = &mut all.upstream;
        upstream.upstream_ca.extend(route.upstream_ca);
        upstream.upstream_tls = route.upstream_tls.unwrap_or(upstream.upstream_tls);
        upstream.trust_common_name = route
            .trust_common_name
            .unwrap_or(upstream.trust_common_name);
        upstream.upstream_http = route.upstream_http.unwrap_or(upstream.upstream_http);
        if route.client_cert.is_some() {
            ensure!(
                all.url.is_some(),
                "a forward proxy takes its client certificates from [[identity]]"
            );
            let password = route.client_cert_password_env.as_deref();
            upstream.client_cert_password = secret_from_environment(password)?;
            upstream.client_cert = route.client_cert;
            upstream.client_key = route.client_key;
            all.client_cert_host.clear();
        } else {
            ensure!(
                route.client_key.is_none(),
                "`client-key` needs `client-cert`"
            );
        }
        Ok(all)
    }

    fn is_tcp(&self) -> bool {
        let scheme = UrlParts::of(self.url.as_deref().unwrap_or_default()).scheme;
        scheme.eq_ignore_ascii_case("tcp")
    }

    fn target(&self) -> Result<Option<Target>> {
        let target = self.url.as_deref().map(Target::of).transpose();
        target.context("the upstream cannot be used")
    }

    fn client_cert_hosts(&self) -> Result<Vec<HostPattern>> {
        Ok(match self.target()? {
            _ if !self.client_cert_host.is_empty() => self.client_cert_host.clone(),
            Some(target) => vec![target.pattern()],
            None => vec![HostPattern::loopback()],
        })
    }

    fn proxy(&self, config: &Config) -> Result<Proxy> {
        ensure!(
            self.protocol.is_none() || self.is_tcp(),
            "a protocol needs a tcp:// upstream"
        );
        ensure!(
            self.url.is_none() || self.intercept.is_empty() && self.tunnel.is_empty(),
            "`intercept` and `tunnel` are for a route without an upstream"
        );
        ensure!(
            !self.is_tcp() || self.url.iter().all(|url| !url.contains('@')),
            "the upstream cannot be used: a tcp:// URL cannot hold credentials"
        );
        ensure!(
            !self.rewrite_links || self.url.is_some() && !self.is_tcp(),
            "only a route with an http:// or https:// upstream can rewrite links"
        );
        ensure!(
            self.url.is_some()
                || self.upstream.upstream_tls == TlsLibrary::Rustls
                    && !self.upstream.trust_common_name,
            "a forward proxy takes `upstream-tls` and `trust-common-name` from [[host]], for the hosts that need them"
        );
        let hosts = self.client_cert_hosts()?;
        let settings = self
            .upstream
            .settings(hosts, &config.identities, &config.hosts)?;
        let routing = match self.url.as_deref().zip(self.target()?) {
            None => Routing::Forward(Forward {
                intercept: self.intercept.clone(),
                tunnel: self.tunnel.clone(),
            }),
            Some((_, target)) if self.is_tcp() => Routing::Tcp {
                target,
                framing: self.protocol.as_deref().map(framing).transpose()?,
            },
            Some((url, _)) => {
                let mut reverse = Reverse::new(url).context("the upstream cannot be used")?;
                reverse.keep_host = self.keep_host;
                reverse.rewrite_links = self.rewrite_links;
                Routing::Reverse(reverse)
            }
        };
        Ok(Proxy {
            routing,
            settings,
            injections: Injections::default(),
        })
    }
}

impl Route {
    fn open(name: Option<String>, options: RouteOptions, config: &Config) -> Result<Self> {
        let proxy = options.proxy(config)?;
        let listener = if options.is_tcp() {
            options.listen.bind_plain(options.listen.address())?
        } else {
            options.listen.bind()?
        };
        let mut route = Self {
            name,
            listener,
            proxy,
            options,
            description: Vec::new(),
            example: None,
        };
        route.description = route.describe()?;
        route.example = (!route.options.is_tcp()).then(|| route.curl_line());
        Ok(route)
    }

    pub fn protocol(&self) -> Option<&'static str> {
        match &self.proxy.routing {
            Routing::Tcp { framing, .. } => framing.map(|framing| framing.protocol),
            _ => None,
        }
    }

    pub fn is_tcp(&self) -> bool {
        self.options.is_tcp()
    }

    pub fn is_forward(&self) -> bool {
        self.options.url.is_none()
    }

    /// Where a client on this machine reaches it.
    pub fn local_address(&self) -> SocketAddr {
        match self.listener.address() {
            any if any.ip().is_unspecified() => (Ipv4Addr::LOCALHOST, any.port()).into(),
            one => one,
        }
    }

    /// How a client on this machine calls it directly. The scheme is the upstream's.
    pub fn local_url(&self) -> String {
        let upstream = UrlParts::of(self.options.url.as_deref().unwrap_or_default());
        let scheme = match upstream.scheme.to_ascii_lowercase().as_str() {
            "tcp" => "tcp",
            "" => "http",
            "http" if self.options.listen.downstream_ca.is_none() => "http",
            _ => "https",
        };
        format!("{scheme}://{}", self.local_address())
    }

    fn describe(&self) -> Result<Vec<String>> {
        let options = &self.options;
        let role = match (&options.url, self.protocol()) {
            (None, _) => "as a forward proxy".to_owned(),
            (Some(url), Some(protocol)) => format!("for {url}, read as {protocol}"),
            (Some(url), None) if options.is_tcp() => format!("for {url}, unread"),
            (Some(url), None) => format!("for {url}"),
        };
        let name = self.name.as_ref().map(|name| format!(" (route {name})"));
        let url = self.local_url();
        let address = self.listener.address();
        let scheme = UrlParts::of(&url).scheme;
        let mut lines = vec![format!(
            "listening on {scheme}://{address} {role}{}",
            name.unwrap_or_default()
        )];
        if let Some(path) = options
            .upstream
            .client_cert
            .as_ref()
            .filter(|_| !options.is_tcp())
        {
            let hosts: Vec<_> = options
                .client_cert_hosts()?
                .iter()
                .map(ToString::to_string)
                .collect();
            let more = if self.is_forward() && options.client_cert_host.is_empty() {
                "; name others with --client-cert-host"
            } else {
                ""
            };
            lines.push(format!(
                "  presenting {} to {} only{more}",
                path.display(),
                hosts.join(", ")
            ));
        }
        let listen = &options.listen;
        if options.is_tcp() && (listen.proxy_auth.is_some() || listen.downstream_ca.is_some()) {
            lines.push(UNGUARDED_TCP.to_owned());
        }
        Ok(lines)
    }

    fn curl_line(&self) -> String {
        let listen = &self.options.listen;
        let url = self.local_url();
        let mut words = vec!["curl".to_owned()];
        if self.is_forward() {
            words.push(format!("--proxy {}", shell_word(&url)));
        }
        if listen.proxy_auth.is_some() {
            words.push(if self.is_forward() {
                "--proxy-user USER:PASSWORD".to_owned()
            } else {
                "-H \"Proxy-Authorization: Basic $(printf USER:PASSWORD | base64)\"".to_owned()
            });
        }
        let ca = self.listener.ca_path().map(Path::to_string_lossy);
        if let Some(ca) = ca.filter(|_| self.is_forward() || url.starts_with("https")) {
            words.push(format!("--cacert {}", shell_word(&ca)));
        }
        if listen.downstream_ca.is_some() {
            words.push("--cert CERT.pem --key KEY.pem".to_owned());
        }
        words.push(if self.is_forward() {
            "https://example.com/".to_owned()
        } else {
            shell_word(&format!("{url}/"))
        });
        words.join(" ")
    }
}

fn framing(protocol: &str) -> Result<Framing> {
    match FRAMINGS
        .iter()
        .find(|framing| framing.protocol.eq_ignore_ascii_case(protocol))
    {
        Some(framing) => Ok(*framing),
        None => {
            let hint = suggest::hint(protocol, FRAMINGS.iter().map(|framing| framing.protocol));
            bail!("unknown protocol `{protocol}`; {hint}")
        }
    }
}

const UNGUARDED_TCP: &str =
    "warning: --proxy-auth and --downstream-ca do not guard a TCP route; only --allow does";

const FRAMINGS: [Framing; 1] = [Framing {
    protocol: oslp::PROTOCOL,
    length: oslp::frame_length,
}];
