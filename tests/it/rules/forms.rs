//! Decision tables, `let` blocks and named checks, and how findings are explained through them.

use serde_json::{Value, json};

use super::judge;
use crate::support::har::entry;

const PACK: &str = r#"
name: own
roles: [App, Hub]
let:
  state:
    first:
      - {when: response.preempted, then: "'busy'", source: clause 1}
      - {when: response.status >= 400, then: "'refused'"}
      - {else: "'served'"}
  links: {first: "'a'", last: "'z'"}
functions:
  isSmall(reading):
    let: {value: reading.kwh, limit: 5}
    result:
      first:
        - {when: reading.estimated, then: value < 2 * limit}
        - {else: value < limit}
  # A pack's own function hides a built-in one.
  containsAny(value): value
checks:
  counted(value, limit):
    - {check: value <= limit, message: too many}
    - {forbid: value == limit, else: warn, message: just enough}
  dated:
    - {forbid: has(response.body.undated), message: undated}
rules:
  - id: table
    title: T
    party: server
    then: [{check: "links.first == 'a' && containsAny(true)"}]
    pass: {first: [{when: "state == 'served'", then: fine}, {else: "it was ${state}"}]}
  - id: block
    title: T
    from: "{'party': 'client', 'role': 'App'}"
    each: {reading: response.body.readings}
    then:
      - check: {let: {small: isSmall(reading)}, result: small}
  - id: named
    title: T
    party: server
    then:
      - each: {reading: response.body.readings}
        if: "!reading.estimated"
        use: counted
        with: {value: "${reading.count}", limit: 3}
      - use: dated
"#;

/// Each finding on one answer, as a line of text.
fn findings(status: u16, body: Value) -> Vec<String> {
    let exchange = entry("GET http://a.test/").status(status).gets_json(body);
    let report = judge(PACK, [exchange], &[]);
    let line = |finding: &Value| {
        let keys = [
            "rule", "outcome", "role", "message", "location", "expected", "actual",
        ];
        let words: Vec<_> = keys
            .iter()
            .filter_map(|key| finding[key].as_str())
            .collect();
        words.join(" | ")
    };
    let all = report["exchanges"][0]["findings"].as_array().unwrap();
    all.iter().map(line).collect()
}

#[test]
fn a_table_takes_its_first_row_that_holds() {
    let messages = [200, 429, 404].map(|status| findings(status, json!({})).remove(0));
    assert_eq!(
        messages,
        [
            "table | pass | fine",
            "table | pass | it was busy",
            "table | pass | it was refused"
        ]
    );
}

#[test]
fn a_miss_is_explained_through_blocks_and_tables() {
    let readings = json!([{"kwh": 7, "estimated": true}, {"kwh": 7, "count": 1}]);
    assert_eq!(
        findings(200, json!({"readings": readings}))[1],
        "block | fail | App | not so: T | response.body/readings/1/kwh | less than 5 | 7"
    );
}

#[test]
fn named_checks_run_as_if_they_were_written_in_the_rule() {
    let named = |count| {
        let readings = json!([{"kwh": 1, "count": 1}, {"kwh": 1, "count": count}]);
        findings(200, json!({"readings": readings, "undated": 1})).split_off(2)
    };
    assert_eq!(
        named(4),
        ["named | fail | too many | response.body/readings/1/count | at most 3 | 4"]
    );
    assert_eq!(
        named(3),
        [
            "named | fail | undated | response.body/undated | absent | 1",
            "named | warn | just enough | response.body/readings/1/count | not 3 | 3"
        ]
    );
}
