//! Judges batches on several threads, with the same findings as one thread gives.
//!
//! A thread takes the next portion of a batch, does all that needs no history, then waits for its turn.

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
const PORTION: usize = 16;
/// How much a thread may decode ahead of its turn. The rest of its portion is done in turn.
const MAX_BYTES_AHEAD: usize = 16 << 20;

pub fn run<B: AsRef<[Exchange]> + Send + Sync>(
    judge: &mut Judge,
    threads: usize,
    batches: impl Iterator<Item = anyhow::Result<B>> + Send,
    sink: impl FnMut(&B, BatchResult) -> anyhow::Result<()> + Send,
) -> anyhow::Result<()> {
    let line = Pipeline {
        active_packs: &judge.active_packs,
        intake: Mutex::new(Intake {
            batches: batches.fuse(),
            rest: None,
            tickets: 0,
            count: &mut judge.count,
            failed: false,
        }),
        desk: Mutex::new(OrderedStage {
            ordered: &mut judge.ordered,
            sink,
            turn: 0,
            error: None,
        }),
        turn_changed: Condvar::new(),
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|| line.work(true));
        }
        line.work(threads > 1);
    });
    lock(&line.desk).error.take().map_or(Ok(()), Err)
}

struct Pipeline<'j, B, I, S> {
    active_packs: &'j ActivePacks,
    intake: Mutex<Intake<'j, B, I>>,
    desk: Mutex<OrderedStage<'j, S>>,
    turn_changed: Condvar,
}

struct Intake<'j, B, I> {
    batches: I,
    /// The batch in hand, and where its next portion starts.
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
        while let Some((ticket, portion)) = self.next_portion() {
            // Dropped last, so that the turn moves on even if this thread panics.
            let turn = Turn { line: self, ticket };
            let result = portion.and_then(|portion| self.judge(&turn, &portion, works_ahead));
            if let Err(error) = result {
                lock(&self.intake).failed = true;
                turn.wait().error.get_or_insert(error);
            }
        }
    }

    fn next_portion(&self) -> Option<(u64, anyhow::Result<Chunk<B>>)> {
        let intake = &mut *lock(&self.intake);
        let next = match intake.rest.take() {
            _ if intake.failed => return None,
            Some(rest) => Ok(rest),
            None => intake.batches.next()?.map(|batch| (Arc::new(batch), 0)),
        };
        let portion = next.map(|(batch, start)| {
            let length = (*batch).as_ref().len();
            let range = start..length.min(start + PORTION);
            let first_id = *intake.count + 1;
            *intake.count += range.len() as u64;
            intake.rest = (range.end < length).then(|| (Arc::clone(&batch), range.end));
            Chunk {
                batch,
                range,
                first_id,
            }
        });
        intake.failed = portion.is_err();
        intake.tickets += 1;
        Some((intake.tickets - 1, portion))
    }

    fn judge(
        &self,
        turn: &Turn<'_, 'j, B, I, S>,
        portion: &Chunk<B>,
        works_ahead: bool,
    ) -> anyhow::Result<()> {
        let all = (*portion.batch).as_ref();
        let exchanges = || (portion.first_id..).zip(&all[portion.range.clone()]);
        let ahead = exchanges().filter(|_| works_ahead);
        let subjects: Vec<_> = ahead
            .map(|(id, exchange)| (ExchangeView::new(id, exchange), Arena::default()))
            .collect();
        let mut opened = Vec::with_capacity(subjects.len());
        let mut bytes = 0;
        for (subject, arena) in &subjects {
            let (mut evaluations, notices) = evaluation::open(self.active_packs, subject, arena);
            evaluations
                .iter_mut()
                .for_each(|evaluation| evaluation.advance(None));
            opened.push((subject, evaluations, notices));
            bytes += subject.decoded_bytes() + arena.size();
            if bytes > MAX_BYTES_AHEAD {
                break;
            }
        }

        let desk = &mut *turn.wait();
        if desk.error.is_some() {
            return Ok(());
        }
        let rest = exchanges().skip(opened.len());
        for (subject, evaluations, notices) in opened {
            desk.ordered
                .conclude(self.active_packs, subject, evaluations, notices);
        }
        rest.for_each(|(id, exchange)| desk.ordered.evaluate(self.active_packs, id, exchange));
        if portion.range.end < all.len() {
            return Ok(());
        }
        (desk.sink)(&portion.batch, desk.ordered.take())
    }
}

struct Turn<'l, 'j, B, I, S> {
    line: &'l Pipeline<'j, B, I, S>,
    ticket: u64,
}

impl<'l, 'j, B, I, S> Turn<'l, 'j, B, I, S> {
    fn wait(&self) -> MutexGuard<'l, OrderedStage<'j, S>> {
        let waited = self
            .line
            .turn_changed
            .wait_while(lock(&self.line.desk), |desk| desk.turn != self.ticket);
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl<B, I, S> Drop for Turn<'_, '_, B, I, S> {
    fn drop(&mut self) {
        self.wait().turn += 1;
        self.line.turn_changed.notify_all();
    }
}
