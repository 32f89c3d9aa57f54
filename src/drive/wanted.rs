//! The cases that a run is for.

use anyhow::bail;

use crate::rules::{CaseInfo, PackInfo};
use crate::util::suggest;

/// For each case of the pack, whether it is wanted.
pub struct Wanted(Vec<bool>);

impl Wanted {
    /// Each name is a case, a group, or the start of ids followed by `*`. No name is every case.
    pub fn named(pack: &PackInfo, names: &[String]) -> anyhow::Result<Self> {
        if let Some(name) = names
            .iter()
            .find(|name| !pack.cases.iter().any(|case| fits(name, case)))
        {
            match suggest::nearest(name, pack.cases.iter().flat_map(ids)) {
                Some(near) => bail!("{} has no case `{name}`; did you mean `{near}`?", pack.name),
                None => bail!(
                    "{0} has no case `{name}`; `gridtap rules list --cases --pack {0}` lists them",
                    pack.name
                ),
            }
        }
        Ok(Self(
            pack.cases
                .iter()
                .map(|case| names.is_empty() || names.iter().any(|name| fits(name, case)))
                .collect(),
        ))
    }

    pub fn leave_out(&mut self, case: u32) {
        self.0[case as usize] = false;
    }

    pub fn includes(&self, case: u32) -> bool {
        self.0[case as usize]
    }

    pub fn count(&self) -> usize {
        self.0.iter().filter(|wanted| **wanted).count()
    }

    pub fn is_everything(&self) -> bool {
        self.count() == self.0.len()
    }
}

fn fits(name: &str, case: &CaseInfo) -> bool {
    match name.strip_suffix('*') {
        Some(start) => ids(case)
            .filter_map(|id| id.get(..start.len()))
            .any(|own| own.eq_ignore_ascii_case(start)),
        None => case.is_called(name) || ids(case).any(|id| id.eq_ignore_ascii_case(name)),
    }
}

fn ids(case: &CaseInfo) -> impl Iterator<Item = &str> {
    std::iter::once(case.id.as_str()).chain(case.groups.iter().map(|group| group.id.as_str()))
}
