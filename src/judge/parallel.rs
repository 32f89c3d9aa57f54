//! Judges batches on several threads, with the same findings as one thread gives.
//!
//! All workers are alike, and the caller's thread is one of them. Each goes round this loop:
//!
//! 1. It locks the `Intake`, takes the next chunk of a batch, and draws a ticket. Tickets count up,
//!    so they are in stored order.
//! 2. With no lock held, it runs every task of the chunk that reads no memory.
//! 3. It waits until the `OrderedStage` shows its ticket. Holding that lock, it runs the tasks that
//!    are left and applies the writes and steps. After a batch's last chunk, it calls the sink.
//! 4. It moves the turn on to the next ticket. `Turn` does that when dropped, so also after a panic.

use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::active::ActivePacks;
use super::evaluation;
use super::ordered::OrderedState;
use super::{BatchResult, ExchangeId, Judge};
use crate::exchange::Exchange;
use crate::rules::eval::Arena;
use crate::rules::view::ExchangeView;
use crate::util::lock;

/// Few enough exchanges that what was decoded for them is still in the core's cache at their turn.
const CHUNK_EXCHANGES: usize = 6;
/// How much a thread may decode ahead of its turn. The rest of its chunk is done in turn.
const MAX_BYTES_AHEAD: usize = 16 << 20;

pub fn run<B: AsRef<[Exchange]> + Send + Sync>(
    judge: &mut Judge,
    threads: usize,
    batches: impl Iterator<Item = anyhow::Result<B>> + Send,
    sink: impl FnMut(&B, BatchResult) -> anyhow::Result<()> + Send,
) -> anyhow::Result<()> {
    let pipeline = Pipeline {
        active_packs: &judge.active_packs,
        intake: Mutex::new(Intake {
            batches: batches.fuse(),
            rest: None,
            tickets: 0,
            count: &mut judge.count,
            failed: false,
        }),
        stage: Mutex::new(OrderedStage {
            ordered: &mut judge.ordered,
            sink,
            turn: 0,
            error: None,
        }),
        turn_changed: Condvar::new(),
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|| pipeline.work(true));
        }
        pipeline.work(threads > 1);
    });
    lock(&pipeline.stage).error.take().map_or(Ok(()), Err)
}

struct Pipeline<'j, B, I, S> {
    active_packs: &'j ActivePacks,
    intake: Mutex<Intake<'j, B, I>>,
    stage: Mutex<OrderedStage<'j, S>>,
    turn_changed: Condvar,
}

struct Intake<'j, B, I> {
    batches: I,
    /// The batch in hand, and where its next chunk starts.
    rest: Option<(Arc<B>, usize)>,
    tickets: u64,
    count: &'j mut u64,
    failed: bool,
}

struct Chunk<B> {
    batch: Arc<B>,
    range: Range<usize>,
    first_id: ExchangeId,
}

struct OrderedStage<'j, S> {
    ordered: &'j mut OrderedState,
    sink: S,
    turn: u64,
    error: Option<anyhow::Error>,
}

impl<'j, B, I, S> Pipeline<'j, B, I, S>
where
    B: AsRef<[Exchange]>,
    I: Iterator<Item = anyhow::Result<B>>,
    S: FnMut(&B, BatchResult) -> anyhow::Result<()>,
{
    fn work(&self, works_ahead: bool) {
        while let Some((ticket, chunk)) = self.next_chunk() {
            // Dropped last, so that the turn moves on even if this thread panics.
            let turn = Turn {
                pipeline: self,
                ticket,
            };
            let result = chunk.and_then(|chunk| self.judge(&turn, &chunk, works_ahead));
            if let Err(error) = result {
                lock(&self.intake).failed = true;
                turn.wait().error.get_or_insert(error);
            }
        }
    }

    fn next_chunk(&self) -> Option<(u64, anyhow::Result<Chunk<B>>)> {
        let intake = &mut *lock(&self.intake);
        let next = match intake.rest.take() {
            _ if intake.failed => return None,
            Some(rest) => Ok(rest),
            None => intake.batches.next()?.map(|batch| (Arc::new(batch), 0)),
        };
        let chunk = next.map(|(batch, start)| {
            let length = (*batch).as_ref().len();
            let range = start..length.min(start + CHUNK_EXCHANGES);
            let first_id = *intake.count + 1;
            *intake.count += range.len() as u64;
            intake.rest = (range.end < length).then(|| (Arc::clone(&batch), range.end));
            Chunk {
                batch,
                range,
                first_id,
            }
        });
        intake.failed = chunk.is_err();
        intake.tickets += 1;
        Some((intake.tickets - 1, chunk))
    }

    fn judge(
        &self,
        turn: &Turn<'_, 'j, B, I, S>,
        chunk: &Chunk<B>,
        works_ahead: bool,
    ) -> anyhow::Result<()> {
        let all = (*chunk.batch).as_ref();
        let exchanges = || (chunk.first_id..).zip(&all[chunk.range.clone()]);
        let ahead = exchanges().filter(|_| works_ahead);
        let views: Vec<_> = ahead
            .map(|(id, exchange)| (ExchangeView::new(id, exchange), Arena::default()))
            .collect();
        let mut opened = Vec::with_capacity(views.len());
        let mut bytes = 0;
        for (view, arena) in &views {
            let (mut evaluations, notices) = evaluation::open(self.active_packs, view, arena);
            evaluations
                .iter_mut()
                .for_each(|evaluation| evaluation.advance(None));
            opened.push((view, evaluations, notices));
            bytes += view.decoded_bytes() + arena.size();
            if bytes > MAX_BYTES_AHEAD {
                break;
            }
        }

        let stage = &mut *turn.wait();
        if stage.error.is_some() {
            return Ok(());
        }
        let rest = exchanges().skip(opened.len());
        for (view, evaluations, notices) in opened {
            stage
                .ordered
                .conclude(self.active_packs, view, evaluations, notices);
        }
        rest.for_each(|(id, exchange)| stage.ordered.evaluate(self.active_packs, id, exchange));
        if chunk.range.end < all.len() {
            return Ok(());
        }
        (stage.sink)(&chunk.batch, stage.ordered.take())
    }
}

struct Turn<'l, 'j, B, I, S> {
    pipeline: &'l Pipeline<'j, B, I, S>,
    ticket: u64,
}

impl<'l, 'j, B, I, S> Turn<'l, 'j, B, I, S> {
    fn wait(&self) -> MutexGuard<'l, OrderedStage<'j, S>> {
        let waited = self
            .pipeline
            .turn_changed
            .wait_while(lock(&self.pipeline.stage), |stage| {
                stage.turn != self.ticket
            });
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl<B, I, S> Drop for Turn<'_, '_, B, I, S> {
    fn drop(&mut self) {
        self.wait().turn += 1;
        self.pipeline.turn_changed.notify_all();
    }
}
