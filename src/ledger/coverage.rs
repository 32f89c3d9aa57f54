//! A pack's test plan as a tree, with outcomes rolled up from its cases.

use super::{Counts, Ledger};
use crate::judge::{CaseRef, Outcome};
use crate::rules::{Group, PackInfo};

/// One pack's test plan, with what has been seen of it.
pub struct Coverage<'a> {
    pub pack: &'a PackInfo,
    /// Stands for the whole pack.
    pub root: Branch<'a>,
}

/// A suite, a scenario or any other group of cases.
#[derive(Debug, Default)]
pub struct Branch<'a> {
    pub id: &'a str,
    pub title: &'a str,
    /// Over all cases below it.
    pub progress: Progress,
    pub branches: Vec<Branch<'a>>,
    /// The cases directly in it.
    pub cases: Vec<CaseRef>,
}

/// Cases by outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub seen: Counts,
    pub unseen: u64,
}

/// A group's cases laid out as a matrix.
#[derive(Debug, Default)]
pub struct Grid<'a> {
    pub columns: Vec<&'a str>,
    /// Each row's name, and a cell for each column; `None` where no such case can exist.
    pub rows: Vec<(&'a str, Vec<Option<CaseRef>>)>,
}

impl<'a> Coverage<'a> {
    pub(super) fn of(number: u16, pack: &'a PackInfo, ledger: &Ledger) -> Self {
        let mut root = Branch {
            id: &pack.name,
            title: &pack.title,
            ..Branch::default()
        };
        let cases = (0..).zip(&pack.cases);
        for (index, info) in cases.filter(|(_, info)| ledger.scope().includes(pack, info)) {
            let case = CaseRef {
                pack: number,
                index,
            };
            root.add(&info.groups, case, ledger.tally().case(case).outcome());
        }
        Self { pack, root }
    }

    /// The branch's own cases as a matrix, if each of them has a cell.
    pub fn grid(&self, branch: &Branch<'a>) -> Option<Grid<'a>> {
        let mut grid = Grid::default();
        for case in &branch.cases {
            let (row, column) = self.pack.cases[case.index as usize].cell.as_ref()?;
            let column = place(&mut grid.columns, |name| name == column, || column);
            let row = place(&mut grid.rows, |(name, _)| name == row, || (row, vec![]));
            let cells = &mut grid.rows[row].1;
            cells.resize(cells.len().max(column + 1), None);
            cells[column] = Some(*case);
        }
        for (_, cells) in &mut grid.rows {
            cells.resize(grid.columns.len(), None);
        }
        (!grid.rows.is_empty()).then_some(grid)
    }
}

impl<'a> Branch<'a> {
    /// Itself and all that is below it, parents first, each with its depth.
    pub fn walk(&self) -> Vec<(usize, &Self)> {
        let below = self.branches.iter().flat_map(Self::walk);
        let below = below.map(|(depth, branch)| (depth + 1, branch));
        std::iter::once((0, self)).chain(below).collect()
    }

    fn add(&mut self, groups: &'a [Group], case: CaseRef, outcome: Option<Outcome>) {
        match outcome {
            Some(outcome) => self.progress.seen.add(outcome, 1),
            None => self.progress.unseen += 1,
        }
        let Some((group, inner)) = groups.split_first() else {
            return self.cases.push(case);
        };
        let new = || Self {
            id: &group.id,
            title: &group.title,
            ..Self::default()
        };
        let at = place(&mut self.branches, |branch| branch.id == group.id, new);
        self.branches[at].add(inner, case, outcome);
    }
}

impl Progress {
    pub fn total(&self) -> u64 {
        self.seen.total() + self.unseen
    }

    /// All that was seen has passed, but some cases are unseen. A group passes only in full.
    pub fn is_partial(&self) -> bool {
        self.seen.worst() == Some(Outcome::Pass) && self.unseen > 0
    }
}

/// The index of the item that `is` accepts, added at the end if there is none.
fn place<T>(items: &mut Vec<T>, is: impl Fn(&T) -> bool, new: impl FnOnce() -> T) -> usize {
    items.iter().rposition(is).unwrap_or_else(|| {
        items.push(new());
        items.len() - 1
    })
}
