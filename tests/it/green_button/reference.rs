//! Public feeds and single-fault feeds, against the Alliance's tests and model-labelled outcomes.

use std::collections::BTreeMap;

use super::cases;
use crate::support::{Workspace, shared};

/// Saved answers for one resource. The labels take each for a whole feed; gridtap runs the tests of
/// single entries, also on a lone one.
const SINGLE_RESOURCES: [&str; 5] = [
    "samples/gba-sandbox-entry-root.xml",
    "samples/gba-sandbox-old-name.xml",
    "samples/gba-sandbox-usagepoint.xml",
    "samples/pge-summaries.xml",
    "samples/utilityapi-authorization-entry.xml",
];

/// This feed's MeterReading links to its UsagePoint with `rel="related"`. An erratum accepts that, and
/// the `corrected` column does not.
const LINKED_FROM_THE_METER: [(&str, &str); 2] = [
    ("samples/burlington-hydro.xml", "D023"),
    ("samples/burlington-hydro.xml", "D078"),
];

/// The 2019 ids of `EU_FB01_DE_001` and onwards, and likewise for the other blocks.
const IDS_OF_2019: [(&str, &str); 3] = [
    (
        "01",
        "D000 D001 D002 D003 D004 D006 D011 D012 D013 D014 D015 D016",
    ),
    ("04", "D027 D018 D019 D020 D021 D022 D023 D024 D025 D026"),
    ("10", "D079"),
];

#[test]
#[ignore = "reads ../shared"]
fn every_block_agrees_with_the_corrected_tests() {
    let labels = block_labels();
    assert_eq!(labels.len(), 23);
    for (file, tests) in labels {
        let outcomes = cases_of(
            &file,
            &["--set", "blocks=1,4,5,6,7,8,9,10,11,12,16,17,27,28,29"],
        );
        let is_single = SINGLE_RESOURCES.contains(&file.as_str());
        for (test, label) in tests {
            // A warning is for a form that the tests of 2019 do not ask for.
            let outcome = outcomes[&todays_id(&test)].replace("warn", "pass");
            let expected = match label.as_str() {
                _ if LINKED_FROM_THE_METER.contains(&(&file, &test)) => "pass",
                _ if is_single && (outcome == "unseen" || label == "na") => continue,
                "na" => "unseen",
                label => label,
            };
            assert_eq!(outcome, expected, "{test} on {file}");
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn without_a_claim_no_feed_fails_an_optional_block_or_needs_a_summary() {
    let mandatory = by_file("blocks/expected-blocks.tsv", |row| {
        matches!(row[1], "FB_01" | "FB_04").then(|| (row[2], row[5]))
    });
    for (file, tests) in mandatory {
        let mut failed = cases_of(&file, &[]);
        failed.retain(|_, outcome| outcome == "fail");
        for (test, _) in tests.iter().filter(|(_, label)| label == "fail") {
            failed.remove(&todays_id(test));
        }
        let is_about_a_summary = |id: &String| id.starts_with("EU_FB15") && id != "EU_FB15_DE_001";
        assert!(failed.keys().all(is_about_a_summary), "{file}: {failed:?}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn summaries_agree_with_the_labels() {
    assert_summaries_agree("expected.tsv", "accept_old_summary_name=false");
}

#[test]
#[ignore = "reads ../shared"]
fn summaries_agree_with_the_labels_that_admit_the_old_name() {
    assert_summaries_agree("expected-legacy.tsv", "accept_old_summary_name=true");
}

fn assert_summaries_agree(table: &str, fact: &str) {
    let labels = by_file(table, |row| Some((row[1], row[2])));
    assert!(labels.len() > 40);
    for (file, tests) in labels {
        let outcomes = cases_of(&file, &["--set", "blocks=15", "--set", fact]);
        for (test, label) in tests {
            let needs_no_summary =
                SINGLE_RESOURCES.contains(&file.as_str()) && test == "EU_FB15_DE_001";
            if !(needs_no_summary && outcomes[&test] == "unseen") {
                assert_eq!(
                    outcomes[&test],
                    label.replace("na", "unseen"),
                    "{test} on {file}"
                );
            }
        }
    }
}

/// FB_15 is left out, since today's tests are stricter than those of 2019.
fn block_labels() -> BTreeMap<String, Vec<(String, String)>> {
    by_file("blocks/expected-blocks.tsv", |row| {
        (row[1] != "FB_15").then(|| (row[2], row[5]))
    })
}

/// Each file of a table of labels, with the tests and labels that `pick` takes from its rows.
fn by_file(
    table: &str,
    pick: impl for<'r> Fn(&[&'r str]) -> Option<(&'r str, &'r str)>,
) -> BTreeMap<String, Vec<(String, String)>> {
    let text = std::fs::read_to_string(shared("greenbutton").join(table)).unwrap();
    let mut files: BTreeMap<String, Vec<_>> = BTreeMap::new();
    for line in text.lines().skip(1) {
        let row: Vec<&str> = line.split('\t').collect();
        let picked = pick(&row).map(|(test, label)| (test.to_owned(), label.to_owned()));
        files.entry(row[0].to_owned()).or_default().extend(picked);
    }
    files
}

fn cases_of(file: &str, options: &[&str]) -> BTreeMap<String, String> {
    let path = shared("greenbutton").join(file.replace("test-data/", "blocks/test-data/"));
    let arguments = [&[path.to_str().unwrap(), "--pack", "green-button"], options].concat();
    cases(&Workspace::new().check(&arguments))
}

fn todays_id(test: &str) -> String {
    let known = IDS_OF_2019.iter().find_map(|(block, ids)| {
        let position = ids.split(' ').position(|id| id == test)?;
        Some(format!("EU_FB{block}_DE_{:03}", position + 1))
    });
    known.unwrap_or_else(|| test.to_owned())
}
