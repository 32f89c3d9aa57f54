//! The test plans as a tree with progress bars, and the conversations that are waiting.

mod about;
mod matrix;
mod tree;

use std::collections::HashSet;
use std::sync::Arc;

use ratatui::layout::Rect;

use self::tree::{Content, Item, Tree};
use super::canvas::{Canvas, inset};
use super::command::{Command, Motion};
use super::footer::Hint;
use super::page::top_showing;
use super::text::{self, muted};
use crate::judge::Conversation;
use crate::ledger::Direction::{Backward, Forward};
use crate::ledger::Ledger;

/// Waiting conversations that are listed, and the newest conversations looked through for them.
const MAX_WAITING: usize = 50;
const MAX_SEARCHED: usize = 2000;

/// The state of the Coverage screen.
#[derive(Default)]
pub struct Coverage {
    /// Words that narrow the tree to some cases.
    pub wanted: String,
    /// The key of the selected item.
    held: String,
    /// The selected column of a matrix.
    column: usize,
    /// The keys of the groups that the user has opened or closed.
    toggled: HashSet<String>,
    waiting: Vec<Arc<Conversation>>,
    /// The ledger's revision when they were found.
    waiting_at: Option<u64>,
    /// A group has been opened since the last frame.
    has_opened: bool,
    top: usize,
    height: usize,
}

impl Coverage {
    pub fn refresh(&mut self, ledger: &Ledger) -> anyhow::Result<()> {
        if self.waiting_at.replace(ledger.revision()) == Some(ledger.revision()) {
            return Ok(());
        }
        self.waiting.clear();
        let wanted = MAX_WAITING.min(ledger.tally().waiting as usize);
        for conversation in ledger.newest_conversations().take(MAX_SEARCHED) {
            if self.waiting.len() == wanted {
                break;
            }
            self.waiting
                .extend(Some(conversation?).filter(|found| found.waiting_for.is_some()));
        }
        Ok(())
    }

    pub fn search_again(&mut self) {
        self.waiting_at = None;
    }

    fn selected(&self, items: &[Item]) -> usize {
        (items.iter().position(|item| item.key == self.held)).unwrap_or(0)
    }

    fn tree<'a>(&self, ledger: &'a Ledger) -> Tree<'a> {
        Tree {
            ledger,
            plans: ledger.coverage(),
            waiting: self.waiting.clone(),
        }
    }

    pub fn act(&mut self, command: &Command, ledger: &Ledger) -> Option<Command> {
        let tree = self.tree(ledger);
        let items = tree.items(&self.toggled, &self.wanted);
        let selected = self.selected(&items);
        let item = items.get(selected)?;
        let cells = item.cells().len();
        self.column = self.column.min(cells.saturating_sub(1));
        let next = match *command {
            Command::Move(motion) => past_headings(motion, selected, &items, self.height),
            Command::Pick(row) if row as usize != selected => row as usize,
            Command::PickCell(row, column) if (row, column) != (selected, self.column) => {
                self.column = column;
                row
            }
            Command::Sideways(Forward) if self.column + 1 < cells => {
                self.column += 1;
                selected
            }
            Command::Sideways(Backward) if self.column > 0 && cells > 0 => {
                self.column -= 1;
                selected
            }
            Command::Sideways(way) if item.is_open() == Some(way == Backward) => {
                return self.open(item, ledger);
            }
            Command::Sideways(Backward) => {
                (items[..selected].iter()).rposition(|above| above.depth < item.depth)?
            }
            Command::Open | Command::Pick(_) | Command::PickCell(..) => {
                return self.open(item, ledger);
            }
            _ => return None,
        };
        self.held.clone_from(&items.get(next)?.key);
        None
    }

    /// Opens or closes a group, and lists the exchanges of anything else.
    fn open(&mut self, item: &Item, ledger: &Ledger) -> Option<Command> {
        self.held.clone_from(&item.key);
        self.has_opened = item.is_open() == Some(false);
        if item.is_open().is_some() && !self.toggled.remove(&item.key) {
            self.toggled.insert(item.key.clone());
        }
        if let Content::Conversation(conversation) = &item.content {
            return Some(Command::List(format!("conversation:{}", conversation.id)));
        }
        let case = item.case(self.column)?;
        ledger.tally().case(case).latest()?;
        let id = &ledger.catalog().case(case).id;
        Some(Command::List(text::filter_term("case:=", id)))
    }

    pub fn hints() -> Vec<Hint> {
        vec![
            ("Enter", "open", Command::Open),
            ("←", "close", Command::Sideways(Backward)),
            ("/", "filter", Command::Filter),
        ]
    }

    pub fn render(&mut self, canvas: &mut Canvas, area: Rect, ledger: &Ledger) {
        let tree = self.tree(ledger);
        let items = tree.items(&self.toggled, &self.wanted);
        let selected = self.selected(&items);
        let title = text::list_title("Cases", &self.wanted);
        let Some(item) = items.get(selected) else {
            let mut area = area;
            canvas.divider(&mut area, title, Vec::new());
            let reason = if tree.plans.is_empty() {
                "No test plan yet: one appears with its pack's first traffic, or with --pack."
            } else {
                "No case matches. Esc clears the filter."
            };
            return canvas.line(inset(area), &muted(reason).into());
        };
        let (mut list, pane) = canvas.list_and_pane(area, 44);
        canvas.divider(&mut list, title, Vec::new());
        self.height = list.height.into();
        self.scroll_to(selected, &items);
        canvas.scrollbar(&mut list, self.top as u64, items.len() as u64);
        for (number, row) in (self.top..items.len()).zip(list.rows()) {
            let column = (number == selected).then_some(self.column);
            match &items[number].content {
                // The column names stay on show while a matrix scrolls beneath them.
                Content::MatrixRow(matrix, _) if number == self.top && number != selected => {
                    matrix.render_headings(canvas, row, items[number].depth * 2);
                }
                _ => tree.render_item(canvas, row, &items[number], number, column),
            }
        }
        about::render(canvas, pane, &tree, item, self.column);
    }

    /// Shows the line above the selection too, and what it can of a group that was just opened.
    fn scroll_to(&mut self, selected: usize, items: &[Item]) {
        let below = items[selected + 1..].iter();
        let inside = below.take_while(|item| item.depth > items[selected].depth);
        let revealed = if std::mem::take(&mut self.has_opened) {
            inside.count()
        } else {
            0
        };
        for line in [selected + revealed, selected.saturating_sub(1), selected] {
            self.top = top_showing(line, self.top, self.height, items.len());
        }
    }
}

/// The column names of a matrix cannot be selected, and are never the first or last item.
fn past_headings(motion: Motion, selected: usize, items: &[Item], page: usize) -> usize {
    let next = motion.apply(selected, items.len(), page);
    match items[next].content {
        Content::Headings(_) if next > selected => next + 1,
        Content::Headings(_) => next - 1,
        _ => next,
    }
}
