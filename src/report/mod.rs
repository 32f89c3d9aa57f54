//! Shows a ledger, with one file for each format. All of them stream in bounded memory.

mod baseline;
mod csv;
mod html;
mod json;
mod junit;
mod line;
mod problems;
mod remarks;
mod sequence;
mod text;
pub mod words;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Context;

pub use baseline::{Changes, Failures};
pub use html::ExampleMessages;
pub use line::write_line;
pub use words::Colours;

use crate::capture::Notes;
use crate::judge::{ExchangeId, Outcome, Settings, Waiver};
use crate::ledger::Ledger;
use crate::util::text::plural;

const BUFFER_BYTES: usize = 64 << 10;

/// The kinds of report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For a person at a terminal
    Text,
    /// Every finding, for scripts
    Json,
    /// For CI servers
    Junit,
    /// One self-contained page to send to the other party
    Html,
    /// Every finding, for spreadsheets
    Csv,
}

/// Everything that a report is written from.
pub struct Report<'a> {
    pub ledger: &'a Ledger,
    pub about: &'a RunInfo,
    /// What differs from the baseline, if there is one.
    pub changes: Option<&'a Changes>,
    pub example_messages: &'a ExampleMessages,
    /// Lists what the formats for people would otherwise cut short.
    pub full: bool,
}

/// What a reader must know about a run, beyond its verdicts.
#[derive(Clone, Debug, Default)]
pub struct RunInfo {
    pub inputs: Vec<String>,
    pub settings: Settings,
    /// Upstream certificates were not verified.
    pub insecure: bool,
    /// Exchanges that were relayed but could not be recorded.
    pub lost: u64,
    pub filter: Option<String>,
    pub notes: Notes,
    /// What was wrong with the inputs.
    pub warnings: Vec<String>,
}

impl Format {
    /// The format that a file's name implies.
    pub fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "xml" => Some(Self::Junit),
            "html" | "htm" => Some(Self::Html),
            "csv" => Some(Self::Csv),
            _ => None,
        }
    }
}

impl Report<'_> {
    pub fn write(
        &self,
        format: Format,
        colours: Colours,
        out: &mut dyn Write,
    ) -> anyhow::Result<()> {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
        match format {
            Format::Text => text::write(self, colours, &mut out)?,
            Format::Json => json::write(self, &mut out)?,
            Format::Junit => junit::write(self, &mut out)?,
            Format::Html => html::write(self, &mut out)?,
            Format::Csv => csv::write(self, &mut out)?,
        }
        Ok(out.flush()?)
    }

    pub fn save(&self, format: Format, path: &Path) -> anyhow::Result<()> {
        let save = || self.write(format, Colours::default(), &mut File::create(path)?);
        save().with_context(|| format!("cannot write {}", path.display()))
    }

    /// The few lines that end a live run.
    pub fn write_summary(&self, colours: Colours, out: &mut dyn Write) -> anyhow::Result<()> {
        text::write_brief(self, colours, out)
    }

    /// The outcome of the run. Against a baseline, only a new failure makes it `fail`.
    pub fn outcome(&self) -> Option<Outcome> {
        let outcome = self.ledger.tally().outcome();
        match self.changes {
            Some(changes) if changes.new.is_empty() => outcome.min(Some(Outcome::Warn)),
            _ => outcome,
        }
    }

    /// The outcome as a word and a sentence.
    pub fn verdict(&self) -> (&'static str, String) {
        let tally = self.ledger.tally();
        let failed = tally.outcomes[Outcome::Fail];
        let (word, sentence) = match self.changes {
            Some(changes) if !changes.new.is_empty() => ("fail", "something is newly failing"),
            Some(_) if tally.outcome() == Some(Outcome::Fail) => (
                "warn",
                "nothing is newly failing, but failures of the baseline remain",
            ),
            _ if tally.exchanges == 0 && self.about.filter.is_some() => (
                "unjudged",
                "nothing was judged: no exchange matches the filter",
            ),
            _ if failed > 0 => {
                let all = plural(tally.exchanges, "exchange");
                return ("fail", format!("{failed} of {all} failed"));
            }
            _ => words::verdict(tally),
        };
        (word, sentence.to_owned())
    }

    /// What lessens the trust that the verdicts deserve.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.about.lost > 0 {
            let lost = plural(self.about.lost, "exchange");
            warnings.push(format!("LOST: {lost} could not be recorded or judged"));
        }
        if self.about.insecure {
            warnings.push("upstream certificates were not verified (--insecure)".to_owned());
        }
        warnings.extend(self.about.warnings.iter().cloned());
        warnings.extend(self.ledger.notices());
        warnings.extend(self.changes.and_then(Changes::warning));
        warnings
    }

    /// Each waiver, with the number of findings that it lowered.
    fn waivers(&self) -> impl Iterator<Item = (&Waiver, u64)> {
        let rules = self.ledger.tally().rules();
        self.about.settings.waivers.iter().map(move |waiver| {
            let covered = rules
                .iter()
                .filter(|(rule, _)| waiver.covers(&self.ledger.catalog().rule(*rule).id));
            (waiver, covered.map(|(_, tally)| tally.waived).sum())
        })
    }

    /// The notes on exchanges that are in the report.
    fn notes(&self) -> anyhow::Result<Vec<(ExchangeId, &str)>> {
        let mut notes = Vec::new();
        for (id, text) in &self.about.notes {
            if self.ledger.row(*id)?.is_some() {
                notes.push((*id, text.as_str()));
            }
        }
        Ok(notes)
    }

    /// Each party that has findings, with its counts.
    fn parties(&self) -> impl Iterator<Item = (String, String)> {
        let tally = self.ledger.tally();
        let tested = self.about.settings.under_test.as_deref();
        let parties = [
            ("client", &tally.client, "server"),
            ("server", &tally.server, "client"),
        ];
        let with_findings = parties
            .into_iter()
            .filter(|(_, counts, _)| counts.total() > 0);
        with_findings.map(move |(party, counts, other)| {
            let is_left_out = tested.is_some_and(|tested| tested.eq_ignore_ascii_case(other));
            let remark = if is_left_out { " (not under test)" } else { "" };
            (format!("{party}{remark}"), words::counts(counts))
        })
    }

    /// The choices behind the verdicts, as names and values, leaving out the defaults.
    fn settings(&self) -> Vec<(String, String)> {
        let RunInfo {
            settings, filter, ..
        } = self.about;
        let literal = settings
            .literal
            .then(|| "test documents apply as written".to_owned());
        let choices = [
            ("under test", settings.under_test.clone()),
            ("literal", literal),
            ("filter", filter.clone()),
        ];
        let choices = choices.into_iter();
        let choices = choices.filter_map(|(name, value)| Some((name.to_owned(), value?)));
        let facts = settings.facts.iter().map(|(name, value)| {
            let text = value.as_str().map(str::to_owned);
            let text = text.unwrap_or_else(|| value.to_string());
            ("fact".to_owned(), format!("{name} = {text}"))
        });
        choices.chain(facts).collect()
    }
}
