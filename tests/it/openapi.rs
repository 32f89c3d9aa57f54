//! `--openapi`.

mod bodies;
mod references;
mod unusable;

use serde_json::{Value, json};

use crate::support::har::{Entry, entry, har};
use crate::support::{Workspace, repository, rules_with, shared};

const API: &str = "https://eu.pets.test/api/v2";

fn judge(document: &std::path::Path, entries: Vec<Entry>, more: &[&str]) -> Value {
    let workspace = Workspace::new();
    workspace.write("in.har", har(entries));
    workspace.check(
        &[
            &[
                "in.har",
                "--pack",
                "openapi",
                "--openapi",
                document.to_str().unwrap(),
            ],
            more,
        ]
        .concat(),
    )
}

/// Each exchange must have exactly the outcome and the failures given, as `rule@location`.
#[track_caller]
fn expect_of(document: &std::path::Path, table: Vec<(Entry, &str)>) {
    let (entries, expected): (Vec<_>, Vec<_>) = table.into_iter().unzip();
    let report = judge(document, entries, &[]);
    let found: Vec<String> = report["exchanges"]
        .as_array()
        .unwrap()
        .iter()
        .map(summary)
        .collect();
    assert_eq!(found, expected);
}

#[track_caller]
fn expect(table: Vec<(Entry, &str)>) {
    expect_of(&repository("tests/it/openapi/pets.yaml"), table);
}

fn summary(exchange: &Value) -> String {
    let failures = exchange["findings"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|finding| finding["outcome"] == "fail");
    let failures: Vec<String> = failures
        .map(|finding| {
            format!(
                "{}@{}",
                &finding["rule"].as_str().unwrap()["openapi.".len()..],
                finding["location"].as_str().unwrap_or("-")
            )
        })
        .collect();
    if failures.is_empty() {
        exchange["outcome"].as_str().unwrap().to_owned()
    } else {
        failures.join(" ")
    }
}

/// A 3.1 document with one operation, `POST /x`.
fn document_with(operation: Value, schemas: Value) -> Value {
    json!({"openapi": "3.1.0", "paths": {"/x": {"post": operation}}, "components": {"schemas": schemas}})
}

/// An operation whose answer is JSON of this schema.
fn answering(schema: Value) -> Value {
    json!({"responses": {"200": {"content": {"application/json": {"schema": schema}}}}})
}

fn post() -> Entry {
    entry("POST http://localhost/x")
}

#[track_caller]
fn expect_by(document: Value, table: Vec<(Entry, &str)>) {
    let workspace = Workspace::new();
    expect_of(&workspace.write("api.json", document.to_string()), table);
}

fn pet(body: Value) -> Entry {
    entry(&format!("GET {API}/pets/1")).gets_json(body)
}

fn add(body: Value) -> Entry {
    entry(&format!("POST {API}/pets"))
        .sends_json(body)
        .status(201)
        .gets_json(json!({"id": 1, "name": "Rex"}))
}

fn list(query: &str) -> Entry {
    let request = entry(&format!("GET {API}/pets?{query}"))
        .header("x-shop", "6f1c2a90-3b7e-4c11-9a55-0d2f4e6b8c10");
    request.answer_header("X-Total", "0").gets_json(json!([]))
}

#[test]
fn nullable_works_through_references_and_all_of() {
    expect(vec![
        (
            pet(json!({"id": 1, "name": "Rex", "note": null, "owner": null})),
            "pass",
        ),
        (
            pet(json!({"id": 1, "name": null})),
            "response-body@response.body/name",
        ),
        (
            pet(json!({"id": 1, "name": "Rex", "owner": {"id": "x"}})),
            "response-body@response.body/owner/id",
        ),
    ]);
}

#[test]
fn read_only_and_write_only_lift_required_in_their_own_direction() {
    expect(vec![
        (
            add(json!({"name": "Rex", "owner": {"password": "short"}, "young": [{"name": "Pup"}]})),
            "pass",
        ),
        (
            add(json!({"name": "Rex", "owner": {}})),
            "request-body@request.body/owner/password",
        ),
        (
            pet(json!({"id": 1, "name": "Rex", "owner": {"id": 2}})),
            "pass",
        ),
        (
            pet(json!({"id": 1, "name": "Rex", "young": [{"name": "Pup"}]})),
            "response-body@response.body/young/0/id",
        ),
    ]);
}

#[test]
fn a_discriminator_picks_the_branch() {
    let kind = |kind: Value| pet(json!({"id": 1, "name": "Rex", "kind": kind}));
    expect(vec![
        (kind(json!({"is": "cat", "lives": 9})), "pass"),
        (
            kind(json!({"is": "Dog", "barks": "yes"})),
            "response-body@response.body/kind/barks",
        ),
        (
            kind(json!({"is": "fish"})),
            "response-body@response.body/kind",
        ),
    ]);
}

#[test]
fn paths_match_under_the_documents_bases_and_literals_win() {
    let mine = |url: &str| entry(&format!("GET {url}/pets/mine")).status(204);
    expect(vec![
        (mine(API), "pass"),
        (mine("http://localhost/gateway/api/v1"), "pass"),
        (mine("http://localhost"), "pass"),
        (mine("http://localhost/api/v3"), "unjudged"),
        (entry(&format!("GET {API}/owners")), "unjudged"),
        (entry(&format!("OPTIONS {API}/pets")), "unjudged"),
        (
            entry(&format!("DELETE {API}/pets")).status(405),
            "method@request.method",
        ),
        (
            entry(&format!("GET {API}/pets/3000000000")).status(400),
            "parameters@request.url",
        ),
    ]);
    let document = repository("tests/it/openapi/pets.yaml");
    let report = judge(
        &document,
        vec![mine("http://localhost/api/v3")],
        &["--set", "openapi_base=/api/v3/"],
    );
    assert_eq!(report["summary"]["pass"], 1);
}

#[test]
fn parameters_are_read_by_their_type_and_style() {
    expect(vec![
        (
            list("limit=50&ids=1,2&tag=1&tag=old&legs=2&legs=4&age[min]=0.5&unknown=x"),
            "pass",
        ),
        (list("limit=0"), "parameters@request.query/limit"),
        (list("limit=1.5"), "parameters@request.query/limit"),
        (list("ids=1,2,3"), "parameters@request.query/ids"),
        (list("tag=old&tag=new"), "parameters@request.query/tag"),
        (list("age%5Bmin%5D=x"), "parameters@request.query/age[min]"),
        (
            entry(&format!("GET {API}/pets"))
                .status(400)
                .gets_json(json!({"title": "no"})),
            "parameters@request.headers/x-shop",
        ),
    ]);
}

#[test]
fn statuses_and_media_types_match_by_range_default_and_suffix() {
    let problem = |media_type, body: Value| {
        entry(&format!("GET {API}/pets"))
            .header("X-Shop", "6f1c2a90-3b7e-4c11-9a55-0d2f4e6b8c10")
            .status(500)
            .gets(media_type, body)
    };
    let form = |body| {
        entry(&format!("POST {API}/pets"))
            .sends("application/x-www-form-urlencoded", body)
            .status(422)
    };
    expect(vec![
        (list("").status(206), "pass"),
        (problem("text/html", json!("<p>")).status(401), "warn"),
        (
            problem(
                "application/problem+json; charset=utf-8",
                json!({"title": "no"}),
            ),
            "pass",
        ),
        (
            problem("application/json", json!({})),
            "response-body@response.body/title",
        ),
        (
            problem("text/html", json!("<p>")),
            "response-body@response.headers/content-type",
        ),
        (
            entry(&format!("GET {API}/pets/1")).status(418),
            "status@response.status",
        ),
        (entry(&format!("GET {API}/pets/1")).status(429), "pass"),
        (
            entry(&format!("GET {API}/pets/1")).without_answer_body(),
            "inconclusive",
        ),
        (form("name=Rex&legs=four"), "request-body@request.body/legs"),
    ]);
}

#[test]
fn each_party_answers_for_itself_and_a_bad_request_earns_no_positive_case() {
    let entries = vec![
        add(json!({})).status(400),
        add(json!({})),
        pet(json!({"id": 1, "name": "Rex"})),
    ];
    let report = judge(
        &repository("tests/it/openapi/pets.yaml"),
        entries,
        &["--under-test", "server"],
    );
    assert_eq!(report["exchanges"][0]["outcome"], "pass");
    assert_eq!(
        rules_with(&report["exchanges"][1], "warn"),
        ["openapi.bad-request-refused"]
    );
    let cases: Vec<String> = report["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| format!("{} {}", case["id"], case["outcome"]).replace('"', ""))
        .collect();
    assert_eq!(
        cases,
        [
            "listPets.2XX unseen",
            "listPets.default unseen",
            "addPet.201 unseen",
            "GET-pets-base.200 pass",
            "GET-pets-mine.204 unseen"
        ]
    );
}

#[test]
fn every_finding_has_a_role() {
    let document = repository("tests/it/openapi/pets.yaml");
    let other_method = entry(&format!("DELETE {API}/pets"));
    let report = judge(&document, vec![add(json!({})), other_method], &[]);
    for exchange in report["exchanges"].as_array().unwrap() {
        for finding in exchange["findings"].as_array().unwrap() {
            let is_client = finding["party"] == "client";
            let role = if is_client { "ApiClient" } else { "ApiServer" };
            assert_eq!(finding["role"], role);
        }
    }
}

#[test]
fn a_secret_fails_no_parameter_or_form_field() {
    let pins = json!({"type": "array", "minItems": 2, "items": {"type": "integer"}});
    let form = json!({"required": ["password"], "properties": {"password": {"type": "integer"}, "legs": {"type": "integer"}}});
    let operation = json!({
        "parameters": [
            {"name": "access_token", "in": "query", "explode": false, "schema": pins},
            {"name": "X-Api-Key", "in": "header", "schema": {"type": "integer", "maximum": 99}},
        ],
        "requestBody": {"content": {"application/x-www-form-urlencoded": {"schema": form}}},
    });
    let send = |form| {
        entry("POST http://localhost/x?access_token=1,2")
            .header("X-Api-Key", "42")
            .sends("application/x-www-form-urlencoded", form)
    };
    expect_by(
        document_with(operation, json!({})),
        vec![
            (send("password=1234"), "pass"),
            (
                send("password=1234&legs=x"),
                "request-body@request.body/legs",
            ),
        ],
    );
}

#[test]
fn conventions_follow_a_keyword_and_not_a_mention() {
    let judged = |name: Value, expected| {
        let schema = json!({"properties": {"name": name, "age": {"type": "integer"}}});
        expect_by(
            document_with(answering(schema), json!({})),
            vec![(post().gets_json(json!({"age": null})), expected)],
        );
    };
    judged(json!({"x-cds-type": "ASCIIString"}), "pass");
    judged(
        json!({"description": "has no x-cds-type", "example": {"x-cds-type": "Base64"}}),
        "response-body@response.body/age",
    );
}

#[test]
fn version_3_1_is_plain_json_schema() {
    let workspace = Workspace::new();
    let schema = json!({"properties": {
        "a": {"type": ["string", "null"]}, "b": {"type": "string", "nullable": true},
        "c": {"$ref": "#/components/schemas/Count", "maximum": 5},
    }});
    let document = json!({"openapi": "3.1.0", "components": {"schemas": {"Count": {"exclusiveMinimum": 0}}},
        "paths": {"/x": {"get": {"responses": {"200": {"content": {"*/*": {"schema": schema}}}}}}}});
    let x = |body| entry("GET http://localhost/x").gets_json(body);
    expect_of(
        &workspace.write("api.json", document.to_string()),
        vec![
            (x(json!({"a": null, "c": 5})), "pass"),
            (x(json!({"b": null})), "response-body@response.body/b"),
            (x(json!({"c": 6})), "response-body@response.body/c"),
            (x(json!({"c": 0})), "response-body@response.body/c"),
        ],
    );
}

#[test]
fn an_unusable_document_is_refused_with_its_cause() {
    let workspace = Workspace::new();
    let with_schema = |schema: &str| {
        format!(
            "openapi: 3.0.0\npaths: {{/x: {{get: {{responses: {{200: {{content: {{a/b: {{schema: {schema}}}}}}}}}}}}}}}"
        )
    };
    let documents = [
        "swagger: '2.0'".to_owned(),
        "title: something else".to_owned(),
        "openapi: 3.0.0\npaths:\n  /x: [".to_owned(),
        "{\"openapi\": \"3.0.0\",}".to_owned(),
        "openapi: 3.1.0".to_owned(),
        with_schema("{$ref: '#/components/schemas/Gone'}"),
        with_schema("{$ref: 'https://pets.test/pet.json'}"),
        with_schema("{type: text}"),
    ];
    let messages = documents.map(|document| {
        workspace.write("api.yaml", document);
        workspace
            .run(&["rules", "list", "--openapi", "api.yaml"])
            .exits(2)
            .stderr
    });
    insta::assert_snapshot!(messages.concat());
}

#[test]
#[ignore = "reads ../shared"]
fn the_official_cdr_documents_work_as_they_are() {
    let balance = |version, data: Value| {
        let request = entry("GET https://dh.test/brand/cds-au/v1/energy/accounts/1/balance")
            .header("x-v", version);
        let body = json!({"data": data, "links": {"self": "https://dh.test/x"}, "meta": null});
        request
            .answer_header("x-v", version)
            .answer_header(
                "x-fapi-interaction-id",
                "6f1c2a90-3b7e-4c11-9a55-0d2f4e6b8c10",
            )
            .gets_json(body)
    };
    for version in ["1.33.1", "1.36.0"] {
        expect_of(
            &shared(&format!("cdr/reference/openapi/cds_energy-{version}.json")),
            vec![
                (balance("1", json!({"balance": "-12.50"})), "pass"),
                (
                    balance("1", json!({"balance": "$12"})),
                    "response-body@response.body/data/balance",
                ),
                (
                    balance("1", json!({"balance": null})),
                    "response-body@response.body/data/balance",
                ),
                (balance("2", json!({})), "inconclusive"),
            ],
        );
    }
}
