//! The filter syntax: `[-]key:value[,value...]` and `[-]text`, with double quotes around spaces.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::messages::MAX_MESSAGE_TERMS;
use super::{Filter, MessageTest, Name, Term, Test, TrafficTest, VerdictTest};
use crate::util::suggest;

/// Every key that a term can have.
pub const KEYS: [&str; 21] = [
    "outcome",
    "rule",
    "case",
    "pack",
    "role",
    "party",
    "status",
    "method",
    "host",
    "path",
    "header",
    "body",
    "endpoint",
    "route",
    "error",
    "took",
    "id",
    "conversation",
    "defect",
    "gap",
    "injected",
];

const OUTCOMES: [&str; 5] = ["pass", "fail", "warn", "inconclusive", "unjudged"];

/// Every value that `gap:` can have.
pub const GAPS: [&str; 6] = [
    "any",
    "unjudged",
    "inconclusive",
    "unanswered",
    "unread",
    "miss",
];

const ERRORS: [&str; 15] = [
    "any",
    "downstream",
    "upstream",
    "recorder",
    "dns",
    "refused",
    "timeout",
    "tls",
    "closed",
    "protocol",
    "proxy",
    "limit",
    "denied",
    "no-match",
    "other",
];

/// Stands for `\"` while the other quotes are read.
const ESCAPED_QUOTE: &str = "\0";

impl FromStr for Filter {
    type Err = String;

    fn from_str(source: &str) -> Result<Self, String> {
        let marked = source.replace("\\\"", ESCAPED_QUOTE);
        let terms = words(&marked)?.into_iter().map(term);
        let mut terms: Vec<Term> = terms.collect::<Result<_, _>>()?;
        for (bit, term) in (0..).zip(terms.iter_mut().filter(|term| term.reads_messages())) {
            if bit == MAX_MESSAGE_TERMS {
                return Err(format!(
                    "at most {MAX_MESSAGE_TERMS} terms can search headers and bodies"
                ));
            }
            term.hit = Some(bit);
        }
        let source = source.trim().to_owned();
        Ok(Self { source, terms })
    }
}

/// Splits at white space outside quotes.
fn words(source: &str) -> Result<Vec<&str>, String> {
    if source.matches('"').count() % 2 == 1 {
        return Err("a quote is not closed".to_owned());
    }
    let words = split_unquoted(source, char::is_whitespace);
    Ok(words.filter(|word| !word.is_empty()).collect())
}

fn split_unquoted(text: &str, at: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    text.split(move |character| {
        quoted ^= character == '"';
        !quoted && at(character)
    })
}

fn term(word: &str) -> Result<Term, String> {
    let rest = word
        .strip_prefix(['-', '!'])
        .filter(|rest| !rest.is_empty());
    let negated = rest.is_some();
    let word = rest.unwrap_or(word);
    let keyed = keyed(word);
    let choices = match &keyed {
        None => vec![Test::Text(plain(word))],
        Some((key, values)) => split_unquoted(values, |character| character == ',')
            .map(|value| test(key, plain(value)))
            .collect::<Result<_, _>>()?,
    };
    let key = keyed.map(|(key, _)| key).unwrap_or_default();
    Ok(Term {
        negated,
        choices,
        key,
        hit: None,
    })
}

/// The key and its values, unless the colon belongs to a URL or to a host and port.
fn keyed(word: &str) -> Option<(String, &str)> {
    let (key, values) = word.split_once(':')?;
    let key = key.to_ascii_lowercase();
    let is_word = !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphabetic());
    let is_address = values.starts_with("//") || values.starts_with(|c: char| c.is_ascii_digit());
    let is_meant = suggest::nearest(&key, KEYS).is_some();
    (is_word && (is_meant || !is_address)).then_some((key, values))
}

fn plain(value: &str) -> String {
    value
        .replace('"', "")
        .replace(ESCAPED_QUOTE, "\"")
        .to_lowercase()
}

fn test(key: &str, value: String) -> Result<Test, String> {
    let wrong = |example| format!("`{key}:{value}` is not understood; write it as in {example}");
    let whole_number = |text: &str| text.parse().ok();
    use Test::{Message, Traffic, Verdict};
    Ok(match key {
        _ if value.is_empty() && KEYS.contains(&key) => {
            return Err(format!("`{key}:` needs a value"));
        }
        "method" => Traffic(TrafficTest::Method(value)),
        "host" => Traffic(TrafficTest::Host(value)),
        "path" => Traffic(TrafficTest::Path(value)),
        "route" => Traffic(TrafficTest::Route(value)),
        "error" => Traffic(TrafficTest::Error(one_of(key, &value, &ERRORS)?)),
        "status" => {
            let range = status(&value).ok_or_else(|| wrong("404, 4xx, >=500 or none"))?;
            Traffic(TrafficTest::Status(range))
        }
        "took" => {
            let range = range(&value, microseconds).ok_or_else(|| wrong(">500ms, <2s or 1s-3s"))?;
            Traffic(TrafficTest::Took(range))
        }
        "injected" => Traffic(TrafficTest::Injected(value)),
        "header" => Message(MessageTest::Header(value)),
        "body" => Message(MessageTest::Body(value)),
        "outcome" => Verdict(VerdictTest::Outcome(one_of(key, &value, &OUTCOMES)?)),
        "rule" => Verdict(VerdictTest::Rule(name(&value))),
        "case" => Verdict(VerdictTest::Case(name(&value))),
        "defect" => Verdict(VerdictTest::Defect(name(&value))),
        "gap" if value.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            Verdict(VerdictTest::Gap(value))
        }
        "gap" => Verdict(VerdictTest::Gap(one_of(key, &value, &GAPS)?)),
        "pack" => Verdict(VerdictTest::Pack(name(&value))),
        "role" | "party" => Verdict(VerdictTest::Party(value)),
        "endpoint" => Verdict(VerdictTest::Endpoint(value)),
        "id" => {
            let range = range(&value, whole_number).ok_or_else(|| wrong("7, 7-12 or >100"))?;
            Verdict(VerdictTest::Id(range))
        }
        "conversation" => {
            let range = range(&value, whole_number).ok_or_else(|| wrong("7 or 7-12"))?;
            Verdict(VerdictTest::Conversation(range))
        }
        _ => {
            return Err(format!(
                "`{key}:` is not a filter key (put text with a colon in double quotes); {}",
                suggest::hint(key, KEYS)
            ));
        }
    })
}

fn one_of(key: &str, value: &str, known: &[&str]) -> Result<String, String> {
    if known.contains(&value) {
        return Ok(value.to_owned());
    }
    let hint = suggest::hint(value, known.iter().copied());
    let article = if key.starts_with(['e', 'o']) {
        "an"
    } else {
        "a"
    };
    Err(format!("`{value}` is not {article} {key}; {hint}"))
}

fn name(value: &str) -> Name {
    let whole = value.strip_prefix('=');
    Name {
        whole: whole.is_some(),
        text: whole.unwrap_or(value.trim_end_matches('*')).to_owned(),
    }
}

fn status(value: &str) -> Option<RangeInclusive<u64>> {
    let code = |text: &str| text.parse().ok().filter(|code| (100..1000).contains(code));
    match value {
        "none" => Some(0..=0),
        _ if value.ends_with('x') => {
            Some(code(&value.replace('x', "0"))?..=code(&value.replace('x', "9"))?)
        }
        _ => range(value, code).map(|range| *range.start().max(&100)..=*range.end()),
    }
}

fn range(value: &str, number: impl Fn(&str) -> Option<u64>) -> Option<RangeInclusive<u64>> {
    Some(if let Some(least) = value.strip_prefix(">=") {
        number(least)?..=u64::MAX
    } else if let Some(most) = value.strip_prefix("<=") {
        0..=number(most)?
    } else if let Some(below) = value.strip_prefix('>') {
        number(below)?.checked_add(1)?..=u64::MAX
    } else if let Some(above) = value.strip_prefix('<') {
        0..=number(above)?.checked_sub(1)?
    } else {
        let (least, most) = value.split_once('-').unwrap_or((value, value));
        number(least)?..=number(most)?
    })
}

/// A bare number is milliseconds.
fn microseconds(text: &str) -> Option<u64> {
    let (number, scale) = match (text.strip_suffix("ms"), text.strip_suffix('s')) {
        (Some(number), _) => (number, 1e3),
        (None, Some(number)) => (number, 1e6),
        (None, None) => (text, 1e3),
    };
    let number: f64 = number.parse().ok()?;
    (number.is_finite() && number >= 0.0).then_some((number * scale).round() as u64)
}
