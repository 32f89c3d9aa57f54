//! Reading what a name stands for: the exchange, memory, shared definitions, and their fields.

use std::collections::BTreeSet;

use super::{Answer, Eval, EvalError, Scope};
use crate::rules::expr::{Expr, Global, Program};
use crate::rules::value::{Absent, Items, Value};
use crate::rules::view::{Direction, ExchangeView, Part};

impl<'a> Eval<'a, '_> {
    /// Gives `work` the key of a memory's entry; `None` where it is not known whose memory it is.
    pub fn with_memory_key<T>(
        &self,
        per: &'a Program,
        key: &'a Expr,
        work: impl FnOnce(&[u8]) -> T,
    ) -> Result<Option<T>, EvalError<'a>> {
        let owner = self.run(per)?;
        let mut bytes = self.scope.key_buffer.take();
        bytes.clear();
        bytes.reserve(256);
        if !owner.write_key(&mut bytes) {
            return Ok(None);
        }
        let key = self.value(key)?;
        // `[id]` and `id` are one key, since `key:` and `memory.name[...]` each invite their own form.
        let only_item = key
            .as_list()
            .filter(|items| items.len() == 1)
            .and_then(|mut items| items.next());
        only_item.unwrap_or(key).write_key(&mut bytes);
        let result = work(&bytes);
        self.scope.key_buffer.set(bytes);
        Ok(Some(result))
    }

    #[inline(never)]
    pub(super) fn recall(&self, memory: usize, per: &'a Program, key: &'a Expr) -> Answer<'a> {
        let memories = self.memory.ok_or(EvalError::NeedsMemory)?;
        let found = self.with_memory_key(per, key, |key| memories.recall(memory, key))?;
        Ok(found.flatten().map_or(Value::Null, |(tree, writer)| {
            self.scope.recalled.borrow_mut().push(writer);
            self.scope.arena.tree(tree)
        }))
    }

    #[inline(never)]
    pub(super) fn shared(&self, index: usize, program: &'a Program) -> Answer<'a> {
        let Scope {
            shared,
            recalled,
            arena,
            ..
        } = self.scope;
        if let Some(&(value, writers)) = shared[index].get() {
            if !writers.is_empty() {
                recalled.borrow_mut().extend(writers);
            }
            return Ok(value);
        }
        let before = recalled.borrow().len();
        let awaits_memory = &self.scope.awaiting_memory[index];
        if awaits_memory.get() && self.memory.is_none() {
            return Err(EvalError::NeedsMemory);
        }
        let value = self
            .run(program)
            .inspect_err(|error| awaits_memory.set(*error == EvalError::NeedsMemory))?;
        let writers = match &recalled.borrow()[before..] {
            [] => &[],
            writers @ [_] => arena.copy(writers),
            writers => arena.slice(writers.iter().copied().collect::<BTreeSet<_>>()),
        };
        shared[index].set(Some(arena.keep((value, writers))));
        Ok(value)
    }

    #[inline(never)]
    pub(super) fn global(&self, global: Global) -> Answer<'a> {
        let scope = self.scope;
        Ok(match global {
            Global::Exchange => self.view()?.summary().into(),
            Global::Endpoint => scope.endpoint,
            Global::Params => scope.params,
            Global::Steps => scope.steps,
            Global::Literal => scope.options.literal.into(),
            Global::Named => scope.options.named.into(),
            Global::Taps => scope
                .arena
                .list(scope.options.taps.iter().map(|tap| Value::Str(tap))),
            Global::Saved => scope.saved,
            Global::Run => scope.run,
        })
    }

    fn view(&self) -> Result<&'a ExchangeView<'a>, EvalError<'a>> {
        self.scope
            .view
            .ok_or(EvalError::Error("there is no exchange to read here"))
    }

    #[inline(never)]
    pub(super) fn part(&self, direction: Direction, part: Part) -> Answer<'a> {
        self.view()?.part(self.scope.arena, direction, part)
    }

    pub(super) fn member(&self, target: &'a Expr, name: &'a str) -> Answer<'a> {
        self.field(self.value(target)?, name)
    }

    #[inline(always)]
    fn field(&self, target: Value<'a>, name: &'a str) -> Answer<'a> {
        if let Some(value) = target.get(name) {
            return Ok(value);
        }
        Ok(match target {
            _ if name == "length" && (target.as_str().is_some() || target.as_list().is_some()) => {
                return Err(EvalError::Error(
                    "a text or list has no field `length`; write `size(x)`",
                ));
            }
            Value::Node(parent) => self.scope.arena.absent(Absent::Member { parent, name }),
            Value::Absent(_) => target,
            Value::Message(direction) => match Part::named(direction, name) {
                Some(part) => self.part(direction, part)?,
                None => Value::Null,
            },
            _ => Value::Null,
        })
    }

    #[inline(never)]
    pub(super) fn index(&self, target: &'a Expr, index: &'a Expr) -> Answer<'a> {
        let target = self.value(target)?;
        let index = self.value(index)?;
        if let Some(name) = index.as_str() {
            return self.field(target, name);
        }
        let item = |mut items: Items<'a>| items.nth(usize::try_from(index.as_int()?).ok()?);
        match target.as_list().and_then(item) {
            Some(item) => Ok(item),
            None if index.is_null() => Ok(Value::Null),
            None => self.field(target, self.key(index)),
        }
    }

    /// Map keys are text, so `1` and `'1'` are one key.
    #[inline(never)]
    pub(super) fn key(&self, key: Value<'a>) -> &'a str {
        key.as_str()
            .unwrap_or_else(|| self.scope.arena.str(&key.plain().to_string()))
    }
}
