//! The score of each role. A role is one company, on whichever leg and in whichever pack it acts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Counts, Defect, Ledger, Row};
use crate::judge::{Catalog, Finding, Outcome};

/// Exchanges by the worst finding about each role, apart for where it was and was not under test.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct RoleTally(BTreeMap<String, [Counts; 2]>);

/// How one role has fared.
pub struct Role<'a> {
    pub name: &'a str,
    pub company: Option<&'a str>,
    pub under_test: bool,
    /// Exchanges by the worst finding about it.
    pub counts: Counts,
    /// Worst first.
    pub defects: Vec<Defect<'a>>,
}

/// The role that a finding is about, or its party where the pack names no role.
pub fn role_of<'a>(finding: &Finding, catalog: &'a Catalog) -> &'a str {
    catalog.role(finding).unwrap_or(finding.party.name())
}

impl RoleTally {
    /// Adds a row's findings, or with a `change` of -1 takes them back.
    pub fn count(&mut self, row: &Row, catalog: &Catalog, change: i64) {
        let mut worst: Vec<((&str, bool), Outcome)> = Vec::with_capacity(2);
        let alike = |one: &&Finding, other: &&Finding| {
            let who = |finding: &Finding| {
                (
                    finding.rule.pack,
                    finding.role,
                    finding.party,
                    finding.under_test,
                )
            };
            who(one) == who(other) && one.outcome == other.outcome
        };
        let mut previous = None;
        for finding in row.findings() {
            // Most findings repeat their neighbour, and looking up a name costs more than this.
            if previous
                .replace(finding)
                .is_some_and(|previous| alike(&previous, &finding))
            {
                continue;
            }
            let who = (role_of(finding, catalog), finding.under_test);
            match worst.iter_mut().find(|(known, _)| *known == who) {
                Some((_, outcome)) => *outcome = finding.outcome.max(*outcome),
                None => worst.push((who, finding.outcome)),
            }
        }
        for ((name, under_test), outcome) in worst {
            let counts = self.0.entry(name.to_owned()).or_default();
            counts[usize::from(under_test)].add(outcome, change);
            if counts.iter().all(|counts| counts.total() == 0) {
                self.0.remove(name);
            }
        }
    }
}

impl Ledger {
    /// Each role that has findings: those under test first, and then in the order of their packs.
    pub fn roles(&self) -> Vec<Role<'_>> {
        let tally = self.tally();
        let scores = tally.roles.0.iter().map(|(name, [others, tested])| Role {
            name,
            company: self.scope().company(name),
            under_test: tested.total() > 0,
            counts: if tested.total() > 0 { *tested } else { *others },
            defects: Vec::new(),
        });
        let mut roles: Vec<Role> = scores.collect();
        for defect in tally.defects.list() {
            if let Some(role) = roles.iter_mut().find(|role| role.name == defect.key().role) {
                role.defects.push(defect);
            }
        }
        let declared = || self.catalog().packs().flat_map(|(_, pack)| &pack.roles);
        roles.sort_by_cached_key(|role| {
            let position = declared().position(|name| name == role.name);
            (!role.under_test, position.unwrap_or(usize::MAX))
        });
        roles
    }
}

impl Role<'_> {
    /// The defects that its outcome rests on. A role can be under test on one leg and not on another.
    pub fn counted_defects(&self) -> impl Iterator<Item = &Defect<'_>> {
        self.defects
            .iter()
            .filter(|defect| defect.key().under_test == self.under_test)
    }

    /// The worst finding about it.
    pub fn outcome(&self) -> Outcome {
        self.counts.worst().unwrap_or(Outcome::Pass)
    }
}
