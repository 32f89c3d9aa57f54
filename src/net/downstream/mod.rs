//! The leg between clients and gridtap: what a connection speaks, and serving it.

mod connect;
mod dispatch;
mod greeting;
mod relay;
mod respond;

use std::convert::Infallible;
use std::net::IpAddr;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hyper::server::conn::{http1, http2};
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::time::sleep;

use super::limits::{MAX_HEAD, MAX_HEADERS, MAX_STREAMS};
use super::listener::ListenerState;
use super::wire::{DownstreamWire, Socket, Stream, Watch};
use super::{Target, diagnosis};
use crate::exchange::{Cause, Failure, Leg, Request, Side};

/// A client's connection, or a tunnel within one that gridtap reads.
#[derive(Clone)]
pub struct ClientConnection {
    listener_state: Arc<ListenerState>,
    leg: Leg,
    /// Where the CONNECT that opened it was aimed.
    tunnel: Option<Arc<Target>>,
    /// It has shown a certificate from the required CA.
    certified: bool,
    /// gridtap's own address, as this client dialled it.
    reached_at: IpAddr,
    reset: Arc<AtomicBool>,
}

/// A [`ClientConnection`] that has begun to speak HTTP.
struct HttpConnection {
    caller: ClientConnection,
    watch: Arc<Watch>,
    spoke_http_1_0: AtomicBool,
}

impl ClientConnection {
    pub fn greet(
        listener_state: Arc<ListenerState>,
        socket: Socket,
        leg: Leg,
    ) -> impl Future<Output = ()> {
        let own_address = socket.stream.local_addr().unwrap_or(listener_state.address);
        let caller = Self {
            listener_state,
            reached_at: own_address.ip().to_canonical(),
            leg,
            tunnel: None,
            certified: false,
            reset: socket.reset.clone(),
        };
        caller.serve(Box::new(socket))
    }

    /// Boxed because a tunnel makes it recursive.
    fn serve(mut self, stream: Stream) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async move {
            let Some((stream, http_2)) = self.open(stream).await else {
                return;
            };
            let served = Arc::new(HttpConnection {
                caller: self,
                watch: Watch::new(!http_2),
                spoke_http_1_0: AtomicBool::new(false),
            });
            let io = TokioIo::new(DownstreamWire::new(stream, served.watch.clone()));
            if http_2 {
                served.speak_http_2(io).await
            } else {
                served.speak_http_1(io).await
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
        self.listener_state
            .record_connection(request, self.leg.clone(), failure);
    }

    /// The scheme and authority that the client believes it has reached.
    fn origin(&self) -> String {
        match (&self.tunnel, &self.leg.tls) {
            (Some(target), _) => target.origin().to_owned(),
            (None, Some(_)) => format!("https://{}", self.listener_state.address),
            (None, None) => format!("http://{}", self.listener_state.address),
        }
    }
}

impl HttpConnection {
    async fn speak_http_1(self: Arc<Self>, io: TokioIo<DownstreamWire>) {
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
            .run(connection.as_mut(), |it| it.graceful_shutdown())
            .await;
        self.conclude(outcome);
    }

    async fn speak_http_2(self: Arc<Self>, io: TokioIo<DownstreamWire>) {
        let service = service_fn(|request| self.accept(request));
        let connection = http2::Builder::new(TokioExecutor::new())
            .auto_date_header(false)
            .max_header_list_size(MAX_HEAD as u32)
            .max_concurrent_streams(MAX_STREAMS)
            .serve_connection(io, service);
        let outcome = self
            .run(pin!(connection), |it| it.graceful_shutdown())
            .await;
        self.conclude(outcome);
    }

    /// Runs a connection to its end, or gives `None` if it idled and then would not close.
    async fn run<C: Future>(
        &self,
        mut connection: Pin<&mut C>,
        ask_to_close: impl FnOnce(Pin<&mut C>),
    ) -> Option<C::Output> {
        // This is polled at every wake, and a child's lock is not shared with other connections.
        let stop = self.caller.listener_state.stop.child_token();
        tokio::select! {
            biased;
            outcome = &mut connection => return Some(outcome),
            () = stop.cancelled() => {}
            () = self.watch.idle_for(self.caller.listener_state.limits.idle) => {}
        }
        ask_to_close(connection.as_mut());
        tokio::select! {
            outcome = connection => Some(outcome),
            _ = async { tokio::join!(sleep(FAREWELL), self.watch.idle_for(FAREWELL)) } => None,
        }
    }

    /// Leaves a record of whatever the client sent that never became a request.
    fn conclude(&self, outcome: Option<hyper::Result<()>>) {
        let caller = &self.caller;
        let head = self.watch.unserved();
        let downstream = |cause, message| Failure::new(Side::Downstream, cause, message);
        let failure = match (outcome, self.watch.tls_error().zip(caller.leg.tls.as_ref())) {
            (_, Some((error, tls))) => diagnosis::downstream_tls(&error, tls),
            (Some(Err(error)), _) if error.is_user() => {
                let unframed = self.spoke_http_1_0.load(Ordering::Relaxed);
                return caller.reset.store(unframed, Ordering::Relaxed);
            }
            (Some(Err(error)), _) if diagnosis::is_malformed(&error) => {
                diagnosis::bad_request(&error)
            }
            (Some(Err(_)), _) if head.is_some() => {
                downstream(Cause::Closed, "the client left before its request was read")
            }
            (None, _) if head.is_some() && !caller.listener_state.stop.is_cancelled() => {
                downstream(
                    Cause::Timeout,
                    "the client never finished the head of its request",
                )
            }
            _ => return,
        };
        let request = head.and_then(|head| {
            let (method, target) = head.request_line()?;
            Some(Request {
                method,
                url: if target.starts_with('/') {
                    caller.origin() + &target
                } else {
                    target
                },
                headers: head.headers.clone(),
                ..Request::default()
            })
        });
        let failure = match (&request, &caller.tunnel, failure.cause) {
            (None, Some(_), Cause::Protocol) => failure.with_hint(NOT_HTTP),
            _ => failure,
        };
        caller.record_failure(request, failure);
    }
}

type Answer = Result<http::Response<super::body::Payload>, Infallible>;

/// How long a connection that was asked to close gets to do so.
const FAREWELL: Duration = Duration::from_millis(500);
const NOT_HTTP: &str = "if this host does not speak HTTP, --tunnel HOST passes it on unread";
