//! The report for scripts. Its shape is a promise; `docs/reference/reports.md` describes it.
//!
//! Each exchange, case, defect, gap and conversation takes one line.

mod id_lists;

use std::io::{self, Write};

use foldhash::HashMap;
use serde::Serialize;
use serde_json::{Value, json};

use self::id_lists::IdLists;
use super::{GapText, Label, Report, defects, sequence, words};
use crate::decode::Position;
use crate::exchange::Failure;
use crate::judge::{CaseRef, Catalog, Conversation, ExchangeId, Finding, Outcome, Party, RuleRef};
use crate::ledger::{Counts, Defect, IdSet, Ledger, Role, Row};
use crate::util::text::needs_escape;

pub const FORMAT: u32 = 1;

pub fn write(report: &Report, out: &mut impl Write) -> anyhow::Result<()> {
    let ledger = report.ledger;
    let tally = report.ledger.tally();
    let mut summary = json!({"exchanges": tally.exchanges});
    for outcome in words::READING_ORDER {
        summary[outcome.name()] = tally.outcomes[outcome].into();
    }
    summary["unjudged"] = tally.unjudged().into();
    write!(out, "{{\"format\":{FORMAT},\n\"summary\":{summary}")?;

    let mut passes = Passes::default();
    let mut credited = IdLists::new();
    list(out, "exchanges", ledger.rows(), |out, row| {
        let row = row?;
        for credit in row.credits() {
            credited.push(credit.case, row.id)?;
        }
        Ok(exchange(out, &row, report, &mut passes)?)
    })?;
    list(out, "cases", ledger.cases(), |out, listed| {
        open_object(out, &case(ledger, listed), "exchanges")?;
        credited.write(listed, out)?;
        Ok(out.write_all(b"]}")?)
    })?;
    let roles = ledger.roles();
    list(out, "roles", &roles, |out, listed| {
        Ok(put(out, &role(listed))?)
    })?;
    let defects = roles.iter().flat_map(|role| &role.defects);
    list(out, "defects", defects, |out, listed| {
        let exchanges = listed.exchanges(usize::MAX);
        Ok(with_exchanges(
            out,
            &defect(listed, ledger)?,
            Some(&exchanges),
        )?)
    })?;
    list(out, "gaps", report.gaps()?, |out, listed| {
        Ok(with_exchanges(out, &gap(&listed), listed.exchanges)?)
    })?;
    list(out, "groups", groups(ledger), |out, group| {
        Ok(put(out, &group)?)
    })?;
    list(
        out,
        "conversations",
        ledger.conversations(),
        |out, listed| Ok(put(out, &conversation(&*listed?, ledger.catalog()))?),
    )?;
    for (name, value) in run_details(report) {
        write!(out, ",\n\"{name}\":")?;
        put(out, &value)?;
    }
    Ok(out.write_all(b"}\n")?)
}

#[derive(Serialize)]
struct ExchangeJson<'a> {
    id: ExchangeId,
    method: Option<&'a str>,
    url: &'a str,
    status: Option<u16>,
    outcome: &'static str,
    endpoint: Option<&'a str>,
    started: Option<String>,
    took_ms: Option<f64>,
    error: Option<Value>,
    note: Option<&'a String>,
    injected: Option<&'a str>,
    ignored: bool,
    notices: &'a [String],
}

#[derive(Serialize)]
struct FindingJson<'a> {
    pack: &'a str,
    rule: &'a str,
    outcome: Outcome,
    party: Party,
    role: Option<&'a str>,
    message: &'a str,
    location: Option<String>,
    expected: Option<&'a str>,
    actual: Option<&'a str>,
    under_test: bool,
    position: Option<Value>,
    related: &'a [ExchangeId],
    waived: Option<Value>,
}

/// Most findings are plain passes, which read the same wherever they occur.
type Passes = HashMap<(RuleRef, Outcome, Party, Option<u8>, bool), Vec<u8>>;

fn exchange(
    out: &mut impl Write,
    row: &Row,
    report: &Report,
    passes: &mut Passes,
) -> io::Result<()> {
    let catalog = report.ledger.catalog();
    let head = ExchangeJson {
        id: row.id,
        method: Some(row.method.as_str()).filter(|method| !method.is_empty()),
        url: &row.url,
        status: row.status,
        outcome: words::outcome(row.outcome()),
        endpoint: row.endpoint.map(|endpoint| catalog.endpoint(endpoint)),
        started: row.started.and_then(words::time),
        took_ms: row.took.map(|took| took as f64 / 1e3),
        error: row.failure.as_deref().map(failure),
        note: report.about.notes.get(&row.id),
        injected: row.injected.as_deref(),
        ignored: row.is_ignored,
        notices: &row.notices,
    };
    open_object(out, &head, "findings")?;
    for (at, found) in row.findings().enumerate() {
        if at > 0 {
            out.write_all(b",")?;
        }
        if found.evidence.is_some() {
            put(out, &finding(found, catalog))?;
            continue;
        }
        let key = (
            found.rule,
            found.outcome,
            found.party,
            found.role,
            found.under_test,
        );
        let text = passes.entry(key).or_default();
        if text.is_empty() {
            put(text, &finding(found, catalog))?;
        }
        out.write_all(text)?;
    }
    out.write_all(b"]}")
}

fn finding<'a>(finding: &'a Finding, catalog: &'a Catalog) -> FindingJson<'a> {
    let evidence = finding.evidence.as_deref();
    let place = evidence.and_then(|evidence| evidence.place.as_ref());
    let position = place.and_then(|place| place.position).map(|at| match at {
        Position::Text { line, column } => json!({"line": line, "column": column}),
        Position::Segment { number, element } => {
            json!({"segment": number, "element": (element > 0).then_some(element)})
        }
    });
    let waived = evidence.and_then(|evidence| evidence.waived.as_ref());
    FindingJson {
        pack: &catalog.pack(finding.rule.pack).name,
        rule: &catalog.rule(finding.rule).id,
        outcome: finding.outcome,
        party: finding.party,
        role: catalog.role(finding),
        message: catalog.message(finding),
        location: place.map(ToString::to_string),
        expected: evidence.and_then(|evidence| evidence.expected.as_deref()),
        actual: evidence.and_then(|evidence| evidence.actual.as_deref()),
        under_test: finding.under_test,
        position,
        related: evidence.map_or(&[], |evidence| &evidence.related),
        waived: waived.map(|(outcome, reason)| json!({"outcome": outcome, "reason": reason})),
    }
}

fn failure(failure: &Failure) -> Value {
    json!({
        "side": failure.side.name(),
        "cause": failure.cause.name(),
        "message": failure.message,
        "hint": failure.hint,
    })
}

fn role(role: &Role) -> Value {
    let mut fields = json!({"role": role.name, "outcome": role.outcome()});
    for outcome in words::READING_ORDER {
        fields[outcome.name()] = role.counts[outcome].into();
    }
    fields["company"] = role.company.into();
    fields["under_test"] = role.under_test.into();
    fields
}

fn defect(defect: &Defect, ledger: &Ledger) -> anyhow::Result<Value> {
    let catalog = ledger.catalog();
    let key = defect.key();
    let (_, first) = defects::finding(defect, ledger, defect.first_exchange())?;
    let evidence = first.evidence.unwrap_or_default();
    let rules = defect
        .rules()
        .into_iter()
        .map(|rule| &catalog.rule(rule).id);
    Ok(json!({
        "role": key.role,
        "outcome": key.outcome,
        "message": defects::headline(defect, ledger)?,
        "rules": Vec::from_iter(rules),
        "location": defect.places().next(),
        "findings": defect.findings(),
        "locations": Vec::from_iter(defect.places()),
        "expected": evidence.expected,
        "actual": evidence.actual,
        "cases": Vec::from_iter(defects::case_ids(defect, ledger)),
        "erratum": catalog.rule(first.rule).erratum.as_ref().filter(|_| evidence.erratum),
        "under_test": key.under_test,
        "filter": defect.filter(),
    }))
}

fn gap(gap: &GapText) -> Value {
    json!({"kind": gap.kind.name(), "reason": gap.sentence(), "count": gap.count})
}

/// Writes an object's fields, and then its `exchanges`.
fn with_exchanges(out: &mut impl Write, fields: &Value, ids: Option<&IdSet>) -> io::Result<()> {
    open_object(out, fields, "exchanges")?;
    for (number, id) in ids.into_iter().flat_map(IdSet::iter).enumerate() {
        write!(out, "{}{id}", if number == 0 { "" } else { "," })?;
    }
    out.write_all(b"]}")
}

fn case(ledger: &Ledger, case: CaseRef) -> Value {
    let info = ledger.catalog().case(case);
    let tally = ledger.tally().case(case);
    json!({
        "pack": ledger.catalog().pack(case.pack).name,
        "id": info.id,
        "outcome": words::case_outcome(tally.outcome()),
        "title": info.title,
        "groups": Vec::from_iter(info.groups.iter().map(|group| &group.id)),
        "counts": counts(&tally.counts),
        "latest": tally.latest().map(|latest| latest.outcome),
        "note": tally.latest().and_then(|latest| latest.note.as_ref()),
        "hint": info.hint,
        "by_hand": info.by_hand,
    })
}

fn groups(ledger: &Ledger) -> Vec<Value> {
    let mut groups = Vec::new();
    for coverage in ledger.coverage() {
        let mut above = Vec::new();
        for (depth, branch) in coverage.root.walk().into_iter().skip(1) {
            above.truncate(depth - 1);
            let mut cases = counts(&branch.progress.seen);
            cases["unseen"] = branch.progress.unseen.into();
            groups.push(json!({
                "pack": coverage.pack.name,
                "id": branch.id,
                "outcome": Label::of_group(&branch.progress),
                "title": branch.title,
                "groups": above,
                "counts": cases,
            }));
            above.push(branch.id);
        }
    }
    groups
}

fn conversation(conversation: &Conversation, catalog: &Catalog) -> Value {
    let steps = conversation.steps.iter().map(|step| {
        let here = (conversation.findings.iter()).filter(|(id, _)| *id == step.exchange);
        let outcome = Outcome::of(here.map(|(_, finding)| finding));
        json!({"exchange": step.exchange, "label": step.label, "outcome": outcome})
    });
    let cases = conversation.credits.iter().map(|(_, credit)| {
        json!({"id": catalog.case(credit.case).id, "outcome": credit.outcome, "note": credit.note})
    });
    json!({
        "pack": catalog.pack(conversation.pack).name,
        "id": conversation.id,
        "outcome": words::outcome(sequence::outcome(conversation)),
        "title": conversation.title,
        "steps": Vec::from_iter(steps),
        "waiting_for": conversation.waiting_for,
        "cases": Vec::from_iter(cases),
    })
}

fn run_details(report: &Report) -> [(&'static str, Value); 11] {
    let about = report.about;
    let settings = &report.about.settings;
    let packs = report.ledger.catalog().packs();
    let packs = packs.map(|(_, pack)| json!({"name": pack.name, "version": pack.version}));
    let waivers = report.waivers().map(|(waiver, lowered)| {
        json!({"rule": waiver.rule, "level": waiver.level, "reason": waiver.reason, "lowered": lowered})
    });
    let settings = json!({
        "under_test": settings.under_test.as_deref().unwrap_or("both"),
        "literal": settings.literal,
        "facts": settings.facts,
        "filter": about.filter,
    "ignore": settings.ignore,
    "suites": settings.suites,
    "masked": about.is_masked,
    });
    [
        ("verdict", report.verdict().0.word.into()),
        ("title", json!(about.title)),
        ("ignored", report.ledger.tally().ignored.into()),
        ("gridtap", env!("CARGO_PKG_VERSION").into()),
        ("packs", packs.collect()),
        ("settings", settings),
        ("waivers", waivers.collect()),
        ("insecure", about.insecure.into()),
        ("lost", about.lost.into()),
        ("warnings", report.warnings().into()),
        ("baseline", json!(report.changes)),
    ]
}

fn counts(counts: &Counts) -> Value {
    let counts = words::READING_ORDER.map(|outcome| (outcome.name(), counts[outcome]));
    Value::from_iter(counts)
}

fn list<W: Write, T>(
    out: &mut W,
    name: &str,
    items: impl IntoIterator<Item = T>,
    mut write_item: impl FnMut(&mut W, T) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (at, item) in items.into_iter().enumerate() {
        out.write_all(if at == 0 { b"\n" } else { b",\n" })?;
        write_item(out, item)?;
    }
    Ok(out.write_all(b"]")?)
}

/// Writes an object's fields, then opens one more that is a list. The caller closes both.
fn open_object(out: &mut impl Write, fields: &impl Serialize, list: &str) -> io::Result<()> {
    let mut text = Vec::with_capacity(512);
    put(&mut text, fields)?;
    text.pop();
    out.write_all(&text)?;
    write!(out, ",\"{list}\":[")
}

fn put(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(
        out,
        EscapingFormatter,
    ))?)
}

/// Also escapes the characters that JSON allows but that a terminal would act on.
struct EscapingFormatter;

impl serde_json::ser::Formatter for EscapingFormatter {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if text.bytes().all(|byte| byte < 0x7f) {
            return out.write_all(text.as_bytes());
        }
        text.chars().try_for_each(|character| {
            if needs_escape(character) {
                write!(out, "\\u{:04x}", u32::from(character))
            } else {
                write!(out, "{character}")
            }
        })
    }
}
