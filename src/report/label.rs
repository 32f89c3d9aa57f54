//! The words for outcomes, each with the tone in which every format shows it.

use std::fmt::Display;
use std::io::IsTerminal;

use serde::Serialize;

use crate::judge::Outcome;
use crate::ledger::{GapKind, Progress, Row, Tally};

/// A word such as `fail` or `unseen`. It serialises as the word alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Label {
    pub word: &'static str,
    #[serde(skip)]
    pub tone: Tone,
}

/// What a label means for the reader, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Bad,
    Caution,
    Unsure,
    Neutral,
}

/// Colours text for a terminal, or leaves it plain.
#[derive(Clone, Copy, Debug, Default)]
pub struct Colours {
    coloured: bool,
}

impl Label {
    pub const UNJUDGED: Self = Self::new("unjudged", Tone::Neutral);
    pub const IGNORED: Self = Self::new("ignored", Tone::Neutral);
    pub const INCOMPLETE: Self = Self::new("incomplete", Tone::Caution);
    pub const UNSEEN: Self = Self::new("unseen", Tone::Neutral);
    pub const PARTIAL: Self = Self::new("partial", Tone::Unsure);
    pub const WAITING: Self = Self::new("waiting", Tone::Unsure);
    pub const NEW: Self = Self::new("new", Tone::Bad);
    pub const FIXED: Self = Self::new("fixed", Tone::Good);
    pub const UNTESTED: Self = Self::new("untested", Tone::Neutral);
    pub const ERROR: Self = Self::new("error", Tone::Bad);
    pub const WARNING: Self = Self::new("warning", Tone::Caution);
    pub const INJECTED: Self = Self::new("injected", Tone::Caution);

    const fn new(word: &'static str, tone: Tone) -> Self {
        Self { word, tone }
    }

    pub fn of(outcome: Outcome) -> Self {
        let tone = match outcome {
            Outcome::Pass => Tone::Good,
            Outcome::Inconclusive => Tone::Unsure,
            Outcome::Warn => Tone::Caution,
            Outcome::Fail => Tone::Bad,
        };
        Self::new(outcome.name(), tone)
    }

    pub fn of_exchange(row: &Row) -> Self {
        match row.outcome() {
            Some(outcome) => Self::of(outcome),
            None if row.is_ignored => Self::IGNORED,
            None => Self::UNJUDGED,
        }
    }

    pub fn of_case(outcome: Option<Outcome>) -> Self {
        outcome.map_or(Self::UNSEEN, Self::of)
    }

    pub fn of_group(progress: &Progress) -> Self {
        if progress.is_partial() {
            Self::PARTIAL
        } else {
            Self::of_case(progress.seen.worst())
        }
    }

    pub fn of_gap(kind: GapKind) -> Self {
        Self::new(kind.name(), Tone::Unsure)
    }

    /// The verdict on a run. It is never `pass` or `warn` over a gap.
    pub fn of_run(tally: &Tally, has_lost_traffic: bool) -> Self {
        match tally.outcome() {
            Some(Outcome::Fail) => Self::of(Outcome::Fail),

            _ if has_lost_traffic || tally.has_gaps() => Self::INCOMPLETE,
            outcome => outcome.map_or(Self::UNJUDGED, Self::of),
        }
    }
}

impl Colours {
    pub fn for_stream(stream: &impl IsTerminal) -> Self {
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self {
            coloured: stream.is_terminal() && !refused,
        }
    }

    /// The label in capitals, padded to `width`.
    pub fn label(self, label: Label, width: usize) -> String {
        let style = match label.tone {
            Tone::Good => "1;32",
            Tone::Bad => "1;31",
            Tone::Caution => "1;33",
            Tone::Unsure => "1;36",
            Tone::Neutral => "2",
        };
        self.styled(style, format_args!("{:width$}", label.word.to_uppercase()))
    }

    pub fn bold(self, text: impl Display) -> String {
        self.styled("1", text)
    }

    pub fn dim(self, text: impl Display) -> String {
        self.styled("2", text)
    }

    fn styled(self, style: &str, text: impl Display) -> String {
        if self.coloured {
            format!("\x1b[{style}m{text}\x1b[0m")
        } else {
            text.to_string()
        }
    }
}
