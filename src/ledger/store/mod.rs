//! The ledger itself: entering results, and looking them up.

mod copies;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::index_dir::{IndexDir, IndexInputs};
use super::notices::Notices;
use super::page_store::PageStore;
use super::pages::{PAGE_LENGTH, Pages, pack, unpack};
use super::row::ConversationFindings;
use super::{Coverage, Row, Tally, TestScope, matching};
use crate::exchange::{Exchange, Notice};
use crate::filter::Filter;
use crate::judge::{BatchResult, CaseRef, Catalog, Conversation, ExchangeId, Outcome};

/// `drive` sets this header on a request that only asks what kind of server is there.
const PROBE_HEADER: &str = "x-gridtap-probe";

const HEAD_KEY: &[u8] = b"head";

/// The verdicts on a capture so far: a row for each exchange, its conversations, and the totals.
pub struct Ledger {
    head: Head,
    rows: Pages<Row>,
    conversations: Pages<Conversation>,
    page_store: Arc<PageStore>,
    scope: TestScope,
    revision: u64,
}

/// The part that stays in memory.
#[derive(Default, Serialize, Deserialize)]
struct Head {
    catalog: Catalog,
    tally: Tally,
    notices: Notices,
    last: ExchangeId,
    /// For each page of rows, the worst that any of its findings has been. Scans skip by it.
    worst: BTreeMap<u64, Option<Outcome>>,
}

/// Towards newer exchanges, or towards older ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// One slice of a search.
#[derive(Debug, Default)]
pub struct Scan {
    /// The matches, in the order of the search.
    pub rows: Vec<Arc<Row>>,
    /// Where the next slice starts; `None` at the end of the ledger.
    pub next: Option<ExchangeId>,
}

impl Ledger {
    /// One that lasts as long as the process, and touches no disk while it is small.
    pub fn temporary() -> Self {
        Self::empty(None)
    }

    /// A new index for a capture, or a temporary one if the capture's own cannot be had.
    pub fn create(capture: &Path) -> Self {
        let index_dir = IndexDir::claim(capture).filter(|index_dir| index_dir.clear().is_ok());
        Self::empty(index_dir.map(Arc::new))
    }

    /// The capture's index, if it is complete and was made from `inputs`. An error says how it is damaged.
    pub fn reopen(capture: &Path, inputs: &IndexInputs) -> anyhow::Result<Option<Self>> {
        let Some(index_dir) = IndexDir::claim(capture) else {
            return Ok(None);
        };
        let Some((database, digest)) = index_dir.completed(inputs)? else {
            return Ok(None);
        };
        let page_store = Arc::new(PageStore::reopen(Arc::new(index_dir), database, digest)?);
        let (head, conversations): (Head, _) = unpack(&page_store.get(HEAD_KEY)?)?;
        Ok(Some(Self {
            rows: Pages::new(page_store.clone(), head.worst.keys().copied().collect()),
            conversations: Pages::new(page_store.clone(), conversations),
            head,
            page_store,
            scope: TestScope::default(),
            revision: 0,
        }))
    }

    /// An empty ledger in the same place, to take over once the capture is judged afresh.
    pub fn replacement(&self) -> Self {
        Self::empty(self.page_store.index_dir.clone())
    }

    fn empty(index_dir: Option<Arc<IndexDir>>) -> Self {
        let page_store = Arc::new(PageStore::new(index_dir));
        Self {
            head: Head::default(),
            rows: Pages::new(page_store.clone(), BTreeSet::new()),
            conversations: Pages::new(page_store.clone(), BTreeSet::new()),
            page_store,
            scope: TestScope::default(),
            revision: 0,
        }
    }

    /// Call it before any result is applied.
    pub fn within(self, scope: &TestScope) -> Self {
        Self {
            scope: scope.clone(),
            ..self
        }
    }

    #[cfg(test)]
    pub(super) fn limit_cache(&mut self, bytes: usize) {
        self.rows.limit_cache(bytes);
        self.conversations.limit_cache(bytes);
    }

    /// Keeps a capture's index for [`Self::reopen`]. A temporary ledger has nothing to do.
    pub fn save_index(&mut self, inputs: IndexInputs) -> anyhow::Result<()> {
        let Some(index_dir) = &self.page_store.index_dir else {
            return Ok(());
        };
        self.rows.flush()?;
        self.conversations.flush()?;
        let head = pack(&(&self.head, self.conversations.numbers()))?;
        self.page_store.put(HEAD_KEY, head)?;
        let (database, digest) = self.page_store.keep()?;
        index_dir.mark_complete(inputs, database, digest)
    }

    /// Applies the results for `exchanges`, which start at `slot` of the frame at `position`.
    pub fn apply(
        &mut self,
        exchanges: &[Exchange],
        (position, slot): (u64, u32),
        judged: BatchResult,
    ) -> anyhow::Result<()> {
        self.revision += 1;
        for (number, pack) in judged.activated {
            self.head.tally.activate(number, &pack);
            self.head.catalog.add(number, pack);
        }
        for ((exchange, verdict), slot) in exchanges.iter().zip(judged.verdicts).zip(slot..) {
            let is_probe =
                verdict.findings.is_empty() && exchange.request.headers.get(PROBE_HEADER).is_some();
            let row = Row::new(exchange, position, slot, verdict);
            if is_probe || self.scope.ignores(exchange) {
                self.add(row.ignored())?;
                continue;
            }
            let mut notices = exchange.annotations.notices.iter();
            let is_bypassed = notices.any(|notice| {
                matches!(
                    notice,
                    Notice::LinkBypassesRoute { .. } | Notice::LinksNotRewritten { .. }
                )
            });
            self.head.tally.bypassed += u64::from(is_bypassed);
            self.head.notices.add_from_relay(row.id, exchange);
            self.add(row)?;
        }
        for conversation in judged.conversations {
            self.revise(conversation)?;
        }
        for notice in judged.notices {
            self.notice(notice);
        }
        Ok(())
    }

    /// Applies results that belong to no new exchange, such as closed conversations.
    pub fn close(&mut self, judged: BatchResult) -> anyhow::Result<()> {
        self.apply(&[], (0, 0), judged)
    }

    /// Keeps something that every report should mention.
    pub fn notice(&mut self, notice: String) {
        self.revision += 1;
        self.head.notices.add(notice);
    }

    fn add(&mut self, row: Row) -> anyhow::Result<()> {
        self.head.last = row.id;
        self.head.tally.add_exchange(&row);
        self.put(row)
    }

    fn put(&mut self, row: Row) -> anyhow::Result<()> {
        let worst = self.head.worst.entry(row.id / PAGE_LENGTH).or_default();
        *worst = row.findings().map(|found| found.outcome).max().max(*worst);
        self.head.tally.count_findings(&row, &self.head.catalog, 1);
        self.rows.replace(row.id, Some(row)).map(drop)
    }

    /// Rewrites only those rows whose findings or credits from the conversation have changed.
    fn revise(&mut self, mut conversation: Conversation) -> anyhow::Result<()> {
        self.leave_out_ignored(&mut conversation)?;
        let id = conversation.id;
        let now = by_exchange(&conversation);
        let mut before = BTreeMap::new();
        if let Some(old) = self.conversations.get(id)? {
            before = by_exchange(&old);
            self.head.tally.count_conversation(&old, -1);
        }
        let stands = !now.is_empty();
        for (exchange, share) in now {
            if before.remove(&exchange).as_ref() != Some(&share) {
                self.amend(exchange, id, Some(share))?;
            }
        }
        for exchange in before.into_keys() {
            self.amend(exchange, id, None)?;
        }
        if stands {
            self.head.tally.count_conversation(&conversation, 1);
        }
        let kept = stands.then_some(conversation);
        self.conversations.replace(id, kept).map(drop)
    }

    fn leave_out_ignored(&self, conversation: &mut Conversation) -> anyhow::Result<()> {
        if self.head.tally.ignored == 0 {
            return Ok(());
        }
        let involved = by_exchange(conversation);
        let mut kept = BTreeSet::new();
        for id in involved.keys() {
            kept.extend(
                self.row(*id)?
                    .filter(|row| !row.is_ignored)
                    .map(|row| row.id),
            );
        }
        if kept.len() == involved.len() {
            return Ok(());
        }
        keep_credits_of(conversation, &kept);
        conversation
            .steps
            .retain(|step| kept.contains(&step.exchange));
        conversation.findings.retain(|(id, _)| kept.contains(id));
        for (credited, _) in &mut conversation.credits {
            credited.retain(|id| kept.contains(id));
        }
        Ok(())
    }

    fn amend(
        &mut self,
        id: ExchangeId,
        by: u64,
        share: Option<ConversationFindings>,
    ) -> anyhow::Result<()> {
        let Some(row) = self.rows.replace(id, None)? else {
            return Ok(());
        };
        let mut row = Arc::unwrap_or_clone(row);
        self.head.tally.count_findings(&row, &self.head.catalog, -1);
        row.revise(by, share);
        self.put(row)
    }

    pub fn catalog(&self) -> &Catalog {
        &self.head.catalog
    }

    pub fn tally(&self) -> &Tally {
        &self.head.tally
    }

    pub fn scope(&self) -> &TestScope {
        &self.scope
    }

    /// The test plan of each active pack that has one, with what has been seen of it.
    pub fn coverage(&self) -> Vec<Coverage<'_>> {
        let plans = self
            .catalog()
            .packs()
            .map(|(number, pack)| Coverage::of(number, pack, self));
        plans
            .filter(|plan| plan.root.progress.total() > 0)
            .collect()
    }

    /// The cases that are being tested, in the order of their packs.
    pub fn cases(&self) -> impl Iterator<Item = CaseRef> {
        self.catalog().packs().flat_map(move |(pack, info)| {
            let cases = (0..).zip(&info.cases);
            cases
                .filter(move |(_, case)| self.scope.includes(info, case))
                .map(move |(index, _)| CaseRef { pack, index })
        })
    }

    /// What the user should know about the input and the judging itself.
    pub fn notices(&self) -> Vec<String> {
        self.head.notices.list()
    }

    /// The newest exchange's id, or 0.
    pub fn last(&self) -> ExchangeId {
        self.head.last
    }

    /// Grows with every change.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn row(&self, id: ExchangeId) -> anyhow::Result<Option<Arc<Row>>> {
        self.rows.get(id)
    }

    pub fn rows(&self) -> impl Iterator<Item = anyhow::Result<Arc<Row>>> {
        self.rows.entries(self.head.worst.keys().copied())
    }

    /// At least those rows that have a finding worse than a pass.
    pub fn rows_with_problems(&self) -> impl Iterator<Item = anyhow::Result<Arc<Row>>> {
        let pages = self.head.worst.iter();
        let troubled = pages.filter(|(_, worst)| **worst > Some(Outcome::Pass));
        self.rows.entries(troubled.map(|(number, _)| *number))
    }

    pub fn conversation(&self, id: u64) -> anyhow::Result<Option<Arc<Conversation>>> {
        self.conversations.get(id)
    }

    /// The conversation as people read it: with the problems that its pack found in single steps too.
    pub fn with_step_problems(&self, conversation: &Conversation) -> anyhow::Result<Conversation> {
        let mut shown = conversation.clone();
        for id in BTreeSet::from_iter(conversation.steps.iter().map(|step| step.exchange)) {
            if self.head.worst.get(&(id / PAGE_LENGTH)) <= Some(&Some(Outcome::Pass)) {
                continue;
            }
            let row = self.row(id)?;
            let own = row.iter().flat_map(|row| row.own_findings());
            let problems = own.filter(|finding| {
                finding.rule.pack == conversation.pack && finding.outcome != Outcome::Pass
            });
            shown
                .findings
                .extend(problems.map(|finding| (id, finding.clone())));
        }
        Ok(shown)
    }

    pub fn conversations(&self) -> impl Iterator<Item = anyhow::Result<Arc<Conversation>>> {
        let numbers = self.conversations.numbers().iter().copied();
        self.conversations.entries(numbers)
    }

    /// Highest id first. Pages are read only as they are reached.
    pub fn newest_conversations(&self) -> impl Iterator<Item = anyhow::Result<Arc<Conversation>>> {
        let numbers = self.conversations.numbers().iter().rev();
        numbers.flat_map(|number| self.conversations.page_entries(*number).rev())
    }

    /// Searches from `from` inclusive until it has `wanted` matches or has read about `effort` rows.
    ///
    /// The ledger has no headers or bodies, so terms about those are taken to hold.
    pub fn scan(
        &self,
        filter: &Filter,
        from: ExchangeId,
        direction: Direction,
        wanted: usize,
        effort: usize,
    ) -> anyhow::Result<Scan> {
        let forward = direction == Direction::Forward;
        let pages: Box<dyn Iterator<Item = _>> = if forward {
            Box::new(self.head.worst.range(from / PAGE_LENGTH..))
        } else {
            Box::new(self.head.worst.range(..=from / PAGE_LENGTH).rev())
        };
        let least = matching::least_outcome(filter);
        let mut scan = Scan::default();
        let mut read = 0;
        for (number, _) in pages.filter(|(_, worst)| **worst >= least) {
            let mut rows = self.rows.page(*number)?;
            rows.retain(|row| row.id == from || (row.id > from) == forward);
            if !forward {
                rows.reverse();
            }
            for row in rows {
                if scan.rows.len() == wanted || read == effort {
                    scan.next = Some(row.id);
                    return Ok(scan);
                }
                read += 1;
                if row.matches(filter, self.catalog(), None) {
                    scan.rows.push(row);
                }
            }
        }
        Ok(scan)
    }
}

/// Drops the credits that only other exchanges earned. No case fails for an exchange that is left out.
fn keep_credits_of(conversation: &mut Conversation, kept: &BTreeSet<ExchangeId>) {
    let findings = conversation
        .findings
        .iter()
        .filter(|(id, _)| kept.contains(id));
    let has_failed = Outcome::of(findings.map(|(_, finding)| finding)) == Some(Outcome::Fail);
    conversation.credits.retain(|(credited, credit)| {
        credited.iter().any(|id| kept.contains(id))
            && (has_failed || credit.outcome != Outcome::Fail)
    });
}

/// A conversation's findings and credits, by the exchange that they are about.
fn by_exchange(conversation: &Conversation) -> BTreeMap<ExchangeId, ConversationFindings> {
    let mut by_exchange = BTreeMap::<_, ConversationFindings>::new();
    for step in &conversation.steps {
        by_exchange.entry(step.exchange).or_default();
    }
    for (exchange, finding) in &conversation.findings {
        let findings = &mut by_exchange.entry(*exchange).or_default().findings;
        findings.push(finding.clone());
    }
    for (credited, credit) in &conversation.credits {
        for exchange in credited {
            let credits = &mut by_exchange.entry(*exchange).or_default().credits;
            credits.push(credit.clone());
        }
    }
    by_exchange
}
