//! Start times, durations, and when an event is over.

use std::sync::LazyLock;

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{Span, Timestamp};
use regex::Regex;
use serde_json::Value;

use super::route::Version;

pub fn is_start(text: &str, version: Version) -> bool {
    static RFC_3339: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r"^\d{4}-\d\d-\d\d[Tt]\d\d:\d\d:\d\d(\.\d+)?([Zz]|[+-]\d\d:\d\d)$")
    });
    let now = version == Version::V31 && matches!(text, "0001-01-01" | "0001-01-01T00:00:00");
    let exists = || {
        text.get(..19)
            .is_some_and(|civil| civil.parse::<DateTime>().is_ok())
    };
    now || (RFC_3339.is_match(text) && exists())
}

pub fn is_duration(text: &str) -> bool {
    static UNITS: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r"^-?P(\d+Y)?(\d+M)?(\d+[DW])?(T(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?$")
    });
    UNITS.is_match(text) && text.contains(|c: char| c.is_ascii_digit())
}

fn pattern(source: &str) -> Regex {
    Regex::new(&format!("(?-u){source}")).expect("the patterns above are valid")
}

/// An event whose end cannot be worked out, such as one that starts "now", is never over.
pub fn is_over(event: &Value, now: Timestamp) -> bool {
    end(event).is_some_and(|end| end < Offset::UTC.to_datetime(now))
}

fn end(event: &Value) -> Option<DateTime> {
    let period = &event["intervalPeriod"];
    let mut cursor = start(&event["intervals"][0]["intervalPeriod"]).or_else(|| start(period))?;
    if let Some(whole) = event.get("duration") {
        return after(cursor, whole);
    }
    let mut latest = None;
    for interval in event["intervals"].as_array()? {
        let own = &interval["intervalPeriod"];
        let duration = own.get("duration").unwrap_or(&period["duration"]);
        cursor = after(start(own).unwrap_or(cursor), duration)?;
        latest = latest.max(Some(cursor));
    }
    latest
}

fn start(period: &Value) -> Option<DateTime> {
    let text = period["start"]
        .as_str()
        .filter(|text| !text.starts_with("0001"))?;
    Some(Offset::UTC.to_datetime(text.parse().ok()?))
}

fn after(start: DateTime, duration: &Value) -> Option<DateTime> {
    start
        .checked_add(duration.as_str()?.parse::<Span>().ok()?)
        .ok()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_event_lasts_through_its_intervals() {
        let mut event = json!({
            "intervalPeriod": {"start": "2030-01-01T00:00:00Z", "duration": "PT1H"},
            "intervals": [{}, {"intervalPeriod": {"duration": "PT2H"}}],
        });
        let at = |time: &str| format!("2030-01-01T{time}:00Z").parse().unwrap();
        assert!(!is_over(&event, at("02:59")));
        assert!(is_over(&event, at("03:01")));
        event["duration"] = json!("P9999Y");
        assert!(!is_over(&event, at("03:01")));
    }
}
