//! Which cases an exchange or conversation covers, and with what outcome.

use super::checks::{Findings, Setting};
use super::{CaseRef, Credit, ExchangeId, Outcome};
use crate::rules::eval::{Eval, Stop};
use crate::rules::pack;

/// Traffic met a case's preconditions. The outcome waits for the findings.
pub struct Claim {
    case: u32,
    narrowed: Option<Outcome>,
    note: Option<String>,
    /// Empty for all that the setting holds.
    exchanges: Vec<ExchangeId>,
}

impl<'a> Setting<'a> {
    /// The claims of one selected item.
    pub fn claims(
        &self,
        eval: &Eval<'a, '_>,
        credit: &'a pack::Credit,
    ) -> Result<Vec<Claim>, Stop<'a>> {
        let claim = |id: crate::rules::value::Value<'a>| {
            let unknown = |kind: &str, name: &dyn std::fmt::Display| {
                eval.scope.error(format!("`{name}` is not {kind}"))
            };
            let case = id.as_str().and_then(|id| self.pack.case_numbers.get(id));
            let outcome = eval.optional(&credit.outcome)?.as_str();
            let mut exchanges: Vec<_> = eval
                .optional(&credit.about)?
                .one_or_many()
                .filter_map(|step| self.exchange_of(step))
                .collect();
            exchanges.sort_unstable();
            exchanges.dedup();
            Ok(Claim {
                case: *case.ok_or_else(|| unknown("a case", &id))?,
                narrowed: outcome
                    .map(|name| Outcome::named(name).ok_or_else(|| unknown("an outcome", &name)))
                    .transpose()?,
                note: eval.sentence(&credit.note)?,
                exchanges,
            })
        };
        eval.value(&credit.case)?.one_or_many().map(claim).collect()
    }

    /// The claims that the cases' own rules bear out. An empty list of exchanges stands for all.
    pub fn settle(
        &self,
        mut claims: Vec<Claim>,
        findings: &Findings,
    ) -> Vec<(Vec<ExchangeId>, Credit)> {
        let cases = &self.pack.info.cases;
        if self.pack.credits.is_empty() && !findings.is_empty() {
            let every = (0..cases.len() as u32).map(|case| Claim {
                case,
                narrowed: None,
                note: None,
                exchanges: Vec::new(),
            });
            claims.extend(every);
        }
        let mut credits: Vec<(Vec<ExchangeId>, Credit)> = Vec::new();
        for Claim {
            case,
            narrowed,
            note,
            exchanges,
        } in claims
        {
            let rules = &cases[case as usize].rules;
            let own = findings.iter().filter(|(exchange, finding)| {
                rules.contains(&finding.rule.index)
                    && (exchanges.is_empty() || exchanges.binary_search(exchange).is_ok())
            });
            let Some(worst) = Outcome::of(own.map(|(_, finding)| finding)) else {
                continue;
            };
            let outcome = match narrowed {
                Some(Outcome::Inconclusive) => Outcome::Inconclusive,
                Some(narrowed) => narrowed.min(worst),
                None => worst,
            };
            credits.push((
                exchanges,
                Credit {
                    case: CaseRef {
                        pack: self.seat.number,
                        index: case,
                    },
                    outcome,
                    note,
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
