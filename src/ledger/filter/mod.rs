//! Chooses exchanges, as in `outcome:fail rule:A.CPG status:4xx` or by free text.
//!
//! All terms must hold. Those about findings must hold for one and the same finding, so
//! `outcome:fail party:client` does not match an exchange where only the server failed.

mod parse;

use std::fmt;
use std::ops::RangeInclusive;

use super::Row;
use crate::exchange::UrlParts;
use crate::judge::{Catalog, Credit, Finding, Outcome};

/// The default matches everything.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    source: String,
    terms: Vec<Term>,
}

#[derive(Clone, Debug)]
struct Term {
    negated: bool,
    /// Any one will do. All are of the same kind.
    choices: Vec<Test>,
}

#[derive(Clone, Debug)]
enum Test {
    /// `None` is "unjudged".
    Outcome(Option<Outcome>),
    Rule(Name),
    Pack(Name),
    /// `client`, `server` or a role.
    Party(String),
    Case(Name),
    Id(RangeInclusive<u64>),
    /// An exchange without a status counts as 0.
    Status(RangeInclusive<u64>),
    /// Microseconds.
    Took(RangeInclusive<u64>),
    Conversation(RangeInclusive<u64>),
    Method(String),
    Host(String),
    Path(String),
    Endpoint(String),
    Route(String),
    /// A side, a cause or `any`.
    Error(String),
    Text(String),
}

/// The start of an id, or all of it, in any letter case.
#[derive(Clone, Debug)]
struct Name {
    text: String,
    whole: bool,
}

/// What a test looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Candidate {
    Exchange,
    Outcome,
    Finding,
    Credit,
}

impl Filter {
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn matches(&self, row: &Row, catalog: &Catalog) -> bool {
        let on_exchange = |test: &Test| test.holds(row, catalog);
        let excludes = |term: &Term| term.negated && term.any(on_exchange);
        if self.terms.iter().any(excludes) || !self.all(Candidate::Exchange, on_exchange) {
            return false;
        }
        let outcome_is = |outcome| self.all(Candidate::Outcome, |test| test.is_outcome(outcome));
        let fits = |finding: &Finding| {
            self.all(Candidate::Finding, |test| test.fits(finding, catalog))
                && outcome_is(Some(finding.outcome))
        };
        let earns =
            |credit: &Credit| self.all(Candidate::Credit, |test| test.earns(credit, catalog));
        match (self.asks(Candidate::Finding), self.asks(Candidate::Credit)) {
            (true, false) => row.findings().any(fits),
            (true, true) => row.findings().any(fits) && row.credits().any(earns),
            (false, true) => (row.credits()).any(|it| earns(it) && outcome_is(Some(it.outcome))),
            (false, false) => outcome_is(row.outcome()),
        }
    }

    /// No exchange matches unless one of its findings is at least this bad.
    pub(super) fn least_outcome(&self) -> Option<Outcome> {
        // A credit's outcome may come from findings on other exchanges.
        if self.asks(Candidate::Credit) {
            return None;
        }
        let least = |term: &Term| {
            let outcomes = term.choices.iter().map(|test| match test {
                Test::Outcome(outcome) => *outcome,
                _ => None,
            });
            outcomes.min().flatten()
        };
        self.demands(Candidate::Outcome).filter_map(least).max()
    }

    fn demands(&self, subject: Candidate) -> impl Iterator<Item = &Term> {
        let wanted = self.terms.iter().filter(|term| !term.negated);
        wanted.filter(move |term| term.any(|test| test.subject() == subject))
    }

    fn asks(&self, subject: Candidate) -> bool {
        self.demands(subject).next().is_some()
    }

    fn all(&self, subject: Candidate, holds: impl Fn(&Test) -> bool) -> bool {
        self.demands(subject).all(|term| term.any(&holds))
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}

impl Term {
    fn any(&self, holds: impl Fn(&Test) -> bool) -> bool {
        self.choices.iter().any(holds)
    }
}

impl Test {
    fn subject(&self) -> Candidate {
        match self {
            Self::Outcome(_) => Candidate::Outcome,
            Self::Rule(_) | Self::Pack(_) | Self::Party(_) => Candidate::Finding,
            Self::Case(_) => Candidate::Credit,
            _ => Candidate::Exchange,
        }
    }

    fn holds(&self, row: &Row, catalog: &Catalog) -> bool {
        match self {
            Self::Outcome(outcome) => row.outcome() == *outcome,
            Self::Rule(_) | Self::Pack(_) | Self::Party(_) => {
                row.findings().any(|finding| self.fits(finding, catalog))
            }
            Self::Case(_) => row.credits().any(|credit| self.earns(credit, catalog)),
            Self::Id(range) => range.contains(&row.id),
            Self::Status(range) => range.contains(&row.status.unwrap_or(0).into()),
            Self::Took(range) => row.took.is_some_and(|took| range.contains(&took)),
            Self::Conversation(range) => row.conversations().any(|id| range.contains(&id)),
            Self::Method(method) => row.method.eq_ignore_ascii_case(method),
            Self::Host(text) => contains(UrlParts::of(&row.url).authority, text),
            Self::Path(text) => contains(UrlParts::of(&row.url).path, text),
            Self::Endpoint(text) => row
                .endpoint
                .is_some_and(|endpoint| contains(catalog.endpoint(endpoint), text)),
            Self::Route(name) => (row.route.iter()).any(|route| route.eq_ignore_ascii_case(name)),
            Self::Error(name) => row.failure.as_ref().is_some_and(|failure| {
                ["any", failure.side.name(), failure.cause.name()].contains(&name.as_str())
            }),
            Self::Text(text) => mentions(row, catalog, text),
        }
    }

    fn fits(&self, finding: &Finding, catalog: &Catalog) -> bool {
        match self {
            Self::Rule(name) => name.matches(&catalog.rule(finding.rule).id),
            Self::Pack(name) => name.matches(&catalog.pack(finding.rule.pack).name),
            Self::Party(name) => {
                let mut names = catalog
                    .role(finding)
                    .into_iter()
                    .chain([finding.party.name()]);
                names.any(|known| known.eq_ignore_ascii_case(name))
            }
            _ => false,
        }
    }

    fn earns(&self, credit: &Credit, catalog: &Catalog) -> bool {
        let case = catalog.case(credit.case);
        let mut ids = (case.groups.iter().map(|group| &group.id)).chain([&case.id]);
        matches!(self, Self::Case(name) if ids.any(|id| name.matches(id)))
    }

    fn is_outcome(&self, found: Option<Outcome>) -> bool {
        matches!(self, Self::Outcome(outcome) if *outcome == found)
    }
}

impl Name {
    fn matches(&self, id: &str) -> bool {
        let start = id.get(..self.text.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(&self.text))
            && (!self.whole || id.len() == self.text.len())
    }
}

/// Free text is sought in what a list of exchanges shows, and in findings other than passes.
fn mentions(row: &Row, catalog: &Catalog, text: &str) -> bool {
    let has = |found: &str| contains(found, text);
    let in_finding = |finding: &Finding| {
        has(&catalog.rule(finding.rule).id)
            || has(catalog.message(finding))
            || finding.evidence.as_ref().is_some_and(|evidence| {
                evidence.place.iter().any(|place| has(&place.path))
                    || evidence.expected.as_deref().is_some_and(has)
                    || evidence.actual.as_deref().is_some_and(has)
            })
    };
    has(&row.url)
        || has(&row.method)
        || row.status.is_some_and(|status| text.parse() == Ok(status))
        || row.endpoint.is_some_and(|it| has(catalog.endpoint(it)))
        || row.failure.iter().any(|failure| has(&failure.message))
        || row.credits().any(|it| has(&catalog.case(it.case).id))
        || (row.findings()).any(|it| it.outcome != Outcome::Pass && in_finding(it))
}

/// `lower` is in lower case already.
fn contains(text: &str, lower: &str) -> bool {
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
