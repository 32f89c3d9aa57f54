//! The keywords of JSON Schema, and the words in a schema that are none of them.

use serde_json::Value as Json;

use crate::util::suggest;

/// Keywords whose value is a schema, or a list of them.
pub(super) const WITH_SCHEMAS: [&str; 15] = [
    "allOf",
    "anyOf",
    "oneOf",
    "not",
    "if",
    "then",
    "else",
    "items",
    "prefixItems",
    "contains",
    "additionalProperties",
    "propertyNames",
    "unevaluatedItems",
    "unevaluatedProperties",
    "contentSchema",
];

/// Keywords whose value is a map of schemas.
pub(super) const WITH_NAMED_SCHEMAS: [&str; 5] = [
    "properties",
    "patternProperties",
    "dependentSchemas",
    "$defs",
    "definitions",
];

/// Keywords that look at the text or number itself.
pub(super) const ABOUT_VALUE: [&str; 13] = [
    "pattern",
    "format",
    "minLength",
    "maxLength",
    "enum",
    "const",
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "multipleOf",
    "contentEncoding",
    "contentMediaType",
];

/// The rest, with the annotations that schemas copied from OpenAPI carry.
const OTHERS: [&str; 33] = [
    "type",
    "required",
    "nullable",
    "minItems",
    "maxItems",
    "uniqueItems",
    "minContains",
    "maxContains",
    "minProperties",
    "maxProperties",
    "dependentRequired",
    "dependencies",
    "title",
    "description",
    "default",
    "examples",
    "deprecated",
    "readOnly",
    "writeOnly",
    "$ref",
    "$id",
    "$schema",
    "$comment",
    "$anchor",
    "$dynamicRef",
    "$dynamicAnchor",
    "$vocabulary",
    "id",
    "example",
    "discriminator",
    "xml",
    "externalDocs",
    "comment",
];

/// The formats that are checked, and then OpenAPI's, which only describe.
const FORMATS: [&str; 26] = [
    "date",
    "date-time",
    "time",
    "duration",
    "email",
    "idn-email",
    "hostname",
    "idn-hostname",
    "ipv4",
    "ipv6",
    "uri",
    "uri-reference",
    "iri",
    "iri-reference",
    "uri-template",
    "uuid",
    "json-pointer",
    "relative-json-pointer",
    "regex",
    "int32",
    "int64",
    "float",
    "double",
    "byte",
    "binary",
    "password",
];

/// A word that a validator would pass over in silence.
pub struct UnknownWord<'s> {
    /// `keyword` or `format`.
    pub kind: &'static str,
    pub word: &'s str,
    /// What it may be a misspelling of.
    pub nearest: Option<&'static str>,
}

pub fn unknown_words(schema: &Json) -> Vec<UnknownWord<'_>> {
    let members = match schema {
        Json::Array(schemas) => return schemas.iter().flat_map(unknown_words).collect(),
        Json::Object(members) => members,
        _ => return Vec::new(),
    };
    let keywords = || {
        WITH_SCHEMAS
            .into_iter()
            .chain(WITH_NAMED_SCHEMAS)
            .chain(ABOUT_VALUE)
            .chain(OTHERS)
    };
    let mut found = Vec::new();
    for (key, value) in members {
        let word = key.as_str();
        if WITH_SCHEMAS.contains(&word) {
            found.extend(unknown_words(value));
        } else if WITH_NAMED_SCHEMAS.contains(&word) {
            found.extend(
                value
                    .as_object()
                    .into_iter()
                    .flatten()
                    .flat_map(|(_, inner)| unknown_words(inner)),
            );
        } else if let ("format", Some(word)) = (word, value.as_str())
            && !FORMATS.contains(&word)
        {
            // A short format is too easily one letter from another: `url`, `int16`.
            let nearest =
                suggest::nearest(word, FORMATS.into_iter().filter(|format| format.len() > 5));
            found.push(UnknownWord {
                kind: "format",
                word,
                nearest,
            });
        } else if !word.starts_with("x-") && keywords().all(|keyword| keyword != word) {
            let nearest = suggest::nearest(word, keywords().filter(|keyword| keyword.len() > 3));
            found.push(UnknownWord {
                kind: "keyword",
                word,
                nearest,
            });
        }
    }
    found
}
