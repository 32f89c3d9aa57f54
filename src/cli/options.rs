//! Options that several commands share, and how they join the capture's and the configuration's.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::ensure;

use super::config::{Config, DEFAULT_FILE};
use crate::capture::{Capture, Manifest};
use crate::filter::Filter;
use crate::formats::Inputs;

use crate::ledger::TestScope;
use crate::redact::Redactor;
use crate::rules::PackRegistry;
use crate::session::{JudgeConfig, ReportOptions, Session, Setup};
use crate::util::text::escape_control;

/// The flags that choose the rules and facts.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Judging")]
pub struct JudgeOptions {
    /// Judge with this pack only; repeatable [default: each pack that recognises the traffic]
    #[arg(long = "pack", value_name = "NAME", value_delimiter = ',')]
    pub packs: Vec<String>,

    /// Load a pack of your own; repeatable
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub rules: Vec<PathBuf>,

    /// Make a pack from an OpenAPI document; repeatable
    #[arg(long, value_name = "FILE")]
    pub openapi: Vec<PathBuf>,

    /// Declare a fact that the wire cannot show; repeatable
    #[arg(long = "set", value_name = "FACT=VALUE", value_parser = fact)]
    pub facts: Vec<(String, String)>,

    /// Whose findings count: client, server, both, or a role that a pack names
    #[arg(long, value_name = "PARTY")]
    pub under_test: Option<String>,

    /// Apply test documents as written, even where they contradict the standard
    #[arg(long)]
    pub literal: bool,

    /// Count only the cases of this suite, scenario or pack towards coverage; repeatable
    #[arg(long = "suite", value_name = "ID", value_delimiter = ',')]
    pub suites: Vec<String>,

    /// Exit 3 if nothing failed but some traffic was not checked
    #[arg(long)]
    pub strict: bool,

    /// Read settings from this file [default: gridtap.toml, if there is one]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,

    /// Do not start from the packs, facts and waivers that a capture keeps
    #[arg(long)]
    pub ignore_stored: bool,

    /// The command's own choice, where neither a flag nor the configuration makes one.
    #[arg(skip)]
    pub default_under_test: Option<String>,
}

/// The flags that choose what is fingerprinted.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Secrets")]
pub struct RedactOptions {
    /// Also fingerprint this header or field; repeatable
    #[arg(long = "secret", value_name = "NAME", value_delimiter = ',')]
    pub secrets: Vec<String>,

    /// Leave tokens, cookies and passwords as they are instead of fingerprinting them
    #[arg(long, conflicts_with = "secrets")]
    pub keep_secrets: bool,

    /// Check JWT signatures against this JWK Set too, while recording or importing; repeatable
    #[arg(long, value_name = "FILE")]
    pub jwks: Vec<PathBuf>,
}

/// The flags of every command that records.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Recording")]
pub struct RecordOptions {
    /// Record into this folder, or continue the capture there [default: a new one in captures/]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub capture: Option<PathBuf>,

    /// Print a line for each exchange instead of the dashboard [default without a terminal]
    #[arg(long)]
    pub headless: bool,

    /// For a command that shows its own progress: no dashboard and no lines, only the summary.
    #[arg(skip)]
    pub quiet: bool,

    #[command(flatten)]
    pub redact: RedactOptions,
}

/// The `--filter` flag.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct FilterOptions {
    /// Take only the matching exchanges, as in 'outcome:fail rule:A.CPG status:4xx' or any text
    #[arg(long, value_name = "TERMS", allow_hyphen_values = true)]
    filter: Option<Filter>,
}

impl JudgeOptions {
    pub fn config(&self) -> anyhow::Result<Config> {
        Config::load(self.config.as_deref())
    }

    /// Starts from what a capture keeps, then applies the configuration, then the flags.
    pub fn judge_config(&self, stored: &Manifest) -> anyhow::Result<JudgeConfig> {
        let config = self.config()?;
        let mut start = if self.ignore_stored {
            Manifest::default()
        } else {
            stored.clone()
        };
        // What was recorded is no matter of choice.
        start.settings.taps = stored.settings.taps.clone();
        let mut settings = start.settings;
        settings.packs = chosen(&self.packs, &config.packs).unwrap_or(settings.packs);
        settings.facts.extend(config.facts());
        let flags = self.facts.iter().cloned();
        settings
            .facts
            .extend(flags.map(|(name, value)| (name, value.into())));
        let under_test = [
            &self.under_test,
            &config.under_test,
            &self.default_under_test,
        ];
        settings.under_test = under_test
            .into_iter()
            .find_map(Clone::clone)
            .or(settings.under_test);
        settings.literal = self.literal || config.literal.unwrap_or(settings.literal);
        settings
            .waivers
            .retain(|old| config.waivers().all(|new| new.rule != old.rule));
        settings.waivers.splice(..0, config.waivers().cloned());

        settings.suites = chosen(&self.suites, &config.suites).unwrap_or(settings.suites);
        settings.ignore = config.ignore().unwrap_or(settings.ignore);
        settings.companies.retain(|role, _| {
            config
                .companies
                .keys()
                .all(|new| !new.eq_ignore_ascii_case(role))
        });
        settings.companies.extend(config.companies.clone());

        let paths = |flags, configured, stored, flag| match chosen(flags, configured) {
            Some(paths) => Ok(paths),
            None => still_there(stored, flag),
        };
        let rules = paths(&self.rules, &config.rules, start.rules, "--rules")?;
        let openapi = paths(&self.openapi, &config.openapi, start.openapi, "--openapi")?;
        let mut registry = PackRegistry::load(&rules)?;
        crate::openapi::add_packs(&mut registry, &openapi)?;
        let secrets = [
            &registry.traits().secrets[..],
            &stored.secrets,
            &config.secrets,
        ];
        let personal = config
            .report
            .mask_personal
            .then(|| registry.traits().personal);
        Ok(JudgeConfig {
            scope: TestScope::new(&settings, &registry)?,
            report: ReportOptions {
                strict: self.strict || config.strict.unwrap_or_default(),
                title: config.report.title,
                masked: personal.unwrap_or_default(),
                without_notes: config.report.notes == Some(false),
            },
            secrets: secrets.concat(),
            jwks: config.jwks,
            registry: Arc::new(registry),
            settings,
            rules,
            openapi,
            config: self.config.clone().unwrap_or(DEFAULT_FILE.into()),
            startup_only: config.startup_only,
        })
    }

    /// Opens INPUTs, redacted as they and these options ask, with what they are to be judged by.
    pub fn open(
        &self,
        paths: &[PathBuf],
        redact: &RedactOptions,
    ) -> anyhow::Result<(Inputs, JudgeConfig)> {
        let mut inputs = Inputs::open(paths, Redactor::keeping_secrets())?;
        let mut judge_config = self.judge_config(&inputs.manifest())?;
        judge_config.secrets.extend(redact.secrets.iter().cloned());
        inputs.redact_with(redact.redactor(&judge_config)?);
        Ok((inputs, judge_config))
    }

    /// What a session needs in order to judge, and to judge again after an edit.
    pub fn setup(&self, judge_config: JudgeConfig, stored: Manifest, headless: bool) -> Setup {
        let options = self.clone();
        let has_terminal = io::stdout().is_terminal()
            && io::stdin().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        Setup {
            judge_config,
            quiet: false,
            reload: Box::new(move || options.judge_config(&stored)),
            headless: headless || !has_terminal,
        }
    }
}

impl RedactOptions {
    pub fn redactor(&self, judge_config: &JudgeConfig) -> anyhow::Result<Redactor> {
        let redactor = if self.keep_secrets {
            Redactor::examining_only()?
        } else {
            Redactor::new(&judge_config.secrets)?
        };
        for path in self.jwks.iter().chain(&judge_config.jwks) {
            redactor.add_key_file(path)?;
        }
        Ok(redactor)
    }
}

impl RecordOptions {
    /// Starts recording and judging.
    ///
    /// `base` is what the command brings: `insecure`, `settings.taps`, or an input's manifest.
    pub fn start(&self, options: &JudgeOptions, base: Manifest) -> anyhow::Result<Session> {
        let folder = self.capture.as_deref();
        let earlier = folder.filter(|folder| folder.join("capture.json").exists());
        let earlier = earlier.map(Capture::open).transpose()?;
        let stored = Manifest::joined(earlier.iter().map(Capture::manifest).chain([&base]));
        let mut judge_config = options.judge_config(&stored)?;
        judge_config
            .secrets
            .extend(self.redact.secrets.iter().cloned());
        let redactor = self.redact.redactor(&judge_config)?;
        let mut manifest = Manifest {
            insecure: base.insecure,
            keep_secrets: redactor.keeps_secrets(),
            secrets: redactor.names().to_vec(),
            ..Manifest::default()
        };
        judge_config.store_in(&mut manifest);
        let setup = Setup {
            quiet: self.quiet,
            ..options.setup(judge_config, stored, self.headless || self.quiet)
        };
        Session::record(setup, folder, manifest, redactor)
    }
}

impl FilterOptions {
    pub fn filter(&self) -> Filter {
        self.filter.clone().unwrap_or_default()
    }
}

/// A list on the command line replaces the configured one.
fn chosen<T: Clone>(flags: &[T], configured: &Option<Vec<T>>) -> Option<Vec<T>> {
    (!flags.is_empty())
        .then(|| flags.to_vec())
        .or(configured.clone())
}

/// To go on without a capture's own rules would pass what they fail.
fn still_there(stored: Vec<PathBuf>, flag: &str) -> anyhow::Result<Vec<PathBuf>> {
    for path in stored.iter().map(PathBuf::as_path) {
        ensure!(
            Path::exists(path),
            "the capture was judged with {flag} {}, which is not there; name it with {flag}, or \
             do without by --ignore-stored",
            escape_control(&path.to_string_lossy()),
        );
    }
    Ok(stored)
}

fn fact(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => {
            Ok((name.trim().to_owned(), value.trim().to_owned()))
        }
        _ => Err("write it as FACT=VALUE".to_owned()),
    }
}
