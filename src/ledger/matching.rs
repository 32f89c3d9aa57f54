//! Applies a filter to a row.
//!
//! The terms about findings must hold for one and the same finding, so `outcome:fail party:client`
//! does not match an exchange where only the server failed.

use super::Row;
use super::defects::DefectKey;
use crate::filter::{Filter, MessageHits, Summary, Term, Test, VerdictTest, contains};
use crate::judge::{Catalog, Credit, Finding, Outcome};

/// What a term looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Exchange,
    Outcome,
    Finding,
    Credit,
}

impl Row {
    /// `hits` is what the filter found in the exchange's headers and bodies. Without it, the
    /// answer is whether the row can match.
    pub fn matches(&self, filter: &Filter, catalog: &Catalog, hits: Option<MessageHits>) -> bool {
        let holds = |term: &Term| {
            term.is_hit(hits) || term.choices.iter().any(|test| self.passes(test, catalog))
        };
        let excludes = |term: &Term| term.negated && holds(term);
        if filter.terms().iter().any(excludes) || !required(filter, Scope::Exchange).all(holds) {
            return false;
        }
        let outcome_is = |outcome| all(filter, Scope::Outcome, |test| is_outcome(test, outcome));
        let finding_matches = |finding: &Finding| {
            all(filter, Scope::Finding, |test| {
                is_finding(test, finding, catalog)
            }) && outcome_is(Some(finding.outcome))
        };
        let credit_matches = |credit: &Credit| {
            all(filter, Scope::Credit, |test| {
                is_credit(test, credit, catalog)
            })
        };
        let asks = |scope| required(filter, scope).next().is_some();
        match (asks(Scope::Finding), asks(Scope::Credit)) {
            (true, false) => self.findings().any(finding_matches),
            (true, true) => {
                self.findings().any(finding_matches) && self.credits().any(credit_matches)
            }
            (false, true) => self
                .credits()
                .any(|credit| credit_matches(credit) && outcome_is(Some(credit.outcome))),
            (false, false) => outcome_is(self.outcome()),
        }
    }

    /// Whether one test holds for the row, taken by itself.
    fn passes(&self, test: &Test, catalog: &Catalog) -> bool {
        let test = match test {
            Test::Traffic(test) => return test.holds(&self.summary()),
            Test::Text(text) => return self.mentions(text, catalog),
            Test::Message(_) => return false,
            Test::Verdict(test) => test,
        };
        match test {
            VerdictTest::Outcome(_) => is_outcome(test, self.outcome()),
            VerdictTest::Rule(_) | VerdictTest::Pack(_) | VerdictTest::Party(_) => self
                .findings()
                .any(|finding| is_finding(test, finding, catalog)),
            VerdictTest::Case(_) => self
                .credits()
                .any(|credit| is_credit(test, credit, catalog)),
            VerdictTest::Defect(id) => {
                let mut keys = self
                    .findings()
                    .flat_map(|finding| DefectKey::candidates(finding, catalog));
                keys.any(|key| id.matches(&key.id()))
            }
            VerdictTest::Gap(name) => self
                .gaps(catalog)
                .iter()
                .any(|(key, _)| ["any", key.kind.name(), &key.id()].contains(&name.as_str())),
            VerdictTest::Id(range) => range.contains(&self.id),
            VerdictTest::Conversation(range) => self.conversations().any(|id| range.contains(&id)),
            VerdictTest::Endpoint(text) => self
                .endpoint
                .is_some_and(|endpoint| contains(catalog.endpoint(endpoint), text)),
        }
    }

    /// Free text is sought in what a list of exchanges shows, and in findings other than passes.
    fn mentions(&self, text: &str, catalog: &Catalog) -> bool {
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
        self.summary().mentions(text)
            || self
                .endpoint
                .is_some_and(|endpoint| has(catalog.endpoint(endpoint)))
            || self
                .credits()
                .any(|credit| has(&catalog.case(credit.case).id))
            || self
                .findings()
                .any(|finding| finding.outcome != Outcome::Pass && in_finding(finding))
    }

    fn summary(&self) -> Summary<'_> {
        Summary {
            method: &self.method,
            url: &self.url,
            route: self.route.as_deref(),
            status: self.status,
            took: self.took,
            failure: self.failure.as_deref(),
            injected: self.injected.as_deref(),
        }
    }
}

/// No exchange matches `filter` unless one of its findings is at least this bad.
pub(super) fn least_outcome(filter: &Filter) -> Option<Outcome> {
    // A credit's outcome may come from findings on other exchanges.
    if required(filter, Scope::Credit).next().is_some() {
        return None;
    }
    let least = |term: &Term| {
        let outcomes = term.choices.iter().map(|test| match test {
            Test::Verdict(VerdictTest::Outcome(name)) => Outcome::named(name),
            _ => None,
        });
        outcomes.min().flatten()
    };
    required(filter, Scope::Outcome).filter_map(least).max()
}

/// The terms of one scope that are not negated.
fn required(filter: &Filter, scope: Scope) -> impl Iterator<Item = &Term> {
    let scope_of = |term: &Term| match term.choices.first() {
        Some(Test::Verdict(VerdictTest::Outcome(_))) => Scope::Outcome,
        Some(Test::Verdict(
            VerdictTest::Rule(_) | VerdictTest::Pack(_) | VerdictTest::Party(_),
        )) => Scope::Finding,
        Some(Test::Verdict(VerdictTest::Case(_))) => Scope::Credit,
        _ => Scope::Exchange,
    };
    filter
        .terms()
        .iter()
        .filter(move |term| !term.negated && scope_of(term) == scope)
}

fn all(filter: &Filter, scope: Scope, holds: impl Fn(&VerdictTest) -> bool) -> bool {
    let holds = |test: &Test| matches!(test, Test::Verdict(test) if holds(test));
    required(filter, scope).all(|term| term.choices.iter().any(holds))
}

fn is_outcome(test: &VerdictTest, outcome: Option<Outcome>) -> bool {
    matches!(test, VerdictTest::Outcome(name) if Outcome::named(name) == outcome)
}

fn is_finding(test: &VerdictTest, finding: &Finding, catalog: &Catalog) -> bool {
    match test {
        VerdictTest::Rule(name) => name.matches(&catalog.rule(finding.rule).id),
        VerdictTest::Pack(name) => name.matches(&catalog.pack(finding.rule.pack).name),
        VerdictTest::Party(name) => {
            let mut names = catalog
                .role(finding)
                .into_iter()
                .chain([finding.party.name()]);
            names.any(|known| known.eq_ignore_ascii_case(name))
        }
        _ => false,
    }
}

fn is_credit(test: &VerdictTest, credit: &Credit, catalog: &Catalog) -> bool {
    let VerdictTest::Case(name) = test else {
        return false;
    };
    let case = catalog.case(credit.case);
    let mut ids = case.groups.iter().map(|group| &group.id).chain([&case.id]);
    // The start of an alias may be another case's id, as T.001 is of T.0011.
    ids.any(|id| name.matches(id)) || case.aliases.iter().any(|alias| name.is(alias))
}
