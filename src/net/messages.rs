//! The few changes that a proxy must make to a message, and conversions to and from records.

use bytes::Bytes;
use http::header::{
    CONNECTION, CONTENT_LENGTH, CONTENT_TYPE, COOKIE, HOST, PROXY_AUTHENTICATE, TE,
    TRANSFER_ENCODING, UPGRADE,
};
use http::uri::PathAndQuery;
use http::{HeaderMap, HeaderName, HeaderValue, Response, StatusCode};

use super::{InFlightExchange, Payload};
use crate::exchange::{Body, Cause, Failure, Headers, Side, is_hop_by_hop};

/// Removes the lines that speak of one connection only (RFC 9110, 7.6.1).
///
/// `Transfer-Encoding` stays, since hyper frames the body by it, and so does `TE: trailers`,
/// without which no trailers come.
pub fn strip_hop_by_hop(headers: &mut HeaderMap, upgrading: bool) {
    if !headers.keys().any(|name| is_hop_by_hop(name.as_ref())) {
        return;
    }
    let named: Vec<String> = tokens(headers, CONNECTION).map(str::to_lowercase).collect();
    let wants_trailers = tokens(headers, TE).any(|token| token.eq_ignore_ascii_case("trailers"));
    let upgrade = tokens(headers, CONNECTION).find(|token| token.eq_ignore_ascii_case("upgrade"));
    let upgrade = upgrade.and_then(|token| HeaderValue::from_str(token).ok());
    retain(headers, |name| match *name {
        CONNECTION | UPGRADE => upgrading,
        TE => wants_trailers,
        CONTENT_LENGTH | TRANSFER_ENCODING | HOST => true,
        _ => !is_hop_by_hop(name.as_ref()) && !named.iter().any(|token| token == name.as_str()),
    });
    if let Some(upgrade) = upgrade.filter(|_| upgrading) {
        headers.insert(CONNECTION, upgrade);
    }
    if wants_trailers {
        headers.insert(TE, HeaderValue::from_static("trailers"));
    }
}

/// Whether a request asks for another protocol. HTTP/2 by upgrade is declined, as it would hide
/// every later exchange, and clients carry on without it.
pub fn asks_for_upgrade(headers: &HeaderMap) -> bool {
    tokens(headers, UPGRADE).any(|protocol| !protocol.eq_ignore_ascii_case("h2c"))
        && tokens(headers, CONNECTION).any(|token| token.eq_ignore_ascii_case("upgrade"))
}

/// Keeps some headers, in their order. `HeaderMap::remove` would move the last line into the gap.
pub fn retain(headers: &mut HeaderMap, keep: impl Fn(&HeaderName) -> bool) {
    let mut kept = HeaderMap::with_capacity(headers.len());
    for (name, value) in headers.iter().filter(|(name, _)| keep(name)) {
        kept.append(name, value.clone());
    }
    *headers = kept;
}

/// Sets `Host` where it stands, or as the first line.
pub fn set_host(headers: &mut HeaderMap, host: &HeaderValue) {
    match headers.get_mut(HOST) {
        Some(value) => value.clone_from(host),
        None => {
            let rest = std::mem::replace(headers, HeaderMap::from_iter([(HOST, host.clone())]));
            headers.extend(rest);
        }
    }
}

/// HTTP/2 may split `Cookie`, but HTTP/1 may not (RFC 9113, 8.2.3).
pub fn join_cookies(headers: &mut HeaderMap) {
    let cookies: Vec<_> = headers
        .get_all(COOKIE)
        .iter()
        .map(HeaderValue::as_bytes)
        .collect();
    if cookies.len() > 1
        && let Ok(joined) = HeaderValue::from_bytes(&cookies.join(&b"; "[..]))
    {
        headers.insert(COOKIE, joined);
    }
}

/// `OPTIONS *` asks about the server as a whole, whose URL has no path (RFC 9112, 3.3).
pub fn url_of(origin: &str, path: &PathAndQuery) -> String {
    match path.as_str() {
        "*" => origin.to_owned(),
        path if path.starts_with('/') => [origin, path].concat(),
        query => [origin, "/", query].concat(),
    }
}

/// The header lines in the record's form.
pub fn lines(headers: &HeaderMap) -> Headers {
    let size = |(name, value): (&HeaderName, &HeaderValue)| name.as_str().len() + value.len() + 8;
    let mut lines = Headers::with_capacity(headers.iter().map(size).sum());
    for (name, value) in headers {
        lines.push(name, value);
    }
    lines
}

/// The lines of a recorded or made-up message that still hold when `body` is sent whole.
pub fn sendable<'a>(
    headers: &'a Headers,
    body: &Body,
) -> impl Iterator<Item = (&'a [u8], &'a [u8])> + use<'a> {
    let decoded = body.decoded;
    headers.iter().filter(move |(name, _)| {
        let is = |other: &str| name.eq_ignore_ascii_case(other.as_bytes());
        !(name.starts_with(b":") || is("transfer-encoding") || decoded && is("content-encoding"))
    })
}

pub fn header_map<'a>(
    lines: impl Iterator<Item = (&'a [u8], &'a [u8])>,
) -> Result<HeaderMap, Failure> {
    let mut map = HeaderMap::new();
    for (name, value) in lines {
        let line = HeaderName::from_bytes(name)
            .ok()
            .zip(HeaderValue::from_bytes(value).ok());
        if line.is_none_or(|(name, value)| map.try_append(name, value).is_err()) {
            let message = format!("the header `{}` cannot be sent", name.escape_ascii());
            return Err(Failure::new(Side::Recorder, Cause::Other, message));
        }
    }
    Ok(map)
}

/// Why gridtap answers by itself, and with which status.
pub struct Refusal(pub StatusCode, pub Failure);

impl Refusal {
    pub fn denied(status: StatusCode, message: impl Into<String>, hint: &str) -> Self {
        let failure = Failure::new(Side::Recorder, Cause::Denied, message);
        Self(status, failure.with_hint(hint))
    }

    /// Records the failure, and gives the answer for the client.
    pub fn record_in(self, record: &InFlightExchange) -> Response<Payload> {
        let response = self.response();
        record.fail(self.1);
        response
    }

    /// The whole answer in HTTP/1.1, for a connection that is about to close.
    pub fn to_bytes(&self) -> Bytes {
        let Self(status, failure) = self;
        let cause = failure.cause.name();
        let text = self.text();
        let length = text.len();
        Bytes::from(format!(
            "HTTP/1.1 {status}\r\nconnection: close\r\ncontent-type: {PLAIN_TEXT}\r\n\
             {ERROR_HEADER}: {cause}\r\ncontent-length: {length}\r\n\r\n{text}"
        ))
    }

    fn text(&self) -> String {
        format!("gridtap: {}\n", self.1)
    }

    /// The `gridtap-error` header tells it from an answer of the server's.
    fn response(&self) -> Response<Payload> {
        let Self(status, failure) = self;
        let text = Bytes::from(self.text());
        let mut response = Response::new(Payload::whole(text, HeaderMap::new()));
        *response.status_mut() = *status;
        let mut add = |name, value| {
            let headers = response.headers_mut();
            headers.insert(name, HeaderValue::from_static(value));
        };
        add(CONTENT_TYPE, PLAIN_TEXT);
        add(HeaderName::from_static(ERROR_HEADER), failure.cause.name());
        if *status == StatusCode::PROXY_AUTHENTICATION_REQUIRED {
            add(PROXY_AUTHENTICATE, "Basic realm=\"gridtap\"");
        }
        response
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        let status = match (failure.side, failure.cause) {
            (Side::Downstream, _) => StatusCode::BAD_REQUEST,
            (_, Cause::Timeout) => StatusCode::GATEWAY_TIMEOUT,
            (_, Cause::NoMatch) => StatusCode::NOT_IMPLEMENTED,
            _ => StatusCode::BAD_GATEWAY,
        };
        Self(status, failure)
    }
}

/// The items of a header that is a comma-separated list.
pub fn tokens(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let values = headers.get_all(name).into_iter();
    values
        .filter_map(|value| value.to_str().ok())
        .flat_map(|value| value.split(','))
        .map(str::trim)
}

const PLAIN_TEXT: &str = "text/plain; charset=utf-8";
const ERROR_HEADER: &str = "gridtap-error";
