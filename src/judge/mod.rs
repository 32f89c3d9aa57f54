//! Applies packs to exchanges. It does no I/O and reads no clock, so live equals offline.
//!
//! # Concepts
//!
//! - The *active packs* are those of this run, with the user's facts and waivers (`active`).
//! - An *evaluation* is one pack's work on one exchange: it finds the endpoint, and runs that
//!   endpoint's *tasks* (`evaluation`). A task is a rule, a credit, a conversation step or a write.
//! - A rule gives *findings* (`checks`), and a credit turns findings into a case's outcome (`credits`).
//! - The *ordered state* is all that depends on earlier exchanges: memories and open conversations
//!   (`ordered`). Exchanges change it one at a time, in stored order.
//!
//! # Threads
//!
//! [`Judge::judge`] works on the caller's thread. [`Judge::judge_all`] shares the work (`parallel`):
//! each task is first tried without the ordered state, on any thread. One that turns out to read
//! memory stops, and runs again when its exchange's turn comes. So any number of threads give the
//! findings that one does.
//!
//! Once an endpoint is busy, its tasks are simplified for it (`plans`). Threads may make
//! that switch at different exchanges, which changes no finding.
//!
//! # Locks
//!
//! `parallel` has one around the source of batches, and one around the ordered state. No thread
//! holds both. The caller's sink runs under the second, so a lock that it takes, such as the
//! ledger's, comes after it. `plans` has one around each endpoint's samples, which comes last.

mod active;
mod catalog;
mod checks;
mod conversations;
mod credits;
mod evaluation;
pub mod examples;
mod injected;
mod memory;
mod ordered;
mod parallel;
mod plans;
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

/// Gives the verdicts on one run's exchanges, which it must be handed in stored order.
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
    ///
    /// A long conversation is revised only now and then, so that a step costs the same however many
    /// came before it. [`Self::revise`] catches up.
    pub fn judge(&mut self, batch: &[Exchange]) -> BatchResult {
        for exchange in batch {
            self.count += 1;
            self.ordered
                .evaluate(&self.active_packs, self.count, exchange);
        }
        self.ordered.revise_due(&self.active_packs);
        self.ordered.take()
    }

    /// Whether a conversation has grown since it was last reported.
    pub fn has_unrevised(&self) -> bool {
        self.ordered.has_unrevised()
    }

    /// Reports every conversation that has grown since it was last reported.
    pub fn revise(&mut self) -> BatchResult {
        self.ordered.revise_all(&self.active_packs);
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
        let view = ExchangeView::new(0, exchange);
        let arena = Arena::default();
        let (evaluations, _) = evaluation::open(&self.active_packs, &view, &arena);
        let headers = evaluations
            .iter()
            .map(|evaluation| &evaluation.context.active.lazy_pack.header);
        headers
            .flat_map(|header| header.traits.volatile.clone())
            .collect()
    }

    /// The capture has ended: closes every conversation that is still open.
    pub fn finish(mut self) -> BatchResult {
        self.ordered.close_all(&self.active_packs);
        self.ordered.take()
    }
}
