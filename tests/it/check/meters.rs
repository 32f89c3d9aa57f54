//! A small pack and traffic for it, so that reports are tested apart from the built-in packs.

use serde_json::{Value, json};

use crate::support::Workspace;
use crate::support::har::{self, Entry};

const PACK: &str = "
name: meters
title: Meter hub
version: '1.2'
roles: [Retailer, Hub]
facts:
  unit: {about: the unit of readings, default: kWh}
  hub_password: {about: a fact that is a secret}
  limits: {about: each meter's highest reading, type: map}
";

pub const RULES: &str = r#"
endpoints:
  reading: {title: Get reading, method: GET, path: "/meters/{id}", client: Retailer, server: Hub, threshold_ms: 100}
  order: {title: Place order, method: POST, path: "/orders/{id}", client: Retailer, server: Hub}
  result: {title: Get result, method: GET, path: "/orders/{id}", client: Retailer, server: Hub}
conversations:
  order:
    title: Order ${steps.first().id}
    steps:
      - {name: placed, on: [order], keys: [params.id], data: {id: params.id}, label: order placed}
      - {name: result, on: [result], keys: [params.id], data: {id: params.id, state: response.body.state}}
    done: steps.exists(s, s.name == 'result')
    waiting: "steps.exists(s, s.name == 'result') ? null : 'the result'"
rules:
  - id: M.1
    title: Readings come in the agreed unit
    source: section 2.1
    party: server
    on: [reading]
    given: response.status == 200
    then:
      - {check: response.body.unit == facts.unit, message: "the unit is ${response.body.unit}"}
  - id: M.2
    title: Meter ids have four digits
    source: section 1
    party: client
    on: [reading]
    then:
      - {check: "params.id.matches('^[0-9]{4}$')", message: the id is malformed, expected: four digits, actual: "${params.id}"}
  - id: M.3
    title: Readings are not negative
    source: section 2.2
    erratum: the test document forbids zero
    party: server
    on: [reading]
    given: response.status == 200
    then:
      - check: "literal ? response.body.value > 0 : response.body.value >= 0"
  - id: M.4
    title: Readings keep within their meter's limit
    source: section 2.3
    party: server
    on: [reading]
    given: response.status == 200 && facts.limits != null && params.id in facts.limits
    then:
      - check: response.body.value <= int(facts.limits[params.id])
  - id: O.1
    title: An order is carried out
    source: section 3
    party: server
    role: Hub
    conversation: order
    then:
      - {check: "steps.exists(s, s.name == 'result')", else: inconclusive, message: no result has come}
      - {check: "steps.last().state == 'done'", about: steps.first(), message: "the order was ${steps.last().state}"}
groups: {S.1: Readings, S.2: Orders}
cases:
  - {id: T.1, title: Read a meter, groups: [S.1], rules: [M.1, M.3], by_hand: [The bill shows the reading]}
  - {id: T.2, title: Read a meter with a limit, groups: [S.1], rules: [M.4], hint: declare the fact limits}
  - {id: T.3, title: Place an order, groups: [S.2], rules: [O.1], hint: "POST /orders/1, then GET it"}
"#;

/// A workspace with the pack in `meters/`, and a `gridtap.toml` that loads it.
pub fn workspace() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("meters/pack.yaml", PACK);
    workspace.write("meters/rules.yaml", RULES);
    configure(&workspace, "");
    workspace
}

pub fn configure(workspace: &Workspace, more: &str) {
    workspace.write("gridtap.toml", format!("rules = ['meters']\n{more}"));
}

pub fn entry(method: &str, path: &str, status: u16, body: Value) -> Entry {
    har::entry(&format!("{method} https://hub.example{path}"))
        .header("Authorization", &format!("Bearer {SECRET}"))
        .status(status)
        .gets_json(body)
}

pub const SECRET: &str = "planted-secret-0123456789";

pub fn reading(id: &str, unit: &str, value: i64) -> Entry {
    entry(
        "GET",
        &format!("/meters/{id}"),
        200,
        json!({"unit": unit, "value": value}),
    )
}

/// Entries come a second apart, and each takes 40 ms longer than the one before.
pub fn har(entries: impl IntoIterator<Item = Entry>) -> String {
    har::har((0..).zip(entries).map(|(at, entry)| {
        let started = jiff::Timestamp::from_second(1_780_000_000 + at).unwrap();
        entry.at(&started.to_string()).taking_ms(40 * (at % 10 + 1))
    }))
}

/// Something of every kind: passes, each party's failure, conversations, and traffic left alone.
pub fn mixed() -> String {
    har([
        reading("1001", "kWh", 5),
        reading("1002", "MJ", 5),
        entry("GET", "/meters/x", 404, json!({})),
        entry("POST", "/orders/7", 202, json!({})),
        entry("POST", "/orders/8", 202, json!({})),
        entry("GET", "/orders/7", 200, json!({"state": "dropped"})),
        entry("GET", "/about", 200, json!({})),
        entry("GET", "/status", 0, Value::Null).fails("net::ERR_CONNECTION_REFUSED"),
        reading("1001", "kWh", 0),
    ])
}
