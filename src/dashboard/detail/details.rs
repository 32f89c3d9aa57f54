//! What the ledger holds on one exchange, taken out so that it can be shown without the lock.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Context;

use crate::dashboard::command::Pane;
use crate::dashboard::listing::Highlight;
use crate::decode::Place;
use crate::judge::{Catalog, Conversation, ExchangeId, Finding, Outcome};
use crate::ledger::{Ledger, Row};
use crate::rules::view::Direction;
use crate::util::text::escape_and_truncate;

/// The conversations of one exchange that are shown, and likewise the exchanges it is linked to.
const MAX_LINKED: usize = 20;

/// A copy of what the ledger holds on one exchange.
pub struct ExchangeDetails {
    pub row: Arc<Row>,
    pub catalog: Catalog,
    pub conversations: Vec<Conversation>,
    /// The earlier exchanges that its findings rest on.
    pub related: BTreeMap<ExchangeId, Arc<Row>>,
}

impl ExchangeDetails {
    pub fn read(id: ExchangeId, ledger: &Ledger) -> anyhow::Result<Self> {
        let row = ledger.row(id)?;
        let mut details = Self {
            row: row.with_context(|| format!("there is no exchange #{id}"))?,
            catalog: ledger.catalog().clone(),
            conversations: Vec::new(),
            related: BTreeMap::new(),
        };
        for id in details.row.conversations().take(MAX_LINKED) {
            if let Some(conversation) = ledger.conversation(id)? {
                details
                    .conversations
                    .push(ledger.with_step_problems(&conversation)?);
            }
        }
        let evidence = details
            .row
            .findings()
            .filter_map(|finding| finding.evidence.as_deref());
        for &other in evidence.flat_map(|evidence| &evidence.related) {
            if other != id && details.related.len() < MAX_LINKED {
                details
                    .related
                    .extend(ledger.row(other)?.map(|row| (other, row)));
            }
        }
        Ok(details)
    }

    /// The findings other than passes, worst first.
    pub fn problems(&self) -> Vec<&Finding> {
        let problems = self
            .row
            .findings()
            .filter(|finding| finding.outcome != Outcome::Pass);
        let mut problems: Vec<_> = problems.collect();
        problems.sort_by_key(|finding| Reverse((finding.under_test, finding.outcome)));
        problems
    }

    /// The pane that holds the place of the problem with this number.
    pub fn pane_of(&self, problem: usize) -> Option<Pane> {
        pane_of(self.problems().get(problem)?)
    }

    pub fn marks_in(&self, pane: Pane) -> Vec<Highlight> {
        let problems = self.problems().into_iter().enumerate();
        let within = problems.filter(|(_, finding)| pane_of(finding) == Some(pane));
        let mark = |(problem, finding): (usize, &Finding)| {
            Some(Highlight {
                problem,
                outcome: finding.outcome,
                rule: self.catalog.rule(finding.rule).id.clone(),
                message: escape_and_truncate(self.catalog.message(finding).trim()).into_owned(),
                place: place(finding)?.clone(),
            })
        };
        within.filter_map(mark).collect()
    }
}

pub fn pane_of(finding: &Finding) -> Option<Pane> {
    let place = place(finding)?;
    let direction = Direction::of(place)?;
    let is_of_connection = place.path[direction.name().len()..].starts_with(".tls");
    Some(match direction {
        _ if is_of_connection => Pane::Connection,
        Direction::Request => Pane::Request,
        Direction::Response => Pane::Response,
    })
}

fn place(finding: &Finding) -> Option<&Place> {
    finding.evidence.as_ref()?.place.as_ref()
}
