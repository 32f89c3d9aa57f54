//! What a holder demands of a request's headers.

use std::net::IpAddr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jiff::fmt::rfc2822::DateTimeParser;
use uuid::Uuid;

use super::refusal::Refusal;
use super::route::{Holder, Route, Scope};
use crate::exchange::{Headers, Request};
use crate::sandbox::Faults;

/// The caller's interaction id if it is usable, or else a new one.
pub fn interaction_id(request: &Request) -> String {
    match request.headers.get(INTERACTION_ID) {
        Some(id) if is_uuid(&id) => id.into_owned(),
        _ => Uuid::new_v4().to_string(),
    }
}

/// The headers that say who calls, and for whom.
pub fn check_caller(headers: &Headers, route: &Route, faults: &Faults) -> Result<(), Refusal> {
    let demand = |name, required, valid: fn(&str) -> bool, waived_by| match headers.get(name) {
        _ if faults.has(waived_by) => Ok(()),
        None if required => Err(Refusal::MissingHeader(name)),
        Some(value) if !valid(&value) => Err(Refusal::InvalidHeader(name)),
        _ => Ok(()),
    };
    let secondary = route.holder == Holder::Secondary;
    if secondary {
        let filled = |value: &str| !value.is_empty();
        demand(ARRANGEMENT, true, filled, "accepts-bad-arrangement")?;
    } else {
        demand("authorization", true, is_bearer, "accepts-no-token").or(Err(Refusal::NoToken))?;
        demand(AUTH_DATE, true, is_http_date, "accepts-bad-auth-date")?;
        let ip_required = faults.has("demands-customer-ip");
        demand(CUSTOMER_IP, ip_required, is_ip, "accepts-bad-customer-ip")?;
        let attended = headers.get(CUSTOMER_IP).is_some_and(|ip| is_ip(&ip));
        let waived_by = "accepts-bad-client-headers";
        demand(CLIENT_HEADERS, attended, is_base64, waived_by)?;
    }
    let waived_by = "accepts-bad-interaction-id";
    demand(INTERACTION_ID, secondary, is_uuid, waived_by)
}

pub fn check_media_types(headers: &Headers, route: &Route, faults: &Faults) -> Result<(), Refusal> {
    let rules_out_json = headers
        .get("accept")
        .is_some_and(|accept| !accepts_json(&accept));
    if rules_out_json && !faults.has("ignores-accept") {
        return Err(Refusal::Accept);
    }
    if route.scope == Scope::Body && headers.media_type().as_deref() != Some("application/json") {
        return Err(Refusal::MediaType);
    }
    Ok(())
}

/// The highest supported version that the request allows.
pub fn version(headers: &Headers, route: &Route, faults: &Faults) -> Result<u64, Refusal> {
    let oldest = *route.endpoint.versions.start();
    let latest = *route.endpoint.versions.end();
    let read = |name| match headers.get(name).map(|text| positive(&text)) {
        Some(None) if faults.has("accepts-bad-version") => Ok(Some(latest)),
        Some(None) => Err(Refusal::InvalidVersion(name)),
        number => Ok(number.flatten()),
    };
    let highest = read("x-v")?.ok_or(Refusal::MissingHeader("x-v"))?;
    let lowest = read("x-min-v")?.filter(|_| !faults.has("ignores-min-version"));
    let lowest = lowest.map_or(highest, |lowest| lowest.min(highest));
    if (lowest > latest || highest < oldest) && !faults.has("serves-any-version") {
        return Err(Refusal::UnsupportedVersion);
    }
    Ok(highest.clamp(oldest, latest))
}

/// A positive integer in plain digits. One too large to hold is still a positive integer.
pub fn positive(text: &str) -> Option<u64> {
    let digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let number = digits.then(|| text.parse().unwrap_or(u64::MAX))?;
    (number > 0).then_some(number)
}

fn is_bearer(value: &str) -> bool {
    let parts = value.split_once(' ');
    parts.is_some_and(|(scheme, token)| scheme.eq_ignore_ascii_case("bearer") && !token.is_empty())
}

fn is_uuid(value: &str) -> bool {
    value.parse::<uuid::fmt::Hyphenated>().is_ok()
}

fn is_http_date(value: &str) -> bool {
    let parser = DateTimeParser::new().relaxed_weekday(true);
    value.ends_with(" GMT") && parser.parse_timestamp(value).is_ok()
}

fn is_ip(value: &str) -> bool {
    value.parse::<IpAddr>().is_ok()
}

fn is_base64(value: &str) -> bool {
    !value.is_empty() && STANDARD.decode(value).is_ok()
}

fn accepts_json(value: &str) -> bool {
    value.split(',').any(|range| {
        let range = range.split(';').next().unwrap_or(range).trim();
        let wanted = ["", "*/*", "application/*", "application/json"];
        wanted.iter().any(|one| range.eq_ignore_ascii_case(one))
    })
}

pub const INTERACTION_ID: &str = "x-fapi-interaction-id";
pub const ARRANGEMENT: &str = "x-cds-arrangement";
pub const AUTH_DATE: &str = "x-fapi-auth-date";
pub const CUSTOMER_IP: &str = "x-fapi-customer-ip-address";
pub const CLIENT_HEADERS: &str = "x-cds-client-headers";
