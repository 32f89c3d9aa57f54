//! The tests that need only an exchange's first lines, time and failure.

use std::ops::RangeInclusive;

use super::contains;
use crate::exchange::{Exchange, Failure, UrlParts};

/// A test that a [`Summary`] decides.
#[derive(Clone, Debug)]
pub enum TrafficTest {
    Method(String),
    Host(String),
    Path(String),
    Route(String),
    /// An exchange without a status counts as 0.
    Status(RangeInclusive<u64>),
    /// Microseconds.
    Took(RangeInclusive<u64>),
    /// A side, a cause or `any`.
    Error(String),
    /// The start of an action, or `any`.
    Injected(String),
}

/// An exchange without its headers and bodies, which is as much as the ledger keeps.
pub struct Summary<'a> {
    pub method: &'a str,
    pub url: &'a str,
    pub route: Option<&'a str>,
    pub status: Option<u16>,
    pub took: Option<u64>,
    pub failure: Option<&'a Failure>,
    pub injected: Option<&'a str>,
}

impl TrafficTest {
    pub fn holds(&self, exchange: &Summary) -> bool {
        match self {
            Self::Method(method) => exchange.method.eq_ignore_ascii_case(method),
            Self::Host(text) => contains(UrlParts::of(exchange.url).authority, text),
            Self::Path(text) => contains(UrlParts::of(exchange.url).path, text),
            Self::Route(name) => exchange
                .route
                .is_some_and(|route| route.eq_ignore_ascii_case(name)),
            Self::Status(range) => range.contains(&exchange.status.unwrap_or(0).into()),
            Self::Took(range) => exchange.took.is_some_and(|took| range.contains(&took)),
            Self::Injected(start) => exchange
                .injected
                .is_some_and(|action| start == "any" || action.starts_with(start)),
            Self::Error(name) => exchange.failure.is_some_and(|failure| {
                ["any", failure.side.name(), failure.cause.name()].contains(&name.as_str())
            }),
        }
    }
}

impl<'a> Summary<'a> {
    pub fn of(exchange: &'a Exchange) -> Self {
        Self {
            method: &exchange.request.method,
            url: &exchange.request.url,
            route: exchange.route.as_deref(),
            status: exchange.status(),
            took: exchange.timing.took,
            failure: exchange.failure.as_ref(),
            injected: exchange
                .annotations
                .injected
                .as_ref()
                .map(|injection| &*injection.action),
        }
    }

    /// Whether free text finds it.
    pub fn mentions(&self, text: &str) -> bool {
        contains(self.url, text)
            || contains(self.method, text)
            || self.status.is_some_and(|status| text.parse() == Ok(status))
            || self
                .failure
                .is_some_and(|failure| contains(&failure.message, text))
    }
}
