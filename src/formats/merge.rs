//! Sorts exchanges by their start, in bounded memory.
//!
//! Sorted runs go to a scratch capture and are then merged. A run is opened only once its first
//! exchange is due, so input that is nearly in order keeps few open.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::convert::Infallible;
use std::path::Path;

use anyhow::Context;
use tempfile::TempDir;

use crate::capture::{Batch, Capture, Manifest, Reader, Writer, weight};
use crate::exchange::Exchange;

/// Sorts exchanges by their start, on disk where they do not fit in memory.
pub struct ByTime {
    runs: Vec<Run>,
    /// The next start in each run that has any left. Ties go to the earlier run.
    due: BinaryHeap<Reverse<(i64, usize)>>,
    scratch: Writer,
    _folder: TempDir,
}

struct Run {
    position: u64,
    /// The start and the id among the inputs of each exchange, last first.
    keys: Vec<(i64, u64)>,
    open: Option<(Reader, std::vec::IntoIter<Exchange>)>,
}

impl ByTime {
    /// Reads all of `batches` into scratch files under `parent`.
    pub fn sort(
        batches: impl Iterator<Item = anyhow::Result<Batch>>,
        parent: &Path,
    ) -> anyhow::Result<Self> {
        Self::sort_in_runs(batches, parent, RUN_BYTES)
    }

    fn sort_in_runs(
        batches: impl Iterator<Item = anyhow::Result<Batch>>,
        parent: &Path,
        run_bytes: usize,
    ) -> anyhow::Result<Self> {
        let folder = TempDir::with_prefix_in(".merge-", parent);
        let folder = folder.with_context(|| format!("cannot write in {}", parent.display()))?;
        let mut sorted = Self {
            runs: Vec::new(),
            due: BinaryHeap::new(),
            scratch: Capture::create_or_continue(folder.path(), Manifest::default())?,
            _folder: folder,
        };
        let mut held = Vec::new();
        let mut bytes = 0;
        let mut ids = 1..;
        for batch in batches {
            let exchanges = batch?.exchanges;
            bytes += exchanges.iter().map(weight).sum::<usize>();
            held.extend(
                exchanges
                    .into_iter()
                    .zip(&mut ids)
                    .map(|(exchange, id)| (id, exchange)),
            );
            if bytes >= run_bytes {
                sorted.add_run(std::mem::take(&mut held))?;
                bytes = 0;
            }
        }
        sorted.add_run(held)?;
        Ok(sorted)
    }

    /// The earliest exchange left, with its id among the inputs.
    pub fn next(&mut self) -> anyhow::Result<Option<(u64, Exchange)>> {
        let Some(Reverse((_, index))) = self.due.pop() else {
            return Ok(None);
        };
        let run = &mut self.runs[index];
        let next = run.take(self.scratch.capture())?;
        match run.keys.last() {
            Some(&(start, _)) => self.due.push(Reverse((start, index))),
            None => run.open = None,
        }
        next.context("the scratch file of the merge is damaged")
            .map(Some)
    }

    fn add_run(&mut self, mut held: Vec<(u64, Exchange)>) -> anyhow::Result<()> {
        held.sort_by_cached_key(|(_, exchange)| start(exchange));
        let keys: Vec<_> = held
            .iter()
            .rev()
            .map(|(id, exchange)| (start(exchange), *id))
            .collect();
        let Some(&(first, _)) = keys.last() else {
            return Ok(());
        };
        let position = self.scratch.length();
        let mut exchanges = held.into_iter().map(|(_, exchange)| exchange);
        while exchanges.len() > 0 {
            let Ok(batch) = Batch::fill::<Infallible>(|| Ok(exchanges.next()));
            self.scratch.append(&batch.exchanges)?;
        }
        self.due.push(Reverse((first, self.runs.len())));
        self.runs.push(Run {
            position,
            keys,
            open: None,
        });
        Ok(())
    }
}

impl Run {
    fn take(&mut self, scratch: &Capture) -> anyhow::Result<Option<(u64, Exchange)>> {
        let (reader, frame) = match &mut self.open {
            Some(open) => open,
            None => {
                let mut reader = scratch.reader()?;
                reader.seek(self.position);
                self.open.insert((reader, Default::default()))
            }
        };
        if frame.len() == 0 {
            *frame = reader
                .next_batch()?
                .unwrap_or_default()
                .exchanges
                .into_iter();
        }
        Ok(self.keys.pop().map(|(_, id)| id).zip(frame.next()))
    }
}

/// A document has no time, so it comes last.
fn start(exchange: &Exchange) -> i64 {
    exchange.timing.started.unwrap_or(i64::MAX)
}

const RUN_BYTES: usize = 32 << 20;

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(16))]
        #[test]
        fn sorts_stably_across_runs(
            starts in prop::collection::vec(prop::option::of(0..20_i64), 0..60),
            run_bytes in 1..10_000_usize,
        ) {
            let numbered = || (1_u64..).zip(starts.clone());
            let exchanges = numbered().map(|(id, started)| {
                let mut exchange = Exchange::document(&id.to_string(), "");
                exchange.timing.started = started;
                Ok(Batch { exchanges: vec![exchange], position: 0 })
            });
            let folder = tempfile::tempdir().unwrap();
            let mut sorted = ByTime::sort_in_runs(exchanges, folder.path(), run_bytes).unwrap();
            let mut expected: Vec<_> = numbered().collect();
            expected.sort_by_key(|(_, started)| started.unwrap_or(i64::MAX));
            for (id, _) in expected {
                let (found, exchange) = sorted.next().unwrap().unwrap();
                prop_assert_eq!((found, exchange.request.url), (id, id.to_string()));
            }
            prop_assert!(sorted.next().unwrap().is_none());
        }
    }
}
