//! The wording that all reports and the dashboard share.

use std::fmt::{Display, Write};
use std::io::IsTerminal;

use crate::exchange::Kind;
use crate::judge::{Catalog, Finding, Outcome, Waiver, WaiverLevel};
use crate::ledger::{CaseTally, Counts, Progress, Row, Tally};
use crate::rules::CaseInfo;
use crate::util::text::{escape_and_truncate, escape_control, plural};

pub fn duration(microseconds: u64) -> String {
    let milliseconds = microseconds as f64 / 1e3;
    match microseconds {
        ..10_000 => format!("{milliseconds:.1} ms"),
        10_000..10_000_000 => format!("{milliseconds:.0} ms"),
        _ => format!("{:.1} s", milliseconds / 1e3),
    }
}

/// RFC 3339, in UTC.
pub fn time(microseconds: i64) -> Option<String> {
    let time = jiff::Timestamp::from_microsecond(microseconds).ok()?;
    Some(format!("{time:.3}"))
}

pub fn outcome(outcome: Option<Outcome>) -> &'static str {
    outcome.map_or("unjudged", Outcome::name)
}

pub fn case_outcome(outcome: Option<Outcome>) -> &'static str {
    outcome.map_or("unseen", Outcome::name)
}

/// As in `server` or, where the pack names the role, `VTN (server)`.
pub fn party(finding: &Finding, catalog: &Catalog) -> String {
    match catalog.role(finding) {
        Some(role) => format!("{} ({})", escape_control(role), finding.party.name()),
        None => finding.party.name().to_owned(),
    }
}

/// As in `GET https://host/path -> 200`.
pub fn exchange(row: &Row) -> String {
    let label = match &row.kind {
        _ if !row.method.is_empty() => &row.method,
        Kind::Frames { protocol } => protocol,
        Kind::Tunnel => "tunnel",
        Kind::Cached => "cached",
        Kind::Connection => "connection",
        Kind::Http | Kind::Document => "",
    };
    let mut text = format!(
        "{} {}",
        escape_and_truncate(label),
        escape_and_truncate(&row.url)
    );
    if let Some(status) = row.status {
        let _ = write!(text, " -> {status}");
    }
    text.trim_start().to_owned()
}

/// As in `3 pass, 1 fail`, leaving out what there is none of.
pub fn counts(counts: &Counts) -> String {
    listed(counts, None)
}

/// As in `12 of 20 cases seen: 11 pass, 1 fail`.
pub fn progress(progress: &Progress) -> String {
    let cases = plural(progress.total(), "case");
    match progress.seen.total() {
        0 => format!("0 of {cases} seen"),
        seen => format!("{seen} of {cases} seen: {}", counts(&progress.seen)),
    }
}

/// How a case has fared, as in `2 pass, 1 fail; latest #9 pass`, or else what would cover it.
pub fn case_remark(case: &CaseInfo, tally: &CaseTally) -> Option<String> {
    let Some(latest) = tally.latest() else {
        return case
            .hint
            .as_ref()
            .map(|hint| escape_control(hint.trim()).into());
    };
    let counts = counts(&tally.counts);
    let outcome = latest.outcome.name();
    let remark = format!("{counts}; latest #{} {outcome}", latest.exchange);
    Some(match &latest.note {
        Some(note) => format!("{remark}; {}", escape_control(note)),
        None => remark,
    })
}

/// As in `5 exchanges: 3 pass, 1 fail, 1 unjudged`.
pub fn totals(tally: &Tally) -> String {
    let exchanges = plural(tally.exchanges, "exchange");
    match tally.exchanges {
        0 => exchanges,
        _ => {
            let unjudged = Some(("unjudged", tally.unjudged()));
            format!("{exchanges}: {}", listed(&tally.outcomes, unjudged))
        }
    }
}

fn listed(counts: &Counts, extra: Option<(&str, u64)>) -> String {
    let all = READING_ORDER.map(|outcome| (outcome.name(), counts[outcome]));
    let some = all.into_iter().chain(extra).filter(|(_, count)| *count > 0);
    let parts: Vec<_> = some.map(|(name, n)| format!("{n} {name}")).collect();
    parts.join(", ")
}

/// The order in which counts are given.
pub const READING_ORDER: [Outcome; 4] = [
    Outcome::Pass,
    Outcome::Fail,
    Outcome::Warn,
    Outcome::Inconclusive,
];

/// The verdict on a whole run, as one of the outcome words and a sentence.
pub fn verdict(tally: &Tally) -> (&'static str, &'static str) {
    match tally.outcome() {
        Some(Outcome::Fail) => ("fail", "something failed"),
        None if tally.exchanges == 0 => ("unjudged", "nothing was judged: there is no traffic"),
        None => (
            "unjudged",
            "nothing was judged: no rule applies to a party under test",
        ),
        Some(Outcome::Warn) => ("warn", "nothing failed, but there are warnings"),
        Some(Outcome::Inconclusive) => ("inconclusive", "nothing failed, but not all is decided"),
        Some(Outcome::Pass) => ("pass", "all that was judged passed"),
    }
}

pub fn waiver(waiver: &Waiver, lowered: u64) -> String {
    let effect = match waiver.level {
        WaiverLevel::Warn => format!("lowered to warn ({})", plural(lowered, "finding")),
        WaiverLevel::Off => "switched off".to_owned(),
    };
    format!(
        "{} {effect}: {}",
        escape_control(&waiver.rule),
        escape_control(&waiver.reason)
    )
}

/// Colours text for a terminal, or leaves it plain.
#[derive(Clone, Copy, Debug, Default)]
pub struct Colours {
    coloured: bool,
}

impl Colours {
    pub fn for_stream(stream: &impl IsTerminal) -> Self {
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self {
            coloured: stream.is_terminal() && !refused,
        }
    }

    /// An outcome word in capitals, padded to `width`.
    pub fn outcome(self, word: &str, width: usize) -> String {
        let style = match word {
            "pass" | "fixed" => "1;32",
            "fail" | "new" | "error" => "1;31",
            "warn" | "warning" => "1;33",
            "inconclusive" | "partial" | "waiting" => "1;36",
            _ => "2",
        };
        self.styled(style, format_args!("{:width$}", word.to_uppercase()))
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
