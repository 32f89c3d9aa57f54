//! The DH's call to a real SDH, and the translation of its answer for the ADR.

use serde_json::{Value, json};
use uuid::Uuid;

use super::call::Call;
use super::headers::{ARRANGEMENT, AUTH_DATE, CLIENT_HEADERS, CUSTOMER_IP, INTERACTION_ID};
use super::refusal::Refusal;
use super::reply::Content;
use super::route::{Holder, ROOT, Scope};
use crate::exchange::{Body, Headers, Request, UrlParts};
use crate::net::Client;
use crate::sandbox::Faults;

/// The SDH that the DH gets its data from.
pub struct Secondary {
    pub url: String,
    pub client: Client,
}

pub async fn fetch(
    secondary: &Secondary,
    call: &Call<'_>,
    interaction_id: &str,
    faults: &Faults,
) -> Result<Content, Refusal> {
    let request = request(&secondary.url, call, headers(call, interaction_id, faults));
    let exchange = secondary.client.send(request).await;
    let failed = |why: String| Refusal::SecondaryFailed(format!("the SDH {why}"));
    let response = match (exchange.response, exchange.failure) {
        (Some(response), None) => response,
        (_, Some(failure)) => return Err(failed(format!("failed: {}", failure.message))),
        (None, None) => return Err(failed("gave no answer".to_owned())),
    };
    let status = response.status;
    let mut body: Value = serde_json::from_slice(&response.body.bytes).unwrap_or_default();
    hide_nmis(&mut body, call);
    if status == 200 && body["data"].is_object() {
        return Ok(Content {
            total: serde_json::from_value(body["meta"]["totalRecords"].clone()).unwrap_or(0),
            links: faults.has("keeps-sdh-links").then(|| body["links"].clone()),
            data: body["data"].take(),
        });
    }
    let Some(Value::Array(mut errors)) = body.get_mut("errors").map(Value::take) else {
        return Err(failed(format!("answered {status} without a CDR payload")));
    };
    for error in errors.iter_mut().filter_map(Value::as_object_mut) {
        error.insert("isSecondaryDataHolderError".to_owned(), json!(true));
    }
    let errors = errors.into();
    Err(Refusal::SecondaryRefused { status, errors })
}

fn headers(call: &Call, interaction_id: &str, faults: &Faults) -> Headers {
    let mut headers = Headers::from_iter([
        ("accept", "application/json"),
        ("x-v", &call.version.to_string()),
        (ARRANGEMENT, ARRANGEMENT_ID),
    ]);
    if faults.has("new-interaction-id") {
        headers.push(INTERACTION_ID, Uuid::new_v4().to_string())
    } else {
        headers.push(INTERACTION_ID, interaction_id)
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
    let nmis: Vec<&str> = call.sites.iter().map(|site| site.nmi).collect();
    let (method, id, body) = match call.route.scope {
        Scope::Path(_) => ("GET", format!("/{}", nmis.concat()), String::new()),
        Scope::All | Scope::Body => {
            headers.push("content-type", "application/json");
            let body = json!({"data": {"servicePointIds": nmis}});
            ("POST", String::new(), body.to_string())
        }
    };
    let base = base.trim_end_matches('/');
    let suffix = call.route.resource.suffix();
    let query = UrlParts::of(&call.request.url).query;
    let query = query.map(|query| format!("?{query}")).unwrap_or_default();
    Request {
        method: method.to_owned(),
        url: format!("{base}/secondary{ROOT}{id}{suffix}{query}"),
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
                match call.sites.iter().find(|site| *member == site.nmi) {
                    Some(site) if names_site => *member = json!(site.id(Holder::Primary)),
                    _ => hide_nmis(member, call),
                }
            }
        }
        _ => {}
    }
}

const ARRANGEMENT_ID: &str = "sandbox-arrangement-1";
