//! Functions of numbers.

use std::cmp::Ordering;

use super::{Function, or_null};
use crate::rules::value::Value;

pub const FUNCTIONS: &[Function] = &[
    Function::new("abs", 1..=1, |_, [number, ..]| {
        or_null(|| match number.plain() {
            Value::Int(number) => number.checked_abs().map(Value::Int),
            other => Some(other.as_float()?.abs().into()),
        })
    }),
    Function::new("floor", 1..=1, |_, [number, ..]| {
        or_null(|| Some(whole_if_exact(number.as_float()?.floor())))
    }),
    Function::new("ceil", 1..=1, |_, [number, ..]| {
        or_null(|| Some(whole_if_exact(number.as_float()?.ceil())))
    }),
    Function::new("round", 1..=2, |_, [number, places, _]| {
        let scale = 10f64.powi(places.as_int().unwrap_or(0).clamp(0, 15) as i32);
        or_null(|| {
            let rounded = (number.as_float()? * scale).round() / scale;
            let is_whole = places.is_null() || matches!(number.plain(), Value::Int(_));
            Some(if is_whole {
                whole_if_exact(rounded)
            } else {
                rounded.into()
            })
        })
    }),
    Function::new("sum", 1..=1, |_, [list, ..]| {
        or_null(|| {
            let total = list.items().map(Value::as_float).sum::<Option<f64>>()?;
            let is_whole = list
                .items()
                .all(|item| matches!(item.plain(), Value::Int(_)));
            (!list.is_scalar()).then(|| {
                if is_whole {
                    whole_if_exact(total)
                } else {
                    total.into()
                }
            })
        })
    }),
    Function::new("min", 1..=2, |_, [first, second, _]| {
        Ok(extreme(first, second, Ordering::Less))
    }),
    Function::new("max", 1..=2, |_, [first, second, _]| {
        Ok(extreme(first, second, Ordering::Greater))
    }),
];

pub fn whole_if_exact<'a>(number: f64) -> Value<'a> {
    Value::Float(number)
        .as_int()
        .map_or(Value::Float(number), Value::Int)
}

/// Of a list, or of two values. Nulls are passed over.
fn extreme<'a>(first: Value<'a>, second: Value<'a>, better: Ordering) -> Value<'a> {
    let values = first.one_or_many().chain(second.one_or_many());
    values
        .reduce(|best, next| {
            if next.sort_order(best) == better {
                next
            } else {
                best
            }
        })
        .into()
}
