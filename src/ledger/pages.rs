//! Numbered entries in pages: recent pages in memory, and the rest compressed in the page store.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::Context;
use hashlink::LinkedHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::page_store::PageStore;

/// Entries to a page. A million exchanges make some 8,000 sled keys.
pub const PAGE_LENGTH: u64 = 128;

/// What the pages in memory may weigh, for each kind of entry.
const MAX_CACHED_BYTES: usize = 8 << 20;

const COMPRESSION_LEVEL: i32 = 1;

/// What a page can hold.
pub trait Entry: Serialize + DeserializeOwned {
    /// Sets this kind's keys apart in the page store.
    const TAG: u8;

    /// Roughly its bytes in memory.
    fn weight(&self) -> usize;
}

/// Entries by number, of which only the recently used pages are in memory.
pub struct Pages<T> {
    page_store: Arc<PageStore>,
    /// The pages that exist, in memory or in the page store.
    numbers: BTreeSet<u64>,
    cache: RefCell<Cache<T>>,
}

struct Cache<T> {
    /// Least recently used first.
    pages: LinkedHashMap<u64, Page<T>>,
    weight: usize,
    max_weight: usize,
}

struct Page<T> {
    slots: Vec<Option<Arc<T>>>,
    weight: usize,
    changed: bool,
}

impl<T: Entry> Pages<T> {
    pub fn new(page_store: Arc<PageStore>, numbers: BTreeSet<u64>) -> Self {
        let cache = Cache {
            pages: LinkedHashMap::new(),
            weight: 0,
            max_weight: MAX_CACHED_BYTES,
        };
        Self {
            page_store,
            numbers,
            cache: RefCell::new(cache),
        }
    }

    #[cfg(test)]
    pub fn limit_cache(&mut self, bytes: usize) {
        self.cache.get_mut().max_weight = bytes;
    }

    pub fn numbers(&self) -> &BTreeSet<u64> {
        &self.numbers
    }

    pub fn get(&self, id: u64) -> anyhow::Result<Option<Arc<T>>> {
        if !self.numbers.contains(&(id / PAGE_LENGTH)) {
            return Ok(None);
        }
        self.with_page(id / PAGE_LENGTH, |page| page.slots[slot(id)].clone())
    }

    /// Sets or removes an entry, and gives back the one that it replaces.
    pub fn replace(&mut self, id: u64, entry: Option<T>) -> anyhow::Result<Option<Arc<T>>> {
        let old = self.with_page(id / PAGE_LENGTH, |page| {
            page.changed = true;
            page.weight += entry.as_ref().map_or(0, T::weight);
            let old = std::mem::replace(&mut page.slots[slot(id)], entry.map(Arc::new));
            page.weight -= old.as_deref().map_or(0, T::weight);
            old
        })?;
        self.numbers.insert(id / PAGE_LENGTH);
        Ok(old)
    }

    /// The entries of one page, in order.
    pub fn page(&self, number: u64) -> anyhow::Result<Vec<Arc<T>>> {
        self.with_page(number, |page| {
            page.slots.iter().flatten().cloned().collect()
        })
    }

    /// All entries of these pages, in order.
    pub fn entries(
        &self,
        numbers: impl Iterator<Item = u64>,
    ) -> impl Iterator<Item = anyhow::Result<Arc<T>>> {
        numbers.flat_map(|number| self.page_entries(number))
    }

    pub fn page_entries(
        &self,
        number: u64,
    ) -> impl DoubleEndedIterator<Item = anyhow::Result<Arc<T>>> {
        let (entries, error) = match self.page(number) {
            Ok(entries) => (entries, None),
            Err(error) => (Vec::new(), Some(Err(error))),
        };
        entries.into_iter().map(Ok).chain(error)
    }

    /// Puts every changed page in the page store.
    pub fn flush(&mut self) -> anyhow::Result<()> {
        for (number, page) in self.cache.get_mut().pages.iter_mut() {
            page.save(*number, &self.page_store)?;
        }
        Ok(())
    }

    fn with_page<R>(&self, number: u64, act: impl FnOnce(&mut Page<T>) -> R) -> anyhow::Result<R> {
        let cache = &mut *self.cache.borrow_mut();
        let result = match cache.pages.to_back(&number) {
            Some(page) => {
                cache.weight -= page.weight;
                let result = act(page);
                cache.weight += page.weight;
                result
            }
            None => {
                let mut page = if self.numbers.contains(&number) {
                    Page::load(number, &self.page_store)?
                } else {
                    Page::of((0..PAGE_LENGTH).map(|_| None).collect())
                };
                let result = act(&mut page);
                cache.weight += page.weight;
                cache.pages.insert(number, page);
                result
            }
        };
        cache.shrink(&self.page_store)?;
        Ok(result)
    }
}

impl<T: Entry> Cache<T> {
    /// Two pages always stay, so that work on the edge between them does not go to and fro.
    fn shrink(&mut self, page_store: &PageStore) -> anyhow::Result<()> {
        while self.weight > self.max_weight && self.pages.len() > 2 {
            if let Some((number, page)) = self.pages.iter_mut().next() {
                page.save(*number, page_store)?;
                self.weight -= page.weight;
            }
            self.pages.pop_front();
        }
        Ok(())
    }
}

impl<T: Entry> Page<T> {
    fn of(slots: Vec<Option<Arc<T>>>) -> Self {
        let entries = slots.iter().flatten().map(|entry| entry.weight());
        Self {
            weight: size_of_val(slots.as_slice()) + entries.sum::<usize>(),
            slots,
            changed: false,
        }
    }

    fn load(number: u64, page_store: &PageStore) -> anyhow::Result<Self> {
        let packed = page_store.get(&key::<T>(number))?;
        let slots = unpack(&packed).context("a page of the index is damaged")?;
        Ok(Self::of(slots))
    }

    fn save(&mut self, number: u64, page_store: &PageStore) -> anyhow::Result<()> {
        if self.changed {
            page_store.put(&key::<T>(number), pack(&self.slots)?)?;
            self.changed = false;
        }
        Ok(())
    }
}

pub fn pack(value: &impl Serialize) -> anyhow::Result<Vec<u8>> {
    let plain = postcard::to_stdvec(value)?;
    Ok(zstd::bulk::compress(&plain, COMPRESSION_LEVEL)?)
}

pub fn unpack<T: DeserializeOwned>(packed: &[u8]) -> anyhow::Result<T> {
    Ok(postcard::from_bytes(&zstd::decode_all(packed)?)?)
}

fn slot(id: u64) -> usize {
    (id % PAGE_LENGTH) as usize
}

/// Big-endian, so that keys sort in arrival order.
fn key<T: Entry>(number: u64) -> [u8; 9] {
    let mut key = [T::TAG; 9];
    key[1..].copy_from_slice(&number.to_be_bytes());
    key
}
