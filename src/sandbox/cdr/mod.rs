//! A CDR data holder (DH) and secondary data holder (SDH) on one port, told apart by path.

mod call;
mod data;
mod faults;
mod headers;
mod refusal;
mod relay;
mod reply;
mod route;

use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};

use self::call::Call;
use self::refusal::Refusal;
use self::relay::Secondary;
use self::route::{Holder, Route};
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
    let secondary = backend.map(|url| Secondary { url, client });
    let needs_sdh = faults::NEED_SDH.iter().find(|name| faults.has(name));
    if let (Some(name), None) = (needs_sdh, &secondary) {
        bail!("the fault `{name}` needs --sdh URL, since it is in how the DH uses an SDH");
    }
    Ok(StandIn {
        responder: Arc::new(Holders { faults, secondary }),
        facts: facts(),
    })
}

fn facts() -> Vec<(String, String)> {
    let mut facts = Vec::new();
    for (holder, noun) in [(Holder::Primary, "ids"), (Holder::Secondary, "nmis")] {
        let valid: Vec<_> = data::SITES.iter().map(|site| site.id(holder)).collect();
        facts.push((format!("valid_{noun}"), valid.join(",")));
        let unavailable = data::UNAVAILABLE.id(holder).to_owned();
        facts.push((format!("unavailable_{noun}"), unavailable));
    }
    facts
}

/// Answers as the DH or the SDH, whichever the path names.
struct Holders {
    faults: Faults,
    secondary: Option<Secondary>,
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
            Ok(response)
        })
    }
}

impl Holders {
    async fn serve(&self, request: &Request, interaction_id: &str) -> Result<Response, Refusal> {
        let route = Route::of(request)?;
        let call = Call::read(request, route, &self.faults)?;
        let content = match &self.secondary {
            Some(secondary) if call.route.holder == Holder::Primary => {
                relay::fetch(secondary, &call, interaction_id, &self.faults).await?
            }
            _ => reply::content(&call, &self.faults)?,
        };
        Ok(reply::response(&call, content, &self.faults))
    }
}

const SLOW_ANSWER: Duration = Duration::from_millis(1600);
