//! Judges batches on several threads, with the same findings as one thread gives.
//!
//! A thread takes the next batch, does all that needs no history, then waits for its batch's turn.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::hearing;
use super::history::History;
use super::panel::Panel;
use super::{ExchangeId, Judge, Judged};
use crate::exchange::Exchange;
use crate::rules::eval::Arena;
use crate::rules::subject::Subject;

/// How much a thread may decode ahead of its turn. The rest of its batch is done in turn.
const MAX_BYTES_AHEAD: usize = 16 << 20;

pub fn run<B: AsRef<[Exchange]>>(
    judge: &mut Judge,
    threads: usize,
    batches: impl Iterator<Item = anyhow::Result<B>> + Send,
    sink: impl FnMut(&B, Judged) -> anyhow::Result<()> + Send,
) -> anyhow::Result<()> {
    let line = Line {
        panel: &judge.panel,
        intake: Mutex::new(Intake {
            batches: batches.fuse(),
            tickets: 0,
            count: &mut judge.count,
            failed: false,
        }),
        desk: Mutex::new(Desk {
            history: &mut judge.history,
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

struct Line<'j, I, S> {
    panel: &'j Panel,
    intake: Mutex<Intake<'j, I>>,
    desk: Mutex<Desk<'j, S>>,
    turn_changed: Condvar,
}

struct Intake<'j, I> {
    batches: I,
    tickets: u64,
    count: &'j mut u64,
    failed: bool,
}

struct Desk<'j, S> {
    history: &'j mut History,
    sink: S,
    turn: u64,
    error: Option<anyhow::Error>,
}

impl<'j, B, I, S> Line<'j, I, S>
where
    B: AsRef<[Exchange]>,
    I: Iterator<Item = anyhow::Result<B>>,
    S: FnMut(&B, Judged) -> anyhow::Result<()>,
{
    fn work(&self, works_ahead: bool) {
        while let Some((ticket, first_id, batch)) = self.next_batch() {
            // Dropped last, so that the turn moves on even if this thread panics.
            let turn = Turn { line: self, ticket };
            let result = batch.and_then(|batch| self.judge(&turn, first_id, &batch, works_ahead));
            if let Err(error) = result {
                lock(&self.intake).failed = true;
                turn.wait().error.get_or_insert(error);
            }
        }
    }

    fn next_batch(&self) -> Option<(u64, ExchangeId, anyhow::Result<B>)> {
        let mut intake = lock(&self.intake);
        let batch = if intake.failed {
            None
        } else {
            intake.batches.next()
        }?;
        let first_id = *intake.count + 1;
        intake.failed = batch.is_err();
        *intake.count += batch
            .as_ref()
            .map_or(0, |batch| batch.as_ref().len() as u64);
        intake.tickets += 1;
        Some((intake.tickets - 1, first_id, batch))
    }

    fn judge(
        &self,
        turn: &Turn<'_, 'j, I, S>,
        first_id: ExchangeId,
        batch: &B,
        works_ahead: bool,
    ) -> anyhow::Result<()> {
        let exchanges = || (first_id..).zip(batch.as_ref());
        let ahead = exchanges().filter(|_| works_ahead);
        let subjects: Vec<_> = ahead
            .map(|(id, exchange)| (Subject::new(id, exchange), Arena::default()))
            .collect();
        let (mut opened, mut bytes) = (Vec::with_capacity(subjects.len()), 0);
        for (subject, arena) in &subjects {
            let (mut hearings, notices) = hearing::open(self.panel, subject, arena);
            hearings
                .iter_mut()
                .for_each(|hearing| hearing.advance(None));
            opened.push((subject, hearings, notices));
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
        for (subject, hearings, notices) in opened {
            desk.history
                .conclude(self.panel, subject, hearings, notices);
        }
        rest.for_each(|(id, exchange)| desk.history.hear(self.panel, id, exchange));
        (desk.sink)(batch, desk.history.take())
    }
}

struct Turn<'l, 'j, I, S> {
    line: &'l Line<'j, I, S>,
    ticket: u64,
}

impl<'l, 'j, I, S> Turn<'l, 'j, I, S> {
    fn wait(&self) -> MutexGuard<'l, Desk<'j, S>> {
        let waited = self
            .line
            .turn_changed
            .wait_while(lock(&self.line.desk), |desk| desk.turn != self.ticket);
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl<I, S> Drop for Turn<'_, '_, I, S> {
    fn drop(&mut self) {
        self.wait().turn += 1;
        self.line.turn_changed.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
