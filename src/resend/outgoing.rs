//! A recorded request, made fit to send to the target.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use anyhow::{Context, ensure};
use memchr::memmem;

use super::credentials::{BAD_CREDENTIAL, Credentials, Quoting, field_names};
use super::ids::{Ids, UNCREATED};
use crate::compare::FlatMessage;
use crate::decode::{self, Format, edifact};
use crate::exchange::{Body, Exchange, Headers, Kind, Request, UrlParts};
use crate::exchange::{end_to_end, set_header};
use crate::redact::{Redactor, fingerprints_in};

/// The one place that requests go to.
#[derive(Clone, Debug)]
pub struct Target {
    origin: String,
    base_path: String,
}

impl Target {
    pub fn parse(text: &str) -> anyhow::Result<Self> {
        let hint = "it must be a URL such as https://localhost:8443";
        let url = fluent_uri::Uri::parse(text).ok().context(hint)?.normalize();
        let scheme = url.scheme().as_str();
        let authority = url.authority().context(hint)?;
        ensure!(
            matches!(scheme, "http" | "https") && !authority.host().is_empty(),
            hint
        );
        ensure!(
            !url.has_query() && !authority.has_userinfo(),
            "it cannot hold a query or credentials; give those with --header or --credential"
        );
        Ok(Self {
            origin: format!("{scheme}://{authority}"),
            base_path: url.path().as_str().trim_end_matches('/').to_owned(),
        })
    }

    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// The base path is added unless the recorded path has it already.
    fn url(&self, path_and_query: &str) -> String {
        let rest = path_and_query.strip_prefix(&self.base_path);
        let has_base = rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['/', '?']));
        let base = if has_base { "" } else { &self.base_path };
        let slash = if path_and_query.starts_with('/') {
            ""
        } else {
            "/"
        };
        format!("{}{base}{slash}{path_and_query}", self.origin)
    }
}

/// Turns recorded requests into requests for the target.
pub struct Outgoing {
    pub target: Target,
    /// The user's.
    pub headers: Vec<(String, String)>,
    pub credentials: Credentials,
    pub ids: Ids,
    pub redactor: Redactor,
    /// The headers that were left out for want of their secret.
    pub withheld: BTreeSet<String>,
    /// Whether the recorded server accepted any `Authorization`, so that its refusals were tests.
    pub has_accepted: bool,
}

impl Outgoing {
    /// The request to send, or why there is none.
    pub fn prepare(&mut self, exchange: &Exchange) -> Result<Request, String> {
        let recorded = &exchange.request;
        self.credentials.sends_wrong_secrets = self.has_accepted && refuses_credentials(exchange);
        let needs = |name| format!("it needs a secret: give --credential {name}=VALUE");
        let url = self.url(recorded).map_err(needs)?;
        let mut headers = self.headers(exchange);
        let body = match decode::payload(&recorded.headers, &recorded.body) {
            Err(decode::Problem::Unreadable(why)) => {
                return Err(format!("its body is missing: {why}"));
            }
            Err(decode::Problem::Malformed { .. }) => recorded.body.bytes.clone(),
            Ok(payload) => match self.body(recorded, &payload).map_err(needs)? {
                body if body == *payload && !recorded.body.decoded => recorded.body.bytes.clone(),
                body => {
                    headers = end_to_end(&headers, &["content-encoding"]);
                    body.into()
                }
            },
        };
        if !body.is_empty() || headers.get("content-length").is_some() {
            set_header(
                &mut headers,
                "Content-Length",
                body.len().to_string().as_bytes(),
            );
        }
        let request = Request {
            method: recorded.method.clone(),
            url,
            headers,
            body: Body::whole(body),
            trailers: Headers::default(),
        };
        if names_uncreated(&request) {
            return Err("it names an object that the target did not create this time".to_owned());
        }
        if self.redactor.finds_fingerprint(&request) {
            Err("it holds the fingerprint of a secret that cannot be put back".to_owned())
        } else {
            Ok(request)
        }
    }

    fn url(&self, recorded: &Request) -> Result<String, String> {
        let url = UrlParts::of(&recorded.url);
        let rest = recorded.url[url.origin.len()..].split('#').next();
        let rest = self.ids.in_url(rest.unwrap_or_default());
        let mut query = FlatMessage::default();
        query.add_fields("query", url.query.unwrap_or_default().as_bytes());
        let names = field_names(&query);
        let name_of = |fingerprint: &str| names.get(fingerprint).cloned();
        let filled = self
            .credentials
            .fill(rest.as_bytes(), Quoting::Url, name_of)?;
        Ok(self.target.url(&String::from_utf8_lossy(&filled)))
    }

    fn headers(&mut self, exchange: &Exchange) -> Headers {
        let recorded = &exchange.request;
        let mut headers = Headers::default();
        let mut unknown = Vec::new();
        for (name, value) in end_to_end(&recorded.headers, &["expect"]).iter() {
            let name = String::from_utf8_lossy(name);
            let name_of = |_: &str| Some(name.to_string());
            let carried = str::from_utf8(value).map(|text| self.ids.in_prose(text));
            let value = carried.as_ref().map_or(value, String::as_bytes);
            let fill = |text| self.credentials.fill(text, Quoting::Plain, name_of);
            match fill(value) {
                Ok(value) => headers.push(&*name, value),
                Err(_) => {
                    unknown.push(name.to_ascii_lowercase());
                    if name.eq_ignore_ascii_case("cookie") {
                        let pairs = value.split(|&byte| byte == b';').map(<[u8]>::trim_ascii);
                        let known: Vec<_> = pairs.filter_map(|pair| fill(pair).ok()).collect();
                        if !known.is_empty() {
                            headers.push(&*name, known.join(&b"; "[..]));
                        }
                    }
                }
            }
        }
        let authority = UrlParts::of(&self.target.origin).authority;
        set_header(&mut headers, "Host", authority.as_bytes());
        for (name, value) in &self.headers {
            set_header(&mut headers, name, value.as_bytes());
        }
        self.keep_refusal(exchange, &mut headers);
        let is_given = |name: &str| {
            self.headers
                .iter()
                .any(|header| header.0.eq_ignore_ascii_case(name))
        };
        unknown.retain(|name| match name.as_str() {
            "cookie" => !is_given(name),
            _ => headers.get(name).is_none(),
        });
        self.withheld.extend(unknown);
        headers
    }

    /// A request that tested a missing or bad credential must not be sent with a good one.
    fn keep_refusal(&mut self, exchange: &Exchange, headers: &mut Headers) {
        let recorded = exchange.request.headers.get("authorization");
        match (recorded, exchange.status()) {
            (None, Some(401 | 403)) => *headers = end_to_end(headers, &["authorization"]),
            (Some(recorded), Some(401)) if self.has_accepted => {
                let value = match fingerprints_in(recorded.as_bytes()).first() {
                    Some(secret) => [&recorded[..secret.start], BAD_CREDENTIAL].concat(),
                    None => recorded.into_owned(),
                };
                set_header(headers, "Authorization", value.as_bytes());
            }
            _ if shows_acceptance(exchange) => self.has_accepted = true,
            _ => {}
        }
    }

    fn body(&self, recorded: &Request, payload: &[u8]) -> Result<Vec<u8>, String> {
        let format = Format::of(&Kind::Http, &recorded.headers, payload);
        let carried = self.with_new_ids(format, UrlParts::of(&recorded.url).path, payload);
        let payload = carried.as_deref().unwrap_or(payload);
        let restored = self.with_passwords(&recorded.headers, payload)?;
        let quoting = match format {
            Format::Json => Quoting::Json,
            Format::Form => Quoting::Url,
            Format::Xml => Quoting::Xml,
            _ => Quoting::Plain,
        };
        let names = LazyCell::new(|| {
            field_names(
                &FlatMessage::of_body(&recorded.headers, &recorded.body).unwrap_or_default(),
            )
        });
        let name_of = |fingerprint: &str| names.get(fingerprint).cloned();
        self.credentials
            .fill(restored.as_deref().unwrap_or(payload), quoting, name_of)
    }

    fn with_passwords(&self, headers: &Headers, payload: &[u8]) -> Result<Option<Vec<u8>>, String> {
        let mut missing = None;
        let restored = edifact::find::rewrite(headers, payload, &mut |field| {
            fingerprints_in(field.text.as_bytes()).first()?;
            let place = format!("{}.{}", field.tag, field.element);
            let secret = self.credentials.secret(field.text, Some(place));
            secret
                .map(str::to_owned)
                .map_err(|name| missing = Some(name))
                .ok()
        });
        missing.map_or(Ok(restored), Err)
    }

    fn with_new_ids(&self, format: Format, path: &str, payload: &[u8]) -> Option<Vec<u8>> {
        let text = str::from_utf8(payload).ok()?;
        let carried = match (format, self.ids.in_json(path, text)) {
            (_, Some(json)) => json,
            (Format::Form, _) => self.ids.in_form(path, text),
            _ => self.ids.in_prose(text),
        };
        Some(carried.into_bytes())
    }
}

pub fn shows_acceptance(exchange: &Exchange) -> bool {
    exchange.request.headers.get("authorization").is_some()
        && matches!(exchange.status(), Some(200..300))
}

/// A token endpoint may say so with a 400 (RFC 6749, 5.2).
fn refuses_credentials(exchange: &Exchange) -> bool {
    exchange.response.as_ref().is_some_and(|response| {
        let body = || decode::payload(&response.headers, &response.body).unwrap_or_default();
        response.status == 401
            || response.status == 400 && memmem::find(&body(), b"invalid_client").is_some()
    })
}

fn names_uncreated(request: &Request) -> bool {
    let values = request.headers.iter().map(|(_, value)| value);
    let mut parts = values.chain([request.url.as_bytes(), &request.body.bytes]);
    parts.any(|part| memmem::find(part, UNCREATED.as_bytes()).is_some())
}
