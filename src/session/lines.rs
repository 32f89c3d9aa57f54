//! What `--headless` prints as the traffic goes by.

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::exchange::Exchange;
use crate::judge::{BatchResult, ExchangeId, Outcome, RuleRef};
use crate::ledger::{Ledger, Row};
use crate::report::{Colours, write_line};
use crate::util::text::escape_control;

/// Prepares the headless lines while the ledger is locked, and prints them afterwards.
pub struct Lines {
    /// Exchanges up to this one get no first line, as when an earlier run recorded them.
    earlier: ExchangeId,
    notices_given: usize,
    colours: Colours,
    text: Vec<u8>,
    notices: Vec<String>,
}

impl Lines {
    pub fn after(earlier: ExchangeId) -> Self {
        Self {
            earlier,
            notices_given: 0,
            colours: Colours::for_stream(&io::stdout()),
            text: Vec::new(),
            notices: Vec::new(),
        }
    }

    /// Applies `judged`, and prepares a line for each exchange that is new or now reads differently.
    pub fn apply(
        &mut self,
        ledger: &mut Ledger,
        exchanges: &[Exchange],
        at: (u64, u32),
        judged: BatchResult,
    ) -> anyhow::Result<()> {
        let known = ledger.last();
        let is_catching_up = known < self.earlier;
        let mut before = BTreeMap::new();
        for conversation in judged.conversations.iter().filter(|_| !is_catching_up) {
            for id in conversation.steps.iter().map(|step| step.exchange) {
                before.extend(ledger.row(id)?.map(|row| (id, problems(&row))));
            }
        }
        let has_notices = !judged.notices.is_empty()
            || exchanges
                .iter()
                .any(|exchange| !exchange.annotations.notices.is_empty());
        ledger.apply(exchanges, at, judged)?;

        let new = (known.max(self.earlier).saturating_add(1)..=ledger.last()).map(|id| (id, None));
        for (id, before) in new.chain(before.into_iter().map(|(id, old)| (id, Some(old)))) {
            let Some(row) = ledger.row(id)? else { continue };
            if before.as_ref().is_none_or(|old| *old != problems(&row)) {
                write_line(
                    &row,
                    ledger.catalog(),
                    before.is_some(),
                    self.colours,
                    &mut self.text,
                )?;
            }
        }
        if has_notices {
            self.notices = ledger
                .notices()
                .into_iter()
                .skip(self.notices_given)
                .collect();
            self.notices_given += self.notices.len();
        }
        Ok(())
    }

    /// With nobody reading any more, the recording still goes on.
    pub fn print(&mut self) {
        let _ = io::stdout().write_all(&self.text);
        self.text.clear();
        for notice in self.notices.drain(..) {
            let _ = writeln!(io::stderr(), "warning: {}", escape_control(&notice));
        }
    }
}

/// What its line says about an exchange's findings.
fn problems(row: &Row) -> (Option<Outcome>, Vec<(RuleRef, Outcome)>) {
    let troubled = row
        .findings()
        .filter(|finding| finding.outcome != Outcome::Pass);
    (
        row.outcome(),
        troubled
            .map(|finding| (finding.rule, finding.outcome))
            .collect(),
    )
}
