//! Resolves the names in an expression, so that a misspelling is found at load.

use std::sync::Arc;

use cel::common::ast::{self, CallExpr, IdedExpr};
use regex::Regex;

use super::lower::{Lowered, identifier, string};
use super::unit::{Unit, Uses};
use crate::rules::expr::{Constant, Expr, Global, Loop};
use crate::rules::functions::{self, Function};
use crate::rules::source::PackError;
use crate::rules::view::{Direction, Part, SUMMARY_FIELDS};

const GLOBALS: [(&str, Global, Uses); 9] = [
    ("exchange", Global::Exchange, Uses::EXCHANGE),
    ("endpoint", Global::Endpoint, Uses::EXCHANGE),
    ("params", Global::Params, Uses::EXCHANGE),
    ("steps", Global::Steps, Uses::STEPS),
    ("literal", Global::Literal, Uses::NONE),
    ("named", Global::Named, Uses::NONE),
    ("taps", Global::Taps, Uses::NONE),
    ("saved", Global::Saved, Uses::DRIVE),
    ("run", Global::Run, Uses::DRIVE),
];

/// Names that are more than a value, since their fields are known at load.
const ROOTS: [&str; 5] = ["request", "response", "facts", "tables", "memory"];

const LOOPS: [(&str, Loop); 5] = [
    ("flatMap", Loop::FlatMap),
    ("find", Loop::Find),
    ("sortBy", Loop::SortBy),
    ("groupBy", Loop::GroupBy),
    ("splitAt", Loop::SplitAt),
];

const SPECIAL_FORMS: [&str; 9] = [
    "all",
    "exists",
    "exists_one",
    "map",
    "filter",
    "fold",
    "has",
    "matches",
    "extract",
];

pub fn is_built_in(name: &str) -> bool {
    ROOTS.contains(&name) || GLOBALS.iter().any(|(global, ..)| *global == name)
}

impl Unit<'_, '_> {
    pub(super) fn name(&mut self, name: &str) -> Lowered {
        if let Some(local) = self.locals.iter().rfind(|local| local.name == name) {
            self.slots_read.push(local.slot);
            return Ok(match &local.lazy {
                Some(expr) if let Expr::Constant(constant) = &**expr => {
                    Expr::Constant(constant.clone())
                }
                Some(expr) => Expr::Lazy(local.slot, Arc::clone(expr)),
                None => Expr::Local(local.slot),
            });
        }
        let definitions = self.definitions;
        let (expr, uses) = if let Some((index, _, definition)) = definitions.lets.get_full(name) {
            let (program, uses) = definitions.compiled(name, definition)?;
            (Expr::Shared(index, program), uses)
        } else if let Some((_, global, uses)) = GLOBALS.iter().find(|(global, ..)| *global == name)
        {
            (Expr::Global(*global), *uses)
        } else if let Some(direction) = direction(name) {
            (Expr::Message(direction), Uses::EXCHANGE)
        } else if name == "facts" {
            let names = definitions.header.facts.keys().enumerate();
            let entries =
                names.map(|(index, name)| (Expr::constant(name.as_str()), Expr::Fact(index)));
            (Expr::Map(entries.collect()), Uses::NONE)
        } else if ROOTS.contains(&name) {
            return Err(self
                .error(name, format!("`{name}` is not a value"))
                .hint(format!("write `{name}.NAME`")));
        } else {
            let locals = self.locals.iter().rev().map(|local| local.name.as_str());
            let built_in = ROOTS.into_iter().chain(GLOBALS.map(|(name, ..)| name));
            return Err(self.unknown(
                "name",
                name,
                locals
                    .chain(built_in)
                    .chain(definitions.lets.keys().copied()),
            ));
        };
        self.require(name, uses)?;
        Ok(expr)
    }

    /// `target.field` or `target['field']`.
    pub(super) fn member(&mut self, target: &IdedExpr, field: &str) -> Lowered {
        let definitions = self.definitions;
        match self.root(target) {
            Some("facts") => {
                let facts = &definitions.header.facts;
                let index = facts
                    .get_index_of(field)
                    .or_else(|| facts.get_index_of(&field.replace('_', "-")));
                index
                    .map(Expr::Fact)
                    .ok_or_else(|| self.unknown("fact", field, facts.keys().map(String::as_str)))
            }
            Some("tables") => match definitions.tables.get(field) {
                Some(table) => Ok(Expr::Constant(Constant::Tree(Arc::clone(table)))),
                None => Err(self.unknown("table", field, definitions.tables.keys().copied())),
            },
            Some("memory") => {
                let error =
                    self.error(field, format!("the memory `{field}` is read without a key"));
                Err(error.hint(format!("write `memory.{field}[KEY]`")))
            }
            Some("exchange") if !SUMMARY_FIELDS.contains(&field) => {
                Err(self.unknown("field", field, SUMMARY_FIELDS))
            }
            Some("params") if !definitions.path_parameters.contains(field) => {
                let known = definitions.path_parameters.iter().copied();
                Err(self.unknown("path parameter", field, known))
            }
            Some(root) if let Some(direction) = direction(root) => {
                self.require(root, Uses::EXCHANGE)?;
                let part = Part::named(direction, field).map(|part| Expr::Part(direction, part));
                part.ok_or_else(|| {
                    self.unknown("field", field, Part::of(direction).map(|(name, _)| name))
                })
            }
            _ => Ok(match self.lower(target)? {
                headers @ Expr::Part(_, Part::Headers) => {
                    Expr::field(headers, &field.to_ascii_lowercase())
                }
                other => Expr::field(other, field),
            }),
        }
    }

    /// `target[index]`.
    pub(super) fn subscript(&mut self, target: &IdedExpr, index: &IdedExpr) -> Lowered {
        if let ast::Expr::Select(select) = &target.expr
            && self.root(&select.operand) == Some("memory")
        {
            let definitions = self.definitions;
            let name = select.field.as_str();
            let Some((memory, _, definition)) = definitions.memories.get_full(name) else {
                return Err(self.unknown("memory", name, definitions.memories.keys().copied()));
            };
            let (per, uses) = definitions.compiled(name, definition)?;
            self.require(name, uses.and(Uses::MEMORY))?;
            return Ok(Expr::MemoryReader {
                memory,
                per,
                key: self.boxed(index)?,
            });
        }
        match string(index) {
            Some(field) => self.member(target, field),
            None => Ok(Expr::Index(self.boxed(target)?, self.boxed(index)?)),
        }
    }

    /// A pack's own function comes first, so that a function added later cannot break the pack.
    pub(super) fn call(&mut self, call: &CallExpr) -> Lowered {
        let definitions = self.definitions;
        let name = call.func_name.as_str();
        let arguments: Vec<&IdedExpr> = call
            .target
            .as_deref()
            .into_iter()
            .chain(&call.args)
            .collect();
        if let Some(definition) = definitions.functions.get(name) {
            let count = definition.parameters.len();
            self.check_arity(name, count..=count, arguments.len())?;
            let (program, uses) = definitions.compiled(name, definition)?;
            self.require(name, uses)?;
            return Ok(Expr::Call(program, self.lower_all(arguments)?));
        }
        if let Some(form) = self.special_form(name, &arguments)? {
            return Ok(form);
        }
        let Some(function) = Function::all().find(|function| function.name == name) else {
            let forms = SPECIAL_FORMS.into_iter().chain(LOOPS.map(|(name, _)| name));
            if forms.clone().any(|form| form == name) {
                let error = self.error(name, format!("`{name}` is not called in this way"));
                return Err(error.hint("a loop is written `list.all(item, expression)`, and a match `text.matches('pattern')`"));
            }
            return Err(self.unknown(
                "function",
                name,
                definitions
                    .function_names()
                    .chain(forms.map(|form| -> &str { form })),
            ));
        };
        self.check_arity(name, function.arity.clone(), arguments.len())?;
        if let Some(literal) = arguments.get(1).and_then(|argument| string(argument)) {
            self.check_literal(name, literal)?;
        }
        Ok(Expr::Apply(function, self.lower_all(arguments)?))
    }

    /// The calls that bind a name or take a pattern.
    fn special_form(
        &mut self,
        name: &str,
        arguments: &[&IdedExpr],
    ) -> Result<Option<Expr>, PackError> {
        let variable = |index: usize| identifier(arguments.get(index)?);
        let kind = LOOPS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, kind)| *kind);
        let form = match (name, arguments, variable(1)) {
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
            (_, [list, _, body], Some(item)) if let Some(kind) = kind => {
                let list = self.lower(list)?;
                self.looping(kind, list, item, body)?
            }
            _ => return Ok(None),
        };
        Ok(Some(form))
    }

    fn pattern(&self, pattern: &IdedExpr) -> Result<Regex, PackError> {
        let Some(text) = string(pattern) else {
            return Err(self
                .error("", "a pattern must be a literal")
                .hint("patterns are compiled once, at load"));
        };
        Regex::new(text).map_err(|error| {
            let error = error.to_string();
            let cause = error.rsplit("error: ").next().unwrap_or_default();
            self.error(&format!("{text}'"), format!("not a valid pattern: {cause}"))
                .hint("write a pattern with backslashes as r'...'")
        })
    }

    fn check_arity(
        &self,
        name: &str,
        arity: std::ops::RangeInclusive<usize>,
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

    fn check_literal(&self, function: &str, literal: &str) -> Result<(), PackError> {
        let schemas = &self.definitions.schemas;
        let namespaces = &self.definitions.header.resources.namespaces;
        if function == "valid" && !schemas.contains(literal) {
            return Err(self.unknown("schema", literal, schemas.names()));
        }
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

    /// The built-in name that `node` is, unless a local hides it.
    fn root<'n>(&self, node: &'n IdedExpr) -> Option<&'n str> {
        identifier(node)
            .filter(|name| is_built_in(name) && self.locals.iter().all(|local| local.name != *name))
    }
}

fn direction(name: &str) -> Option<Direction> {
    [Direction::Request, Direction::Response]
        .into_iter()
        .find(|direction| direction.name() == name)
}
