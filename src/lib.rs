//! gridtap records HTTP/TLS traffic and judges it against the energy sector's test documents.
//!
//! The supported interface is the `gridtap` command; see the README. `docs/architecture.md`
//! maps the modules.

mod cli;
mod dashboard;
mod decode;
mod demo;
mod drive;
mod exchange;
mod export;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod import;
mod judge;
mod proxy;
mod replay;
mod report;
mod rules;
mod sandbox;
mod session;
mod store;
mod suggest;
#[cfg(test)]
mod testing;
mod tls;

pub use cli::run;
