//! Against the reference material: real interchanges, and the list of cases.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{findings, items, sample_file, seen, text};
use crate::support::{Workspace, shared};

const COUNTING_PACK: &str = r#"
name: counts
title: Counts
rules:
  - id: counts
    title: Counts
    source: This test
    party: server
    let: {found: response.interchanges}
    then: [{check: size(found) == 1}]
    pass: >-
      ${found[0].messages.map(message, message.header['2.1']).distinct().join(',')}
      ${size(found[0].messages)} ${found[0].segmentCount}
"#;

fn rows(path: &str) -> Vec<BTreeMap<String, String>> {
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader
        .delimiter(b'\t')
        .quoting(false)
        .from_path(shared(path));
    reader
        .unwrap()
        .into_deserialize()
        .map(Result::unwrap)
        .collect()
}

/// A failure in the words of `expected.tsv`.
fn as_listed(finding: &Value) -> String {
    let [message, expected, actual] =
        ["message", "expected", "actual"].map(|key| text(&finding[key]));
    match message {
        _ if message.contains("UNT does not count") => {
            format!("UNT count {actual}, actual {expected}")
        }
        _ if message.contains("the same UNH reference") => {
            format!("UNH reference {actual} used twice")
        }
        _ if expected.contains("syntax 4") => "UNB date has 6 digits under syntax 4".to_owned(),
        "UNB has no valid date and time" => "UNB date and time invalid".to_owned(),
        "UNB has no control reference" => "UNB without control reference".to_owned(),
        "UNB has no syntax identifier, no sender, no recipient, no date" => {
            "UNB without syntax identifier, parties and date".to_owned()
        }
        "a second UNB comes before UNZ" => "second UNB before UNZ".to_owned(),
        "the interchange has no UNZ" => "no UNZ".to_owned(),
        "UNZ does not repeat the control reference of UNB" => {
            "UNZ reference differs from UNB".to_owned()
        }
        _ => message.to_owned(),
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_28_samples_give_their_counts_and_envelope_faults() {
    let workspace = Workspace::new();
    workspace.write("counts/pack.yaml", COUNTING_PACK);
    let rows = rows("edifact/expected.tsv");
    assert_eq!(rows.len(), 28);
    for row in rows {
        let file = shared(&format!("edifact/samples/{}", row["file"]));
        let report = workspace.check(&[file.to_str().unwrap(), "--rules", "counts"]);

        let counts = findings(&report).find(|finding| finding["rule"] == "counts");
        let listed = ["message_types", "messages", "segments"].map(|key| row[key].as_str());
        assert_eq!(counts.unwrap()["message"], listed.join(" "), "{file:?}");

        let failed = findings(&report).filter(|finding| finding["outcome"] == "fail");
        let mut faults: Vec<_> = failed.map(as_listed).collect();
        let listed = row["envelope_faults"].split("; ");
        // The table numbers the message, where a finding has its place.
        let listed = listed.map(|fault| {
            fault
                .split_once(": UNT")
                .map_or(fault.to_owned(), |(_, rest)| format!("UNT{rest}"))
        });
        let mut listed: Vec<_> = listed.filter(|fault| fault != "none").collect();
        faults.sort();
        listed.sort();
        assert_eq!(faults, listed, "{file:?}");
        assert_eq!(seen(&report), [], "{file:?} is not gas traffic");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn naming_the_pack_takes_in_only_the_danish_statement() {
    let samples = shared("edifact/samples");
    let report = Workspace::new().check(&[samples.to_str().unwrap(), "--pack", "dk-gas"]);
    assert_eq!(seen(&report), [("L2.29", "inconclusive")]);
}

#[test]
#[ignore = "reads ../shared"]
fn the_cases_are_those_of_the_test_document() {
    let workspace = Workspace::new();
    let report = workspace.check(&[workspace.write("request.edi", sample_file(1))]);
    let rows = rows("edifact/cases.tsv");
    assert_eq!(items(&report["cases"]).count(), rows.len());
    for (case, row) in items(&report["cases"]).zip(rows) {
        assert_eq!(case["id"], row["id"]);
        let sites = row["test_data"].replace('#', "").replace(' ', ", ");
        let origin = format!("({}, test site {sites})", row["seed_ref"]);
        assert!(text(&case["hint"]).ends_with(&origin), "{case}");
        let by_hand = !row["human_checkpoints"].starts_with("None listed");
        assert_eq!(items(&case["by_hand"]).count() > 0, by_hand, "{case}");
    }
}
