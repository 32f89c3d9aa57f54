//! How much of each test plan has been seen, and what is left.

use std::cmp::Reverse;
use std::io;

use super::layout::{WIDTH, cut, shorten, wrap};
use super::{Page, SEE_FULL};
use crate::judge::CaseRef;
use crate::ledger::{Branch, Coverage};
use crate::report::remarks::Remarks;
use crate::report::{Label, words};
use crate::util::text::escape_control;

/// How much is listed by default, and with `--full`.
const SEEN_CASES: [usize; 2] = [6, usize::MAX];
const UNSEEN_CASES: [usize; 2] = [3, usize::MAX];

/// More unseen groups than this, side by side, share one line.
const UNSEEN_GROUPS: [usize; 2] = [2, usize::MAX];

/// With more lines than this, only the outermost groups are listed.
const GROUP_LINES: [usize; 2] = [12, usize::MAX];

impl Page<'_> {
    pub(super) fn plans(&mut self) -> anyhow::Result<()> {
        let remarks = Remarks::gather(self.report.ledger)?;
        for coverage in self.report.ledger.coverage() {
            self.plan(&coverage, &remarks)?;
        }
        Ok(())
    }

    fn plan(&mut self, coverage: &Coverage, remarks: &Remarks) -> io::Result<()> {
        let name = escape_control(&coverage.pack.name);
        let mut groups = self.groups(&coverage.root, 0, usize::MAX);
        if groups.len() > self.room(GROUP_LINES) {
            groups = self.groups(&coverage.root, 0, 0);
        }
        let progress = words::progress(&coverage.root.progress);
        self.section(
            &format!("Coverage of {name}"),
            [progress].into_iter().chain(groups),
        )?;

        let tally = self.report.ledger.tally();
        let catalog = self.report.ledger.catalog();
        let branches = coverage.root.walk();
        let cases = branches.iter().flat_map(|(_, branch)| &branch.cases);
        let (mut seen, unseen): (Vec<CaseRef>, Vec<CaseRef>) =
            cases.partition(|case| tally.case(**case).outcome().is_some());
        let by_hand = seen
            .iter()
            .map(|case| catalog.case(*case))
            .flat_map(|case| {
                let items = case
                    .by_hand
                    .iter()
                    .map(|item| format!("[ ] {}  {}", case.id, item.trim()));
                items.map(|item| wrap(&escape_control(&item), 6))
            });
        let by_hand: Vec<_> = by_hand.collect();
        seen.sort_by_key(|case| Reverse(tally.case(*case).outcome()));
        // A long list would only repeat the cases that the defects name.
        if seen.len() > self.room(SEEN_CASES) {
            seen.clear();
        }
        for (title, cases, limits) in [
            ("Cases seen", seen, SEEN_CASES),
            ("Left to test", unseen, UNSEEN_CASES),
        ] {
            let lines = cases.into_iter().map(|case| self.case(case, remarks));
            self.section(
                &format!("{title} in {name}"),
                cut(lines.collect(), self.room(limits), SEE_FULL),
            )?;
        }
        self.section(&format!("Check by hand in {name}"), by_hand)
    }

    /// A group of which nothing was seen stands for all that is below it.
    fn groups(&self, parent: &Branch, depth: usize, max_depth: usize) -> Vec<String> {
        let mut lines = Vec::new();
        let is_unseen = |branch: &&Branch| branch.progress.seen.total() == 0;
        let unseen = Vec::from_iter(parent.branches.iter().filter(is_unseen));
        let is_summed_up = unseen.len() > self.room(UNSEEN_GROUPS);
        for branch in parent
            .branches
            .iter()
            .filter(|branch| !(is_summed_up && is_unseen(branch)))
        {
            let progress = &branch.progress;
            let title = if branch.title == branch.id {
                ""
            } else {
                branch.title
            };
            let name = format!("{}{}  {}", "  ".repeat(depth), branch.id, title.trim());
            let name = shorten(&escape_control(name.trim_end()), WIDTH - 26);
            let seen = format!("{}/{}", progress.seen.total(), progress.total());
            let outcome = self.colours.label(Label::of_group(progress), 12);
            lines.push(format!("{outcome} {seen:>9}  {name}"));
            if depth < max_depth && (self.report.full || progress.seen.total() > 0) {
                lines.extend(self.groups(branch, depth + 1, max_depth));
            }
        }
        if is_summed_up {
            let cases: u64 = unseen.iter().map(|branch| branch.progress.total()).sum();
            let names = words::some_of(
                unseen.iter().map(|branch| escape_control(branch.id)),
                4,
                unseen.len() as u64,
            );
            let outcome = self.colours.label(Label::UNSEEN, 12);
            lines.push(format!(
                "{outcome} {:>9}  {}{names}",
                format!("0/{cases}"),
                "  ".repeat(depth)
            ));
        }
        lines
    }

    /// Its name, and below that how it has fared or what would cover it.
    fn case(&self, case: CaseRef, remarks: &Remarks) -> String {
        let ledger = self.report.ledger;
        let info = ledger.catalog().case(case);
        let name = wrap(
            &escape_control(&format!("{}  {}", info.id, info.title.trim())),
            7,
        );
        let outcome = ledger.tally().case(case).outcome();
        let outcome = outcome.map(|outcome| self.colours.label(Label::of(outcome), 4) + " ");
        let remark = remarks
            .on(case)
            .map(|remark| format!("\n       {}", self.colours.dim(wrap(&remark, 7))));
        format!(
            "{}{name}{}",
            outcome.unwrap_or_default(),
            remark.unwrap_or_default()
        )
    }
}
