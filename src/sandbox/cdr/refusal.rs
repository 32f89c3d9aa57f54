//! The reasons to refuse a request, and the standard's answer to each.

use serde_json::{Value, json};

use super::call::Subject;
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
    InvalidField(String),
    InvalidDate(String),
    PageSize,
    Page {
        available: usize,
    },
    Id {
        subject: Subject,
        id: String,
        permanent: bool,
        in_body: bool,
    },
    Throttled,
    Unavailable,
    /// The SDH's refusal, or its failure to answer, handed on.
    Secondary {
        status: u16,
        errors: Value,
        /// In seconds.
        retry_after: Option<u64>,
    },
}

impl Refusal {
    pub fn response(self, faults: &Faults) -> Response {
        let mut response = match &self {
            Self::Secondary { status, errors, .. } => {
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
            Self::Throttled => response.headers.push("retry-after", "1"),
            Self::Secondary {
                retry_after: Some(seconds),
                ..
            } => response.headers.push("retry-after", seconds.to_string()),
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
            Self::Id { subject, permanent, in_body, .. } => {
                let status = if *in_body && !faults.has("body-id-404") { 422 } else { 404 };
                let as_account = matches!(subject, Subject::Account) != faults.has("wrong-id-code");
                match (subject, as_account, permanent) {
                    (Subject::Plan, ..) => (status, "cds-all:Resource/Invalid", "Invalid Resource"),
                    (_, true, true) => (status, "cds-energy:Authorisation/InvalidEnergyAccount", "Invalid Energy Account"),
                    (_, true, false) => (status, "cds-energy:Authorisation/UnavailableEnergyAccount", "Unavailable Energy Account"),
                    (_, false, true) => (status, "cds-energy:Authorisation/InvalidServicePoint", "Invalid Service Point"),
                    (_, false, false) => (status, "cds-energy:Authorisation/UnavailableServicePoint", "Unavailable Service Point"),
                }
            }
            Self::Throttled => expected(429),
            Self::Unavailable | Self::Secondary { .. } => (503, "cds-all:Service/Unavailable", "Service Unavailable"),
        }
    }

    fn detail(&self) -> String {
        match self {
            Self::NoSuchPath => {
                "the Consumer Data Standards have no such energy endpoint".to_owned()
            }
            Self::Method { allowed } => format!("use {allowed}"),
            Self::NoToken => "send any bearer token".to_owned(),
            Self::Accept | Self::MediaType => "use application/json".to_owned(),
            Self::UnsupportedVersion => "x-v".to_owned(),
            Self::MalformedBody => "the body is not JSON".to_owned(),
            Self::PageSize => "page-size".to_owned(),
            Self::MissingHeader(name)
            | Self::InvalidHeader(name)
            | Self::InvalidVersion(name)
            | Self::MissingField(name) => (*name).to_owned(),
            Self::InvalidField(text) | Self::InvalidDate(text) | Self::Id { id: text, .. } => {
                text.clone()
            }
            Self::Page { available } => available.to_string(),
            Self::Throttled | Self::Unavailable | Self::Secondary { .. } => {
                "try again later".to_owned()
            }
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
