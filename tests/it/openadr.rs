//! The OpenADR 3 pack, its sandbox and its drive plan.

mod drive;
mod official;
mod recorded;
mod sandbox;
mod wire;

use serde_json::{Value, json};

use crate::support::{Workspace, rules_with};

#[test]
fn the_pack_passes_its_examples() {
    Workspace::new()
        .run(&["rules", "test", "--pack", "openadr3"])
        .exits(0);
}

#[test]
fn the_test_documents_simple_values_get_their_verdicts() {
    let clusters = [
        (None, json!([[0], [1], [2], [3]])),
        (Some("too many values"), json!([[0, 1, 2, 3]])),
        (
            Some("out of range"),
            json!([[999], [4], [1.4], [2.5], [-1], [-2], [-3]]),
        ),
        (
            Some("wrong type"),
            json!([["0"], ["1"], ["2"], ["3"], ["three"], ["five"]]),
        ),
    ];
    let mut classes = Vec::new();
    let mut entries = Vec::new();
    for (class, samples) in &clusters {
        for values in samples.as_array().unwrap() {
            let event = event("1", "SIMPLE", values);
            let (status, reply) = match class {
                None => (
                    201,
                    merged(&event, json!({"id": entries.len().to_string()})),
                ),
                Some(_) => (400, json!({"title": "Bad Request"})),
            };
            classes.push(*class);
            entries.push(entry(
                "POST",
                "https://vtn.example/any/events",
                &event,
                status,
                &reply,
            ));
        }
    }
    let report = check(&entries);
    assert_eq!(classes.len(), 18);
    for (class, exchange) in classes.into_iter().zip(exchanges(&report)) {
        let Some(class) = class else {
            assert_eq!(exchange["outcome"], "pass", "{exchange:#}");
            continue;
        };
        assert_eq!(rules_with(exchange, "fail"), ["enum.request-valid"]);
        assert!(rules_with(exchange, "pass").contains(&"enum.invalid-rejected".into()));
        let finding = findings(exchange, "enum.request-valid", "fail")[0];
        assert_eq!(finding["message"], format!("SIMPLE: {class}"));
        let place = finding["location"].as_str().unwrap();
        assert!(
            place.starts_with("request.body/intervals/0/payloads/0/values"),
            "{place}"
        );
    }
}

#[test]
fn other_json_traffic_with_the_same_paths_is_unjudged() {
    let token = json!({"access_token": "t", "token_type": "bearer", "scope": "read"});
    let report = check(&[
        entry(
            "POST",
            "https://shop.example/auth/token",
            &json!({"user": "a"}),
            200,
            &token,
        ),
        entry(
            "GET",
            "https://shop.example/v3.1/events",
            &Value::Null,
            200,
            &json!([{"id": 1}]),
        ),
        entry(
            "POST",
            "https://shop.example/reports",
            &json!({"month": 5}),
            500,
            &json!("no"),
        ),
        entry(
            "GET",
            "https://shop.example/ping?echo=1",
            &Value::Null,
            404,
            &Value::Null,
        ),
    ]);
    assert_eq!(report["summary"]["unjudged"], 4, "{report:#}");
    assert_eq!(report["cases"].as_array().unwrap().len(), 0);
}

/// Every part of each object in turn becomes something that no rule expects.
#[test]
fn odd_bodies_never_stop_a_rule() {
    let descriptors = json!([{"objectType": "EVENT_PAYLOAD_DESCRIPTOR", "payloadType": "PRICE", "currency": "USD"}]);
    let attributes = json!([{"type": "LOCATION", "values": [1, 2]}]);
    let event = merged(
        &event("1", "PRICE", &json!([1])),
        json!({"targets": ["a"], "payloadDescriptors": descriptors, "reportDescriptors": descriptors}),
    );
    let hook = "https://ven.example/hook";
    let operations = json!([{"objects": ["EVENT"], "operations": ["CREATE"], "callbackUrl": hook, "bearerToken": "t"}]);
    let objects = [
        (
            "programs",
            json!({"programName": "a", "attributes": attributes}),
        ),
        (
            "vens",
            json!({"objectType": "BL_VEN_REQUEST", "venName": "a", "clientID": "c", "targets": ["a"], "attributes": attributes}),
        ),
        ("events", event.clone()),
        (
            "reports",
            json!({"eventID": "1", "clientName": "a", "resources": [{"resourceName": "r", "intervals": event["intervals"]}]}),
        ),
        (
            "subscriptions",
            json!({"clientName": "a", "objectOperations": operations}),
        ),
    ];
    let odd = [
        Value::Null,
        json!(true),
        json!("x"),
        json!([[]]),
        json!({"a": 1}),
    ];
    let mut entries = Vec::new();
    for (collection, object) in objects {
        let url = format!("https://vtn.example/openadr3/{collection}");
        let query = "?targets=a&active=true&programID=1&objects=EVENT&skip=1";
        for (index, body) in variants(&merged(&object, json!({"id": "1"})), &odd)
            .iter()
            .enumerate()
        {
            entries.push(entry("POST", &url, body, [201, 400][index % 2], body));
            entries.push(entry(
                "GET",
                &format!("{url}{query}"),
                &Value::Null,
                200,
                &json!([body]),
            ));
        }
    }
    let notification = json!({"objectType": "EVENT", "operation": "CREATE", "object": {"id": "1", "targets": ["a"]}});
    for body in variants(&notification, &odd) {
        entries.push(entry("POST", hook, &body, 200, &Value::Null));
    }
    let workspace = Workspace::new();
    workspace.write("odd.har", har(&entries));
    let run = workspace
        .run(&["check", "odd.har", "--format", "json"])
        .exits(1);
    let output = run.stdout + &run.stderr;
    let stopped = output
        .find("could not")
        .map(|at| &output[at.saturating_sub(300)..output.len().min(at + 300)]);
    assert_eq!(stopped, None);
}

/// Copies of `value` in which one part is replaced by one of `others`, or is left out.
fn variants(value: &Value, others: &[Value]) -> Vec<Value> {
    let mut all = others.to_vec();
    for (name, member) in value.as_object().into_iter().flatten() {
        let mut without = value.clone();
        without.as_object_mut().unwrap().shift_remove(name);
        all.push(without);
        all.extend(
            variants(member, others)
                .into_iter()
                .map(|other| merged(value, json!({name: other}))),
        );
    }
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        all.extend(variants(item, others).into_iter().map(|other| {
            let mut changed = value.clone();
            changed[index] = other;
            changed
        }));
    }
    all
}

fn event(program: &str, name: &str, values: &Value) -> Value {
    json!({
        "programID": program,
        "intervalPeriod": {"start": "2099-01-01T00:00:00Z", "duration": "PT1H"},
        "intervals": [{"id": 0, "payloads": [{"type": name, "values": values}]}],
    })
}

fn merged(object: &Value, more: Value) -> Value {
    let mut object = object.as_object().unwrap().clone();
    object.extend(more.as_object().unwrap().clone());
    object.into()
}

fn entry(method: &str, url: &str, body: &Value, status: u16, reply: &Value) -> Value {
    let content = |body: &Value| {
        let text = if body.is_null() {
            String::new()
        } else {
            body.to_string()
        };
        json!({"mimeType": "application/json", "size": text.len(), "text": text})
    };
    let headers = json!([{"name": "Content-Type", "value": "application/json"}]);
    json!({
        "startedDateTime": "2026-05-20T09:00:00Z",
        "time": 5,
        "request": {"method": method, "url": url, "headers": headers, "postData": content(body)},
        "response": {"status": status, "headers": headers, "content": content(reply)},
    })
}

fn har(entries: &[Value]) -> String {
    json!({"log": {"version": "1.2", "entries": entries}}).to_string()
}

fn check(entries: &[Value]) -> Value {
    let workspace = Workspace::new();
    workspace.write("traffic.har", har(entries));
    workspace.check(&["traffic.har"])
}

fn exchanges(report: &Value) -> &[Value] {
    report["exchanges"].as_array().unwrap()
}

fn findings<'a>(exchange: &'a Value, rule: &str, outcome: &str) -> Vec<&'a Value> {
    let all = exchange["findings"].as_array().unwrap().iter();
    all.filter(|finding| finding["rule"] == rule && finding["outcome"] == outcome)
        .collect()
}

/// The rules that the VTN, in either direction, failed or was warned of.
fn held_against_the_vtn(report: &Value) -> Vec<&str> {
    let mut rules: Vec<&str> = exchanges(report)
        .iter()
        .flat_map(|exchange| exchange["findings"].as_array().unwrap())
        .filter(|finding| finding["role"] == "VTN" && finding["outcome"] != "pass")
        .map(|finding| finding["rule"].as_str().unwrap())
        .collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}
