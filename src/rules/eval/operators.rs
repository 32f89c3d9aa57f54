//! Comparisons, arithmetic, patterns and built-in functions.

use std::cmp::Ordering;

use regex::Regex;

use super::{Answer, Eval, EvalError, Scope};
use crate::rules::expr::{Arithmetic, Comparison, Expr};
use crate::rules::functions::{Function, MAX_ARGUMENTS};
use crate::rules::value::Value;

impl<'a> Eval<'a, '_> {
    #[inline(never)]
    pub(super) fn compare(
        &self,
        comparison: Comparison,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Result<bool, EvalError<'a>> {
        let left = self.value(left)?;
        let right = self.value(right)?;
        let ordered = |holds: fn(Ordering) -> bool| left.compare(right).is_some_and(holds);
        Ok(match comparison {
            Comparison::Equal | Comparison::NotEqual => {
                left.equals(right) == (comparison == Comparison::Equal)
            }
            Comparison::Less => ordered(Ordering::is_lt),
            Comparison::AtMost => ordered(Ordering::is_le),
            Comparison::Greater => ordered(Ordering::is_gt),
            Comparison::AtLeast => ordered(Ordering::is_ge),
            Comparison::In => is_in(left.plain(), right),
        })
    }

    #[inline(never)]
    pub(super) fn calculate(
        &self,
        operator: Arithmetic,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Answer<'a> {
        calculate(self.scope, operator, self.value(left)?, self.value(right)?)
    }

    #[inline(never)]
    pub(super) fn apply(&self, function: &Function, arguments: &'a [Expr]) -> Answer<'a> {
        let mut values = [Value::Null; MAX_ARGUMENTS];
        for (value, argument) in values.iter_mut().zip(arguments) {
            *value = self.value(argument)?;
        }
        (function.run)(self.scope, values)
    }

    #[inline(never)]
    pub(super) fn matches(&self, text: &'a Expr, pattern: &Regex) -> Result<bool, EvalError<'a>> {
        Ok(self
            .value(text)?
            .as_str()
            .is_some_and(|text| pattern.is_match(text)))
    }

    #[inline(never)]
    pub(super) fn extract(&self, text: &'a Expr, pattern: &Regex) -> Answer<'a> {
        let groups = self
            .value(text)?
            .as_str()
            .and_then(|text| pattern.captures(text));
        Ok(groups.map_or(Value::Null, |groups| {
            let wanted = groups.iter().skip(usize::from(groups.len() > 1));
            self.scope
                .arena
                .list(wanted.map(|group| group.map(|group| group.as_str()).into()))
        }))
    }
}

/// The seconds from 1973 to 2242, which a double holds to the microsecond.
const TIMES: std::ops::Range<f64> = 1e8..8.5e9;

fn is_in<'a>(wanted: Value<'a>, collection: Value<'a>) -> bool {
    match (collection.as_list(), wanted) {
        (Some(mut items), _) => items.any(|item| item.equals(wanted)),
        (None, Value::Str(key)) => collection.get(key).is_some(),
        (None, Value::Int(key)) => collection.get(&key.to_string()).is_some(),
        (None, _) => false,
    }
}

/// Null where the operands do not fit the operator, or the divisor is zero.
fn calculate<'a>(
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
            // A time has too many digits for a double, whose error would show in the difference.
            Arithmetic::Subtract if TIMES.contains(&left) && TIMES.contains(&right) => {
                ((left - right) * 1e6).round() / 1e6
            }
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
        let mut text = scope.arena.string(left.len() + right.len());
        text.push_str(left);
        text.push_str(right);
        return Ok(text.into_bump_str().into());
    }
    Ok(match left.as_list().zip(right.as_list()) {
        Some((_, more)) if more.len() == 0 => left,
        Some((items, _)) if items.len() == 0 && matches!(right, Value::List(_)) => right,
        Some((items, more)) => scope.arena.list(items.chain(more)),
        None => Value::Null,
    })
}
