//! The `osgp-tariff` pack.

mod reference;
mod routes;
mod stand_ins;

use serde_json::Value;

use crate::support::{Workspace, repository};

/// Each case that was seen, as `row-01 pass`.
fn rows(report: &Value) -> Vec<String> {
    let cases = report["cases"].as_array().unwrap().iter();
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    cases
        .filter(|case| case["outcome"] != "unseen")
        .map(|case| format!("{} {}", text(&case["id"]), text(&case["outcome"])))
        .collect()
}

/// The examples in rules/osgp-tariff/examples/rows.yaml state each row's outcome.
#[test]
fn every_row_has_a_passing_and_a_failing_conversation() {
    let run = Workspace::new().run(&["rules", "test", "--pack", "osgp-tariff", "-v"]);
    let results = run.exits(0).stdout;
    for row in 1..=12 {
        let conversations = match row {
            6 | 7 | 8 | 11 => ["refused with fault", "accepted"],
            _ => ["on both routes", "with another result than the device gave"],
        };
        for conversation in conversations {
            let line = format!("ok row-{row:02} {conversation}");
            assert!(results.contains(&line), "no `{line}` in:\n{results}");
        }
    }
}

#[test]
fn the_sample_shows_passes_and_two_failing_rows() {
    let report = Workspace::new().check(&[repository("captures/sample-osgp-tariff.har")]);
    let expected = [
        "row-01 pass",
        "row-02 pass",
        "row-05 pass",
        "row-07 pass",
        "row-09 pass",
        "row-10 fail",
        "row-11 fail",
    ];
    assert_eq!(rows(&report), expected);
}
