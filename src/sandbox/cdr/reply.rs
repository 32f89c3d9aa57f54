//! The answer to a good request: its data, page and links.

use serde_json::{Value, json};

use super::call::Call;
use super::refusal::{Refusal, json_response};
use super::route::Resource;
use super::{accounts, common, plans};
use crate::exchange::{Response, UrlParts};
use crate::sandbox::Faults;

/// The `data` of an answer, before its links and totals are added.
pub struct Content {
    pub data: Value,
    /// How many records all pages hold together.
    pub total: usize,
    /// Links to use in place of the holder's own.
    pub links: Option<Value>,
}

pub fn content(call: &Call, faults: &Faults) -> Result<Content, Refusal> {
    let records = records(call, faults);
    let total = records.len();
    let data = match call.route.endpoint.list {
        Some(list) => json!({ list: page(call, records, faults)? }),
        None => records.into_iter().next().unwrap_or_default(),
    };
    Ok(Content {
        data,
        total,
        links: None,
    })
}

/// The records of every page, or the one record of an endpoint that is not paged.
fn records(call: &Call, faults: &Faults) -> Vec<Value> {
    let sites = call.sites();
    match call.route.resource() {
        Resource::ServicePoints if call.route.is_paged() => {
            sites.map(|site| site.summary(call, faults)).collect()
        }
        Resource::ServicePoints => sites.map(|site| site.detail(call, faults)).collect(),
        Resource::Usage => sites.flat_map(|site| site.reads(call, faults)).collect(),
        Resource::Der => sites.map(|site| site.der(call, faults)).collect(),
        Resource::Accounts => accounts::accounts(call, faults),
        Resource::PaymentSchedule => vec![accounts::payment_schedules()],
        Resource::Concessions => vec![accounts::concessions(faults)],
        Resource::Balances => accounts::balances(call),
        Resource::Invoices => accounts::invoices(call, faults),
        Resource::Billing => accounts::transactions(call, faults),
        Resource::Customer => vec![common::customer(faults.has("contacts-in-customer"), faults)],
        Resource::CustomerDetail => vec![common::customer(true, faults)],
        Resource::Plans => plans::records(call, faults),
        Resource::Status => vec![common::status(faults)],
        Resource::Outages => vec![common::outages()],
    }
}

fn page(call: &Call, records: Vec<Value>, faults: &Faults) -> Result<Vec<Value>, Refusal> {
    let page = call.query.page;
    let size = call.query.page_size;
    let available = records.len().div_ceil(size);
    // The first page of an empty set exists.
    if page > available.max(1) && !faults.has("serves-any-page") {
        return Err(Refusal::Page { available });
    }
    let before = (page - 1).saturating_mul(size);
    Ok(records.into_iter().skip(before).take(size).collect())
}

pub fn response(call: &Call, content: Content, faults: &Faults) -> Response {
    let mut links = json!({ "self": call.request.url });
    let mut meta = json!({});
    if call.route.is_paged() {
        let pages = content.total.div_ceil(call.query.page_size);
        let reported = pages + usize::from(faults.has("wrong-page-count"));
        meta = json!({"totalRecords": content.total, "totalPages": reported});
        let page = call.query.page;
        if page > 1 {
            links["first"] = link(call, 1);
            links["prev"] = link(call, page - 1);
        }
        if page < pages {
            if !faults.has("no-next-link") {
                links["next"] = link(call, page + 1);
            }
            links["last"] = link(call, pages);
        }
    }
    let links = content.links.unwrap_or(links);
    let body = json!({"data": content.data, "links": links, "meta": meta});
    let mut response = json_response(200, &body);
    if !faults.has("no-version-header") {
        response.headers.push("x-v", call.version.to_string());
    }
    if call.route.resource().is_public() && !faults.has("no-cors") {
        response.headers.push("access-control-allow-origin", "*");
    }
    response
}

/// The request's own URL with another page number.
fn link(call: &Call, page: usize) -> Value {
    let url = UrlParts::of(&call.request.url);
    let pairs = form_urlencoded::parse(url.query.unwrap_or_default().as_bytes());
    let query = form_urlencoded::Serializer::new(String::new())
        .append_pair("page", &page.to_string())
        .extend_pairs(pairs.filter(|(name, _)| name != "page"))
        .finish();
    json!(format!("{}{}?{query}", url.origin, url.path))
}
