//! The habits of chrome-har, Polly.JS and Playwright, and entries that cannot be read.

use std::io::{Cursor, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use super::{entry, exchanges, export, gzip, har, headers, lines, urls};
use crate::support::Workspace;

fn read(entries: &[Value]) -> Vec<Value> {
    let space = Workspace::new();
    space.write("in.har", har(entries));
    exchanges(&space, &["in.har"])
}

#[test]
fn lists_and_objects_as_values_are_read() {
    let read = read(&[entry(json!({"request": {
        "method": "post",
        "url": "https://a.example/?id=1&id=2",
        "headers": [{"name": "accept", "value": ["text/xml", "text/csv"]}],
        "queryString": [{"name": "id", "value": ["1", "2"]}],
        "postData": {"text": "{\"site\":{\"id\":1}}", "params": [{"name": "site", "value": {"id": 1}}]},
    }}))]);
    assert_eq!(read[0]["method"], "POST");
    assert_eq!(
        read[0]["request"]["headers"]["accept"],
        "text/xml, text/csv"
    );
    assert_eq!(read[0]["request"]["json"], json!({"site": {"id": 1}}));
}

#[test]
fn a_compressed_body_in_chunks_is_joined() {
    let packed = gzip("<meter/>");
    let chunks = |encode: fn(&[u8]) -> String| {
        json!(packed.chunks(10).map(encode).collect::<Vec<_>>()).to_string()
    };
    let coded = headers(&[("Content-Encoding", "gzip")]);
    let read = read(
        &[
            json!({"encoding": "base64", "text": chunks(|chunk| STANDARD.encode(chunk))}),
            json!({"_isBinary": true, "text": chunks(|chunk| hex::encode(chunk))}),
        ]
        .map(|content| entry(json!({"response": {"headers": coded, "content": content}}))),
    );
    assert_eq!(read[0]["response"]["text"], "<meter/>");
    assert_eq!(read[1]["response"]["text"], "<meter/>");
}

fn in_file(name: &str) -> Value {
    entry(json!({"response": {"content": {"size": 8, "_file": name}}}))
}

#[test]
fn bodies_beside_a_har_are_its_bodies_and_not_further_documents() {
    let space = Workspace::new();
    let files = [
        ("run/a1.xml", "<meter/>".to_owned()),
        ("run/log.har", har(&[in_file("a1.xml")])),
    ];
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in &files {
        space.write(name, content);
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    space.write("run.zip", zip.finish().unwrap().into_inner());
    for inputs in [
        &["run/log.har"][..],
        &["run"],
        &["run.zip"],
        &["run/a1.xml", "run/log.har"],
    ] {
        let read = exchanges(&space, inputs);
        assert_eq!(urls(&read), ["https://a.example/"], "{inputs:?}");
        assert_eq!(read[0]["response"]["text"], "<meter/>", "{inputs:?}");
    }
}

#[test]
fn a_body_file_that_is_missing_or_outside_the_folder_is_left_out() {
    let space = Workspace::new();
    space.write("private.xml", "<mine/>");
    space.write(
        "run/log.har",
        har(&[in_file("gone.xml"), in_file("../private.xml")]),
    );
    let finished = export(&space, &["run/log.har"]).exits(0);
    let extents: Vec<_> = lines(&finished)
        .iter()
        .map(|line| line["response"]["extent"].clone())
        .collect();
    assert_eq!(extents, ["omitted", "omitted"]);
    assert!(finished.stderr.contains("`_file`"), "{finished:?}");
}

#[test]
fn time_in_the_clients_queue_is_not_the_servers() {
    let timings = json!({"blocked": 1800, "connect": 60, "send": 100, "wait": 30, "receive": 10});
    let read = read(&[entry(json!({"time": 2000, "timings": timings}))]);
    assert_eq!(read[0]["sent_ms"], 1960.0);
}

#[test]
fn an_odd_entry_costs_only_itself() {
    let space = Workspace::new();
    let at = |path: &str| entry(json!({"request": {"url": format!("https://a.example/{path}")}}));
    let entries = [
        json!(7),
        at("first"),
        entry(json!({"time": "soon"})),
        json!({}),
        at("last"),
    ];
    space.write("in.har", har(&entries));
    let finished = export(&space, &["in.har"]).exits(0);
    assert_eq!(
        urls(&lines(&finished)),
        ["https://a.example/first", "https://a.example/last"]
    );
    insta::assert_snapshot!(finished.stderr);
}

#[test]
fn an_export_has_only_what_other_readers_take() {
    let space = Workspace::new();
    let original = entry(json!({
        "request": {"method": "POST", "url": "https://a.example/kunder?navn=Søren", "postData": {"text": "AAE=", "encoding": "base64"}},
        "response": {"headers": headers(&[("Content-Encoding", "gzip, br")])},
    }));
    space.write("in.har", har(&[original]));
    let exported = space
        .run(&["export", "in.har", "--format", "har"])
        .exits(0)
        .stdout;
    let written = &serde_json::from_str::<Value>(&exported).unwrap()["log"]["entries"][0];
    assert_eq!(
        written["request"]["url"],
        "https://a.example/kunder?navn=S%C3%B8ren"
    );
    assert_eq!(
        written["request"]["postData"],
        json!({"mimeType": "", "text": "AAE=", "_encoding": "base64"})
    );
    assert_eq!(
        written["response"]["headers"],
        headers(&[("X-Recorded-Content-Encoding", "gzip, br")])
    );
    space.write("out.har", exported);
    assert_eq!(
        exchanges(&space, &["out.har"]),
        exchanges(&space, &["in.har"])
    );
}
