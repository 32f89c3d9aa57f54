//! The report to send to the other party: one page that needs no other file and no network.
//!
//! Its size depends on the packs and on the limits below, not on the length of the capture.

mod charts;
mod examples;

use std::io::Write;

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde_json::{Value, json};

pub use examples::ExampleMessages;

use super::problems::{self, Problem};
use super::remarks::Remarks;
use super::words;
use super::{Report, sequence};
use crate::judge::{CaseRef, EndpointRef, Outcome};
use crate::ledger::{Branch, Counts, Coverage, Latency, Ledger, Row};
use crate::util::text::{escape_and_truncate, escape_control};

/// How much is listed by default, and with `--full`.
const EXAMPLES: [usize; 2] = [3, 50];
const CONVERSATIONS: [usize; 2] = [100, 2000];
const EXCHANGES: [usize; 2] = [500, 20_000];
const CHANGES: [usize; 2] = [200, 20_000];

pub fn write(report: &Report, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::Strict);
    templates.add_template("report.html", include_str!("report.html"))?;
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
    let problems = problems::gather(ledger, room(EXAMPLES))?;
    let (conversations, more_conversations) = sequence::gather(ledger, room(CONVERSATIONS))?;
    let remarks = Remarks::gather(ledger)?;
    let mut totals = counts(&tally.outcomes);
    totals.push(("unjudged", tally.unjudged()));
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
                all_inert(shown),
                list.len().saturating_sub(room(CHANGES))
            ])
        });
        json!({"summary": changes.to_string(), "lists": lists})
    });
    Ok(json!({
        "verdict": report.verdict(),
        "inputs": all_inert(report.about.inputs.iter().map(|it| file_name(it))),
        "facts": facts(report),
        "total": tally.exchanges,
        "totals": totals,
        "warnings": all_inert(report.warnings()),
        "waivers": Vec::from_iter(report.waivers().map(|(it, n)| words::waiver(it, n))),
        "notes": Vec::from_iter(notes.map(|(id, text)| (id, escape_control(text)))),
        "changes": changes,
        "problems": Vec::from_iter(problems.iter().map(|it| problem(it, report.example_messages))),
        "coverage": Vec::from_iter(ledger.coverage().iter().map(|it| branch(ledger, &remarks, it, &it.root))),
        "conversations": conversations,
        "more_conversations": more_conversations,
        "transport": Vec::from_iter(transport),
        "charts": charts::charts(&tally.overall, &tally.all_latency()),
        "latency": Vec::from_iter(tally.latency.iter().map(|(key, it)| latency(ledger, *key, it))),
        "exchanges": exchanges(ledger, room(EXCHANGES))?,
    }))
}

/// The sender's folders are none of the reader's business.
fn file_name(input: &str) -> &str {
    let name = std::path::Path::new(input).file_name();
    name.and_then(|name| name.to_str()).unwrap_or(input)
}

/// The lines under the verdict.
fn facts(report: &Report) -> Vec<(String, String)> {
    let tally = report.ledger.tally();
    let mut facts = Vec::new();
    let mut add =
        |name: &str, value: &str| facts.push((name.to_owned(), escape_control(value).into()));
    if let Some((first, last)) = tally.period {
        let [first, last] = [first, last].map(|it| words::time(it).unwrap_or_default());
        add("recorded", &format!("{first} to {last}"));
    }
    for (party, counts) in report.parties() {
        add(&party, &counts);
    }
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

fn problem(problem: &Problem, example_messages: &ExampleMessages) -> Value {
    let examples = problem.examples.iter();
    let exhibit = (problem.examples.first()).and_then(|first| example_messages.get(first.id));
    json!({
        "rule": problem,
        "details": Vec::from_iter(examples.map(|example| Vec::from_iter(example.details()))),
        "also": problem.also(),
        "exhibit": exhibit,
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
                .map(|cell| cell.map(|it| case(ledger, remarks, it)));
            json!([escape_control(name), Vec::from_iter(cells)])
        });
        json!({"columns": all_inert(&grid.columns), "rows": Vec::from_iter(rows)})
    });
    let listed = group.cases.iter().filter(|_| grid.is_none());
    json!({
        "id": escape_control(group.id),
        "title": (group.title != group.id).then(|| escape_control(group.title)),
        "outcome": progress.word(),
        "progress": words::progress(progress),
        "counts": counts(&progress.seen),
        "unseen": progress.unseen,
        "branches": Vec::from_iter(group.branches.iter().map(|it| branch(ledger, remarks, coverage, it))),
        "cases": Vec::from_iter(listed.map(|it| case(ledger, remarks, *it))),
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
        "by_hand": all_inert(info.by_hand.iter().map(|item| item.trim())),
    })
}

fn latency(ledger: &Ledger, key: (Option<EndpointRef>, Option<u32>), latency: &Latency) -> Value {
    let endpoint = key.0.map_or("other", |it| ledger.catalog().endpoint(it));
    json!({
        "endpoint": escape_control(endpoint),
        "count": latency.count,
        "percentiles": ([50, 95, 99, 100].map(|it| words::duration(latency.percentile(it)))),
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
        let share = &mut shares[row.outcome().map_or(0, |it| it as usize + 1)];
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
    let troubled = row
        .findings()
        .filter(|it| it.outcome != Outcome::Pass && it.under_test);
    let mut rules = Vec::from_iter(troubled.map(|it| &ledger.catalog().rule(it.rule).id));
    rules.dedup();
    json!({
        "id": row.id,
        "outcome": words::outcome(row.outcome()),
        "text": words::exchange(row),
        "took": row.took.map(words::duration),
        "rules": all_inert(rules),
        "error": row.failure.as_ref().map(|it| escape_and_truncate(&it.to_string()).into_owned()),
    })
}

fn counts(counts: &Counts) -> Vec<(&'static str, u64)> {
    Vec::from(words::READING_ORDER.map(|outcome| (outcome.name(), counts[outcome])))
}

fn all_inert(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let texts = texts.into_iter();
    texts
        .map(|text| escape_control(text.as_ref()).into_owned())
        .collect()
}
