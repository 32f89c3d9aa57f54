//! Answers, and the problem objects that refuse a request.

use http::StatusCode;
use serde_json::{Value, json};

use crate::exchange::{Body, Headers, Response};
use crate::sandbox::Faults;

pub fn json(status: u16, body: &Value) -> Response {
    Response {
        status,
        headers: Headers::from_iter([("Content-Type", "application/json")]),
        body: Body::whole(body.to_string()),
        ..Response::default()
    }
}

/// Why a request is refused, to be sent as a problem object.
#[derive(Debug, PartialEq, Eq)]
pub struct Refusal {
    pub status: u16,
    pub detail: String,
}

impl Refusal {
    pub fn new(status: u16, detail: impl Into<String>) -> Self {
        Self {
            status,
            detail: detail.into(),
        }
    }

    pub fn bad(detail: impl Into<String>) -> Self {
        Self::new(400, detail)
    }

    pub fn into_response(self, faults: &Faults) -> Response {
        let title = StatusCode::from_u16(self.status)
            .ok()
            .and_then(|status| status.canonical_reason());
        let status = if faults.has("bad-problem") {
            json!(self.status.to_string())
        } else {
            json!(self.status)
        };
        let problem =
            json!({"type": "about:blank", "title": title, "status": status, "detail": self.detail});
        let mut response = json(self.status, &problem);
        if self.status == 401 {
            response.headers.push("WWW-Authenticate", "Bearer");
        }
        response
    }
}
