//! Facts: what a pack declares, and the user's values converted to fit.

use anyhow::{anyhow, bail};
use serde::Deserialize;
use serde_json::Value as Json;

use super::header::Header;
use crate::decode::Tree;
use crate::util::suggest;

/// Something that the wire cannot show, as a pack declares it.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fact {
    pub about: String,
    #[serde(default, rename = "type")]
    pub kind: Kind,
    /// The type of a list's items or a map's values.
    #[serde(default)]
    of: Kind,
    #[serde(default)]
    pub default: Json,
    #[serde(default)]
    pub one_of: Vec<Json>,
    /// The keys that a map may have; empty for any.
    #[serde(default)]
    keys: Vec<String>,
}

/// The type of a fact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[default]
    String,
    Int,
    Number,
    Bool,
    List,
    Map,
}

impl Kind {
    pub fn describe(self) -> &'static str {
        match self {
            Self::String => "text",
            Self::Int => "a whole number",
            Self::Number => "a number",
            Self::Bool => "true or false",
            Self::List => "a list",
            Self::Map => "a map",
        }
    }
}

impl Fact {
    /// With its default converted like any value.
    pub(super) fn checked(mut self) -> Result<Self, String> {
        if !self.default.is_null() {
            self.default = self.convert(self.kind, self.of, &self.default)?;
        }
        Ok(self)
    }

    /// An error completes a sentence that starts with the fact's name.
    fn convert(&self, kind: Kind, inner: Kind, value: &Json) -> Result<Json, String> {
        let text = match value {
            Json::String(text) => text.trim().to_owned(),
            other => other.to_string(),
        };
        let item = |item: &Json| self.convert(inner, Kind::String, item);
        let written_as_json = |opening| {
            text.starts_with(opening)
                .then(|| text.parse::<Json>().ok())
                .flatten()
        };
        let converted = match (kind, value) {
            (Kind::List, Json::Array(items)) => return items.iter().map(item).collect(),
            (Kind::List, _) => {
                let parts = text
                    .split(',')
                    .map(str::trim)
                    .filter(|part| !part.is_empty());
                return self.convert(
                    kind,
                    inner,
                    &written_as_json('[').unwrap_or_else(|| parts.collect()),
                );
            }
            (Kind::Map, Json::Object(members)) => {
                return members
                    .iter()
                    .map(|(key, value)| Ok((self.key(key)?.to_owned(), item(value)?)))
                    .collect();
            }
            (Kind::Map, _) => {
                let pair = |part: &str| {
                    part.split_once(['=', ':'])
                        .map(|(key, value)| (key.trim().to_owned(), Json::from(value)))
                };
                match written_as_json('{').or_else(|| text.split(',').map(pair).collect()) {
                    Some(members) => return self.convert(kind, inner, &members),
                    None => None,
                }
            }
            (_, Json::Array(_) | Json::Object(_) | Json::Null) => None,
            (Kind::String, _) => Some(text.as_str().into()),
            (Kind::Int, _) => text.parse::<i64>().ok().map(Json::from),
            (Kind::Number, _) => text.parse::<serde_json::Number>().ok().map(Json::from),
            (Kind::Bool, _) => match text.to_ascii_lowercase().as_str() {
                "true" | "yes" | "on" | "1" => Some(true.into()),
                "false" | "no" | "off" | "0" => Some(false.into()),
                _ => None,
            },
        };
        let converted =
            converted.ok_or_else(|| format!("must be {}, not `{text}`", kind.describe()))?;
        if self.one_of.is_empty() || self.one_of.contains(&converted) {
            return Ok(converted);
        }
        let allowed = self.allowed();
        Err(format!(
            "cannot be `{text}`; {}",
            suggest::hint(&text, allowed.iter().map(String::as_str))
        ))
    }

    fn key<'k>(&self, key: &'k str) -> Result<&'k str, String> {
        if self.keys.is_empty() || self.keys.iter().any(|known| known == key) {
            return Ok(key);
        }
        let hint = suggest::hint(key, self.keys.iter().map(String::as_str));
        Err(format!("has no key `{key}`; {hint}"))
    }

    /// The values of `one_of`, as a user would type them.
    pub fn allowed(&self) -> Vec<String> {
        let typed = |value: &Json| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        };
        self.one_of.iter().map(typed).collect()
    }
}

/// A pack's facts, in the order that it declares them, as they are being set.
pub struct FactValues<'h> {
    header: &'h Header,
    /// The user named or brought this pack, so a name that other packs have too is meant for it.
    is_preferred: bool,
    values: Vec<Json>,
}

impl<'h> FactValues<'h> {
    pub fn new(header: &'h Header, is_preferred: bool) -> Self {
        let values = header
            .facts
            .values()
            .map(|fact| fact.default.clone())
            .collect();
        Self {
            header,
            is_preferred,
            values,
        }
    }

    pub fn values(&self) -> Vec<Tree> {
        self.values.iter().map(Tree::from).collect()
    }

    /// Whether the pack has such a fact.
    fn set(&mut self, name: &str, value: &Json) -> Result<bool, String> {
        let name = name
            .strip_prefix(&format!("{}.", self.header.name))
            .unwrap_or(name);
        for ((declared, fact), slot) in self.header.facts.iter().zip(&mut self.values) {
            match strip_name(name, declared).map(|rest| (rest, rest.strip_prefix('.'))) {
                Some(("", _)) => *slot = fact.convert(fact.kind, fact.of, value)?,
                Some((_, Some(key))) if fact.kind == Kind::Map => {
                    slot[fact.key(key)?] = fact.convert(fact.of, Kind::String, value)?;
                }
                _ => continue,
            }
            return Ok(true);
        }
        Ok(false)
    }
}

/// Sets a fact in the packs that take it. A name that none takes is refused.
pub fn assign(pack_facts: &mut [FactValues<'_>], name: &str, value: &Json) -> anyhow::Result<()> {
    let mut taken = false;
    for preferred in [true, false] {
        let is_open = !taken;
        for values in pack_facts
            .iter_mut()
            .filter(|values| is_open && values.is_preferred == preferred)
        {
            taken |= values
                .set(name, value)
                .map_err(|cause| anyhow!("the fact `{name}` {cause}"))?;
        }
    }
    match value {
        _ if taken => Ok(()),
        Json::Object(members) if !members.is_empty() => members
            .iter()
            .try_for_each(|(key, value)| assign(pack_facts, &format!("{name}.{key}"), value)),
        _ => {
            let known = || {
                pack_facts
                    .iter()
                    .flat_map(|values| values.header.facts.keys())
                    .map(String::as_str)
            };
            let stem = name.split('.').next().unwrap_or(name);
            match suggest::nearest(name, known()).or_else(|| suggest::nearest(stem, known())) {
                Some(near) => bail!("no pack takes the fact `{name}`; did you mean `{near}`?"),
                None => bail!(
                    "no pack takes the fact `{name}`; `gridtap rules list --facts` lists them"
                ),
            }
        }
    }
}

/// What follows `declared` at the start of `name`, where `-` and `_` count as the same.
fn strip_name<'n>(name: &'n str, declared: &str) -> Option<&'n str> {
    let (start, rest) = name.split_at_checked(declared.len())?;
    (start.replace('-', "_") == declared.replace('-', "_")).then_some(rest)
}
