//! Everything that visits items: CEL's macros, ours, and an entry's `each`.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{Answer, Eval, EvalError, any_is};
use crate::rules::expr::{Expr, Loop, Selection};
use crate::rules::show;
use crate::rules::value::Value;

/// Is told of each selected item, or of why one could not be selected. An error ends the visit.
type Visit<'v, 'a> = &'v mut dyn FnMut(Result<(), EvalError<'a>>) -> Result<(), EvalError<'a>>;

impl<'a> Eval<'a, '_> {
    /// Calls `visit` with the locals set for each item that meets the precondition.
    #[inline]
    pub fn select(
        &self,
        selection: &'a Selection,
        mut visit: impl FnMut(Result<(), EvalError<'a>>) -> Result<(), EvalError<'a>>,
    ) -> Result<(), EvalError<'a>> {
        match selection.before.as_ref().map(|before| self.test(before)) {
            Some(Ok(false)) => Ok(()),
            Some(Err(error)) => visit(Err(error)),
            _ if selection.loops.is_empty() && selection.lets.is_empty() => visit(Ok(())),
            _ => self.nested(&selection.loops, &mut |item| match item
                .and_then(|()| self.admits(selection))
            {
                Ok(false) => Ok(()),
                admitted => visit(admitted.map(drop)),
            }),
        }
    }

    /// Calls `visit` for every combination of the loops' items.
    pub fn nested(
        &self,
        loops: &'a [(usize, Expr)],
        visit: Visit<'_, 'a>,
    ) -> Result<(), EvalError<'a>> {
        let Some(((slot, list), inner)) = loops.split_first() else {
            return visit(Ok(()));
        };
        let list = match self.value(list) {
            Ok(list) => list,
            Err(error) => return visit(Err(error)),
        };
        let recalled = self.scope.recalled.borrow().len();
        for item in list.items() {
            self.enter(*slot, item)?;
            self.nested(inner, visit)?;
            self.scope.recalled.borrow_mut().truncate(recalled);
        }
        Ok(())
    }

    /// Whether the present item meets the precondition that rests on it.
    pub fn admits(&self, selection: &'a Selection) -> Result<bool, EvalError<'a>> {
        self.clear(&selection.lets);
        selection
            .given
            .as_ref()
            .map_or(Ok(true), |given| self.test(given))
    }

    #[inline(never)]
    pub(super) fn repeat(
        &self,
        kind: Loop,
        slot: usize,
        list: &'a Expr,
        body: &'a Expr,
    ) -> Answer<'a> {
        let arena = self.scope.arena;
        let list = self.value(list)?;
        if kind == Loop::All && list.is_scalar() {
            // As with a condition: the traffic's wrong type is false, and the pack's own is an error.
            return match list {
                Value::Node(_) => Ok(false.into()),
                _ => Err(self.scope.error(format!(
                    "`all` is used on {}, which is no list",
                    show::quoted(list)
                ))),
            };
        }
        let items = list.items();
        let test = |item| self.enter(slot, item).and_then(|()| self.test(body));
        let value = |item| self.enter(slot, item).and_then(|()| self.value(body));
        let mut kept = SmallVec::<[Value; 16]>::new();
        match kind {
            Loop::All => return any_is(false, items.map(test)).map(Value::Bool),
            Loop::Exists => return any_is(true, items.map(test)).map(Value::Bool),
            Loop::Find => {
                for item in items {
                    if test(item)? {
                        return Ok(item);
                    }
                }
                return Ok(Value::Null);
            }
            Loop::Map => {
                let values = arena.blank(items.len());
                for (mapped, item) in values.iter_mut().zip(items) {
                    *mapped = value(item)?;
                }
                return Ok(Value::List(values));
            }
            Loop::Filter | Loop::ExistsOne => {
                for item in items {
                    kept.extend(test(item)?.then_some(item));
                }
                if kind == Loop::ExistsOne {
                    return Ok(Value::Bool(kept.len() == 1));
                }
            }
            Loop::FlatMap => {
                for item in items {
                    kept.extend(value(item)?.as_list().into_iter().flatten());
                }
            }
            Loop::SortBy => {
                let keyed = items.map(|item| Ok((value(item)?, item)));
                let mut keyed: Vec<_> = keyed.collect::<Result<_, _>>()?;
                keyed.sort_by(|(left, _), (right, _)| left.sort_order(*right));
                kept.extend(keyed.into_iter().map(|(_, item)| item));
            }
            Loop::GroupBy => {
                let mut groups: BTreeMap<&str, Vec<Value>> = BTreeMap::new();
                for item in items {
                    let key = value(item)?;
                    if !key.is_null() {
                        groups.entry(self.key(key)).or_default().push(item);
                    }
                }
                let entries = groups
                    .into_iter()
                    .map(|(key, group)| (key, arena.list(group)));
                return Ok(Value::Index(arena.slice(entries)));
            }
            Loop::SplitAt => {
                let mut runs: Vec<Vec<Value>> = Vec::new();
                for item in items {
                    if test(item)? {
                        runs.push(Vec::new());
                    }
                    if let Some(run) = runs.last_mut() {
                        run.push(item);
                    }
                }
                kept.extend(runs.into_iter().map(|run| arena.list(run)));
            }
        }
        Ok(Value::List(arena.copy(&kept)))
    }

    #[inline(never)]
    pub(super) fn fold(
        &self,
        slot: usize,
        list: &'a Expr,
        start: &'a Expr,
        body: &'a Expr,
    ) -> Answer<'a> {
        self.value(list)?
            .items()
            .try_fold(self.value(start)?, |total, item| {
                self.enter(slot, item)?;
                self.set(slot + 1, total);
                self.value(body)
            })
    }

    #[inline]
    pub(super) fn enter(&self, slot: usize, item: Value<'a>) -> Result<(), EvalError<'a>> {
        self.set(slot, item);
        self.scope.tick()
    }
}
