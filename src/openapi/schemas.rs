//! OpenAPI's schemas as plain JSON Schema 2020-12, for one direction of travel.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::anyhow;
use serde_json::{Map, Value as Json, json};

use super::cds;
use super::document::{Document, items, members, reference};
use crate::rules::schema::Schemas;
use crate::rules::view::Direction;

/// Properties that need not be sent in this direction, though some layer of the object requires them.
type Lifted = BTreeSet<String>;

pub struct Translator<'d> {
    document: &'d Document,
    translated: Map<String, Json>,
    names: BTreeMap<(String, bool, Lifted), String>,
    /// Named but not yet translated, so that a schema which holds itself still ends.
    waiting: Vec<(String, &'d Json, Direction, Lifted)>,
}

impl<'d> Translator<'d> {
    pub fn new(document: &'d Document) -> Self {
        Self {
            document,
            translated: Map::new(),
            names: BTreeMap::new(),
            waiting: Vec::new(),
        }
    }

    /// The name of the schema in the pack. `holder` is what it belongs to, which may add a field type.
    pub fn name(
        &mut self,
        label: &str,
        holder: &Json,
        schema: &'d Json,
        direction: Direction,
    ) -> anyhow::Result<String> {
        let mut translated = self.translate(schema, direction, &Lifted::new())?;
        if let Some(field_type) = cds::field_type(holder) {
            translated = json!({"allOf": [translated, field_type]});
        }
        let only_reference = reference(&translated).filter(|_| members(&translated).count() == 1);
        if let Some(name) = only_reference.and_then(crate::rules::schema::referred_name) {
            return Ok(name.to_owned());
        }
        let name = self.reserve(label);
        self.translated[&name] = translated;
        Ok(name)
    }

    pub fn finish(mut self) -> anyhow::Result<Map<String, Json>> {
        while let Some((name, schema, direction, lifted)) = self.waiting.pop() {
            self.translated[&name] = self.translate(schema, direction, &lifted)?;
        }
        self.verify()?;
        Ok(self.translated)
    }

    /// Compiles all together, which is quick, and one by one only to name a culprit.
    fn verify(&self) -> anyhow::Result<()> {
        let mut schemas = Schemas::default();
        self.translated
            .iter()
            .for_each(|(name, schema)| schemas.add(name, schema.clone()));
        let all: Vec<Json> = self
            .translated
            .keys()
            .map(|name| refer(name))
            .chain([true.into()])
            .collect();
        schemas.add("~all", json!({"allOf": all}));
        let Err(cause) = schemas.verify("~all") else {
            return Ok(());
        };
        Err(anyhow!(
            self.translated
                .keys()
                .rev()
                .find_map(|name| schemas.verify(name).err())
                .unwrap_or(cause)
        ))
    }

    fn translate(
        &mut self,
        schema: &'d Json,
        direction: Direction,
        inherited: &Lifted,
    ) -> anyhow::Result<Json> {
        if !schema.is_object() {
            return Ok(schema.as_bool().unwrap_or(true).into());
        }
        let lifted = &(&self.lifted(schema, direction) | inherited);
        let mut out = Map::new();
        if let Some(reference) = reference(schema) {
            out.insert(
                "$ref".into(),
                self.refer(reference, direction, lifted)?["$ref"].take(),
            );
        }
        // In 3.0 a reference's siblings mean nothing.
        let siblings =
            members(schema).filter(|_| !(self.document.is_3_0 && reference(schema).is_some()));
        for (keyword, value) in siblings.collect::<Vec<_>>() {
            if let Some(value) = self.keyword(schema, keyword, value, direction, lifted)? {
                out.insert(keyword.clone(), value);
            }
        }
        bounds(schema, &mut out);
        let mut more = self.discriminate(schema, &mut out, direction, lifted)?;
        more.extend(format_limits(schema));
        more.extend(cds::field_type(schema));
        if self.document.is_cds {
            more.extend(cds::unions(schema));
        }
        if !more.is_empty() {
            more.extend(items(out.get("allOf").unwrap_or_default()).cloned());
            out.insert("allOf".into(), more.into());
        }
        if self.document.is_3_0 && *self.document.keyword(schema, "nullable") == true {
            out.insert("nullable".into(), true.into());
        }
        Ok(out.into())
    }

    /// `None` for an annotation, and for what is not valid where it stands.
    fn keyword(
        &mut self,
        schema: &'d Json,
        keyword: &str,
        value: &'d Json,
        direction: Direction,
        lifted: &Lifted,
    ) -> anyhow::Result<Option<Json>> {
        let fresh = &Lifted::new();
        Ok(Some(match (keyword, value) {
            ("allOf" | "anyOf" | "oneOf" | "prefixItems", Json::Array(parts))
                if !parts.is_empty() =>
            {
                let lifted = if keyword == "prefixItems" {
                    fresh
                } else {
                    lifted
                };
                parts
                    .iter()
                    .map(|part| self.translate(part, direction, lifted))
                    .collect::<anyhow::Result<_>>()?
            }
            ("then" | "else", _) => self.translate(value, direction, lifted)?,
            (
                "if"
                | "not"
                | "items"
                | "contains"
                | "propertyNames"
                | "additionalProperties"
                | "unevaluatedProperties"
                | "unevaluatedItems",
                _,
            ) => self.translate(value, direction, fresh)?,
            ("properties" | "patternProperties" | "dependentSchemas", Json::Object(properties)) => {
                let mut translated = Map::new();
                for (name, property) in properties {
                    let mut property = self.translate(property, direction, fresh)?;
                    // The Consumer Data Standards let any optional field be null.
                    if self.document.is_cds
                        && property.is_object()
                        && !items(&schema["required"]).any(|required| required == name)
                    {
                        property["nullable"] = true.into();
                    }
                    translated.insert(name.clone(), property);
                }
                translated.into()
            }
            ("required", Json::Array(names)) => {
                let names: BTreeSet<&str> = names
                    .iter()
                    .filter_map(Json::as_str)
                    .filter(|name| !lifted.contains(*name))
                    .collect();
                names.into_iter().collect()
            }
            (
                "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" | "multipleOf"
                | "minLength" | "maxLength" | "minItems" | "maxItems" | "minContains"
                | "maxContains" | "minProperties" | "maxProperties",
                Json::Number(_),
            )
            | (
                "type" | "const" | "enum" | "pattern" | "format" | "uniqueItems"
                | "dependentRequired",
                _,
            ) => value.clone(),
            _ => return Ok(None),
        }))
    }

    /// The properties that travel only the other way.
    fn lifted(&self, schema: &'d Json, direction: Direction) -> Lifted {
        let flag = match direction {
            Direction::Request => "readOnly",
            Direction::Response => "writeOnly",
        };
        let properties = self
            .document
            .layers(schema)
            .into_iter()
            .flat_map(|layer| members(&layer["properties"]));
        let flagged =
            properties.filter(|(_, property)| *self.document.keyword(property, flag) == true);
        flagged.map(|(name, _)| name.clone()).collect()
    }

    /// Lets the discriminator pick the branch, so that overlapping branches pass and a finding names the field.
    fn discriminate(
        &mut self,
        schema: &'d Json,
        out: &mut Map<String, Json>,
        direction: Direction,
        lifted: &Lifted,
    ) -> anyhow::Result<Vec<Json>> {
        let discriminator = &schema["discriminator"];
        let keyword = ["oneOf", "anyOf"]
            .into_iter()
            .find(|keyword| out.contains_key(*keyword));
        let (Some(property), Some(keyword)) = (discriminator["propertyName"].as_str(), keyword)
        else {
            return Ok(Vec::new());
        };
        let is_one_of = |values: Vec<&str>| json!({"type": "object", "required": [property], "properties": {property: {"enum": values}}});
        let mut rules = Vec::new();
        let mut known = Vec::new();
        for branch in items(&schema[keyword]).filter_map(reference) {
            let name = last_step(branch);
            let mapped = members(&discriminator["mapping"])
                .filter(|(_, target)| target.as_str().map(last_step) == Some(name));
            let mut values: Vec<&str> = mapped.map(|(value, _)| value.as_str()).collect();
            values.extend(values.is_empty().then_some(name));
            known.extend(&values);
            rules.push(
                json!({"if": is_one_of(values), "then": self.refer(branch, direction, lifted)?}),
            );
        }
        if !rules.is_empty() {
            rules.push(
                json!({"if": is_one_of(known), "else": {keyword: out.shift_remove(keyword)}}),
            );
        }
        Ok(rules)
    }

    fn refer(
        &mut self,
        reference: &str,
        direction: Direction,
        lifted: &Lifted,
    ) -> anyhow::Result<Json> {
        let target = self.document.target(reference)?;
        let lifted = lifted - &self.lifted(target, direction);
        let key = (
            reference.to_owned(),
            direction == Direction::Request,
            lifted.clone(),
        );
        if !self.names.contains_key(&key) {
            let name = self.reserve(last_step(reference));
            self.waiting.push((name.clone(), target, direction, lifted));
            self.names.insert(key.clone(), name);
        }
        Ok(refer(&self.names[&key]))
    }

    /// A name of its own that needs no escaping in a reference.
    fn reserve(&mut self, label: &str) -> String {
        let label = label.replace(
            |character: char| !character.is_ascii_alphanumeric() && !"._".contains(character),
            "-",
        );
        let twins = (2..).map(|number| format!("{label}.{number}"));
        let mut candidates = std::iter::once(label.clone()).chain(twins);
        let name = candidates
            .find(|name| !name.is_empty() && !self.translated.contains_key(name))
            .unwrap_or_default();
        self.translated.insert(name.clone(), true.into());
        name
    }
}

pub fn base64() -> Json {
    json!({"title": "Base64 text", "pattern": "^([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$"})
}

fn refer(name: &str) -> Json {
    json!({"$ref": format!("#/$defs/{name}")})
}

fn last_step(reference: &str) -> &str {
    reference.rsplit('/').next().unwrap_or(reference)
}

/// In 3.0 an exclusive bound is a flag beside the bound.
fn bounds(schema: &Json, out: &mut Map<String, Json>) {
    for (flag, bound) in [
        ("exclusiveMinimum", "minimum"),
        ("exclusiveMaximum", "maximum"),
    ] {
        if schema[flag] == true
            && let Some(limit) = out.shift_remove(bound)
        {
            out.insert(flag.into(), limit);
        }
    }
}

/// The formats that OpenAPI adds to JSON Schema's.
fn format_limits(schema: &Json) -> Option<Json> {
    match schema["format"].as_str()? {
        "int32" => Some(json!({"minimum": i32::MIN, "maximum": i32::MAX})),
        "int64" => Some(json!({"minimum": i64::MIN, "maximum": i64::MAX})),
        "byte" => Some(base64()),
        _ => None,
    }
}
