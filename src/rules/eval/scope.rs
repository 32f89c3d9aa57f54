//! The state of one evaluation.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Arena, EvalError};
use crate::decode::Tree;
use crate::rules::header::Namespaces;
use crate::rules::schema::Schemas;
use crate::rules::value::Value;
use crate::rules::view::ExchangeView;

/// What a pack's expressions share, whatever the run.
#[derive(Default)]
pub struct Resources {
    pub namespaces: Namespaces,
    pub schemas: Schemas,
    /// How many `let` names the pack has.
    pub shared: usize,
    /// The numbers of those that read `endpoint` or `params`.
    pub endpoint_lets: Vec<usize>,
}

/// What the user chose for a pack in this run.
#[derive(Debug, Default)]
pub struct PackOptions {
    /// In the order that the pack declares them.
    pub facts: Vec<Tree>,
    pub literal: bool,
    pub named: bool,
    pub taps: Vec<String>,
}

/// What earlier exchanges left behind.
pub trait MemoryReader {
    /// The value under `key`, and the exchange that wrote it.
    fn recall(&self, memory: usize, key: &[u8]) -> Option<(Arc<Tree>, u64)>;
}

/// All that one pack's expressions can see of one exchange, conversation or drive step.
pub struct Scope<'a> {
    pub arena: &'a Arena,
    pub resources: &'a Resources,
    pub options: &'a PackOptions,
    pub view: Option<&'a ExchangeView<'a>>,
    pub steps: Value<'a>,
    pub saved: Value<'a>,
    pub run: Value<'a>,
    pub(super) endpoint: Value<'a>,
    pub(super) params: Value<'a>,
    pub(super) shared: &'a [Cell<Option<&'a Shared<'a>>>],
    /// The exchanges whose memory writes were read since the last `forget_recalled`.
    pub(super) recalled: RefCell<Vec<u64>>,
    /// The `let` names that were found to read memory, so that each rule need not find it again.
    pub(super) awaiting_memory: &'a [Cell<bool>],
    /// Where memory keys are written, so that a look-up allocates nothing.
    pub(super) key_buffer: Cell<Vec<u8>>,
    /// The latest answers of `url()` and `jwt()`.
    parsed: RefCell<SmallVec<[Parsed<'a>; MAX_PARSED]>>,
    turns: Cell<u32>,
}

/// A `let` name's value, with the exchanges that it recalled.
pub(super) type Shared<'a> = (Value<'a>, &'a [u64]);

/// A function's name, the text that it was given, and its answer.
type Parsed<'a> = (&'static str, &'a str, Value<'a>);

impl<'a> Scope<'a> {
    pub fn new(arena: &'a Arena, resources: &'a Resources, options: &'a PackOptions) -> Self {
        Self {
            arena,
            resources,
            options,
            view: None,
            steps: Value::Null,
            saved: Value::Null,
            run: Value::Null,
            endpoint: Value::Null,
            params: Value::Null,
            shared: arena.blank(resources.shared),
            recalled: RefCell::default(),
            awaiting_memory: arena.blank(resources.shared),
            key_buffer: Cell::default(),
            parsed: RefCell::default(),
            turns: Cell::new(0),
        }
    }

    pub fn about(mut self, view: &'a ExchangeView<'a>) -> Self {
        self.view = Some(view);
        self
    }

    /// Forgets the `let` values that were worked out for the previous endpoint.
    pub fn set_endpoint(&mut self, endpoint: Value<'a>, params: Value<'a>) {
        if !self.endpoint.is_null() {
            for index in &self.resources.endpoint_lets {
                self.shared[*index].set(None);
                self.awaiting_memory[*index].set(false);
            }
        }
        self.endpoint = endpoint;
        self.params = params;
    }

    /// Gives the next rule its full allowance of loop turns.
    pub fn reset_turns(&self) {
        self.turns.set(0);
    }

    pub fn forget_recalled(&self) {
        self.recalled.borrow_mut().clear();
    }

    /// The latest few exchanges that were recalled, in order.
    pub fn recalled(&self) -> Vec<u64> {
        let mut ids = self.recalled.borrow().clone();
        ids.sort_unstable();
        ids.dedup();
        ids.split_off(ids.len().saturating_sub(MAX_RELATED))
    }

    /// Counts one turn of a loop, and ends a rule that has run away.
    #[inline]
    pub fn tick(&self) -> Result<(), EvalError<'a>> {
        self.turns.set(self.turns.get().saturating_add(1));
        if self.turns.get() > MAX_TURNS {
            return Err(EvalError::Undecided(
                "the rule reached gridtap's limit on loop turns",
            ));
        }
        if self.arena.size() > MAX_ARENA_BYTES {
            return Err(EvalError::Undecided(
                "the rules reached gridtap's limit on working memory",
            ));
        }
        Ok(())
    }

    /// Runs `parse` unless `function` has lately had this text. Rules often ask for one part of a text after another.
    pub fn parse_once(
        &self,
        function: &'static str,
        text: &'a str,
        parse: impl FnOnce() -> Value<'a>,
    ) -> Value<'a> {
        let mut parsed = self.parsed.borrow_mut();
        if let Some((.., value)) = parsed
            .iter()
            .find(|known| (known.0, known.1) == (function, text))
        {
            return *value;
        }
        if parsed.len() == MAX_PARSED {
            parsed.remove(0);
        }
        let value = parse();
        parsed.push((function, text, value));
        value
    }

    pub fn error(&self, message: impl AsRef<str>) -> EvalError<'a> {
        EvalError::Error(self.arena.str(message.as_ref()))
    }
}

/// For one rule on one exchange.
const MAX_TURNS: u32 = 10_000_000;
/// For all rules on one exchange.
const MAX_ARENA_BYTES: usize = 128 << 20;
const MAX_RELATED: usize = 8;
const MAX_PARSED: usize = 8;
