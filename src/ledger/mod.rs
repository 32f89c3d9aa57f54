//! The ledger: the verdicts of a run, in pages that reports and the dashboard can look up.
//!
//! Everything here follows from the journal and the rules, so it is rebuilt whenever it is
//! missing, stale or damaged.

mod coverage;
mod defects;
mod gaps;
mod general;
mod id_set;
mod index_dir;
mod latency;
mod matching;
mod notices;
mod page_store;
mod pages;
mod roles;
mod row;
mod scope;
mod store;
mod tally;
#[cfg(test)]
mod tests;

pub use coverage::{Branch, Coverage, Grid, Progress};

pub use defects::{Defect, Fault, MAX_DEFECTS};
pub use gaps::{Gap, GapKind};
pub use general::{general_place, is_id, without_count};
pub use id_set::IdSet;
pub use index_dir::IndexInputs;
pub use latency::{Bucket, Latency, Series};
pub use roles::{Role, role_of};
pub use row::{Row, TextMask};
pub use scope::TestScope;
pub use store::{Direction, Ledger, Scan};
pub use tally::{CaseTally, Counts, RuleTally, Tally};
