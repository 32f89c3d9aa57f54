//! The report for a person at a terminal.
//!
//! It opens with who must fix what, goes on to what was not checked and to the test plans, and
//! ends with the verdict, where the eye lands.
//!
//! ```text
//! To fix for Hub: 1 defect
//!
//!   1. FAIL the date is malformed (7 times in 3 exchanges)
//!      at        response.body/readings/*/date
//!      example   #2 GET https://hub.example/meters/1002 -> 200
//!      expected  YYYY-MM-DD   actual  20/05/2026
//!      breaks    M.1, M.4; case T.1
//! ```

mod defects;
mod layout;
mod plan;

use std::io::{self, Write};

use self::layout::{cut, wrap};
use super::sequence::{self, Sequence};
use super::{Changes, Colours, Label, Report, words};
use crate::ledger::{GapKind, Role};
use crate::util::text::{escape_control, plural};

/// How much is listed by default, and with `--full`.
const CONVERSATIONS: [usize; 2] = [10, 1000];
const CHANGES: [usize; 2] = [50, usize::MAX];
const GAPS: [usize; 2] = [20, usize::MAX];

/// Gaps named in the summary that ends a live run.
const MAX_BRIEF_GAPS: usize = 5;

const SEE_FULL: &str = " (--full lists them)";

pub fn write(report: &Report, colours: Colours, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut page = Page {
        report,
        colours,
        out,
    };
    let roles = report.ledger.roles();
    page.opening(&roles)?;
    for role in &roles {
        page.defects(role)?;
    }
    page.gaps(page.room(GAPS))?;
    page.conversations()?;
    page.plans()?;
    page.response_times()?;
    page.broken_answers()?;
    let notes = report.notes()?.into_iter();
    page.section(
        "Notes",
        notes.map(|(id, text)| format!("#{id} {}", escape_control(text))),
    )?;
    if let Some(changes) = report.changes {
        page.changes(changes)?;
    }
    Ok(page.summary(&roles)?)
}

/// Reads only the totals and one row for each line, so that stopping a long run takes no time.
pub fn write_brief(report: &Report, colours: Colours, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut page = Page {
        report,
        colours,
        out,
    };
    let roles = report.ledger.roles();
    writeln!(page.out)?;
    for role in &roles {
        page.defect_headlines(role)?;
    }
    page.gaps(MAX_BRIEF_GAPS)?;
    page.broken_answers()?;
    Ok(page.summary(&roles)?)
}

/// A text report that is being written.
struct Page<'a> {
    report: &'a Report<'a>,
    colours: Colours,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    /// A report with nothing to fix is short enough to need only its summary.
    fn opening(&mut self, roles: &[Role]) -> io::Result<()> {
        if let Some(title) = &self.report.about.title {
            writeln!(self.out, "{}\n", self.colours.bold(escape_control(title)))?;
        }
        if roles.iter().all(|role| role.defects.is_empty()) {
            return Ok(());
        }
        self.verdict()?;
        let unchecked = self
            .report
            .unchecked()
            .map(|unchecked| format!("not checked: {unchecked}"));
        for line in self.scores(roles).into_iter().chain(unchecked) {
            writeln!(self.out, "  {line}")?;
        }
        writeln!(self.out)
    }

    /// A line for each role, as in `DH  FAIL  2 defects  (3 pass, 39 fail)`.
    fn scores(&self, roles: &[Role]) -> Vec<String> {
        let width = roles
            .iter()
            .map(|role| words::role(role).chars().count())
            .max()
            .unwrap_or(0);
        let outcome_width = roles
            .iter()
            .map(|role| role.outcome().name().len())
            .max()
            .unwrap_or(0);
        let line = |role: &Role| {
            let outcome = self.colours.label(Label::of(role.outcome()), outcome_width);
            let to_fix = words::to_fix(role).map(|to_fix| format!("{to_fix}; "));
            let aside = if role.under_test {
                ""
            } else {
                "; not under test"
            };
            let exchanges = plural(role.counts.total(), "exchange");
            format!(
                "{:width$}  {outcome}  {}{exchanges}: {}{aside}",
                words::role(role),
                to_fix.unwrap_or_default(),
                words::counts(&role.counts)
            )
        };
        roles.iter().map(line).collect()
    }

    /// The gaps that share their advice stand together, and it is given once after them.
    fn gaps(&mut self, room: usize) -> anyhow::Result<()> {
        let gaps = self.report.gaps()?;
        let mut shown = Vec::from_iter(gaps.iter().take(room));
        shown.sort_by_key(|gap| {
            let first_alike = gaps
                .iter()
                .position(|other| other.explanation.advice == gap.explanation.advice);
            (gap.kind, first_alike)
        });
        let width = shown
            .iter()
            .map(|gap| gap.kind.name().len())
            .max()
            .unwrap_or(0);
        let indent = " ".repeat(width + 2);
        let mut lines = Vec::new();
        for (number, gap) in shown.iter().enumerate() {
            let ids = gap.named_exchanges().map(|ids| format!(" ({ids})"));
            let reason = format!(
                "{}{}",
                escape_control(&gap.explanation.reason),
                ids.unwrap_or_default()
            );
            let kind = self.colours.label(Label::of_gap(gap.kind), width);
            lines.push(format!("{kind}  {}", wrap(&reason, width + 4)));
            let next = shown
                .get(number + 1)
                .and_then(|next| next.explanation.advice.as_ref());
            if let Some(advice) = gap
                .explanation
                .advice
                .as_ref()
                .filter(|advice| Some(*advice) != next)
            {
                let advice = wrap(&format!("To do: {}", escape_control(advice)), width + 4);
                lines.push(format!("{indent}{}", self.colours.dim(advice)));
            }
        }
        if gaps.len() > shown.len() {
            lines.push(format!(
                "and {} more (`gridtap check --full` lists them)",
                gaps.len() - shown.len()
            ));
        }
        Ok(self.section("Not checked", lines)?)
    }

    fn conversations(&mut self) -> anyhow::Result<()> {
        let (sequences, left_out) = sequence::gather(self.report.ledger, self.room(CONVERSATIONS))?;
        let mut lines: Vec<_> = sequences
            .iter()
            .flat_map(|sequence| self.sequence(sequence))
            .collect();
        if !lines.is_empty() && left_out > 0 {
            lines.push(format!("and {left_out} more"));
        }
        Ok(self.section("Conversations", lines)?)
    }

    fn sequence(&self, sequence: &Sequence) -> Vec<String> {
        let outcome = self.colours.label(sequence.outcome, 0);
        let mut lines = vec![format!("{outcome} {}", sequence.title)];
        lines.extend(
            sequence
                .cases
                .iter()
                .map(|case| format!("  case {}", wrap(case, 9))),
        );
        for step in &sequence.steps {
            lines.push(format!(
                "  {}. #{} {}",
                step.number, step.exchange, step.label
            ));
            for (outcome, text) in &step.problems {
                let text = wrap(text, outcome.word.len() + 10);
                lines.push(format!("       {} {text}", self.colours.label(*outcome, 0)));
            }
        }
        let waiting = sequence.waiting_for.iter();
        lines.extend(waiting.map(|step| format!("  stopped here, waiting for {step}")));
        lines
    }

    /// The endpoints that were slower than their pack's threshold. The HTML report has the rest.
    fn response_times(&mut self) -> io::Result<()> {
        let Report { ledger, full, .. } = *self.report;
        let lines = ledger
            .tally()
            .latency
            .iter()
            .filter_map(|((endpoint, threshold), latency)| {
                let endpoint = escape_control(ledger.catalog().endpoint((*endpoint)?));
                let threshold = threshold.filter(|_| full || latency.over_threshold > 0)?;
                let p95 = words::duration(latency.percentile(95));
                let over = format!("{} of {}", latency.over_threshold, latency.count);
                Some(format!(
                    "{p95:>8}  {endpoint}  ({over} over {threshold} ms)"
                ))
            });
        self.section("Response times, 95th percentile", lines)
    }

    /// The transport errors, unless the gaps have told them all.
    fn broken_answers(&mut self) -> io::Result<()> {
        let tally = self.report.ledger.tally();
        let gaps = tally.gaps();
        let is_told = |id| {
            gaps.iter()
                .any(|gap| gap.key.kind <= GapKind::Miss && gap.exchanges.contains(id))
        };
        let untold = tally
            .transport
            .iter()
            .filter(|errors| !is_told(errors.latest_exchange));
        let lines = untold.map(|errors| {
            let cause = errors.latest.cause.name();
            let text = format!(
                "{} {cause}, latest #{}: {}",
                errors.count, errors.latest_exchange, errors.latest
            );
            wrap(&escape_control(&text), 4)
        });
        self.section("Transport errors (no party's failure)", lines)
    }

    fn changes(&mut self, changes: &Changes) -> io::Result<()> {
        let titles = [
            "Newly failing",
            "Fixed",
            "Failed in the baseline and not tested now",
        ];
        for (title, (label, list)) in titles.into_iter().zip(changes.lists()) {
            let label = self.colours.label(label, 0);
            let lines = list
                .iter()
                .map(|change| format!("{label} {}", escape_control(&change.to_string())));
            self.section(title, cut(lines.collect(), self.room(CHANGES), SEE_FULL))?;
        }
        Ok(())
    }

    fn summary(&mut self, roles: &[Role]) -> io::Result<()> {
        let Self {
            report, colours, ..
        } = *self;
        let waivers = report
            .waivers()
            .map(|(waiver, lowered)| words::waiver(waiver, lowered));
        self.section("Waivers", waivers)?;
        let warning = colours.label(Label::WARNING, 0);
        let warnings = report.warnings().into_iter();
        self.section(
            "Warnings",
            warnings.map(|text| format!("{warning} {}", wrap(&escape_control(&text), 10))),
        )?;

        let tally = report.ledger.tally();
        let mut lines = vec![words::totals(tally)];
        lines.extend(self.scores(roles));
        let mut add = |label: &str, text: &str| {
            lines.push(wrap(&escape_control(&format!("{label}: {text}")), 4));
        };
        if let Some(unchecked) = report.unchecked() {
            add("not checked", &unchecked);
        }
        if tally.transport_errors() > 0 {
            add("transport errors", &tally.transport_errors().to_string());
        }
        if tally.injected > 0 {
            add("injected faults", &words::injected(tally.injected));
        }
        for coverage in report.ledger.coverage() {
            add(
                &coverage.pack.name,
                &words::progress(&coverage.root.progress),
            );
        }
        for (name, value) in report.settings() {
            add(&name, &value);
        }
        if let Some(changes) = report.changes {
            add("baseline", &changes.to_string());
        }
        self.section("Summary", lines)?;
        self.verdict()
    }

    fn verdict(&mut self) -> io::Result<()> {
        let (label, sentence) = self.report.verdict();
        writeln!(self.out, "{}: {sentence}", self.colours.label(label, 0))
    }

    /// A section with no lines is left out.
    fn section(&mut self, title: &str, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
        let mut lines = lines.into_iter().peekable();
        if lines.peek().is_none() {
            return Ok(());
        }
        writeln!(self.out, "{}", self.colours.bold(title))?;
        for line in lines {
            writeln!(self.out, "  {line}")?;
        }
        writeln!(self.out)
    }

    fn room(&self, limits: [usize; 2]) -> usize {
        limits[usize::from(self.report.full)]
    }
}
