//! Parameters, headers and form fields: the values that travel as text.

use serde::Serialize;
use serde_json::Value as Json;

use super::document::{Document, items, members};
use super::schemas::{Context, Translator};
use crate::rules::view::Direction;

/// Reads the description of one message, a request or a response.
pub struct MessageReader<'t, 'd> {
    pub document: &'d Document,
    pub translator: &'t mut Translator<'d>,
    pub direction: Direction,
}

/// Where a parameter travels.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Place {
    Path,
    Query,
    Header,
    Cookie,
    Form,
}

impl Place {
    /// From the `in` of a parameter.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "path" => Some(Self::Path),
            "query" => Some(Self::Query),
            "header" => Some(Self::Header),
            "cookie" => Some(Self::Cookie),
            _ => None,
        }
    }

    /// The key under which rules find a parameter of this name.
    pub fn key(self, name: &str) -> String {
        match self {
            Self::Header => name.to_ascii_lowercase(),
            _ => name.to_owned(),
        }
    }
}

/// One parameter, header or form field, as `model.yaml` reads it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Parameter<'d> {
    place: Place,
    name: String,
    pub key: String,
    required: bool,
    may_be_empty: bool,
    /// It may come as keys such as `name[0]` or `name[size]`.
    has_brackets: bool,
    /// `None` where only its presence is checked.
    #[serde(flatten)]
    reading: Option<Reading<'d>>,
}

/// How to turn text into the value that a schema judges.
#[derive(Serialize)]
pub struct Reading<'d> {
    /// A JSON Schema type, `json` for text that holds JSON, or `any`.
    kind: &'d str,
    schema: String,
    /// For an array: how to read each item, and what joins them unless the key is repeated.
    item: Option<Box<Reading<'d>>>,
    separator: Option<&'static str>,
}

/// What a document says of one parameter or form field.
pub struct Declaration<'a, 'd> {
    pub place: Place,
    pub name: &'a str,
    pub required: bool,
    pub schema: &'d Json,
    /// The Parameter, Header or Encoding Object.
    pub details: &'d Json,
}

impl Declaration<'_, '_> {
    fn style(&self) -> &str {
        let usual = match self.place {
            Place::Query | Place::Form => "form",
            _ => "simple",
        };
        self.details["style"].as_str().unwrap_or(usual)
    }

    /// Whether each item or property has a key of its own.
    fn explodes(&self) -> bool {
        let explode = self.details["explode"].as_bool();
        matches!(self.place, Place::Query | Place::Form)
            && explode.unwrap_or(self.style() == "form")
    }

    fn separator(&self) -> Option<&'static str> {
        match self.style() {
            _ if self.explodes() => None,
            "spaceDelimited" => Some(" "),
            "pipeDelimited" => Some("|"),
            _ => Some(","),
        }
    }

    /// In a form, an object is JSON unless its encoding gives it a style.
    fn is_json_field(&self, kind: &str) -> bool {
        let has_style = self.details.get("style").or(self.details.get("explode"));
        let media_type = self.details["contentType"].as_str();
        self.place == Place::Form
            && has_style.is_none()
            && media_type.map_or(kind == "object", |media_type| media_type.contains("json"))
    }
}

impl<'d> MessageReader<'_, 'd> {
    /// One parameter, or one for each property of an object that is spread over several keys.
    pub fn parameters(
        &mut self,
        declared: &Declaration<'_, 'd>,
    ) -> anyhow::Result<Vec<Parameter<'d>>> {
        let Declaration {
            place,
            name,
            details,
            ..
        } = *declared;
        let schema = self.without_null(declared.schema);
        let kind = self.kind(schema);
        let style = declared.style();
        let is_deep = style == "deepObject";
        let mut content = members(&details["content"]);
        let json_schema = content
            .find(|(media_type, _)| media_type.contains("json"))
            .map(|(_, content)| &content["schema"])
            .or(declared.is_json_field(kind).then_some(schema));
        let reading = match json_schema {
            Some(schema) => Some(self.reading(name, details, schema, "json")?),
            None if kind == "object" && (declared.explodes() || is_deep) => {
                return self.spread(declared, schema);
            }
            // Cookies are fingerprinted, and the other styles are rare.
            None if kind == "object" || place == Place::Cookie => None,
            None if matches!(style, "label" | "matrix") => None,
            None => Some(Reading {
                separator: declared.separator(),
                ..self.reading(name, details, schema, kind)?
            }),
        };
        Ok(vec![Parameter {
            place,
            name: name.to_owned(),
            key: place.key(name),
            required: declared.required,
            may_be_empty: details["allowEmptyValue"] == true,
            has_brackets: is_deep || (place == Place::Form && matches!(kind, "object" | "array")),
            reading,
        }])
    }

    /// A parameter for each property of an object, apart from those that are objects themselves.
    fn spread(
        &mut self,
        object: &Declaration<'_, 'd>,
        schema: &'d Json,
    ) -> anyhow::Result<Vec<Parameter<'d>>> {
        let is_deep = object.style() == "deepObject";
        let mut parameters = Vec::new();
        for (name, property) in self.document.properties(&self.document.layers(schema)) {
            let key = if is_deep {
                format!("{}[{name}]", object.name)
            } else {
                name.clone()
            };
            if self.kind(self.without_null(property)) != "object" {
                parameters.extend(self.parameters(&Declaration {
                    place: object.place,
                    name: &key,
                    required: object.required && self.is_required(schema, name, property),
                    schema: property,
                    details: &Json::Null,
                })?);
            }
        }
        Ok(parameters)
    }

    pub fn is_required(&self, object: &'d Json, name: &str, property: &'d Json) -> bool {
        let one_way = match self.direction {
            Direction::Request => "readOnly",
            Direction::Response => "writeOnly",
        };
        let layers = self.document.layers(object).into_iter();
        let mut listed = layers.flat_map(|layer| items(&layer["required"]));
        listed.any(|listed| listed == name) && *self.document.keyword(property, one_way) != true
    }

    pub fn reading(
        &mut self,
        label: &str,
        holder: &Json,
        schema: &'d Json,
        kind: &'d str,
    ) -> anyhow::Result<Reading<'d>> {
        let context = Context::of(self.direction);
        let mut reading = Reading {
            kind,
            schema: self.translator.add(label, holder, schema, &context)?,
            item: None,
            separator: None,
        };
        if kind == "array" {
            let item = self.document.keyword(schema, "items");
            let kind = match self.kind(item) {
                "object" | "array" => "json",
                kind => kind,
            };
            reading.item = Some(Box::new(self.reading(label, &Json::Null, item, kind)?));
        }
        Ok(reading)
    }

    /// Text cannot be null, so "this or null" is read as this.
    fn without_null(&self, schema: &'d Json) -> &'d Json {
        let branches = items(self.document.keyword(schema, "anyOf"))
            .chain(items(self.document.keyword(schema, "oneOf")));
        let branches: Vec<_> = branches.filter(|branch| branch["type"] != "null").collect();
        match branches[..] {
            [only] => only,
            _ => schema,
        }
    }

    /// The one type that a schema's values have, apart from null, or else `any`.
    pub fn kind(&self, schema: &'d Json) -> &'d str {
        let declared = self.document.keyword(schema, "type");
        let layers = if declared.is_null() {
            self.document.layers_and_branches(schema)
        } else {
            self.document.layers(schema)
        };
        let types = layers.iter().copied().flat_map(|layer| {
            let listed = items(&layer["type"]).filter_map(Json::as_str);
            let implied = layer.get("properties").map(|_| "object");
            listed.chain(layer["type"].as_str().or(implied))
        });
        let mut types = types.filter(|kind| *kind != "null");
        let first = types.next();
        first
            .filter(|first| types.all(|kind| kind == *first))
            .unwrap_or("any")
    }
}
