//! A conversation as its sequence of messages, with the step where it failed or stopped.

use serde::Serialize;

use super::{Label, Tone, words};
use crate::judge::{Catalog, Conversation, ExchangeId, Outcome};
use crate::ledger::Ledger;
use crate::util::text::{escape_and_truncate, escape_control};

/// Steps shown at each end of a long conversation, and at most as many troubled ones between.
const STEPS_AT_EACH_END: usize = 8;

/// The list of defects has the others.
const MAX_PROBLEMS_OF_A_STEP: usize = 3;

/// All text is escaped.
#[derive(Debug, Serialize)]
pub struct Sequence {
    pub id: u64,
    pub title: String,
    pub outcome: Label,
    /// As in `row-01 pass`, with any reservation.
    pub cases: Vec<String>,
    pub steps: Vec<Message>,
    pub waiting_for: Option<String>,
}

/// One step of a [`Sequence`].
#[derive(Debug, Serialize)]
pub struct Message {
    /// Counts from 1; a gap stands for steps left out.
    pub number: usize,
    pub exchange: ExchangeId,
    pub label: String,
    /// Each finding other than a pass: its outcome and its wording.
    pub problems: Vec<(Label, String)>,
}

/// Up to `limit` conversations, worst first, and how many more there are.
///
/// One that went well and earned no case is not worth a reader's time, and is only counted.
pub fn gather(ledger: &Ledger, limit: usize) -> anyhow::Result<(Vec<Sequence>, u64)> {
    let mut by_outcome: [Vec<Sequence>; 4] = Default::default();
    for conversation in ledger.conversations() {
        let conversation = ledger.with_step_problems(&*conversation?)?;
        let stopped = (conversation.waiting_for.as_ref()).map(|_| Outcome::Inconclusive);
        let findings = conversation.findings.iter();
        let worst = findings
            .map(|(_, finding)| finding.outcome)
            .max()
            .max(stopped);
        let worst = worst.unwrap_or(Outcome::Pass);
        let alike = &mut by_outcome[worst as usize];
        if alike.len() < limit && (worst != Outcome::Pass || !conversation.credits.is_empty()) {
            alike.push(Sequence::of(&conversation, ledger.catalog()));
        }
    }
    let chosen: Vec<_> = by_outcome.into_iter().rev().flatten().take(limit).collect();
    let left_out = ledger.tally().conversations - chosen.len() as u64;
    Ok((chosen, left_out))
}

/// The worst of what the conversation found about the parties under test.
pub fn outcome(conversation: &Conversation) -> Option<Outcome> {
    Outcome::of(conversation.findings.iter().map(|(_, finding)| finding))
}

impl Sequence {
    fn of(conversation: &Conversation, catalog: &Catalog) -> Self {
        let cases = conversation.credits.iter().map(|(_, credit)| {
            let case = format!("{} {}", catalog.case(credit.case).id, credit.outcome.name());
            match &credit.note {
                Some(note) => escape_control(&format!("{case} ({note})")).into(),
                None => escape_control(&case).into(),
            }
        });
        Self {
            id: conversation.id,
            title: escape_and_truncate(&conversation.title).into(),
            outcome: match (outcome(conversation), &conversation.waiting_for) {
                (None | Some(Outcome::Pass), Some(_)) => Label::WAITING,
                (outcome, _) => outcome.map_or(Label::UNJUDGED, Label::of),
            },
            cases: cases.collect(),
            steps: messages(conversation, catalog),
            waiting_for: conversation
                .waiting_for
                .as_ref()
                .map(|step| escape_and_truncate(step).into()),
        }
    }
}

fn messages(conversation: &Conversation, catalog: &Catalog) -> Vec<Message> {
    let steps = &conversation.steps;
    let mut messages = Vec::new();
    for (at, step) in steps.iter().enumerate() {
        // An exchange that makes several steps has its findings shown once, at the last.
        let is_last = steps[at + 1..]
            .iter()
            .all(|later| later.exchange != step.exchange);
        let problems = (conversation.findings.iter())
            .filter(|(id, finding)| {
                is_last && *id == step.exchange && finding.outcome != Outcome::Pass
            })
            .map(|(_, finding)| {
                let rule = catalog.rule(finding.rule);
                let party = words::party(finding, catalog);
                let text = format!("{} {party}: {}", rule.id, catalog.message(finding));
                (
                    Label::of(finding.outcome),
                    escape_control(text.trim()).into(),
                )
            });
        let mut problems: Vec<_> = problems.collect();
        problems.sort_by_key(|(label, _): &(Label, String)| label.tone != Tone::Bad);
        problems.dedup();
        problems.truncate(MAX_PROBLEMS_OF_A_STEP);
        let near_an_end = at < STEPS_AT_EACH_END || steps.len() - at <= STEPS_AT_EACH_END;
        if near_an_end || (!problems.is_empty() && messages.len() < 2 * STEPS_AT_EACH_END) {
            messages.push(Message {
                number: at + 1,
                exchange: step.exchange,
                label: escape_and_truncate(&step.label).into(),
                problems,
            });
        }
    }
    messages
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::judge::Step;

    #[test]
    fn a_long_conversation_shows_its_ends() {
        let step = |exchange| Step {
            exchange,
            label: String::new(),
        };
        let conversation = Conversation {
            steps: (1..=100).map(step).collect(),
            ..Conversation::default()
        };
        let shown = messages(&conversation, &Catalog::default());
        let numbers = Vec::from_iter(shown.iter().map(|message| message.number));
        assert_eq!(numbers, Vec::from_iter((1..=8).chain(93..=100)));
    }
}
