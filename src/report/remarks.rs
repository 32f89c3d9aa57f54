//! What the formats for people say beside a case: how it has fared, and which rules held it back.

use std::collections::{BTreeMap, BTreeSet};

use super::words;
use crate::judge::{CaseRef, ExchangeId, Outcome, RuleRef};
use crate::ledger::Ledger;
use crate::util::text::escape_control;

pub struct Remarks<'a> {
    ledger: &'a Ledger,
    /// The rules that gave a case its outcome, and the first exchange where one did.
    causes: BTreeMap<CaseRef, (ExchangeId, BTreeSet<RuleRef>)>,
}

impl<'a> Remarks<'a> {
    pub fn gather(ledger: &'a Ledger) -> anyhow::Result<Self> {
        let mut causes = BTreeMap::new();
        for row in ledger.troubled_rows() {
            let row = row?;
            for credit in row.credits().filter(|it| it.outcome != Outcome::Pass) {
                if ledger.tally().case(credit.case).outcome() != Some(credit.outcome) {
                    continue;
                }
                let own = &ledger.catalog().case(credit.case).rules;
                let alike = row
                    .findings()
                    .filter(|it| it.under_test && it.outcome == credit.outcome);
                let rules = alike.map(|finding| finding.rule);
                for rule in
                    rules.filter(|it| it.pack == credit.case.pack && own.contains(&it.index))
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

    /// As in `by A.1, first in #4; 2 pass, 1 fail; latest #9 pass`, or what would cover it. Inert.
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
