//! Memory and conversations.

use serde_json::json;

use super::{judge, outcomes};
use crate::support::Workspace;
use crate::support::har::{Entry, entry, har};

const MEMORY: &str = "
name: own
memory:
  gone: {per: [request.origin, request.query.user], limit: 2}
remember:
  - {in: gone, given: request.method != 'GET', key: request.path, value: \"request.method == 'DELETE' ? true : null\"}
rules:
  - id: stays-gone
    title: What was deleted stays gone
    party: server
    given: request.method == 'GET' && memory.gone[request.path]
    then: [{check: response.status == 404}]
";

#[test]
fn memory_never_mixes_servers_or_customers() {
    let lines = [
        "DELETE http://a.test/1?user=u",
        "GET http://b.test/1?user=u",
        "GET http://a.test/1?user=v",
        "GET http://a.test/1?user=u",
        "PUT http://a.test/1?user=u",
        "GET http://a.test/1?user=u",
        "DELETE http://a.test/2",
        "GET http://a.test/2",
    ];
    let mut expected = ["unjudged"; 8];
    expected[3] = "fail";
    assert_eq!(outcomes(&judge(MEMORY, lines.map(entry), &[])), expected);
}

#[test]
fn a_full_memory_forgets_its_oldest_entry_and_says_so() {
    let workspace = Workspace::new();
    let lines = ["DELETE /1", "DELETE /2", "DELETE /3", "GET /1", "GET /2"];
    workspace.write(
        "in.har",
        har(lines.map(|line| entry(&format!("{}?user=u", line.replace('/', "http://a.test/"))))),
    );
    workspace.write("own.yaml", MEMORY);
    assert_eq!(
        outcomes(&workspace.check(&["in.har", "--rules", "own.yaml"]))[3..],
        ["unjudged", "fail"]
    );
    let finished = workspace
        .run(&["check", "in.har", "--rules", "own.yaml"])
        .exits(1);
    assert!(
        finished.stdout.contains("the memory `gone` is full"),
        "{finished:?}"
    );
}

const ORDERS: &str = "
name: own
conversations:
  order:
    limit: 50
    idle_seconds: 60
    needs: [asked]
    steps:
      - {name: asked, given: request.path == '/ask', keys: [request.query.a], data: {n: request.query.n}}
      - {name: queued, given: request.path == '/queue', keys: [request.query.a, request.query.b]}
      - {name: told, given: request.path == '/tell', keys: [request.query.b], data: {n: request.query.n, at: place(request.query.n)}}
let:
  asked: steps.find(step, step.name == 'asked')
  told: steps.find(step, step.name == 'told')
rules:
  - id: told-right
    title: The result is the one asked for
    party: server
    conversation: order
    then:
      - {check: told != null, else: inconclusive, about: asked, message: no result yet}
      - {check: told.n == asked.n, about: told, at: told.at}
cases: [{id: C1, title: An order, rules: [told-right]}]
";

fn step(path: &str) -> Entry {
    entry(&format!("GET http://a.test/{path}"))
}

#[test]
fn a_conversation_joins_by_any_shared_key_in_any_order() {
    let steps = ["ask?a=x&n=1", "queue?a=x&b=y", "tell?b=y&n=2"];
    for order in [[0, 1, 2], [2, 0, 1], [2, 1, 0], [1, 2, 0]] {
        let report = judge(ORDERS, order.map(|index| step(steps[index])), &[]);
        let told = &report["exchanges"][order.iter().position(|index| *index == 2).unwrap()];
        assert_eq!(
            told["findings"][0]["location"], "request.query/n",
            "{order:?}"
        );
        assert_eq!(
            (&report["summary"]["fail"], &report["cases"][0]["exchanges"]),
            (&json!(1), &json!([1, 2, 3]))
        );
    }
}

#[test]
fn a_conversation_that_is_cut_short_is_inconclusive_and_one_that_starts_midway_is_silent() {
    let late = step("tell?b=x&n=1").at("2026-05-20T09:01:01Z");
    assert_eq!(
        outcomes(&judge(ORDERS, [step("ask?a=x&n=1"), late], &[])),
        ["inconclusive", "unjudged"]
    );
    let crowd = (0..51).map(|number| step(&format!("ask?a={number}&n=1")));
    let report = judge(
        ORDERS,
        crowd.chain([step("tell?b=50&n=1"), step("tell?b=0&n=1")]),
        &[],
    );
    assert_eq!(outcomes(&report)[51..], ["pass", "unjudged"]);
}

#[test]
fn many_threads_find_what_one_does() {
    let mut random = fastrand::Rng::with_seed(7);
    let entries = (0..3000).map(|_| {
        let method = random.choice(["GET", "GET", "DELETE"]).unwrap();
        let path = random.choice(["ask", "queue", "tell"]).unwrap();
        entry(&format!(
            "{method} http://a.test/{path}?a={}&b={}&n={}&user={}",
            random.u8(..),
            random.u8(..),
            random.u8(..2),
            random.u8(..2)
        ))
    });
    let workspace = Workspace::new();
    workspace.write("in.har", har(entries));
    workspace.write("packs/a/pack.yaml", MEMORY.replace("own", "a"));
    workspace.write("packs/b/pack.yaml", ORDERS.replace("own", "b"));
    let [one, four] = ["1", "4"]
        .map(|threads| workspace.check(&["in.har", "--rules", "packs", "--threads", threads]));
    assert!(
        one["summary"]["fail"].as_u64().unwrap() > 100
            && one["summary"]["pass"].as_u64().unwrap() > 0,
        "{}",
        one["summary"]
    );
    assert!(one == four);
}

#[test]
fn a_key_of_one_item_is_the_same_with_or_without_brackets() {
    let pack = "
name: own
memory: {seen: {per: [request.origin]}}
remember: [{in: seen, key: [request.path], value: true}]
rules: [{id: once, title: T, party: client, then: [{forbid: 'memory.seen[request.path]'}]}]
";
    let calls = vec![entry("GET http://a.test/1"); 2];
    assert_eq!(outcomes(&judge(pack, calls, &[])), ["pass", "fail"]);
}
