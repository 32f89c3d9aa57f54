//! Running totals. What a conversation added can be taken back, so the order of events never shows.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::defects::DefectTally;
use super::gaps::GapTally;
use super::roles::RoleTally;
use super::{Gap, Latency, Row, Series};
use crate::exchange::Failure;
use crate::judge::{
    CaseRef, Catalog, Conversation, Credit, EndpointRef, ExchangeId, Outcome, RuleRef,
};
use crate::rules::PackInfo;

/// Seconds that the per-second series reaches back.
const RECENT_SECONDS: i64 = 900;

/// Buckets that the whole capture is divided into, at most.
const OVERALL_BUCKETS: i64 = 120;

/// The totals of a run, kept up to date as exchanges are entered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub exchanges: u64,
    /// Exchanges by outcome. The rest are unjudged.
    pub outcomes: Counts,
    /// Exchanges that are no part of the test. They are among the unjudged.
    pub ignored: u64,
    /// Exchanges that met a fault which gridtap injected.
    pub injected: u64,
    /// Exchanges whose answer leads the client round gridtap.
    pub bypassed: u64,
    pub(super) roles: RoleTally,
    pub(super) defects: DefectTally,
    gaps: GapTally,
    pub conversations: u64,
    /// Conversations whose next step has not come.
    pub waiting: u64,
    /// Response times, by endpoint and by the threshold in milliseconds that applied.
    pub latency: BTreeMap<(Option<EndpointRef>, Option<u32>), Latency>,
    /// One entry for each side and cause, in order of first sight.
    pub transport: Vec<TransportErrors>,
    /// When the first and the last exchange started, in microseconds since the Unix epoch.
    pub period: Option<(i64, i64)>,
    /// The last minutes of recorded time, a second at a time.
    pub recent: Series,
    /// All of recorded time, in buckets that widen as it grows.
    pub overall: Series,
    /// By pack number.
    packs: Vec<PackTally>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct PackTally {
    rules: Vec<RuleTally>,
    cases: Vec<CaseTally>,
}

/// A number for each outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts([u64; 4]);

/// A rule's findings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RuleTally {
    pub under_test: Counts,
    /// About a party that is not under test. These decide nothing.
    pub others: Counts,
    /// Those that a waiver lowered.
    pub waived: u64,
}

/// A case's credits.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CaseTally {
    pub counts: Counts,
    /// The newest credit that can no longer change.
    settled: Option<CaseResult>,
    /// Credits of conversations that are still open, whose number the judge limits.
    open: BTreeSet<CaseResult>,
}

/// One credit of a case. Later ones sort last.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct CaseResult {
    /// The last of the exchanges that earned it.
    pub exchange: ExchangeId,
    pub outcome: Outcome,
    pub conversation: Option<u64>,
    pub note: Option<String>,
}

/// The exchanges that broke off on one side for one cause.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TransportErrors {
    pub count: u64,
    pub latest: Failure,
    pub latest_exchange: ExchangeId,
}

impl Default for Tally {
    fn default() -> Self {
        Self {
            exchanges: 0,
            outcomes: Counts::default(),
            ignored: 0,
            injected: 0,
            bypassed: 0,
            roles: RoleTally::default(),
            defects: DefectTally::default(),
            gaps: GapTally::default(),
            conversations: 0,
            waiting: 0,
            latency: BTreeMap::new(),
            transport: Vec::new(),
            period: None,
            recent: Series::sliding(RECENT_SECONDS),
            overall: Series::widening(OVERALL_BUCKETS),
            packs: Vec::new(),
        }
    }
}

impl Tally {
    pub fn unjudged(&self) -> u64 {
        self.exchanges - self.outcomes.total()
    }

    /// The outcome of the whole run; `None` if nothing was judged.
    pub fn outcome(&self) -> Option<Outcome> {
        self.outcomes.worst()
    }

    /// The traffic that went unchecked, apart from any that was never recorded.
    pub fn gaps(&self) -> Vec<Gap<'_>> {
        self.gaps.list()
    }

    pub fn has_gaps(&self) -> bool {
        !self.gaps.is_empty()
    }

    /// Whether there were more defects than are told apart.
    pub fn has_too_many_defects(&self) -> bool {
        self.defects.is_past_limit()
    }

    pub fn case(&self, case: CaseRef) -> &CaseTally {
        &self.packs[usize::from(case.pack)].cases[case.index as usize]
    }

    /// The rules that have applied, worst first and then most often.
    pub fn rules(&self) -> Vec<(RuleRef, &RuleTally)> {
        let mut applied = Vec::new();
        for (pack, tally) in (0..).zip(&self.packs) {
            let rules = (0..).zip(&tally.rules);
            let rules = rules.filter(|(_, rule)| **rule != RuleTally::default());
            applied.extend(rules.map(|(index, rule)| (RuleRef { pack, index }, rule)));
        }
        applied.sort_by_key(|(_, rule)| {
            let severity = |counts: Counts| Outcome::ALL.map(|outcome| counts[outcome]);
            let ([_, unsure, warn, fail], [.., others_warn, others_fail]) =
                (severity(rule.under_test), severity(rule.others));
            std::cmp::Reverse([fail, warn, unsure, others_fail, others_warn])
        });
        applied
    }

    /// All response times together.
    pub fn all_latency(&self) -> Latency {
        let mut all = Latency::default();
        self.latency.values().for_each(|part| all.merge(part));
        all
    }

    pub fn transport_errors(&self) -> u64 {
        self.transport.iter().map(|errors| errors.count).sum()
    }

    pub(super) fn activate(&mut self, number: u16, pack: &PackInfo) {
        let number = usize::from(number);
        if self.packs.len() <= number {
            self.packs.resize_with(number + 1, PackTally::default);
        }
        let PackTally { rules, cases } = &mut self.packs[number];
        rules.resize_with(pack.rules.len(), RuleTally::default);
        cases.resize_with(pack.cases.len(), CaseTally::default);
    }

    /// Counts what no conversation can change about an exchange.
    pub(super) fn add_exchange(&mut self, row: &Row) {
        self.exchanges += 1;
        self.ignored += u64::from(row.is_ignored);
        self.injected += u64::from(row.injected.is_some());
        let took = row.response_time.filter(|_| !row.is_ignored);
        if let Some(took) = took {
            let latency = self.latency.entry((row.endpoint, row.threshold_ms));
            latency.or_default().add(took, row.threshold_ms);
        }
        if let Some(started) = row.started {
            let (first, last) = self.period.unwrap_or((started, started));
            self.period = Some((first.min(started), last.max(started)));
            self.recent.add(started, took);
            self.overall.add(started, took);
        }
        if let Some(failure) = row.failure.as_ref().filter(|_| !row.is_ignored) {
            self.add_failure(row.id, failure);
        }
        for credit in row.own_credits() {
            let case = self.case_mut(credit.case);
            case.counts.add(credit.outcome, 1);
            case.settle(CaseResult::of(credit, row.id, None));
        }
    }

    fn add_failure(&mut self, id: ExchangeId, failure: &Failure) {
        let mut errors = TransportErrors {
            count: 1,
            latest: failure.clone(),
            latest_exchange: id,
        };
        let mut known = self.transport.iter_mut();
        match known.find(|old| (old.latest.side, old.latest.cause) == (failure.side, failure.cause))
        {
            Some(old) => {
                errors.count += old.count;
                *old = errors;
            }
            None => self.transport.push(errors),
        }
    }

    /// Adds a row's findings, or with a `change` of -1 takes them back.
    pub(super) fn count_findings(&mut self, row: &Row, catalog: &Catalog, change: i64) {
        self.roles.count(row, catalog, change);
        self.defects.count(row, catalog, change);
        self.gaps.count(row, catalog, change);
        let mut outcome = None;
        for finding in row.findings() {
            let pack = &mut self.packs[usize::from(finding.rule.pack)];
            let rule = &mut pack.rules[finding.rule.index as usize];
            if finding.under_test {
                rule.under_test.add(finding.outcome, change);
                outcome = outcome.max(Some(finding.outcome));
            } else {
                rule.others.add(finding.outcome, change);
            }
            if (finding.evidence.as_ref()).is_some_and(|evidence| evidence.waived.is_some()) {
                rule.waived = rule.waived.saturating_add_signed(change);
            }
        }
        if let Some(outcome) = outcome {
            self.outcomes.add(outcome, change);
        }
        if let (Some(Outcome::Fail), Some(started)) = (outcome, row.started) {
            self.recent.count_failed(started, change);
            self.overall.count_failed(started, change);
        }
    }

    /// Adds a conversation's credits, or with a `change` of -1 takes them back.
    pub(super) fn count_conversation(&mut self, conversation: &Conversation, change: i64) {
        self.conversations = self.conversations.saturating_add_signed(change);
        if conversation.waiting_for.is_some() {
            self.waiting = self.waiting.saturating_add_signed(change);
        }
        for (credited, credit) in &conversation.credits {
            let last = credited.iter().copied().max().unwrap_or_default();
            let result = CaseResult::of(credit, last, Some(conversation.id));
            let case = self.case_mut(credit.case);
            case.counts.add(credit.outcome, change);
            if change < 0 {
                case.open.remove(&result);
            } else if conversation.closed {
                case.settle(result);
            } else {
                case.open.insert(result);
            }
        }
    }

    fn case_mut(&mut self, case: CaseRef) -> &mut CaseTally {
        &mut self.packs[usize::from(case.pack)].cases[case.index as usize]
    }
}

impl CaseTally {
    /// The worst of its credits, so a later pass erases no failure. `None` is "unseen".
    pub fn outcome(&self) -> Option<Outcome> {
        self.counts.worst()
    }

    pub fn latest(&self) -> Option<&CaseResult> {
        self.settled.as_ref().max(self.open.last())
    }

    fn settle(&mut self, result: CaseResult) {
        self.settled = self.settled.take().max(Some(result));
    }
}

impl CaseResult {
    fn of(credit: &Credit, exchange: ExchangeId, conversation: Option<u64>) -> Self {
        Self {
            exchange,
            outcome: credit.outcome,
            conversation,
            note: credit.note.clone(),
        }
    }
}

impl Counts {
    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    pub fn worst(&self) -> Option<Outcome> {
        Outcome::ALL.into_iter().rfind(|outcome| self[*outcome] > 0)
    }

    pub fn add(&mut self, outcome: Outcome, change: i64) {
        let count = &mut self.0[outcome as usize];
        *count = count.saturating_add_signed(change);
    }
}

impl Index<Outcome> for Counts {
    type Output = u64;

    fn index(&self, outcome: Outcome) -> &u64 {
        &self.0[outcome as usize]
    }
}
