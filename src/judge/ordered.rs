//! All that depends on the order of exchanges, and the answer being put together.

use std::sync::Arc;

use foldhash::HashSet;

use super::active::{ActivePack, ActivePacks};
use super::conversations::{ConversationContext, Conversations};
use super::evaluation::{self, PackEvaluation, Results, Stage};
use super::injected::InjectedExchanges;
use super::memory::Memories;
use super::{BatchResult, EndpointRef, ExchangeId, Verdict};
use crate::exchange::Exchange;
use crate::rules::eval::Arena;
use crate::rules::pack::Pack;
use crate::rules::view::ExchangeView;

/// Each is given once, and past this many no more are.
const MAX_NOTICES: usize = 100;

/// The memories and conversations of every pack.
pub struct OrderedState {
    /// In the order of the active packs; `None` until a pack is first evaluated.
    packs: Vec<Option<PackState>>,
    output: PendingOutput,
}

struct PackState {
    is_reported: bool,
    memories: Memories,
    injected: InjectedExchanges,
    conversations: Vec<Conversations>,
}

/// The answer that is being put together, and the counters that all packs share.
#[derive(Default)]
pub struct PendingOutput {
    pub result: BatchResult,
    /// The id of the exchange that was judged last.
    pub latest: ExchangeId,
    /// The latest recorded time so far, in seconds.
    pub now: f64,
    pub conversations_opened: u64,
    given_notices: HashSet<String>,
}

impl PendingOutput {
    pub fn notice(&mut self, notice: String) {
        if self.given_notices.len() < MAX_NOTICES && self.given_notices.insert(notice.clone()) {
            self.result.notices.push(notice);
        }
    }
}

impl OrderedState {
    pub fn new(active_packs: &ActivePacks) -> Self {
        let mut ordered = Self {
            packs: active_packs.iter().map(|_| None).collect(),
            output: PendingOutput::default(),
        };
        for active in active_packs
            .iter()
            .filter(|active| active.options.named || active.lazy_pack.is_own)
        {
            if let Ok(pack) = active.lazy_pack.pack() {
                ordered.packs[active.index]
                    .insert(PackState::new(pack))
                    .activate(active, pack, &mut ordered.output);
            }
        }
        ordered
    }

    /// Judges one exchange from start to end.
    pub fn evaluate(&mut self, active_packs: &ActivePacks, id: ExchangeId, exchange: &Exchange) {
        let view = ExchangeView::new(id, exchange);
        let arena = Arena::default();
        let (evaluations, notices) = evaluation::open(active_packs, &view, &arena);
        self.conclude(active_packs, &view, evaluations, notices);
    }

    /// Finishes an exchange's evaluations, whose turn has come.
    pub fn conclude(
        &mut self,
        active_packs: &ActivePacks,
        view: &ExchangeView<'_>,
        evaluations: Vec<PackEvaluation<'_>>,
        notices: Vec<String>,
    ) {
        self.output.latest = view.id;
        self.output.now = self.output.now.max(view.time().unwrap_or_default());
        notices
            .into_iter()
            .for_each(|notice| self.output.notice(notice));
        self.each_kind(active_packs, Conversations::close_idle);
        let mut verdict = Verdict {
            id: view.id,
            ..Verdict::default()
        };
        for mut evaluation in evaluations {
            let active = evaluation.context.active;
            let pack = evaluation.context.pack;
            let state = self.packs[active.index].get_or_insert_with(|| PackState::new(pack));
            evaluation.advance(Some(&state.memories));
            state.conclude(evaluation, view, &mut verdict, &mut self.output);
        }
        self.output.result.verdicts.push(verdict);
    }

    pub fn revise_due(&mut self, active_packs: &ActivePacks) {
        self.each_kind(active_packs, Conversations::revise_due);
    }

    pub fn revise_all(&mut self, active_packs: &ActivePacks) {
        self.each_kind(active_packs, Conversations::revise_all);
    }

    pub fn has_unrevised(&self) -> bool {
        let mut kinds = self
            .packs
            .iter()
            .flatten()
            .flat_map(|pack| &pack.conversations);
        kinds.any(Conversations::has_unrevised)
    }

    pub fn close_all(&mut self, active_packs: &ActivePacks) {
        self.each_kind(active_packs, Conversations::close_all);
    }

    pub fn take(&mut self) -> BatchResult {
        std::mem::take(&mut self.output.result)
    }

    fn each_kind(
        &mut self,
        active_packs: &ActivePacks,
        work: fn(&mut Conversations, &mut ConversationContext<'_>),
    ) {
        for (active, state) in active_packs.iter().zip(&mut self.packs) {
            if let Some(state) = state
                && let Ok(pack) = active.lazy_pack.pack()
            {
                for (open, kind) in state.conversations.iter_mut().zip(&pack.conversations) {
                    work(
                        open,
                        &mut ConversationContext {
                            active,
                            pack,
                            kind,
                            memories: &state.memories,
                            injected: &state.injected,
                            output: &mut self.output,
                        },
                    );
                }
            }
        }
    }
}

impl PackState {
    fn new(pack: &Pack) -> Self {
        Self {
            is_reported: false,
            memories: Memories::new(pack),
            injected: InjectedExchanges::default(),
            conversations: pack
                .conversations
                .iter()
                .map(|_| Conversations::default())
                .collect(),
        }
    }

    fn activate(&mut self, active: ActivePack<'_>, pack: &Pack, output: &mut PendingOutput) {
        if !std::mem::replace(&mut self.is_reported, true) {
            output
                .result
                .activated
                .push((active.number, Arc::clone(&pack.info)));
            pack.warnings
                .iter()
                .for_each(|warning| output.notice(warning.clone()));
        }
    }

    fn conclude(
        &mut self,
        evaluation: PackEvaluation<'_>,
        view: &ExchangeView<'_>,
        verdict: &mut Verdict,
        output: &mut PendingOutput,
    ) {
        let context = evaluation.context;
        let active = context.active;
        let pack = context.pack;
        let Results {
            mut findings,
            part_outcomes,
            credits,
            steps,
            writes,
            notices,
        } = evaluation.results;
        notices.into_iter().for_each(|notice| output.notice(notice));
        let Stage::Taken {
            endpoint,
            threshold_ms,
        } = evaluation.stage
        else {
            return;
        };
        // An endpoint may be no more than a place to watch, as for a token that proves nothing yet.
        let has_step = steps
            .iter()
            .any(|(_, step)| self.is_reported || step.may_show(pack));
        if has_step || !findings.is_empty() || !view.is_answered() {
            self.activate(active, pack, output);
            if let Some(index) = endpoint.filter(|_| verdict.endpoint.is_none()) {
                verdict.endpoint = Some(EndpointRef {
                    pack: active.number,
                    index: index as u32,
                });
                verdict.threshold_ms = threshold_ms;
            }
        }
        let injection = view.exchange.annotations.injected.as_ref();
        if let Some(injection) = injection {
            self.injected.add(&context, injection.effect);
        }
        self.injected.excuse_servers(&mut findings);
        // An injected exchange earns no case, and lacks no answer that the server owed.
        if injection.is_none() && view.is_answered() {
            let credits = context.settle(
                credits.into_iter().map(|(_, credit)| credit).collect(),
                &findings,
                &part_outcomes,
            );
            verdict
                .credits
                .extend(credits.into_iter().map(|(_, credit)| credit));
        } else if injection.is_none() {
            let message = why_unanswered(view);
            let waived = active
                .waiver(pack, pack.no_answer_rule)
                .is_some_and(|waiver| waiver.level == super::WaiverLevel::Off);
            findings.extend((!waived).then(|| context.undecided(pack.no_answer_rule, message)));
        }
        verdict
            .findings
            .extend(findings.into_iter().map(|(_, finding)| finding));

        for (_, write) in writes {
            let memory = &pack.memories[write.memory];
            if self.memories.apply(write, verdict.id) {
                output.notice(format!(
                    "{}: the memory `{}` is full and forgets its oldest entries, so rules that rest on those no longer apply",
                    pack.info.name, memory.name
                ));
            }
        }
        for (_, step) in steps {
            let kind = &pack.conversations[step.kind];
            let conversation = &mut ConversationContext {
                active,
                pack,
                kind,
                memories: &self.memories,
                injected: &self.injected,
                output,
            };
            self.conversations[step.kind].add(conversation, step);
        }
    }
}

fn why_unanswered(view: &ExchangeView<'_>) -> String {
    match (view.setup_problem, &view.exchange.failure) {
        (Some(problem), _) => format!("the answer was not judged: {problem}"),
        (None, Some(failure)) => format!(
            "no answer was recorded ({}), so none was judged",
            failure.message
        ),
        (None, None) => "no answer was recorded, so none was judged".to_owned(),
    }
}
