//! One exchange as lists and reports show it: no headers and no bodies.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::pages::Entry;
use crate::exchange::{Effect, Exchange, Failure, Kind};
use crate::judge::{
    Conversation, Credit, EndpointRef, ExchangeId, Explanation, Finding, Outcome, Party, Verdict,
};

/// The summary and the verdict of one exchange, and where the journal holds the rest.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub id: ExchangeId,
    /// The journal frame that holds the whole exchange.
    pub position: u64,
    /// Its place within that frame.
    pub slot: u32,
    pub kind: Kind,
    /// Microseconds since the Unix epoch.
    pub started: Option<i64>,
    /// Microseconds.
    pub took: Option<u64>,
    /// Empty where the exchange is not HTTP.
    pub method: String,
    pub url: String,
    pub status: Option<u16>,
    pub route: Option<String>,
    pub failure: Option<Box<Failure>>,
    pub endpoint: Option<EndpointRef>,
    pub threshold_ms: Option<u32>,
    /// Microseconds from the end of the request, where the server gave a whole answer undisturbed.
    pub response_time: Option<u64>,
    /// No answer came, though one was meant to.
    pub lacks_answer: bool,
    /// The fault that gridtap injected, as in `503`.
    pub injected: Option<String>,
    /// An injected fault kept the request from the server, so there is no answer to check.
    pub is_intercepted: bool,
    /// What the relay did or noticed, such as that it could not rewrite the links.
    pub notices: Vec<String>,
    /// It is no part of the test, so it has no findings and is no gap.
    pub is_ignored: bool,
    /// Why no pack took it.
    pub(super) explanation: Option<Arc<Explanation>>,
    findings: Vec<Finding>,
    credits: Vec<Credit>,
    /// In order of id, so that the row is the same however often they were revised.
    shares: Vec<ConversationShare>,
}

/// Hides personal data in the texts of a ledger.
pub trait TextMask {
    fn text(&self, text: &mut String);
    fn finding(&self, finding: &mut Finding);
}

/// What one conversation says about one exchange.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct ConversationShare {
    conversation: u64,
    findings: Vec<Finding>,
    credits: Vec<Credit>,
}

impl Row {
    pub(super) fn new(exchange: &Exchange, position: u64, slot: u32, verdict: Verdict) -> Self {
        let injected = exchange.annotations.injected.as_ref();
        let is_timed =
            exchange.failure.is_none() && exchange.status().is_some() && injected.is_none();
        // A connection that gridtap dropped on purpose is no transport error.
        let is_dropped = injected.is_some_and(|injection| injection.effect == Effect::Drop);
        Self {
            id: verdict.id,
            position,
            slot,
            kind: exchange.kind.clone(),
            started: exchange.timing.started,
            took: exchange.timing.took,
            method: exchange.request.method.clone(),
            url: exchange.request.url.clone(),
            status: exchange.status(),
            route: exchange.route.clone(),
            failure: exchange
                .failure
                .clone()
                .filter(|_| !is_dropped)
                .map(Box::new),
            endpoint: verdict.endpoint,
            threshold_ms: verdict.threshold_ms,
            response_time: exchange.timing.server_time().filter(|_| is_timed),
            lacks_answer: exchange.response.is_none() && !is_dropped,
            injected: injected.map(|injection| injection.action.clone()),
            is_intercepted: injected.is_some_and(|injection| injection.effect != Effect::Delay),
            notices: exchange
                .annotations
                .notices
                .iter()
                .map(ToString::to_string)
                .collect(),
            is_ignored: false,
            explanation: verdict.unjudged,
            findings: verdict.findings,
            credits: verdict.credits,
            shares: Vec::new(),
        }
    }

    /// The row without its verdict, for traffic that is no part of the test.
    pub(super) fn ignored(self) -> Self {
        Self {
            is_ignored: true,
            findings: Vec::new(),
            credits: Vec::new(),
            explanation: None,
            ..self
        }
    }

    /// Masks every text that came from traffic.
    pub(super) fn mask(&mut self, mask: &dyn TextMask) {
        mask.text(&mut self.url);
        self.notices.iter_mut().for_each(|notice| mask.text(notice));
        if let Some(failure) = &mut self.failure {
            mask.text(&mut failure.message);
            failure.hint.iter_mut().for_each(|hint| mask.text(hint));
        }
        if let Some(explanation) = self.explanation.as_mut().map(Arc::make_mut) {
            mask.text(&mut explanation.reason);
            explanation
                .advice
                .iter_mut()
                .for_each(|advice| mask.text(advice));
        }
        let shared = self
            .shares
            .iter_mut()
            .map(|share| (&mut share.findings, &mut share.credits));
        for (findings, credits) in shared.chain([(&mut self.findings, &mut self.credits)]) {
            findings
                .iter_mut()
                .for_each(|finding| mask.finding(finding));
            credits
                .iter_mut()
                .flat_map(|credit| &mut credit.note)
                .for_each(|note| mask.text(note));
        }
    }

    /// Its own findings, then those of its conversations.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        let shared = self.shares.iter().flat_map(|share| &share.findings);
        self.findings.iter().chain(shared)
    }

    /// The cases that it earned alone, then those that it helped a conversation to earn.
    pub fn credits(&self) -> impl Iterator<Item = &Credit> {
        let shared = self.shares.iter().flat_map(|share| &share.credits);
        self.credits.iter().chain(shared)
    }

    /// The ids of the conversations that it takes part in.
    pub fn conversations(&self) -> impl Iterator<Item = u64> {
        self.shares.iter().map(|share| share.conversation)
    }

    /// `None` is "unjudged".
    pub fn outcome(&self) -> Option<Outcome> {
        Outcome::of(self.findings())
    }

    /// The worst finding about `party`, whether or not it is under test.
    pub fn worst_for(&self, party: Party) -> Option<&Finding> {
        let about = self.findings().filter(|finding| finding.party == party);
        about.max_by_key(|finding| finding.outcome)
    }

    pub(super) fn own_findings(&self) -> &[Finding] {
        &self.findings
    }

    pub(super) fn own_credits(&self) -> &[Credit] {
        &self.credits
    }

    /// Replaces whatever `conversation` said about this exchange before.
    pub(super) fn revise(&mut self, conversation: u64, share: Option<ConversationFindings>) {
        self.shares.retain(|old| old.conversation != conversation);
        let Some(ConversationFindings { findings, credits }) = share else {
            return;
        };
        let at = self
            .shares
            .partition_point(|share| share.conversation < conversation);
        let share = ConversationShare {
            conversation,
            findings,
            credits,
        };
        self.shares.insert(at, share);
    }
}

/// A conversation's findings and credits for one of its exchanges.
#[derive(Debug, Default, PartialEq)]
pub(super) struct ConversationFindings {
    pub findings: Vec<Finding>,
    pub credits: Vec<Credit>,
}

impl Entry for Row {
    const TAG: u8 = b'r';

    fn weight(&self) -> usize {
        size_of::<Self>()
            + self.url.len()
            + self.findings().map(weight_of).sum::<usize>()
            + self.credits().count() * size_of::<Credit>()
    }
}

impl Entry for Conversation {
    const TAG: u8 = b'c';

    fn weight(&self) -> usize {
        let steps = self.steps.iter();
        let findings = self.findings.iter();
        size_of::<Self>()
            + self.title.len()
            + (steps.map(|step| size_of_val(step) + step.label.len())).sum::<usize>()
            + (findings.map(|(_, finding)| weight_of(finding))).sum::<usize>()
    }
}

fn weight_of(finding: &Finding) -> usize {
    let evidence = finding.evidence.as_deref().map_or(0, |evidence| {
        let values = [&evidence.expected, &evidence.actual].into_iter().flatten();
        size_of_val(evidence) + evidence.message.len() + values.map(String::len).sum::<usize>()
    });
    size_of::<Finding>() + evidence
}
