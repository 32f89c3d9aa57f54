//! What expressions mean, and what a finding says by itself.

use serde_json::{Value, json};

use super::{judge, outcomes};
use crate::support::har::{Entry, entry};

fn exchange() -> Entry {
    let body = json!({"n": 2, "text": "2", "none": null, "days": ["2026-02-28", "2026-02-30"], "rows": [{"k": "b"}, {"k": "a"}, {"k": "b"}]});
    entry("GET HTTPS://Hub.test:443/a%20b?x=1&x=2&e=")
        .header("X-Two", "a")
        .header("x-two", "b")
        .gets_json(body)
}

/// Enough exchanges that the last is judged by simplified rules.
const BUSY: usize = 34;

/// A pack with one rule for each check, whose id is the check.
fn pack(checks: &[&str]) -> String {
    let rules = checks.iter().map(|check| json!({"id": check, "title": "it holds", "party": "server", "then": [{"check": check}]}));
    let functions = json!({"isEven(n)": "n % 2 == 0"});
    let schemas = json!({"Numbers": {"items": {"type": "number"}}});
    json!({"name": "own", "let": {"body": "response.body"}, "schemas": schemas, "functions": functions, "rules": rules.collect::<Vec<_>>()}).to_string()
}

fn findings(report: &Value) -> impl Iterator<Item = &Value> {
    report["exchanges"][0]["findings"]
        .as_array()
        .unwrap()
        .iter()
}

#[test]
fn each_of_these_is_true() {
    let truths = [
        "body.gone.deeper[3] == null && !has(body.none) && has(body.n)",
        "!(body.text < 3) && !(body.text > 1) && body.n == 2.0 && body.text != body.n",
        "body.gone.all(x, false) && !body.gone.exists(x, true) && body.text + 1 == null && 1 / 0 == null",
        "7 / 2 == 3 && 7.0 / 2 == 3.5 && -7 % 2 == -1 && 9223372036854775807 + 1 > 0",
        "request.origin == 'https://hub.test' && request.path == '/a%20b' && request.headers['X-TWO'] == 'a, b'",
        "request.query.x == '1' && request.query.getAll('x') == ['1', '2'] && request.query.e == ''",
        "[request, response].map(m, m.format) == ['empty', 'json'] && exchange.tookMs == 20",
        "[undecided('x') || true, undecided('x') && false] == [true, false]",
        "isEven(body.n) && !(3).isEven() && cel.bind(x, 2, [1, 2].exists_one(y, y == x))",
        "body.rows.sortBy(r, r.k).map(r, r.k).distinct() == ['a', 'b'] && body.rows.groupBy(r, r.k).b.size() == 2",
        "[0, 1, 2, 1].splitAt(x, x == 1) == [[1, 2], [1]] && [1, 2, 3].fold(x, sum, 0, sum + x) == 6",
        "[1, 2, 3].map(x, x > 1, x * 2) == [4, 6] && [[1], [2]].flatMap(x, x) == [1, 2] && [1, 2].find(x, x > 5) == null",
        "{'a': 1, 'b': 2}.merge({'a': 3}).without('b') == [['a', 3]].toMap() && 'n' in body && {1: 'x'}[1] == 'x'",
        "range(4).slice(1, -1).reverse() == [2, 1] && [1, 2, 3].pairs() == [[1, 2], [2, 3]] && [2, null, 1].min() == 1",
        "[int('+1'), int('1.5'), int(' 1'), double('inf')].all(x, x == null) && int('-1') == -1 && int(1.9) == 1",
        "round([0.1, 0.2].sum(), 3) == 0.3 && ceil(2.1) == 3 && string(1) == '1' && type(body.rows) == 'list'",
        "'héllo'.substring(1, -1) == 'éll' && 'héllo'.indexOf('l') == 2 && (7).padStart(3, '0') == '007'",
        "'a1'.extract('([a-z])([0-9])?(x)?') == ['a', '1', null] && 'simple'.nearest(['PRICE', 'SIMPLE']) == 'SIMPLE'",
        "editDistance('SIMPEL', 'SIMPLE') == 1 && editDistance('a', 1) == null && editDistance('a'.repeat(257), 'a') == null",
        "complaints([1, 'x'], 'Numbers').map(c, c.expected) == ['number'] && size(complaints(range(30).map(n, 'x'), 'Numbers')) == 20",
        "differences({'a': [1, 2], 'b': 1}, {'a': [1, 3], 'c': 1}).map(d, d.path) == ['/a/1', '/b']",
        "digest({'a': 1, 'b': 2}) == digest({'b': 2.0, 'a': 1}) && digest(['a', 'b']) != digest(['ab'])",
        "['2026-02-30', '2026-2-3', '2026-02-03T00:00:00Z', '+026-02-03', 'é026-02-0'].all(d, !isDate(d)) && isDate('2024-02-29')",
        "['2026-05-20 09:00:00Z', '2026-05-20T09:00:00', '2026-05-20T09:00Z', '2026-05-20T09:00:00.Z'].all(t, !isDateTime(t))",
        "timestamp('2026-05-20T19:00:00.5+10:00') == timestamp('Wed, 20 May 2026 09:00:00 GMT') + 0.5",
        "timestamp('202605200900', '%Y%m%d%H%M') == exchange.time && !isHttpDate('2026-05-20T09:00:00Z')",
        "duration('P1DT1H') == 90000 && duration('1h30m') == 5400 && duration('-PT0.5S') == -0.5 && duration('P9999Y') > 0",
        "localTime('2026-03-29', '06:00', 'Europe/Copenhagen') - localTime('2026-03-28', '06:00', 'Europe/Copenhagen') == 23 * 3600",
        "localDate(timestamp('2026-05-20T14:00:00Z'), '+10:00') == '2026-05-21' && formatTime(0, '%Y') == '1970'",
        "[2000, 2011, 2026, 2038].map(y, easter(y)) == ['2000-04-23', '2011-04-24', '2026-04-05', '2038-04-25']",
        "addBusinessDays('2011-10-01', -10, []) == '2011-09-19' && addBusinessDays('2026-12-24', 1, ['2026-12-25']) == '2026-12-28'",
        "addMonths('2026-01-31', 1) == '2026-02-28' && daysUntil('2026-01-01', '2027-01-01') == 365 && weekday('2026-05-20') == 3",
        "uuidVersion(uuid('x')) == 5 && !isUuid('6f1c2a903b7e4c119a550d2f4e6b8c10') && isIp('::1') && !isIp('1.2.3')",
        "isUri('https://a.test/b?c=%20') && ['/b', 'https://a.test:1x/', 'https://a.test/a b', 'https://a.test/%'].all(u, !isUri(u))",
        "url('https://a.test:8443//x/a%2Fb?p=2').segments == ['x', 'a/b'] && url('http://a.test?p=2').query.p == '2'",
        "accepts('text/xml, application/*;q=0.1', 'application/json') && !accepts('*/*, application/json;q=0', 'application/json')",
        "'no such id'.containsAny(['unknown', 'no such']) && !'fine'.containsAny(['unknown']) && !response.preempted",
        "addDuration(timestamp('2026-01-31'), 'P1MT1H') == timestamp('2026-02-28T01:00:00Z') && addDuration(0, 'soon') == null",
        "addDuration(timestamp('2026-03-28T12:00:00Z'), 'P1D', 'Europe/Copenhagen') == timestamp('2026-03-29T11:00:00Z')",
        "abs(sum([1.5, 2.5, 3.0]) / 3 - 2.333) < 0.001 && sum([3, 4]) / 2 == 3 && round(7.04, 1) / 2 == 3.5 && duration('90m') / 3600 == 1.5",
        "[size(3), size(true), sum('abc')].all(x, x == null) && size(body.gone) == 0 && !body.text.all(x, true) && 'abc'.reverse() == 'cba'",
        "int(1e18) == 1000000000000000000 && int(1e19) == null && duration('0') == 0 && string(5.0) == '5' && string(0.5) == '0.5'",
        "timestamp('2026-05-20T09:00:00.3Z') - timestamp('2026-05-20T09:00:00.1Z') == duration('200ms')",
        r"!'٣'.matches(r'^\d$') && '3-é'.matches(r'^[\d-]+\W$') && r'\d'.matches(r'^\\d$') && 'a b'.matches(r'a\b\s')",
        "[1, 2, 1, 3, 3].duplicates() == [1, 3] && has(request.headers['x-two']) && size(endpoints) == 0",
        "1 + 2 * 3 - 4 == 3 && 10 - 3 - 2 == 5 && -2.abs() == 2 && -(2).abs() == -2 && --1 == 1 && !!true && !false == true",
        "(false ? 1 : false ? 2 : 3) == 3 && (true || false && false) && 1 < 2 == true && 1 in [1,] && {'a': 1,}.a == 1",
        "0x1F == 31 && .5 == 5e-1 && 1E+2 == 100 && -9223372036854775808 < 0 // a comment\n && 0xe-1 == 13",
        r#"'\x41\101\u0041\U00000041' == "AAAA" && '''it's''' == "it's" && R"\" == '\\' && size('\n\'') == 2"#,
        "(range(9) + range(9).reverse()).all(n, url('http://h/' + string(n)).path == '/' + string(n)) && jwt('http://h/0') == null",
        "hasGs1CheckDigit('5790000392261') && !hasGs1CheckDigit('5790000392262') && isBase64(base64('x')) && !isBase64('x!')",
    ];
    let report = judge(&pack(&truths), vec![exchange(); BUSY], &[]);
    assert_eq!(
        report["exchanges"][BUSY - 1]["findings"],
        report["exchanges"][0]["findings"]
    );
    let untrue: Vec<_> = findings(&report)
        .filter(|finding| finding["outcome"] != "pass")
        .collect();
    assert_eq!((untrue, findings(&report).count()), (vec![], truths.len()));
}

#[test]
fn a_miss_shows_its_place_and_both_sides() {
    let checks = [
        "response.status == 200 && response.status in [201, 204]",
        "body.text == 2",
        "int(request.query.x) > 1",
        "has(body.rows[0].name)",
        "!has(body.n)",
        "body.none != null",
        "request.headers['x-v'] == '1'",
        "body.days.all(day, isDate(day))",
        "!body.rows.exists(row, row.k == 'a')",
        "body.rows.exists(row, row.k == 'c')",
        "body.n == 1 || body.n == 3",
        "response.status != 200 || body.text.startsWith('x')",
        "response.mediaType.matches('xml$')",
        "'c' in body.rows.map(row, row.k)",
        "size(body.days) <= 1",
        "request.body.id == 1",
        "undecided('declare the fact x')",
        "1 + 1",
        "body.text.all(x, true)",
        "'abc'.all(x, false)",
        "body.days.length > 0",
        "range(4000).all(a, range(1).all(b, 'x'.repeat(1000000) != ''))",
    ];
    let report = judge(&pack(&checks), [exchange()], &[]);
    let lines = findings(&report).map(|finding| {
        let text = |key: &str| finding[key].as_str().unwrap_or("-");
        match text("outcome") {
            "fail" => format!(
                "{}\n  at {}: expected {}, actual {}\n",
                text("rule"),
                text("location"),
                text("expected"),
                text("actual")
            ),
            outcome => format!("{}\n  {outcome}: {}\n", text("rule"), text("message")),
        }
    });
    insta::assert_snapshot!(lines.collect::<String>());
}

const TWO_PARTIES: &str = "
name: own
roles: [App, Hub]
endpoints: {any: {client: App, server: Hub}}
rules:
  - {id: asks, title: It asks well, party: client, then: [{check: has(request.query.ok)}]}
  - id: answers
    title: It answers well
    party: server
    then:
      - {check: response.status != 203, else: warn}
      - {each: {item: response.body}, check: item > 0, message: not positive}
      - {check: has(response.body)}
cases: [{id: C1, title: Both do well, rules: [asks, answers]}]
";

#[test]
fn an_unknown_body_or_answer_never_passes_and_a_warning_hides_no_failure() {
    let good = || entry("GET http://hub.test/?ok");
    let entries = [
        good().gets_json(json!([1])),
        good().without_answer_body(),
        good().status(0),
        good().status(203).gets_json(json!([0])),
    ];
    let report = judge(TWO_PARTIES, entries, &[]);
    assert_eq!(
        outcomes(&report),
        ["pass", "inconclusive", "inconclusive", "fail"]
    );
    assert_eq!(
        report["exchanges"][2]["findings"][1]["rule"],
        "gridtap.no-answer"
    );
    assert_eq!(report["cases"][0]["exchanges"], json!([1, 2, 4]));
}

#[test]
fn only_the_parties_under_test_decide() {
    for (party, outcome) in [
        ("both", "fail"),
        ("client", "fail"),
        ("app", "fail"),
        ("server", "pass"),
        ("Hub", "pass"),
    ] {
        let report = judge(
            TWO_PARTIES,
            [entry("GET http://hub.test/").gets_json(json!([]))],
            &["--under-test", party],
        );
        assert_eq!(
            (
                outcomes(&report)[0],
                report["cases"][0]["outcome"].as_str().unwrap()
            ),
            (outcome, outcome),
            "{party}"
        );
    }
}

#[test]
fn findings_past_the_limit_are_counted() {
    let report = judge(
        TWO_PARTIES,
        [entry("GET http://hub.test/?ok").gets_json(json!(vec![0; 25]))],
        &[],
    );
    let failures: Vec<_> = findings(&report)
        .filter(|finding| finding["outcome"] == "fail")
        .collect();
    assert_eq!(
        (failures.len(), failures[19]["message"].as_str().unwrap()),
        (20, "not positive (and 5 more)")
    );
}

#[test]
fn a_rule_that_runs_away_is_stopped() {
    let runaway = "cel.bind(all, range(4000), all.all(a, all.all(b, true)))";
    let report = judge(&pack(&[runaway, "true"]), [exchange()], &[]);
    let messages: Vec<_> = findings(&report)
        .map(|finding| finding["message"].as_str().unwrap())
        .collect();
    assert_eq!(
        messages,
        ["the rule reached gridtap's limit on loop turns", "it holds"]
    );
}

#[test]
fn no_schema_keyword_fails_on_a_fingerprint() {
    let uuid = json!({"type": "string", "format": "uuid"});
    let token = |schema: Value| json!({"properties": {"token": schema}});
    let schemas = json!({
        "Uuid": uuid,
        "AnyOf": token(json!({"anyOf": [uuid, {"type": "null"}]})),
        "OuterOneOf": {"oneOf": [token(uuid.clone()), {"required": ["error"]}]},
        "TwoForms": token(json!({"oneOf": [{"maxLength": 30}, {"pattern": "^r"}, {"$ref": "#/$defs/Uuid"}]})),
        "Not": token(json!({"not": {"pattern": "^red"}})),
        "If": {"if": token(json!({"$ref": "#/$defs/Uuid"})), "else": {"required": ["error"]}},
        "Range": {"properties": {"secret": {"properties": {"pin": {"maximum": 9999, "multipleOf": 7}}}}},
        "WrongType": token(json!({"type": "object"})),
        "WrongElsewhere": {"anyOf": [{"required": ["error"], "allOf": [token(uuid.clone())]}, {"not": {"required": ["token"]}}]},
    });
    let rule = |name: &String| json!({"id": name, "title": "T", "party": "server", "then": [{"schema": name, "of": "response.body"}]});
    let rules: Vec<_> = schemas
        .as_object()
        .unwrap()
        .keys()
        .skip(1)
        .map(rule)
        .collect();
    let pack = json!({"name": "own", "schemas": schemas, "rules": rules}).to_string();
    let body = json!({"token": "6f1c2a90-3b7e-4c11-9a55-0d2f4e6b8c10", "secret": {"pin": 14}});
    for options in [&[][..], &["--keep-secrets"]] {
        let report = judge(
            &pack,
            [entry("GET http://a.test/").gets_json(body.clone())],
            options,
        );
        let failed = findings(&report).filter(|finding| finding["outcome"] != "pass");
        let failed: Vec<_> = failed.map(|finding| &finding["rule"]).collect();
        assert_eq!(failed, ["WrongType", "WrongElsewhere"], "{options:?}");
    }
}

#[test]
fn repeats_of_one_fault_hide_no_other_up_to_100() {
    let pack = "
name: own
schemas: {Rows: {items: {additionalProperties: {type: number}}}}
rules:
  - {id: schema, title: T, party: server, then: [{schema: Rows, of: response.body}]}
  - {id: each, title: T, party: server, then: [{each: {row: response.body, name: row}, check: false, message: '${name} is wrong'}]}
";
    let count = |others: usize| {
        let others = (1..=others).map(|length| json!({"y".repeat(length): "text"}));
        let rows = std::iter::repeat_n(json!({"x": "text"}), 30).chain(others);
        let report = judge(
            pack,
            [entry("GET http://a.test/").gets_json(rows.collect())],
            &[],
        );
        ["schema", "each"].map(|rule| {
            findings(&report)
                .filter(|finding| finding["rule"] == rule)
                .count()
        })
    };
    assert_eq!([count(2), count(150)], [[22, 22], [119, 119]]);
}

#[test]
fn a_rule_is_excused_by_the_other_partys_failure() {
    let pack = "
name: own
rules:
  - {id: serves, title: T, party: server, excused_by: client, then: [{each: {n: range(2)}, check: response.status == 200}]}
  - {id: asks, title: T, party: client, then: [{check: has(request.query.ok)}]}
";
    let serves = |url: &str| -> Value {
        let report = judge(pack, [entry(url).status(400)], &[]);
        let own = findings(&report).filter(|finding| finding["rule"] == "serves");
        own.map(|finding| finding["outcome"].clone()).collect()
    };
    assert_eq!(serves("GET http://a.test/"), json!(["pass"]));
    assert_eq!(serves("GET http://a.test/?ok=1"), json!(["fail", "fail"]));
}

#[test]
fn a_busy_endpoint_gets_the_findings_that_a_quiet_one_does() {
    let pack = r#"
name: own
facts: {limit: {about: L, type: int, default: 1}, unset: {about: U}}
tables: {words: {a: [x, y], b: text}}
endpoints:
  a: {path: /a, with: {paged: true, key: a}}
  b: {path: /b, with: {key: b}}
let:
  words: tables.words[endpoint.key]
  missing: endpoint.nothing
functions:
  atMost(value, limit): value <= limit
  isKnown(word): word in words
  inBoth(word): {let: {known: isKnown(word)}, result: known && endpoint.paged}
rules:
  - {id: dropped, title: T, party: server, given: endpoint.paged, then: [{check: "atMost(response.body.n, facts.limit)"}]}
  - {id: either, title: T, party: server, then: [{check: "response.body.n == 1 || endpoint.key == 'c' || literal"}]}
  - {id: looped, title: T, party: server, each: {word: words}, then: [{forbid: inBoth(word), actual: "${[word, missing]}"}]}
  - {id: inlined, title: T, party: server, then: [{each: {n: "[1, 2]"}, check: "atMost(n, 1) && !isKnown('z')"}]}
  - {id: text, title: T, party: server, then: [{check: endpoint.key, actual: "${missing} ${facts.unset}"}]}
  - {id: error, title: T, party: server, then: [{check: "endpoint.key + '!'"}]}
  - {id: open, title: T, party: server, given: "undecided('no') || endpoint.paged", each: {n: "[]"}, then: [{check: true}]}
"#;
    for path in ["a", "b"] {
        let exchange = entry(&format!("GET http://a.test/{path}")).gets_json(json!({"n": 2}));
        let report = judge(pack, vec![exchange; BUSY], &[]);
        assert_eq!(findings(&report).count(), if path == "a" { 7 } else { 5 });
        assert_eq!(
            report["exchanges"][BUSY - 1]["findings"],
            report["exchanges"][0]["findings"]
        );
    }
}

/// Reads all that a plan may assume, in checks that fail, so that each value and its place show.
const READS_THE_HEADS: &str = r#"
name: own
let: {version: "request.headers['x-v']"}
functions: {header(name): "request.headers[name]"}
rules:
  - id: heads
    title: T
    party: server
    each: {read: "[request.method, request.origin, request.query.q, response.status, response.mediaType, response.complete]"}
    then: [{check: read == 'x'}]
  - {id: placed, title: T, party: client, then: [{check: "place(version) == ''", at: version, actual: "${place(version)} ${version}"}]}
  - {id: given, title: T, party: client, given: "version == '1' && !has(response.headers.etag)", then: [{check: true}]}
  - {id: around, title: T, party: client, then: [{check: "parent(request.query.q).n == '0' && parent(version).h0 == null"}]}
  - {id: many, title: T, party: client, then: [{check: "[header('h0'), header('h1'), header('h2'), header('h3'), header('h4'), header('h5'), header('h6')].join() == ''"}]}
"#;

/// Whether the exchanges at `places` get the findings that they get when few.
fn assert_judged_as_when_few(exchanges: Vec<Entry>, places: &[usize]) {
    let few = places.iter().map(|place| exchanges[*place].clone());
    let few = judge(READS_THE_HEADS, few, &[]);
    let all = judge(READS_THE_HEADS, exchanges, &[]);
    for (index, place) in places.iter().enumerate() {
        let expected = &few["exchanges"][index]["findings"];
        assert!(expected.as_array().unwrap().len() > 5);
        assert_eq!(&all["exchanges"][place]["findings"], expected, "{place}");
    }
}

#[test]
fn an_exchange_that_differs_from_the_usual_ones_is_judged_on_its_own_heads() {
    let call = |line| entry(line).header("x-v", "1").gets_json(json!({}));
    let usual = call("GET http://a.test/?q=1&n=0");
    let mut exchanges = vec![usual.clone(); BUSY];
    exchanges.extend([
        call("PUT http://a.test/?q=1&n=0"),
        call("GET http://b.test/?q=1&n=0"),
        call("GET http://a.test/?q=2&n=0"),
        call("GET http://a.test/?q=1&n=1"),
        usual.clone().status(201),
        usual.clone().status(500),
        usual.clone().header("X-V", "2"),
        usual.clone().header("h0", "0"),
        usual.clone().answer_header("etag", "e"),
        usual.clone().answer_header("content-type", "text/plain"),
        usual.clone().without_answer_body(),
        usual,
    ]);
    let places = Vec::from_iter(BUSY - 1..exchanges.len());
    assert_judged_as_when_few(exchanges, &places);
}

#[test]
fn traffic_that_changes_more_often_than_plans_are_made_is_still_judged_rightly() {
    let usual = entry("GET http://a.test/?q=1&n=0").header("x-v", "1");
    // Each spell has one more header, and the last is too large to be learnt from.
    let spells = (0..8).scan(usual.gets_json(json!({})), |call, number| {
        let value = "v".repeat(if number == 7 { 17 << 10 } else { 1 });
        *call = call.clone().header(&format!("h{}", number % 7), &value);
        Some(vec![call.clone(); BUSY])
    });
    let places = Vec::from_iter((1..=8).map(|spell| spell * BUSY - 1));
    assert_judged_as_when_few(spells.flatten().collect(), &places);
}
