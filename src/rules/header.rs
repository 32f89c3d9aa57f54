//! What is known of a pack without compiling it.

use indexmap::IndexMap;

use super::Traits;
use super::compile;
use super::eval::Resources;
use super::expr::Program;
use super::facts::Fact;
use super::source::{PackError, SourceFile};
use super::syntax::{File, line};

/// Each prefix's namespace names.
pub type Namespaces = foldhash::HashMap<String, Vec<String>>;

/// The keys that stand only in `pack.yaml`.
pub struct Header {
    pub name: String,
    pub title: String,
    pub version: String,
    pub roles: Vec<String>,
    /// The role of a party that the traffic does not show, as an index into `roles`.
    pub unknown_role: Option<u8>,
    pub facts: IndexMap<String, Fact>,
    pub traits: Traits,
    pub recognise: Option<Program>,
    /// All that `recognise` may use: the namespaces.
    pub resources: Resources,
}

impl Header {
    pub fn new(source: &SourceFile, file: File) -> Result<Self, PackError> {
        let Some(name) = file.name else {
            return Err(source
                .error(1, "the pack has no `name`")
                .hint("start the file with `name: my-pack`"));
        };
        if file.roles.len() > usize::from(u8::MAX) {
            return Err(source.error(source.line_with(1, "roles:"), "there are too many roles"));
        }
        let unknown_role = file.unknown_role.map(|name| {
            let position = file.roles.iter().position(|role| *role == name.value);
            position.map(|position| position as u8).ok_or_else(|| {
                let error = source.error(line(&name), format!("unknown role `{}`", name.value));
                error.hint("list it under `roles`")
            })
        });
        let unknown_role = unknown_role.transpose()?;
        let mut facts = IndexMap::new();
        for (name, fact) in file.facts {
            let mistake =
                |cause| source.error(line(&fact), format!("the default of `{name}` {cause}"));
            let checked = fact.value.clone().checked().map_err(mistake)?;
            facts.insert(name, checked);
        }
        let namespaces = file.namespaces.iter();
        let mut header = Self {
            title: file.title.unwrap_or_else(|| name.value.clone()),
            name: name.value,
            version: file.version.unwrap_or_else(|| "1".to_owned()),
            roles: file.roles,
            unknown_role,
            facts,
            traits: file.traits.unwrap_or_default(),
            recognise: None,
            resources: Resources {
                namespaces: namespaces
                    .map(|(prefix, names)| (prefix.clone(), names.as_slice().to_vec()))
                    .collect(),
                ..Resources::default()
            },
        };
        if let Some(field) = &file.recognise {
            header.recognise = Some(compile::recogniser(&header, source, field)?);
        }
        Ok(header)
    }
}
