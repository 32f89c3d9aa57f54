//! A recorded response, made fit to send again.

use crate::decode;
use crate::exchange::{
    Body, Cause, Exchange, Extent, Failure, Headers, Request, Response, Side, UrlParts,
};
use crate::exchange::{end_to_end, set_header};
use crate::util::replace_bytes;

/// Part of a body is never passed off as the whole.
pub fn of(id: u64, recorded: &Exchange, asked: &Request) -> Result<Response, Failure> {
    let failure = |cause, message| Failure {
        side: Side::Recorder,
        cause,
        message,
        hint: None,
    };
    let Some(mut response) = recorded.response.clone() else {
        let why = recorded.failure.as_ref();
        let message = why.map_or("the server sent nothing", |failure| &failure.message);
        return Err(failure(
            why.map_or(Cause::Other, |failure| failure.cause),
            format!("recorded exchange {id} has no answer: {message}"),
        ));
    };
    if response.body.extent != Extent::Whole {
        let why = decode::payload(&response.headers, &response.body).err();
        let why = why.map(|problem| problem.to_string()).unwrap_or_default();
        let message = format!("recorded exchange {id} matches, but its body is missing: {why}");
        return Err(failure(Cause::NoMatch, message));
    }
    response.interim.clear();
    let length: &[&str] = if asked.method == "HEAD" {
        &[]
    } else {
        &["content-length"]
    };
    response.headers = end_to_end(&response.headers, length);
    let coding = response.headers.get("content-encoding").unwrap_or_default();
    let accepts = |request: &Request| {
        let accepted = request.headers.get("accept-encoding");
        accepted.is_some_and(|accepted| accepted.contains(&*coding))
    };
    if response.body.decoded || accepts(&recorded.request) && !accepts(asked) {
        decode_body(&mut response);
    }
    response.body = Body::whole(response.body.bytes);
    Ok(response)
}

/// Only where the recorded server played the value back too, so that its faults are kept.
pub fn echo(names: &[String], recorded: &Request, asked: &Request, response: &mut Response) {
    for name in names {
        let then = recorded.headers.get(name);
        let answered = response.headers.get(name);
        let echoes = answered.is_some() && (then.is_none() || then == answered);
        if let Some(value) = asked.headers.all(name).next().filter(|_| echoes) {
            set_header(&mut response.headers, name, value);
        }
    }
}

pub fn rewrite_links(recorded: &Request, asked: &Request, response: &mut Response) {
    let old = UrlParts::of(&recorded.url);
    let new = UrlParts::of(&asked.url);
    let rewrite = |text: &[u8]| {
        let from = format!("{}/", old.origin);
        let to = format!("{}/", new.origin);
        let escaped = |link: &str| link.replace('/', "\\/").into_bytes();
        replace_bytes(text, from.as_bytes(), to.as_bytes())
            .or_else(|| replace_bytes(text, &escaped(&from), &escaped(&to)))
    };
    let lines = response.headers.iter();
    let lines = lines.map(|(name, value)| (name, rewrite(value).unwrap_or_else(|| value.to_vec())));
    response.headers = lines.collect::<Headers>();
    decode_body(response);
    if let Some(rewritten) = rewrite(&response.body.bytes) {
        response.body = Body::whole(rewritten);
    }
}

fn decode_body(response: &mut Response) {
    if let Ok(payload) = decode::payload(&response.headers, &response.body) {
        response.body = Body::whole(payload.into_owned());
        response.headers = end_to_end(&response.headers, &["content-encoding"]);
    }
}
