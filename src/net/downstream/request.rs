//! A client's request: what it asks for, whether it may pass, and the start of its record.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use http::header::{CONTENT_LENGTH, HOST};
use http::uri::PathAndQuery;
use http::{HeaderValue, Method, Request, StatusCode, Version};
use hyper::body::{Body as _, Incoming};

use super::{ClientConnection, HttpConnection};
use crate::exchange::{self, Body, Exchange, Extent, Kind, UrlParts};
use crate::net::messages::{self, Refusal};
use crate::net::wire::Head;
use crate::net::{Answer, InFlightExchange, Payload, describe};
use crate::tls::Acceptor;

/// A request whose head has arrived. Its body is still to be read.
pub struct ClientRequest {
    pub message: Request<Incoming>,
    /// The head as it was written, on HTTP/1.
    head: Option<Head>,
}

impl ClientRequest {
    pub fn is_connect(&self) -> bool {
        self.message.method() == Method::CONNECT
    }

    /// The URL that a CONNECT is recorded under.
    pub fn connect_url(&self) -> String {
        format!("tcp://{}", self.message.uri())
    }

    /// `Host`, or else the authority of the URL.
    pub fn host(&self) -> Option<HeaderValue> {
        self.message.headers().get(HOST).cloned().or_else(|| {
            let authority = self.message.uri().authority()?.as_str();
            HeaderValue::from_str(authority.rsplit('@').next()?).ok()
        })
    }

    pub fn path(&self) -> PathAndQuery {
        let path = self.message.uri().path_and_query().cloned();
        path.unwrap_or(PathAndQuery::from_static("/"))
    }
}

impl HttpConnection {
    /// Passes a request to the handler. The head is taken before the future is first polled, since
    /// heads and requests are paired by their order.
    pub(super) fn accept(
        self: &Arc<Self>,
        message: Request<Incoming>,
    ) -> impl Future<Output = Answer> + use<> {
        let (busy, head) = self.state.begin();
        let version = message.version();
        self.is_http_1_0
            .store(version == Version::HTTP_10, Ordering::Relaxed);
        let connection = self.clone();
        async move {
            let client = &connection.client;
            // Waiting here, before the record begins, adds nothing to the times that rules judge.
            client.listener.observer.room().await;
            let is_head = message.method() == Method::HEAD;
            let request = ClientRequest { message, head };
            let mut response = client.handler.handle(client, request).await?;
            if is_head {
                *response.body_mut() = Payload::default();
            }
            if version != Version::HTTP_2 && response.headers().contains_key(CONTENT_LENGTH) {
                response.body_mut().hide_emptiness();
            }
            response.body_mut().hold_busy(busy);
            Ok(response)
        }
    }
}

impl ClientConnection {
    /// Begins the record of a request, under `url`.
    pub fn begin(
        &self,
        kind: Kind,
        request: &mut ClientRequest,
        url: String,
    ) -> Arc<InFlightExchange> {
        let message = &request.message;
        let headers = match request.head.take() {
            Some(head) => head.headers,
            None => messages::lines(message.headers()),
        };
        // This stands if the request is refused before its body is read.
        let body = if message.body().is_end_stream() {
            Body::whole("")
        } else {
            Body {
                extent: Extent::Omitted,
                ..Body::default()
            }
        };
        let mut downstream = self.leg.clone();
        downstream.http_version = Some(describe::http_version(message.version()));
        self.listener.observer.begin(Exchange {
            kind,
            request: exchange::Request {
                method: message.method().as_str().to_owned(),
                url,
                headers,
                body,
                ..exchange::Request::default()
            },
            downstream,
            ..Exchange::default()
        })
    }

    pub fn check_access(&self, request: &ClientRequest) -> Result<(), Refusal> {
        self.check_credentials(request)?;
        self.check_certificate()
    }

    /// Credentials given with a CONNECT cover the tunnel.
    pub fn check_credentials(&self, request: &ClientRequest) -> Result<(), Refusal> {
        if self.tunnel.is_some() || self.listener.access.authorises(request.message.headers()) {
            Ok(())
        } else {
            Err(Refusal::denied(
                StatusCode::PROXY_AUTHENTICATION_REQUIRED,
                "the proxy credentials are missing or wrong",
                "send those of --proxy-auth in Proxy-Authorization",
            ))
        }
    }

    pub fn check_certificate(&self) -> Result<(), Refusal> {
        let acceptor = self.listener.acceptor.as_ref();
        if self.has_verified_certificate || !acceptor.is_some_and(Acceptor::requires_certificates) {
            Ok(())
        } else {
            Err(Refusal::denied(
                StatusCode::FORBIDDEN,
                "a client certificate is required, and this connection has no TLS to show one",
                "use TLS, with a certificate from the CA of --downstream-ca",
            ))
        }
    }

    /// The URL that the client believes it is calling.
    pub fn requested_url(&self, request: &ClientRequest) -> String {
        let own = self.origin();
        let origin = match request.host().filter(|_| self.tunnel.is_none()) {
            Some(host) => {
                let scheme = request.message.uri().scheme_str();
                let scheme = scheme.unwrap_or(UrlParts::of(&own).scheme);
                format!("{scheme}://{}", String::from_utf8_lossy(host.as_bytes()))
            }
            None => own,
        };
        messages::url_of(&origin, &request.path())
    }
}
