//! Shows a ledger, with one file for each format. All of them stream in bounded memory.

mod baseline;
mod csv;
mod defects;
mod gaps;
mod html;
mod json;
mod junit;
mod label;
mod line;
mod remarks;
mod sequence;
mod text;
pub mod words;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, bail};

pub use baseline::{Changes, Failures};
pub use defects::{DefectText, headline};
pub use gaps::GapText;
pub use html::ExampleMessages;
pub use label::{Colours, Label, Tone};
pub use line::write_line;

use crate::capture::Notes;
use crate::judge::{ExchangeId, Outcome, Settings, Waiver};
use crate::ledger::{Ledger, MAX_DEFECTS};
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
    /// Part of a capture could not be read.
    pub is_damaged: bool,
    /// Judging was stopped before the end of the input.
    pub is_unfinished: bool,
    /// A gap makes the run exit 3.
    pub strict: bool,
    /// Personal data is hidden.
    pub is_masked: bool,
    pub title: Option<String>,
    pub filter: Option<String>,
    pub notes: Notes,
    /// What was wrong with the inputs.
    pub warnings: Vec<String>,
}

impl Format {
    /// The format that a file's name implies. A name that promises another kind of file is refused.
    pub fn of_file(path: &Path) -> anyhow::Result<Self> {
        let extension = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_ascii_lowercase();
        Ok(match extension.as_str() {
            "json" => Self::Json,
            "xml" => Self::Junit,
            "html" | "htm" => Self::Html,
            "csv" => Self::Csv,
            "pdf" | "doc" | "docx" | "odt" => bail!(
                "gridtap cannot write .{extension} files; write the report as .html, and print or save it from a browser"
            ),
            "xls" | "xlsx" | "ods" => {
                bail!("gridtap cannot write .{extension} files; write the report as .csv")
            }
            _ => Self::Text,
        })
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

    /// The outcome that decides the exit code. Against a baseline, only a new failure is `fail`.
    /// It is `None` if nothing was judged, or if the run is strict and has a gap.
    pub fn outcome(&self) -> Option<Outcome> {
        let outcome = match self.changes {
            Some(changes) if changes.new.is_empty() => {
                self.ledger.tally().outcome().min(Some(Outcome::Warn))
            }
            _ => self.ledger.tally().outcome(),
        };
        outcome
            .filter(|outcome| *outcome == Outcome::Fail || !(self.about.strict && self.has_gap()))
    }

    /// The verdict on the run, as a word and a sentence.
    pub fn verdict(&self) -> (Label, String) {
        let tally = self.ledger.tally();
        let failed = tally.outcomes[Outcome::Fail];
        let fail = Label::of(Outcome::Fail);
        let start = match self.changes {
            Some(changes) if !changes.new.is_empty() => {
                return (fail, "something is newly failing".to_owned());
            }
            Some(_) if failed > 0 => "nothing is newly failing",
            _ if failed > 0 => {
                return (
                    fail,
                    format!("{failed} of {} failed", plural(tally.exchanges, "exchange")),
                );
            }
            _ => "nothing failed",
        };
        let (label, sentence) = match (self.unchecked(), tally.outcome()) {
            (Some(unchecked), None) => (
                Label::INCOMPLETE,
                format!("nothing was judged ({unchecked})"),
            ),
            (Some(unchecked), _) => (
                Label::INCOMPLETE,
                format!("{start}, but not all was checked ({unchecked})"),
            ),
            (None, Some(Outcome::Fail)) => (
                Label::of(Outcome::Warn),
                format!("{start}, but failures of the baseline remain"),
            ),
            (None, Some(Outcome::Warn)) => (
                Label::of(Outcome::Warn),
                format!("{start}, but there are warnings"),
            ),
            (None, Some(_)) if tally.bypassed > 0 => (
                Label::of(Outcome::Pass),
                "all that was recorded passed, but calls may have gone round gridtap".to_owned(),
            ),
            (None, Some(_)) => (
                Label::of(Outcome::Pass),
                "every exchange of the test was checked, and passed".to_owned(),
            ),
            (None, None) => {
                let cause = match (tally.exchanges, &self.about.filter) {
                    (0, Some(_)) => "no exchange matches the filter",
                    (0, None) => "there is no traffic",
                    _ => "all traffic is ignored or met an injected fault",
                };
                (Label::UNJUDGED, format!("nothing was judged: {cause}"))
            }
        };
        (label, sentence)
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
        if self.ledger.tally().has_too_many_defects() {
            warnings.push(format!(
                "past {MAX_DEFECTS} defects, findings are grouped only by role and rule"
            ));
        }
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

    /// The choices behind the verdicts, as names and values, leaving out the defaults.
    fn settings(&self) -> Vec<(String, String)> {
        let RunInfo {
            settings, filter, ..
        } = self.about;
        let literal = settings
            .literal
            .then(|| "test documents apply as written".to_owned());
        let joined = |list: &[String], separator| (!list.is_empty()).then(|| list.join(separator));
        let choices = [
            ("under test", settings.under_test.clone()),
            ("literal", literal),
            ("filter", filter.clone()),
            ("ignored", joined(&settings.ignore, "; ")),
            ("suites", joined(&settings.suites, ", ")),
            (
                "masked",
                self.about
                    .is_masked
                    .then(|| "personal data is hidden".to_owned()),
            ),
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
