//! Resolves the names and fields in an expression, so that a misspelling is found at load.

use std::sync::Arc;

use super::lower::Lowered;
use super::unit::{Binding, Unit, Uses};
use crate::rules::expr::{Constant, Expr, Global};
use crate::rules::outline::Kind;
use crate::rules::parse::{Node, Syntax};
use crate::rules::view::{Direction, Part, SUMMARY_FIELDS};

/// What `endpoint` and `params` need.
const ROUTED: Uses = Uses::EXCHANGE.and(Uses::ENDPOINT);

const GLOBALS: [(&str, Global, Uses); 9] = [
    ("exchange", Global::Exchange, Uses::EXCHANGE),
    ("endpoint", Global::Endpoint, ROUTED),
    ("params", Global::Params, ROUTED),
    ("steps", Global::Steps, Uses::STEPS),
    ("literal", Global::Literal, Uses::NONE),
    ("named", Global::Named, Uses::NONE),
    ("taps", Global::Taps, Uses::NONE),
    ("saved", Global::Saved, Uses::DRIVE),
    ("run", Global::Run, Uses::DRIVE),
];

/// Names that are more than a value, since their fields are known at load.
const ROOTS: [&str; 5] = ["request", "response", "facts", "tables", "memory"];

/// Whether a pack's `let` may not have this name.
pub fn is_reserved(name: &str) -> bool {
    ROOTS.contains(&name) || GLOBALS.iter().any(|(global, ..)| *global == name)
}

impl Unit<'_, '_> {
    pub(super) fn name(&mut self, name: &str) -> Lowered {
        if let Some(local) = self.locals.iter().rfind(|local| local.name == name) {
            let (slot, expr) = match &local.binding {
                Binding::Constant(constant) => return Ok(Expr::Constant(constant.clone())),
                Binding::Slot(slot) => (*slot, Expr::Local(*slot)),
                Binding::Lazy(slot, value) => (*slot, Expr::Lazy(*slot, Arc::clone(value))),
            };
            self.slots_read.push(slot);
            return Ok(expr);
        }
        let definitions = self.definitions;
        let (expr, uses) = if let Some((index, definition)) =
            self.find(Kind::Let, &definitions.lets, name)
        {
            let (program, uses) = definitions.compiled(definition)?;
            (Expr::Shared(index, program), uses)
        } else if let Some((_, global, uses)) = GLOBALS.iter().find(|(global, ..)| *global == name)
        {
            (Expr::Global(*global), *uses)
        } else if let Some(direction) = Direction::named(name) {
            (Expr::Message(direction), Uses::EXCHANGE)
        } else if name == "facts" {
            let names = definitions.header.facts.keys().enumerate();
            let entries =
                names.map(|(index, name)| (Expr::constant(name.as_str()), Expr::Fact(index)));
            (Expr::Map(entries.collect()), Uses::NONE)
        } else if name == "endpoints" {
            (
                Expr::Constant(Constant::Tree(definitions.endpoint_table())),
                Uses::NONE,
            )
        } else if ROOTS.contains(&name) {
            let error = self.error(name, format!("`{name}` is not a value"));
            return Err(error.hint(format!("write `{name}.NAME`")));
        } else {
            let locals = self.locals.iter().rev().map(|local| local.name.as_str());
            let built_in = ROOTS.into_iter().chain(GLOBALS.map(|(name, ..)| name));
            let known = locals
                .chain(built_in)
                .chain(definitions.lets.keys().copied());
            return Err(self.unknown("name", name, known));
        };
        self.require(name, uses)?;
        Ok(expr)
    }

    /// Whether `name` stands for a value here.
    pub(super) fn knows(&self, name: &str) -> bool {
        is_reserved(name)
            || self.locals.iter().any(|local| local.name == name)
            || self
                .definitions
                .lets
                .contains_key(self.file.key(Kind::Let, name))
    }

    /// `target.field` or `target['field']`.
    pub(super) fn member(&mut self, target: &Node, field: &str) -> Lowered {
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
            Some("tables") => match self.find(Kind::Table, &definitions.tables, field) {
                Some((_, table)) => Ok(Expr::Constant(Constant::Tree(Arc::clone(table)))),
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
            Some(root) if let Some(direction) = Direction::named(root) => {
                self.require(root, Uses::EXCHANGE)?;
                let part = Part::named(direction, field).map(|part| Expr::Part(direction, part));
                part.ok_or_else(|| {
                    self.unknown("field", field, Part::of(direction).map(|(name, _)| name))
                })
            }
            _ => {
                let target = self.lower(target)?;
                self.refuse_field_of_scalar(&target, field)?;
                Ok(match target {
                    Expr::Part(_, Part::Headers) => {
                        Expr::field(target, &field.to_ascii_lowercase())
                    }
                    _ => Expr::field(target, field),
                })
            }
        }
    }

    /// `target[index]`.
    pub(super) fn subscript(&mut self, target: &Node, index: &Node) -> Lowered {
        if let Syntax::Field(root, name) = &target.syntax
            && self.root(root) == Some("memory")
        {
            let definitions = self.definitions;
            self.offset = target.end;
            let Some((memory, definition)) = self.find(Kind::Memory, &definitions.memories, name)
            else {
                return Err(self.unknown("memory", name, definitions.memories.keys().copied()));
            };
            let (per, uses) = definitions.compiled(definition)?;
            self.require(name, uses.and(Uses::MEMORY))?;
            return Ok(Expr::Recall {
                memory,
                per,
                key: self.boxed(index)?,
            });
        }
        match index.as_text() {
            Some(field) => self.member(target, field),
            None => Ok(Expr::Index(self.boxed(target)?, self.boxed(index)?)),
        }
    }

    /// The reserved name that `node` is, unless a local hides it.
    fn root<'n>(&self, node: &'n Node) -> Option<&'n str> {
        node.as_name()
            .filter(|name| is_reserved(name) && self.locals.iter().all(|local| local.name != *name))
    }
}
