//! Checks a document against a model in one pass, and words the faults.

use super::names::{self, Name, NameTest};
use super::order::{Mismatch, Particle};
use super::simple::{Refusal, SimpleType};
use super::{Content, Model, either, is_space};
use crate::decode::xml::XMLNS_NAMESPACE;
use crate::decode::{Node, Place};
use crate::exchange::FINGERPRINT_PREFIX;
use crate::rules::schema::Complaint;
use crate::rules::show::{brief, quoted, sentence};
use crate::rules::value::{Absent, Value};

/// One run of a model over a value.
pub struct Checker<'m> {
    model: &'m Model,
    /// How many faults to word. The rest are only counted, since finding a place is slow.
    limit: usize,
    complaints: Vec<Complaint>,
    count: usize,
    /// The values of type `ID` so far.
    ids: foldhash::HashSet<String>,
}

impl<'m> Checker<'m> {
    pub fn new(model: &'m Model, limit: usize) -> Self {
        Self {
            model,
            limit,
            complaints: Vec::new(),
            count: 0,
            ids: foldhash::HashSet::default(),
        }
    }

    /// Checks `value` against a type's content or, with none, against the element of its name.
    /// Gives the worded faults, and how many there are in all.
    pub fn run(mut self, content: Option<&Content>, value: Value<'_>) -> (Vec<Complaint>, usize) {
        let simple_type = content.and_then(|content| content.text.as_ref());
        match (value.as_element(), simple_type.zip(value.as_str())) {
            (Some(element), _) => match content.or_else(|| self.model.content_of(element)) {
                Some(content) => self.element(element, content),
                None => self.unknown_root(element),
            },
            (None, Some((simple_type, text))) => self.text(value, text, simple_type),
            (None, None) => self.report(|| not_xml(value)),
        }
        (self.complaints, self.count)
    }

    fn element(&mut self, element: Node<'_>, content: &Content) {
        if content.is_anything {
            return;
        }
        self.attributes(element, content);
        if self.is_nil(element, content) {
            return;
        }
        let text = element.text();
        match &content.text {
            Some(simple_type) if element.elements().next().is_none() => {
                return self.text(Value::Node(element), &text, simple_type);
            }
            None if !content.is_mixed && !text.is_empty() => self.report(|| {
                let message = format!("{} may not hold text", element.name());
                let actual = brief(Value::Node(element));
                complaint(element.place(), message, allowed(content), actual)
            }),
            _ => {}
        }
        self.children(element, content);
    }

    fn text(&mut self, holder: Value<'_>, text: &str, simple_type: &SimpleType) {
        let fits = simple_type.accepts(text);
        let is_repeated = fits && simple_type.is_id() && !self.ids.insert(text.trim().to_owned());
        // A fingerprint has neither the length nor the form of the secret that was sent.
        if fits && !is_repeated || text.contains(FINGERPRINT_PREFIX) {
            return;
        }
        self.report(|| {
            let refusal = if is_repeated {
                Refusal {
                    fault: "is repeated".to_owned(),
                    expected: "an ID that no other element has".to_owned(),
                }
            } else {
                simple_type.refusal(text)
            };
            let name = match holder {
                Value::Node(node) if !node.name().is_empty() => node.name(),
                _ => "the value",
            };
            let actual = if text.trim_matches(is_space) == text {
                brief(Value::Str(text))
            } else {
                quoted(Value::Str(text))
            };
            let message = format!("{name} {}", refusal.fault);
            complaint(holder.place(), message, refusal.expected, actual)
        });
    }

    fn attributes(&mut self, element: Node<'_>, content: &Content) {
        let tests = || content.attributes.iter().map(|known| &known.test);
        let mut misnamed = Vec::new();
        for attribute in element.attributes().filter(|node| !is_built_in(*node)) {
            if let Some(index) = names::position(tests(), attribute) {
                if let Some(simple_type) = &content.attributes[index].value {
                    let text = attribute.as_str().unwrap_or_default();
                    self.text(Value::Node(attribute), text, simple_type);
                }
            } else if let Some((index, name)) = same_local_name(tests(), attribute) {
                misnamed.push(index);
                self.report(|| wrong_namespace(attribute, name));
            } else {
                self.report(|| {
                    let name = attribute.name();
                    let message = format!("{} may not have the attribute {name}", element.name());
                    complaint(
                        attribute.place(),
                        message,
                        "absent",
                        brief(Value::Node(attribute)),
                    )
                });
            }
        }
        for (index, known) in content.attributes.iter().enumerate() {
            if let Some(name) = known.test.name().filter(|_| known.is_required)
                && !misnamed.contains(&index)
                && !element
                    .attributes()
                    .any(|attribute| name.matches(attribute))
            {
                self.report(|| {
                    let place = place_inside(element, &format!("@{}", name.local));
                    let message = format!("{} has no attribute {}", element.name(), name.local);
                    complaint(place, message, name.to_string(), "absent")
                });
            }
        }
    }

    /// Whether `xsi:nil` stands in for the element's content, rightly or not.
    fn is_nil(&mut self, element: Node<'_>, content: &Content) -> bool {
        let is_marker =
            |node: &Node| node.is_named("nil") && node.namespace() == Some(XSI_NAMESPACE);
        let Some(marker) = element.attributes().find(is_marker) else {
            return false;
        };
        let written = marker.as_str().unwrap_or_default().trim_matches(is_space);
        let is_nil = matches!(written, "true" | "1");
        let is_empty = element.children().len() == element.attributes().count();
        let (fault, expected, actual) = if !content.is_nillable {
            ("cannot be nil", "no xsi:nil", written)
        } else if !is_nil && !matches!(written, "false" | "0") {
            (
                "has an xsi:nil that is not true or false",
                "true, false, 1 or 0",
                written,
            )
        } else if is_nil && !is_empty {
            ("is nil but not empty", "no content", "some content")
        } else {
            return is_nil;
        };
        self.report(|| {
            let message = format!("{} {fault}", element.name());
            complaint(marker.place(), message, expected, brief(Value::Str(actual)))
        });
        is_nil
    }

    fn children(&mut self, parent: Node<'_>, content: &Content) {
        let tests = || content.children.iter().map(|child| &child.test);
        let symbol_of = |child| {
            names::position(tests(), child).or_else(|| Some(same_local_name(tests(), child)?.0))
        };
        if let Some(order) = &content.order {
            let symbols: Vec<usize> = parent.elements().filter_map(symbol_of).collect();
            for mismatch in order.mismatches(&symbols) {
                self.report(|| {
                    let known = parent
                        .elements()
                        .filter_map(|child| Some((child, symbol_of(child)?)));
                    let siblings = Siblings {
                        parent,
                        content,
                        order,
                        children: known.collect(),
                    };
                    siblings.complaint(&mismatch)
                });
            }
        }
        for child in parent.elements() {
            if let Some(symbol) = names::position(tests(), child) {
                match content.children[symbol].content {
                    Some(index) => self.element(child, &self.model.contents[index]),
                    None => self.wildcard(child),
                }
            } else if let Some((_, name)) = same_local_name(tests(), child) {
                self.report(|| wrong_namespace(child, name));
            } else {
                self.report(|| {
                    let message = format!("{} may not hold {}", parent.name(), child.name());
                    complaint(child.place(), message, allowed(content), full_name(child))
                });
            }
        }
    }

    /// Checks the outermost elements that the model defines, from `element` down.
    fn wildcard(&mut self, element: Node<'_>) {
        match self.model.content_of(element) {
            Some(content) => self.element(element, content),
            None => element.elements().for_each(|child| self.wildcard(child)),
        }
    }

    fn unknown_root(&mut self, element: Node<'_>) {
        let same_local = self.model.elements.get(element.name());
        self.report(|| match same_local.and_then(|names| names.first()) {
            Some((name, _)) => wrong_namespace(element, name),
            None => {
                let message = format!("{} is not a known element", element.name());
                complaint(
                    element.place(),
                    message,
                    "an element of the schema",
                    full_name(element),
                )
            }
        });
    }

    fn report(&mut self, word: impl FnOnce() -> Complaint) {
        self.count += 1;
        if self.complaints.len() < self.limit {
            self.complaints.push(word());
        }
    }
}

/// The children of one element that its content names, for wording a fault of order or count.
struct Siblings<'a> {
    parent: Node<'a>,
    content: &'a Content,
    order: &'a Particle,
    /// Each with its symbol.
    children: Vec<(Node<'a>, usize)>,
}

impl Siblings<'_> {
    fn complaint(&self, mismatch: &Mismatch<'_>) -> Complaint {
        match *mismatch {
            Mismatch::TooFew {
                symbols,
                min,
                found,
            } => self.too_few(symbols, min, found),
            Mismatch::Misplaced {
                index,
                ref expected,
            } => self.misplaced(index, expected),
        }
    }

    fn too_few(&self, symbols: &[usize], min: usize, found: usize) -> Complaint {
        let parent = self.parent.name();
        let labels = self.labels(symbols);
        if found > 0 {
            let message = format!("{parent} has too few {labels}");
            let expected = format!("at least {min}");
            return complaint(self.parent.place(), message, expected, found.to_string());
        }
        let (place, lack, expected) =
            match (symbols.len(), self.content.children[symbols[0]].test.name()) {
                (1, Some(name)) => (
                    place_inside(self.parent, &name.local),
                    format!("no {labels}"),
                    name.to_string(),
                ),
                (..=MAX_NAMES_IN_MESSAGE, _) => {
                    (self.parent.place(), format!("no {labels}"), labels)
                }
                _ => (
                    self.parent.place(),
                    "none of the elements that it needs one of".to_owned(),
                    labels,
                ),
            };
        complaint(place, format!("{parent} has {lack}"), expected, "absent")
    }

    fn misplaced(&self, index: usize, expected: &[usize]) -> Complaint {
        let parent = self.parent.name();
        let (child, symbol) = self.children[index];
        let name = child.name();
        let most = self.order.most(symbol);
        let alike = self.children.iter().filter(|(_, other)| *other == symbol);
        if let Some((extra, _)) = alike.clone().nth(most) {
            let message = format!("{parent} has too many {name}");
            let count = alike.count().to_string();
            return complaint(extra.place(), message, format!("at most {most}"), count);
        }
        let rivals: Vec<usize> = (0..self.content.children.len())
            .filter(|other| *other != symbol && !self.order.allows_both(symbol, *other))
            .collect();
        let mut earlier = self.children[..index].iter();
        if let Some((rival, _)) = earlier.find(|(_, other)| rivals.contains(other)) {
            let message = format!("{parent} has both {} and {name}", rival.name());
            return complaint(child.place(), message, "one of them", "both");
        }
        let expected = match expected {
            [] => format!("the end of {parent}"),
            symbols => self.labels(symbols),
        };
        complaint(
            child.place(),
            format!("{name} is out of order"),
            expected,
            name,
        )
    }

    fn labels(&self, symbols: &[usize]) -> String {
        either(
            symbols
                .iter()
                .map(|symbol| self.content.children[*symbol].test.label()),
        )
    }
}

fn complaint(
    place: Option<Place>,
    message: String,
    expected: impl AsRef<str>,
    actual: impl AsRef<str>,
) -> Complaint {
    Complaint {
        message: sentence(message),
        place,
        expected: sentence(expected.as_ref()),
        actual: sentence(actual.as_ref()),
    }
}

fn not_xml(value: Value<'_>) -> Complaint {
    let message = match value {
        Value::Absent(Absent::Member { parent, name }) => {
            let name = if *name == "*" { "element" } else { name };
            let message = format!("{} has no {name}", parent.name());
            return complaint(value.place(), message, name, "absent");
        }
        Value::Absent(Absent::Body {
            problem: Some(problem),
            ..
        }) => format!("the body is {problem}"),
        _ => "the body is not XML".to_owned(),
    };
    complaint(value.place(), message, "XML", quoted(value))
}

fn wrong_namespace(node: Node<'_>, name: &Name) -> Complaint {
    let message = format!("{} is in the wrong namespace", node.name());
    let expected = match &name.namespaces[..] {
        [] => NO_NAMESPACE.to_owned(),
        namespaces => either(namespaces.iter()),
    };
    complaint(
        node.place(),
        message,
        expected,
        node.namespace().unwrap_or(NO_NAMESPACE),
    )
}

/// The name that `node` would have matched in another namespace, and its position.
fn same_local_name<'t>(
    tests: impl Iterator<Item = &'t NameTest>,
    node: Node<'_>,
) -> Option<(usize, &'t Name)> {
    tests
        .enumerate()
        .filter_map(|(index, test)| Some((index, test.name()?)))
        .find(|(_, name)| node.is_named(&name.local))
}

/// What an element may hold, in words.
fn allowed(content: &Content) -> String {
    match &content.children[..] {
        [] if content.text.is_some() || content.is_mixed => "text only".to_owned(),
        [] => "nothing".to_owned(),
        children => either(children.iter().map(|child| child.test.label())),
    }
}

fn full_name(node: Node<'_>) -> String {
    format!(
        "{} in {}",
        node.name(),
        node.namespace().unwrap_or(NO_NAMESPACE)
    )
}

fn place_inside(parent: Node<'_>, name: &str) -> Option<Place> {
    Value::Absent(&Absent::Member { parent, name }).place()
}

/// Whether any element may have this attribute.
fn is_built_in(attribute: Node<'_>) -> bool {
    match attribute.namespace() {
        Some(XMLNS_NAMESPACE) => true,
        Some(XSI_NAMESPACE) => matches!(
            attribute.name(),
            "nil" | "type" | "schemaLocation" | "noNamespaceSchemaLocation"
        ),
        _ => false,
    }
}

const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
const NO_NAMESPACE: &str = "no namespace";
const MAX_NAMES_IN_MESSAGE: usize = 4;
