//! The modules use each other in one direction: that of the table in `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

/// Built only for tests and fuzzing, so they may use anything.
const TEST_MODULES: [&str; 2] = ["testing", "fuzzing"];

#[test]
fn a_module_uses_only_those_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = manual.split("| `src/` |").nth(1).unwrap();
    let layers = captures(r"(?m)^\| `(\w+)` \|", table.split("\n\n").next().unwrap());

    let library = fs::read_to_string(root.join("src/lib.rs")).unwrap();
    let mut declared = captures(r"mod (\w+);", &library);
    declared.retain(|name| !TEST_MODULES.contains(name));
    let mut listed = layers.clone();
    listed.sort_unstable();
    assert_eq!(listed, declared);

    for (position, layer) in layers.iter().enumerate() {
        for file in source_files(&root.join("src").join(layer)) {
            let text = fs::read_to_string(&file).unwrap();
            for used in captures(r"crate::(\w+|\{)", &text) {
                assert!(
                    layers[..=position].contains(&used) || TEST_MODULES.contains(&used),
                    "{} uses `{used}`, which is not above `{layer}`",
                    file.display()
                );
            }
        }
    }
}

fn captures<'a>(pattern: &str, text: &'a str) -> Vec<&'a str> {
    let pattern = Regex::new(pattern).unwrap();
    let matches = pattern.captures_iter(text);
    matches
        .map(|found| found.get(1).unwrap().as_str())
        .collect()
}

fn source_files(module: &Path) -> Vec<PathBuf> {
    match fs::read_dir(module) {
        Ok(entries) => entries
            .flat_map(|entry| source_files(&entry.unwrap().path()))
            .collect(),
        Err(_) => Vec::from_iter(Some(module.with_extension("rs")).filter(|file| file.exists())),
    }
}
