//! Applies one rule, and turns what it misses into findings.

use std::collections::BTreeMap;

use super::active::ActivePack;
use super::{Evidence, ExchangeId, Finding, Outcome, Party, RuleRef, WaiverLevel};
use crate::decode::Place;
use crate::rules::eval::{Eval, EvalError, Explanation};
use crate::rules::pack::{Assertion, Check, CheckBody, Demand, Endpoint, Entry, Pack, Rule};
use crate::rules::show;
use crate::rules::value::Value;

/// For one rule, exchange and outcome. The last one says how many more there were.
const MAX_FINDINGS: usize = 20;

/// What a pack's rules are applied to: an exchange, or a conversation.
#[derive(Clone, Copy)]
pub struct RuleContext<'a> {
    pub active: ActivePack<'a>,
    pub pack: &'a Pack,
    pub endpoint: Option<&'a Endpoint>,
    /// Where a finding belongs unless it says otherwise.
    pub exchange: ExchangeId,
    /// The last exchange that a finding may belong to; `None` where it has no say.
    pub latest: Option<ExchangeId>,
}

pub type Findings = Vec<(ExchangeId, Finding)>;

/// What a rule said about one part of an exchange, for a party under test. Findings cannot tell,
/// since an exchange has one pass for all its parts.
pub struct PartOutcome {
    pub rule: u32,
    pub part: String,
    pub outcome: Outcome,
}

/// The field of a step that holds its `part`.
pub const PART_FIELD: &str = "part";

/// The part of its exchange that a step stands for, if its data names one.
pub fn part_of(step: Value<'_>) -> Option<&str> {
    step.get(PART_FIELD)?.as_str()
}

/// Whom a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Target {
    exchange: ExchangeId,
    party: Party,
    role: Option<u8>,
}

impl<'a> RuleContext<'a> {
    /// Adds the rule's findings. It stops, adding none, only to wait for memory.
    pub fn apply(
        self,
        eval: &Eval<'a, '_>,
        index: usize,
        findings: &mut Findings,
        marks: &mut Vec<PartOutcome>,
    ) -> Result<(), EvalError<'a>> {
        let waiver = self.active.waiver(self.pack, index);
        if waiver.is_some_and(|waiver| waiver.level == WaiverLevel::Off) {
            return Ok(());
        }
        let entry = &self.pack.rules[index];
        let mut application = Application {
            setting: self,
            index,
            entry,
            passes: Vec::new(),
            misses: BTreeMap::new(),
            marks: Vec::new(),
        };
        eval.framed(entry.slots, |eval| {
            let visited = eval.select(&entry.selection, |item| {
                let checked = item.and_then(|()| application.check_item(eval));
                application.absorb(eval, None, checked)
            });
            application.absorb(eval, None, visited)
        })?;
        if application.passes.is_empty() && application.misses.is_empty() {
            return Ok(());
        }
        marks.extend(application.marks.drain(..).map(|mark| match waiver {
            Some(_) => PartOutcome {
                outcome: mark.outcome.min(Outcome::Warn),
                ..mark
            },
            None => mark,
        }));
        let start = findings.len();
        application.conclude(findings);
        if let Some(waiver) = waiver {
            for (_, finding) in findings[start..]
                .iter_mut()
                .filter(|(_, finding)| finding.outcome == Outcome::Fail)
            {
                finding.outcome = Outcome::Warn;
                finding.evidence.get_or_insert_default().waived =
                    Some((Outcome::Fail, waiver.reason.clone()));
            }
        }
        Ok(())
    }

    /// An inconclusive finding about the server, for what kept a rule from being applied at all.
    pub fn undecided(&self, index: usize, message: String) -> (ExchangeId, Finding) {
        let evidence = Evidence {
            message,
            ..Evidence::default()
        };
        self.finding(
            index,
            self.usual_target(Party::Server),
            Outcome::Inconclusive,
            Some(evidence.into()),
        )
    }

    /// The exchange that a step, or a bare id, stands for.
    pub fn exchange_of(&self, about: Value<'_>) -> Option<ExchangeId> {
        let id = u64::try_from(about.get("exchange").unwrap_or(about).as_int()?).ok()?;
        (1..=self.latest?).contains(&id).then_some(id)
    }

    fn usual_target(&self, party: Party) -> Target {
        let role = self.endpoint.and_then(|endpoint| match party {
            Party::Client => endpoint.client_role,
            Party::Server => endpoint.server_role,
        });
        Target {
            exchange: self.exchange,
            party,
            role,
        }
    }

    fn finding(
        &self,
        index: usize,
        target: Target,
        outcome: Outcome,
        evidence: Option<Box<Evidence>>,
    ) -> (ExchangeId, Finding) {
        let Target {
            exchange,
            party,
            role,
        } = target;
        let rule = RuleRef {
            pack: self.active.number,
            index: index as u32,
        };
        // What could not be read may have come from the party under test.
        let may_be_tested =
            outcome == Outcome::Inconclusive && role.is_none() && self.active.has_tested_role();
        (
            exchange,
            Finding {
                rule,
                outcome,
                party,
                role,
                under_test: may_be_tested || self.active.is_under_test(party, role),
                evidence,
            },
        )
    }
}

/// One rule at work.
struct Application<'a> {
    setting: RuleContext<'a>,
    index: usize,
    entry: &'a Entry<Rule>,
    /// With the message, if the rule has one for a pass.
    passes: Vec<(Target, Option<String>)>,
    misses: BTreeMap<(Target, Outcome), Misses>,
    marks: Vec<PartOutcome>,
}

#[derive(Default)]
struct Misses {
    shown: Vec<Evidence>,
    more: usize,
}

impl<'a> Application<'a> {
    fn check_item(&mut self, eval: &Eval<'a, '_>) -> Result<(), EvalError<'a>> {
        let rule = &self.entry.body;
        let target = self.target(eval)?;
        let mut worst = None;
        self.run_checks(eval, &rule.checks, target, &mut worst)?;
        if let Some(part) = part_of(eval.optional(&rule.about)?)
            && self.setting.active.is_under_test(target.party, target.role)
        {
            self.marks.push(PartOutcome {
                rule: self.index as u32,
                part: part.to_owned(),
                outcome: worst.unwrap_or(Outcome::Pass),
            });
        }
        if worst.is_none() && self.passes.last().is_none_or(|(last, _)| *last != target) {
            self.passes.push((target, eval.sentence(&rule.pass)?));
        }
        Ok(())
    }

    /// Runs `checks` in order, and tells whether a miss ended them.
    fn run_checks(
        &mut self,
        eval: &Eval<'a, '_>,
        checks: &'a [Check],
        target: Target,
        worst: &mut Option<Outcome>,
    ) -> Result<bool, EvalError<'a>> {
        for check in checks {
            let mut ends = false;
            eval.select(&check.selection, |item| {
                let (tested, continues) = match (&check.body, item) {
                    (CheckBody::Group(group), Ok(())) => {
                        ends |= self.run_checks(eval, group, target, worst)?;
                        return Ok(());
                    }
                    (CheckBody::Group(_), Err(error)) => (Err(error), false),
                    (CheckBody::Assertion(assertion), _) => (
                        item.and_then(|()| self.test(eval, assertion, target)),
                        assertion.continues,
                    ),
                };
                let outcome = match tested {
                    Ok(None) => return Ok(()),
                    Ok(Some(outcome)) => outcome,
                    Err(error @ (EvalError::NeedsMemory | EvalError::Unanswered)) => {
                        return Err(error);
                    }
                    Err(error) => {
                        self.absorb(eval, Some(target), Err(error))?;
                        Outcome::Inconclusive
                    }
                };
                *worst = (*worst).max(Some(outcome));
                ends |= outcome != Outcome::Warn && !continues;
                Ok(())
            })?;
            if ends {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The outcome of a miss, which it has recorded.
    fn test(
        &mut self,
        eval: &Eval<'a, '_>,
        check: &'a Assertion,
        target: Target,
    ) -> Result<Option<Outcome>, EvalError<'a>> {
        let (complaints, count) = match &check.demand {
            Demand::Holds(test) if eval.test(test)? => return Ok(None),
            Demand::Holds(_) => (Vec::new(), 1),
            Demand::Fits { schema, of } => {
                let name = eval.value(schema)?.as_str().unwrap_or("null");
                let value = eval.value(of)?;
                match eval
                    .scope
                    .resources
                    .schemas
                    .complaints(name, value, MAX_FINDINGS)
                {
                    Ok((_, 0)) => return Ok(None),
                    Ok(found) => found,
                    Err(cause) => return Err(eval.scope.error(cause)),
                }
            }
        };
        let outcome = match eval.optional(&check.otherwise)? {
            name if name.is_null() => Outcome::Fail,
            name => name
                .as_str()
                .and_then(Outcome::named)
                .ok_or_else(|| eval.scope.error(format!("`{name}` is not an outcome")))?,
        };
        let exchange = self
            .setting
            .exchange_of(eval.optional(&check.about)?)
            .unwrap_or(target.exchange);
        let key = (Target { exchange, ..target }, outcome);
        // Explaining is the slow part, so it is done only for the findings that will be shown.
        let room = MAX_FINDINGS - self.misses.get(&key).map_or(0, |misses| misses.shown.len());
        let mut shown = Vec::new();
        match &check.demand {
            Demand::Holds(test) if room > 0 => {
                let title = self.setting.pack.info.rules[self.index].title.as_str();
                shown.push(evidence(eval, check, format!("not so: {title}"), || {
                    eval.explain(test)
                })?);
            }
            _ => {
                for complaint in complaints.into_iter().take(room) {
                    let why = Explanation {
                        place: complaint.place,
                        expected: Some(complaint.expected),
                        actual: Some(complaint.actual),
                    };
                    shown.push(evidence(eval, check, complaint.message, || why)?);
                }
            }
        }
        if self.setting.pack.info.rules[self.index].erratum.is_some() {
            let erratum_applies = match check.erratum.as_ref().map(|erratum| eval.test(erratum)) {
                None => outcome == Outcome::Warn || self.setting.active.choices.literal,
                Some(Err(EvalError::Undecided(_) | EvalError::Unanswered)) => false,
                Some(answer) => answer?,
            };
            for evidence in &mut shown {
                evidence.erratum = erratum_applies;
            }
        }
        let misses = self.misses.entry(key).or_default();
        misses.more += count - shown.len();
        misses.shown.extend(shown);
        Ok(Some(outcome))
    }

    /// Makes a finding of whatever kept the rule from an answer, so that nothing is silent.
    #[inline(always)]
    fn absorb(
        &mut self,
        eval: &Eval<'a, '_>,
        target: Option<Target>,
        result: Result<(), EvalError<'a>>,
    ) -> Result<(), EvalError<'a>> {
        let message = match result {
            Ok(()) | Err(EvalError::Unanswered) => return Ok(()),
            Err(EvalError::NeedsMemory) => return result,
            Err(EvalError::Undecided(reason)) => show::sentence(reason),
            Err(EvalError::Error(cause)) => {
                show::sentence(format_args!("{COULD_NOT_EVALUATE}: {cause}"))
            }
        };
        self.leave_open(eval, target, message)
    }

    #[cold]
    fn leave_open(
        &mut self,
        eval: &Eval<'a, '_>,
        target: Option<Target>,
        message: String,
    ) -> Result<(), EvalError<'a>> {
        let target = match target.map_or_else(|| self.target(eval), Ok) {
            Err(EvalError::NeedsMemory) => return Err(EvalError::NeedsMemory),
            found => found.unwrap_or(self.setting.usual_target(Party::Server)),
        };
        let misses = self
            .misses
            .entry((target, Outcome::Inconclusive))
            .or_default();
        if misses.shown.len() < MAX_FINDINGS
            && misses.shown.iter().all(|shown| shown.message != message)
        {
            misses.shown.push(Evidence {
                message,
                ..Evidence::default()
            });
        }
        Ok(())
    }

    fn target(&self, eval: &Eval<'a, '_>) -> Result<Target, EvalError<'a>> {
        let rule = &self.entry.body;
        let name = eval.value(&rule.party)?;
        let party = name
            .as_str()
            .and_then(Party::named)
            .ok_or_else(|| eval.scope.error(format!("`{name}` is not a party")))?;
        let mut target = self.setting.usual_target(party);
        if let Some(name) = eval.optional(&rule.role)?.as_str() {
            let position = self
                .setting
                .pack
                .info
                .roles
                .iter()
                .position(|role| role == name);
            target.role = Some(
                position.ok_or_else(|| eval.scope.error(format!("`{name}` is not in `roles`")))?
                    as u8,
            );
        }
        target.exchange = self
            .setting
            .exchange_of(eval.optional(&rule.about)?)
            .unwrap_or(target.exchange);
        Ok(target)
    }

    /// A party passes where some item met the rule and none missed it.
    fn conclude(mut self, findings: &mut Findings) {
        let setting = self.setting;
        let index = self.index;
        self.passes.sort_by_key(|(target, _)| *target);
        self.passes.dedup_by_key(|(target, _)| *target);
        for (target, message) in self.passes {
            let mut own_misses = self
                .misses
                .range((target, Outcome::Pass)..=(target, Outcome::Fail));
            if own_misses.next().is_none() {
                let evidence = message.map(|message| {
                    Evidence {
                        message,
                        ..Evidence::default()
                    }
                    .into()
                });
                findings.push(setting.finding(index, target, Outcome::Pass, evidence));
            }
        }
        for ((target, outcome), mut misses) in self.misses.into_iter().rev() {
            if let Some(last) = misses.shown.last_mut().filter(|_| misses.more > 0) {
                last.message
                    .push_str(&format!(" (and {} more)", misses.more));
            }
            for mut evidence in misses.shown {
                evidence
                    .related
                    .retain(|related| *related != target.exchange);
                findings.push(setting.finding(index, target, outcome, Some(evidence.into())));
            }
        }
    }
}

pub const COULD_NOT_EVALUATE: &str = "gridtap could not evaluate this rule";

/// What the check's own fields say, and else what was found by itself.
fn evidence<'a>(
    eval: &Eval<'a, '_>,
    check: &'a Assertion,
    message: String,
    explain: impl FnOnce() -> Explanation,
) -> Result<Evidence, EvalError<'a>> {
    // A message that cannot be filled in must not hide the miss.
    let lenient = |field| match eval.optional(field) {
        Err(EvalError::Undecided(_) | EvalError::Unanswered) => Ok(Value::Null),
        result => result,
    };
    let stated = |field, show: fn(Value<'_>) -> String| {
        lenient(field).map(|value| (!matches!(value, Value::Null)).then(|| show(value)))
    };
    let place = match lenient(&check.at)? {
        Value::Str(text) if is_place(text) => Some(Place::parse(text)),
        // What a conversation or memory kept has no place of its own, but may be one as text.
        kept @ Value::Node(_) if kept.place().is_none() => kept
            .as_str()
            .filter(|text| is_place(text))
            .map(Place::parse),
        _ => check.at.as_ref().and_then(|at| eval.locate(at)),
    };
    let expected = stated(&check.expected, show::brief)?;
    let actual = stated(&check.actual, show::brief)?;
    // Explaining works shared names out afresh, which on a large document costs as much as judging.
    let why = match (&place, &expected, &actual) {
        (Some(_), Some(_), Some(_)) => Explanation::default(),
        _ => explain(),
    };
    Ok(Evidence {
        message: stated(&check.message, |value| {
            show::sentence(value).trim().to_owned()
        })?
        .unwrap_or(message),
        place: place.or(why.place),
        expected: expected.or(why.expected),
        actual: actual.or(why.actual),
        related: eval.scope.recalled(),
        erratum: false,
        waived: None,
    })
}

fn is_place(text: &str) -> bool {
    text.starts_with("request") || text.starts_with("response")
}
