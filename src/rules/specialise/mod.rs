//! Simplifies a pack's entries for one endpoint, one run, and the traffic that is usual there.
//!
//! `endpoint`, `facts`, `literal`, `named` and `taps` never change for an endpoint. Much of its
//! traffic seldom does: the status, most headers, the TLS facts (`assumptions`). Each part of an
//! expression that reads nothing else is worked out once (`fold`), and a task whose `given` is never
//! true is dropped. An exchange that breaks an assumption is not judged by that plan.
//!
//! A simplified expression has the same value as the original and uses the same slots. Findings are
//! explained from the original, so they are the same with and without this.

mod assumptions;
mod fold;

pub use assumptions::Sample;
use assumptions::{Assumptions, Learner};
use fold::Folder;

use super::eval::PackOptions;
use super::pack::{Credit, Endpoint, Entry, Pack, Rule, Step, Task, Write};
use super::view::ExchangeView;

/// The tasks of an endpoint that can still do something, with their entries simplified.
#[derive(Default)]
pub struct Plan {
    pub tasks: Vec<Task>,
    pub rules: Simplified<Rule>,
    pub credits: Simplified<Credit>,
    pub writes: Simplified<Write>,
    /// By conversation.
    pub steps: Vec<Simplified<Step>>,
    assumptions: Option<Assumptions>,
}

/// The entries that a plan has, in their positions in the pack.
pub struct Simplified<T>(Vec<Option<Box<Entry<T>>>>);

impl Plan {
    /// It assumes what all `samples` have in common, but nothing that an `earlier` plan did not.
    ///
    /// `endpoint` is `None` for a pack that has no endpoints.
    pub fn new(
        pack: &Pack,
        endpoint: Option<&Endpoint>,
        options: &PackOptions,
        samples: &[Sample],
        earlier: Option<&Self>,
    ) -> Self {
        let earlier = earlier.and_then(|plan| plan.assumptions.as_ref());
        let learner = Learner::new(samples, earlier);
        let mut folder = Folder::new(&pack.resources, options, endpoint, learner);
        let mut plan = Self::default();
        plan.steps
            .resize_with(pack.conversations.len(), Simplified::default);
        for task in endpoint.map_or(&pack.tasks, |endpoint| &endpoint.tasks) {
            let is_kept = match *task {
                Task::Rule(index) => plan.rules.set(index, folder.rule(&pack.rules[index])),
                Task::Credit(index) => plan.credits.set(index, folder.credit(&pack.credits[index])),
                Task::Write(index) => plan.writes.set(index, folder.write(&pack.writes[index])),
                Task::Step { conversation, step } => {
                    let written = &pack.conversations[conversation].steps[step];
                    plan.steps[conversation].set(step, folder.step(written))
                }
            };
            plan.tasks.extend(is_kept.then_some(*task));
        }
        plan.assumptions = folder.into_learner().finish();
        plan
    }

    /// Whether all that it assumes is true of an exchange. Ask only if [`Sample::can_be`] holds for it.
    pub fn fits(&self, view: &ExchangeView<'_>) -> bool {
        self.assumptions
            .as_ref()
            .is_none_or(|assumptions| assumptions.hold_for(view))
    }
}

impl<T> Simplified<T> {
    pub fn get(&self, index: usize) -> Option<&Entry<T>> {
        self.0.get(index)?.as_deref()
    }

    /// Whether there was an entry to keep.
    fn set(&mut self, index: usize, entry: Option<Entry<T>>) -> bool {
        self.0.resize_with(self.0.len().max(index + 1), || None);
        self.0[index] = entry.map(Box::new);
        self.0[index].is_some()
    }
}

impl<T> Default for Simplified<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}
