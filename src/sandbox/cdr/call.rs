//! A request that has been checked and understood.

use jiff::civil::Date;
use serde_json::Value;

use super::data::{self, Site};
use super::headers;
use super::refusal::Refusal;
use super::route::{Resource, Route, Scope};
use crate::exchange::{Request, UrlParts};
use crate::sandbox::Faults;

/// A good request, with the version to serve and the records that it asks for.
pub struct Call<'a> {
    pub request: &'a Request,
    pub route: Route,
    pub version: u64,
    /// In order of NMI.
    pub sites: Vec<&'static Site>,
    pub query: Query,
}

/// The paging and filters of a request.
pub struct Query {
    pub page: usize,
    pub page_size: usize,
    pub oldest: Option<Date>,
    pub newest: Option<Date>,
    /// The length of the intervals to list, if any are wanted.
    pub interval_minutes: Option<u32>,
}

impl<'a> Call<'a> {
    pub fn read(request: &'a Request, route: Route, faults: &Faults) -> Result<Self, Refusal> {
        headers::check(&request.headers, &route, faults)?;
        Ok(Self {
            version: headers::version(&request.headers, &route, faults)?,
            query: Query::read(&request.url, &route, faults)?,
            sites: sites(request, &route, faults)?,
            request,
            route,
        })
    }
}

impl Query {
    fn read(url: &str, route: &Route, faults: &Faults) -> Result<Self, Refusal> {
        let mut query = Self {
            page: 1,
            page_size: DEFAULT_PAGE_SIZE,
            oldest: None,
            newest: None,
            interval_minutes: None,
        };
        let text = UrlParts::of(url).query.unwrap_or_default();
        for (name, value) in form_urlencoded::parse(text.as_bytes()) {
            let (outcome, waived_by) = match &*name {
                "page" | "page-size" if route.is_paged() => {
                    (query.set_paging(&name, &value), "accepts-bad-paging")
                }
                _ if route.resource != Resource::Usage => continue,
                "oldest-date" | "newest-date" => {
                    (query.set_date(&name, &value), "accepts-bad-dates")
                }
                "interval-reads" => {
                    query.interval_minutes = interval_minutes(&value)?;
                    continue;
                }
                _ => continue,
            };
            if !faults.has(waived_by) {
                outcome?;
            }
        }
        Ok(query)
    }

    fn set_paging(&mut self, name: &str, value: &str) -> Result<(), Refusal> {
        let number = headers::positive(value).map(|n| usize::try_from(n).unwrap_or(usize::MAX));
        match (name, number) {
            ("page", Some(page)) => self.page = page,
            ("page", None) => return Err(Refusal::InvalidField("page")),
            (_, Some(size @ ..=MAX_PAGE_SIZE)) => self.page_size = size,
            (_, Some(_)) => return Err(Refusal::PageSize),
            (_, None) => return Err(Refusal::InvalidField("page-size")),
        }
        Ok(())
    }

    fn set_date(&mut self, name: &str, value: &str) -> Result<(), Refusal> {
        let (name, bound) = match name {
            "oldest-date" => ("oldest-date", &mut self.oldest),
            _ => ("newest-date", &mut self.newest),
        };
        // The parser also takes other ISO 8601 forms, which a DateString does not.
        let date = value.parse::<Date>().ok();
        let date = date.filter(|date| date.to_string() == value);
        *bound = Some(date.ok_or(Refusal::InvalidDate(name))?);
        Ok(())
    }
}

fn interval_minutes(value: &str) -> Result<Option<u32>, Refusal> {
    match value {
        "NONE" => Ok(None),
        "MIN_30" => Ok(Some(30)),
        "FULL" => Ok(Some(data::METER_MINUTES)),
        _ => Err(Refusal::InvalidField("interval-reads")),
    }
}

fn sites(request: &Request, route: &Route, faults: &Faults) -> Result<Vec<&'static Site>, Refusal> {
    let all = data::SITES.iter();
    let ids = match &route.scope {
        Scope::All => return Ok(all.collect()),
        Scope::Path(id) => vec![id.clone()],
        Scope::Body => match body_ids(&request.body.bytes) {
            Err(_) if faults.has("accepts-bad-body") => return Ok(all.collect()),
            ids => ids?,
        },
    };
    let is_served = |id: &str| all.clone().any(|site| site.id(route.holder) == id);
    if let Some(id) = ids.iter().find(|id| !is_served(id)) {
        return Err(Refusal::ServicePoint {
            id: id.clone(),
            permanent: id != data::UNAVAILABLE.id(route.holder),
            in_body: route.scope == Scope::Body,
        });
    }
    let is_asked = |site: &&Site| ids.iter().any(|id| id == site.id(route.holder));
    Ok(all.filter(is_asked).collect())
}

fn body_ids(body: &[u8]) -> Result<Vec<String>, Refusal> {
    let root: Value = serde_json::from_slice(body).or(Err(Refusal::MalformedBody))?;
    let ids = member(member(&root, "data")?, "servicePointIds")?;
    serde_json::from_value(ids.clone()).or(Err(Refusal::InvalidField("servicePointIds")))
}

fn member<'a>(parent: &'a Value, name: &'static str) -> Result<&'a Value, Refusal> {
    match &parent[name] {
        _ if !parent.is_object() => Err(Refusal::InvalidField("data")),
        Value::Null => Err(Refusal::MissingField(name)),
        value => Ok(value),
    }
}

const DEFAULT_PAGE_SIZE: usize = 25;
const MAX_PAGE_SIZE: usize = 1000;
