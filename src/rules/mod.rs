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
pub mod pack;
mod registry;
pub mod route;
pub mod schema;
pub mod show;
pub mod source;
pub mod syntax;
pub mod value;
pub mod view;
mod xml_model;

pub use info::{CaseInfo, Group, PackInfo, RuleInfo, Traits};
pub use registry::{LazyPack, PackRegistry};
pub use source::PackError;
