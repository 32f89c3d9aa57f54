//! The pack's schemas and enumeration table against the OpenADR Alliance's own.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use jsonschema::{Draft, Validator};
use serde_json::{Map, Value, json};

use super::{merged, variants};
use crate::support::{repository, shared};

const KINDS: [&str; 6] = [
    "Program",
    "Event",
    "Report",
    "Subscription",
    "Ven",
    "Resource",
];

#[test]
#[ignore = "reads ../shared"]
fn the_3_0_schemas_agree_apart_from_the_errata() {
    let mut official = document("3.0.1");
    // Two documents circulate, one with each set of words.
    let words = json!(["GET", "POST", "PUT", "READ", "CREATE", "UPDATE", "DELETE"]);
    official["subscription"]["properties"]["objectOperations"]["items"]["properties"]["operations"]
        ["items"]["enum"] = words.clone();
    official["notification"]["properties"]["operation"]["enum"] = words;
    leave_the_object_to_its_type(&mut official);
    for kind in KINDS {
        compare(&official, &kind.to_lowercase(), &format!("{kind}30"));
        compare(&official, &kind.to_lowercase(), &format!("{kind}Request30"));
    }
    compare(&official, "notification", "Notification30");
    compare(&official, "authError", "TokenError");
    compare_shared(&official);
}

#[test]
#[ignore = "reads ../shared"]
fn the_3_1_schemas_agree_apart_from_the_errata() {
    let mut official = document("3.1.0");
    // As published, these need the objectType of a request as well as their own.
    for (kind, request) in [("ven", "BlVenRequest"), ("resource", "BlResourceRequest")] {
        let mut content = official[request].clone();
        content["properties"]
            .as_object_mut()
            .unwrap()
            .shift_remove("objectType");
        official[kind]["allOf"][1] = content;
    }
    // The User Guide gives two start times that are not RFC 3339.
    let start = &mut official["intervalPeriod"]["properties"]["start"];
    *start = json!({"anyOf": [start.take(), {"enum": ["0001-01-01", "0001-01-01T00:00:00"]}]});
    leave_the_object_to_its_type(&mut official);
    for kind in KINDS {
        // The document lets an event call itself a PROGRAM, though its notifications go by that property.
        let own_type = json!({"properties": {"objectType": {"enum": [kind.to_uppercase()]}}});
        official[kind.to_lowercase()]["allOf"]
            .as_array_mut()
            .unwrap()
            .push(own_type);
        compare(&official, &kind.to_lowercase(), &format!("{kind}31"));
        compare(
            &official,
            &format!("{}Request", kind.to_lowercase()),
            &format!("{kind}Request31"),
        );
    }
    compare(&official, "notification", "Notification31");
    compare(&official, "authServerInfo", "AuthServer");
    compare(&official, "notifiersResponse", "Notifiers");
    compare(&official, "notifierTopicsResponse", "Topics");
    compare_shared(&official);
}

#[test]
#[ignore = "reads ../shared"]
fn every_official_operation_has_an_endpoint() {
    let endpoints = pack_file("endpoints.yaml")["endpoints"].take();
    let shape = |path: &str| {
        let segments = path.trim_start_matches("/**").split('/');
        segments
            .map(|part| if part.starts_with('{') { "{}" } else { part })
            .collect::<Vec<_>>()
            .join("/")
    };
    let mut ours = BTreeSet::new();
    for (_, endpoint) in endpoints
        .as_object()
        .unwrap()
        .iter()
        .filter(|(name, _)| *name != "oauth.token")
    {
        let paths = endpoint["path"]
            .as_array()
            .cloned()
            .unwrap_or(vec![endpoint["path"].clone()]);
        for path in paths.iter().filter_map(Value::as_str) {
            ours.insert((
                endpoint["method"].as_str().unwrap().to_lowercase(),
                shape(path),
            ));
        }
    }
    let mut theirs = BTreeSet::new();
    for version in ["3.0.1", "3.1.0"] {
        let document = yaml(&shared(&format!(
            "openadr/reference/{version}/openadr3.yaml"
        )));
        for (path, item) in document["paths"].as_object().unwrap() {
            let methods = item
                .as_object()
                .unwrap()
                .keys()
                .filter(|key| *key != "parameters");
            theirs.extend(methods.map(|method| (method.clone(), shape(path))));
        }
    }
    assert_eq!(ours, theirs);
}

#[test]
#[ignore = "reads ../shared"]
fn the_enumeration_table_agrees_with_the_official_schemas() {
    let tables = pack_file("model/enumerations.yaml")["tables"].take();
    let official = |name: &str| {
        yaml(&shared(&format!(
            "openadr/reference/3.1.0/enumerations/{name}.schema.yaml"
        )))
    };
    let files = [
        ("event", "event-interval-payloads"),
        ("report", "report-payloads"),
        ("attribute", "ven-resource-attributes"),
        ("program", "program-attributes"),
    ];
    let mut count = 0;
    for (table, file) in files {
        let ours = &tables["enumerations"][table];
        let theirs = &official(file)["definitions"];
        assert_eq!(keys(ours), keys(theirs));
        for (name, row) in ours.as_object().unwrap() {
            let schema = match (table, name.as_str()) {
                // Errata: one describes a bare value, the other an array of arrays.
                ("program", _) => json!({"minItems": 1, "maxItems": 1, "items": theirs[name]}),
                (_, "CURVE") => theirs[name]["items"].clone(),
                _ => theirs[name].clone(),
            };
            assert_eq!(
                limits_of_row(row, &tables),
                limits_of_schema(&schema),
                "{name}"
            );
            count += 1;
        }
    }
    assert_eq!(count, 75);
    assert_eq!(
        sorted(&tables["names"]["units"]),
        sorted(&official("units")["enum"])
    );
    assert_eq!(
        sorted(&tables["names"]["readingTypes"]),
        sorted(&official("reading-types")["enum"])
    );

    // The schemas do not say which types are new in 3.1, nor which may now be packed.
    let flattened = fs::read_to_string(shared("openadr/reference/enumerations.tsv")).unwrap();
    for line in flattened
        .lines()
        .skip(1)
        .map(|line| line.split('\t').collect::<Vec<_>>())
    {
        let row = files
            .iter()
            .find_map(|(table, _)| tables["enumerations"][table].get(line[1]))
            .unwrap();
        assert_eq!(row["since"].as_str().unwrap_or("3.0"), line[2], "{line:?}");
        assert_eq!(
            row["count"] == "series",
            line[5..7] == ["1", "8760"],
            "{line:?}"
        );
    }
}

fn limits_of_row(row: &Value, tables: &Value) -> Value {
    let count = &tables["counts"][row["count"].as_str().unwrap()];
    let listed = sorted(&tables["names"][row["listed"].as_str().unwrap_or_default()]);
    json!([
        row["of"],
        count["least"],
        count["most"],
        row["min"].as_f64(),
        row["max"].as_f64(),
        row["length"],
        listed
    ])
}

fn limits_of_schema(schema: &Value) -> Value {
    let item = &schema["items"];
    let (of, text) = match (&item["oneOf"], &item["$ref"]) {
        (Value::Array(choices), _) => (
            json!("any"),
            choices
                .iter()
                .find(|choice| choice["type"] == "string")
                .unwrap(),
        ),
        (_, Value::String(_)) => (json!("point"), item),
        _ => (item["type"].clone(), item),
    };
    assert_eq!(text["minLength"] == 1, text["maxLength"].is_number());
    let least = schema["minItems"].as_u64().unwrap_or(0);
    let low = item["minimum"].as_f64();
    let high = item["maximum"].as_f64();
    json!([
        of,
        least,
        schema["maxItems"],
        low,
        high,
        text["maxLength"],
        sorted(&item["enum"])
    ])
}

/// The published choice of objects overlaps, so the pack picks the schema by objectType.
fn leave_the_object_to_its_type(official: &mut Value) {
    official["notification"]["properties"]["object"] = json!({"type": "object"});
}

fn compare_shared(official: &Value) {
    compare(official, "problem", "Problem");
    compare(official, "clientCredentialRequest", "TokenRequest");
    compare(official, "clientCredentialResponse", "Token");
}

/// Both must say the same of objects that have every property, and of each with one part changed.
fn compare(official: &Value, their_name: &str, our_name: &str) {
    let mut schemas = Map::new();
    for file in [
        "schemas/common.yaml",
        "schemas/3.0.yaml",
        "schemas/3.1.yaml",
    ] {
        schemas.extend(pack_file(file)["schemas"].as_object().unwrap().clone());
    }
    let ours = json!({"$ref": format!("#/$defs/{our_name}"), "$defs": schemas});
    let theirs = json!({"$ref": format!("#/components/schemas/{their_name}"), "components": {"schemas": official}});
    let ours = validator(ours, Draft::Draft202012);
    let theirs = validator(theirs, Draft::Draft4);
    let mut samples: Vec<_> = (0..3)
        .map(|choice| fullest(official, &official[their_name], choice))
        .collect();
    samples.dedup();
    let probes = probes();
    for sample in samples {
        assert!(theirs.is_valid(&sample), "{their_name}: {sample}");
        for variant in variants(&sample, &probes) {
            let verdicts = (ours.is_valid(&variant), theirs.is_valid(&variant));
            assert_eq!(
                verdicts.0, verdicts.1,
                "{our_name} and {their_name}: {variant}"
            );
        }
    }
}

fn probes() -> Vec<Value> {
    let mut probes = json!([
        null,
        true,
        [],
        {},
        1.5,
        -1,
        0,
        99,
        100,
        101,
        599,
        600,
        2_147_483_647,
        2_147_483_648_u64,
        -2_147_483_649_i64,
        "",
        "a",
        "a b",
        "urn:a",
        "/relative",
        "2026-05-20T09:00:00Z",
        "2026-05-20 09:00:00",
        "0001-01-01",
        "P",
        "PT",
        "P1DT",
        "-P1Y2M3DT4H5M6.5S",
        "P1W",
        "P1W1D",
        "PT1.5H",
        "PT1M",
        "PT1H1S",
        "P1M1W",
        "EVENT",
        "VEN",
        "POST",
        "READ",
        "CREATE",
        "SUB_INTERVALS",
        "BL_VEN_REQUEST",
        "VEN_RESOURCE_REQUEST",
        "EVENT_PAYLOAD_DESCRIPTOR",
        "REPORT_PAYLOAD_DESCRIPTOR",
        "CERTIFICATE",
        "invalid_scope",
    ]);
    let probes = probes.as_array_mut().unwrap();
    probes.extend([128, 129, 4096, 4097].map(|length| json!("a".repeat(length))));
    probes.clone()
}

/// A value with every property that `schema` names. `choice` picks among alternatives, from the last.
fn fullest(official: &Value, schema: &Value, choice: usize) -> Value {
    let inner = |schema: &Value| fullest(official, schema, choice);
    if let Some(reference) = schema["$ref"].as_str() {
        return inner(&official[reference.rsplit('/').next().unwrap()]);
    }
    if let Some(options) = schema["oneOf"].as_array().or(schema["anyOf"].as_array()) {
        return inner(options.iter().rev().cycle().nth(choice).unwrap());
    }
    if let Some(parts) = schema["allOf"].as_array() {
        return parts
            .iter()
            .fold(json!({}), |all, part| merged(&all, inner(part)));
    }
    if let Some(properties) = schema["properties"].as_object() {
        return properties
            .iter()
            .map(|(name, schema)| (name.clone(), inner(schema)))
            .collect();
    }
    match (schema["type"].as_str(), schema["format"].as_str()) {
        _ if schema["enum"].is_array() => schema["enum"][0].clone(),
        (Some("array"), _) => json!([inner(&schema["items"])]),
        (Some("object"), _) => json!({}),
        (Some("boolean"), _) => json!(true),
        (Some("integer" | "number"), _) => json!(100),
        (_, Some("date-time")) => json!("2026-05-20T09:00:00Z"),
        (_, Some("uri")) => json!("https://example.test/"),
        _ => json!("PT1H"),
    }
}

fn validator(mut schema: Value, draft: Draft) -> Validator {
    to_plain_schema(&mut schema);
    jsonschema::options()
        .with_draft(draft)
        .should_validate_formats(true)
        .build(&schema)
        .unwrap()
}

/// Spells out OpenAPI's `nullable` and `int32`.
fn to_plain_schema(schema: &mut Value) {
    match schema {
        Value::Array(items) => items.iter_mut().for_each(to_plain_schema),
        Value::Object(members) => {
            members.values_mut().for_each(to_plain_schema);
            if members
                .get("format")
                .is_some_and(|format| format == "int32")
            {
                members.entry("minimum").or_insert(i32::MIN.into());
                members.entry("maximum").or_insert(i32::MAX.into());
            }
            if members.shift_remove("nullable") == Some(json!(true)) {
                *schema = json!({"anyOf": [{"type": "null"}, schema.take()]});
            }
        }
        _ => {}
    }
}

fn document(version: &str) -> Value {
    yaml(&shared(&format!(
        "openadr/reference/{version}/openadr3.yaml"
    )))["components"]["schemas"]
        .take()
}

fn pack_file(name: &str) -> Value {
    yaml(&repository("rules/openadr3").join(name))
}

fn yaml(path: &Path) -> Value {
    // In YAML 1.2 the key `y`, of a point, is no boolean.
    let options = serde_saphyr::options! { strict_booleans: true };
    serde_saphyr::from_str_with_options(&fs::read_to_string(path).unwrap(), options).unwrap()
}

fn keys(map: &Value) -> BTreeSet<&String> {
    map.as_object().unwrap().keys().collect()
}

fn sorted(list: &Value) -> BTreeSet<&str> {
    list.as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str)
        .collect()
}
