//! Relays traffic between clients and servers, on top of `net`.
//!
//! A [`Proxy`] serves one listener, and its [`Routing`] says where the traffic goes. `forward` and
//! `reverse` find the server for each request, and `relay` passes the request on and the answer
//! back. `tunnel` copies bytes unread, and `frames` records the messages in a TCP stream.
//!
//! Only two modules change what a client gets, and only on request: `inject` and `links`.

mod forward;
mod frames;
mod inject;
mod links;
mod reframe;
mod relay;
mod reverse;
#[cfg(test)]
mod tests;
mod tunnel;

use std::sync::Arc;

use tokio_util::sync::CancellationToken;

pub use forward::Forward;
pub use frames::Framing;
pub use inject::{InjectionRule, Injections};
pub use reverse::Reverse;

use self::forward::ForwardHandler;
use self::frames::TcpRelay;
use self::relay::Relay;
use self::reverse::ReverseHandler;
use crate::net::{Listener, Mode, Observer, Target, UpstreamSettings, Upstreams};

/// What one listener relays, and how.
pub struct Proxy {
    pub routing: Routing,
    pub settings: UpstreamSettings,
    pub injections: Injections,
}

/// Where a listener's traffic goes.
pub enum Routing {
    /// To the server that each request names.
    Forward(Forward),
    /// To one HTTP server.
    Reverse(Reverse),
    /// To one TCP server. Without a framing, each connection is recorded as one tunnel.
    Tcp {
        target: Target,
        framing: Option<Framing>,
    },
}

impl Proxy {
    /// A forward proxy that reads every tunnel.
    pub fn forward(settings: UpstreamSettings) -> Self {
        Self {
            routing: Routing::Forward(Forward::default()),
            settings,
            injections: Injections::default(),
        }
    }

    /// Relays until `stop`. Every exchange has been recorded when it returns.
    pub async fn serve(self, listener: Listener, observer: Observer, stop: CancellationToken) {
        let upstreams =
            |passthrough| Upstreams::new(self.settings, Some(listener.address()), passthrough);
        let mode = match self.routing {
            Routing::Forward(forward) => {
                let relay = Relay {
                    upstreams: upstreams(Some(forward::PASSTHROUGH)),
                    injections: self.injections,
                };
                Mode::Http(Arc::new(ForwardHandler { forward, relay }))
            }
            Routing::Reverse(reverse) => {
                let relay = Relay {
                    upstreams: upstreams(Some(reverse::PASSTHROUGH)),
                    injections: self.injections,
                };
                Mode::Http(Arc::new(ReverseHandler { reverse, relay }))
            }
            Routing::Tcp { target, framing } => Mode::Tcp(Arc::new(TcpRelay {
                upstreams: upstreams(None),
                target,
                framing,
            })),
        };
        listener.serve(mode, observer, stop).await;
    }
}
