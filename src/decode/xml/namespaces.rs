//! Which namespace each prefix stands for, as elements open and close.

use std::borrow::Cow;

use foldhash::HashMap;
use indexmap::IndexSet;

use super::source::ParseError;
use super::syntax::{Name, truncated};
use super::{XML_NAMESPACE, XMLNS_NAMESPACE};
use crate::decode::Problem;

/// The namespace declarations in force at the parser's position.
pub struct NamespaceScopes<'a> {
    /// Each namespace name once. The empty name undeclares the default namespace.
    names: IndexSet<String, foldhash::fast::RandomState>,
    name_bytes: usize,
    /// From a prefix to its place in `names`. The default namespace has the empty prefix.
    bindings: HashMap<&'a str, usize>,
    /// For each declaration in force: its depth, its prefix, and the binding that it hides.
    shadowed: Vec<(usize, &'a str, Option<usize>)>,
    depth: usize,
}

impl<'a> NamespaceScopes<'a> {
    pub fn new() -> Self {
        Self {
            names: IndexSet::default(),
            name_bytes: 0,
            bindings: HashMap::default(),
            shadowed: Vec::new(),
            depth: 0,
        }
    }

    /// Opens the scope of an element with these attributes.
    pub fn enter(&mut self, attributes: &[(Name<'a>, Cow<'a, str>)]) -> Result<(), ParseError<'a>> {
        self.depth += 1;
        for (name, namespace) in attributes {
            let prefix = match (name.prefix, name.local) {
                ("", "xmlns") => "",
                ("xmlns", prefix) => prefix,
                _ => continue,
            };
            let reserved = prefix == "xmlns"
                || namespace == XMLNS_NAMESPACE
                || (prefix == "xml") != (namespace == XML_NAMESPACE);
            if reserved || (namespace.is_empty() && !prefix.is_empty()) {
                let attribute = truncated(name.written);
                let namespace = truncated(namespace);
                let message = format!("{attribute} may not be \"{namespace}\"");
                return Err(ParseError::at(name.written, message));
            }
            let index = self.intern(namespace)?;
            let earlier = self.bindings.insert(prefix, index);
            self.shadowed.push((self.depth, prefix, earlier));
        }
        Ok(())
    }

    pub fn leave(&mut self) {
        while let Some((_, prefix, earlier)) = self.shadowed.pop_if(|last| last.0 == self.depth) {
            match earlier {
                Some(index) => self.bindings.insert(prefix, index),
                None => self.bindings.remove(prefix),
            };
        }
        self.depth -= 1;
    }

    pub fn of_element(&self, name: Name<'a>) -> Result<Option<&str>, ParseError<'a>> {
        match (self.bindings.get(name.prefix), name.prefix) {
            (Some(&index), _) => Ok(Some(&self.names[index])),
            (None, "") => Ok(None),
            (None, "xml") => Ok(Some(XML_NAMESPACE)),
            (None, prefix) => {
                let message = format!("the prefix {} is not declared", truncated(prefix));
                Err(ParseError::at(name.written, message))
            }
        }
    }

    pub fn of_attribute(&self, name: Name<'a>) -> Result<Option<&str>, ParseError<'a>> {
        match (name.prefix, name.local) {
            ("xmlns", _) | ("", "xmlns") => Ok(Some(XMLNS_NAMESPACE)),
            ("", _) => Ok(None),
            _ => self.of_element(name),
        }
    }

    fn intern(&mut self, namespace: &str) -> Result<usize, Problem> {
        if let Some(index) = self.names.get_index_of(namespace) {
            return Ok(index);
        }
        self.name_bytes += namespace.len();
        if self.name_bytes > MAX_NAME_BYTES {
            let reason = format!("its namespace names take more than {MAX_NAME_BYTES} bytes");
            return Err(Problem::Unreadable(reason));
        }
        Ok(self.names.insert_full(namespace.to_owned()).0)
    }
}

/// The total size of a document's different namespace names. It bounds the cost of looking one up.
pub const MAX_NAME_BYTES: usize = 16 << 10;
