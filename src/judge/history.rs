//! All that depends on the order of exchanges, and the answer being put together.

use std::sync::Arc;

use foldhash::HashSet;

use super::conversations::{Conversations, Court};
use super::hearing::{self, Hearing, Results, Stage};
use super::memory::Memories;
use super::panel::{Panel, Seat};
use super::{EndpointRef, ExchangeId, Judged, Verdict};
use crate::exchange::Exchange;
use crate::rules::eval::Arena;
use crate::rules::pack::Pack;
use crate::rules::subject::Subject;

/// Each is said once, and past this many no more are.
const MAX_NOTICES: usize = 100;

pub struct History {
    /// By seat; `None` until the pack has a hearing.
    packs: Vec<Option<PackHistory>>,
    outbox: Outbox,
}

struct PackHistory {
    is_active: bool,
    memories: Memories,
    conversations: Vec<Conversations>,
}

#[derive(Default)]
pub struct Outbox {
    pub judged: Judged,
    /// The id of the exchange that was heard last.
    pub latest: ExchangeId,
    /// The latest recorded time so far, in seconds.
    pub now: f64,
    pub conversations_opened: u64,
    said: HashSet<String>,
}

impl Outbox {
    pub fn notice(&mut self, notice: String) {
        if self.said.len() < MAX_NOTICES && self.said.insert(notice.clone()) {
            self.judged.notices.push(notice);
        }
    }
}

impl History {
    pub fn new(panel: &Panel) -> Self {
        let mut history = Self {
            packs: panel.seats().map(|_| None).collect(),
            outbox: Outbox::default(),
        };
        for seat in panel
            .seats()
            .filter(|seat| seat.choices.named || seat.volume.is_own)
        {
            if let Ok(pack) = seat.volume.pack() {
                history.packs[seat.index]
                    .insert(PackHistory::new(pack))
                    .activate(seat, pack, &mut history.outbox);
            }
        }
        history
    }

    /// Judges one exchange from start to end.
    pub fn hear(&mut self, panel: &Panel, id: ExchangeId, exchange: &Exchange) {
        let (subject, arena) = (Subject::new(id, exchange), Arena::default());
        let (hearings, notices) = hearing::open(panel, &subject, &arena);
        self.conclude(panel, &subject, hearings, notices);
    }

    /// Finishes an exchange's hearings, whose turn has come.
    pub fn conclude(
        &mut self,
        panel: &Panel,
        subject: &Subject<'_>,
        hearings: Vec<Hearing<'_>>,
        notices: Vec<String>,
    ) {
        self.outbox.latest = subject.id;
        self.outbox.now = self.outbox.now.max(subject.time().unwrap_or_default());
        notices
            .into_iter()
            .for_each(|notice| self.outbox.notice(notice));
        self.each_kind(panel, Conversations::close_idle);
        let mut verdict = Verdict {
            id: subject.id,
            ..Verdict::default()
        };
        for mut hearing in hearings {
            let (seat, pack) = (hearing.setting.seat, hearing.setting.pack);
            let history = self.packs[seat.index].get_or_insert_with(|| PackHistory::new(pack));
            hearing.advance(Some(&history.memories));
            history.conclude(hearing, subject.exchange, &mut verdict, &mut self.outbox);
        }
        self.outbox.judged.verdicts.push(verdict);
    }

    pub fn revise(&mut self, panel: &Panel) {
        self.each_kind(panel, Conversations::revise);
    }

    pub fn close_all(&mut self, panel: &Panel) {
        self.each_kind(panel, Conversations::close_all);
    }

    pub fn take(&mut self) -> Judged {
        std::mem::take(&mut self.outbox.judged)
    }

    fn each_kind(&mut self, panel: &Panel, work: fn(&mut Conversations, &mut Court<'_>)) {
        for (seat, history) in panel.seats().zip(&mut self.packs) {
            if let Some(history) = history
                && let Ok(pack) = seat.volume.pack()
            {
                for (open, kind) in history.conversations.iter_mut().zip(&pack.conversations) {
                    work(
                        open,
                        &mut Court {
                            seat,
                            pack,
                            kind,
                            memories: &history.memories,
                            outbox: &mut self.outbox,
                        },
                    );
                }
            }
        }
    }
}

impl PackHistory {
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

    fn activate(&mut self, seat: Seat<'_>, pack: &Pack, outbox: &mut Outbox) {
        if !std::mem::replace(&mut self.is_active, true) {
            outbox
                .judged
                .activated
                .push((seat.number, Arc::clone(&pack.info)));
        }
    }

    fn conclude(
        &mut self,
        hearing: Hearing<'_>,
        exchange: &Exchange,
        verdict: &mut Verdict,
        outbox: &mut Outbox,
    ) {
        let setting = hearing.setting;
        let (seat, pack) = (setting.seat, setting.pack);
        let Results {
            mut findings,
            marks,
            claims,
            arrivals,
            writes,
            notices,
        } = hearing.results;
        notices.into_iter().for_each(|notice| outbox.notice(notice));
        let Stage::Taken {
            endpoint,
            threshold_ms,
        } = hearing.stage
        else {
            return;
        };
        // An endpoint may be no more than a place to watch, as for a token that proves nothing yet.
        let has_step = arrivals
            .iter()
            .any(|(_, arrival)| self.is_active || arrival.may_show(pack));
        if has_step || !findings.is_empty() || exchange.response.is_none() {
            self.activate(seat, pack, outbox);
            if let Some(index) = endpoint.filter(|_| verdict.endpoint.is_none()) {
                verdict.endpoint = Some(EndpointRef {
                    pack: seat.number,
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
            let waived = seat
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
                outbox.notice(format!(
                    "{}: the memory `{}` is full and forgets its oldest entries, so rules that rest on those no longer apply",
                    pack.info.name, memory.name
                ));
            }
        }
        for (_, arrival) in arrivals {
            let kind = &pack.conversations[arrival.kind];
            let court = &mut Court {
                seat,
                pack,
                kind,
                memories: &self.memories,
                outbox,
            };
            self.conversations[arrival.kind].add(court, arrival);
        }
    }
}
