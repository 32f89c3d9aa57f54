//! What reports and the dashboard know of the packs in use.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{CaseRef, EndpointRef, Finding, RuleRef};
use crate::rules::{CaseInfo, PackInfo, RuleInfo};

/// The active packs, by the number that findings carry.
///
/// Looking up a reference panics unless its pack was added, which `BatchResult::activated` ensures.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Catalog {
    packs: BTreeMap<u16, Arc<PackInfo>>,
}

impl Catalog {
    pub fn add(&mut self, number: u16, pack: Arc<PackInfo>) {
        self.packs.insert(number, pack);
    }

    pub fn packs(&self) -> impl Iterator<Item = (u16, &PackInfo)> {
        self.packs.iter().map(|(number, pack)| (*number, &**pack))
    }

    pub fn pack(&self, number: u16) -> &PackInfo {
        &self.packs[&number]
    }

    pub fn rule(&self, rule: RuleRef) -> &RuleInfo {
        &self.pack(rule.pack).rules[rule.index as usize]
    }

    pub fn case(&self, case: CaseRef) -> &CaseInfo {
        &self.pack(case.pack).cases[case.index as usize]
    }

    /// The endpoint's title.
    pub fn endpoint(&self, endpoint: EndpointRef) -> &str {
        &self.pack(endpoint.pack).endpoints[endpoint.index as usize]
    }

    pub fn role(&self, finding: &Finding) -> Option<&str> {
        Some(&self.pack(finding.rule.pack).roles[usize::from(finding.role?)])
    }

    pub fn message<'a>(&'a self, finding: &'a Finding) -> &'a str {
        match &finding.evidence {
            Some(evidence) => &evidence.message,
            None => &self.rule(finding.rule).title,
        }
    }
}
