//! What reading the inputs has shown so far.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};

use crate::capture::Notes;
use crate::util::lock;

/// A shared handle on how far reading has come, and on its warnings and notes.
#[derive(Clone, Default)]
pub struct Progress(Arc<Shared>);

#[derive(Default)]
struct Shared {
    read: AtomicU64,
    total: AtomicU64,
    has_pipe: AtomicBool,
    skipped_entries: AtomicU64,
    is_damaged: AtomicBool,
    messages: Mutex<Messages>,
}

#[derive(Default)]
struct Messages {
    warnings: Vec<String>,
    left_out: usize,
    notes: Notes,
}

impl Progress {
    /// Bytes as they lie on disk, so compressed ones for a compressed input.
    pub fn bytes_read(&self) -> u64 {
        self.0.read.load(Relaxed)
    }

    /// `None` if an input is a pipe.
    pub fn total_bytes(&self) -> Option<u64> {
        (!self.0.has_pipe.load(Relaxed)).then(|| self.0.total.load(Relaxed))
    }

    /// What was skipped, damaged or guessed since the last call.
    pub fn take_warnings(&self) -> Vec<String> {
        let mut messages = self.messages();
        let mut warnings = std::mem::take(&mut messages.warnings);
        match std::mem::take(&mut messages.left_out) {
            0 => {}
            more => warnings.push(format!("and {more} more about the inputs")),
        }
        warnings
    }

    /// How many entries of HAR files could not be read.
    pub fn skipped_entries(&self) -> u64 {
        self.0.skipped_entries.load(Relaxed)
    }

    /// Whether part of a capture's journal could not be read.
    pub fn is_damaged(&self) -> bool {
        self.0.is_damaged.load(Relaxed)
    }

    /// The notes on the exchanges read so far, by their ids across all inputs.
    pub fn notes(&self) -> Notes {
        self.messages().notes.clone()
    }

    pub fn note(&self, id: u64) -> Option<String> {
        self.messages().notes.get(&id).cloned()
    }

    /// For a caller that has put the exchanges in order itself.
    pub fn drop_order_warnings(&self) {
        let is_other = |warning: &String| !warning.contains(super::har::UNSORTED);
        self.messages().warnings.retain(is_other);
    }

    pub(super) fn warn(&self, warning: String) {
        let mut messages = self.messages();
        if messages.warnings.len() < MAX_WARNINGS {
            messages.warnings.push(warning);
        } else {
            messages.left_out += 1;
        }
    }

    pub(super) fn skip_damage(&self, warning: String) {
        self.0.is_damaged.store(true, Relaxed);
        self.warn(warning);
    }

    pub(super) fn skip_entry(&self, warning: String) {
        self.0.skipped_entries.fetch_add(1, Relaxed);
        self.warn(warning);
    }

    pub(super) fn add_note(&self, id: u64, note: String) {
        self.messages().notes.insert(id, note);
    }

    pub(super) fn expect(&self, bytes: Option<u64>) {
        self.0.total.fetch_add(bytes.unwrap_or(0), Relaxed);
        self.0.has_pipe.fetch_or(bytes.is_none(), Relaxed);
    }

    pub(super) fn advance(&self, bytes: u64) {
        self.0.read.fetch_add(bytes, Relaxed);
    }

    pub(super) fn counting<R: Read>(&self, reader: R) -> Counting<R> {
        Counting(reader, self.clone())
    }

    fn messages(&self) -> MutexGuard<'_, Messages> {
        lock(&self.0.messages)
    }
}

/// A reader that adds what it reads to a [`Progress`].
pub struct Counting<R>(R, Progress);

impl<R: Read> Read for Counting<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read(buffer);
        read.inspect(|&bytes| self.1.advance(bytes as u64))
    }
}

const MAX_WARNINGS: usize = 100;
