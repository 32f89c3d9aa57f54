//! The reasons to refuse a request, and the standard's answer to each.

use serde_json::{Value, json};

use crate::exchange::{Body, Headers, Response};
use crate::sandbox::Faults;

/// Why a request is not served.
pub enum Refusal {
    NoSuchPath,
    Method {
        allowed: &'static str,
    },
    NoToken,
    Accept,
    MediaType,
    MissingHeader(&'static str),
    InvalidHeader(&'static str),
    InvalidVersion(&'static str),
    UnsupportedVersion,
    MalformedBody,
    MissingField(&'static str),
    InvalidField(&'static str),
    InvalidDate(&'static str),
    PageSize,
    Page {
        available: usize,
    },
    ServicePoint {
        id: String,
        permanent: bool,
        in_body: bool,
    },
    /// The SDH gave no usable answer, for this reason.
    SecondaryFailed(String),
    /// The SDH's own refusal, handed on.
    SecondaryRefused {
        status: u16,
        errors: Value,
    },
}

impl Refusal {
    pub fn response(self, faults: &Faults) -> Response {
        let mut response = match &self {
            Self::SecondaryRefused { status, errors } => {
                json_response(*status, &json!({ "errors": errors }))
            }
            Self::MalformedBody if faults.has("html-errors") => {
                response(400, "text/html", "<h1>Bad Request</h1>".into())
            }
            _ => {
                let (status, code, title) = self.error(faults);
                let urn = format!("urn:au-cds:error:{code}");
                let error = json!({"code": urn, "title": title, "detail": self.detail()});
                json_response(status, &json!({ "errors": [error] }))
            }
        };
        match self {
            Self::Method { allowed } => response.headers.push("allow", allowed),
            Self::NoToken => response.headers.push("www-authenticate", "Bearer"),
            _ => {}
        }
        response
    }

    /// The status, the end of the URN, and the title.
    #[rustfmt::skip]
    fn error(&self, faults: &Faults) -> (u16, &'static str, &'static str) {
        let expected = |status| (status, "cds-all:GeneralError/Expected", "Expected Error Encountered");
        let not_found = (404, "cds-all:Resource/NotFound", "Resource Not Found");
        let invalid_field = (400, "cds-all:Field/Invalid", "Invalid Field");
        match self {
            Self::NoSuchPath => not_found,
            Self::Method { .. } if faults.has("wrong-method-404") => not_found,
            Self::Method { .. } => expected(405),
            Self::NoToken => expected(401),
            Self::Accept => expected(406),
            Self::MediaType => expected(415),
            Self::MissingHeader(_) => (400, "cds-all:Header/Missing", "Missing Required Header"),
            Self::InvalidHeader(_) => (400, "cds-all:Header/Invalid", "Invalid Header"),
            Self::InvalidVersion(_) if faults.has("old-version-code") => invalid_field,
            Self::InvalidVersion(_) => (400, "cds-all:Header/InvalidVersion", "Invalid Version"),
            Self::UnsupportedVersion => (406, "cds-all:Header/UnsupportedVersion", "Unsupported Version"),
            Self::MalformedBody | Self::InvalidField(_) => invalid_field,
            Self::MissingField(_) => (400, "cds-all:Field/Missing", "Missing Required Field"),
            Self::InvalidDate(_) => (400, "cds-all:Field/InvalidDateTime", "Invalid Date"),
            Self::PageSize => (400, "cds-all:Field/InvalidPageSize", "Invalid Page Size"),
            Self::Page { .. } => (422, "cds-all:Field/InvalidPage", "Invalid Page"),
            Self::ServicePoint { permanent, in_body, .. } => {
                let status = if *in_body && !faults.has("body-id-404") { 422 } else { 404 };
                match (faults.has("wrong-id-code"), permanent) {
                    (true, true) => (status, "cds-energy:Authorisation/InvalidEnergyAccount", "Invalid Energy Account"),
                    (true, false) => (status, "cds-energy:Authorisation/UnavailableEnergyAccount", "Unavailable Energy Account"),
                    (false, true) => (status, "cds-energy:Authorisation/InvalidServicePoint", "Invalid Service Point"),
                    (false, false) => (status, "cds-energy:Authorisation/UnavailableServicePoint", "Unavailable Service Point"),
                }
            }
            Self::SecondaryFailed(_) | Self::SecondaryRefused { .. } => {
                (503, "cds-all:Service/Unavailable", "Service Unavailable")
            }
        }
    }

    fn detail(&self) -> String {
        match self {
            Self::NoSuchPath => format!("only {} is served here", super::route::ROOT),
            Self::Method { allowed } => format!("use {allowed}"),
            Self::NoToken => "send any bearer token".to_owned(),
            Self::Accept | Self::MediaType => "use application/json".to_owned(),
            Self::UnsupportedVersion => "x-v".to_owned(),
            Self::MalformedBody => "the body is not JSON".to_owned(),
            Self::PageSize => "page-size".to_owned(),
            Self::MissingHeader(name)
            | Self::InvalidHeader(name)
            | Self::InvalidVersion(name)
            | Self::MissingField(name)
            | Self::InvalidField(name)
            | Self::InvalidDate(name) => (*name).to_owned(),
            Self::Page { available } => available.to_string(),
            Self::ServicePoint { id: text, .. } | Self::SecondaryFailed(text) => text.clone(),
            Self::SecondaryRefused { status, .. } => format!("the SDH answered {status}"),
        }
    }
}

pub fn json_response(status: u16, body: &Value) -> Response {
    response(status, "application/json", body.to_string())
}

fn response(status: u16, media_type: &str, body: String) -> Response {
    Response {
        status,
        headers: Headers::from_iter([("content-type", media_type)]),
        body: Body::whole(body),
        ..Response::default()
    }
}
