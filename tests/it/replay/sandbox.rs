//! A capture made against a sandbox, used after that sandbox has gone.

use serde_json::{Value, json};

use crate::store::traffic::{Client, Message};
use crate::support::{Running, Workspace};

fn sandbox(space: &Workspace, args: &[&str]) -> (Running, String) {
    let mut sandbox = space.start(&[&["sandbox", "--listen", "127.0.0.1:0"], args].concat());
    let url = format!("http://{}", sandbox.address());
    (sandbox, url)
}

fn record<T>(space: &Workspace, pack: &str, client: impl Fn(&str) -> T) -> T {
    let (_sandbox, url) = sandbox(space, &[pack]);
    let mut proxy = space.start(&[
        "proxy",
        "--listen",
        "127.0.0.1:0",
        "--upstream",
        &url,
        "--capture",
        "capture",
        "--under-test",
        "server",
    ]);
    let seen = client(&proxy.address());
    proxy.stop().exits(0);
    seen
}

fn json_of(answer: &Message) -> Value {
    serde_json::from_slice(&answer.body).unwrap_or_default()
}

/// Lists the service points, reads one in detail and its usage, and asks for a missing version.
fn data_recipient(address: &str) -> Vec<(String, Value)> {
    let mut client = Client::to(address);
    let mut seen = Vec::new();
    let token = format!("Bearer {}", uuid::Uuid::new_v4());
    let mut get = |path: &str, version: &str| {
        let interaction = uuid::Uuid::new_v4().to_string();
        let request = Message::new(&format!(
            "GET /cds-au/v1/energy/electricity/servicepoints{path}"
        ))
        .with("Authorization", &token)
        .with("x-v", version)
        .with("x-fapi-auth-date", "Sun, 01 Mar 2026 10:00:00 GMT")
        .with("x-fapi-interaction-id", &interaction);
        let answer = client.send(request);
        assert_eq!(answer.header("x-fapi-interaction-id"), Some(&*interaction));
        seen.push((answer.line.clone(), json_of(&answer)));
        json_of(&answer)
    };
    let list = get("", "2");
    let id = list["data"]["servicePoints"][0]["servicePointId"]
        .as_str()
        .unwrap();
    get(&format!("/{id}"), "2");
    get(&format!("/{id}/usage?page-size=1"), "1");
    get("", "99");
    seen
}

#[test]
fn a_client_runs_the_same_against_serve() {
    let space = Workspace::new();
    let live = record(&space, "cdr-energy", data_recipient);
    let mut serving = space.start(&["serve", "capture", "--listen", "127.0.0.1:0"]);
    assert_eq!(data_recipient(&serving.address()), live);

    let path = "GET /cds-au/v1/energy/electricity/servicepoints";
    let miss = Client::to(&serving.address()).send(Message::new(path).with("x-v", "one"));
    assert!(
        miss.text().contains(r#"headers/x-v was "2", now "one""#),
        "{}",
        miss.text()
    );
    // Only that last request was the client's fault.
    let stopped = serving.stop().exits(1);
    assert!(
        stopped.stdout.contains("4 pass") && stopped.stdout.contains("1 fail"),
        "{stopped:?}"
    );
}

#[test]
fn an_export_masks_what_the_pack_calls_personal() {
    let space = Workspace::new();
    let seen = record(&space, "cdr-energy", data_recipient);
    let meter = seen[1].1["data"]["nationalMeteringId"].as_str().unwrap();
    let export = |more: &[&str]| space.run(&[&["export", "capture"], more].concat()).exits(0);
    assert!(export(&[]).stdout.contains(meter));
    assert!(!export(&["--mask-personal"]).stdout.contains(meter));
}

#[test]
fn a_whole_test_plan_is_resent_to_a_server_that_chooses_other_ids() {
    let space = Workspace::new();
    let (_sandbox, url) = sandbox(&space, &["openadr3"]);
    let plan = [
        "drive",
        "openadr3",
        "--target",
        &url,
        "--case",
        "events.update*",
    ];
    space
        .run(&[&plan[..], &["--capture", "capture"]].concat())
        .exits(0);
    // The same sandbox goes on counting, so no recorded id exists any more.
    let resend = [
        "resend",
        "capture",
        "--target",
        &url,
        "--client-secret",
        "any",
    ];
    let finished = space.run(&resend).exits(0);
    assert!(
        finished.stdout.contains(" 0 changed"),
        "{}",
        finished.stdout
    );
}

#[test]
fn resend_reports_exactly_the_fault_that_was_switched_on() {
    let space = Workspace::new();
    record(&space, "cdr-energy", data_recipient);
    let resend = |faults: &[&str], code| {
        let (_sandbox, url) = sandbox(&space, &[&["cdr-energy"], faults].concat());
        let args = [
            "resend",
            "capture",
            "--target",
            &url,
            "--token",
            "fresh",
            "--changes",
            "changes.json",
        ];
        space.run(&args).exits(code);
        serde_json::from_slice::<Value>(&std::fs::read(space.path("changes.json")).unwrap())
            .unwrap()
    };
    assert_eq!(resend(&[], 0)["changed"], 0);

    let report = resend(&["--fault", "bad-read-date"], 1);
    let change = &report["changes"][0];
    assert_eq!(
        (&report["changed"], &change["id"]),
        (&json!(1), &json!(3)),
        "{report}"
    );
    assert_eq!(change["body_differences"], 1);
    assert_eq!(
        change["body"][0]["location"],
        "body/data/reads/0/readStartDate"
    );
    let verdicts = change["verdicts"].as_array().unwrap();
    let is_regression = |it: &Value| it["party"] == "server" && it["now"] == "fail";
    assert!(
        !verdicts.is_empty() && verdicts.iter().all(is_regression),
        "{report}"
    );
}
