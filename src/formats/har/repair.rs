//! Rewrites an entry whose members have other types than HAR gives them.

use serde_json::{Value, json};

/// The entry's JSON with its names, values and texts in their usual shape.
pub fn repair(mut entry: Value) -> Vec<u8> {
    for path in PAIR_LISTS {
        if let Some(list) = entry.pointer_mut(path) {
            *list = pairs(list.take());
        }
    }
    for path in TEXTS {
        if let Some(text @ (Value::Object(_) | Value::Array(_))) = entry.pointer_mut(path) {
            *text = text.to_string().into();
        }
    }
    entry.to_string().into_bytes()
}

/// Polly.JS gives a repeated name a list of values, and chrome-har puts a JSON body's members in `params`.
fn pairs(list: Value) -> Value {
    let written: Vec<(Value, Value)> = match list {
        Value::Object(members) => members
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect(),
        Value::Array(items) if items.iter().all(Value::is_object) => items
            .into_iter()
            .map(|mut pair| (pair["name"].take(), pair["value"].take()))
            .collect(),
        other => return other,
    };
    let mut pairs = Vec::new();
    for (name, value) in written {
        let values = match value {
            Value::Array(values) => values,
            single => vec![single],
        };
        pairs.extend(values.into_iter().map(|value| match value {
            Value::Object(_) | Value::Array(_) => json!({"name": name, "value": value.to_string()}),
            scalar => json!({"name": name, "value": scalar}),
        }));
    }
    pairs.into()
}

const PAIR_LISTS: [&str; 4] = [
    "/request/headers",
    "/request/queryString",
    "/request/postData/params",
    "/response/headers",
];
const TEXTS: [&str; 2] = ["/request/postData/text", "/response/content/text"];
