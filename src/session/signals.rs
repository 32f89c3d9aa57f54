//! SIGINT and SIGTERM. The first finishes the work in hand; later ones are less patient.

use std::time::{Duration, Instant};

use anyhow::Context;
use signal_hook::consts::{SIGINT, SIGTERM};
use tokio_util::sync::CancellationToken;

/// The exit code for "could not run".
const ABORTED: i32 = 2;

/// Supervisors such as `timeout` signal both a process and its group, and mean it once.
const SAME_SIGNAL: Duration = Duration::from_millis(500);

/// Cancels one token for each signal, in order. The signal after the last ends the process.
pub fn catch(stages: Vec<CancellationToken>) -> anyhow::Result<()> {
    let signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]);
    let mut signals = signals.context("cannot catch signals")?;
    let listen = move || {
        let mut last: Option<Instant> = None;
        for _ in signals.forever() {
            if last.is_some_and(|last| last.elapsed() < SAME_SIGNAL) {
                continue;
            }
            last = Some(Instant::now());
            match stages.iter().find(|stage| !stage.is_cancelled()) {
                Some(stage) => stage.cancel(),
                None => std::process::exit(ABORTED),
            }
        }
    };
    let thread = std::thread::Builder::new().name("signals".to_owned());
    Ok(thread.spawn(listen).map(drop)?)
}
