//! How XML Schema writes numbers, times and its other built-in values.

use std::cmp::Ordering;
use std::fmt;
use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use regex::Regex;

use crate::decode::xml;

/// A built-in type that is not just another with facets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    String,
    NormalizedString,
    Token,
    Uri,
    Language,
    Name,
    /// A name that no other `Id` in the document has.
    Id,
    NameToken,
    Boolean,
    Integer,
    Decimal,
    Float,
    DateTime,
    Date,
    Time,
    Duration,
    Hex,
    Base64,
}

impl Primitive {
    /// Whether `text`, with its white space already normalised, is a value of this type.
    pub fn accepts(self, text: &str) -> bool {
        match self {
            Self::String | Self::NormalizedString | Self::Token => true,
            Self::Uri => is_uri(text),
            Self::Language => is_language(text),
            Self::Name | Self::Id => xml::is_name(text),
            Self::NameToken => {
                !text.is_empty() && xml::is_name(&format!("_{}", text.replace(':', "_")))
            }
            Self::Boolean => matches!(text, "true" | "false" | "1" | "0"),
            Self::Integer => is_digits(unsigned(text)),
            Self::Decimal => is_decimal(text),
            Self::Float => is_float(text),
            Self::DateTime => without_zone(text)
                .split_once('T')
                .is_some_and(|(date, time)| is_date(date) && is_time(time)),
            Self::Date => is_date(without_zone(text)),
            Self::Time => is_time(without_zone(text)),
            Self::Duration => DURATION.is_match(text) && !text.ends_with(['P', 'T']),
            Self::Hex => {
                text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
            }
            Self::Base64 => STANDARD.decode(text.replace(' ', "")).is_ok(),
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal | Self::Float)
    }

    /// The length of a value, and what it is counted in.
    pub fn length(self, text: &str) -> (usize, &'static str) {
        match self {
            Self::Hex => (text.len() / 2, "bytes"),
            Self::Base64 => (text.replace([' ', '='], "").len() * 3 / 4, "bytes"),
            _ => (text.chars().count(), "characters"),
        }
    }

    /// What a value is called, and how it is written.
    pub fn description(self) -> (&'static str, &'static str) {
        match self {
            Self::String | Self::NormalizedString | Self::Token => ("text", "text"),
            Self::Uri => ("a URI", "a URI"),
            Self::Language => ("a language tag", "a tag such as en or en-AU"),
            Self::Name | Self::Id => ("an XML name", "a letter or _, then letters, digits, _ - ."),
            Self::NameToken => ("a name token", "letters, digits, _ - . :"),
            Self::Boolean => ("true or false", "true, false, 1 or 0"),
            Self::Integer => ("a whole number", "a whole number"),
            Self::Decimal => ("a decimal number", "a number with no exponent"),
            Self::Float => ("a number", "a number"),
            Self::DateTime => ("a date-time", "YYYY-MM-DDThh:mm:ss"),
            Self::Date => ("a date", "YYYY-MM-DD"),
            Self::Time => ("a time", "hh:mm:ss"),
            Self::Duration => ("a duration", "a duration such as PT15M"),
            Self::Hex => ("hexadecimal", "pairs of hexadecimal digits"),
            Self::Base64 => ("base64", "base64"),
        }
    }
}

/// A number that is compared exactly where it is whole.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    Whole(i128),
    Real(f64),
}

impl Number {
    pub fn parse(text: &str) -> Option<Self> {
        let whole = text.parse().map(Self::Whole).ok();
        whole.or_else(|| text.parse().map(Self::Real).ok())
    }

    fn real(self) -> f64 {
        match self {
            Self::Whole(value) => value as f64,
            Self::Real(value) => value,
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Whole(left), Self::Whole(right)) => left.partial_cmp(right),
            _ => self.real().partial_cmp(&other.real()),
        }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(value) => write!(f, "{value}"),
            Self::Real(value) => write!(f, "{value}"),
        }
    }
}

/// How many digits of a decimal count before and after its point.
pub fn significant_digits(text: &str) -> (usize, usize) {
    let text = unsigned(text);
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    (
        whole.trim_start_matches('0').len(),
        fraction.trim_end_matches('0').len(),
    )
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_decimal(text: &str) -> bool {
    match unsigned(text).split_once('.') {
        Some(("", digits) | (digits, "")) => is_digits(digits),
        Some((whole, fraction)) => is_digits(whole) && is_digits(fraction),
        None => is_digits(unsigned(text)),
    }
}

fn is_float(text: &str) -> bool {
    match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => is_decimal(mantissa) && is_digits(unsigned(exponent)),
        None => is_decimal(text) || matches!(text, "INF" | "-INF" | "NaN"),
    }
}

/// A URI may hold spaces and the like, which whoever follows it escapes.
fn is_uri(text: &str) -> bool {
    let needs_escape = |letter: char| !letter.is_ascii_graphic() || "<>\"{}|\\^`".contains(letter);
    fluent_uri::UriRef::parse(text.replace(needs_escape, "_").as_str()).is_ok()
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        let is_allowed =
            |byte: u8| byte.is_ascii_alphabetic() || index > 0 && byte.is_ascii_digit();
        (1..=8).contains(&part.len()) && part.bytes().all(is_allowed)
    })
}

fn without_zone(text: &str) -> &str {
    let is_offset = |zone: &str| {
        let clock = zone.strip_prefix(['+', '-'])?.split_once(':')?;
        let offset = (two_digits(clock.0)?, two_digits(clock.1)?);
        Some(matches!(offset, (0..14, 0..60) | (14, 0)))
    };
    match text.split_at_checked(text.len().saturating_sub("+00:00".len())) {
        Some((rest, zone)) if is_offset(zone) == Some(true) => rest,
        _ => text.strip_suffix('Z').unwrap_or(text),
    }
}

fn is_date(text: &str) -> bool {
    let Some((year, month, day)) = three_parts(text.strip_prefix('-').unwrap_or(text), '-') else {
        return false;
    };
    let is_year = is_digits(year) && (year.len() == 4 || year.len() > 4 && !year.starts_with('0'));
    let (true, Ok(year @ 1..), Some(month), Some(day)) = (
        is_year,
        year.parse::<u64>(),
        two_digits(month),
        two_digits(day),
    ) else {
        return false;
    };
    // The calendar repeats every 400 years.
    jiff::civil::Date::new((year % 400) as i16, month, day).is_ok()
}

fn is_time(text: &str) -> bool {
    let (clock, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let Some((hour, minute, second)) = three_parts(clock, ':') else {
        return false;
    };
    is_digits(fraction)
        && match [hour, minute, second].map(two_digits) {
            [Some(0..24), Some(0..60), Some(0..60)] => true,
            [Some(24), Some(0), Some(0)] => fraction.bytes().all(|digit| digit == b'0'),
            _ => false,
        }
}

fn three_parts(text: &str, separator: char) -> Option<(&str, &str, &str)> {
    let (first, rest) = text.split_once(separator)?;
    let (second, third) = rest.split_once(separator)?;
    Some((first, second, third))
}

fn two_digits(text: &str) -> Option<i8> {
    text.parse()
        .ok()
        .filter(|_| text.len() == 2 && is_digits(text))
}

static DURATION: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?-u)^-?P(\d+Y)?(\d+M)?(\d+D)?(T(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?$")
        .expect("the pattern is a constant")
});
