//! Lets a [`Responder`] answer a request.

use std::sync::Arc;

use http::header::CONTENT_LENGTH;
use http::{Method, Request, Response, StatusCode};

use hyper::body::Incoming;
use hyper::ext::ReasonPhrase;

use super::{ClientConnection, ClientRequest};
use crate::exchange::{self, Body, Cause, Failure, Kind, Side};
use crate::net::messages::{self, Refusal, header_map};
use crate::net::{Answer, BoxFuture, Handler, InFlightExchange, Part, Payload, Responder};

/// The handler that reads each request whole and asks a [`Responder`] for the answer.
pub struct Responding(pub Arc<dyn Responder>);

impl Handler for Responding {
    fn handle<'a>(
        &'a self,
        client: &'a ClientConnection,
        mut request: ClientRequest,
    ) -> BoxFuture<'a, Answer> {
        Box::pin(async move {
            if request.is_connect() {
                return Ok(match client.connect_target(&request) {
                    Ok(target) => client.intercept(request, target),
                    Err(refusal) => client.refuse_connect(request, refusal),
                });
            }
            let url = client.requested_url(&request);
            let record = client.begin(Kind::Http, &mut request, url);
            let answer = async {
                client.check_access(&request)?;
                self.respond(request.message, &record).await
            };
            Ok(answer
                .await
                .unwrap_or_else(|refusal| refusal.record_in(&record)))
        })
    }
}

impl Responding {
    async fn respond(
        &self,
        request: Request<Incoming>,
        record: &Arc<InFlightExchange>,
    ) -> Result<Response<Payload>, Refusal> {
        let is_head = request.method() == Method::HEAD;
        let body = Payload::copied(request.into_body(), Part::Request, record.clone(), None);
        body.read_request(record).await?;
        let Some((request, leg)) = record.whole_request() else {
            let message = "the request's body is too large to answer";
            let failure = Failure::new(Side::Recorder, Cause::Limit, message);
            let failure = failure.with_hint("--max-body raises the limit");
            return Err(Refusal(StatusCode::PAYLOAD_TOO_LARGE, failure));
        };

        let answer = self.0.respond(&request, &leg).await?;
        Ok(answer_with(answer, is_head, record)?)
    }
}

/// Records an answer that gridtap gives in place of a server, and makes it ready to send.
pub fn answer_with(
    mut answer: exchange::Response,
    is_head: bool,
    record: &InFlightExchange,
) -> Result<Response<Payload>, Failure> {
    let response = to_http(&answer, is_head)?;
    if is_head {
        answer.body = Body::whole("");
    }
    record.answered(answer);
    Ok(response)
}

fn to_http(answer: &exchange::Response, is_head: bool) -> Result<Response<Payload>, Failure> {
    let status = StatusCode::from_u16(answer.status).ok();
    let status = status
        .filter(|status| !status.is_informational())
        .ok_or_else(|| {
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
