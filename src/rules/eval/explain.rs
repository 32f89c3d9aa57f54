//! Finds the part of a check that made it false, so that a finding never says just "false".

use super::{Eval, EvalError};
use crate::decode::Place;
use crate::rules::expr::{Comparison, Expr, Loop};
use crate::rules::show::{brief, quoted};
use crate::rules::value::Value;

/// Where a check went wrong, and with what values.
#[derive(Debug, Default)]
pub struct Explanation {
    pub place: Option<Place>,
    pub expected: Option<String>,
    pub actual: Option<String>,
}

impl<'a> Eval<'a, '_> {
    /// Why `check` is false.
    pub fn explain(&self, check: &'a Expr) -> Explanation {
        self.why_not(true, check).unwrap_or_default()
    }

    /// The place of the value of `expr`, or of the nearest value that it is made from.
    pub fn locate(&self, expr: &'a Expr) -> Option<Place> {
        if let Some(place) = self.value(expr).ok()?.place() {
            return Some(place);
        }
        match expr {
            Expr::Part(direction, part) => part.place(*direction),
            Expr::Global(crate::rules::expr::Global::Params) => Some(Place::new("request.url")),
            Expr::Lazy(_, inner) | Expr::Row(_, inner) => self.locate(inner),
            Expr::Field(inner, _)
            | Expr::Index(inner, _)
            | Expr::Extract(inner, _)
            | Expr::Calculate(_, inner, _)
            | Expr::Loop { list: inner, .. } => self.locate(inner),
            Expr::Apply(_, arguments) => self.locate(arguments.first()?),
            Expr::Choose(parts) => self.locate(self.branch(parts).ok()?),
            Expr::Bind { body, .. } | Expr::Block { result: body, .. } => self.locate(body),
            Expr::Shared(_, program) => {
                self.framed(program.slots, |eval| eval.locate(&program.root))
            }
            Expr::Call(program, arguments) => {
                let inside = self.inside(program, arguments, |eval| Ok(eval.locate(&program.root)));
                inside.ok()?.or_else(|| self.locate(arguments.first()?))
            }
            _ => None,
        }
    }

    /// Why `expr` is not `wanted`.
    fn why_not(&self, wanted: bool, expr: &'a Expr) -> Result<Explanation, EvalError<'a>> {
        let negation = if wanted { "" } else { "not " };
        match expr {
            Expr::Not(inner) => self.why_not(!wanted, inner),
            Expr::And(parts) | Expr::Or(parts) if wanted == matches!(expr, Expr::And(_)) => {
                let faulty = parts.iter().find(|part| self.test(part) == Ok(!wanted));
                faulty.map_or(Ok(Explanation::default()), |part| {
                    self.why_not(wanted, part)
                })
            }
            Expr::And(parts) | Expr::Or(parts) => self.alternatives(wanted, parts),
            Expr::Choose(parts) => self.why_not(wanted, self.branch(parts)?),
            Expr::Lazy(_, inner) | Expr::Row(_, inner) => self.why_not(wanted, inner),
            Expr::Bind { slot, value, body } => {
                self.set(*slot, self.value(value)?);
                self.why_not(wanted, body)
            }
            Expr::Block { lets, result } => {
                self.clear(lets);
                self.why_not(wanted, result)
            }
            Expr::Shared(_, program) => {
                self.inside(program, &[], |eval| eval.why_not(wanted, &program.root))
            }
            Expr::Call(program, arguments) => {
                let mut explanation = self.inside(program, arguments, |eval| {
                    eval.why_not(wanted, &program.root)
                })?;
                explanation.place = explanation
                    .place
                    .or_else(|| self.locate(arguments.first()?));
                Ok(explanation)
            }
            Expr::Loop {
                kind: Loop::All,
                list,
                ..
            } if self.value(list)?.is_scalar() => self.describe(list, "a list"),
            Expr::Loop {
                kind: kind @ (Loop::All | Loop::Exists),
                slot,
                list,
                body,
            } => self.explain_loop(wanted, wanted == (*kind == Loop::All), *slot, list, body),
            Expr::Loop {
                kind: Loop::ExistsOne,
                list,
                ..
            } => self.describe(list, format!("{negation}exactly one match")),
            Expr::Compare(comparison, left, right) => {
                self.comparison(wanted, *comparison, left, right)
            }
            Expr::Has(inner) => self.describe(inner, if wanted { "present" } else { "absent" }),
            Expr::Matches(text, pattern) => {
                self.describe(text, format!("{negation}text matching {}", pattern.written))
            }
            Expr::Apply(function, arguments) if !function.expects.is_empty() => {
                let other = arguments
                    .get(1)
                    .map(|other| self.value(other))
                    .transpose()?;
                let expected = function
                    .expects
                    .replace("{}", &brief(other.unwrap_or_default()));
                self.describe(&arguments[0], format!("{negation}{expected}"))
            }
            Expr::Constant(_) => Ok(Explanation::default()),
            _ => self.describe(expr, wanted.to_string()),
        }
    }

    /// Any of `parts` would have done. The last is the demand, and those before it are excuses,
    /// unless they ask something else of the same value.
    fn alternatives(&self, wanted: bool, parts: &'a [Expr]) -> Result<Explanation, EvalError<'a>> {
        let explanations: Vec<_> = parts
            .iter()
            .map(|part| self.why_not(wanted, part))
            .collect::<Result<_, _>>()?;
        let Some(last) = explanations
            .iter()
            .rfind(|explanation| explanation.actual.is_some())
        else {
            return Ok(Explanation::default());
        };
        let alike = explanations.iter().filter(|explanation| {
            (&explanation.place, &explanation.actual) == (&last.place, &last.actual)
        });
        let mut expected: Vec<&str> = alike
            .filter_map(|explanation| explanation.expected.as_deref())
            .collect();
        expected.dedup();
        Ok(Explanation {
            place: last.place.clone(),
            expected: Some(expected.join(" or ")),
            actual: last.actual.clone(),
        })
    }

    /// With `one_is_enough`, a single item spoils the test; otherwise all of them did.
    fn explain_loop(
        &self,
        wanted: bool,
        one_is_enough: bool,
        slot: usize,
        list: &'a Expr,
        body: &'a Expr,
    ) -> Result<Explanation, EvalError<'a>> {
        for item in self.value(list)?.items() {
            self.enter(slot, item)?;
            if self.test(body) == Ok(!wanted) {
                let mut explanation = self.why_not(wanted, body)?;
                explanation.place = explanation
                    .place
                    .or_else(|| item.place())
                    .or_else(|| self.locate(list));
                return Ok(explanation);
            }
        }
        self.describe(
            list,
            if one_is_enough {
                "no such item"
            } else {
                "at least one such item"
            },
        )
    }

    fn comparison(
        &self,
        wanted: bool,
        comparison: Comparison,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Result<Explanation, EvalError<'a>> {
        let actual = self.value(left)?;
        let other = self.value(right)?;
        // In `'x' in found` it is the right side that came from the traffic.
        if comparison == Comparison::In
            && self.locate(left).is_none()
            && self.locate(right).is_some()
        {
            let presence = if wanted {
                "to include"
            } else {
                "not to include"
            };
            return self.describe(right, format!("{presence} {}", brief(actual)));
        }
        let mixed = !other.is_null()
            && other.as_list().is_none()
            && actual.as_str().is_some() != other.as_str().is_some();
        let show = if mixed && comparison != Comparison::In {
            quoted
        } else {
            brief
        };
        let relation = match (comparison, wanted) {
            (Comparison::Equal, true) | (Comparison::NotEqual, false) => "",
            (Comparison::Equal, false) | (Comparison::NotEqual, true) => "not ",
            (Comparison::Less, true) | (Comparison::AtLeast, false) => "less than ",
            (Comparison::AtMost, true) | (Comparison::Greater, false) => "at most ",
            (Comparison::Greater, true) | (Comparison::AtMost, false) => "more than ",
            (Comparison::AtLeast, true) | (Comparison::Less, false) => "at least ",
            (Comparison::In, true) => "one of ",
            (Comparison::In, false) => "none of ",
        };
        let expected = match relation {
            "" if other.is_null() => "absent".to_owned(),
            "not " if other.is_null() => "present".to_owned(),
            _ if comparison == Comparison::In => {
                format!("{relation}{}", brief(self.scope.arena.list(other.items())))
            }
            _ => format!("{relation}{}", show(other)),
        };
        Ok(Explanation {
            place: self.locate(left).or_else(|| self.locate(right)),
            expected: Some(expected),
            actual: Some(show(present_or_absent(actual))),
        })
    }

    fn describe(
        &self,
        value: &'a Expr,
        expected: impl Into<String>,
    ) -> Result<Explanation, EvalError<'a>> {
        Ok(Explanation {
            place: self.locate(value),
            expected: Some(expected.into()),
            actual: Some(brief(present_or_absent(self.value(value)?))),
        })
    }
}

/// A null that an expression made means that something was not there, unlike a null that was sent.
fn present_or_absent(value: Value<'_>) -> Value<'_> {
    use crate::rules::value::Absent;
    const NOTHING: Absent<'_> = Absent::Body {
        label: "",
        instead: "absent",
        problem: None,
    };
    match value {
        Value::Null => Value::Absent(&NOTHING),
        _ => value,
    }
}
