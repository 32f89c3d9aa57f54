//! `--inject`: meets some requests with a status, a delay or a dropped connection.

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use http::{HeaderName, HeaderValue};
use indexmap::IndexMap;
use serde::Deserialize;

use crate::exchange::{Body, Effect, Exchange, Headers, Injection, Response};
use crate::filter::{Filter, MessageTest, Test, TrafficTest};
use crate::util::lock;

/// The longest delay, in seconds.
const MAX_DELAY: f64 = 3600.0;

/// The injections that are on. Every route and the dashboard hold the same list.
#[derive(Clone, Default)]
pub struct Injections(Arc<Mutex<Vec<InjectionRule>>>);

impl Injections {
    pub fn new(rules: Vec<InjectionRule>) -> Self {
        Self(Arc::new(Mutex::new(rules)))
    }

    /// Each as it was written, in the order in which they are tried.
    pub fn list(&self) -> Vec<String> {
        lock(&self.0).iter().map(ToString::to_string).collect()
    }

    /// The routes that their filters name.
    pub fn routes(&self) -> Vec<String> {
        let route = |test: &Test| match test {
            Test::Traffic(TrafficTest::Route(name)) => Some(name.clone()),
            _ => None,
        };
        tests(&lock(&self.0)).filter_map(route).collect()
    }

    /// Adds one that is written as `ACTION [FILTER]`.
    pub fn add(&self, text: &str) -> Result<(), String> {
        let rule = text.parse()?;
        lock(&self.0).push(rule);
        Ok(())
    }

    /// Removes the one at this position of [`Self::list`], if it is still there.
    pub fn remove(&self, index: usize) {
        let mut rules = lock(&self.0);
        if index < rules.len() {
            rules.remove(index);
        }
    }

    /// Whether a filter needs the request's body.
    pub(super) fn read_bodies(&self) -> bool {
        tests(&lock(&self.0)).any(|test| matches!(test, Test::Message(MessageTest::Body(_))))
    }

    /// Applies the first that matches a request: marks the exchange, and gives what is to be done.
    pub(super) fn apply(&self, exchange: &mut Exchange) -> Option<Action> {
        let mut rules = lock(&self.0);
        let index = rules
            .iter()
            .position(|rule| rule.filter.matches_traffic(exchange))?;
        let rule = &mut rules[index];
        let action = rule.action.clone();
        exchange.annotations.injected = Some(Injection {
            action: rule.written_action.clone(),
            effect: action.effect(),
        });
        rule.remaining = rule.remaining.map(|count| count - 1);
        if rule.remaining == Some(0) {
            rules.remove(index);
        }
        Some(action)
    }
}

fn tests(rules: &[InjectionRule]) -> impl Iterator<Item = &Test> {
    let terms = rules.iter().flat_map(|rule| rule.filter.terms());
    terms.flat_map(|term| &term.choices)
}

/// An action, and the requests that get it.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "InjectConfig")]
pub struct InjectionRule {
    action: Action,
    written_action: String,
    filter: Filter,
    /// How many more requests get it, if that is limited. Never 0.
    remaining: Option<u64>,
}

impl FromStr for InjectionRule {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (action, filter) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let filter: Filter = filter.parse()?;
        filter.for_requests()?;
        Ok(Self {
            action: action.parse()?,
            written_action: action.to_owned(),
            filter,
            remaining: None,
        })
    }
}

impl fmt::Display for InjectionRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written_action)?;
        if !self.filter.is_empty() {
            write!(f, " {}", self.filter)?;
        }
        self.remaining
            .map_or(Ok(()), |count| write!(f, " ({count} left)"))
    }
}

/// What an injection does to a request.
#[derive(Clone, Debug)]
pub(super) enum Action {
    /// Gives this answer, and does not call the server.
    Answer(Box<Response>),
    /// Holds the server's answer back.
    Delay(Duration),
    /// Closes the connection, and does not call the server.
    Drop,
}

impl Action {
    fn effect(&self) -> Effect {
        match self {
            Self::Answer(_) => Effect::Status,
            Self::Delay(_) => Effect::Delay,
            Self::Drop => Effect::Drop,
        }
    }
}

impl FromStr for Action {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Some(time) = text.strip_prefix("delay=") {
            return delay(time).map(Self::Delay).ok_or_else(|| {
                format!("`{time}` is not a delay; write 500ms or 2s, and at most {MAX_DELAY}s")
            });
        }
        match text.parse() {
            Ok(status @ 200..=599) => Ok(Self::Answer(Box::new(Response {
                status,
                headers: Headers::from_iter([("gridtap-injected", text)]),
                body: Body::whole(""),
                ..Response::default()
            }))),
            _ if text == "drop" => Ok(Self::Drop),
            _ => Err(format!(
                "`{text}` is not an action; write a status from 200 to 599, delay=2s or drop"
            )),
        }
    }
}

fn delay(text: &str) -> Option<Duration> {
    let seconds = match text.strip_suffix("ms") {
        Some(millis) => millis.parse::<f64>().ok()? / 1000.0,
        None => text.strip_suffix('s')?.parse().ok()?,
    };
    (0.0..=MAX_DELAY)
        .contains(&seconds)
        .then(|| Duration::from_secs_f64(seconds))
}

/// `[[inject]]` in gridtap.toml.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct InjectConfig {
    action: Scalar,
    #[serde(default)]
    filter: String,
    #[serde(default)]
    headers: IndexMap<String, Scalar>,
    body: Option<String>,
    count: Option<u64>,
}

/// Lets a status or a `Retry-After` be written without quotes.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a text or a whole number")]
enum Scalar {
    Number(i64),
    Text(String),
}

impl Scalar {
    fn into_text(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text,
        }
    }
}

impl TryFrom<InjectConfig> for InjectionRule {
    type Error = String;

    fn try_from(config: InjectConfig) -> Result<Self, String> {
        if config.count == Some(0) {
            return Err("`count` must be at least 1".to_owned());
        }
        let mut rule: Self = format!("{} {}", config.action.into_text(), config.filter).parse()?;
        rule.remaining = config.count;
        if let Action::Answer(response) = &mut rule.action {
            for (name, value) in config.headers {
                let value = value.into_text();
                if HeaderName::try_from(&name).is_err() || HeaderValue::try_from(&value).is_err() {
                    return Err(format!("the header `{name}` cannot be sent"));
                }
                response.headers.push(name, value);
            }
            response.body = Body::whole(config.body.unwrap_or_default());
        } else if !config.headers.is_empty() || config.body.is_some() {
            return Err("`headers` and `body` need a status as the action".to_owned());
        }
        Ok(rule)
    }
}
