//! Groups failures and warnings into defects.
//!
//! A defect is one thing for one role to fix: the findings that fault the same place in the same
//! way, whatever the list position, id, endpoint or rule. Findings are counted under a
//! [`DefectKey`] as they come. When the defects are listed, two keys are joined if one endpoint
//! gives in a list what another gives alone.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::general::{general_message, general_place, outside_first_list};
use super::{IdSet, Row, role_of};
use crate::judge::{CaseRef, Catalog, EndpointRef, ExchangeId, Finding, Outcome, RuleRef};

/// Defects that are told apart. Further findings are grouped only by role and rule.
pub const MAX_DEFECTS: usize = 2000;

/// What the findings of one defect have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct DefectKey {
    pub role: String,
    pub under_test: bool,
    pub outcome: Outcome,
    pub fault: Fault,
}

/// What is wrong, without what varies from one exchange to the next.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Fault {
    Known {
        message: String,
        place: Option<String>,
    },
    /// Whatever a rule found once [`MAX_DEFECTS`] had been reached.
    PastLimit(RuleRef),
}

/// The running count of every defect.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct DefectTally(BTreeMap<DefectKey, Occurrences>);

/// The findings under one key. They are counted, so that a conversation can take one back.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Occurrences {
    exchanges: IdSet,
    rules: BTreeMap<RuleRef, u64>,
    cases: BTreeMap<CaseRef, u64>,
    endpoints: BTreeMap<Option<EndpointRef>, u64>,
}

/// One thing for one role to fix.
#[derive(Clone)]
pub struct Defect<'a> {
    /// Never empty. The part that occurred first comes first.
    parts: Vec<(&'a DefectKey, &'a Occurrences)>,
}

impl DefectKey {
    /// `None` unless the finding is a failure or a warning.
    pub(super) fn of(finding: &Finding, catalog: &Catalog) -> Option<Self> {
        (finding.outcome >= Outcome::Warn).then(|| {
            let evidence = finding.evidence.as_deref();
            let actual = evidence.and_then(|evidence| evidence.actual.as_deref());
            let place = evidence.and_then(|evidence| evidence.place.as_ref());
            Self {
                role: role_of(finding, catalog).to_owned(),
                under_test: finding.under_test,
                outcome: finding.outcome,
                fault: Fault::Known {
                    message: general_message(catalog.message(finding), actual),
                    place: place.map(|place| general_place(&place.path)),
                },
            }
        })
    }

    /// The keys that a finding may have been counted under.
    pub(super) fn candidates(finding: &Finding, catalog: &Catalog) -> impl Iterator<Item = Self> {
        let key = Self::of(finding, catalog);
        let past_limit = key
            .as_ref()
            .map(|key| key.with(Fault::PastLimit(finding.rule)));
        key.into_iter().chain(past_limit)
    }

    /// What the filter term `defect:` takes. It is the same from run to run.
    pub(super) fn id(&self) -> String {
        let fault = match &self.fault {
            Fault::Known { message, place } => {
                format!("{message} {}", place.as_deref().unwrap_or_default())
            }
            Fault::PastLimit(rule) => format!("{} {}", rule.pack, rule.index),
        };
        let text = format!("{} {} {fault}", self.role, self.outcome.name());
        format!("{:08x}", crc32fast::hash(text.as_bytes()))
    }

    fn place(&self) -> Option<&str> {
        match &self.fault {
            Fault::Known { place, .. } => place.as_deref(),
            Fault::PastLimit(_) => None,
        }
    }

    fn with(&self, fault: Fault) -> Self {
        Self {
            role: self.role.clone(),
            fault,
            ..*self
        }
    }

    /// The key of the same fault in an answer that holds one item instead of a list.
    fn outside_list(&self) -> Option<Self> {
        let Fault::Known { message, place } = &self.fault else {
            return None;
        };
        Some(self.with(Fault::Known {
            message: message.clone(),
            place: Some(outside_first_list(place.as_deref()?)?),
        }))
    }
}

impl DefectTally {
    /// Adds a row's failures and warnings, or with a `change` of -1 takes them back.
    pub fn count(&mut self, row: &Row, catalog: &Catalog, change: i64) {
        let mut touched = Vec::new();
        for finding in row.findings() {
            let Some(mut key) = DefectKey::of(finding, catalog) else {
                continue;
            };
            let is_told_apart = match self.0.get(&key) {
                Some(known) => change > 0 || known.exchanges.contains(row.id),
                None => change > 0 && self.0.len() < MAX_DEFECTS,
            };
            if !is_told_apart {
                key.fault = Fault::PastLimit(finding.rule);
            }
            let occurrences = self.0.entry(key.clone()).or_default();
            adjust(&mut occurrences.rules, finding.rule, change);
            adjust(&mut occurrences.endpoints, row.endpoint, change);
            for case in cases_held_back(row, finding, catalog) {
                adjust(&mut occurrences.cases, case, change);
            }
            touched.push(key);
        }
        // Only now, since the loop above asks where the row's findings were counted.
        for key in touched {
            if let Some(occurrences) = self.0.get_mut(&key) {
                occurrences.exchanges.change(row.id, change);
                if occurrences.rules.is_empty() {
                    self.0.remove(&key);
                }
            }
        }
    }

    /// Failures before warnings, and then the most widespread first.
    pub fn list(&self) -> Vec<Defect<'_>> {
        let mut parts = Vec::from_iter(&self.0);
        parts.sort_by_key(|(key, _)| key.place().map(str::len));
        let mut defects: Vec<Defect> = Vec::new();
        let mut positions: BTreeMap<&DefectKey, usize> = BTreeMap::new();
        for (key, occurrences) in parts {
            let twin = key
                .outside_list()
                .and_then(|twin| positions.get(&twin).copied());
            // Where one endpoint has both places, they are two fields and not one.
            let twin = twin.filter(|twin| !defects[*twin].shares_endpoint(occurrences));
            let position = twin.unwrap_or(defects.len());
            if twin.is_none() {
                defects.push(Defect { parts: Vec::new() });
            }
            defects[position].parts.push((key, occurrences));
            positions.insert(key, position);
        }
        for defect in &mut defects {
            defect.parts.sort_by_key(|(_, part)| part.exchanges.first());
        }
        defects.sort_by_cached_key(|defect| {
            let key = defect.key();
            let weight = (key.under_test, key.outcome, defect.exchange_count());
            (Reverse(weight), defect.first_exchange(), key)
        });
        defects
    }

    pub fn is_past_limit(&self) -> bool {
        self.0
            .keys()
            .any(|key| matches!(key.fault, Fault::PastLimit(_)))
    }
}

impl<'a> Defect<'a> {
    /// The key of its first finding.
    pub fn key(&self) -> &'a DefectKey {
        self.parts[0].0
    }

    /// Where it occurs, with `*` for a position in a list.
    pub fn places(&self) -> impl Iterator<Item = &'a str> {
        self.parts.iter().filter_map(|(key, _)| key.place())
    }

    pub fn findings(&self) -> u64 {
        self.parts
            .iter()
            .flat_map(|(_, part)| part.rules.values())
            .sum()
    }

    pub fn first_exchange(&self) -> ExchangeId {
        self.parts[0].1.exchanges.first().unwrap_or_default()
    }

    pub fn exchange_count(&self) -> u64 {
        self.parts
            .iter()
            .map(|(_, part)| part.exchanges.count())
            .sum()
    }

    /// The first `limit` of its exchanges.
    pub fn exchanges(&self, limit: usize) -> IdSet {
        let parts = self.parts.iter();
        let all: IdSet = parts
            .flat_map(|(_, part)| part.exchanges.iter().take(limit))
            .collect();
        all.iter().take(limit).collect()
    }

    pub fn rules(&self) -> BTreeSet<RuleRef> {
        self.parts
            .iter()
            .flat_map(|(_, part)| part.rules.keys())
            .copied()
            .collect()
    }

    /// The cases that it keeps from passing.
    pub fn cases(&self) -> BTreeSet<CaseRef> {
        self.parts
            .iter()
            .flat_map(|(_, part)| part.cases.keys())
            .copied()
            .collect()
    }

    /// The filter that chooses its exchanges.
    pub fn filter(&self) -> String {
        let ids = Vec::from_iter(self.parts.iter().map(|(key, _)| key.id()));
        format!("defect:{}", ids.join(","))
    }

    /// Its first finding on `row`.
    pub fn finding_in<'r>(&self, row: &'r Row, catalog: &Catalog) -> Option<&'r Finding> {
        let is_own = |candidate: DefectKey| self.parts.iter().any(|(key, _)| **key == candidate);
        row.findings()
            .find(|finding| DefectKey::candidates(finding, catalog).any(is_own))
    }

    fn shares_endpoint(&self, other: &Occurrences) -> bool {
        let mut endpoints = self
            .parts
            .iter()
            .flat_map(|(_, part)| part.endpoints.keys());
        endpoints.any(|endpoint| other.endpoints.contains_key(endpoint))
    }
}

/// The cases that the row did not pass, and to which the finding's rule belongs.
fn cases_held_back(
    row: &Row,
    finding: &Finding,
    catalog: &Catalog,
) -> impl Iterator<Item = CaseRef> {
    let as_bad = row
        .credits()
        .filter(|credit| finding.under_test && credit.outcome >= finding.outcome);
    as_bad.map(|credit| credit.case).filter(|case| {
        case.pack == finding.rule.pack && catalog.case(*case).rules.contains(&finding.rule.index)
    })
}

fn adjust<K: Ord + Copy>(counts: &mut BTreeMap<K, u64>, key: K, change: i64) {
    let count = counts.entry(key).or_default();
    *count = count.saturating_add_signed(change);
    if *count == 0 {
        counts.remove(&key);
    }
}
