//! `gridtap.toml`. `docs/reference/configuration.md` describes it.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use serde::Deserialize;
use serde_json::Value;
use toml::Spanned;

use crate::decode::text;
use crate::judge::Waiver;
use crate::ledger::TestScope;
use crate::net::{HostConfig, IdentityConfig, RouteConfig};
use crate::proxy::InjectionRule;
use crate::util::suggest;
use crate::util::text::escape_control;

pub const DEFAULT_FILE: &str = "gridtap.toml";

const MAX_BYTES: u64 = 16 << 20;

const STARTUP_ONLY: [&str; 6] = ["route", "identity", "host", "inject", "secrets", "jwks"];

/// The contents of `gridtap.toml`. Its paths are relative to the working folder by the time it is loaded.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    pub packs: Option<Vec<String>>,
    pub rules: Option<Vec<PathBuf>>,
    pub openapi: Option<Vec<PathBuf>>,
    pub under_test: Option<String>,
    pub literal: Option<bool>,
    pub secrets: Vec<String>,
    pub strict: Option<bool>,
    pub suites: Option<Vec<String>>,
    ignore: Option<Spanned<OneOrMore>>,
    pub companies: BTreeMap<String, String>,
    pub report: ReportConfig,
    pub jwks: Vec<PathBuf>,
    facts: toml::Table,
    waiver: Vec<Spanned<Waiver>>,
    #[serde(rename = "route")]
    pub routes: Vec<RouteConfig>,
    #[serde(rename = "identity")]
    pub identities: Vec<IdentityConfig>,
    #[serde(rename = "host")]
    pub hosts: Vec<HostConfig>,
    #[serde(rename = "inject")]
    pub injections: Vec<InjectionRule>,
    /// The keys that are read only at the start, as they were written.
    #[serde(skip)]
    pub startup_only: toml::Table,
}

/// The `[report]` table.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ReportConfig {
    pub title: Option<String>,
    pub mask_personal: bool,
    pub notes: Option<bool>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a filter in quotes, or a list of them")]
enum OneOrMore {
    One(String),
    More(Vec<String>),
}

impl Config {
    /// A file that was named must exist; the default one need not.
    pub fn load(named: Option<&Path>) -> anyhow::Result<Self> {
        let path = named.unwrap_or(Path::new(DEFAULT_FILE));
        let mut bytes = Vec::new();
        match File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)) {
            Err(error) if error.kind() == ErrorKind::NotFound && named.is_none() => {}
            read => drop(read.with_context(|| format!("cannot read {}", path.display()))?),
        }
        let mut config = Self::parse(&bytes).with_context(|| path.display().to_string())?;
        config.rebase(path.parent().unwrap_or(Path::new("")));
        Ok(config)
    }

    pub(super) fn parse(bytes: &[u8]) -> anyhow::Result<Self> {
        ensure!(
            bytes.len() as u64 <= MAX_BYTES,
            "it is larger than {} MiB",
            MAX_BYTES >> 20
        );
        let text = text::decode(bytes).map_err(|problem| anyhow!("{problem}; save it as UTF-8"))?;
        let text = tidy(&text);
        let mut config: Self = toml::from_str(&text).map_err(|error| {
            let at = error.span().map(|span| span.start);
            anyhow!(placed(&text, at, &explained(error.message())))
        })?;
        if let Some(waiver) = config
            .waiver
            .iter()
            .find(|waiver| waiver.get_ref().reason.trim().is_empty())
        {
            bail!(placed(
                &text,
                Some(waiver.span().start),
                "a waiver needs a reason"
            ));
        }
        for filter in config.ignore().unwrap_or_default() {
            if let Err(error) = TestScope::ignore_filter(&filter) {
                let at = config.ignore.as_ref().map(|ignore| ignore.span().start);
                bail!(placed(
                    &text,
                    at,
                    &format!("cannot ignore `{filter}`: {error}")
                ));
            }
        }
        config.startup_only = toml::from_str(&text)?;
        config
            .startup_only
            .retain(|key, _| STARTUP_ONLY.contains(&key));
        Ok(config)
    }

    /// Tables become dotted names, as on the command line, so that a flag can change one entry.
    pub fn facts(&self) -> BTreeMap<String, Value> {
        let mut facts = BTreeMap::new();
        for (name, value) in &self.facts {
            flatten(name.clone(), value, &mut facts);
        }
        facts
    }

    /// The filters for traffic that is no part of the test.
    pub fn ignore(&self) -> Option<Vec<String>> {
        Some(match self.ignore.as_ref()?.get_ref() {
            OneOrMore::One(filter) => vec![filter.clone()],
            OneOrMore::More(filters) => filters.clone(),
        })
    }

    pub fn waivers(&self) -> impl Iterator<Item = &Waiver> {
        self.waiver.iter().map(Spanned::get_ref)
    }

    fn rebase(&mut self, folder: &Path) {
        let packs = self.rules.iter_mut().chain(&mut self.openapi).flatten();
        for path in packs.chain(&mut self.jwks) {
            *path = folder.join(&path);
        }
        self.routes
            .iter_mut()
            .for_each(|route| route.rebase(folder));
        self.identities
            .iter_mut()
            .for_each(|identity| identity.rebase(folder));
        self.hosts.iter_mut().for_each(|host| host.rebase(folder));
    }
}

/// One kind of line end, and none of what editors and old tools add at either end of a file.
fn tidy(text: &str) -> String {
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\0', '\x1a']);
    text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

fn flatten(name: String, value: &toml::Value, facts: &mut BTreeMap<String, Value>) {
    match value {
        toml::Value::Table(table) if !table.is_empty() => {
            for (key, value) in table {
                flatten(format!("{name}.{key}"), value, facts);
            }
        }
        _ => drop(facts.insert(name, json(value))),
    }
}

fn json(value: &toml::Value) -> Value {
    match value {
        toml::Value::String(text) => text.as_str().into(),
        toml::Value::Integer(number) => (*number).into(),
        toml::Value::Float(number) if number.is_finite() => (*number).into(),
        toml::Value::Float(number) => number.to_string().into(),
        toml::Value::Boolean(truth) => (*truth).into(),
        toml::Value::Datetime(time) => time.to_string().into(),
        toml::Value::Array(items) => items.iter().map(json).collect(),
        toml::Value::Table(table) => {
            (table.iter().map(|(key, value)| (key.clone(), json(value)))).collect()
        }
    }
}

/// serde's message in the words of a TOML file, with a suggestion for a misspelt name.
fn explained(message: &str) -> String {
    let mut names = message.split('`').skip(1).step_by(2);
    let mut unknown = |what: &str| {
        let typed = names.next().unwrap_or_default();
        let known: Vec<&str> = names.by_ref().collect();
        let plural = known
            .iter()
            .find(|name| typed.strip_suffix("ies") == name.strip_suffix('y').or(Some(name)));
        let hint = suggest::hint(plural.unwrap_or(&typed), known.iter().copied());
        format!("unknown {what} `{typed}`; {hint}")
    };
    match message {
        _ if message.starts_with("unknown field") => unknown("key"),
        _ if message.starts_with("unknown variant") => unknown("value"),
        _ if message.contains("escaped value") || message.contains("unicode value") => {
            format!("{message}; put a path with backslashes in single quotes")
        }
        "invalid type: map, expected a sequence" => {
            "expected a list: [\"one\", \"two\"], or a [[section]] in double brackets".to_owned()
        }
        _ => message
            .replace("missing field", "missing key")
            .replace("expected a sequence", "expected a list in square brackets"),
    }
}

/// The message with its place. The line itself is not shown, as it may hold a password.
fn placed(text: &str, offset: Option<usize>, message: &str) -> String {
    let message = escape_control(message);
    match offset.and_then(|offset| text.get(..offset)) {
        Some(before) => format!("{}: {message}", text::end_of(before)),
        None => message.into_owned(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn error(text: &str) -> String {
        Config::parse(text.as_bytes()).unwrap_err().to_string()
    }

    #[test]
    fn nested_dotted_and_quoted_names_are_the_same_facts() {
        let text = "[facts]\nsite.a = 1\n\"site.b\" = [2, 'x']\nday = 2026-01-31\n[facts.more]\nc = { d = true }";
        let facts = Config::parse(text.as_bytes()).unwrap().facts();
        let expected =
            json!({"day": "2026-01-31", "more.c.d": true, "site.a": 1, "site.b": [2, "x"]});
        assert_eq!(json!(facts), expected);
    }

    #[test]
    fn each_mistake_is_placed_and_explained() {
        let waiver = "[[waiver]]\nrule = 'a'\n";
        for (text, message) in [
            (
                "\nunder_test = 'a'",
                "line 2, column 1: unknown key `under_test`; did you mean `under-test`?",
            ),
            (
                "[[identities]]",
                "line 1, column 3: unknown key `identities`; did you mean `identity`?",
            ),
            (waiver, "line 1, column 1: missing key `reason`"),
            (
                &format!("{waiver}reason = ' '"),
                "line 1, column 1: a waiver needs a reason",
            ),
            (
                &format!("{waiver}level = 'of'"),
                "line 3, column 9: unknown value `of`; did you mean `off`?",
            ),
            (
                "packs = 'a'",
                "line 1, column 9: invalid type: string \"a\", expected a list in square brackets",
            ),
        ] {
            assert_eq!(error(text), message);
        }
        assert!(error(r#"rules = ["C:\work"]"#).ends_with("in single quotes"));
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        assert_eq!(
            error(&" ".repeat(MAX_BYTES as usize + 1)),
            "it is larger than 16 MiB"
        );
    }
}
