use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::record;
use crate::import::{entry, exchanges, har};
use crate::store::traffic::{Message, Origin};
use crate::support::{Finished, Running, Workspace};

const FORM: &str = "application/x-www-form-urlencoded";

/// Hands out `token`, and ids counted from `first_id`.
fn shop(token: &'static str, first_id: u32) -> Origin {
    let next = AtomicU32::new(first_id);
    Origin::start(move |request| {
        let json = |status, body: Value| Message::new(status).body(body.to_string());
        let is_known = request.header("authorization") == Some(&format!("Bearer {token}"));
        match request.line.split_once(' ').unwrap() {
            ("POST", "/token") if request.text().ends_with("=p%26w") => {
                json("200", json!({"access_token": token}))
            }
            _ if !is_known => Message::new("401"),
            ("POST", _) => {
                let mut created: Value = serde_json::from_slice(&request.body).unwrap();
                created["id"] = next.fetch_add(1, Ordering::SeqCst).to_string().into();
                json("201", created)
            }
            (_, path) => json(
                "200",
                json!({"self": format!("http://{}{path}", request.header("host").unwrap())}),
            ),
        }
    })
}

fn recorded_shop() -> (Workspace, Origin) {
    let space = Workspace::new();
    let origin = shop("old", 1);
    let known = |line| Message::new(line).with("Authorization", "Bearer old");
    let requests = [
        Message::new("POST /token")
            .with("Content-Type", FORM)
            .body("client_id=a&client_secret=p%26w"),
        known("POST /baskets").body("{}"),
        known("POST /items").body(r#"{"basketID":"1","count":"1"}"#),
        known("GET /items/2?basketID=1"),
        Message::new("GET /items"),
        Message::new("GET /items").with("Authorization", "Bearer forged"),
    ];
    record(&space, &origin, &requests);
    (space, origin)
}

fn resend(space: &Workspace, input: &str, target: &str, more: &[&str]) -> Finished {
    space.run(&[&["resend", input, "--target", target], more].concat())
}

fn report(finished: &Finished) -> &str {
    finished
        .stdout
        .split("Changes since the recording\n\n")
        .nth(1)
        .unwrap()
}

#[test]
fn tokens_and_ids_of_the_new_server_are_carried_forward() {
    let ((space, recorded), target) = (recorded_shop(), shop("new", 50));
    let options = [
        "--credential",
        "client_secret=p&w",
        "--fail-on-change",
        "--capture",
        "again",
    ];
    let finished = resend(&space, "capture", &target.url, &options).exits(0);
    assert_eq!(report(&finished), "6 sent again: 0 changed, 6 the same.\n");
    let seen = target.seen();
    assert_eq!(seen[2].text(), r#"{"basketID":"50","count":"1"}"#);
    assert_eq!(seen[3].line, "GET /items/51?basketID=50");
    assert_eq!(recorded.seen().len(), 6, "the recorded host hears nothing");
    let again = exchanges(&space, &["again", "--keep-secrets"]);
    assert!(again.len() == 6 && !json!(again).to_string().contains("Bearer new"));
}

#[test]
fn a_fingerprint_is_never_sent() {
    let ((space, _), target) = (recorded_shop(), shop("new", 50));
    let finished = resend(&space, "capture", &target.url, &["--fail-on-change"]).exits(1);
    insta::assert_snapshot!(report(&finished));
    let seen = target.seen();
    assert!(
        seen.len() == 3
            && !seen
                .iter()
                .any(|it| format!("{it:?}{}", it.text()).contains("redacted"))
    );
}

#[test]
fn a_header_from_the_environment_is_used_except_where_a_refusal_was_the_point() {
    let ((space, _), target) = (recorded_shop(), shop("new", 50));
    let mut command = space.command(&[
        "resend",
        "capture",
        "--target",
        &target.url,
        "--filter",
        "/items",
    ]);
    command.env("GRIDTAP_HEADER", "Authorization: Bearer new\nX-Run: 2");
    let finished = Running::spawn(command).wait();
    assert_eq!(report(&finished), "4 sent again: 0 changed, 4 the same.\n");
    let seen = target.seen();
    let sent: Vec<_> = seen.iter().map(|it| it.header("authorization")).collect();
    assert_eq!(
        sent,
        [
            Some("Bearer new"),
            Some("Bearer new"),
            None,
            Some("Bearer refused-when-recorded")
        ]
    );
    assert!(seen.iter().all(|it| it.header("x-run") == Some("2")));
}

#[test]
fn what_the_target_did_not_create_is_left_alone() {
    let (space, _) = recorded_shop();
    let target = Origin::start(|_| Message::new("409"));
    let finished = resend(&space, "capture", &target.url, &["--token", "new"]).exits(3);
    let reason = "not sent (3, 4): it names an object that the target did not create this time";
    assert!(finished.stdout.contains(reason), "{finished:?}");
    let lines: Vec<_> = target.seen().into_iter().map(|it| it.line).collect();
    assert_eq!(lines, ["POST /baskets", "GET /items", "GET /items"]);
}

#[test]
fn refusals_that_open_a_recording_get_no_good_credential() {
    let space = Workspace::new();
    let origin = shop("old", 1);
    let target = shop("new", 1);
    let login = |secret: &str| {
        let request = Message::new("POST /token").with("Content-Type", FORM);
        request.body(format!("client_id=a&client_secret={secret}"))
    };
    let call = |token| Message::new("GET /items").with("Authorization", token);
    let requests = [
        login("guess"),
        call("Bearer forged"),
        login("p%26w"),
        call("Bearer old"),
    ];
    record(&space, &origin, &requests);
    let options = ["--token", "new", "--client-secret", "p&w"];
    let finished = resend(&space, "capture", &target.url, &options);
    assert_eq!(report(&finished), "4 sent again: 0 changed, 4 the same.\n");
}

#[test]
fn only_the_unknown_cookie_is_left_out_and_a_secret_that_was_a_number_may_be_text() {
    let space = Workspace::new();
    let origin = Origin::start(|_| Message::new("200").with("Set-Cookie", "session=s3ss10n-abc"));
    let call = Message::new("PUT /pin").with("Cookie", "other=0th3r-xyz; session=s3ss10n-abc");
    let requests = [Message::new("GET /"), call.body(r#"{"password":1234}"#)];
    record(&space, &origin, &requests);
    let finished = resend(
        &space,
        "capture",
        &origin.url,
        &["--credential", "password=a1"],
    );
    assert!(finished.stdout.contains("`cookie`"), "{finished:?}");
    let sent = origin.seen().pop().unwrap();
    assert_eq!(sent.header("cookie"), Some("session=s3ss10n-abc"));
    assert_eq!(sent.text(), r#"{"password":"a1"}"#);
}

#[test]
fn a_field_is_volatile_only_in_the_traffic_of_the_pack_that_says_so() {
    let space = Workspace::new();
    let recorded = json!({"response": {"content": {"text": r#"{"links":1}"#}}});
    space.write("in.har", har(&[entry(recorded)]));
    let target = Origin::start(|_| Message::new("200").body(r#"{"links":2}"#));
    let finished = resend(&space, "in.har", &target.url, &[]);
    assert!(report(&finished).contains("body/links was 1, now 2"));
}

#[test]
fn changes_in_status_and_body_are_reported_without_the_ignored_fields() {
    let space = Workspace::new();
    let at = |path: &str, second: u32| {
        entry(json!({
            "startedDateTime": format!("2026-03-01T10:00:{second:02}Z"),
            "request": {"url": format!("https://a.example{path}")},
            "response": {"content": {"text": r#"{"kwh":1,"stamp":1}"#}},
        }))
    };
    space.write(
        "in.har",
        har(&[at("/same", 0), at("/v1/other", 0), at("//gone", 3)]),
    );
    let target = Origin::start(|request| match request.line.as_str() {
        "GET /v1/same" => Message::new("200").body(r#"{"stamp":2, "kwh":1}"#),
        "GET /v1/other" => Message::new("200").body(r#"{"kwh":"1","stamp":2,"unit":"W"}"#),
        _ => Message::new("404"),
    });
    let options = [
        "--ignore",
        "stamp",
        "--speed",
        "10",
        "--changes",
        "changes.json",
    ];
    let started = Instant::now();
    let finished = resend(&space, "in.har", &format!("{}/v1/", target.url), &options).exits(3);
    assert!(started.elapsed() >= Duration::from_millis(300));
    insta::assert_snapshot!(report(&finished));
    insta::assert_snapshot!(std::fs::read_to_string(space.path("changes.json")).unwrap());
}

#[test]
fn past_ten_changed_fields_the_rest_are_counted() {
    let space = Workspace::new();
    let recorded = json!({"response": {"content": {"text": json!(vec![1; 12]).to_string()}}});
    space.write("in.har", har(&[entry(recorded)]));
    let target = Origin::start(|_| Message::new("200").body(json!(vec![2; 12]).to_string()));
    let finished = resend(&space, "in.har", &target.url, &[]).exits(3);
    let report = report(&finished);
    assert_eq!(report.matches("was 1, now 2").count(), 10, "{report}");
    assert!(report.contains("2 more"), "{report}");
}

#[test]
fn an_interchange_gets_its_password_back() {
    let space = Workspace::new();
    let origin = Origin::start(|_| Message::new("200"));
    let interchange = "UNB+UNOC:3+a+b+260101:1200+7+OPEN?+SESAME'UNH+1+X'UNT+2+1'UNZ+1+7'";
    record(
        &space,
        &origin,
        &[Message::new("POST /edi").body(interchange)],
    );
    let refused = resend(&space, "capture", &origin.url, &[]).exits(2);
    assert!(
        refused.stdout.contains("--credential UNB.6=VALUE"),
        "{refused:?}"
    );
    resend(
        &space,
        "capture",
        &origin.url,
        &["--credential", "UNB.6=OPEN+SESAME"],
    );
    assert_eq!(
        origin.seen().iter().map(Message::text).collect::<Vec<_>>(),
        [interchange; 2]
    );
}

#[test]
fn bad_options_are_refused_before_anything_is_recorded() {
    let space = Workspace::new();
    space.write("in.har", har(&[entry(json!({}))]));
    let target = Origin::start(Clone::clone);
    for (url, more, complaint) in [
        ("localhost:1", &[][..], "--target: it must be a URL"),
        (&target.url, &["--header", "Bearer hush"], "'NAME: VALUE'"),
        (&target.url, &["--credential", "hush"], "NAME=VALUE"),
    ] {
        let refused = resend(&space, "in.har", url, more).exits(2);
        assert!(refused.stderr.contains(complaint) && !refused.stderr.contains("hush"));
    }
    assert!(!space.path("captures").exists() && target.seen().is_empty());
}

#[test]
fn secrets_in_links_are_learnt_by_parameter() {
    let issuer = |age: &'static str| {
        Origin::start(move |_| {
            Message::new("200")
                .with("Location", &format!("https://app.example/cb?code={age}%2Fcode1&state=s"))
                .body(json!({"next": format!("https://{age}.example/list?access_token={age}%3Dcursor1")}).to_string())
        })
    };
    let space = Workspace::new();
    let requests = [
        Message::new("GET /authorize"),
        Message::new("POST /token")
            .with("Content-Type", FORM)
            .body("grant_type=authorization_code&code=old%2Fcode1"),
        Message::new("GET /list?access_token=old%3Dcursor1"),
    ];
    record(&space, &issuer("old"), &requests);
    let target = issuer("new");
    resend(&space, "capture", &target.url, &[]);
    let seen = target.seen();
    assert_eq!(
        seen[1].text(),
        "grant_type=authorization_code&code=new%2Fcode1"
    );
    assert_eq!(seen[2].line, "GET /list?access_token=new%3Dcursor1");
}

#[test]
fn each_of_many_secrets_in_one_body_is_filled_by_its_name() {
    let space = Workspace::new();
    let meters = |password: fn(u32) -> String| {
        let meters = (0..3000).map(|number| json!({"meter": number, "password": password(number)}));
        Value::from_iter(meters).to_string()
    };
    let accepting = || Origin::start(|_| Message::new("200"));
    let request = Message::new("POST /meters").body(meters(|number| format!("pw{number}")));
    record(&space, &accepting(), &[request]);
    let target = accepting();
    resend(
        &space,
        "capture",
        &target.url,
        &["--credential", "password=x"],
    );
    assert_eq!(target.seen()[0].text(), meters(|_| "x".to_owned()));
}
