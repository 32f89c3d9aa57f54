//! The report for spreadsheets: a line for each finding, then for each case, waiver and warning.
//!
//! The first column says which of these a line is.

use std::io::Write;

use super::Report;
use super::baseline::Change;
use super::words;
use crate::judge::{CaseRef, Finding};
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
    let writer = csv::Writer::from_writer(out);
    let mut sheet = CsvWriter { report, writer };
    sheet.writer.write_record(COLUMNS)?;
    for row in report.ledger.rows() {
        sheet.exchange(&*row?)?;
    }
    sheet.cases()?;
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
            self.put(line("exchange", "unjudged", ""))?;
        }
        for finding in row.findings() {
            self.finding(line("finding", finding.outcome.name(), ""), finding)?;
        }
        let failure = row.failure.as_ref().map(ToString::to_string);
        if let Some(failure) = &failure {
            self.put(line("error", "", failure))?;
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
        for (pack, info) in ledger.catalog().packs() {
            for (index, case) in (0..).zip(&info.cases) {
                let tally = ledger.tally().case(CaseRef { pack, index });
                let line = |record, message| Line {
                    record,
                    pack: &info.name,
                    case: &case.id,
                    message,
                    ..Line::default()
                };
                self.put(Line {
                    outcome: words::case_outcome(tally.outcome()),
                    expected: case.hint.as_deref().unwrap_or_default(),
                    actual: &words::counts(&tally.counts),
                    ..line("case", &case.title)
                })?;
                for item in &case.by_hand {
                    self.put(line("by-hand", item))?;
                }
            }
        }
        Ok(())
    }

    fn changes(&mut self) -> csv::Result<()> {
        let lists = self
            .report
            .changes
            .iter()
            .flat_map(|changes| changes.lists());
        for (record, list) in lists {
            for Change { fault, .. } in list {
                self.put(Line {
                    record,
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
            let cell = escape_control(cell);
            let cell = &cell[..cell.floor_char_boundary(MAX_CELL_BYTES)];
            // A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
            if cell.trim_start().starts_with(['=', '+', '-', '@']) {
                self.writer.write_field(format!("'{cell}"))?
            } else {
                self.writer.write_field(cell)?
            }
        }
        self.writer.write_record(None::<&[u8]>)
    }
}
