//! Groups the traffic of which gridtap cannot say pass or fail, by the reason why.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::general::{general_message, without_count};
use super::{IdSet, Row, role_of};
use crate::exchange::{Cause, Kind, Side, UrlParts};
use crate::judge::{Catalog, Explanation, Finding, Outcome};
use crate::rules::pack::NO_ANSWER;

/// Reasons that are told apart. Further gaps are grouped only by kind.
pub const MAX_GAPS: usize = 500;

/// In what way some traffic went unchecked. The more serious kinds come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum GapKind {
    /// It was not recorded, or its record cannot be read. It has no row.
    Lost,
    Unanswered,
    /// `serve` had no recorded answer.
    Miss,
    /// It passed through a tunnel.
    Unread,
    Unjudged,
    Inconclusive,
}

/// What the exchanges of one gap have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct GapKey {
    pub kind: GapKind,
    /// The reason without what varies. It is empty for what came after [`MAX_GAPS`].
    pub reason: String,
}

/// The exchanges of every gap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct GapTally(BTreeMap<GapKey, IdSet>);

/// Traffic that went unchecked for one reason.
#[derive(Clone, Copy)]
pub struct Gap<'a> {
    pub key: &'a GapKey,
    pub exchanges: &'a IdSet,
}

impl GapKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lost => "lost",
            Self::Unanswered => "unanswered",
            Self::Miss => "miss",
            Self::Unread => "unread",
            Self::Unjudged => "unjudged",
            Self::Inconclusive => "inconclusive",
        }
    }
}

impl GapKey {
    /// What the filter term `gap:` takes, beside the kind's name.
    pub(super) fn id(&self) -> String {
        if self.reason.is_empty() {
            return self.kind.name().to_owned();
        }
        format!("{:08x}", crc32fast::hash(self.reason.as_bytes()))
    }
}

impl GapTally {
    /// Adds a row's gaps, or with a `change` of -1 takes them back.
    pub fn count(&mut self, row: &Row, catalog: &Catalog, change: i64) {
        let keys: Vec<GapKey> = row.gaps(catalog).into_iter().map(|(key, _)| key).collect();
        for mut key in keys {
            let is_told_apart = match self.0.get(&key) {
                Some(exchanges) => change > 0 || exchanges.contains(row.id),
                None => change > 0 && self.0.len() < MAX_GAPS,
            };
            if !is_told_apart {
                key.reason.clear();
            }
            let exchanges = self.0.entry(key.clone()).or_default();
            exchanges.change(row.id, change);
            if exchanges.count() == 0 {
                self.0.remove(&key);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// By kind, and then the largest first.
    pub fn list(&self) -> Vec<Gap<'_>> {
        let mut gaps: Vec<Gap> = self
            .0
            .iter()
            .map(|(key, exchanges)| Gap { key, exchanges })
            .collect();
        gaps.sort_by_cached_key(|gap| {
            (
                gap.key.kind,
                Reverse(gap.exchanges.count()),
                gap.exchanges.first(),
            )
        });
        gaps
    }
}

impl Gap<'_> {
    /// The filter that chooses its exchanges.
    pub fn filter(&self) -> String {
        format!("gap:{}", self.key.id())
    }

    /// Why, in the words of one of its exchanges.
    pub fn explain(&self, row: &Row, catalog: &Catalog) -> Explanation {
        let own = row
            .gaps(catalog)
            .into_iter()
            .find(|(key, _)| key == self.key);
        own.map_or_else(
            || Explanation {
                reason: format!("other traffic, past the {MAX_GAPS} reasons that are told apart"),
                advice: Some(format!("--filter gap:{} chooses it", self.key.kind.name())),
            },
            |(_, explanation)| explanation,
        )
    }
}

impl Row {
    /// Each reason why some or all of the exchange went unchecked.
    pub fn gaps(&self, catalog: &Catalog) -> Vec<(GapKey, Explanation)> {
        if self.is_ignored {
            return Vec::new();
        }
        let whole = self
            .missing_answer()
            .or_else(|| self.missing_verdict(catalog));
        // The finding that no answer came says no more than the gap for the whole exchange.
        let is_repeat =
            |finding: &Finding| whole.is_some() && catalog.rule(finding.rule).id == NO_ANSWER;
        let mut gaps = Vec::from_iter(whole.clone());
        for finding in self.findings() {
            let is_undecided = finding.under_test && finding.outcome == Outcome::Inconclusive;
            if is_undecided && !is_repeat(finding) {
                let gap = undecided(finding, catalog);
                if gaps.iter().all(|(key, _)| *key != gap.0) {
                    gaps.push(gap);
                }
            }
        }
        gaps
    }

    /// The exchange has no answer that rules could read.
    fn missing_answer(&self) -> Option<(GapKey, Explanation)> {
        let url = UrlParts::of(&self.url);
        let server = if url.authority.is_empty() {
            &self.url
        } else {
            url.authority
        };
        let Some(failure) = &self.failure else {
            return match self.kind {
                Kind::Tunnel => Some(gap(
                    GapKind::Unread,
                    format!("the traffic with {server} went through a tunnel and was not read"),
                    Some("let gridtap decrypt it, or add its host to `ignore` in gridtap.toml"),
                )),
                Kind::Cached => None,
                _ if !self.lacks_answer => None,
                _ => Some(gap(
                    GapKind::Unanswered,
                    format!("no answer from {server} was recorded"),
                    None,
                )),
            };
        };
        let (kind, what) = match (failure.cause, failure.side) {
            (Cause::NoMatch, _) => (
                GapKind::Miss,
                format!("no recorded answer fits {} {}", self.method, url.path),
            ),
            _ if !self.lacks_answer => return None,
            (Cause::Dns | Cause::Refused, _) => {
                (GapKind::Unanswered, format!("{server} was never reached"))
            }
            (_, Side::Downstream) => (
                GapKind::Unanswered,
                format!("a client's call to {server} broke off"),
            ),
            _ => (GapKind::Unanswered, format!("no answer came from {server}")),
        };
        let reason = format!("{what} {} {}", failure.side.name(), failure.cause.name());
        let is_unreached = matches!(failure.cause, Cause::Dns | Cause::Refused);
        let usual =
            is_unreached.then(|| "check the address, and that the server is running".to_owned());
        let explanation = Explanation {
            reason: format!("{what}: {}", failure.message),
            advice: failure.hint.clone().or(usual),
        };
        Some((GapKey { kind, reason }, explanation))
    }

    /// No finding on the exchange is about a party under test.
    fn missing_verdict(&self, catalog: &Catalog) -> Option<(GapKey, Explanation)> {
        if self.outcome().is_some() || self.is_intercepted {
            return None;
        }
        let mut roles = Vec::from_iter(self.findings().map(|finding| role_of(finding, catalog)));
        roles.sort_unstable();
        roles.dedup();
        let (reason, advice) = match (&self.explanation, self.endpoint) {
            _ if !roles.is_empty() => (
                format!(
                    "only parties that are not under test were judged: {}",
                    roles.join(", ")
                ),
                Some("change --under-test, or add this traffic to `ignore` in gridtap.toml"),
            ),
            _ if self.kind == Kind::Cached => (
                "a browser answered from its cache, so nothing was sent".to_owned(),
                Some("switch the cache off while recording"),
            ),
            (_, Some(endpoint)) => {
                let pack = &catalog.pack(endpoint.pack).name;
                (
                    format!(
                        "no rule of {pack} applies to this call of {}",
                        catalog.endpoint(endpoint)
                    ),
                    None,
                )
            }
            (Some(explanation), None) => {
                (explanation.reason.clone(), explanation.advice.as_deref())
            }
            (None, None) => ("no rule applies".to_owned(), None),
        };
        Some(gap(GapKind::Unjudged, reason, advice))
    }
}

/// The finding's message says which fact or exchange would decide it.
fn undecided(finding: &Finding, catalog: &Catalog) -> (GapKey, Explanation) {
    let role = role_of(finding, catalog);
    let message = without_count(catalog.message(finding));
    let key = GapKey {
        kind: GapKind::Inconclusive,
        reason: format!("{role} {}", general_message(message, None)),
    };
    let reason = format!("{role}, rule {}: {message}", catalog.rule(finding.rule).id);
    (
        key,
        Explanation {
            reason,
            advice: None,
        },
    )
}

fn gap(kind: GapKind, reason: String, advice: Option<&str>) -> (GapKey, Explanation) {
    let explanation = Explanation {
        reason: reason.clone(),
        advice: advice.map(str::to_owned),
    };
    (GapKey { kind, reason }, explanation)
}
