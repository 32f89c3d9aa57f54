//! A message as a flat list of values, so that two can be compared by meaning and not by bytes.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;

use serde::Serialize;
use serde_json::Value as Json;

use crate::decode::{self, Format, Node, Shape};
use crate::exchange::{Body, Headers, Kind};
use crate::redact::fingerprints_in;

/// Values by place, such as `body/data/0/id` or `query/page`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FlatMessage(BTreeMap<String, Value>);

/// The value at one place of a [`FlatMessage`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Text(String),
    /// A number, boolean, null or empty container, as JSON writes it.
    Literal(String),
}

/// A place at which two messages differ.
///
/// A side is `None` where it has no such place. A long text is cut to the part that differs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Difference {
    pub location: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recorded: Option<Json>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub now: Option<Json>,
}

impl FlatMessage {
    /// `None` if the body is not all there.
    pub fn of_body(headers: &Headers, body: &Body) -> Option<Self> {
        let payload = match decode::payload(headers, body) {
            Err(decode::Problem::Unreadable(_)) => return None,
            decoded => decoded.unwrap_or(body.bytes.as_ref().into()),
        };
        let mut flat = Self::default();
        let format = Format::of(&Kind::Http, headers, &payload);
        match format.parse(headers, &payload) {
            _ if format == Format::Form => flat.add_fields("body", &payload),
            Some(Ok(tree)) => flat.add_node(&mut "body".to_owned(), tree.root()),
            _ if payload.is_empty() => {}
            _ => flat.add("body", without_boundary(headers, &payload)),
        }
        Some(flat)
    }

    pub fn add(&mut self, place: impl Into<String>, text: impl Into<String>) {
        self.0.insert(place.into(), Value::Text(text.into()));
    }

    /// A query or form, whose order does not count.
    pub fn add_fields(&mut self, place: &str, encoded: &[u8]) {
        let mut fields: Vec<_> = form_urlencoded::parse(encoded).collect();
        fields.sort();
        for repeats in fields.chunk_by(|one, next| one.0 == next.0) {
            for (index, (name, value)) in repeats.iter().enumerate() {
                self.add(format!("{place}/{}", numbered(name, index)), &**value);
            }
        }
    }

    pub fn get(&self, place: &str) -> Option<&Value> {
        self.0.get(place)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(place, value)| (place.as_str(), value))
    }

    /// Drops whatever lies at or under a field with one of these names.
    pub fn leave_out(&mut self, names: &[String]) {
        let is_named = |step: &str| names.iter().any(|name| name.eq_ignore_ascii_case(step));
        self.0
            .retain(|place, _| !place.split('/').skip(1).map(bare).any(is_named));
    }

    pub fn edit(&mut self, mut edit: impl FnMut(&str, &mut Value)) {
        self.0
            .iter_mut()
            .for_each(|(place, value)| edit(place, value));
    }

    /// Makes all secrets alike, and gives the fingerprints that told them apart.
    pub fn take_secrets(&mut self) -> Vec<String> {
        let mut secrets = Vec::new();
        self.edit(|_, (Value::Text(text) | Value::Literal(text))| {
            for range in fingerprints_in(text.as_bytes()).into_iter().rev() {
                secrets.push(text[range.clone()].to_owned());
                text.replace_range(range, "(secret)");
            }
        });
        secrets
    }

    /// How `now` differs from this, which was recorded.
    pub fn differences<'a>(&'a self, now: &'a Self) -> impl Iterator<Item = Difference> {
        let places: BTreeSet<&String> = self.0.keys().chain(now.0.keys()).collect();
        places.into_iter().filter_map(|place| {
            let recorded = self.0.get(place);
            let now = now.0.get(place);
            let from = recorded
                .zip(now)
                .map_or(0, |(one, other)| one.shown_from(other));
            (recorded != now).then(|| Difference {
                location: place.clone(),
                recorded: recorded.map(|value| value.excerpt(from)),
                now: now.map(|value| value.excerpt(from)),
            })
        })
    }

    fn add_node(&mut self, place: &mut String, node: Node) {
        let is_empty = node.children().next().is_none();
        let literal = match node.shape() {
            Shape::String(text) => return self.add(&**place, text),
            Shape::Element => return self.add_element(place, node, 0),
            Shape::Null => "null".to_owned(),
            Shape::Bool(value) => value.to_string(),
            Shape::Int(value) => value.to_string(),
            Shape::Float(value) => value.to_string(),
            Shape::Array if is_empty => "[]".to_owned(),
            Shape::Object if is_empty => "{}".to_owned(),
            Shape::Array | Shape::Object => return self.add_children(place, node),
        };
        self.0.insert(place.clone(), Value::Literal(literal));
    }

    fn add_children(&mut self, place: &mut String, node: Node) {
        let length = place.len();
        for (index, child) in node.children().enumerate() {
            place.push('/');
            match node.shape() {
                Shape::Array => place.push_str(&index.to_string()),
                _ => place.push_str(&child.name().replace('~', "~0").replace('/', "~1")),
            }
            self.add_node(place, child);
            place.truncate(length);
        }
    }

    /// Prefixes and indentation do not count; namespaces do.
    fn add_element(&mut self, place: &mut String, element: Node, index: usize) {
        let length = place.len();
        place.extend(["/", &numbered(element.name(), index)]);
        if element.namespace() != element.parent().and_then(Node::namespace) {
            self.add(
                format!("{place}/@xmlns"),
                element.namespace().unwrap_or_default(),
            );
        }
        let attributes = element.attributes();
        for attribute in attributes.filter(|attribute| attribute.namespace() != Some(DECLARATIONS))
        {
            let value = attribute.as_str().unwrap_or_default();
            self.add(format!("{place}/@{}", attribute.name()), value);
        }
        let mut seen = HashMap::new();
        for child in element.elements() {
            let index = seen
                .entry(child.name())
                .and_modify(|count| *count += 1)
                .or_insert(0);
            self.add_element(place, child, *index);
        }
        if seen.is_empty() || !element.text().trim().is_empty() {
            self.add(&**place, element.text().trim());
        }
        place.truncate(length);
    }
}

impl Value {
    pub fn as_str(&self) -> &str {
        let (Self::Text(text) | Self::Literal(text)) = self;
        text
    }

    /// The character at which to start showing two long values, so that their difference is seen.
    fn shown_from(&self, other: &Self) -> usize {
        let pairs = self.as_str().chars().zip(other.as_str().chars());
        match pairs.take_while(|(one, other)| one == other).count() {
            same if same < EXCERPT_CHARACTERS - 10 => 0,
            same => same - EXCERPT_CHARACTERS / 4,
        }
    }

    fn excerpt(&self, from: usize) -> Json {
        let mut characters = self.as_str().chars().skip(from);
        let shown: String = characters.by_ref().take(EXCERPT_CHARACTERS).collect();
        let before = if from > 0 { "…" } else { "" };
        let after = characters.next().map_or("", |_| "…");
        match self {
            Self::Text(_) => format!("{before}{shown}{after}").into(),
            Self::Literal(text) => text.parse().unwrap_or_else(|_| shown.into()),
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [recorded, now] = [&self.recorded, &self.now].map(|value| match value {
            Some(Json::String(text)) => format!("{text:?}"),
            Some(other) => other.to_string(),
            None => "absent".to_owned(),
        });
        let location = self.location.escape_debug();
        write!(f, "{location} was {recorded}, now {now}")
    }
}

/// The name of the field at a place, past any list index.
pub fn field_name(place: &str) -> &str {
    let mut steps = place.rsplit('/').map(bare);
    let is_name = |step: &&str| !step.bytes().all(|byte| byte.is_ascii_digit());
    steps.find(is_name).unwrap_or_default()
}

fn numbered(name: &str, index: usize) -> String {
    match index {
        0 => name.to_owned(),
        _ => format!("{name}[{}]", index + 1),
    }
}

fn bare(step: &str) -> &str {
    let name = step.split('[').next().unwrap_or(step);
    name.trim_start_matches('@')
}

/// Clients make up a new multipart boundary for every request.
fn without_boundary(headers: &Headers, payload: &[u8]) -> String {
    let text = match str::from_utf8(payload) {
        Ok(text) => text.into(),
        Err(_) => encoding_rs::mem::decode_latin1(payload),
    };
    let label = headers.get("content-type").unwrap_or_default();
    let boundary = label
        .split("boundary=")
        .nth(1)
        .and_then(|rest| rest.split(';').next());
    match boundary.map(|boundary| boundary.trim().trim_matches('"')) {
        Some(boundary) => text.replace(&format!("--{boundary}"), "--"),
        None => text.into_owned(),
    }
}

/// The namespace of `xmlns` attributes.
const DECLARATIONS: &str = "http://www.w3.org/2000/xmlns/";
const EXCERPT_CHARACTERS: usize = 80;

#[cfg(test)]
mod tests {
    use super::*;

    fn differences(label: &str, recorded: &str, now: &str) -> Vec<String> {
        let headers = Headers::from_iter([("Content-Type", label)]);
        let of =
            |text: &str| FlatMessage::of_body(&headers, &Body::whole(text.to_owned())).unwrap();
        let recorded = of(recorded);
        let now = of(now);
        recorded
            .differences(&now)
            .map(|difference| difference.to_string())
            .collect()
    }

    #[test]
    fn spelling_does_not_count() {
        for (label, one, other) in [
            (
                "",
                r#"{"a":1.0,"b":["\u0041"]}"#,
                r#"{ "b": ["A"], "a": 1 }"#,
            ),
            (
                "",
                "<p:a xmlns:p='u' x='1' y='2'>\n <p:b>t</p:b></p:a>",
                "<a y='2' x='1' xmlns='u'><b>t</b></a>",
            ),
            (
                "application/x-www-form-urlencoded",
                "a=1+2&b=3",
                "b=3&a=1%202",
            ),
        ] {
            assert_eq!(differences(label, one, other), [""; 0]);
        }
    }

    #[test]
    fn types_order_in_lists_and_namespaces_count() {
        assert_eq!(
            differences("", r#"{"a":1,"b":[1,2],"c":[]}"#, r#"{"a":"1","b":[2,2]}"#),
            [
                r#"body/a was 1, now "1""#,
                "body/b/0 was 1, now 2",
                "body/c was [], now absent"
            ]
        );
        assert_eq!(
            differences(
                "",
                "<a xmlns='u'><b/><b k='1'/></a>",
                "<a xmlns='v'><b/><b k='2'/></a>"
            ),
            [
                r#"body/a/@xmlns was "u", now "v""#,
                r#"body/a/b[2]/@k was "1", now "2""#
            ]
        );
    }

    #[test]
    fn text_between_elements_counts() {
        assert_eq!(
            differences("", "<a>on<b/></a>", "<a>off<b/></a>"),
            [r#"body/a was "on", now "off""#]
        );
    }

    #[test]
    fn a_long_text_is_shown_where_it_differs() {
        let start = "x".repeat(500);
        let shown = "x".repeat(20);
        assert_eq!(
            differences("", &format!("{start}1"), &format!("{start}\u{1b}")),
            [format!(r#"body was "…{shown}1", now "…{shown}\u{{1b}}""#)]
        );
    }
}
