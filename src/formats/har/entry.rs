//! One entry as an exchange.

use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::Value;

use super::fields::{self, Pair, Text};
use super::{EntryExtension, MessageExtension, body};
use crate::exchange::{
    Body, Cause, Exchange, Failure, Headers, Kind, Leg, Request, Response, Side, Timing,
};
use crate::formats::Item;

/// What had to be guessed or dropped, to warn the user of.
pub type EntryWarnings = Vec<&'static str>;

pub(in crate::formats) fn item(
    mut entry: fields::Entry,
    warnings: &mut EntryWarnings,
) -> Result<Item, &'static str> {
    let mut sent = entry.request.take().ok_or("it has no `request`")?;
    let answer = entry.response.take().unwrap_or_default();
    let request = Request {
        method: sent.method.take().ok_or("its request has no `method`")?,
        url: sent
            .url
            .take()
            .ok_or("its request has no `url`")?
            .into_string(),
        headers: headers(sent.headers.take()),
        ..Request::default()
    };
    let status = match answer.status.whole().unwrap_or(0) {
        status @ ..1000 => status as u16,
        _ => return Err("its `status` has more than three digits"),
    };
    match entry.extension.take() {
        Some(extension) => Ok(exported(
            *extension, request, sent, status, answer, warnings,
        )),
        None => Ok(foreign(entry, request, sent, status, answer, warnings).into()),
    }
}

/// An entry that gridtap wrote says exactly what was recorded.
fn exported(
    extension: EntryExtension,
    mut request: Request,
    sent: fields::Request,
    status: u16,
    mut answer: fields::Response,
    warnings: &mut EntryWarnings,
) -> Item {
    if let Some(target) = extension.target {
        (request.method, request.url) = target;
    }
    request.body = exact_body(sent.post_data, &extension.request, warnings);
    request.trailers = extension.request.trailers;
    if !extension.request.headers.is_empty() {
        request.headers = extension.request.headers;
    }
    let is_http = !matches!(extension.kind, Kind::Document | Kind::Frames { .. });
    let response = extension.response.map(|exact| Response {
        status: if is_http { status } else { 0 },
        reason: reason(status, answer.status_text.take()),
        body: exact_body(answer.content, &exact, warnings),
        headers: if exact.headers.is_empty() {
            headers(answer.headers)
        } else {
            exact.headers
        },
        trailers: exact.trailers,
        interim: exact
            .interim
            .into_iter()
            .map(|interim| (interim.status, interim.headers))
            .collect(),
    });
    let exchange = Exchange {
        kind: extension.kind,
        timing: extension.timing,
        request,
        response,
        downstream: extension.downstream,
        upstream: extension.upstream,
        failure: extension.failure,
        route: extension.route,
        annotations: extension.annotations,
    };
    let note = extension.note;
    Item { exchange, note }
}

fn exact_body(
    content: Option<fields::Content>,
    exact: &MessageExtension,
    warnings: &mut EntryWarnings,
) -> Body {
    match body::bytes(&mut content.unwrap_or_default(), warnings) {
        Err(body::BadEncoding) => body::omitted(exact.length),
        Ok(bytes) => Body {
            bytes: bytes.unwrap_or_default().into(),
            length: exact.length,
            extent: exact.extent,
            decoded: exact.decoded,
        },
    }
}

fn foreign(
    entry: fields::Entry,
    mut request: Request,
    mut sent: fields::Request,
    status: u16,
    mut answer: fields::Response,
    warnings: &mut EntryWarnings,
) -> Exchange {
    // Some producers give the name of the function that was called.
    request.method.make_ascii_uppercase();
    let kind = match request.method.as_str() {
        _ if is_cache_hit(&entry, &sent, status, &answer) => Kind::Cached,
        "CONNECT" => Kind::Tunnel,
        _ => Kind::Http,
    };
    complete_url(&mut request.url, sent.query_string.take());
    let downstream = leg(None, sent.http_version.take());
    // A producer that lists no headers at all still names the body's type.
    let label = sent
        .post_data
        .as_ref()
        .and_then(|content| content.mime_type.as_deref());
    if let Some(label) = label.filter(|label| !label.is_empty() && request.headers.is_empty()) {
        request.headers.push("Content-Type", label);
    }
    request.body = body::of_request(sent, &request.headers, warnings);
    let failure = failure(&answer, status);
    let timing = timing(&entry, status, warnings);
    let upstream = leg(entry.server_address, answer.http_version.take());
    let response = (status != 0).then(|| {
        let headers = headers(answer.headers.take());
        let has_none = request.method == "HEAD" || matches!(status, ..200 | 304);
        Response {
            status,
            reason: reason(status, answer.status_text.take()),
            body: if has_none {
                Body::whole(Vec::new())
            } else {
                body::of_response(answer, status, &headers, failure.is_some(), warnings)
            },
            headers,
            ..Response::default()
        }
    });
    Exchange {
        kind,
        timing,
        request,
        response,
        downstream,
        upstream,
        failure,
        ..Exchange::default()
    }
}

fn is_cache_hit(
    entry: &fields::Entry,
    sent: &fields::Request,
    status: u16,
    answer: &fields::Response,
) -> bool {
    let chrome = matches!(&entry.from_cache, Value::Bool(true))
        || matches!(entry.from_cache.as_str(), Some("memory" | "disk"));
    let safari = entry
        .fetch_type
        .as_str()
        .is_some_and(|fetch_type| fetch_type.ends_with("Cache"));
    // Firefox has no flag, but leaves everything about the wire blank.
    let firefox = sent.http_version.as_deref() == Some("")
        && entry
            .timings
            .as_ref()
            .is_some_and(|timings| timings.wait.0.is_none())
        && answer.body_size.0.is_none()
        && entry.time.0 == Some(0.0)
        && status == 200;
    status != 304 && (chrome || safari || firefox)
}

/// A fragment is never sent, and some API clients keep the query apart from the URL.
fn complete_url(url: &mut String, query: Option<Vec<Pair>>) {
    url.truncate(url.find('#').unwrap_or(url.len()));
    let query = query.unwrap_or_default();
    if !url.contains('?') && !query.is_empty() {
        url.extend(["?", &body::form(&query)]);
    }
}

fn headers(pairs: Option<Vec<Pair>>) -> Headers {
    let pairs = pairs.unwrap_or_default();
    let size = pairs
        .iter()
        .map(|pair| pair.name.0.len() + pair.value.0.len() + 8);
    let mut headers = Headers::with_capacity(size.sum());
    for Pair { name, value } in pairs {
        // Pseudo-headers repeat the method, URL and status. Browsers join repeats with a line break.
        if !name.0.starts_with(b":") {
            for line in value.0.split(|&byte| byte == b'\n') {
                headers.push(&name.0, line.trim_ascii());
            }
        }
    }
    headers
}

fn reason(status: u16, text: Option<Text>) -> Option<String> {
    let status = http::StatusCode::from_u16(status).ok();
    let usual = status.and_then(|status| status.canonical_reason());
    Some(text?.into_string()).filter(|text| !text.is_empty() && Some(text.as_str()) != usual)
}

fn leg(address: Option<String>, version: Option<String>) -> Leg {
    let version = match version.unwrap_or_default().to_ascii_lowercase().as_str() {
        "http/1.0" | "1.0" => Some("HTTP/1.0"),
        "http/1.1" | "1.1" => Some("HTTP/1.1"),
        "http/2" | "http/2.0" | "h2" | "h2c" | "2.0" => Some("HTTP/2"),
        "http/3" | "http/3.0" | "h3" => Some("HTTP/3"),
        _ => None,
    };
    Leg {
        address: address.filter(|address| !address.is_empty()),
        http_version: version.map(str::to_owned),
        tls: None,
    }
}

fn timing(entry: &fields::Entry, status: u16, warnings: &mut EntryWarnings) -> Timing {
    let took = entry.time.milliseconds_as_micros();
    let timings = entry
        .timings
        .as_ref()
        .filter(|timings| timings.wait.0.is_some());
    let receiving = timings.map(|timings| timings.receive.milliseconds_as_micros().unwrap_or(0));
    let waited = took
        .zip(receiving)
        .map(|(all, last)| all.saturating_sub(last));
    // The rest of `time` is the client's: its queue, connecting and the upload.
    let answering = timings.and_then(|timings| timings.wait.milliseconds_as_micros());
    let answering = answering
        .zip(receiving)
        .map(|(waiting, receiving)| waiting.saturating_add(receiving));
    let sent = took.zip(answering.filter(|&micros| micros > 0));
    let text = entry
        .started_date_time
        .as_ref()
        .map_or(&[][..], |text| &text.0);
    Timing {
        started: started(String::from_utf8_lossy(text).trim(), warnings),
        sent: sent.map(|(all, answering)| all.saturating_sub(answering)),
        waited: waited.filter(|_| status != 0),
        took,
    }
}

fn started(text: &str, warnings: &mut EntryWarnings) -> Option<i64> {
    let time = text.parse::<Timestamp>().ok().or_else(|| {
        let local = text.parse::<jiff::civil::DateTime>().ok();
        let time = local.and_then(|local| TimeZone::UTC.to_timestamp(local).ok());
        warnings.push(match time {
            Some(_) => "`startedDateTime` has no time zone, so it is read as UTC",
            None => "`startedDateTime` is not an ISO 8601 time, so the time is unknown",
        });
        time
    });
    time.map(|time| time.as_microsecond())
}

fn failure(answer: &fields::Response, status: u16) -> Option<Failure> {
    let stated = [
        &answer.error,
        &answer.error["message"],
        &answer.failure_text,
    ];
    let stated = stated
        .iter()
        .filter_map(|value| value.as_str())
        .find(|message| !message.is_empty());
    let message = stated.or((status == 0).then_some("the HAR file holds no response"))?;
    let lower = message.to_ascii_lowercase();
    let mut causes = CAUSES.iter();
    let cause = causes.find(|(words, _)| words.iter().any(|word| lower.contains(word)));
    Some(Failure {
        side: Side::Recorder,
        cause: cause.map_or(Cause::Other, |(_, cause)| *cause),
        message: message.to_owned(),
        hint: None,
    })
}

/// What browsers, Node and Python call each failure.
const CAUSES: &[(&[&str], Cause)] = &[
    (
        &["name_not_resolved", "enotfound", "service not known"],
        Cause::Dns,
    ),
    (&["refused"], Cause::Refused),
    (
        &["timed_out", "timed out", "timeout", "etimedout"],
        Cause::Timeout,
    ),
    (
        &["_cert_", "certificate", "ssl", "tls", "insecure"],
        Cause::Tls,
    ),
    (
        &["reset", "closed", "empty_response", "disconnect"],
        Cause::Closed,
    ),
];
