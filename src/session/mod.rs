//! Connects the recorder, the judge and the ledger, and gives a front end access to them.
//!
//! ```text
//! relay -> Recorder -> journal -> Engine (judge) -> Ledger <- View <- dashboard
//!                                     `-> headless lines
//! ```
//!
//! # Concepts
//!
//! - A [`Session`] is one run of a live command. It records new traffic or replays an input.
//! - A [`JudgeConfig`] is the rules and settings in force. Editing a rule file or `gridtap.toml`
//!   replaces it. The journal is then judged again into a second ledger, which replaces the first
//!   once it has caught up.
//! - A [`View`] is the handle through which the dashboard and the metrics page read a session.
//! - [`offline`] judges finished inputs in the same way, without these threads.
//!
//! # Threads
//!
//! | Thread | Does |
//! |---|---|
//! | tokio's workers | the command's own work, such as relaying; they never lock the ledger |
//! | `recorder` | redacts exchanges and appends them to the journal |
//! | `judge` | reads the journal, judges it, and is the only one to change the ledger |
//! | the front end | draws the dashboard, on a blocking thread of tokio's |
//! | `signals` | cancels `stop` at the first signal and `abandon` at the second |
//!
//! # Lock order
//!
//! The ledger is locked first. While it is held, any one of `state`, `pace` and `judge_config` may
//! be locked, and none of those is held while locking another. The journal's `reader` is locked
//! alone, so that the judge never waits for a disk read of the dashboard's.

mod engine;
mod judge_config;
mod lines;
mod masking;
pub mod offline;
mod pace;
mod signals;
mod source;
mod start;
mod unjudged;
mod view;
mod watch;

use std::io::{self, Write};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{anyhow, bail};
use tokio::task::spawn_blocking;
use tokio::time::sleep;
use tokio_util::sync::CancellationToken;

pub use judge_config::{JudgeConfig, Reload, ReportOptions};
pub use pace::Speed;
pub use start::Setup;
pub use view::{Followed, Phase, View};

use crate::capture::Recorder;
use crate::exchange::Exchange;
use crate::judge::Outcome;
use crate::net::{BoxFuture, ExchangeSink, Observer};
use crate::proxy::Injections;
use crate::report::{Colours, ExampleMessages, Report};
use crate::util::lock;
use crate::util::text::{escape_control, plural};

/// How long a command's work may take to wind up once it is told to stop.
const GRACE: Duration = Duration::from_secs(10);

/// How often losses are looked for, and so the most often that they are announced.
const LOSSES_EVERY: Duration = Duration::from_secs(1);

/// One run of a live command.
pub struct Session {
    view: View,
    engine: JoinHandle<()>,
}

/// Shows a session on the terminal, and blocks until the user leaves or the session stops.
pub type FrontEnd = fn(&View) -> anyhow::Result<()>;

/// How a session ended.
#[derive(Clone, Copy, Debug)]
pub enum Ending {
    /// With this outcome, which is `None` if no rule applied or `--strict` met a gap.
    Judged(Option<Outcome>),
    /// The user stopped the judge before it had seen everything that was recorded.
    Unfinished,
}

impl Session {
    pub fn view(&self) -> View {
        self.view.clone()
    }

    /// Cancelled by a signal or by the user. The command's work should then wind up and return.
    pub fn stop_token(&self) -> CancellationToken {
        self.view.0.stop.clone()
    }

    /// `None` in a replay.
    pub fn recorder(&self) -> Option<Recorder> {
        self.view.0.recorder.clone()
    }

    /// What a listener reports its traffic to.
    pub fn observer(&self) -> Observer {
        match self.recorder() {
            Some(recorder) => Observer::new(Arc::new(recorder), self.view.0.in_flight.clone()),
            None => Observer::none(),
        }
    }

    /// Lets the dashboard show, add and remove the injections of the relay.
    pub fn offer_injections(&self, injections: Injections) {
        self.view.0.injections.get_or_init(|| injections);
    }

    pub fn is_headless(&self) -> bool {
        self.view.0.headless
    }

    /// Prints a start-up line on standard error, and keeps it for the dashboard.
    pub fn announce(&self, line: &str) {
        let _ = writeln!(io::stderr(), "{line}");
        lock(&self.view.0.state).announcements.push(line.to_owned());
    }

    /// Shows the traffic while `work` makes or relays it, then prints the summary.
    ///
    /// Headless, the session ends with the work; a dashboard stays until the user leaves it. An
    /// error of the work is returned after the summary. Nothing else may print meanwhile.
    pub async fn run(
        self,
        front_end: FrontEnd,
        work: impl Future<Output = anyhow::Result<()>>,
    ) -> anyhow::Result<Ending> {
        let Self { view, engine } = self;
        let screen = (!view.0.headless).then(|| {
            let view = view.clone();
            spawn_blocking(move || {
                let _stop = view.0.stop.clone().drop_guard();
                front_end(&view)
            })
        });
        let worked = view.await_work(work).await;
        if let Some(recorder) = view.0.recorder.clone() {
            spawn_blocking(move || recorder.finish()).await?;
        }
        if worked.is_err() {
            // The error is not to be hidden behind a dashboard.
            view.0.stop.cancel();
        }
        let shown = match screen {
            Some(screen) => screen.await?,
            None => Ok(()),
        };
        view.await_judge(engine).await?;
        let ending = view.conclude();
        worked.and(shown).and(ending)
    }

    /// Runs a session that has no work of its own, such as a replay.
    pub fn watch(self, front_end: FrontEnd) -> anyhow::Result<Ending> {
        let judged_all = self.view.0.judged_all.clone();
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        runtime
            .enable_time()
            .build()?
            .block_on(self.run(front_end, async {
                judged_all.cancelled().await;
                Ok(())
            }))
    }
}

impl View {
    async fn await_work(
        &self,
        work: impl Future<Output = anyhow::Result<()>>,
    ) -> anyhow::Result<()> {
        let overdue = async {
            self.0.stop.cancelled().await;
            self.0.abandon.run_until_cancelled(sleep(GRACE)).await;
        };
        tokio::select! {
            biased;
            worked = work => worked,
            () = overdue => Ok(()),
            () = self.announce_losses() => Ok(()),
        }
    }

    async fn announce_losses(&self) {
        let mut announced = 0;
        loop {
            sleep(LOSSES_EVERY).await;
            if let Some((lost, loss)) = self.loss().filter(|(lost, _)| *lost > announced) {
                announced = lost;
                self.alert("error", &format!("{loss}; relaying goes on"));
            }
        }
    }

    fn loss(&self) -> Option<(u64, String)> {
        let recording = self.recording()?;
        let lost = plural(recording.lost, "exchange");
        let problem = recording.problem?;
        Some((
            recording.lost,
            format!("{lost} LOST, not recorded: {problem}"),
        ))
    }

    async fn await_judge(&self, engine: JoinHandle<()>) -> anyhow::Result<()> {
        self.0.stop.cancel();
        let joined = spawn_blocking(move || engine.join());
        let reassure = async {
            sleep(LOSSES_EVERY).await;
            if self.backlog() > 0 {
                let backlog = plural(self.backlog(), "exchange");
                let _ = writeln!(
                    io::stderr(),
                    "{backlog} still to judge; Ctrl-C leaves them to `check`"
                );
            }
            std::future::pending().await
        };
        let joined = tokio::select! {
            joined = joined => joined,
            never = reassure => never,
        };
        joined?.map_err(|_| anyhow!("the judge ended abnormally"))
    }

    fn conclude(&self) -> anyhow::Result<Ending> {
        let mut about = self.about();
        let state = self.state();
        let is_whole = state.phase == Phase::Ended;
        if !is_whole {
            about.is_unfinished = true;
            let warning = "stopped before the end; `gridtap check` judges all of it";
            about.warnings.push(warning.to_owned());
        }
        let ledger = self.lock_ledger();
        let report = Report {
            ledger: &ledger,
            about: &about,
            changes: None,
            example_messages: &ExampleMessages::default(),
            full: false,
        };
        let _ = report.write_summary(Colours::for_stream(&io::stdout()), &mut io::stdout().lock());
        if self.0.recorder.is_some() && ledger.last() > 0 {
            let capture = self.0.capture.path().display();
            let _ = writeln!(io::stderr(), "for the details: gridtap check {capture}");
        }
        if let Some(fault) = self.loss().map(|(_, loss)| loss).or(state.fault) {
            bail!("{}", escape_control(&fault));
        }
        Ok(if is_whole || self.0.recorder.is_none() {
            Ending::Judged(report.outcome())
        } else {
            Ending::Unfinished
        })
    }
}

impl ExchangeSink for Recorder {
    fn record(&self, exchange: Exchange) {
        Recorder::record(self, exchange);
    }

    fn room(&self) -> BoxFuture<'_, ()> {
        Box::pin(Recorder::room(self))
    }
}
