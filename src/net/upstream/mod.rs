//! The leg between gridtap and servers.

mod connection;
mod corporate;
mod dial;
mod pool;
mod settings;
mod target;

use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use http::header::UPGRADE;
use http::{HeaderMap, Method, Request, Response, StatusCode, Version};
use hyper::body::Incoming;
use tokio::time::timeout;
use tracing::debug;

pub use connection::RequestTarget;
pub use corporate::CorporateProxy;
pub use pool::Lease;
pub use settings::{HttpVersion, UpstreamSettings};
pub use target::Target;

use self::connection::{Connection, HttpPreference, Key};
use self::dial::Dialer;
use self::pool::Pool;
use super::body::Payload;
use super::limits::{MAX_ATTEMPTS, POOL_IDLE, POOL_IDLE_UNREPEATABLE};
use super::record::{InFlightExchange, Part};
use super::wire::Stream;
use super::{Timeouts, describe, diagnosis};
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
    pub downstream: &'a Leg,
}

impl Upstreams {
    pub fn new(settings: UpstreamSettings, own_address: Option<SocketAddr>) -> Self {
        Self {
            dialer: Dialer::new(settings, own_address),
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
        let (mut response, connection) = self.deliver(&key, outgoing, record).await?;
        record.answered(connection.read_head(&mut response)?);
        let version = describe::http_version(response.version());
        record.edit(|exchange| exchange.upstream.http_version = Some(version));

        let status = response.status();
        let switched = status == StatusCode::SWITCHING_PROTOCOLS;
        let lease = (!connection.is_http_2() && !switched).then(|| Lease {
            pool: self.pool.clone(),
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
        Key {
            target: target.clone(),
            profile: settings.profile(target, outgoing.downstream),
            http: match settings.http {
                _ if request.headers().contains_key(UPGRADE) => HttpPreference::One,
                HttpVersion::Two => HttpPreference::Two,
                HttpVersion::One if target.tls => HttpPreference::One,
                _ if target.tls && request.version() == Version::HTTP_2 => HttpPreference::TwoFirst,
                _ => HttpPreference::OneFirst,
            },
        }
    }

    /// Tries again on a new connection only where that cannot make the server act twice.
    async fn deliver(
        &self,
        key: &Key,
        outgoing: Outgoing<'_>,
        record: &InFlightExchange,
    ) -> Result<(Response<Incoming>, Connection), Failure> {
        let Outgoing {
            mut request,
            request_target,
            ..
        } = outgoing;
        let idempotent = request.method().is_idempotent();
        let freshness = if idempotent {
            POOL_IDLE
        } else {
            POOL_IDLE_UNREPEATABLE
        };
        let mut pooled = self.pooled(key, freshness).await;
        let mut attempts = 0;
        loop {
            attempts += 1;
            let mut connection = match pooled.take() {
                Some(connection) => connection,
                None => Box::pin(self.dial(key, record)).await?,
            };
            record.edit(|exchange| exchange.upstream = connection.leg().clone());
            debug!(
                server = key.target.origin(),
                connection.reused, "sending the request"
            );
            let may_repeat = connection.is_http_2() || connection.reused && idempotent;
            let (head, body) = request.into_parts();
            let spare_head = may_repeat.then(|| head.clone());
            request = Request::from_parts(head, body);
            connection.adapt_request(&mut request, &request_target, key.target.tls)?;

            let mut unsent = match self
                .wait_for_response(connection.send(request), record)
                .await?
            {
                Ok(response) => return Ok((response, connection)),
                Err(unsent) => unsent,
            };
            let shared = connection.reused || connection.is_http_2();
            let returned = unsent.take_message().filter(|_| shared);
            let error = unsent.error();
            let harmless =
                diagnosis::was_not_processed(error) || idempotent && connection.was_stale(error);
            let repeated = || {
                let head = spare_head.filter(|_| harmless)?;
                let body = Payload::whole(record.repeatable_body()?, HeaderMap::new());
                Some(Request::from_parts(head, body))
            };
            if connection.is_http_2() && diagnosis::ended_connection(error) {
                self.pool.discard(key);
            }
            request = returned
                .or_else(repeated)
                .filter(|_| attempts < MAX_ATTEMPTS)
                .ok_or_else(|| connection.explain(error))?;
            debug!(attempts, %error, "sending the request again on a new connection");
        }
    }

    async fn pooled(&self, key: &Key, freshness: Duration) -> Option<Connection> {
        let mut connection = self.pool.take(key, freshness)?;
        connection.wait_until_ready().await.then_some(connection)
    }

    async fn dial(&self, key: &Key, record: &InFlightExchange) -> Result<Connection, Failure> {
        let mut leg = Leg::default();
        let connection = self.dialer.http(key, &mut leg).await;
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
            self.pool.put(key.clone(), shared);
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
