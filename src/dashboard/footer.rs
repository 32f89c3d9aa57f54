//! The last row: a passing message, or the keys that matter here.

use std::time::{Duration, Instant};

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, columns, inset};
use super::command::Command;
use super::text::{Line, muted, span};
use super::theme;

/// How long a message stays, unless a key is pressed first.
const MESSAGE_STAYS: Duration = Duration::from_secs(8);

/// A key's name, what it does here, and its command for a click.
pub type Hint = (&'static str, &'static str, Command);

/// A short message that replaces the key hints for a while.
pub struct Message {
    text: String,
    style: Style,
    since: Instant,
}

impl Message {
    pub fn new(text: impl Into<String>, style: Style) -> Self {
        Self {
            text: text.into(),
            style,
            since: Instant::now(),
        }
    }

    pub fn error(error: &anyhow::Error) -> Self {
        Self::new(format!("error: {error:#}"), theme::BAD)
    }

    pub fn is_old(&self) -> bool {
        self.since.elapsed() > MESSAGE_STAYS
    }

    pub fn render(&self, canvas: &mut Canvas, row: Rect) {
        let first_line = self.text.lines().next().unwrap_or_default();
        canvas.line(inset(row), &span(first_line, self.style).into());
    }
}

/// As many of `hints` as fit, and always the way to the rest.
pub fn render_hints(canvas: &mut Canvas, row: Rect, hints: Vec<Hint>) {
    let line = |key, does| Line::from(vec![span(key, theme::KEY), muted(format!(" {does}  "))]);
    let mut row = inset(row);
    let help = line("?", "help");
    let mut room = usize::from(row.width).saturating_sub(help.width() - 2);
    row.width += 1;
    for (key, does, command) in hints {
        let hint = line(key, does);
        let Some(rest) = room.checked_sub(hint.width()) else {
            break;
        };
        room = rest;
        let place = canvas.put(&mut row, hint);
        canvas.targets.push((place, command));
    }
    row.width = row.width.min(columns(help.width()));
    canvas.buffer.set_line(row.x, row.y, &help, row.width);
    canvas.targets.push((row, Command::Help));
}
