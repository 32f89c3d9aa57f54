//! Parses a pack's files, and lays those of its extensions over them.

use std::ops::Range;
use std::rc::Rc;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::{HashMap, HashSet};

use super::Depth;
use crate::rules::outline::Kind;
use crate::rules::pack::Origin;
use crate::rules::source::{MAIN_FILE, PackError, PackSource, SourceFile};
use crate::rules::syntax::File;

/// One of a pack's files, as its YAML reads.
#[derive(Clone)]
pub struct ParsedFile<'s> {
    /// Its position in the pack's source.
    pub index: usize,
    /// 0 for the pack's own files, and from 1 for each extension's.
    pub layer: usize,
    pub source: &'s SourceFile,
    pub file: File,
    /// The names that stand for another definition in this file than in the pack's own.
    pub aliases: Rc<Aliases>,
    /// It holds definitions of an earlier release, which are compiled only if something uses them.
    pub is_borrowed: bool,
}

/// For each kind of definition, a name as it is written and the one that it stands for.
pub type Aliases = HashMap<Kind, HashMap<String, String>>;

impl<'s> ParsedFile<'s> {
    pub fn new(index: usize, source: &'s SourceFile, file: File) -> Self {
        Self {
            index,
            layer: 0,
            source,
            file,
            aliases: Rc::default(),
            is_borrowed: false,
        }
    }

    /// The name by which the pack knows what this file calls `name`.
    pub fn key<'n>(&'n self, kind: Kind, name: &'n str) -> &'n str {
        key(&self.aliases, kind, name)
    }

    pub fn origin(&self, line: usize) -> Origin {
        Origin {
            file: self.index,
            line,
        }
    }
}

/// Parses the files in `range`, which are one layer of the pack.
pub fn parse(
    pack: &PackSource,
    range: Range<usize>,
    depth: Depth,
) -> Result<Vec<ParsedFile<'_>>, PackError> {
    let layer = pack
        .extensions
        .iter()
        .filter(|files| files.start <= range.start)
        .count();
    let wanted: Vec<usize> = range
        .filter(|index| !pack.files[*index].holds_examples() || depth == Depth::WithExamples)
        .collect();
    // Reading YAML is most of the time that a small `check` takes, so two threads share it.
    let next = AtomicUsize::new(0);
    let parsed: Vec<_> = wanted.iter().map(|_| OnceLock::new()).collect();
    let work = || {
        while let Some((index, file)) = wanted
            .iter()
            .zip(&parsed)
            .nth(next.fetch_add(1, Ordering::Relaxed))
        {
            file.get_or_init(|| File::parse(&pack.files[*index]));
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(work);
        work();
    });

    let mut files = Vec::new();
    for (index, file) in wanted
        .into_iter()
        .zip(parsed.into_iter().filter_map(OnceLock::into_inner))
    {
        let source = &pack.files[index];
        let file = file?;
        refuse_header_keys(source, &file)?;
        files.push(ParsedFile {
            layer,
            ..ParsedFile::new(index, source, file)
        });
    }
    Ok(files)
}

/// Lays each extension over `pack`. Its files and named entries replace those of the same name.
pub fn extend<'s>(
    mut pack: Vec<ParsedFile<'s>>,
    extensions: Vec<Vec<ParsedFile<'s>>>,
) -> Vec<ParsedFile<'s>> {
    for extension in extensions {
        remove_replaced_files(&mut pack, &extension);
        add_by_name(&mut pack, extension);
    }
    pack
}

pub fn remove_replaced_files(pack: &mut Vec<ParsedFile<'_>>, extension: &[ParsedFile<'_>]) {
    let is_replaced = |old: &SourceFile| {
        !old.is_extension() && extension.iter().any(|new| new.source.name == old.name)
    };
    pack.retain(|old| old.is_borrowed || !is_replaced(old.source));
}

/// Adds the files of `extension`, and takes out the named entries that they replace.
///
/// Rules are left to the compiler, since `for` makes their ids only there.
pub fn add_by_name<'s>(pack: &mut Vec<ParsedFile<'s>>, extension: Vec<ParsedFile<'s>>) {
    for new in &extension {
        let names = new.file.definitions();
        let replaced: HashSet<_> = names
            .map(|(kind, name)| (kind, new.key(kind, name)))
            .collect();
        for ParsedFile { file, aliases, .. } in pack.iter_mut() {
            file.retain_definitions(|kind, name| {
                !replaced.contains(&(kind, key(aliases, kind, name)))
            });
            file.endpoints
                .retain(|name, _| !new.file.endpoints.contains_key(name));
            file.groups
                .retain(|name, _| !new.file.groups.contains_key(name));
            file.samples
                .retain(|name, _| !new.file.samples.contains_key(name));
        }
    }
    pack.extend(extension);
}

/// Sorts files into the order in which their sections are merged.
pub fn sort(files: &mut [ParsedFile<'_>]) {
    files.sort_by_key(|file| (file.source.name != MAIN_FILE, &file.source.name));
}

pub fn key<'n>(aliases: &'n Aliases, kind: Kind, name: &'n str) -> &'n str {
    let alias = aliases.get(&kind).and_then(|names| names.get(name));
    alias.map_or(name, String::as_str)
}

fn refuse_header_keys(source: &SourceFile, file: &File) -> Result<(), PackError> {
    let Some(key) = file.header_key().filter(|_| source.name != MAIN_FILE) else {
        return Ok(());
    };
    let line = source.line_with(1, &format!("{key}:"));
    let error = source.error(line, format!("`{key}` does not belong here"));
    Err(error.hint(if source.is_extension() {
        "a folder that extends a pack keeps that pack's name, facts and roles"
    } else {
        "move it to pack.yaml"
    }))
}
