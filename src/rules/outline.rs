//! Where a pack's definitions are written and what they use, for `gridtap rules`.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indexmap::IndexMap;

use super::pack::Origin;
use super::syntax::Renamed;

/// What a compiled pack remembers of its text.
#[derive(Default)]
pub struct Outline {
    pub definitions: IndexMap<Reference, Written>,
    /// In the order of the pack's rules.
    pub rules: Vec<Written>,
    /// The rows of `first` tables, and whether each has been chosen. Kept only with the examples.
    pub rows: Vec<(Origin, Arc<AtomicBool>)>,
    pub renamed: Renamed,
}

/// A definition, by its kind and name.
pub type Reference = (Kind, String);

/// A rule or definition as it stands in its file.
pub struct Written {
    pub origin: Origin,
    /// The name, signature or id, as the file spells it.
    pub key: String,
    /// For a rule, its position among those of its file.
    pub position: usize,
    /// The definitions that it names itself.
    pub references: Vec<Reference>,
    /// For a rule made by `for`: each name, with its value as JSON.
    pub bindings: Vec<(String, String)>,
}

impl Written {
    pub fn new(origin: Origin, key: &str) -> Self {
        Self {
            origin,
            key: key.to_owned(),
            position: 0,
            references: Vec::new(),
            bindings: Vec::new(),
        }
    }
}

/// The kinds of definition. Each has names of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Check,
    Let,
    Function,
    Table,
    Schema,
    Model,
    Memory,
    Conversation,
}

impl Kind {
    /// The key under which a file lists them.
    pub fn section(self) -> &'static str {
        match self {
            Self::Check => "checks",
            Self::Let => "let",
            Self::Function => "functions",
            Self::Table => "tables",
            Self::Schema => "schemas",
            Self::Model => "xml_models",
            Self::Memory => "memory",
            Self::Conversation => "conversations",
        }
    }

    /// The name in a definition's key, which for a function or check is its signature.
    pub fn name_in(self, key: &str) -> &str {
        match self {
            Self::Function | Self::Check => key.split('(').next().unwrap_or_default().trim(),
            _ => key,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Check => "check",
            Self::Let => "name",
            Self::Function => "function",
            Self::Table => "table",
            Self::Schema => "schema",
            Self::Model => "XML model",
            Self::Memory => "memory",
            Self::Conversation => "conversation",
        }
    }
}
