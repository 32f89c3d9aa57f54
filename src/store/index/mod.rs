//! The ledger: what the judge said, in pages that reports and the dashboard can look up.
//!
//! Everything here follows from the journal and the rules, so it is rebuilt whenever it is
//! missing, stale or damaged.

mod coverage;
mod filter;
mod home;
mod latency;
mod ledger;
mod pages;
mod row;
mod shelf;
mod tally;
#[cfg(test)]
mod tests;

pub use coverage::{Branch, Coverage, Grid, Progress};
pub use filter::Filter;
pub use home::Stamp;
pub use latency::{Bucket, Latency, Series};
pub use ledger::{Direction, Ledger};
pub use row::Row;
pub use tally::{CaseTally, Counts, RuleTally, Tally};
