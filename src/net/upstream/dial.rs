//! Makes new connections to servers.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use rustls::AlertDescription;
use rustls::pki_types::ServerName;
use tokio::net::{TcpStream, lookup_host};
use tokio::time::timeout;
use tracing::debug;

use super::connection::{Connection, HttpPreference, Key};
use super::settings::Profile;
use super::{CorporateProxy, Target, UpstreamSettings};
use crate::exchange::{Cause, Failure, Leg, Side, Tls};
use crate::net::pattern::is_localhost;
use crate::net::wire::{Stream, tls_error};
use crate::net::{describe, diagnosis, lock};
use crate::tls::{Connector, HTTP_1, HTTP_2};

/// Opens connections, directly or through a corporate proxy, with the right TLS settings.
pub struct Dialer {
    pub settings: UpstreamSettings,
    /// The listener that it dials for, which it must never dial.
    own_address: Option<SocketAddr>,
    /// See [`crate::net::Handler::passthrough`].
    pub passthrough: Option<&'static str>,
    connectors: Mutex<HashMap<Profile, Arc<Connector>>>,
}

impl Dialer {
    pub fn new(
        settings: UpstreamSettings,
        own_address: Option<SocketAddr>,
        passthrough: Option<&'static str>,
    ) -> Self {
        Self {
            settings,
            own_address,
            passthrough,
            connectors: Mutex::default(),
        }
    }

    /// A connection for HTTP. `leg` learns whatever was seen, also on the way to a failure.
    pub async fn http(&self, key: &Key, leg: &mut Leg) -> Result<Connection, Failure> {
        let target = &*key.target;
        let corporate_proxy = self.corporate_proxy_for(target);
        // Corporate proxies seldom allow CONNECT to a plain port, and expect whole URLs instead.
        let by_url =
            corporate_proxy.filter(|_| !target.tls && key.http == HttpPreference::OneFirst);
        let dial = async {
            let (stream, http_2) = match by_url {
                _ if target.tls => self.secure(key, leg).await?,
                Some(proxy) => (self.reach(proxy, leg).await?, false),
                None => (
                    self.route(target, leg).await?,
                    key.http == HttpPreference::Two,
                ),
            };
            Connection::start(stream, http_2, leg.clone(), by_url.cloned()).await
        };
        self.in_time(target, dial).await
    }

    /// A connection for bytes that gridtap does not read.
    pub async fn tcp(&self, target: &Target, leg: &mut Leg) -> Result<Stream, Failure> {
        self.in_time(target, self.route(target, leg)).await
    }

    async fn in_time<T>(
        &self,
        target: &Target,
        dial: impl Future<Output = Result<T, Failure>>,
    ) -> Result<T, Failure> {
        let limit = self.settings.timeouts.connect;
        let outcome = timeout(limit, dial).await;
        outcome.unwrap_or_else(|_| Err(diagnosis::slow_to_connect(&target.host_and_port(), limit)))
    }

    /// Makes the TLS handshake, and says whether HTTP/2 was agreed.
    async fn secure(&self, key: &Key, leg: &mut Leg) -> Result<(Stream, bool), Failure> {
        let connector = self.connector(key.profile)?;
        let name = ServerName::try_from(key.target.name.clone()).map_err(|_| {
            let message = format!("{} is not a name that TLS can carry", key.target.name);
            Failure::new(Side::Recorder, Cause::Tls, message)
        })?;
        let identity = connector
            .identity()
            .map(|identity| describe::describe_certificate(&identity.chain()[0]).subject);
        debug!(
            ?identity,
            "chose the client certificate for {}",
            key.target.origin()
        );
        let mut protocols: &[&[u8]] = match key.http {
            HttpPreference::One | HttpPreference::OneFirst => &[HTTP_1],
            HttpPreference::TwoFirst => &[HTTP_2, HTTP_1],
            HttpPreference::Two => &[HTTP_2],
        };
        loop {
            let stream = self.route(&key.target, leg).await?;
            let connected = connector.connect(name.clone(), protocols, stream).await;
            let known = known_tls(&connector, &name, connected.certificate_requested);
            match connected.secured {
                Ok(secured) => {
                    leg.tls = Some(describe::negotiated(&secured, known).into());
                    return Ok((
                        secured.stream,
                        secured.http_2 || key.http == HttpPreference::Two,
                    ));
                }
                Err(error)
                    if key.http == HttpPreference::OneFirst
                        && protocols == [HTTP_1]
                        && wants_other_protocol(&error) =>
                {
                    protocols = &[HTTP_2];
                }
                Err(error) => {
                    return Err(diagnosis::upstream_handshake(
                        &error,
                        &known,
                        self.passthrough,
                    ));
                }
            }
        }
    }

    fn connector(&self, profile: Profile) -> Result<Arc<Connector>, Failure> {
        let mut connectors = lock(&self.connectors);
        if let Some(connector) = connectors.get(&profile) {
            return Ok(connector.clone());
        }
        let connector = self
            .settings
            .connector(profile)
            .map_err(|error| Failure::new(Side::Recorder, Cause::Tls, error.to_string()))?;
        Ok(connectors
            .entry(profile)
            .or_insert(connector.into())
            .clone())
    }

    fn corporate_proxy_for(&self, target: &Target) -> Option<&CorporateProxy> {
        let proxy = self.settings.corporate_proxy.as_ref();
        proxy.filter(|proxy| proxy.carries(target))
    }

    async fn route(&self, target: &Target, leg: &mut Leg) -> Result<Stream, Failure> {
        match self.corporate_proxy_for(target) {
            Some(proxy) => proxy.tunnel(self.reach(proxy, leg).await?, target).await,
            None => self.direct(target, leg).await,
        }
    }

    async fn reach(&self, proxy: &CorporateProxy, leg: &mut Leg) -> Result<Stream, Failure> {
        let stream = self.direct(&proxy.target, leg).await;
        stream.map_err(|failure| proxy.unreachable(&failure))
    }

    /// Tries each address in turn, and leaves time for the later ones.
    async fn direct(&self, target: &Target, leg: &mut Leg) -> Result<Stream, Failure> {
        let addresses = resolve(target).await;
        let share = self.settings.timeouts.connect / addresses.len().clamp(1, 4) as u32;
        let mut first_error = None;
        for address in addresses {
            let attempt = timeout(share, TcpStream::connect(address)).await;
            match attempt.unwrap_or_else(|_| Err(ErrorKind::TimedOut.into())) {
                Ok(stream) => {
                    self.refuse_loop(&stream)?;
                    let _ = stream.set_nodelay(true);
                    leg.address = Some(address.to_string());
                    return Ok(Box::new(stream));
                }
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(match first_error {
            Some(error) => diagnosis::unreachable(&target.host_and_port(), &error),
            None => diagnosis::unresolved(&target.host),
        })
    }

    fn refuse_loop(&self, stream: &TcpStream) -> Result<(), Failure> {
        let (Some(own), Ok(peer), Ok(local)) =
            (self.own_address, stream.peer_addr(), stream.local_addr())
        else {
            return Ok(());
        };
        let ip = peer.ip().to_canonical();
        let on_this_machine = ip.is_loopback() || peer.ip() == local.ip();
        let covered = own.ip().is_unspecified() && (own.is_ipv6() || ip.is_ipv4());
        if peer.port() == own.port() && (ip == own.ip() || covered && on_this_machine) {
            let message = format!("{peer} is gridtap itself");
            let failure = Failure::new(Side::Recorder, Cause::Denied, message);
            return Err(failure.with_hint("point the request, or --upstream, at the real server"));
        }
        Ok(())
    }
}

async fn resolve(target: &Target) -> Vec<SocketAddr> {
    // Hosts files often list one family only, and servers listen on either.
    if is_localhost(&target.host) {
        let both: [IpAddr; 2] = [Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()];
        return both.map(|ip| SocketAddr::new(ip, target.port)).into();
    }
    let found = lookup_host((target.host.as_str(), target.port)).await;
    found.map(Iterator::collect).unwrap_or_default()
}

fn known_tls(connector: &Connector, name: &ServerName<'_>, requested: Option<bool>) -> Tls {
    let presented = connector.identity().filter(|_| requested != Some(false));
    Tls {
        server_name: matches!(name, ServerName::DnsName(_)).then(|| name.to_str().into_owned()),
        certificate_requested: requested,
        presented: presented.map(|identity| describe::describe_certificate(&identity.chain()[0])),
        verified: connector.verifies(),
        ..Tls::default()
    }
}

fn wants_other_protocol(error: &io::Error) -> bool {
    tls_error(error)
        == Some(&rustls::Error::AlertReceived(
            AlertDescription::NoApplicationProtocol,
        ))
}
