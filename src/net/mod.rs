//! Listens, relays, and hands a copy of each exchange to a [`ExchangeSink`].
//!
//! A [`Listener`] accepts connections in one [`Mode`]. `downstream` finds out what each client
//! speaks and serves it; `upstream` dials and pools connections to servers. Both wrap their sockets
//! in a `wire`, which sees the bytes that hyper hides. A `record` gathers an exchange from all of
//! them and goes to the tap when the last lets go of it.

mod access;
mod body;
mod client;
mod config;
mod diagnosis;
mod downstream;
mod facts;
mod frames;
mod in_flight;
mod limits;
mod listener;
mod messages;
mod pattern;
mod record;
#[cfg(test)]
mod tests;
mod tunnel;
mod upstream;
mod wire;

use std::pin::Pin;
use std::sync::Arc;

use anyhow::Result;

pub use access::{Access, Network};
pub use client::Client;
pub use config::{HostConfig, IdentityConfig, RouteConfig};
pub use facts::describe_certificate;
pub use frames::Framing;
pub use in_flight::{InFlight, Unfinished};
pub use limits::{Limits, Timeouts};
pub use listener::Listener;
pub use pattern::HostPattern;
pub use record::Observer;
pub use upstream::{CorporateProxy, HttpVersion, Target, UpstreamSettings};

use crate::exchange::{Exchange, Failure, Leg, Request, Response};
use crate::util::lock;

/// Takes each finished exchange. It is called on the relay's threads, so it may wait only under overload.
pub trait ExchangeSink: Send + Sync {
    fn record(&self, exchange: Exchange);
}

/// Answers requests in place of a server. A failure is answered with gridtap's own error.
pub trait Responder: Send + Sync {
    fn respond<'a>(
        &'a self,
        request: &'a Request,
        downstream: &'a Leg,
    ) -> Pin<Box<dyn Future<Output = Result<Response, Failure>> + Send + 'a>>;
}

/// What a listener does with its traffic.
pub enum Mode {
    /// Relays each request to the server that it names.
    Forward(Forward),
    /// Relays every request to one server.
    Reverse(Reverse),
    /// Answers by itself, whether it is called directly or as a forward proxy.
    Respond(Arc<dyn Responder>),
    /// Relays a TCP stream to one server, and records the frames in it.
    Frames(Frames),
}

impl Mode {
    pub fn forward(settings: UpstreamSettings) -> Self {
        Self::Forward(Forward {
            settings,
            intercept: Vec::new(),
            tunnel: Vec::new(),
        })
    }

    fn upstream_settings(&self) -> Option<&UpstreamSettings> {
        match self {
            Self::Forward(Forward { settings, .. })
            | Self::Reverse(Reverse { settings, .. })
            | Self::Frames(Frames { settings, .. }) => Some(settings),
            Self::Respond(_) => None,
        }
    }
}

pub struct Forward {
    pub settings: UpstreamSettings,
    /// If there are any, CONNECTs to other hosts are tunnelled unread.
    pub intercept: Vec<HostPattern>,
    /// CONNECTs to these are tunnelled unread.
    pub tunnel: Vec<HostPattern>,
}

impl Forward {
    fn reads(&self, target: &Target) -> bool {
        (self.intercept.is_empty() || target.is_among(&self.intercept))
            && !target.is_among(&self.tunnel)
    }
}

pub struct Reverse {
    pub settings: UpstreamSettings,
    /// Sends the client's `Host` instead of the server's own name.
    pub keep_host: bool,
    target: Arc<Target>,
    /// Goes before every request's path.
    base_path: String,
}

impl Reverse {
    pub fn new(url: &str, settings: UpstreamSettings) -> Result<Self> {
        let (target, base_path) = Target::with_base_path(url)?;
        Ok(Self {
            settings,
            keep_host: false,
            target: target.into(),
            base_path,
        })
    }
}

pub struct Frames {
    pub settings: UpstreamSettings,
    pub target: Target,
    /// Without it, each connection is recorded as one tunnel.
    pub framing: Option<Framing>,
}
