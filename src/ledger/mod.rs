//! The ledger: the verdicts of a run, in pages that reports and the dashboard can look up.
//!
//! Everything here follows from the journal and the rules, so it is rebuilt whenever it is
//! missing, stale or damaged.

mod coverage;
mod index_dir;
mod latency;
mod matching;
mod page_store;
mod pages;
mod row;
mod store;
mod tally;
#[cfg(test)]
mod tests;

pub use coverage::{Branch, Coverage, Grid, Progress};

pub use index_dir::IndexInputs;
pub use latency::{Bucket, Latency, Series};
pub use row::Row;
pub use store::{Direction, Ledger, Scan};
pub use tally::{CaseTally, Counts, RuleTally, Tally};
