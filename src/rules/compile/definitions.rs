//! The names that a pack defines. Each is compiled when it is first used, so their order is free.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indexmap::{IndexMap, IndexSet};
use serde_json::{Map, Value as Json, json};

use super::Depth;
use super::files::ParsedFile;
use super::unit::{Unit, Uses};
use crate::decode::Tree;
use crate::rules::eval::Resources;
use crate::rules::expr::Program;
use crate::rules::header::Header;
use crate::rules::outline::{Kind, Outline, Reference, Written};
use crate::rules::pack::Origin;
use crate::rules::schema;
use crate::rules::source::PackError;
use crate::rules::syntax::{Checks, Field, Names, line};
use crate::util::suggest;

/// All that the expressions of one pack can name.
pub struct Definitions<'f> {
    pub header: &'f Header,
    pub depth: Depth,
    pub resources: Resources,
    pub tables: IndexMap<&'f str, Arc<Tree>>,
    pub lets: IndexMap<&'f str, Definition<'f>>,
    pub functions: IndexMap<&'f str, Definition<'f>>,
    pub checks: IndexMap<&'f str, NamedChecks<'f>>,
    /// Each memory's `per`.
    pub memories: IndexMap<&'f str, Definition<'f>>,
    /// Those of every endpoint's paths.
    pub path_parameters: IndexSet<&'f str>,
    /// The rows of `first` tables, by their line and their position on it.
    pub rows: RefCell<IndexMap<(Origin, usize), Arc<AtomicBool>>>,
    written: RefCell<IndexMap<Reference, Written>>,
    endpoints: Map<String, Json>,
    endpoint_table: OnceCell<Arc<Tree>>,
}

/// A `let`, a function or a memory's `per`.
pub struct Definition<'f> {
    kind: Kind,
    name: &'f str,
    file: &'f ParsedFile<'f>,
    field: &'f Field,
    pub parameters: Vec<&'f str>,
    state: RefCell<State>,
}

/// A list of checks with parameters. It is compiled into each rule that uses it.
pub struct NamedChecks<'f> {
    pub file: &'f ParsedFile<'f>,
    pub parameters: Vec<&'f str>,
    pub checks: &'f Checks,
}

#[derive(Clone)]
enum State {
    Waiting,
    Compiling,
    Compiled(Arc<Program>, Uses),
}

impl Definition<'_> {
    /// Whether it belongs in the compiled pack. A borrowed one does only once something uses it.
    pub fn is_needed(&self) -> bool {
        !self.file.is_borrowed || !matches!(*self.state.borrow(), State::Waiting)
    }
}

impl<'f> Definitions<'f> {
    pub fn empty(header: &'f Header, depth: Depth) -> Self {
        Self {
            header,
            depth,
            resources: Resources {
                namespaces: header.resources.namespaces.clone(),
                ..Resources::default()
            },
            tables: IndexMap::new(),
            lets: IndexMap::new(),
            functions: IndexMap::new(),
            checks: IndexMap::new(),
            memories: IndexMap::new(),
            path_parameters: IndexSet::from(["base"]),
            rows: RefCell::default(),
            written: RefCell::default(),
            endpoints: Map::new(),
            endpoint_table: OnceCell::new(),
        }
    }

    pub fn add(&mut self, parsed: &'f ParsedFile<'f>) -> Result<(), PackError> {
        let ParsedFile { source, file, .. } = parsed;
        let define = |kind, name, field, parameters| Definition {
            kind,
            name,
            file: parsed,
            field,
            parameters,
            state: RefCell::new(State::Waiting),
        };
        let parameters = |signature: &'f str, line| {
            parse_parameters(signature).ok_or_else(|| {
                let error =
                    source.error(line, format!("`{signature}` is not a function's signature"));
                error.hint("write it as `name(first, second)`")
            })
        };
        for (name, field) in &file.tables {
            let key = self.declare(parsed, Kind::Table, name, line(field))?;
            self.tables.insert(key, Arc::new(Tree::from(&field.value)));
        }
        for (name, field) in &file.lets {
            if super::names::is_reserved(name) {
                let error = source.error(line(field), format!("`{name}` is a built-in name"));
                return Err(error.hint("choose another"));
            }
            let key = self.declare(parsed, Kind::Let, name, line(field))?;
            self.lets
                .insert(key, define(Kind::Let, key, field, Vec::new()));
        }
        for (signature, field) in &file.functions {
            let parameters = parameters(signature, line(field))?;
            let key = self.declare(parsed, Kind::Function, signature, line(field))?;
            self.functions
                .insert(key, define(Kind::Function, key, field, parameters));
        }
        for (signature, checks) in &file.checks {
            if checks.value.is_empty() {
                return Err(source.error(line(checks), format!("`{signature}` checks nothing")));
            }
            let parameters = if signature.contains('(') {
                parameters(signature, line(checks))?
            } else {
                Vec::new()
            };
            let key = self.declare(parsed, Kind::Check, signature, line(checks))?;
            self.checks.insert(
                key,
                NamedChecks {
                    file: parsed,
                    parameters,
                    checks: &checks.value,
                },
            );
        }
        for (name, memory) in &file.memory {
            let key = self.declare(parsed, Kind::Memory, name, line(&memory.per))?;
            self.memories
                .insert(key, define(Kind::Memory, key, &memory.per, Vec::new()));
        }
        for (name, conversation) in &file.conversations {
            self.declare(parsed, Kind::Conversation, name, line(conversation))?;
        }
        for (name, field) in &file.schemas {
            self.declare(parsed, Kind::Schema, name, line(field))?;
            let referred = schema::references(&field.value)
                .into_iter()
                .filter_map(schema::referred_name);
            self.note_references(
                Kind::Schema,
                name,
                referred.map(|name| (Kind::Schema, name.to_owned())),
            );
            self.resources.schemas.add(name, field.value.clone());
        }
        for (name, block) in &file.xml_models {
            // A model may have blocks in several files, of which the first stands for it.
            let first = Written::new(parsed.origin(line(block)), name);
            self.written
                .get_mut()
                .entry((Kind::Model, name.clone()))
                .or_insert(first);
        }
        // Only a released pack's own `pack.yaml` can have prefixes that the header lacks.
        for (prefix, names) in &file.namespaces {
            self.resources
                .namespaces
                .entry(prefix.clone())
                .or_insert_with(|| names.as_slice().to_vec());
        }
        self.add_endpoints(parsed);
        self.resources.shared = self.lets.len();
        Ok(())
    }

    /// Compiles the definitions that nothing has used, so that their mistakes show too.
    pub fn compile_all(&self) -> Result<(), PackError> {
        let all = self
            .lets
            .values()
            .chain(self.functions.values())
            .chain(self.memories.values());
        for definition in all.filter(|definition| definition.is_needed()) {
            self.compiled(definition)?;
        }
        for (name, named) in &self.checks {
            let mut unit = Unit::new(self, named.file, Uses::ALL);
            for parameter in &named.parameters {
                unit.declare(parameter);
            }
            unit.checks(named.checks)?;
            self.note_references(Kind::Check, name, unit.references);
        }
        Ok(())
    }

    /// Checks a file's schemas, and gives warnings. A quick check looks only at their references.
    pub fn check_schemas(&self, parsed: &ParsedFile<'_>) -> Result<Vec<String>, PackError> {
        let source = parsed.source;
        let schemas = &self.resources.schemas;
        let mut warnings = Vec::new();
        for (name, field) in &parsed.file.schemas {
            let error_at = |word: &str, message: String| {
                source.error(source.line_with(line(field), word), message)
            };
            for reference in schema::references(&field.value) {
                let referred = schema::referred_name(reference);
                if !referred.is_some_and(|name| schemas.contains(name)) {
                    let hint = match referred {
                        Some(name) => suggest::hint(name, schemas.names()),
                        None => "refer to one of the pack's schemas as '#/$defs/Name'".to_owned(),
                    };
                    let message = format!("`{reference}` is not a schema of this pack");
                    return Err(error_at(reference, message).hint(hint));
                }
            }
            if self.depth == Depth::Quick || parsed.is_borrowed {
                continue;
            }
            for unknown in schema::unknown_words(&field.value) {
                let message = format!(
                    "the schema `{name}` has the unknown {} `{}`",
                    unknown.kind, unknown.word
                );
                let error = error_at(unknown.word, message);
                match unknown.nearest {
                    Some(nearest) => return Err(error.hint(format!("did you mean `{nearest}`?"))),
                    None => warnings.push(format!("{}, which checks nothing", error.summary())),
                }
            }
            schemas
                .verify(name)
                .map_err(|message| source.error(line(field), message))?;
        }
        Ok(warnings)
    }

    pub fn compiled(&self, definition: &Definition<'f>) -> Result<(Arc<Program>, Uses), PackError> {
        let state = definition.state.borrow().clone();
        match state {
            State::Compiled(program, uses) => return Ok((program, uses)),
            State::Compiling => {
                let message = format!("`{}` depends on itself", definition.name);
                let error = definition
                    .file
                    .source
                    .error(line(definition.field), message);
                return Err(error.hint("a definition cannot be recursive"));
            }
            State::Waiting => *definition.state.borrow_mut() = State::Compiling,
        }
        let mut unit = Unit::new(self, definition.file, Uses::ALL);
        for parameter in &definition.parameters {
            unit.declare(parameter);
        }
        let root = unit.expression(definition.field)?;
        let program = Arc::new(Program {
            root,
            slots: unit.slots,
        });
        let uses = unit.uses;
        self.note_references(definition.kind, definition.name, unit.references);
        *definition.state.borrow_mut() = State::Compiled(Arc::clone(&program), uses);
        Ok((program, uses))
    }

    /// What expressions read as `endpoints`.
    pub fn endpoint_table(&self) -> Arc<Tree> {
        let build = || Arc::new(Tree::from(&Json::Object(self.endpoints.clone())));
        Arc::clone(self.endpoint_table.get_or_init(build))
    }

    pub fn finish(mut self) -> (Resources, Outline) {
        let reads_endpoint = |index: &usize| {
            matches!(*self.lets[*index].state.borrow(),
                State::Compiled(_, uses) if uses.includes(Uses::ENDPOINT))
        };
        self.resources.endpoint_lets = (0..self.lets.len()).filter(reads_endpoint).collect();
        let rows = self.rows.into_inner().into_iter();
        let outline = Outline {
            definitions: self.written.into_inner(),
            rows: rows
                .map(|((origin, _), reached)| (origin, reached))
                .collect(),
            ..Outline::default()
        };
        (self.resources, outline)
    }

    /// Notes where a definition is written, and gives the name by which the pack knows it.
    fn declare(
        &mut self,
        parsed: &'f ParsedFile<'f>,
        kind: Kind,
        written: &'f str,
        line: usize,
    ) -> Result<&'f str, PackError> {
        let key = match kind {
            Kind::Schema => written,
            _ => parsed.key(kind, kind.name_in(written)),
        };
        let entry = Written::new(parsed.origin(line), written);
        if self
            .written
            .get_mut()
            .insert((kind, key.to_owned()), entry)
            .is_some()
        {
            let error = parsed.source.error(
                line,
                format!("the {} `{key}` is defined twice", kind.noun()),
            );
            return Err(error.hint("a pack's files share one set of names"));
        }
        Ok(key)
    }

    fn note_references(
        &self,
        kind: Kind,
        name: &str,
        references: impl IntoIterator<Item = Reference>,
    ) {
        if let Some(written) = self.written.borrow_mut().get_mut(&(kind, name.to_owned())) {
            written.references.extend(references);
        }
    }

    fn add_endpoints(&mut self, parsed: &'f ParsedFile<'f>) {
        let as_written = |names: &Names| match names {
            Names::One(name) => json!(name),
            Names::Many(names) => json!(names),
        };
        for (name, endpoint) in &parsed.file.endpoints {
            let endpoint = &endpoint.value;
            for path in endpoint
                .path
                .iter()
                .flat_map(|paths| paths.value.as_slice())
            {
                let names = path.split('{').skip(1);
                self.path_parameters
                    .extend(names.filter_map(|rest| rest.split('}').next()));
            }
            let mut row = endpoint.data(name);
            for (key, value) in [
                ("method", endpoint.method.as_ref().map(as_written)),
                (
                    "path",
                    endpoint.path.as_ref().map(|path| as_written(&path.value)),
                ),
                (
                    "client",
                    endpoint.client.as_ref().map(|role| json!(role.value)),
                ),
                (
                    "server",
                    endpoint.server.as_ref().map(|role| json!(role.value)),
                ),
            ] {
                row.entry(key).or_insert(value.unwrap_or_default());
            }
            self.endpoints.insert(name.clone(), row.into());
        }
    }
}

fn parse_parameters(signature: &str) -> Option<Vec<&str>> {
    let (_, rest) = signature.split_once('(')?;
    let parameters = rest.trim_end().strip_suffix(')')?.split(',').map(str::trim);
    Some(
        parameters
            .filter(|parameter| !parameter.is_empty())
            .collect(),
    )
}
