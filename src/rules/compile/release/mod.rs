//! Keeps extensions working that were written for the packs of release 0.1.0.
//!
//! Those packs are built in as an archive, and each of today's packs has a `renamed` table that
//! says what became of their names. An extension is *old* if it fits the archived pack.
//!
//! - An old name stands for its successor. One that has none is *borrowed*: its archived
//!   definition joins the pack, under a name that nothing else can have.
//! - A copy of an archived file counts only for the entries in which it differs (`changes`), so the
//!   rest of the pack stays today's.
//! - If a change has no counterpart in today's pack, the extension is applied to the archived pack
//!   instead, and the user is told.

mod changes;

use std::cmp::Ordering;
use std::rc::Rc;

use foldhash::HashSet;
use serde_json::json;

use super::files::{self, Aliases, ParsedFile};
use super::{Depth, build};
use crate::rules::header::Header;
use crate::rules::outline::Kind;
use crate::rules::pack::Pack;
use crate::rules::source::{PackError, PackSource, RELEASE, SourceFile};
use crate::rules::syntax::{File, Renamed};

type Files<'s> = Vec<ParsedFile<'s>>;

pub fn compile<'s>(
    header: &Header,
    source: &'s PackSource,
    depth: Depth,
    current: Files<'s>,
    extensions: Vec<Files<'s>>,
) -> Result<Pack, PackError> {
    let released = files::parse(source, source.released.clone(), depth)?;
    let versions = Versions {
        header,
        source,
        depth,
        current,
        released,
    };
    let are_old = versions.find_old(&extensions);
    let Some(first_old) = are_old.iter().position(|is_old| *is_old) else {
        return versions
            .on_current(&extensions, &are_old)
            .map_err(Obstacle::into_error);
    };
    let obstacle = match versions.on_current(&extensions, &are_old) {
        Ok(pack) => return Ok(pack),
        Err(obstacle) => obstacle,
    };
    let path = &source.files[source.extensions[first_old].start].path;
    let files = files::extend(versions.released, extensions);
    let (mut pack, cause) = match (build(header, source, depth, files), obstacle) {
        (Ok(pack), Obstacle::Change(cause) | Obstacle::Mistake(cause)) => (pack, cause),
        (Err(error), Obstacle::Change(_)) | (Err(_), Obstacle::Mistake(error)) => {
            return Err(error);
        }
    };
    pack.warnings.push(format!(
        "{path} was written for release {RELEASE} and does not fit today's {name} ({}), so {name} judges by \
         the rules of that release; `gridtap rules export {name}` gives today's files",
        cause.summary(),
        name = header.name,
    ));
    Ok(pack)
}

/// Why an extension cannot be applied to today's pack.
enum Obstacle {
    /// It changes something that has no counterpart there.
    Change(PackError),
    /// The two do not compile together.
    Mistake(PackError),
}

impl Obstacle {
    fn into_error(self) -> PackError {
        let (Self::Change(error) | Self::Mistake(error)) = self;
        error
    }
}

/// A pack as it is today, and as it was released.
struct Versions<'h, 's> {
    header: &'h Header,
    source: &'s PackSource,
    depth: Depth,
    current: Files<'s>,
    released: Files<'s>,
}

impl<'s> Versions<'_, 's> {
    /// For each extension, whether it was written for the released pack.
    fn find_old(&self, extensions: &[Files<'s>]) -> Vec<bool> {
        let mut as_released = self.released.clone();
        let mut are_old = Vec::new();
        for extension in extensions {
            // That release replaced whole files only, and refused a name that was defined twice.
            let mut extended = as_released.clone();
            files::remove_replaced_files(&mut extended, extension);
            extended.extend(extension.iter().map(|file| ParsedFile {
                layer: 0,
                ..file.clone()
            }));
            let likeness: Vec<_> = extension
                .iter()
                .filter_map(|file| self.likeness(file.source))
                .collect();
            let is_old = if extension.iter().any(|parsed| self.is_current(&parsed.file))
                || likeness.contains(&Ordering::Greater)
            {
                false
            } else if likeness.is_empty() {
                build(self.header, self.source, self.depth, extended.clone()).is_ok()
            } else {
                likeness.contains(&Ordering::Less)
            };
            if is_old {
                as_released = extended;
            }
            are_old.push(is_old);
        }
        are_old
    }

    /// Whether a file shows that it was written for today's pack.
    fn is_current(&self, file: &File) -> bool {
        let has_rule = |files: &Files<'_>, id: &str| {
            files
                .iter()
                .flat_map(|parsed| &parsed.file.rules)
                .any(|rule| rule.id.value == id)
        };
        let mut ids = file.rules.iter().map(|rule| rule.id.value.as_str());
        file.current
            || !file.checks.is_empty()
            || !file.xml_models.is_empty()
            || ids.any(|id| has_rule(&self.current, id) && !has_rule(&self.released, id))
    }

    /// If `file` is an edited copy: whether it is more like today's file of its name, or less, than the released one.
    fn likeness(&self, file: &SourceFile) -> Option<Ordering> {
        let today = shared_lines(file, &self.current);
        let released = shared_lines(file, &self.released);
        let is_copy = 2 * today.max(released)? >= file.text.lines().count();
        is_copy.then(|| today.cmp(&released))
    }

    fn on_current(&self, extensions: &[Files<'s>], are_old: &[bool]) -> Result<Pack, Obstacle> {
        let mut pack = self.current.clone();
        self.restore_endpoint_data(&mut pack);
        let old_aliases = Rc::new(self.aliases(true));
        pack.extend(
            self.released
                .iter()
                .map(|file| self.borrow(file, &old_aliases)),
        );
        for (extension, is_old) in extensions.iter().zip(are_old) {
            let mut extension = extension.clone();
            let mut aliases = self.aliases(*is_old);
            if *is_old {
                self.hide_own_names(extensions, are_old, &mut aliases);
            }
            let aliases = Rc::new(aliases);
            for file in &mut extension {
                file.aliases = Rc::clone(&aliases);
                if *is_old {
                    changes::isolate(file, &self.released, &self.current)
                        .map_err(Obstacle::Change)?;
                }
                rename_schemas(file);
            }
            if !is_old {
                files::remove_replaced_files(&mut pack, &extension);
            }
            files::add_by_name(&mut pack, extension);
        }
        build(self.header, self.source, self.depth, pack).map_err(Obstacle::Mistake)
    }

    /// What each released name stands for. Only an old file keeps the old meaning of a name that is still in use.
    fn aliases(&self, is_old: bool) -> Aliases {
        let none = Renamed::default();
        let table = self
            .current
            .iter()
            .find_map(|parsed| parsed.file.renamed.as_ref());
        let present = names(&self.current);
        let mut aliases = Aliases::default();
        for (kind, name) in names(&self.released) {
            if is_old || !present.contains(&(kind, name)) {
                let successor = table.unwrap_or(&none).successor(kind, name);
                let successor = successor.filter(|new| present.contains(&(kind, *new)));
                let key = successor.map_or_else(|| private_name(name), str::to_owned);
                aliases
                    .entry(kind)
                    .or_default()
                    .insert(name.to_owned(), key);
            }
        }
        aliases
    }

    /// Keeps the old extensions' own names from replacing those that the pack has gained since.
    fn hide_own_names(&self, extensions: &[Files<'s>], are_old: &[bool], aliases: &mut Aliases) {
        let present = names(&self.current);
        let old = extensions
            .iter()
            .zip(are_old)
            .filter(|(_, is_old)| **is_old);
        for (kind, name) in old.flat_map(|(extension, _)| names(extension)) {
            if present.contains(&(kind, name)) {
                let names = aliases.entry(kind).or_default();
                names
                    .entry(name.to_owned())
                    .or_insert_with(|| private_name(name));
            }
        }
    }

    /// The definitions of a released file that have no successor.
    fn borrow(&self, released: &ParsedFile<'s>, aliases: &Rc<Aliases>) -> ParsedFile<'s> {
        let is_gone = |kind, name: &str| is_private(files::key(aliases, kind, name));
        let old = released.file.clone();
        let mut file = File {
            namespaces: old.namespaces,
            tables: old.tables,
            lets: old.lets,
            functions: old.functions,
            memory: old.memory,
            remember: old.remember,
            samples: old.samples,
            ..File::default()
        };
        file.retain_definitions(is_gone);
        file.remember
            .retain(|write| is_gone(Kind::Memory, &write.memory.value));
        file.samples.retain(|name, _| {
            self.current
                .iter()
                .all(|own| !own.file.samples.contains_key(name))
        });
        // A schema's name may be worked out from data, so each stays reachable under its old one.
        let present = names(&self.current);
        for (name, mut schema) in old.schemas {
            if !is_gone(Kind::Schema, &name) {
                schema.value = json!({"$ref": format!("#/$defs/{}", files::key(aliases, Kind::Schema, &name))});
            }
            if !present.contains(&(Kind::Schema, name.as_str())) {
                file.schemas.insert(name, schema);
            }
        }
        ParsedFile {
            aliases: Rc::clone(aliases),
            is_borrowed: true,
            ..ParsedFile::new(released.index, released.source, file)
        }
    }

    /// Gives endpoints back the tags and `with` keys that the pack has stopped using.
    fn restore_endpoint_data(&self, pack: &mut Files<'s>) {
        let all = || {
            self.current
                .iter()
                .flat_map(|parsed| parsed.file.endpoints.values())
        };
        let tags: HashSet<_> = all().flat_map(|endpoint| &endpoint.value.tags).collect();
        let keys: HashSet<_> = all()
            .flat_map(|endpoint| endpoint.value.with.keys())
            .collect();
        for (name, endpoint) in pack
            .iter_mut()
            .flat_map(|parsed| &mut parsed.file.endpoints)
        {
            let Some(old) = self
                .released
                .iter()
                .find_map(|parsed| parsed.file.endpoints.get(name))
            else {
                continue;
            };
            let old = old.value.clone();
            endpoint
                .value
                .tags
                .extend(old.tags.into_iter().filter(|tag| !tags.contains(tag)));
            endpoint
                .value
                .with
                .extend(old.with.into_iter().filter(|(key, _)| !keys.contains(key)));
        }
    }
}

/// Files an extension's schemas under the names that they have today.
fn rename_schemas(parsed: &mut ParsedFile<'_>) {
    for (name, schema) in std::mem::take(&mut parsed.file.schemas) {
        let key = parsed.key(Kind::Schema, &name);
        let new_name = if is_private(key) { &name } else { key }.to_owned();
        parsed.file.schemas.insert(new_name, schema);
    }
}

fn names<'f>(files: &'f [ParsedFile<'_>]) -> HashSet<(Kind, &'f str)> {
    files
        .iter()
        .flat_map(|parsed| parsed.file.definitions())
        .collect()
}

/// No expression can spell it, since it holds a space.
fn private_name(name: &str) -> String {
    format!("{name} ({RELEASE})")
}

pub(super) fn is_private(name: &str) -> bool {
    name.strip_suffix(')')
        .is_some_and(|name| name.ends_with(RELEASE))
}

/// How many lines of `file` its namesake among `files` has too.
fn shared_lines(file: &SourceFile, files: &[ParsedFile<'_>]) -> Option<usize> {
    let namesake = files.iter().find(|other| other.source.name == file.name)?;
    let lines: HashSet<&str> = namesake.source.text.lines().collect();
    Some(
        file.text
            .lines()
            .filter(|line| lines.contains(line))
            .count(),
    )
}
