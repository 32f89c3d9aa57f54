//! The general functions of the rule language. None knows a protocol.
//!
//! A function given the wrong type answers null, or false, since traffic may hold anything.

mod any;
mod collections;
mod credentials;
mod identifiers;
mod numbers;
mod text;
mod time;
mod xml;

use std::fmt;
use std::ops::RangeInclusive;

pub use identifiers::origin;
pub use xml::prefixes;

use super::eval::{Answer, Scope};
use super::value::Value;

pub const MAX_ARGUMENTS: usize = 3;

/// The most items or bytes that a function makes out of a number.
const MAX_GENERATED: usize = 1 << 20;

/// Arguments that were left out are null.
type Arguments<'a> = [Value<'a>; MAX_ARGUMENTS];

type Run = for<'a> fn(&Scope<'a>, Arguments<'a>) -> Answer<'a>;

/// A built-in function.
pub struct Function {
    pub name: &'static str,
    pub arity: RangeInclusive<usize>,
    /// For a test, what a finding shows as expected; `{}` is the second argument.
    pub expects: &'static str,
    /// Its answer depends on the exchange, or on what lies around an argument.
    pub reads_context: bool,
    pub run: Run,
}

impl Function {
    pub fn all() -> impl Iterator<Item = &'static Self> {
        [
            any::FUNCTIONS,
            collections::FUNCTIONS,
            credentials::FUNCTIONS,
            identifiers::FUNCTIONS,
            numbers::FUNCTIONS,
            text::FUNCTIONS,
            time::FUNCTIONS,
            xml::FUNCTIONS,
        ]
        .into_iter()
        .flatten()
    }

    const fn new(name: &'static str, arity: RangeInclusive<usize>, run: Run) -> Self {
        Self {
            name,
            arity,
            expects: "",
            reads_context: false,
            run,
        }
    }

    const fn in_context(name: &'static str, run: Run) -> Self {
        Self {
            reads_context: true,
            ..Self::new(name, 1..=1, run)
        }
    }

    const fn test(name: &'static str, arity: usize, expects: &'static str, run: Run) -> Self {
        Self {
            name,
            arity: arity..=arity,
            expects,
            reads_context: false,
            run,
        }
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Runs `make`, in which `?` gives up with null.
fn or_null<'a, T: Into<Value<'a>>>(make: impl FnOnce() -> Option<T>) -> Answer<'a> {
    Ok(make().into())
}

/// Whether `value` is a text that passes `test`.
fn text_is<'a>(value: Value<'a>, test: impl FnOnce(&str) -> bool) -> Answer<'a> {
    Ok(value.as_str().is_some_and(test).into())
}

/// The range that optional `from` and `to` arguments pick out of `length`; a negative one counts from the end.
fn bounds(from: Value<'_>, to: Value<'_>, length: usize) -> Option<std::ops::Range<usize>> {
    let bound = |value: Value<'_>| {
        let index = value.as_int()?;
        let index = if index < 0 {
            index.saturating_add(length as i64)
        } else {
            index
        };
        Some(index.clamp(0, length as i64) as usize)
    };
    let from = bound(from)?;
    let to = if to.is_null() { length } else { bound(to)? };
    Some(from..to.max(from))
}
