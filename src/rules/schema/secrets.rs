//! Keeps schemas from failing on a secret's fingerprint, which has neither its length nor its form.
//!
//! Leaving out the errors at a fingerprint is not enough: under `oneOf`, `not`, `if` or `contains`,
//! a fingerprint causes errors elsewhere. So a value that fails is tried again on a *lenient* form
//! of the schema, which accepts it if it could fit for some value of its secrets.

use std::ops::RangeInclusive;

use jsonschema::ValidationError;
use jsonschema::error::ValidationErrorKind;
use serde_json::{Map, Value as Json, json};

use super::DEFINITIONS;
use super::keywords::{ABOUT_VALUE, WITH_NAMED_SCHEMAS, WITH_SCHEMAS};
use crate::decode::{Node, Shape};
use crate::exchange::FINGERPRINT_PREFIX;

/// What a secret that is a JSON number becomes.
const NUMBER_FINGERPRINTS: RangeInclusive<i64> = 731_905_000_000_000..=731_905_999_999_999;

/// Put before the name of a definition's strict form.
const STRICT_PREFIX: &str = "strict.";

pub fn holds_fingerprint(node: Node<'_>) -> bool {
    is_fingerprint(node) || node.descendants().any(is_fingerprint)
}

fn is_fingerprint(node: Node<'_>) -> bool {
    match node.shape() {
        Shape::String(text) => text.contains(FINGERPRINT_PREFIX),
        Shape::Int(number) => NUMBER_FINGERPRINTS.contains(&number),
        _ => false,
    }
}

/// Whether `error` comes only from a fingerprint's length or form.
pub fn is_about_fingerprint(root: Node<'_>, error: &ValidationError<'_>) -> bool {
    match error.kind() {
        ValidationErrorKind::AnyOf { context } | ValidationErrorKind::OneOfNotValid { context } => {
            context
                .iter()
                .any(|form| form.iter().all(|error| is_about_fingerprint(root, error)))
        }
        kind => {
            ABOUT_VALUE.contains(&kind.keyword())
                && root
                    .pointer(error.instance_path().as_str())
                    .is_some_and(is_fingerprint)
        }
    }
}

/// Each definition in its lenient form, and in the strict form that a negation needs.
pub fn lenient_definitions(definitions: &Map<String, Json>) -> Map<String, Json> {
    let mut both = Map::new();
    for (name, schema) in definitions {
        both.insert(name.clone(), rewrite(schema, true));
        both.insert(format!("{STRICT_PREFIX}{name}"), rewrite(schema, false));
    }
    both
}

/// A lenient schema accepts what could fit for some value of its secrets, and a strict one what fits for all.
fn rewrite(schema: &Json, lenient: bool) -> Json {
    let members = match schema {
        Json::Array(schemas) => {
            return schemas
                .iter()
                .map(|schema| rewrite(schema, lenient))
                .collect();
        }
        Json::Object(members) => members,
        other => return other.clone(),
    };
    let same = |schema: &Json| rewrite(schema, lenient);
    let opposite = |schema: &Json| rewrite(schema, !lenient);
    let mut kept = Map::new();
    let mut about_value = Map::new();
    let mut demands = Vec::new();
    for (key, value) in members {
        let rewritten = match key.as_str() {
            "then" | "else" => continue,
            "if" => {
                let branch = |key| members.get(key).map_or(json!(true), same);
                demands.push(json!({"anyOf": [
                    {"allOf": [same(value), branch("then")]},
                    {"allOf": [{"not": opposite(value)}, branch("else")]},
                ]}));
                continue;
            }
            // At least one form, and no more than one.
            "oneOf" => {
                let others = opposite(value);
                demands.push(json!({"anyOf": same(value)}));
                demands.push(json!({"anyOf": [{"oneOf": others}, {"not": {"anyOf": others}}]}));
                continue;
            }
            "not" => opposite(value),
            "$ref" if !lenient => {
                let reference = value.as_str().unwrap_or_default();
                reference
                    .replacen(DEFINITIONS, &format!("{DEFINITIONS}{STRICT_PREFIX}"), 1)
                    .into()
            }
            word if ABOUT_VALUE.contains(&word) => {
                about_value.insert(key.clone(), value.clone());
                continue;
            }
            word if WITH_SCHEMAS.contains(&word) => same(value),
            word if WITH_NAMED_SCHEMAS.contains(&word) => {
                let named = value.as_object().into_iter().flatten();
                named
                    .map(|(name, schema)| (name.clone(), same(schema)))
                    .collect()
            }
            _ => value.clone(),
        };
        kept.insert(key.clone(), rewritten);
    }
    if !about_value.is_empty() {
        let fingerprint = json!({"anyOf": [
            {"type": "string", "pattern": FINGERPRINT_PREFIX},
            {"type": "integer", "minimum": NUMBER_FINGERPRINTS.start(), "maximum": NUMBER_FINGERPRINTS.end()},
        ]});
        demands.push(json!({"if": fingerprint, "then": lenient, "else": about_value}));
    }
    if !demands.is_empty()
        && let Json::Array(all) = kept.entry("allOf").or_insert(json!([]))
    {
        all.extend(demands);
    }
    kept.into()
}
