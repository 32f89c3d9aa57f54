//! JSON arrays of plain numbers, which are checked at once but parsed only when an item is read.
//!
//! Such arrays are most of a reply with meter reads, and rules seldom look inside them.

use std::sync::OnceLock;

use super::{Slot, Span, Tree};
use crate::decode::json;

/// The items of one array. They have no slots in the tree until they are parsed.
#[derive(Clone, Debug)]
pub(super) struct NumberList {
    /// The array's own slot.
    pub array: u32,
    /// With its brackets.
    pub text: Span,
    pub items: OnceLock<Vec<Slot>>,
}

impl NumberList {
    /// The memory that it holds, which grows when it is parsed.
    pub fn size(&self) -> usize {
        size_of::<Self>() + self.items.get().map_or(0, Vec::capacity) * size_of::<Slot>()
    }
}

/// An item's index has its position in these low bits, and its list's number, counted from 1, above
/// them. So it is larger than the index of any slot.
const ITEM_BITS: u32 = 32;

pub(super) fn first_item_index(list: u32) -> u64 {
    u64::from(list + 1) << ITEM_BITS
}

impl Tree {
    #[cold]
    pub(super) fn number_slot(&self, index: u64) -> &Slot {
        let list = &self.number_lists[(index >> ITEM_BITS) as usize - 1];
        let items = list.items.get_or_init(|| {
            let parsed = json::parse(self.slice(list.text).as_bytes());
            let mut slots = parsed.expect("the text was checked").slots;
            slots.remove(0);
            slots.iter_mut().for_each(|slot| slot.parent = list.array);
            slots
        });
        &items[index as u32 as usize]
    }
}

/// If `text` starts with an array of numbers without exponents: its length, and how many it holds.
pub fn measure(text: &[u8]) -> Option<(usize, usize)> {
    let end = 1 + memchr::memchr3(b']', b'[', b'"', &text[1..])?;
    let mut state = BEFORE_NUMBER;
    for byte in &text[1..end] {
        state = TRANSITIONS[usize::from(*byte)].wrapping_shr(state as u32);
    }
    let is_whole = matches!(state & STATE_MASK, ZERO | WHOLE | FRACTION | AFTER_NUMBER);
    (is_whole && text[end] == b']')
        .then(|| (end + 1, 1 + memchr::memchr_iter(b',', &text[..end]).count()))
}

// A state is the place of six bits in a byte's row of `TRANSITIONS`, which hold the next state. So a
// step is one shift, with no branch to mispredict at the end of each number.
const REFUSED: u64 = 0;
const BEFORE_NUMBER: u64 = 6;
const MINUS: u64 = 12;
const ZERO: u64 = 18;
const WHOLE: u64 = 24;
const POINT: u64 = 30;
const FRACTION: u64 = 36;
const AFTER_NUMBER: u64 = 42;
const STATE_MASK: u64 = 63;

const fn next_state(state: u64, byte: u8) -> u64 {
    match (state, byte) {
        (BEFORE_NUMBER, b' ' | b'\t' | b'\n' | b'\r') => BEFORE_NUMBER,
        (BEFORE_NUMBER, b'-') => MINUS,
        (BEFORE_NUMBER | MINUS, b'0') => ZERO,
        (BEFORE_NUMBER | MINUS | WHOLE, b'0'..=b'9') => WHOLE,
        (ZERO | WHOLE, b'.') => POINT,
        (POINT | FRACTION, b'0'..=b'9') => FRACTION,
        (ZERO | WHOLE | FRACTION | AFTER_NUMBER, b' ' | b'\t' | b'\n' | b'\r') => AFTER_NUMBER,
        (ZERO | WHOLE | FRACTION | AFTER_NUMBER, b',') => BEFORE_NUMBER,
        _ => REFUSED,
    }
}

static TRANSITIONS: [u64; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        let mut state = BEFORE_NUMBER;
        while state <= AFTER_NUMBER {
            table[byte] |= next_state(state, byte as u8) << state;
            state += 6;
        }
        byte += 1;
    }
    table
};
