//! The report for CI servers. Each pack gives a suite of its rules and a suite of its cases.
//!
//! ```xml
//! <testsuites name="gridtap" tests="2" failures="1" errors="0" skipped="1">
//!   <testsuite name="my-pack.rules" ...>
//!     <testcase classname="my-pack.rules" name="A.1"><failure message="...">...</failure></testcase>
//!   <testsuite name="my-pack.cases" ...>
//!     <testcase classname="my-pack.cases" name="T.1"><skipped message="unseen"/></testcase>
//! ```
//!
//! `fail` is a failure, `inconclusive` and `unseen` are skipped, and `warn` passes with its text
//! as output. There is a failure or an error exactly when the exit code is not 0.

use std::fmt::Write as _;
use std::io::{self, Write};

use quick_xml::escape::escape;

use super::Report;
use super::problems::{self, Problem};
use super::remarks::Remarks;
use super::words;
use crate::judge::{CaseRef, Outcome, RuleRef};
use crate::ledger::RuleTally;
use crate::util::text::{escape_control, plural};

const EXAMPLES: [usize; 2] = [5, 100];

struct Suite {
    name: String,
    tests: Vec<Test>,
}

struct Test {
    name: String,
    result: Ending,
    message: String,
    /// Inert lines.
    details: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Passed,
    Failure,
    Error,
    Skipped,
}

pub fn write(report: &Report, out: &mut dyn Write) -> anyhow::Result<()> {
    let ledger = report.ledger;
    let problems = problems::gather(ledger, EXAMPLES[usize::from(report.full)])?;
    let remarks = Remarks::gather(ledger)?;
    let mut applied = ledger.tally().rules();
    applied.sort_by_key(|(rule, _)| *rule);
    let mut suites = Vec::new();
    for (pack, info) in ledger.catalog().packs() {
        let rules = applied.iter().filter(|(rule, _)| rule.pack == pack);
        let rules = rules.map(|(it, tally)| rule(report, *it, tally, &problems));
        suites.push(Suite {
            name: format!("{}.rules", info.name),
            tests: rules.collect(),
        });
        let cases = (0..info.cases.len() as u32)
            .map(|index| case(report, &remarks, CaseRef { pack, index }));
        suites.push(Suite {
            name: format!("{}.cases", info.name),
            tests: cases.collect(),
        });
    }
    suites.push(Suite {
        name: "gridtap".to_owned(),
        tests: vec![run(report)?],
    });
    suites.retain(|suite| !suite.tests.is_empty());

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let all = totals(suites.iter().flat_map(|suite| &suite.tests));
    writeln!(out, r#"<testsuites name="gridtap" {all}>"#)?;
    for suite in &suites {
        suite.write(out)?;
    }
    Ok(writeln!(out, "</testsuites>")?)
}

fn rule(report: &Report, rule: RuleRef, tally: &RuleTally, problems: &[Problem]) -> Test {
    let catalog = report.ledger.catalog();
    let pack = &catalog.pack(rule.pack).name;
    let info = catalog.rule(rule);
    let mut details = String::new();
    let own = || problems.iter().filter(|problem| problem.rule == rule);
    own().for_each(|problem| describe(problem, &mut details));
    let first = own().next().and_then(|it| Some((it, it.examples.first()?)));
    let mut message = match first {
        Some((problem, example)) => format!("{}: {}", problem.party, example.message),
        None => words::counts(&tally.others),
    };
    let mut result = Ending::of(tally.under_test.worst());
    if tally.under_test.total() == 0 {
        message.insert_str(0, "not under test: ");
    }
    let is_known = report.changes.is_some_and(|it| !it.has_new(pack, &info.id));
    if result == Ending::Failure && is_known {
        result = Ending::Skipped;
        message.insert_str(0, "failed in the baseline too: ");
    }
    Test {
        name: format!("{} {}", info.id, info.title.trim()),
        result,
        message,
        details,
    }
}

fn describe(problem: &Problem, text: &mut String) {
    let outcome = problem.outcome.name();
    let exchanges = plural(problem.exchanges, "exchange");
    let aside = if problem.under_test {
        ""
    } else {
        ", not under test,"
    };
    let _ = writeln!(
        text,
        "{outcome} for {}{aside} in {exchanges}",
        problem.party
    );
    let _ = writeln!(text, "source: {}", problem.source);
    if let Some(reason) = &problem.waived {
        let _ = writeln!(text, "waived: {reason}");
    }
    for example in &problem.examples {
        let _ = writeln!(
            text,
            "#{} {}\n  {}",
            example.id, example.exchange, example.message
        );
        for (label, value) in example.details() {
            let _ = writeln!(text, "    {label:9} {value}");
        }
    }
    if let Some(also) = problem.also() {
        let _ = writeln!(text, "also {also}");
    }
}

fn case(report: &Report, remarks: &Remarks, case: CaseRef) -> Test {
    let ledger = report.ledger;
    let info = ledger.catalog().case(case);
    let tally = ledger.tally().case(case);
    let mut message = words::case_outcome(tally.outcome()).to_owned();
    message.extend(remarks.on(case).map(|remark| format!(": {remark}")));
    let mut result = Ending::of(tally.outcome());
    // Against a baseline the rules say what is new, and a case only repeats them.
    if result == Ending::Failure && report.changes.is_some() {
        result = Ending::Skipped;
        message.insert_str(0, "see its rules for what is new; ");
    }
    let by_hand = info.by_hand.iter();
    let by_hand = by_hand.map(|item| format!("check by hand: {}\n", escape_control(item.trim())));
    Test {
        name: format!("{} {}", info.id, info.title.trim()),
        result,
        message,
        details: by_hand.collect(),
    }
}

/// One test stands for the run itself. It carries what belongs to no rule or case.
fn run(report: &Report) -> anyhow::Result<Test> {
    let tally = report.ledger.tally();
    let mut lines = vec![words::totals(tally)];
    lines.extend((report.settings().iter()).map(|(name, value)| format!("{name}: {value}")));
    lines.extend((report.waivers()).map(|(it, n)| format!("waiver: {}", words::waiver(it, n))));
    lines.extend((report.warnings().iter()).map(|text| format!("warning: {text}")));
    lines.extend(tally.transport.iter().map(|errors| {
        let exchanges = plural(errors.count, "exchange");
        format!("transport error in {exchanges}: {}", errors.latest)
    }));
    lines.extend((report.notes()?.iter()).map(|(id, text)| format!("note on #{id}: {text}")));
    for (label, list) in report.changes.iter().flat_map(|changes| changes.lists()) {
        lines.extend(list.iter().map(|change| format!("{label}: {change}")));
    }
    Ok(Test {
        name: "traffic was judged".to_owned(),
        result: tally.outcome().map_or(Ending::Error, |_| Ending::Passed),
        message: report.verdict().1,
        details: lines
            .iter()
            .map(|line| format!("{}\n", escape_control(line)))
            .collect(),
    })
}

impl Ending {
    fn of(outcome: Option<Outcome>) -> Self {
        match outcome {
            Some(Outcome::Pass | Outcome::Warn) => Self::Passed,
            Some(Outcome::Fail) => Self::Failure,
            Some(Outcome::Inconclusive) | None => Self::Skipped,
        }
    }
}

impl Suite {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let suite = attribute(&self.name);
        let totals = totals(self.tests.iter());
        writeln!(out, r#"  <testsuite name="{suite}" {totals}>"#)?;
        for test in &self.tests {
            let name = attribute(&test.name);
            let message = attribute(&test.message);
            let details = escape(&test.details);
            write!(
                out,
                r#"    <testcase classname="{suite}" name="{name}" time="0">"#
            )?;
            match test.result {
                Ending::Failure => {
                    write!(
                        out,
                        r#"<failure type="fail" message="{message}">{details}</failure>"#
                    )?;
                }
                Ending::Error => {
                    write!(
                        out,
                        r#"<error type="unjudged" message="{message}">{details}</error>"#
                    )?;
                }
                Ending::Skipped => write!(out, r#"<skipped message="{message}"/>"#)?,
                Ending::Passed => {}
            }
            if matches!(test.result, Ending::Passed | Ending::Skipped) && !details.is_empty() {
                write!(out, "<system-out>{details}</system-out>")?;
            }
            writeln!(out, "</testcase>")?;
        }
        writeln!(out, "  </testsuite>")
    }
}

fn totals<'a>(tests: impl Iterator<Item = &'a Test> + Clone) -> String {
    let of = |result| tests.clone().filter(|test| test.result == result).count();
    let failures = of(Ending::Failure);
    let errors = of(Ending::Error);
    let skipped = of(Ending::Skipped);
    let all = tests.clone().count();
    format!(r#"tests="{all}" failures="{failures}" errors="{errors}" skipped="{skipped}" time="0""#)
}

fn attribute(text: &str) -> String {
    escape(escape_control(text)).into_owned()
}
