use std::cmp::Ordering;

use super::{Answer, Scope};
use crate::rules::expr::{Arithmetic, Comparison};
use crate::rules::value::Value;

#[inline]
pub fn compare<'a>(comparison: Comparison, left: Value<'a>, right: Value<'a>) -> bool {
    let ordered = |holds: fn(Ordering) -> bool| left.compare(right).is_some_and(holds);
    match comparison {
        Comparison::Equal => left.equals(right),
        Comparison::NotEqual => !left.equals(right),
        Comparison::Less => ordered(Ordering::is_lt),
        Comparison::AtMost => ordered(Ordering::is_le),
        Comparison::Greater => ordered(Ordering::is_gt),
        Comparison::AtLeast => ordered(Ordering::is_ge),
        Comparison::In => match (right.as_list(), left.plain()) {
            (Some(mut items), left) => items.any(|item| item.equals(left)),
            (None, Value::Str(key)) => right.get(key).is_some(),
            (None, Value::Int(key)) => right.get(&key.to_string()).is_some(),
            (None, _) => false,
        },
    }
}

/// Null where the operands do not fit the operator, or the divisor is zero.
pub fn calculate<'a>(
    scope: &Scope<'a>,
    operator: Arithmetic,
    left: Value<'a>,
    right: Value<'a>,
) -> Answer<'a> {
    if let (Value::Int(left), Value::Int(right)) = (left.plain(), right.plain()) {
        let exact = match operator {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
            Arithmetic::Divide => left.checked_div(right),
            Arithmetic::Remainder => left.checked_rem(right),
        };
        if let Some(exact) = exact {
            return Ok(exact.into());
        }
    }
    if let (Some(left), Some(right)) = (left.as_float(), right.as_float()) {
        let result = match operator {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Remainder => left % right,
        };
        return Ok(result.is_finite().then_some(result).into());
    }
    if operator != Arithmetic::Add {
        return Ok(Value::Null);
    }
    scope.tick()?;
    if let (Some(left), Some(right)) = (left.as_str(), right.as_str()) {
        return Ok(scope.arena.text([left, right].concat()));
    }
    let lists = left.as_list().zip(right.as_list());
    Ok(lists
        .map(|(left, right)| scope.arena.list(left.chain(right)))
        .into())
}
