//! Reframes an answer for a client that may speak another version of HTTP than its server.

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, TRAILER, TRANSFER_ENCODING};
use http::{HeaderMap, Response, StatusCode, Version};
use hyper::body::Body as _;
use tokio::task::spawn_blocking;

use crate::decode;
use crate::exchange::{Body, Cause, Extent, Failure, Headers, Side};
use crate::net::{InFlightExchange, Payload, messages};

/// The most of one body that is held back in order to read or change it.
pub const MAX_BUFFERED: usize = 16 << 20;

/// Gives a response the client's version, and only the framing headers which that allows.
pub fn adapt(response: &mut Response<Payload>, version: Version) {
    let from_http_2 = response.version() == Version::HTTP_2;
    let has_no_content = response.status() == StatusCode::NO_CONTENT;
    *response.version_mut() = version;
    let headers = response.headers_mut();
    let to_http_2 = version == Version::HTTP_2;
    let drops_length = if to_http_2 {
        has_no_content || headers.contains_key(TRANSFER_ENCODING)
    } else {
        // HTTP/1 has trailers only after chunks.
        from_http_2 && headers.contains_key(TRAILER)
    };
    if drops_length {
        messages::retain(headers, |name| name != CONTENT_LENGTH);
    } else if to_http_2 && !from_http_2 {
        // HTTP/1 lets a length be repeated (RFC 9110, 8.6), and hyper has checked that all agree.
        let length = messages::tokens(headers, CONTENT_LENGTH).next();
        if let Some(Ok(length)) = length.map(str::parse) {
            headers.insert(CONTENT_LENGTH, length);
        }
    }
}

/// Undoes any transfer coding besides `chunked`, for the client and for the record.
///
/// Such a coding belongs to one connection (RFC 9112, 6.1), and HTTP/2 has no way to name it.
pub async fn undo_transfer_codings(
    response: &mut Response<Payload>,
    record: &InFlightExchange,
) -> Result<(), Failure> {
    let codings: Vec<_> = messages::tokens(response.headers(), TRANSFER_ENCODING)
        .filter(|coding| !coding.eq_ignore_ascii_case("chunked"))
        .collect();
    if codings.is_empty() || response.body().is_end_stream() {
        return Ok(());
    }
    let codings = codings.join(", ");
    let headers = Headers::from_iter([("content-encoding", &codings)]);
    let decode = move |bytes: Bytes| {
        Some(
            decode::payload(&headers, &Body::whole(bytes))
                .ok()?
                .into_owned(),
        )
    };
    let decoded = match response.body_mut().buffer(MAX_BUFFERED).await {
        Some(bytes) => spawn_blocking(move || decode(bytes)).await.ok().flatten(),
        None => None,
    };
    let Some(decoded) = decoded.map(Bytes::from) else {
        record.replace_response_body(Body {
            extent: Extent::Omitted,
            ..Body::default()
        });
        let message = format!("the answer's transfer coding `{codings}` cannot be undone");
        return Err(record.first_failure(Failure::new(Side::Recorder, Cause::Limit, message)));
    };
    record.replace_response_body(Body::whole(decoded.clone()));
    replace_body(response, decoded);
    Ok(())
}

/// Sends `bytes` in place of the response's body.
pub fn replace_body(response: &mut Response<Payload>, bytes: Bytes) {
    let headers = response.headers_mut();
    messages::retain(headers, |name| name != TRANSFER_ENCODING && name != TRAILER);
    headers.insert(CONTENT_LENGTH, bytes.len().into());
    *response.body_mut() = Payload::whole(bytes, HeaderMap::new());
}
