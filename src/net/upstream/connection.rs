//! One connection to a server, and sending a request over it.

use std::mem::take;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use http::header::{
    CONTENT_LENGTH, HOST, PROXY_AUTHENTICATE, PROXY_AUTHORIZATION, TRAILER, TRANSFER_ENCODING,
};
use http::uri::PathAndQuery;
use http::{HeaderValue, Request, Response, StatusCode, Uri, Version};
use hyper::body::{Body as _, Incoming};
use hyper::client::conn::{TrySendError, http1, http2};
use hyper::ext::ReasonPhrase;
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::time::timeout;

use super::settings::Profile;
use super::{CorporateProxy, Target};
use crate::exchange::{self, Body, Cause, Failure, Leg, Side};
use crate::net::body::Payload;
use crate::net::limits::{MAX_HEAD, MAX_HEADERS};
use crate::net::wire::{Head, ResponseSoFar, Stream, UpstreamWire};
use crate::net::{diagnosis, lock, messages};

/// All that two requests must have in common to share a connection.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub target: Arc<Target>,
    pub profile: Profile,
    pub http: HttpPreference,
}

/// The HTTP versions that a connection may have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum HttpPreference {
    One,
    OneFirst,
    TwoFirst,
    Two,
}

/// A request's host and path, which each version of HTTP writes in its own way.
pub struct RequestTarget {
    pub host: HeaderValue,
    pub path: PathAndQuery,
}

/// An open HTTP connection to a server.
pub struct Connection {
    sender: Sender,
    shared: Arc<Shared>,
    received: Arc<Mutex<ResponseSoFar>>,
    /// It has carried an exchange, so the server may have closed it since.
    pub reused: bool,
}

enum Sender {
    One(http1::SendRequest<Payload>),
    Two(http2::SendRequest<Payload>),
}

struct Shared {
    leg: Leg,
    /// The connection ends at this proxy, which is sent whole URLs.
    corporate_proxy: Option<CorporateProxy>,
}

impl Connection {
    pub async fn start(
        stream: Stream,
        http_2: bool,
        leg: Leg,
        corporate_proxy: Option<CorporateProxy>,
    ) -> Result<Self, Failure> {
        let received = Arc::default();
        let io = TokioIo::new(UpstreamWire::new(stream, Arc::clone(&received)));
        let sender = if http_2 {
            start_http_2(io).await
        } else {
            start_http_1(io).await
        };
        Ok(Self {
            sender: sender.map_err(|error| diagnosis::no_answer(&error, leg.tls.is_some()))?,
            shared: Arc::new(Shared {
                leg,
                corporate_proxy,
            }),
            received,
            reused: false,
        })
    }

    /// Another handle on a connection that carries many requests at once.
    pub fn share(&self) -> Option<Self> {
        let Sender::Two(sender) = &self.sender else {
            return None;
        };
        Some(Self {
            sender: Sender::Two(sender.clone()),
            shared: self.shared.clone(),
            received: self.received.clone(),
            reused: true,
        })
    }

    pub fn is_http_2(&self) -> bool {
        matches!(self.sender, Sender::Two(_))
    }

    /// Waits for hyper to finish with the last exchange, and says whether it can take another.
    pub async fn wait_until_ready(&mut self) -> bool {
        match &mut self.sender {
            Sender::One(sender) if !sender.is_ready() => {
                matches!(timeout(READY_WAIT, sender.ready()).await, Ok(Ok(())))
            }
            _ => true,
        }
    }

    pub fn is_closed(&self) -> bool {
        match &self.sender {
            Sender::One(sender) => sender.is_closed(),
            Sender::Two(sender) => sender.is_closed(),
        }
    }

    pub fn leg(&self) -> &Leg {
        &self.shared.leg
    }

    /// Writes the request's target as this connection's version of HTTP wants it.
    pub fn adapt_request(
        &self,
        request: &mut Request<Payload>,
        request_target: &RequestTarget,
        tls: bool,
    ) -> Result<(), Failure> {
        let proxy = self.shared.corporate_proxy.as_ref();
        *request.uri_mut() = if self.is_http_2() || proxy.is_some() {
            whole_url(request_target, tls)?
        } else {
            request_target.path.clone().into()
        };
        if self.is_http_2() {
            request.body_mut().skip_wait_for_continue();
            *request.version_mut() = Version::HTTP_2;
            if request.headers().contains_key(HOST) {
                messages::retain(request.headers_mut(), |name| name != HOST);
            }
            return Ok(());
        }
        if request.version() == Version::HTTP_2 {
            from_http_2(request);
        }
        messages::set_host(request.headers_mut(), &request_target.host);
        if let Some(authorization) = proxy.and_then(|proxy| proxy.authorization.clone()) {
            request
                .headers_mut()
                .insert(PROXY_AUTHORIZATION, authorization);
        }
        Ok(())
    }

    pub async fn send(
        &mut self,
        request: Request<Payload>,
    ) -> Result<Response<Incoming>, TrySendError<Request<Payload>>> {
        match &mut self.sender {
            Sender::One(sender) => {
                lock(&self.received).await_head();
                sender.try_send_request(request).await
            }
            Sender::Two(sender) => sender.try_send_request(request).await,
        }
    }

    /// Whether the server may simply have closed this connection while it lay idle.
    pub fn was_stale(&self, error: &hyper::Error) -> bool {
        self.reused
            && !error.is_user()
            && if self.is_http_2() {
                diagnosis::ended_connection(error)
            } else {
                !lock(&self.received).anything
            }
    }

    /// Whether the server's first bytes were an HTTP/2 frame.
    pub fn answered_in_http_2(&self) -> bool {
        lock(&self.received).is_http_2
    }

    /// The head that hyper refused, as far as it came.
    pub fn malformed_head(&self, error: &hyper::Error) -> Option<String> {
        let received = lock(&self.received);
        (error.is_parse() && !error.is_parse_too_large() && !received.is_http_2)
            .then(|| received.head_as_text())
    }

    /// Says why a request got no answer.
    pub fn explain(&self, error: &hyper::Error, passthrough: Option<&str>) -> Failure {
        let received = lock(&self.received);
        if received.is_http_2 && !self.is_http_2() {
            return diagnosis::only_http_2();
        }
        let tls = self.shared.leg.tls.as_deref();
        let fresh = !self.reused && !received.anything;
        tls.and_then(|tls| {
            diagnosis::refused_after_handshake(received.tls_error.as_ref(), tls, fresh, passthrough)
        })
        .unwrap_or_else(|| diagnosis::no_answer(error, tls.is_some()))
    }

    /// The record of a response's head, unless it is a corporate proxy's own refusal.
    /// It gives the response back any reason phrase that hyper dropped.
    pub fn read_head(
        &self,
        response: &mut Response<Incoming>,
    ) -> Result<exchange::Response, Failure> {
        if let Some(proxy) = &self.shared.corporate_proxy
            && response.status() == StatusCode::PROXY_AUTHENTICATION_REQUIRED
        {
            let challenges = messages::lines(response.headers());
            let challenge = challenges.get(PROXY_AUTHENTICATE.as_str());
            return Err(proxy.wants_credentials(challenge.as_deref()));
        }
        let mut received = lock(&self.received);
        let as_written = received.head.take();
        if let Some(Ok(reason)) = as_written
            .as_ref()
            .and_then(Head::non_ascii_reason)
            .map(ReasonPhrase::try_from)
        {
            response.extensions_mut().insert(reason);
        }
        let reason = response.extensions().get::<ReasonPhrase>();
        Ok(exchange::Response {
            status: response.status().as_u16(),
            reason: reason.map(|reason| String::from_utf8_lossy(reason.as_bytes()).into_owned()),
            headers: as_written
                .map_or_else(|| messages::lines(response.headers()), |head| head.headers),
            body: Body::whole(""),
            interim: take(&mut received.interim),
            ..exchange::Response::default()
        })
    }
}

async fn start_http_1(io: TokioIo<UpstreamWire>) -> hyper::Result<Sender> {
    let (sender, connection) = http1::Builder::new()
        .preserve_header_case(true)
        .allow_obsolete_multiline_headers_in_responses(true)
        .allow_spaces_after_header_name_in_responses(true)
        .max_headers(MAX_HEADERS)
        .max_header_size(MAX_HEAD)
        .handshake(io)
        .await?;
    tokio::spawn(connection.with_upgrades());
    Ok(Sender::One(sender))
}

async fn start_http_2(io: TokioIo<UpstreamWire>) -> hyper::Result<Sender> {
    let (sender, connection) = http2::Builder::new(TokioExecutor::new())
        .max_header_list_size(MAX_HEAD as u32)
        .initial_stream_window_size(STREAM_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .handshake(io)
        .await?;
    tokio::spawn(connection);
    Ok(Sender::Two(sender))
}

fn whole_url(request_target: &RequestTarget, tls: bool) -> Result<Uri, Failure> {
    let url = Uri::builder()
        .scheme(if tls { "https" } else { "http" })
        .authority(request_target.host.as_bytes())
        .path_and_query(request_target.path.clone());
    url.build().map_err(|_| {
        let message = "the request's Host is not a host name";
        Failure::new(Side::Downstream, Cause::Protocol, message)
    })
}

fn from_http_2(request: &mut Request<Payload>) {
    *request.version_mut() = Version::HTTP_11;
    messages::join_cookies(request.headers_mut());
    if request.headers().contains_key(TRAILER) && !request.body().is_end_stream() {
        // HTTP/1 has trailers only after chunks.
        messages::retain(request.headers_mut(), |name| name != CONTENT_LENGTH);
    }
    // hyper would drop the body of a GET that does not say how it is framed.
    if !request.body().is_end_stream() && !request.headers().contains_key(CONTENT_LENGTH) {
        let chunked = HeaderValue::from_static("chunked");
        request.headers_mut().insert(TRANSFER_ENCODING, chunked);
    }
}

/// Only a server that answered without reading its request keeps hyper busy for long.
const READY_WAIT: Duration = Duration::from_secs(1);

/// Clients share an HTTP/2 connection. Its window is wide enough that those who stop reading
/// cannot use it up for the rest, while each stream's window bounds what is held for one.
const STREAM_WINDOW: u32 = 512 << 10;
const CONNECTION_WINDOW: u32 = STREAM_WINDOW * 256;
