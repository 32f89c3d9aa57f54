//! Applies packs to exchanges. It does no I/O and reads no clock, so live equals offline.
//!
//! Each exchange gets a `evaluation`, most of which needs nothing but the exchange and can run on any
//! thread. Whatever touches the `ordered` (memory and conversations) runs in stored order.

mod active;
mod catalog;
mod checks;
mod conversations;
mod credits;
mod evaluation;
pub mod examples;
mod memory;
mod ordered;
mod parallel;
mod settings;
mod verdict;

use std::sync::Arc;

use active::ActivePacks;
pub use catalog::Catalog;
use ordered::OrderedState;
pub use settings::{Settings, Waiver, WaiverLevel};
pub use verdict::{
    BatchResult, CaseRef, Conversation, Credit, EndpointRef, Evidence, ExchangeId, Explanation,
    Finding, Outcome, Party, RuleRef, Step, Verdict,
};

use crate::exchange::Exchange;
use crate::rules::eval::Arena;
use crate::rules::view::ExchangeView;
use crate::rules::{PackInfo, PackRegistry};

pub struct Judge {
    active_packs: ActivePacks,
    ordered: OrderedState,
    /// How many exchanges it has been given.
    count: u64,
}

impl Judge {
    /// Refuses an unknown pack, fact, role or waived rule, with a suggestion.
    pub fn new(registry: Arc<PackRegistry>, settings: &Settings) -> anyhow::Result<Self> {
        let active_packs = ActivePacks::new(registry, settings)?;
        Ok(Self {
            ordered: OrderedState::new(&active_packs),
            active_packs,
            count: 0,
        })
    }

    /// Judges the next exchanges of a live capture, and revises the conversations they touch.
    pub fn judge(&mut self, batch: &[Exchange]) -> BatchResult {
        for exchange in batch {
            self.count += 1;
            self.ordered
                .evaluate(&self.active_packs, self.count, exchange);
        }
        self.ordered.revise(&self.active_packs);
        self.ordered.take()
    }

    /// Judges all of `batches` on `threads` threads, and hands each answer to `sink` in order.
    ///
    /// Conversations are reported only as they close. The first error ends the run.
    pub fn judge_all<B: AsRef<[Exchange]> + Send + Sync>(
        &mut self,
        threads: usize,
        batches: impl Iterator<Item = anyhow::Result<B>> + Send,
        sink: impl FnMut(&B, BatchResult) -> anyhow::Result<()> + Send,
    ) -> anyhow::Result<()> {
        parallel::run(self, threads, batches, sink)
    }

    /// The fields that differ from run to run, by the packs that recognise this exchange.
    pub(crate) fn volatile(&self, exchange: &Exchange) -> Vec<String> {
        let subject = ExchangeView::new(0, exchange);
        let arena = Arena::default();
        let (evaluations, _) = evaluation::open(&self.active_packs, &subject, &arena);
        let headers = evaluations
            .iter()
            .map(|it| &it.setting.active.lazy_pack.header);
        headers.flat_map(|it| it.traits.volatile.clone()).collect()
    }

    /// The capture has ended: closes every conversation that is still open.
    pub fn finish(mut self) -> BatchResult {
        self.ordered.close_all(&self.active_packs);
        self.ordered.take()
    }
}
