//! The thread that follows the journal, judges it and keeps the ledger.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use anyhow::anyhow;

use super::lines::Lines;
use super::source::{POLL_INTERVAL, Source};
use super::unjudged::Explainer;
use super::view::{Phase, View};
use super::watch::Watch;
use super::{JudgeConfig, Reload, lock};
use crate::capture::{Batch, Next};
use crate::exchange::Exchange;
use crate::judge::{BatchResult, ExchangeId, Judge};
use crate::ledger::Ledger;
use crate::report::words;
use crate::util::text::plural;

/// How often the rule files are looked at.
const WATCH_EVERY: Duration = Duration::from_millis(250);

/// How often a replay that is ahead of its time looks at the clock.
const PACE_EVERY: Duration = Duration::from_millis(10);

/// Long conversations are judged again after this pause, or after so many times what that last took.
const REVISE_PAUSE: Duration = Duration::from_millis(200);
const REVISE_PAUSE_FACTOR: u32 = 20;

/// A live batch up to this size is judged a stride at a time, with other threads let in between.
const LIGHT_BATCH: usize = 64;
const LIGHT_STRIDE: usize = 2;

/// The state of the judge thread.
pub struct Engine {
    view: View,
    source: Source,
    /// `None` once the journal has been judged to its end.
    judge: Option<Judge>,
    explainer: Explainer,
    /// A batch that a replay has let only so far through.
    pending: Option<(Batch, usize)>,
    /// Filled out of sight after an edit, until it has caught up with the one on show.
    replacement: Option<Ledger>,
    /// The ledger on show came from the capture's index as it is.
    is_from_index: bool,
    lines: Option<Lines>,
    watch: Watch,
    watched: Instant,
    /// When long conversations may next be judged again.
    next_revision: Instant,
    reload: Reload,
}

impl Engine {
    /// With no `judge`, the view's ledger is complete already.
    pub fn new(
        view: View,
        source: Source,
        judge: Option<Judge>,
        reload: Reload,
    ) -> anyhow::Result<Self> {
        Ok(Self {
            explainer: Explainer::new(&view.judge_config())?,
            source,
            is_from_index: judge.is_none(),
            judge,
            pending: None,
            replacement: None,
            lines: view.0.headless.then(|| {
                Lines::after(if view.0.quiet {
                    ExchangeId::MAX
                } else {
                    view.0.earlier
                })
            }),
            watch: Watch::new(&view.judge_config()),
            watched: Instant::now(),
            next_revision: Instant::now(),
            reload,
            view,
        })
    }

    /// A failure here leaves the relay and the recorder running.
    pub fn run(mut self) {
        let ended = catch_unwind(AssertUnwindSafe(|| self.follow()));
        if let Err(error) = ended.unwrap_or_else(|_| Err(anyhow!("gridtap has a bug"))) {
            let fault = format!("judging has stopped: {error:#}");
            self.view.alert("error", &fault);
            lock(&self.view.0.state).fault = Some(fault);
        }
        self.view.0.judged_all.cancel();
    }

    fn follow(&mut self) -> anyhow::Result<()> {
        if self.judge.is_some() {
            // Named packs show their test plans before any traffic comes.
            self.judge_part(&[], (0, 0))?;
        }
        loop {
            let stopping = self.view.0.stop.is_cancelled();
            if self.judge.is_some() && self.view.0.abandon.is_cancelled() {
                return Ok(());
            } else if self.judge.is_some() {
                self.advance(stopping)?;
                self.revise_if_due()?;
            } else if stopping {
                self.save_index();
                return Ok(());
            } else {
                self.view.0.judged_all.cancel();
                std::thread::sleep(POLL_INTERVAL / 4);
            }
            if !stopping && self.watched.elapsed() >= WATCH_EVERY {
                self.watched = Instant::now();
                if self.watch.edited() {
                    self.apply_edit()?;
                }
            }
        }
    }

    fn advance(&mut self, stopping: bool) -> anyhow::Result<()> {
        let (batch, from) = match self.pending.take() {
            Some(pending) => pending,
            None => {
                let next = self.source.next(stopping)?;
                let notices = self.source.take_warnings();
                if !notices.is_empty() {
                    lock(&self.view.0.state).is_damaged = true;
                    let judged = BatchResult {
                        notices,
                        ..BatchResult::default()
                    };
                    self.enter(&[], (0, 0), judged)?;
                }
                match next {
                    Next::Batch(batch) => (batch, 0),
                    Next::Idle => return Ok(()),
                    Next::End => return self.finish(),
                }
            }
        };
        let mut to = from + self.due(&batch.exchanges[from..], stopping);
        // In light traffic there is time to spare, so a request need not wait for a whole batch to be judged.
        if self.view.0.recorder.is_some() && batch.exchanges.len() <= LIGHT_BATCH {
            to = to.min(from + LIGHT_STRIDE);
            std::thread::yield_now();
        }
        if to > from {
            self.judge_part(&batch.exchanges[from..to], (batch.position, from as u32))?;
            lock(&self.view.0.state).position = batch.position;
        } else {
            std::thread::sleep(PACE_EVERY);
        }
        self.pending = (to < batch.exchanges.len()).then_some((batch, to));
        Ok(())
    }

    /// How many of `exchanges` to judge now. What was on show before an edit is not paced again.
    fn due(&self, exchanges: &[Exchange], stopping: bool) -> usize {
        match &self.replacement {
            Some(replacement) => {
                let behind = self.shown().saturating_sub(replacement.last());
                exchanges.len().min(behind as usize)
            }
            None if stopping => exchanges.len(),
            None => lock(&self.view.0.pace).admit(exchanges, Instant::now()),
        }
    }

    fn judge_part(&mut self, exchanges: &[Exchange], at: (u64, u32)) -> anyhow::Result<()> {
        let judged = self.judge.as_mut().map(|judge| judge.judge(exchanges));
        let mut judged = judged.unwrap_or_default();
        self.explainer.explain(exchanges, &mut judged);
        self.enter(exchanges, at, judged)
    }

    fn revise_if_due(&mut self) -> anyhow::Result<()> {
        let started = Instant::now();
        let is_due = |judge: &&mut Judge| started >= self.next_revision && judge.has_unrevised();
        let Some(judged) = self.judge.as_mut().filter(is_due).map(Judge::revise) else {
            return Ok(());
        };
        self.enter(&[], (0, 0), judged)?;
        self.next_revision =
            Instant::now() + REVISE_PAUSE.max(started.elapsed() * REVISE_PAUSE_FACTOR);
        Ok(())
    }

    fn finish(&mut self) -> anyhow::Result<()> {
        let judged = self.judge.take().map(Judge::finish);
        self.enter(&[], (0, 0), judged.unwrap_or_default())?;
        lock(&self.view.0.state).phase = Phase::Ended;
        Ok(())
    }

    fn enter(
        &mut self,
        exchanges: &[Exchange],
        at: (u64, u32),
        judged: BatchResult,
    ) -> anyhow::Result<()> {
        let shown = self.shown();
        if let Some(replacement) = &mut self.replacement {
            replacement.apply(exchanges, at, judged)?;
            lock(&self.view.0.state).phase = Phase::Rejudging(replacement.last());
            if replacement.last() >= shown || self.judge.is_none() {
                self.swap_in_replacement();
            }
            return Ok(());
        }
        let mut ledger = self.view.lock_ledger();
        match &mut self.lines {
            Some(lines) => lines.apply(&mut ledger, exchanges, at, judged)?,
            None => ledger.apply(exchanges, at, judged)?,
        }
        // A reader that is slow to take the lines must not hold the ledger.
        drop(ledger);
        if let Some(lines) = &mut self.lines {
            lines.print();
        }
        Ok(())
    }

    fn swap_in_replacement(&mut self) {
        let Some(replacement) = self.replacement.take() else {
            return;
        };
        let message = format!(
            "judged again after an edit: {}",
            words::totals(replacement.tally())
        );
        let mut ledger = self.view.lock_ledger();
        let old = std::mem::replace(&mut *ledger, replacement);
        let mut state = lock(&self.view.0.state);
        state.phase = Phase::Following;
        state.generation += 1;
        drop((state, ledger, old));
        self.is_from_index = false;
        self.view.alert("note", &message);
    }

    fn apply_edit(&mut self) -> anyhow::Result<()> {
        let loaded =
            (self.reload)().and_then(|judge_config| Ok((judge_config.judge()?, judge_config)));
        let broken = loaded.as_ref().err().map(|error| format!("{error:#}"));
        if let Some(error) = &broken {
            let message = format!("an edit was refused, and the old rules stay: {error}");
            self.view.alert("error", &message);
        }
        let was_broken = std::mem::replace(&mut lock(&self.view.0.state).broken_edit, broken);
        let Ok((judge, mut judge_config)) = loaded else {
            return Ok(());
        };
        self.watch.follow(&judge_config);
        let old = self.view.judge_config();
        judge_config.secrets = old.secrets.clone();
        *lock(&self.view.0.judge_config) = judge_config.clone();
        if old.startup_only != judge_config.startup_only {
            let message = "changes to routes, hosts, identities and secrets need a restart";
            self.view.alert("warning", message);
        }
        if old.index_inputs(0) != judge_config.index_inputs(0)
            || old.settings != judge_config.settings
        {
            return self.judge_again(judge, &judge_config);
        }
        if was_broken.is_some() {
            self.view
                .alert("note", "the files are valid again, and no verdict changes");
        }
        Ok(())
    }

    fn judge_again(&mut self, judge: Judge, judge_config: &JudgeConfig) -> anyhow::Result<()> {
        if let Source::Own(recorder, _) = &self.source
            && let Err(error) = recorder
                .capture()
                .update_manifest(|manifest| judge_config.store_in(manifest))
        {
            let message = format!("the capture keeps its old settings: {error:#}");
            self.view.alert("warning", &message);
        }
        self.source.rewind()?;
        self.judge = Some(judge);
        self.pending = None;
        self.explainer = Explainer::new(judge_config)?;
        self.replacement = Some(
            self.view
                .lock_ledger()
                .replacement()
                .within(&judge_config.scope),
        );
        self.judge_part(&[], (0, 0))
    }

    /// The index only saves time, so a failure to keep it costs nothing else.
    fn save_index(&self) {
        let inputs = self
            .view
            .judge_config()
            .index_inputs(self.source.length_read());
        let mut ledger = self.view.lock_ledger();
        // An index would not remember that part of the journal is damaged.
        if self.is_from_index || ledger.last() == 0 || lock(&self.view.0.state).is_damaged {
            return;
        }
        if let Err(error) = ledger.save_index(inputs) {
            let exchanges = plural(ledger.last(), "exchange");
            let message =
                format!("the index of {exchanges} will be rebuilt when needed: {error:#}");
            self.view.alert("warning", &message);
        }
    }

    fn shown(&self) -> ExchangeId {
        self.view.lock_ledger().last()
    }
}
