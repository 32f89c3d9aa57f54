//! INPUTs of every kind, seen through `export`, and `merge`.

mod documents;
mod har;
mod merge;
mod producers;
mod round_trip;

use std::io::Read;

use flate2::Compression;
use flate2::read::GzEncoder;
use serde_json::{Value, json};

use crate::support::{Finished, Workspace};

/// The exchanges of some inputs, as `export --format jsonl` shows them.
pub fn exchanges(space: &Workspace, args: &[&str]) -> Vec<Value> {
    lines(&export(space, args).exits(0))
}

pub fn export(space: &Workspace, args: &[&str]) -> Finished {
    space.run(&[&["export", "--format", "jsonl"], args].concat())
}

pub fn lines(finished: &Finished) -> Vec<Value> {
    let lines = finished.stdout.lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

pub fn urls(exchanges: &[Value]) -> Vec<&str> {
    exchanges
        .iter()
        .map(|exchange| exchange["url"].as_str().unwrap())
        .collect()
}

pub fn har(entries: &[Value]) -> String {
    serde_json::to_string_pretty(&json!({"log": {"version": "1.2", "entries": entries}})).unwrap()
}

/// A plain 200 for `GET https://a.example/`, with `changes` laid over it.
pub fn entry(changes: Value) -> Value {
    let mut entry = json!({
        "startedDateTime": "2026-03-01T10:00:00Z",
        "time": 5,
        "request": {"method": "GET", "url": "https://a.example/", "headers": []},
        "response": {"status": 200, "headers": [], "content": {"text": "ok"}},
    });
    for (name, change) in changes.as_object().unwrap() {
        match (&mut entry[name], change.clone()) {
            (Value::Object(members), Value::Object(changed)) => members.extend(changed),
            (member, changed) => *member = changed,
        }
    }
    entry
}

pub fn headers(lines: &[(&str, &str)]) -> Value {
    let pair = |(name, value): &(&str, &str)| json!({"name": name, "value": value});
    lines.iter().map(pair).collect()
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = GzEncoder::new(bytes.as_ref(), Compression::fast());
    encoder.read_to_end(&mut packed).unwrap();
    packed
}
