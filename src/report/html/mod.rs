//! The report to send to the other party: one page that needs no other file and no network.
//!
//! Its size depends on the packs and on the limits below, not on the length of the capture.

mod charts;
mod examples;
mod roles;

use std::io::Write;

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde_json::{Value, json};

pub use examples::ExampleMessages;

use super::remarks::Remarks;
use super::words;
use super::{GapText, Label, Report, sequence};
use crate::judge::{CaseRef, EndpointRef, Outcome};
use crate::ledger::{Branch, Counts, Coverage, Latency, Ledger, Row};
use crate::util::text::{escape_and_truncate, escape_control};

/// How much is listed by default, and with `--full`.
const CONVERSATIONS: [usize; 2] = [100, 2000];
const EXCHANGES: [usize; 2] = [500, 20_000];
const CHANGES: [usize; 2] = [200, 20_000];

pub fn write(report: &Report, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::Strict);
    templates.add_template("report.html", include_str!("report.html"))?;
    templates.add_template("macros.html", include_str!("macros.html"))?;
    templates.add_template("overview.html", include_str!("overview.html"))?;
    templates.add_template("style.css", include_str!("style.css"))?;
    templates.add_template("filter.js", include_str!("filter.js"))?;
    let page = templates.get_template("report.html")?;
    let page = page.render(Serde(&content(report)?))?;
    Ok(writeln!(out, "{page}")?)
}

fn content(report: &Report) -> anyhow::Result<Value> {
    let ledger = report.ledger;
    let tally = report.ledger.tally();
    let room = |limits: [usize; 2]| limits[usize::from(report.full)];

    let (conversations, more_conversations) = sequence::gather(ledger, room(CONVERSATIONS))?;
    let remarks = Remarks::gather(ledger)?;
    let mut totals = counts(&tally.outcomes);
    totals.push(("unjudged", tally.unjudged() - tally.ignored));
    totals.push(("ignored", tally.ignored));
    let transport = tally.transport.iter().map(|errors| {
        let cause = errors.latest.cause.name();
        let failure = errors.latest.to_string();
        json!([
            errors.count,
            cause,
            errors.latest_exchange,
            escape_control(&failure)
        ])
    });
    let notes = report.notes()?.into_iter();
    let changes = report.changes.map(|changes| {
        let lists = changes.lists().map(|(label, list)| {
            let shown = list.iter().take(room(CHANGES)).map(ToString::to_string);
            json!([
                label,
                all_escaped(shown),
                list.len().saturating_sub(room(CHANGES))
            ])
        });
        json!({"summary": changes.to_string(), "lists": lists})
    });
    Ok(json!({
        "title": report.about.title.as_deref().map(escape_control),
    "verdict": report.verdict(),
    "recorded": tally.period.map(period),
    "roles": roles::roles(report)?,
    "unchecked": report.unchecked(),
    "gaps": Vec::from_iter(report.gaps()?.iter().map(gap)),
    "injected": (tally.injected > 0).then(|| words::injected(tally.injected)),
        "inputs": all_escaped(report.about.inputs.iter().map(|input| file_name(input))),
        "facts": facts(report),
        "total": tally.exchanges,
        "totals": totals,
        "warnings": all_escaped(report.warnings()),
        "waivers": Vec::from_iter(report.waivers().map(|(waiver, lowered)| words::waiver(waiver, lowered))),
        "notes": Vec::from_iter(notes.map(|(id, text)| (id, escape_control(text)))),
        "changes": changes,
        "coverage": Vec::from_iter(ledger.coverage().iter().map(|plan| branch(ledger, &remarks, plan, &plan.root))),
        "conversations": conversations,
        "more_conversations": more_conversations,
        "transport": Vec::from_iter(transport),
        "charts": charts::charts(&tally.overall, &tally.all_latency()),
        "latency": Vec::from_iter(tally.latency.iter().map(|(key, times)| latency(ledger, *key, times))),
        "exchanges": exchanges(ledger, room(EXCHANGES))?,
    }))
}

/// The sender's folders are none of the reader's business.
fn file_name(input: &str) -> &str {
    let name = std::path::Path::new(input).file_name();
    name.and_then(|name| name.to_str()).unwrap_or(input)
}

/// The settings and versions behind the verdicts.
fn facts(report: &Report) -> Vec<(String, String)> {
    let mut facts = Vec::new();
    let mut add =
        |name: &str, value: &str| facts.push((name.to_owned(), escape_control(value).into()));
    for (name, value) in report.settings() {
        add(&name, &value);
    }
    for (_, pack) in report.ledger.catalog().packs() {
        add(
            "pack",
            &format!("{} {}: {}", pack.name, pack.version, pack.title),
        );
    }
    add("judged by", concat!("gridtap ", env!("CARGO_PKG_VERSION")));
    facts
}

/// As in `20 May 2026, 09:00 to 11:30 UTC`.
fn period((first, last): (i64, i64)) -> String {
    let format = |microseconds, format| {
        let time = jiff::Timestamp::from_microsecond(microseconds).unwrap_or_default();
        time.strftime(format).to_string()
    };
    const DAY: &str = "%-d %B %Y";
    const TIME: &str = "%H:%M";
    let start = format!("{}, {}", format(first, DAY), format(first, TIME));
    if format(first, DAY) != format(last, DAY) {
        format!(
            "{start} to {}, {} UTC",
            format(last, DAY),
            format(last, TIME)
        )
    } else if format(first, TIME) != format(last, TIME) {
        format!("{start} to {} UTC", format(last, TIME))
    } else {
        format!("{start} UTC")
    }
}

fn gap(gap: &GapText) -> Value {
    json!({
        "kind": gap.kind.name(),
        "reason": escape_control(&gap.explanation.reason),
        "advice": gap.explanation.advice.as_deref().map(escape_control),
        "count": gap.count,
        "exchanges": gap.named_exchanges(),
    })
}

fn branch<'a>(
    ledger: &Ledger,
    remarks: &Remarks,
    coverage: &Coverage<'a>,
    group: &Branch<'a>,
) -> Value {
    let progress = &group.progress;
    let grid = coverage.grid(group).map(|grid| {
        let rows = grid.rows.iter().map(|(name, cells)| {
            let cells = cells
                .iter()
                .map(|cell| cell.map(|listed| case(ledger, remarks, listed)));
            json!([escape_control(name), Vec::from_iter(cells)])
        });
        json!({"columns": all_escaped(&grid.columns), "rows": Vec::from_iter(rows)})
    });
    let listed = group.cases.iter().filter(|_| grid.is_none());
    json!({
        "id": escape_control(group.id),
        "title": (group.title != group.id).then(|| escape_control(group.title)),
        "outcome": Label::of_group(progress),
        "progress": words::progress(progress),
        "counts": counts(&progress.seen),
        "seen": progress.seen.total(),
    "unseen": progress.unseen,
        "branches": Vec::from_iter(group.branches.iter().map(|inner| branch(ledger, remarks, coverage, inner))),
        "cases": Vec::from_iter(listed.map(|listed| case(ledger, remarks, *listed))),
        "grid": grid,
    })
}

fn case(ledger: &Ledger, remarks: &Remarks, case: CaseRef) -> Value {
    let info = ledger.catalog().case(case);
    let tally = ledger.tally().case(case);
    json!({
        "id": escape_control(&info.id),
        "title": escape_control(info.title.trim()),
        "outcome": words::case_outcome(tally.outcome()),
        "remark": remarks.on(case),
        "by_hand": all_escaped(info.by_hand.iter().map(|item| item.trim())),
    })
}

fn latency(ledger: &Ledger, key: (Option<EndpointRef>, Option<u32>), latency: &Latency) -> Value {
    let endpoint = key
        .0
        .map_or("other", |endpoint| ledger.catalog().endpoint(endpoint));
    json!({
        "endpoint": escape_control(endpoint),
        "count": latency.count,
        "percentiles": ([50, 95, 99, 100].map(|percent| words::duration(latency.percentile(percent)))),
        "threshold": key.1,
        "over": latency.over_threshold,
    })
}

/// The worst `room` exchanges, in order of arrival.
fn exchanges(ledger: &Ledger, room: usize) -> anyhow::Result<Vec<Value>> {
    let tally = ledger.tally();
    let mut left = room as u64;
    let mut share = |count: u64| {
        let share = count.min(left);
        left -= share;
        share
    };
    let mut shares = [0; 5];
    for outcome in Outcome::ALL.into_iter().rev() {
        shares[outcome as usize + 1] = share(tally.outcomes[outcome]);
    }
    shares[0] = share(tally.unjudged());
    let mut listed = Vec::new();
    for row in ledger.rows() {
        let row = row?;
        let share = &mut shares[row.outcome().map_or(0, |outcome| outcome as usize + 1)];
        if *share > 0 {
            *share -= 1;
            listed.push(exchange(ledger, &row));
        } else if shares == [0; 5] {
            break;
        }
    }
    Ok(listed)
}

fn exchange(ledger: &Ledger, row: &Row) -> Value {
    let problems = row
        .findings()
        .filter(|finding| finding.outcome != Outcome::Pass && finding.under_test);
    let mut rules = Vec::from_iter(problems.map(|finding| &ledger.catalog().rule(finding.rule).id));
    rules.dedup();
    json!({
        "id": row.id,
        "outcome": Label::of_exchange(row),
    "notices": all_escaped(&row.notices),
        "text": words::exchange(row),
        "took": row.took.map(words::duration),
        "rules": all_escaped(rules),
        "error": row.failure.as_ref().map(|failure| escape_and_truncate(&failure.to_string()).into_owned()),
    })
}

fn counts(counts: &Counts) -> Vec<(&'static str, u64)> {
    Vec::from(words::READING_ORDER.map(|outcome| (outcome.name(), counts[outcome])))
}

fn all_escaped(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let texts = texts.into_iter();
    texts
        .map(|text| escape_control(text.as_ref()).into_owned())
        .collect()
}
