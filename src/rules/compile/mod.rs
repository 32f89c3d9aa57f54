//! Checks a pack's files and turns them into a [`Pack`].
//!
//! `files` parses the YAML and applies extensions. `definitions` gathers every name that the pack
//! defines. Then each entry (an endpoint, rule, case and so on) is compiled as one `Unit`, whose
//! fields share a set of locals. A `Draft` collects the results.

mod calls;
mod cases;
mod checks;
mod definitions;
mod endpoints;
mod entries;
mod files;
mod forms;
mod lower;
mod mistakes;
mod names;
mod release;
mod rules;
mod unit;
mod xml_models;

use std::sync::Arc;

use definitions::Definitions;
use endpoints::Endpoints;
use files::ParsedFile;
use serde_saphyr::Spanned;
use unit::{Unit, Uses};

use super::eval::Resources;
use super::expr::{Expr, Program};
use super::header::Header;
use super::outline::{Kind, Outline, Written};
use super::pack::{self, Drive, Entry, NO_ANSWER, Pack, Task};
use super::source::{PackError, PackSource, SourceFile};
use super::syntax::{self, Field, File, Name, Names, Selecting, line};
use super::value::Value;
use super::{CaseInfo, PackInfo, RuleInfo};
use crate::util::suggest;

/// How much of a pack to compile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// What judging needs, leaving each schema until it is used.
    Quick,
    /// Every schema too, so that no mistake is left to find.
    Checked,
    /// The files under `examples/` too.
    WithExamples,
}

/// Compiles a pack's `recognise`, which can use none of its definitions.
pub fn recogniser(
    header: &Header,
    source: &SourceFile,
    field: &Field,
) -> Result<Program, PackError> {
    let file = ParsedFile::new(0, source, File::default());
    let definitions = Definitions::empty(header, Depth::Quick);
    Unit::new(&definitions, &file, Uses::EXCHANGE).program(|unit| unit.expression(field))
}

pub fn pack(header: &Header, source: &PackSource, depth: Depth) -> Result<Pack, PackError> {
    let own = files::parse(source, 0..source.released.start, depth)?;
    let extensions = source
        .extensions
        .iter()
        .map(|range| files::parse(source, range.clone(), depth));
    let extensions = extensions.collect::<Result<_, _>>()?;
    if source.released.is_empty() {
        build(header, source, depth, files::extend(own, extensions))
    } else {
        release::compile(header, source, depth, own, extensions)
    }
}

fn build(
    header: &Header,
    source: &PackSource,
    depth: Depth,
    mut files: Vec<ParsedFile<'_>>,
) -> Result<Pack, PackError> {
    files::sort(&mut files);
    let mut definitions = Definitions::empty(header, depth);
    files
        .iter()
        .try_for_each(|parsed| definitions.add(parsed))?;
    xml_models::add(&mut definitions, &files)?;
    definitions.compile_all()?;
    let parts: Vec<Part> = files
        .iter()
        .map(|parsed| Part {
            definitions: &definitions,
            parsed,
        })
        .collect();

    let mut draft = Draft::default();
    for part in &parts {
        draft
            .warnings
            .extend(definitions.check_schemas(part.parsed)?);
        draft.endpoints.add(part)?;
    }
    parts
        .iter()
        .try_for_each(|part| draft.add_conversations(part))?;
    draft.add_rules(&parts)?;
    let planned: Vec<_> = parts.iter().map(cases::compile).collect::<Result<_, _>>()?;
    parts
        .iter()
        .try_for_each(|part| draft.add_other_entries(part))?;
    draft.add_memories(&definitions, &parts)?;

    let (resources, mut outline) = definitions.finish();
    outline.renamed = files
        .iter()
        .find_map(|parsed| parsed.file.renamed.clone())
        .unwrap_or_default();
    let titles = files
        .iter()
        .flat_map(|parsed| &parsed.file.groups)
        .collect();
    let cases = cases::expand(
        source,
        &resources,
        planned.iter().flatten(),
        &draft.rule_infos,
        &titles,
    )?;
    cases::check_credits(source, &draft.credits, &cases)?;
    Ok(draft.finish(header, resources, outline, cases))
}

/// One file of the pack being compiled.
struct Part<'d, 'f> {
    definitions: &'d Definitions<'f>,
    parsed: &'f ParsedFile<'f>,
}

impl<'d, 'f> Part<'d, 'f> {
    fn file(&self) -> &'f File {
        &self.parsed.file
    }

    fn error(&self, line: usize, message: impl Into<String>) -> PackError {
        self.parsed.source.error(line, message)
    }

    fn unit(&self, allowed: Uses) -> Unit<'d, 'f> {
        Unit::new(self.definitions, self.parsed, allowed)
    }

    fn entry<T>(
        &self,
        line: usize,
        allowed: Uses,
        selecting: Selecting<'_>,
        body: impl FnOnce(&mut Unit<'d, 'f>) -> Result<T, PackError>,
    ) -> Result<Entry<T>, PackError> {
        self.unit(allowed).entry(line, selecting, body)
    }

    fn program(&self, allowed: Uses, field: &Option<Field>) -> Result<Option<Program>, PackError> {
        field
            .as_ref()
            .map(|field| self.unit(allowed).program(|unit| unit.expression(field)))
            .transpose()
    }

    /// The position of `name` among `known`.
    fn find<'k>(
        &self,
        kind: &str,
        name: &Name,
        known: impl Iterator<Item = &'k str> + Clone,
    ) -> Result<usize, PackError> {
        known
            .clone()
            .position(|known| known == name.value)
            .ok_or_else(|| {
                let error = self.error(line(name), format!("unknown {kind} `{}`", name.value));
                error.hint(suggest::hint(&name.value, known))
            })
    }

    /// The position among `known` of the definition that this file calls `name`.
    fn find_definition<'k>(
        &self,
        kind: Kind,
        name: &Name,
        known: impl Iterator<Item = &'k str> + Clone,
    ) -> Result<usize, PackError> {
        let mut key = name.clone();
        key.value = self.parsed.key(kind, &name.value).to_owned();
        self.find(kind.noun(), &key, known)
    }
}

const ON_EXCHANGE: Uses = Uses::EXCHANGE.and(Uses::MEMORY);
const IN_CONVERSATION: Uses = Uses::STEPS.and(Uses::MEMORY);
const DEFAULT_LIMIT: usize = 10_000;

/// The entries of a pack that have been compiled so far.
#[derive(Default)]
struct Draft {
    endpoints: Endpoints,
    rule_infos: Vec<RuleInfo>,
    written_rules: Vec<Written>,
    rules: Vec<Entry<pack::Rule>>,
    credits: Vec<Entry<pack::Credit>>,
    memories: Vec<pack::Memory>,
    writes: Vec<Entry<pack::Write>>,
    conversations: Vec<pack::Conversation>,
    drive: Option<Drive>,
    samples: Vec<(String, Entry<Expr>)>,
    examples: Vec<Entry<Expr>>,
    warnings: Vec<String>,
}

impl Draft {
    fn add_conversations(&mut self, part: &Part) -> Result<(), PackError> {
        for (name, written) in &part.file().conversations {
            for (step, syntax) in written.value.steps.iter().enumerate() {
                let task = Task::Step {
                    conversation: self.conversations.len(),
                    step,
                };
                self.endpoints.assign(part, &syntax.on, task)?;
            }
            let name = part.parsed.key(Kind::Conversation, name);
            self.conversations
                .push(entries::conversation(part, name, &written.value)?);
        }
        Ok(())
    }

    fn add_rules(&mut self, parts: &[Part]) -> Result<(), PackError> {
        for rule in rules::list(parts)? {
            let task = Task::Rule(self.rules.len());
            let allowed =
                self.assign(rule.part, &rule.syntax.on, &rule.syntax.conversation, task)?;
            let (entry, written) = rule.compile(allowed)?;
            self.rules.push(entry);
            self.written_rules.push(written);
            self.rule_infos.push(rule.info);
        }
        Ok(())
    }

    fn add_other_entries(&mut self, part: &Part) -> Result<(), PackError> {
        let file = part.file();
        for credit in &file.credits {
            let task = Task::Credit(self.credits.len());
            let allowed = self.assign(part, &credit.on, &credit.conversation, task)?;
            self.credits.push(entries::credit(part, allowed, credit)?);
        }
        for write in file.remember.iter().filter(|_| !part.parsed.is_borrowed) {
            self.add_write(part, write)?;
        }
        if let Some(written) = &file.drive {
            let drive = self.drive.get_or_insert_default();
            drive.writes = drive.writes.take().or_else(|| written.writes.clone());
            drive.needs_token |= written.token == Some(syntax::Need::Required);
            drive
                .steps
                .extend(entries::drive_steps(part, &written.steps)?);
            drive
                .cleanup
                .extend(entries::drive_steps(part, &written.cleanup)?);
        }
        for (name, sample) in &file.samples {
            self.samples
                .push((name.clone(), entries::sample(part, sample)?));
        }
        for example in &file.examples {
            self.examples.push(entries::example(part, example)?);
        }
        Ok(())
    }

    fn add_write(&mut self, part: &Part, write: &syntax::Write) -> Result<(), PackError> {
        let entry = entries::write(part, write)?;
        part.definitions
            .compiled(&part.definitions.memories[entry.body.memory])?;
        self.endpoints
            .assign(part, &write.on, Task::Write(self.writes.len()))?;
        self.writes.push(entry);
        Ok(())
    }

    /// Comes last, since a borrowed memory is filled only if something reads it.
    fn add_memories(
        &mut self,
        definitions: &Definitions<'_>,
        parts: &[Part],
    ) -> Result<(), PackError> {
        let borrowed = parts.iter().filter(|part| part.parsed.is_borrowed);
        let mut waiting: Vec<_> = borrowed
            .flat_map(|part| part.file().remember.iter().map(move |write| (part, write)))
            .collect();
        let is_needed = |(part, write): &(&Part, &syntax::Write)| {
            let memory = definitions
                .memories
                .get(part.parsed.key(Kind::Memory, &write.memory.value));
            memory.is_some_and(|memory| memory.is_needed())
        };
        while let Some(position) = waiting.iter().position(is_needed) {
            let (part, write) = waiting.remove(position);
            self.add_write(part, write)?;
        }
        let written = parts.iter().flat_map(|part| &part.file().memory);
        for ((name, memory), definition) in written.zip(definitions.memories.values()) {
            let per = if definition.is_needed() {
                definitions.compiled(definition)?.0
            } else {
                Arc::new(Program {
                    root: Expr::constant(Value::Null),
                    slots: 0,
                })
            };
            let limit = memory.limit.unwrap_or(DEFAULT_LIMIT);
            self.memories.push(pack::Memory {
                name: name.clone(),
                per,
                limit,
            });
        }
        Ok(())
    }

    /// Gives a rule or credit to its endpoints or its conversation, and tells what it may read there.
    fn assign(
        &mut self,
        part: &Part,
        on: &Option<Spanned<Names>>,
        conversation: &Option<Name>,
        task: Task,
    ) -> Result<Uses, PackError> {
        let Some(name) = conversation else {
            return self.endpoints.assign(part, on, task).map(|()| ON_EXCHANGE);
        };
        if let Some(on) = on {
            let error = part.error(line(on), "`on` and `conversation` do not go together");
            return Err(error.hint("a conversation's steps say which endpoints it follows"));
        }
        let known = self.conversations.iter().map(|known| known.name.as_str());
        let index = part.find_definition(Kind::Conversation, name, known)?;
        self.conversations[index].tasks.push(task);
        Ok(IN_CONVERSATION)
    }

    fn finish(
        mut self,
        header: &Header,
        resources: Resources,
        outline: Outline,
        cases: Vec<CaseInfo>,
    ) -> Pack {
        let case_numbers = cases
            .iter()
            .zip(0..)
            .map(|(case, number)| (case.id.clone(), number))
            .collect();
        let no_answer_rule = self.rule_infos.len();
        self.rule_infos.push(RuleInfo {
            id: NO_ANSWER.to_owned(),
            title: "An answer came, so that it could be judged".to_owned(),
            source: "gridtap".to_owned(),
            erratum: None,
        });
        let (titles, endpoints, routes, tasks) = self.endpoints.finish();
        Pack {
            info: Arc::new(PackInfo {
                name: header.name.clone(),
                title: header.title.clone(),
                version: header.version.clone(),
                roles: header.roles.clone(),
                endpoints: titles,
                rules: self.rule_infos,
                cases,
            }),
            resources,
            endpoints,
            routes,
            tasks,
            rules: self.rules,
            no_answer_rule,
            credits: self.credits,
            case_numbers,
            memories: self.memories,
            writes: self.writes,
            conversations: self.conversations,
            drive: self.drive,
            samples: self.samples,
            examples: self.examples,
            outline: Outline {
                rules: self.written_rules,
                ..outline
            },
            warnings: self.warnings,
        }
    }
}
