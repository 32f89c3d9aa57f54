//! Options, configuration and wiring, with one file for each command.

mod ca;
mod check;
mod completions;
mod config;
mod demo;
mod drive;
mod export;
mod init;
mod log;
mod man;
mod merge;
mod net_options;
mod options;
mod output;
mod proxy;
mod replay;
mod resend;
mod rules;
mod sandbox;
mod serve;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::dashboard;
use crate::judge::Outcome;
use crate::session::{Ending, Session, View};

/// Runs the `gridtap` command with this process's arguments.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    if cli.verbose && !matches!(&cli.command, Command::Rules(args) if args.has_own_verbose()) {
        log::start();
    }
    let exit = cli.command.run().unwrap_or_else(|error| {
        // With standard error closed there is nobody left to tell.
        let _ = writeln!(io::stderr(), "error: {error:#}");
        Exit::CouldNotRun
    });
    ExitCode::from(exit as u8)
}

/// The exit codes, which scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    Failed = 1,
    CouldNotRun = 2,
    NothingJudged = 3,
}

impl Exit {
    /// The exit code for a run's outcome.
    pub fn of(outcome: Option<Outcome>) -> Self {
        match outcome {
            Some(Outcome::Fail) => Self::Failed,
            Some(_) => Self::Success,
            None => Self::NothingJudged,
        }
    }
}

impl From<Ending> for Exit {
    fn from(ending: Ending) -> Self {
        match ending {
            Ending::Judged(outcome) => Self::of(outcome),
            Ending::Unfinished => Self::CouldNotRun,
        }
    }
}

/// Runs a live command's work, with the dashboard unless the session is headless.
async fn run_session(
    session: Session,
    work: impl Future<Output = anyhow::Result<()>>,
) -> anyhow::Result<Exit> {
    session.run(show_dashboard, work).await.map(Exit::from)
}

/// Shows the dashboard, and keeps the log off the terminal meanwhile.
fn show_dashboard(view: &View) -> anyhow::Result<()> {
    log::in_file(|| dashboard::run(view))
}

/// Record energy-sector traffic and judge it against the industry's test documents
#[derive(Debug, Parser)]
#[command(name = "gridtap", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Log what gridtap does to standard error, or to gridtap.log while the dashboard is up
    #[arg(long, short, global = true, help_heading = "Logging")]
    verbose: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    Demo(Box<demo::Args>),
    Proxy(Box<proxy::Args>),
    Check(Box<check::Args>),
    Replay(Box<replay::Args>),
    Serve(Box<serve::Args>),
    Resend(Box<resend::Args>),
    Drive(Box<drive::Args>),
    Sandbox(Box<sandbox::Args>),
    Export(Box<export::Args>),
    Merge(Box<merge::Args>),
    Rules(Box<rules::Args>),
    Ca(Box<ca::Args>),
    Init(Box<init::Args>),
    Completions(Box<completions::Args>),
    Man(Box<man::Args>),
}

impl Command {
    fn run(self) -> anyhow::Result<Exit> {
        match self {
            Self::Demo(args) => demo::run(*args),
            Self::Proxy(args) => proxy::run(*args),
            Self::Check(args) => check::run(*args),
            Self::Replay(args) => replay::run(*args),
            Self::Serve(args) => serve::run(*args),
            Self::Resend(args) => resend::run(*args),
            Self::Drive(args) => drive::run(*args),
            Self::Sandbox(args) => sandbox::run(*args),
            Self::Export(args) => export::run(*args),
            Self::Merge(args) => merge::run(*args),
            Self::Rules(args) => rules::run(*args),
            Self::Ca(args) => ca::run(*args),
            Self::Init(args) => init::run(*args),
            Self::Completions(args) => completions::run(*args),
            Self::Man(args) => man::run(*args),
        }
    }
}

const AFTER_HELP: &str = "\
Start with `gridtap demo`. Each command's --help has examples.

Exit codes: 0 nothing failed, 1 something failed, 2 could not run, 3 nothing was judged.";
