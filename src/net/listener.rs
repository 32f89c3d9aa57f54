//! Binds a port and accepts connections on it.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use socket2::{Domain, TcpKeepalive, Type};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use tracing::{Instrument, debug, debug_span};

use super::downstream::{ClientConnection, Responding};
use super::limits::DRAIN;
use super::record::Observer;

use super::wire::Socket;
use super::{Access, Handler, Limits, Mode};
use crate::exchange::{Cause, Exchange, Failure, Kind, Leg, Request, Side};
use crate::tls::{Acceptor, Authority, CertificateSource, ClientAuth};

/// A bound port. It speaks TLS or plain, whichever a client starts with.
pub struct Listener {
    socket: std::net::TcpListener,
    address: SocketAddr,
    acceptor: Option<Acceptor>,
    access: Access,
    limits: Limits,
}

/// What all connections to one listener share.
pub struct ListenerState {
    pub address: SocketAddr,
    mode: Mode,
    pub acceptor: Option<Acceptor>,
    pub access: Access,
    pub limits: Limits,

    pub observer: Arc<Observer>,
    pub stop: CancellationToken,
    tasks: TaskTracker,
}

impl Listener {
    /// Binds `HOST:PORT`, or a bare port on loopback. Any other than a loopback address needs
    /// something that keeps strangers out. Without an acceptor it speaks no TLS.
    pub fn bind(
        address: &str,
        acceptor: Option<Acceptor>,
        access: Access,
        limits: Limits,
    ) -> Result<Self> {
        let wanted = parse_address(address)?;
        let guarded = access.lists_addresses()
            || access.needs_credentials()
            || acceptor
                .as_ref()
                .is_some_and(Acceptor::requires_certificates);
        ensure!(
            guarded || wanted.ip().to_canonical().is_loopback(),
            "anyone who can reach {wanted} could use gridtap and its identities; say who may{}",
            match acceptor {
                Some(_) => " with --allow, --proxy-auth or --downstream-ca",
                None => " with --allow",
            }
        );
        raise_descriptor_limit();
        let socket = listen(wanted).map_err(|error| match error.kind() {
            ErrorKind::AddrInUse => anyhow!(
                "cannot listen on {wanted}: the port is in use; choose another, or 0 for any free one"
            ),
            _ => anyhow!("cannot listen on {wanted}: {error}"),
        })?;
        Ok(Self {
            address: socket.local_addr()?,
            socket,
            acceptor,
            access,
            limits,
        })
    }

    /// Any free port on loopback, with the CA in `ca_dir`.
    pub fn loopback(ca_dir: &Path) -> Result<Self> {
        let source = CertificateSource::IssuedBy(Authority::open(ca_dir)?.into());
        let acceptor = Acceptor::new(source, ClientAuth::Asked)?;
        Self::bind("0", Some(acceptor), Access::default(), Limits::default())
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The CA that its clients must trust, if it shows certificates of gridtap's.
    pub fn ca_path(&self) -> Option<&Path> {
        self.acceptor.as_ref()?.ca_path()
    }

    /// Serves until `stop`, then lets unfinished exchanges finish. All are recorded by its return.
    pub async fn serve(self, mode: Mode, observer: Observer, stop: CancellationToken) {
        let listener = Arc::new(ListenerState {
            address: self.address,
            mode,
            acceptor: self.acceptor,
            access: self.access,
            limits: self.limits,

            observer: observer.with_body_limit(self.limits.body).into(),
            stop,
            tasks: TaskTracker::new(),
        });
        match TcpListener::from_std(self.socket) {
            Ok(socket) => drop(
                listener
                    .stop
                    .run_until_cancelled(listener.accept_all(socket))
                    .await,
            ),
            Err(error) => {
                let message = format!("cannot accept connections: {error}");
                listener.reject(
                    &Leg::default(),
                    Failure::new(Side::Recorder, Cause::Other, message),
                );
            }
        }
        listener.tasks.close();
        let _ = timeout(DRAIN, listener.tasks.wait()).await;
        listener.observer.abandon();
    }
}

impl ListenerState {
    async fn accept_all(self: &Arc<Self>, socket: TcpListener) {
        let room = Arc::new(Semaphore::new(self.limits.connections));
        loop {
            match socket.accept().await {
                Ok((stream, peer)) => self.admit(stream, peer, &room),
                // Out of descriptors, the client waits in the kernel's queue until some are free.
                Err(_) => sleep(ACCEPT_PAUSE).await,
            }
        }
    }

    fn admit(self: &Arc<Self>, stream: TcpStream, peer: SocketAddr, room: &Arc<Semaphore>) {
        let leg = Leg {
            address: Some(peer.to_string()),
            ..Leg::default()
        };
        if !self.access.admits(peer.ip()) {
            let message = format!("{} is not on the allow-list", peer.ip());
            let failure = Failure::new(Side::Recorder, Cause::Denied, message);
            return self.reject(&leg, failure.with_hint("add it with --allow"));
        }
        let Ok(permit) = room.clone().try_acquire_owned() else {
            let message = format!("{} connections are open already", self.limits.connections);
            let failure = Failure::new(Side::Recorder, Cause::Limit, message);
            return self.reject(
                &leg,
                failure.with_hint("--max-connections raises the limit"),
            );
        };
        let _ = stream.set_nodelay(true);
        let socket = Socket {
            stream,
            reset: Arc::default(),
            _permit: permit,
        };
        debug!(%peer, listener = %self.address, "accepted a connection");
        let handler: Arc<dyn Handler> = match &self.mode {
            Mode::Respond(responder) => Arc::new(Responding(responder.clone())),
            Mode::Http(handler) => handler.clone(),
            Mode::Tcp(handler) => {
                let relayed = handler.clone().handle(self.clone(), Box::new(socket), leg);
                return self.spawn(relayed.instrument(debug_span!("connection", %peer)));
            }
        };
        let served = ClientConnection::accept(self.clone(), handler, socket, leg);
        self.spawn(served.instrument(debug_span!("connection", %peer)));
    }

    /// Starts a task that a stop waits for.
    pub fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        self.tasks.spawn(task.in_current_span());
    }

    fn reject(&self, leg: &Leg, failure: Failure) {
        let request = Request {
            url: format!("tcp://{}", self.address),
            ..Request::default()
        };
        self.record_connection(request, leg.clone(), failure);
    }

    /// Records a connection that failed before it carried a readable request.
    pub fn record_connection(&self, request: Request, downstream: Leg, failure: Failure) {
        self.observer.begin(Exchange {
            kind: Kind::Connection,
            request,
            downstream,
            failure: Some(failure),
            ..Exchange::default()
        });
    }
}

fn parse_address(text: &str) -> Result<SocketAddr> {
    if let Ok(port) = text.parse::<u16>() {
        return Ok(([127, 0, 0, 1], port).into());
    }
    let found = text.to_socket_addrs().ok();
    found
        .and_then(|addresses| addresses.min_by_key(SocketAddr::is_ipv6))
        .with_context(|| {
            format!("cannot listen on `{text}`: write an address such as 127.0.0.1:8080")
        })
}

fn listen(address: SocketAddr) -> io::Result<std::net::TcpListener> {
    let socket = socket2::Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    socket.set_reuse_address(cfg!(unix))?;
    // Accepted sockets inherit this, so a client that vanishes mid-exchange is noticed.
    socket.set_tcp_keepalive(&TcpKeepalive::new().with_time(KEEPALIVE))?;
    socket.bind(&address.into())?;
    socket.listen(BACKLOG)?;
    socket.set_nonblocking(true)?;
    Ok(socket.into())
}

/// Each client takes two descriptors, and the usual soft limit is 1,024 or 256.
fn raise_descriptor_limit() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit, setrlimit};
        let mut limit = getrlimit(Resource::Nofile);
        let wanted = limit.maximum.unwrap_or(u64::MAX).min(WANTED_DESCRIPTORS);
        if limit.current.is_some_and(|current| current < wanted) {
            limit.current = Some(wanted);
            let _ = setrlimit(Resource::Nofile, limit);
        }
    }
}

const BACKLOG: i32 = 4096;
const KEEPALIVE: Duration = Duration::from_secs(60);
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);
const WANTED_DESCRIPTORS: u64 = 65_536;
