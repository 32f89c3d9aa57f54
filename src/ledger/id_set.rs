//! A set of exchange ids that costs about a bit for each.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::judge::ExchangeId;

/// The exchanges that show one defect or gap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct IdSet {
    /// A bit for each of 64 neighbouring ids. No word is zero.
    words: BTreeMap<u64, u64>,
    count: u64,
}

impl IdSet {
    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn first(&self) -> Option<ExchangeId> {
        self.iter().next()
    }

    pub fn contains(&self, id: ExchangeId) -> bool {
        self.words
            .get(&(id / 64))
            .is_some_and(|word| word & bit(id) != 0)
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = ExchangeId> {
        self.words.iter().flat_map(|(number, word)| {
            (number * 64..(number + 1) * 64).filter(move |id| word & bit(*id) != 0)
        })
    }

    /// How many ids are in any of `sets`.
    pub fn count_in_any<'a>(sets: impl Iterator<Item = &'a Self>) -> u64 {
        let mut words = BTreeMap::<u64, u64>::new();
        for (number, word) in sets.flat_map(|set| &set.words) {
            *words.entry(*number).or_default() |= word;
        }
        words
            .values()
            .map(|word| u64::from(word.count_ones()))
            .sum()
    }

    /// Adds `id`, or with a negative `change` removes it.
    pub fn change(&mut self, id: ExchangeId, change: i64) {
        if self.contains(id) == (change > 0) {
            return;
        }
        self.count = self.count.saturating_add_signed(change.signum());
        let word = self.words.entry(id / 64).or_default();
        *word ^= bit(id);
        if *word == 0 {
            self.words.remove(&(id / 64));
        }
    }
}

impl FromIterator<ExchangeId> for IdSet {
    fn from_iter<I: IntoIterator<Item = ExchangeId>>(ids: I) -> Self {
        let mut set = Self::default();
        for id in ids {
            set.change(id, 1);
        }
        set
    }
}

fn bit(id: ExchangeId) -> u64 {
    1 << (id % 64)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn it_agrees_with_a_plain_set(changes in prop::collection::vec((0..200_u64, any::<bool>()), 0..80)) {
            let mut set = IdSet::default();
            let mut plain = BTreeSet::new();
            for (id, is_added) in changes {
                set.change(id, if is_added { 1 } else { -1 });
                if is_added { plain.insert(id) } else { plain.remove(&id) };
            }
            prop_assert_eq!(set.count(), plain.len() as u64);
            prop_assert_eq!(Vec::from_iter(set.iter()), Vec::from_iter(plain.clone()));
            prop_assert_eq!(set, IdSet::from_iter(plain));
        }
    }
}
