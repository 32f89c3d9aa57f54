//! Public feeds and single-fault feeds, against their model-labelled outcomes.

use std::collections::BTreeMap;

use super::cases;
use crate::support::{Workspace, shared};

#[test]
#[ignore = "reads ../shared"]
fn verdicts_agree_with_the_labels() {
    assert_agrees("expected.tsv", "accept_old_summary_name=false");
}

#[test]
#[ignore = "reads ../shared"]
fn verdicts_agree_with_the_labels_that_admit_the_old_name() {
    assert_agrees("expected-legacy.tsv", "accept_old_summary_name=true");
}

fn assert_agrees(labels: &str, fact: &str) {
    let folder = shared("greenbutton");
    let labels = std::fs::read_to_string(folder.join(labels)).unwrap();
    let mut expected: BTreeMap<&str, BTreeMap<String, String>> = BTreeMap::new();
    for line in labels.lines().skip(1) {
        let [file, test, outcome] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not three columns: {line}");
        };
        let outcome = if outcome == "na" { "unseen" } else { outcome };
        let tests = expected.entry(file).or_default();
        tests.insert(test.to_owned(), outcome.to_owned());
    }
    assert!(expected.len() > 40);
    for (file, tests) in expected {
        let path = folder.join(file);
        let report = Workspace::new().check(&[path.to_str().unwrap(), "--set", fact]);
        assert_eq!(cases(&report), tests, "{file}");
    }
}
