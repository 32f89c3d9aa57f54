//! The `openadr2` pack against other people's programs, recordings and schemas.
//! Each of its rules also has examples of its own, which `rules::` runs.

mod changes;
mod openleadr;
mod recorded;
mod structure;

use serde_json::Value;

use crate::support::Workspace;

#[test]
fn an_extension_replaces_one_definition_of_a_model() {
    let workspace = Workspace::new();
    workspace.write(
        "poll.xml",
        "<oadrPoll xmlns='http://openadr.org/oadr-2.0b/2012/07' ei:schemaVersion='2.0b' \
         xmlns:ei='http://docs.oasis-open.org/ns/energyinterop/201110'><ei:venID>barn</ei:venID></oadrPoll>",
    );
    workspace.write(
        "ours/pack.yaml",
        "extends: openadr2\nxml_models:\n  profileB: |\n    element ei:venID = string(length 12)\n",
    );
    let failures = |args: &[&str]| -> Vec<String> {
        findings(&workspace.check(args))
            .filter(|(_, finding)| finding["outcome"] == "fail" && finding["pack"] == "openadr2")
            .map(|(_, finding)| words(finding, &["role", "message", "expected"]))
            .collect()
    };
    assert!(failures(&["poll.xml"]).is_empty());
    assert_eq!(
        failures(&["poll.xml", "--rules", "ours"]),
        ["VEN venID is too short 12 characters"]
    );
}

/// Each finding of a JSON report, with the id of its exchange.
fn findings(report: &Value) -> impl Iterator<Item = (u64, &Value)> {
    let exchanges = report["exchanges"].as_array().unwrap();
    exchanges.iter().flat_map(|exchange| {
        let own = exchange["findings"].as_array().unwrap().iter();
        own.map(|finding| (exchange["id"].as_u64().unwrap(), finding))
    })
}

/// The text fields of a finding under `keys`, with spaces between them.
fn words(finding: &Value, keys: &[&str]) -> String {
    let words = keys.iter().map(|key| finding[key].as_str().unwrap());
    words.collect::<Vec<_>>().join(" ")
}
