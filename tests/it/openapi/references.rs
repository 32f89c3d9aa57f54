//! References between files and schemas.

use serde_json::{Value, json};

use super::{answering, document_with, expect_by, expect_of, post};
use crate::support::Workspace;
use crate::support::har::entry;

#[test]
fn any_part_of_a_document_may_be_in_another_file() {
    let workspace = Workspace::new();
    let files = [
        ("paths.yaml", "/x: {post: {$ref: 'the operation.yaml'}}"),
        (
            "the operation.yaml",
            "{parameters: {$ref: 'parts.yaml#/parameters'}, responses: {$ref: 'parts.yaml#/responses'},
              x-sample: {$ref: sample.txt}}",
        ),
        (
            "parts.yaml",
            "parameters: [{name: n, in: query, schema: {type: integer}}]
responses: {200: {content: {application/json: {schema: {$ref: 'api.yaml#/components/schemas/Pet'}}}}}
schemas:
  Pet:
    oneOf: [{$ref: cat.yaml}, {$ref: dog.yaml}]
    discriminator: {propertyName: is, mapping: {feline: ./cat.yaml}}
cat: {lives: {type: integer}}",
        ),
        ("cat.yaml", "properties: {$ref: 'parts.yaml#/cat'}"),
        ("dog.yaml", "type: object"),
        ("sample.txt", "not: [YAML"),
    ];
    for (name, text) in files {
        workspace.write(name, text);
    }
    let main = "{openapi: 3.0.3, paths: {$ref: paths.yaml}, components: {schemas: {$ref: 'parts.yaml#/schemas'}}}";
    let cat = |lives: Value| post().gets_json(json!({"is": "feline", "lives": lives}));
    expect_of(
        &workspace.write("api.yaml", main),
        vec![
            (cat(json!(9)), "pass"),
            (cat(json!("nine")), "response-body@response.body/lives"),
            (post().status(418), "status@response.status"),
            (
                entry("POST http://localhost/x?n=one").status(400),
                "parameters@request.query/n",
            ),
        ],
    );
}

#[test]
fn a_document_may_have_thousands_of_files() {
    let workspace = Workspace::new();
    let mut properties = json!({});
    for number in 0..3_000 {
        let file = format!("{number}.json");
        workspace.write(&file, json!({"const": number}).to_string());
        properties[format!("p{number}")] = json!({"$ref": file});
    }
    let document = document_with(answering(json!({"properties": properties})), json!({}));
    expect_of(
        &workspace.write("api.json", document.to_string()),
        vec![(
            post().gets_json(json!({"p0": 0, "p2999": 1})),
            "response-body@response.body/p2999",
        )],
    );
}

#[test]
fn a_reference_may_name_an_id_or_an_anchor() {
    let schemas = json!({
        "Pet": {
            "$id": "https://pets.test/schemas/pet",
            "$defs": {"Name": {"type": "string"}},
            "properties": {
                "name": {"$ref": "#/$defs/Name"},
                "owner": {"$ref": "owner"},
                "age": {"$ref": "owner#years"},
                "legs": {"$ref": "#/components/schemas/Legs"},
            },
        },
        "Owner": {
            "$id": "https://pets.test/schemas/owner",
            "type": "object",
            "$defs": {"Years": {"$anchor": "years", "minimum": 0}},
        },
        "Legs": {"maximum": 4},
    });
    let operation = answering(json!({"$ref": "https://pets.test/schemas/pet"}));
    let pet = |body| post().gets_json(body);
    expect_by(
        document_with(operation, schemas),
        vec![
            (pet(json!({"name": "Rex", "owner": {}, "age": 1})), "pass"),
            (pet(json!({"name": 1})), "response-body@response.body/name"),
            (
                pet(json!({"owner": 1})),
                "response-body@response.body/owner",
            ),
            (pet(json!({"age": -1})), "response-body@response.body/age"),
            (pet(json!({"legs": 5})), "response-body@response.body/legs"),
        ],
    );
}

#[test]
fn a_dynamic_reference_takes_the_outermost_anchor() {
    let list_of = |kind: &str| {
        json!({
            "$id": format!("https://pets.test/{kind}s"),
            "$ref": "list",
            "$defs": {"item": {"$dynamicAnchor": "item", "type": kind}},
        })
    };
    let list = json!({
        "$id": "https://pets.test/list",
        "items": {"$dynamicRef": "#item"},
        "$defs": {"item": {"$dynamicAnchor": "item"}},
    });
    let schema = json!({"properties": {"names": list_of("string"), "ages": list_of("integer")}});
    let lists = |names: Value| post().gets_json(json!({"names": names, "ages": [3]}));
    expect_by(
        document_with(answering(schema), json!({"List": list})),
        vec![
            (lists(json!(["Rex"])), "pass"),
            (lists(json!([3])), "response-body@response.body/names/0"),
        ],
    );
}
