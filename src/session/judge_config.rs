//! What a session judges by.

use std::path::PathBuf;
use std::sync::Arc;

use crate::capture::Manifest;
use crate::judge::{Judge, Settings};
use crate::ledger::IndexInputs;
use crate::rules::PackRegistry;

/// The rules and choices in force, once the capture, the configuration and the flags are joined.
#[derive(Clone)]
pub struct JudgeConfig {
    pub registry: Arc<PackRegistry>,
    pub settings: Settings,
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

/// Reads the rule files and the configuration again.
pub type Reload = Box<dyn Fn() -> anyhow::Result<JudgeConfig> + Send>;

impl JudgeConfig {
    pub fn judge(&self) -> anyhow::Result<Judge> {
        Judge::new(self.registry.clone(), &self.settings)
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
