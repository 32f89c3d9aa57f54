use std::fs;

use serde_json::{Value, json};

use super::traffic::{Client, Message, Origin};
use crate::support::{Workspace, repository, rules_with};

/// The fixture is never made again: every later version must read it the same.
#[test]
fn a_capture_of_format_1_still_reads_the_same() {
    let capture = repository("tests/fixtures/capture-format-1");
    let exported = Workspace::new()
        .run(&["export".as_ref(), capture.as_os_str()])
        .exits(0);
    assert_eq!(exported.stderr, "");
    let entries = exported.stdout.split_once('\n').unwrap().1;
    insta::assert_snapshot!(entries);
}

/// This one is never made again either.
#[test]
fn a_capture_of_format_2_still_reads_the_same() {
    let space = Workspace::new();
    copy_of(&space, "capture-format-2");
    insta::assert_snapshot!(exported_lines(&space, "capture").join("\n"));
}

#[test]
fn rules_see_the_servers_time_an_injection_and_the_notices() {
    let space = Workspace::new();
    copy_of(&space, "capture-format-2");
    let checks = [
        "exchange.serverMs == (exchange.id == 3 ? null : 2.2)",
        "exchange.injected == (exchange.id == 3 ? '503' : null)",
        "exchange.notices.exists(notice, notice.kind == 'identity-substituted') == (exchange.id == 2)",
    ];
    let rule = json!({
        "id": "seen", "title": "Seen", "source": "-", "party": "client", "role": "client",
        "then": checks.map(|check| json!({"check": check})),
    });
    let pack = json!({"name": "own", "title": "Own", "version": "1", "roles": ["client", "server"], "rules": [rule]});
    space.write("pack/pack.yaml", pack.to_string());
    let report = space.check(&["capture", "--rules", "pack", "--pack", "own"]);
    for exchange in &report["exchanges"].as_array().unwrap()[..3] {
        assert_eq!(rules_with(exchange, "pass"), ["seen"], "{exchange}");
    }
}

#[test]
fn a_newer_format_is_refused_untouched() {
    let space = Workspace::new();
    let manifest = r#"{"format": 3, "settings": "anything"}"#;
    let path = space.write("capture/capture.json", manifest);
    let origin = Origin::start(Clone::clone);
    for args in [
        &["check", "capture"][..],
        &["export", "capture"],
        &origin.proxy_args("capture"),
    ] {
        let refused = space.run(args).exits(2);
        assert!(
            refused.stderr.contains("the capture has format 3"),
            "{refused:?}"
        );
    }
    assert_eq!(fs::read_to_string(path).unwrap(), manifest);
    assert_eq!(space.path("capture").read_dir().unwrap().count(), 1);
}

#[test]
fn a_damaged_or_missing_manifest_is_named() {
    let space = Workspace::new();
    space.write("capture/journal", "");
    let refused = space.run(&["check", "capture"]).exits(2);
    assert!(refused.stderr.contains("it has no capture.json"));
    space.write("capture/capture.json", "{\n\"format\": ");
    let refused = space.run(&["check", "capture"]).exits(2);
    assert!(
        refused.stderr.contains("capture.json is damaged") && refused.stderr.contains("line 2")
    );
}

#[test]
fn a_capture_that_lost_its_journal_is_not_continued() {
    let space = Workspace::new();
    let origin = Origin::start(Clone::clone);
    let mut proxy = origin.proxy(&space, "capture", &[]);
    proxy.address();
    proxy.stop();
    fs::remove_file(space.path("capture/journal")).unwrap();
    let refused = space.run(&origin.proxy_args("capture")).exits(2);
    assert!(refused.stderr.contains("journal is missing"), "{refused:?}");
}

/// A private copy of a fixture, for a test that changes it.
fn copy_of(space: &Workspace, fixture: &str) {
    for name in ["capture.json", "journal", "notes.jsonl"] {
        let content = fs::read(repository("tests/fixtures").join(fixture).join(name));
        space.write(&format!("capture/{name}"), content.unwrap());
    }
}

fn exported_lines(space: &Workspace, capture: &str) -> Vec<String> {
    let exported = space
        .run(&["export", capture, "--format", "jsonl"])
        .exits(0);
    assert_eq!(exported.stderr, "");
    exported.stdout.lines().map(str::to_owned).collect()
}

#[test]
fn a_capture_of_format_1_can_be_continued_and_merged() {
    let space = Workspace::new();
    copy_of(&space, "capture-format-1");
    let before = exported_lines(&space, "capture");
    let origin = Origin::start(|_| Message::new("200").body("new"));
    let mut proxy = origin.proxy(&space, "capture", &[]);
    Client::to(&proxy.address()).send(Message::new("GET /later"));
    proxy.stop();

    let after = exported_lines(&space, "capture");
    let (latest, earlier) = after.split_last().unwrap();
    assert_eq!(earlier, before);
    assert!(latest.contains("/later"), "{latest}");
    // An older gridtap must refuse it, and not take the new frames for damage.
    let manifest = fs::read_to_string(space.path("capture/capture.json")).unwrap();
    assert!(manifest.contains(r#""format": 2"#), "{manifest}");

    space
        .run(&["merge", "capture", "--capture", "merged"])
        .exits(0);
    assert_eq!(exported_lines(&space, "merged").len(), after.len());
}

#[test]
fn a_journal_without_its_manifest_is_read_with_a_warning_and_not_continued() {
    let space = Workspace::new();
    copy_of(&space, "capture-format-1");
    let count = exported_lines(&space, "capture").len();
    let origin = Origin::start(Clone::clone);
    let is_still_read = || {
        let exported = space
            .run(&["export", "capture", "--format", "jsonl"])
            .exits(0);
        assert_eq!(exported.stdout.lines().count(), count);
        assert!(
            exported.stderr.contains("capture.json is missing or empty"),
            "{exported:?}"
        );
        let refused = space.run(&origin.proxy_args("capture")).exits(2);
        assert!(
            refused.stderr.contains("choose another folder"),
            "{refused:?}"
        );
    };
    let manifest = space.write("capture/capture.json", "");
    is_still_read();
    fs::remove_file(manifest).unwrap();
    is_still_read();
}

#[test]
fn a_capture_that_is_deleted_during_its_recording_is_an_error() {
    let space = Workspace::new();
    let origin = Origin::start(|_| Message::new("200").body("gone"));
    let mut proxy = origin.proxy(&space, "capture", &[]);
    Client::to(&proxy.address()).send(Message::new("GET /"));
    fs::rename(space.path("capture"), space.path("bin")).unwrap();
    fs::remove_file(space.path("bin/journal")).unwrap();
    let ended = proxy.stop().exits(2);
    assert!(
        ended.stderr.contains("was deleted during the recording"),
        "{ended:?}"
    );
}

#[test]
fn annotations_survive_a_capture_and_an_export_and_lose_their_secrets() {
    let space = Workspace::new();
    let annotations = |secret: &str| {
        json!({
            "injected": {"action": "delay=2s", "effect": "delay"},
            "notices": [
                {"kind": "link-bypasses-route", "url": format!("https://a.example/?token={secret}")},
                {"kind": "client-certificate-missing"},
            ],
            "lists_all_jwts": true,
            "refused_response_head": format!("HTTP/1.1  200 OK\r\nSet-Cookie: id={secret}\r\n"),
        })
    };
    let entry = json!({
        "request": {"method": "GET", "url": "https://a.example/"},
        "_gridtap": {"timing": {"sent": 1500, "took": 4000}, "annotations": annotations("hunter-two")},
    });
    space.write("in.har", json!({"log": {"entries": [entry]}}).to_string());
    space
        .run(&["merge", "in.har", "--capture", "capture"])
        .exits(0);
    space.run(&["export", "capture", "-o", "out.har"]).exits(0);
    let line: Value = serde_json::from_str(&exported_lines(&space, "out.har")[0]).unwrap();
    assert_eq!(
        line["annotations"],
        annotations("redacted-a73c99a6512d9f2c")
    );
    assert_eq!(line["sent_ms"], 1.5);
}
