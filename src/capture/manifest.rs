//! What a capture says about itself.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use serde::{Deserialize, Serialize};

use crate::decode::text;
use crate::judge::Settings;
use crate::redact::{Redactor, is_secret_name};

/// The newest capture format that this build reads, and the one that it writes.
pub const FORMAT: u64 = 2;

/// The content of `capture.json`: how the capture was recorded, and how it is to be judged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Manifest {
    pub format: u64,
    /// The version that last recorded into it.
    pub gridtap: String,
    pub settings: Settings,
    /// The `--rules` folders in force.
    pub rules: Vec<PathBuf>,
    /// The `--openapi` files in force.
    pub openapi: Vec<PathBuf>,
    /// Some of it was recorded without verifying the upstream's certificate.
    pub insecure: bool,
    /// Some of it was recorded with its secrets.
    pub keep_secrets: bool,
    /// The names beyond the usual ones that were fingerprinted in all of it.
    pub secrets: Vec<String>,
    /// How many exchanges passed but could not be recorded.
    pub lost: u64,
    /// The file was missing or empty, so these are only the defaults.
    #[serde(skip)]
    pub is_assumed: bool,
}

impl Default for Manifest {
    fn default() -> Self {
        Self {
            format: FORMAT,
            gridtap: env!("CARGO_PKG_VERSION").to_owned(),
            settings: Settings::default(),
            rules: Vec::new(),
            openapi: Vec::new(),
            insecure: false,
            keep_secrets: false,
            secrets: Vec::new(),
            lost: 0,
            is_assumed: false,
        }
    }
}

impl Manifest {
    /// Whether the capture already hides everything that `redactor` would hide.
    pub fn is_redacted_for(&self, redactor: &Redactor) -> bool {
        let is_hidden = |name| self.secrets.contains(name);
        let was_redacted = !self.keep_secrets && !self.is_assumed;
        redactor.keeps_secrets() || was_redacted && redactor.names().iter().all(is_hidden)
    }

    /// Whether `redactor` has nothing to add: no secret to hide, and no kept token to check.
    pub fn is_complete_for(&self, redactor: &Redactor) -> bool {
        self.is_redacted_for(redactor) && !(self.keep_secrets && redactor.has_key_files())
    }

    /// One manifest for several inputs. Where they disagree on a choice, the later one stands.
    pub fn joined<'a>(manifests: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for manifest in manifests {
            let ours = &mut all.settings;
            let theirs = &manifest.settings;
            add_missing(&mut ours.packs, &theirs.packs);
            add_missing(&mut ours.waivers, &theirs.waivers);
            add_missing(&mut ours.taps, &theirs.taps);
            add_missing(&mut ours.ignore, &theirs.ignore);
            add_missing(&mut ours.suites, &theirs.suites);
            ours.companies.extend(theirs.companies.clone());
            ours.facts.extend(theirs.facts.clone());
            ours.under_test = theirs.under_test.clone().or(ours.under_test.take());
            ours.literal |= theirs.literal;
            add_missing(&mut all.rules, &manifest.rules);
            add_missing(&mut all.openapi, &manifest.openapi);
            add_missing(&mut all.secrets, &manifest.secrets);
            all.insecure |= manifest.insecure;
            all.keep_secrets |= manifest.keep_secrets;
            all.lost = all.lost.saturating_add(manifest.lost);
        }
        all
    }

    /// What carries over to traffic that is made from this: the choices, but not its history.
    pub fn for_new_traffic(mut self) -> Self {
        self.settings.taps.clear();
        Self {
            insecure: false,
            keep_secrets: false,
            lost: 0,
            ..self
        }
    }

    /// The settings as they may be written down: without facts that are secrets, by their names.
    pub fn public_settings(&self) -> Settings {
        let mut settings = self.settings.clone();
        settings
            .facts
            .retain(|name, _| !is_secret_name(name, &self.secrets));
        settings
    }

    /// This manifest for a capture that already holds what `earlier` describes.
    pub(super) fn continuing(mut self, earlier: &Self) -> Self {
        self.insecure |= earlier.insecure;
        self.keep_secrets |= earlier.keep_secrets;
        self.secrets.retain(|name| earlier.secrets.contains(name));
        self.lost = earlier.lost;
        self
    }

    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let damaged = |error| {
            let path = path.display();
            anyhow!(
                "{path} is damaged: {error}; delete it to read the journal with default settings"
            )
        };
        let text = text::lossy(&bytes);
        // The version comes first, since a newer format may change everything else.
        let Versioned { format } = serde_json::from_str(&text).map_err(damaged)?;
        if !(1..=FORMAT).contains(&format) {
            bail!(
                "{}: the capture has format {format}, and this gridtap ({}) reads formats 1 to \
                 {FORMAT}; use a newer gridtap",
                path.display(),
                env!("CARGO_PKG_VERSION"),
            );
        }
        serde_json::from_str(&text).map_err(damaged)
    }

    /// Replaces the file in one step, so that no reader sees half of it.
    pub(super) fn write(&self, path: &Path) -> anyhow::Result<()> {
        let write = || -> anyhow::Result<()> {
            let folder = path.parent().unwrap_or(path);
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            file.write_all(&self.text()?)?;
            // Without this, a power cut could leave the new name on an empty file.
            file.as_file().sync_all()?;
            file.persist(path)?;
            // Some file systems cannot sync a folder, and the file is whole either way.
            let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
            Ok(())
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }

    /// Overwrites the file where it lies, which works on a full disk.
    pub(super) fn write_in_place(&self, path: &Path) -> anyhow::Result<()> {
        let text = self.text()?;
        let mut file = fs::OpenOptions::new().write(true).open(path)?;
        file.write_all(&text)?;
        Ok(file.set_len(text.len() as u64)?)
    }

    /// Paths are made absolute, so that the capture can be judged from any folder.
    fn text(&self) -> anyhow::Result<Vec<u8>> {
        let mut manifest = Self {
            settings: self.public_settings(),
            ..self.clone()
        };
        for path in manifest.rules.iter_mut().chain(&mut manifest.openapi) {
            *path = std::path::absolute(&path)?;
        }
        let mut text = serde_json::to_vec_pretty(&manifest)?;
        text.push(b'\n');
        Ok(text)
    }
}

#[derive(Deserialize)]
struct Versioned {
    format: u64,
}

fn add_missing<T: Clone + PartialEq>(list: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !list.contains(item) {
            list.push(item.clone());
        }
    }
}
