//! Functions of lists and maps.

use foldhash::{HashSet, HashSetExt};
use indexmap::IndexMap;

use super::{Function, MAX_GENERATED, bounds, or_null};
use crate::rules::eval::Scope;
use crate::rules::value::Value;

pub const FUNCTIONS: &[Function] = &[
    Function::new("first", 1..=1, |_, [list, ..]| {
        Ok(item_or_absence(list, |mut items| items.next()))
    }),
    Function::new("last", 1..=1, |_, [list, ..]| {
        Ok(item_or_absence(list, |mut items| {
            items.nth(items.len().checked_sub(1)?)
        }))
    }),
    Function::new("join", 1..=2, |scope, [list, separator, _]| {
        let parts: Vec<String> = list.one_or_many().map(|item| item.to_string()).collect();
        Ok(scope
            .arena
            .text(parts.join(separator.as_str().unwrap_or_default())))
    }),
    Function::new("distinct", 1..=1, |scope, [list, ..]| {
        if let Value::List([] | [_]) = list {
            return Ok(list);
        }
        let mut is_new = first_sight(scope);
        Ok(scope.arena.list(list.items().filter(|item| is_new(*item))))
    }),
    Function::new("duplicates", 1..=1, |scope, [list, ..]| {
        let mut is_new = first_sight(scope);
        Ok(scope.arena.list(list.items().filter(|item| !is_new(*item))))
    }),
    Function::new("sort", 1..=1, |scope, [list, ..]| {
        let mut items: Vec<_> = list.items().collect();
        items.sort_by(|left, right| left.sort_order(*right));
        Ok(scope.arena.list(items))
    }),
    Function::new("reverse", 1..=1, |scope, [list, ..]| {
        if let Some(text) = list.as_str() {
            return Ok(scope.arena.text(text.chars().rev().collect::<String>()));
        }
        let items: Vec<_> = list.items().collect();
        Ok(scope.arena.list(items.into_iter().rev()))
    }),
    Function::new("flatten", 1..=1, |scope, [list, ..]| {
        Ok(scope.arena.list(list.items().flat_map(Value::one_or_many)))
    }),
    Function::new("slice", 2..=3, |scope, [list, from, to]| {
        or_null(|| {
            let range = bounds(from, to, list.items().len())?;
            Some(match list {
                Value::List(items) => Value::List(&items[range]),
                _ => scope
                    .arena
                    .list(list.items().skip(range.start).take(range.len())),
            })
        })
    }),
    Function::new("pairs", 1..=1, |scope, [list, ..]| {
        let items = scope.arena.slice(list.items());
        Ok(scope.arena.list(items.windows(2).map(Value::List)))
    }),
    Function::new("range", 1..=1, |scope, [count, ..]| {
        match count.as_int().unwrap_or(0) {
            count if count > MAX_GENERATED as i64 => {
                Err(scope.error(format!("range({count}) is too long")))
            }
            count => Ok(scope.arena.list((0..count).map(Value::Int))),
        }
    }),
    Function::new("toMap", 1..=1, |scope, [pairs, ..]| {
        Ok(map(
            scope,
            pairs.items().filter_map(|pair| {
                let mut pair = pair.as_list()?;
                let key = pair.next().filter(|key| !key.is_null())?;
                Some((
                    key.as_str()
                        .unwrap_or_else(|| scope.arena.str(&key.to_string())),
                    pair.next()?,
                ))
            }),
        ))
    }),
    Function::new("keys", 1..=1, |scope, [map, ..]| {
        Ok(scope.arena.list(entries(map).map(|(key, _)| key.into())))
    }),
    Function::new("values", 1..=1, |scope, [map, ..]| {
        Ok(scope.arena.list(entries(map).map(|(_, value)| value)))
    }),
    Function::new("getAll", 2..=2, |scope, [map, wanted, _]| {
        let matching = entries(map).filter(|(key, _)| Some(*key) == wanted.as_str());
        Ok(scope.arena.list(matching.map(|(_, value)| value)))
    }),
    Function::new("merge", 2..=2, |scope, [base, changes, _]| {
        Ok(map(scope, entries(base).chain(entries(changes))))
    }),
    Function::new("without", 2..=2, |scope, [map, unwanted, _]| {
        let wanted = |key: &str| {
            !unwanted
                .one_or_many()
                .any(|name| name.as_str() == Some(key))
        };
        Ok(scope.arena.map(entries(map).filter(|(key, _)| wanted(key))))
    }),
];

/// A test that is true for each value only the first time. An element equals only itself.
fn first_sight<'a>(scope: &Scope<'a>) -> impl FnMut(Value<'a>) -> bool {
    let arena = scope.arena;
    let mut seen = HashSet::new();
    let mut key = Vec::with_capacity(64);
    let mut previous = None;
    move |item| {
        // Repeats mostly come in runs, and those need no key.
        if previous
            .replace(item)
            .is_some_and(|previous| item.equals(previous))
        {
            return false;
        }
        key.clear();
        match item.as_element() {
            Some(element) => key.extend(element.address().to_le_bytes()),
            None => _ = item.write_key(&mut key),
        }
        seen.insert(arena.copy(&key))
    }
}

/// The absence of a list carries on into its items, so that a finding can still place it.
fn item_or_absence<'a>(
    list: Value<'a>,
    pick: impl FnOnce(crate::rules::value::Items<'a>) -> Option<Value<'a>>,
) -> Value<'a> {
    match list {
        Value::Absent(_) => list,
        _ => pick(list.items()).into(),
    }
}

fn entries(map: Value<'_>) -> impl Iterator<Item = (&str, Value<'_>)> {
    map.as_map().into_iter().flatten()
}

/// A repeated key keeps its first position and its last value.
fn map<'a>(scope: &Scope<'a>, entries: impl Iterator<Item = (&'a str, Value<'a>)>) -> Value<'a> {
    scope
        .arena
        .map(entries.collect::<IndexMap<_, _, foldhash::fast::FixedState>>())
}
