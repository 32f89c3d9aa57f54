//! Cases that form a matrix, as a grid.

use indexmap::IndexSet;
use ratatui::layout::Rect;

use crate::dashboard::canvas::{Canvas, columns, take_left};
use crate::dashboard::command::Command;
use crate::dashboard::page::Page;
use crate::dashboard::text::{self, OUTCOME_WIDTH, Span, gap, left, muted};
use crate::dashboard::theme;
use crate::judge::CaseRef;
use crate::ledger::{Grid, Ledger};

/// The least room that the names of the rows keep in a narrow window.
const MIN_NAME_WIDTH: usize = 16;

/// A grid of cases, with the ledger that gives their outcomes.
pub struct Matrix<'a> {
    pub grid: Grid<'a>,
    ledger: &'a Ledger,
}

impl<'a> Matrix<'a> {
    pub fn of(grid: Grid<'a>, ledger: &'a Ledger) -> Self {
        Self { grid, ledger }
    }

    pub fn render_headings(&self, canvas: &mut Canvas, mut row: Rect, indent: usize) {
        take_left(&mut row, columns(indent + 1));
        let (name_width, widths) = self.widths(row.width.into());
        canvas.put(&mut row, gap(name_width));
        for (name, width) in self.grid.columns.iter().zip(widths) {
            canvas.put(&mut row, vec![gap(1), left(name, width, theme::MUTED)]);
        }
    }

    /// `number` is the row's place in the tree, and `at` its place in the matrix.
    pub fn render_row(
        &self,
        canvas: &mut Canvas,
        mut row: Rect,
        indent: usize,
        (number, at): (usize, usize),
        selected: Option<usize>,
    ) {
        canvas.targets.push((row, Command::Pick(number as u64)));
        let (name, cases) = &self.grid.rows[at];
        take_left(&mut row, columns(indent + 1));
        let (name_width, widths) = self.widths(row.width.into());
        let style = selected.map_or(theme::PLAIN, |_| theme::KEY);
        canvas.put(&mut row, text::middle(name, name_width, style));
        let selected = selected.map(|column| column.min(cases.len() - 1));
        for (column, (case, width)) in cases.iter().zip(widths).enumerate() {
            let place = take_left(&mut row, columns(width + 1));
            let cell = vec![cell(*case, self.ledger, width)];
            canvas.item(
                place,
                cell,
                selected == Some(column),
                Command::PickCell(number, column),
            );
        }
    }

    /// Of the names, and of each column.
    fn widths(&self, room: usize) -> (usize, Vec<usize>) {
        let Grid { columns, rows } = &self.grid;
        let most = (room.saturating_sub(MIN_NAME_WIDTH) / columns.len()).saturating_sub(1);
        let width = |name: &&str| (name.len() + 1).max(OUTCOME_WIDTH).min(most);
        let widths: Vec<_> = columns.iter().map(width).collect();
        let left = room.saturating_sub(widths.iter().map(|width| width + 1).sum());
        let longest = rows.iter().map(|(name, _)| name.len() + 1).max();
        (longest.unwrap_or(0).min(left), widths)
    }
}

/// Blank where no such case can exist.
fn cell(case: Option<CaseRef>, ledger: &Ledger, width: usize) -> Span {
    let Some(outcome) = case.map(|case| ledger.tally().case(case).outcome()) else {
        return gap(width);
    };
    left(
        outcome.map_or("·", text::outcome_word),
        width,
        theme::of(outcome),
    )
}

/// Several matrices with the same rows, side by side. Says whether they fit the page.
pub fn overview(page: &mut Page, grids: &[(&str, Grid)], ledger: &Ledger) -> bool {
    const CELL: usize = OUTCOME_WIDTH + 1;
    let cells: usize = grids.iter().map(|(_, grid)| grid.columns.len()).sum();
    let names = grids.iter().flat_map(|(_, grid)| &grid.rows);
    let names: IndexSet<&str> = names.map(|(name, _)| *name).collect();
    let longest = names.iter().map(|name| name.len()).max().unwrap_or(0);
    let name_width = longest.min(page.width.saturating_sub(cells * CELL));
    if grids.is_empty() || name_width < longest.min(MIN_NAME_WIDTH) {
        return false;
    }
    let mut row = |name: &str, cells: &dyn Fn(&str, &Grid, usize) -> Span| {
        let mut spans = vec![text::middle(name, name_width, theme::PLAIN)];
        for (title, grid) in grids {
            for column in 0..grid.columns.len() {
                spans.push(muted(if column == 0 { "│" } else { " " }));
                spans.push(cells(title, grid, column));
            }
        }
        page.row(spans);
    };
    row("", &|title, _, column| {
        left(
            if column == 0 { title } else { "" },
            OUTCOME_WIDTH,
            theme::BOLD,
        )
    });
    for line in 0..2 {
        row("", &|_, grid, column| {
            let lines = text::wrap(muted(grid.columns[column]).into(), OUTCOME_WIDTH, 0);
            let part = lines.get(line).map(ToString::to_string).unwrap_or_default();
            left(part.trim(), OUTCOME_WIDTH, theme::MUTED)
        });
    }
    for name in names {
        row(name, &|_, grid, column| {
            let found = grid.rows.iter().find(|(other, _)| *other == name);
            cell(
                found.and_then(|(_, cases)| cases[column]),
                ledger,
                OUTCOME_WIDTH,
            )
        });
    }
    true
}
