//! Instants and durations are numbers of seconds, and dates are `YYYY-MM-DD` text.

use std::sync::LazyLock;

use jiff::civil::{Date, DateTime, Time, Weekday};
use jiff::fmt::strtime;
use jiff::tz::{Offset, TimeZone, TimeZoneDatabase};
use jiff::{Span, Timestamp, ZonedDateTime};

use super::numbers::whole_if_exact;
use super::{Arguments, Function, or_null, text_is};
use crate::rules::eval::{Answer, EvalError, Scope};
use crate::rules::value::Value;

pub const FUNCTIONS: &[Function] = &[
    Function::test("isDate", 1, "YYYY-MM-DD", |_, [text, ..]| {
        text_is(text, |text| parse_date(text).is_some())
    }),
    Function::test(
        "isDateTime",
        1,
        "an RFC 3339 date-time, such as 2026-05-20T09:30:00Z",
        |_, [text, ..]| text_is(text, |text| parse_date_time(text).is_some()),
    ),
    Function::test(
        "isHttpDate",
        1,
        "an HTTP date, such as Wed, 20 May 2026 09:30:00 GMT",
        |_, [text, ..]| text_is(text, |text| parse_http_date(text).is_some()),
    ),
    Function::new("timestamp", 1..=2, |_, [text, format, _]| {
        or_null(|| {
            let text = text.as_str()?;
            let seconds = match format.as_str() {
                Some(format) => parse_formatted(text, format),
                None => parse_date_time(text)
                    .or_else(|| parse_date(text).map(|date| seconds(date.into())))
                    .or_else(|| parse_http_date(text)),
            };
            seconds.map(whole_if_exact)
        })
    }),
    Function::new("duration", 1..=1, |_, [text, ..]| {
        or_null(|| parse_duration(text.as_str()?))
    }),
    Function::new("addDuration", 2..=3, |scope, [time, duration, zone]| {
        let zone = time_zone(scope, zone)?;
        or_null(|| {
            let span: Span = duration.as_str()?.parse().ok()?;
            let end = zoned(time, zone)?.checked_add(span).ok()?;
            Some(whole_if_exact(
                end.timestamp().as_microsecond() as f64 / 1e6,
            ))
        })
    }),
    Function::new("formatTime", 2..=3, |scope, [time, format, zone]| {
        let zone = time_zone(scope, zone)?;
        or_null(|| {
            Some(
                scope
                    .arena
                    .text(strtime::format(format.as_str()?, &zoned(time, zone)?).ok()?),
            )
        })
    }),
    Function::new("localDate", 1..=2, |scope, [time, zone, _]| {
        let zone = time_zone(scope, zone)?;
        or_null(|| Some(date_text(scope, zoned(time, zone)?.date())))
    }),
    Function::new("localTime", 2..=3, |scope, [day, time, zone]| {
        let zone = time_zone(scope, zone)?;
        or_null(|| {
            let local = date(day)?.to_datetime(time.as_str()?.parse().ok()?);
            Some(zone.to_timestamp(local).ok()?.as_second())
        })
    }),
    Function::new("addDays", 2..=2, |scope, [day, count, _]| {
        or_null(|| {
            Some(date_text(
                scope,
                date(day)?
                    .checked_add(Span::new().try_days(count.as_int()?).ok()?)
                    .ok()?,
            ))
        })
    }),
    Function::new("addMonths", 2..=2, |scope, [day, count, _]| {
        or_null(|| {
            Some(date_text(
                scope,
                date(day)?
                    .checked_add(Span::new().try_months(count.as_int()?).ok()?)
                    .ok()?,
            ))
        })
    }),
    Function::new("daysUntil", 2..=2, |_, [from, to, _]| {
        or_null(|| Some(i64::from(date(from)?.until(date(to)?).ok()?.get_days())))
    }),
    Function::new("weekday", 1..=1, |_, [day, ..]| {
        or_null(|| Some(i64::from(date(day)?.weekday().to_monday_one_offset())))
    }),
    Function::new("easter", 1..=1, |scope, [year, ..]| {
        or_null(|| {
            Some(date_text(
                scope,
                easter(
                    i16::try_from(year.as_int()?)
                        .ok()
                        .filter(|year| *year > 0)?,
                )?,
            ))
        })
    }),
    Function::new("addBusinessDays", 2..=3, add_business_days),
];

fn add_business_days<'a>(scope: &Scope<'a>, [day, count, holidays]: Arguments<'a>) -> Answer<'a> {
    let (Some(mut day), Some(count)) = (date(day), count.as_int()) else {
        return Ok(Value::Null);
    };
    let holidays: Vec<Date> = holidays.items().filter_map(date).collect();
    let mut left = count.unsigned_abs();
    while left > 0 {
        scope.tick()?;
        let Ok(next) = (if count < 0 {
            day.yesterday()
        } else {
            day.tomorrow()
        }) else {
            return Ok(Value::Null);
        };
        day = next;
        let closed =
            matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday) || holidays.contains(&day);
        left -= u64::from(!closed);
    }
    Ok(date_text(scope, day))
}

/// Easter Sunday, by the anonymous Gregorian algorithm.
fn easter(year: i16) -> Option<Date> {
    let golden = year % 19;
    let century = year / 100;
    let rest = year % 100;
    let lunar = (century - (century + 8) / 25 + 1) / 3;
    let moon = (19 * golden + century - century / 4 - lunar + 15) % 30;
    let sunday = (32 + 2 * (century % 4) + 2 * (rest / 4) - moon - rest % 4) % 7;
    let day = moon + sunday - 7 * ((golden + 11 * moon + 22 * sunday) / 451) + 114;
    Date::new(year, (day / 31) as i8, (day % 31 + 1) as i8).ok()
}

/// The built-in copy, so that a verdict does not depend on the machine.
static ZONES: LazyLock<TimeZoneDatabase> = LazyLock::new(TimeZoneDatabase::bundled);

fn time_zone<'a>(scope: &Scope<'a>, name: Value<'a>) -> Result<TimeZone, EvalError<'a>> {
    name.as_str().map_or(Ok(TimeZone::UTC), |name| {
        let parser = jiff::fmt::temporal::DateTimeParser::new();
        parser
            .parse_time_zone_with(&ZONES, name)
            .map_err(|_| scope.error(format!("`{name}` is not a time zone")))
    })
}

fn zoned(time: Value<'_>, zone: TimeZone) -> Option<ZonedDateTime> {
    let micros = (time.as_float()? * 1e6).round() as i64;
    Some(
        Timestamp::from_microsecond(micros)
            .ok()?
            .to_zoned_datetime(zone),
    )
}

fn date(value: Value<'_>) -> Option<Date> {
    parse_date(value.as_str()?)
}

fn date_text<'a>(scope: &Scope<'a>, date: Date) -> Value<'a> {
    scope.arena.text(date.to_string())
}

/// A civil time read as UTC. Unlike a `Timestamp`, it reaches the end of the year 9999.
fn seconds(time: DateTime) -> f64 {
    time.duration_since(DateTime::constant(1970, 1, 1, 0, 0, 0, 0))
        .as_secs_f64()
}

// jiff's own parsers take many more spellings than RFC 3339 does, and rules must be exact.

fn digits(text: &str) -> Option<i16> {
    text.bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| text.parse().ok())?
}

fn parse_date(text: &str) -> Option<Date> {
    let [_, _, _, _, b'-', _, _, b'-', _, _] = text.as_bytes() else {
        return None;
    };
    Date::new(
        digits(&text[..4])?,
        digits(&text[5..7])? as i8,
        digits(&text[8..])? as i8,
    )
    .ok()
}

/// `HH:MM:SS`. A leap second reads as the one before it.
fn parse_time(text: &str) -> Option<Time> {
    let [_, _, b':', _, _, b':', _, _] = text.as_bytes() else {
        return None;
    };
    let second = digits(&text[6..]).filter(|second| *second <= 60)?.min(59);
    Time::new(
        digits(&text[..2])? as i8,
        digits(&text[3..5])? as i8,
        second as i8,
        0,
    )
    .ok()
}

fn parse_date_time(text: &str) -> Option<f64> {
    let (date, rest) = text.split_once(['T', 't'])?;
    let (time, rest) = rest.split_at_checked(8)?;
    let (fraction, zone) = rest.split_at(rest.find(['Z', 'z', '+', '-'])?);
    let fraction: f64 = match fraction.as_bytes() {
        [] => 0.0,
        [b'.', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => fraction.parse().ok()?,
        _ => return None,
    };
    let ahead = match zone.as_bytes() {
        b"Z" | b"z" => 0.0,
        [sign @ (b'+' | b'-'), _, _, b':', _, _] => {
            let hours = digits(&zone[1..3]).filter(|hours| *hours < 24)?;
            let minutes = hours * 60 + digits(&zone[4..]).filter(|minutes| *minutes < 60)?;
            f64::from(minutes) * if *sign == b'+' { 60.0 } else { -60.0 }
        }
        _ => return None,
    };
    Some(seconds(parse_date(date)?.to_datetime(parse_time(time)?)) + fraction - ahead)
}

/// The one form that a sender may use (RFC 9110, 5.6.7). The day's name need not fit the date.
fn parse_http_date(text: &str) -> Option<f64> {
    const DAYS: [&str; 7] = ["Mon,", "Tue,", "Wed,", "Thu,", "Fri,", "Sat,", "Sun,"];
    const MONTHS: [&str; 12] = [
        "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
    ];
    let mut words = text.split(' ');
    let [name, day, month, year, time, zone, more] = std::array::from_fn(|_| words.next());
    if !DAYS.contains(&name?)
        || day?.len() != 2
        || year?.len() != 4
        || zone? != "GMT"
        || more.is_some()
    {
        return None;
    }
    let month = MONTHS.iter().position(|name| Some(*name) == month)? as i8 + 1;
    let date = Date::new(digits(year?)?, month, digits(day?)? as i8).ok()?;
    Some(seconds(date.to_datetime(parse_time(time?)?)))
}

fn parse_formatted(text: &str, format: &str) -> Option<f64> {
    let parsed = strtime::parse(format, text).ok()?;
    let ahead = parsed.offset().unwrap_or(Offset::UTC).seconds();
    Some(seconds(parsed.to_datetime().ok()?) - f64::from(ahead))
}

/// With no date to count from, a month is 30 days and a year 365.
fn parse_duration(text: &str) -> Option<f64> {
    if text == "0" {
        return Some(0.0);
    }
    let span: Span = text.parse().ok()?;
    let days = 365.0 * f64::from(span.get_years())
        + 30.0 * f64::from(span.get_months())
        + 7.0 * f64::from(span.get_weeks())
        + f64::from(span.get_days());
    let clock = span.years(0).months(0).weeks(0).days(0);
    Some(days * 86_400.0 + jiff::SignedDuration::try_from(clock).ok()?.as_secs_f64())
}
