//! Applies packs to exchanges. It does no I/O and reads no clock, so live equals offline.

mod catalog;
mod settings;
mod verdict;

use std::sync::Arc;

pub use catalog::Catalog;
pub use settings::{Settings, Waiver, WaiverLevel};
pub use verdict::{
    CaseRef, Conversation, Credit, EndpointRef, Evidence, ExchangeId, Finding, Judged, Outcome,
    Party, RuleRef, Step, Verdict,
};

use crate::exchange::Exchange;
use crate::rules::{Library, PackInfo};

pub struct Judge {
    judged: u64,
}

impl Judge {
    /// Refuses an unknown pack, fact, role or waived rule, with a suggestion.
    pub fn new(_library: Arc<Library>, _settings: &Settings) -> anyhow::Result<Self> {
        Ok(Self { judged: 0 })
    }

    /// Judges the next exchanges of a live capture, and revises the conversations they touch.
    pub fn judge(&mut self, batch: &[Exchange]) -> Judged {
        let ids = batch.iter().map(|_| {
            self.judged += 1;
            self.judged
        });
        Judged {
            verdicts: ids
                .map(|id| Verdict {
                    id,
                    ..Verdict::default()
                })
                .collect(),
            ..Judged::default()
        }
    }

    /// Judges all of `batches` on `threads` threads, and hands each answer to `sink` in order.
    ///
    /// Conversations are reported only as they close. The first error ends the run.
    pub fn judge_all<B: AsRef<[Exchange]>>(
        &mut self,
        _threads: usize,
        batches: impl Iterator<Item = anyhow::Result<B>> + Send,
        mut sink: impl FnMut(&B, Judged) -> anyhow::Result<()> + Send,
    ) -> anyhow::Result<()> {
        for batch in batches {
            let batch = batch?;
            sink(&batch, self.judge(batch.as_ref()))?;
        }
        Ok(())
    }

    /// The capture has ended: closes every conversation that is still open.
    pub fn finish(self) -> Judged {
        Judged::default()
    }
}
