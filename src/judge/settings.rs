//! The choices that change verdicts. A capture keeps them, and later commands start from them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The user's choices that change verdicts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// With none named, every pack judges the traffic that it recognises.
    pub packs: Vec<String>,
    /// As the user gave them: a string is converted to the type that its pack declares.
    pub facts: BTreeMap<String, serde_json::Value>,
    /// `client`, `server` or a role; `None` or `both` is everyone.
    pub under_test: Option<String>,
    pub literal: bool,
    pub waivers: Vec<Waiver>,
    /// The protocols of the TCP routes that were recorded, whether or not they carried anything.
    pub taps: Vec<String>,
    /// Filters for traffic that is no part of the test.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignore: Vec<String>,
    /// The groups of cases that are being tested. With none named, all are.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub suites: Vec<String>,
    /// The name of the company in each role.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub companies: BTreeMap<String, String>,
}

/// An agreed exception to a rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Waiver {
    /// A rule id, or the start of some followed by `*`.
    pub rule: String,
    #[serde(default)]
    pub level: WaiverLevel,
    pub reason: String,
}

/// What a waiver does to its rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum WaiverLevel {
    /// Its failures become warnings.
    #[default]
    Warn,
    /// It yields nothing.
    Off,
}

impl Waiver {
    pub fn covers(&self, rule: &str) -> bool {
        match self.rule.strip_suffix('*') {
            Some(start) => rule.starts_with(start),
            None => self.rule == rule,
        }
    }
}
