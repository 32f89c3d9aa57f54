//! What a pack's rules remember from earlier exchanges.

use std::sync::Arc;

use hashlink::LinkedHashMap;

use super::ExchangeId;
use crate::decode::Tree;
use crate::rules::eval::MemoryReader;
use crate::rules::pack::Pack;

/// For each of a pack's memories, whatever its limit on entries.
const MAX_BYTES: usize = 16 << 20;
/// The map's node and the tree's own fields.
const ENTRY_OVERHEAD: usize = 200;

/// A change to a memory, which waits for its exchange's turn.
pub struct Write {
    pub memory: usize,
    pub key: Box<[u8]>,
    /// `None` forgets.
    pub value: Option<Arc<Tree>>,
}

/// The memories of one pack, in the order in which it defines them.
pub struct Memories(Vec<Memory>);

#[derive(Default)]
struct Memory {
    /// Oldest write first. Reading leaves the order alone, so that it is the same on any thread.
    entries: LinkedHashMap<Box<[u8]>, (Arc<Tree>, ExchangeId), foldhash::fast::RandomState>,
    bytes: usize,
    limit: usize,
    has_overflowed: bool,
}

impl Memories {
    pub fn new(pack: &Pack) -> Self {
        Self(
            pack.memories
                .iter()
                .map(|memory| Memory {
                    limit: memory.limit,
                    ..Memory::default()
                })
                .collect(),
        )
    }

    /// Whether this is the first write that made its memory forget something.
    pub fn apply(&mut self, write: Write, writer: ExchangeId) -> bool {
        let memory = &mut self.0[write.memory];
        if let Some((old, _)) = memory.entries.remove(&write.key) {
            memory.bytes -= size(&write.key, &old);
        }
        if let Some(value) = write.value {
            memory.bytes += size(&write.key, &value);
            memory.entries.insert(write.key, (value, writer));
        }
        let had_overflowed = memory.has_overflowed;
        while (memory.entries.len() > memory.limit || memory.bytes > MAX_BYTES)
            && let Some((key, (value, _))) = memory.entries.pop_front()
        {
            memory.bytes -= size(&key, &value);
            memory.has_overflowed = true;
        }
        memory.has_overflowed && !had_overflowed
    }
}

impl MemoryReader for Memories {
    fn recall(&self, memory: usize, key: &[u8]) -> Option<(Arc<Tree>, ExchangeId)> {
        self.0[memory].entries.get(key).cloned()
    }
}

fn size(key: &[u8], value: &Tree) -> usize {
    key.len() + value.size() + ENTRY_OVERHEAD
}
