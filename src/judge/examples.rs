//! Tests a pack against its own examples.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::checks::{COULD_NOT_EVALUATE, Findings};
use super::{Judge, Outcome, Settings};
use crate::rules::example::{self, Example};
use crate::rules::pack::NO_ANSWER;
use crate::rules::{LazyPack, PackInfo, PackRegistry};
use crate::util::suggest;

/// The results of one pack's examples.
pub struct PackTest {
    pub info: Arc<PackInfo>,
    pub examples: Vec<ExampleResult>,
    /// The file and line of each row of a `first` table that no example reaches.
    pub unreached_rows: Vec<String>,
}

/// The result of one example.
pub struct ExampleResult {
    pub name: String,
    pub origin: String,
    /// How the judge's answer differed from the example's; empty if it passed.
    pub faults: Vec<String>,
    /// The outcomes that it expects and got, by rule index.
    pub shows: Vec<(u32, Outcome)>,
    /// Each finding that was not a pass, as a line of text.
    pub findings: Vec<String>,
}

impl PackTest {
    /// The rules that no example shows passing, or none shows missing.
    pub fn gaps(&self) -> Vec<String> {
        let shown = |index: u32, passing: bool| {
            let mut all = self.examples.iter().flat_map(|example| &example.shows);
            all.any(|(rule, outcome)| *rule == index && (*outcome == Outcome::Pass) == passing)
        };
        let rules = self
            .info
            .rules
            .iter()
            .zip(0..)
            .filter(|(rule, _)| rule.id != NO_ANSWER);
        rules
            .filter_map(
                |(rule, index)| match (shown(index, true), shown(index, false)) {
                    (true, true) => None,
                    (true, false) => Some(format!("{} has no failing example", rule.id)),
                    (false, true) => Some(format!("{} has no passing example", rule.id)),
                    (false, false) => Some(format!("{} has no examples", rule.id)),
                },
            )
            .collect()
    }
}

pub fn test(lazy_pack: &LazyPack) -> anyhow::Result<PackTest> {
    let lazy_pack = lazy_pack.with_examples()?;
    let examples = example::all(&lazy_pack)?;
    let info = Arc::clone(&lazy_pack.pack()?.info);
    let registry = Arc::new(PackRegistry::of(lazy_pack));
    let examples = examples
        .into_iter()
        .map(|example| attempt(&registry, &info, example))
        .collect();
    let lazy_pack = &registry.packs()[0];
    let rows = lazy_pack.pack()?.outline.rows.iter();
    let unreached = rows.filter(|(_, reached)| !reached.load(Ordering::Relaxed));
    let mut origins: Vec<_> = unreached.map(|(origin, _)| *origin).collect();
    origins.sort_by_key(|origin| (origin.file, origin.line));
    origins.dedup();
    let unreached_rows = origins
        .into_iter()
        .map(|origin| lazy_pack.source.place(origin))
        .collect();
    Ok(PackTest {
        info,
        examples,
        unreached_rows,
    })
}

fn attempt(registry: &Arc<PackRegistry>, info: &PackInfo, example: Example) -> ExampleResult {
    let mut result = ExampleResult {
        name: example.name.clone(),
        origin: example.origin.clone(),
        faults: Vec::new(),
        shows: Vec::new(),
        findings: Vec::new(),
    };
    match judge(registry, info, &example) {
        Ok(answer) => result.compare(info, &example, answer),
        Err(error) => result.faults.push(error.to_string()),
    }
    result
}

#[derive(Default)]
struct Answer {
    findings: Findings,
    cases: BTreeMap<u32, Outcome>,
    notices: Vec<String>,
}

fn judge(
    registry: &Arc<PackRegistry>,
    info: &PackInfo,
    example: &Example,
) -> anyhow::Result<Answer> {
    let settings = Settings {
        packs: example
            .named
            .then(|| info.name.clone())
            .into_iter()
            .collect(),
        facts: example.facts.clone(),
        literal: example.literal,
        taps: example.taps.clone(),
        ..Settings::default()
    };
    let mut judge = Judge::new(Arc::clone(registry), &settings)?;
    let mut answer = Answer::default();
    let mut conversations = BTreeMap::new();
    let mut credits = Vec::new();
    for result in [judge.judge(&example.exchanges), judge.finish()] {
        for verdict in result.verdicts {
            answer.findings.extend(
                verdict
                    .findings
                    .into_iter()
                    .map(|finding| (verdict.id, finding)),
            );
            credits.extend(verdict.credits);
        }
        conversations.extend(
            result
                .conversations
                .into_iter()
                .map(|conversation| (conversation.id, conversation)),
        );
        answer.notices.extend(result.notices);
    }
    let warnings = &registry.packs()[0].pack()?.warnings;
    answer.notices.retain(|notice| !warnings.contains(notice));
    for conversation in conversations.into_values() {
        answer.findings.extend(conversation.findings);
        credits.extend(conversation.credits.into_iter().map(|(_, credit)| credit));
    }
    for credit in credits {
        let worst = answer
            .cases
            .entry(credit.case.index)
            .or_insert(credit.outcome);
        *worst = credit.outcome.max(*worst);
    }
    Ok(answer)
}

impl ExampleResult {
    fn compare(&mut self, info: &PackInfo, example: &Example, answer: Answer) {
        self.faults.extend(answer.notices);
        if example.expected.is_empty() && example.cases.is_empty() {
            self.faults.push("it expects nothing".to_owned());
        }
        for (exchange, id, expected) in &example.expected {
            let Some(index) =
                self.position("rule", id, info.rules.iter().map(|rule| rule.id.as_str()))
            else {
                continue;
            };
            let own = answer.findings.iter().filter(|(on, finding)| {
                finding.rule.index == index && exchange.is_none_or(|id| id == *on)
            });
            let worst = own.map(|(_, finding)| finding.outcome).max();
            let found = worst.map_or("none", Outcome::name);
            if found == expected {
                self.shows.extend(worst.map(|worst| (index, worst)));
            } else {
                let place = exchange
                    .map(|id| format!(" on exchange {id}"))
                    .unwrap_or_default();
                self.faults
                    .push(format!("{id}{place}: expected {expected}, got {found}"));
            }
        }
        for (id, expected) in &example.cases {
            if let Some(index) =
                self.position("case", id, info.cases.iter().map(|case| case.id.as_str()))
            {
                let found = answer
                    .cases
                    .get(&index)
                    .map_or("unseen", |outcome| outcome.name());
                self.faults.extend(
                    (found != expected)
                        .then(|| format!("case {id}: expected {expected}, got {found}")),
                );
            }
        }
        for (exchange, finding) in &answer.findings {
            let id = &info.rules[finding.rule.index as usize].id;
            let Some(evidence) = finding
                .evidence
                .as_ref()
                .filter(|_| finding.outcome != Outcome::Pass)
            else {
                continue;
            };
            let is_listed = example
                .expected
                .iter()
                .any(|(on, rule, _)| rule == id && on.is_none_or(|on| on == *exchange));
            if evidence.message.starts_with(COULD_NOT_EVALUATE) {
                self.faults.push(format!("{id} could not be evaluated"));
            } else if finding.outcome == Outcome::Fail && !is_listed && !example.ignores_others {
                self.faults
                    .push(format!("{id} on exchange {exchange}: an unexpected fail"));
            }
            let details = [
                ("at", evidence.place.as_ref().map(ToString::to_string)),
                ("expected", evidence.expected.clone()),
                ("actual", evidence.actual.clone()),
            ];
            let details: String = details
                .iter()
                .filter_map(|(name, text)| Some(format!("; {name} {}", text.as_ref()?)))
                .collect();
            let outcome = finding.outcome.name();
            let party = finding.party.name();
            self.findings.push(format!(
                "#{exchange} {outcome} {id} ({party}): {}{details}",
                evidence.message
            ));
        }
        self.faults.dedup();
    }

    fn position<'k>(
        &mut self,
        kind: &str,
        id: &str,
        known: impl Iterator<Item = &'k str> + Clone,
    ) -> Option<u32> {
        let position = known.clone().position(|known| known == id);
        self.faults.extend(
            position
                .is_none()
                .then(|| format!("unknown {kind} `{id}`; {}", suggest::hint(id, known))),
        );
        position.map(|index| index as u32)
    }
}
