//! A CDR data holder (DH) and secondary data holder (SDH) on one port, told apart by path.

mod accounts;
mod call;
mod common;
mod faults;
mod headers;
mod plans;
mod query;
mod refusal;
mod relay;
mod reply;
mod route;
mod sites;

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use anyhow::{Result, bail};
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::{self, Offset};
use serde_json::Value;

use self::call::{Call, Subject};
use self::refusal::Refusal;
use self::relay::Secondary;
use self::route::{Holder, Resource, Route};
use super::{Faults, Sandbox, Setup, StandIn};
use crate::exchange::{Failure, Leg, Request, Response};
use crate::net::Responder;

pub const SANDBOX: Sandbox = Sandbox {
    pack: "cdr-energy",
    about: "data holder and secondary data holder that accept any bearer token",
    base_path: "/cds-au/v1",
    faults: faults::FAULTS,
    build,
};

fn build(setup: Setup) -> Result<StandIn> {
    let Setup {
        faults,
        client,
        backend,
    } = setup;
    let secondary = backend.map(|url| Secondary::new(url, client));
    let needs_sdh = faults::NEED_SDH.iter().find(|name| faults.has(name));
    if let (Some(name), None) = (needs_sdh, &secondary) {
        bail!("the fault `{name}` needs --sdh URL, since it is in how the DH uses an SDH");
    }
    Ok(StandIn {
        responder: Arc::new(Holders {
            faults,
            secondary,
            calls: AtomicU64::new(0),
        }),
        facts: facts(),
    })
}

fn facts() -> Vec<(String, String)> {
    let mut facts = Vec::new();
    for (subject, noun) in [
        (Subject::ServicePoint(Holder::Primary), "ids"),
        (Subject::ServicePoint(Holder::Secondary), "nmis"),
        (Subject::Account, "accounts"),
    ] {
        facts.push((format!("valid_{noun}"), subject.valid_ids().join(",")));
        facts.extend(
            subject
                .unavailable_id()
                .map(|id| (format!("unavailable_{noun}"), id.to_owned())),
        );
    }
    facts
}

/// Answers as the DH or the SDH, whichever the path names.
struct Holders {
    faults: Faults,
    secondary: Option<Secondary>,
    /// How many calls have come, for the fault `throttles`.
    calls: AtomicU64,
}

impl Responder for Holders {
    fn respond<'a>(
        &'a self,
        request: &'a Request,
        _: &'a Leg,
    ) -> Pin<Box<dyn Future<Output = Result<Response, Failure>> + Send + 'a>> {
        Box::pin(async move {
            if self.faults.has("slow") {
                tokio::time::sleep(SLOW_ANSWER).await;
            }
            let interaction_id = headers::interaction_id(request);
            let served = self.serve(request, &interaction_id).await;
            let mut response = served.unwrap_or_else(|refusal| refusal.response(&self.faults));
            if !self.faults.has("no-interaction-id") {
                response
                    .headers
                    .push(headers::INTERACTION_ID, interaction_id);
            }
            // No list shows an unavailable id, so `drive` is told of them.
            if request.headers.get("x-gridtap-probe").is_some() {
                response
                    .headers
                    .push("x-gridtap-facts", Value::from_iter(facts()).to_string());
            }
            Ok(response)
        })
    }
}

impl Holders {
    async fn serve(&self, request: &Request, interaction_id: &str) -> Result<Response, Refusal> {
        let route = Route::of(request)?;
        self.delay_or_turn_away(&route).await?;
        let call = Call::read(request, route, &self.faults)?;
        let needs_sdh = call.route.holder == Holder::Primary && call.route.resource().is_shared();
        let content = match &self.secondary {
            Some(secondary) if needs_sdh => {
                secondary.fetch(&call, interaction_id, &self.faults).await?
            }
            _ => reply::content(&call, &self.faults)?,
        };
        Ok(reply::response(&call, content, &self.faults))
    }

    /// The faults of a holder under strain, which come before it reads the request.
    async fn delay_or_turn_away(&self, route: &Route) -> Result<(), Refusal> {
        if self.faults.has("slow-sdh") && route.holder == Holder::Secondary {
            tokio::time::sleep(SLOW_SDH_ANSWER).await;
        }
        let number = self.calls.fetch_add(1, Ordering::Relaxed) + 1;
        if self.faults.has("throttles") && number.is_multiple_of(THROTTLE_EVERY) {
            return Err(Refusal::Throttled);
        }
        let reports_outage = matches!(route.resource(), Resource::Status | Resource::Outages);
        if self.faults.has("unavailable") && !reports_outage {
            return Err(Refusal::Unavailable);
        }
        Ok(())
    }
}

/// The date in the electricity market.
fn today() -> Date {
    MARKET_TIME.to_datetime(Timestamp::now()).date()
}

const MARKET_TIME: Offset = tz::offset(10);
const SLOW_ANSWER: Duration = Duration::from_millis(1600);
const SLOW_SDH_ANSWER: Duration = Duration::from_millis(4600);
const THROTTLE_EVERY: u64 = 3;
