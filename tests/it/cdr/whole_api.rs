//! Real answers from the whole of a holder's API, and the field tables.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use serde_json::Value;

use super::{items, text};
use crate::support::{Workspace, shared};

/// Entries count from 0, as in the recording's notes.
#[test]
#[ignore = "reads ../shared"]
fn a_whole_session_s_faults_and_sound_answers_are_told_apart() {
    let report = judge("cdr/traffic/dh-whole-api.har");
    assert_eq!(report["summary"]["unjudged"], 0);
    assert_eq!(report["summary"]["inconclusive"], 0);

    let sound = [
        25, 26, 28, 31, 32, 36, 37, 38, 60, 61, 62, 64, 65, 66, 67, 68, 70, 71, 73, 74, 75, 79,
    ];
    let only_advice = [2, 3, 4, 5, 6, 7, 8, 9, 11, 12];
    let client_wrong = [61, 62, 63, 64, 70, 71, 72, 75, 76, 77, 78];
    for (entry, exchange) in items(&report["exchanges"]).enumerate() {
        let has = |party: &str, outcome: &str| {
            items(&exchange["findings"])
                .any(|finding| finding["party"] == party && finding["outcome"] == outcome)
        };
        let holder_wrong = !sound.contains(&entry) && !only_advice.contains(&entry);
        assert_eq!(has("server", "fail"), holder_wrong, "{entry}");
        assert!(
            holder_wrong || has("server", "warn") == only_advice.contains(&entry),
            "{entry}"
        );
        assert_eq!(
            has("client", "fail"),
            client_wrong.contains(&entry),
            "{entry}"
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn real_plans_get_their_expected_outcomes_and_make_a_short_list_of_defects() {
    let report = judge("cdr/plans/plans.har.gz");
    let table = fs::read_to_string(shared("cdr/plans/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table
        .lines()
        .skip(1)
        .map(|line| line.split('\t').collect())
        .collect();
    assert_eq!(
        (rows.len(), items(&report["exchanges"]).count()),
        (400, 400)
    );
    for (row, exchange) in rows.iter().zip(items(&report["exchanges"])) {
        let expected = if row[2] == "fail" { "fail" } else { "pass" };
        assert_eq!(exchange["outcome"], expected, "{}", row[1]);
    }
    let findings = items(&report["exchanges"]).flat_map(|exchange| items(&exchange["findings"]));
    let failures = findings.filter(|finding| finding["outcome"] == "fail");
    let messages: BTreeSet<String> = failures.map(|finding| text(&finding["message"])).collect();
    assert_eq!(messages.len(), 6, "{messages:?}");
}

#[test]
#[ignore = "reads ../shared, and needs Python"]
fn the_field_tables_hold() {
    let output = Command::new(shared("field/run"))
        .args(["--binary", env!("CARGO_BIN_EXE_gridtap")])
        .args([shared("field/cdr"), shared("field/cdr-whole-api")])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stdout)
    );
}

fn judge(file: &str) -> Value {
    Workspace::new().check(&[shared(file).to_str().unwrap()])
}
