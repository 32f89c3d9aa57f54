//! The report for CI servers. Each pack gives a suite of its rules and a suite of its cases.
//!
//! ```xml
//! <testsuites name="gridtap" tests="2" failures="1" errors="0">
//!   <testsuite name="my-pack.rules" ...>
//!     <testcase classname="my-pack.rules" name="A.1"><failure message="...">...</failure></testcase>
//!   <testsuite name="my-pack.cases" ...>
//!     <testcase classname="my-pack.cases" name="T.1"><skipped message="unseen"/></testcase>
//! ```
//!
//! `fail` is a failure, `inconclusive` and `unseen` are skipped, and `warn` passes with its text
//! as output. The suite `gridtap` has one test, whose output scores the roles and lists the gaps.
//! There is a failure or an error exactly when the exit code is not 0.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{self, Write};

use quick_xml::escape::escape;

use super::remarks::Remarks;
use super::words;
use super::{DefectText, Report};
use crate::judge::{CaseRef, Outcome, RuleRef};
use crate::ledger::{Ledger, RuleTally};
use crate::util::text::{escape_and_truncate, escape_control, plural};

/// Examples of one defect by default, and with `--full`.
const EXAMPLES: [usize; 2] = [1, 10];

struct Suite {
    name: String,
    tests: Vec<Test>,
}

struct Test {
    name: String,
    result: Ending,
    message: String,
    /// Escaped lines.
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
    let texts = rule_texts(ledger, EXAMPLES[usize::from(report.full)])?;
    let remarks = Remarks::gather(ledger)?;
    let mut applied = ledger.tally().rules();
    applied.sort_by_key(|(rule, _)| *rule);
    let mut suites = Vec::new();
    for (pack, info) in ledger.catalog().packs() {
        let rules = applied.iter().filter(|(rule, _)| rule.pack == pack);
        let rules = rules.map(|(applied, tally)| rule(report, *applied, tally, texts.get(applied)));
        suites.push(Suite {
            name: format!("{}.rules", info.name),
            tests: rules.collect(),
        });
        let cases = ledger
            .cases()
            .filter(|listed| listed.pack == pack)
            .map(|listed| case(report, &remarks, listed));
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
    writeln!(out, r#"<testsuites name="gridtap" {all} time="0">"#)?;
    for suite in &suites {
        suite.write(out)?;
    }
    Ok(writeln!(out, "</testsuites>")?)
}

/// What is said about a rule that did not always pass.
#[derive(Default)]
struct RuleText {
    /// Its worst finding, with the weight by which that was chosen.
    worst: Option<((bool, Outcome), String)>,
    /// The defects that break it.
    details: String,
}

fn rule_texts(ledger: &Ledger, examples: usize) -> anyhow::Result<BTreeMap<RuleRef, RuleText>> {
    let catalog = ledger.catalog();
    let mut texts = BTreeMap::<RuleRef, RuleText>::new();
    for row in ledger.rows_with_problems() {
        for finding in row?
            .findings()
            .filter(|finding| finding.outcome != Outcome::Pass)
        {
            let worst = &mut texts.entry(finding.rule).or_default().worst;
            let weight = (finding.under_test, finding.outcome);
            if worst.as_ref().is_none_or(|(known, _)| *known < weight) {
                let message = escape_and_truncate(catalog.message(finding).trim());
                *worst = Some((
                    weight,
                    format!("{}: {message}", words::party(finding, catalog)),
                ));
            }
        }
    }
    for role in ledger.roles() {
        for defect in &role.defects {
            let text = DefectText::of(defect, ledger, examples)?;
            for rule in defect.rules() {
                describe(
                    &words::role(&role),
                    &text,
                    &mut texts.entry(rule).or_default().details,
                );
            }
        }
    }
    Ok(texts)
}

fn rule(report: &Report, rule: RuleRef, tally: &RuleTally, text: Option<&RuleText>) -> Test {
    let catalog = report.ledger.catalog();
    let pack = &catalog.pack(rule.pack).name;
    let info = catalog.rule(rule);
    let mut details = text.map(|text| text.details.clone()).unwrap_or_default();
    if !details.is_empty() {
        let _ = writeln!(details, "source: {}", escape_control(info.source.trim()));
    }
    let worst = text.and_then(|text| text.worst.clone());
    let mut message = worst.map_or_else(|| words::counts(&tally.others), |(_, message)| message);
    let mut result = Ending::of(tally.under_test.worst());
    if tally.under_test.total() == 0 {
        message.insert_str(0, "not under test: ");
    }
    let is_known = report
        .changes
        .is_some_and(|changes| !changes.has_new(pack, &info.id));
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

fn describe(role: &str, defect: &DefectText, text: &mut String) {
    let aside = if defect.under_test {
        ""
    } else {
        ", not under test"
    };
    let _ = writeln!(
        text,
        "{} for {role}{aside}: {} ({})",
        defect.outcome.word, defect.message, defect.frequency
    );
    let mut field = |label: &str, value: Option<&String>| {
        if let Some(value) = value {
            let _ = writeln!(text, "  {label:9} {value}");
        }
    };
    for example in &defect.examples {
        field(
            "example",
            Some(&format!("#{} {}", example.id, example.exchange)),
        );
        field("at", example.place.as_ref());
        field("expected", example.expected.as_ref());
        field("actual", example.actual.as_ref());
        field("see also", example.related.as_ref());
    }
    field("seen in", Some(&defect.exchanges));
    field("erratum", defect.erratum.as_ref());
    field("waived", defect.waived.as_ref());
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
    lines.extend(report.ledger.roles().iter().map(|role| {
        let aside = if role.under_test {
            ""
        } else {
            ", not under test"
        };
        format!(
            "{}{aside}: {} ({})",
            words::role(role),
            role.outcome().name(),
            words::counts(&role.counts)
        )
    }));
    lines.extend(report.gaps()?.iter().map(|gap| {
        let ids = gap.named_exchanges().map(|ids| format!(" ({ids})"));
        format!(
            "not checked, {}{}: {}",
            gap.kind.name(),
            ids.unwrap_or_default(),
            gap.sentence()
        )
    }));
    lines.extend(
        (tally.injected > 0)
            .then(|| format!("injected faults: {}", words::injected(tally.injected))),
    );
    lines.extend((report.settings().iter()).map(|(name, value)| format!("{name}: {value}")));
    lines.extend(
        (report.waivers())
            .map(|(waiver, lowered)| format!("waiver: {}", words::waiver(waiver, lowered))),
    );
    lines.extend((report.warnings().iter()).map(|text| format!("warning: {text}")));
    lines.extend(tally.transport.iter().map(|errors| {
        let exchanges = plural(errors.count, "exchange");
        format!("transport error in {exchanges}: {}", errors.latest)
    }));
    lines.extend((report.notes()?.iter()).map(|(id, text)| format!("note on #{id}: {text}")));
    for (label, list) in report.changes.iter().flat_map(|changes| changes.lists()) {
        lines.extend(
            list.iter()
                .map(|change| format!("{}: {change}", label.word)),
        );
    }
    let unchecked = report.unchecked().filter(|_| report.about.strict);
    let is_error = unchecked.is_some() || tally.outcome().is_none();
    Ok(Test {
        name: "traffic was judged".to_owned(),
        result: if is_error {
            Ending::Error
        } else {
            Ending::Passed
        },
        message: unchecked.map_or_else(
            || report.verdict().1,
            |unchecked| format!("not all was checked ({unchecked})"),
        ),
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
        let skipped = self
            .tests
            .iter()
            .filter(|test| test.result == Ending::Skipped)
            .count();
        writeln!(
            out,
            r#"  <testsuite name="{suite}" {totals} skipped="{skipped}" time="0">"#
        )?;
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

/// Without `skipped`, which the schema of Jenkins's xUnit plugin refuses on the root element.
fn totals<'a>(tests: impl Iterator<Item = &'a Test> + Clone) -> String {
    let of = |result| tests.clone().filter(|test| test.result == result).count();
    let failures = of(Ending::Failure);
    let errors = of(Ending::Error);

    let all = tests.clone().count();
    format!(r#"tests="{all}" failures="{failures}" errors="{errors}""#)
}

fn attribute(text: &str) -> String {
    escape(escape_control(text)).into_owned()
}
