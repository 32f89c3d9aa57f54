//! The DH's call to a real SDH, and the translation of its answer for the ADR.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use uuid::Uuid;

use super::call::Call;
use super::headers::{ARRANGEMENT, AUTH_DATE, CLIENT_HEADERS, CUSTOMER_IP, INTERACTION_ID};
use super::refusal::Refusal;
use super::reply::Content;
use super::route::{Holder, ID, Scope};
use crate::exchange::{Body, Headers, Request, UrlParts};
use crate::net::Client;
use crate::sandbox::Faults;
use crate::util::lock;

/// The SDH that the DH gets its data from.
pub struct Secondary {
    url: String,
    client: Client,
    /// The end of the wait that the SDH last asked for.
    retry_at: Mutex<Instant>,
}

impl Secondary {
    pub fn new(url: String, client: Client) -> Self {
        Self {
            url,
            client,
            retry_at: Mutex::new(Instant::now()),
        }
    }

    pub async fn fetch(
        &self,
        call: &Call<'_>,
        interaction_id: &str,
        faults: &Faults,
    ) -> Result<Content, Refusal> {
        let refusal = |status, errors, retry_after| Refusal::Secondary {
            status,
            errors: flagged(errors, faults),
            retry_after,
        };
        let wait = lock(&self.retry_at).saturating_duration_since(Instant::now());
        if !wait.is_zero() && !faults.has("ignores-retry-after") {
            return Err(refusal(
                503,
                unavailable("asked for a wait"),
                Some(wait.as_secs() + 1),
            ));
        }
        let request = request(&self.url, call, headers(call, interaction_id, faults));
        let exchange = self.client.send(request).await;
        let response = match (exchange.response, exchange.failure) {
            (Some(response), None) => response,
            (_, Some(failure)) => {
                return Err(refusal(
                    503,
                    unavailable(&format!("failed: {}", failure.message)),
                    None,
                ));
            }
            (None, None) => return Err(refusal(503, unavailable("gave no answer"), None)),
        };
        let status = response.status;
        let mut body: Value = serde_json::from_slice(&response.body.bytes).unwrap_or_default();
        hide_nmis(&mut body, call);
        if status == 200 && body["data"].is_object() && !faults.has("blames-sdh") {
            return Ok(Content {
                total: serde_json::from_value(body["meta"]["totalRecords"].clone()).unwrap_or(0),
                links: faults.has("keeps-sdh-links").then(|| body["links"].clone()),
                data: body["data"].take(),
            });
        }
        let retry_after = response
            .headers
            .get("retry-after")
            .and_then(|seconds| seconds.trim().parse().ok());
        if let Some(seconds) = retry_after {
            *lock(&self.retry_at) = Instant::now() + Duration::from_secs(seconds).min(MAX_WAIT);
        }
        Err(match body.get_mut("errors").map(Value::take) {
            Some(Value::Array(errors)) => refusal(status, errors, retry_after),
            _ => refusal(
                503,
                unavailable(&format!("answered {status} without usable data")),
                retry_after,
            ),
        })
    }
}

/// The errors for an SDH that gave none of its own. `why` follows the words "the SDH".
fn unavailable(why: &str) -> Vec<Value> {
    vec![json!({
        "code": "urn:au-cds:error:cds-all:Service/Unavailable",
        "title": "Service Unavailable",
        "detail": format!("the SDH {why}"),
    })]
}

/// Marks each error as the SDH's.
fn flagged(mut errors: Vec<Value>, faults: &Faults) -> Value {
    if !faults.has("unflagged-sdh-errors") {
        for error in errors.iter_mut().filter_map(Value::as_object_mut) {
            error.insert("isSecondaryDataHolderError".to_owned(), json!(true));
        }
    }
    errors.into()
}

fn headers(call: &Call, interaction_id: &str, faults: &Faults) -> Headers {
    let mut headers = Headers::from_iter([
        ("accept", "application/json"),
        ("x-v", &call.version.to_string()),
        (ARRANGEMENT, ARRANGEMENT_ID),
    ]);
    if faults.has("new-interaction-id") {
        headers.push(INTERACTION_ID, Uuid::new_v4().to_string());
    } else {
        headers.push(INTERACTION_ID, interaction_id);
    }
    if faults.has("leaks-customer-headers") {
        for name in [AUTH_DATE, CUSTOMER_IP, CLIENT_HEADERS] {
            for value in call.request.headers.all(name) {
                headers.push(name, value);
            }
        }
    }
    headers
}

/// The SDH does not know whose sites are whose, so a bulk call becomes a POST of their NMIs.
fn request(base: &str, call: &Call, mut headers: Headers) -> Request {
    let nmis: Vec<&str> = call.sites().map(|site| site.nmi).collect();
    let (method, id, body) = match call.route.scope {
        Scope::Path(_) => ("GET", format!("/{}", nmis.concat()), String::new()),
        Scope::All | Scope::Body => {
            headers.push("content-type", "application/json");
            let body = json!({"data": {"servicePointIds": nmis}});
            ("POST", String::new(), body.to_string())
        }
    };
    let base = base.trim_end_matches('/');
    let path = call.route.endpoint.path.replace(ID, &id);
    let query = UrlParts::of(&call.request.url).query;
    let query = query.map(|query| format!("?{query}")).unwrap_or_default();
    Request {
        method: method.to_owned(),
        url: format!("{base}/secondary{path}{query}"),
        headers,
        body: Body::whole(body),
        ..Request::default()
    }
}

/// Puts the DH's tokens wherever the SDH names a service point.
fn hide_nmis(value: &mut Value, call: &Call) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| hide_nmis(item, call)),
        Value::Object(members) => {
            for (name, member) in members {
                let names_site = name == "servicePointId" || name == "detail";
                match call.sites().find(|site| *member == site.nmi) {
                    Some(site) if names_site => *member = json!(site.id(Holder::Primary)),
                    _ => hide_nmis(member, call),
                }
            }
        }
        _ => {}
    }
}

const ARRANGEMENT_ID: &str = "sandbox-arrangement-1";
/// The longest `Retry-After` that the DH keeps to.
const MAX_WAIT: Duration = Duration::from_secs(3600);
