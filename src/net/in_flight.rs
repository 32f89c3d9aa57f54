//! The exchanges that are under way, for the dashboard and for the limit on their copies.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use foldhash::HashMap;

use super::lock;
use super::record::InFlightExchange;

/// The exchanges that have begun and not yet ended, across the listeners that share it.
#[derive(Clone, Default)]
pub struct InFlight(Arc<Shared>);

#[derive(Default)]
struct Shared {
    records: Mutex<HashMap<u64, Weak<InFlightExchange>>>,
    next_key: AtomicU64,
    /// What their copies of large bodies take.
    copied: AtomicUsize,
}

/// An exchange so far. Its URL and text have not been redacted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unfinished {
    pub method: String,
    pub url: String,
    pub status: Option<u16>,
    pub age: Duration,
    /// Of both bodies.
    pub bytes: u64,
    /// The start of the last piece of a response whose length is not known.
    pub latest: String,
}

impl InFlight {
    /// The oldest first.
    pub fn snapshot(&self) -> Vec<Unfinished> {
        let records = self.records();
        records
            .iter()
            .filter_map(|record| record.progress())
            .collect()
    }

    pub(super) fn records(&self) -> Vec<Arc<InFlightExchange>> {
        let mut live: Vec<_> = lock(&self.0.records)
            .iter()
            .filter_map(|(key, record)| Some((*key, record.upgrade()?)))
            .collect();
        live.sort_unstable_by_key(|(key, _)| *key);
        live.into_iter().map(|(_, record)| record).collect()
    }

    pub(super) fn enter(&self, record: Weak<InFlightExchange>) -> u64 {
        let key = self.0.next_key.fetch_add(1, Ordering::Relaxed);
        lock(&self.0.records).insert(key, record);
        key
    }

    pub(super) fn leave(&self, key: u64) {
        lock(&self.0.records).remove(&key);
    }

    /// Claims room for a copy, unless that would take all copies past `total`.
    pub(super) fn reserve(&self, bytes: usize, total: usize) -> bool {
        let add = |copied: usize| copied.checked_add(bytes).filter(|sum| *sum <= total);
        let copied = &self.0.copied;
        copied
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, add)
            .is_ok()
    }

    pub(super) fn release(&self, bytes: usize) {
        if bytes > 0 {
            self.0.copied.fetch_sub(bytes, Ordering::Relaxed);
        }
    }
}
