//! Answers CONNECT, and then reads the tunnel or passes it on unread.

use std::sync::Arc;

use http::{Request, Response, StatusCode};
use hyper::body::Incoming;
use hyper::upgrade::OnUpgrade;

use super::ClientConnection;
use super::dispatch::{not_a_forward_proxy, refuse};
use crate::exchange::{Cause, Exchange, Failure, Kind, Leg, Side};
use crate::net::body::Payload;
use crate::net::messages::Refusal;
use crate::net::record::InFlightExchange;
use crate::net::wire::{self, Head};
use crate::net::{Mode, Target, tunnel};

impl ClientConnection {
    pub(super) async fn connect(
        &self,
        mut request: Request<Incoming>,
        head: Option<Head>,
    ) -> Response<Payload> {
        let url = format!("tcp://{}", request.uri());
        let target = self.connect_target(&request, &url);
        let client = hyper::upgrade::on(&mut request);
        let begin = |kind| {
            let described = self.describe(&request, head, url);
            self.listener_state
                .observer
                .begin(Exchange { kind, ..described })
        };
        match (target, &self.listener_state.mode) {
            (Err(refusal), _) => return refuse(&begin(Kind::Connection), refusal),
            (Ok(target), Mode::Forward(forward)) if !forward.reads(&target) => {
                let record = begin(Kind::Tunnel);
                if let Err(refusal) = self.pass_unread(client, &target, record.clone()).await {
                    return refuse(&record, refusal);
                }
            }
            (Ok(target), _) => self.intercept(client, target),
        }
        Response::default()
    }

    fn connect_target(&self, request: &Request<Incoming>, url: &str) -> Result<Target, Refusal> {
        self.check_credentials(request)?;
        if let Mode::Reverse(reverse) = &self.listener_state.mode {
            return Err(not_a_forward_proxy(reverse));
        }
        if self.tunnel.is_some() {
            return Err(Refusal::denied(
                StatusCode::METHOD_NOT_ALLOWED,
                "this CONNECT is inside another",
                "to go through a second proxy, give it as --upstream-proxy",
            ));
        }
        let target = Target::of(url)
            .ok()
            .filter(|_| request.uri().scheme().is_none());
        let message = "CONNECT must name a host and a port";
        Ok(target.ok_or_else(|| Failure::new(Side::Downstream, Cause::Protocol, message))?)
    }

    /// The server is dialled only for a request, since the caller decides which identity to use.
    fn intercept(&self, client: OnUpgrade, target: Target) {
        let mut inner = self.clone();
        inner.tunnel = Some(target.into());
        inner.leg.tls = None;
        self.listener_state.tasks.spawn(async move {
            if let Ok(client) = client.await {
                inner.serve(wire::reclaim(client)).await;
            }
        });
    }

    async fn pass_unread(
        &self,
        client: OnUpgrade,
        target: &Target,
        record: Arc<InFlightExchange>,
    ) -> Result<(), Refusal> {
        self.check_certificate()?;
        let mut leg = Leg::default();
        let server = self.listener_state.upstreams.tcp(target, &mut leg).await?;
        record.edit(|exchange| exchange.upstream = leg);
        let listener_state = self.listener_state.clone();
        self.listener_state.tasks.spawn(async move {
            if let Ok(client) = client.await {
                tunnel::unread(&listener_state, wire::reclaim(client), server, &record).await;
            }
        });
        Ok(())
    }
}
