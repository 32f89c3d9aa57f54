//! Compares failures with those of an earlier run.
//!
//! Two failures are the same fault if they agree in rule, party, endpoint and place, whatever the
//! ids in the URL and the positions in lists.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt;
use std::io::Read;

use serde::de::{Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::Label;
use super::json::FORMAT;
use crate::decode::Place;
use crate::judge::{ExchangeId, Outcome, Party};
use crate::ledger::{Ledger, general_place};
use crate::util::text::plural;

/// Distinct faults remembered for one run.
const MAX_FAULTS: usize = 50_000;

/// The failures of one run by parties under test.
#[derive(Debug)]
pub struct Failures {
    max_faults: usize,
    /// Each with its number of findings and its first exchange.
    faults: BTreeMap<Fault, (u64, ExchangeId)>,
    /// What was put to the test and decided, one way or the other.
    decided: BTreeSet<Check>,
    overflowed: bool,
}

/// One rule, applied to one party on one endpoint.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Check {
    pub pack: String,
    pub rule: String,
    pub party: Party,
    pub endpoint: Option<String>,
}

/// A check that failed at one place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Fault {
    #[serde(flatten)]
    pub check: Check,
    pub location: Option<String>,
}

/// How the failures differ from those of the baseline.
#[derive(Debug, Default, Serialize)]
pub struct Changes {
    pub new: Vec<Change>,
    /// Failed before, and the same rule has now been decided on that endpoint without it.
    pub fixed: Vec<Change>,
    /// Failed before, and nothing now shows either way.
    pub untested: Vec<Change>,
    pub still_failing: Vec<Change>,
    #[serde(skip)]
    overflowed: bool,
}

/// One fault in a list of [`Changes`].
#[derive(Debug, Serialize)]
pub struct Change {
    #[serde(flatten)]
    pub fault: Fault,
    pub findings: u64,
    /// The first that shows it now.
    pub exchange: Option<ExchangeId>,
}

impl Failures {
    fn with_limit(max_faults: usize) -> Self {
        Self {
            max_faults,
            faults: BTreeMap::new(),
            decided: BTreeSet::new(),
            overflowed: false,
        }
    }

    pub fn of(ledger: &Ledger) -> anyhow::Result<Self> {
        let catalog = ledger.catalog();
        let mut failures = Self::with_limit(MAX_FAULTS);
        let mut known = HashSet::<_, foldhash::fast::RandomState>::default();
        for row in ledger.rows() {
            let row = row?;
            for finding in row.findings().filter(|finding| finding.under_test) {
                let is_first =
                    known.insert((finding.rule, finding.outcome, finding.party, row.endpoint));
                if !is_first && finding.outcome != Outcome::Fail {
                    continue;
                }
                let check = Check {
                    pack: catalog.pack(finding.rule.pack).name.clone(),
                    rule: catalog.rule(finding.rule).id.clone(),
                    party: finding.party,
                    endpoint: row
                        .endpoint
                        .map(|endpoint| catalog.endpoint(endpoint).to_owned()),
                };
                let evidence = finding.evidence.as_deref();
                // A waiver hides a failure; it does not fix it.
                if evidence.is_none_or(|evidence| evidence.waived.is_none()) {
                    let place = evidence.and_then(|evidence| evidence.place.as_ref());
                    failures.add(row.id, check, finding.outcome, place);
                }
            }
        }
        Ok(failures)
    }

    /// Reads a report of `--format json`, one exchange at a time.
    pub fn read(json: impl Read) -> anyhow::Result<Self> {
        let Earlier { format, exchanges } = serde_json::from_reader(json)?;
        anyhow::ensure!(
            format == FORMAT,
            "it has format {format}, and this gridtap reads {FORMAT}"
        );
        Ok(exchanges)
    }

    pub fn since(mut self, earlier: Self) -> Changes {
        let mut changes = Changes {
            overflowed: self.overflowed || earlier.overflowed,
            ..Changes::default()
        };
        for (fault, (findings, _)) in earlier.faults {
            match self.faults.remove(&fault) {
                Some(now) => changes.still_failing.push(Change::seen(fault, now)),
                None => {
                    let list = if self.decided.contains(&fault.check) && !self.overflowed {
                        &mut changes.fixed
                    } else {
                        &mut changes.untested
                    };
                    list.push(Change {
                        fault,
                        findings,
                        exchange: None,
                    });
                }
            }
        }
        let new = self.faults.into_iter();
        changes.new = new.map(|(fault, now)| Change::seen(fault, now)).collect();
        changes
    }

    fn add(&mut self, id: ExchangeId, check: Check, outcome: Outcome, place: Option<&Place>) {
        if outcome != Outcome::Inconclusive && !self.decided.contains(&check) {
            self.decided.insert(check.clone());
        }
        if outcome != Outcome::Fail {
            return;
        }
        let mut fault = Fault {
            check,
            location: place.map(|place| general_place(&place.path)),
        };
        if self.faults.len() >= self.max_faults && !self.faults.contains_key(&fault) {
            self.overflowed = true;
            fault.location = None;
        }
        self.faults.entry(fault).or_insert((0, id)).0 += 1;
    }
}

impl Changes {
    pub(super) fn lists(&self) -> [(Label, &[Change]); 3] {
        [
            (Label::NEW, &self.new),
            (Label::FIXED, &self.fixed),
            (Label::UNTESTED, &self.untested),
        ]
    }

    pub(super) fn has_new(&self, pack: &str, rule: &str) -> bool {
        let mut checks = self.new.iter().map(|change| &change.fault.check);
        checks.any(|check| check.pack == pack && check.rule == rule)
    }

    pub(super) fn warning(&self) -> Option<String> {
        self.overflowed.then(|| {
            format!("past {MAX_FAULTS} distinct failures, the baseline is compared without places")
        })
    }
}

impl Change {
    fn seen(fault: Fault, (findings, first): (u64, ExchangeId)) -> Self {
        Self {
            fault,
            findings,
            exchange: Some(first),
        }
    }
}

impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let new = self.new.len();
        let fixed = self.fixed.len();
        let still = self.still_failing.len();
        let untested = self.untested.len();
        write!(
            f,
            "{new} new, {fixed} fixed, {still} still failing, {untested} not tested now"
        )
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fault { check, location } = &self.fault;
        write!(f, "{} for the {}", check.rule, check.party.name())?;
        if let Some(endpoint) = &check.endpoint {
            write!(f, " on {endpoint}")?;
        }
        if let Some(location) = location {
            write!(f, " at {location}")?;
        }
        match self.exchange {
            Some(id) => write!(f, " ({}, first in #{id})", plural(self.findings, "finding")),
            None => Ok(()),
        }
    }
}

#[derive(Deserialize)]
struct Earlier {
    format: u32,
    #[serde(deserialize_with = "each_exchange")]
    exchanges: Failures,
}

#[derive(Deserialize)]
struct EarlierExchange {
    id: ExchangeId,
    endpoint: Option<String>,
    findings: Vec<EarlierFinding>,
}

#[derive(Deserialize)]
struct EarlierFinding {
    pack: String,
    rule: String,
    outcome: Outcome,
    party: Party,
    location: Option<String>,
    under_test: Option<bool>,
}

fn each_exchange<'de, D: Deserializer<'de>>(list: D) -> Result<Failures, D::Error> {
    list.deserialize_seq(Failures::with_limit(MAX_FAULTS))
}

impl<'de> Visitor<'de> for Failures {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of exchanges")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(exchange) = list.next_element::<EarlierExchange>()? {
            let failed = |finding: &EarlierFinding| {
                finding.outcome == Outcome::Fail && finding.under_test != Some(false)
            };
            for finding in exchange.findings.into_iter().filter(failed) {
                let check = Check {
                    pack: finding.pack,
                    rule: finding.rule,
                    party: finding.party,
                    endpoint: exchange.endpoint.clone(),
                };
                let place = finding.location.as_deref().map(Place::parse);
                self.add(exchange.id, check, finding.outcome, place.as_ref());
            }
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failing_at(places: &[&str]) -> Failures {
        let mut failures = Failures::with_limit(4);
        for place in places {
            let check = Check {
                pack: "p".to_owned(),
                rule: "r".to_owned(),
                party: Party::Server,
                endpoint: None,
            };
            failures.add(1, check, Outcome::Fail, Some(&Place::new(*place)));
        }
        failures
    }

    #[test]
    fn a_position_in_a_list_makes_no_new_fault() {
        let changes =
            failing_at(&["a/7/b", "c[2]/d", "e2"]).since(failing_at(&["a/0/b", "c/d", "e1"]));
        assert_eq!(
            changes.to_string(),
            "1 new, 1 fixed, 2 still failing, 0 not tested now"
        );
    }

    #[test]
    fn past_the_limit_a_new_fault_still_counts_and_nothing_is_called_fixed() {
        let changes =
            failing_at(&["a", "b", "c", "d", "e"]).since(failing_at(&["a", "b", "c", "d"]));
        assert_eq!((changes.new.len(), changes.fixed.len()), (1, 0));
        assert!(changes.warning().is_some());
    }
}
