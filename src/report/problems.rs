//! Findings other than passes, grouped by rule with a few examples each.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::baseline::general_place;
use super::words;
use crate::judge::{Catalog, EndpointRef, ExchangeId, Finding, Outcome, RuleRef};
use crate::ledger::{Ledger, Row};
use crate::util::text::{escape_and_truncate, escape_control};

/// Exchanges named for a rule beyond its examples.
const MAX_OTHERS: usize = 12;

/// One rule with one outcome for one party. All text is escaped.
#[derive(Debug, Serialize)]
pub struct Problem {
    #[serde(skip)]
    pub rule: RuleRef,
    pub outcome: Outcome,
    pub under_test: bool,
    pub pack: String,
    pub id: String,
    pub title: String,
    pub source: String,
    pub erratum: Option<String>,
    pub party: String,
    /// The reason of the waiver that lowered it.
    pub waived: Option<String>,
    pub exchanges: u64,
    pub examples: Vec<Example>,
    /// The first of its exchanges that are not among the examples.
    pub others: Vec<ExchangeId>,
    #[serde(skip)]
    last: ExchangeId,
}

#[derive(Debug, Serialize)]
pub struct Example {
    pub id: ExchangeId,
    pub exchange: String,
    pub time: Option<String>,
    pub message: String,
    pub location: Option<String>,
    pub expected: Option<String>,
    pub actual: Option<String>,
    pub related: Vec<ExchangeId>,
    /// Examples that agree in this show the same fault.
    #[serde(skip)]
    fault: (Option<EndpointRef>, Option<String>),
}

/// Worst first and then most often. Examples that differ are preferred to repeats of one fault.
pub fn gather(ledger: &Ledger, examples: usize) -> anyhow::Result<Vec<Problem>> {
    let catalog = ledger.catalog();
    let mut problems = BTreeMap::new();
    for row in ledger.rows_with_problems() {
        let row = row?;
        for finding in row.findings().filter(|it| it.outcome != Outcome::Pass) {
            let who = (finding.party, finding.role, finding.under_test);
            let problem = problems.entry((finding.rule, finding.outcome, who));
            let problem = problem.or_insert_with(|| Problem::new(finding, catalog));
            problem.add(&row, finding, catalog, examples);
        }
    }
    let mut problems: Vec<Problem> = problems.into_values().collect();
    problems.sort_by_key(|it| Reverse((it.under_test, it.outcome, it.exchanges)));
    problems.iter_mut().for_each(Problem::tidy);
    Ok(problems)
}

impl Problem {
    fn new(finding: &Finding, catalog: &Catalog) -> Self {
        let rule = catalog.rule(finding.rule);
        let waived = finding.evidence.as_ref().and_then(|it| it.waived.as_ref());
        Self {
            rule: finding.rule,
            outcome: finding.outcome,
            under_test: finding.under_test,
            pack: escape_control(&catalog.pack(finding.rule.pack).name).into(),
            id: escape_control(&rule.id).into(),
            title: escape_control(rule.title.trim()).into(),
            source: escape_control(rule.source.trim()).into(),
            erratum: rule
                .erratum
                .as_ref()
                .map(|text| escape_control(text.trim()).into()),
            party: words::party(finding, catalog),
            waived: waived.map(|(_, reason)| escape_control(reason).into()),
            exchanges: 0,
            examples: Vec::new(),
            others: Vec::new(),
            last: 0,
        }
    }

    fn add(&mut self, row: &Row, finding: &Finding, catalog: &Catalog, room: usize) {
        if self.last != row.id {
            self.last = row.id;
            self.exchanges += 1;
            if self.others.len() < MAX_OTHERS + room {
                self.others.push(row.id);
            }
        }
        let place = finding.evidence.as_ref().and_then(|it| it.place.as_ref());
        let fault = (row.endpoint, place.map(|place| general_place(&place.path)));
        if self.examples.len() == room {
            let is_new = self.examples.iter().all(|old| old.fault != fault);
            let Some(repeat) = is_new.then(|| self.last_repeat()).flatten() else {
                return;
            };
            self.examples.remove(repeat);
        }
        let evidence = finding.evidence.as_deref().cloned().unwrap_or_default();
        self.examples.push(Example {
            id: row.id,
            exchange: words::exchange(row),
            time: row.started.and_then(words::time),
            message: escape_control(catalog.message(finding).trim()).into(),
            location: place.map(|place| escape_and_truncate(&place.to_string()).into()),
            expected: evidence
                .expected
                .map(|text| escape_and_truncate(&text).into()),
            actual: evidence
                .actual
                .map(|text| escape_and_truncate(&text).into()),
            related: evidence.related.into_iter().take(MAX_OTHERS).collect(),
            fault,
        });
    }

    fn last_repeat(&self) -> Option<usize> {
        (1..self.examples.len()).rfind(|at| {
            let fault = &self.examples[*at].fault;
            self.examples[..*at].iter().any(|old| old.fault == *fault)
        })
    }

    fn tidy(&mut self) {
        let examples = &self.examples;
        self.others
            .retain(|id| examples.iter().all(|example| example.id != *id));
        self.others.truncate(MAX_OTHERS);
    }

    /// As in `#7, #9 and 4 more`; `None` if the examples are all there is.
    pub fn also(&self) -> Option<String> {
        let examples = self.examples.chunk_by(|one, other| one.id == other.id);
        let named = ids(&self.others)?;
        Some(
            match self.exchanges - (examples.count() + self.others.len()) as u64 {
                0 => named,
                more => format!("{named} and {more} more"),
            },
        )
    }
}

impl Example {
    /// The parts of the evidence that it has, each with its label.
    pub fn details(&self) -> impl Iterator<Item = (&'static str, String)> {
        let details = [
            ("at", self.location.clone()),
            ("expected", self.expected.clone()),
            ("actual", self.actual.clone()),
            ("see also", ids(&self.related)),
        ];
        (details.into_iter()).filter_map(|(label, value)| Some((label, value?)))
    }
}

fn ids(ids: &[ExchangeId]) -> Option<String> {
    let named = ids.iter().map(|id| format!("#{id}"));
    named.reduce(|all, next| format!("{all}, {next}"))
}
