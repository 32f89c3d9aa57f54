use std::fs::File;

use base64::prelude::*;
use serde_json::{Value, json};

use super::{entry, exchanges, export, gzip, har, headers, lines, urls};
use crate::support::{Running, Workspace, shared};

fn imported(changes: Value) -> Value {
    let space = Workspace::new();
    space.write("in", har(&[entry(changes)]));
    exchanges(&space, &["in"]).remove(0)
}

#[test]
fn every_way_of_saving_a_file_reads_the_same() {
    let space = Workspace::new();
    let text = har(&[entry(json!({"response": {"content": {"text": "Ærø"}}}))]);
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    space.write("plain", &text);
    let expected = exchanges(&space, &["plain"]);
    assert_eq!(expected[0]["response"]["text"], "Ærø");
    for bytes in [
        marked.replace('\n', "\r\n").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        gzip(&text),
        gzip(utf16(&marked, u16::to_be_bytes)),
    ] {
        let path = space.write("other", bytes);
        assert_eq!(exchanges(&space, &["other"]), expected);
        let mut piped = space.command(&["export", "--format", "jsonl", "-"]);
        piped.stdin(File::open(path).unwrap());
        assert_eq!(lines(&Running::spawn(piped).wait()), expected);
    }
}

#[test]
fn entries_out_of_order_are_mentioned() {
    let space = Workspace::new();
    let at = |time| entry(json!({"startedDateTime": format!("2026-03-01T{time}:00Z")}));
    space.write("sorted", har(&[at("10:00"), at("10:01")]));
    space.write("unsorted", har(&[at("10:01"), at("10:00")]));
    assert_eq!(export(&space, &["sorted"]).stderr, "");
    let warning = export(&space, &["unsorted"]).stderr;
    assert!(warning.contains("`gridtap merge` sorts them (first in entry 2)"));
}

#[test]
fn a_request_without_headers_has_the_type_of_its_body() {
    let sent = json!({"headers": [], "postData": {"mimeType": "text/csv", "text": "a"}});
    let exchange = imported(json!({"request": sent}));
    assert_eq!(exchange["request"]["headers"]["content-type"], "text/csv");
}

#[test]
fn a_guess_is_mentioned_once() {
    let space = Workspace::new();
    let local = entry(json!({"startedDateTime": "2026-03-01T10:00:00"}));
    let text = har(&[local.clone(), local]).replace("ok", "Ærø");
    space.write("in", encoding_rs::WINDOWS_1252.encode(&text).0);
    let finished = export(&space, &["in"]).exits(0);
    assert_eq!(lines(&finished)[1]["response"]["text"], "Ærø");
    insta::assert_snapshot!(finished.stderr);
}

#[test]
fn entries_keep_the_order_of_the_file_across_many_reads() {
    let space = Workspace::new();
    let numbered = |number: usize| {
        entry(json!({
            "startedDateTime": format!("2026-03-01T10:00:{:02}Z", 59 - number % 60),
            "request": {"url": format!("http://a/{number}")},
            "response": {"content": {"text": "é\"".repeat(if number == 300 { 400_000 } else { number })}},
        }))
    };
    space.write("in", har(&(0..600).map(numbered).collect::<Vec<_>>()));
    let expected: Vec<_> = (0..600).map(|it| format!("http://a/{it}")).collect();
    assert_eq!(urls(&exchanges(&space, &["in"])), expected);
}

#[test]
fn producers_quirks_are_accepted() {
    let exchange = imported(json!({
        "unknown": [1],
        "startedDateTime": "2026-03-01T21:00:00.1234567+11:00",
        "time": "12.5",
        "request": {
            "httpVersion": "",
            "url": "https://a.example/p#part",
            "bodySize": -1,
            "headers": [{"name": ":path", "value": "/p"}, {"name": "x-v", "value": 2}, {"name": "e", "value": null}],
            "queryString": [{"name": "a b", "value": true}],
            "postData": {"params": [{"name": "q", "value": "1&2"}]},
        },
        "response": {"status": "200", "headers": headers(&[("Vary", "a\nb")]), "_error": null},
    }));
    assert_eq!(exchange["started"], "2026-03-01T10:00:00.123456Z");
    assert_eq!(exchange["took_ms"], 12.5);
    assert_eq!(exchange["url"], "https://a.example/p?a+b=true");
    assert_eq!(exchange["request"]["headers"], json!({"x-v": "2", "e": ""}));
    assert_eq!(exchange["request"]["text"], "q=1%262");
    assert_eq!(exchange["response"]["headers"]["vary"], "a, b");
    assert_eq!(exchange["failure"], Value::Null);
}

#[test]
fn a_body_is_read_whichever_way_it_was_kept() {
    let coded = headers(&[("Content-Encoding", "gzip")]);
    let base64 =
        |bytes: &[u8]| json!({"text": BASE64_STANDARD.encode(bytes), "encoding": "base64"});
    for content in [json!({"text": "[1]"}), base64(b"[1]"), base64(&gzip("[1]"))] {
        let exchange = imported(json!({"response": {"headers": coded, "content": content}}));
        assert_eq!(exchange["response"]["json"], json!([1]));
    }
    let declared = "<?xml version='1.0' encoding='ISO-8859-1'?><a>";
    let exchange = imported(json!({"response": {"content": {"text": format!("{declared}é</a>")}}}));
    let sent = [declared.as_bytes(), b"\xe9</a>"].concat();
    assert_eq!(exchange["response"]["base64"], BASE64_STANDARD.encode(sent));

    let space = Workspace::new();
    space.write(
        "in",
        har(&[entry(json!({}))]).replace("\"ok\"", r#""\udcff\udc80""#),
    );
    assert_eq!(exchanges(&space, &["in"])[0]["response"]["base64"], "/4A=");
}

#[test]
fn a_body_that_was_left_out_is_unknown_and_not_empty() {
    let length = headers(&[("Content-Length", "9")]);
    for (response, extent) in [
        (json!({"content": {"size": 9}}), "omitted"),
        (json!({"content": {"size": 9, "text": ""}}), "omitted"),
        (
            json!({"content": {"size": 0}, "headers": length}),
            "omitted",
        ),
        (json!({"content": {}, "bodySize": -1}), "omitted"),
        (
            json!({"content": {"text": "*", "encoding": "base64"}}),
            "omitted",
        ),
        (
            json!({"content": {"size": 900, "text": "{\"a\": [1, 2"}}),
            "cut",
        ),
        (
            json!({"content": {"text": "{"}, "_error": "net::ERR_CONNECTION_RESET"}),
            "broken",
        ),
        (json!({"content": {"size": 0}, "bodySize": 0}), "whole"),
        (json!({"content": {"text": ""}}), "whole"),
        (json!({"content": {}, "status": 204}), "whole"),
    ] {
        let exchange = imported(json!({"response": response}));
        assert_eq!(exchange["response"]["extent"], extent, "{response}");
    }
    let exchange = imported(json!({"request": {"method": "POST", "headers": length}}));
    assert_eq!(exchange["request"]["extent"], "omitted");
}

#[test]
fn what_came_from_a_cache_is_not_taken_as_sent() {
    assert_eq!(imported(json!({"_fromCache": "disk"}))["kind"], "cached");
    let revalidated = imported(json!({"response": {"status": 304}}));
    assert_eq!(revalidated["kind"], "http");
    assert_eq!(revalidated["response"]["text"], Value::Null);
}

#[test]
fn status_0_is_a_failure_with_no_response() {
    let exchange =
        imported(json!({"response": {"status": 0, "_error": "net::ERR_NAME_NOT_RESOLVED"}}));
    assert_eq!(exchange["response"], Value::Null);
    assert_eq!(exchange["failure"]["cause"], "dns");
}

#[test]
fn a_broken_input_gets_one_message_with_its_place() {
    let space = Workspace::new();
    let good = har(&[entry(json!({})), entry(json!({"time": 77}))]);
    let packed = gzip(&good);
    let mut messages = String::new();
    for (name, bytes) in [
        ("cut.har", good[..good.len() - 60].into()),
        ("unclosed.har", good[..good.len() - 1].into()),
        ("syntax.har", good.replace("77", "7x").into_bytes()),
        (
            "type.har",
            har(&[entry(json!({"time": "a secret"}))]).into_bytes(),
        ),
        ("twice.har", good.repeat(2).into_bytes()),
        (
            "no-url.har",
            good.replace("\"url\"", "\"uri\"").into_bytes(),
        ),
        ("no-list.har", br#"{"log": {"entries": {}}}"#.into()),
        (
            "deep.har",
            format!(r#"{{"log":{{"entries":[{{"time":{}"#, "[".repeat(200_000)).into_bytes(),
        ),
        ("other.json", br#"{"openapi": "3.0.3"}"#.into()),
        ("empty.har", Vec::new()),
        ("cut.har.gz", packed[..packed.len() / 2].into()),
        ("picture.png", b"\x89PNG\r\n".into()),
    ] {
        space.write(name, bytes);
        messages += &space.run(&["check", name]).exits(2).stderr;
    }
    messages += &space.run(&["check", "missing.har"]).exits(2).stderr;
    insta::assert_snapshot!(messages);
}

#[test]
fn an_entry_past_the_limit_is_refused() {
    let space = Workspace::new();
    let mebibyte = gzip(vec![b'a'; 1 << 20]);
    let start = gzip(r#"{"log":{"entries":[{"comment":""#);
    space.write("in", [start, mebibyte.repeat(257)].concat());
    let refused = export(&space, &["in"]).exits(2);
    assert!(
        refused
            .stderr
            .contains("(entry 1): it is larger than 256 MiB"),
        "{refused:?}"
    );
}

#[test]
#[ignore = "reads ../shared"]
fn the_exports_of_seven_producers_are_read_rightly() {
    let space = Workspace::new();
    for (file, expected) in [
        ("charles-4.2-form", "200 whole"),
        ("chrome-51-failed", "200 omitted, failed, failed, failed"),
        ("chrome-61-form", "200 whole, 200 omitted"),
        (
            "fiddler-4.6",
            "200 whole, 200 whole, 200 whole, 304 whole, 304 whole, 304 whole, 304 whole",
        ),
        (
            "firefox-111",
            "cached, cached, cached, cached, cached, 200 whole, 200 whole, 304 whole, 200 whole",
        ),
        ("insomnia-2022", "200 whole"),
        ("mitmproxy-errors", "failed, 405 whole"),
        ("safari", "cached, cached, 200 whole, 200 whole"),
    ] {
        let path = shared(&format!("har/{file}.har"));
        space.write("packed", gzip(std::fs::read(&path).unwrap()));
        let read = exchanges(&space, &[path.to_str().unwrap()]);
        let describe = |it: &Value| match it["response"]["extent"].as_str() {
            _ if it["kind"] == "cached" => "cached".to_owned(),
            Some(extent) => format!("{} {extent}", it["status"]),
            None => "failed".to_owned(),
        };
        assert_eq!(
            read.iter().map(describe).collect::<Vec<_>>().join(", "),
            expected,
            "{file}"
        );
        assert_eq!(exchanges(&space, &["packed"]), read, "{file}");
        space.run(&["export", "packed", "-o", "again.har"]).exits(0);
        assert_eq!(exchanges(&space, &["again.har"]), read, "{file}");
    }
}
