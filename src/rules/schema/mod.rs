//! A pack's JSON Schemas and XML models. A JSON Schema is compiled when it is first used.

mod complaint;
mod instance;
mod keywords;
mod secrets;

use std::sync::{Arc, OnceLock};

use foldhash::HashSet;
use indexmap::IndexMap;
use jsonschema::error::ValidationErrorKind;
use jsonschema::{Draft, ValidationError, Validator};
use serde_json::{Map, Value as Json, json};

pub use complaint::Complaint;
use instance::Trees;
pub use keywords::unknown_words;

use super::value::Value;
use super::xml_model::Model;
use crate::decode::{Node, Shape};

/// What a `schema` check can name.
#[derive(Default)]
pub struct Schemas {
    definitions: Map<String, Json>,
    validators: foldhash::HashMap<String, Validators>,
    /// Each XML model under its name, and again as `name.Type` for each of its types.
    models: IndexMap<String, Arc<Model>>,
}

/// The compiled forms of one JSON Schema.
#[derive(Default)]
struct Validators {
    exact: OnceLock<Result<Validator<Trees>, String>>,
    /// For a value that holds a secret's fingerprint.
    lenient: OnceLock<Option<Validator<Trees>>>,
}

impl Schemas {
    pub fn add(&mut self, name: &str, mut schema: Json) {
        admit_nulls(&mut schema);
        self.definitions.insert(name.to_owned(), schema);
        self.validators
            .insert(name.to_owned(), Validators::default());
    }

    pub fn add_model(&mut self, name: &str, model: Model) {
        let model = Arc::new(model);
        let types = model.type_names().map(|own| format!("{name}.{own}"));
        for name in std::iter::once(name.to_owned()).chain(types) {
            self.models.insert(name, Arc::clone(&model));
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        let all = self.definitions.keys().chain(self.models.keys());
        all.map(String::as_str)
    }

    pub fn contains(&self, name: &str) -> bool {
        self.definitions.contains_key(name) || self.models.contains_key(name)
    }

    /// Compiles a schema now, to find its mistakes.
    pub fn verify(&self, name: &str) -> Result<(), String> {
        self.validator(name).map(drop)
    }

    pub fn accepts(&self, name: &str, value: Value<'_>) -> Result<bool, String> {
        if let Some((_, count)) = self.model_complaints(name, value, 0) {
            return Ok(count == 0);
        }
        let validator = self.validator(name)?;
        Ok(with_node(value, |node| {
            node.is_some_and(|node| {
                validator.is_valid(node) || self.fits_but_for_secrets(name, validator, node)
            })
        }))
    }

    /// The first `limit` ways in which `value` does not fit, then the first of each further fault, and how many there are in all.
    pub fn complaints(
        &self,
        name: &str,
        value: Value<'_>,
        limit: usize,
    ) -> Result<(Vec<Complaint>, usize), String> {
        if let Some(found) = self.model_complaints(name, value, limit) {
            return Ok(found);
        }
        let validator = self.validator(name)?;
        Ok(with_node(value, |node| match node {
            Some(node)
                if validator.is_valid(node) || self.fits_but_for_secrets(name, validator, node) =>
            {
                (Vec::new(), 0)
            }
            Some(node) if !matches!(value, Value::Absent(_)) => {
                let mut found = Vec::new();
                let mut faults = HashSet::default();
                let mut all = 0;
                for error in errors(validator, node) {
                    let is_new = faults.len() < MAX_DISTINCT_FAULTS && faults.insert(fault(&error));
                    if is_new || all < limit {
                        found.push(Complaint::new(&self.definitions, node, &error));
                    }
                    all += 1;
                }
                (found, all)
            }
            _ => (vec![Complaint::not_json(value)], 1),
        }))
    }

    /// `None` if `name` is not that of an XML model, or of one of its types.
    fn model_complaints(
        &self,
        name: &str,
        value: Value<'_>,
        limit: usize,
    ) -> Option<(Vec<Complaint>, usize)> {
        let model = self.models.get(name)?;
        let type_name = name.split_once('.').map(|(_, own)| own);
        Some(model.complaints(type_name, value, limit))
    }

    fn fits_but_for_secrets(&self, name: &str, exact: &Validator<Trees>, node: Node<'_>) -> bool {
        let lenient = || compile(name, secrets::lenient_definitions(&self.reached_from(name))).ok();
        let fits_lenient = || {
            self.validators[name]
                .lenient
                .get_or_init(lenient)
                .as_ref()
                .is_some_and(|lenient| lenient.is_valid(node))
        };
        secrets::holds_fingerprint(node) && (errors(exact, node).next().is_none() || fits_lenient())
    }

    fn validator(&self, name: &str) -> Result<&Validator<Trees>, String> {
        let validator = self
            .validators
            .get(name)
            .ok_or_else(|| format!("there is no schema `{name}`"))?;
        validator
            .exact
            .get_or_init(|| compile(name, self.reached_from(name)))
            .as_ref()
            .map_err(String::clone)
    }

    /// A schema and those that it refers to. Only these are compiled with it, since compiling costs by the size.
    fn reached_from(&self, name: &str) -> Map<String, Json> {
        let mut reached = Map::new();
        let mut waiting = vec![name];
        while let Some(next) = waiting.pop() {
            if let Some(schema) = self
                .definitions
                .get(next)
                .filter(|_| !reached.contains_key(next))
            {
                reached.insert(next.to_owned(), schema.clone());
                waiting.extend(references(schema).into_iter().filter_map(referred_name));
            }
        }
        reached
    }
}

fn compile(name: &str, definitions: Map<String, Json>) -> Result<Validator<Trees>, String> {
    jsonschema::options_for::<Trees>()
        .with_draft(Draft::Draft202012)
        .should_validate_formats(true)
        .build(&json!({"$defs": definitions, "$ref": format!("{DEFINITIONS}{name}")}))
        .map_err(|error| format!("the schema `{name}` is not usable: {error}"))
}

/// What repeats of one error have in common, whatever their position in a list.
fn fault(error: &ValidationError<'_>) -> String {
    let missing = match error.kind() {
        ValidationErrorKind::Required { property } => property.as_str(),
        _ => None,
    };
    let place = error
        .instance_path()
        .as_str()
        .replace(|character: char| character.is_ascii_digit(), "");
    [
        error.schema_path().as_str(),
        &place,
        missing.unwrap_or_default(),
    ]
    .concat()
}

/// The errors that do not come from a secret's fingerprint.
fn errors<'a>(
    validator: &'a Validator<Trees>,
    root: Node<'a>,
) -> impl Iterator<Item = ValidationError<'a>> {
    validator
        .iter_errors(root)
        .filter(move |error| !secrets::is_about_fingerprint(root, error))
}

/// Every `$ref` inside a schema.
pub fn references(schema: &Json) -> Vec<&str> {
    match schema {
        Json::Array(items) => items.iter().flat_map(references).collect(),
        Json::Object(members) => {
            let own = members.get("$ref").and_then(Json::as_str);
            own.into_iter()
                .chain(members.values().flat_map(references))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// The schema that a `$ref` names.
pub fn referred_name(reference: &str) -> Option<&str> {
    reference.strip_prefix(DEFINITIONS)?.split('/').next()
}

/// `None` for what has no JSON form: XML, and a body that is not a tree.
fn with_node<T>(value: Value<'_>, work: impl FnOnce(Option<Node<'_>>) -> T) -> T {
    match value {
        Value::Node(node) => work((node.shape() != Shape::Element).then_some(node)),
        Value::Absent(super::value::Absent::Body { .. }) => work(None),
        _ => work(Some(value.to_tree().root())),
    }
}

/// Rewrites `nullable: true` into plain JSON Schema.
fn admit_nulls(schema: &mut Json) {
    let members = match schema {
        Json::Array(items) => return items.iter_mut().for_each(admit_nulls),
        Json::Object(members) => members,
        _ => return,
    };
    members.values_mut().for_each(admit_nulls);
    if members.get("nullable") != Some(&Json::Bool(true)) {
        return;
    }
    members.shift_remove("nullable");
    let composed = [
        "$ref", "allOf", "anyOf", "oneOf", "not", "if", "const", "enum",
    ];
    let composed = composed
        .iter()
        .any(|keyword| members.contains_key(*keyword));
    match members.get_mut("type") {
        Some(kind @ Json::String(_)) if !composed && kind != "null" => {
            *kind = json!([kind.take(), "null"]);
        }
        // Unlike `anyOf`, this keeps the inner schema's own complaints.
        _ => *schema = json!({"if": {"type": "null"}, "else": schema.take()}),
    }
}

/// How many different faults one rule reports on one exchange.
pub const MAX_DISTINCT_FAULTS: usize = 100;
const DEFINITIONS: &str = "#/$defs/";
