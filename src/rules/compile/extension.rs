//! Applies the folders that extend a pack.

use super::ParsedFile;
use crate::rules::source::{MAIN_FILE, PackSource};
use crate::rules::syntax::{File, signature_name};

/// The files that make up the pack once its extensions are applied, in order of name.
pub fn apply<'s>(source: &PackSource, mut files: Vec<ParsedFile<'s>>) -> Vec<ParsedFile<'s>> {
    let mut take =
        |end: usize| -> Vec<_> { files.extract_if(.., |file| file.index < end).collect() };
    let mut pack = take(
        source
            .extensions
            .first()
            .map_or(usize::MAX, |first| first.start),
    );
    for extension in &source.extensions {
        overlay(&mut pack, take(extension.end));
    }
    pack.sort_by_key(|file| (file.source.name != MAIN_FILE, &file.source.name));
    pack
}

/// Adds `extension` to `pack`. Its files and named entries replace those of the same name.
fn overlay<'s>(pack: &mut Vec<ParsedFile<'s>>, extension: Vec<ParsedFile<'s>>) {
    for new in &extension {
        pack.retain(|old| old.source.name != new.source.name || old.source.is_extension());
        for old in pack.iter_mut() {
            remove_replaced(&mut old.file, &new.file);
        }
    }
    pack.extend(extension);
}

fn remove_replaced(old: &mut File, new: &File) {
    let is_among = |signature: &str, signatures: &mut dyn Iterator<Item = &String>| {
        signatures
            .map(|other| signature_name(other))
            .any(|name| name == signature_name(signature))
    };
    old.tables.retain(|name, _| !new.tables.contains_key(name));
    old.lets.retain(|name, _| !new.lets.contains_key(name));
    old.functions
        .retain(|signature, _| !is_among(signature, &mut new.functions.keys()));
    old.checks
        .retain(|signature, _| !is_among(signature, &mut new.checks.keys()));
    old.schemas
        .retain(|name, _| !new.schemas.contains_key(name));
    old.endpoints
        .retain(|name, _| !new.endpoints.contains_key(name));
    old.memory.retain(|name, _| !new.memory.contains_key(name));
    old.conversations
        .retain(|name, _| !new.conversations.contains_key(name));
    old.groups.retain(|name, _| !new.groups.contains_key(name));
    old.samples
        .retain(|name, _| !new.samples.contains_key(name));
    old.rules.retain(|rule| {
        new.rules
            .iter()
            .all(|other| other.id.value != rule.id.value)
    });
}
