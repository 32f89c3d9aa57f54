//! Works out why no pack took an exchange, and what the user can do about it.
//!
//! It tries the exchange on a fresh judge with other settings, looks it up in
//! `rules/unjudged.yaml`, and seeks the nearest endpoint. None of this changes a verdict.

mod nearest;

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::{Context, anyhow};
use foldhash::HashMap;
use serde::Deserialize;

use self::nearest::Candidate;
use super::JudgeConfig;
use crate::decode::{self, Format};
use crate::exchange::{Exchange, Kind, UrlParts};
use crate::filter::Filter;
use crate::judge::{BatchResult, Explanation, Judge, Settings};
use crate::ledger::is_id;
use crate::rules::{LazyPack, PackRegistry};
use crate::util::text::escape_and_truncate;

/// Kinds of request that are looked into. Further ones are only named.
const MAX_EXAMINED: usize = 1000;

/// Stands in a reason for the request or the document.
const SUBJECT: &str = "{subject}";

/// Explains the unjudged exchanges of one run.
pub struct Explainer {
    registry: Arc<PackRegistry>,
    settings: Settings,
    protocols: Vec<(Filter, Explanation)>,
    /// The packs that have taken some traffic, or were named.
    active: BTreeSet<u16>,
    /// By the kind of request and its status.
    examined: HashMap<(String, Option<u16>), Arc<Explanation>>,
}

/// An entry of `rules/unjudged.yaml`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Protocol {
    filter: String,
    reason: String,
    advice: Option<String>,
}

impl Explainer {
    pub fn new(judge_config: &JudgeConfig) -> anyhow::Result<Self> {
        let protocols: Vec<Protocol> =
            serde_saphyr::from_str(include_str!("../../../rules/unjudged.yaml"))
                .context("rules/unjudged.yaml")?;
        let protocols = protocols.into_iter().map(
            |Protocol {
                 filter,
                 reason,
                 advice,
             }| {
                let filter = filter.parse().map_err(|error: String| anyhow!(error))?;
                Ok((filter, Explanation { reason, advice }))
            },
        );
        Ok(Self {
            registry: judge_config.registry.clone(),
            settings: judge_config.settings.clone(),
            protocols: protocols.collect::<anyhow::Result<_>>()?,
            active: BTreeSet::new(),
            examined: HashMap::default(),
        })
    }

    /// Fills in `unjudged` for each answered exchange that no pack took.
    pub fn explain(&mut self, exchanges: &[Exchange], result: &mut BatchResult) {
        self.active
            .extend(result.activated.iter().map(|(number, _)| *number));
        for (exchange, verdict) in exchanges.iter().zip(&mut result.verdicts) {
            let is_readable = exchange.response.is_some()
                && !matches!(exchange.kind, Kind::Tunnel | Kind::Cached);
            if is_readable && verdict.findings.is_empty() && verdict.endpoint.is_none() {
                verdict.unjudged = Some(self.explanation(exchange));
            }
        }
    }

    fn explanation(&mut self, exchange: &Exchange) -> Arc<Explanation> {
        let mut key = (subject(exchange), exchange.status());
        // Requests to one path are alike, but documents of one format need not be.
        if exchange.kind == Kind::Document {
            key.0
                .extend(self.protocol(exchange).map(|known| &*known.reason));
        }
        if let Some(known) = self.examined.get(&key) {
            return known.clone();
        }
        let has_room = self.examined.len() < MAX_EXAMINED;
        let cause = has_room.then(|| self.cause(exchange)).flatten();
        let subject = subject(exchange);
        let explanation = Arc::new(match cause {
            Some(Explanation { reason, advice }) => Explanation {
                reason: reason.replace(SUBJECT, &subject),
                advice,
            },
            None => Explanation {
                reason: format!("no pack has {subject}"),
                advice: Some(usual_advice(exchange).to_owned()),
            },
        });
        if has_room {
            self.examined.insert(key, explanation.clone());
        }
        explanation
    }

    fn cause(&self, exchange: &Exchange) -> Option<Explanation> {
        self.held_back_by_settings(exchange)
            .or_else(|| self.protocol(exchange).cloned())
            .or_else(|| self.near_a_pack(exchange))
    }

    fn protocol(&self, exchange: &Exchange) -> Option<&Explanation> {
        let known = self
            .protocols
            .iter()
            .find(|(filter, _)| filter.matches_traffic(exchange));
        known.map(|(_, explanation)| explanation)
    }

    /// A pack would have taken it, had the user not named other packs, set facts or waived rules.
    fn held_back_by_settings(&self, exchange: &Exchange) -> Option<Explanation> {
        let Settings {
            packs,
            facts,
            waivers,
            ..
        } = &self.settings;
        if packs.is_empty() && facts.is_empty() && waivers.is_empty() {
            return None;
        }
        let pack = self.taker(exchange, &Settings::default())?;
        let name = &pack.header.name;
        if !(pack.is_own || packs.is_empty() || packs.contains(name)) {
            let reason =
                format!("{SUBJECT} belongs to the pack {name}, which is not among those named");
            return Some(explanation(reason, format!("add --pack {name}")));
        }
        // Otherwise the cause may lie in earlier traffic, which a fresh judge has not seen.
        if self.taker(exchange, &self.settings).is_some() {
            return None;
        }
        let reason =
            format!("the facts or waivers in force keep the pack {name} from judging {SUBJECT}");
        Some(explanation(
            reason,
            format!("`gridtap rules show {name}` explains the facts"),
        ))
    }

    /// A pack takes it only when named, or has an endpoint much like it.
    fn near_a_pack(&self, exchange: &Exchange) -> Option<Explanation> {
        let path = UrlParts::of(&exchange.request.url).path;
        let in_use = |number, pack: &LazyPack| pack.is_from_disk || self.active.contains(&number);
        let candidates = (0..)
            .zip(self.registry.packs())
            .map(|(number, pack)| Candidate {
                pack,
                is_in_use: in_use(number, pack),
            });
        let packs = Vec::from_iter(candidates.filter(|candidate| candidate.may_be_near(path)));
        for name in packs.iter().map(|candidate| &candidate.pack.header.name) {
            let named = Settings {
                packs: vec![name.clone()],
                ..Settings::default()
            };
            let is_taken_if_named = !self.settings.packs.contains(name)
                && self
                    .taker(exchange, &named)
                    .is_some_and(|pack| pack.header.name == *name)
                && self.taker(exchange, &Settings::default()).is_none();
            if is_taken_if_named {
                let reason = format!("the pack {name} judges {SUBJECT} only when it is named");
                return Some(explanation(
                    reason,
                    format!("if it is {name} traffic, add --pack {name}"),
                ));
            }
        }
        let near = nearest::endpoint(&packs, &exchange.request.method, path)
            .filter(|_| exchange.kind == Kind::Http)?;
        let pack = near.pack;
        Some(if near.is_exact {
            let reason = format!(
                "the pack {pack} has the path of {SUBJECT}, but none of its rules applied to this call"
            );
            explanation(
                reason,
                format!(
                    "`gridtap check -v` says whether the pack took it, and `gridtap rules show {pack}` lists its rules and facts"
                ),
            )
        } else {
            let reason = format!(
                "no pack has {SUBJECT}; the nearest is {} in {pack}",
                near.written
            );
            explanation(
                reason,
                "check the method and the spelling of the path".to_owned(),
            )
        })
    }

    /// The first pack that gives the exchange a finding under `settings`, with no other traffic.
    fn taker(&self, exchange: &Exchange, settings: &Settings) -> Option<&LazyPack> {
        let mut judge = Judge::new(self.registry.clone(), settings).ok()?;
        let result = judge.judge(std::slice::from_ref(exchange));
        let finding = result.verdicts.first()?.findings.first()?;
        self.registry.packs().get(usize::from(finding.rule.pack))
    }
}

fn explanation(reason: String, advice: String) -> Explanation {
    Explanation {
        reason,
        advice: Some(advice),
    }
}

/// What the exchanges of one gap have in common, as in `GET /meters/{id}`.
fn subject(exchange: &Exchange) -> String {
    match &exchange.kind {
        Kind::Document => match answer_format(exchange) {
            Format::Other | Format::Empty => "this kind of document".to_owned(),
            format => format!("this kind of {} document", format.name()),
        },
        Kind::Frames { protocol } => format!("this {protocol} message"),
        _ => {
            let steps = UrlParts::of(&exchange.request.url).path.split('/');
            let path =
                Vec::from_iter(steps.map(|step| if is_id(step) { "{id}" } else { step })).join("/");
            let path = if path.is_empty() { "/" } else { &path };
            escape_and_truncate(&format!("{} {path}", exchange.request.method)).into_owned()
        }
    }
}

fn usual_advice(exchange: &Exchange) -> &'static str {
    let is_redirect = matches!(exchange.status(), Some(301..=303 | 307 | 308));
    let is_browsing = is_redirect || answer_format(exchange) == Format::Html;
    match (&exchange.kind, is_browsing) {
        (Kind::Http, true) => {
            "pages and redirects, as of a login, are seldom part of a test; add them to `ignore` in gridtap.toml"
        }
        (Kind::Http, _) => {
            "judge it with --openapi FILE or --rules DIR, or add it to `ignore` in gridtap.toml"
        }
        _ => "name its pack with --pack, or load one of your own with --rules DIR",
    }
}

fn answer_format(exchange: &Exchange) -> Format {
    let Some(response) = &exchange.response else {
        return Format::Empty;
    };
    let payload = decode::payload(&response.headers, &response.body);
    Format::of(
        &exchange.kind,
        &response.headers,
        payload.as_deref().unwrap_or_default(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_the_limit_a_new_kind_of_request_is_only_named() {
        let mut explainer = Explainer::new(&JudgeConfig::built_in()).unwrap();
        let mut reason = |number: usize| {
            let mut exchange = Exchange::default();
            exchange.request.method = "GET".to_owned();
            exchange.request.url = format!("http://a.test/ocpi/v{number}");
            explainer.explanation(&exchange).reason.clone()
        };
        assert!((0..MAX_EXAMINED).all(|number| reason(number).contains("looks like OCPI")));
        assert_eq!(reason(MAX_EXAMINED), "no pack has GET /ocpi/{id}");
        assert!(reason(0).contains("looks like OCPI"));
        assert_eq!(explainer.examined.len(), MAX_EXAMINED);
    }
}
