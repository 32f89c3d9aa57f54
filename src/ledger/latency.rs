//! Response times and rates, in a size that does not grow with the capture.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A time keeps this many leading bits, so a percentile is at most 1.6% too high.
const PRECISION_BITS: u32 = 7;

const MICROSECONDS: i64 = 1_000_000;

/// The spread of some response times, in microseconds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Latency {
    pub count: u64,
    /// Exactly how many took longer than their threshold.
    pub over_threshold: u64,
    pub longest: u64,
    /// Counts by the upper end of each class.
    classes: BTreeMap<u64, u64>,
}

impl Latency {
    /// The time within which `percent` of the responses came.
    pub fn percentile(&self, percent: u64) -> u64 {
        let rank = (self.count * percent).div_ceil(100);
        let mut seen = 0;
        let class = self.classes().find(|(_, count)| {
            seen += count;
            seen >= rank
        });
        class.map_or(0, |(time, _)| time)
    }

    /// Each class's longest time and its count, quickest first.
    pub fn classes(&self) -> impl Iterator<Item = (u64, u64)> {
        let classes = self.classes.iter();
        classes.map(|(time, count)| (self.longest.min(*time), *count))
    }

    pub(super) fn add(&mut self, took: u64, threshold_ms: Option<u32>) {
        self.count += 1;
        self.longest = self.longest.max(took);
        if threshold_ms.is_some_and(|threshold| took > u64::from(threshold) * 1000) {
            self.over_threshold += 1;
        }
        let dropped = (u64::BITS - took.leading_zeros()).saturating_sub(PRECISION_BITS);
        *self.classes.entry(took | ((1 << dropped) - 1)).or_default() += 1;
    }

    pub fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.over_threshold += other.over_threshold;
        self.longest = self.longest.max(other.longest);
        for (time, count) in &other.classes {
            *self.classes.entry(*time).or_default() += count;
        }
    }
}

/// Traffic over recorded time, in a limited number of buckets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    /// The seconds in a bucket.
    pub width: i64,
    limit: i64,
    /// Past the limit, buckets are joined in pairs; otherwise the oldest are dropped.
    widens: bool,
    buckets: BTreeMap<i64, Bucket>,
}

/// The traffic of one stretch of a [`Series`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bucket {
    pub exchanges: u64,
    pub failed: u64,
    /// The longest response time, in microseconds.
    pub longest: u64,
    timed: u64,
    total_time: u64,
}

impl Series {
    pub(super) fn sliding(limit: i64) -> Self {
        Self {
            width: 1,
            limit,
            widens: false,
            buckets: BTreeMap::new(),
        }
    }

    pub(super) fn widening(limit: i64) -> Self {
        Self {
            widens: true,
            ..Self::sliding(limit)
        }
    }

    /// Each bucket from the first to the last, quiet ones too, with its start in Unix seconds.
    pub fn buckets(&self) -> impl DoubleEndedIterator<Item = (i64, Bucket)> {
        let numbers = self.span().into_iter().flat_map(|(from, to)| from..=to);
        numbers.map(|number| {
            let bucket = self.buckets.get(&number).copied();
            (number * self.width, bucket.unwrap_or_default())
        })
    }

    pub(super) fn add(&mut self, started: i64, took: Option<u64>) {
        let bucket = self.buckets.entry(self.number(started)).or_default();
        bucket.merge(Bucket {
            exchanges: 1,
            failed: 0,
            longest: took.unwrap_or_default(),
            timed: took.is_some().into(),
            total_time: took.unwrap_or_default(),
        });
        while self
            .span()
            .is_some_and(|(from, to)| to - from >= self.limit)
        {
            if self.widens {
                self.widen();
            } else {
                self.buckets.pop_first();
            }
        }
    }

    pub(super) fn count_failed(&mut self, started: i64, change: i64) {
        if let Some(bucket) = self.buckets.get_mut(&self.number(started)) {
            bucket.failed = bucket.failed.saturating_add_signed(change);
        }
    }

    fn widen(&mut self) {
        self.width *= 2;
        for (number, bucket) in std::mem::take(&mut self.buckets) {
            let wider = self.buckets.entry(number.div_euclid(2));
            wider.or_default().merge(bucket);
        }
    }

    fn number(&self, started: i64) -> i64 {
        started.div_euclid(MICROSECONDS).div_euclid(self.width)
    }

    fn span(&self) -> Option<(i64, i64)> {
        let first = self.buckets.first_key_value();
        let last = self.buckets.last_key_value();
        Some((*first?.0, *last?.0))
    }
}

impl Bucket {
    /// The mean response time, in microseconds.
    pub fn mean(&self) -> Option<u64> {
        self.total_time.checked_div(self.timed)
    }

    fn merge(&mut self, other: Self) {
        self.exchanges += other.exchanges;
        self.failed += other.failed;
        self.longest = self.longest.max(other.longest);
        self.timed += other.timed;
        self.total_time = self.total_time.saturating_add(other.total_time);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_close_and_the_threshold_count_is_exact() {
        let mut latency = Latency::default();
        (1..=1000).for_each(|ms| latency.add(ms * 1000, Some(950)));
        assert!((500_000..508_000).contains(&latency.percentile(50)));
        assert!((950_000..965_000).contains(&latency.percentile(95)));
        assert_eq!(latency.percentile(100), 1_000_000);
        assert_eq!(latency.over_threshold, 50);
    }

    #[test]
    fn a_series_stays_within_its_limit() {
        let mut sliding = Series::sliding(10);
        let mut widening = Series::widening(10);
        for second in 0..100 {
            sliding.add(second * MICROSECONDS, Some(5));
            widening.add(second * MICROSECONDS, Some(5));
        }
        let starts: Vec<i64> = sliding.buckets().map(|(start, _)| start).collect();
        assert_eq!(starts, Vec::from_iter(90..100));
        let counts = widening.buckets().map(|(_, bucket)| bucket.exchanges);
        assert_eq!(Vec::from_iter(counts), [16, 16, 16, 16, 16, 16, 4]);
    }
}
