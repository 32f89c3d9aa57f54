//! Notices edits to the rule files and the configuration.
//!
//! It polls, which works the same on every file system and with every editor's way of saving.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::JudgeConfig;

const MAX_FILES: usize = 10_000;
const MAX_DEPTH: usize = 8;

/// The watched files, as they were when loaded and when last looked at.
pub struct Watch {
    roots: Vec<PathBuf>,
    loaded: Vec<Entry>,
    latest: Vec<Entry>,
}

type Entry = (PathBuf, u64, Option<SystemTime>);

impl Watch {
    pub fn new(judge_config: &JudgeConfig) -> Self {
        let roots = roots(judge_config);
        let loaded = list_files(&roots, MAX_FILES);
        Self {
            roots,
            latest: loaded.clone(),
            loaded,
        }
    }

    /// Turns to the files that `judge_config` came from, if they are other ones.
    pub fn follow(&mut self, judge_config: &JudgeConfig) {
        if self.roots != roots(judge_config) {
            *self = Self::new(judge_config);
        }
    }

    /// True once for each edit, when two calls in a row see the same: a half-saved file is no edit.
    pub fn edited(&mut self) -> bool {
        let before = std::mem::replace(&mut self.latest, list_files(&self.roots, MAX_FILES));
        let edited = self.latest == before && self.latest != self.loaded;
        if edited {
            self.loaded = before;
        }
        edited
    }
}

fn roots(judge_config: &JudgeConfig) -> Vec<PathBuf> {
    let files = [&judge_config.config]
        .into_iter()
        .chain(&judge_config.rules);
    files.chain(&judge_config.openapi).cloned().collect()
}

fn list_files(roots: &[PathBuf], max_files: usize) -> Vec<Entry> {
    let mut entries = Vec::new();
    for root in roots {
        visit(root, 0, max_files, &mut entries);
    }
    entries.sort();
    entries
}

fn visit(path: &Path, depth: usize, max_files: usize, entries: &mut Vec<Entry>) {
    let Ok(metadata) = fs::metadata(path) else {
        return;
    };
    if !metadata.is_dir() {
        return entries.push((path.to_owned(), metadata.len(), metadata.modified().ok()));
    }
    for entry in fs::read_dir(path).into_iter().flatten().flatten() {
        let path = entry.path();
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let extension = path
            .extension()
            .map(|extension| extension.to_ascii_lowercase());
        let is_data = extension.is_some_and(|extension| {
            ["yaml", "yml", "json"]
                .iter()
                .any(|ours| extension == *ours)
        });
        let has_room = depth < MAX_DEPTH && entries.len() < max_files;
        if has_room && !is_hidden && (is_data || path.is_dir()) {
            visit(&path, depth + 1, max_files, entries);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_data_files_are_watched_and_only_within_the_limits() {
        let root = tempfile::tempdir().unwrap();
        let watched_after = |names: &[&str]| {
            for path in names.iter().map(|name| root.path().join(name)) {
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, "").unwrap();
            }
            list_files(&[root.path().to_owned()], 4).len()
        };
        let too_deep = "a/".repeat(MAX_DEPTH) + "a.yaml";
        assert_eq!(
            watched_after(&[".a.yaml", "a.yaml~", &too_deep, &too_deep[2..]]),
            1
        );
        assert_eq!(watched_after(&["1.yaml", "2.YML", "3.json", "4.yaml"]), 4);
    }
}
