//! The names that a pack defines. Each is compiled when it is first used, so their order is free.

use std::cell::RefCell;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::unit::{Unit, Uses};
use crate::decode::Tree;
use crate::rules::expr::Program;
use crate::rules::functions::Function;
use crate::rules::header::Header;
use crate::rules::schema::{self, Schemas};
use crate::rules::source::{PackError, SourceFile};
use crate::rules::syntax::{Checks, Field, File, line};
use crate::util::suggest;

pub struct Definitions<'f> {
    pub header: &'f Header,
    pub tables: IndexMap<&'f str, Arc<Tree>>,
    pub lets: IndexMap<&'f str, Definition<'f>>,
    pub functions: IndexMap<&'f str, Definition<'f>>,
    pub checks: IndexMap<&'f str, NamedChecks<'f>>,
    /// Each memory's `per`.
    pub memories: IndexMap<&'f str, Definition<'f>>,
    pub schemas: Schemas,
    /// Those of every endpoint's paths.
    pub path_parameters: IndexSet<&'f str>,
}

pub struct Definition<'f> {
    source: &'f SourceFile,
    field: &'f Field,
    pub parameters: Vec<&'f str>,
    state: RefCell<State>,
}

/// A list of checks with parameters. It is compiled into each rule that uses it.
pub struct NamedChecks<'f> {
    pub source: &'f SourceFile,
    pub parameters: Vec<&'f str>,
    pub checks: &'f Checks,
}

#[derive(Clone)]
enum State {
    Waiting,
    Compiling,
    Compiled(Arc<Program>, Uses),
}

impl<'f> Definitions<'f> {
    pub fn empty(header: &'f Header) -> Self {
        Self {
            header,
            tables: IndexMap::new(),
            lets: IndexMap::new(),
            functions: IndexMap::new(),
            checks: IndexMap::new(),
            memories: IndexMap::new(),
            schemas: Schemas::default(),
            path_parameters: IndexSet::from(["base"]),
        }
    }

    pub fn add(&mut self, source: &'f SourceFile, file: &'f File) -> Result<(), PackError> {
        let twice = |kind: &str, name: &str, field: &Field| {
            let error = source.error(line(field), format!("the {kind} `{name}` is defined twice"));
            error.hint("a pack's files share one set of names")
        };
        let define = |field, parameters| Definition {
            source,
            field,
            parameters,
            state: RefCell::new(State::Waiting),
        };
        let paths = file
            .endpoints
            .values()
            .flat_map(|endpoint| &endpoint.value.path);
        for path in paths.flat_map(|paths| paths.value.as_slice()) {
            let names = path.split('{').skip(1);
            self.path_parameters
                .extend(names.filter_map(|rest| rest.split('}').next()));
        }
        for (name, field) in &file.tables {
            if self
                .tables
                .insert(name, Arc::new(Tree::from(&field.value)))
                .is_some()
            {
                return Err(twice("table", name, field));
            }
        }
        for (name, field) in &file.lets {
            if super::names::is_built_in(name)
                || self.lets.insert(name, define(field, Vec::new())).is_some()
            {
                return Err(twice("name", name, field));
            }
        }
        for (signature, field) in &file.functions {
            let (name, parameters) = parse_signature(signature).ok_or_else(|| {
                let error = source.error(
                    line(field),
                    format!("`{signature}` is not a function's signature"),
                );
                error.hint("write it as `name(first, second)`")
            })?;
            if self
                .functions
                .insert(name, define(field, parameters))
                .is_some()
            {
                return Err(twice("function", name, field));
            }
        }
        for (signature, checks) in &file.checks {
            let (name, parameters) = parse_signature(signature).unwrap_or((signature, Vec::new()));
            let error =
                |problem| source.error(line(checks), format!("the check `{name}` {problem}"));
            if name.contains('(') {
                return Err(
                    error("has no closing bracket").hint("write it as `name(first, second)`")
                );
            }
            if checks.value.is_empty() {
                return Err(error("checks nothing"));
            }
            let named = NamedChecks {
                source,
                parameters,
                checks: &checks.value,
            };
            if self.checks.insert(name, named).is_some() {
                return Err(error("is defined twice").hint("a pack's files share one set of names"));
            }
        }
        for (name, memory) in &file.memory {
            if self
                .memories
                .insert(name, define(&memory.per, Vec::new()))
                .is_some()
            {
                return Err(twice("memory", name, &memory.per));
            }
        }
        for (name, field) in &file.schemas {
            if self.schemas.contains(name) {
                return Err(twice("schema", name, field));
            }
            self.schemas.add(name, field.value.clone());
        }
        Ok(())
    }

    /// Compiles the definitions that nothing has used, so that their mistakes show too.
    pub fn compile_all(&self) -> Result<(), PackError> {
        let mut all = self
            .lets
            .iter()
            .chain(&self.functions)
            .chain(&self.memories);
        all.try_for_each(|(name, definition)| self.compiled(name, definition).map(drop))?;
        self.checks.values().try_for_each(|named| {
            let mut unit = Unit::new(self, named.source, Uses::ALL);
            for parameter in &named.parameters {
                unit.declare(parameter);
            }
            unit.checks(named.checks).map(drop)
        })
    }

    /// Checks a file's schemas: their references always, and with `thorough` all the rest.
    pub fn check_schemas(
        &self,
        source: &SourceFile,
        file: &File,
        thorough: bool,
    ) -> Result<(), PackError> {
        for (name, field) in &file.schemas {
            for reference in schema::references(&field.value) {
                let referred = schema::referred_name(reference);
                if !referred.is_some_and(|name| self.schemas.contains(name)) {
                    let hint = match referred {
                        Some(name) => suggest::hint(name, self.schemas.names()),
                        None => "refer to one of the pack's schemas as '#/$defs/Name'".to_owned(),
                    };
                    let line = source.line_with(line(field), reference);
                    return Err(source
                        .error(line, format!("`{reference}` is not a schema of this pack"))
                        .hint(hint));
                }
            }
            if thorough {
                self.schemas
                    .verify(name)
                    .map_err(|message| source.error(line(field), message))?;
            }
        }
        Ok(())
    }

    pub fn compiled(
        &self,
        name: &str,
        definition: &Definition<'f>,
    ) -> Result<(Arc<Program>, Uses), PackError> {
        let state = definition.state.borrow().clone();
        match state {
            State::Compiled(program, uses) => return Ok((program, uses)),
            State::Compiling => {
                let error = definition.source.error(
                    line(definition.field),
                    format!("`{name}` depends on itself"),
                );
                return Err(error.hint("a definition cannot be recursive"));
            }
            State::Waiting => *definition.state.borrow_mut() = State::Compiling,
        }
        let mut unit = Unit::new(self, definition.source, Uses::ALL);
        for parameter in &definition.parameters {
            unit.declare(parameter);
        }
        let root = unit.expression(definition.field)?;
        let program = Arc::new(Program {
            root,
            slots: unit.slots,
        });
        let uses = unit.uses;
        *definition.state.borrow_mut() = State::Compiled(Arc::clone(&program), uses);
        Ok((program, uses))
    }

    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        self.functions
            .keys()
            .copied()
            .chain(Function::all().map(|function| -> &str { function.name }))
    }
}

fn parse_signature(signature: &str) -> Option<(&str, Vec<&str>)> {
    let (name, rest) = signature.split_once('(')?;
    let parameters = rest.trim_end().strip_suffix(')')?.split(',').map(str::trim);
    Some((
        name.trim(),
        parameters
            .filter(|parameter| !parameter.is_empty())
            .collect(),
    ))
}
