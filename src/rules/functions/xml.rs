//! Functions of XML elements. Names match by namespace, through the pack's own prefixes.

use super::{Function, or_null};
use crate::decode::{Node, xml};
use crate::rules::eval::{Answer, EvalError, Scope};
use crate::rules::value::{Absent, Value};

pub const FUNCTIONS: &[Function] = &[
    Function::new("child", 2..=2, |scope, [element, path, _]| {
        child(scope, element, path)
    }),
    Function::new("children", 2..=2, |scope, [element, path, _]| {
        let mut found: Vec<Node> = element.as_element().into_iter().collect();
        for step in steps(path) {
            let name = Name::new(scope, step)?;
            found = found
                .iter()
                .flat_map(|node| node.elements())
                .filter(|node| name.fits(*node))
                .collect();
        }
        Ok(scope.arena.list(found.into_iter().map(Value::Node)))
    }),
    Function::new("descendants", 2..=2, |scope, [element, name, _]| {
        let name = Name::new(scope, name.as_str().unwrap_or_default())?;
        let inside = element.as_element().into_iter().flat_map(Node::descendants);
        let found = inside.filter(|node| name.fits(*node)).map(Value::Node);
        Ok(scope
            .arena
            .list(found.filter(|node| node.as_element().is_some())))
    }),
    Function::test("is", 2, "the element {}", |scope, [element, name, _]| {
        let name = Name::new(scope, name.as_str().unwrap_or_default())?;
        Ok(element
            .as_element()
            .is_some_and(|element| name.fits(element))
            .into())
    }),
    Function::new("attr", 2..=2, |scope, [element, name, _]| {
        let (Some(parent), Some(written)) = (element.as_element(), name.as_str()) else {
            return Ok(absence(element));
        };
        let name = Name::new(scope, written)?;
        Ok(
            match parent.attributes().find(|attribute| name.fits(*attribute)) {
                Some(attribute) => Value::Node(attribute),
                None => scope.arena.absent(Absent::Member {
                    parent,
                    name: name.local,
                }),
            },
        )
    }),
    Function::new("text", 1..=1, |scope, [element, ..]| {
        let text = element
            .as_element()
            .and_then(|element| scope.arena.cow(element.text()).as_str());
        Ok(text
            .or(element.as_str())
            .map_or(absence(element), |text| text.trim().into()))
    }),
    Function::new("rawText", 1..=1, |scope, [element, ..]| {
        or_null(|| Some(scope.arena.cow(element.as_element()?.text())))
    }),
    Function::new("resolvedText", 1..=1, |scope, [element, ..]| {
        or_null(|| {
            let element = element.as_element()?;
            let text = scope.arena.str(element.text().trim());
            let (prefix, name) = text.split_once(':').unwrap_or(("", text));
            let namespace = xml::namespace_of(prefix, element);
            Some(
                scope
                    .arena
                    .map([("namespace", namespace.into()), ("name", name.into())]),
            )
        })
    }),
    Function::new("name", 1..=1, |_, [node, ..]| {
        or_null(|| Some(as_node(node)?.name()))
    }),
    Function::new("namespace", 1..=1, |_, [node, ..]| {
        or_null(|| as_node(node)?.namespace())
    }),
    Function::in_context("parent", |_, [node, ..]| {
        or_null(|| as_node(node)?.parent().map(Value::Node))
    }),
];

/// The prefixes that a call of `function` with the literal `path` relies on.
pub fn prefixes<'p>(function: &str, path: &'p str) -> impl Iterator<Item = &'p str> {
    let takes_names = matches!(
        function,
        "child" | "children" | "descendants" | "is" | "attr"
    );
    let names = path.split('/').filter(move |_| takes_names);
    names
        .filter_map(|name| Some(name.split_once(':')?.0))
        .filter(|prefix| *prefix != "*")
}

fn child<'a>(scope: &Scope<'a>, element: Value<'a>, path: Value<'a>) -> Answer<'a> {
    match (element.as_element(), path.as_str()) {
        (Some(parent), Some(path)) => first_at(scope, parent, path),
        _ => Ok(absence(element)),
    }
}

/// The first element at `path`, or else the first step on the way that is missing.
fn first_at<'a>(scope: &Scope<'a>, parent: Node<'a>, path: &'a str) -> Answer<'a> {
    let (step, rest) = path.split_once('/').unwrap_or((path, ""));
    let name = Name::new(scope, step)?;
    let mut missing = None;
    for element in parent.elements().filter(|element| name.fits(*element)) {
        match rest {
            "" => return Ok(Value::Node(element)),
            _ => match first_at(scope, element, rest)? {
                found @ Value::Node(_) => return Ok(found),
                absent => missing = missing.or(Some(absent)),
            },
        }
    }
    Ok(missing.unwrap_or_else(|| {
        scope.arena.absent(Absent::Member {
            parent,
            name: name.local,
        })
    }))
}

fn steps(path: Value<'_>) -> impl Iterator<Item = &str> {
    path.as_str().unwrap_or_default().split('/')
}

fn as_node(value: Value<'_>) -> Option<Node<'_>> {
    match value {
        Value::Node(node) => Some(node),
        _ => None,
    }
}

/// Null, which keeps the place of what was already absent.
fn absence(value: Value<'_>) -> Value<'_> {
    if matches!(value, Value::Absent(_)) {
        value
    } else {
        Value::Null
    }
}

struct Name<'a> {
    /// `None` is any namespace, and an empty list is no namespace.
    namespaces: Option<&'a [String]>,
    local: &'a str,
}

impl<'a> Name<'a> {
    fn new(scope: &Scope<'a>, written: &'a str) -> Result<Self, EvalError<'a>> {
        let (namespaces, local) = match written.split_once(':') {
            None if written == "*" => (None, written),
            None => (Some(&[][..]), written),
            Some(("*", local)) => (None, local),
            Some((prefix, local)) => match scope.resources.namespaces.get(prefix) {
                Some(names) => (Some(names.as_slice()), local),
                None => {
                    return Err(
                        scope.error(format!("the prefix `{prefix}` is not in `namespaces`"))
                    );
                }
            },
        };
        Ok(Self { namespaces, local })
    }

    fn fits(&self, node: Node<'_>) -> bool {
        (self.local == "*" || node.is_named(self.local))
            && self.namespaces.is_none_or(|names| match node.namespace() {
                Some(namespace) => names.iter().any(|name| name == namespace),
                None => names.is_empty(),
            })
    }
}
