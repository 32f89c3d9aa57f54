//! The HTTP client of `drive`, `resend` and the sandboxes.

use std::sync::Arc;

use http::header::{CONTENT_LENGTH, HOST};
use http::{HeaderValue, Method};
use http_body_util::BodyExt;
use tokio::time::timeout;

use super::body::Payload;
use super::messages::{self, header_map};
use super::record::{InFlightExchange, Observer};
use super::upstream::{Outgoing, RequestTarget, Upstreams};
use super::{Target, UpstreamSettings, diagnosis};
use crate::exchange::{Body, Cause, Exchange, Failure, Headers, Request, Side, UrlParts};

/// Sends requests of gridtap's own over pooled connections. It never follows a redirect.
#[derive(Clone)]
pub struct Client {
    upstreams: Arc<Upstreams>,
    observer: Arc<Observer>,
}

impl Client {
    pub fn new(settings: UpstreamSettings) -> Self {
        Self {
            upstreams: Upstreams::new(settings, None, None).into(),
            observer: Observer::none().into(),
        }
    }

    /// `Host` and `Content-Length` are set to fit. The exchange holds the request as it was sent,
    /// and the response or the failure.
    pub async fn send(&self, request: Request) -> Exchange {
        let record = self.observer.begin(Exchange {
            request,
            ..Exchange::default()
        });
        if let Err(failure) = self.send_recorded(&record).await {
            record.fail(failure);
        }
        record.take().unwrap_or_default()
    }

    async fn send_recorded(&self, record: &Arc<InFlightExchange>) -> Result<(), Failure> {
        let outgoing = record.edit(|exchange| prepare(&mut exchange.request))?;
        let mut body = self.upstreams.send(outgoing, record).await?.into_body();
        let limit = self.upstreams.timeouts().answer;
        let read_to_end = async { while let Some(Ok(_)) = body.frame().await {} };
        let read = timeout(limit, read_to_end).await;
        read.map_err(|_| diagnosis::slow_to_answer(limit))
    }
}

fn prepare(request: &mut Request) -> Result<Outgoing<'static>, Failure> {
    let unsendable = |why: String| Failure::new(Side::Recorder, Cause::Other, why);
    let target = Target::of(&request.url).map_err(|error| unsendable(error.to_string()))?;
    let url = UrlParts::of(&request.url);
    let slash = if url.path.is_empty() { "/" } else { "" };
    let path = format!("{slash}{}", &request.url[url.origin.len()..]).try_into();
    let request_target = RequestTarget {
        host: target.host_header(),
        path: path
            .map_err(|_| unsendable("the URL has a character that must be escaped".into()))?,
    };
    let method = Method::from_bytes(request.method.as_bytes())
        .map_err(|_| unsendable(format!("`{}` is not a method", request.method)))?;

    request.headers = lines_as_sent(request, &method, &request_target.host);
    request.body = Body::whole(request.body.bytes.clone());
    let trailers = header_map(request.trailers.iter())?;
    let mut message = http::Request::new(Payload::whole(request.body.bytes.clone(), trailers));
    *message.method_mut() = method;
    *message.headers_mut() = header_map(request.headers.iter())?;
    messages::strip_hop_by_hop(message.headers_mut(), false);
    Ok(Outgoing {
        request: message,
        target: target.into(),
        request_target,
        client: None,
    })
}

fn lines_as_sent(request: &Request, method: &Method, host: &HeaderValue) -> Headers {
    let replaced = [HOST, CONTENT_LENGTH];
    let mut lines = Headers::from_iter([("Host", host)]);
    for (name, value) in messages::sendable(&request.headers, &request.body) {
        if !replaced
            .iter()
            .any(|header| name.eq_ignore_ascii_case(header.as_ref()))
        {
            lines.push(name, value);
        }
    }
    let length = request.body.bytes.len();
    let has_content = length > 0 || [Method::POST, Method::PUT, Method::PATCH].contains(method);
    if has_content && request.trailers.is_empty() {
        lines.push("Content-Length", length.to_string());
    }
    lines
}
