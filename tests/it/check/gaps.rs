//! What was not checked: its reasons, the verdict INCOMPLETE, `--strict`, `ignore`, and search.

use serde_json::{Value, json};

use super::column;
use super::meters::{self, entry, har, reading};
use crate::support::Workspace;
use crate::support::har::Entry;

fn get(path: &str) -> Entry {
    entry("GET", path, 200, json!({}))
}

fn with_traffic(entries: impl IntoIterator<Item = Entry>) -> Workspace {
    let workspace = meters::workspace();
    workspace.write(
        "a.har",
        har([reading("1001", "kWh", 5)].into_iter().chain(entries)),
    );
    workspace
}

#[test]
fn a_gap_makes_a_run_incomplete_and_a_strict_one_exit_3() {
    let workspace = with_traffic([get("/about")]);
    let text = workspace.run(&["check", "a.har"]).exits(0).stdout;
    assert!(
        text.ends_with("INCOMPLETE: nothing failed, but not all was checked (1 unjudged)\n"),
        "{text}"
    );
    let junit = |code, flags: &[&str]| {
        let args = [&["check", "a.har", "--format", "junit"], flags].concat();
        workspace.run(&args).exits(code).stdout.contains("<error ")
    };
    assert!(!junit(0, &[]) && junit(3, &["--strict"]));
    workspace
        .run(&["replay", "a.har", "--speed", "max", "--strict"])
        .exits(3);

    workspace.run(&["init", "--force"]).exits(0);
    assert!(junit(3, &["--rules", "meters"]));
    workspace.write("a.har", har([reading("1001", "MJ", 5), get("/about")]));
    workspace
        .run(&["check", "a.har", "--rules", "meters"])
        .exits(1);
}

#[test]
fn each_gap_says_why_and_what_to_do() {
    let workspace = with_traffic([
        get("/Meters/1001"),
        get("/meters/1001/"),
        entry("DELETE", "/meters/1002", 204, json!({})),
        get("/invoices/4711"),
        get("/invoices/4712"),
        get("/cds-au/v1/banking/accounts"),
        get("/cds-au/v1/energy/servicepoints"),
        get("/cds-au/v1/energy/electricity/servicepoints"),
        get("/tariffs").fails("net::ERR_CONNECTION_REFUSED"),
        entry("POST", "/orders/7", 202, json!({})),
    ]);
    let report = workspace.check(&["a.har", "--pack", "meters"]);
    let line = |gap: &Value| {
        format!("{} {}: {}", gap["kind"], gap["exchanges"], gap["reason"]).replace('"', "")
    };
    let lines = Vec::from_iter(report["gaps"].as_array().unwrap().iter().map(line));
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn a_pack_that_must_be_named_is_suggested() {
    let workspace = Workspace::new();
    workspace.write("shy/pack.yaml", "name: shy\nrecognise: named\nrules: [{id: a, title: A, party: server, then: [{check: 'true'}]}]");
    workspace.write("a.har", har([get("/about")]));
    let report = workspace.check(&["a.har", "--rules", "shy"]);
    assert_eq!(report["verdict"], "incomplete");
    assert!(
        report["gaps"][0]["reason"]
            .as_str()
            .unwrap()
            .ends_with("add --pack shy"),
        "{report}"
    );
}

#[test]
fn past_the_limit_gaps_are_grouped_by_kind() {
    let paths = (0..503).map(|number| get(&format!("/page{number}")));
    let report = with_traffic(paths).check(&["a.har"]);
    assert_eq!(report["gaps"].as_array().unwrap().len(), 501);
    assert_eq!(report["gaps"][0]["exchanges"], json!([502, 503, 504]));
}

#[test]
fn traffic_that_was_lost_is_a_gap() {
    let workspace = with_traffic([]);
    workspace
        .run(&["merge", "a.har", "--capture", "cap"])
        .exits(0);
    workspace.run(&["check", "cap", "--strict"]).exits(0);
    let mut journal = std::fs::read(workspace.path("cap/journal")).unwrap();
    journal.extend_from_within(..40);
    workspace.write("cap/journal", journal);
    assert_eq!(workspace.check(&["cap"])["gaps"][0]["kind"], "lost");
    workspace
        .run(&["replay", "cap", "--speed", "max", "--strict"])
        .exits(3);
}

#[test]
fn ignored_traffic_is_no_gap_and_fails_nobody() {
    let workspace = with_traffic([
        get("/login"),
        reading("1002", "MJ", 5).header("User-Agent", "uptime-probe"),
        entry("POST", "/orders/7", 202, json!({})).header("User-Agent", "uptime-probe"),
    ]);
    meters::configure(
        &workspace,
        "strict = true\nignore = ['path:/login', 'header:user-agent=uptime']",
    );
    let text = workspace.run(&["check", "a.har"]).exits(0).stdout;
    assert!(
        text.contains("4 exchanges: 1 pass, 3 ignored") && text.contains("\nPASS: "),
        "{text}"
    );
    assert_eq!(
        column(&workspace.check(&["a.har"])["cases"], "outcome"),
        json!(["pass", "unseen", "unseen"])
    );

    workspace
        .run(&["merge", "a.har", "--capture", "cap"])
        .exits(0);
    meters::configure(&workspace, "");
    workspace.run(&["check", "cap", "--strict"]).exits(0);

    meters::configure(&workspace, "ignore = 'outcome:fail'");
    let refused = workspace.run(&["check", "a.har"]).exits(2).stderr;
    assert!(
        refused.contains("line 2") && refused.contains("known only after judging"),
        "{refused}"
    );
}

#[test]
fn headers_and_bodies_can_be_searched() {
    let id = "3f9c2a71-5b0e-4c1d-9a55-0d6e1f2a3b4c";
    let workspace = with_traffic([
        get("/a").header("X-Call", id),
        get("/b")
            .answer_header("X-Call", id)
            .answer_header("X-V", "2"),
        get("/c").sends("application/json", r#"{"name":"S\u00f8ren","state":"VIC"}"#),
        get("/d").sends("application/x-www-form-urlencoded", "name=two+words"),
    ]);
    for (filter, expected) in [
        (id, json!([2, 3])),
        ("3F9C2A71 path:/b", json!([3])),
        ("header:x-call -header:x-v=2", json!([2])),
        ("body:kwh outcome:pass", json!([1])),
        ("body:søren,\"two words\"", json!([4, 5])),
        (r#"body:"\"state\":\"vic\"""#, json!([4])),
        ("-body:name gap:unjudged", json!([2, 3])),
        ("VIC", json!([])),
    ] {
        let report = workspace.check(&["a.har", "--filter", filter]);
        assert_eq!(column(&report["exchanges"], "id"), expected, "{filter}");
        let exported = workspace.run(&["export", "a.har", "--format", "jsonl", "--filter", filter]);
        assert_eq!(
            exported.stdout.lines().count(),
            expected.as_array().unwrap().len(),
            "{filter}"
        );
    }
    let refused = workspace
        .run(&["check", "a.har", "--filter", &"body:a ".repeat(65)])
        .exits(2);
    assert!(refused.stderr.contains("at most 64 terms"));
}

#[test]
fn what_the_relay_did_is_marked_and_warned_of_once() {
    let workspace = meters::workspace();
    let mut traffic: Value =
        serde_json::from_str(&har(vec![reading("1001", "kWh", 5); 4])).unwrap();
    let link =
        |page| json!({"kind": "link-bypasses-route", "url": format!("https://hub.example/{page}")});
    let annotations = [
        json!({"injected": {"action": "delay=2s", "effect": "delay"}}),
        json!({"notices": [link(2), {"kind": "identity-substituted", "caller_had_certificate": false}]}),
        json!({"notices": [link(3)]}),
        json!({"notices": [{"kind": "links-not-rewritten", "reason": "it is signed"}]}),
    ];
    for (number, annotations) in annotations.into_iter().enumerate() {
        traffic["log"]["entries"][number]["_gridtap"] = json!({"annotations": annotations});
    }
    workspace.write("a.har", traffic.to_string());
    let report = workspace.check(&["a.har"]);
    assert_eq!(
        column(&report["exchanges"], "injected"),
        json!(["delay=2s", null, null, null])
    );
    assert_eq!(report["warnings"].as_array().unwrap().len(), 3);
    for format in ["text", "json", "junit", "html", "csv"] {
        let text = workspace
            .run(&["check", "a.har", "--format", format])
            .exits(0)
            .stdout;
        assert_eq!(text.matches("--rewrite-links").count(), 1, "{text}");
        assert!(
            ["injected", "masked", "signed"]
                .iter()
                .all(|word| text.contains(word)),
            "{text}"
        );
    }
}
