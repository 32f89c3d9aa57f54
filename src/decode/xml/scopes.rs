//! Which namespace each prefix stands for, as elements open and close.

use std::borrow::Cow;

use foldhash::HashMap;
use indexmap::IndexSet;

use super::XMLNS;
use super::source::Flaw;
use super::syntax::{Name, brief};
use crate::decode::Problem;

pub struct Scopes<'a> {
    /// Each namespace name once. The empty name undeclares the default namespace.
    names: IndexSet<String, foldhash::fast::RandomState>,
    name_bytes: usize,
    /// From a prefix to its place in `names`. The default namespace has the empty prefix.
    bound: HashMap<&'a str, usize>,
    /// For each declaration in force: its depth, its prefix, and the binding that it hides.
    hidden: Vec<(usize, &'a str, Option<usize>)>,
    depth: usize,
}

impl<'a> Scopes<'a> {
    pub fn new() -> Self {
        Self {
            names: IndexSet::default(),
            name_bytes: 0,
            bound: HashMap::default(),
            hidden: Vec::new(),
            depth: 0,
        }
    }

    /// Opens the scope of an element with these attributes.
    pub fn enter(&mut self, attributes: &[(Name<'a>, Cow<'a, str>)]) -> Result<(), Flaw<'a>> {
        self.depth += 1;
        for (name, namespace) in attributes {
            let prefix = match (name.prefix, name.local) {
                ("", "xmlns") => "",
                ("xmlns", prefix) => prefix,
                _ => continue,
            };
            let reserved =
                prefix == "xmlns" || namespace == XMLNS || (prefix == "xml") != (namespace == XML);
            if reserved || (namespace.is_empty() && !prefix.is_empty()) {
                let attribute = brief(name.written);
                let namespace = brief(namespace);
                let message = format!("{attribute} may not be \"{namespace}\"");
                return Err(Flaw::at(name.written, message));
            }
            let index = self.intern(namespace)?;
            let earlier = self.bound.insert(prefix, index);
            self.hidden.push((self.depth, prefix, earlier));
        }
        Ok(())
    }

    pub fn leave(&mut self) {
        while let Some((_, prefix, earlier)) = self.hidden.pop_if(|last| last.0 == self.depth) {
            match earlier {
                Some(index) => self.bound.insert(prefix, index),
                None => self.bound.remove(prefix),
            };
        }
        self.depth -= 1;
    }

    pub fn of_element(&self, name: Name<'a>) -> Result<Option<&str>, Flaw<'a>> {
        match (self.bound.get(name.prefix), name.prefix) {
            (Some(&index), _) => Ok(Some(&self.names[index])),
            (None, "") => Ok(None),
            (None, "xml") => Ok(Some(XML)),
            (None, prefix) => {
                let message = format!("the prefix {} is not declared", brief(prefix));
                Err(Flaw::at(name.written, message))
            }
        }
    }

    pub fn of_attribute(&self, name: Name<'a>) -> Result<Option<&str>, Flaw<'a>> {
        match (name.prefix, name.local) {
            ("xmlns", _) | ("", "xmlns") => Ok(Some(XMLNS)),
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

const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// Of all the different namespace names together. Each element's is compared with them.
pub const MAX_NAME_BYTES: usize = 16 << 10;
