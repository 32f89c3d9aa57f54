//! Any INPUT as batches of redacted exchanges: captures, HAR, documents, e-mail, zips and folders.

mod archive;
pub mod export;
mod finder;
mod har;
mod jsonl;
mod merge;
mod progress;
mod sniff;
mod source;

use std::path::PathBuf;

use anyhow::Context;

pub use merge::ByTime;
pub use progress::Progress;

use self::finder::Found;
use self::source::Source;
use crate::capture::{Batch, Manifest};
use crate::exchange::Exchange;
use crate::redact::Redactor;

/// The exchanges of all inputs, in the order given. The first error ends it.
pub struct Inputs {
    waiting: std::vec::IntoIter<Found>,
    current: Option<Source>,
    manifests: Vec<Manifest>,
    /// Some input has no manifest.
    has_bare_input: bool,
    redactor: Redactor,
    progress: Progress,
    /// How many exchanges have been read, which is the id of the latest.
    count: u64,
}

impl Inputs {
    /// Finds every input and checks its kind, so that a wrong path is refused before any work.
    pub fn open(paths: &[PathBuf], redactor: Redactor) -> anyhow::Result<Self> {
        let progress = Progress::default();
        let found = finder::find(paths, &progress)?;
        let manifests: Vec<_> = found.iter().filter_map(Found::manifest).collect();
        Ok(Self {
            has_bare_input: manifests.len() < found.len(),
            manifests,
            waiting: found.into_iter(),
            current: None,
            redactor,
            progress,
            count: 0,
        })
    }

    /// For when the manifests decide what is secret.
    pub fn redact_with(&mut self, redactor: Redactor) {
        self.redactor = redactor;
    }

    /// Those of the captures, and of HAR files that gridtap exported.
    pub fn manifests(&self) -> &[Manifest] {
        &self.manifests
    }

    /// What the inputs keep, together. One input's choice of packs or party must not hide another's failures.
    pub fn manifest(&self) -> Manifest {
        let mut all = Manifest::joined(&self.manifests);
        let bare = self.has_bare_input.then(Manifest::default);
        let each = || {
            self.manifests
                .iter()
                .chain(&bare)
                .map(|manifest| &manifest.settings)
        };
        if each().any(|settings| settings.packs.is_empty()) {
            all.settings.packs.clear();
        }
        if each().any(|settings| settings.under_test != all.settings.under_test) {
            all.settings.under_test = None;
        }
        all
    }

    /// A handle that stays useful after the inputs have been handed to a reader.
    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    /// The exchanges one by one.
    pub fn exchanges(self) -> impl Iterator<Item = anyhow::Result<Exchange>> + Send {
        self.flat_map(|batch| {
            let (exchanges, error) = match batch {
                Ok(batch) => (batch.exchanges, None),
                Err(error) => (Vec::new(), Some(Err(error))),
            };
            exchanges.into_iter().map(Ok).chain(error)
        })
    }

    fn next_exchange(&mut self) -> anyhow::Result<Option<Exchange>> {
        loop {
            let source = match &mut self.current {
                Some(source) => source,
                None => match self.waiting.next() {
                    Some(found) => self.current.insert(found.open(&self.progress)?),
                    None => return Ok(None),
                },
            };
            let Some(Item { mut exchange, note }) = source.next(&self.progress)? else {
                self.current = None;
                continue;
            };
            if source.needs(&self.redactor) {
                let redacted = self.redactor.try_redact(&mut exchange);
                redacted.with_context(|| format!("cannot read exchange {}", self.count + 1))?;
            }
            self.count += 1;
            if let Some(note) = note {
                self.progress.add_note(self.count, note);
            }
            return Ok(Some(exchange));
        }
    }
}

impl Iterator for Inputs {
    type Item = anyhow::Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        let batch = Batch::fill(|| self.next_exchange());
        if batch.is_err() {
            (self.current, self.waiting) = Default::default();
        }
        let is_end = batch.as_ref().is_ok_and(|batch| batch.exchanges.is_empty());
        (!is_end).then_some(batch)
    }
}

/// An exchange as an input holds it.
struct Item {
    exchange: Exchange,
    note: Option<String>,
}

impl From<Exchange> for Item {
    fn from(exchange: Exchange) -> Self {
        Self {
            exchange,
            note: None,
        }
    }
}
