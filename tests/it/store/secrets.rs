use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use base64::prelude::*;

use super::traffic::{Client, Message, Origin};
use crate::import::{exchanges, export, gzip};
use crate::support::{Running, Workspace, repository, shared};

const PLANTED: usize = 10;

/// Records exchanges with a secret in each kind of place, and gives what the proxy printed.
fn record(space: &Workspace, options: &[&str]) -> String {
    let origin = Origin::start(|request| match request.line.as_str() {
        "POST /token" => Message::new("200")
            .with("Set-Cookie", "sid=PLANTED-1; Path=/")
            .with("Content-Encoding", "gzip")
            .body(gzip(r#"{"access_token":"PLANTED-2"}"#)),
        _ => Message::new("200"),
    });
    let mut proxy = origin.proxy(space, "capture", options);
    let mut client = Client::to(&proxy.address());
    let interchange = "UNB+UNOC:3+a+b+260101:1200+7+PLANTED-9'UNH+1+X'UNT+2+1'UNZ+1+7'";
    for request in [
        Message::new("POST /token")
            .with("Content-Type", "application/x-www-form-urlencoded")
            .body("client_id=a&client_secret=PLANTED-3"),
        Message::new("GET /cds-au/v1/energy/electricity/servicepoints?api_key=PLANTED-4")
            .with("Authorization", "Bearer PLANTED-2")
            .with("Cookie", "sid=PLANTED-5"),
        Message::new("POST /json")
            .body(r#"{"a":[{"password":"PLANTED-6"}],"meterPin":"PLANTED-7"}"#),
        Message::new("POST /xml").body("<wsse:Password>PLANTED-8</wsse:Password>"),
        Message::new("POST /edi").body(interchange),
        Message::new("POST /own").with("Meter-Pin", "PLANTED-0"),
        Message::new("POST /wrapped")
            .body(format!("<a>{}</a>", BASE64_STANDARD.encode(interchange))),
    ] {
        client.send(request);
    }
    assert!(
        origin.seen()[0].text().contains("PLANTED-3"),
        "the server gets the real secret"
    );
    let stopped = proxy.stop();
    stopped.stdout + &stopped.stderr
}

fn planted_in(text: &str) -> usize {
    (0..PLANTED)
        .filter(|number| text.contains(&format!("PLANTED-{number}")))
        .count()
}

/// Every file of the capture, with the journal's frames decompressed.
pub fn on_disk(space: &Workspace) -> String {
    let mut folders = vec![space.path("capture")];
    let mut bytes = Vec::new();
    while let Some(folder) = folders.pop() {
        for path in folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            if path.is_dir() {
                folders.push(path);
            } else {
                bytes.extend(fs::read(path).unwrap());
            }
        }
    }
    let journal = fs::read(space.path("capture/journal")).unwrap();
    let mut rest = journal.as_slice();
    while let Some((head, after)) = rest.split_at_checked(24) {
        let stored = u32::from_le_bytes(head[4..8].try_into().unwrap()) as usize;
        bytes.extend(zstd::decode_all(&after[..stored]).unwrap());
        rest = &after[stored..];
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

#[test]
fn no_planted_secret_reaches_the_disk_or_any_output() {
    let space = Workspace::new();
    let mut all = record(&space, &["--secret", "meterPin"]) + &on_disk(&space);
    for format in ["text", "json", "junit", "html", "csv"] {
        all += &space.run(&["check", "capture", "--format", format]).stdout;
    }
    all += &export(&space, &["capture", "--keep-secrets"]).stdout;
    assert_eq!(planted_in(&all), 0);

    let read = exchanges(&space, &["capture"]);
    let token = read[0]["response"]["json"]["access_token"]
        .as_str()
        .unwrap();
    assert_eq!(
        read[1]["request"]["headers"]["authorization"],
        format!("Bearer {token}")
    );
    let bare = BASE64_STANDARD.encode(read[4]["request"]["text"].as_str().unwrap());
    assert_eq!(read[6]["request"]["text"], format!("<a>{bare}</a>"));
}

#[test]
fn kept_secrets_come_out_only_when_asked_for_again() {
    let space = Workspace::new();
    record(&space, &["--keep-secrets"]);
    assert_eq!(
        planted_in(&export(&space, &["capture", "--keep-secrets"]).stdout),
        PLANTED
    );
    assert_eq!(
        planted_in(&export(&space, &["capture", "--secret", "meter_pin"]).stdout),
        0
    );
}

#[test]
fn a_key_changes_the_fingerprints() {
    let space = Workspace::new();
    space.write("in.xml", "<password>short</password>");
    let with_key = |key: &str| {
        let mut command = space.command(&["export", "in.xml"]);
        command.env("GRIDTAP_FINGERPRINT_KEY", key);
        Running::spawn(command).wait().exits(0).stdout
    };
    assert_eq!(with_key("ours"), with_key("ours"));
    assert_ne!(with_key("ours"), with_key(""));
}

#[test]
fn a_fact_that_is_a_secret_is_not_kept() {
    let space = Workspace::new();
    let facts = r#"{"format": 1, "settings": {"facts": {"client_secret": "PLANTED-0", "region": "north"}}}"#;
    space.write("capture/capture.json", facts);
    space.write("capture/journal", "");
    let exported = space.run(&["export", "capture"]).exits(0).stdout;
    assert!(exported.contains("north") && planted_in(&exported) == 0);
}

#[test]
fn a_password_in_a_mail_is_hidden_whichever_header_comes_first() {
    let space = Workspace::new();
    let origin = Origin::start(|_| Message::new("200"));
    let mut proxy = origin.proxy(&space, "capture", &[]);
    let mut client = Client::to(&proxy.address());
    let body = BASE64_STANDARD.encode(r#"{"password":"PLANTED-0"}"#);
    for first in ["", "From: ann@a.example\r\n"] {
        let headers = "Content-Type: application/json\r\nContent-Transfer-Encoding: base64";
        let mail = format!("{first}{headers}\r\n\r\n{body}\r\n");
        client.send(
            Message::new("POST /")
                .with("Content-Type", "text/plain")
                .body(mail),
        );
    }
    proxy.stop();
    let read = exchanges(&space, &["capture"]);
    assert_eq!(read.len(), 2);
    for exchange in read {
        let mail = exchange["request"]["text"].as_str().unwrap();
        let content = BASE64_STANDARD
            .decode(mail.lines().last().unwrap())
            .unwrap();
        assert!(content.starts_with(br#"{"password":"redacted-"#), "{mail}");
    }
}

/// Each finding as its exchange, rule and outcome. Empty for an input that needs other options.
fn verdicts(space: &Workspace, input: &str, options: &[&str]) -> BTreeSet<String> {
    let checked = space.run(&[&["check", input, "--format", "json"], options].concat());
    let report: serde_json::Value = serde_json::from_str(&checked.stdout).unwrap_or_default();
    let mut verdicts = BTreeSet::new();
    for exchange in report["exchanges"].as_array().into_iter().flatten() {
        for finding in exchange["findings"].as_array().unwrap() {
            verdicts.insert(format!(
                "{} {} {}",
                exchange["id"], finding["rule"], finding["outcome"]
            ));
        }
    }
    verdicts
}

fn assert_redaction_changes_no_verdict(inputs: impl IntoIterator<Item = PathBuf>) {
    let space = Workspace::new();
    let mut compared = 0;
    let mut changes = Vec::new();
    for input in inputs {
        let input = input.to_str().unwrap();
        let hidden = verdicts(&space, input, &[]);
        let kept = verdicts(&space, input, &["--keep-secrets"]);
        changes.extend(
            hidden
                .symmetric_difference(&kept)
                .map(|verdict| format!("{input}: {verdict}")),
        );
        compared += hidden.len();
    }
    assert!(compared > 100, "only {compared} findings");
    assert_eq!(changes, [""; 0]);
}

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

#[test]
fn the_samples_get_the_same_verdicts_with_their_secrets_kept() {
    let is_sample = |path: &PathBuf| {
        path.file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .starts_with("sample")
    };
    assert_redaction_changes_no_verdict(entries(repository("captures")).filter(is_sample));
}

#[test]
#[ignore = "reads ../shared"]
fn all_real_traffic_gets_the_same_verdicts_with_its_secrets_kept() {
    let traffic =
        ["cdr", "cdr-security", "openadr", "openadr2"].map(|pack| shared(pack).join("traffic"));
    let tables = entries(shared("field")).filter(|path| path.is_dir());
    let files = traffic
        .into_iter()
        .chain(tables)
        .chain([shared("har")])
        .flat_map(entries);
    let recordings = files.filter(|path| path.to_str().unwrap().contains(".har"));
    let documents = ["edifact/samples", "osgp/samples"].map(shared);
    assert_redaction_changes_no_verdict(recordings.chain(documents));
}
