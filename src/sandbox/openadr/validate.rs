//! Checks a written object against the model and the enumerations.

use serde_json::Value;

use super::model::{Field, Presence, Shape};
use super::route::Version;
use super::schedule;
use super::values::{self, Table};
use crate::sandbox::Faults;

/// Checks the objects that clients write, by the rules of one version.
pub struct Validator<'a> {
    pub version: Version,
    pub faults: &'a Faults,
}

impl Validator<'_> {
    /// The error is the first thing wrong, led by its place under `at`.
    pub fn object(&self, fields: &[Field], value: &Value, at: &str) -> Result<(), String> {
        let Some(object) = value.as_object() else {
            return Err(format!("{at} must be an object"));
        };
        for field @ Field(name, shape, ..) in fields {
            match (field.presence(self.version), object.get(*name)) {
                (Presence::Required, None) if !self.faults.has("accept-incomplete") => {
                    return Err(format!("{at} lacks {name}"));
                }
                (Presence::Absent, _) | (_, None) | (Presence::Nullable, Some(Value::Null)) => {}
                (_, Some(value)) => self.value(shape, value, &format!("{at}/{name}"))?,
            }
        }
        Ok(())
    }

    pub fn value(&self, shape: &Shape, value: &Value, at: &str) -> Result<(), String> {
        let demand = |fits: bool, wanted: &str| {
            if fits {
                Ok(())
            } else {
                Err(format!("{at} must be {wanted}"))
            }
        };
        let text = |test: &dyn Fn(&str) -> bool| value.as_str().is_some_and(test);
        match shape {
            Shape::Text => demand(value.is_string(), "a string"),
            Shape::Name => demand(text(&is_name), "a string of 1 to 128 characters"),
            Shape::Id => demand(text(&is_id), "1 to 128 letters, digits, - or _"),
            Shape::Uri => demand(text(&is_uri), "an absolute URI"),
            Shape::Flag => demand(value.is_boolean(), "true or false"),
            Shape::Number => demand(value.is_number(), "a number"),
            Shape::Integer(low, high) => {
                let range = *low as f64..=*high as f64;
                let whole = value.as_f64().filter(|number| number.fract() == 0.0);
                let fits = whole.is_some_and(|number| range.contains(&number));
                demand(fits, &format!("an integer from {low} to {high}"))
            }
            Shape::Start => {
                let fits = text(&|start| schedule::is_start(start, self.version));
                demand(fits, "an RFC 3339 date and time")
            }
            Shape::Duration => demand(text(&schedule::is_duration), "an ISO 8601 duration"),
            Shape::Choice(words) => {
                let fits = text(&|word| words.contains(&word));
                demand(fits, &format!("one of {}", words.join(", ")))
            }
            Shape::List(item) => {
                demand(value.is_array(), "an array")?;
                let mut items = value.as_array().into_iter().flatten().enumerate();
                items.try_for_each(|(index, each)| self.value(item, each, &format!("{at}/{index}")))
            }
            Shape::Object(fields) => self.object(fields, value, at),
            Shape::Either(first, second) => self
                .value(first, value, at)
                .or_else(|_| self.value(second, value, at)),
            Shape::Values(table) => self.values(*table, value, at),
        }
    }

    fn values(&self, table: Table, pair: &Value, at: &str) -> Result<(), String> {
        let name = pair["type"].as_str().filter(|name| is_name(name));
        let (Some(name), Some(items)) = (name, pair["values"].as_array()) else {
            return Err(format!("{at} must have a type and an array of values"));
        };
        let complaint = values::complaint(table, self.version, name, items);
        if let Some(complaint) = complaint.filter(|_| !self.faults.has("accept-invalid")) {
            return Err(format!("{at}: {complaint}"));
        }
        if self.faults.has("refuse-valid") && name == "SIMPLE" && pair["values"][0] == 3 {
            return Err(format!("{at}: SIMPLE cannot have the value 3"));
        }
        let is_plain = |item: &Value| item.is_number() || item.is_string() || item.is_boolean();
        if items
            .iter()
            .all(|item| is_plain(item) || values::is_point(item))
        {
            Ok(())
        } else {
            Err(format!(
                "{at}/values may hold only numbers, strings, booleans and points"
            ))
        }
    }
}

fn is_name(text: &str) -> bool {
    (1..=128).contains(&text.chars().count())
}

fn is_id(text: &str) -> bool {
    is_name(text)
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}

fn is_uri(text: &str) -> bool {
    text.len() <= 8000 && fluent_uri::Uri::parse(text).is_ok()
}
