//! What a family of OpenAPI documents leaves to prose. The families are in `conventions.yaml`.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

use super::document::{items, members};

/// The conventions of one family of documents. The default has none.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Conventions {
    /// The extension that gives a field's type, and so marks a document as one of the family.
    type_keyword: String,
    /// What each of those types demands, as a schema.
    field_types: Map<String, Json>,
    /// Where a document with no `servers` is served.
    pub base_path: Option<String>,
    pub optional_fields_may_be_null: bool,
    /// A field whose name ends in this names the sibling that must be there.
    union_suffix: Option<String>,
    version: Option<Versioning>,
}

/// How the version of an operation is stated.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Versioning {
    /// The extension in the document's operation.
    keyword: String,
    /// The header in the response.
    header: String,
}

impl Conventions {
    /// The conventions of a document that uses these `x-` keywords.
    pub fn marked_by(extensions: &HashSet<String>) -> anyhow::Result<Self> {
        let families: Vec<Self> = serde_saphyr::from_str(include_str!("conventions.yaml"))?;
        let mut families = families.into_iter();
        let family = families.find(|family| extensions.contains(&family.type_keyword));
        Ok(family.unwrap_or_default())
    }

    /// The schema of the field type that a schema or parameter names.
    pub fn field_type(&self, holder: &Json) -> Option<Json> {
        let name = holder.get(&self.type_keyword)?.as_str()?;
        self.field_types.get(name).cloned()
    }

    /// The version that an operation describes, and the header in which a response states its own.
    pub fn version_of(&self, operation: &Json) -> Option<Json> {
        let Versioning { keyword, header } = self.version.as_ref()?;
        Some(json!({"number": operation.get(keyword)?, "header": header}))
    }

    /// A schema for each sibling that a union field of `schema` can name.
    pub fn unions(&self, schema: &Json) -> Vec<Json> {
        let Some(suffix) = &self.union_suffix else {
            return Vec::new();
        };
        let properties = &schema["properties"];
        let not_null = json!({"title": "not null", "not": {"type": "null"}});
        let mut unions = Vec::new();
        for (name, selector) in members(properties).filter(|(name, _)| name.ends_with(suffix)) {
            let siblings = items(&selector["enum"]).filter_map(Json::as_str);
            for sibling in siblings.filter(|sibling| properties.get(sibling).is_some()) {
                unions.push(json!({
                    "if": {"required": [name], "properties": {name: {"const": sibling}}},
                    "then": {"required": [sibling], "properties": {sibling: not_null}},
                }));
            }
        }
        unions
    }
}
