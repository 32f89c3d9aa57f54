//! A defect in words, as the formats for people and the dashboard show it.

use std::sync::Arc;

use anyhow::Context;
use serde::Serialize;

use super::{Label, words};
use crate::judge::{Evidence, ExchangeId, Finding};
use crate::ledger::{Defect, Fault, Ledger, Row, without_count};
use crate::util::text::{escape_and_truncate, escape_control, plural};

/// Exchanges that are named for one defect, or for one finding as those that it rests on.
const MAX_NAMED_EXCHANGES: usize = 12;

/// All text is escaped.
#[derive(Debug, Serialize)]
pub struct DefectText {
    pub outcome: Label,
    pub under_test: bool,
    /// What is wrong.
    pub message: String,
    pub places: Vec<String>,
    /// As in `37 times in 12 exchanges`.
    pub frequency: String,
    /// As in `#20, #21 and 10 more`.
    pub exchanges: String,
    pub examples: Vec<Example>,
    pub rules: Vec<RuleText>,
    /// The ids of the cases that it keeps from passing.
    pub cases: Vec<String>,
    /// Only where it bears on the finding.
    pub erratum: Option<String>,
    /// The reason of the waiver that lowered it.
    pub waived: Option<String>,
    /// The filter that chooses its exchanges.
    pub filter: String,
}

/// One finding of a defect.
#[derive(Debug, Serialize)]
pub struct Example {
    pub id: ExchangeId,
    /// As in `GET https://host/path -> 200`.
    pub exchange: String,
    pub time: Option<String>,
    /// With its positions in lists, and its line or segment.
    pub place: Option<String>,
    pub expected: Option<String>,
    pub actual: Option<String>,
    /// The earlier exchanges that the rule remembered.
    pub related: Option<String>,
}

/// A rule that a defect breaks.
#[derive(Debug, Serialize)]
pub struct RuleText {
    pub id: String,
    pub title: String,
    /// The pack and the clause.
    pub source: String,
}

impl DefectText {
    /// With an example from each of its first `examples` exchanges.
    pub fn of(defect: &Defect, ledger: &Ledger, examples: usize) -> anyhow::Result<Self> {
        let catalog = ledger.catalog();
        let (_, first) = finding(defect, ledger, defect.first_exchange())?;
        let evidence = first.evidence.as_deref().cloned().unwrap_or_default();
        let example =
            |id| finding(defect, ledger, id).map(|(row, finding)| Example::of(&row, &finding));
        let rules = defect.rules().into_iter().map(|rule| {
            let info = catalog.rule(rule);
            let source = format!("{}: {}", catalog.pack(rule.pack).name, info.source.trim());
            RuleText {
                id: escaped(&info.id),
                title: escaped(&info.title),
                source: escaped(source.trim_end_matches([':', ' '])),
            }
        });
        let erratum = catalog
            .rule(first.rule)
            .erratum
            .as_deref()
            .filter(|_| evidence.erratum);
        let named = defect.exchanges(MAX_NAMED_EXCHANGES);
        Ok(Self {
            outcome: Label::of(defect.key().outcome),
            under_test: defect.key().under_test,
            message: escape_and_truncate(&message(defect, &first, ledger)).into_owned(),
            places: defect.places().map(escaped).collect(),
            frequency: frequency(defect),
            exchanges: words::some_ids(named.iter(), MAX_NAMED_EXCHANGES, defect.exchange_count()),
            examples: defect
                .exchanges(examples)
                .iter()
                .map(example)
                .collect::<anyhow::Result<_>>()?,
            rules: rules.collect(),
            cases: case_ids(defect, ledger).map(escaped).collect(),
            erratum: erratum.map(escaped),
            waived: evidence.waived.map(|(_, reason)| escaped(&reason)),
            filter: defect.filter(),
        })
    }
}

impl Example {
    fn of(row: &Row, finding: &Finding) -> Self {
        let Evidence {
            place,
            expected,
            actual,
            related,
            ..
        } = finding.evidence.as_deref().cloned().unwrap_or_default();
        let shown = |text: String| escape_and_truncate(&text).into_owned();
        let total = related.len() as u64;
        Self {
            id: row.id,
            exchange: words::exchange(row),
            time: row.started.and_then(words::time),
            place: place.map(|place| shown(place.to_string())),
            expected: expected.map(shown),
            actual: actual.map(shown),
            related: (total > 0).then(|| words::some_ids(related, MAX_NAMED_EXCHANGES, total)),
        }
    }
}

/// What is wrong, in the words of the defect's first finding. It is not escaped.
pub fn headline(defect: &Defect, ledger: &Ledger) -> anyhow::Result<String> {
    let (_, first) = finding(defect, ledger, defect.first_exchange())?;
    Ok(message(defect, &first, ledger))
}

/// The defect's finding on one of its exchanges.
pub(super) fn finding(
    defect: &Defect,
    ledger: &Ledger,
    id: ExchangeId,
) -> anyhow::Result<(Arc<Row>, Finding)> {
    let missing = || format!("the index lacks a finding on #{id}");
    let row = ledger.row(id)?.with_context(missing)?;
    let finding = defect
        .finding_in(&row, ledger.catalog())
        .with_context(missing)?
        .clone();
    Ok((row, finding))
}

/// The cases that the defect keeps from passing, among those being tested.
pub(super) fn case_ids<'a>(
    defect: &Defect,
    ledger: &'a Ledger,
) -> impl Iterator<Item = &'a str> + use<'a> {
    let catalog = ledger.catalog();
    let cases = defect.cases().into_iter();
    let tested = cases.filter(move |case| {
        ledger
            .scope()
            .includes(catalog.pack(case.pack), catalog.case(*case))
    });
    tested.map(move |case| catalog.case(case).id.as_str())
}

fn message(defect: &Defect, first: &Finding, ledger: &Ledger) -> String {
    let message = without_count(ledger.catalog().message(first));
    match defect.key().fault {
        Fault::Known { .. } => message.to_owned(),
        Fault::PastLimit(rule) => format!(
            "other findings of {}, such as: {message}",
            ledger.catalog().rule(rule).id
        ),
    }
}

pub(super) fn frequency(defect: &Defect) -> String {
    let exchanges = plural(defect.exchange_count(), "exchange");
    match defect.findings() {
        1 => "once".to_owned(),
        findings if findings == defect.exchange_count() => format!("in {exchanges}"),
        findings => format!("{findings} times in {exchanges}"),
    }
}

fn escaped(text: &str) -> String {
    escape_control(text.trim()).into_owned()
}
