//! What the integration tests share.

pub mod har;
mod process;

use std::path::{Path, PathBuf};

use serde_json::Value;

pub use process::{Finished, Running, Workspace};

/// A file of the reference material beside the checkout, for `#[ignore]`d tests.
pub fn shared(path: &str) -> PathBuf {
    let path = repository("../shared").join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The rules with `outcome` on one exchange of a JSON report, sorted and without repeats.
pub fn rules_with(exchange: &Value, outcome: &str) -> Vec<String> {
    let findings = exchange["findings"].as_array().unwrap().iter();
    let mut rules: Vec<String> = findings
        .filter(|finding| finding["outcome"] == outcome)
        .map(|finding| finding["rule"].as_str().unwrap().to_owned())
        .collect();
    rules.sort();
    rules.dedup();
    rules
}
