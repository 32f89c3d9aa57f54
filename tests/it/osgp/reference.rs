//! The platform's documented exchange, and messages and frames made from its source.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};

use super::rows;
use crate::support::{Workspace, shared};

const QUEUED: &str = "docs/tariff-2-async-response";
const OK: &str = "docs/tariff-4-poll-response-ok";

#[test]
#[ignore = "reads ../shared"]
fn the_documented_schedule_passes_with_its_two_pages() {
    let entries = [
        frame("register-request", None),
        soap("docs/tariff-1-set-schedule-request", QUEUED),
        frame("docs-page1-request", Some("response-ok")),
        frame("docs-page2-request", Some("response-ok")),
        poll(OK),
    ];
    let report = check(&entries, &["oslp"], "active");
    assert_eq!(rows(&report), ["row-02 pass", "row-05 pass"]);
    assert_eq!(report["summary"]["pass"], 4);
}

#[test]
#[ignore = "reads ../shared"]
fn the_devices_answer_must_become_the_result_in_either_generation() {
    let conversations = [
        ("response-ok", OK, "row-01 pass"),
        ("response-ok", "made/poll-not-ok-failure", "row-01 fail"),
        (
            "response-failure",
            "made/poll-not-ok-failure",
            "row-09 pass",
        ),
        (
            "response-failure",
            "made/poll-older-fault-failure",
            "row-09 pass",
        ),
        ("response-failure", OK, "row-09 fail"),
        (
            "response-rejected",
            "made/poll-not-ok-rejected",
            "row-10 pass",
        ),
        (
            "response-rejected",
            "made/poll-older-fault-rejected",
            "row-10 pass",
        ),
        (
            "response-rejected",
            "made/poll-older-fault-failure",
            "row-10 fail",
        ),
    ];
    for (answer, result, row) in conversations {
        let entries = [
            soap("made/request-row01", QUEUED),
            poll("made/fault-405-unknown-correlation-uid"),
            poll("made/poll-older-not-found"),
            frame("row01-request", Some(answer)),
            poll(result),
        ];
        let report = check(&entries, &["oslp"], "active");
        assert_eq!(rows(&report), [row], "{answer}, {result}");
        assert_eq!(
            report["summary"]["pass"],
            4 + i32::from(row.ends_with("pass"))
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn each_request_is_held_to_its_rows_answer() {
    let conversations = [
        ("row05", "active", QUEUED, "row-05 pass"),
        (
            "row06-no-time",
            "active",
            "made/fault-schema-no-time",
            "row-06 pass",
        ),
        ("row06-no-time", "active", QUEUED, "row-06 fail"),
        (
            "row01",
            "unknown",
            "made/fault-201-unknown-device",
            "row-07 pass",
        ),
        (
            "row01",
            "active",
            "made/fault-201-unknown-device",
            "row-01 fail",
        ),
        (
            "row01",
            "unregistered",
            "made/fault-202-unregistered-device",
            "row-08 pass",
        ),
        (
            "row01",
            "unregistered",
            "made/fault-207-inactive-device",
            "row-08 pass",
        ),
        (
            "row11-page-1-of-1",
            "active",
            "made/fault-401-validation",
            "row-11 pass",
        ),
        ("row11-page-1-of-1", "active", QUEUED, "row-11 fail"),
        ("row12-page-0-of-1", "active", QUEUED, "row-12 pass"),
        (
            "row12-page-0-of-1",
            "active",
            "made/fault-401-validation",
            "row-12 fail",
        ),
    ];
    for (request, status, answer, row) in conversations {
        let entries = [soap(&format!("made/request-{request}"), answer), poll(OK)];
        let report = check(&entries, &[], status);
        assert_eq!(rows(&report), [row], "{request}, {answer}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn a_light_schedule_is_not_judged() {
    let report = check(
        &[soap("docs/light-set-schedule-request", QUEUED)],
        &[],
        "active",
    );
    assert_eq!(report["summary"]["unjudged"], 1);
}

fn check(entries: &[Value], taps: &[&str], status: &str) -> Value {
    let mut entries = entries.to_vec();
    for (second, entry) in entries.iter_mut().enumerate() {
        entry["_gridtap"]["timing"] = json!({"started": second * 1_000_000, "took": 1000});
    }
    let workspace = Workspace::new();
    let log = json!({"_gridtap": {"settings": {"taps": taps}}, "entries": entries});
    workspace.write("traffic.har", json!({"log": log}).to_string());
    let fact = format!("device_status.device-01={status}");
    workspace.check(&["traffic.har", "--set", &fact])
}

fn poll(answer: &str) -> Value {
    soap("docs/tariff-3-poll-request", answer)
}

fn soap(request: &str, answer: &str) -> Value {
    let status = if answer.contains("fault") { 500 } else { 200 };
    json!({
        "request": {"method": "POST", "url": "https://gxf.example/", "postData": body(request, "xml")},
        "response": {"status": status, "content": body(answer, "xml")},
        "_gridtap": {"response": {}},
    })
}

fn frame(request: &str, answer: Option<&str>) -> Value {
    let read = |name| body(&format!("oslp/{name}"), "bin");
    json!({
        "request": {"method": "POST", "url": "http://device.example/", "postData": read(request)},
        "response": {"status": 200, "content": answer.map(read)},
        "_gridtap": {
            "kind": {"Frames": {"protocol": "oslp"}},
            "target": ["", "tcp://device.example:12122"],
            "response": answer.map(|_| json!({})),
        },
    })
}

fn body(name: &str, extension: &str) -> Value {
    let bytes = std::fs::read(shared(&format!("osgp/samples/{name}.{extension}"))).unwrap();
    json!({"text": BASE64_STANDARD.encode(bytes), "encoding": "base64"})
}
