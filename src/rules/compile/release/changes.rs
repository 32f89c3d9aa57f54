//! Finds what a file of an old extension changes in the released pack.

use indexmap::IndexMap;
use serde_json::Value as Json;

use super::{is_private, names};
use crate::rules::compile::files::{self, ParsedFile};
use crate::rules::outline::Kind;
use crate::rules::source::PackError;
use crate::rules::syntax::{Fields, File, parse_yaml};

/// Leaves in `parsed` only what it changes or adds, in a form that today's pack can take.
pub fn isolate(
    parsed: &mut ParsedFile<'_>,
    released: &[ParsedFile<'_>],
    current: &[ParsedFile<'_>],
) -> Result<(), PackError> {
    let source = parsed.source;
    let obstacle = |word: &str, what: String| source.error(source.line_with(1, word), what);
    if let Some(original) = released.iter().find(|old| old.source.name == source.name) {
        let old: Json = parse_yaml(original.source)?;
        let new: Json = parse_yaml(source)?;
        if let Some(section) = section_with_a_loss(&old, &new) {
            return Err(obstacle(
                section,
                format!("it changes or leaves out an entry of `{section}`"),
            ));
        }
        drop_unchanged(&mut parsed.file, &old, &new);
    }

    let released_names = names(released);
    for (kind, name) in parsed.file.definitions() {
        let is_hidden = is_private(parsed.key(kind, name));
        let has_no_counterpart = if released_names.contains(&(kind, name)) {
            is_hidden || matches!(kind, Kind::Memory | Kind::Conversation)
        } else {
            is_hidden && kind == Kind::Schema
        };
        if has_no_counterpart {
            return Err(obstacle(
                name,
                format!("it defines the {} `{name}`", kind.noun()),
            ));
        }
    }
    for name in parsed.file.remember.iter().map(|write| &write.memory.value) {
        if is_private(parsed.key(Kind::Memory, name))
            && released_names.contains(&(Kind::Memory, name))
        {
            return Err(obstacle(name, format!("it writes to the memory `{name}`")));
        }
    }
    // The pack's rules would apply to it, and may read data that it lacks.
    for (name, endpoint) in &parsed.file.endpoints {
        let mut known = released.iter().flat_map(|old| &old.file.endpoints);
        let shares_tag = |tags: &[String]| tags.iter().any(|tag| endpoint.value.tags.contains(tag));
        if known.any(|(other, old)| other == name || shares_tag(&old.value.tags)) {
            return Err(obstacle(name, format!("it defines the endpoint `{name}`")));
        }
    }

    let ParsedFile { file, aliases, .. } = parsed;
    for (kind, edited) in [
        (Kind::Table, &mut file.tables),
        (Kind::Schema, &mut file.schemas),
    ] {
        for (name, field) in edited {
            let old = data(released, kind, name);
            if let Some((old, today)) =
                old.zip(data(current, kind, files::key(aliases, kind, name)))
            {
                let conflict =
                    || obstacle(name, format!("it changes the {} `{name}`", kind.noun()));
                field.value = merge(old, &field.value, today).ok_or_else(conflict)?;
            }
        }
    }
    Ok(())
}

/// A section in which `new` lacks an entry of `old`, where that cannot be told from an addition by name.
fn section_with_a_loss(old: &Json, new: &Json) -> Option<&'static str> {
    let lost = |section: &str| match (&old[section], &new[section]) {
        (Json::Null, _) => false,
        (old, new) if section == "drive" => old != new,
        (Json::Object(old), new) => old.keys().any(|name| new.get(name).is_none()),
        (old, new) if section == "rules" => items(old)
            .iter()
            .any(|rule| items(new).iter().all(|other| other["id"] != rule["id"])),
        (old, new) => items(old).iter().any(|item| !items(new).contains(item)),
    };
    let sections = [
        "rules",
        "endpoints",
        "conversations",
        "remember",
        "credits",
        "cases",
        "drive",
        "examples",
    ];
    sections.into_iter().find(|section| lost(section))
}

fn drop_unchanged(file: &mut File, old: &Json, new: &Json) {
    fn named<T>(entries: &mut IndexMap<String, T>, [old, new]: [&Json; 2]) {
        entries.retain(|name, _| old.get(name).is_none() || old.get(name) != new.get(name));
    }
    fn listed<T>(entries: &mut Vec<T>, [old, new]: [&Json; 2]) {
        let mut written = items(new).iter();
        entries.retain(|_| {
            written
                .next()
                .is_none_or(|entry| !items(old).contains(entry))
        });
    }
    let both = |section: &str| [&old[section], &new[section]];
    named(&mut file.tables, both("tables"));
    named(&mut file.lets, both("let"));
    named(&mut file.functions, both("functions"));
    named(&mut file.schemas, both("schemas"));
    named(&mut file.endpoints, both("endpoints"));
    named(&mut file.memory, both("memory"));
    named(&mut file.conversations, both("conversations"));
    named(&mut file.groups, both("groups"));
    named(&mut file.samples, both("samples"));
    listed(&mut file.rules, both("rules"));
    listed(&mut file.remember, both("remember"));
    listed(&mut file.credits, both("credits"));
    listed(&mut file.cases, both("cases"));
    listed(&mut file.examples, both("examples"));
    file.drive.take_if(|_| old["drive"] == new["drive"]);
}

fn items(list: &Json) -> &[Json] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// The table or schema called `name`.
fn data<'f>(files: &'f [ParsedFile<'_>], kind: Kind, name: &str) -> Option<&'f Json> {
    let section = |file: &'f File| -> &'f Fields {
        if kind == Kind::Table {
            &file.tables
        } else {
            &file.schemas
        }
    };
    files
        .iter()
        .find_map(|parsed| Some(&section(&parsed.file).get(name)?.value))
}

/// `today` with the edits that lead from `old` to `edited`; `None` where both have changed one list or form.
fn merge(old: &Json, edited: &Json, today: &Json) -> Option<Json> {
    match (old, edited, today) {
        _ if edited == old => Some(today.clone()),
        _ if today == old || today == edited => Some(edited.clone()),
        (Json::Object(old), Json::Object(edited), Json::Object(today)) => {
            let mut merged = today.clone();
            for (key, value) in edited
                .iter()
                .filter(|(key, value)| old.get(*key) != Some(value))
            {
                let value = match old.get(key) {
                    Some(old) => merge(old, value, today.get(key)?)?,
                    None => value.clone(),
                };
                merged.insert(key.clone(), value);
            }
            for key in old.keys().filter(|key| !edited.contains_key(*key)) {
                merged.shift_remove(key)?;
            }
            Some(merged.into())
        }
        (_, _, Json::Array(_) | Json::Object(_)) => None,
        _ => Some(edited.clone()),
    }
}
