//! Compiles the fields of one entry or definition, which share a set of locals.

use std::sync::Arc;

use serde_json::Value as Json;

use super::definitions::Definitions;
use crate::decode::Tree;
use crate::rules::expr::{Expr, Program, Selection};
use crate::rules::source::{PackError, SourceFile};
use crate::rules::syntax::{Field, Selecting, line};
use crate::util::suggest;

pub struct Unit<'d, 'f> {
    pub definitions: &'d Definitions<'f>,
    pub slots: usize,
    pub uses: Uses,
    pub(super) locals: Vec<Local>,
    /// The highest slot that an expression has read, among those declared before it.
    pub(super) slots_read: Vec<usize>,
    pub(super) source: &'f SourceFile,
    /// How many named checks are being compiled, one inside the other.
    pub(super) use_depth: usize,
    allowed: Uses,
    /// Of the field being compiled.
    pub(super) line: usize,
}

/// Compiles a YAML text, as an expression or as a template.
pub(super) type Leaf<U> = fn(&mut U, &str) -> Result<Expr, PackError>;

pub(super) struct Local {
    pub name: String,
    pub slot: usize,
    pub lazy: Option<Arc<Expr>>,
}

/// The things that exist only in some places of a pack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uses(u8);

impl Uses {
    pub const NONE: Self = Self(0);
    pub const EXCHANGE: Self = Self(1);
    pub const MEMORY: Self = Self(2);
    pub const STEPS: Self = Self(4);
    pub const DRIVE: Self = Self(8);
    pub const ALL: Self = Self(15);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn describe(self) -> &'static str {
        match Self(self.0 & self.0.wrapping_neg()) {
            Self::EXCHANGE => "an exchange",
            Self::MEMORY => "memory",
            Self::STEPS => "a conversation's steps",
            _ => "the state of `drive`",
        }
    }
}

impl<'d, 'f> Unit<'d, 'f> {
    pub fn new(definitions: &'d Definitions<'f>, source: &'f SourceFile, allowed: Uses) -> Self {
        Self {
            definitions,
            slots: 0,
            uses: Uses::NONE,
            locals: Vec::new(),
            slots_read: Vec::new(),
            source,
            use_depth: 0,
            allowed,
            line: 1,
        }
    }

    /// The whole unit as one expression.
    pub fn program(
        mut self,
        compile: impl FnOnce(&mut Self) -> Result<Expr, PackError>,
    ) -> Result<Program, PackError> {
        let root = compile(&mut self)?;
        Ok(Program {
            root,
            slots: self.slots,
        })
    }

    pub fn expression(&mut self, field: &Field) -> Result<Expr, PackError> {
        self.line = line(field);
        self.structure(&field.value, Self::cel)
    }

    pub fn template(&mut self, field: &Field) -> Result<Expr, PackError> {
        self.line = line(field);
        self.structure(&field.value, Self::text)
    }

    pub fn optional_expression(
        &mut self,
        field: &Option<Field>,
    ) -> Result<Option<Expr>, PackError> {
        field
            .as_ref()
            .map(|field| self.expression(field))
            .transpose()
    }

    pub fn optional_template(&mut self, field: &Option<Field>) -> Result<Option<Expr>, PackError> {
        field.as_ref().map(|field| self.template(field)).transpose()
    }

    /// A template that must give one of `known`, which is checked now if it is plain text.
    pub fn choice<'k>(
        &mut self,
        field: &Field,
        kind: &str,
        known: impl IntoIterator<Item = &'k str>,
    ) -> Result<Expr, PackError> {
        let expr = self.template(field)?;
        if let Some(name) = expr.as_str() {
            let known: Vec<&str> = known.into_iter().collect();
            if !known.contains(&name) {
                return Err(self.unknown(kind, name, known));
            }
        }
        Ok(expr)
    }

    /// Compiles `each`, `let` and `given`, whose names stay in force for the fields that follow.
    pub fn selection(&mut self, selecting: Selecting<'_>) -> Result<Selection, PackError> {
        let mut selection = Selection::default();
        let first_slot = self.slots;
        for (name, field) in selecting.each {
            let list = self.expression(field)?;
            selection.loops.push((self.declare(name), list));
        }
        for (name, field) in selecting.lets {
            let value = self.expression(field)?;
            selection.lets.push(self.declare_lazy(name, value));
        }
        let own_slots = first_slot..self.slots;
        self.slots_read.clear();
        let given = selecting
            .given
            .map(|field| self.expression(field))
            .transpose()?;
        if self.slots_read.iter().any(|slot| own_slots.contains(slot)) {
            selection.given = given;
        } else {
            selection.before = given;
        }
        Ok(selection)
    }

    /// A slot is never shared, since a `let` may be worked out in the middle of any loop.
    pub fn declare(&mut self, name: &str) -> usize {
        self.locals.push(Local {
            name: name.to_owned(),
            slot: self.slots,
            lazy: None,
        });
        self.slots += 1;
        self.slots - 1
    }

    /// Declares a name whose value is worked out when it is first read.
    pub(super) fn declare_lazy(&mut self, name: &str, value: Expr) -> usize {
        let local = self.lazy_local(name, value);
        self.locals.push_mut(local).slot
    }

    pub(super) fn lazy_local(&mut self, name: &str, value: Expr) -> Local {
        self.slots += 1;
        Local {
            name: name.to_owned(),
            slot: self.slots - 1,
            lazy: Some(Arc::new(value)),
        }
    }

    /// Runs `compile`, and then forgets the names that it declared.
    pub fn nested<T>(
        &mut self,
        compile: impl FnOnce(&mut Self) -> Result<T, PackError>,
    ) -> Result<T, PackError> {
        let outer = self.locals.len();
        let compiled = compile(self);
        self.locals.truncate(outer);
        compiled
    }

    /// Notes that `name` needs things which may not exist here.
    pub(super) fn require(&mut self, name: &str, uses: Uses) -> Result<(), PackError> {
        self.uses = self.uses.and(uses);
        match Uses(uses.0 & !self.allowed.0) {
            Uses::NONE => Ok(()),
            missing => {
                let error = self.error(
                    name,
                    format!(
                        "`{name}` reads {}, which is not at hand here",
                        missing.describe()
                    ),
                );
                Err(error.hint("a conversation's rules read only `steps`; put what they need in a step's `data`"))
            }
        }
    }

    /// A mistake in the present field, on the line that holds `word`.
    pub fn error(&self, word: &str, message: impl Into<String>) -> PackError {
        self.source
            .error(self.source.line_with(self.line, word), message)
    }

    pub fn unknown<'k>(
        &self,
        kind: &str,
        name: &str,
        known: impl IntoIterator<Item = &'k str>,
    ) -> PackError {
        self.error(name, format!("unknown {kind} `{name}`"))
            .hint(suggest::hint(name, known))
    }

    pub(super) fn structure(&mut self, json: &Json, leaf: Leaf<Self>) -> Result<Expr, PackError> {
        Ok(match json {
            Json::Null | Json::Bool(_) | Json::Number(_) => Expr::constant(&Tree::from(json)),
            Json::String(text) => leaf(self, text)?,
            Json::Array(items) => Expr::list(
                items
                    .iter()
                    .map(|item| self.structure(item, leaf))
                    .collect::<Result<_, _>>()?,
            ),
            Json::Object(members) => {
                if let Some(form) = self.form(members, leaf) {
                    return form;
                }
                let entries = members
                    .iter()
                    .map(|(key, value)| Ok((self.text(key)?, self.structure(value, leaf)?)));
                Expr::Map(entries.collect::<Result<_, _>>()?)
            }
        })
    }

    fn text(&mut self, mut text: &str) -> Result<Expr, PackError> {
        let mut parts = Vec::new();
        while let Some((before, after)) = text.split_once("${") {
            if !before.is_empty() {
                parts.push(Expr::constant(before));
            }
            let end = closing_brace(after).ok_or_else(|| {
                self.error("${", "a `${` is not closed")
                    .hint("write a literal one as ${'$'}{")
            })?;
            parts.push(self.cel(&after[..end])?);
            text = &after[end + 1..];
        }
        if !text.is_empty() || parts.is_empty() {
            parts.push(Expr::constant(text));
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Expr::Template(parts)
        })
    }
}

/// The brace that ends an embedded expression, past any in its own maps and strings.
fn closing_brace(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut quote = None;
    let mut characters = text.char_indices();
    while let Some((offset, character)) = characters.next() {
        match (quote, character) {
            (Some(_), '\\') => _ = characters.next(),
            (Some(open), _) if open == character => quote = None,
            (None, '\'' | '"') => quote = Some(character),
            (None, '{') => depth += 1,
            (None, '}') if depth == 0 => return Some(offset),
            (None, '}') => depth -= 1,
            _ => {}
        }
    }
    None
}
