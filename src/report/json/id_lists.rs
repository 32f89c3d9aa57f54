//! The exchanges of each case, gathered in one pass over the rows and kept mostly on disk.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use foldhash::HashMap;

use crate::judge::{CaseRef, ExchangeId};

/// The text that one list keeps in memory before it moves to a temporary file.
const MAX_HELD_BYTES: usize = 8 << 10;

/// A list of exchange ids for each case.
pub struct IdLists {
    lists: HashMap<CaseRef, List>,
    spill: Option<File>,
}

#[derive(Default)]
struct List {
    last: Option<ExchangeId>,
    /// The offset and length of each part that was moved.
    spilled: Vec<(u64, u64)>,
    held: Vec<u8>,
}

impl IdLists {
    pub fn new() -> Self {
        Self {
            lists: HashMap::default(),
            spill: None,
        }
    }

    /// Ids come in rising order; a repeat is dropped.
    pub fn push(&mut self, case: CaseRef, id: ExchangeId) -> io::Result<()> {
        let list = self.lists.entry(case).or_default();
        match list.last.replace(id) {
            Some(last) if last == id => {}
            Some(_) => write!(list.held, ",{id}")?,
            None => write!(list.held, "{id}")?,
        }
        if list.held.len() >= MAX_HELD_BYTES {
            let spill = match &mut self.spill {
                Some(spill) => spill,
                none => none.insert(tempfile::tempfile()?),
            };
            let offset = spill.seek(SeekFrom::End(0))?;
            spill.write_all(&list.held)?;
            list.spilled.push((offset, list.held.len() as u64));
            list.held.clear();
        }
        Ok(())
    }

    /// The case's ids, separated by commas.
    pub fn write(&mut self, case: CaseRef, out: &mut impl Write) -> io::Result<()> {
        let list = self.lists.remove(&case).unwrap_or_default();
        if let Some(spill) = &mut self.spill {
            for (offset, length) in list.spilled {
                spill.seek(SeekFrom::Start(offset))?;
                io::copy(&mut spill.take(length), out)?;
            }
        }
        out.write_all(&list.held)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_past_the_limit_come_back_whole_and_apart() {
        let case = |id: u64| CaseRef {
            pack: 0,
            index: id as u32 % 2,
        };
        let mut lists = IdLists::new();
        for id in (0..20_000).flat_map(|id| [id, id]) {
            lists.push(case(id), id).unwrap();
        }
        assert!(lists.spill.is_some());
        for first in [0, 1] {
            let mut text = Vec::new();
            lists.write(case(first), &mut text).unwrap();
            let expected = (first..20_000).step_by(2).map(|id| id.to_string());
            assert_eq!(text, expected.collect::<Vec<_>>().join(",").as_bytes());
        }
    }
}
