//! What is being tested: which traffic, which cases, and whose systems.

use std::collections::BTreeMap;

use anyhow::{anyhow, bail};

use crate::exchange::Exchange;
use crate::filter::Filter;
use crate::judge::{Party, Settings};
use crate::rules::{CaseInfo, PackInfo, PackRegistry};
use crate::util::suggest;

/// The settings that the ledger applies. The judge sees all traffic and all cases regardless.
#[derive(Clone, Debug, Default)]
pub struct TestScope {
    ignore: Vec<Filter>,
    suites: Vec<String>,
    companies: BTreeMap<String, String>,
}

impl TestScope {
    /// Refuses a filter that cannot be applied, and a suite or role that no pack has.
    pub fn new(settings: &Settings, registry: &PackRegistry) -> anyhow::Result<Self> {
        let ignore = settings.ignore.iter().map(|text| {
            Self::ignore_filter(text).map_err(|error| anyhow!("cannot ignore `{text}`: {error}"))
        });
        for suite in &settings.suites {
            check_suite(suite, settings, registry)?;
        }
        for role in settings.companies.keys() {
            check_role(role, registry)?;
        }
        Ok(Self {
            ignore: ignore.collect::<anyhow::Result<_>>()?,
            suites: settings.suites.clone(),
            companies: settings.companies.clone(),
        })
    }

    /// Reads one entry of `ignore`.
    pub fn ignore_filter(text: &str) -> Result<Filter, String> {
        let filter: Filter = text.parse()?;
        if filter.is_empty() {
            return Err("an empty filter would ignore all traffic".to_owned());
        }
        filter.for_traffic().map(|()| filter)
    }

    pub(super) fn ignores(&self, exchange: &Exchange) -> bool {
        self.ignore
            .iter()
            .any(|filter| filter.matches_traffic(exchange))
    }

    /// Whether the case is part of the plan that is being tested.
    pub fn includes(&self, pack: &PackInfo, case: &CaseInfo) -> bool {
        let names = || {
            case.groups
                .iter()
                .map(|group| &group.id)
                .chain([&pack.name])
        };
        let is_named = |suite: &String| names().any(|name| name.eq_ignore_ascii_case(suite));
        self.suites.is_empty() || self.suites.iter().any(is_named)
    }

    pub fn company(&self, role: &str) -> Option<&str> {
        let mut companies = self.companies.iter();
        let found = companies.find(|(known, _)| known.eq_ignore_ascii_case(role));
        found.map(|(_, company)| company.as_str())
    }
}

fn check_suite(suite: &str, settings: &Settings, registry: &PackRegistry) -> anyhow::Result<()> {
    let mut known: Vec<&str> = Vec::new();
    for pack in registry.packs() {
        if pack.is_own || settings.packs.is_empty() || settings.packs.contains(&pack.header.name) {
            let groups = pack.pack()?.info.cases.iter().flat_map(|case| &case.groups);
            for name in groups.map(|group| &group.id).chain([&pack.header.name]) {
                if name.eq_ignore_ascii_case(suite) {
                    return Ok(());
                } else if !known.contains(&name.as_str()) {
                    known.push(name);
                }
            }
        }
    }
    bail!(
        "no pack in use has the suite `{suite}`; {}",
        suggest::hint(suite, known)
    )
}

fn check_role(role: &str, registry: &PackRegistry) -> anyhow::Result<()> {
    let roles = registry.packs().iter().flat_map(|pack| &pack.header.roles);
    let parties = [Party::Client.name(), Party::Server.name()];
    let known = Vec::from_iter(roles.map(String::as_str).chain(parties));
    if known.iter().any(|name| name.eq_ignore_ascii_case(role)) {
        return Ok(());
    }
    bail!(
        "a company is given the unknown role `{role}`; {}",
        suggest::hint(role, known)
    )
}
