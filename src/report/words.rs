//! The wording that all reports and the dashboard share.

use std::fmt::Write;

use crate::exchange::{Kind, Side};
use crate::judge::{Catalog, ExchangeId, Finding, Outcome, Waiver, WaiverLevel};
use crate::ledger::{CaseTally, Counts, GapKind, IdSet, Progress, Role, Row, Tally};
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

/// Where a transport error happened, for people. JSON and filters call gridtap's own side `recorder`.
pub fn side(side: Side) -> &'static str {
    if side == Side::Recorder {
        "gridtap"
    } else {
        side.name()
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
    if let Some(action) = &row.injected {
        let _ = write!(text, " [injected {}]", escape_control(action));
    }
    text.trim_start().to_owned()
}

/// The text of [`exchange`] in about `room` bytes. The start of the URL goes first, a step at a time.
pub fn shorten_exchange(text: &str, room: usize) -> String {
    const CUT: &str = "...";
    if text.len() <= room {
        return text.to_owned();
    }
    let start = text
        .find([':', '/'])
        .and_then(|at| text[..at].rfind(' '))
        .map_or(0, |space| space + 1);
    let (method, url) = text.split_at(start);
    let least = url.ceil_char_boundary((text.len() + CUT.len() - room).min(url.len()));
    let step = url[least..].find('/').map_or(least, |slash| least + slash);
    format!("{method}{CUT}{}", &url[step..])
}

/// As in `3 pass, 1 fail`, leaving out what there is none of.
pub fn counts(counts: &Counts) -> String {
    listed(counts, &[])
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
            let rest = [
                ("unjudged", tally.unjudged() - tally.ignored),
                ("ignored", tally.ignored),
            ];
            format!("{exchanges}: {}", listed(&tally.outcomes, &rest))
        }
    }
}

fn listed(counts: &Counts, extra: &[(&str, u64)]) -> String {
    let all = READING_ORDER.map(|outcome| (outcome.name(), counts[outcome]));
    let some = all
        .into_iter()
        .chain(extra.iter().copied())
        .filter(|(_, count)| *count > 0);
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

/// As in `DH`, or `Example Energy (DH)` where the company is named.
pub fn role(role: &Role) -> String {
    let name = escape_control(role.name);
    match role.company {
        Some(company) => format!("{} ({name})", escape_control(company)),
        None => name.into_owned(),
    }
}

/// As in `3 defects, 1 warning`; `None` if the role has nothing to fix.
pub fn to_fix(role: &Role) -> Option<String> {
    let of = |outcome| {
        role.counted_defects()
            .filter(|defect| defect.key().outcome == outcome)
            .count()
    };
    let counts = [
        (of(Outcome::Fail), "defect"),
        (of(Outcome::Warn), "warning"),
    ];
    let parts = counts
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| plural(count, noun));
    let others = role.defects.len() - role.counted_defects().count();
    let others =
        (others > 0).then(|| format!("{} where it is not under test", plural(others, "fault")));
    parts
        .chain(others)
        .reduce(|all, next| format!("{all}, {next}"))
}

/// As in `2 unanswered, 5 unjudged`; `None` if there is no gap.
pub fn unchecked(tally: &Tally, lost: u64) -> Option<String> {
    let gaps = tally.gaps();
    let kinds = gaps
        .chunk_by(|one, other| one.key.kind == other.key.kind)
        .map(|alike| {
            // An exchange can be inconclusive for several reasons, and still counts once.
            let count = IdSet::count_in_any(alike.iter().map(|gap| gap.exchanges));
            (alike[0].key.kind, count)
        });
    let some = [(GapKind::Lost, lost)]
        .into_iter()
        .chain(kinds)
        .filter(|(_, count)| *count > 0);
    some.map(|(kind, count)| format!("{count} {}", kind.name()))
        .reduce(|all, next| format!("{all}, {next}"))
}

pub fn injected(exchanges: u64) -> String {
    format!(
        "in {}; none is held against the server",
        plural(exchanges, "exchange")
    )
}

/// The first few of `total` names, as in `A, B and 7 more`.
pub fn some_of(
    names: impl IntoIterator<Item = impl AsRef<str>>,
    shown: usize,
    total: u64,
) -> String {
    let names = Vec::from_iter(
        names
            .into_iter()
            .take(shown)
            .map(|name| name.as_ref().to_owned()),
    );
    match total.saturating_sub(names.len() as u64) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// As in `#4, #9 and 7 more`.
pub fn some_ids(ids: impl IntoIterator<Item = ExchangeId>, shown: usize, total: u64) -> String {
    some_of(ids.into_iter().map(|id| format!("#{id}")), shown, total)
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
