//! Who must fix what: roles, companies, defects, and the suites being tested.

use serde_json::{Value, json};

use super::column;
use super::meters::{self, har, reading};
use crate::support::Workspace;
use crate::support::har::{Entry, entry};

/// A shop whose `Store` serves the `Buyer` and calls the `Depot`.
const SHOP: &str = r#"
name: shop
roles: [Buyer, Store, Depot]
traits: {personal: [customer, flat]}
endpoints:
  list: {method: GET, path: /items, client: Buyer, server: Store}
  item: {method: GET, path: "/items/{id}", client: Buyer, server: Store}
  stock: {method: GET, path: /stock, client: Store, server: Depot}
rules:
  - id: list.days
    title: A listed item has a date
    party: server
    on: [list]
    each: {item: response.body.items}
    then: [{check: isDate(item.day), message: day is not a date, at: item.day}]
  - id: item.day
    title: An item has a date
    party: server
    on: [item]
    then: [{check: isDate(response.body.day), message: day is not a date, at: response.body.day}]
  - id: item.parts
    title: Each part of an item has a date
    party: server
    on: [item]
    each: {part: response.body.parts}
    then: [{check: isDate(part.day), message: day is not a date, at: part.day}]
  - id: item.owner
    title: An item is not sold
    party: server
    on: [item]
    then:
      - {check: response.body.customer == null, message: "item ${params.id} is sold to ${response.body.customer}"}
  - id: item.flat
    title: An item goes to no flat
    party: server
    on: [item]
    then: [{check: response.body.flat == null, message: the item has a flat}]
  - id: stock.key
    title: A call for stock has a key
    party: client
    on: [stock]
    then: [{check: request.query.key != null, message: the call has no key}]
  - id: any.get
    title: Calls are GETs
    party: client
    then: [{check: request.method == 'GET'}]
  - id: stock.served
    title: Stock is served
    party: server
    on: [stock]
    then: [{check: response.status == 200}]
"#;

fn shop(entries: impl IntoIterator<Item = Entry>) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("shop/pack.yaml", SHOP);
    workspace.write(
        "gridtap.toml",
        "rules = ['shop']\n[companies]\nstore = 'Corner Shop'",
    );
    workspace.write("a.har", har(entries));
    workspace
}

fn get(path: &str, body: Value) -> Entry {
    entry(&format!("GET https://shop.example{path}")).gets_json(body)
}

#[test]
fn a_role_answers_for_both_of_its_legs() {
    let workspace = shop([
        get("/items/1", json!({"day": "2026-05-20"})),
        get("/stock", json!({})),
    ]);
    let roles = &workspace.check(&["a.har"])["roles"];
    assert_eq!(column(roles, "role"), json!(["Buyer", "Store", "Depot"]));
    assert_eq!(column(roles, "outcome"), json!(["pass", "fail", "pass"]));
    assert_eq!(
        (&roles[1]["pass"], &roles[1]["fail"]),
        (&json!(1), &json!(1))
    );
    for format in ["text", "json", "junit", "html", "csv"] {
        let report = workspace
            .run(&["check", "a.har", "--format", format])
            .exits(1)
            .stdout;
        assert!(report.contains("Corner Shop"), "{report}");
    }
    let served = workspace
        .run(&["check", "a.har", "--under-test", "server"])
        .exits(0)
        .stdout;
    assert!(
        served.contains("(Store)  PASS  1 fault where it is not under test;"),
        "{served}"
    );
    workspace.write(
        "gridtap.toml",
        "rules = ['shop']\n[companies]\nStor = 'Corner Shop'",
    );
    let refused = workspace.run(&["check", "a.har"]).exits(2).stderr;
    assert!(refused.contains("did you mean `Store`?"), "{refused}");
}

#[test]
fn a_defect_is_told_once_whatever_its_position_id_endpoint_or_rule() {
    let bad = json!({"day": "soon"});
    let workspace = shop([
        get(
            "/items",
            json!({"items": [bad, {"day": "2026-05-20"}, bad]}),
        ),
        get("/items/7", json!({"day": "later", "parts": [bad]})),
        get("/items/8", json!({"day": "2026-05-20", "customer": "Ann"})),
        get("/items/9", json!({"day": "2026-05-20", "customer": "Bo"})),
    ]);
    let defects = &workspace.check(&["a.har"])["defects"];
    assert_eq!(
        column(defects, "locations"),
        json!([
            ["response.body/items/*/day", "response.body/day"],
            ["response.body/customer"],
            ["response.body/parts/*/day"],
        ])
    );
    assert_eq!(column(defects, "exchanges"), json!([[1, 2], [3, 4], [2]]));
    assert_eq!(column(defects, "findings"), json!([3, 2, 1]));
    assert_eq!(defects[0]["rules"], json!(["list.days", "item.day"]));

    let chosen = workspace.check(&["a.har", "--filter", defects[0]["filter"].as_str().unwrap()]);
    assert_eq!(column(&chosen["exchanges"], "id"), json!([1, 2]));
    let text = workspace.run(&["check", "a.har"]).exits(1).stdout;
    assert_eq!(text.matches("day is not a date").count(), 2, "{text}");
}

#[test]
fn past_the_limit_defects_are_grouped_by_rule_and_none_is_lost() {
    let word = |number: usize| -> String {
        let digits = number.to_string().into_bytes();
        digits
            .into_iter()
            .map(|digit| char::from(digit - b'0' + b'a'))
            .collect()
    };
    let sold = |number| {
        get(
            "/items/1",
            json!({"day": "2026-05-20", "customer": word(number)}),
        )
    };
    let report = shop((0..2003).map(sold)).check(&["a.har"]);
    let defects = report["defects"].as_array().unwrap();
    assert_eq!(defects.len(), 2001);
    assert_eq!(defects[0]["exchanges"], json!([2001, 2002, 2003]));
    assert!(
        report["warnings"][0]
            .as_str()
            .unwrap()
            .starts_with("past 2000 defects")
    );
}

#[test]
fn personal_data_and_notes_can_be_left_out_of_every_format() {
    let workspace = shop([
        get("/items/1?for=Ann%20Winther", json!({"day": "soon"})),
        get(
            "/items/2",
            json!({"day": "soon", "customer": "Ann Winther", "flat": "7B"}),
        ),
    ]);
    workspace
        .run(&["merge", "a.har", "--capture", "cap"])
        .exits(0);
    workspace.write(
        "cap/notes.jsonl",
        r#"{"id": 2, "text": "ring Ann Winther today"}"#,
    );
    for format in ["text", "json", "junit", "html", "csv"] {
        let report = |flag: &str| {
            workspace
                .run(&["check", "cap", "--format", format, flag])
                .exits(1)
                .stdout
        };
        let plain = report("--no-notes");
        assert!(
            plain.contains("Winther") && plain.contains("7B") && !plain.contains("today"),
            "{plain}"
        );
        let masked = report("--mask-personal");
        assert!(
            !masked.contains("Winther") && !masked.contains("7B") && masked.contains("today"),
            "{masked}"
        );
    }
    let verdicts = |flags: &[&str]| workspace.check(&[&["cap"], flags].concat())["roles"].clone();
    assert_eq!(verdicts(&["--mask-personal"]), verdicts(&[]));
}

#[test]
fn the_plan_can_be_limited_to_some_suites() {
    let workspace = meters::workspace();
    workspace.write("a.har", har([reading("1001", "kWh", 5)]));
    let cases = |flags: &[&str]| {
        column(
            &workspace.check(&[&["a.har"], flags].concat())["cases"],
            "id",
        )
    };
    assert_eq!(
        cases(&["--pack", "meters", "--suite", "s.1"]),
        json!(["T.1", "T.2"])
    );
    meters::configure(&workspace, "packs = ['meters']\nsuites = ['S.2']");
    assert_eq!(cases(&[]), json!(["T.3"]));
    assert_eq!(cases(&["--suite", "meters"]), json!(["T.1", "T.2", "T.3"]));
    let text = workspace
        .run(&["check", "a.har", "--suite", "S.1"])
        .exits(0)
        .stdout;
    assert!(
        text.contains("1 of 2 cases seen") && text.contains("suites: S.1"),
        "{text}"
    );
    let refused = workspace
        .run(&["check", "a.har", "--suite", "S.11"])
        .exits(2)
        .stderr;
    assert!(refused.contains("did you mean `S.1`?"), "{refused}");
}

#[test]
#[ignore = "needs ../shared"]
fn real_traffic_gives_a_short_report_that_leaves_no_failure_out() {
    let workspace = Workspace::new();
    for (name, most_lines) in [("dh-walk", 200), ("sdh-prism", 500)] {
        let path = crate::support::shared(&format!("cdr/traffic/{name}.har"));
        let path = path.to_str().unwrap();
        let text = workspace.run(&["check", path]).exits(1).stdout;
        assert!(
            text.lines().count() < most_lines,
            "{name}: {}",
            text.lines().count()
        );

        let report = workspace.check(&[path]);
        let list = |value: &Value| value.as_array().unwrap().clone();
        let findings = list(&report["exchanges"])
            .into_iter()
            .flat_map(|exchange| list(&exchange["findings"]));
        let faults =
            findings.filter(|finding| finding["outcome"] == "fail" || finding["outcome"] == "warn");
        let told = list(&report["defects"])
            .into_iter()
            .map(|defect| defect["findings"].as_u64().unwrap());
        assert_eq!(told.sum::<u64>(), faults.count() as u64);
    }
}
