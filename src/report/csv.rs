//! The report for spreadsheets: a line for each finding, then for each case, role, defect and gap.
//!
//! The first column says which of these a line is.

use std::io::Write;

use super::baseline::Change;
use super::words;
use super::{DefectText, Label, Report};
use crate::judge::Finding;
use crate::ledger::Row;
use crate::util::text::escape_control;

const COLUMNS: [&str; 18] = [
    "record",
    "exchange",
    "time",
    "method",
    "url",
    "status",
    "took_ms",
    "pack",
    "rule",
    "case",
    "outcome",
    "party",
    "role",
    "under_test",
    "message",
    "location",
    "expected",
    "actual",
];

/// A spreadsheet's cell holds no more than 32,767 characters.
const MAX_CELL_BYTES: usize = 32_000;

/// Without it, Excel reads the file in the machine's own code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Default)]
struct Line<'a> {
    record: &'a str,
    /// The columns from `exchange` to `took_ms`.
    exchange: [&'a str; 6],
    pack: &'a str,
    rule: &'a str,
    case: &'a str,
    outcome: &'a str,
    party: &'a str,
    role: &'a str,
    under_test: &'a str,
    message: &'a str,
    location: &'a str,
    expected: &'a str,
    actual: &'a str,
}

pub fn write(report: &Report, out: &mut dyn Write) -> anyhow::Result<()> {
    out.write_all(BYTE_ORDER_MARK.as_bytes())?;
    let writer = csv::Writer::from_writer(out);
    let mut sheet = CsvWriter { report, writer };
    sheet.writer.write_record(COLUMNS)?;
    for row in report.ledger.rows() {
        sheet.exchange(&*row?)?;
    }
    sheet.cases()?;
    sheet.roles()?;
    sheet.gaps()?;
    sheet.changes()?;
    for (waiver, lowered) in report.waivers() {
        sheet.put(Line {
            record: "waiver",
            rule: &waiver.rule,
            message: &words::waiver(waiver, lowered),
            ..Line::default()
        })?;
    }
    for warning in report.warnings() {
        sheet.put(Line {
            record: "warning",
            message: &warning,
            ..Line::default()
        })?;
    }
    Ok(sheet.writer.flush()?)
}

struct CsvWriter<'a, W: Write> {
    report: &'a Report<'a>,
    writer: csv::Writer<W>,
}

impl<W: Write> CsvWriter<'_, W> {
    fn exchange(&mut self, row: &Row) -> csv::Result<()> {
        let id = row.id.to_string();
        let time = row.started.and_then(words::time).unwrap_or_default();
        let status = row
            .status
            .map(|status| status.to_string())
            .unwrap_or_default();
        let took = row.took.map(|took| (took as f64 / 1e3).to_string());
        let took = took.unwrap_or_default();
        let line = |record, outcome, message| Line {
            record,
            exchange: [&id, &time, &row.method, &row.url, &status, &took],
            outcome,
            message,
            ..Line::default()
        };
        if row.findings().next().is_none() {
            self.put(line("exchange", Label::of_exchange(row).word, ""))?;
        }
        for finding in row.findings() {
            self.finding(line("finding", finding.outcome.name(), ""), finding)?;
        }
        let failure = row.failure.as_ref().map(ToString::to_string);
        if let Some(failure) = &failure {
            self.put(line("error", "", failure))?;
        }
        if let Some(action) = &row.injected {
            self.put(line("injected", "", action))?;
        }
        for notice in &row.notices {
            self.put(line("notice", "", notice))?;
        }
        if let Some(note) = self.report.about.notes.get(&row.id) {
            self.put(line("note", "", note))?;
        }
        Ok(())
    }

    fn finding(&mut self, line: Line, finding: &Finding) -> csv::Result<()> {
        let catalog = self.report.ledger.catalog();
        let evidence = finding.evidence.as_deref();
        let place = evidence.and_then(|evidence| evidence.place.as_ref());
        self.put(Line {
            pack: &catalog.pack(finding.rule.pack).name,
            rule: &catalog.rule(finding.rule).id,
            party: finding.party.name(),
            role: catalog.role(finding).unwrap_or_default(),
            under_test: if finding.under_test { "true" } else { "false" },
            message: catalog.message(finding),
            location: &place.map(ToString::to_string).unwrap_or_default(),
            expected: evidence
                .and_then(|evidence| evidence.expected.as_deref())
                .unwrap_or(""),
            actual: evidence
                .and_then(|evidence| evidence.actual.as_deref())
                .unwrap_or(""),
            ..line
        })
    }

    fn cases(&mut self) -> csv::Result<()> {
        let ledger = self.report.ledger;
        for case in ledger.cases() {
            let info = ledger.catalog().case(case);
            let tally = ledger.tally().case(case);
            let line = |record, message| Line {
                record,
                pack: &ledger.catalog().pack(case.pack).name,
                case: &info.id,
                message,
                ..Line::default()
            };
            self.put(Line {
                outcome: words::case_outcome(tally.outcome()),
                expected: info.hint.as_deref().unwrap_or_default(),
                actual: &words::counts(&tally.counts),
                ..line("case", &info.title)
            })?;
            for item in &info.by_hand {
                self.put(line("by-hand", item))?;
            }
        }
        Ok(())
    }

    /// Each role's score, followed by its defects.
    fn roles(&mut self) -> anyhow::Result<()> {
        let ledger = self.report.ledger;
        for role in ledger.roles() {
            self.put(Line {
                record: "role",
                outcome: role.outcome().name(),
                role: role.name,
                under_test: &role.under_test.to_string(),
                message: role.company.unwrap_or_default(),
                actual: &words::counts(&role.counts),
                ..Line::default()
            })?;
            for defect in &role.defects {
                let text = DefectText::of(defect, ledger, 1)?;
                let example = text.examples.first();
                self.put(Line {
                    record: "defect",
                    exchange: [&defect.first_exchange().to_string(), "", "", "", "", ""],
                    rule: &Vec::from_iter(text.rules.iter().map(|rule| &*rule.id)).join(" "),
                    case: &text.cases.join(" "),
                    outcome: text.outcome.word,
                    role: role.name,
                    under_test: &text.under_test.to_string(),
                    message: &format!("{} ({})", text.message, text.frequency),
                    location: &text.places.join(" "),
                    expected: example
                        .and_then(|example| example.expected.as_deref())
                        .unwrap_or_default(),
                    actual: example
                        .and_then(|example| example.actual.as_deref())
                        .unwrap_or_default(),
                    ..Line::default()
                })?;
            }
        }
        Ok(())
    }

    fn gaps(&mut self) -> anyhow::Result<()> {
        let report = self.report;
        for gap in report.gaps()? {
            self.put(Line {
                record: "gap",
                outcome: gap.kind.name(),
                message: &gap.sentence(),
                actual: &gap.named_exchanges().unwrap_or_default(),
                ..Line::default()
            })?;
        }
        Ok(())
    }

    fn changes(&mut self) -> csv::Result<()> {
        let lists = self
            .report
            .changes
            .iter()
            .flat_map(|changes| changes.lists());
        for (label, list) in lists {
            for Change { fault, .. } in list {
                self.put(Line {
                    record: label.word,
                    pack: &fault.check.pack,
                    rule: &fault.check.rule,
                    party: fault.check.party.name(),
                    message: fault.check.endpoint.as_deref().unwrap_or_default(),
                    location: fault.location.as_deref().unwrap_or_default(),
                    ..Line::default()
                })?;
            }
        }
        Ok(())
    }

    fn put(&mut self, line: Line) -> csv::Result<()> {
        let what = [line.pack, line.rule, line.case, line.outcome];
        let who = [line.party, line.role, line.under_test];
        let evidence = [line.message, line.location, line.expected, line.actual];
        for cell in [&[line.record][..], &line.exchange, &what, &who, &evidence]
            .into_iter()
            .flatten()
        {
            let cell = defused(&escape_control(cell));
            self.writer
                .write_field(&cell[..cell.floor_char_boundary(MAX_CELL_BYTES)])?;
        }
        self.writer.write_record(None::<&[u8]>)
    }
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. Where
/// the list separator is a semicolon, each part after one becomes a cell of its own.
fn defused(cell: &str) -> String {
    let parts = cell.split(';').map(|part| {
        let start = part
            .trim_start_matches(|character: char| character == '"' || character.is_whitespace());
        let is_formula = start.starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    });
    Vec::from_iter(parts).join(";")
}
