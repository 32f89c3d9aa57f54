//! All that depends on the order of exchanges, and the answer being put together.

use std::sync::Arc;

use foldhash::HashSet;

use super::active::{ActivePack, ActivePacks};
use super::conversations::{ConversationContext, Conversations};
use super::evaluation::{self, PackEvaluation, Results, Stage};
use super::memory::Memories;
use super::{BatchResult, EndpointRef, ExchangeId, Verdict};
use crate::exchange::Exchange;
use crate::rules::eval::Arena;
use crate::rules::pack::Pack;
use crate::rules::view::ExchangeView;

/// Each is said once, and past this many no more are.
const MAX_NOTICES: usize = 100;

pub struct OrderedState {
    /// By seat; `None` until the pack has a hearing.
    packs: Vec<Option<PackState>>,
    output: PendingOutput,
}

struct PackState {
    is_active: bool,
    memories: Memories,
    conversations: Vec<Conversations>,
}

#[derive(Default)]
pub struct PendingOutput {
    pub judged: BatchResult,
    /// The id of the exchange that was heard last.
    pub latest: ExchangeId,
    /// The latest recorded time so far, in seconds.
    pub now: f64,
    pub conversations_opened: u64,
    said: HashSet<String>,
}

impl PendingOutput {
    pub fn notice(&mut self, notice: String) {
        if self.said.len() < MAX_NOTICES && self.said.insert(notice.clone()) {
            self.judged.notices.push(notice);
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
            .filter(|active| active.choices.named || active.lazy_pack.is_own)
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
        let subject = ExchangeView::new(id, exchange);
        let arena = Arena::default();
        let (evaluations, notices) = evaluation::open(active_packs, &subject, &arena);
        self.conclude(active_packs, &subject, evaluations, notices);
    }

    /// Finishes an exchange's hearings, whose turn has come.
    pub fn conclude(
        &mut self,
        active_packs: &ActivePacks,
        subject: &ExchangeView<'_>,
        evaluations: Vec<PackEvaluation<'_>>,
        notices: Vec<String>,
    ) {
        self.output.latest = subject.id;
        self.output.now = self.output.now.max(subject.time().unwrap_or_default());
        notices
            .into_iter()
            .for_each(|notice| self.output.notice(notice));
        self.each_kind(active_packs, Conversations::close_idle);
        let mut verdict = Verdict {
            id: subject.id,
            ..Verdict::default()
        };
        for mut evaluation in evaluations {
            let active = evaluation.setting.active;
            let pack = evaluation.setting.pack;
            let ordered = self.packs[active.index].get_or_insert_with(|| PackState::new(pack));
            evaluation.advance(Some(&ordered.memories));
            ordered.conclude(evaluation, subject.exchange, &mut verdict, &mut self.output);
        }
        self.output.judged.verdicts.push(verdict);
    }

    pub fn revise(&mut self, active_packs: &ActivePacks) {
        self.each_kind(active_packs, Conversations::revise);
    }

    pub fn close_all(&mut self, active_packs: &ActivePacks) {
        self.each_kind(active_packs, Conversations::close_all);
    }

    pub fn take(&mut self) -> BatchResult {
        std::mem::take(&mut self.output.judged)
    }

    fn each_kind(
        &mut self,
        active_packs: &ActivePacks,
        work: fn(&mut Conversations, &mut ConversationContext<'_>),
    ) {
        for (active, ordered) in active_packs.iter().zip(&mut self.packs) {
            if let Some(ordered) = ordered
                && let Ok(pack) = active.lazy_pack.pack()
            {
                for (open, kind) in ordered.conversations.iter_mut().zip(&pack.conversations) {
                    work(
                        open,
                        &mut ConversationContext {
                            active,
                            pack,
                            kind,
                            memories: &ordered.memories,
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
            is_active: false,
            memories: Memories::new(pack),
            conversations: pack
                .conversations
                .iter()
                .map(|_| Conversations::default())
                .collect(),
        }
    }

    fn activate(&mut self, active: ActivePack<'_>, pack: &Pack, output: &mut PendingOutput) {
        if !std::mem::replace(&mut self.is_active, true) {
            output
                .judged
                .activated
                .push((active.number, Arc::clone(&pack.info)));
        }
    }

    fn conclude(
        &mut self,
        evaluation: PackEvaluation<'_>,
        exchange: &Exchange,
        verdict: &mut Verdict,
        output: &mut PendingOutput,
    ) {
        let setting = evaluation.setting;
        let active = setting.active;
        let pack = setting.pack;
        let Results {
            mut findings,
            marks,
            claims,
            arrivals,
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
        let has_step = arrivals
            .iter()
            .any(|(_, arrival)| self.is_active || arrival.may_show(pack));
        if has_step || !findings.is_empty() || exchange.response.is_none() {
            self.activate(active, pack, output);
            if let Some(index) = endpoint.filter(|_| verdict.endpoint.is_none()) {
                verdict.endpoint = Some(EndpointRef {
                    pack: active.number,
                    index: index as u32,
                });
                verdict.threshold_ms = threshold_ms;
            }
        }
        if exchange.response.is_some() {
            let credits = setting.settle(
                claims.into_iter().map(|(_, claim)| claim).collect(),
                &findings,
                &marks,
            );
            verdict
                .credits
                .extend(credits.into_iter().map(|(_, credit)| credit));
        } else {
            let cause = exchange
                .failure
                .as_ref()
                .map(|failure| format!(" ({})", failure.message));
            let message = format!(
                "no answer was recorded{}, so none was judged",
                cause.unwrap_or_default()
            );
            let waived = active
                .waiver(pack, pack.rules.len())
                .is_some_and(|waiver| waiver.level == super::WaiverLevel::Off);
            findings.extend((!waived).then(|| setting.undecided(pack.rules.len(), message)));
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
        for (_, arrival) in arrivals {
            let kind = &pack.conversations[arrival.kind];
            let context = &mut ConversationContext {
                active,
                pack,
                kind,
                memories: &self.memories,
                output,
            };
            self.conversations[arrival.kind].add(context, arrival);
        }
    }
}
