//! Passes one request to its server and the response back.

use std::sync::Arc;
use std::time::Duration;

use http::header::EXPECT;
use http::{Method, Request, Response, StatusCode, Version};
use hyper::body::{Body as _, Incoming};
use hyper::upgrade::OnUpgrade;
use tokio::time::sleep;
use tracing::debug;

use super::inject::{Action, Injections};
use super::links::Links;
use super::reframe::{self, MAX_BUFFERED};
use super::tunnel;
use crate::exchange::{self, Body, Cause, Exchange, Failure, Kind, Notice, Side, UrlParts};
use crate::net::messages::{self, Refusal};
use crate::net::{
    Answer, ClientConnection, ClientRequest, ContinueSignal, Disconnect, InFlightExchange,
    Outgoing, Part, Payload, RequestTarget, Target, Upstreams, answer_with, wire,
};

/// What the forward and the reverse proxy both do once they know a request's server.
pub struct Relay {
    pub upstreams: Upstreams,
    pub injections: Injections,
}

/// Where a request is to be relayed.
pub struct Destination {
    pub target: Arc<Target>,
    pub request_target: RequestTarget,
    pub links: LinkHandling,
}

/// What is done about links to the server in its answer.
pub enum LinkHandling {
    /// A client that follows them comes back through gridtap.
    Ignore,
    Watch(Arc<Links>),
    /// Points them at this origin.
    Rewrite(Arc<Links>, String),
}

impl Relay {
    /// Records a request, and relays or refuses it.
    pub async fn handle(
        &self,
        client: &ClientConnection,
        mut request: ClientRequest,
        destination: Result<Destination, Refusal>,
    ) -> Answer {
        let url = match &destination {
            Ok(destination) => messages::url_of(
                destination.target.origin(),
                &destination.request_target.path,
            ),
            Err(_) => client.requested_url(&request),
        };
        let record = client.begin(Kind::Http, &mut request, url);
        let answer = async {
            client.check_access(&request)?;
            self.answer(client, request.message, destination?, &record)
                .await
        };
        answer
            .await
            .unwrap_or_else(|refusal| Ok(refusal.record_in(&record)))
    }

    /// Relays a request, unless an injection meets it.
    async fn answer(
        &self,
        client: &ClientConnection,
        request: Request<Incoming>,
        destination: Destination,
        record: &Arc<InFlightExchange>,
    ) -> Result<Answer, Refusal> {
        let mut request =
            request.map(|body| Payload::copied(body, Part::Request, record.clone(), None));
        if self.injections.read_bodies()
            && let Some(bytes) = request.body_mut().buffer(MAX_BUFFERED).await
        {
            record.edit(|exchange| exchange.request.body = Body::whole(bytes));
        }
        let delay = match record.edit(|exchange| self.injections.apply(exchange)) {
            None => None,
            Some(Action::Delay(delay)) => Some(delay),
            Some(Action::Answer(answer)) => {
                debug!(answer.status, "injecting an answer");
                let is_head = request.method() == Method::HEAD;
                request.into_body().read_request(record).await?;
                return Ok(Ok(answer_with(*answer, is_head, record)?));
            }
            Some(Action::Drop) => {
                debug!("injecting a dropped connection");
                request.into_body().read_request(record).await?;
                let message = "gridtap dropped the connection, as an injection asks";
                record.fail(Failure::new(Side::Recorder, Cause::Closed, message));
                return Ok(Err(Disconnect));
            }
        };
        let response = self.relay(client, request, destination, record).await;
        if let Some(delay) = delay {
            hold_back(delay, client, record).await;
        }
        Ok(Ok(response?))
    }

    async fn relay(
        &self,
        client: &ClientConnection,
        mut request: Request<Payload>,
        destination: Destination,
        record: &Arc<InFlightExchange>,
    ) -> Result<Response<Payload>, Refusal> {
        let version = request.version();
        let upgrade = request.extensions_mut().remove::<OnUpgrade>();
        let upgrade = upgrade.filter(|_| messages::asks_for_upgrade(request.headers()));
        messages::strip_hop_by_hop(request.headers_mut(), upgrade.is_some());
        let continue_signal = honour_expect(&mut request);

        if destination.request_target.host != UrlParts::of(destination.target.origin()).authority {
            record.edit(|exchange| exchange.annotations.host_kept = true);
        }
        let outgoing = Outgoing {
            request,
            target: destination.target,
            request_target: destination.request_target,
            client: Some(client),
        };
        let sent = self.upstreams.send(outgoing, record).await;
        let mut response = sent.map_err(|failure| record.first_failure(failure))?;
        response.body_mut().hold_continue_signal(continue_signal);
        record.edit(|exchange| {
            let notice = identity_notice(exchange);
            exchange.annotations.notices.extend(notice);
        });

        let switched = response.status() == StatusCode::SWITCHING_PROTOCOLS;
        let offers_upgrade =
            response.status() == StatusCode::UPGRADE_REQUIRED && version == Version::HTTP_11;
        messages::strip_hop_by_hop(response.headers_mut(), switched || offers_upgrade);
        if let Some(upgrade) = upgrade.filter(|_| switched) {
            join_upgraded(client, upgrade, hyper::upgrade::on(&mut response), record);
        }
        reframe::undo_transfer_codings(&mut response, record).await?;
        match destination.links {
            LinkHandling::Ignore => {}
            LinkHandling::Watch(links) => links.watch(record),
            LinkHandling::Rewrite(links, origin) => {
                Box::pin(links.rewrite(&mut response, &origin, record)).await;
            }
        }
        reframe::adapt(&mut response, version);
        Ok(response)
    }
}

/// Waits out an injected delay. The recorded times include it, as the client's do.
async fn hold_back(delay: Duration, client: &ClientConnection, record: &InFlightExchange) {
    debug!(?delay, "injecting a delay");
    record.edit(|exchange| exchange.timing.took = None);
    client.listener.stop.run_until_cancelled(sleep(delay)).await;
    record.note_delayed();
}

/// Says so if the server asked for a certificate and was shown another than the client's.
fn identity_notice(exchange: &Exchange) -> Option<Notice> {
    let upstream = exchange
        .upstream
        .tls
        .as_ref()
        .filter(|tls| tls.certificate_requested == Some(true))?;
    let shown = exchange
        .downstream
        .tls
        .as_ref()
        .and_then(|tls| tls.peer_certificates.first());
    match (&upstream.presented, shown) {
        (None, None) => None,
        (None, Some(_)) => Some(Notice::ClientCertificateMissing),
        (Some(presented), Some(shown)) if presented.thumbprint == shown.thumbprint => None,
        (Some(_), shown) => Some(Notice::IdentitySubstituted {
            caller_had_certificate: shown.is_some(),
        }),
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
