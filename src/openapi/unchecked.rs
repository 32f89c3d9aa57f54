//! Keeps a value from passing on the strength of a check that was left out.
//!
//! A keyword that cannot be used is replaced by a marker, which the validator ignores. Every schema
//! that reaches a marker gets a *strict copy*, in which the marker refuses each value that the
//! keyword would have judged. Where the two disagree about a value, the missing check would decide.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value as Json, json};

use super::schemas::refer;
use crate::rules::schema::{references, referred_name};

const MARKER: &str = "x-unchecked";
const STRICT_SUFFIX: &str = ".strict-copy";

/// The schema that stands for a keyword that cannot be used.
pub fn marker(keyword: &str) -> Json {
    let judged_type = match keyword {
        "pattern" | "format" | "minLength" | "maxLength" => "string",
        "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" | "multipleOf" => "number",
        "items" | "additionalItems" | "uniqueItems" | "minItems" | "maxItems" => "array",
        "patternProperties" | "dependencies" | "minProperties" | "maxProperties" => "object",
        _ => return json!({MARKER: true}),
    };
    json!({MARKER: {"type": judged_type}})
}

/// Adds the strict copies to `schemas`, and gives the name of each by that of its original.
pub fn add_strict_copies(schemas: &mut Map<String, Json>) -> BTreeMap<String, String> {
    let affected = reaching_a_marker(schemas);
    let mut names = BTreeMap::new();
    for name in &affected {
        let mut copy = schemas[name].clone();
        make_strict(&mut copy, &affected);
        schemas.insert(strict_name(name), copy);
        names.insert(name.clone(), strict_name(name));
    }
    names
}

fn reaching_a_marker(schemas: &Map<String, Json>) -> BTreeSet<String> {
    let mut users: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    let mut waiting = Vec::new();
    for (name, schema) in schemas {
        for used in references(schema).into_iter().filter_map(referred_name) {
            users.entry(used).or_default().push(name);
        }
        if holds_marker(schema) {
            waiting.push(name.as_str());
        }
    }
    let mut affected = BTreeSet::new();
    while let Some(name) = waiting.pop() {
        affected.insert(name.to_owned());
        waiting.extend(users.remove(name).unwrap_or_default());
    }
    affected
}

fn holds_marker(schema: &Json) -> bool {
    match schema {
        Json::Array(items) => items.iter().any(holds_marker),
        Json::Object(members) => members.contains_key(MARKER) || members.values().any(holds_marker),
        _ => false,
    }
}

fn make_strict(schema: &mut Json, affected: &BTreeSet<String>) {
    match schema {
        Json::Array(items) => items
            .iter_mut()
            .for_each(|item| make_strict(item, affected)),
        Json::Object(members) => {
            if let Some(judged) = members.shift_remove(MARKER) {
                members.insert("not".into(), judged);
            }
            for (key, member) in members {
                let used = member.as_str().and_then(referred_name);
                match used.filter(|name| key == "$ref" && affected.contains(*name)) {
                    Some(name) => *member = refer(&strict_name(name)).into(),
                    None => make_strict(member, affected),
                }
            }
        }
        _ => {}
    }
}

fn strict_name(name: &str) -> String {
    format!("{name}{STRICT_SUFFIX}")
}
