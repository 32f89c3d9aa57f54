//! The rule language: loads, checks and compiles packs, and evaluates their expressions.
//!
//! A *pack* is a folder of YAML that describes one protocol. Its *entries* say what to do with
//! traffic: rules, credits, memory writes and conversation steps. Its *definitions* are the names
//! that entries share: tables, `let`s, functions, checks and schemas. An *extension* is a user's
//! folder that changes a pack. `docs/reference/rule-language.md` describes all of these.
//!
//! | Stage | Module | Gives |
//! |---|---|---|
//! | read the files | `source` | `PackSource` |
//! | read their YAML | `syntax` | a `File` for each |
//! | read each expression | `parse` | a syntax tree |
//! | resolve names, find mistakes | `compile` | a `Pack`, made of `Expr` trees |
//! | simplify for a busy endpoint and its usual traffic | `specialise` | a `Plan` |
//! | evaluate | `eval` | a `Value`, from an `ExchangeView` |
//!
//! What the values mean for a verdict is the judge's business.
//!
//! # Threads
//!
//! The [`PackRegistry`] reads only each `pack.yaml` at the start. The first thread that needs a pack
//! compiles it, with one helper thread for the YAML, while any others wait on its `OnceLock`. Each
//! schema is compiled in the same way. There are no other locks: a compiled pack is shared and never
//! changes, and all that an evaluation changes is in its own `Scope` and `Arena`.

mod compile;
pub mod eval;
pub mod example;
pub mod excerpt;
pub mod expr;
mod facts;
mod functions;
mod header;
mod info;
pub mod outline;
pub mod pack;
mod parse;
pub mod place;
mod registry;
pub mod route;
pub mod schema;
pub mod show;
pub mod source;
pub mod specialise;
pub mod syntax;
pub mod value;
pub mod view;
mod xml_model;

pub use info::{CaseInfo, Group, PackInfo, RuleInfo, Traits};
pub use registry::{LazyPack, PackRegistry};
pub use source::PackError;
