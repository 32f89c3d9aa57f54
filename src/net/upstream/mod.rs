//! The leg between gridtap and servers.

mod affinity;
mod connection;
mod corporate;
mod dial;
mod pool;
mod settings;
mod target;

use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;

use http::header::{AUTHORIZATION, UPGRADE, WWW_AUTHENTICATE};
use http::{HeaderMap, Method, Request, Response, StatusCode, Version};
use hyper::body::Incoming;
use tokio::time::timeout;
use tracing::debug;

pub use affinity::Affinity;
pub use connection::RequestTarget;
pub use corporate::CorporateProxy;
pub use pool::Lease;
pub use settings::{HttpVersion, TlsOptions, UpstreamSettings};
pub use target::Target;

use self::connection::{Connection, HttpPreference, Key};
use self::dial::Dialer;
use self::pool::Pool;
use super::body::Payload;
use super::limits::{MAX_ATTEMPTS, POOL_IDLE, POOL_IDLE_UNREPEATABLE};
use super::record::{InFlightExchange, Part};
use super::wire::Stream;
use super::{ClientConnection, Timeouts, describe, diagnosis};
use crate::exchange::{Failure, Headers, Leg};

/// Sends requests to servers, over pooled or new connections.
pub struct Upstreams {
    dialer: Dialer,
    pool: Pool,
}

/// A request, and where and for whom it is sent.
pub struct Outgoing<'a> {
    pub request: Request<Payload>,
    pub target: Arc<Target>,
    pub request_target: RequestTarget,
    /// `None` for a request of gridtap's own.
    pub client: Option<&'a ClientConnection>,
}

impl Upstreams {
    /// `own_address` is never dialled. `passthrough` is as in [`crate::net::Handler::passthrough`].
    pub fn new(
        settings: UpstreamSettings,
        own_address: Option<SocketAddr>,
        passthrough: Option<&'static str>,
    ) -> Self {
        Self {
            dialer: Dialer::new(settings, own_address, passthrough),
            pool: Pool::default(),
        }
    }

    pub fn timeouts(&self) -> Timeouts {
        self.dialer.settings.timeouts
    }

    /// A connection for bytes that gridtap does not read.
    pub async fn tcp(&self, target: &Target, leg: &mut Leg) -> Result<Stream, Failure> {
        self.dialer.tcp(target, leg).await
    }

    /// Sends a request and records the answer, whose body goes on being recorded as it is read.
    pub async fn send(
        &self,
        outgoing: Outgoing<'_>,
        record: &Arc<InFlightExchange>,
    ) -> Result<Response<Payload>, Failure> {
        let key = self.key(&outgoing);
        let is_head = outgoing.request.method() == Method::HEAD;
        let affinity = match outgoing.client {
            Some(client) => &client.affinity,
            None => &Arc::default(),
        };
        affinity.observe(outgoing.request.headers(), AUTHORIZATION);
        let pool = || affinity.own_pool().unwrap_or(&self.pool);
        let (mut response, connection) = self.deliver(pool(), &key, outgoing, record).await?;
        affinity.observe(response.headers(), WWW_AUTHENTICATE);
        record.answered(connection.read_head(&mut response)?);
        let version = describe::http_version(response.version());
        record.edit(|exchange| exchange.upstream.http_version = Some(version));

        let status = response.status();
        let switched = status == StatusCode::SWITCHING_PROTOCOLS;
        let lease = (!connection.is_http_2() && !switched).then(|| Lease {
            pool: pool().clone(),
            key,
            connection,
        });
        // On HTTP/2 these may leave their stream open, and nobody would read it to its end.
        if is_head || matches!(status, StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED) {
            record.end_body(Part::Response, Headers::default());
            if let Some(lease) = lease {
                lease.give_back(record);
            }
            return Ok(response.map(|_| Payload::default()));
        }
        Ok(response.map(|body| Payload::copied(body, Part::Response, record.clone(), lease)))
    }

    fn key(&self, outgoing: &Outgoing<'_>) -> Key {
        let Outgoing {
            request, target, ..
        } = outgoing;
        let settings = &self.dialer.settings;
        let is_http_2 = request.version() == Version::HTTP_2;
        let in_tunnel = outgoing
            .client
            .is_some_and(|client| client.tunnel.is_some());
        Key {
            target: target.clone(),
            profile: settings.profile(target, outgoing.client.map(|client| &client.leg)),
            http: match settings.http {
                _ if request.headers().contains_key(UPGRADE) => HttpPreference::One,
                HttpVersion::Two => HttpPreference::Two,
                HttpVersion::One if target.tls => HttpPreference::One,
                HttpVersion::Auto if is_http_2 && target.tls => HttpPreference::TwoFirst,
                // The client believes that it has reached the server, so it knows what that speaks.
                HttpVersion::Auto if is_http_2 && in_tunnel => HttpPreference::Two,
                _ => HttpPreference::OneFirst,
            },
        }
    }

    /// Tries again on a new connection only where that cannot make the server act twice.
    async fn deliver(
        &self,
        pool: &Pool,
        key: &Key,
        outgoing: Outgoing<'_>,
        record: &InFlightExchange,
    ) -> Result<(Response<Incoming>, Connection), Failure> {
        let mut pooled = pooled_connection(pool, key, &outgoing);
        if let Some(connection) = &mut pooled
            && !connection.wait_until_ready().await
        {
            pooled = None;
        }
        let Outgoing {
            mut request,
            request_target,
            ..
        } = outgoing;
        let idempotent = request.method().is_idempotent();
        let mut http = key.http;
        let mut attempts = 0;
        loop {
            attempts += 1;
            let mut connection = match pooled.take() {
                Some(connection) => connection,
                None => Box::pin(self.dial(pool, key, http, record)).await?,
            };
            record.edit(|exchange| exchange.upstream = connection.leg().clone());
            debug!(
                server = key.target.origin(),
                connection.reused, "sending the request"
            );
            // Without TLS there is no ALPN, so only its answer shows that a server has just HTTP/2.
            let may_switch = http == HttpPreference::OneFirst
                && !key.target.tls
                && !connection.reused
                && self.dialer.settings.http == HttpVersion::Auto;
            let may_repeat =
                may_switch || connection.is_http_2() || connection.reused && idempotent;
            let (head, body) = request.into_parts();
            let spare_head = may_repeat.then(|| head.clone());
            request = Request::from_parts(head, body);
            connection.adapt_request(&mut request, &request_target, key.target.tls)?;

            record.note_sent();
            let mut unsent = match self
                .wait_for_response(connection.send(request), record)
                .await?
            {
                Ok(response) => return Ok((response, connection)),
                Err(unsent) => unsent,
            };
            let switches = may_switch && connection.answered_in_http_2();
            if switches {
                http = HttpPreference::Two;
            }
            let may_resend = switches || connection.reused || connection.is_http_2();
            let returned = unsent.take_message().filter(|_| may_resend);
            let error = unsent.error();
            let harmless = switches
                || diagnosis::was_not_processed(error)
                || idempotent && connection.was_stale(error);
            let repeated = || {
                let head = spare_head.filter(|_| harmless)?;
                let body = Payload::whole(record.repeatable_body()?, HeaderMap::new());
                Some(Request::from_parts(head, body))
            };
            if connection.is_http_2() && diagnosis::ended_connection(error) {
                pool.discard(key);
            }
            let Some(again) = returned
                .or_else(repeated)
                .filter(|_| attempts < MAX_ATTEMPTS)
            else {
                let head = connection.malformed_head(error);
                record.edit(|exchange| exchange.annotations.refused_response_head = head);
                return Err(connection.explain(error, self.dialer.passthrough));
            };
            debug!(attempts, %error, "sending the request again on a new connection");
            request = again;
        }
    }

    /// Makes a new connection that speaks `http`, and pools it at once if it can be shared.
    async fn dial(
        &self,
        pool: &Pool,
        key: &Key,
        http: HttpPreference,
        record: &InFlightExchange,
    ) -> Result<Connection, Failure> {
        let mut leg = Leg::default();
        let connection = self
            .dialer
            .http(
                &Key {
                    http,
                    ..key.clone()
                },
                &mut leg,
            )
            .await;
        match &connection {
            Ok(_) => debug!(
                address = leg.address.as_deref(),
                "connected to {}",
                key.target.origin()
            ),
            Err(failure) => debug!("cannot connect: {}", failure.message),
        }
        record.edit(|exchange| exchange.upstream = leg);
        if let Some(shared) = connection.as_ref().ok().and_then(Connection::share) {
            pool.put(key.clone(), shared);
        }
        connection
    }

    /// An upload that is still moving is not the server's delay.
    async fn wait_for_response<T>(
        &self,
        answer: impl Future<Output = T>,
        record: &InFlightExchange,
    ) -> Result<T, Failure> {
        let mut answer = pin!(answer);
        let limit = self.timeouts().answer;
        let mut wait = limit;
        loop {
            if let Ok(answer) = timeout(wait, &mut answer).await {
                return Ok(answer);
            }
            wait = limit.saturating_sub(record.since_upload());
            if wait.is_zero() {
                return Err(if record.is_flowing(Part::Request) {
                    diagnosis::stalled_upload(limit)
                } else {
                    diagnosis::slow_to_answer(limit)
                });
            }
        }
    }
}

/// An idle connection that this request may safely use.
fn pooled_connection(pool: &Pool, key: &Key, outgoing: &Outgoing<'_>) -> Option<Connection> {
    let is_first = outgoing
        .client
        .is_some_and(|client| client.affinity.count_request());
    let idempotent = outgoing.request.method().is_idempotent();
    let freshness = if idempotent {
        POOL_IDLE
    } else {
        POOL_IDLE_UNREPEATABLE
    };
    let connection = pool.take(key, freshness)?;
    // Some servers close after each answer without saying so. A client that opens a connection
    // for each request never meets that, so neither may its request, unless it can be repeated.
    (!is_first || idempotent || connection.is_http_2()).then_some(connection)
}
