use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use tokio::time::{Instant, sleep_until};
use tokio_util::sync::CancellationToken;

use super::Exit;
use super::export::{deliver, print_warnings};
use super::net_options::{UpstreamOptions, header_lines};
use super::options::{FilterOptions, JudgeOptions, RecordOptions};
use crate::capture::Recorder;
use crate::exchange::Exchange;
use crate::formats::Inputs;
use crate::net::Client;
use crate::redact::Redactor;
use crate::resend::{Changes, Resend, ResendOptions, Target, shows_acceptance};
use crate::session::offline;

/// Send a capture's requests again, then record, judge and compare
///
/// Every request goes to the target, whichever host it was recorded for, and that includes those
/// that change or delete data.
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A capture, HAR file, a zip or folder of those, or -
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// The server to send to; a path in it goes before each recorded path that lacks it
    #[arg(long, value_name = "URL")]
    target: String,

    /// Set this header on the requests; repeatable, or one to a line in the variable
    #[arg(long = "header", short = 'H', value_name = "NAME: VALUE")]
    #[arg(env = "GRIDTAP_HEADER", hide_env_values = true, value_delimiter = '\n')]
    headers: Vec<String>,

    /// Short for --header 'Authorization: Bearer TOKEN'
    #[arg(long, env = "GRIDTAP_TOKEN", hide_env_values = true)]
    token: Option<String>,

    /// The secret for a field that was fingerprinted; repeatable, or one to a line in the variable
    #[arg(long = "credential", value_name = "NAME=VALUE")]
    #[arg(
        env = "GRIDTAP_CREDENTIAL",
        hide_env_values = true,
        value_delimiter = '\n'
    )]
    credentials: Vec<String>,

    /// Short for --credential client_secret=SECRET
    #[arg(long, value_name = "SECRET")]
    #[arg(env = "GRIDTAP_CLIENT_SECRET", hide_env_values = true)]
    client_secret: Option<String>,

    /// 1 is the recorded pace, 2 is twice as fast, and max is flat out
    #[arg(long, value_name = "N|max", default_value = "max", value_parser = speed)]
    speed: f64,

    /// Leave this field out of the comparison, as well as those that packs call volatile; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    ignore: Vec<String>,

    /// Also write what changed to this file, as JSON
    #[arg(long, value_name = "FILE")]
    changes: Option<PathBuf>,

    /// Exit 1 if anything changed or could not be sent, and 0 otherwise, whatever the verdicts
    #[arg(long)]
    fail_on_change: bool,

    #[command(flatten)]
    filter: FilterOptions,

    #[command(flatten)]
    upstream: UpstreamOptions,

    #[command(flatten)]
    record: RecordOptions,

    #[command(flatten)]
    judge: JudgeOptions,
}

pub fn run(mut args: Args) -> anyhow::Result<Exit> {
    super::output::ensure_new_capture(args.record.capture.as_deref(), &args.inputs)?;
    super::output::ensure_free(args.changes.as_deref(), &args.inputs)?;
    // gridtap is the client here, and leaves out the secrets that it was not given.
    args.judge.default_under_test = Some("server".to_owned());
    let target = Target::parse(&args.target).context("--target")?;
    let (inputs, judge_config) = args.judge.open(&args.inputs, &args.record.redact)?;
    let config = args.judge.config()?;
    let client = args
        .upstream
        .client(target.origin(), &config.identities, &config.hosts)?;
    let mut resend = Resend::new(ResendOptions {
        target: target.clone(),
        headers: args.headers()?,
        credentials: args.credentials()?,
        assigned_ids: judge_config.registry.traits().assigned_ids,
        ignored: args.ignore.clone(),
        has_accepted: args.has_accepted(),
        redactor: Redactor::new(
            &[&judge_config.secrets[..], &args.record.redact.secrets].concat(),
        )?,
        judges: [judge_config.judge()?, judge_config.judge()?],
    });
    let mut base = inputs.manifest().for_new_traffic();
    base.insecure = args.upstream.insecure;
    let progress = inputs.progress();
    let selected = offline::select(inputs, &judge_config, &args.filter.filter())?;
    print_warnings(&progress);

    let session = args.record.start(&args.judge, base)?;
    session.announce(&format!("sending to {}", target.origin()));
    let sender = Sender {
        client,
        recorder: session.recorder().context("nothing is recording")?,
        stop: session.stop_token(),
        speed: args.speed,
    };
    let sending = super::run_session(session, sender.send_all(selected, &mut resend));
    let exit = tokio::runtime::Runtime::new()?.block_on(sending);
    print_warnings(&progress);
    args.conclude(&resend.finish(), exit)
}

impl Args {
    fn headers(&self) -> anyhow::Result<Vec<(String, String)>> {
        let token = self.token.iter().filter(|token| !token.is_empty());
        let token = token.map(|token| format!("Authorization: Bearer {token}"));
        header_lines(
            &token
                .chain(self.headers.iter().cloned())
                .collect::<Vec<_>>(),
        )
    }

    fn credentials(&self) -> anyhow::Result<Vec<(String, String)>> {
        let lines = self
            .credentials
            .iter()
            .filter(|line| !line.trim().is_empty());
        let secret = self
            .client_secret
            .iter()
            .filter(|secret| !secret.is_empty());
        let secret = secret.map(|secret| Some(("client_secret", secret.as_str())));
        let pairs = lines.map(|line| line.trim_end_matches('\r').split_once('='));
        let pairs = secret
            .chain(pairs)
            .map(|pair| pair.map(|(name, value)| (name.trim().into(), value.into())));
        let pairs: Option<_> = pairs.collect();
        pairs.context("write each --credential as NAME=VALUE")
    }

    /// A fault in an input is reported when it is read for sending.
    fn has_accepted(&self) -> bool {
        let can_reread = |path: &PathBuf| path.is_file() || path.is_dir();
        self.inputs.iter().all(can_reread)
            && Inputs::open(&self.inputs, Redactor::keeping_secrets()).is_ok_and(|inputs| {
                let mut exchanges = inputs.exchanges().map_while(Result::ok);
                exchanges.any(|exchange| shows_acceptance(&exchange))
            })
    }

    fn conclude(&self, changes: &Changes, exit: anyhow::Result<Exit>) -> anyhow::Result<Exit> {
        super::output::print(|out| Ok(write!(out, "{changes}")?))?;
        if let Some(path) = &self.changes {
            deliver(Some(path), |out| Ok(out.write_all(&changes.to_json()?)?))?;
        }
        let exit = exit?;
        if changes.sent == 0 && changes.not_sent > 0 {
            bail!("no request could be sent");
        }
        ensure!(
            changes.sent == 0 || changes.answered > 0,
            "the target answered no request"
        );
        Ok(match changes.changed + changes.not_sent {
            _ if !self.fail_on_change || changes.sent == 0 || exit == Exit::CouldNotRun => exit,
            0 => Exit::Success,
            _ => Exit::Failed,
        })
    }
}

struct Sender {
    client: Client,
    recorder: Recorder,
    stop: CancellationToken,
    speed: f64,
}

impl Sender {
    /// One at a time, since a request may need what the answer before it holds.
    async fn send_all(
        self,
        exchanges: impl Iterator<Item = anyhow::Result<(u64, Exchange)>>,
        resend: &mut Resend,
    ) -> anyhow::Result<()> {
        let mut first = None;
        for numbered in exchanges {
            let (id, recorded) = numbered?;
            let Some(request) = resend.prepare(id, &recorded) else {
                continue;
            };
            if let Some(started) = recorded.timing.started.filter(|_| self.speed.is_finite()) {
                let (then, now) = *first.get_or_insert((started, Instant::now()));
                let seconds = started.saturating_sub(then) as f64 / 1e6 / self.speed;
                let wait = Duration::from_secs_f64(seconds.clamp(0.0, u32::MAX.into()));
                self.stop.run_until_cancelled(sleep_until(now + wait)).await;
            }
            ensure!(
                !self.stop.is_cancelled(),
                "stopped before exchange {id} was sent"
            );
            let now = self.client.send(request).await;
            self.recorder.record(now.clone());
            resend.compare(id, &recorded, now);
        }
        Ok(())
    }
}

fn speed(text: &str) -> Result<f64, &'static str> {
    match text.parse() {
        _ if text == "max" => Ok(f64::INFINITY),
        Ok(times) if times > 0.0 => Ok(times),
        _ => Err("it must be a number above 0, or max"),
    }
}

const AFTER_HELP: &str = "\
Examples:
  gridtap resend captures/monday --target https://localhost:8443 --token \"$TOKEN\"
  gridtap resend captures/vtn --target http://localhost:3000 --client-secret \"$SECRET\"
  gridtap resend traffic.har --target http://localhost:3000 --filter method:GET --speed 1
  gridtap resend captures/monday --target http://localhost:3000 --fail-on-change --changes changes.json

Exit codes: 0 nothing failed, 1 something failed, 2 could not run, 3 nothing was judged.";
