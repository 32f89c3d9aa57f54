//! Judges files and finished captures, for `check` and for the commands that take `--filter`.

use std::time::{Duration, Instant};

use anyhow::Context;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tempfile::TempDir;
use tokio_util::sync::CancellationToken;

use super::masking::{MaskCollector, Masks};
use super::unjudged::Explainer;
use super::{JudgeConfig, ReportOptions, signals};
use crate::capture::{Batch, Capture, Manifest, Reader, Writer};
use crate::exchange::Exchange;
use crate::filter::Filter;
use crate::formats::{Inputs, Progress};
use crate::judge::ExchangeId;
use crate::ledger::{Ledger, TextMask};
use crate::report::{ExampleMessages, Report, RunInfo};

/// Inputs that are done sooner show no progress bar.
const BAR_AFTER: Duration = Duration::from_millis(400);

/// The verdicts on some inputs, and all else that a report needs.
pub struct Checked {
    pub ledger: Ledger,
    pub example_messages: ExampleMessages,
    pub about: RunInfo,
    /// Set if the report is to hide personal data.
    masks: Option<Masks>,
}

/// Choices that change the work done, and no verdict.
#[derive(Clone, Copy)]
pub struct CheckOptions {
    pub threads: usize,
    /// Keep the messages that an HTML report shows.
    pub example_messages: bool,
    /// Gather the personal values that the report is to hide, if any are.
    pub is_for_report: bool,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            example_messages: false,
            is_for_report: false,
        }
    }
}

impl Checked {
    /// Takes out what the report's readers are not to see: personal data, and the testers' notes.
    pub fn hide_private(&mut self, options: &ReportOptions) -> anyhow::Result<()> {
        let about = &mut self.about;
        if options.without_notes {
            about.notes.clear();
        }
        let Some(masks) = self.masks.take() else {
            return Ok(());
        };
        self.ledger = self.ledger.masked(&masks)?;
        self.example_messages.mask(&masks);
        // A fact may name a customer whom the traffic does not.
        about
            .settings
            .facts
            .values_mut()
            .for_each(|value| *value = "masked".into());
        let texts = about
            .notes
            .values_mut()
            .chain(&mut about.inputs)
            .chain(&mut about.filter);
        texts
            .chain(&mut about.warnings)
            .chain(&mut about.settings.ignore)
            .for_each(|text| masks.text(text));
        about.is_masked = true;
        Ok(())
    }

    pub fn report(&self) -> Report<'_> {
        Report {
            ledger: &self.ledger,
            about: &self.about,
            changes: None,
            example_messages: &self.example_messages,
            full: false,
        }
    }
}

/// Judges all of `inputs`, and keeps the exchanges that `filter` matches. The others still count
/// for what rules remember. Once `stop` is cancelled, no more is read.
pub fn check(
    inputs: Inputs,
    judge_config: &JudgeConfig,
    filter: &Filter,
    check_options: CheckOptions,
    stop: &CancellationToken,
) -> anyhow::Result<Checked> {
    let mut reading = Reading::of(inputs);
    let mut hits = Vec::new();
    let batches = reading.by_ref().take_while(|_| !stop.is_cancelled());
    let batches = batches.inspect(|batch| {
        let searched = batch.iter().filter(|_| filter.reads_messages());
        let exchanges = searched.flat_map(|batch| &batch.exchanges);
        hits.extend(exchanges.map(|exchange| filter.search_messages(exchange)));
    });
    let mut checked = judge(batches, judge_config, check_options)?;
    checked.about = judge_config.describe(reading.finish());
    if !filter.is_empty() {
        checked.ledger = checked.ledger.select(filter, &hits)?;
        checked.about.filter = Some(filter.to_string());
    }
    Ok(checked)
}

/// A token that SIGINT or SIGTERM cancels. A second signal ends the process.
pub fn stop_on_signal() -> anyhow::Result<CancellationToken> {
    let stop = CancellationToken::new();
    signals::catch(vec![stop.clone()])?;
    Ok(stop)
}

/// Exchanges that passed a filter, each with its id.
pub type Selected = Box<dyn Iterator<Item = anyhow::Result<(ExchangeId, Exchange)>> + Send>;

/// The exchanges that `filter` matches, each with the id that it has among all of `inputs`.
pub fn select(
    inputs: Inputs,
    judge_config: &JudgeConfig,
    filter: &Filter,
) -> anyhow::Result<Selected> {
    if filter.is_empty() {
        let numbered = (1..).zip(inputs.exchanges());
        return Ok(Box::new(numbered.map(|(id, exchange)| Ok((id, exchange?)))));
    }
    // A later exchange can change an earlier one's verdict, and a pipe cannot be read twice.
    let (scratch, mut writer) = scratch_capture()?;
    let copied = Reading::of(inputs).map(|batch| {
        let mut batch = batch?;
        batch.position = writer.append(&batch.exchanges)?.start;
        Ok(batch)
    });
    let ledger = judge(copied, judge_config, CheckOptions::default())?.ledger;
    Ok(Box::new(Selection {
        ledger,
        filter: filter.clone(),
        last: 0,
        reader: writer.capture().reader()?,
        _scratch: scratch,
    }))
}

pub(super) fn judge(
    batches: impl Iterator<Item = anyhow::Result<Batch>> + Send,
    judge_config: &JudgeConfig,
    check_options: CheckOptions,
) -> anyhow::Result<Checked> {
    let mut judge = judge_config.judge()?;
    let mut explainer = Explainer::new(judge_config)?;
    let mut ledger = Ledger::temporary().within(&judge_config.scope);
    let mut example_messages = ExampleMessages::default();
    let masked = &judge_config.report.masked;
    let is_masking = check_options.is_for_report && !masked.is_empty();
    let mut collector = is_masking.then(|| MaskCollector::new(masked)).transpose()?;
    // Named packs have their cases listed even where there is no traffic.
    let mut named = judge.judge(&[]);
    explainer.explain(&[], &mut named);
    ledger.close(named)?;
    judge.judge_all(check_options.threads, batches, |batch, mut judged| {
        explainer.explain(&batch.exchanges, &mut judged);
        ledger.apply(&batch.exchanges, (batch.position, 0), judged)?;
        let masked = collector
            .as_mut()
            .map(|collector| collector.collect(&batch.exchanges))
            .transpose()?;
        if check_options.example_messages {
            example_messages.collect(masked.as_ref().unwrap_or(&batch.exchanges), &ledger);
        }
        Ok(())
    })?;
    ledger.close(judge.finish())?;
    Ok(Checked {
        ledger,
        example_messages,
        about: RunInfo::default(),
        masks: collector.map(MaskCollector::finish).transpose()?,
    })
}

pub(super) fn scratch_capture() -> anyhow::Result<(TempDir, Writer)> {
    let scratch = TempDir::with_prefix("gridtap-").context("cannot make a temporary folder")?;
    let writer = Capture::create_or_continue(scratch.path(), Manifest::default())?;
    Ok((scratch, writer))
}

/// Inputs being read, with a progress bar if they take long and standard error is a terminal.
pub struct Reading {
    inputs: Inputs,
    progress: Progress,
    started: Instant,
    bar: Option<ProgressBar>,
}

impl Reading {
    pub fn of(inputs: Inputs) -> Self {
        Self {
            progress: inputs.progress(),
            inputs,
            started: Instant::now(),
            bar: None,
        }
    }

    /// What the inputs said about themselves.
    pub fn finish(self) -> RunInfo {
        let stored = self.inputs.manifest();
        RunInfo {
            insecure: stored.insecure,
            lost: stored.lost + self.progress.skipped_entries(),
            is_damaged: self.progress.is_damaged(),
            notes: self.progress.notes(),
            warnings: self.progress.take_warnings(),
            ..RunInfo::default()
        }
    }
}

impl Iterator for Reading {
    type Item = anyhow::Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.started.elapsed() >= BAR_AFTER {
            let bar = self
                .bar
                .get_or_insert_with(|| bar(self.progress.total_bytes()));
            bar.set_position(self.progress.bytes_read());
        }
        self.inputs.next()
    }
}

fn bar(total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (
            ProgressBar::new(total),
            "reading {wide_bar} {bytes} of {total_bytes}, {eta} left",
        ),
        None => (ProgressBar::no_length(), "reading {spinner} {bytes}"),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}

struct Selection {
    ledger: Ledger,
    filter: Filter,
    last: ExchangeId,
    reader: Reader,
    _scratch: TempDir,
}

impl Selection {
    fn next_match(&mut self) -> anyhow::Result<Option<(ExchangeId, Exchange)>> {
        let catalog = self.ledger.catalog();
        while self.last < self.ledger.last() {
            self.last += 1;
            let row = self.ledger.row(self.last)?;
            let Some(row) = row.filter(|row| row.matches(&self.filter, catalog, None)) else {
                continue;
            };
            let exchange = self.reader.exchange(row.position, row.slot as usize)?;
            let hits = self.filter.search_messages(&exchange);
            if row.matches(&self.filter, catalog, Some(hits)) {
                return Ok(Some((row.id, exchange)));
            }
        }
        Ok(None)
    }
}

impl Iterator for Selection {
    type Item = anyhow::Result<(ExchangeId, Exchange)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_match().transpose()
    }
}
