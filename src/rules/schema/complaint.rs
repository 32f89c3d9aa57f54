//! A schema's errors in the words of a finding.

use jsonschema::ValidationError;
use jsonschema::error::{TypeKind, ValidationErrorKind as Kind};
use serde_json::{Map, Value as Json};

use crate::decode::{Node, Place, Shape, Tree};
use crate::rules::show::{brief, quoted, sentence};
use crate::rules::value::{Absent, Value};

/// One way in which a value does not fit a schema.
#[derive(Debug)]
pub struct Complaint {
    pub message: String,
    pub place: Option<Place>,
    pub expected: String,
    pub actual: String,
}

impl Complaint {
    pub(super) fn new(
        definitions: &Map<String, Json>,
        root: Node<'_>,
        error: &ValidationError<'_>,
    ) -> Self {
        let node = root.pointer(error.instance_path().as_str()).unwrap_or(root);
        let value = Value::Node(node);
        let (fault, expected) = match error.kind() {
            Kind::Required { property } => {
                return Self::missing(node, property.as_str().unwrap_or_default());
            }
            Kind::AdditionalProperties { unexpected }
            | Kind::UnevaluatedProperties { unexpected } => {
                let first = unexpected.first().and_then(|name| node.get(name));
                return Self {
                    message: sentence(format_args!(
                        "{} may not hold {}",
                        name(node),
                        unexpected.join(", ")
                    )),
                    place: first.unwrap_or(node).place(),
                    expected: "absent".to_owned(),
                    actual: brief(first.map(Value::Node).into()),
                };
            }
            kind => demand(kind, title(definitions, error)),
        };
        let actual = match (error.kind(), value.as_str()) {
            (Kind::Type { .. } | Kind::AnyOf { .. } | Kind::OneOfNotValid { .. }, _) => {
                quoted(value)
            }
            (Kind::MinItems { .. } | Kind::MaxItems { .. }, _) => node.children().len().to_string(),
            (Kind::MinLength { .. } | Kind::MaxLength { .. }, Some(text)) => {
                format!("{} characters", text.chars().count())
            }
            _ => brief(value),
        };
        Self {
            message: sentence(format_args!("{} {fault}", name(node))),
            place: node.place(),
            expected,
            actual,
        }
    }

    pub(super) fn not_json(value: Value<'_>) -> Self {
        let message = match value {
            Value::Absent(Absent::Member { parent, name }) => return Self::missing(*parent, name),
            Value::Absent(Absent::Body {
                problem: Some(problem),
                ..
            }) => format!("the body is {problem}"),
            _ => "the body is not JSON".to_owned(),
        };
        Self {
            message,
            place: value.place(),
            expected: "JSON".to_owned(),
            actual: quoted(value),
        }
    }

    fn missing(parent: Node<'_>, name: &str) -> Self {
        Self {
            message: sentence(format_args!("{name} is missing")),
            place: Value::Absent(&Absent::Member { parent, name }).place(),
            expected: "present".to_owned(),
            actual: "absent".to_owned(),
        }
    }
}

/// What is wrong, and what was expected.
fn demand(kind: &Kind, title: Option<&str>) -> (String, String) {
    let data = |json: &Json| brief((&Tree::from(json)).into());
    let (fault, expected) = match (kind, title) {
        (
            Kind::Pattern { .. }
            | Kind::AnyOf { .. }
            | Kind::OneOfNotValid { .. }
            | Kind::Not { .. },
            Some(title),
        ) => ("has the wrong form", title.to_owned()),
        (Kind::Format { format }, _) => {
            let (what, form) = match format.as_str() {
                "date" => ("a date", "YYYY-MM-DD"),
                "date-time" => (
                    "a date-time",
                    "an RFC 3339 date-time, such as 2026-05-20T09:30:00Z",
                ),
                "time" => ("a time", "an RFC 3339 time, such as 09:30:00Z"),
                "uri" => ("a URI", "an absolute URI"),
                "uuid" => ("a UUID", "a UUID"),
                other => return (format!("is not a valid {other}"), other.to_owned()),
            };
            return (format!("is not {what}"), form.to_owned());
        }
        (
            Kind::Type {
                kind: TypeKind::Single(kind),
            },
            _,
        ) => ("has the wrong type", kind.to_string()),
        (
            Kind::Type {
                kind: TypeKind::Multiple(kinds),
            },
            _,
        ) => {
            let mut kinds: Vec<String> = kinds.iter().map(|kind| kind.to_string()).collect();
            kinds.sort_by_key(|kind| kind == "null");
            ("has the wrong type", kinds.join(" or "))
        }
        (Kind::Enum { options }, _) => (
            "is not one of the allowed values",
            format!("one of {}", data(options)),
        ),
        (Kind::Constant { expected_value }, _) => ("has the wrong value", data(expected_value)),
        (Kind::Pattern { pattern }, _) => {
            ("has the wrong form", format!("text matching {pattern}"))
        }
        (Kind::Minimum { limit }, _) => ("is too small", format!("at least {limit}")),
        (Kind::Maximum { limit }, _) => ("is too large", format!("at most {limit}")),
        (Kind::ExclusiveMinimum { limit }, _) => ("is too small", format!("more than {limit}")),
        (Kind::ExclusiveMaximum { limit }, _) => ("is too large", format!("less than {limit}")),
        (Kind::MultipleOf { multiple_of }, _) => (
            "is not a whole multiple",
            format!("a multiple of {multiple_of}"),
        ),
        (Kind::MinLength { limit }, _) => ("is too short", format!("at least {limit} characters")),
        (Kind::MaxLength { limit }, _) => ("is too long", format!("at most {limit} characters")),
        (Kind::MinItems { limit }, _) => ("has too few items", format!("at least {limit}")),
        (Kind::MaxItems { limit }, _) => ("has too many items", format!("at most {limit}")),
        (Kind::UniqueItems, _) => ("repeats an item", "distinct items".to_owned()),
        (Kind::FalseSchema, _) => ("is not allowed here", "absent".to_owned()),
        (Kind::AnyOf { .. } | Kind::OneOfNotValid { .. }, _) => (
            "fits none of the allowed forms",
            "one of the schema's forms".to_owned(),
        ),
        (Kind::OneOfMultipleValid { .. }, _) => (
            "fits more than one form",
            "exactly one of the schema's forms".to_owned(),
        ),
        (other, _) => (
            "does not fit its schema",
            format!("what the schema's `{}` asks", other.keyword()),
        ),
    };
    (fault.to_owned(), expected)
}

/// The title of the schema whose keyword complained.
fn title<'s>(definitions: &'s Map<String, Json>, error: &ValidationError<'_>) -> Option<&'s str> {
    let path = error.schema_path().as_str().strip_prefix("/$defs/")?;
    let (path, _keyword) = path.rsplit_once('/')?;
    let (name, inside) = path.split_at(path.find('/').unwrap_or(path.len()));
    definitions
        .get(name)?
        .pointer(inside)?
        .get("title")?
        .as_str()
}

fn name(node: Node<'_>) -> String {
    match node.parent() {
        None => "the body".to_owned(),
        Some(parent) if parent.shape() == Shape::Array => format!("an item of {}", name(parent)),
        Some(_) => node.name().to_owned(),
    }
}
