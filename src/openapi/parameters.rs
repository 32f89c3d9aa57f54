//! Parameters, headers and form fields, each as a row that `rules.yaml` reads.

use serde_json::{Value as Json, json};

use super::document::{Document, items, members};
use super::schemas::Translator;
use crate::rules::view::Direction;

pub struct Parameters<'t, 'd> {
    pub document: &'d Document,
    pub translator: &'t mut Translator<'d>,
    pub direction: Direction,
}

impl<'d> Parameters<'_, 'd> {
    /// One row, or one for each property of an object that is spread over several query keys.
    pub fn rows(
        &mut self,
        place: &str,
        name: &str,
        parameter: &'d Json,
    ) -> anyhow::Result<Vec<Json>> {
        let schema = self.without_null(&parameter["schema"]);
        let required = parameter["required"] == true;
        let style =
            parameter["style"]
                .as_str()
                .unwrap_or(if place == "query" { "form" } else { "simple" });
        let explodes = parameter["explode"].as_bool().unwrap_or(style == "form");
        let is_object = self.kind(schema) == "object";
        if is_object && place == "query" && (explodes || style == "deepObject") {
            let key = |property: &str| {
                if style == "deepObject" {
                    format!("{name}[{property}]")
                } else {
                    property.to_owned()
                }
            };
            return self.properties(place, schema, required, key);
        }
        let separator = match style {
            _ if place == "query" && explodes => None,
            "spaceDelimited" => Some(" "),
            "pipeDelimited" => Some("|"),
            _ => Some(","),
        };
        let json_schema =
            members(&parameter["content"]).find(|(media_type, _)| media_type.contains("json"));
        let mut row = match json_schema {
            Some((_, content)) => {
                json!({"kind": "json", "schema": self.translator.name(name, parameter, &content["schema"], self.direction)?})
            }
            // Only their presence is checked: cookies are fingerprinted, and the other styles are rare.
            None if is_object || place == "cookie" || matches!(style, "label" | "matrix") => {
                json!({})
            }
            None => self.typed(name, parameter, schema, separator)?,
        };
        describe(&mut row, place, name, required);
        row["may_be_empty"] = parameter["allowEmptyValue"].clone();
        Ok(vec![row])
    }

    /// A row for each property of an object.
    pub fn properties(
        &mut self,
        place: &str,
        schema: &'d Json,
        required: bool,
        key: impl Fn(&str) -> String,
    ) -> anyhow::Result<Vec<Json>> {
        let layers = self.document.layers(schema);
        let mut rows = Vec::new();
        for (name, property) in layers
            .iter()
            .flat_map(|layer| members(&layer["properties"]))
        {
            let is_listed = layers
                .iter()
                .flat_map(|layer| items(&layer["required"]))
                .any(|listed| listed == name);
            let property = self.without_null(property);
            let is_sent = *self.document.keyword(property, "readOnly") != true;
            if self.kind(property) != "object" {
                let row = rows.push_mut(self.typed(name, &Json::Null, property, None)?);
                describe(row, place, &key(name), required && is_listed && is_sent);
            }
        }
        Ok(rows)
    }

    fn typed(
        &mut self,
        name: &str,
        holder: &Json,
        schema: &'d Json,
        separator: Option<&str>,
    ) -> anyhow::Result<Json> {
        let whole = self.translator.name(name, holder, schema, self.direction)?;
        if self.kind(schema) != "array" {
            return Ok(json!({"kind": self.kind(schema), "schema": whole}));
        }
        let item = self.document.keyword(schema, "items");
        let item = json!({"kind": self.kind(item), "schema": self.translator.name(name, &Json::Null, item, self.direction)?});
        Ok(json!({"kind": "array", "schema": whole, "item": item, "separator": separator}))
    }

    /// Text cannot be null, so "this or null" is read as this.
    fn without_null(&self, schema: &'d Json) -> &'d Json {
        let branches = items(self.document.keyword(schema, "anyOf"))
            .chain(items(self.document.keyword(schema, "oneOf")));
        match branches
            .filter(|branch| branch["type"] != "null")
            .collect::<Vec<_>>()[..]
        {
            [only] => only,
            _ => schema,
        }
    }

    fn kind(&self, schema: &'d Json) -> &'d str {
        let declared = self.document.keyword(schema, "type");
        let kinds: Vec<&str> = declared
            .as_str()
            .into_iter()
            .chain(items(declared).filter_map(Json::as_str))
            .filter(|kind| *kind != "null")
            .collect();
        match kinds[..] {
            [kind] => kind,
            [] if self.document.keyword(schema, "properties").is_object() => "object",
            _ => "any",
        }
    }
}

fn describe(row: &mut Json, place: &str, name: &str, required: bool) {
    row["place"] = place.into();
    row["name"] = name.into();
    row["key"] = if place == "header" {
        name.to_ascii_lowercase()
    } else {
        name.to_owned()
    }
    .into();
    row["required"] = required.into();
}
