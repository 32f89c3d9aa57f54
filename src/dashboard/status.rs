//! Everything on show that is not in the ledger. A frame is drawn only when it differs.

use std::time::{Duration, Instant};

use super::terminal;
use super::text::count;
use crate::capture::Notes;
use crate::judge::Explanation;
use crate::net::Unfinished;
use crate::proxy::Injections;
use crate::session::{Followed, Phase, Speed, View};

/// How often the capture's folder and notes are read.
const FILES_EVERY: Duration = Duration::from_secs(1);

/// A quicker exchange would only flicker among the unfinished ones.
const SHOW_IN_FLIGHT_AFTER: Duration = Duration::from_millis(400);

/// A snapshot of the session, apart from its ledger.
#[derive(Clone, Default, PartialEq)]
pub struct Status {
    pub revision: u64,
    pub generation: u64,
    pub phase: Phase,
    /// `None` while recording.
    pub speed: Option<Speed>,
    /// How much of the journal has been judged, in per cent.
    pub played: u64,
    pub backlog: u64,
    /// The oldest first, with ages in whole seconds.
    pub in_flight: Vec<Unfinished>,
    pub loss: Option<String>,
    pub fault: Option<String>,
    pub broken_edit: Option<String>,
    pub panics: Vec<String>,
    pub message: Option<(Instant, String)>,
    pub announcements: Vec<String>,
    pub notices: Vec<String>,
    /// Some answers lead the client round gridtap.
    pub is_bypassed: bool,
    /// The faults that are being injected, as the user wrote them.
    pub injections: Vec<String>,
    pub files: Files,
}

/// What takes reading the disk to know.
#[derive(Clone, Default, PartialEq)]
pub struct Files {
    pub inputs: Vec<String>,
    pub insecure: bool,
    pub lost: u64,
    /// The gaps that have no row in the ledger.
    pub losses: Vec<Explanation>,
    pub followed: Option<Followed>,
    pub under_test: Option<String>,
    pub literal: bool,
    pub waivers: Vec<String>,
    pub warnings: Vec<String>,
    pub notes: Notes,
    pub journal_bytes: u64,
    pub disk_bytes: u64,
}

/// Keeps a [`Status`] up to date.
pub struct Watcher {
    pub status: Status,
    files_read: Option<Instant>,
}

impl Watcher {
    pub fn new() -> Self {
        Self {
            status: Status::default(),
            files_read: None,
        }
    }

    /// Says whether anything has changed.
    pub fn refresh(&mut self, view: &View) -> bool {
        let files = match self.files_read {
            Some(read) if read.elapsed() < FILES_EVERY => self.status.files.clone(),
            _ => {
                self.files_read = Some(Instant::now());
                Files::read(view)
            }
        };
        let status = Status::read(view, files);
        std::mem::replace(&mut self.status, status) != self.status
    }

    pub fn forget_files(&mut self) {
        self.files_read = None;
    }
}

impl Status {
    fn read(view: &View, files: Files) -> Self {
        // The generation changes only while the ledger is locked.
        let (revision, notices, state) =
            view.with_ledger(|ledger| (ledger.revision(), ledger.notices(), view.state()));
        let recording = view.recording().unwrap_or_default();
        let lost = files.lost.max(recording.lost);
        let loss = (lost > 0).then(|| {
            let cause = recording.problem.map(|problem| format!(": {problem}"));
            let lost = count(lost, "exchange");
            let cause = cause.unwrap_or_default();
            format!("{lost} not recorded or judged{cause}")
        });
        Self {
            revision,
            generation: state.generation,
            phase: state.phase,
            speed: view.speed(),
            played: (state.position * 100 / files.journal_bytes.max(1)).min(100),
            backlog: view.backlog(),
            in_flight: slow_in_flight(view),
            loss,
            fault: state.fault,
            broken_edit: state.broken_edit,
            panics: terminal::panics().clone(),
            message: state.message,
            announcements: state.announcements,
            notices,
            is_bypassed: view.with_ledger(|ledger| ledger.tally().bypassed > 0),
            injections: view.injections().map(Injections::list).unwrap_or_default(),
            files,
        }
    }

    pub fn is_recording(&self) -> bool {
        self.speed.is_none()
    }

    /// What is wrong with the input or the judging, short of a banner.
    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.files.warnings.iter().chain(&self.notices)
    }
}

fn slow_in_flight(view: &View) -> Vec<Unfinished> {
    let mut unfinished = view.in_flight();
    unfinished.retain(|exchange| exchange.age >= SHOW_IN_FLIGHT_AFTER);
    for exchange in &mut unfinished {
        exchange.age = Duration::from_secs(exchange.age.as_secs());
    }
    unfinished
}

impl Files {
    fn read(view: &View) -> Self {
        let about = view.about();
        let waivers = about.settings.waivers.iter();
        Self {
            waivers: (waivers.map(|waiver| format!("{}: {}", waiver.rule, waiver.reason)))
                .collect(),
            losses: about
                .losses()
                .into_iter()
                .map(|loss| loss.explanation)
                .collect(),
            followed: view.followed(),
            inputs: about.inputs,
            insecure: about.insecure,
            lost: about.lost,
            under_test: about.settings.under_test.filter(|party| party != "both"),
            literal: about.settings.literal,
            warnings: about.warnings,
            notes: about.notes,
            journal_bytes: view.journal_bytes(),
            disk_bytes: view.disk_bytes(),
        }
    }
}
