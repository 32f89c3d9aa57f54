//! Compiles the fields of one entry or definition, which share a set of locals.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use serde_json::Value as Json;

use super::definitions::Definitions;
use super::files::ParsedFile;
use super::release::is_private;
use crate::decode::Tree;
use crate::rules::expr::{Constant, Expr, Program, Selection};
use crate::rules::outline::{Kind, Reference};
use crate::rules::pack::Entry;
use crate::rules::source::PackError;
use crate::rules::syntax::{Field, Selecting, line};
use crate::util::suggest;

/// The compiler's state within one entry or definition.
pub struct Unit<'d, 'f> {
    pub definitions: &'d Definitions<'f>,
    pub file: &'f ParsedFile<'f>,
    /// How many local slots it needs.
    pub slots: usize,
    pub uses: Uses,
    /// The definitions that it names.
    pub references: IndexSet<Reference>,
    pub locals: Vec<Local>,
    /// The slots that expressions have read since this was last emptied.
    pub slots_read: Vec<usize>,
    /// How many named checks are being compiled, one inside the other.
    pub use_depth: usize,
    allowed: Uses,
    /// The line of the field, or table row, that is being compiled.
    pub line: usize,
    /// How many table rows on that line have been compiled.
    pub rows_on_line: usize,
    /// The expression being compiled, if any, and how far into it the compiler is.
    pub text: String,
    pub offset: usize,
}

/// Compiles a YAML text, as an expression or as a template.
pub type Leaf<U> = fn(&mut U, &str) -> Result<Expr, PackError>;

/// A name that is in force within the unit.
pub struct Local {
    pub name: String,
    pub binding: Binding,
}

/// What a local name stands for.
pub enum Binding {
    /// A loop variable or parameter.
    Slot(usize),
    /// A `let`, kept in its slot once it is worked out.
    Lazy(usize, Arc<Expr>),
    Constant(Constant),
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
    /// The endpoint that the exchange is being tried as. It is at hand wherever the exchange is.
    pub const ENDPOINT: Self = Self(16);
    pub const ALL: Self = Self(31);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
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
    pub fn new(definitions: &'d Definitions<'f>, file: &'f ParsedFile<'f>, allowed: Uses) -> Self {
        Self {
            definitions,
            file,
            slots: 0,
            uses: Uses::NONE,
            references: IndexSet::new(),
            locals: Vec::new(),
            slots_read: Vec::new(),
            use_depth: 0,
            allowed,
            line: 1,
            rows_on_line: 0,
            text: String::new(),
            offset: 0,
        }
    }

    /// The whole unit as an entry, whose other fields `body` compiles.
    pub fn entry<T>(
        &mut self,
        line: usize,
        selecting: Selecting<'_>,
        body: impl FnOnce(&mut Self) -> Result<T, PackError>,
    ) -> Result<Entry<T>, PackError> {
        let selection = self.selection(selecting)?;
        self.move_to(line);
        let body = body(self)?;
        Ok(Entry {
            origin: self.file.origin(line),
            slots: self.slots,
            selection,
            body,
        })
    }

    pub fn move_to(&mut self, line: usize) {
        self.line = line;
        self.rows_on_line = 0;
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
        self.move_to(line(field));
        self.structure(&field.value, Self::cel)
    }

    pub fn template(&mut self, field: &Field) -> Result<Expr, PackError> {
        self.move_to(line(field));
        self.structure(&field.value, Self::interpolate)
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
            self.define(name, value, &mut selection.lets);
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
            binding: Binding::Slot(self.slots),
        });
        self.slots += 1;
        self.slots - 1
    }

    /// Declares a `let`, and adds its slot to `lets` if it needs one.
    pub fn define(&mut self, name: &str, value: Expr, lets: &mut Vec<usize>) {
        let local = self.local(name, value, lets);
        self.locals.push(local);
    }

    /// A `let` that is not yet in force.
    pub fn local(&mut self, name: &str, value: Expr, lets: &mut Vec<usize>) -> Local {
        let binding = match value {
            Expr::Constant(constant) => Binding::Constant(constant),
            value => {
                lets.push(self.slots);
                self.slots += 1;
                Binding::Lazy(self.slots - 1, Arc::new(value))
            }
        };
        Local {
            name: name.to_owned(),
            binding,
        }
    }

    /// The position and definition of what this file calls `name`, which is noted as used.
    pub fn find<'m, T>(
        &mut self,
        kind: Kind,
        known: &'m IndexMap<&str, T>,
        name: &str,
    ) -> Option<(usize, &'m T)> {
        let (index, key, definition) = known.get_full(self.file.key(kind, name))?;
        self.references.insert((kind, (*key).to_owned()));
        Some((index, definition))
    }

    pub fn refer_to_schema(&mut self, name: &str) -> Result<(), PackError> {
        let schemas = &self.definitions.resources.schemas;
        if !schemas.contains(name) {
            return Err(self.unknown("schema", name, schemas.names()));
        }
        let model = name.split('.').next().unwrap_or(name);
        self.references.extend([
            (Kind::Schema, name.to_owned()),
            (Kind::Model, model.to_owned()),
        ]);
        Ok(())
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
    pub fn require(&mut self, name: &str, uses: Uses) -> Result<(), PackError> {
        self.uses = self.uses.and(uses);
        match Uses(uses.0 & !self.allowed.and(Uses::ENDPOINT).0) {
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

    /// A mistake at the present place in an expression, or else on the field's line that holds `word`.
    pub fn error(&self, word: &str, message: impl Into<String>) -> PackError {
        let source = self.file.source;
        let so_far = self.text.get(..self.offset).filter(|text| !text.is_empty());
        let line = so_far.and_then(|text| source.line_ending(self.line, text));
        source.error(
            line.unwrap_or_else(|| source.line_with(self.line, word)),
            message,
        )
    }

    pub fn unknown<'k>(
        &self,
        kind: &str,
        name: &str,
        known: impl IntoIterator<Item = &'k str>,
    ) -> PackError {
        self.error(name, format!("unknown {kind} `{name}`"))
            .hint(suggest::hint(
                name,
                known.into_iter().filter(|known| !is_private(known)),
            ))
    }

    pub fn structure(&mut self, json: &Json, leaf: Leaf<Self>) -> Result<Expr, PackError> {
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
                    .map(|(key, value)| Ok((self.interpolate(key)?, self.structure(value, leaf)?)));
                Expr::Map(entries.collect::<Result<_, _>>()?)
            }
        })
    }

    /// Compiles a template.
    pub fn interpolate(&mut self, mut text: &str) -> Result<Expr, PackError> {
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
