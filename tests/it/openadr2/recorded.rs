//! Recordings of real VENs and a real VTN, against their model-labelled faults.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{findings, words};
use crate::support::{Workspace, shared};

#[test]
#[ignore = "reads ../shared"]
fn the_failures_are_the_labelled_ones_and_each_labelled_warning_is_given() {
    let labels = fs::read_to_string(shared("openadr2/traffic/labels.tsv")).unwrap();
    let mut labelled = BTreeSet::new();
    for line in labels.lines().skip(1) {
        let [file, exchange, party, role, outcome, source, _] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("not seven columns: {line}");
        };
        let rule = rule_for(source, file);
        labelled.insert(format!("{file} {exchange} {party} {role} {rule} {outcome}"));
    }
    let mut found = BTreeSet::new();
    for path in recordings() {
        let file = path.file_name().unwrap().to_str().unwrap();
        for (exchange, finding) in findings(&Workspace::new().check(&[&path])) {
            let verdict = words(finding, &["party", "role", "rule", "outcome"]);
            // The labels count a createdDateTime that was not renewed under the rule's number.
            let line = format!("{file} {exchange} {verdict}").replace("R115.renewed", "R115");
            if line.ends_with("fail") || labelled.contains(&line) {
                found.insert(line);
            }
        }
    }
    assert_eq!(found, labelled);
}

#[test]
#[ignore = "reads ../shared"]
fn a_recording_that_starts_midway_has_no_failure_that_the_whole_lacks() {
    let workspace = Workspace::new();
    for path in recordings() {
        let whole = failures(&workspace, &path, 0);
        let mut har: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        for skipped in 1..har["log"]["entries"].as_array().unwrap().len() {
            har["log"]["entries"].as_array_mut().unwrap().remove(0);
            let rest = workspace.write("rest.har", har.to_string());
            let added = &failures(&workspace, &rest, skipped as u64) - &whole;
            assert!(
                added.is_empty(),
                "{} after {skipped}: {added:?}",
                path.display()
            );
        }
    }
}

fn recordings() -> Vec<PathBuf> {
    let entries = fs::read_dir(shared("openadr2/traffic")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let recordings: Vec<_> = paths
        .filter(|path| path.extension().unwrap() == "har")
        .collect();
    assert_eq!(recordings.len(), 10);
    recordings
}

/// Each failure's exchange, counted from before the `skipped` ones, with its role and rule.
fn failures(workspace: &Workspace, path: &Path, skipped: u64) -> BTreeSet<(u64, String)> {
    findings(&workspace.check(&[path]))
        .filter(|(_, finding)| finding["outcome"] == "fail")
        .map(|(exchange, finding)| (exchange + skipped, words(finding, &["role", "rule"])))
        .collect()
}

/// The pack's rule for what a label gives as its source.
fn rule_for(source: &str, file: &str) -> String {
    match source {
        "schema" => "payload.structure",
        "pair" => "message.pair",
        "echo" => "message.request-id",
        "8.1" => "message.acknowledgement",
        "9.1.5" if file == "wrong-identity.har" => "http.status",
        "9.1.5" => "http.refusal",
        "500" => "R500.acknowledgement",
        "517" => "R517.payload",
        number => return format!("R{number}"),
    }
    .to_owned()
}
