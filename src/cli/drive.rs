//! `gridtap drive`.

use std::io::{self, IsTerminal};
use std::net::IpAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, ensure};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use regex::Regex;
use tokio_util::sync::CancellationToken;

use super::Exit;
use super::net_options::{UpstreamOptions, header_lines};
use super::options::{JudgeOptions, RecordOptions};
use super::output;
use crate::capture::Manifest;
use crate::drive::{DriveOptions, Driver, PacedClient, Wanted};
use crate::exchange::UrlParts;
use crate::filter::Filter;
use crate::judge::CaseRef;
use crate::ledger::TestScope;
use crate::rules::PackRegistry;
use crate::session::offline;
use crate::util::text::{escape_control, plural};

/// Send the requests of a pack's test plan, then record and judge
///
/// The server is under test unless --under-test says otherwise, since many requests are bad on
/// purpose.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The pack whose plan to send
    #[arg(value_name = "PACK")]
    plan: String,

    /// The server to send to, with any base path
    #[arg(long, value_name = "URL")]
    target: String,

    /// Only this case, scenario or suite; a closing * matches any ending (repeatable)
    #[arg(long = "case", value_name = "ID", value_delimiter = ',')]
    cases: Vec<String>,

    /// Only the cases that this capture has not covered (repeatable)
    #[arg(long, value_name = "CAPTURE")]
    unseen: Vec<PathBuf>,

    /// Requests a second, or max [default: 5, and max on loopback]
    #[arg(long, value_name = "N|max", value_parser = interval)]
    rate: Option<Duration>,

    /// The access token to send
    #[arg(long, env = "GRIDTAP_TOKEN", hide_env_values = true)]
    token: Option<String>,

    /// For a plan that gets its own token
    #[arg(long, value_name = "ID", env = "GRIDTAP_CLIENT_ID")]
    client_id: Option<String>,

    /// The secret of --client-id
    #[arg(
        long,
        value_name = "SECRET",
        env = "GRIDTAP_CLIENT_SECRET",
        hide_env_values = true
    )]
    client_secret: Option<String>,

    /// Add this header to the requests, and record it as a secret; repeatable, or one to a line in
    /// the variable
    #[arg(long = "header", short = 'H', value_name = "NAME: VALUE")]
    #[arg(env = "GRIDTAP_HEADER", hide_env_values = true, value_delimiter = '\n')]
    headers: Vec<String>,

    /// Let a plan that changes data do so at a target that is not on loopback
    #[arg(long)]
    yes: bool,

    /// Watch in the dashboard instead of a progress bar
    #[arg(long, conflicts_with = "headless")]
    dashboard: bool,

    #[command(flatten)]
    upstream: UpstreamOptions,

    #[command(flatten)]
    record: RecordOptions,

    #[command(flatten)]
    judge: JudgeOptions,
}

const EXAMPLES: &str = "\
Examples:
  gridtap drive cdr-energy --target https://dh.example --token \"$TOKEN\" \\
      --client-cert adr.pem --client-key adr.key --upstream-ca cdr-ca.pem
  gridtap drive cdr-energy --target https://dh.example --unseen captures/monday
  gridtap drive openadr3 --target http://127.0.0.1:8080/openadr3/3.1.0 --case 'events.create*'";

/// What a server that is being tested can be expected to bear.
const DEFAULT_INTERVAL: Duration = Duration::from_millis(200);
const MAX_LISTED_CASES: usize = 8;

/// The starts of the names of standard headers that hold no credentials.
const PLAIN_HEADERS: [&str; 6] = [
    "accept",
    "cache-control",
    "content-",
    "host",
    "if-",
    "user-agent",
];

pub fn run(mut args: Args) -> anyhow::Result<Exit> {
    if !args.judge.packs.contains(&args.plan) {
        args.judge.packs.push(args.plan.clone());
    }
    args.judge.default_under_test = Some("server".to_owned());
    let has_bar = !args.dashboard && !args.record.headless && io::stdout().is_terminal();
    args.record.quiet = has_bar;

    let config = args.judge.config()?;
    let judge_config = args.judge.judge_config(&Manifest::default())?;
    let number = judge_config.registry.position(&args.plan)?;
    let secret_headers = secret_headers(&args.headers, &judge_config.registry)?;
    args.record.redact.secrets.extend(secret_headers);
    let lazy_pack = &judge_config.registry.packs()[number];
    let plan = &lazy_pack.pack()?.info;
    let mut wanted = Wanted::named(plan, &args.cases)?;
    let scope = TestScope::new(&judge_config.settings, &judge_config.registry)?;
    for (index, case) in (0..).zip(&plan.cases) {
        if args.cases.is_empty() && !scope.includes(plan, case) {
            wanted.leave_out(index);
        }
    }
    args.leave_out_seen(&mut wanted, number as u16)?;
    let is_all_seen = wanted.count() == 0 && !args.unseen.is_empty();
    let pack_options = judge_config
        .registry
        .options(&judge_config.settings.facts, &judge_config.settings.packs)?
        .swap_remove(number);
    let pack_options = crate::rules::eval::PackOptions {
        literal: judge_config.settings.literal,
        ..pack_options
    };
    let client = args
        .upstream
        .client(&args.target, &config.identities, &config.hosts)?;
    let mut driver = Driver::new(lazy_pack, pack_options, args.options()?, wanted)?;
    if is_all_seen {
        output::print(|out| {
            Ok(writeln!(
                out,
                "Every case has been seen, so nothing was sent."
            )?)
        })?;
        return Ok(Exit::NothingJudged);
    }
    let is_local = is_loopback(&args.target)
        && args
            .upstream
            .upstream_proxy
            .as_ref()
            .is_none_or(String::is_empty);
    if let Some(writes) = driver.writes() {
        ensure!(
            is_local || args.yes,
            "this plan {writes}; add --yes to do that to {}",
            args.shown_target()
        );
    }

    let session = args.record.start(
        &args.judge,
        Manifest {
            insecure: args.upstream.insecure,
            ..Manifest::default()
        },
    )?;
    let writes = driver
        .writes()
        .map(|writes| format!("; it {writes}"))
        .unwrap_or_default();
    session.announce(&format!(
        "driving {} at {}{writes}",
        args.plan,
        args.shown_target()
    ));
    let runtime = tokio::runtime::Runtime::new()?;
    let sink = Arc::new(session.recorder().context("nothing is recording")?);
    let interval = args.rate.unwrap_or(if is_local {
        Duration::ZERO
    } else {
        DEFAULT_INTERVAL
    });
    let mut paced_client = PacedClient::new(
        runtime.handle().clone(),
        client,
        sink,
        session.stop_token(),
        interval,
    );
    let exit = std::thread::scope(|scope| {
        let (done, driven) = tokio::sync::oneshot::channel();
        let driver = &mut driver;
        scope.spawn(move || {
            let result = driver.run(&mut paced_client, &bar(has_bar));
            done.send(result)
        });
        runtime.block_on(super::run_session(session, async {
            driven.await.context("the driver ended abnormally")?
        }))
    });
    print_skipped(&driver)?;
    exit
}

impl Args {
    fn options(&self) -> anyhow::Result<DriveOptions> {
        ensure!(
            !self.target.contains(['?', '#']),
            "--target takes no query or fragment"
        );
        let given = |value: &Option<String>| value.clone().filter(|value| !value.is_empty());
        Ok(DriveOptions {
            target: self.target.trim_end_matches('/').to_owned(),
            token: given(&self.token)
                .map(|token| token.trim().trim_start_matches("Bearer ").to_owned()),
            client_id: given(&self.client_id),
            client_secret: given(&self.client_secret),
            headers: header_lines(&self.headers)?,
        })
    }

    /// Without any credentials in it.
    fn shown_target(&self) -> String {
        let url = UrlParts::of(&self.target);
        format!(
            "{}://{}{}",
            url.scheme,
            url.authority.rsplit('@').next().unwrap_or_default(),
            url.path
        )
    }

    fn leave_out_seen(&self, wanted: &mut Wanted, pack: u16) -> anyhow::Result<()> {
        if self.unseen.is_empty() {
            return Ok(());
        }
        let (inputs, judge_config) = self.judge.open(&self.unseen, &self.record.redact)?;
        let checked = offline::check(
            inputs,
            &judge_config,
            &Filter::default(),
            offline::CheckOptions::default(),
            &CancellationToken::new(),
        )?;
        for index in 0..checked.ledger.catalog().pack(pack).cases.len() as u32 {
            if checked
                .ledger
                .tally()
                .case(CaseRef { pack, index })
                .outcome()
                .is_some()
            {
                wanted.leave_out(index);
            }
        }
        Ok(())
    }
}

/// The names among `--header` whose values may be credentials.
///
/// A header that rules read by name is left out, since hiding its value would change verdicts.
fn secret_headers(lines: &[String], registry: &PackRegistry) -> anyhow::Result<Vec<String>> {
    let traits = registry.traits();
    let mut secrets = Vec::new();
    for (name, _) in header_lines(lines)? {
        let name = name.to_ascii_lowercase();
        let escaped = regex::escape(&name);
        let lookup = Regex::new(&format!(r"headers(\.{escaped}\b|\['{escaped}'\])"))?;
        let mut files = registry.packs().iter().flat_map(|pack| &pack.source.files);
        let is_plain = PLAIN_HEADERS.iter().any(|start| name.starts_with(start))
            || traits.significant_headers.contains(&name)
            || traits.echoed_headers.contains(&name)
            || files.any(|file| !file.holds_examples() && lookup.is_match(&file.text));
        if !is_plain {
            secrets.push(name);
        }
    }
    Ok(secrets)
}

fn print_skipped(driver: &Driver) -> anyhow::Result<()> {
    output::print(|out| {
        for (reason, cases) in driver.skipped() {
            let (listed, rest) = cases.split_at(cases.len().min(MAX_LISTED_CASES));
            let more = if rest.is_empty() {
                String::new()
            } else {
                format!(" and {} more", rest.len())
            };
            writeln!(
                out,
                "Skipped {}: {}\n  {}{more}",
                plural(cases.len() as u64, "case"),
                escape_control(reason),
                listed.join(", ")
            )?;
        }
        Ok(())
    })
}

fn bar(is_shown: bool) -> ProgressBar {
    let target = if is_shown {
        ProgressDrawTarget::stderr()
    } else {
        ProgressDrawTarget::hidden()
    };
    let style = ProgressStyle::with_template("{bar:30} {pos} of {len} cases  {wide_msg}")
        .expect("the template is valid");
    ProgressBar::with_draw_target(None, target)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear)
}

fn is_loopback(url: &str) -> bool {
    let host = UrlParts::of(url).host();
    host.eq_ignore_ascii_case("localhost")
        || host
            .trim_matches(['[', ']'])
            .parse()
            .is_ok_and(|address: IpAddr| address.is_loopback())
}

/// The time between requests at a rate.
fn interval(rate: &str) -> Result<Duration, &'static str> {
    match rate.parse::<f64>() {
        _ if rate == "max" => Ok(Duration::ZERO),
        Ok(rate) if rate >= 0.001 => Ok(Duration::from_secs_f64(1.0 / rate)),
        _ => Err("give a number of requests a second, or max"),
    }
}
