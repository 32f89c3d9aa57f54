//! `-v`: a log of what gridtap does, on standard error or in a file.
//!
//! Events are written before redaction, so none may hold a header's value, a body or a URL's path
//! or query.

use std::fs::File;
use std::io::{self, Write};
use std::sync::Mutex;

use anyhow::Context;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

use crate::util::lock;

/// Where the log goes while the dashboard has the terminal.
const FILE_NAME: &str = "gridtap.log";

static FILE: Mutex<Option<File>> = Mutex::new(None);

/// Starts logging gridtap's own events. Those of libraries are left out, as they may show headers.
pub fn start() {
    tracing_subscriber::registry()
        .with(tracing_subscriber::fmt::layer().with_writer(|| Output))
        .with(Targets::new().with_target("gridtap", Level::DEBUG))
        .init();
}

/// Runs `work` with the log, if there is one, sent to a file.
pub fn in_file(work: impl FnOnce() -> anyhow::Result<()>) -> anyhow::Result<()> {
    if !tracing::enabled!(Level::DEBUG) {
        return work();
    }
    let file = File::options().create(true).append(true).open(FILE_NAME);
    *lock(&FILE) = Some(file.with_context(|| format!("cannot write the log to {FILE_NAME}"))?);
    let outcome = work();
    *lock(&FILE) = None;
    tracing::debug!("the dashboard has closed; its part of the log is in {FILE_NAME}");
    outcome
}

/// The file while there is one, and else standard error. A line that cannot be written is dropped.
struct Output;

impl Write for Output {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let _ = match &mut *lock(&FILE) {
            Some(file) => file.write_all(line),
            None => io::stderr().write_all(line),
        };
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
