//! OpenAPI's schemas as plain JSON Schema 2020-12, each under a name of its own.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ptr;

use anyhow::{Context as _, anyhow};
use indexmap::IndexSet;
use serde_json::{Map, Value as Json, json};

use super::document::{Document, items, members, reference};
use super::keywords::{self, Translation};
use super::{patterns, unchecked};
use crate::rules::schema::{Schemas, referred_name};
use crate::rules::view::Direction;

/// Translates the schemas that a document's operations use, and those that they refer to.
pub struct Translator<'d> {
    document: &'d Document,
    translated: Map<String, Json>,
    /// The name of each schema that has been referred to, by its address and context.
    names: HashMap<(*const Json, Context<'d>), String>,
    /// How often each label has been asked for.
    labels: HashMap<String, usize>,
    /// Named but not yet translated, so that a schema which holds itself still ends.
    waiting: Vec<(String, &'d Json, Context<'d>)>,
    /// The usable spelling of each pattern, since finding it means compiling.
    patterns: HashMap<&'d str, Option<String>>,
    /// The name of the schema being translated, for warnings.
    current: String,
    warnings: IndexSet<String>,
}

/// What the meaning of a schema depends on, besides its own text.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Context<'d> {
    is_request: bool,
    /// The value is a form, in which a field that cannot be read is given as null.
    is_form: bool,
    /// Properties that travel only the other way, and so are not required.
    exempt: BTreeSet<&'d str>,
    /// The outermost schema with each `$dynamicAnchor` on the way here.
    dynamic_anchors: BTreeMap<&'d str, &'d Json>,
}

impl Context<'_> {
    pub fn of(direction: Direction) -> Self {
        Self {
            is_request: direction == Direction::Request,
            ..Self::default()
        }
    }

    pub fn of_form(direction: Direction) -> Self {
        Self {
            is_form: true,
            ..Self::of(direction)
        }
    }

    /// The context of the values inside this one.
    fn inner(&self) -> Self {
        Self {
            is_request: self.is_request,
            dynamic_anchors: self.dynamic_anchors.clone(),
            ..Self::default()
        }
    }
}

impl<'d> Translator<'d> {
    pub fn new(document: &'d Document) -> Self {
        Self {
            document,
            translated: Map::new(),
            names: HashMap::new(),
            labels: HashMap::new(),
            waiting: Vec::new(),
            patterns: HashMap::new(),
            current: String::new(),
            warnings: IndexSet::new(),
        }
    }

    /// Translates a schema and gives its name. `holder` is its parameter, which may add a field type.
    pub fn add(
        &mut self,
        label: &str,
        holder: &Json,
        schema: &'d Json,
        context: &Context<'d>,
    ) -> anyhow::Result<String> {
        self.current = label.to_owned();
        let mut translated = self.translate(schema, context)?;
        if let Some(field_type) = self.document.conventions.field_type(holder) {
            translated = json!({"allOf": [translated, field_type]});
        }
        let only_reference = reference(&translated).filter(|_| members(&translated).count() == 1);
        if let Some(name) = only_reference.and_then(referred_name) {
            return Ok(name.to_owned());
        }
        let name = self.reserve_name(label);
        self.translated[&name] = translated;
        Ok(name)
    }

    pub fn warn(&mut self, warning: String) {
        self.warnings.insert(warning);
    }

    /// All schemas by name, and the warnings.
    pub fn finish(mut self) -> anyhow::Result<(Map<String, Json>, IndexSet<String>)> {
        while let Some((name, schema, context)) = self.waiting.pop() {
            self.current = name.clone();
            let translated = self.translate(schema, &context);
            self.translated[&name] = translated.with_context(|| format!("in `{name}`"))?;
        }
        verify(&self.translated)?;
        Ok((self.translated, self.warnings))
    }

    fn translate(&mut self, schema: &'d Json, outer: &Context<'d>) -> anyhow::Result<Json> {
        if !schema.is_object() {
            return Ok(schema.as_bool().unwrap_or(true).into());
        }
        let mut context = outer.clone();
        context
            .exempt
            .extend(self.one_way_properties(schema, outer));
        bind_dynamic_anchors(schema, &mut context.dynamic_anchors);

        let mut translated = Map::new();
        let mut additions = Vec::new();
        if let Some(reference) = reference(schema) {
            let target = self.document.target(reference)?;
            translated.insert(
                "$ref".into(),
                self.refer(reference, target, &context).into(),
            );
        }
        if let Some(reference) = schema["$dynamicRef"].as_str() {
            let target = self.document.target(reference)?;
            let anchor = target["$dynamicAnchor"].as_str();
            let bound = anchor.and_then(|anchor| context.dynamic_anchors.get(anchor).copied());
            let reference = self.refer(reference, bound.unwrap_or(target), &context);
            additions.push(json!({"$ref": reference}));
        }
        // In 3.0 a reference's siblings mean nothing.
        let has_keywords = !(self.document.is_3_0 && reference(schema).is_some());
        for (keyword, value) in members(schema).filter(|_| has_keywords) {
            match self.keyword(schema, keyword, value, &context)? {
                Translation::Keep(value) => drop(translated.insert(keyword.clone(), value)),
                Translation::Drop => {}
                Translation::Unusable => {
                    let name = &self.current;
                    self.warn(format!(
                        "in `{name}`, gridtap cannot check `{keyword}`: {value}"
                    ));
                    additions.push(unchecked::marker(keyword));
                }
            }
        }
        if schema["patternProperties"].is_object() && !translated.contains_key("patternProperties")
        {
            // Without the patterns, nothing tells which properties are additional.
            translated.insert("additionalProperties".into(), true.into());
        }
        keywords::apply_exclusive_flags(schema, &mut translated);
        additions.extend(self.discriminate(schema, &mut translated, &context)?);
        additions.extend(keywords::format_limits(schema));
        additions.extend(self.document.conventions.field_type(schema));
        additions.extend(self.document.conventions.unions(schema));
        if !additions.is_empty() {
            additions.extend(items(translated.get("allOf").unwrap_or_default()).cloned());
            translated.insert("allOf".into(), additions.into());
        }
        if self.document.is_3_0 && *self.document.keyword(schema, "nullable") == true {
            translated.insert("nullable".into(), true.into());
        }
        Ok(translated.into())
    }

    fn keyword(
        &mut self,
        schema: &'d Json,
        keyword: &str,
        value: &'d Json,
        context: &Context<'d>,
    ) -> anyhow::Result<Translation> {
        let translated = match keyword {
            "allOf" | "anyOf" | "oneOf" => return self.list(value, context),
            "prefixItems" => return self.list(value, &context.inner()),
            "then" | "else" => self.translate(value, context)?,
            "items" if value.is_array() => return Ok(Translation::Unusable),
            "additionalProperties" | "unevaluatedProperties" => {
                let translated = self.translate(value, &context.inner())?;
                nullable_if(context.is_form, translated)
            }
            "if" | "not" | "items" | "contains" | "propertyNames" | "unevaluatedItems" => {
                self.translate(value, &context.inner())?
            }
            "properties" | "patternProperties" | "dependentSchemas" => {
                return self.properties(schema, keyword, context);
            }
            "required" => {
                let names = items(self.document.follow(value)?).filter_map(Json::as_str);
                let names: BTreeSet<&str> = names.collect();
                (&names - &context.exempt).into_iter().collect()
            }
            "pattern" => match value.as_str().and_then(|pattern| self.pattern(pattern)) {
                Some(pattern) => pattern.into(),
                None => return Ok(Translation::Unusable),
            },
            "enum" => return Ok(keywords::translate(keyword, self.document.follow(value)?)),
            _ => return Ok(keywords::translate(keyword, value)),
        };
        Ok(Translation::Keep(translated))
    }

    fn list(&mut self, list: &'d Json, context: &Context<'d>) -> anyhow::Result<Translation> {
        Ok(match self.document.follow(list)? {
            Json::Array(parts) if !parts.is_empty() => {
                let parts = parts.iter().map(|part| self.translate(part, context));
                Translation::Keep(parts.collect::<anyhow::Result<_>>()?)
            }
            Json::Array(_) | Json::Null => Translation::Drop,
            _ => Translation::Unusable,
        })
    }

    /// Translates a keyword that holds schemas by name or by pattern.
    fn properties(
        &mut self,
        schema: &'d Json,
        keyword: &str,
        context: &Context<'d>,
    ) -> anyhow::Result<Translation> {
        let mut translated = Map::new();
        for (name, property) in members(self.document.follow(&schema[keyword])?) {
            let key = match keyword {
                "patternProperties" => self.pattern(name),
                _ => Some(name.clone()),
            };
            let Some(key) = key else {
                return Ok(Translation::Unusable);
            };
            let is_optional = !items(&schema["required"]).any(|required| required == name);
            let may_be_null = context.is_form
                || (is_optional && self.document.conventions.optional_fields_may_be_null);
            let property = self.translate(property, &context.inner())?;
            translated.insert(key, nullable_if(may_be_null, property));
        }
        Ok(Translation::Keep(translated.into()))
    }

    fn pattern(&mut self, pattern: &'d str) -> Option<String> {
        let known = self.patterns.entry(pattern);
        known.or_insert_with(|| patterns::usable(pattern)).clone()
    }

    /// The properties of a schema that travel only the other way.
    fn one_way_properties(&self, schema: &'d Json, context: &Context) -> BTreeSet<&'d str> {
        let document = self.document;
        let flag = if context.is_request {
            "readOnly"
        } else {
            "writeOnly"
        };
        let properties = document.properties(&document.layers(schema)).into_iter();
        properties
            .filter(|(_, property)| *document.keyword(property, flag) == true)
            .map(|(name, _)| name.as_str())
            .collect()
    }

    /// Lets the discriminator pick the branch, so that overlapping branches pass and a finding
    /// names the field. Gives the schemas that take the place of `oneOf` or `anyOf`.
    fn discriminate(
        &mut self,
        schema: &'d Json,
        translated: &mut Map<String, Json>,
        context: &Context<'d>,
    ) -> anyhow::Result<Vec<Json>> {
        let discriminator = &schema["discriminator"];
        let keyword = ["oneOf", "anyOf"]
            .into_iter()
            .find(|keyword| translated.contains_key(*keyword));
        let (Some(property), Some(keyword)) = (discriminator["propertyName"].as_str(), keyword)
        else {
            return Ok(Vec::new());
        };
        let is_one_of = |values: &[&str]| {
            let properties = json!({property: {"enum": values}});
            json!({"type": "object", "required": [property], "properties": properties})
        };
        let mut choices = Vec::new();
        let mut known = Vec::new();
        for branch in items(&schema[keyword]).filter_map(reference) {
            let values = self.discriminator_values(discriminator, branch);
            let then = self.refer(branch, self.document.target(branch)?, context);
            choices.push(json!({"if": is_one_of(&values), "then": {"$ref": then}}));
            known.extend(values);
        }
        if !choices.is_empty() {
            let branches = translated.shift_remove(keyword);
            choices.push(json!({"if": is_one_of(&known), "else": {keyword: branches}}));
        }
        Ok(choices)
    }

    /// The values that pick a branch: those mapped to it, or else its name.
    fn discriminator_values(&self, discriminator: &'d Json, branch: &'d str) -> Vec<&'d str> {
        let document = self.document;
        let end = |reference: &str| {
            let end = document.follow(document.target(reference).ok()?).ok()?;
            Some(ptr::from_ref(end))
        };
        let names_branch = |mapped: &str| match end(mapped) {
            Some(schema) => Some(schema) == end(branch),
            None => label_of(mapped) == label_of(branch),
        };
        let mapped: Vec<&str> = members(&discriminator["mapping"])
            .filter(|(_, mapped)| mapped.as_str().is_some_and(names_branch))
            .map(|(value, _)| value.as_str())
            .collect();
        if mapped.is_empty() {
            vec![label_of(branch)]
        } else {
            mapped
        }
    }

    /// The pack's reference to the translation of `target`, which is made later if it is new.
    fn refer(&mut self, reference: &str, target: &'d Json, context: &Context<'d>) -> String {
        // The target finds its own again, so they need not tell its translations apart.
        let context = Context {
            exempt: &context.exempt - &self.one_way_properties(target, context),
            ..context.clone()
        };
        let key = (ptr::from_ref(target), context.clone());
        if !self.names.contains_key(&key) {
            let name = self.reserve_name(label_of(reference));
            self.waiting.push((name.clone(), target, context));
            self.names.insert(key.clone(), name);
        }
        refer(&self.names[&key])
    }

    /// A name that no other schema has, and that needs no escaping in a reference.
    fn reserve_name(&mut self, label: &str) -> String {
        let needs_escape =
            |character: char| !character.is_ascii_alphanumeric() && !"._".contains(character);
        let label = label.replace(needs_escape, "-");
        let uses = self.labels.entry(label.clone()).or_default();
        loop {
            *uses += 1;
            let name = match *uses {
                1 => label.clone(),
                number => format!("{label}.{number}"),
            };
            if !name.is_empty() && !self.translated.contains_key(&name) {
                self.translated.insert(name.clone(), true.into());
                return name;
            }
        }
    }
}

/// The reference to a schema of the pack.
pub fn refer(name: &str) -> String {
    format!("#/$defs/{name}")
}

/// The last step of a reference, or the name of the file that it names as a whole.
fn label_of(reference: &str) -> &str {
    let last = reference.rsplit('/').next().unwrap_or(reference);
    match last.strip_suffix('#') {
        Some(file) => file.rsplit_once('.').map_or(file, |(stem, _)| stem),
        None => last,
    }
}

fn nullable_if(may_be_null: bool, mut schema: Json) -> Json {
    if may_be_null && schema.is_object() {
        schema["nullable"] = true.into();
    }
    schema
}

/// Adds the dynamic anchors of a schema and its `$defs`. An outer one of the same name stays.
fn bind_dynamic_anchors<'d>(schema: &'d Json, bound: &mut BTreeMap<&'d str, &'d Json>) {
    if let Some(anchor) = schema["$dynamicAnchor"].as_str() {
        bound.entry(anchor).or_insert(schema);
    }
    for (_, definition) in members(&schema["$defs"]) {
        // One with an `$id` is a resource of its own, which counts only once it is entered.
        if definition.get("$id").is_none() {
            bind_dynamic_anchors(definition, bound);
        }
    }
}

/// Compiles all schemas together, which is quick, and one by one only to name the one at fault.
fn verify(translated: &Map<String, Json>) -> anyhow::Result<()> {
    let mut schemas = Schemas::default();
    let mut all = vec![Json::from(true)];
    for (name, schema) in translated {
        schemas.add(name, schema.clone());
        all.push(json!({"$ref": refer(name)}));
    }
    schemas.add("~all", json!({"allOf": all}));
    schemas.verify("~all").map_err(|cause| {
        let mut names = translated.keys().rev();
        let first = names.find_map(|name| schemas.verify(name).err());
        anyhow!(first.unwrap_or(cause))
    })
}
