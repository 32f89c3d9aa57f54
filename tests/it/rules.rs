//! The rule language and `gridtap rules`.

mod built_in;
mod extensions;
mod findings;
mod forms;
mod history;
mod limits;
mod mistakes;
mod pack_limits;
mod xml_models;

use serde_json::Value;

use crate::support::har::{Entry, entry, har};
use crate::support::{Workspace, repository};

/// The JSON report on `entries` by a pack of the test's own.
fn judge(pack: &str, entries: impl IntoIterator<Item = Entry>, options: &[&str]) -> Value {
    let workspace = Workspace::new();
    workspace.write("own/pack.yaml", pack);
    workspace.write("in.har", har(entries));
    workspace.check(&[&["in.har", "--rules", "own", "--pack", "own"], options].concat())
}

fn outcomes(report: &Value) -> Vec<&str> {
    report["exchanges"]
        .as_array()
        .unwrap()
        .iter()
        .map(|exchange| exchange["outcome"].as_str().unwrap())
        .collect()
}

fn tutorial_pack() -> String {
    let page = std::fs::read_to_string(repository("docs/guides/own-rules.md")).unwrap();
    page.split("```yaml\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap()
        .to_owned()
}

#[test]
fn every_built_in_rule_passes_and_fails_its_examples() {
    let report = Workspace::new().run(&["rules", "test"]).exits(0).stdout;
    let packs: Vec<&str> = report
        .lines()
        .filter(|line| !line.starts_with("UNREACHED"))
        .map(|line| line.split(':').next().unwrap())
        .collect();
    let mut folders: Vec<String> = std::fs::read_dir(repository("rules"))
        .unwrap()
        .filter(|entry| entry.as_ref().unwrap().path().is_dir())
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    folders.sort();
    assert_eq!(packs, folders);
}

#[test]
fn the_tutorial_works_as_written() {
    let workspace = Workspace::new();
    workspace.write("my-rules/pack.yaml", tutorial_pack());
    let run = |args: &[&str]| {
        workspace
            .run(
                &[
                    &["rules"],
                    args,
                    &["--rules", "my-rules", "--pack", "meter-api"],
                ]
                .concat(),
            )
            .exits(0)
            .stdout
    };
    insta::assert_snapshot!(
        [
            run(&["test", "-v"]),
            run(&["list"]),
            run(&["show", "readings.dated"])
        ]
        .join("\n")
    );
}

#[test]
fn a_pack_saved_on_windows_reads_the_same() {
    let workspace = Workspace::new();
    let text = format!("\u{feff}{}", tutorial_pack().replace('\n', "\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let results = [tutorial_pack().into_bytes(), text.into_bytes(), utf16].map(|bytes| {
        workspace.write("pack.yaml", bytes);
        workspace
            .run(&["rules", "test", "-v", "--rules", "pack.yaml"])
            .exits(0)
            .stdout
    });
    assert!(
        results.iter().all(|result| *result == results[0]),
        "{results:?}"
    );
}

#[test]
fn rules_test_reports_a_wrong_and_a_missing_example() {
    let workspace = Workspace::new();
    workspace.write(
        "own/pack.yaml",
        tutorial_pack().replace("readings.dated: pass", "readings.dated: fail"),
    );
    insta::assert_snapshot!(
        workspace
            .run(&["rules", "test", "--rules", "own"])
            .exits(1)
            .stdout
    );
}

#[test]
fn an_extension_replaces_files_of_the_same_name_and_adds_the_others() {
    let workspace = Workspace::new();
    let rule = |id: &str| {
        format!("rules: [{{id: {id}, title: T, party: server, then: [{{check: 'true'}}]}}]")
    };
    workspace.write("base/pack.yaml", "name: own");
    workspace.write("base/a.yaml", rule("old"));
    workspace.write("base/b.yaml", rule("kept"));
    workspace.write("more/pack.yaml", "extends: own");
    workspace.write("more/a.yaml", rule("new"));
    workspace.write("more/c.yaml", rule("added"));
    let listed = workspace
        .run(&[
            "rules", "list", "--pack", "own", "--rules", "base", "--rules", "more",
        ])
        .exits(0)
        .stdout;
    let ids: Vec<&str> = listed
        .lines()
        .skip(1)
        .map(|line| line.split_whitespace().next().unwrap())
        .collect();
    assert_eq!(ids, ["new", "kept", "added"]);
}

#[test]
fn the_log_says_why_a_pack_took_or_left_an_exchange_and_holds_no_secret() {
    let workspace = Workspace::new();
    workspace.write("my-rules/pack.yaml", tutorial_pack());
    let urls = ["meters/7/readings?token=hunter2", "hunter2"];
    workspace.write(
        "in.har",
        har(urls.map(|url| entry(&format!("GET http://hub.test/{url}")))),
    );
    let log = workspace
        .run(&[
            "check",
            "-v",
            "in.har",
            "--rules",
            "my-rules",
            "--keep-secrets",
        ])
        .stderr;
    for event in [
        "taken as List readings",
        "left: it fits no endpoint",
        "left: its `recognise` is false",
    ] {
        assert!(log.contains(event), "{log}");
    }
    assert!(!log.contains("hunter2"), "{log}");
}
