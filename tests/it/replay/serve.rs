use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::record;
use crate::import::{entry, exchanges, har, headers};
use crate::store::traffic::{Client, Message, Origin};
use crate::support::{Running, Workspace};

fn serve(space: &Workspace, args: &[&str]) -> (Running, Client) {
    let fixed = ["serve", "--listen", "127.0.0.1:0", "--capture", "served"];
    let mut serving = space.start(&[&fixed, args].concat());
    let client = Client::to(&serving.address());
    (serving, client)
}

fn from_entries(space: &Workspace, entries: &[Value], more: &[&str]) -> (Running, Client) {
    space.write("in.har", har(entries));
    serve(space, &[&["in.har"], more].concat())
}

/// Its answers are numbered in the order given.
fn counting_origin() -> Origin {
    let count = AtomicU32::new(1);
    Origin::start(move |_| {
        Message::new("200").body(count.fetch_add(1, Ordering::SeqCst).to_string())
    })
}

#[test]
fn requests_match_by_meaning_and_repeats_keep_their_order() {
    let space = Workspace::new();
    let origin = counting_origin();
    let poll = Message::new("GET /poll?a=1&b=x%20y");
    let post = Message::new("POST /items").body(r#"{"n":1,"tags":["a"]}"#);
    record(&space, &origin, &[poll.clone(), post, poll.clone()]);

    let (serving, mut client) = serve(&space, &["capture"]);
    let answers = [
        Message::new("POST /items").body(r#"{ "tags": ["a"], "n": 1.0 }"#),
        Message::new("GET /poll?b=x+y&a=1"),
        Message::new(&format!("GET {}/poll?a=1&b=x%20y", origin.url)),
        poll,
    ];
    assert_eq!(
        answers.map(|it| client.send(it).text()),
        ["2", "1", "3", "3"]
    );
    serving.stop();
    assert_eq!(origin.seen().len(), 3, "nothing goes upstream");
    assert_eq!(exchanges(&space, &["served"]).len(), 4);
}

#[test]
fn a_miss_names_the_nearest_request_and_how_it_differs() {
    let space = Workspace::new();
    let origin = counting_origin();
    let post = |path: &str, n: u32| {
        Message::new(&format!("POST {path}")).body(format!(r#"{{"n":{n},"password":"p{n}"}}"#))
    };
    let recorded = [
        Message::new("GET /other"),
        post("/items?page=2", 2),
        post("/items?page=1", 1).with("tenant", "a"),
    ];
    record(&space, &origin, &recorded);

    let (_serving, mut client) = serve(&space, &["capture", "--match-header", "Tenant"]);
    let misses = [
        post("/items?page=1", 7).with("tenant", "a"),
        post("/items?page=2", 2).with("tenant", "b"),
        Message::new(&format!("GET {}/others?token=hidden", origin.url)),
    ];
    let misses = misses.map(|request| client.send(request));
    assert!(misses.iter().all(|it| it.line == "501"));
    insta::assert_snapshot!(misses.map(|it| it.text()).join("\n"));
    assert_eq!(origin.seen().len(), 3, "nothing goes upstream");
}

#[test]
fn a_miss_is_compared_with_the_first_500_requests_on_its_path() {
    let space = Workspace::new();
    let recorded = |n| entry(json!({"request": {"url": format!("http://a.example/?n={n}&m=1")}}));
    let entries: Vec<_> = (1..=501).map(recorded).collect();
    let (_serving, mut client) = from_entries(&space, &entries, &[]);
    let mut ask = |query: &str| client.send(Message::new(&format!("GET /?{query}")));
    assert!(
        ask("n=500&m=2")
            .text()
            .contains("the nearest is exchange 500,")
    );
    assert!(
        ask("n=501&m=2")
            .text()
            .contains("the nearest is exchange 1,")
    );
    assert_eq!(ask("n=501&m=1").line, "200");
}

#[test]
fn the_host_and_the_credentials_choose_among_equal_requests() {
    let space = Workspace::new();
    let answer = |host: &str, lines: &[(&str, &str)], text: &str| {
        entry(json!({
            "request": {"url": format!("http://{host}/me?at=1"), "headers": headers(lines)},
            "response": {"content": {"text": text}},
        }))
    };
    let entries = [
        answer("a.example", &[], "nobody"),
        answer("a.example", &[("Authorization", "Bearer one")], "one"),
        answer("a.example", &[("Authorization", "Bearer two")], "two"),
        answer("b.example", &[], "elsewhere"),
    ];
    let (_serving, mut client) = from_entries(&space, &entries, &["--ignore", "at"]);
    let ask = |host| Message::new(&format!("GET http://{host}/me?at=9"));
    let requests = [
        ask("b.example"),
        ask("a.example").with("Authorization", "Bearer two"),
        ask("a.example").with("Authorization", "Bearer fresh"),
        ask("a.example"),
    ];
    assert_eq!(
        requests.map(|it| client.send(it).text()),
        ["elsewhere", "two", "one", "nobody"]
    );
}

#[test]
fn an_answer_is_made_fit_to_send_and_a_missing_body_is_never_passed_off() {
    let space = Workspace::new();
    let lines = [
        ("Content-Encoding", "gzip"),
        ("Content-Length", "3"),
        ("Transfer-Encoding", "chunked"),
    ];
    let at = |path: &str, response: Value| {
        entry(
            json!({"time": 300, "request": {"url": format!("https://a.example{path}")}, "response": response}),
        )
    };
    let entries = [
        at(
            "/decoded",
            json!({"headers": headers(&lines), "content": {"text": "https://a.example/next"}}),
        ),
        at("/omitted", json!({"content": {"size": 9}})),
        at(
            "/failed",
            json!({"status": 0, "_error": "connection refused"}),
        ),
    ];
    let (mut serving, mut client) =
        from_entries(&space, &entries, &["--delays", "--rewrite-links"]);
    let started = Instant::now();
    let answer = client.send(Message::new("GET /decoded"));
    assert!(started.elapsed() >= Duration::from_millis(300));
    assert_eq!(answer.text(), format!("http://{}/next", serving.address()));
    assert_eq!(answer.header("content-encoding"), None);
    for (path, status, why) in [
        ("omitted", "501", "body is missing"),
        ("failed", "502", "connection refused"),
    ] {
        let answer = Client::to(&serving.address()).send(Message::new(&format!("GET /{path}")));
        assert!(
            answer.line == status && answer.text().contains(why),
            "{}",
            answer.text()
        );
    }
}

#[test]
#[ignore = "needs curl"]
fn curl_is_served_over_tls_directly_and_through_connect() {
    let space = Workspace::new();
    let (mut serving, _) = from_entries(&space, &[entry(json!({}))], &[]);
    let address = serving.address();
    for route in [
        &[&*format!("https://{address}/")][..],
        &["--proxy", &address, "https://a.example/"],
    ] {
        let mut curl = Command::new("curl");
        curl.args(["-sS", "--cacert", "certs/ca.pem"]).args(route);
        let output = curl
            .env_clear()
            .current_dir(space.path(""))
            .output()
            .unwrap();
        assert_eq!(output.stdout, b"ok", "{output:?}");
    }
}

#[test]
fn a_304_or_206_goes_only_to_a_request_that_can_get_one() {
    let space = Workspace::new();
    let answered = |path: &str, status: u16| {
        entry(
            json!({"request": {"url": format!("https://a.example{path}")}, "response": {"status": status}}),
        )
    };
    let entries = [
        answered("/doc", 200),
        answered("/doc", 304),
        answered("/doc", 206),
        answered("/cached", 304),
    ];
    let (serving, mut client) = from_entries(&space, &entries, &[]);
    let plain = Message::new("GET /doc");
    let requests = [
        plain.clone(),
        plain.clone(),
        plain.clone().with("Range", "bytes=0-1"),
        plain.clone().with("If-None-Match", "\"1\""),
        plain,
    ];
    let statuses = requests.map(|request| client.send(request).line[..3].to_owned());
    assert_eq!(statuses, ["200", "200", "206", "304", "200"]);
    let missed = client.send(Message::new("GET /cached"));
    assert!(
        missed.text().contains("conditional or range"),
        "{}",
        missed.text()
    );
    serving.stop();
}
