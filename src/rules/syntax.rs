//! A pack's files as they are written. `docs/reference/rule-language.md` describes each key.

use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;
use serde_saphyr::Spanned;
use serde_saphyr::granit_parser::{Event, Parser};

use super::Traits;
use super::facts::Fact;
use super::outline::Kind;
use super::source::{PackError, SourceFile};
use crate::util::suggest;

/// An expression or template, or a list or map of them.
pub type Field = Spanned<Json>;
/// A name, with its line.
pub type Name = Spanned<String>;
/// Named fields, in the order in which they are written.
pub type Fields = IndexMap<String, Field>;
/// The checks of a rule, or a named list of them.
pub type Checks = Vec<Spanned<Check>>;

pub fn line<T>(field: &Spanned<T>) -> usize {
    field.defined.line() as usize
}

/// One YAML file of a pack.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct File {
    pub name: Option<Name>,
    pub title: Option<String>,
    pub version: Option<String>,
    pub extends: Option<Name>,
    /// The extension was written for today's pack, whatever it looks like.
    pub current: bool,
    pub roles: Vec<String>,
    pub unknown_role: Option<Name>,
    pub recognise: Option<Field>,
    pub namespaces: IndexMap<String, Names>,
    pub facts: IndexMap<String, Spanned<Fact>>,
    pub traits: Option<Traits>,

    pub tables: Fields,
    #[serde(rename = "let")]
    pub lets: Fields,
    pub functions: Fields,
    pub checks: IndexMap<String, Spanned<Checks>>,
    pub schemas: Fields,
    pub xml_models: IndexMap<String, Spanned<String>>,
    pub endpoints: IndexMap<String, Spanned<Endpoint>>,
    pub rules: Vec<Rule>,
    pub memory: IndexMap<String, Memory>,
    pub remember: Vec<Write>,
    pub conversations: IndexMap<String, Spanned<Conversation>>,
    pub groups: IndexMap<String, String>,
    pub cases: Vec<Case>,
    pub credits: Vec<Credit>,
    pub drive: Option<Drive>,
    pub samples: Fields,
    pub examples: Vec<Example>,
    pub renamed: Option<Renamed>,
}

impl File {
    pub fn parse(source: &SourceFile) -> Result<Self, PackError> {
        parse_yaml::<Option<Self>>(source).map(Option::unwrap_or_default)
    }

    /// The kind and name of everything that it defines.
    pub fn definitions(&self) -> impl Iterator<Item = (Kind, &str)> {
        fn of<T>(kind: Kind, entries: &IndexMap<String, T>) -> impl Iterator<Item = (Kind, &str)> {
            entries.keys().map(move |key| (kind, kind.name_in(key)))
        }
        of(Kind::Table, &self.tables)
            .chain(of(Kind::Let, &self.lets))
            .chain(of(Kind::Function, &self.functions))
            .chain(of(Kind::Check, &self.checks))
            .chain(of(Kind::Schema, &self.schemas))
            .chain(of(Kind::Schema, &self.xml_models))
            .chain(of(Kind::Memory, &self.memory))
            .chain(of(Kind::Conversation, &self.conversations))
    }

    /// Drops the definitions that are not to be kept. XML models stay, since they are merged.
    pub fn retain_definitions(&mut self, keep: impl Fn(Kind, &str) -> bool) {
        let keep = |kind: Kind, key: &str| keep(kind, kind.name_in(key));
        self.tables.retain(|key, _| keep(Kind::Table, key));
        self.lets.retain(|key, _| keep(Kind::Let, key));
        self.functions.retain(|key, _| keep(Kind::Function, key));
        self.checks.retain(|key, _| keep(Kind::Check, key));
        self.schemas.retain(|key, _| keep(Kind::Schema, key));
        self.memory.retain(|key, _| keep(Kind::Memory, key));
        self.conversations
            .retain(|key, _| keep(Kind::Conversation, key));
    }

    /// The first key here that belongs in `pack.yaml` only.
    pub fn header_key(&self) -> Option<&'static str> {
        let keys = [
            ("name", self.name.is_some()),
            ("title", self.title.is_some()),
            ("version", self.version.is_some()),
            ("roles", !self.roles.is_empty()),
            ("unknown_role", self.unknown_role.is_some()),
            ("recognise", self.recognise.is_some()),
            ("namespaces", !self.namespaces.is_empty()),
            ("facts", !self.facts.is_empty()),
            ("traits", self.traits.is_some()),
        ];
        keys.into_iter()
            .find(|(_, present)| *present)
            .map(|(key, _)| key)
    }
}

pub fn parse_yaml<T: DeserializeOwned>(source: &SourceFile) -> Result<T, PackError> {
    // The limit on a file's size already bounds these, and a large OpenAPI document passes the defaults.
    let mut budget = serde_saphyr::Budget::default();
    (budget.max_events, budget.max_nodes) = (usize::MAX, MAX_YAML_NODES);
    let options =
        serde_saphyr::options! { strict_booleans: true, with_snippet: false, budget: Some(budget) };
    serde_saphyr::from_str_with_options(&source.text, options)
        .map_err(|error| yaml_error(source, &error))
}

/// Refuses YAML tags, which are dropped in silence: `!has(x) && y` would read as `y`.
pub fn refuse_tags(source: &SourceFile) -> Result<(), PackError> {
    // Any other mistake is left to `parse_yaml`, which words it better.
    for (event, span) in Parser::new_from_str(&source.text).map_while(Result::ok) {
        if let Event::Scalar { tag: Some(tag), .. }
        | Event::SequenceStart { tag: Some(tag), .. }
        | Event::MappingStart { tag: Some(tag), .. } = event
            && !tag.is_yaml_core_schema()
        {
            let line = span.tag_start().unwrap_or(span.start).line();
            let error = source.error(
                line,
                "YAML reads a value that starts with `!` as a tag, and drops it",
            );
            return Err(error.hint("put the value in quotes, or write it as a `>-` block; for a check, `forbid:` needs no `!`"));
        }
    }
    Ok(())
}

const MAX_YAML_NODES: usize = 4_000_000;

fn yaml_error(source: &SourceFile, error: &serde_saphyr::Error) -> PackError {
    let line = error
        .location()
        .map_or(1, |location| location.line() as usize);
    if let serde_saphyr::Error::SerdeUnknownField {
        field, expected, ..
    } = error.original_error()
    {
        let error = source.error(line, format!("unknown key `{field}`"));
        return error.hint(suggest::hint(field, expected.iter().copied()));
    }
    let text = error.render_with_formatter(&serde_saphyr::UserMessageFormatter);
    let message = text.split(" at line ").next().unwrap_or(&text);
    let hint = match error.original_error() {
        serde_saphyr::Error::SerdeMissingField { .. } => {
            "add it to this entry, or mend the indentation of its lines"
        }
        _ => {
            "mind the indentation; quote a value that holds `: ` or starts with `[`, `{` or `!`, or write it as a `>-` block"
        }
    };
    source.error(line, message).hint(hint)
}

/// What became of the files and definitions of release 0.1.0.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Renamed {
    pub files: IndexMap<String, Option<Names>>,
    pub tables: NewNames,
    #[serde(rename = "let")]
    pub lets: NewNames,
    pub functions: NewNames,
    pub schemas: NewNames,
    pub memory: NewNames,
    pub conversations: NewNames,
}

/// Each old name's new one, or `None` where nothing has the old meaning.
pub type NewNames = IndexMap<String, Option<String>>;

impl Renamed {
    /// What has the meaning today that the released `name` had.
    pub fn successor<'n>(&'n self, kind: Kind, name: &'n str) -> Option<&'n str> {
        let names = match kind {
            Kind::Check | Kind::Model => return Some(name),
            Kind::Let => &self.lets,
            Kind::Function => &self.functions,
            Kind::Table => &self.tables,
            Kind::Schema => &self.schemas,
            Kind::Memory => &self.memory,
            Kind::Conversation => &self.conversations,
        };
        names.get(name).map_or(Some(name), Option::as_deref)
    }
}

/// One name, or a list of them.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "a name or a list of names")]
pub enum Names {
    One(String),
    Many(Vec<String>),
}

impl Names {
    pub fn as_slice(&self) -> &[String] {
        match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Many(names) => names,
        }
    }
}

/// The keys with which an entry picks its items.
#[derive(Clone, Copy)]
pub struct Selecting<'f> {
    pub each: &'f Fields,
    pub lets: &'f Fields,
    pub given: Option<&'f Field>,
}

/// Declares an entry that has the selecting keys. Serde's `flatten` would lose lines and unknown keys.
macro_rules! entry {
    ($name:ident, $given:literal { $($fields:tt)* }) => {
        #[doc = concat!("A `", stringify!($name), "` as it is written.")]
        #[derive(Clone, Debug, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            #[serde(default)]
            each: Fields,
            #[serde(default, rename = "let")]
            lets: Fields,
            #[serde(rename = $given)]
            given: Option<Field>,
            $($fields)*
        }

        impl $name {
            pub fn selecting(&self) -> Selecting<'_> {
                Selecting { each: &self.each, lets: &self.lets, given: self.given.as_ref() }
            }
        }
    };
}

/// A kind of request, by its method and path.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Endpoint {
    pub title: Option<String>,
    pub method: Option<Names>,
    pub path: Option<Spanned<Names>>,
    pub given: Option<Field>,
    pub client: Option<Name>,
    pub server: Option<Name>,
    #[serde(default)]
    pub tags: Vec<String>,
    #[serde(default)]
    pub with: serde_json::Map<String, Json>,
    pub threshold_ms: Option<Field>,
}

impl Endpoint {
    /// What rules read as `endpoint`.
    pub fn data(&self, name: &str) -> serde_json::Map<String, Json> {
        let mut data = self.with.clone();
        data.entry("name").or_insert(name.into());
        data.entry("title")
            .or_insert(self.title.as_deref().unwrap_or(name).into());
        data.entry("tags").or_insert(self.tags.clone().into());
        data
    }
}

entry!(Rule, "given" {
    #[serde(default, rename = "for")]
    pub rows: Fields,
    pub id: Name,
    pub title: String,
    pub source: Option<String>,
    pub erratum: Option<String>,
    pub from: Option<Field>,
    pub party: Option<Field>,
    pub role: Option<Field>,
    pub on: Option<Spanned<Names>>,
    pub conversation: Option<Name>,
    pub about: Option<Field>,
    pub excused_by: Option<Field>,
    pub then: Checks,
    pub pass: Option<Field>,
});

entry!(Check, "if" {
    pub check: Option<Field>,
    pub forbid: Option<Field>,
    #[serde(rename = "use")]
    pub uses: Option<Name>,
    #[serde(default)]
    pub with: Fields,
    pub erratum: Option<Field>,
    pub schema: Option<Field>,
    pub of: Option<Field>,
    #[serde(rename = "else")]
    pub otherwise: Option<Field>,
    pub message: Option<Field>,
    pub at: Option<Field>,
    pub expected: Option<Field>,
    pub actual: Option<Field>,
    pub about: Option<Field>,
    #[serde(default, rename = "continue")]
    pub continues: bool,
});

/// A store of what earlier exchanges showed.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Memory {
    pub per: Field,
    pub limit: Option<usize>,
}

entry!(Write, "given" {
    #[serde(rename = "in")]
    pub memory: Name,
    pub on: Option<Spanned<Names>>,
    pub key: Field,
    pub value: Option<Field>,
});

/// How exchanges are joined to be judged together.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Conversation {
    pub title: Option<Field>,
    pub steps: Vec<Step>,
    #[serde(default)]
    pub needs: Vec<Name>,
    pub done: Option<Field>,
    pub waiting: Option<Field>,
    pub idle_seconds: Option<f64>,
    pub keep: Option<std::num::NonZeroUsize>,
    pub limit: Option<std::num::NonZeroUsize>,
}

entry!(Step, "given" {
    pub name: String,
    pub on: Option<Spanned<Names>>,
    pub keys: Field,
    pub data: Option<Field>,
    pub label: Option<Field>,
    pub part: Option<Field>,
    pub once: Option<Field>,
    pub order: Option<Field>,
});

entry!(Case, "given" {
    pub id: Field,
    pub title: Field,
    pub aliases: Option<Field>,
    pub groups: Option<Field>,
    pub cell: Option<Field>,
    pub rules: Field,
    pub hint: Option<Field>,
    pub steps: Option<Field>,
    pub by_hand: Option<Field>,
});

entry!(Credit, "given" {
    pub on: Option<Spanned<Names>>,
    pub conversation: Option<Name>,
    pub case: Field,
    pub outcome: Option<Field>,
    pub note: Option<Field>,
    pub pending: Option<Field>,
    pub about: Option<Field>,
});

/// The requests that `gridtap drive` sends.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Drive {
    pub writes: Option<String>,
    pub token: Option<Need>,
    #[serde(default)]
    pub steps: Vec<DriveStep>,
    #[serde(default)]
    pub cleanup: Vec<DriveStep>,
}

/// Whether `drive` needs a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Need {
    Required,
    Optional,
}

entry!(DriveStep, "given" {
    pub name: Field,
    pub covers: Option<Field>,
    pub skip: Option<Field>,
    pub send: Option<Field>,
    #[serde(default)]
    pub save: Fields,
    pub stop: Option<Field>,
    #[serde(default)]
    pub then: Vec<DriveStep>,
});

entry!(Example, "given" {
    pub name: Field,
    pub facts: Option<Field>,
    pub literal: Option<Field>,
    pub named: Option<Field>,
    pub taps: Option<Field>,
    pub exchanges: Field,
    pub expect: Option<Field>,
    pub cases: Option<Field>,
    pub others: Option<Field>,
});
