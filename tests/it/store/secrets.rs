use std::fs;

use base64::prelude::*;

use super::traffic::{Client, Message, Origin};
use crate::import::{exchanges, export, gzip};
use crate::support::{Running, Workspace};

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
        .filter(|it| text.contains(&format!("PLANTED-{it}")))
        .count()
}

/// Every file of the capture, with the journal's frames decompressed.
fn on_disk(space: &Workspace) -> String {
    let mut folders = vec![space.path("capture")];
    let mut bytes = Vec::new();
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|it| it.unwrap().path()) {
            if path.is_dir() {
                folders.push(path)
            } else {
                bytes.extend(fs::read(path).unwrap())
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
