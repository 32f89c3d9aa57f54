//! gridtap records HTTP/TLS traffic and judges it against the energy sector's test documents.
//!
//! The supported interface is the `gridtap` command; see the README. `docs/architecture.md`
//! maps the modules.

mod capture;
mod cli;
mod compare;
mod dashboard;
mod decode;
mod demo;
mod drive;
mod exchange;
mod filter;
mod formats;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod judge;
mod ledger;
mod net;
mod openapi;
mod proxy;
mod redact;
mod report;
mod resend;
mod rules;
mod sandbox;
mod serve;
mod session;
#[cfg(test)]
mod testing;
mod tls;
mod util;

pub use cli::run;
