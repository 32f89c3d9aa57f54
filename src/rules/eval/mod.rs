//! Evaluates compiled expressions.

mod arena;
mod explain;
mod loops;
mod operators;
mod scope;

use std::cell::Cell;
use std::fmt::Write;

pub use arena::Arena;
pub use explain::Explanation;
pub use scope::{Choices, Recall, Resources, Scope};

use super::expr::{Expr, Global, Program};
use super::functions::MAX_ARGUMENTS;
use super::show;
use super::subject::{Direction, Part, Subject};
use super::value::{Absent, Value};

pub type Answer<'a> = Result<Value<'a>, Stop<'a>>;

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop<'a> {
    /// The traffic cannot tell.
    #[error("{0}")]
    Undecided(&'a str),
    /// A mistake in the pack.
    #[error("{0}")]
    Error(&'a str),
    #[error("no answer came")]
    Unanswered,
    /// It reads memory, so it must wait until every earlier exchange is judged.
    #[error("memory cannot be read here")]
    NeedsMemory,
}

/// A scope, with the locals of the entry or function being evaluated.
#[derive(Clone, Copy)]
pub struct Eval<'a, 's> {
    pub scope: &'s Scope<'a>,
    memory: Option<&'s dyn Recall>,
    frame: &'s [Cell<Option<Value<'a>>>],
}

impl<'a, 's> Eval<'a, 's> {
    pub fn new(scope: &'s Scope<'a>, memory: Option<&'s dyn Recall>) -> Self {
        Self {
            scope,
            memory,
            frame: &[],
        }
    }

    /// Runs `work` with a fresh set of locals.
    #[inline]
    pub fn framed<T>(&self, slots: usize, work: impl FnOnce(&Eval<'a, '_>) -> T) -> T {
        let on_stack: [Cell<Option<Value<'a>>>; STACK_SLOTS];
        let on_heap;
        let frame: &[_] = match slots {
            0 => &[],
            1..=STACK_SLOTS => {
                on_stack = Default::default();
                &on_stack
            }
            _ => {
                on_heap = vec![Cell::new(None); slots];
                &on_heap
            }
        };
        work(&Eval {
            scope: self.scope,
            memory: self.memory,
            frame,
        })
    }

    pub fn run(&self, program: &'a Program) -> Answer<'a> {
        self.framed(program.slots, |eval| eval.value(&program.root))
    }

    pub fn set(&self, slot: usize, value: Value<'a>) {
        self.frame[slot].set(Some(value));
    }

    pub fn local(&self, slot: usize) -> Value<'a> {
        self.frame[slot].get().unwrap_or_default()
    }

    /// The value of an optional field, or null.
    pub fn optional(&self, expr: &'a Option<Expr>) -> Answer<'a> {
        expr.as_ref()
            .map_or(Ok(Value::Null), |expr| self.value(expr))
    }

    /// An optional template as a message; `None` if it is left out or null.
    pub fn sentence(&self, expr: &'a Option<Expr>) -> Result<Option<String>, Stop<'a>> {
        let value = self.optional(expr)?;
        Ok((!value.is_null()).then(|| show::sentence(value)))
    }

    pub fn value(&self, expr: &'a Expr) -> Answer<'a> {
        let arena = self.scope.arena;
        match expr {
            Expr::Null => Ok(Value::Null),
            Expr::Bool(value) => Ok(Value::Bool(*value)),
            Expr::Int(value) => Ok(Value::Int(*value)),
            Expr::Float(value) => Ok(Value::Float(*value)),
            Expr::Str(text) => Ok(Value::Str(text)),
            Expr::List(items) => self.list(items),
            Expr::Map(entries) => self.map(entries),
            Expr::Template(parts) => self.template(parts),
            Expr::Table(tree) => Ok(Value::Node(tree.root())),
            Expr::Fact(index) => Ok(self.scope.choices.facts.get(*index).into()),
            Expr::Global(global) => self.global(*global),
            Expr::Message(direction) => Ok(Value::Message(*direction)),
            Expr::Part(direction, part) => self.part(*direction, *part),
            Expr::Local(slot) => Ok(self.local(*slot)),
            Expr::Lazy(slot, expr) => match self.frame[*slot].get() {
                Some(value) => Ok(value),
                None => self.value(expr).inspect(|value| self.set(*slot, *value)),
            },
            Expr::Shared(index, program) => self.shared(*index, program),
            Expr::Recall { memory, per, key } => self.recall(*memory, per, key),
            Expr::Field(target, name) => self.field(self.value(target)?, name),
            Expr::Index(target, index) => self.index(self.value(target)?, self.value(index)?),
            Expr::Has(_)
            | Expr::Not(_)
            | Expr::And(_)
            | Expr::Or(_)
            | Expr::Compare(..)
            | Expr::Matches(..) => self.test(expr).map(Value::Bool),
            Expr::Choose(parts) => self.value(self.branch(parts)?),
            Expr::Calculate(operator, left, right) => {
                operators::calculate(self.scope, *operator, self.value(left)?, self.value(right)?)
            }
            Expr::Loop {
                kind,
                slot,
                list,
                body,
            } => self.repeat(*kind, *slot, self.value(list)?, body),
            Expr::Fold {
                slot,
                list,
                start,
                body,
            } => self.fold(*slot, list, start, body),
            Expr::Bind { slot, value, body } => {
                self.set(*slot, self.value(value)?);
                self.value(body)
            }
            Expr::Call(program, arguments) => {
                self.inside(program, arguments, |eval| eval.value(&program.root))
            }
            Expr::Apply(function, arguments) => {
                let mut values = [Value::Null; MAX_ARGUMENTS];
                for (value, argument) in values.iter_mut().zip(arguments) {
                    *value = self.value(argument)?;
                }
                (function.run)(self.scope, values)
            }
            Expr::Extract(text, pattern) => {
                let groups = self
                    .value(text)?
                    .as_str()
                    .and_then(|text| pattern.captures(text));
                Ok(groups.map_or(Value::Null, |groups| {
                    let wanted = groups.iter().skip(usize::from(groups.len() > 1));
                    arena.list(wanted.map(|group| group.map(|group| group.as_str()).into()))
                }))
            }
        }
    }

    /// An expression as a condition.
    pub fn test(&self, expr: &'a Expr) -> Result<bool, Stop<'a>> {
        match expr {
            Expr::Has(inner) => Ok(!self.value(inner)?.is_null()),
            Expr::Not(inner) => Ok(!self.test(inner)?),
            Expr::And(parts) => any_is(false, parts.iter().map(|part| self.test(part))),
            Expr::Or(parts) => any_is(true, parts.iter().map(|part| self.test(part))),
            Expr::Compare(comparison, left, right) => Ok(operators::compare(
                *comparison,
                self.value(left)?,
                self.value(right)?,
            )),
            Expr::Matches(text, pattern) => Ok(self
                .value(text)?
                .as_str()
                .is_some_and(|text| pattern.is_match(text))),
            _ => self.truth(self.value(expr)?),
        }
    }

    pub fn truth(&self, value: Value<'a>) -> Result<bool, Stop<'a>> {
        match value.plain() {
            Value::Bool(value) => Ok(value),
            Value::Null => Ok(false),
            // Traffic may put anything where a flag belongs; only a pack's own slip is an error.
            _ if matches!(value, Value::Node(_)) => Ok(false),
            other => Err(self
                .scope
                .error(format!("{} is used as a condition", show::quoted(other)))),
        }
    }

    /// The key of a memory's entry; `None` where it is not known whose memory it is.
    pub fn memory_key(&self, per: &'a Program, key: &'a Expr) -> Result<Option<Vec<u8>>, Stop<'a>> {
        let mut bytes = Vec::with_capacity(128);
        if !self.run(per)?.write_key(&mut bytes) {
            return Ok(None);
        }
        self.value(key)?.write_key(&mut bytes);
        Ok(Some(bytes))
    }

    fn recall(&self, memory: usize, per: &'a Program, key: &'a Expr) -> Answer<'a> {
        let memories = self.memory.ok_or(Stop::NeedsMemory)?;
        let found = self
            .memory_key(per, key)?
            .and_then(|key| memories.recall(memory, &key));
        Ok(found.map_or(Value::Null, |(tree, writer)| {
            self.scope.recalled.borrow_mut().push(writer);
            self.scope.arena.tree(tree)
        }))
    }

    fn shared(&self, index: usize, program: &'a Program) -> Answer<'a> {
        let Scope {
            shared,
            recalled,
            arena,
            ..
        } = self.scope;
        if let Some((value, writers)) = shared[index].get() {
            if !writers.is_empty() {
                recalled.borrow_mut().extend(writers);
            }
            return Ok(value);
        }
        let before = recalled.borrow().len();
        let value = self.run(program)?;
        let mut writers = recalled.borrow()[before..].to_vec();
        writers.sort_unstable();
        writers.dedup();
        shared[index].set(Some((value, arena.slice(writers))));
        Ok(value)
    }

    /// Runs `work` inside a pack's function.
    fn inside<T>(
        &self,
        program: &'a Program,
        arguments: &'a [Expr],
        work: impl FnOnce(&Eval<'a, '_>) -> Result<T, Stop<'a>>,
    ) -> Result<T, Stop<'a>> {
        self.framed(program.slots, |inner| {
            for (slot, argument) in arguments.iter().enumerate() {
                inner.set(slot, self.value(argument)?);
            }
            work(inner)
        })
    }

    fn branch(&self, [condition, then, otherwise]: &'a [Expr; 3]) -> Result<&'a Expr, Stop<'a>> {
        Ok(if self.test(condition)? {
            then
        } else {
            otherwise
        })
    }

    fn global(&self, global: Global) -> Answer<'a> {
        let scope = self.scope;
        Ok(match global {
            Global::Exchange => self.subject()?.summary().into(),
            Global::Endpoint => scope.endpoint,
            Global::Params => scope.params,
            Global::Steps => scope.steps,
            Global::Literal => scope.choices.literal.into(),
            Global::Named => scope.choices.named.into(),
            Global::Taps => scope
                .arena
                .list(scope.choices.taps.iter().map(|tap| Value::Str(tap))),
            Global::Saved => scope.saved,
            Global::Run => scope.run,
        })
    }

    fn subject(&self) -> Result<&'a Subject<'a>, Stop<'a>> {
        self.scope
            .subject
            .ok_or(Stop::Error("there is no exchange to read here"))
    }

    fn part(&self, direction: Direction, part: Part) -> Answer<'a> {
        self.subject()?.part(self.scope.arena, direction, part)
    }

    #[inline]
    fn field(&self, target: Value<'a>, name: &'a str) -> Answer<'a> {
        if let Some(value) = target.get(name) {
            return Ok(value);
        }
        Ok(match target {
            Value::Node(parent) => self.scope.arena.absent(Absent::Member { parent, name }),
            Value::Absent(_) => target,
            Value::Message(direction) => match Part::named(direction, name) {
                Some(part) => self.part(direction, part)?,
                None => Value::Null,
            },
            _ => Value::Null,
        })
    }

    fn index(&self, target: Value<'a>, index: Value<'a>) -> Answer<'a> {
        if let Some(name) = index.as_str() {
            return self.field(target, name);
        }
        let item =
            |mut items: super::value::Items<'a>| items.nth(usize::try_from(index.as_int()?).ok()?);
        match target.as_list().and_then(item) {
            Some(item) => Ok(item),
            None if index.is_null() => Ok(Value::Null),
            None => self.field(target, self.key(index)),
        }
    }

    /// Map keys are text, so `1` and `'1'` are one key.
    fn key(&self, key: Value<'a>) -> &'a str {
        key.as_str()
            .unwrap_or_else(|| self.scope.arena.str(&key.plain().to_string()))
    }

    fn list(&self, items: &'a [Expr]) -> Answer<'a> {
        let values = self.scope.arena.blank(items.len());
        for (value, item) in values.iter_mut().zip(items) {
            *value = self.value(item)?;
        }
        Ok(Value::List(values))
    }

    fn map(&self, entries: &'a [(Expr, Expr)]) -> Answer<'a> {
        let values = self.scope.arena.blank(entries.len());
        for (entry, (key, value)) in values.iter_mut().zip(entries) {
            *entry = (self.key(self.value(key)?), self.value(value)?);
        }
        Ok(Value::Map(values))
    }

    fn template(&self, parts: &'a [Expr]) -> Answer<'a> {
        let mut text = String::new();
        for part in parts {
            // Writing to a string cannot fail.
            let _ = write!(text, "{}", self.value(part)?);
        }
        Ok(self.scope.arena.text(text))
    }
}

/// `decisive` if any test is that, and else its opposite.
///
/// As in CEL, a test that cannot be decided does not matter when another settles the answer.
#[inline]
fn any_is<'a>(
    decisive: bool,
    tests: impl Iterator<Item = Result<bool, Stop<'a>>>,
) -> Result<bool, Stop<'a>> {
    let mut answer = Ok(!decisive);
    for test in tests {
        match test {
            Ok(value) if value == decisive => return test,
            Ok(_) => {}
            Err(Stop::NeedsMemory) => return test,
            Err(_) => answer = answer.and(test),
        }
    }
    answer
}

const STACK_SLOTS: usize = 8;
