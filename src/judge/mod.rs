//! Applies packs to exchanges. It does no I/O and reads no clock, so live equals offline.
//!
//! Each exchange gets a `hearing`, most of which needs nothing but the exchange and can run on any
//! thread. Whatever touches the `history` (memory and conversations) runs in stored order.

mod catalog;
mod checks;
mod conversations;
mod credits;
pub mod examples;
mod hearing;
mod history;
mod memory;
mod panel;
mod parallel;
mod settings;
mod verdict;

use std::sync::Arc;

pub use catalog::Catalog;
use history::History;
use panel::Panel;
pub use settings::{Settings, Waiver, WaiverLevel};
pub use verdict::{
    CaseRef, Conversation, Credit, EndpointRef, Evidence, ExchangeId, Finding, Judged, Outcome,
    Party, RuleRef, Step, Verdict,
};

use crate::exchange::Exchange;
use crate::rules::eval::Arena;
use crate::rules::subject::Subject;
use crate::rules::{Library, PackInfo};

pub struct Judge {
    panel: Panel,
    history: History,
    /// How many exchanges it has been given.
    count: u64,
}

impl Judge {
    /// Refuses an unknown pack, fact, role or waived rule, with a suggestion.
    pub fn new(library: Arc<Library>, settings: &Settings) -> anyhow::Result<Self> {
        let panel = Panel::new(library, settings)?;
        Ok(Self {
            history: History::new(&panel),
            panel,
            count: 0,
        })
    }

    /// Judges the next exchanges of a live capture, and revises the conversations they touch.
    pub fn judge(&mut self, batch: &[Exchange]) -> Judged {
        for exchange in batch {
            self.count += 1;
            self.history.hear(&self.panel, self.count, exchange);
        }
        self.history.revise(&self.panel);
        self.history.take()
    }

    /// Judges all of `batches` on `threads` threads, and hands each answer to `sink` in order.
    ///
    /// Conversations are reported only as they close. The first error ends the run.
    pub fn judge_all<B: AsRef<[Exchange]> + Send + Sync>(
        &mut self,
        threads: usize,
        batches: impl Iterator<Item = anyhow::Result<B>> + Send,
        sink: impl FnMut(&B, Judged) -> anyhow::Result<()> + Send,
    ) -> anyhow::Result<()> {
        parallel::run(self, threads, batches, sink)
    }

    /// The fields that differ from run to run, by the packs that recognise this exchange.
    pub(crate) fn volatile(&self, exchange: &Exchange) -> Vec<String> {
        let (subject, arena) = (Subject::new(0, exchange), Arena::default());
        let (hearings, _) = hearing::open(&self.panel, &subject, &arena);
        let headers = hearings.iter().map(|it| &it.setting.seat.volume.header);
        headers.flat_map(|it| it.traits.volatile.clone()).collect()
    }

    /// The capture has ended: closes every conversation that is still open.
    pub fn finish(mut self) -> Judged {
        self.history.close_all(&self.panel);
        self.history.take()
    }
}
