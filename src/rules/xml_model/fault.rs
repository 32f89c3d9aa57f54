//! The words for a document's faults.

use super::names::Name;
use super::order::{Mismatch, Particle};
use super::{Content, either};
use crate::decode::Node;
use crate::rules::schema::Complaint;
use crate::rules::show::{quoted, sentence};
use crate::rules::value::{Absent, Value};

/// A [`Complaint`] whose place is not worked out yet, since that means counting siblings.
pub struct Fault<'a> {
    pub message: String,
    at: Value<'a>,
    /// The child or attribute that `at` lacks.
    missing: Option<String>,
    expected: String,
    actual: String,
}

impl<'a> Fault<'a> {
    pub fn new(
        at: Value<'a>,
        message: String,
        expected: impl Into<String>,
        actual: impl Into<String>,
    ) -> Self {
        Self {
            message,
            at,
            missing: None,
            expected: expected.into(),
            actual: actual.into(),
        }
    }

    pub fn lacking(mut self, name: String) -> Self {
        self.missing = Some(name);
        self
    }

    pub fn into_complaint(self) -> Complaint {
        let place = match (self.at, self.missing.as_deref()) {
            (Value::Node(parent), Some(name)) => {
                Value::Absent(&Absent::Member { parent, name }).place()
            }
            (at, _) => at.place(),
        };
        Complaint {
            message: sentence(self.message),
            place,
            expected: sentence(self.expected),
            actual: sentence(self.actual),
        }
    }
}

/// The children of one element that its content names, for wording a fault of order or count.
pub struct Siblings<'a> {
    pub parent: Node<'a>,
    pub content: &'a Content,
    pub order: &'a Particle,
    /// Each with its symbol.
    pub children: Vec<(Node<'a>, usize)>,
}

impl<'a> Siblings<'a> {
    pub fn fault(&self, mismatch: &Mismatch<'_>) -> Fault<'a> {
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

    fn too_few(&self, symbols: &[usize], min: usize, found: usize) -> Fault<'a> {
        let parent = self.parent.name();
        let labels = self.labels(symbols);
        if found > 0 {
            let message = format!("{parent} has too few {labels}");
            let expected = format!("at least {min}");
            return Fault::new(
                Value::Node(self.parent),
                message,
                expected,
                found.to_string(),
            );
        }
        let lack = match symbols.len() {
            ..=MAX_NAMES_IN_MESSAGE => format!("{parent} has no {labels}"),
            _ => format!("{parent} has none of the elements that it needs one of"),
        };
        let at = Value::Node(self.parent);
        match (symbols.len(), self.content.children[symbols[0]].test.name()) {
            (1, Some(name)) => {
                Fault::new(at, lack, name.to_string(), "absent").lacking(name.local.clone())
            }
            _ => Fault::new(at, lack, labels, "absent"),
        }
    }

    fn misplaced(&self, index: usize, expected: &[usize]) -> Fault<'a> {
        let parent = self.parent.name();
        let (child, symbol) = self.children[index];
        let name = child.name();
        let most = self.order.most(symbol);
        let alike = self.children.iter().filter(|(_, other)| *other == symbol);
        if let Some((extra, _)) = alike.clone().nth(most) {
            let message = format!("{parent} has too many {name}");
            let count = alike.count().to_string();
            return Fault::new(
                Value::Node(*extra),
                message,
                format!("at most {most}"),
                count,
            );
        }
        let rivals: Vec<usize> = (0..self.content.children.len())
            .filter(|other| *other != symbol && !self.order.allows_both(symbol, *other))
            .collect();
        let mut earlier = self.children[..index].iter();
        if let Some((rival, _)) = earlier.find(|(_, other)| rivals.contains(other)) {
            let message = format!("{parent} has both {} and {name}", rival.name());
            return Fault::new(Value::Node(child), message, "one of them", "both");
        }
        let expected = match expected {
            [] => format!("the end of {parent}"),
            symbols => self.labels(symbols),
        };
        Fault::new(
            Value::Node(child),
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

pub fn not_xml(value: Value<'_>) -> Fault<'_> {
    let message = match value {
        Value::Absent(Absent::Member { parent, name }) => {
            let name = if *name == "*" { "element" } else { name };
            let message = format!("{} has no {name}", parent.name());
            return Fault::new(value, message, name, "absent");
        }
        Value::Absent(Absent::Body {
            problem: Some(problem),
            ..
        }) => format!("the body is {problem}"),
        _ => "the body is not XML".to_owned(),
    };
    Fault::new(value, message, "XML", quoted(value))
}

pub fn wrong_namespace<'a>(node: Node<'a>, name: &Name) -> Fault<'a> {
    let message = format!("{} is in the wrong namespace", node.name());
    let expected = match &name.namespaces[..] {
        [] => NO_NAMESPACE.to_owned(),
        namespaces => either(namespaces.iter()),
    };
    Fault::new(
        Value::Node(node),
        message,
        expected,
        node.namespace().unwrap_or(NO_NAMESPACE),
    )
}

/// What an element may hold, in words.
pub fn allowed(content: &Content) -> String {
    match &content.children[..] {
        [] if content.text.is_some() || content.is_mixed => "text only".to_owned(),
        [] => "nothing".to_owned(),
        children => either(children.iter().map(|child| child.test.label())),
    }
}

pub fn full_name(node: Node<'_>) -> String {
    format!(
        "{} in {}",
        node.name(),
        node.namespace().unwrap_or(NO_NAMESPACE)
    )
}

const NO_NAMESPACE: &str = "no namespace";
const MAX_NAMES_IN_MESSAGE: usize = 4;
