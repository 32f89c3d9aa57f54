//! One line for each exchange, shaped for jq:
//!
//! ```text
//! {"id":1,"kind":"http","method":"GET","url":"…","status":200,"response":{"json":{…},…},…}
//! ```

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::export::{Content, iso_time, millis, shortfall};
use crate::exchange::{Body, Exchange, Headers, Kind};

pub fn line(
    out: &mut impl Write,
    id: u64,
    exchange: &Exchange,
    note: Option<String>,
) -> io::Result<()> {
    let request = &exchange.request;
    let timing = exchange.timing;
    let failure = exchange.failure.as_ref();
    let mut line = json!({
        "id": id,
        "kind": kind(&exchange.kind),
        "started": timing.started.map(iso_time),
        "waited_ms": timing.waited.map(millis),
        "took_ms": timing.took.map(millis),
        "method": Some(&request.method).filter(|method| !method.is_empty()),
        "url": request.url,
        "status": exchange.status(),
        "route": exchange.route,
        "failure": failure.map(|failure| json!({
            "side": failure.side.name(),
            "cause": failure.cause.name(),
            "message": failure.message,
        })),
        "note": note,
    });
    if let Some(sent) = timing.sent {
        line["sent_ms"] = millis(sent).into();
    }
    if !exchange.annotations.is_empty() {
        line["annotations"] = json!(exchange.annotations);
    }
    line["request"] = message(&request.headers, &request.body);
    let response = exchange.response.as_ref();
    line["response"] = response
        .map(|response| message(&response.headers, &response.body))
        .into();
    serde_json::to_writer(&mut *out, &line)?;
    out.write_all(b"\n")
}

fn kind(kind: &Kind) -> &'static str {
    match kind {
        Kind::Http => "http",
        Kind::Document => "document",
        Kind::Frames { .. } => "frames",
        Kind::Cached => "cached",
        Kind::Tunnel => "tunnel",
        Kind::Connection => "connection",
    }
}

fn message(headers: &Headers, body: &Body) -> Value {
    let mut fields = Map::new();
    for (name, value) in headers.lines() {
        match fields
            .entry(name.to_ascii_lowercase())
            .or_insert(Value::Null)
        {
            Value::String(earlier) => earlier.extend([", ", &value]),
            first => *first = value.into(),
        }
    }
    let mut message = json!({
        "headers": fields,
        "length": body.length,
        "extent": shortfall(body).unwrap_or("whole"),
        "json": null,
        "text": null,
        "base64": null,
    });
    let content = Content::of(headers, body);
    match content
        .text()
        .map(|text| (text, serde_json::from_str(text)))
    {
        Some(("", _)) => {}
        Some((_, Ok(json @ (Value::Object(_) | Value::Array(_))))) => message["json"] = json,
        Some((text, _)) => message["text"] = text.into(),
        None => message["base64"] = content.base64().into(),
    }
    message
}
