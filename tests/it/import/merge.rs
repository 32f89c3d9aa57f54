use serde_json::{Value, json};

use super::{entry, exchanges, har, urls};
use crate::support::Workspace;

fn at(second: u32, path: &str) -> Value {
    entry(json!({
        "startedDateTime": format!("2026-03-01T10:00:{second:02}Z"),
        "request": {"url": format!("http://a/{path}")},
    }))
}

#[test]
fn inputs_are_joined_by_time_and_notes_follow_their_exchanges() {
    let space = Workspace::new();
    space.write("a.har", har(&[at(4, "a4"), at(1, "a1")]));
    space.write("b.har", har(&[at(1, "b1"), at(3, "b3"), at(5, "b5")]));
    space.write("feed.xml", "<feed/>");
    space.run(&["merge", "b.har", "--capture", "b"]).exits(0);
    space.write("b/notes.jsonl", r#"{"id": 2, "text": "odd"}"#);

    let merged = space.run(&["merge", "feed.xml", "a.har", "b", "--capture", "new/all"]);
    assert_eq!(merged.exits(0).stderr, "merged 6 exchanges into new/all\n");
    let all = exchanges(&space, &["new/all"]);
    let expected = ["a1", "b1", "b3", "a4", "b5"].map(|it| format!("http://a/{it}"));
    assert_eq!(urls(&all)[..5], expected);
    assert_eq!(
        (&all[5]["url"], &all[2]["note"]),
        (&json!("feed.xml"), &json!("odd"))
    );
    assert_eq!(space.path("new").read_dir().unwrap().count(), 1);
}

#[test]
fn a_failed_merge_leaves_nothing_and_a_capture_is_never_overwritten() {
    let space = Workspace::new();
    let good = har(&[at(1, "a")]);
    space.write("good.har", &good);
    space.write("cut.har", &good[..good.len() - 30]);
    space
        .run(&["merge", "good.har", "cut.har", "--capture", "out"])
        .exits(2);
    assert!(!space.path("out").exists());
    space
        .run(&["merge", "good.har", "--capture", "out"])
        .exits(0);
    let refused = space
        .run(&["merge", "good.har", "--capture", "out"])
        .exits(2);
    assert!(refused.stderr.contains("out is a capture already"));
    let refused = space.run(&["merge", "good.har", "--capture", "."]).exits(2);
    assert!(refused.stderr.contains("holds other files"));
}
