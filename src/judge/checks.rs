//! Applies one rule, and turns what it misses into findings.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;
use smallvec::SmallVec;

use super::active::ActivePack;
use super::{Evidence, ExchangeId, Finding, Outcome, Party, RuleRef, WaiverLevel};
use crate::rules::eval::{Eval, EvalError, Explanation};
use crate::rules::pack::{Assertion, Check, CheckBody, Demand, Endpoint, Entry, Pack, Rule};
use crate::rules::schema::MAX_DISTINCT_FAULTS;
use crate::rules::specialise::Plan;
use crate::rules::value::{Absent, Value};
use crate::rules::{place, show};

/// For one rule, exchange and outcome. After these, only a new fault gets a finding. The last one says how many more there were.
const MAX_FINDINGS: usize = 20;

/// What a pack's rules are applied to: an exchange, or a conversation.
#[derive(Clone, Copy)]
pub struct RuleContext<'a> {
    pub active: ActivePack<'a>,
    pub pack: &'a Pack,
    pub endpoint: Option<&'a Endpoint>,
    /// The pack's entries as they are simplified for this endpoint, once it is busy.
    pub plan: Option<&'a Plan>,
    /// Where a finding belongs unless it says otherwise.
    pub exchange: ExchangeId,
    /// The last exchange that a finding may belong to. `None` outside a conversation, where `about` is ignored.
    pub latest: Option<ExchangeId>,
}

/// Findings, each with the exchange that it belongs to.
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
        part_outcomes: &mut Vec<PartOutcome>,
    ) -> Result<(), EvalError<'a>> {
        let waiver = self.active.waiver(self.pack, index);
        if waiver.is_some_and(|waiver| waiver.level == WaiverLevel::Off) {
            return Ok(());
        }
        let simplified = self.plan.and_then(|plan| plan.rules.get(index));
        let entry = simplified.unwrap_or(&self.pack.rules[index]);
        let mut run = RuleRun {
            context: self,
            index,
            entry,
            passes: SmallVec::new(),
            misses: BTreeMap::new(),
            part_outcomes: Vec::new(),
        };
        eval.framed(entry.slots, |eval| {
            let visited = eval.select(&entry.selection, |item| {
                let checked = item.and_then(|()| run.check_item(eval));
                run.report_error(eval, None, checked)
            });
            run.report_error(eval, None, visited)
        })?;
        if run.passes.is_empty() && run.misses.is_empty() {
            return Ok(());
        }
        part_outcomes.extend(
            run.part_outcomes
                .drain(..)
                .map(|part_outcome| match waiver {
                    Some(_) => PartOutcome {
                        outcome: part_outcome.outcome.min(Outcome::Warn),
                        ..part_outcome
                    },
                    None => part_outcome,
                }),
        );
        let start = findings.len();
        run.conclude(findings);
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

    /// Makes one pass of a rule's findings on an exchange on which the party that it is `excused_by` failed.
    pub fn excuse(&self, findings: &mut Findings) {
        let excuser = |finding: &Finding| {
            self.pack.rules[finding.rule.index as usize]
                .body
                .excused_by
                .as_deref()
        };
        let has_failed = |finding: &Finding| {
            finding.outcome == Outcome::Fail
                || finding
                    .evidence
                    .as_ref()
                    .is_some_and(|evidence| evidence.waived.is_some())
        };
        let failures = findings
            .iter()
            .filter(|(_, finding)| has_failed(finding) && excuser(finding).is_none());
        let failures: BTreeSet<_> = failures
            .map(|(exchange, finding)| (*exchange, finding.party.name()))
            .collect();
        let mut excused = BTreeSet::new();
        findings.retain_mut(|(exchange, finding)| {
            if failures.is_empty()
                || excuser(finding).is_none_or(|party| !failures.contains(&(*exchange, party)))
            {
                return true;
            }
            if finding.outcome != Outcome::Pass {
                finding.outcome = Outcome::Pass;
                finding.evidence = None;
            }
            excused.insert((*exchange, finding.rule, finding.party, finding.role))
        });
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
        let unknown_role = self.active.lazy_pack.header.unknown_role;
        let role = role.or(unknown_role);
        // What could not be read may have come from the party under test.
        let may_be_tested = outcome == Outcome::Inconclusive
            && role == unknown_role
            && self.active.has_tested_role();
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

/// One rule being applied, with what it has found so far.
struct RuleRun<'a> {
    context: RuleContext<'a>,
    index: usize,
    entry: &'a Entry<Rule>,
    /// With the message, if the rule has one for a pass.
    passes: SmallVec<[(Target, Option<String>); 1]>,
    misses: BTreeMap<(Target, Outcome), Misses>,
    part_outcomes: Vec<PartOutcome>,
}

/// The misses of one outcome about one target.
#[derive(Default)]
struct Misses {
    shown: Vec<Evidence>,
    /// What the shown ones are about.
    faults: HashSet<Fault>,
    /// How many are not shown.
    more: usize,
}

/// What repeats of one miss have in common: their check, and their message and place without any numbers.
type Fault = (*const Assertion, String);

fn fault(check: &Assertion, message: &str, place: &str) -> Fault {
    let text = message.chars().chain(place.chars());
    (
        check,
        text.filter(|character| !character.is_ascii_digit())
            .collect(),
    )
}

impl Misses {
    /// Repeats of one fault must not hide another.
    fn has_room(&self, fault: &Fault) -> bool {
        self.shown.len() < MAX_FINDINGS
            || self.faults.len() < MAX_DISTINCT_FAULTS && !self.faults.contains(fault)
    }
}

impl<'a> RuleRun<'a> {
    fn check_item(&mut self, eval: &Eval<'a, '_>) -> Result<(), EvalError<'a>> {
        let rule = &self.entry.body;
        let target = self.target(eval)?;
        let mut worst = None;
        self.run_checks(eval, &rule.checks, target, &mut worst)?;
        if let Some(part) = part_of(eval.optional(&rule.about)?)
            && self.context.active.is_under_test(target.party, target.role)
        {
            self.part_outcomes.push(PartOutcome {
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
                        self.report_error(eval, Some(target), Err(error))?;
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
            Demand::Holds { test, .. } if eval.test(test)? => return Ok(None),
            Demand::Holds { .. } => (Vec::new(), 1),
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
            .context
            .exchange_of(eval.optional(&check.about)?)
            .unwrap_or(target.exchange);
        let key = (Target { exchange, ..target }, outcome);
        let info = &self.context.pack.info.rules[self.index];
        let erratum = info.erratum.is_some()
            && match check.erratum.as_ref().map(|erratum| eval.test(erratum)) {
                None => outcome == Outcome::Warn || self.context.active.options.literal,
                Some(Err(EvalError::Undecided(_) | EvalError::Unanswered)) => false,
                Some(answer) => answer?,
            };
        // Explaining is the slow part, so it is done only for the findings that will be shown.
        let mut shown = Vec::new();
        if let Demand::Holds { written, .. } = &check.demand {
            let message = eval
                .sentence(&check.message)
                .ok()
                .flatten()
                .unwrap_or_default();
            // The name is enough, and a whole place is slow to work out for every miss.
            let name = match eval.optional(&check.at) {
                Ok(Value::Node(node)) => node.name(),
                Ok(Value::Absent(Absent::Member { name, .. })) => name,
                _ => "",
            };
            let fault = fault(check, &message, name);
            if self
                .misses
                .get(&key)
                .is_none_or(|misses| misses.has_room(&fault))
            {
                let default = format!("not so: {}", info.title);
                let evidence = evidence(eval, check, default, || eval.explain(written))?;
                shown.push((fault, evidence));
            }
        }
        for complaint in complaints {
            let path = complaint.place.as_ref().map_or("", |place| &place.path);
            let fault = fault(check, &complaint.message, path);
            let explanation = Explanation {
                place: complaint.place,
                expected: Some(complaint.expected),
                actual: Some(complaint.actual),
            };
            shown.push((
                fault,
                evidence(eval, check, complaint.message, || explanation)?,
            ));
        }
        let misses = self.misses.entry(key).or_default();
        misses.more += count;
        for (fault, evidence) in shown {
            if misses.has_room(&fault) {
                misses.faults.insert(fault);
                misses.shown.push(Evidence {
                    erratum,
                    ..evidence
                });
                misses.more -= 1;
            }
        }
        Ok(Some(outcome))
    }

    /// Makes a finding of whatever kept the rule from an answer, so that nothing is silent.
    #[inline(always)]
    fn report_error(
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
        self.add_inconclusive(eval, target, message)
    }

    #[cold]
    fn add_inconclusive(
        &mut self,
        eval: &Eval<'a, '_>,
        target: Option<Target>,
        message: String,
    ) -> Result<(), EvalError<'a>> {
        let target = match target.map_or_else(|| self.target(eval), Ok) {
            Err(EvalError::NeedsMemory) => return Err(EvalError::NeedsMemory),
            found => found.unwrap_or(self.context.usual_target(Party::Server)),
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
        let mut target = self.context.usual_target(party);
        if let Some(name) = eval.optional(&rule.role)?.as_str() {
            let position = self
                .context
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
            .context
            .exchange_of(eval.optional(&rule.about)?)
            .unwrap_or(target.exchange);
        Ok(target)
    }

    /// A party passes where some item met the rule and none missed it.
    fn conclude(mut self, findings: &mut Findings) {
        let context = self.context;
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
                findings.push(context.finding(index, target, Outcome::Pass, evidence));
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
                findings.push(context.finding(index, target, outcome, Some(evidence.into())));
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
        Value::Str(text) if let Some(place) = place::parse(text) => Some(place),
        // What a conversation or memory kept has no place of its own, but may be one as text.
        kept @ Value::Node(_) if kept.place().is_none() => kept.as_str().and_then(place::parse),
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
