//! Text laid out for one width, and the scroller that shows it.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_left};
use super::command::{Command, Motion};
use super::text::{self, Line, Span, bold, left, plain, span};
use super::theme;
use crate::ledger::Direction::{Backward, Forward};

/// The width of a field's label.
pub const LABEL_WIDTH: usize = 10;

/// Lines of text for one width, some of which can be selected.
#[derive(Default)]
pub struct Page {
    pub width: usize,
    pub lines: Vec<Line>,
    entries: Vec<Entry>,
}

/// Lines that can be selected together.
#[derive(Clone)]
struct Entry {
    lines: Range<usize>,
    action: Option<Command>,
}

impl Page {
    /// For a [`Scroller`] in `area`, which takes a column on either side.
    pub fn within(area: Rect) -> Self {
        Self {
            width: area.width.saturating_sub(2).into(),
            ..Self::default()
        }
    }

    /// A line that is cut where it is too long.
    pub fn row(&mut self, spans: impl Into<Line>) {
        self.lines.push(spans.into());
    }

    /// A line that is wrapped, with the rest indented.
    pub fn hang(&mut self, indent: usize, spans: impl Into<Line>) {
        self.lines
            .extend(text::wrap(spans.into(), self.width, indent));
    }

    /// Text that may have line breaks of its own.
    pub fn paragraph(&mut self, text: &str, style: Style) {
        for line in text.trim_end().lines() {
            self.hang(0, span(line, style));
        }
    }

    /// Left out if the value is empty.
    pub fn field(&mut self, label: &str, value: impl AsRef<str>) {
        self.styled_field(label, vec![plain(value.as_ref().trim())]);
    }

    pub fn styled_field(&mut self, label: &str, mut value: Vec<Span>) {
        if value.iter().any(|span| !span.content.is_empty()) {
            value.insert(0, left(label, LABEL_WIDTH, theme::MUTED));
            self.hang(LABEL_WIDTH, value);
        }
    }

    /// Several values under one label.
    pub fn fields(&mut self, mut label: &str, values: impl IntoIterator<Item = impl AsRef<str>>) {
        for value in values {
            self.field(std::mem::take(&mut label), value);
        }
    }

    /// An empty line, unless one is there already or nothing is.
    pub fn space(&mut self) {
        if self.lines.last().is_some_and(|line| line.width() > 0) {
            self.lines.push(Line::default());
        }
    }

    pub fn heading(&mut self, text: &str) {
        self.space();
        self.hang(0, bold(text));
    }

    /// What `write` adds can be selected, and Enter then gives `action`.
    pub fn entry(&mut self, action: Option<Command>, write: impl FnOnce(&mut Self)) {
        let start = self.lines.len();
        write(self);
        let lines = start..self.lines.len();
        self.entries.push(Entry { lines, action });
    }
}

/// Scrolls through a page by its entries, and by lines where there is more to read between them.
#[derive(Default)]
pub struct Scroller {
    pub selected: usize,
    pub top: usize,
    height: usize,
    length: usize,
    entries: Vec<Entry>,
}

impl Scroller {
    pub fn render(&mut self, canvas: &mut Canvas, mut area: Rect, page: &Page) {
        self.height = area.height.into();
        self.length = page.lines.len();
        self.entries.clone_from(&page.entries);
        self.selected = self.selected.min(self.entries.len().saturating_sub(1));
        self.top = self.top.min(self.last_top());
        canvas.scrollbar(&mut area, self.top as u64, self.length as u64);
        for (number, mut row) in (self.top..self.length).zip(area.rows()) {
            let margin = take_left(&mut row, 1);
            canvas.line(row, &page.lines[number]);
            let mut entries = self.entries.iter();
            if let Some(entry) = entries.position(|entry| entry.lines.contains(&number)) {
                canvas.targets.push((row, Command::Pick(entry as u64)));
                if entry == self.selected {
                    canvas.line(margin, &span("▌", theme::ACCENT).into());
                }
            }
        }
    }

    /// Gives what Enter or a second click asks for.
    pub fn act(&mut self, command: &Command) -> Option<Command> {
        match *command {
            Command::Move(motion) => self.go(motion),
            Command::Pick(entry) if entry as usize != self.selected => self.select(entry as usize),
            Command::Pick(_) | Command::Open => {
                return self.entries.get(self.selected)?.action.clone();
            }
            _ => {}
        }
        None
    }

    fn go(&mut self, motion: Motion) {
        let next = match motion {
            Motion::Line(Forward) => Some(self.selected + 1),
            Motion::Line(Backward) => self.selected.checked_sub(1),
            _ => None,
        };
        if let Some(next) = next.filter(|next| self.is_within(*next, 1)) {
            return self.select(next);
        }
        self.top = motion.apply(self.top, self.last_top() + 1, self.height);
        let mut on_show = (0..self.entries.len()).filter(|entry| self.is_within(*entry, 0));
        self.selected = match motion {
            Motion::Line(_) => None,
            Motion::Page(Forward) | Motion::End(Forward) => on_show.next_back(),
            Motion::Page(Backward) | Motion::End(Backward) => on_show.next(),
        }
        .unwrap_or(self.selected);
    }

    fn select(&mut self, entry: usize) {
        if let Some(Entry { lines, .. }) = self.entries.get(entry) {
            let showing_its_end = self.top.max(lines.end.saturating_sub(self.height));
            self.selected = entry;
            self.top = showing_its_end.min(lines.start);
        }
    }

    /// Whether the entry is on show, or no more than `margin` lines from that.
    fn is_within(&self, entry: usize, margin: usize) -> bool {
        self.entries.get(entry).is_some_and(|Entry { lines, .. }| {
            lines.start < self.top + self.height + margin && lines.end + margin > self.top
        })
    }

    fn last_top(&self) -> usize {
        self.length.saturating_sub(self.height)
    }
}

/// The first row to show of a list, moved no further than it takes to show `selected`.
pub fn top_showing(selected: usize, top: usize, height: usize, length: usize) -> usize {
    let top = top.min(length.saturating_sub(height)).min(selected);
    top.max((selected + 1).saturating_sub(height.max(1)))
}
