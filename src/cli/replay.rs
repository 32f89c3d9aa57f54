//! `gridtap replay`: plays recorded traffic in the dashboard.

use std::path::PathBuf;
use std::slice;

use anyhow::ensure;

use super::Exit;
use super::options::{JudgeOptions, RedactOptions};
use crate::session::{Session, Speed};

/// Play any input in the dashboard
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A capture, HAR file, XML or EDIFACT document, e-mail, zip, a folder of those, or -
    #[arg(value_name = "INPUT")]
    input: PathBuf,

    /// Play N times as fast as it was recorded, or all at once [default: 1; max with --follow]
    #[arg(long, value_name = "N|max", value_parser = speed, allow_negative_numbers = true)]
    speed: Option<Speed>,

    /// Start paused; the . key then plays one exchange at a time
    #[arg(long, conflicts_with_all = ["speed", "headless"])]
    step: bool,

    /// Go on as another process records into the capture
    #[arg(long)]
    follow: bool,

    /// Print a line for each exchange instead of the dashboard [default without a terminal]
    #[arg(long)]
    headless: bool,

    #[command(flatten)]
    judge: JudgeOptions,

    #[command(flatten)]
    redact: RedactOptions,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let (inputs, judge_config) = args
        .judge
        .open(slice::from_ref(&args.input), &args.redact)?;
    let redactor = args.redact.redactor(&judge_config)?;
    let stored = inputs.manifest();
    let setup = args.judge.setup(judge_config, stored, args.headless);
    ensure!(
        !(args.step && setup.headless),
        "--step needs a terminal, to take each step in"
    );
    let speed = match args.speed {
        Some(speed) => speed,
        None if args.step => Speed::Paused,
        None if args.follow => Speed::Max,
        None => Speed::Times(1.0),
    };
    let session = Session::replay(setup, &args.input, inputs, &redactor, speed, args.follow)?;
    if args.follow {
        session.announce(&format!("following {}", args.input.display()));
    }
    session.watch(super::show_dashboard).map(Exit::from)
}

fn speed(text: &str) -> Result<Speed, &'static str> {
    match text.strip_suffix('x').unwrap_or(text).parse::<f64>() {
        _ if text.eq_ignore_ascii_case("max") => Ok(Speed::Max),
        Ok(times) if times > 0.0 && times.is_finite() => Ok(Speed::Times(times)),
        _ => Err("give a number above 0, such as 10 or 0.5, or max"),
    }
}

const AFTER_HELP: &str = "\
Examples:
  gridtap replay captures/monday --speed max    browse a whole capture
  gridtap replay traffic.har --speed 10         watch it at ten times its pace
  gridtap replay traffic.har --step             one exchange for each press of .
  gridtap replay captures/today --follow        a second screen on a running proxy

In the dashboard, Space pauses, + and - change the speed, and ? lists the keys. No wait between
two exchanges lasts longer than 10 seconds. Nothing is sent; see `resend` and `serve` for that.";
