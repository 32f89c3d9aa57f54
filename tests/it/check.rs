//! `gridtap check`: verdicts, exit codes, filters and baselines.

mod configuration;
mod defects;
mod formats;
mod gaps;
mod limits;
pub mod meters;

use std::io::{Read, Write};
use std::process::Stdio;

use rustix::process::Signal;
use serde_json::{Value, json};

use self::meters::{entry, har, reading};
use crate::support::{Running, Workspace};

fn column(list: &Value, field: &str) -> Value {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[field].clone())
        .collect()
}

#[test]
fn the_exit_code_tells_the_four_endings_apart() {
    let workspace = meters::workspace();
    workspace.write("good.har", har([reading("1001", "kWh", 5)]));
    workspace.write("bad.har", har([reading("1001", "MJ", 5)]));
    workspace.write("other.har", har([entry("GET", "/about", 200, json!({}))]));
    workspace.write("empty.har", har([]));
    workspace.write("broken.har", &meters::mixed()[..900]);
    for format in ["text", "json", "junit", "html", "csv"] {
        for (input, code) in [
            ("good.har", 0),
            ("bad.har", 1),
            ("other.har", 3),
            ("empty.har", 3),
        ] {
            workspace
                .run(&["check", input, "--format", format])
                .exits(code);
        }
    }
    for input in ["broken.har", "missing.har"] {
        let ended = workspace
            .run(&["check", input, "--format", "json"])
            .exits(2);
        assert!(
            ended.stderr.contains(input) && ended.stdout.is_empty(),
            "{ended:?}"
        );
    }
}

#[test]
fn a_party_that_is_not_under_test_is_listed_and_decides_nothing() {
    let workspace = meters::workspace();
    workspace.write("a.har", har([reading("x", "kWh", 5)]));
    workspace
        .run(&["check", "a.har", "--under-test", "Retailer"])
        .exits(1);
    let ended = workspace
        .run(&["check", "a.har", "--under-test", "server"])
        .exits(0);
    assert!(
        ended.stdout.contains("To fix for Retailer, not under test"),
        "{ended:?}"
    );
}

#[test]
fn a_named_pack_lists_its_cases_without_traffic() {
    let workspace = meters::workspace();
    workspace.write("empty.har", har([]));
    let report = workspace.check(&["empty.har", "--pack", "meters"]);
    assert_eq!(
        column(&report["cases"], "outcome"),
        json!(["unseen", "unseen", "unseen"])
    );
}

#[test]
fn a_filter_narrows_the_report_and_changes_no_verdict() {
    let workspace = meters::workspace();
    workspace.write("a.har", meters::mixed());
    let report = workspace.check(&["a.har", "--filter", "method:POST outcome:fail"]);
    assert_eq!(column(&report["exchanges"], "id"), json!([4]));
    assert_eq!(report["summary"]["exchanges"], 1);
    assert_eq!(
        column(&report["cases"], "outcome"),
        json!(["unseen", "unseen", "fail"])
    );

    workspace
        .run(&["check", "a.har", "--filter", "-outcome:fail"])
        .exits(0);
    let none = workspace
        .run(&["check", "a.har", "--filter", "status:5xx"])
        .exits(3);
    assert!(none.stdout.contains("no exchange matches the filter"));
    let typo = workspace
        .run(&["check", "a.har", "--filter", "outcom:fail"])
        .exits(2);
    assert!(typo.stderr.contains("did you mean `outcome`?"));
}

#[test]
fn only_what_is_new_since_the_baseline_fails() {
    let workspace = meters::workspace();
    let bad_id = || entry("GET", "/meters/x", 404, json!({}));
    workspace.write("monday.har", har([reading("1001", "MJ", 5), bad_id()]));
    workspace.write(
        "same.har",
        har([reading("1001", "kWh", 5), reading("2002", "GJ", 5)]),
    );
    workspace.write("worse.har", har([reading("1001", "kWh", -5), bad_id()]));
    workspace.write("silent.har", har([bad_id()]));
    workspace
        .run(&["check", "monday.har", "--output", "monday.json"])
        .exits(1);
    let saved = std::fs::read_to_string(workspace.path("monday.json")).unwrap();
    workspace.write("powershell.json", utf16(&saved));

    for baseline in ["monday.har", "monday.json", "powershell.json"] {
        for (input, code, expected) in [
            ("same.har", 0, json!([[], ["M.2"], []])),
            ("worse.har", 1, json!([["M.3"], ["M.1"], []])),
            ("silent.har", 0, json!([[], [], ["M.1"]])),
        ] {
            let args = ["check", input, "--baseline", baseline, "--format", "json"];
            let changes = &workspace.run(&args).exits(code).json()["baseline"];
            let rules = ["new", "fixed", "untested"].map(|list| column(&changes[list], "rule"));
            assert_eq!(json!(rules), expected, "{input} since {baseline}");
        }
    }
    let text = workspace
        .run(&["check", "worse.har", "--baseline", "monday.json"])
        .stdout;
    insta::assert_snapshot!(&text[text.find("Newly failing").unwrap()..]);
    let junit = workspace.run(&[
        "check",
        "same.har",
        "--baseline",
        "monday.json",
        "--format",
        "junit",
    ]);
    assert!(!junit.stdout.contains("<failure"), "{junit:?}");

    workspace.write("cut.json", &saved[..saved.len() / 2]);
    let cut = workspace
        .run(&["check", "same.har", "--baseline", "cut.json"])
        .exits(2);
    assert!(cut.stderr.contains("the baseline: cut.json"), "{cut:?}");
}

#[test]
fn a_report_never_replaces_its_input() {
    let workspace = meters::workspace();
    let input = workspace.write("a.har", meters::mixed());
    for (output, cause) in [
        ("./a.har", "it is an input"),
        ("no/a.html", "its folder does not exist"),
    ] {
        let ended = workspace
            .run(&["check", "a.har", "--output", output])
            .exits(2);
        assert!(ended.stderr.contains(cause), "{ended:?}");
    }
    assert_eq!(std::fs::read_to_string(input).unwrap(), meters::mixed());
}

#[test]
fn a_reader_that_leaves_early_does_not_change_the_exit_code() {
    let workspace = meters::workspace();
    workspace.write("a.har", har(vec![reading("1001", "MJ", 5); 1000]));
    let mut command = workspace.command(&["check", "a.har", "--format", "json"]);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 10])
        .unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(1), Vec::new()));
}

#[test]
fn an_interrupted_check_reports_what_it_has_and_exits_2() {
    let workspace = meters::workspace();
    let (reader, mut writer) = std::io::pipe().unwrap();
    let mut command = workspace.command(&["check", "-"]);
    command.stdin(reader);
    let check = Running::spawn(command);
    let whole = har([reading("1001", "kWh", 5)]);
    let (head, one) = whole.strip_suffix("]}}").unwrap().split_once('[').unwrap();
    let some = format!("{one},").repeat(500);
    write!(writer, "{head}[").unwrap();
    // More than the pipe and the first read hold, so judging has begun when the signal comes.
    for round in 0..400 {
        if round == 20 {
            check.signal(Signal::TERM);
        }
        if writer.write_all(some.as_bytes()).is_err() {
            break;
        }
    }
    drop(writer);
    let ended = check.wait().exits(2);
    assert!(ended.stdout.contains("WARNING interrupted"), "{ended:?}");
}

#[test]
fn completions_and_manual_pages_know_the_options() {
    let workspace = Workspace::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            workspace
                .run(&["completions", shell])
                .exits(0)
                .stdout
                .contains("under-test")
        );
    }
    assert!(
        workspace
            .run(&["man"])
            .exits(0)
            .stdout
            .contains(".TH gridtap 1")
    );
    assert!(
        workspace
            .run(&["man", "check"])
            .exits(0)
            .stdout
            .contains("baseline")
    );
    assert!(
        workspace
            .run(&["man", "chek"])
            .exits(2)
            .stderr
            .contains("did you mean `check`?")
    );
    workspace.run(&["man", "--output", "man1"]).exits(0);
    assert!(workspace.path("man1/gridtap-check.1").exists());
}

fn utf16(text: &str) -> Vec<u8> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
}
