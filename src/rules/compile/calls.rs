//! Compiles calls: of a pack's functions, of built-in ones, and of loops and the other special forms.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::lower::Lowered;
use super::unit::Unit;
use crate::rules::expr::{Expr, Loop, TextPattern};
use crate::rules::functions::{self, Function};
use crate::rules::outline::Kind;
use crate::rules::parse::{Call, Node, Syntax};
use crate::rules::source::PackError;

const LOOPS: [(&str, Loop); 11] = [
    ("all", Loop::All),
    ("exists", Loop::Exists),
    ("exists_one", Loop::ExistsOne),
    ("existsOne", Loop::ExistsOne),
    ("map", Loop::Map),
    ("filter", Loop::Filter),
    ("flatMap", Loop::FlatMap),
    ("find", Loop::Find),
    ("sortBy", Loop::SortBy),
    ("groupBy", Loop::GroupBy),
    ("splitAt", Loop::SplitAt),
];

const OTHER_FORMS: [&str; 4] = ["fold", "has", "matches", "extract"];

impl Unit<'_, '_> {
    /// A pack's own function comes first, so that a function added later cannot break the pack.
    pub(super) fn call(&mut self, call: &Call) -> Lowered {
        let definitions = self.definitions;
        let name = call.name.as_str();
        let arguments = call.arguments.as_slice();
        if !is_cel_macro(call)
            && let Some((_, definition)) = self.find(Kind::Function, &definitions.functions, name)
        {
            let count = definition.parameters.len();
            self.check_arity(name, count..=count, arguments.len())?;
            let (program, uses) = definitions.compiled(definition)?;
            self.require(name, uses)?;
            return Ok(Expr::Call(program, self.lower_all(arguments)?));
        }
        if let Some(form) = self.special_form(name, arguments)? {
            return Ok(form);
        }
        let Some(function) = Function::all().find(|function| function.name == name) else {
            return Err(self.unknown_function(name));
        };
        self.check_arity(name, function.arity.clone(), arguments.len())?;
        let arguments = self.lower_all(arguments)?;
        if let Some(literal) = arguments.get(1).and_then(Expr::as_str) {
            self.check_literal(name, literal)?;
        }
        Ok(Expr::Apply(function, arguments))
    }

    /// The calls that bind a name, or take a pattern or a field.
    fn special_form(&mut self, name: &str, arguments: &[Node]) -> Result<Option<Expr>, PackError> {
        let variable = |index: usize| arguments.get(index)?.as_name();
        let kind = LOOPS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, kind)| *kind);
        let form = match (name, arguments, variable(1)) {
            ("has", [field], _)
                if matches!(field.syntax, Syntax::Field(..) | Syntax::Index(..)) =>
            {
                Expr::Has(self.boxed(field)?)
            }
            ("matches", [text, pattern], _) => {
                Expr::Matches(self.boxed(text)?, self.pattern(pattern)?)
            }
            ("extract", [text, pattern], _) => {
                Expr::Extract(self.boxed(text)?, self.pattern(pattern)?)
            }
            ("bind", [_, _, value, body], Some(bound)) if variable(0) == Some("cel") => {
                let value = self.boxed(value)?;
                self.nested(|unit| {
                    Ok(Expr::Bind {
                        slot: unit.declare(bound),
                        value,
                        body: unit.boxed(body)?,
                    })
                })?
            }
            ("fold", [list, _, _, start, body], Some(item)) if let Some(total) = variable(2) => {
                let list = self.boxed(list)?;
                let start = self.boxed(start)?;
                self.nested(|unit| {
                    let slot = unit.declare(item);
                    unit.declare(total);
                    Ok(Expr::Fold {
                        slot,
                        list,
                        start,
                        body: unit.boxed(body)?,
                    })
                })?
            }
            ("map", [list, _, test, body], Some(item)) => {
                let list = self.lower(list)?;
                let filtered = self.looping(Loop::Filter, list, item, test)?;
                self.looping(Loop::Map, filtered, item, body)?
            }
            (_, [list, _, body], Some(item)) if let Some(kind) = kind => {
                let list = self.lower(list)?;
                self.looping(kind, list, item, body)?
            }
            _ => return Ok(None),
        };
        Ok(Some(form))
    }

    fn looping(&mut self, kind: Loop, list: Expr, name: &str, body: &Node) -> Lowered {
        self.nested(|unit| {
            Ok(Expr::Loop {
                kind,
                slot: unit.declare(name),
                list: list.into(),
                body: unit.boxed(body)?,
            })
        })
    }

    fn pattern(&mut self, pattern: &Node) -> Result<Arc<TextPattern>, PackError> {
        let known = self.lower(pattern)?;
        let Some(text) = known.as_str() else {
            let error = self.error("", "a pattern must be a literal, or come from a table");
            return Err(error.hint("patterns are compiled once, at load"));
        };
        TextPattern::new(text).map(Arc::new).map_err(|error| {
            let error = error.to_string();
            let cause = error.rsplit("error: ").next().unwrap_or_default();
            self.error(text, format!("not a valid pattern: {cause}"))
                .hint("write a pattern with backslashes as r'...'")
        })
    }

    fn unknown_function(&self, name: &str) -> PackError {
        let forms = OTHER_FORMS.into_iter().chain(LOOPS.map(|(name, _)| name));
        if forms.clone().any(|form| form == name) {
            let error = self.error(name, format!("`{name}` is not called in this way"));
            return error.hint(match name {
                "has" => "`has()` takes a field; test anything else with `!= null`",
                "matches" | "extract" => "write `text.matches('pattern')`",
                "fold" => "write `list.fold(item, total, start, expression)`",
                _ => "a loop is written `list.all(item, expression)`",
            });
        }
        let mut known: Vec<&str> = self.definitions.functions.keys().copied().collect();
        known.extend(Function::all().map(|function| -> &str { function.name }));
        known.extend(forms.map(|form| -> &str { form }));
        let error = self.unknown("function", name, known);
        match name {
            "length" | "len" | "count" => error.hint("write `size(x)` or `x.size()`"),
            _ => error,
        }
    }

    fn check_arity(
        &self,
        name: &str,
        arity: RangeInclusive<usize>,
        given: usize,
    ) -> Result<(), PackError> {
        let wanted = match (arity.start(), arity.end()) {
            _ if arity.contains(&given) => return Ok(()),
            (1, 1) => "1 argument".to_owned(),
            (least, most) if least == most => format!("{least} arguments"),
            (least, most) => format!("{least} to {most} arguments"),
        };
        let error = self.error(name, format!("`{name}` takes {wanted}, not {given}"));
        Err(error.hint("the value before the dot counts as the first"))
    }

    /// Checks a second argument that names a schema or XML elements.
    fn check_literal(&mut self, function: &str, literal: &str) -> Result<(), PackError> {
        if matches!(function, "valid" | "complaints") {
            return self.refer_to_schema(literal);
        }
        let namespaces = &self.definitions.resources.namespaces;
        match functions::prefixes(function, literal)
            .find(|prefix| !namespaces.contains_key(*prefix))
        {
            Some(prefix) => Err(self.unknown(
                "namespace prefix",
                prefix,
                namespaces.keys().map(String::as_str),
            )),
            None => Ok(()),
        }
    }
}

/// Whether it is one of CEL's own forms, which a pack's function of the same name does not hide.
fn is_cel_macro(call: &Call) -> bool {
    matches!(
        (call.name.as_str(), call.is_method, call.arguments.len()),
        ("has", false, 1)
            | (
                "all" | "exists" | "exists_one" | "existsOne" | "filter" | "map",
                true,
                3
            )
            | ("map", true, 4)
    )
}
