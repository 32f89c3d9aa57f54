//! `gridtap.toml`, and how it joins a capture's settings and the flags.

use std::fs;

use serde_json::json;

use super::meters::{self, configure, har, reading};
use super::utf16;
use crate::support::{Workspace, rules_with};

const WAIVER: &str = "[[waiver]]\nrule = 'M.1'\nreason = 'agreed with Århus'\n";

#[test]
fn flags_override_the_file_and_the_file_overrides_the_capture() {
    let workspace = meters::workspace();
    workspace.write("a.har", har([reading("1001", "MJ", 5)]));
    workspace
        .run(&["merge", "a.har", "--capture", "cap", "--set", "unit=MJ"])
        .exits(0);
    fs::remove_file(workspace.path("gridtap.toml")).unwrap();
    workspace.run(&["check", "cap"]).exits(0);
    workspace.run(&["check", "cap", "--ignore-stored"]).exits(3);
    workspace.write("gridtap.toml", "facts.unit = 'GJ'");
    workspace.run(&["check", "cap"]).exits(1);
    workspace
        .run(&["check", "cap", "--set", "unit=MJ"])
        .exits(0);

    fs::rename(workspace.path("meters"), workspace.path("moved")).unwrap();
    let lost = workspace.run(&["check", "cap"]).exits(2);
    assert!(lost.stderr.contains("name it with --rules"), "{lost:?}");
    workspace
        .run(&["check", "cap", "--rules", "moved"])
        .exits(1);
}

#[test]
fn a_flag_changes_one_entry_of_a_table() {
    let workspace = meters::workspace();
    workspace.write(
        "a.har",
        har([reading("1001", "kWh", 5), reading("1002", "kWh", 5)]),
    );
    configure(&workspace, "[facts.limits]\n1001 = 4\n1002 = 4");
    let report = workspace.check(&["a.har", "--set", "limits.1001=9"]);
    assert_eq!(rules_with(&report["exchanges"][0], "fail"), [""; 0]);
    assert_eq!(rules_with(&report["exchanges"][1], "fail"), ["M.4"]);
}

#[test]
fn a_fact_that_is_a_secret_is_in_no_report() {
    let workspace = meters::workspace();
    workspace.write("a.har", har([reading("1001", "kWh", 5)]));
    configure(
        &workspace,
        &format!("[facts]\nhub_password = '{}'\nunit = 'kWh'", meters::SECRET),
    );
    for format in ["text", "json", "junit", "html"] {
        let text = workspace
            .run(&["check", "a.har", "--format", format])
            .exits(0)
            .stdout;
        assert!(
            text.contains("kWh") && !text.contains(meters::SECRET),
            "{text}"
        );
    }
}

#[test]
fn literal_comes_from_a_flag_or_the_file() {
    let workspace = meters::workspace();
    workspace.write("a.har", har([reading("1001", "kWh", 0)]));
    workspace.run(&["check", "a.har"]).exits(0);
    workspace.run(&["check", "a.har", "--literal"]).exits(1);
    configure(&workspace, "literal = true");
    workspace.run(&["check", "a.har"]).exits(1);
}

#[test]
fn a_waiver_shows_with_its_reason_in_every_report() {
    let workspace = meters::workspace();
    workspace.write("a.har", har([reading("1001", "MJ", 5)]));
    for (level, warned) in [("warn", 1), ("off", 0)] {
        configure(&workspace, &format!("{WAIVER}level = '{level}'"));
        for format in ["text", "json", "junit", "html", "csv"] {
            let ended = workspace
                .run(&["check", "a.har", "--format", format])
                .exits(0);
            assert!(ended.stdout.contains("agreed with Århus"), "{format}");
        }
        let report = workspace.check(&["a.har"]);
        assert_eq!(report["summary"]["warn"], warned);
        assert_eq!(report["waivers"][0]["lowered"], warned);
    }
}

#[test]
fn a_file_saved_on_windows_reads_the_same_with_paths_relative_to_it() {
    let workspace = meters::workspace();
    workspace.write("a.har", meters::mixed());
    let text = format!("rules = ['../meters']\n{WAIVER}");
    let report = |bytes: Vec<u8>| {
        workspace.write("conf/site.toml", bytes);
        workspace.check(&["a.har", "--config", "conf/site.toml"])
    };
    let clean = report(text.clone().into());
    assert_eq!(
        clean["packs"],
        json!([{"name": "meters", "version": "1.2"}])
    );
    assert_eq!(report(utf16(&text)), clean);
    assert_eq!(
        report(format!("\u{feff}{}", text.replace('\n', "\r\n")).into()),
        clean
    );
}

#[test]
fn a_misspelt_name_is_refused_with_a_suggestion() {
    let workspace = meters::workspace();
    workspace.write("a.har", meters::mixed());
    for (config, flag, expected) in [
        (
            "litteral = true",
            "--full",
            "gridtap.toml: line 2, column 1: unknown key `litteral`; did you mean `literal`?",
        ),
        ("[[route]]\nlisen = ''", "--full", "did you mean `listen`?"),
        ("facts.unti = 'MJ'", "--full", "did you mean `unit`?"),
        ("", "--set=unti=MJ", "did you mean `unit`?"),
        ("", "--set=unit", "write it as FACT=VALUE"),
        ("", "--pack=meter", "did you mean `meters`?"),
        ("", "--under-test=sever", "did you mean `server`?"),
        ("", "--config=gone.toml", "cannot read gone.toml"),
        (
            "[[waiver]]\nrule = 'M.1x'\nreason = 'a'",
            "--full",
            "did you mean `M.1`?",
        ),
    ] {
        configure(&workspace, config);
        let ended = workspace.run(&["check", "a.har", flag]).exits(2);
        assert!(ended.stderr.contains(expected), "{ended:?}");
    }
}

#[test]
fn init_writes_a_file_that_changes_nothing_and_keeps_an_existing_one() {
    let workspace = Workspace::new();
    workspace.write("a.har", meters::mixed());
    let before = workspace.check(&["a.har"]);
    workspace.run(&["init"]).exits(0);
    assert_eq!(workspace.check(&["a.har"]), before);

    let mine = workspace.write("gridtap.toml", "# mine");
    assert!(workspace.run(&["init"]).exits(2).stderr.contains("--force"));
    assert_eq!(fs::read_to_string(&mine).unwrap(), "# mine");
    workspace.run(&["init", "--force"]).exits(0);
    assert!(fs::read_to_string(&mine).unwrap().contains("[[waiver]]"));
}
