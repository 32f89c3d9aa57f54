//! Joins steps that share a key into conversations, and judges those.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use hashlink::LinkedHashMap;

use super::active::ActivePack;
use super::checks::{PART_FIELD, RuleContext};
use super::evaluation::PackEvaluation;
use super::injected::InjectedExchanges;
use super::memory::Memories;
use super::ordered::PendingOutput;
use super::{Conversation, ExchangeId, Step};
use crate::decode::{Builder, Tree};
use crate::rules::eval::{Arena, Eval, EvalError, Scope, catch_panic};
use crate::rules::expr::Program;
use crate::rules::pack::{self, Pack};
use crate::rules::show;
use crate::rules::value::Value;

/// A conversation this long is closed and starts afresh, so that no finding is lost with a step.
const MAX_STEPS: usize = 5_000;
/// For the open conversations of one kind.
const MAX_BYTES: usize = 64 << 20;
/// A conversation this short is revised whenever it grows. A longer one waits until one in
/// `REVISION_SHARE` of its steps is new, so its revisions together cost only that many times the last.
const MAX_STEPS_REVISED_AT_ONCE: usize = 32;
const REVISION_SHARE: usize = 4;
/// The bookkeeping around a step or a key.
const OVERHEAD: usize = 160;

type Key = Vec<u8>;

/// A step, on its way to its conversation.
pub struct NewStep {
    pub kind: usize,
    keys: Vec<Key>,
    record: StoredStep,
}

struct StoredStep {
    exchange: ExchangeId,
    label: Option<String>,
    /// What rules read as an item of `steps`.
    data: Tree,
    once: Option<Key>,
    order: Option<Box<Tree>>,
}

impl NewStep {
    /// Whether this step could be the one that brings its conversation into view.
    pub fn may_show(&self, pack: &pack::Pack) -> bool {
        let needs = &pack.conversations[self.kind].needs;
        needs.is_empty() || needs.iter().any(|need| need == self.record.name())
    }

    pub fn new<'a>(
        eval: &Eval<'a, '_>,
        kind: usize,
        step: &'a pack::Step,
    ) -> Result<Self, EvalError<'a>> {
        let key = |value: Value<'_>| {
            let mut key = Vec::with_capacity(64);
            value.write_key(&mut key).then_some(key)
        };
        let view = eval
            .scope
            .view
            .ok_or(EvalError::Error("a step needs an exchange"))?;
        let mut data = Builder::default();
        data.reserve(16, 256);
        data.open_object();
        data.name("name").string(&step.name);
        data.name("exchange").int(view.id as i64);
        let fields = eval.optional(&step.data)?;
        if fields.get("time").is_none() {
            Value::from(view.time()).build(data.name("time"));
        }
        let part = eval.optional(&step.part)?;
        if !part.is_null() {
            data.name(PART_FIELD).string(&part.to_string());
        }
        fields
            .as_map()
            .into_iter()
            .flatten()
            .for_each(|(name, value)| value.build(data.name(name)));
        let once = Some(eval.optional(&step.once)?)
            .filter(|once| !once.is_null())
            .map(|once| {
                let mut key = step.name.clone().into_bytes();
                once.write_key(&mut key);
                key
            });
        let order = Some(eval.optional(&step.order)?).filter(|order| !order.is_null());
        Ok(Self {
            kind,
            keys: eval
                .value(&step.keys)?
                .one_or_many()
                .filter_map(key)
                .collect(),
            record: StoredStep {
                exchange: view.id,
                label: eval.sentence(&step.label)?,
                data: data.finish_compact(),
                once,
                order: order.map(|order| order.to_tree().into()),
            },
        })
    }
}

impl StoredStep {
    fn name(&self) -> &str {
        self.data
            .root()
            .get("name")
            .and_then(|name| name.as_str())
            .unwrap_or_default()
    }

    /// By `order` where the pack gives one, and else by arrival.
    fn comes_after(&self, other: &Self) -> bool {
        let order = |record| Value::from(Option::as_deref(record));
        let by_order = order(&self.order).sort_order(order(&other.order));
        by_order.then(self.exchange.cmp(&other.exchange)).is_gt()
    }

    fn size(&self) -> usize {
        self.data.size()
            + self.order.as_ref().map_or(0, |order| order.size())
            + self.label.as_ref().map_or(0, String::len)
            + self.once.as_ref().map_or(0, |once| 2 * once.len())
            + OVERHEAD
    }
}

/// The open conversations of one kind.
#[derive(Default)]
pub struct Conversations {
    /// Longest idle first.
    open: LinkedHashMap<u64, OpenConversation, foldhash::fast::RandomState>,
    by_key: HashMap<Key, u64>,
    /// Those that have grown since they were last reported.
    grown: BTreeSet<u64>,
    /// Of those, the ones to revise after this batch.
    due: BTreeSet<u64>,
    bytes: usize,
}

#[derive(Default)]
struct OpenConversation {
    records: Vec<StoredStep>,
    keys: Vec<Key>,
    /// The names and `once` values of `records`, so that a new step need not look through them all.
    names: BTreeSet<Box<str>>,
    once_keys: HashSet<Key>,
    last_step_time: f64,
    was_reported: bool,
    /// How many steps it has gained since it was last reported.
    new_steps: usize,
    bytes: usize,
}

impl Conversations {
    pub fn add(&mut self, context: &mut ConversationContext<'_>, step: NewStep) {
        let (id, mut open) = self.join(context, &step.keys);
        for key in step.keys {
            if !self.by_key.contains_key(&key) {
                open.bytes += 2 * key.len() + OVERHEAD;
                self.by_key.insert(key.clone(), id);
                open.keys.push(key);
            }
        }
        open.push(step.record);
        if let Some(keep) = context.kind.keep {
            open.keep_latest(keep);
        }
        open.last_step_time = context.output.now;

        let is_ready = context.is_ready(&open);
        if open.records.len() >= MAX_STEPS {
            context.notice(&format!(
                "reached {MAX_STEPS} steps, and was judged as it stood"
            ));
            return self.close(context, id, open);
        }
        if is_ready && context.is_done(&open) {
            return self.close(context, id, open);
        }
        if is_ready {
            self.grown.insert(id);
            self.due.extend(open.is_due().then_some(id));
        }
        self.bytes += open.bytes;
        self.open.insert(id, open);
        while (self.open.len() > context.kind.limit || self.bytes > MAX_BYTES)
            && let Some((id, open)) = self.take_idlest()
        {
            if context.is_ready(&open) {
                context.notice("was judged as it stood, because too many were open at once");
            }
            self.close(context, id, open);
        }
    }

    pub fn close_idle(&mut self, context: &mut ConversationContext<'_>) {
        let Some(idle) = context.kind.idle_seconds else {
            return;
        };
        while self
            .open
            .front()
            .is_some_and(|(_, open)| context.output.now - open.last_step_time > idle)
            && let Some((id, open)) = self.take_idlest()
        {
            self.close(context, id, open);
        }
    }

    pub fn close_all(&mut self, context: &mut ConversationContext<'_>) {
        while let Some((id, open)) = self.take_idlest() {
            self.close(context, id, open);
        }
    }

    pub fn has_unrevised(&self) -> bool {
        !self.grown.is_empty()
    }

    /// Reports each conversation that has grown, as it stands now.
    pub fn revise_all(&mut self, context: &mut ConversationContext<'_>) {
        self.due.clone_from(&self.grown);
        self.revise_due(context);
    }

    /// Reports each conversation that has grown enough.
    pub fn revise_due(&mut self, context: &mut ConversationContext<'_>) {
        for id in std::mem::take(&mut self.due) {
            self.grown.remove(&id);
            if let Some(open) = self.open.get_mut(&id) {
                open.new_steps = 0;
                open.was_reported = true;
                context.report(id, open, false);
            }
        }
    }

    /// Takes out the conversation that `keys` lead to: a new one, or the oldest with the others merged in.
    fn join(
        &mut self,
        context: &mut ConversationContext<'_>,
        keys: &[Key],
    ) -> (u64, OpenConversation) {
        let ids: BTreeSet<u64> = keys
            .iter()
            .filter_map(|key| self.by_key.get(key).copied())
            .collect();
        let mut found: Vec<_> = ids
            .into_iter()
            .filter_map(|id| Some((id, self.open.remove(&id)?)))
            .collect();
        self.bytes -= found.iter().map(|(_, open)| open.bytes).sum::<usize>();
        if found.is_empty() {
            context.output.conversations_opened += 1;
            return (
                context.output.conversations_opened,
                OpenConversation::default(),
            );
        }
        let (id, mut oldest) = found.remove(0);
        for (other_id, other) in found {
            self.grown.remove(&other_id);
            self.due.remove(&other_id);
            if other.was_reported {
                // Its findings are withdrawn, and must not be missing for long.
                self.due.insert(id);
            }
            context.withdraw(other_id, &other);
            for key in other.keys {
                oldest.bytes += 2 * key.len() + OVERHEAD;
                self.by_key.insert(key.clone(), id);
                oldest.keys.push(key);
            }
            other
                .records
                .into_iter()
                .for_each(|record| oldest.push(record));
        }
        (id, oldest)
    }

    fn take_idlest(&mut self) -> Option<(u64, OpenConversation)> {
        self.open
            .pop_front()
            .inspect(|(_, open)| self.bytes -= open.bytes)
    }

    fn close(&mut self, context: &mut ConversationContext<'_>, id: u64, open: OpenConversation) {
        self.grown.remove(&id);
        self.due.remove(&id);
        open.keys.iter().for_each(|key| _ = self.by_key.remove(key));
        context.report(id, &open, true);
    }
}

impl OpenConversation {
    fn is_due(&self) -> bool {
        let steps = self.records.len();
        steps <= MAX_STEPS_REVISED_AT_ONCE || self.new_steps * REVISION_SHARE >= steps
    }

    fn keep_latest(&mut self, count: usize) {
        while self.records.len() > count {
            let oldest = self.records.remove(0);
            self.bytes -= oldest.size();
            if let Some(once) = &oldest.once {
                self.once_keys.remove(once);
            }
            if self
                .records
                .iter()
                .all(|record| record.name() != oldest.name())
            {
                self.names.remove(oldest.name());
            }
        }
    }

    /// Adds a step in its place, unless it repeats one.
    fn push(&mut self, record: StoredStep) {
        if record
            .once
            .clone()
            .is_none_or(|once| self.once_keys.insert(once))
        {
            if !self.names.contains(record.name()) {
                self.names.insert(record.name().into());
            }
            self.bytes += record.size();
            self.new_steps += 1;
            self.records
                .reserve_exact(usize::from(self.records.is_empty()));
            let place = self
                .records
                .partition_point(|earlier| !earlier.comes_after(&record));
            self.records.insert(place, record);
        }
    }
}

/// What it takes to judge the conversations of one kind.
pub struct ConversationContext<'c> {
    pub active: ActivePack<'c>,
    pub pack: &'c Pack,
    pub kind: &'c pack::Conversation,
    pub memories: &'c Memories,
    pub injected: &'c InjectedExchanges,
    pub output: &'c mut PendingOutput,
}

impl<'c> ConversationContext<'c> {
    fn is_ready(&self, open: &OpenConversation) -> bool {
        self.kind
            .needs
            .iter()
            .all(|need| open.names.contains(need.as_str()))
    }

    fn is_done(&mut self, open: &OpenConversation) -> bool {
        self.kind.done.is_some() && {
            let arena = Arena::default();
            let scope = self.scope(&arena, open);
            matches!(
                self.evaluate(&scope, &self.kind.done).plain(),
                Value::Bool(true)
            )
        }
    }

    fn report(&mut self, id: u64, open: &OpenConversation, closed: bool) {
        let Some(last) = open.records.last().filter(|_| self.is_ready(open)) else {
            return self.withdraw(id, open);
        };
        let arena = Arena::default();
        let scope = self.scope(&arena, open);
        let text = |value: Value<'_>| (!value.is_null()).then(|| show::sentence(value));
        let title =
            text(self.evaluate(&scope, &self.kind.title)).unwrap_or_else(|| self.kind.name.clone());
        let waiting_for = text(self.evaluate(&scope, &self.kind.waiting));

        let latest = Some(self.output.latest);
        let rule_context = RuleContext {
            active: self.active,
            pack: self.pack,
            endpoint: None,
            plan: None,
            exchange: last.exchange,
            latest,
        };
        let mut evaluation = PackEvaluation::of_tasks(rule_context, scope, &self.kind.tasks);
        evaluation.advance(Some(self.memories));
        let mut results = evaluation.results;
        results
            .notices
            .into_iter()
            .for_each(|notice| self.output.notice(notice));
        self.injected.excuse_servers(&mut results.findings);
        let mut credits = rule_context.settle(
            results
                .credits
                .into_iter()
                .map(|(_, credit)| credit)
                .collect(),
            &results.findings,
            &results.part_outcomes,
        );
        for (exchanges, _) in credits
            .iter_mut()
            .filter(|(exchanges, _)| exchanges.is_empty())
        {
            exchanges.extend(open.records.iter().map(|record| record.exchange));
            exchanges.sort_unstable();
            exchanges.dedup();
        }
        let step = |record: &StoredStep| Step {
            exchange: record.exchange,
            label: record
                .label
                .clone()
                .unwrap_or_else(|| record.name().to_owned()),
        };
        let pack = self.active.number;
        let steps = open.records.iter().map(step).collect();
        let findings = results.findings;
        self.output.result.conversations.push(Conversation {
            id,
            pack,
            title,
            steps,
            findings,
            credits,
            waiting_for,
            closed,
        });
    }

    fn withdraw(&mut self, id: u64, open: &OpenConversation) {
        if open.was_reported {
            let withdrawn = Conversation {
                id,
                pack: self.active.number,
                closed: true,
                ..Conversation::default()
            };
            self.output.result.conversations.push(withdrawn);
        }
    }

    fn scope<'a>(&self, arena: &'a Arena, open: &'a OpenConversation) -> Scope<'a>
    where
        'c: 'a,
    {
        let mut scope = Scope::new(arena, &self.pack.resources, self.active.options);
        scope.steps = arena.list(open.records.iter().map(|record| (&record.data).into()));
        scope
    }

    fn evaluate<'a>(&mut self, scope: &Scope<'a>, program: &'a Option<Program>) -> Value<'a> {
        let answer = program
            .as_ref()
            .map(|program| catch_panic(|| Eval::new(scope, Some(self.memories)).run(program)));
        let is_past_limit = scope.tick().is_err();
        scope.reset_turns();
        if let Some(Err(cause @ (EvalError::Error(_) | EvalError::Undecided(_)))) = answer
            && (is_past_limit || matches!(cause, EvalError::Error(_)))
        {
            self.notice(&format!("could not be evaluated: {cause}"));
        }
        answer.and_then(Result::ok).unwrap_or_default()
    }

    fn notice(&mut self, what_happened: &str) {
        self.output.notice(format!(
            "{}: a conversation `{}` {what_happened}",
            self.pack.info.name, self.kind.name
        ));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::exchange::Exchange;
    use crate::judge::{Judge, Settings};
    use crate::rules::PackRegistry;

    const PACK: &str = "
name: own
conversations: {talk: {steps: [{name: said, keys: [1]}]}}
rules: [{id: counted, title: T, party: server, conversation: talk, then: [{check: true}], pass: '${size(steps)}'}]
";

    #[test]
    fn a_live_conversation_is_judged_only_a_few_times_over_and_ends_as_it_does_offline() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, PACK).unwrap();
        let registry = Arc::new(PackRegistry::load(&[file.path().to_owned()]).unwrap());
        let new_judge = || Judge::new(Arc::clone(&registry), &Settings::default()).unwrap();
        let exchanges = vec![Exchange::document("step", String::from("text")); 2000];

        let mut live = new_judge();
        let revisions = exchanges
            .chunks(1)
            .flat_map(|one| live.judge(one).conversations);
        let lengths: Vec<usize> = revisions
            .map(|conversation| conversation.steps.len())
            .collect();
        assert_eq!(lengths[..32], Vec::from_iter(1..=32));
        assert!(lengths.iter().sum::<usize>() < 5 * exchanges.len());

        assert!(live.has_unrevised());
        assert_eq!(live.revise().conversations[0].steps.len(), exchanges.len());
        assert!(!live.has_unrevised());

        let mut offline = new_judge();
        offline.judge(&exchanges);
        assert_eq!(live.finish().conversations, offline.finish().conversations);
    }
}
