//! The schema keywords that hold plain values, in the form that JSON Schema 2020-12 wants.

use serde_json::{Map, Value as Json, json};

/// What becomes of a keyword in translation.
pub enum Translation {
    Keep(Json),
    /// It demands nothing.
    Drop,
    /// It demands something that gridtap cannot check.
    Unusable,
}

pub fn translate(keyword: &str, value: &Json) -> Translation {
    let keep_if = |is_usable: bool| is_usable.then(|| value.clone());
    let kept = match keyword {
        "const" => Some(value.clone()),
        _ if value.is_null() => return Translation::Drop,
        "type" | "dependentRequired" => Some(value.clone()),
        "enum" => keep_if(value.is_array()),
        "format" => keep_if(value.is_string()),
        "uniqueItems" => keep_if(value.is_boolean()),
        // These are 3.0's flags, which `apply_exclusive_flags` reads.
        "exclusiveMinimum" | "exclusiveMaximum" if value.is_boolean() => return Translation::Drop,
        "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" => number(value),
        "multipleOf" => number(value).filter(|step| step.as_f64() > Some(0.0)),
        "minLength" | "maxLength" | "minItems" | "maxItems" | "minContains" | "maxContains"
        | "minProperties" | "maxProperties" => count(value),
        // Older drafts of JSON Schema.
        "additionalItems" | "dependencies" | "$recursiveRef" => None,
        _ => return Translation::Drop,
    };
    kept.map_or(Translation::Unusable, Translation::Keep)
}

/// In 3.0 an exclusive bound is a flag beside the bound.
pub fn apply_exclusive_flags(schema: &Json, translated: &mut Map<String, Json>) {
    for (flag, bound) in [
        ("exclusiveMinimum", "minimum"),
        ("exclusiveMaximum", "maximum"),
    ] {
        if schema[flag] == true
            && let Some(limit) = translated.shift_remove(bound)
        {
            translated.insert(flag.into(), limit);
        }
    }
}

/// What the formats that OpenAPI adds to JSON Schema's demand.
pub fn format_limits(schema: &Json) -> Option<Json> {
    let base64 = "^([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$";
    match schema["format"].as_str()? {
        "int32" => Some(json!({"minimum": i32::MIN, "maximum": i32::MAX})),
        "int64" => Some(json!({"minimum": i64::MIN, "maximum": i64::MAX})),
        "byte" => Some(json!({"title": "Base64 text", "pattern": base64})),
        _ => None,
    }
}

/// A number, even if the author quoted it.
fn number(value: &Json) -> Option<Json> {
    let number = match value {
        Json::String(text) => text.trim().parse().ok()?,
        other => other.clone(),
    };
    Some(number).filter(Json::is_number)
}

/// A whole number of 0 or more. A huge one is cut to a size that no message reaches.
fn count(value: &Json) -> Option<Json> {
    let count = number(value)?.as_f64()?;
    (count >= 0.0 && count.fract() == 0.0).then(|| (count as u32).into())
}
