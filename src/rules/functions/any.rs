//! Functions of any value.

use std::borrow::Cow;

use super::{Arguments, Function, or_null};
use crate::decode;
use crate::rules::eval::{Answer, EvalError, Scope};
use crate::rules::value::{Absent, Value};

pub const FUNCTIONS: &[Function] = &[
    Function::new("size", 1..=1, size),
    Function::new("type", 1..=1, |_, [value, ..]| Ok(value.type_name().into())),
    Function::new("orValue", 2..=2, |_, [value, fallback, _]| {
        Ok(if value.is_null() { fallback } else { value })
    }),
    Function::new("string", 1..=1, |scope, [value, ..]| {
        Ok(match value.plain() {
            Value::Null | Value::Str(_) => value,
            other => scope.arena.text(other.to_string()),
        })
    }),
    Function::new("int", 1..=1, |_, [value, ..]| {
        or_null(|| match value.plain() {
            Value::Float(number) => (number.abs() < i64::MAX as f64).then_some(number as i64),
            other => other.as_int().or_else(|| numeral(other)?.parse().ok()),
        })
    }),
    Function::new("double", 1..=1, |_, [value, ..]| {
        or_null(|| {
            value
                .as_float()
                .or_else(|| numeral(value)?.parse().ok().filter(|n: &f64| n.is_finite()))
        })
    }),
    Function::new("place", 1..=1, |scope, [value, ..]| {
        or_null(|| Some(scope.arena.text(value.place()?.to_string())))
    }),
    Function::new("digest", 1..=1, |scope, [value, ..]| {
        let mut key = Vec::new();
        value.write_key(&mut key);
        let digest = ring::digest::digest(&ring::digest::SHA256, &key);
        Ok(scope.arena.text(hex::encode(&digest.as_ref()[..16])))
    }),
    Function::new("toJson", 1..=1, |scope, [value, ..]| {
        Ok(scope.arena.text(value.to_json().to_string()))
    }),
    Function::new("parseJson", 1..=1, |scope, [text, ..]| {
        or_null(|| {
            Some(
                scope
                    .arena
                    .tree(decode::json::parse(text.as_str()?.as_bytes()).ok()?),
            )
        })
    }),
    Function::test("valid", 2, "a valid {}", |scope, [value, schema, _]| {
        let valid = scope.resources.schemas.accepts(&schema.to_string(), value);
        valid.map(Value::Bool).map_err(|error| scope.error(error))
    }),
    Function::new("complaints", 2..=2, complaints),
    Function::new("differences", 2..=2, |scope, [expected, actual, _]| {
        let mut found = Vec::new();
        differences(scope, &mut String::new(), expected, actual, &mut found)?;
        Ok(scope.arena.list(found))
    }),
    Function::new("undecided", 1..=1, |scope, [reason, ..]| {
        Err(EvalError::Undecided(scope.arena.str(&reason.to_string())))
    }),
];

fn size<'a>(_: &Scope<'a>, [value, ..]: Arguments<'a>) -> Answer<'a> {
    Ok(match value.plain() {
        Value::Str(text) => text.chars().count().into(),
        Value::Bool(_) | Value::Int(_) | Value::Float(_) => Value::Null,
        other => other.items().len().into(),
    })
}

fn complaints<'a>(scope: &Scope<'a>, [value, schema, _]: Arguments<'a>) -> Answer<'a> {
    let arena = scope.arena;
    let schemas = &scope.resources.schemas;
    let (found, _) = schemas
        .complaints(&schema.to_string(), value, MAX_COMPLAINTS)
        .map_err(|error| scope.error(error))?;
    Ok(
        arena.list(found.into_iter().take(MAX_COMPLAINTS).map(|complaint| {
            let place = complaint.place.map(|place| arena.text(place.to_string()));
            arena.map([
                ("message", arena.text(complaint.message)),
                ("place", place.into()),
                ("expected", arena.text(complaint.expected)),
                ("actual", arena.text(complaint.actual)),
            ])
        })),
    )
}

/// Wording each is slow, and a rule needs only enough to tell what kind of fault there is.
const MAX_COMPLAINTS: usize = 20;

/// The text of a string or element, unless it has a plus sign, which Rust would read and JSON not.
fn numeral(value: Value<'_>) -> Option<Cow<'_, str>> {
    let of_element = || Some(Cow::Owned(value.as_element()?.text().trim().to_owned()));
    value
        .as_str()
        .map(Cow::Borrowed)
        .or_else(of_element)
        .filter(|text| !text.starts_with('+'))
}

fn differences<'a>(
    scope: &Scope<'a>,
    path: &mut String,
    expected: Value<'a>,
    actual: Value<'a>,
    found: &mut Vec<Value<'a>>,
) -> Result<(), EvalError<'a>> {
    scope.tick()?;
    let mut descend = |step: &dyn std::fmt::Display, expected, actual| {
        let length = path.len();
        path.push_str(&format!("/{step}"));
        differences(scope, path, expected, actual, found)?;
        path.truncate(length);
        Ok(())
    };
    if let (Some(mut entries), Some(_)) = (expected.as_map(), actual.as_map()) {
        return entries.try_for_each(|(name, expected)| {
            let member = actual.get(name).unwrap_or_else(|| match actual {
                Value::Node(parent) => scope.arena.absent(Absent::Member { parent, name }),
                _ => Value::Null,
            });
            descend(&name, expected, member)
        });
    }
    if let (Some(items), Some(others)) = (expected.as_list(), actual.as_list())
        && items.len() == others.len()
    {
        let mut pairs = items.zip(others).enumerate();
        return pairs.try_for_each(|(index, (item, other))| descend(&index, item, other));
    }
    if !expected.equals(actual) {
        let arena = scope.arena;
        found.push(arena.map([
            ("path", arena.text(path)),
            ("expected", expected),
            ("actual", actual),
        ]));
    }
    Ok(())
}
