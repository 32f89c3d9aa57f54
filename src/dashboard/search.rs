//! Looks through the ledger a slice at a time, so that neither the keys nor the judge wait.

use std::time::{Duration, Instant};

use crate::filter::Filter;
use crate::judge::ExchangeId;
use crate::ledger::{Direction, Ledger, Scan};
use crate::session::View;

/// Conversations change old rows, so the matches are sought again after a rest this many times
/// as long as the search took.
const REST_FACTOR: u32 = 20;

/// Traffic that can be searched a slice at a time.
pub trait Searchable {
    fn slice(
        &self,
        filter: &Filter,
        from: ExchangeId,
        way: Direction,
        wanted: usize,
    ) -> anyhow::Result<Scan>;
}

impl Searchable for View {
    fn slice(
        &self,
        filter: &Filter,
        from: ExchangeId,
        way: Direction,
        wanted: usize,
    ) -> anyhow::Result<Scan> {
        self.scan(filter, from, way, wanted)
    }
}

/// The search for one exchange. It goes round at the end of the ledger.
pub struct Seek {
    filter: Filter,
    direction: Direction,
    next: ExchangeId,
    has_gone_round: bool,
}

/// The result of one slice of a [`Seek`].
pub enum Found {
    NotYet,
    Nothing,
    Exchange(ExchangeId),
}

impl Seek {
    /// Starts just past `id`.
    pub fn after(id: ExchangeId, direction: Direction, filter: Filter) -> Self {
        let next = match direction {
            Direction::Forward => id + 1,
            Direction::Backward => id.saturating_sub(1),
        };
        Self {
            filter,
            direction,
            next,
            has_gone_round: false,
        }
    }

    pub fn newest(filter: Filter) -> Self {
        Self {
            has_gone_round: true,
            ..Self::after(ExchangeId::MAX, Direction::Backward, filter)
        }
    }

    pub fn advance(&mut self, traffic: &impl Searchable) -> anyhow::Result<Found> {
        let scan = traffic.slice(&self.filter, self.next, self.direction, 1)?;
        self.next = match (scan.rows.first(), scan.next, self.direction) {
            (Some(row), ..) => return Ok(Found::Exchange(row.id)),
            (None, Some(next), _) => {
                self.next = next;
                return Ok(Found::NotYet);
            }
            _ if std::mem::replace(&mut self.has_gone_round, true) => return Ok(Found::Nothing),
            (.., Direction::Forward) => 1,
            (.., Direction::Backward) => ExchangeId::MAX,
        };
        self.advance(traffic)
    }
}

/// The exchanges that match a filter, at one bit each. The newest are found first.
#[derive(Default)]
pub struct Matches {
    filter: Filter,
    bits: Vec<u64>,
    /// The newest exchange that has been looked at, and the newest that there is to look at.
    seen: ExchangeId,
    last: ExchangeId,
    /// Where the pass towards the oldest exchange has come to.
    sweep: Option<ExchangeId>,
    is_complete: bool,
    swept: Option<Swept>,
}

/// The latest pass.
struct Swept {
    revision: u64,
    spent: Duration,
    ended: Instant,
}

impl Matches {
    pub fn of(filter: Filter) -> Self {
        Self {
            filter,
            ..Self::default()
        }
    }

    pub fn filter(&self) -> &Filter {
        &self.filter
    }

    /// Takes note of what the ledger holds now, up to the exchange `last`.
    pub fn follow(&mut self, ledger: &Ledger, last: ExchangeId) {
        self.last = last;
        if self.filter.is_empty() {
            self.seen = last;
            self.is_complete = true;
            return;
        }
        let is_due = self.swept.as_ref().is_none_or(|swept| {
            let may_differ =
                ledger.tally().conversations > 0 && ledger.revision() != swept.revision;
            may_differ && swept.ended.elapsed() >= swept.spent * REST_FACTOR
        });
        if is_due && self.sweep.is_none() {
            self.seen = last;
            self.sweep = Some(last);
            self.swept = Some(Swept {
                revision: ledger.revision(),
                spent: Duration::ZERO,
                ended: Instant::now(),
            });
        }
    }

    pub fn is_searching(&self) -> bool {
        self.sweep.is_some() || self.seen < self.last
    }

    /// How far the first pass has come, in per cent, until it is done.
    pub fn progress(&self) -> Option<u64> {
        let left = self.sweep.filter(|_| !self.is_complete)?;
        Some(100 - left * 100 / self.seen.max(1))
    }

    /// Reads a slice of the new exchanges and a slice of the old.
    pub fn advance(&mut self, traffic: &impl Searchable) -> anyhow::Result<()> {
        let scan = |filter, from, way| traffic.slice(filter, from, way, usize::MAX);
        let filter = self.filter.clone();
        if self.seen < self.last {
            // After an error the rest is passed over, or it would be met again at once.
            let from = std::mem::replace(&mut self.seen, self.last) + 1;
            let found = scan(&filter, from, Direction::Forward)?;
            self.seen = found.next.map_or(self.last, |next| self.last.min(next - 1));
            found.rows.iter().for_each(|row| self.insert(row.id));
        }
        if let Some(from) = self.sweep.take() {
            let started = Instant::now();
            let found = scan(&filter, from, Direction::Backward)?;
            self.remove_between(found.next.unwrap_or(0), from);
            found.rows.iter().for_each(|row| self.insert(row.id));
            self.sweep = found.next;
            self.is_complete |= found.next.is_none();
            if let Some(swept) = &mut self.swept {
                swept.spent += started.elapsed();
                swept.ended = Instant::now();
            }
        }
        Ok(())
    }

    /// The matches from `from` on, or from it back.
    pub fn walk(&self, from: ExchangeId, way: Direction) -> impl Iterator<Item = ExchangeId> {
        let (mut low, mut high) = match way {
            Direction::Forward => (from.max(1), self.seen),
            Direction::Backward => (1, from.min(self.seen)),
        };
        std::iter::from_fn(move || {
            while low <= high {
                let id = if way == Direction::Forward { low } else { high };
                let word = self.word(id / 64);
                let (first, last) = if word == 0 {
                    (id & !63, id | 63)
                } else {
                    (id, id)
                };
                match way {
                    Direction::Forward => low = last + 1,
                    Direction::Backward => high = first.saturating_sub(1),
                }
                if word >> (id % 64) & 1 == 1 {
                    return Some(id);
                }
            }
            None
        })
    }

    pub fn count(&self) -> u64 {
        self.count_before(self.seen + 1)
    }

    pub fn count_before(&self, id: ExchangeId) -> u64 {
        if self.filter.is_empty() {
            return id.saturating_sub(1);
        }
        let whole = self.bits.iter().take((id / 64) as usize).copied();
        let part = self.word(id / 64) & ((1 << (id % 64)) - 1);
        (whole.chain([part]).map(|word| u64::from(word.count_ones()))).sum()
    }

    fn word(&self, number: u64) -> u64 {
        if self.filter.is_empty() {
            u64::MAX
        } else {
            self.bits.get(number as usize).copied().unwrap_or(0)
        }
    }

    fn insert(&mut self, id: ExchangeId) {
        let number = (id / 64) as usize;
        self.bits.resize(self.bits.len().max(number + 1), 0);
        self.bits[number] |= 1 << (id % 64);
    }

    /// Those above `low`, up to and with `high`.
    fn remove_between(&mut self, low: ExchangeId, high: ExchangeId) {
        let known = self.walk(high, Direction::Backward);
        for id in known.take_while(|id| *id > low).collect::<Vec<_>>() {
            self.bits[(id / 64) as usize] &= !(1 << (id % 64));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exchange::Exchange;
    use crate::judge::{BatchResult, Verdict};

    impl Searchable for Ledger {
        fn slice(
            &self,
            filter: &Filter,
            from: ExchangeId,
            way: Direction,
            wanted: usize,
        ) -> anyhow::Result<Scan> {
            self.scan(filter, from, way, wanted, 1024)
        }
    }

    /// Adds exchanges up to `last`, of which each thousandth is called `rare`.
    fn grow(ledger: &mut Ledger, last: ExchangeId) {
        let ids = ledger.last() + 1..=last;
        let name = |id| if id % 1000 == 0 { "rare" } else { "usual" };
        let exchanges = ids.clone().map(|id| Exchange::document(name(id), ""));
        let verdict = |id| Verdict {
            id,
            ..Verdict::default()
        };
        let judged = BatchResult {
            verdicts: ids.map(verdict).collect(),
            ..BatchResult::default()
        };
        (ledger.apply(&Vec::from_iter(exchanges), (0, 0), judged)).unwrap();
    }

    #[test]
    fn matches_come_newest_first_in_slices_and_keep_up_with_growth() {
        let mut ledger = Ledger::temporary();
        let mut matches = Matches::of("rare".parse().unwrap());
        let all = |matches: &Matches| Vec::from_iter(matches.walk(0, Direction::Forward));
        grow(&mut ledger, 3500);
        matches.follow(&ledger, 3500);
        matches.advance(&ledger).unwrap();
        assert_eq!((all(&matches), matches.progress()), (vec![3000], Some(30)));
        grow(&mut ledger, 6000);
        matches.follow(&ledger, 5999);
        while matches.is_searching() {
            matches.advance(&ledger).unwrap();
        }
        assert_eq!(all(&matches), [1000, 2000, 3000, 4000, 5000]);
        assert_eq!((matches.count(), matches.count_before(3000)), (5, 2));
        assert_eq!(matches.walk(2999, Direction::Backward).next(), Some(2000));
    }

    #[test]
    fn a_seek_goes_round_once() {
        let mut ledger = Ledger::temporary();
        grow(&mut ledger, 2500);
        let find = |text: &str| {
            let mut seek = Seek::after(2000, Direction::Forward, text.parse().unwrap());
            loop {
                match seek.advance(&ledger).unwrap() {
                    Found::NotYet => {}
                    Found::Nothing => return None,
                    Found::Exchange(id) => return Some(id),
                }
            }
        };
        assert_eq!((find("rare"), find("absent")), (Some(1000), None));
    }
}
