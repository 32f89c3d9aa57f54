//! Judges the recorded and the new exchanges side by side, under the same rules.

use std::collections::{BTreeMap, BTreeSet};
use std::slice;

use serde::Serialize;

use crate::exchange::Exchange;
use crate::judge::{BatchResult, Catalog, ExchangeId, Finding, Judge, Outcome, Party, RuleRef};

/// Judges the recorded and the new exchanges side by side.
pub struct Verdicts {
    recorded: (Judge, Side),
    now: (Judge, Side),
}

/// One rule that says something else about one party. `None` is "did not apply".
/// A rule whose outcome differs between the recording and the resend.
#[derive(Clone, Debug, Serialize)]
pub struct RuleChange {
    pub pack: String,
    pub rule: String,
    pub party: Party,
    pub recorded: Option<Outcome>,
    pub now: Option<Outcome>,
    /// That of the worse finding.
    pub message: String,
}

#[derive(Default)]
struct Side {
    catalog: Catalog,
    /// The latest findings of each conversation.
    conversations: BTreeMap<u64, Vec<(ExchangeId, Finding)>>,
}

impl Verdicts {
    pub fn new(recorded: Judge, now: Judge) -> Self {
        Self {
            recorded: (recorded, Side::default()),
            now: (now, Side::default()),
        }
    }

    pub fn volatile(&self, recorded: &Exchange) -> Vec<String> {
        self.recorded.0.volatile(recorded)
    }

    pub fn compare(&mut self, recorded: &Exchange, now: &Exchange) -> Vec<RuleChange> {
        let judge = |(judge, side): &mut (Judge, Side), exchange| {
            side.absorb(judge.judge(slice::from_ref(exchange)))
        };
        let before = judge(&mut self.recorded, recorded);
        let after = judge(&mut self.now, now);
        changes((&self.recorded.1, &before), (&self.now.1, &after))
    }

    /// The changes in conversations, by the place of their exchange among those compared, from 1.
    pub fn finish(self) -> BTreeMap<ExchangeId, Vec<RuleChange>> {
        let [(then, before), (now, after)] = [self.recorded, self.now].map(|(judge, mut side)| {
            side.absorb(judge.finish());
            let mut findings: BTreeMap<ExchangeId, Vec<Finding>> = BTreeMap::new();
            for (id, finding) in std::mem::take(&mut side.conversations)
                .into_values()
                .flatten()
            {
                findings.entry(id).or_default().push(finding);
            }
            (side, findings)
        });
        let compare = |id: &ExchangeId| {
            let [before, after] =
                [&before, &after].map(|by_id| by_id.get(id).map_or(&[][..], |findings| findings));
            (*id, changes((&then, before), (&now, after)))
        };
        let all = before.keys().chain(after.keys()).map(compare);
        all.filter(|(_, changes)| !changes.is_empty()).collect()
    }
}

impl Side {
    /// Keeps what lasts, and gives the findings about the exchanges themselves.
    fn absorb(&mut self, judged: BatchResult) -> Vec<Finding> {
        for (number, pack) in judged.activated {
            self.catalog.add(number, pack);
        }
        for conversation in judged.conversations {
            self.conversations
                .insert(conversation.id, conversation.findings);
        }
        judged
            .verdicts
            .into_iter()
            .flat_map(|verdict| verdict.findings)
            .collect()
    }
}

/// A pass that comes or goes only follows from a change that is reported anyway.
fn changes(before: (&Side, &[Finding]), after: (&Side, &[Finding])) -> Vec<RuleChange> {
    let all = before.1.iter().chain(after.1);
    let troubled = all.filter(|finding| finding.under_test && finding.outcome != Outcome::Pass);
    let keys: BTreeSet<(RuleRef, Party)> = troubled
        .map(|finding| (finding.rule, finding.party))
        .collect();
    let change = |(rule, party)| {
        let [recorded, now] = [before, after].map(|(side, findings)| {
            let about = findings
                .iter()
                .filter(|finding| (finding.rule, finding.party) == (rule, party));
            about
                .max_by_key(|finding| finding.outcome)
                .map(|finding| (side, finding))
        });
        let outcome = |found: Option<(&Side, &Finding)>| found.map(|(_, finding)| finding.outcome);
        let (side, worse) = if outcome(now) > outcome(recorded) {
            now
        } else {
            recorded
        }?;
        (outcome(recorded) != outcome(now)).then(|| RuleChange {
            pack: side.catalog.pack(rule.pack).name.clone(),
            rule: side.catalog.rule(rule).id.clone(),
            party,
            recorded: outcome(recorded),
            now: outcome(now),
            message: side.catalog.message(worse).to_owned(),
        })
    };
    keys.into_iter().filter_map(change).collect()
}
