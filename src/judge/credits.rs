//! Which cases an exchange or conversation covers, and with what outcome.

use foldhash::HashMap;

use super::checks::{Findings, PartOutcome, RuleContext, part_of};
use super::{CaseRef, Credit, ExchangeId, Outcome};
use crate::rules::eval::{Eval, EvalError};
use crate::rules::pack;
use crate::rules::value::Value;

/// Traffic met a case's preconditions. The outcome waits for the findings.
pub struct PendingCredit {
    case: u32,
    narrowed: Option<Outcome>,
    note: Option<String>,
    /// Empty for the whole exchange or conversation.
    exchanges: Vec<ExchangeId>,
    /// If there are any, only what was said about these counts.
    parts: Vec<String>,
    /// What the case still lacks.
    pending: Option<String>,
}

impl PendingCredit {
    /// The worst that `rules` said about what it covers.
    fn worst(
        &self,
        rules: &[u32],
        findings: &Findings,
        part_outcomes: &HashMap<&str, Vec<&PartOutcome>>,
    ) -> Option<Outcome> {
        if !self.parts.is_empty() {
            let about = self
                .parts
                .iter()
                .filter_map(|part| part_outcomes.get(part.as_str()));
            let own = about
                .flatten()
                .filter(|part_outcome| rules.contains(&part_outcome.rule));
            return own.map(|part_outcome| part_outcome.outcome).max();
        }
        let own = findings.iter().filter(|(exchange, finding)| {
            rules.contains(&finding.rule.index)
                && (self.exchanges.is_empty() || self.exchanges.binary_search(exchange).is_ok())
        });
        Outcome::of(own.map(|(_, finding)| finding))
    }
}

impl<'a> RuleContext<'a> {
    /// The credits of one selected item.
    pub fn credits(
        &self,
        eval: &Eval<'a, '_>,
        credit: &'a pack::Credit,
    ) -> Result<Vec<PendingCredit>, EvalError<'a>> {
        let for_case = |id: Value<'a>| {
            let unknown = |kind: &str, name: &dyn std::fmt::Display| {
                eval.scope.error(format!("`{name}` is not {kind}"))
            };
            let case = id.as_str().and_then(|id| self.pack.case_numbers.get(id));
            let outcome = eval.optional(&credit.outcome)?.as_str();
            let about = eval.optional(&credit.about)?;
            let parts = about.one_or_many().filter_map(part_of);
            let mut exchanges: Vec<_> = about
                .one_or_many()
                .filter_map(|step| self.exchange_of(step))
                .collect();
            exchanges.sort_unstable();
            exchanges.dedup();
            Ok(PendingCredit {
                case: *case.ok_or_else(|| unknown("a case", &id))?,
                narrowed: outcome
                    .map(|name| Outcome::named(name).ok_or_else(|| unknown("an outcome", &name)))
                    .transpose()?,
                note: eval.sentence(&credit.note)?,
                exchanges,
                parts: parts.map(str::to_owned).collect(),
                pending: eval.sentence(&credit.pending)?,
            })
        };
        eval.value(&credit.case)?
            .one_or_many()
            .map(for_case)
            .collect()
    }

    /// The credits that the cases' own rules bear out. An empty list of exchanges stands for all.
    pub fn settle(
        &self,
        mut pending: Vec<PendingCredit>,
        findings: &Findings,
        part_outcomes: &[PartOutcome],
    ) -> Vec<(Vec<ExchangeId>, Credit)> {
        let cases = &self.pack.info.cases;
        if self.pack.credits.is_empty() && !findings.is_empty() {
            let every = (0..cases.len() as u32).map(|case| PendingCredit {
                case,
                narrowed: None,
                note: None,
                exchanges: Vec::new(),
                parts: Vec::new(),
                pending: None,
            });
            pending.extend(every);
        }
        let mut credits: Vec<(Vec<ExchangeId>, Credit)> = Vec::new();
        let mut by_part: HashMap<&str, Vec<&PartOutcome>> = HashMap::default();
        for part_outcome in part_outcomes {
            by_part
                .entry(&part_outcome.part)
                .or_default()
                .push(part_outcome);
        }
        for credit in pending {
            let rules = &cases[credit.case as usize].rules;
            let Some(worst) = credit.worst(rules, findings, &by_part) else {
                continue;
            };
            let outcome = match credit.narrowed {
                Some(Outcome::Inconclusive) => Outcome::Inconclusive,
                Some(narrowed) => narrowed.min(worst),
                None => worst,
            };
            let outcome = match credit.pending {
                Some(_) if outcome != Outcome::Fail => Outcome::Inconclusive,
                _ => outcome,
            };
            credits.push((
                credit.exchanges,
                Credit {
                    case: CaseRef {
                        pack: self.active.number,
                        index: credit.case,
                    },
                    outcome,
                    note: credit.pending.or(credit.note),
                },
            ));
        }
        // The same traffic counts once for a case, at its worst.
        credits.sort_by(|(a, left), (b, right)| {
            (left.case, a, right.outcome).cmp(&(right.case, b, left.outcome))
        });
        credits.dedup_by(|(a, left), (b, right)| (left.case, a) == (right.case, b));
        credits
    }
}
