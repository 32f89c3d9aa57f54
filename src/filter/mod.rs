//! The filter language, as in `outcome:fail rule:A.CPG status:4xx` or free text.
//!
//! A filter is a list of terms, all of which must hold. This module parses them, and applies those
//! that need only the traffic. The ledger applies those about verdicts.

mod messages;
mod parse;
mod traffic;

use std::fmt;
use std::ops::RangeInclusive;

pub use messages::{MessageHits, MessageTest};
pub use parse::{GAPS, KEYS};
pub use traffic::{Summary, TrafficTest};

use crate::exchange::Exchange;

/// A parsed filter. The default matches everything.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    source: String,
    terms: Vec<Term>,
}

/// One word of a filter, such as `-status:404,410`.
#[derive(Clone, Debug)]
pub struct Term {
    pub negated: bool,
    /// Any one will do. All are of the same kind.
    pub choices: Vec<Test>,
    /// Empty for free text.
    key: String,
    /// Its bit in [`MessageHits`], if it reads headers or bodies.
    hit: Option<u32>,
}

/// One value of a term, by what it takes to decide it. Its text is in lower case.
#[derive(Clone, Debug)]
pub enum Test {
    Traffic(TrafficTest),
    Message(MessageTest),
    Verdict(VerdictTest),
    Text(String),
}

/// A test that can be decided only once the exchange has been judged.
#[derive(Clone, Debug)]
pub enum VerdictTest {
    /// An outcome's name, or `unjudged`.
    Outcome(String),
    Rule(Name),
    Pack(Name),
    /// `client`, `server` or a role.
    Party(String),
    Case(Name),
    Defect(Name),
    /// A kind, an id or `any`.
    Gap(String),
    Id(RangeInclusive<u64>),
    Conversation(RangeInclusive<u64>),
    Endpoint(String),
}

/// The start of an id, or all of it, in any letter case.
#[derive(Clone, Debug)]
pub struct Name {
    text: String,
    whole: bool,
}

/// The keys of the terms that a request decides.
const REQUEST_KEYS: [&str; 6] = ["method", "host", "path", "route", "header", "body"];

impl Filter {
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Whether it has free text that is not sought in headers or bodies.
    pub fn has_plain_text(&self) -> bool {
        self.terms
            .iter()
            .any(|term| term.key.is_empty() && term.hit.is_none())
    }

    /// Refuses a filter that a request cannot decide.
    pub fn for_requests(&self) -> Result<(), String> {
        let mut keys = self.terms.iter().map(|term| term.key.as_str());
        match keys.find(|key| !key.is_empty() && !REQUEST_KEYS.contains(key)) {
            Some(key) => Err(format!(
                "`{key}:` is not known when a request arrives; use text or {}:",
                REQUEST_KEYS.join(": ")
            )),
            None => Ok(()),
        }
    }

    /// Refuses a filter that needs verdicts.
    pub fn for_traffic(&self) -> Result<(), String> {
        let needs_verdict = |term: &&Term| matches!(term.choices[..], [Test::Verdict(_), ..]);
        match self.terms.iter().find(needs_verdict) {
            Some(Term { key, .. }) => Err(format!(
                "`{key}:` is known only after judging; use terms such as host: path: and header:"
            )),
            None => Ok(()),
        }
    }

    /// Applies a filter that [`Self::for_traffic`] accepts. Free text is sought in the URL and the
    /// method.
    pub fn matches_traffic(&self, exchange: &Exchange) -> bool {
        let summary = Summary::of(exchange);
        let holds = |test: &Test| match test {
            Test::Traffic(test) => test.holds(&summary),
            Test::Text(text) => summary.mentions(text),
            Test::Message(_) | Test::Verdict(_) => false,
        };
        self.terms.iter().all(|term| {
            (term.choices.iter().any(holds) || term.is_found_in(exchange)) != term.negated
        })
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}

impl Name {
    pub fn matches(&self, id: &str) -> bool {
        let start = id.get(..self.text.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(&self.text))
            && (!self.whole || id.len() == self.text.len())
    }

    /// Whether it is the whole of `id`, even if it was given as a start.
    pub fn is(&self, id: &str) -> bool {
        id.eq_ignore_ascii_case(&self.text)
    }
}

/// Whether `text` holds `lower` in any letter case. `lower` is in lower case already.
pub fn contains(text: &str, lower: &str) -> bool {
    if !lower.is_ascii() {
        return text.to_lowercase().contains(lower);
    }
    let text = text.as_bytes();
    let lower = lower.as_bytes();
    let Some(first) = lower.first() else {
        return true;
    };
    memchr::memchr2_iter(*first, first.to_ascii_uppercase(), text).any(|at| {
        let found = text.get(at..at + lower.len());
        found.is_some_and(|found| found.eq_ignore_ascii_case(lower))
    })
}
