//! Patterns and bounds that a strict validator refuses.

use serde_json::json;

use super::{answering, document_with, expect_by, expect_of, post};
use crate::support::Workspace;

#[test]
fn patterns_are_read_as_javascript_reads_them() {
    let patterns = [
        (r"^[\w-.]+$", "a-b.c", "a b"),
        (r"^[+-\d]$", "-", ","),
        (r"^{\w+}\_\:$", "{a}_:", "a_:"),
        (r"^[^]{2}$", "a\n", "a"),
        (r"^(?!x)[\s-[]+$", " -[", "x"),
    ];
    for (pattern, good, bad) in patterns {
        let text = |text: &str| post().gets_json(json!([text]));
        expect_by(
            document_with(answering(json!({"items": {"pattern": pattern}})), json!({})),
            vec![
                (text(good), "pass"),
                (text(bad), "response-body@response.body/0"),
            ],
        );
    }
}

#[test]
fn an_unusable_keyword_costs_only_its_own_check() {
    let workspace = Workspace::new();
    let document = workspace.write(
        "api.yaml",
        "openapi: 3.0.3
paths: {/x: {post: {responses: {200: {content: {application/json: {schema: {$ref: '#/components/schemas/Pet'}}}}}}}}
components:
  schemas:
    Name: {type: string, pattern: '(', maxLength: 5}
    Pet:
      properties:
        name: {$ref: '#/components/schemas/Name'}
        legs: {multipleOf: 0}
        age: {minimum: '0', maximum: 99999999999999999999}
        note: {maxLength: 99999999999999999999}",
    );
    let pet = |body| post().gets_json(body);
    expect_of(
        &document,
        vec![
            (pet(json!({"age": 3, "note": "shy"})), "pass"),
            (pet(json!({"age": -1})), "response-body@response.body/age"),
            (pet(json!({"name": "Rex"})), "inconclusive"),
            (
                pet(json!({"name": "Rexford"})),
                "response-body@response.body/name",
            ),
        ],
    );
    let listed = workspace.run(&["rules", "list", "--openapi", "api.yaml"]);
    assert_eq!(
        listed.exits(0).stderr,
        "warning: api.yaml: in `Pet`, gridtap cannot check `multipleOf`: 0\n\
         warning: api.yaml: in `Name`, gridtap cannot check `pattern`: \"(\"\n"
    );
}
