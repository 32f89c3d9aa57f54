//! HAR 1.2, one entry to a line. What HAR has no place for goes into `_gridtap` members.

use std::borrow::Cow;
use std::io::{self, Write};
use std::net::SocketAddr;

use percent_encoding::{CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use serde_json::json;

use super::{EntryExtension, Interim, LogExtension, MessageExtension};
use crate::capture::Manifest;
use crate::exchange::{Body, Exchange, Headers, Kind, Leg, Response, UrlParts};
use crate::formats::export::{Content, iso_time, millis, shortfall};

/// The name under which an unusual `Content-Encoding` is written.
const RECORDED_CODING: &str = "X-Recorded-Content-Encoding";

pub fn start(out: &mut impl Write, manifest: &Manifest) -> io::Result<()> {
    let creator = json!({"name": "gridtap", "version": env!("CARGO_PKG_VERSION")});
    let extension = serde_json::to_string(&LogExtension {
        settings: manifest.public_settings(),
        insecure: manifest.insecure,
        secrets: manifest.secrets.clone(),
        lost: manifest.lost,
    })?;
    write!(
        out,
        r#"{{"log":{{"version":"1.2","creator":{creator},"_gridtap":{extension},"entries":["#
    )
}

pub fn entry(
    out: &mut impl Write,
    first: bool,
    exchange: &Exchange,
    note: Option<String>,
) -> io::Result<()> {
    let request = &exchange.request;
    let response = exchange.response.as_ref();
    let unanswered = Response::default();
    let answer = response.unwrap_or(&unanswered);
    let sent = Content::of(&request.headers, &request.body);
    let received = Content::of(&answer.headers, &answer.body);
    let stand_in = stand_in_url(exchange);
    let took = exchange.timing.took.unwrap_or(0);
    let waited = exchange.timing.waited.unwrap_or(took).min(took);
    let sending = exchange.timing.sent.unwrap_or(0).min(waited);
    let entry = Entry {
        started_date_time: iso_time(exchange.timing.started.unwrap_or(0)),
        time: millis(took),
        request: Sent::of(exchange, stand_in.as_deref(), &sent),
        response: Received::of(exchange, answer, &received),
        cache: Empty {},
        timings: Timings {
            send: millis(sending),
            wait: millis(waited - sending),
            receive: millis(took - waited),
        },
        server_address: exchange.upstream.address.as_deref().map(without_port),
        comment: note.clone(),
        extension: EntryExtension {
            kind: exchange.kind.clone(),
            target: stand_in
                .as_ref()
                .map(|_| (request.method.clone(), request.url.clone())),
            timing: exchange.timing,
            downstream: exchange.downstream.clone(),
            upstream: exchange.upstream.clone(),
            failure: exchange.failure.clone(),
            route: exchange.route.clone(),
            note,
            annotations: exchange.annotations.clone(),
            request: exactly(&request.headers, &request.body, &request.trailers, &sent),
            response: response.map(|response| MessageExtension {
                interim: response
                    .interim
                    .iter()
                    .cloned()
                    .map(|(status, headers)| Interim { status, headers })
                    .collect(),
                ..exactly(
                    &response.headers,
                    &response.body,
                    &response.trailers,
                    &received,
                )
            }),
        },
    };
    out.write_all(if first { b"\n" } else { b",\n" })?;
    Ok(serde_json::to_writer(out, &entry)?)
}

pub fn end(out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"\n]}}\n")
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry<'a> {
    started_date_time: String,
    time: f64,
    request: Sent<'a>,
    response: Received<'a>,
    cache: Empty,
    timings: Timings,
    #[serde(rename = "serverIPAddress", skip_serializing_if = "Option::is_none")]
    server_address: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    comment: Option<String>,
    #[serde(rename = "_gridtap")]
    extension: EntryExtension,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Sent<'a> {
    method: &'a str,
    url: &'a str,
    #[serde(flatten)]
    head: Head<'a>,
    query_string: Vec<Pair<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    post_data: Option<Text<'a>>,
}

impl<'a> Sent<'a> {
    fn of(exchange: &'a Exchange, stand_in: Option<&'a str>, content: &'a Content) -> Self {
        let request = &exchange.request;
        let url = stand_in.unwrap_or(&request.url);
        let query = UrlParts::of(url).query.unwrap_or_default();
        let query = form_urlencoded::parse(query.as_bytes());
        let has_body = !content.bytes.is_empty();
        Self {
            method: match request.method.as_str() {
                "" if has_body => "POST",
                "" => "GET",
                method => method,
            },
            url,
            head: Head::of(&exchange.downstream, &request.headers, &request.body),
            query_string: query.map(|(name, value)| Pair { name, value }).collect(),
            post_data: has_body
                .then(|| Text::of(&request.headers, &request.body, content).into_post_data()),
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Received<'a> {
    status: u16,
    status_text: &'a str,
    #[serde(flatten)]
    head: Head<'a>,
    content: Text<'a>,
    #[serde(rename = "redirectURL")]
    redirect_url: Cow<'a, str>,
    #[serde(rename = "_error", skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
}

impl<'a> Received<'a> {
    fn of(exchange: &'a Exchange, response: &'a Response, content: &'a Content) -> Self {
        let status = match exchange.kind {
            // To other readers, 0 means that there is no content.
            Kind::Document | Kind::Frames { .. } if exchange.response.is_some() => 200,
            _ => response.status,
        };
        let known = http::StatusCode::from_u16(status).ok();
        let usual = known.and_then(|status| status.canonical_reason());
        Self {
            status,
            status_text: response.reason.as_deref().or(usual).unwrap_or_default(),
            head: Head::of(&exchange.upstream, &response.headers, &response.body),
            content: Text::of(&response.headers, &response.body, content),
            redirect_url: response.headers.get("location").unwrap_or_default(),
            error: exchange
                .failure
                .as_ref()
                .map(|failure| failure.message.as_str()),
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Head<'a> {
    http_version: &'a str,
    cookies: [Empty; 0],
    headers: Vec<Pair<'a>>,
    headers_size: i64,
    body_size: i128,
}

impl<'a> Head<'a> {
    fn of(leg: &'a Leg, headers: &'a Headers, body: &Body) -> Self {
        Self {
            http_version: leg.http_version.as_deref().unwrap_or("HTTP/1.1"),
            cookies: [],
            headers: headers
                .lines()
                .map(|(name, value)| {
                    if is_unusual_coding(name.as_bytes(), value.as_bytes()) {
                        Pair {
                            name: RECORDED_CODING.into(),
                            value,
                        }
                    } else {
                        Pair { name, value }
                    }
                })
                .collect(),
            headers_size: -1,
            body_size: body.length.map_or(-1, i128::from),
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Text<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<usize>,
    mime_type: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    encoding: Option<&'static str>,
    #[serde(rename = "_encoding", skip_serializing_if = "Option::is_none")]
    private_encoding: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    comment: Option<String>,
}

impl<'a> Text<'a> {
    /// HAR gives a request's body no `size` or `encoding`.
    fn into_post_data(self) -> Self {
        Self {
            size: None,
            encoding: None,
            private_encoding: self.encoding,
            ..self
        }
    }

    fn of(headers: &'a Headers, body: &Body, content: &'a Content) -> Self {
        let text = content.text();
        let is_unknown = content.bytes.is_empty() && shortfall(body).is_some();
        Self {
            size: Some(content.bytes.len()),
            private_encoding: None,
            mime_type: headers.get("content-type").unwrap_or_default(),
            text: (!is_unknown).then(|| text.map_or_else(|| content.base64().into(), Cow::from)),
            encoding: text.is_none().then_some("base64"),
            comment: shortfall(body).map(|how| format!("truncated: the recorded body is {how}")),
        }
    }
}

#[derive(Serialize)]
struct Pair<'a> {
    name: Cow<'a, str>,
    value: Cow<'a, str>,
}

#[derive(Serialize)]
struct Timings {
    send: f64,
    wait: f64,
    receive: f64,
}

#[derive(Serialize)]
struct Empty {}

fn exactly(
    headers: &Headers,
    body: &Body,
    trailers: &Headers,
    content: &Content,
) -> MessageExtension {
    let survives = |text: &[u8]| {
        str::from_utf8(text).is_ok() && text.trim_ascii() == text && !text.contains(&b'\n')
    };
    let mut lines = headers.iter();
    let all_survive = lines.all(|(name, value)| {
        survives(name)
            && survives(value)
            && !name.starts_with(b":")
            && !is_unusual_coding(name, value)
    });
    MessageExtension {
        length: body.length,
        extent: body.extent,
        decoded: content.decoded,
        headers: if all_survive {
            Headers::default()
        } else {
            headers.clone()
        },
        trailers: trailers.clone(),
        interim: Vec::new(),
    }
}

/// mitmproxy refuses a whole file over one coding that it does not know, or a list of them.
fn is_unusual_coding(name: &[u8], value: &[u8]) -> bool {
    let usual = ["gzip", "deflate", "br", "zstd", "identity"];
    name.eq_ignore_ascii_case(b"content-encoding")
        && !usual
            .iter()
            .any(|coding| coding.as_bytes().eq_ignore_ascii_case(value))
}

/// Other readers refuse a whole file over one entry without a method and an HTTP URL.
fn stand_in_url(exchange: &Exchange) -> Option<String> {
    let request = &exchange.request;
    let escaped = utf8_percent_encode(&request.url, CONTROLS).to_string();
    let origin = escaped
        .split_inclusive(['/', '?', '#'])
        .take(3)
        .collect::<String>();
    let is_http = fluent_uri::Uri::parse(origin.as_str()).is_ok_and(|uri| {
        let has_host = uri
            .authority()
            .is_some_and(|authority| !authority.host().is_empty());
        has_host && matches!(uri.scheme().as_str(), "http" | "https")
    });
    if is_http {
        return (request.method.is_empty() || escaped != request.url).then_some(escaped);
    }
    let name = utf8_percent_encode(&request.url, NON_ALPHANUMERIC);
    Some(format!("http://gridtap.invalid/{name}"))
}

fn without_port(address: &str) -> String {
    let socket = address.parse::<SocketAddr>();
    socket.map_or_else(|_| address.to_owned(), |socket| socket.ip().to_string())
}
