//! Evaluates compiled expressions.
//!
//! The larger cases are marked `inline(never)`, so that the common ones run in small stack frames.

mod access;
mod arena;
mod explain;
mod loops;
mod operators;
mod scope;

use std::cell::Cell;
use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;

pub use arena::Arena;
pub use explain::Explanation;
pub use scope::{MemoryReader, PackOptions, Resources, Scope};

use super::expr::{Expr, Program};
use super::show;
use super::value::Value;

/// The value of an expression, or why it has none.
pub type Answer<'a> = Result<Value<'a>, EvalError<'a>>;

/// Why an expression has no value.
#[repr(u64)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EvalError<'a> {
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
    memory: Option<&'s dyn MemoryReader>,
    frame: &'s [Cell<Option<Value<'a>>>],
}

impl<'a, 's> Eval<'a, 's> {
    pub fn new(scope: &'s Scope<'a>, memory: Option<&'s dyn MemoryReader>) -> Self {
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

    #[inline]
    pub fn run(&self, program: &'a Program) -> Answer<'a> {
        self.framed(program.slots, |eval| eval.value(&program.root))
    }

    #[inline]
    pub fn set(&self, slot: usize, value: Value<'a>) {
        self.frame[slot].set(Some(value));
    }

    /// Forgets the values of `let` names, so that they are worked out afresh.
    #[inline]
    fn clear(&self, slots: &[usize]) {
        for slot in slots {
            self.frame[*slot].set(None);
        }
    }

    #[inline]
    pub fn local(&self, slot: usize) -> Value<'a> {
        self.frame[slot].get().unwrap_or_default()
    }

    /// The value of an optional field, or null.
    #[inline]
    pub fn optional(&self, expr: &'a Option<Expr>) -> Answer<'a> {
        expr.as_ref()
            .map_or(Ok(Value::Null), |expr| self.value(expr))
    }

    /// An optional template as a message; `None` if it is left out or null.
    pub fn sentence(&self, expr: &'a Option<Expr>) -> Result<Option<String>, EvalError<'a>> {
        let value = self.optional(expr)?;
        Ok((!value.is_null()).then(|| show::sentence(value)))
    }

    /// Leaves are half of all expressions, so they are read without a call.
    #[inline(always)]
    pub fn value(&self, expr: &'a Expr) -> Answer<'a> {
        match expr {
            Expr::Constant(constant) => Ok(constant.value()),
            Expr::Local(slot) => Ok(self.local(*slot)),
            Expr::Shared(index, program) => match self.scope.shared[*index].get() {
                Some((value, [])) => Ok(*value),
                _ => self.shared(*index, program),
            },
            Expr::Field(target, name) => self.member(target, name),
            _ => self.compound(expr),
        }
    }

    fn compound(&self, expr: &'a Expr) -> Answer<'a> {
        match expr {
            Expr::Constant(_) | Expr::Local(_) | Expr::Shared(..) | Expr::Field(..) => {
                self.value(expr)
            }
            Expr::List(items) => self.list(items),
            Expr::Map(entries) => self.map(entries),
            Expr::Template(parts) => self.template(parts),
            Expr::Fact(index) => Ok(self.scope.options.facts.get(*index).into()),
            Expr::Global(global) => self.global(*global),
            Expr::Message(direction) => Ok(Value::Message(*direction)),
            Expr::Part(direction, part) => self.part(*direction, *part),
            Expr::Lazy(slot, expr) => match self.frame[*slot].get() {
                Some(value) => Ok(value),
                None => self.value(expr).inspect(|value| self.set(*slot, *value)),
            },
            Expr::Recall { memory, per, key } => self.recall(*memory, per, key),
            Expr::Index(target, index) => self.index(target, index),
            Expr::Has(_)
            | Expr::Not(_)
            | Expr::And(_)
            | Expr::Or(_)
            | Expr::Compare(..)
            | Expr::Matches(..) => self.test(expr).map(Value::Bool),
            Expr::Choose(parts) => self.value(self.branch(parts)?),
            Expr::Calculate(operator, left, right) => self.calculate(*operator, left, right),
            Expr::Loop {
                kind,
                slot,
                list,
                body,
            } => self.repeat(*kind, *slot, list, body),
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
            Expr::Block { lets, result } => {
                self.clear(lets);
                self.value(result)
            }
            Expr::Call(program, arguments) => {
                self.inside(program, arguments, |eval| eval.value(&program.root))
            }
            Expr::Apply(function, arguments) => self.apply(function, arguments),
            Expr::Extract(text, pattern) => self.extract(text, &pattern.regex),
            Expr::Row(reached, value) => {
                reached.store(true, Ordering::Relaxed);
                self.value(value)
            }
        }
    }

    /// An expression as a condition.
    pub fn test(&self, expr: &'a Expr) -> Result<bool, EvalError<'a>> {
        match expr {
            Expr::Has(inner) => Ok(!self.value(inner)?.is_null()),
            Expr::Not(inner) => Ok(!self.test(inner)?),
            Expr::And(parts) => any_is(false, parts.iter().map(|part| self.test(part))),
            Expr::Or(parts) => any_is(true, parts.iter().map(|part| self.test(part))),
            Expr::Compare(comparison, left, right) => self.compare(*comparison, left, right),
            Expr::Matches(text, pattern) => self.matches(text, &pattern.regex),
            _ => match self.value(expr)? {
                Value::Bool(value) => Ok(value),
                other => self.truth(other),
            },
        }
    }

    #[inline(never)]
    pub fn truth(&self, value: Value<'a>) -> Result<bool, EvalError<'a>> {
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

    /// Runs `work` inside a pack's function.
    #[inline(never)]
    fn inside<T>(
        &self,
        program: &'a Program,
        arguments: &'a [Expr],
        work: impl FnOnce(&Eval<'a, '_>) -> Result<T, EvalError<'a>>,
    ) -> Result<T, EvalError<'a>> {
        self.framed(program.slots, |inner| {
            for (slot, argument) in arguments.iter().enumerate() {
                inner.set(slot, self.value(argument)?);
            }
            work(inner)
        })
    }

    fn branch(
        &self,
        [condition, then, otherwise]: &'a [Expr; 3],
    ) -> Result<&'a Expr, EvalError<'a>> {
        Ok(if self.test(condition)? {
            then
        } else {
            otherwise
        })
    }

    #[inline(never)]
    fn list(&self, items: &'a [Expr]) -> Answer<'a> {
        let values = self.scope.arena.blank(items.len());
        for (value, item) in values.iter_mut().zip(items) {
            *value = self.value(item)?;
        }
        Ok(Value::List(values))
    }

    #[inline(never)]
    fn map(&self, entries: &'a [(Expr, Expr)]) -> Answer<'a> {
        let values = self.scope.arena.blank(entries.len());
        for (entry, (key, value)) in values.iter_mut().zip(entries) {
            *entry = (self.key(self.value(key)?), self.value(value)?);
        }
        Ok(Value::Map(values))
    }

    #[inline(never)]
    fn template(&self, parts: &'a [Expr]) -> Answer<'a> {
        let mut text = String::new();
        for part in parts {
            // Writing to a string cannot fail.
            let _ = write!(text, "{}", self.value(part)?);
        }
        Ok(self.scope.arena.text(text))
    }
}

/// Makes an error of a panic, so that a fault in a decoder or function costs one finding and not the whole run.
pub fn catch_panic<'a, T>(
    work: impl FnOnce() -> Result<T, EvalError<'a>>,
) -> Result<T, EvalError<'a>> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or(Err(EvalError::Error("a fault in gridtap itself")))
}

/// `decisive` if any test is that, and else its opposite.
///
/// As in CEL, a test that cannot be decided does not matter when another settles the answer.
#[inline]
fn any_is<'a>(
    decisive: bool,
    tests: impl Iterator<Item = Result<bool, EvalError<'a>>>,
) -> Result<bool, EvalError<'a>> {
    let mut answer = Ok(!decisive);
    for test in tests {
        match test {
            Ok(value) if value == decisive => return test,
            Ok(_) => {}
            Err(EvalError::NeedsMemory) => return test,
            Err(_) => answer = answer.and(test),
        }
    }
    answer
}

const STACK_SLOTS: usize = 8;
