//! Says in plain words what went wrong, on which side, and what is likely to mend it.

mod tls;

use std::error::Error;
use std::io::{self, ErrorKind};
use std::time::Duration;

use http::StatusCode;

pub use tls::{ClientHandshake, refused_after_handshake, upstream_handshake};

use super::limits::{MAX_HEAD, MAX_HEADERS};
use super::record::Part;
use crate::exchange::{Cause, Failure, Side};

/// No TCP connection could be made to `host_and_port`.
pub fn unreachable(host_and_port: &str, error: &io::Error) -> Failure {
    let failure = |cause, message| Failure::new(Side::Upstream, cause, message);
    match error.kind() {
        ErrorKind::ConnectionRefused => failure(
            Cause::Refused,
            format!("{host_and_port} refused the connection"),
        )
        .with_hint("check the port, and that the server is running"),
        ErrorKind::TimedOut => failure(
            Cause::Timeout,
            format!("{host_and_port} cannot be reached in time"),
        )
        .with_hint(FIREWALL),
        ErrorKind::HostUnreachable | ErrorKind::NetworkUnreachable => failure(
            Cause::Refused,
            format!("there is no route to {host_and_port}"),
        )
        .with_hint(FIREWALL),
        _ => failure(
            Cause::Other,
            format!("cannot connect to {host_and_port}: {error}"),
        ),
    }
}

pub fn unresolved(host: &str) -> Failure {
    let message = format!("the name {host} does not resolve");
    Failure::new(Side::Upstream, Cause::Dns, message)
        .with_hint("check its spelling; behind a corporate proxy, give --upstream-proxy")
}

pub fn slow_to_connect(host_and_port: &str, limit: Duration) -> Failure {
    let message = format!("no connection to {host_and_port} was ready within {limit:?}");
    Failure::new(Side::Upstream, Cause::Timeout, message)
        .with_hint(format!("{FIREWALL}; --connect-timeout sets the wait"))
}

pub fn slow_to_answer(limit: Duration) -> Failure {
    let message = format!("the server did not answer within {limit:?}");
    Failure::new(Side::Upstream, Cause::Timeout, message)
        .with_hint("--answer-timeout sets the wait")
}

/// Either the client stopped sending or the server stopped reading, and nothing shows which.
pub fn stalled_upload(limit: Duration) -> Failure {
    let message = format!("the request's body stood still for {limit:?} and no answer came");
    Failure::new(Side::Recorder, Cause::Timeout, message)
        .with_hint("--answer-timeout sets the wait")
}

/// A request was sent and no response head came of it.
pub fn no_answer(error: &hyper::Error, over_tls: bool) -> Failure {
    if error.is_parse_too_large() {
        return head_too_large("response");
    }
    let failure = |cause, message| Failure::new(Side::Upstream, cause, message);
    let detail = root_cause(error);
    let failure = if is_malformed(error) {
        failure(
            Cause::Protocol,
            format!("the server's answer is not valid HTTP: {detail}"),
        )
    } else if error.is_incomplete_message() || error.is_canceled() {
        failure(
            Cause::Closed,
            "the server closed the connection without a complete answer".to_owned(),
        )
    } else {
        failure(
            Cause::Closed,
            format!("the server broke off without an answer: {detail}"),
        )
    };
    if !over_tls && error.is_parse() && detail.contains("version") {
        failure.with_hint("if the port speaks TLS, write https://")
    } else {
        failure
    }
}

/// A server answered an HTTP/1 request in HTTP/2.
pub fn only_http_2() -> Failure {
    Failure::new(
        Side::Upstream,
        Cause::Protocol,
        "the server speaks only HTTP/2",
    )
    .with_hint("give --upstream-http 2")
}

/// Why hyper has answered a client with `status` by itself, as far as the status tells.
pub fn refused_head(status: StatusCode) -> Failure {
    if status != StatusCode::BAD_REQUEST {
        return head_too_large("request");
    }
    Failure::new(
        Side::Downstream,
        Cause::Protocol,
        "the client's request is not valid HTTP",
    )
    .with_hint(format!(
        "check its first line and its headers; in the URL, {ENCODE}"
    ))
}

/// hyper refused what a client sent as a request's head.
pub fn bad_request(error: &hyper::Error) -> Failure {
    if error.is_parse_too_large() {
        return head_too_large("request");
    }
    let detail = root_cause(error);
    let message = format!("the client's request is not valid HTTP: {detail}");
    let failure = Failure::new(Side::Downstream, Cause::Protocol, message);
    if detail.contains("URI") {
        failure.with_hint(ENCODE)
    } else {
        failure
    }
}

pub fn broken_body(part: Part, error: &hyper::Error) -> Failure {
    let (side, whose) = match part {
        Part::Request => (Side::Downstream, "client's"),
        Part::Response => (Side::Upstream, "server's"),
    };
    let (cause, what) = if is_malformed(error) {
        (Cause::Protocol, "is badly framed")
    } else {
        (Cause::Closed, "ended early")
    };
    let message = format!("the {whose} body {what}: {}", root_cause(error));
    Failure::new(side, cause, message)
}

fn head_too_large(what: &str) -> Failure {
    let message = format!(
        "the {what} head is past gridtap's limit of {MAX_HEADERS} lines, {} KiB in all \
         or 64 KiB for a URL",
        MAX_HEAD >> 10
    );
    Failure::new(Side::Recorder, Cause::Limit, message)
}

pub fn is_malformed(error: &hyper::Error) -> bool {
    let malformed = |cause: &(dyn Error + 'static)| match cause.downcast_ref::<io::Error>() {
        Some(io) => matches!(io.kind(), ErrorKind::InvalidData | ErrorKind::InvalidInput),
        None => {
            let http_2 = cause.downcast_ref::<h2::Error>();
            http_2.is_some_and(h2::Error::is_library)
        }
    };
    error.is_parse() || causes(error).any(malformed)
}

/// Whether an HTTP/2 request failed because its whole connection went, and not its stream alone.
pub fn ended_connection(error: &hyper::Error) -> bool {
    let mut http_2 = causes(error).filter_map(|cause| cause.downcast_ref::<h2::Error>());
    !http_2.any(h2::Error::is_reset)
}

/// Whether an HTTP/2 server has said that it did nothing with a request (RFC 9113, 8.7).
pub fn was_not_processed(error: &hyper::Error) -> bool {
    let mut http_2 = causes(error).filter_map(|cause| cause.downcast_ref::<h2::Error>());
    http_2.any(|error| {
        error.is_remote()
            && match error.reason() {
                Some(h2::Reason::NO_ERROR) => error.is_go_away(),
                reason => reason == Some(h2::Reason::REFUSED_STREAM),
            }
    })
}

fn root_cause(error: &hyper::Error) -> String {
    causes(error).last().unwrap_or(error).to_string()
}

fn causes(error: &hyper::Error) -> impl Iterator<Item = &(dyn Error + 'static)> {
    std::iter::successors(error.source(), |&cause| cause.source())
}

const ENCODE: &str = "percent-encode any space, quote, backtick or angle bracket";
const FIREWALL: &str = "a firewall may be in the way, or the network may need --upstream-proxy";
