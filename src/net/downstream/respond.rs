//! Lets a [`Responder`] answer a request.

use std::sync::Arc;

use http::header::CONTENT_LENGTH;
use http::{Method, Request, Response, StatusCode};
use http_body_util::BodyExt;
use hyper::body::Incoming;
use hyper::ext::ReasonPhrase;

use super::ClientConnection;
use crate::exchange::{self, Body, Cause, Failure, Side};
use crate::net::Responder;
use crate::net::body::Payload;
use crate::net::messages::{self, Refusal, header_map};
use crate::net::record::{InFlightExchange, Part};

impl ClientConnection {
    pub(super) async fn respond(
        &self,
        responder: &dyn Responder,
        request: Request<Incoming>,
        record: &Arc<InFlightExchange>,
    ) -> Result<Response<Payload>, Refusal> {
        let is_head = request.method() == Method::HEAD;
        let mut body = Payload::copied(request.into_body(), Part::Request, record.clone(), None);
        while let Some(frame) = body.frame().await {
            let broken = |_| Failure::new(Side::Downstream, Cause::Closed, "the body ended early");
            frame
                .map_err(broken)
                .map_err(|it| record.first_failure(it))?;
        }
        let Some((request, leg)) = record.whole_request() else {
            let message = "the request's body is too large to answer";
            let failure = Failure::new(Side::Recorder, Cause::Limit, message);
            let failure = failure.with_hint("--max-body raises the limit");
            return Err(Refusal(StatusCode::PAYLOAD_TOO_LARGE, failure));
        };

        let mut answer = responder.respond(&request, &leg).await?;
        let response = to_http(&answer, is_head)?;
        if is_head {
            answer.body = Body::whole("");
        }
        record.answered(answer);
        Ok(response)
    }
}

fn to_http(answer: &exchange::Response, is_head: bool) -> Result<Response<Payload>, Failure> {
    let status = StatusCode::from_u16(answer.status).ok();
    let status = status.filter(|it| !it.is_informational()).ok_or_else(|| {
        let message = format!("{} is not a status that can be sent", answer.status);
        Failure::new(Side::Recorder, Cause::Other, message)
    })?;
    let mut headers = header_map(messages::sendable(&answer.headers, &answer.body))?;
    messages::strip_hop_by_hop(&mut headers, false);
    let content = &answer.body.bytes;
    let trailers = header_map(answer.trailers.iter())?;

    let has_no_body = matches!(status, StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED);
    if !trailers.is_empty() {
        messages::retain(&mut headers, |name| name != CONTENT_LENGTH);
    } else if !(has_no_body || is_head && content.is_empty()) {
        headers.insert(CONTENT_LENGTH, content.len().into());
    }
    let mut response = Response::new(if has_no_body || is_head {
        Payload::default()
    } else {
        Payload::whole(content.clone(), trailers)
    });
    *response.status_mut() = status;
    *response.headers_mut() = headers;
    if let Some(Ok(reason)) = answer.reason.clone().map(ReasonPhrase::try_from) {
        response.extensions_mut().insert(reason);
    }
    Ok(response)
}
