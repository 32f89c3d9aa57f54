//! Which holder and endpoint a request is for.

use std::ops::RangeInclusive;

use percent_encoding::percent_decode_str;

use super::refusal::Refusal;
use crate::exchange::{Request, UrlParts};

/// The endpoint that a request is for, and the ids that it names.
pub struct Route {
    pub holder: Holder,
    pub endpoint: &'static Endpoint,
    pub scope: Scope,
}

/// The data holder (DH) or the secondary data holder (SDH).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Primary,
    Secondary,
}

/// One path of the DH. The SDH has those of the shared resources, after `/secondary`.
pub struct Endpoint {
    pub path: &'static str,
    methods: &'static str,
    pub resource: Resource,
    pub versions: RangeInclusive<u64>,
    /// The member of `data` that holds a page, if the answer is paged.
    pub list: Option<&'static str>,
}

/// What an endpoint serves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resource {
    ServicePoints,
    Usage,
    Der,
    Accounts,
    PaymentSchedule,
    Concessions,
    Balances,
    Invoices,
    Billing,
    Customer,
    CustomerDetail,
    Plans,
    Status,
    Outages,
}

/// How a request names its service points, accounts or plan.
#[derive(PartialEq, Eq)]
pub enum Scope {
    All,
    Path(String),
    Body,
}

impl Route {
    /// Any holder path may come first, or none.
    pub fn of(request: &Request) -> Result<Self, Refusal> {
        let path = UrlParts::of(&request.url).path.trim_end_matches('/');
        let (endpoint, base, id) = ENDPOINTS
            .iter()
            .find_map(|endpoint| endpoint.match_end(path))
            .ok_or(Refusal::NoSuchPath)?;
        let (holder, allowed) = match (base.ends_with("/secondary"), id) {
            (false, _) => (Holder::Primary, endpoint.methods),
            _ if !endpoint.resource.is_shared() => return Err(Refusal::NoSuchPath),
            (true, Some(_)) => (Holder::Secondary, "GET"),
            (true, None) => (Holder::Secondary, "POST"),
        };
        if !allowed.split(", ").any(|method| method == request.method) {
            return Err(Refusal::Method { allowed });
        }
        let scope = match id {
            Some(id) => Scope::Path(percent_decode_str(id).decode_utf8_lossy().into_owned()),
            None if request.method == "POST" => Scope::Body,
            None => Scope::All,
        };
        Ok(Self {
            holder,
            endpoint,
            scope,
        })
    }

    pub fn resource(&self) -> Resource {
        self.endpoint.resource
    }

    pub fn is_paged(&self) -> bool {
        self.endpoint.list.is_some()
    }
}

impl Endpoint {
    /// If the path ends in this endpoint's: the endpoint, what stands before it, and the id in it.
    fn match_end<'p>(&self, path: &'p str) -> Option<(&Self, &'p str, Option<&'p str>)> {
        let Some((before, after)) = self.path.split_once(ID) else {
            return Some((self, path.strip_suffix(self.path)?, None));
        };
        let (rest, id) = path.strip_suffix(after)?.rsplit_once('/')?;
        Some((self, rest.strip_suffix(before)?, Some(id)))
    }
}

impl Resource {
    /// Whether the DH gets it from the SDH.
    pub fn is_shared(self) -> bool {
        matches!(self, Self::ServicePoints | Self::Usage | Self::Der)
    }

    /// Whether anyone may read it, with no token.
    pub fn is_public(self) -> bool {
        matches!(self, Self::Plans | Self::Status | Self::Outages)
    }
}

/// Stands for the segment of a path that holds an id.
pub const ID: &str = "/{id}";

/// The first that fits is taken, so a fixed word comes before an id in its place.
#[rustfmt::skip]
static ENDPOINTS: [Endpoint; 22] = {
    use Resource::*;
    const fn row(
        methods: &'static str, path: &'static str, resource: Resource,
        versions: RangeInclusive<u64>, list: Option<&'static str>,
    ) -> Endpoint {
        Endpoint { path, methods, resource, versions, list }
    }
    [
        row("GET", "/energy/electricity/servicepoints", ServicePoints, 1..=2, Some("servicePoints")),
        row("GET, POST", "/energy/electricity/servicepoints/usage", Usage, 1..=1, Some("reads")),
        row("GET, POST", "/energy/electricity/servicepoints/der", Der, 1..=1, Some("derRecords")),
        row("GET", "/energy/electricity/servicepoints/{id}", ServicePoints, 1..=2, None),
        row("GET", "/energy/electricity/servicepoints/{id}/usage", Usage, 1..=1, Some("reads")),
        row("GET", "/energy/electricity/servicepoints/{id}/der", Der, 1..=1, None),
        row("GET", "/energy/accounts", Accounts, 2..=2, Some("accounts")),
        row("GET, POST", "/energy/accounts/balances", Balances, 1..=1, Some("balances")),
        row("GET, POST", "/energy/accounts/invoices", Invoices, 1..=1, Some("invoices")),
        row("GET, POST", "/energy/accounts/billing", Billing, 2..=3, Some("transactions")),
        row("GET", "/energy/accounts/{id}", Accounts, 4..=4, None),
        row("GET", "/energy/accounts/{id}/payment-schedule", PaymentSchedule, 1..=1, None),
        row("GET", "/energy/accounts/{id}/concessions", Concessions, 1..=1, None),
        row("GET", "/energy/accounts/{id}/balance", Balances, 1..=1, None),
        row("GET", "/energy/accounts/{id}/invoices", Invoices, 1..=1, Some("invoices")),
        row("GET", "/energy/accounts/{id}/billing", Billing, 2..=3, Some("transactions")),
        row("GET", "/energy/plans", Plans, 1..=1, Some("plans")),
        row("GET", "/energy/plans/{id}", Plans, 3..=3, None),
        row("GET", "/common/customer", Customer, 1..=1, None),
        row("GET", "/common/customer/detail", CustomerDetail, 2..=2, None),
        row("GET", "/discovery/status", Status, 1..=1, None),
        row("GET", "/discovery/outages", Outages, 1..=1, None),
    ]
};
