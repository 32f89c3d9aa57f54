//! Checks a pack's files and turns them into a [`Pack`].

mod cases;
mod checks;
mod definitions;
mod endpoints;
mod entries;
mod extension;
mod forms;
mod lower;
mod names;
mod unit;
mod xml_models;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use definitions::Definitions;
use endpoints::Endpoints;
use serde_saphyr::Spanned;
use unit::{Unit, Uses};

use super::eval::Resources;
use super::expr::Program;
use super::header::Header;
use super::pack::{self, Drive, Entry, NO_ANSWER, Origin, Pack, Task};
use super::source::{PackError, PackSource, SourceFile};
use super::syntax::{self, Field, File, Name, Names, Selecting, line};
use super::{PackInfo, RuleInfo};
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

pub fn recogniser(
    header: &Header,
    source: &SourceFile,
    field: &Field,
) -> Result<Program, PackError> {
    Unit::new(&Definitions::empty(header), source, Uses::EXCHANGE)
        .program(|unit| unit.expression(field))
}

pub fn pack(header: &Header, source: &PackSource, depth: Depth) -> Result<Pack, PackError> {
    let files = extension::apply(source, parse(source, depth)?);
    let mut definitions = Definitions::empty(header);
    files
        .iter()
        .try_for_each(|parsed| definitions.add(parsed.source, &parsed.file))?;
    xml_models::add(&mut definitions, source, &files)?;
    definitions.compile_all()?;
    let parts: Vec<Part> = files
        .iter()
        .map(|parsed| Part {
            definitions: &definitions,
            index: parsed.index,
            source: parsed.source,
            file: &parsed.file,
        })
        .collect();

    let mut draft = Draft::default();
    for part in &parts {
        definitions.check_schemas(part.source, part.file, depth != Depth::Quick)?;
        draft.endpoints.add(part)?;
    }
    parts
        .iter()
        .try_for_each(|part| draft.add_conversations(part))?;
    parts.iter().try_for_each(|part| draft.add_rules(part))?;
    let planned: Vec<_> = parts.iter().map(cases::compile).collect::<Result<_, _>>()?;
    parts.iter().try_for_each(|part| draft.add_the_rest(part))?;

    let (shared, Definitions { schemas, .. }) = (definitions.lets.len(), definitions);
    let resources = Resources {
        namespaces: header.resources.namespaces.clone(),
        schemas,
        shared,
    };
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
    draft.finish(header, source, resources, cases)
}

/// One of a pack's files, as its YAML reads.
struct ParsedFile<'s> {
    /// Its position in the pack's source.
    index: usize,
    source: &'s SourceFile,
    file: File,
}

fn parse(pack: &PackSource, depth: Depth) -> Result<Vec<ParsedFile<'_>>, PackError> {
    let is_wanted = |(_, source): &(usize, &SourceFile)| {
        !source.holds_examples() || depth == Depth::WithExamples
    };
    let wanted: Vec<_> = pack.files.iter().enumerate().filter(is_wanted).collect();
    // Reading YAML is most of the time that a small `check` takes, so two threads share it.
    let next = AtomicUsize::new(0);
    let parsed: Vec<_> = wanted.iter().map(|_| OnceLock::new()).collect();
    let work = || {
        while let Some((position, (_, source))) = wanted
            .iter()
            .enumerate()
            .nth(next.fetch_add(1, Ordering::Relaxed))
        {
            parsed[position].get_or_init(|| File::parse(source));
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(work);
        work();
    });

    let mut files = Vec::new();
    for ((index, source), file) in wanted
        .into_iter()
        .zip(parsed.into_iter().filter_map(OnceLock::into_inner))
    {
        let file = file?;
        if let Some(key) = file.header_key().filter(|_| index > 0) {
            let hint = if source.is_extension() {
                "a folder that extends a pack keeps that pack's name, facts and roles"
            } else {
                "move it to pack.yaml"
            };
            return Err(source
                .error(
                    source.line_with(1, &format!("{key}:")),
                    format!("`{key}` does not belong here"),
                )
                .hint(hint));
        }
        files.push(ParsedFile {
            index,
            source,
            file,
        });
    }
    Ok(files)
}

/// One file of the pack being compiled.
struct Part<'d, 'f> {
    definitions: &'d Definitions<'f>,
    index: usize,
    source: &'f SourceFile,
    file: &'f File,
}

impl<'d, 'f> Part<'d, 'f> {
    fn unit(&self, allowed: Uses) -> Unit<'d, 'f> {
        Unit::new(self.definitions, self.source, allowed)
    }

    fn entry<T>(
        &self,
        line: usize,
        allowed: Uses,
        selecting: Selecting<'_>,
        body: impl FnOnce(&mut Unit<'d, 'f>) -> Result<T, PackError>,
    ) -> Result<Entry<T>, PackError> {
        let mut unit = self.unit(allowed);
        let selection = unit.selection(selecting)?;
        let body = body(&mut unit)?;
        Ok(Entry {
            origin: Origin {
                file: self.index,
                line,
            },
            slots: unit.slots,
            selection,
            body,
        })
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
                let error = self
                    .source
                    .error(line(name), format!("unknown {kind} `{}`", name.value));
                error.hint(suggest::hint(&name.value, known))
            })
    }
}

const ON_EXCHANGE: Uses = Uses::EXCHANGE.and(Uses::MEMORY);
const IN_CONVERSATION: Uses = Uses::STEPS.and(Uses::MEMORY);
const DEFAULT_LIMIT: usize = 10_000;

#[derive(Default)]
struct Draft {
    endpoints: Endpoints,
    rule_infos: Vec<RuleInfo>,
    rules: Vec<Entry<pack::Rule>>,
    credits: Vec<Entry<pack::Credit>>,
    memories: Vec<pack::Memory>,
    writes: Vec<Entry<pack::Write>>,
    conversations: Vec<pack::Conversation>,
    drive: Option<Drive>,
    samples: Vec<(String, Entry<super::expr::Expr>)>,
    examples: Vec<Entry<super::expr::Expr>>,
}

impl Draft {
    fn add_conversations(&mut self, part: &Part) -> Result<(), PackError> {
        for (name, written) in &part.file.conversations {
            if self.conversations.iter().any(|known| known.name == *name) {
                return Err(part.source.error(
                    line(written),
                    format!("the conversation `{name}` is defined twice"),
                ));
            }
            for (step, syntax) in written.value.steps.iter().enumerate() {
                let task = Task::Step {
                    conversation: self.conversations.len(),
                    step,
                };
                self.endpoints.assign(part, &syntax.on, task)?;
            }
            self.conversations
                .push(entries::conversation(part, name, &written.value)?);
        }
        Ok(())
    }

    fn add_rules(&mut self, part: &Part) -> Result<(), PackError> {
        for rule in &part.file.rules {
            let id = &rule.id.value;
            if id == NO_ANSWER || self.rule_infos.iter().any(|known| known.id == *id) {
                let error = part
                    .source
                    .error(line(&rule.id), format!("the rule `{id}` is defined twice"));
                return Err(error.hint("give each rule an id of its own"));
            }
            let allowed = self.assign(
                part,
                &rule.on,
                &rule.conversation,
                Task::Rule(self.rules.len()),
            )?;
            self.rules.push(entries::rule(part, allowed, rule)?);
            self.rule_infos.push(RuleInfo {
                id: id.clone(),
                title: rule.title.trim().to_owned(),
                source: rule
                    .source
                    .as_deref()
                    .unwrap_or(&part.definitions.header.title)
                    .trim()
                    .to_owned(),
                erratum: rule
                    .erratum
                    .as_deref()
                    .map(|erratum| erratum.trim().to_owned()),
            });
        }
        Ok(())
    }

    fn add_the_rest(&mut self, part: &Part) -> Result<(), PackError> {
        let definitions = part.definitions;
        for credit in &part.file.credits {
            let allowed = self.assign(
                part,
                &credit.on,
                &credit.conversation,
                Task::Credit(self.credits.len()),
            )?;
            self.credits.push(entries::credit(part, allowed, credit)?);
        }
        for (name, memory) in &part.file.memory {
            let (per, _) = definitions.compiled(name, &definitions.memories[name.as_str()])?;
            self.memories.push(pack::Memory {
                name: name.clone(),
                per,
                limit: memory.limit.unwrap_or(DEFAULT_LIMIT),
            });
        }
        for write in &part.file.remember {
            self.endpoints
                .assign(part, &write.on, Task::Write(self.writes.len()))?;
            self.writes.push(entries::write(part, write)?);
        }
        if let Some(written) = &part.file.drive {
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
        for (name, sample) in &part.file.samples {
            self.samples
                .push((name.clone(), entries::sample(part, sample)?));
        }
        for example in &part.file.examples {
            self.examples.push(entries::example(part, example)?);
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
            let error = part
                .source
                .error(line(on), "`on` and `conversation` do not go together");
            return Err(error.hint("a conversation's steps say which endpoints it follows"));
        }
        let index = part.find(
            "conversation",
            name,
            self.conversations.iter().map(|known| known.name.as_str()),
        )?;
        self.conversations[index].tasks.push(task);
        Ok(IN_CONVERSATION)
    }

    fn finish(
        mut self,
        header: &Header,
        source: &PackSource,
        resources: Resources,
        cases: Vec<super::CaseInfo>,
    ) -> Result<Pack, PackError> {
        let case_numbers = cases
            .iter()
            .zip(0..)
            .map(|(case, number)| (case.id.clone(), number))
            .collect();
        cases::check_credits(source, &self.credits, &cases)?;
        self.rule_infos.push(RuleInfo {
            id: NO_ANSWER.to_owned(),
            title: "An answer came, so that it could be judged".to_owned(),
            source: "gridtap".to_owned(),
            erratum: None,
        });
        let (titles, endpoints, routes, tasks) = self.endpoints.finish();
        Ok(Pack {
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
            credits: self.credits,
            case_numbers,
            memories: self.memories,
            writes: self.writes,
            conversations: self.conversations,
            drive: self.drive,
            samples: self.samples,
            examples: self.examples,
        })
    }
}
