//! What the targets in `fuzz/` run. Any panic is a finding.

use std::fs;
use std::path::Path;

use crate::capture::{Capture, Layout, Manifest, read_record};
use crate::decode::{self, Tree};
use crate::exchange::{Exchange, Headers};
use crate::filter::Filter;
use crate::formats::Inputs;
use crate::net::wire::RequestScanner;
use crate::redact::Redactor;
use crate::tls::ClientHello;

thread_local! {
    static SCRATCH: tempfile::TempDir = tempfile::tempdir().unwrap();
    static REDACTOR: Redactor = Redactor::new(&[]).unwrap();
}

/// The bytes as a journal, and as an exchange inside a sound frame, which the checksums would never let through.
pub fn journal(bytes: &[u8]) {
    SCRATCH.with(|scratch| {
        let folder = scratch.path();
        let open = || Capture::create_or_continue(folder, Manifest::default());
        if !Capture::is_at(folder) {
            open().unwrap();
        }
        fs::write(folder.join("journal"), bytes).unwrap();
        let mut expected = read(folder);
        if let Some((exchange, _)) = read_record(bytes, Layout::Format2, &mut Default::default()) {
            open()
                .unwrap()
                .append(std::slice::from_ref(&exchange))
                .unwrap();
            expected.push(exchange);
            assert_eq!(read(folder), expected);
        }
    });
}

/// Any input file, so mostly HAR when seeded with it. Redaction is part of reading.
pub fn har(bytes: &[u8]) {
    SCRATCH.with(|scratch| {
        let path = scratch.path().join("input");
        fs::write(&path, bytes).unwrap();
        if let Ok(inputs) = Inputs::open(&[path], REDACTOR.with(Redactor::clone)) {
            inputs.exchanges().map_while(Result::ok).for_each(drop);
        }
    });
}

pub fn edifact(bytes: &[u8]) {
    let headers = Headers::default();
    decode::edifact::find::interchanges("body", &headers, bytes)
        .iter()
        .for_each(walk);
    decode::edifact::find::rewrite(&headers, bytes, &mut |field| {
        field.is_password().then(|| "X".to_owned())
    });
}

pub fn oslp(bytes: &[u8]) {
    decode::oslp::frame_length(bytes);
    // Behind a head that states its length, so that the fuzzer's time goes to the message.
    let framed = [&[0; 142][..], &(bytes.len() as u16).to_be_bytes(), bytes].concat();
    [bytes, &framed]
        .into_iter()
        .flat_map(decode::oslp::parse)
        .for_each(|tree| walk(&tree));
}

pub fn filter(bytes: &[u8]) {
    if let Ok(filter) = String::from_utf8_lossy(bytes).parse::<Filter>() {
        assert!(filter.to_string().parse::<Filter>().is_ok());
    }
}

/// The first bytes of a TLS connection.
pub fn hello(bytes: &[u8]) {
    assert!(!(ClientHello::needs_more(bytes) && ClientHello::read(bytes).is_some()));
}

/// HTTP/1 requests, which must give the same heads whole and in pieces.
pub fn heads(bytes: &[u8]) {
    let heads_in_pieces_of = |size| {
        let mut scanner = RequestScanner::default();
        bytes.chunks(size).for_each(|piece| scanner.feed(piece));
        std::iter::from_fn(|| scanner.next_head()).collect::<Vec<_>>()
    };
    let heads = heads_in_pieces_of(usize::MAX);
    assert_eq!(heads, heads_in_pieces_of(3));
    for head in heads {
        let _ = (head.request_line(), head.status(), head.non_ascii_reason());
    }
}

/// JSON, against serde_json, and XML.
pub fn documents(bytes: &[u8]) {
    let json = decode::json::parse(bytes);
    if let (Ok(text), Err(decode::Problem::Malformed { .. })) = (str::from_utf8(bytes), &json) {
        assert!(serde_json::from_str::<serde_json::Value>(text).is_err());
    }
    [json, decode::xml::parse(bytes, &Headers::default())]
        .iter()
        .flatten()
        .for_each(walk);
}

fn read(folder: &Path) -> Vec<Exchange> {
    let inputs = Inputs::open(&[folder.to_owned()], Redactor::keeping_secrets());
    inputs
        .into_iter()
        .flat_map(Inputs::exchanges)
        .map_while(Result::ok)
        .collect()
}

fn walk(tree: &Tree) {
    let tree = tree.clone().labelled("body");
    tree.root().to_json();
    assert!(tree.root().descendants().all(|node| node.place().is_some()));
}
