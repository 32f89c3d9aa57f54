//! SIGINT, SIGTERM and SIGHUP. The first lets unfinished work end; later ones are less patient.

use std::io::{self, IsTerminal};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Context;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use tokio_util::sync::CancellationToken;

/// The exit code for "could not run".
const ABORTED: i32 = 2;

/// Supervisors such as `timeout` signal both a process and its group, and mean it once.
const SAME_SIGNAL: Duration = Duration::from_millis(500);

/// How long the output may be blocked after a signal. Relaying has ended
/// and the capture is on disk by then.
const STUCK_OUTPUT: Duration = Duration::from_secs(10);

/// Cancels one token for each signal, in order. The signal after the last ends the process.
pub fn catch(stages: Vec<CancellationToken>) -> anyhow::Result<()> {
    let hang_up = (!ignores_hang_ups()).then_some(SIGHUP);
    let signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up));
    let mut signals = signals.context("cannot catch signals")?;
    let listen = move || {
        let mut last: Option<Instant> = None;
        for signal in signals.forever() {
            match last {
                Some(last) if signal == SIGHUP || last.elapsed() < SAME_SIGNAL => continue,
                Some(_) => {}
                None => drop(thread::spawn(exit_if_output_is_stuck)),
            }
            last = Some(Instant::now());
            // A hang-up is never impatience: it can come twice, or after the dashboard has noticed.
            let is_next = |stage: &&CancellationToken| signal == SIGHUP || !stage.is_cancelled();
            match stages.iter().find(is_next) {
                Some(stage) => stage.cancel(),
                None => std::process::exit(ABORTED),
            }
        }
    };
    let thread = thread::Builder::new().name("signals".to_owned());
    Ok(thread.spawn(listen).map(drop)?)
}

/// Whether the process was started with SIGHUP ignored, as by `nohup`.
fn ignores_hang_ups() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()) {
        Some(ignored) => ignored & (1 << (SIGHUP - 1)) != 0,
        // Only Linux tells without `unsafe`. Elsewhere, `nohup` shows by taking the terminal away.
        None => !io::stderr().is_terminal(),
    }
}

/// A write to a pipe that nobody reads never returns, and keeps the stream's lock.
fn exit_if_output_is_stuck() {
    let (free, was_free) = mpsc::channel();
    thread::spawn(move || {
        loop {
            thread::sleep(STUCK_OUTPUT / 100);
            drop(io::stdout().lock());
            drop(io::stderr().lock());
            let _ = free.send(());
        }
    });
    while was_free.recv_timeout(STUCK_OUTPUT).is_ok() {}
    std::process::exit(ABORTED);
}
