//! Begins each request's record, checks that it may pass, and picks what answers it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use http::header::{CONTENT_LENGTH, HOST};
use http::uri::PathAndQuery;
use http::{HeaderValue, Method, Request, Response, StatusCode, Version};
use hyper::body::{Body as _, Incoming};

use super::{Answer, ClientConnection, HttpConnection};
use crate::exchange::{self, Body, Exchange, Extent, UrlParts};
use crate::net::body::Payload;
use crate::net::messages::{self, Refusal};
use crate::net::record::InFlightExchange;
use crate::net::upstream::RequestTarget;
use crate::net::wire::Head;
use crate::net::{Mode, Reverse, Target, facts};

/// Where a request is to be relayed.
pub struct Destination {
    pub target: Arc<Target>,
    pub aim: RequestTarget,
}

impl HttpConnection {
    /// The head is taken at once, since heads and requests are paired by their order.
    pub(super) fn accept(
        self: &Arc<Self>,
        request: Request<Incoming>,
    ) -> impl Future<Output = Answer> + use<> {
        let (busy, head) = self.watch.begin();
        let version = request.version();
        self.spoke_http_1_0
            .store(version == Version::HTTP_10, Ordering::Relaxed);
        let served = self.clone();
        async move {
            let mut response = served.caller.answer(request, head).await;
            if version != Version::HTTP_2 && response.headers().contains_key(CONTENT_LENGTH) {
                response.body_mut().hide_emptiness();
            }
            response.body_mut().hold_busy(busy);
            Ok(response)
        }
    }
}

impl ClientConnection {
    async fn answer(&self, request: Request<Incoming>, head: Option<Head>) -> Response<Payload> {
        if request.method() == Method::CONNECT {
            return Box::pin(self.connect(request, head)).await;
        }
        if let Mode::Respond(responder) = &self.listener_state.mode {
            let record = self.begin(&request, head, self.requested_url(&request));
            let answer = async {
                self.check_access(&request)?;
                Box::pin(self.respond(&**responder, request, &record)).await
            };
            return answer
                .await
                .unwrap_or_else(|refusal| refuse(&record, refusal));
        }
        let destination = self.destination(&request);
        let url = match &destination {
            Ok(Destination { target, aim }) => url_of(target.origin(), &aim.path),
            Err(_) => self.requested_url(&request),
        };
        let record = self.begin(&request, head, url);
        let answer = async {
            self.check_access(&request)?;
            self.relay(request, destination?, &record).await
        };
        answer
            .await
            .unwrap_or_else(|refusal| refuse(&record, refusal))
    }

    fn begin(
        &self,
        request: &Request<Incoming>,
        head: Option<Head>,
        url: String,
    ) -> Arc<InFlightExchange> {
        self.listener_state
            .observer
            .begin(self.describe(request, head, url))
    }

    pub(super) fn describe(
        &self,
        request: &Request<Incoming>,
        head: Option<Head>,
        url: String,
    ) -> Exchange {
        let mut exchange = Exchange {
            request: exchange::Request {
                method: request.method().as_str().to_owned(),
                url,
                headers: head.map_or_else(|| messages::lines(request.headers()), |it| it.headers),
                // Stands if the request is refused before its body is read.
                body: if request.body().is_end_stream() {
                    Body::whole("")
                } else {
                    Body {
                        extent: Extent::Omitted,
                        ..Body::default()
                    }
                },
                ..exchange::Request::default()
            },
            downstream: self.leg.clone(),
            ..Exchange::default()
        };
        exchange.downstream.http_version = Some(facts::http_version(request.version()));
        exchange
    }

    fn check_access(&self, request: &Request<Incoming>) -> Result<(), Refusal> {
        self.check_credentials(request)?;
        self.check_certificate()
    }

    /// Credentials given with a CONNECT cover the tunnel.
    pub(super) fn check_credentials(&self, request: &Request<Incoming>) -> Result<(), Refusal> {
        if self.tunnel.is_some() || self.listener_state.access.authorises(request.headers()) {
            Ok(())
        } else {
            Err(Refusal::denied(
                StatusCode::PROXY_AUTHENTICATION_REQUIRED,
                "the proxy credentials are missing or wrong",
                "send those of --proxy-auth in Proxy-Authorization",
            ))
        }
    }

    pub(super) fn check_certificate(&self) -> Result<(), Refusal> {
        let acceptor = self.listener_state.acceptor.as_ref();
        if self.certified || !acceptor.is_some_and(|it| it.requires_certificates()) {
            Ok(())
        } else {
            Err(Refusal::denied(
                StatusCode::FORBIDDEN,
                "a client certificate is required, and this connection has no TLS to show one",
                "use TLS, with a certificate from the CA of --downstream-ca",
            ))
        }
    }

    fn destination(&self, request: &Request<Incoming>) -> Result<Destination, Refusal> {
        let uri = request.uri();
        let target = match (&self.listener_state.mode, &self.tunnel) {
            (Mode::Reverse(reverse), _) => return self.reverse_destination(reverse, request),
            (_, Some(target)) => target.clone(),
            (_, None) => Target::of(&uri.to_string()).map(Arc::new).map_err(|_| {
                Refusal::denied(
                    StatusCode::BAD_REQUEST,
                    "this is a forward proxy, and the request names no server",
                    "set gridtap as the client's proxy, or start it with --upstream URL",
                )
            })?,
        };
        let aim = RequestTarget {
            host: stated_host(request).unwrap_or_else(|| target.host_header()),
            path: path_of(request),
        };
        Ok(Destination { target, aim })
    }

    fn reverse_destination(
        &self,
        reverse: &Reverse,
        request: &Request<Incoming>,
    ) -> Result<Destination, Refusal> {
        let target = reverse.target.clone();
        let mut path = path_of(request);
        if request.version() != Version::HTTP_2 && request.uri().scheme().is_some() {
            // A client that takes this for a forward proxy must not reach the wrong server.
            let named = Target::of(&request.uri().to_string()).ok();
            let is_ours = |named: Target| {
                (&named.host, named.port) == (&target.host, target.port)
                    || named.port == self.listener_state.address.port()
            };
            if !named.is_some_and(is_ours) {
                return Err(not_a_forward_proxy(reverse));
            }
        }
        if !reverse.base_path.is_empty() && path != "*" {
            let joined = PathAndQuery::try_from(format!("{}{path}", reverse.base_path));
            path = joined.map_err(|_| {
                let hint = "the path of --upstream counts towards the limit of 64 KiB";
                Refusal::denied(StatusCode::URI_TOO_LONG, "the URL is too long", hint)
            })?;
        }
        let kept = reverse.keep_host.then(|| stated_host(request)).flatten();
        let host = kept.unwrap_or_else(|| target.host_header());
        Ok(Destination {
            target,
            aim: RequestTarget { host, path },
        })
    }

    /// The URL that the client believes it is calling.
    fn requested_url(&self, request: &Request<Incoming>) -> String {
        let own = self.origin();
        let origin = match stated_host(request).filter(|_| self.tunnel.is_none()) {
            Some(host) => {
                let scheme = request
                    .uri()
                    .scheme_str()
                    .unwrap_or(UrlParts::of(&own).scheme);
                format!("{scheme}://{}", String::from_utf8_lossy(host.as_bytes()))
            }
            None => own,
        };
        url_of(&origin, &path_of(request))
    }
}

pub fn refuse(record: &InFlightExchange, refusal: Refusal) -> Response<Payload> {
    let response = refusal.response();
    record.fail(refusal.1);
    response
}

pub fn not_a_forward_proxy(reverse: &Reverse) -> Refusal {
    Refusal::denied(
        StatusCode::MISDIRECTED_REQUEST,
        format!(
            "this is a reverse proxy for {} only",
            reverse.target.origin()
        ),
        "call gridtap's address directly, or start it without --upstream",
    )
}

fn stated_host(request: &Request<Incoming>) -> Option<HeaderValue> {
    request.headers().get(HOST).cloned().or_else(|| {
        let authority = request.uri().authority()?.as_str();
        HeaderValue::from_str(authority.rsplit('@').next()?).ok()
    })
}

fn path_of(request: &Request<Incoming>) -> PathAndQuery {
    let path = request.uri().path_and_query().cloned();
    path.unwrap_or(PathAndQuery::from_static("/"))
}

/// `OPTIONS *` asks about the server as a whole, whose URL has no path (RFC 9112, 3.3).
fn url_of(origin: &str, path: &PathAndQuery) -> String {
    match path.as_str() {
        "*" => origin.to_owned(),
        path if path.starts_with('/') => [origin, path].concat(),
        query => [origin, "/", query].concat(),
    }
}
