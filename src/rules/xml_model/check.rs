//! Checks a document against a model in one pass.

use super::fault::{Fault, Siblings, allowed, full_name, not_xml, wrong_namespace};
use super::names::{self, Name, NameTest};
use super::simple::{Refusal, SimpleType};
use super::{Content, Model, is_space};
use crate::decode::Node;
use crate::decode::xml::XMLNS_NAMESPACE;
use crate::exchange::FINGERPRINT_PREFIX;
use crate::rules::schema::{Complaint, MAX_DISTINCT_FAULTS};
use crate::rules::show::{brief, quoted};
use crate::rules::value::Value;

/// One run of a model over a value.
pub struct Checker<'m> {
    model: &'m Model,
    /// How many faults to keep. Past that, only the first with each new message is kept.
    limit: usize,
    messages: foldhash::HashSet<String>,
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
            messages: foldhash::HashSet::default(),
            complaints: Vec::new(),
            count: 0,
            ids: foldhash::HashSet::default(),
        }
    }

    /// Checks `value` against a type's content or, with none, against the element of its name.
    /// Gives the faults kept, and how many there are in all.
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
                Fault::new(Value::Node(element), message, allowed(content), actual)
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
            Fault::new(holder, message, refusal.expected, actual)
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
                    Fault::new(
                        Value::Node(attribute),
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
                    let message = format!("{} has no attribute {}", element.name(), name.local);
                    Fault::new(Value::Node(element), message, name.to_string(), "absent")
                        .lacking(format!("@{}", name.local))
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
            Fault::new(
                Value::Node(marker),
                message,
                expected,
                brief(Value::Str(actual)),
            )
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
                    siblings.fault(&mismatch)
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
                    Fault::new(
                        Value::Node(child),
                        message,
                        allowed(content),
                        full_name(child),
                    )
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
                Fault::new(
                    Value::Node(element),
                    message,
                    "an element of the schema",
                    full_name(element),
                )
            }
        });
    }

    fn report<'a>(&mut self, describe: impl FnOnce() -> Fault<'a>) {
        self.count += 1;
        let has_room = self.count <= self.limit;
        if self.limit == 0 || !has_room && self.messages.len() >= MAX_DISTINCT_FAULTS {
            return;
        }
        let fault = describe();
        if self.messages.insert(fault.message.clone()) || has_room {
            self.complaints.push(fault.into_complaint());
        }
    }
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
