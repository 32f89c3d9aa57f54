//! Checks a CONNECT, and serves the tunnel that it opens as a connection of its own.

use std::sync::Arc;

use http::{Response, StatusCode};

use super::{ClientConnection, ClientRequest};
use crate::exchange::{Cause, Failure, Kind, Side};
use crate::net::messages::Refusal;
use crate::net::{Payload, Target, wire};

impl ClientConnection {
    /// The server that a CONNECT names, if the client may ask for it.
    pub fn connect_target(&self, request: &ClientRequest) -> Result<Target, Refusal> {
        self.check_credentials(request)?;
        if self.tunnel.is_some() {
            return Err(Refusal::denied(
                StatusCode::METHOD_NOT_ALLOWED,
                "this CONNECT is inside another",
                "to go through a second proxy, give it as --upstream-proxy",
            ));
        }
        let target = Target::of(&request.connect_url())
            .ok()
            .filter(|_| request.message.uri().scheme().is_none());
        let message = "CONNECT must name a host and a port";
        Ok(target.ok_or_else(|| Failure::new(Side::Downstream, Cause::Protocol, message))?)
    }

    /// Records and answers a CONNECT that opens no tunnel.
    pub fn refuse_connect(
        &self,
        mut request: ClientRequest,
        refusal: Refusal,
    ) -> Response<Payload> {
        let url = request.connect_url();
        refusal.record_in(&self.begin(Kind::Connection, &mut request, url))
    }

    /// Accepts a CONNECT, and passes the requests in its tunnel to the listener's handler.
    ///
    /// No server is dialled yet, since the identity to present depends on the client's handshake.
    pub fn intercept(&self, request: ClientRequest, target: Target) -> Response<Payload> {
        let upgrade = hyper::upgrade::on(request.message);
        let mut inner = self.clone();
        inner.tunnel = Some(target.into());
        inner.leg.tls = None;
        inner.affinity = Arc::default();
        self.listener.spawn(async move {
            if let Ok(stream) = upgrade.await {
                inner.serve(wire::reclaim(stream)).await;
            }
        });
        Response::default()
    }
}
