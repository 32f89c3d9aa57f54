//! Each role's verdict and defects, as the template shows them.

use std::collections::BTreeMap;

use anyhow::Context;
use serde_json::{Value, json};

use super::counts;
use crate::judge::Catalog;
use crate::ledger::Role;
use crate::report::{DefectText, Label, Report, words};
use crate::util::text::escape_control;

/// Examples of one defect by default, and with `--full`.
const EXAMPLES: [usize; 2] = [1, 10];

/// Defects that the first page names, of all roles together. More would not fit a printed page.
const FIRST_PAGE_DEFECTS: usize = 16;

/// For each pack, what its roles stand for.
type Meanings = BTreeMap<String, BTreeMap<String, String>>;

pub fn roles(report: &Report) -> anyhow::Result<Vec<Value>> {
    let meanings: Meanings = serde_saphyr::from_str(include_str!("../../../rules/roles.yaml"))
        .context("rules/roles.yaml")?;
    let roles = report.ledger.roles();
    let shares = first_page_shares(&roles);
    let described = roles.iter().zip(shares).map(|(role, share)| {
        let mut defects = Vec::new();
        for defect in &role.defects {
            let text = DefectText::of(defect, report.ledger, EXAMPLES[usize::from(report.full)])?;
            let messages = report.example_messages.get(defect.first_exchange());
            defects.push(json!({"text": text, "messages": messages}));
        }
        Ok(json!({
            "name": escape_control(role.name),
            "company": role.company.map(escape_control),
            "title": words::role(role),
            "meaning": meaning(role.name, report.ledger.catalog(), &meanings),
            "outcome": Label::of(role.outcome()),
            "under_test": role.under_test,
            "exchanges": role.counts.total(),
            "counts": counts(&role.counts),
            "score": words::counts(&role.counts),
            "to_fix": words::to_fix(role),
            "defects": defects,
            "on_first_page": share,
        }))
    });
    described.collect()
}

/// How many of each role's defects the first page names. The roles take turns.
fn first_page_shares(roles: &[Role]) -> Vec<usize> {
    let shares = |each: usize| roles.iter().map(move |role| role.defects.len().min(each));
    // A role's own heading takes the room of a defect.
    let fits = |each: &usize| shares(*each).sum::<usize>() + roles.len() <= FIRST_PAGE_DEFECTS;
    shares((1..=FIRST_PAGE_DEFECTS).rfind(fits).unwrap_or(1)).collect()
}

fn meaning<'a>(role: &str, catalog: &Catalog, meanings: &'a Meanings) -> Option<&'a String> {
    catalog
        .packs()
        .find_map(|(_, pack)| meanings.get(&pack.name)?.get(role))
}
