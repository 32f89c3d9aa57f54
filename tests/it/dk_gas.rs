//! The `dk-gas` pack, and EDIFACT wherever it travels.

mod conversations;
mod reference;
mod transports;

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;

use crate::support::repository;

const SAMPLE: &str = "captures/sample-dk-gas";

const SAMPLE_CASES: [(&str, &str); 6] = [
    ("L1.11", "pass"),
    ("L2.25", "fail"),
    ("L2.26", "pass"),
    ("L2.32", "pass"),
    ("L2.47", "fail"),
    ("L3.10", "inconclusive"),
];

/// The texts of the sample's files, in order of their names.
fn sample_files() -> Vec<String> {
    let entries = fs::read_dir(repository(SAMPLE)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

/// The sample's file whose name starts with `number`.
fn sample_file(number: usize) -> String {
    sample_files().swap_remove(number - 1)
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// Each case that was seen, with its outcome.
fn seen(report: &Value) -> Vec<(&str, &str)> {
    let cases = items(&report["cases"]).map(|case| (text(&case["id"]), text(&case["outcome"])));
    let seen: BTreeMap<_, _> = cases.filter(|(_, outcome)| *outcome != "unseen").collect();
    seen.into_iter().collect()
}

fn findings(report: &Value) -> impl Iterator<Item = &Value> {
    items(&report["exchanges"]).flat_map(|exchange| items(&exchange["findings"]))
}
