//! The leg between clients and gridtap: what a connection speaks, and serving it.

mod connect;
mod handshake;
mod request;
mod respond;

use std::net::IpAddr;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hyper::server::conn::{http1, http2};
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::time::sleep;

pub use request::ClientRequest;
pub use respond::{Responding, answer_with};

use super::limits::{MAX_HEAD, MAX_HEADERS, MAX_STREAMS};
use super::listener::ListenerState;
use super::upstream::Affinity;
use super::wire::{ConnectionState, DownstreamWire, Socket, Stream};
use super::{Handler, Target, diagnosis};
use crate::exchange::{Cause, Failure, Leg, Request, Side};

/// A client's connection, or a tunnel within one that gridtap reads.
#[derive(Clone)]
pub struct ClientConnection {
    pub listener: Arc<ListenerState>,
    handler: Arc<dyn Handler>,
    pub leg: Leg,
    /// The server named by the CONNECT that opened it.
    pub tunnel: Option<Arc<Target>>,
    /// It has shown a certificate from the required CA.
    has_verified_certificate: bool,
    /// gridtap's own address, as this client dialled it.
    local_ip: IpAddr,
    pub(super) affinity: Arc<Affinity>,
    /// See [`Socket::reset`].
    reset: Arc<AtomicBool>,
}

/// A [`ClientConnection`] that has begun to speak HTTP.
struct HttpConnection {
    client: ClientConnection,
    state: Arc<ConnectionState>,
    is_http_1_0: AtomicBool,
}

impl ClientConnection {
    pub(super) fn accept(
        listener: Arc<ListenerState>,
        handler: Arc<dyn Handler>,
        socket: Socket,
        leg: Leg,
    ) -> impl Future<Output = ()> {
        let own_address = socket.stream.local_addr().unwrap_or(listener.address);
        let client = Self {
            listener,
            handler,
            local_ip: own_address.ip().to_canonical(),
            leg,
            tunnel: None,
            affinity: Arc::default(),
            has_verified_certificate: false,
            reset: socket.reset.clone(),
        };
        client.serve(Box::new(socket))
    }

    /// Boxed because a tunnel makes it recursive.
    fn serve(mut self, stream: Stream) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async move {
            let Some((stream, http_2)) = self.open(stream).await else {
                return;
            };
            let connection = Arc::new(HttpConnection {
                client: self,
                state: ConnectionState::new(!http_2),
                is_http_1_0: AtomicBool::new(false),
            });
            let io = TokioIo::new(DownstreamWire::new(stream, connection.state.clone()));
            if http_2 {
                connection.serve_http_2(io).await;
            } else {
                connection.serve_http_1(io).await;
            }
        })
    }

    /// Records a failure that belongs to no request.
    fn record_failure(&self, request: Option<Request>, failure: Failure) {
        let request = request.unwrap_or_else(|| Request {
            method: self.tunnel.as_ref().map_or("", |_| "CONNECT").to_owned(),
            url: self.origin(),
            ..Request::default()
        });
        self.listener
            .record_connection(request, self.leg.clone(), failure);
    }

    /// The scheme and authority that the client believes it has reached.
    fn origin(&self) -> String {
        match (&self.tunnel, &self.leg.tls) {
            (Some(target), _) => target.origin().to_owned(),
            (None, Some(_)) => format!("https://{}", self.listener.address),
            (None, None) => format!("http://{}", self.listener.address),
        }
    }
}

impl HttpConnection {
    async fn serve_http_1(self: Arc<Self>, io: TokioIo<DownstreamWire>) {
        let service = service_fn(|request| self.accept(request));
        let connection = http1::Builder::new()
            .auto_date_header(false)
            .preserve_header_case(true)
            .header_read_timeout(None)
            .max_headers(MAX_HEADERS)
            .max_header_size(MAX_HEAD)
            .serve_connection(io, service);
        let mut connection = pin!(connection.with_upgrades());
        let outcome = self
            .run(connection.as_mut(), |connection| {
                connection.graceful_shutdown();
            })
            .await;
        self.record_unserved(outcome);
    }

    async fn serve_http_2(self: Arc<Self>, io: TokioIo<DownstreamWire>) {
        let service = service_fn(|request| self.accept(request));
        let connection = http2::Builder::new(TokioExecutor::new())
            .auto_date_header(false)
            .max_header_list_size(MAX_HEAD as u32)
            .max_concurrent_streams(MAX_STREAMS)
            .serve_connection(io, service);
        let outcome = self
            .run(pin!(connection), |connection| {
                connection.graceful_shutdown();
            })
            .await;
        self.record_unserved(outcome);
    }

    /// Runs a connection to its end, or gives `None` if it idled and then would not close.
    async fn run<C: Future>(
        &self,
        mut connection: Pin<&mut C>,
        ask_to_close: impl FnOnce(Pin<&mut C>),
    ) -> Option<C::Output> {
        // This is polled at every wake, and a child's lock is not shared with other connections.
        let stop = self.client.listener.stop.child_token();
        tokio::select! {
            biased;
            outcome = &mut connection => return Some(outcome),
            () = stop.cancelled() => {}
            () = self.state.idle_for(self.client.listener.limits.idle) => {}
        }
        ask_to_close(connection.as_mut());
        tokio::select! {
            outcome = connection => Some(outcome),
            _ = async { tokio::join!(sleep(CLOSE_GRACE), self.state.idle_for(CLOSE_GRACE)) } => None,
        }
    }

    /// Leaves a record of whatever the client sent that never became a request.
    fn record_unserved(&self, outcome: Option<hyper::Result<()>>) {
        let client = &self.client;
        let head = self.state.unserved();
        let downstream = |cause, message| Failure::new(Side::Downstream, cause, message);
        let failure = match (outcome, self.state.tls_error().zip(client.leg.tls.as_ref())) {
            (_, Some((error, tls))) => client.handshake_context(tls).explain(&error),
            (Some(Err(error)), _) if error.is_user() => {
                let unframed = self.is_http_1_0.load(Ordering::Relaxed);
                return client.reset.store(unframed, Ordering::Relaxed);
            }
            (Some(Err(error)), _) if diagnosis::is_malformed(&error) => {
                diagnosis::bad_request(&error)
            }
            (Some(Err(_)), _) if head.is_some() => {
                downstream(Cause::Closed, "the client left before its request was read")
            }
            (None, _) if head.is_some() && !client.listener.stop.is_cancelled() => downstream(
                Cause::Timeout,
                "the client never finished the head of its request",
            ),
            _ => return,
        };
        let request = head.and_then(|head| {
            let (method, target) = head.request_line()?;
            Some(Request {
                method,
                url: if target.starts_with('/') {
                    client.origin() + &target
                } else {
                    target
                },
                headers: head.headers.clone(),
                ..Request::default()
            })
        });
        let failure = match (&request, &client.tunnel, failure.cause) {
            (None, Some(_), Cause::Protocol) if let Some(advice) = client.handler.passthrough() => {
                failure.with_hint(format!("if this host does not speak HTTP, {advice}"))
            }
            _ => failure,
        };
        client.record_failure(request, failure);
    }
}

/// How long a connection that was asked to close gets to do so.
const CLOSE_GRACE: Duration = Duration::from_millis(500);
