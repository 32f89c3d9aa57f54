//! The text of a rule or definition, as YAML that stands on its own.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::outline::{Kind, Written};
use super::source::{PackSource, SourceFile};
use super::syntax::parse_yaml;

/// Cuts entries out of a pack's files.
pub struct Excerpts<'s> {
    source: &'s PackSource,
    /// The files that have been read, by their position.
    parsed: BTreeMap<usize, Json>,
}

/// One entry of a file.
pub struct Excerpt {
    /// Its file and line.
    pub place: String,
    /// With the comment above it, and without indentation.
    pub yaml: String,
}

impl<'s> Excerpts<'s> {
    pub fn new(source: &'s PackSource) -> Self {
        Self {
            source,
            parsed: BTreeMap::new(),
        }
    }

    pub fn rule(&mut self, rule: &Written) -> Excerpt {
        let entry = json!([self.json(rule)["rules"][rule.position]]);
        self.cut(rule, &entry, |line| line.starts_with("- "))
    }

    pub fn definition(&mut self, kind: Kind, definition: &Written) -> Excerpt {
        let key = &definition.key;
        let entry = json!({key: self.json(definition)[kind.section()][key]});
        self.cut(definition, &entry, |line| {
            let rest = line
                .trim_start_matches(['"', '\''])
                .strip_prefix(key.as_str());
            rest.is_some_and(|rest| rest.starts_with([':', '"', '\'']))
        })
    }

    fn json(&mut self, written: &Written) -> &Json {
        let file = written.origin.file;
        let read = || parse_yaml(&self.source.files[file]).unwrap_or_default();
        self.parsed.entry(file).or_insert_with(read)
    }

    /// The lines of the entry, or `entry` written out afresh where they need more of the file, as an alias does.
    fn cut(&self, written: &Written, entry: &Json, is_start: impl Fn(&str) -> bool) -> Excerpt {
        let file = &self.source.files[written.origin.file];
        let lines: Vec<&str> = file.text.lines().collect();
        let before = &lines[..written.origin.line.min(lines.len())];
        let start = before.iter().rposition(|line| is_start(line.trim_start()));
        let as_written = start.map(|start| block(&lines, start)).filter(|yaml| {
            let text = format!("{yaml}\n").into();
            let alone = SourceFile {
                name: String::new(),
                path: String::new(),
                text,
            };
            parse_yaml::<Json>(&alone).is_ok_and(|read| read == *entry)
        });
        let afresh = || serde_saphyr::to_string(entry).unwrap_or_else(|_| entry.to_string());
        Excerpt {
            place: format!(
                "{}:{}",
                file.path,
                start.map_or(written.origin.line, |start| start + 1)
            ),
            yaml: as_written.unwrap_or_else(afresh).trim_end().to_owned(),
        }
    }
}

/// The line at `start` with the comment above it and the indented lines below it.
fn block(lines: &[&str], start: usize) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let depth = indent(lines[start]);
    let is_comment = |line: &&&str| indent(line) == depth && line[depth..].starts_with('#');
    let is_inside = |line: &&&str| line.trim().is_empty() || indent(line) > depth;
    let above = lines[..start].iter().rev().take_while(is_comment).count();
    let below = lines[start + 1..].iter().take_while(is_inside).count();
    let own = lines[start - above..=start + below].iter();
    own.map(|line| line.get(depth..).unwrap_or_default())
        .collect::<Vec<_>>()
        .join("\n")
}
