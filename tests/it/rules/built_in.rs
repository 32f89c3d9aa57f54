//! What holds for the text of every built-in pack.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Workspace, repository};

/// Keys whose values are prose or data, not expressions.
const NOT_EXPRESSIONS: [&str; 13] = [
    "title",
    "source",
    "erratum",
    "hint",
    "by_hand",
    "facts",
    "tables",
    "schemas",
    "xml_models",
    "samples",
    "examples",
    "cases",
    "renamed",
];

fn yaml_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(yaml_files(&path));
        } else if path.extension().is_some_and(|ending| ending == "yaml") {
            files.push(path);
        }
    }
    files
}

fn expressions(yaml: &Value) -> Vec<&str> {
    match yaml {
        Value::String(text) => vec![text],
        Value::Array(items) => items.iter().flat_map(expressions).collect(),
        Value::Object(members) => {
            let fields = members
                .iter()
                .filter(|(key, _)| !NOT_EXPRESSIONS.contains(&key.as_str()));
            fields.flat_map(|(_, value)| expressions(value)).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn at_most_10_expressions_are_longer_than_300_characters() {
    let mut long = Vec::new();
    for path in yaml_files(&repository("rules")) {
        let yaml: Value = serde_saphyr::from_str(&fs::read_to_string(&path).unwrap()).unwrap();
        for expression in expressions(&yaml) {
            let on_one_line = expression.split_whitespace().collect::<Vec<_>>().join(" ");
            if on_one_line.chars().count() > 300 {
                long.push(format!("{}: {on_one_line:.60}", path.display()));
            }
        }
    }
    assert!(long.len() <= 10, "{long:#?}");
}

#[test]
fn the_packs_pass_the_checks_that_a_users_pack_must() {
    let rules = repository("rules");
    let run = Workspace::new().run(&["rules", "list", "--rules", rules.to_str().unwrap()]);
    assert_eq!(run.exits(0).stderr, "");
}
