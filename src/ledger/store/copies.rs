//! Copies of a ledger for a report: of the exchanges that a filter chose, or with personal data masked.

use std::collections::BTreeSet;

use super::{Ledger, by_exchange, keep_credits_of};
use crate::filter::{Filter, MessageHits};
use crate::judge::Conversation;
use crate::ledger::{Row, TextMask};

impl Ledger {
    /// A ledger of the matching exchanges alone. They keep their ids and their verdicts.
    ///
    /// `hits` has an entry for each exchange, if the filter reads headers or bodies.
    pub fn select(&self, filter: &Filter, hits: &[MessageHits]) -> anyhow::Result<Self> {
        let mut chosen = self.without_traffic();
        for row in self.rows() {
            let row = row?;
            if row.matches(
                filter,
                self.catalog(),
                hits.get(row.id as usize - 1).copied(),
            ) {
                chosen.add(Row::clone(&row))?;
            }
        }
        for conversation in self.conversations() {
            chosen.adopt(Conversation::clone(&*conversation?))?;
        }
        Ok(chosen)
    }

    /// A copy with personal data masked in every text that came from traffic.
    pub fn masked(&self, mask: &dyn TextMask) -> anyhow::Result<Self> {
        let mut copy = self.without_traffic();
        copy.head
            .notices
            .texts
            .iter_mut()
            .for_each(|text| mask.text(text));
        for row in self.rows() {
            let mut row = Row::clone(&*row?);
            row.mask(mask);
            copy.add(row)?;
        }
        for conversation in self.conversations() {
            let mut conversation = Conversation::clone(&*conversation?);
            let labels = conversation.steps.iter_mut().map(|step| &mut step.label);
            let notes = conversation
                .credits
                .iter_mut()
                .flat_map(|(_, credit)| &mut credit.note);
            let texts = labels.chain(notes).chain(&mut conversation.waiting_for);
            texts
                .chain([&mut conversation.title])
                .for_each(|text| mask.text(text));
            conversation
                .findings
                .iter_mut()
                .for_each(|(_, finding)| mask.finding(finding));
            copy.insert(conversation)?;
        }
        Ok(copy)
    }

    /// A temporary ledger with the same packs, scope and notices.
    fn without_traffic(&self) -> Self {
        let mut copy = Self::temporary().within(&self.scope);
        copy.head.catalog = self.head.catalog.clone();
        copy.head.notices = self.head.notices.clone();
        copy.head.tally.bypassed = self.head.tally.bypassed;
        for (number, pack) in self.catalog().packs() {
            copy.head.tally.activate(number, pack);
        }
        copy
    }

    /// Takes in a conversation that any row here is part of, with the credits of those rows.
    fn adopt(&mut self, mut conversation: Conversation) -> anyhow::Result<()> {
        let mut present = BTreeSet::new();
        for id in by_exchange(&conversation).into_keys() {
            present.extend(self.row(id)?.map(|row| row.id));
        }
        if present.is_empty() {
            return Ok(());
        }
        keep_credits_of(&mut conversation, &present);
        self.insert(conversation)
    }

    /// Adds a conversation whose findings the rows have already.
    fn insert(&mut self, conversation: Conversation) -> anyhow::Result<()> {
        self.head.tally.count_conversation(&conversation, 1);
        let id = conversation.id;
        self.conversations.replace(id, Some(conversation)).map(drop)
    }
}
