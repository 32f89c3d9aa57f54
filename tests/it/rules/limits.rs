//! The judge's limits on what it keeps, each reached with traffic.

use serde_json::json;

use super::{judge, outcomes};
use crate::support::Workspace;
use crate::support::har::{Entry, entry, har};

fn text_report(pack: &str, entries: impl IntoIterator<Item = Entry>) -> String {
    let workspace = Workspace::new();
    workspace.write("own.yaml", pack);
    workspace.write("in.har", har(entries));
    workspace
        .run(&["check", "in.har", "--rules", "own.yaml"])
        .stdout
}

fn call(line: &str) -> Entry {
    entry(&line.replacen('/', "http://a.test/", 1))
}

#[test]
fn a_memory_of_few_large_entries_stops_at_16_mib() {
    let pack = "
name: own
memory: {kept: {per: [request.origin]}}
remember: [{in: kept, given: request.method == 'PUT', key: request.path, value: \"'x'.repeat(1000000)\"}]
rules:
  - {id: known, title: T, party: server, given: \"request.method == 'GET' && memory.kept[request.path] != null\", then: [{check: 'true'}]}
";
    let traffic = |count: usize| {
        let writes = (0..count).map(|number| call(&format!("PUT /{number}")));
        writes.chain([call("GET /0"), call("GET /1")])
    };
    assert_eq!(
        outcomes(&judge(pack, traffic(16), &[]))[16..],
        ["pass", "pass"]
    );
    assert_eq!(
        outcomes(&judge(pack, traffic(17), &[]))[17..],
        ["unjudged", "pass"]
    );
    assert!(text_report(pack, traffic(17)).contains("the memory `kept` is full"));
}

const TALKS: &str = "
name: own
conversations:
  talk:
    steps: [{name: said, keys: [request.path], data: {words: \"'x'.repeat(int(request.query.size))\"}}]
rules:
  - {id: counted, title: T, party: server, conversation: talk, then: [{check: 'true'}], pass: '${size(steps)} steps'}
";

#[test]
fn a_conversation_starts_afresh_after_5000_steps_and_the_report_says_so() {
    let traffic = |count| vec![call("GET /a?size=1"); count];
    assert!(!text_report(TALKS, traffic(4999)).contains("reached 5000 steps"));
    assert!(text_report(TALKS, traffic(5002)).contains("reached 5000 steps"));
    let report = judge(TALKS, traffic(5002), &[]);
    let message = |at: usize| &report["exchanges"][at]["findings"][0]["message"];
    assert_eq!([message(4999), message(5001)], ["5000 steps", "2 steps"]);
}

#[test]
fn open_conversations_stop_at_64_mib_and_the_report_says_so() {
    let traffic = |count| (0..count).map(|number| call(&format!("GET /{number}?size=1000000")));
    assert!(!text_report(TALKS, traffic(67)).contains("too many were open"));
    assert!(text_report(TALKS, traffic(68)).contains("too many were open"));
}

#[test]
fn a_rule_that_needs_more_than_128_mib_is_inconclusive() {
    let pack = "
name: own
rules:
  - id: hoards
    title: T
    party: server
    then: [{check: \"size(range(int(request.query.n)).map(n, 'x'.repeat(1000000))) > 0\"}]
";
    let report = judge(
        pack,
        [call("GET /?n=50"), call("GET /?n=140"), call("GET /?n=50")],
        &[],
    );
    assert_eq!(outcomes(&report), ["pass", "inconclusive", "pass"]);
    let message = report["exchanges"][1]["findings"][0]["message"]
        .as_str()
        .unwrap();
    assert!(message.contains("memory"), "{message}");
}

#[test]
fn nesting_is_read_to_128_levels_and_deeper_is_nobodys_fault() {
    let pack = "
name: own
rules: [{id: reads, title: T, party: server, then: [{check: response.body != null}]}]
";
    for (media_type, open, close) in [("application/json", "[", "]"), ("text/xml", "<a>", "</a>")] {
        let nested =
            |depth| call("GET /").gets(media_type, open.repeat(depth) + &close.repeat(depth));
        let report = judge(pack, [128, 129, 200_000].map(nested), &[]);
        assert_eq!(
            outcomes(&report),
            ["pass", "inconclusive", "inconclusive"],
            "{media_type}"
        );
        let message = report["exchanges"][2]["findings"][0]["message"]
            .as_str()
            .unwrap();
        assert!(message.contains("128"), "{message}");
    }
}

#[test]
fn a_schema_gives_at_most_20_complaints() {
    let pack = "
name: own
schemas: {Numbers: {type: array, items: {type: number}}}
rules: [{id: counts, title: T, party: server, then: [{check: 'true'}], pass: \"${size(response.body.complaints('Numbers'))}\"}]
";
    let answer = |count| call("GET /").gets_json(json!(vec!["x"; count]));
    let report = judge(pack, [19, 21].map(answer), &[]);
    let message = |at: usize| &report["exchanges"][at]["findings"][0]["message"];
    assert_eq!([message(0), message(1)], ["19", "20"]);
}

#[test]
fn more_open_conversations_than_their_limit_close_the_idlest_and_the_report_says_so() {
    let pack = TALKS.replace("  talk:\n", "  talk:\n    limit: 2\n");
    let traffic = |paths: &[&str]| -> Vec<Entry> {
        paths
            .iter()
            .map(|path| call(&format!("GET /{path}?size=1")))
            .collect()
    };
    assert!(!text_report(&pack, traffic(&["a", "b", "a"])).contains("too many were open"));
    let crowded = traffic(&["a", "b", "a", "c", "a", "b"]);
    assert!(text_report(&pack, crowded.clone()).contains("too many were open"));
    let report = judge(&pack, crowded, &[]);
    let message = |at: usize| &report["exchanges"][at]["findings"][0]["message"];
    assert_eq!([message(4), message(5)], ["3 steps", "1 steps"]);
}

#[test]
fn a_conversation_whose_title_runs_away_is_named_in_the_report() {
    let title = "  talk:\n    title: \"${size(range(140).map(n, 'x'.repeat(1000000)))}\"\n";
    let report = text_report(&TALKS.replace("  talk:\n", title), [call("GET /a?size=1")]);
    assert!(report.contains("`talk` could not be evaluated"), "{report}");
}

#[test]
fn a_finding_is_cut_and_names_the_latest_8_related_exchanges() {
    let pack = "
name: own
memory: {kept: {per: [request.origin]}}
remember: [{in: kept, given: request.method == 'PUT', key: request.path, value: 'true'}]
rules:
  - id: wordy
    title: T
    party: server
    given: request.method == 'GET'
    then:
      - check: range(9).exists(n, memory.kept['/' + string(n)] == null)
        message: ${'m'.repeat(1001)}
        expected: ${'e'.repeat(301)}
        actual: ${'a'.repeat(301)}
";
    let writes = (0..9).map(|number| call(&format!("PUT /{number}")));
    let report = judge(pack, writes.chain([call("GET /")]), &[]);
    let finding = &report["exchanges"][9]["findings"][0];
    for (field, length) in [("message", 1000), ("expected", 300), ("actual", 300)] {
        assert_eq!(finding[field], field[..1].repeat(length) + "…");
    }
    assert_eq!(finding["related"], json!([2, 3, 4, 5, 6, 7, 8, 9]));
}

#[test]
fn a_rule_file_or_openapi_document_is_refused_past_its_size_or_depth() {
    let workspace = Workspace::new();
    let nested = |levels: usize| "[".repeat(levels - 2) + &"]".repeat(levels - 2);
    for (option, start) in [
        ("--rules", "name: own\ntables:"),
        (
            "--openapi",
            "openapi: 3.0.0\npaths: {/a: {get: {}}}\nx-own:",
        ),
    ] {
        let list = || workspace.run(&["rules", "list", option, "own.yaml"]);
        workspace.write("own.yaml", format!("{start} {{deep: {}}}", nested(64)));
        list().exits(0);
        let path = workspace.write("own.yaml", format!("{start} {{deep: {}}}", nested(65)));
        let refused = list().exits(2).stderr;
        assert!(refused.contains("too complex"), "{refused}");
        let file = std::fs::File::create(path).unwrap();
        file.set_len((16 << 20) + 1).unwrap();
        assert!(list().exits(2).stderr.contains("larger than 16 MiB"));
    }
}

#[test]
fn the_judge_gives_at_most_100_notices() {
    let names = Vec::from_iter((0..102).map(|number| format!("m{number}")));
    let memory = |name| (name, json!({"per": ["request.origin"], "limit": 1}));
    let write = |name| json!({"in": name, "key": "request.path", "value": "true"});
    let pack = json!({
        "name": "own",
        "memory": serde_json::Map::from_iter(names.iter().cloned().map(memory)),
        "remember": Vec::from_iter(names.iter().map(write)),
    });
    let report = judge(&pack.to_string(), [call("GET /a"), call("GET /b")], &[]);
    let warnings = report["warnings"].to_string();
    assert_eq!(warnings.matches("is full").count(), 100, "{warnings}");
}
