//! Listens, dials and speaks HTTP, and hands a copy of each exchange to an [`ExchangeSink`].
//!
//! - A [`Listener`] accepts connections. `downstream` finds out what each client speaks, and passes
//!   its requests to a [`Responder`] or a [`Handler`].
//! - [`Upstreams`] dials servers and pools the connections. [`Client`] sends gridtap's own requests.
//! - On both legs a `wire` lies between the socket and hyper, and sees the bytes that hyper hides.
//! - An [`InFlightExchange`] collects the record. It goes to the sink when its last holder drops it.
//!
//! Everything runs on tokio's workers. No lock is held across an `await`.

mod access;
mod body;
mod client;
mod config;
mod describe;
mod diagnosis;
mod downstream;
mod in_flight;
mod limits;
mod listener;
pub mod messages;
mod pattern;
mod record;
#[cfg(test)]
mod tests;
mod upstream;
pub mod wire;

use std::pin::Pin;
use std::sync::Arc;

pub use access::{Access, Network};
pub use body::{ContinueSignal, Payload};
pub use client::Client;
pub use config::{HostConfig, IdentityConfig, RouteConfig};
pub use describe::describe_certificate;
pub use downstream::{ClientConnection, ClientRequest, answer_with};
pub use in_flight::{InFlight, Unfinished};
pub use limits::{Limits, Timeouts};
pub use listener::{Listener, ListenerState};
pub use pattern::HostPattern;
pub use record::{InFlightExchange, Observer, Part};
pub use upstream::{
    CorporateProxy, HttpVersion, Outgoing, RequestTarget, Target, TlsOptions, UpstreamSettings,
    Upstreams,
};

use crate::exchange::{Exchange, Failure, Leg, Request, Response};
use crate::util::lock;

/// Takes each finished exchange. It is called on tokio's workers, so it must not block.
pub trait ExchangeSink: Send + Sync {
    fn record(&self, exchange: Exchange);

    /// Waits while the sink is overloaded. A listener awaits this before it begins an exchange.
    fn room(&self) -> BoxFuture<'_, ()> {
        Box::pin(async {})
    }
}

/// Answers requests in place of a server. A failure is answered with gridtap's own error.
pub trait Responder: Send + Sync {
    fn respond<'a>(
        &'a self,
        request: &'a Request,
        downstream: &'a Leg,
    ) -> BoxFuture<'a, Result<Response, Failure>>;
}

/// Takes every request of a listener, CONNECT included. It checks access and begins the record.
pub trait Handler: Send + Sync {
    fn handle<'a>(
        &'a self,
        client: &'a ClientConnection,
        request: ClientRequest,
    ) -> BoxFuture<'a, Answer>;

    /// How a user can have a connection passed on unread, for the hints about TLS that fails.
    fn passthrough(&self) -> Option<&'static str> {
        None
    }
}

/// What a [`Handler`] gives the client.
pub type Answer = Result<http::Response<Payload>, Disconnect>;

/// Closes the connection without an answer. On HTTP/2 it resets the request's stream.
#[derive(Debug, thiserror::Error)]
#[error("the connection was closed on purpose")]
pub struct Disconnect;

/// Takes every connection of a listener that does not speak HTTP.
pub trait TcpHandler: Send + Sync {
    fn handle(
        self: Arc<Self>,
        listener: Arc<ListenerState>,
        client: wire::Stream,
        downstream: Leg,
    ) -> BoxFuture<'static, ()>;
}

/// What a listener passes its traffic to.
pub enum Mode {
    /// Answers whole requests, whether it is called directly or as a forward proxy.
    Respond(Arc<dyn Responder>),
    Http(Arc<dyn Handler>),
    Tcp(Arc<dyn TcpHandler>),
}

/// The result of an async trait method.
pub type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;
