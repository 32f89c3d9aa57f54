//! Bodies that are not JSON, and media types with parameters.

use serde_json::{Value, json};

use super::{document_with, expect_by, post};
use crate::support::har::Entry;

const FORM: &str = "application/x-www-form-urlencoded";

fn taking(content: Value) -> Value {
    document_with(json!({"requestBody": {"content": content}}), json!({}))
}

fn form(text: &str) -> Entry {
    post().sends(FORM, text)
}

#[test]
fn a_form_is_judged_by_its_whole_schema() {
    let branch = |unit: &str, amount: &str| json!({"required": ["unit", "amount"], "properties": {"unit": {"const": unit}, "amount": {"type": amount}}});
    let schema = json!({"oneOf": [branch("kg", "integer"), branch("bags", "string")]});
    expect_by(
        taking(json!({FORM: {"schema": schema}})),
        vec![
            (form("unit=kg&amount=5"), "pass"),
            (form("unit=bags&amount=5"), "pass"),
            (form("unit=kg&amount=five"), "request-body@request.body"),
            (form("colour=red"), "request-body@request.body"),
        ],
    );
}

#[test]
fn a_form_field_is_read_by_its_encoding() {
    let numbers = json!({"type": "array", "items": {"type": "integer"}});
    let size = json!({"type": "object", "properties": {"height": {"type": "number"}}});
    let schema = json!({
        "additionalProperties": false,
        "required": ["size"],
        "properties": {"ids": numbers, "ages": numbers, "size": size, "crate": size},
    });
    let encoding = json!({"ids": {"style": "pipeDelimited"}, "size": {"style": "deepObject"}});
    expect_by(
        taking(json!({FORM: {"schema": schema, "encoding": encoding}})),
        vec![
            (form("size[height]=1.5&ids=1|2&ages=3&ages=4"), "pass"),
            (form(r#"size[a][b]=1&ages[]=3&crate={"height":2}"#), "pass"),
            (
                form("size[height]=tall"),
                "request-body@request.body/size[height]",
            ),
            (
                form(r#"size[a]=1&crate={"height":"2"}"#),
                "request-body@request.body/crate",
            ),
            (form("size[a]=1&colour=red"), "request-body@request.body"),
            (form("ids=1"), "request-body@request.body"),
        ],
    );
}

#[test]
fn text_is_judged_by_its_schema_and_unread_structure_does_not_pass() {
    let content = json!({
        "text/plain": {"schema": {"type": "integer", "maximum": 9}},
        "text/csv": {"schema": {"type": "string", "pattern": "^name,"}},
        "application/xml": {"schema": {"type": "object"}},
    });
    expect_by(
        taking(content),
        vec![
            (post().sends("text/plain", "9\n"), "pass"),
            (
                post().sends("text/plain", "10"),
                "request-body@request.body",
            ),
            (post().sends("text/csv", "name,age"), "pass"),
            (
                post().sends("text/csv", "age,name"),
                "request-body@request.body",
            ),
            (post().sends("application/xml", "<pet/>"), "inconclusive"),
        ],
    );
}

#[test]
fn a_parameter_of_the_media_type_picks_the_schema() {
    let content = json!({
        "application/json; v=1": {"schema": {"required": ["old"]}},
        "application/json; v=2": {"schema": {"required": ["new"]}},
    });
    let new = |media_type| post().sends(media_type, r#"{"new": 1}"#);
    expect_by(
        taking(content),
        vec![
            (new("application/json;charset=utf-8; V=\"2\""), "pass"),
            (new("application/json"), "pass"),
            (
                new("application/json; v=1"),
                "request-body@request.body/old",
            ),
            (
                new("application/json; v=3"),
                "request-body@request.headers/content-type",
            ),
        ],
    );
}
