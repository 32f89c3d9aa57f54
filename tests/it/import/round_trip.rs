use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::{Value, json};

use super::{entry, exchanges, har, headers};
use crate::support::{Workspace, shared};

/// A capture with one of everything that HAR makes awkward.
fn awkward_capture() -> Workspace {
    let space = Workspace::new();
    let binary = json!({"text": "AP+A", "encoding": "base64"});
    let repeated = headers(&[("A", "1"), ("B", "LATIN"), ("a", "2")]);
    let text = har(&[
        entry(json!({
            "request": {"method": "POST", "headers": repeated, "postData": binary},
            "response": {"statusText": "Fine", "content": binary},
        })),
        entry(json!({"response": {"status": 0, "_error": "connection refused"}})),
        entry(json!({"response": {"content": {"size": 70}}})),
        entry(json!({"response": {"headers": headers(&[("Content-Encoding", "gzip")])}})),
    ]);
    space.write("in.har", text.replace("LATIN", r"\udce9"));
    space.write("my feed.xml", "<feed/>");
    space
        .run(&["merge", "in.har", "my feed.xml", "--capture", "first"])
        .exits(0);
    space
}

#[test]
fn export_then_import_gives_the_same_journal() {
    let space = awkward_capture();
    space.write("first/notes.jsonl", r#"{"id": 2, "text": "odd"}"#);
    space.run(&["export", "first", "-o", "out.har.gz"]).exits(0);
    space
        .run(&["merge", "out.har.gz", "--capture", "second"])
        .exits(0);
    let read = |name| std::fs::read(space.path(name)).unwrap();
    assert_eq!(read("first/journal"), read("second/journal"));
    assert_eq!(exchanges(&space, &["second"])[1]["note"], "odd");
    let mode = space
        .path("out.har.gz")
        .metadata()
        .unwrap()
        .permissions()
        .mode();
    assert_eq!(mode & 0o077, 0);
}

#[test]
fn both_formats_keep_their_shape() {
    let space = awkward_capture();
    let export = |format| {
        space
            .run(&["export", "first", "--format", format])
            .exits(0)
            .stdout
    };
    insta::assert_snapshot!(export("har").split_once('\n').unwrap().1);
    insta::assert_snapshot!(export("jsonl"));
}

#[test]
fn an_nmi_that_is_only_in_a_path_is_masked() {
    let space = Workspace::new();
    let url = "https://a.example/secondary/energy/electricity/servicepoints/4102000001/der";
    space.write("in.har", har(&[entry(json!({"request": {"url": url}}))]));
    let masked = exchanges(&space, &["in.har", "--mask-personal"]);
    let url = masked[0]["url"].as_str().unwrap();
    assert!(url.contains("/servicepoints/masked-") && url.ends_with("/der"));
}

#[test]
fn a_filter_keeps_the_ids_and_a_mask_hides_what_it_names() {
    let space = Workspace::new();
    let answer = |status: u16| {
        let text = json!({"owner": {"name": "Ann Example"}, "kwh": 3}).to_string();
        entry(json!({"response": {"status": status, "content": {"text": text}}}))
    };
    space.write("in.har", har(&[answer(200), answer(404)]));
    let [chosen] = &exchanges(
        &space,
        &["in.har", "--filter", "status:4xx", "--mask", "owner"],
    )[..] else {
        panic!("one exchange matches");
    };
    let body = &chosen["response"]["json"];
    assert_eq!((&chosen["id"], &body["kwh"]), (&json!(2), &json!(3)));
    assert!(
        body["owner"]["name"]
            .as_str()
            .unwrap()
            .starts_with("masked-")
    );
}

#[test]
fn a_failed_export_leaves_the_earlier_file() {
    let space = Workspace::new();
    let good = har(&[entry(json!({}))]);
    space.write("cut.har", &good[..good.len() - 30]);
    let earlier = space.write("out.har", "earlier");
    let failed = space.run(&["export", "cut.har", "-o", "out.har"]).exits(2);
    assert!(failed.stderr.starts_with("error: cut.har: not valid HAR"));
    assert_eq!(std::fs::read(earlier).unwrap(), b"earlier");
}

#[test]
#[ignore = "reads ../shared"]
fn real_traffic_has_the_same_verdicts_after_export_and_with_its_secrets_kept() {
    let space = Workspace::new();
    let verdicts = |args: &[&str]| -> Vec<Value> {
        let report = space.check(args);
        let findings = report["exchanges"].as_array().unwrap().iter();
        let findings = findings.flat_map(|it| it["findings"].as_array().unwrap());
        findings
            .map(|it| json!([it["rule"], it["outcome"]]))
            .collect()
    };
    for folder in ["cdr/traffic", "openadr/traffic"].map(shared) {
        let folder = folder.to_str().unwrap();
        space.run(&["export", folder, "-o", "out.har"]).exits(0);
        assert_eq!(
            space.check(&["out.har"])["exchanges"],
            space.check(&[folder])["exchanges"]
        );
        assert_eq!(verdicts(&[folder, "--keep-secrets"]), verdicts(&[folder]));
    }
}

#[test]
#[ignore = "needs mitmdump"]
fn mitmproxy_opens_an_export() {
    let space = awkward_capture();
    space.run(&["export", "first", "-o", "out.har"]).exits(0);
    let mut mitmdump = Command::new("mitmdump");
    mitmdump.args(["--no-server", "--set", "confdir=mitm", "-r", "out.har"]);
    let output = mitmdump.current_dir(space.path("")).output().unwrap();
    let shown = String::from_utf8_lossy(&output.stdout);
    assert_eq!(shown.matches("<<").count(), 5, "{output:?}");
}
