//! What the formats for people say beside a case: how it has fared, and which rules held it back.

use std::collections::{BTreeMap, BTreeSet};

use super::words;
use crate::judge::{CaseRef, ExchangeId, Outcome, RuleRef};
use crate::ledger::Ledger;
use crate::util::text::escape_control;

/// The remark on each case of a ledger.
pub struct Remarks<'a> {
    ledger: &'a Ledger,
    /// The rules that gave a case its outcome, and the first exchange where one did.
    causes: BTreeMap<CaseRef, (ExchangeId, BTreeSet<RuleRef>)>,
}

impl<'a> Remarks<'a> {
    pub fn gather(ledger: &'a Ledger) -> anyhow::Result<Self> {
        let mut causes = BTreeMap::new();
        for row in ledger.rows_with_problems() {
            let row = row?;
            for credit in row
                .credits()
                .filter(|credit| credit.outcome != Outcome::Pass)
            {
                if ledger.tally().case(credit.case).outcome() != Some(credit.outcome) {
                    continue;
                }
                let own = &ledger.catalog().case(credit.case).rules;
                let alike = row
                    .findings()
                    .filter(|finding| finding.under_test && finding.outcome == credit.outcome);
                let rules = alike.map(|finding| finding.rule);
                for rule in
                    rules.filter(|rule| rule.pack == credit.case.pack && own.contains(&rule.index))
                {
                    let cause = causes
                        .entry(credit.case)
                        .or_insert((row.id, BTreeSet::new()));
                    cause.1.insert(rule);
                }
            }
        }
        Ok(Self { ledger, causes })
    }

    /// As in `by A.1, first in #4; 2 pass, 1 fail; latest #9 pass`, or what would cover it. Escaped.
    pub fn on(&self, case: CaseRef) -> Option<String> {
        let catalog = self.ledger.catalog();
        let remark = words::case_remark(catalog.case(case), self.ledger.tally().case(case))?;
        let Some((first, rules)) = self.causes.get(&case) else {
            return Some(remark);
        };
        let rules = Vec::from_iter(
            rules
                .iter()
                .map(|rule| escape_control(&catalog.rule(*rule).id)),
        );
        Some(format!(
            "by {}, first in #{first}; {remark}",
            rules.join(", ")
        ))
    }
}
