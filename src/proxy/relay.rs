//! Passes one request to its server and the response back.

use std::sync::Arc;

use http::header::EXPECT;
use http::{Request, Response, StatusCode, Version};
use hyper::body::{Body as _, Incoming};
use hyper::upgrade::OnUpgrade;

use super::{reframe, tunnel};
use crate::exchange::{self, Exchange, Kind};
use crate::net::messages::{self, Refusal};
use crate::net::{
    ClientConnection, ClientRequest, ContinueSignal, InFlightExchange, Outgoing, Part, Payload,
    RequestTarget, Target, Upstreams, wire,
};

/// What the forward and the reverse proxy both do once they know a request's server.
pub struct Relay {
    pub upstreams: Upstreams,
}

/// Where a request is to be relayed.
pub struct Destination {
    pub target: Arc<Target>,
    pub request_target: RequestTarget,
}

impl Relay {
    /// Records a request, and relays or refuses it.
    pub async fn handle(
        &self,
        client: &ClientConnection,
        mut request: ClientRequest,
        destination: Result<Destination, Refusal>,
    ) -> Response<Payload> {
        let url = match &destination {
            Ok(Destination {
                target,
                request_target,
            }) => messages::url_of(target.origin(), &request_target.path),
            Err(_) => client.requested_url(&request),
        };
        let record = client.begin(Kind::Http, &mut request, url);
        let answer = async {
            client.check_access(&request)?;
            self.relay(client, request.message, destination?, &record)
                .await
        };
        answer
            .await
            .unwrap_or_else(|refusal| refusal.record_in(&record))
    }

    async fn relay(
        &self,
        client: &ClientConnection,
        mut request: Request<Incoming>,
        destination: Destination,
        record: &Arc<InFlightExchange>,
    ) -> Result<Response<Payload>, Refusal> {
        let version = request.version();
        let upgrade = request.extensions_mut().remove::<OnUpgrade>();
        let upgrade = upgrade.filter(|_| messages::asks_for_upgrade(request.headers()));
        messages::strip_hop_by_hop(request.headers_mut(), upgrade.is_some());
        let mut request =
            request.map(|body| Payload::copied(body, Part::Request, record.clone(), None));
        let continue_signal = honour_expect(&mut request);

        let outgoing = Outgoing {
            request,
            target: destination.target,
            request_target: destination.request_target,
            client: Some(client),
        };
        let sent = self.upstreams.send(outgoing, record).await;
        let mut response = sent.map_err(|failure| record.first_failure(failure))?;
        response.body_mut().hold_continue_signal(continue_signal);

        let switched = response.status() == StatusCode::SWITCHING_PROTOCOLS;
        let offers_upgrade =
            response.status() == StatusCode::UPGRADE_REQUIRED && version == Version::HTTP_11;
        messages::strip_hop_by_hop(response.headers_mut(), switched || offers_upgrade);
        if let Some(upgrade) = upgrade.filter(|_| switched) {
            join_upgraded(client, upgrade, hyper::upgrade::on(&mut response), record);
        }
        reframe::undo_transfer_codings(&mut response, record).await?;
        reframe::adapt(&mut response, version);
        Ok(response)
    }
}

/// Joins the two connections after a 101. What passes then is a tunnel with its own record.
fn join_upgraded(
    connection: &ClientConnection,
    client: OnUpgrade,
    server: OnUpgrade,
    handshake: &InFlightExchange,
) {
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
    let listener = connection.listener.clone();
    connection.listener.spawn(async move {
        if let Ok((client, server)) = tokio::try_join!(client, server) {
            let record = listener.observer.begin(exchange);
            tunnel::unread(
                &listener,
                wire::reclaim(client),
                wire::reclaim(server),
                &record,
            )
            .await;
        }
    });
}

/// Leaves it to the server whether the client is told `100 Continue`.
fn honour_expect(request: &mut Request<Payload>) -> Option<ContinueSignal> {
    let expects = request.headers().get(EXPECT)?.as_bytes();
    if !expects.eq_ignore_ascii_case(b"100-continue") || request.body().is_end_stream() {
        return None;
    }
    let continue_signal = request.body_mut().wait_for_continue();
    let on_continue = continue_signal.clone();
    hyper::ext::on_informational(request, move |interim| {
        if interim.status() == StatusCode::CONTINUE {
            on_continue.give();
        }
    });
    Some(continue_signal)
}
