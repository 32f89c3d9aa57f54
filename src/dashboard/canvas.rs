//! Draws lines and dividers, and remembers what a click on each place would do.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::command::Command;
use super::text::{Line, Span, gap, muted};
use super::theme;

/// From this many columns on, panes stand side by side.
const WIDE: u16 = 140;

/// The frame being drawn, and its places that can be clicked.
pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    /// Later ones lie on top.
    pub targets: &'a mut Vec<(Rect, Command)>,
}

impl Canvas<'_> {
    /// Draws on the area's first row. An ellipsis shows that the line was too long.
    pub fn line(&mut self, area: Rect, line: &Line) {
        if area.is_empty() {
            return;
        }
        // Styles add up in a buffer, so text over a divider would take its colour.
        for x in (area.x..area.right()).take(line.width()) {
            self.buffer[(x, area.y)].reset();
        }
        self.buffer.set_line(area.x, area.y, line, area.width);
        if line.width() > area.width.into() {
            self.buffer[(area.right() - 1, area.y)].set_symbol("…");
        }
    }

    /// A sign in the corner shows that there were too many.
    pub fn lines(&mut self, mut area: Rect, lines: &[Line]) {
        for (row, line) in area.rows().zip(lines) {
            self.line(row, line);
        }
        if lines.len() > area.height.into() {
            self.put_right(&mut take_bottom(&mut area, 1), muted(" ⋮"));
        }
    }

    /// Draws at the start of `row`, and leaves it the rest.
    pub fn put(&mut self, row: &mut Rect, line: impl Into<Line>) -> Rect {
        let line = line.into();
        let used = take_left(row, columns(line.width()));
        self.line(used, &line);
        used
    }

    /// Draws at the end of `row` if it fits, and leaves it the rest.
    pub fn put_right(&mut self, row: &mut Rect, line: impl Into<Line>) {
        let line = line.into();
        if let Some(rest) = row.width.checked_sub(columns(line.width())) {
            let rest = take_left(row, rest);
            self.line(std::mem::replace(row, rest), &line);
        }
    }

    /// Takes a row off the top of `area` for a divider, with a title and a remark at its ends.
    pub fn divider(&mut self, area: &mut Rect, title: Vec<Span>, remark: Vec<Span>) {
        let mut row = take_top(area, 1);
        self.line(row, &muted("─".repeat(row.width.into())).into());
        let framed = |spans: Vec<Span>| {
            if spans.is_empty() {
                Line::default()
            } else {
                Line::from([vec![muted("─ ")], spans, vec![muted(" ─")]].concat())
            }
        };
        self.put_right(&mut row, framed(remark));
        self.put(&mut row, framed(title));
    }

    /// Takes `width` columns off the left of `area`, and draws a line between the two.
    pub fn split(&mut self, area: &mut Rect, width: u16) -> Rect {
        let left = take_left(area, width);
        for (number, row) in take_left(area, 1).rows().enumerate() {
            self.line(row, &muted(if number == 0 { "┬" } else { "│" }).into());
        }
        left
    }

    /// A list and a pane about its selection: beside it in a wide window, where the list takes
    /// `percent` of the width, and otherwise below.
    pub fn list_and_pane(&mut self, mut area: Rect, percent: u16) -> (Rect, Rect) {
        let list = if is_wide(area) {
            let width = columns(usize::from(area.width) * usize::from(percent) / 100);
            self.split(&mut area, width)
        } else {
            let pane = if area.height >= 12 {
                area.height * 9 / 20
            } else {
                0
            };
            let height = area.height - pane;
            take_top(&mut area, height)
        };
        (list, area)
    }

    /// One row of a list, with a mark and a bar if it is the selected one.
    pub fn item(&mut self, row: Rect, spans: Vec<Span>, is_selected: bool, click: Command) {
        let mut line = Line::from(spans);
        let mark = if is_selected { muted("▸") } else { gap(1) };
        line.spans.insert(0, mark);
        self.line(row, &line);
        self.targets.push((row, click));
        for position in row.positions().filter(|_| is_selected) {
            let cell = &mut self.buffer[position];
            cell.set_style(theme::selected(cell.style()));
        }
    }

    /// Takes the last column of `area`, to show which part of `total` rows starts at `top`.
    pub fn scrollbar(&mut self, area: &mut Rect, top: u64, total: u64) {
        let rest = take_left(area, area.width.saturating_sub(1));
        let track = std::mem::replace(area, rest);
        let height = u64::from(track.height);
        if total <= height {
            return;
        }
        let length = (height * height / total).max(1);
        let start = (top * height.saturating_sub(length)).div_ceil(total - height);
        for row in track.rows().skip(start as usize).take(length as usize) {
            self.line(row, &muted("▐").into());
        }
    }
}

pub fn is_wide(area: Rect) -> bool {
    area.width >= WIDE
}

pub fn columns(width: usize) -> u16 {
    width.try_into().unwrap_or(u16::MAX)
}

pub fn take_top(area: &mut Rect, height: u16) -> Rect {
    let height = height.min(area.height);
    let taken = Rect { height, ..*area };
    area.y += height;
    area.height -= height;
    taken
}

pub fn take_bottom(area: &mut Rect, height: u16) -> Rect {
    let rest = take_top(area, area.height.saturating_sub(height));
    std::mem::replace(area, rest)
}

pub fn take_left(area: &mut Rect, width: u16) -> Rect {
    let width = width.min(area.width);
    let taken = Rect { width, ..*area };
    area.x += width;
    area.width -= width;
    taken
}

/// Without a column on either side.
pub fn inset(mut area: Rect) -> Rect {
    take_left(&mut area, 1);
    area.width = area.width.saturating_sub(1);
    area
}
