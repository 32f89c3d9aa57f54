//! Passes one request to its server and the response back.

use std::sync::Arc;

use http::header::{CONTENT_LENGTH, EXPECT, TRAILER};
use http::{Request, Response, StatusCode, Version};
use hyper::body::{Body as _, Incoming};
use hyper::upgrade::OnUpgrade;

use super::ClientConnection;
use super::dispatch::Destination;
use crate::exchange::{self, Exchange, Kind};
use crate::net::body::{ContinueSignal, Payload};
use crate::net::messages::{self, Refusal};
use crate::net::record::{InFlightExchange, Part};
use crate::net::upstream::Outgoing;
use crate::net::{tunnel, wire};

impl ClientConnection {
    pub(super) async fn relay(
        &self,
        mut request: Request<Incoming>,
        destination: Destination,
        record: &Arc<InFlightExchange>,
    ) -> Result<Response<Payload>, Refusal> {
        let version = request.version();
        let upgrade = request.extensions_mut().remove::<OnUpgrade>();
        let upgrade = upgrade.filter(|_| messages::asks_for_upgrade(request.headers()));
        messages::strip_hop_by_hop(request.headers_mut(), upgrade.is_some());
        let mut request =
            request.map(|it| Payload::copied(it, Part::Request, record.clone(), None));
        let go_ahead = honour_expect(&mut request);

        let outgoing = Outgoing {
            request,
            target: destination.target,
            aim: destination.aim,
            caller: &self.leg,
        };
        let sent = self.listener_state.upstreams.send(outgoing, record).await;
        let mut response = sent.map_err(|failure| record.first_failure(failure))?;
        response.body_mut().hold_go_ahead(go_ahead);

        let switched = response.status() == StatusCode::SWITCHING_PROTOCOLS;
        let offers_upgrade =
            response.status() == StatusCode::UPGRADE_REQUIRED && version == Version::HTTP_11;
        messages::strip_hop_by_hop(response.headers_mut(), switched || offers_upgrade);
        if let Some(client) = upgrade.filter(|_| switched) {
            self.splice(client, hyper::upgrade::on(&mut response), record);
        }
        let to_http_1 = response.version() == Version::HTTP_2 && version != Version::HTTP_2;
        if to_http_1 && response.headers().contains_key(TRAILER) {
            // HTTP/1 has trailers only after chunks.
            messages::retain(response.headers_mut(), |name| name != CONTENT_LENGTH);
        }
        *response.version_mut() = version;
        Ok(response)
    }

    /// Joins the two connections after a 101. What passes then is a tunnel with its own record.
    fn splice(&self, client: OnUpgrade, server: OnUpgrade, handshake: &InFlightExchange) {
        let exchange = handshake.edit(|handshake| Exchange {
            kind: Kind::Tunnel,
            request: exchange::Request {
                url: handshake.request.url.clone(),
                ..exchange::Request::default()
            },
            downstream: handshake.downstream.clone(),
            upstream: handshake.upstream.clone(),
            ..Exchange::default()
        });
        let listener_state = self.listener_state.clone();
        self.listener_state.tasks.spawn(async move {
            if let Ok((client, server)) = tokio::try_join!(client, server) {
                let record = listener_state.observer.begin(exchange);
                tunnel::unread(
                    &listener_state,
                    wire::reclaim(client),
                    wire::reclaim(server),
                    &record,
                )
                .await;
            }
        });
    }
}

/// Leaves it to the server whether the client is told `100 Continue`.
fn honour_expect(request: &mut Request<Payload>) -> Option<ContinueSignal> {
    let expects = request.headers().get(EXPECT)?.as_bytes();
    if !expects.eq_ignore_ascii_case(b"100-continue") || request.body().is_end_stream() {
        return None;
    }
    let go_ahead = request.body_mut().await_go_ahead();
    let on_continue = go_ahead.clone();
    hyper::ext::on_informational(request, move |interim| {
        if interim.status() == StatusCode::CONTINUE {
            on_continue.give();
        }
    });
    Some(go_ahead)
}
