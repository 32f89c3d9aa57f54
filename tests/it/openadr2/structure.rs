//! The pack's XML models against xmllint with the Alliance's schemas.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::process::Command;

use regex::Regex;

use super::changes;
use crate::support::{Workspace, rules_with, shared};

#[test]
#[ignore = "reads ../shared and needs xmllint"]
fn the_models_agree_with_xmllint_on_the_vendors_samples() {
    let samples = samples();
    assert_eq!(samples.len(), 151);
    let valid = assert_agreement(&samples);
    assert_eq!(valid, 116);
}

#[test]
#[ignore = "reads ../shared and needs xmllint"]
fn the_models_agree_with_xmllint_on_one_step_changes() {
    let index = fs::read_to_string(shared("openadr2/reference/samples/index.tsv")).unwrap();
    let is_valid = |name: &str| {
        index
            .lines()
            .any(|row| row.starts_with(name) && row.contains("\tvalid\t"))
    };
    let mut seen_by_schema: BTreeMap<&str, HashSet<String>> = BTreeMap::new();
    let mut changed = Vec::new();
    for (name, bytes) in samples().into_iter().filter(|(name, _)| is_valid(name)) {
        let text = String::from_utf8_lossy(&bytes);
        let seen = seen_by_schema.entry(schema_for(&bytes)).or_default();
        for (what, document) in changes::of(&text, seen) {
            changed.push((format!("{name}, {what}"), document.into_bytes()));
        }
    }
    let valid = assert_agreement(&changed);
    println!("{} changed documents, {valid} of them valid", changed.len());
    assert!(valid > 1000 && changed.len() - valid > 1000);
}

/// Each vendor's sample by name.
fn samples() -> Vec<(String, Vec<u8>)> {
    let folder = shared("openadr2/reference/samples");
    let index = fs::read_to_string(folder.join("index.tsv")).unwrap();
    let names = index
        .lines()
        .skip(1)
        .map(|row| row.split('\t').next().unwrap());
    names
        .map(|name| (name.to_owned(), fs::read(folder.join(name)).unwrap()))
        .collect()
}

/// Tells how many of the named documents are valid.
fn assert_agreement(documents: &[(String, Vec<u8>)]) -> usize {
    let workspace = Workspace::new();
    let file = |index: usize| format!("documents/{index:05}.xml");
    let mut files_by_schema: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for (index, (_, bytes)) in documents.iter().enumerate() {
        workspace.write(&file(index), bytes);
        files_by_schema
            .entry(schema_for(bytes))
            .or_default()
            .push(file(index));
    }
    let mut valid = HashSet::new();
    for (schema, files) in files_by_schema {
        let mut xmllint = Command::new("xmllint");
        xmllint
            .current_dir(workspace.path(""))
            .args(["--nonet", "--noout", "--schema"]);
        let output = xmllint
            .arg(shared(schema))
            .args(files)
            .output()
            .expect("xmllint is installed");
        valid.extend(valid_files(&String::from_utf8_lossy(&output.stderr)));
    }

    let report = workspace.check(&["documents", "--pack", "openadr2"]);
    let exchanges = report["exchanges"].as_array().unwrap();
    assert_eq!(exchanges.len(), documents.len());
    let mut disagreements = Vec::new();
    for (index, (exchange, (name, _))) in exchanges.iter().zip(documents).enumerate() {
        let is = |outcome| {
            rules_with(exchange, outcome)
                .iter()
                .any(|rule| rule == "payload.structure")
        };
        // A report with Green Button data is inconclusive once the rest of it fits.
        let fits = !is("fail") && (is("pass") || is("inconclusive"));
        if fits != valid.contains(&file(index)) {
            disagreements.push(format!(
                "{name}: {} only for gridtap",
                if fits { "valid" } else { "invalid" }
            ));
        }
    }
    assert!(disagreements.is_empty(), "{disagreements:#?}");
    valid.len()
}

/// The files that xmllint's messages call valid.
///
/// XML Schema allows spaces around a number or a time. xmllint 2.9 refuses them around an unsigned
/// number and a dateTime, so a file with no other error counts as valid.
fn valid_files(messages: &str) -> HashSet<String> {
    let padded_value =
        Regex::new(r"' (\d+|\d{4}-\S+) ' is not a valid value of the atomic type").unwrap();
    let mut valid = HashSet::new();
    let mut invalid = HashSet::new();
    for line in messages.lines() {
        let file = line.split([':', ' ']).next().unwrap().to_owned();
        if line.ends_with(" validates") || padded_value.is_match(line) {
            valid.insert(file);
        } else if line.contains(" error : ") {
            invalid.insert(file);
        }
    }
    &valid - &invalid
}

fn schema_for(document: &[u8]) -> &'static str {
    if String::from_utf8_lossy(document).contains("oadr-2.0a") {
        "openadr2/reference/xsd-2.0a/oadr_20a.xsd"
    } else {
        "openadr2/reference/xsd-2.0b/oadr_20b.xsd"
    }
}
