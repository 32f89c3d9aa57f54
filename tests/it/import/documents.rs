use std::fs::File;
use std::io::{Cursor, Write};

use base64::prelude::*;
use serde_json::json;

use super::{entry, exchanges, export, gzip, har, lines, urls};
use crate::support::{Running, Workspace, shared};

const INTERCHANGE: &str =
    "UNA:+.? 'UNB+UNOC:3+a:14+b:14+260101:1200+7+OPENSESAME'UNH+1+APERAK:D:96A:UN'UNT+2+1'UNZ+1+7'";

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_folder_is_read_in_order_by_content_and_says_what_it_skips() {
    let space = Workspace::new();
    let mail = format!("From: a@example.org\r\nSubject: data\r\n\r\n{INTERCHANGE}");
    space.write("in/b.txt", format!("queue 7: {INTERCHANGE}"));
    space.write("in/a/faulty.dat", "<feed><entry></feed>");
    space.write("in/c", mail);
    space.write("in/d.bin", gzip(har(&[entry(json!({}))])));
    space.write(
        "in/e",
        zip(&[
            ("2", b"<b/>"),
            ("1", b"<a/>"),
            ("3", b"text"),
            ("4", &zip(&[])),
        ]),
    );
    space.write("in/f", BASE64_STANDARD.encode(INTERCHANGE));
    space.write("in/notes.md", "# Notes");
    space.write("in/package.json", "{}");
    space.write("in/.hidden", "<a/>");
    std::os::unix::fs::symlink(space.path("in"), space.path("in/loop")).unwrap();

    let finished = export(&space, &["in"]).exits(0);
    assert_eq!(
        urls(&lines(&finished)),
        [
            "in/a/faulty.dat",
            "in/b.txt",
            "in/c",
            "https://a.example/",
            "in/e/1",
            "in/e/2",
            "in/f"
        ]
    );
    assert_eq!(
        lines(&finished)[2]["response"]["headers"]["content-type"],
        "message/rfc822"
    );
    assert!(!finished.stdout.contains("OPENSESAME"));
    insta::assert_snapshot!(finished.stderr);
}

#[test]
fn a_broken_file_in_a_folder_is_an_error_and_so_is_a_folder_with_nothing() {
    let space = Workspace::new();
    space.write("none/a.txt", "text");
    assert!(
        export(&space, &["none"])
            .exits(2)
            .stderr
            .contains("none holds no capture")
    );
    space.write("some/a.xml", "<a/>");
    space.write("some/b.har", "");
    assert!(
        export(&space, &["some"])
            .exits(2)
            .stderr
            .contains("some/b.har: it is empty")
    );
}

#[test]
fn warnings_past_the_limit_are_counted() {
    let space = Workspace::new();
    space.write("in/a.xml", "<a/>");
    (0..103).for_each(|it| drop(space.write(&format!("in/{it}.txt"), "text")));
    let warnings = export(&space, &["in"]).exits(0).stderr;
    assert_eq!(warnings.lines().count(), 101);
    assert!(warnings.ends_with("and 3 more about the inputs\n"));
}

#[test]
fn a_zip_can_be_piped_and_a_mailbox_is_split() {
    let space = Workspace::new();
    let mail = "From a Mon Mar  2 10:00:00 2026\nFrom: a\nSubject: s\n\ntext\n\n";
    let path = space.write("in", zip(&[("box", mail.repeat(2).as_bytes())]));
    let mut piped = space.command(&["export", "--format", "jsonl", "-"]);
    piped.stdin(File::open(path).unwrap());
    let read = lines(&Running::spawn(piped).wait().exits(0));
    assert_eq!(
        urls(&read),
        ["standard input/box/1", "standard input/box/2"]
    );
}

#[test]
fn a_document_past_the_limit_is_refused() {
    let space = Workspace::new();
    space.write(
        "in",
        [gzip("<a>"), gzip(vec![b' '; 1 << 20]).repeat(128)].concat(),
    );
    assert!(
        export(&space, &["in"])
            .exits(2)
            .stderr
            .contains("in is larger than 128 MiB")
    );
}

#[test]
fn a_zip_member_or_a_piped_zip_past_the_limit_is_refused() {
    let space = Workspace::new();
    let path = space.path("in");
    let mut zip = zip::ZipWriter::new(File::create(&path).unwrap());
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    zip.start_file("large.xml", stored).unwrap();
    zip.write_all(b"<a>").unwrap();
    zip.write_all(&vec![b' '; 128 << 20]).unwrap();
    zip.finish().unwrap();

    let refused = export(&space, &["in"]).exits(2).stderr;
    assert!(
        refused.contains("in/large.xml is larger than 128 MiB"),
        "{refused}"
    );

    let mut piped = space.command(&["export", "--format", "jsonl", "-"]);
    piped.stdin(File::open(path).unwrap());
    let refused = Running::spawn(piped).wait().exits(2).stderr;
    assert!(
        refused.contains("standard input is larger than 128 MiB"),
        "{refused}"
    );
}

#[test]
#[ignore = "reads ../shared"]
fn every_real_document_is_known_and_arrives_unchanged() {
    let space = Workspace::new();
    for folder in [
        "edifact/samples",
        "greenbutton/samples",
        "greenbutton/made",
        "osgp/samples/made",
    ] {
        let folder = shared(folder);
        let read = exchanges(&space, &[folder.to_str().unwrap()]);
        assert_eq!(read.len(), folder.read_dir().unwrap().count());
        for exchange in read {
            let name = exchange["url"].as_str().unwrap();
            let body = &exchange["response"];
            let bytes = match body["text"].as_str() {
                Some(text) => text.into(),
                None => BASE64_STANDARD
                    .decode(body["base64"].as_str().unwrap())
                    .unwrap(),
            };
            let has_secret = String::from_utf8_lossy(&bytes).contains("REDACTED-");
            assert!(
                has_secret || bytes == std::fs::read(name).unwrap(),
                "{name}"
            );
        }
    }
}

#[test]
fn an_input_is_read_through_two_layers_of_gzip_and_no_more() {
    let space = Workspace::new();
    space.write("two", gzip(gzip("<a/>")));
    space.write("three", gzip(gzip(gzip("<a/>"))));
    assert_eq!(exchanges(&space, &["two"]).len(), 1);
    let refused = export(&space, &["three"]).exits(2).stderr;
    assert!(refused.contains("it is not a HAR file"), "{refused}");
}
