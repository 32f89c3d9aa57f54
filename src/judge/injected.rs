//! Keeps the faults that gridtap injected from being held against a server, in every pack.

use std::collections::BTreeMap;

use super::checks::{Findings, RuleContext};
use super::{ExchangeId, Outcome, Party};
use crate::exchange::Effect;

/// The injected exchanges that one pack remembers. Past this, the oldest is forgotten.
const MAX_REMEMBERED: usize = 100_000;

/// The injected exchanges that one pack has judged.
#[derive(Default)]
pub struct InjectedExchanges(BTreeMap<ExchangeId, Injected>);

struct Injected {
    effect: Effect,
    server_role: Option<u8>,
}

impl InjectedExchanges {
    /// Adds the exchange of `context`.
    pub fn add(&mut self, context: &RuleContext<'_>, effect: Effect) {
        let server_role = context.endpoint.and_then(|endpoint| endpoint.server_role);
        self.insert(
            context.exchange,
            Injected {
                effect,
                server_role,
            },
        );
    }

    fn insert(&mut self, id: ExchangeId, injected: Injected) {
        self.0.insert(id, injected);
        if self.0.len() > MAX_REMEMBERED {
            self.0.pop_first();
        }
    }

    /// Drops the findings about the server of an injected exchange. A later fault of that server
    /// which rests on an answer that it never gave becomes inconclusive.
    ///
    /// Other roles are still judged: the client of an injected leg is often the server of another.
    pub fn excuse_servers(&self, findings: &mut Findings) {
        if self.0.is_empty() {
            return;
        }
        findings.retain_mut(|(exchange, finding)| {
            if finding.party != Party::Server {
                return true;
            }
            let role = finding.role;
            let effect_on_server = |id: &ExchangeId| {
                let injected = self.0.get(id)?;
                let is_other_role = role
                    .zip(injected.server_role)
                    .is_some_and(|(ours, theirs)| ours != theirs);
                (!is_other_role).then_some(injected.effect)
            };
            let was_made_up =
                |id| effect_on_server(id).is_some_and(|effect| effect != Effect::Delay);
            if matches!(finding.outcome, Outcome::Fail | Outcome::Warn)
                && let Some(evidence) = &mut finding.evidence
                && evidence.related.iter().any(was_made_up)
            {
                finding.outcome = Outcome::Inconclusive;
                evidence.message +=
                    ", but that rests on an exchange that gridtap kept from the server";
            }
            effect_on_server(exchange).is_none()
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_is_forgotten_past_the_limit() {
        let mut exchanges = InjectedExchanges::default();
        for id in 0..=MAX_REMEMBERED as ExchangeId {
            exchanges.insert(
                id,
                Injected {
                    effect: Effect::Drop,
                    server_role: None,
                },
            );
        }
        assert!(!exchanges.0.contains_key(&0) && exchanges.0.contains_key(&1));
    }
}
