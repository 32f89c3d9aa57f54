//! Decision tables, `let` blocks and named checks, and how findings are explained through them.

use serde_json::{Value, json};

use super::judge;
use crate::support::Workspace;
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

const ROWS: &str = r#"
name: own
roles: [Hub, sender]
unknown_role: sender
tables:
  fields: [{id: T1, name: day}, {id: T2, name: kwh}]
endpoints:
  readings: {path: /readings, with: {case: C1}}
functions:
  # How bad it is.
  missOf(name):
    first:
      - {when: name == 'day', then: "'fail'"}
      - when: name == 'kwh'
        then: "'warn'"
      - {else: "'inconclusive'"}
checks:
  present(name):
    - check: response.body[name] != null
      else: ${missOf(name)}
      erratum: name == 'day'
rules:
  - for: {row: tables.fields}
    id: ${row.id}
    title: There is a ${row.name}
    party: server
    then: [{use: present, with: {name: "${row.name}"}}]
  - {for: {row: "[{'id': 'T3'}]"}, id: "${row.id}", title: T, party: server, given: false, then: [{check: true}]}
cases:
  - each: {name: endpoints}
    id: ${endpoints[name].case}
    aliases: [OLD.1]
    title: Call ${endpoints[name].path}
    rules: [T1, T2]
examples:
  - name: no day
    exchanges: [{request: {url: "http://a.test/readings"}, response: {body: {kwh: 1}}}]
    expect: {T1: fail, T2: pass}
"#;

#[test]
fn for_makes_a_rule_of_each_row() {
    let exchange = entry("GET http://a.test/readings").gets_json(json!({}));
    let report = judge(ROWS, [exchange], &[]);
    let findings = report["exchanges"][0]["findings"].as_array().unwrap();
    let brief = |finding: &Value| json!([finding["rule"], finding["outcome"], finding["role"]]);
    assert_eq!(
        findings.iter().map(brief).collect::<Value>(),
        json!([["T1", "fail", "sender"], ["T2", "warn", "sender"]])
    );
}

#[test]
fn a_rule_is_shown_whole_and_rows_that_no_example_reaches_are_named() {
    let workspace = Workspace::new();
    workspace.write("own/pack.yaml", ROWS);
    let commands: [&[&str]; 4] = [
        &["show", "T2"],
        &["show", "missOf"],
        &["show", "old.1"],
        &["test"],
    ];
    let pages = commands.map(|command| {
        workspace
            .run(&[&["rules"], command, &["--rules", "own", "--pack", "own"]].concat())
            .stdout
    });
    insta::assert_snapshot!(pages.join("---\n"));
}
