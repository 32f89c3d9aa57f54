//! The lines of the coverage tree.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::Arc;

use ratatui::layout::Rect;

use super::matrix::Matrix;
use crate::dashboard::canvas::Canvas;
use crate::dashboard::command::Command;
use crate::dashboard::text::{self, Span, gap, left, muted, plain, right, span};
use crate::dashboard::theme;
use crate::judge::{CaseRef, Conversation, Outcome};
use crate::ledger::{self, Branch, Ledger, Progress};
use crate::report::words;
use crate::util::text::escape_and_truncate;

/// The test plans and the waiting conversations, for one frame.
pub struct Tree<'a> {
    pub ledger: &'a Ledger,
    pub plans: Vec<ledger::Coverage<'a>>,
    pub waiting: Vec<Arc<Conversation>>,
}

/// One line of the tree.
pub struct Item<'a> {
    /// Stays the same as traffic comes and rules are edited.
    pub key: String,
    pub depth: usize,
    pub content: Content<'a>,
}

/// What a line of the tree stands for.
pub enum Content<'a> {
    Group {
        plan: &'a ledger::Coverage<'a>,
        branch: &'a Branch<'a>,
        is_open: bool,
    },
    Case(CaseRef),
    Headings(Rc<Matrix<'a>>),
    MatrixRow(Rc<Matrix<'a>>, usize),
    Waiting {
        is_open: bool,
    },
    Conversation(&'a Conversation),
}

impl Item<'_> {
    /// `None` if it is not a group.
    pub fn is_open(&self) -> Option<bool> {
        match self.content {
            Content::Group { is_open, .. } | Content::Waiting { is_open } => Some(is_open),
            _ => None,
        }
    }

    pub fn cells(&self) -> &[Option<CaseRef>] {
        match &self.content {
            Content::MatrixRow(matrix, row) => &matrix.grid.rows[*row].1,
            _ => &[],
        }
    }

    pub fn case(&self, column: usize) -> Option<CaseRef> {
        match self.content {
            Content::Case(case) => Some(case),
            _ => *self.cells().get(column).or(self.cells().last())?,
        }
    }
}

struct Walk<'a, 'b> {
    ledger: &'a Ledger,
    toggled: &'b HashSet<String>,
    wanted: &'b str,
    /// Suites then start open, since they hide no other plan.
    is_one_plan: bool,
    items: Vec<Item<'a>>,
}

impl Tree<'_> {
    /// With words `wanted`, it holds only the matching cases, and all their groups are open.
    pub fn items<'a>(&'a self, toggled: &HashSet<String>, wanted: &str) -> Vec<Item<'a>> {
        let mut walk = Walk {
            ledger: self.ledger,
            toggled,
            wanted,
            is_one_plan: self.plans.len() == 1,
            items: Vec::new(),
        };
        for plan in &self.plans {
            walk.branch(plan, &plan.root, "", 0);
        }
        if !self.waiting.is_empty() && wanted.is_empty() {
            let is_open = !toggled.contains("waiting");
            walk.add("waiting".to_owned(), 0, Content::Waiting { is_open });
            for conversation in self.waiting.iter().filter(|_| is_open) {
                let key = conversation.id.to_string();
                walk.add(key, 1, Content::Conversation(conversation));
            }
        }
        walk.items
    }

    /// `column` is the selected column if this is the selected item.
    pub fn render_item(
        &self,
        canvas: &mut Canvas,
        row: Rect,
        item: &Item,
        number: usize,
        column: Option<usize>,
    ) {
        let indent = item.depth * 2;
        let fold = muted(if item.is_open() == Some(true) {
            "- "
        } else {
            "+ "
        });
        let mut spans = vec![gap(indent)];
        match &item.content {
            Content::Headings(matrix) => return matrix.render_headings(canvas, row, indent),
            Content::MatrixRow(matrix, at) => {
                return matrix.render_row(canvas, row, indent, (number, *at), column);
            }
            Content::Group { branch, .. } => {
                let progress = progress(&branch.progress, usize::from(row.width) / 6);
                let used = indent + 3 + progress.iter().map(Span::width).sum::<usize>();
                let style = if item.depth == 0 {
                    theme::BOLD
                } else {
                    theme::PLAIN
                };
                let room = usize::from(row.width).saturating_sub(used);
                spans.extend([fold, left(&name(branch), room, style)]);
                spans.extend(progress);
            }
            Content::Case(case) => spans.extend(self.case_line(*case)),
            Content::Waiting { .. } => {
                let waiting = text::count(self.ledger.tally().waiting, "conversation");
                spans.extend([fold, text::bold(format!("{waiting} waiting"))]);
            }
            Content::Conversation(conversation) => {
                let step = conversation.waiting_for.as_deref().unwrap_or_default();
                let step = span(
                    format!("for {}  ", escape_and_truncate(step)),
                    theme::UNSURE,
                );
                spans.extend([step, plain(escape_and_truncate(&conversation.title))]);
            }
        }
        canvas.item(row, spans, column.is_some(), Command::Pick(number as u64));
    }

    pub fn case_line(&self, case: CaseRef) -> Vec<Span> {
        let info = self.ledger.catalog().case(case);
        let tally = self.ledger.tally().case(case);
        let outcome = text::outcome_cell(tally.outcome(), "unseen");
        vec![
            outcome,
            gap(1),
            plain(&info.id),
            gap(2),
            muted(info.title.trim()),
        ]
    }
}

impl<'a> Walk<'a, '_> {
    fn branch(
        &mut self,
        plan: &'a ledger::Coverage<'a>,
        branch: &'a Branch<'a>,
        parent: &str,
        depth: usize,
    ) {
        let key = format!("{parent}/{}", branch.id);
        let is_narrowed = !self.wanted.is_empty();
        let starts_open = depth == 0 || (self.is_one_plan && !branch.branches.is_empty());
        let is_open = is_narrowed || starts_open != self.toggled.contains(&key);
        let start = self.items.len();
        self.add(
            key.clone(),
            depth,
            Content::Group {
                plan,
                branch,
                is_open,
            },
        );
        if !is_open {
            return;
        }
        for inner in &branch.branches {
            self.branch(plan, inner, &key, depth + 1);
        }
        match plan.grid(branch).filter(|_| !is_narrowed) {
            Some(grid) => self.matrix(Matrix::of(grid, self.ledger), &key, depth + 1),
            None => self.cases(branch, &key, depth + 1),
        }
        if is_narrowed && self.items.len() == start + 1 {
            self.items.pop();
        }
    }

    fn matrix(&mut self, matrix: Matrix<'a>, parent: &str, depth: usize) {
        let matrix = Rc::new(matrix);
        self.add(
            format!("{parent}//"),
            depth,
            Content::Headings(matrix.clone()),
        );
        for (row, (name, _)) in matrix.grid.rows.iter().enumerate() {
            let content = Content::MatrixRow(matrix.clone(), row);
            self.add(format!("{parent}//{name}"), depth, content);
        }
    }

    fn cases(&mut self, branch: &Branch, parent: &str, depth: usize) {
        for &case in &branch.cases {
            let info = self.ledger.catalog().case(case);
            let outcome = words::case_outcome(self.ledger.tally().case(case).outcome());
            if text::mentions(&[&info.id, &info.title, outcome, parent], self.wanted) {
                self.add(format!("{parent}//{}", info.id), depth, Content::Case(case));
            }
        }
    }

    fn add(&mut self, key: String, depth: usize, content: Content<'a>) {
        self.items.push(Item {
            key,
            depth,
            content,
        });
    }
}

pub fn name(branch: &Branch) -> String {
    if branch.id == branch.title {
        branch.id.to_owned()
    } else {
        format!("{}  {}", branch.id, branch.title.trim())
    }
}

/// A bar, the figures, and the group's outcome in a word.
pub fn progress(progress: &Progress, bar_width: usize) -> Vec<Span> {
    let seen = progress.seen.total();
    let total = progress.total();
    let word = match progress.seen.worst() {
        Some(Outcome::Pass) if progress.unseen > 0 => plain("partial"),
        None => muted("unseen "),
        Some(worst) => left(text::outcome_word(worst), 7, theme::of(Some(worst))),
    };
    let figures = right(&format!("{seen}/{total} "), 10, theme::PLAIN);
    [
        vec![gap(1)],
        text::bar(&progress.seen, total, bar_width),
        vec![figures, word],
    ]
    .concat()
}
