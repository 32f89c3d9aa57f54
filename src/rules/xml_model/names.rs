//! The names that a model gives to elements and attributes, and its wildcards.

use std::fmt;

use crate::decode::Node;

/// An element's or attribute's name. Two are equal whatever their prefixes.
#[derive(Clone, Debug)]
pub struct Name {
    /// As the pack writes it; empty for no namespace.
    pub prefix: String,
    /// What the prefix stands for; empty for no namespace.
    pub namespaces: Vec<String>,
    pub local: String,
}

impl Name {
    pub fn matches(&self, node: Node<'_>) -> bool {
        node.is_named(&self.local) && is_in(&self.namespaces, node)
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.local == other.local && self.namespaces == other.namespaces
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.prefix.as_str() {
            "" => f.write_str(&self.local),
            prefix => write!(f, "{prefix}:{}", self.local),
        }
    }
}

/// One name, or a wildcard.
#[derive(Clone, Debug, PartialEq)]
pub enum NameTest {
    Named(Name),
    Any,
    In(Vec<String>),
    /// In some namespace other than these.
    Outside(Vec<String>),
}

impl NameTest {
    pub fn name(&self) -> Option<&Name> {
        match self {
            Self::Named(name) => Some(name),
            _ => None,
        }
    }

    /// What a message calls it.
    pub fn label(&self) -> &str {
        match self {
            Self::Named(name) => &name.local,
            Self::Any => "further element",
            Self::In(_) | Self::Outside(_) => "element of another namespace",
        }
    }

    fn matches(&self, node: Node<'_>) -> bool {
        match self {
            Self::Named(name) => name.matches(node),
            Self::Any => true,
            Self::In(namespaces) => is_in(namespaces, node),
            Self::Outside(namespaces) => node.namespace().is_some() && !is_in(namespaces, node),
        }
    }
}

/// The position of the test that `node` meets. A name goes before a wildcard.
pub fn position<'t>(tests: impl Iterator<Item = &'t NameTest>, node: Node<'_>) -> Option<usize> {
    let mut wildcard = None;
    for (index, test) in tests.enumerate().filter(|(_, test)| test.matches(node)) {
        if test.name().is_some() {
            return Some(index);
        }
        wildcard = wildcard.or(Some(index));
    }
    wildcard
}

fn is_in(namespaces: &[String], node: Node<'_>) -> bool {
    match node.namespace() {
        Some(own) => namespaces.iter().any(|namespace| namespace == own),
        None => namespaces.is_empty(),
    }
}
