//! A pack as people read it, without its logic.

use serde::{Deserialize, Serialize};

/// What reports say about a pack.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PackInfo {
    pub name: String,
    pub title: String,
    pub version: String,
    pub roles: Vec<String>,
    /// The endpoints' titles.
    pub endpoints: Vec<String>,
    pub rules: Vec<RuleInfo>,
    pub cases: Vec<CaseInfo>,
}

/// What reports say about a rule.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RuleInfo {
    pub id: String,
    pub title: String,
    /// The clause that makes the demand.
    pub source: String,
    /// How the test document differs from the standard here.
    pub erratum: Option<String>,
}

/// One case of a pack's test plan.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CaseInfo {
    pub id: String,
    pub title: String,
    /// Other ids by which test documents know it.
    pub aliases: Vec<String>,
    /// What it rolls up to, outermost first, such as a suite and a scenario.
    pub groups: Vec<Group>,
    /// Its row and column, where the cases of its innermost group form a matrix.
    pub cell: Option<(String, String)>,
    /// Indexes into the pack's rules.
    pub rules: Vec<u32>,
    /// The traffic that would cover it.
    pub hint: Option<String>,
    pub steps: Vec<String>,
    /// Checkpoints that the wire cannot show. They never change its outcome.
    pub by_hand: Vec<String>,
}

impl CaseInfo {
    /// Whether `id` is its id or an alias, in any letter case.
    pub fn is_called(&self, id: &str) -> bool {
        self.id.eq_ignore_ascii_case(id)
            || self
                .aliases
                .iter()
                .any(|alias| alias.eq_ignore_ascii_case(id))
    }
}

/// A suite or scenario that cases roll up to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Group {
    pub id: String,
    pub title: String,
}

/// What a pack tells the commands that record, replay and export its traffic.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Traits {
    /// Request headers that `serve` must match on.
    pub significant_headers: Vec<String>,
    /// Headers that `serve` copies from the request to the response.
    pub echoed_headers: Vec<String>,
    /// Headers and body fields that differ from run to run; `resend` leaves them out.
    pub volatile: Vec<String>,
    /// Response fields that hold an id of the server's choosing; `resend` carries them forward.
    pub assigned_ids: Vec<String>,
    /// Headers and fields to fingerprint, beyond the usual ones.
    pub secrets: Vec<String>,
    /// Headers, fields, XML elements and EDIFACT places (`NAD.4`) that `export` can mask.
    pub personal: Vec<String>,
}
