//! What a screen can see of a running session, and do to it.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use super::offline::{self, CheckOptions};
use super::pace::{Pace, Speed};
use super::{JudgeConfig, lock};
use crate::capture::{Capture, Notes, Reader, Recorder, Recording};
use crate::exchange::Exchange;
use crate::filter::Filter;
use crate::judge::ExchangeId;
use crate::ledger::{Direction, Ledger, Row, Scan};
use crate::net::{InFlight, Unfinished};
use crate::proxy::Injections;
use crate::redact::Redactor;
use crate::report::{Format, RunInfo};
use crate::util::text::escape_control;

/// One slice of a search looks at this many rows, of which it reads this many exchanges at most,
/// and stops reading after this time. Keys are handled between slices.
const SLICE_ROWS: usize = 1024;
const SLICE_MESSAGES: usize = 256;
const SLICE_TIME: Duration = Duration::from_millis(15);

/// A handle on a running session. Clones share the session, and any thread may use one.
#[derive(Clone)]
pub struct View(pub(super) Arc<Shared>);

/// What the threads of a session share. The module's documentation gives the lock order.
pub(super) struct Shared {
    pub ledger: Mutex<Ledger>,
    pub judge_config: Mutex<JudgeConfig>,
    pub state: Mutex<State>,
    pub pace: Mutex<Pace>,
    pub capture: Capture,
    /// For looking up single exchanges.
    pub reader: Mutex<Reader>,
    pub recorder: Option<Recorder>,
    pub redactor: Redactor,
    pub in_flight: InFlight,
    /// Set by `proxy`, the only command that can inject faults.
    pub injections: OnceLock<Injections>,
    /// The capture is a copy of some other input, and goes with the session.
    pub scratch: Option<tempfile::TempDir>,
    /// The exchanges that the capture held when this run began to record.
    pub earlier: u64,
    pub about: RunInfo,
    pub headless: bool,
    pub quiet: bool,
    /// It replays a capture as another process records it.
    pub follows: bool,
    /// Finish the work in hand.
    pub stop: CancellationToken,
    /// Do not even finish judging.
    pub abandon: CancellationToken,
    pub judged_all: CancellationToken,
}

/// How far the judge has come, and what it has to tell the user.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub phase: Phase,
    /// Grows when a ledger with other rules takes over. Every reference to a rule, a case or a
    /// conversation is then stale. It changes only while the ledger is locked.
    pub generation: u64,
    /// How far into the journal the judge has come, in bytes.
    pub position: u64,
    /// Part of the journal could not be read.
    pub is_damaged: bool,
    /// Why the latest edit of a rule file or the configuration was refused. It may have many lines.
    pub broken_edit: Option<String>,
    /// Why judging has stopped for good.
    pub fault: Option<String>,
    /// The latest passing message, such as that an edit has been taken in.
    pub message: Option<(Instant, String)>,
    /// The start-up lines: where it listens, where it records, what to try.
    pub announcements: Vec<String>,
}

/// What the judge is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Following,
    /// After an edit, so many exchanges have been judged afresh. The old verdicts are still on show.
    Rejudging(u64),
    /// No more will come.
    Ended,
}

/// Whether the capture that `replay --follow` shows is still growing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Followed {
    Recording,
    /// A recorder may yet come back to it.
    Ended,
}

impl View {
    /// Runs `read` with the ledger locked. The judge waits meanwhile, so `read` must be brief, and
    /// must not call a method that locks the ledger too.
    pub fn with_ledger<T>(&self, read: impl FnOnce(&Ledger) -> T) -> T {
        read(&self.lock_ledger())
    }

    pub(super) fn lock_ledger(&self) -> MutexGuard<'_, Ledger> {
        lock(&self.0.ledger)
    }

    /// Searches one slice of the traffic for up to `wanted` matches. It locks the ledger.
    ///
    /// Headers and bodies are read from the journal after the ledger has been released.
    pub fn scan(
        &self,
        filter: &Filter,
        from: ExchangeId,
        direction: Direction,
        wanted: usize,
    ) -> anyhow::Result<Scan> {
        if !filter.reads_messages() {
            return self
                .with_ledger(|ledger| ledger.scan(filter, from, direction, wanted, SLICE_ROWS));
        }
        let (candidates, catalog) = self.with_ledger(|ledger| {
            let candidates = ledger.scan(filter, from, direction, SLICE_MESSAGES, SLICE_ROWS);
            (candidates, ledger.catalog().clone())
        });
        let Scan { rows, next } = candidates?;
        let mut scan = Scan {
            rows: Vec::new(),
            next,
        };
        let started = Instant::now();
        for (read, row) in rows.into_iter().enumerate() {
            if scan.rows.len() == wanted || (read > 0 && started.elapsed() > SLICE_TIME) {
                scan.next = Some(row.id);
                break;
            }
            let hits = filter.search_messages(&self.exchange(&row)?);
            if row.matches(filter, &catalog, Some(hits)) {
                scan.rows.push(row);
            }
        }
        Ok(scan)
    }

    pub fn state(&self) -> State {
        lock(&self.0.state).clone()
    }

    pub fn judge_config(&self) -> JudgeConfig {
        lock(&self.0.judge_config).clone()
    }

    /// The whole exchange behind a row.
    pub fn exchange(&self, row: &Row) -> anyhow::Result<Exchange> {
        lock(&self.0.reader).exchange(row.position, row.slot as usize)
    }

    /// `None` in a replay.
    pub fn recording(&self) -> Option<Recording> {
        self.0.recorder.as_ref().map(Recorder::recording)
    }

    /// The exchanges that have begun and not ended, oldest first and without their secrets.
    pub fn in_flight(&self) -> Vec<Unfinished> {
        let mut unfinished = self.0.in_flight.snapshot();
        for exchange in &mut unfinished {
            exchange.url = self.0.redactor.text(&exchange.url);
            exchange.latest = self.0.redactor.text(&exchange.latest);
        }
        unfinished
    }

    /// `None` unless the command is `proxy`.
    pub fn injections(&self) -> Option<&Injections> {
        self.0.injections.get()
    }

    /// Exchanges recorded and not yet judged. It locks the ledger.
    pub fn backlog(&self) -> u64 {
        let recorded = self.recording().map_or(0, |recording| recording.recorded);
        (self.0.earlier + recorded).saturating_sub(self.with_ledger(Ledger::last))
    }

    /// `None` unless this session follows another process's recording.
    pub fn followed(&self) -> Option<Followed> {
        self.0.follows.then(|| {
            if lock(&self.0.reader).is_recording() {
                Followed::Recording
            } else {
                Followed::Ended
            }
        })
    }

    pub fn journal_bytes(&self) -> u64 {
        lock(&self.0.reader).length().unwrap_or_default()
    }

    /// The capture's size with its index. It walks the folder.
    pub fn disk_bytes(&self) -> u64 {
        folder_bytes(self.0.capture.path())
    }

    /// The inputs' names, the settings, the losses and the notes as they stand now.
    pub fn about(&self) -> RunInfo {
        let mut about = self.judge_config().describe(self.0.about.clone());
        about.is_damaged |= lock(&self.0.state).is_damaged;
        about.lost += self.recording().map_or(0, |recording| recording.lost);
        match self.notes() {
            Ok(notes) => about.notes = notes,
            Err(error) => about.warnings.push(format!("{error:#}")),
        }
        about
    }

    /// Read from the capture each time, since any process may add one.
    pub fn notes(&self) -> anyhow::Result<Notes> {
        self.0.capture.notes()
    }

    /// Empty text removes the note.
    pub fn set_note(&self, id: ExchangeId, text: &str) -> anyhow::Result<()> {
        self.0.capture.add_note(id, text)
    }

    /// Whether notes outlast the session, which they do only in a capture.
    pub fn keeps_notes(&self) -> bool {
        self.0.scratch.is_none()
    }

    /// `None` unless this is a replay.
    pub fn speed(&self) -> Option<Speed> {
        (self.0.recorder.is_none()).then(|| lock(&self.0.pace).speed)
    }

    /// A recording is always judged at full speed.
    pub fn set_speed(&self, speed: Speed) {
        if self.0.recorder.is_none() {
            lock(&self.0.pace).speed = speed;
        }
    }

    /// Lets a replay's next exchange through at once.
    pub fn step(&self) {
        lock(&self.0.pace).steps += 1;
    }

    /// Whether a signal has asked the session to end.
    pub fn is_stopping(&self) -> bool {
        self.0.stop.is_cancelled()
    }

    /// Writes what `check` would say of the exchanges on show. It judges them afresh and holds no
    /// lock meanwhile, so call it on a thread of its own.
    pub fn write_report(&self, format: Format, path: &Path) -> anyhow::Result<()> {
        let mut left = self.with_ledger(Ledger::last) as usize;
        let mut reader = self.0.capture.reader()?;
        let batches = std::iter::from_fn(|| {
            let batch = (left > 0).then(|| reader.next_batch().transpose())??;
            Some(batch.map(|mut batch| {
                batch.exchanges.truncate(left);
                left -= batch.exchanges.len();
                batch
            }))
        });
        // One thread leaves the other cores to the relay.
        let check_options = CheckOptions {
            threads: 1,
            example_messages: format == Format::Html,
            is_for_report: true,
        };
        let judge_config = self.judge_config();
        let mut checked = offline::judge(batches, &judge_config, check_options)?;
        checked.about = self.about();
        checked.about.warnings.extend(reader.take_warnings());
        checked.hide_private(&judge_config.report)?;
        checked.report().save(format, path)
    }

    /// Tells the user at once: on standard error, or else on the screen.
    pub(super) fn alert(&self, level: &str, text: &str) {
        lock(&self.0.state).message = Some((Instant::now(), text.to_owned()));
        if self.0.headless {
            let lines: Vec<_> = text.lines().map(escape_control).collect();
            let _ = writeln!(io::stderr(), "{level}: {}", lines.join("\n"));
        }
    }
}

fn folder_bytes(folder: &Path) -> u64 {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let size = |entry: std::fs::DirEntry| match entry.metadata() {
        Ok(found) if found.is_dir() => folder_bytes(&entry.path()),
        found => found.map_or(0, |found| found.len()),
    };
    entries.map(size).sum()
}
