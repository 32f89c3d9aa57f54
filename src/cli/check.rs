//! `gridtap check`: judges recorded traffic and writes a report.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;
use tokio_util::sync::CancellationToken;

use super::Exit;
use super::options::{FilterOptions, JudgeOptions, RedactOptions};
use crate::decode::text;
use crate::formats::Inputs;
use crate::report::{Colours, Failures, Format, Report, words};
use crate::session::JudgeConfig;
use crate::session::offline::{self, CheckOptions};
use crate::util::text::escape_control;

/// Judge captures, HAR files and documents offline
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A capture, HAR file, XML or EDIFACT document, e-mail, zip, a folder of those, or -
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// The report's format [default: what --output's extension implies, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Write the report to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Compare with an earlier JSON report or INPUT, and exit 1 only for new failures
    #[arg(long, value_name = "EARLIER")]
    baseline: Option<PathBuf>,

    /// List every case and gap, and more examples and conversations
    #[arg(long)]
    full: bool,

    /// Head the report with this title
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// Hide the names, addresses and meter ids that the packs mark as personal
    #[arg(long)]
    mask_personal: bool,

    /// Also hide the values of this header or field; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    mask: Vec<String>,

    /// Leave out the testers' notes
    #[arg(long)]
    no_notes: bool,

    /// Judge on this many threads; the findings are the same [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<u8>>,

    #[command(flatten)]
    filter: FilterOptions,

    #[command(flatten)]
    judge: JudgeOptions,

    #[command(flatten)]
    redact: RedactOptions,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let format = args.format()?;
    let (inputs, mut judge_config) = args.judge.open(&args.inputs, &args.redact)?;
    args.apply_report_flags(&mut judge_config);
    let output = args
        .output
        .as_deref()
        .filter(|path| *path != Path::new("-"));
    super::output::ensure_free(output, &args.inputs)?;
    let stop = offline::stop_on_signal()?;
    let earlier = args.baseline.as_deref().map(|path| {
        let failures = args.earlier_failures(path, &judge_config, &stop);
        failures.context("cannot use the baseline")
    });
    let earlier = earlier.transpose()?;

    let mut checked = args.check(inputs, &judge_config, &stop)?;
    let names = args.inputs.iter().map(|path| path.display().to_string());
    checked.about.inputs = names.collect();
    let interrupted = stop.is_cancelled();
    if interrupted {
        checked.about.is_unfinished = true;
        checked.about.warnings.push(INTERRUPTED.to_owned());
    }
    let changes =
        earlier.map(|earlier| Failures::of(&checked.ledger).map(|now| now.since(earlier)));
    let changes = changes.transpose()?;
    checked.hide_private(&judge_config.report)?;
    let report = Report {
        changes: changes.as_ref(),
        full: args.full,
        ..checked.report()
    };
    deliver(&report, format, output)?;
    ensure!(!interrupted, INTERRUPTED);
    Ok(Exit::of(report.outcome()))
}

impl Args {
    fn format(&self) -> anyhow::Result<Format> {
        match (self.format, &self.output) {
            (Some(format), _) => Ok(format),
            (None, Some(path)) => Format::of_file(path),
            (None, None) => Ok(Format::Text),
        }
    }

    fn apply_report_flags(&self, judge_config: &mut JudgeConfig) {
        let report = &mut judge_config.report;
        report.title = self.title.clone().or(report.title.take());
        report.without_notes |= self.no_notes;
        report.masked.extend(self.mask.iter().cloned());
        if self.mask_personal {
            report
                .masked
                .extend(judge_config.registry.traits().personal);
        }
    }

    fn check(
        &self,
        inputs: Inputs,
        judge_config: &JudgeConfig,
        stop: &CancellationToken,
    ) -> anyhow::Result<offline::Checked> {
        let mut check_options = CheckOptions {
            example_messages: self.format()? == Format::Html,
            is_for_report: true,
            ..CheckOptions::default()
        };
        check_options.threads = self
            .threads
            .map_or(check_options.threads, |threads| threads.get().into());
        offline::check(
            inputs,
            judge_config,
            &self.filter.filter(),
            check_options,
            stop,
        )
    }

    /// Earlier traffic is judged by today's settings, so that only the traffic differs.
    fn earlier_failures(
        &self,
        path: &Path,
        judge_config: &JudgeConfig,
        stop: &CancellationToken,
    ) -> anyhow::Result<Failures> {
        let name = || path.display().to_string();
        if let Some(json) = json_report(path).with_context(name)? {
            return Failures::read(BufReader::new(json)).with_context(name);
        }
        let inputs = Inputs::open(&[path.to_owned()], self.redact.redactor(judge_config)?)?;
        let earlier = self.check(inputs, judge_config, stop)?;
        for warning in earlier.report().warnings() {
            let _ = writeln!(
                io::stderr(),
                "warning: the baseline: {}",
                escape_control(&warning)
            );
        }
        Failures::of(&earlier.ledger)
    }
}

/// The file as UTF-8, if it is a JSON object that does not open as a HAR file does.
fn json_report(path: &Path) -> io::Result<Option<impl Read + use<>>> {
    if !path.is_file() {
        return Ok(None);
    }
    let mut file = File::open(path)?;
    let mut head = Vec::new();
    Read::by_ref(&mut file)
        .take(HEAD_BYTES)
        .read_to_end(&mut head)?;
    file.rewind()?;
    let encoding = text::detect(&head).map(|(encoding, _)| encoding);
    let (opening, ..) = encoding.unwrap_or(encoding_rs::UTF_8).decode(&head);
    let first_key = opening
        .trim_start()
        .strip_prefix('{')
        .and_then(|rest| rest.split('"').nth(1));
    let is_report = first_key.is_some_and(|key| REPORT_KEYS.contains(&key));
    let mut decoder = DecodeReaderBytesBuilder::new();
    let decoder = decoder.encoding(encoding).strip_bom(true);
    Ok(is_report.then(|| decoder.build(file)))
}

fn deliver(report: &Report, format: Format, output: Option<&Path>) -> anyhow::Result<()> {
    match output {
        Some(path) => report.save(format, path)?,
        None => super::output::print(|out| {
            report.write(format, Colours::for_stream(&io::stdout()), out)
        })?,
    }
    if format == Format::Text && output.is_none() {
        return Ok(());
    }
    let mut err = io::stderr().lock();
    for warning in report.warnings() {
        let _ = writeln!(err, "warning: {}", escape_control(&warning));
    }
    if let Some(path) = output {
        let (verdict, sentence) = report.verdict();
        let totals = match report.changes {
            Some(_) => sentence,
            None => words::totals(report.ledger.tally()),
        };
        let verdict = Colours::for_stream(&err).label(verdict, 0);
        let _ = writeln!(
            err,
            "{verdict}: {totals}; the report is in {}",
            path.display()
        );
    }
    Ok(())
}

const HEAD_BYTES: u64 = 1024;

/// The first key of a report as gridtap writes it, and after tools that sort or pick keys.
const REPORT_KEYS: [&str; 5] = ["format", "baseline", "cases", "exchanges", "summary"];

const INTERRUPTED: &str = "interrupted: only part of the input was judged";

const AFTER_HELP: &str = "\
Examples:
  gridtap check captures/monday
  gridtap check traffic.har --under-test server --filter 'outcome:fail status:2xx'
  gridtap check captures/monday --mask-personal --output report.html
  gridtap check captures/today --strict --baseline captures/monday --output junit.xml

Exit codes: 0 nothing failed, 1 something failed, 2 could not run, 3 nothing was judged or,
with --strict, some traffic was not checked.";
