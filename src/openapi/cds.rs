//! The conventions of the Consumer Data Standards that their OpenAPI documents leave to prose.

use serde_json::{Value as Json, json};

use super::document::{items, members};

/// Where a document with no `servers` is served.
pub const BASE_PATH: &str = "/cds-au/v1";

/// What an `x-cds-type` demands, as a schema.
pub fn field_type(holder: &Json) -> Option<Json> {
    let text = |title: &str, pattern: &str| json!({"title": title, "pattern": pattern});
    Some(match holder.get("x-cds-type")?.as_str()? {
        "DateString" => json!({"format": "date"}),
        "DateTimeString" => json!({"format": "date-time"}),
        "TimeString" => json!({"format": "time"}),
        "URIString" => json!({"format": "uri"}),
        "NaturalNumber" => json!({"minimum": 0}),
        "PositiveInteger" => json!({"minimum": 1}),
        "NegativeInteger" => json!({"maximum": 0}),
        "AmountString" => text(
            "an amount with two or more decimals, such as 12.50",
            r"^-?[0-9]{1,16}\.[0-9]{2,}$",
        ),
        "RateString" => text(
            "a rate, such as 0.2 for 20%",
            r"^-?[0-9]{1,16}(\.[0-9]{1,16})?$",
        ),
        "CurrencyString" => text("an ISO 4217 currency code", "^[A-Z]{3}$"),
        "ASCIIString" => text("ASCII text", r"^[\x00-\x7f]*$"),
        "Base64" => super::schemas::base64(),
        _ => return None,
    })
}

/// A field named `...UType` names the sibling that must be there.
pub fn unions(schema: &Json) -> Vec<Json> {
    let properties = &schema["properties"];
    let selectors = members(properties).filter(|(name, _)| name.ends_with("UType"));
    let choices = selectors.flat_map(|(name, selector)| {
        items(&selector["enum"])
            .filter_map(Json::as_str)
            .map(move |sibling| (name, sibling))
    });
    choices
        .filter(|(_, sibling)| properties.get(sibling).is_some())
        .map(|(name, sibling)| {
            json!({
                "if": {"required": [name], "properties": {name: {"const": sibling}}},
                "then": {"required": [sibling], "properties": {sibling: {"title": "not null", "not": {"type": "null"}}}},
            })
        })
        .collect()
}
