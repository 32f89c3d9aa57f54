//! What a session judges by.

use std::path::PathBuf;
use std::sync::Arc;

use crate::capture::Manifest;
use crate::judge::{Judge, Settings};
use crate::ledger::{IndexInputs, TestScope};
use crate::report::RunInfo;
use crate::rules::PackRegistry;

/// The rules and choices in force, once the capture, the configuration and the flags are joined.
#[derive(Clone)]
pub struct JudgeConfig {
    pub registry: Arc<PackRegistry>,
    pub settings: Settings,
    /// The part of the settings that the ledger applies.
    pub scope: TestScope,
    pub report: ReportOptions,
    pub rules: Vec<PathBuf>,
    pub openapi: Vec<PathBuf>,
    /// The names to fingerprint beyond the usual ones.
    pub secrets: Vec<String>,
    /// The key set files that the configuration names.
    pub jwks: Vec<PathBuf>,
    /// The configuration file, which need not exist yet.
    pub config: PathBuf,
    /// The configuration that is read only at the start, so that an edit of it can be noticed.
    pub startup_only: toml::Table,
}

/// The choices about how a run is reported. They change no finding.
#[derive(Clone, Debug, Default)]
pub struct ReportOptions {
    /// A gap makes the run exit 3.
    pub strict: bool,
    pub title: Option<String>,
    /// The headers, fields and EDIFACT places whose values a written report hides.
    pub masked: Vec<String>,
    pub without_notes: bool,
}

/// Reads the rule files and the configuration again.
pub type Reload = Box<dyn Fn() -> anyhow::Result<JudgeConfig> + Send>;

impl JudgeConfig {
    pub fn judge(&self) -> anyhow::Result<Judge> {
        Judge::new(self.registry.clone(), &self.settings)
    }

    /// Adds what a report says of these choices.
    pub(super) fn describe(&self, about: RunInfo) -> RunInfo {
        RunInfo {
            settings: self.public_settings(),
            strict: self.report.strict,
            title: self.report.title.clone(),
            ..about
        }
    }

    /// Makes these the settings that later commands start from.
    pub fn store_in(&self, manifest: &mut Manifest) {
        manifest.settings = self.settings.clone();
        manifest.rules = self.rules.clone();
        manifest.openapi = self.openapi.clone();
    }

    /// The settings as they may be shown or written down: without facts that are secrets.
    pub fn public_settings(&self) -> Settings {
        let manifest = Manifest {
            settings: self.settings.clone(),
            secrets: self.secrets.clone(),
            ..Manifest::default()
        };
        manifest.public_settings()
    }

    /// Equal inputs mean equal verdicts.
    pub(super) fn index_inputs(&self, journal_bytes: u64) -> IndexInputs {
        IndexInputs::new(
            self.registry.fingerprint(),
            &self.public_settings(),
            journal_bytes,
        )
    }
}

#[cfg(test)]
impl JudgeConfig {
    /// The built-in packs, with nothing chosen.
    pub(super) fn built_in() -> Self {
        Self {
            registry: PackRegistry::load(&[]).unwrap().into(),
            settings: Settings::default(),
            scope: TestScope::default(),
            report: ReportOptions::default(),
            rules: Vec::new(),
            openapi: Vec::new(),
            secrets: Vec::new(),
            jwks: Vec::new(),
            config: PathBuf::new(),
            startup_only: toml::Table::new(),
        }
    }
}
