//! The rule language: loads, checks and compiles packs, and evaluates their expressions.
//!
//! A pack goes from text (`source`) through `syntax` and `compile` to a `pack` of `expr` trees,
//! which `eval` runs on a `subject`. What the results mean is the judge's business.

mod compile;
pub mod eval;
pub mod example;
pub mod expr;
mod facts;
mod functions;
mod header;
mod info;
mod library;
mod openapi;
pub mod pack;
pub mod route;
pub mod schema;
pub mod show;
mod source;
pub mod subject;
mod syntax;
pub mod value;

pub use info::{CaseInfo, Group, PackInfo, RuleInfo, Traits};
pub use library::{Library, Volume};
pub use source::PackError;
