//! The bodies that a message may have, by media type.

use indexmap::IndexMap;
use serde::Serialize;
use serde_json::Value as Json;

use super::document::members;
use super::parameters::{Declaration, MessageReader, Parameter, Place, Reading};
use super::schemas::Context;

const FORM: &str = "application/x-www-form-urlencoded";

/// Parameters of a media type that say how a body is written, not which body it is.
const IGNORED_PARAMETERS: [&str; 2] = ["boundary", "charset"];

/// By media type without its parameters.
pub type Content<'d> = IndexMap<String, Vec<Body<'d>>>;

/// One documented body, as `model.yaml` reads it.
#[derive(Default, Serialize)]
pub struct Body<'d> {
    /// Those of its media type, such as `version`.
    parameters: IndexMap<String, String>,
    /// `None` where it has no schema, or is binary.
    #[serde(flatten)]
    reading: Option<Reading<'d>>,
    form: Option<Form<'d>>,
}

/// What it takes to judge a form.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Form<'d> {
    /// The schema of the whole form, which lets any field be null.
    schema: String,
    /// The fields that every such form may have. Each is also judged by itself.
    fields: Vec<Parameter<'d>>,
    /// The fields that only some branches of the schema declare.
    branch_fields: Vec<Parameter<'d>>,
    /// By key, where that is a property of an object: the field that holds the object.
    spread_keys: IndexMap<String, &'d str>,
}

impl<'d> MessageReader<'_, 'd> {
    /// `message` is a Request Body Object or a Response Object.
    pub fn content(&mut self, label: &str, message: &'d Json) -> anyhow::Result<Content<'d>> {
        let mut content = Content::new();
        for (key, entry) in members(self.document.follow(&message["content"])?) {
            let entry = self.document.follow(entry)?;
            let (media_type, parameters) = split_media_type(key);
            let mut body = Body {
                parameters,
                ..Body::default()
            };
            match entry.get("schema") {
                Some(schema) if media_type == FORM => {
                    body.form = Some(self.form(label, schema, &entry["encoding"])?);
                }
                Some(schema) if !self.is_binary(schema) => {
                    let kind = self.kind(schema);
                    body.reading = Some(self.reading(label, &Json::Null, schema, kind)?);
                }
                _ => {}
            }
            content.entry(media_type).or_default().push(body);
        }
        Ok(content)
    }

    fn is_binary(&self, schema: &'d Json) -> bool {
        *self.document.keyword(schema, "format") == "binary"
    }

    fn form(
        &mut self,
        label: &str,
        schema: &'d Json,
        encoding: &'d Json,
    ) -> anyhow::Result<Form<'d>> {
        let document = self.document;
        let context = Context::of_form(self.direction);
        let mut form = Form {
            schema: self.translator.add(label, &Json::Null, schema, &context)?,
            ..Form::default()
        };
        let common = document.properties(&document.layers(schema));
        for (name, property) in document.properties(&document.layers_and_branches(schema)) {
            let fields = self.parameters(&Declaration {
                place: Place::Form,
                name,
                required: self.is_required(schema, name, property),
                schema: property,
                details: &encoding[name],
            })?;
            let spread = fields.iter().filter(|field| field.key != *name);
            form.spread_keys
                .extend(spread.map(|field| (field.key.clone(), name.as_str())));
            if common.iter().any(|(_, own)| std::ptr::eq(*own, property)) {
                form.fields.extend(fields);
            } else {
                form.branch_fields.extend(fields);
            }
        }
        Ok(form)
    }
}

/// A media type and its parameters, in lower case.
fn split_media_type(text: &str) -> (String, IndexMap<String, String>) {
    let text = text.to_ascii_lowercase();
    let mut parts = text.split(';');
    let media_type = parts.next().unwrap_or_default().trim().to_owned();
    let parameters = parts
        .filter_map(|part| part.split_once('='))
        .map(|(name, value)| (name.trim().to_owned(), value.trim().replace('"', "")))
        .filter(|(name, _)| !IGNORED_PARAMETERS.contains(&name.as_str()));
    (media_type, parameters.collect())
}
