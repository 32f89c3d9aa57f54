//! A request that has been checked and understood.

use serde_json::Value;

use super::query::Query;
use super::refusal::Refusal;
use super::route::{Holder, Resource, Route, Scope};
use super::sites::Site;
use super::{accounts, headers, plans, sites};
use crate::exchange::Request;
use crate::sandbox::Faults;

/// A good request, with the version to serve and the records that it asks for.
pub struct Call<'a> {
    pub request: &'a Request,
    pub route: Route,
    pub version: u64,
    pub query: Query,
    /// `None` asks for every record.
    ids: Option<Vec<String>>,
}

/// What an id names.
#[derive(Clone, Copy)]
pub enum Subject {
    ServicePoint(Holder),
    Account,
    Plan,
}

impl<'a> Call<'a> {
    pub fn read(request: &'a Request, route: Route, faults: &Faults) -> Result<Self, Refusal> {
        if !route.resource().is_public() {
            headers::check_caller(&request.headers, &route, faults)?;
        }
        headers::check_media_types(&request.headers, &route, faults)?;
        Ok(Self {
            version: headers::version(&request.headers, &route, faults)?,
            query: Query::read(&request.url, &route, faults)?,
            ids: asked_ids(request, &route, faults)?,
            request,
            route,
        })
    }

    pub fn asks_for(&self, id: &str) -> bool {
        self.ids
            .as_ref()
            .is_none_or(|ids| ids.iter().any(|asked| asked == id))
    }

    /// The service points that it asks for, in order of NMI.
    pub fn sites(&self) -> impl Iterator<Item = &'static Site> {
        sites::SITES
            .iter()
            .filter(|site| self.asks_for(site.id(self.route.holder)))
    }
}

impl Subject {
    fn of(route: &Route) -> Self {
        match route.resource() {
            Resource::Plans => Self::Plan,
            resource if resource.is_shared() => Self::ServicePoint(route.holder),
            _ => Self::Account,
        }
    }

    pub fn valid_ids(self) -> Vec<&'static str> {
        match self {
            Self::ServicePoint(holder) => sites::SITES.iter().map(|site| site.id(holder)).collect(),
            Self::Account => accounts::ACCOUNTS
                .iter()
                .map(|account| account.id)
                .collect(),
            Self::Plan => plans::PLANS.iter().map(|plan| plan.id).collect(),
        }
    }

    /// The id that cannot be served for now, and so is never listed.
    pub fn unavailable_id(self) -> Option<&'static str> {
        match self {
            Self::ServicePoint(holder) => Some(sites::UNAVAILABLE.id(holder)),
            Self::Account => Some(accounts::UNAVAILABLE_ID),
            Self::Plan => None,
        }
    }
}

fn asked_ids(
    request: &Request,
    route: &Route,
    faults: &Faults,
) -> Result<Option<Vec<String>>, Refusal> {
    let subject = Subject::of(route);
    let ids = match &route.scope {
        Scope::All => return Ok(None),
        Scope::Path(id) => vec![id.clone()],
        Scope::Body => match body_ids(&request.body.bytes, subject) {
            Err(_) if faults.has("accepts-bad-body") => return Ok(None),
            ids => ids?,
        },
    };
    let valid = subject.valid_ids();
    match ids.iter().find(|id| !valid.contains(&id.as_str())) {
        Some(id) => Err(Refusal::Id {
            subject,
            id: id.clone(),
            permanent: subject.unavailable_id() != Some(id.as_str()),
            in_body: route.scope == Scope::Body,
        }),
        None => Ok(Some(ids)),
    }
}

fn body_ids(body: &[u8], subject: Subject) -> Result<Vec<String>, Refusal> {
    let name = match subject {
        Subject::ServicePoint(_) => "servicePointIds",
        Subject::Account | Subject::Plan => "accountIds",
    };
    let root: Value = serde_json::from_slice(body).or(Err(Refusal::MalformedBody))?;
    let ids = member(member(&root, "data")?, name)?;
    serde_json::from_value(ids.clone()).or(Err(Refusal::InvalidField(name.to_owned())))
}

fn member<'a>(parent: &'a Value, name: &'static str) -> Result<&'a Value, Refusal> {
    match &parent[name] {
        _ if !parent.is_object() => Err(Refusal::InvalidField("data".to_owned())),
        Value::Null => Err(Refusal::MissingField(name)),
        value => Ok(value),
    }
}
