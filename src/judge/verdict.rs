//! What the judge says. Rules and cases are named by number, which a [`super::Catalog`] resolves.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::PackInfo;
use crate::decode::Place;

/// Exchanges count from 1, in stored order.
pub type ExchangeId = u64;

/// Ordered from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Pass,
    Inconclusive,
    Warn,
    Fail,
}

impl Outcome {
    pub const ALL: [Self; 4] = [Self::Pass, Self::Inconclusive, Self::Warn, Self::Fail];

    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Inconclusive => "inconclusive",
            Self::Warn => "warn",
            Self::Fail => "fail",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|outcome| outcome.name() == name)
    }

    /// The worst of the findings about parties under test; `None` is "unjudged".
    pub fn of<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Option<Self> {
        let counted = findings.into_iter().filter(|finding| finding.under_test);
        counted.map(|finding| finding.outcome).max()
    }
}

/// One side of an exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Party {
    Client,
    Server,
}

impl Party {
    pub fn name(self) -> &'static str {
        match self {
            Self::Client => "client",
            Self::Server => "server",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Client, Self::Server]
            .into_iter()
            .find(|party| party.name() == name)
    }
}

/// A rule, by its pack's number and its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RuleRef {
    pub pack: u16,
    pub index: u32,
}

/// A case, by its pack's number and its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CaseRef {
    pub pack: u16,
    pub index: u32,
}

/// An endpoint, by its pack's number and its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct EndpointRef {
    pub pack: u16,
    pub index: u32,
}

/// What one rule says about one party.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub rule: RuleRef,
    pub outcome: Outcome,
    pub party: Party,
    /// An index into the pack's roles.
    pub role: Option<u8>,
    /// Only such findings decide the outcome of an exchange or a case.
    pub under_test: bool,
    /// Absent from an ordinary pass, whose message is its rule's title.
    pub evidence: Option<Box<Evidence>>,
}

/// What a finding shows beyond its outcome.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    pub message: String,
    pub place: Option<Place>,
    pub expected: Option<String>,
    pub actual: Option<String>,
    /// Earlier exchanges that the rule remembered.
    pub related: Vec<ExchangeId>,
    /// Whether the rule's erratum bears on this finding.
    pub erratum: bool,
    /// The outcome before a waiver lowered it, and the waiver's reason.
    pub waived: Option<(Outcome, String)>,
}

/// An exchange met a case's preconditions, with this result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Credit {
    pub case: CaseRef,
    pub outcome: Outcome,
    /// A reservation, such as another case that looks the same on the wire.
    pub note: Option<String>,
}

/// What the rules say about one exchange, apart from its conversations.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub id: ExchangeId,
    /// From the first pack that knew it.
    pub endpoint: Option<EndpointRef>,
    /// The response time that the pack sets for such a call.
    pub threshold_ms: Option<u32>,
    pub findings: Vec<Finding>,
    pub credits: Vec<Credit>,
    /// Why it has no findings. The session fills it in.
    pub unjudged: Option<Arc<Explanation>>,
}

/// Why some traffic has no verdict, and what to do about that.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    pub reason: String,
    pub advice: Option<String>,
}

/// The state of a conversation. It replaces all that was said under the same `id` before.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Conversation {
    pub id: u64,
    pub pack: u16,
    pub title: String,
    /// Empty where the conversation is withdrawn, having become part of another.
    pub steps: Vec<Step>,
    /// Each counts towards the outcome of the exchange that it names.
    pub findings: Vec<(ExchangeId, Finding)>,
    /// Each counts once for its case, and lists the exchanges that earned it.
    pub credits: Vec<(Vec<ExchangeId>, Credit)>,
    /// The step that has not come yet.
    pub waiting_for: Option<String>,
    /// It will not be revised again.
    pub closed: bool,
}

/// One step of a conversation, as reports show it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub exchange: ExchangeId,
    pub label: String,
}

/// The judge's answer to one batch of exchanges. Apply its parts in the order of the fields.
#[derive(Debug, Default)]
pub struct BatchResult {
    /// Packs that were named, or have just recognised traffic for the first time.
    pub activated: Vec<(u16, Arc<PackInfo>)>,
    /// One for each exchange of the batch, in order.
    pub verdicts: Vec<Verdict>,
    pub conversations: Vec<Conversation>,
    /// What the user should know about the judging itself, such as a limit being reached.
    pub notices: Vec<String>,
}
