//! The report for a person at a terminal. The verdict comes last, where the eye lands.

use std::io::{self, Write};

use super::baseline::Change;
use super::problems::{self, Problem};
use super::remarks::Remarks;
use super::sequence::{self, Sequence};
use super::words;
use super::{Changes, Colours, Report};
use crate::judge::{CaseRef, Outcome};
use crate::ledger::{Branch, Coverage};
use crate::util::text::{escape_control, plural};

/// How much is listed by default, and with `--full`.
const EXAMPLES: [usize; 2] = [3, 100];
const CONVERSATIONS: [usize; 2] = [10, 1000];
const CHANGES: [usize; 2] = [50, usize::MAX];
const CASES: [usize; 2] = [10, usize::MAX];

/// With more than these, the details have scrolled away, so the rules are named again at the end.
const PROBLEMS_ON_A_SCREEN: usize = 5;

/// Rules named in a summary.
const MAX_BRIEF_RULES: usize = 15;

pub fn write(report: &Report, colours: Colours, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut page = Page {
        report,
        colours,
        out,
    };
    let problems = problems::gather(report.ledger, page.room(EXAMPLES))?;
    for problem in &problems {
        page.problem(problem)?;
    }
    page.conversations()?;
    let remarks = Remarks::gather(report.ledger)?;
    for coverage in report.ledger.coverage() {
        page.coverage(&coverage, &remarks)?;
    }
    page.response_times()?;
    page.transport_errors()?;
    if problems.len() > PROBLEMS_ON_A_SCREEN {
        page.failed_rules()?;
    }
    let notes = report.notes()?.into_iter();
    let notes = notes.map(|(id, text)| format!("#{id} {}", escape_control(text)));
    page.section("Notes", notes)?;
    if let Some(changes) = report.changes {
        page.changes(changes)?;
    }
    Ok(page.summary()?)
}

/// Needs only the totals, so that stopping a long run takes no time.
pub fn write_brief(report: &Report, colours: Colours, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut page = Page {
        report,
        colours,
        out,
    };
    writeln!(page.out)?;
    page.failed_rules()?;
    page.transport_errors()?;
    Ok(page.summary()?)
}

struct Page<'a> {
    report: &'a Report<'a>,
    colours: Colours,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    fn problem(&mut self, problem: &Problem) -> io::Result<()> {
        let Self { colours, out, .. } = self;
        let outcome = colours.outcome(problem.outcome.name(), 0);
        let id = colours.bold(&problem.id);
        writeln!(out, "{outcome} {id}  {}", problem.title)?;
        let aside = if problem.under_test {
            ""
        } else {
            ", not under test"
        };
        let exchanges = plural(problem.exchanges, "exchange");
        writeln!(out, "  party     {}{aside}, in {exchanges}", problem.party)?;
        let source = format!("{}: {}", problem.pack, problem.source);
        writeln!(out, "  source    {}", source.trim_end_matches([':', ' ']))?;
        for (label, text) in [("erratum", &problem.erratum), ("waived", &problem.waived)] {
            if let Some(text) = text {
                writeln!(out, "  {label:9} {text}")?;
            }
        }
        for examples in problem.examples.chunk_by(|one, other| one.id == other.id) {
            let exchange = format!("#{} {}", examples[0].id, examples[0].exchange);
            writeln!(out, "  {}", colours.dim(exchange))?;
            for example in examples {
                writeln!(out, "    {}", example.message)?;
                for (label, value) in example.details() {
                    writeln!(out, "      {label:9} {value}")?;
                }
            }
        }
        if let Some(also) = problem.also() {
            writeln!(out, "  also {also}")?;
        }
        writeln!(out)
    }

    fn failed_rules(&mut self) -> io::Result<()> {
        let ledger = self.report.ledger;
        let colours = self.colours;
        let rules = ledger.tally().rules();
        let troubled = rules.iter().filter_map(|(rule, tally)| {
            let worst = tally.under_test.worst().filter(|it| *it != Outcome::Pass)?;
            let outcome = colours.outcome(worst.name(), 4);
            let rule = ledger.catalog().rule(*rule);
            let id = escape_control(&rule.id);
            let title = escape_control(rule.title.trim());
            Some(format!(
                "{outcome} {id}  {title}  ({})",
                tally.under_test[worst]
            ))
        });
        self.section(
            "Rules, worst first, with their number of findings",
            cut(troubled.collect(), MAX_BRIEF_RULES, ""),
        )
    }

    fn conversations(&mut self) -> anyhow::Result<()> {
        let (sequences, left_out) = sequence::gather(self.report.ledger, self.room(CONVERSATIONS))?;
        let mut lines: Vec<_> = sequences.iter().flat_map(|it| self.sequence(it)).collect();
        if !lines.is_empty() && left_out > 0 {
            lines.push(format!("and {left_out} more"));
        }
        Ok(self.section("Conversations", lines)?)
    }

    fn sequence(&self, sequence: &Sequence) -> Vec<String> {
        let outcome = self.colours.outcome(sequence.outcome, 0);
        let mut lines = vec![format!("{outcome} {}", sequence.title)];
        lines.extend(sequence.cases.iter().map(|case| format!("  case {case}")));
        for step in &sequence.steps {
            lines.push(format!(
                "  {}. #{} {}",
                step.number, step.exchange, step.label
            ));
            for (outcome, text) in &step.problems {
                lines.push(format!(
                    "       {} {text}",
                    self.colours.outcome(outcome, 0)
                ));
            }
        }
        let waiting = sequence.waiting_for.iter();
        lines.extend(waiting.map(|step| format!("  stopped here, waiting for {step}")));
        lines
    }

    fn coverage(&mut self, coverage: &Coverage, remarks: &Remarks) -> io::Result<()> {
        let branches = coverage.root.walk();
        let name = escape_control(&coverage.pack.name);
        let mut lines = vec![words::progress(&coverage.root.progress)];
        lines.extend(self.groups(&coverage.root, 0));
        self.section(&format!("Coverage of {name}"), lines)?;

        let tally = self.report.ledger.tally();
        let catalog = self.report.ledger.catalog();
        let cases = branches.iter().flat_map(|(_, branch)| &branch.cases);
        let (mut seen, unseen): (Vec<CaseRef>, Vec<CaseRef>) =
            cases.partition(|case| tally.case(**case).outcome().is_some());
        let by_hand = seen
            .iter()
            .map(|case| catalog.case(*case))
            .flat_map(|case| {
                let items = case.by_hand.iter();
                items.map(|item| {
                    format!(
                        "[ ] {}  {}",
                        escape_control(&case.id),
                        escape_control(item.trim())
                    )
                })
            });
        let by_hand: Vec<_> = by_hand.collect();
        seen.sort_by_key(|case| std::cmp::Reverse(tally.case(*case).outcome()));
        for (title, cases) in [("Cases seen", seen), ("Left to test", unseen)] {
            let lines = cases
                .into_iter()
                .map(|case| self.case(case, remarks))
                .collect();
            self.section(
                &format!("{title} in {name}"),
                cut(lines, self.room(CASES), FULL),
            )?;
        }
        self.section(&format!("Check by hand in {name}"), by_hand)
    }

    /// A group of which nothing was seen stands for all that is below it.
    fn groups(&self, parent: &Branch, depth: usize) -> Vec<String> {
        let mut lines = Vec::new();
        for branch in &parent.branches {
            let progress = &branch.progress;
            let title = if branch.title == branch.id {
                ""
            } else {
                branch.title
            };
            let name = format!("{}  {}", escape_control(branch.id), escape_control(title));
            let seen = format!("{}/{}", progress.seen.total(), progress.total());
            let outcome = self.colours.outcome(progress.word(), 12);
            let indent = "  ".repeat(depth);
            lines.push(format!("{outcome} {seen:>9}  {indent}{}", name.trim_end()));
            if self.report.full || progress.seen.total() > 0 {
                lines.extend(self.groups(branch, depth + 1));
            }
        }
        lines
    }

    fn case(&self, case: CaseRef, remarks: &Remarks) -> String {
        let ledger = self.report.ledger;
        let info = ledger.catalog().case(case);
        let tally = ledger.tally().case(case);
        let name = format!(
            "{}  {}",
            escape_control(&info.id),
            escape_control(info.title.trim())
        );
        match (tally.outcome(), remarks.on(case)) {
            (_, None) => name,
            (None, Some(hint)) => format!("{name}\n      {}", self.colours.dim(hint)),
            (Some(outcome), Some(remark)) => {
                format!(
                    "{} {name}  ({remark})",
                    self.colours.outcome(outcome.name(), 4)
                )
            }
        }
    }

    /// Only where a pack sets a threshold; the HTML report has the rest.
    fn response_times(&mut self) -> io::Result<()> {
        let ledger = self.report.ledger;
        let lines = (ledger.tally().latency.iter()).filter_map(|(key, latency)| {
            let endpoint = ledger.catalog().endpoint(key.0?);
            let threshold = key.1?;
            let p95 = words::duration(latency.percentile(95));
            let over = format!("{} of {}", latency.over_threshold, latency.count);
            Some(format!(
                "{p95:>8}  {}  ({over} over {threshold} ms)",
                escape_control(endpoint)
            ))
        });
        self.section("Response times, 95th percentile", lines)
    }

    fn transport_errors(&mut self) -> io::Result<()> {
        let lines = self.report.ledger.tally().transport.iter().map(|errors| {
            let cause = errors.latest.cause.name();
            let failure = errors.latest.to_string();
            let count = errors.count;
            let id = errors.latest_exchange;
            format!(
                "{count} {cause}, latest #{id}: {}",
                escape_control(&failure)
            )
        });
        self.section("Transport errors (no party's failure)", lines)
    }

    fn changes(&mut self, changes: &Changes) -> io::Result<()> {
        for (title, label, list) in [
            ("Newly failing", "new", &changes.new),
            ("Fixed", "fixed", &changes.fixed),
            (
                "Failed in the baseline and not tested now",
                "untested",
                &changes.untested,
            ),
        ] {
            let label = self.colours.outcome(label, 0);
            let line = |change: &Change| format!("{label} {}", escape_control(&change.to_string()));
            let lines = list.iter().map(line).collect();
            self.section(title, cut(lines, self.room(CHANGES), FULL))?;
        }
        Ok(())
    }

    fn summary(&mut self) -> io::Result<()> {
        let report = self.report;
        let colours = self.colours;
        let waivers = report.waivers();
        self.section("Waivers", waivers.map(|(it, n)| words::waiver(it, n)))?;
        let warning =
            |text: &String| format!("{} {}", colours.outcome("warning", 0), escape_control(text));
        self.section("Warnings", report.warnings().iter().map(warning))?;

        let tally = report.ledger.tally();
        let mut lines = vec![words::totals(tally)];
        let mut add =
            |label: &str, text: &str| lines.push(format!("{label}: {}", escape_control(text)));
        for (party, counts) in report.parties() {
            add(&party, &counts);
        }
        if tally.transport_errors() > 0 {
            add("transport errors", &tally.transport_errors().to_string());
        }
        for coverage in report.ledger.coverage() {
            add(
                &escape_control(&coverage.pack.name),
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
        let (word, sentence) = report.verdict();
        writeln!(self.out, "{}: {sentence}", colours.outcome(word, 0))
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

const FULL: &str = " (--full lists them)";

fn cut(mut lines: Vec<String>, room: usize, hint: &str) -> Vec<String> {
    if lines.len() > room.saturating_add(1) {
        let more = lines.drain(room..).count();
        lines.push(format!("and {more} more{hint}"));
    }
    lines
}
