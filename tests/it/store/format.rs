use std::fs;

use super::traffic::Origin;
use crate::support::{Workspace, repository};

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

#[test]
fn a_newer_format_is_refused_untouched() {
    let space = Workspace::new();
    let manifest = r#"{"format": 2, "settings": "anything"}"#;
    let path = space.write("capture/capture.json", manifest);
    let origin = Origin::start(Clone::clone);
    for args in [
        &["check", "capture"][..],
        &["export", "capture"],
        &origin.proxy_args("capture"),
    ] {
        let refused = space.run(args).exits(2);
        assert!(
            refused.stderr.contains("the capture has format 2"),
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
