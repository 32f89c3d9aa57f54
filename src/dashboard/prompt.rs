//! One line of input, with a line of advice above it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, columns, inset, take_top};
use super::text::{muted, plain, span};
use super::theme;
use crate::util::text::needs_escape;

/// What can be typed or pasted into a prompt; the rest is dropped.
const MAX_BYTES: usize = 4000;

/// A line that the user is typing.
pub struct Prompt {
    label: String,
    pub advice: String,
    /// Shown in place of the advice.
    pub error: Option<String>,
    text: String,
    cursor: usize,
}

impl Prompt {
    pub fn new(label: impl Into<String>, advice: &str, text: String) -> Self {
        Self {
            label: label.into(),
            advice: advice.to_owned(),
            error: None,
            cursor: text.len(),
            text,
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn replace(&mut self, text: &str) {
        self.remove(0, self.text.len());
        self.insert(text);
    }

    pub fn insert(&mut self, text: &str) {
        let text = text.replace(needs_escape, " ");
        let room = MAX_BYTES.saturating_sub(self.text.len());
        let text = &text[..text.floor_char_boundary(room)];
        self.text.insert_str(self.cursor, text);
        self.cursor += text.len();
    }

    /// The usual keys of a shell's line editor.
    pub fn edit(&mut self, key: KeyEvent) {
        use KeyCode::*;
        let before = self.text.floor_char_boundary(self.cursor.saturating_sub(1));
        let after = self.text.ceil_char_boundary(self.cursor + 1);
        match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            (Left, _) => self.cursor = before,
            (Right, _) => self.cursor = after,
            (Home, _) | (Char('a'), true) => self.cursor = 0,
            (End, _) | (Char('e'), true) => self.cursor = self.text.len(),
            (Backspace, _) | (Char('h'), true) => self.remove(before, self.cursor),
            (Delete, _) | (Char('d'), true) => self.remove(self.cursor, after),
            (Char('u'), true) => self.remove(0, self.cursor),
            (Char('k'), true) => self.remove(self.cursor, self.text.len()),
            (Char('w'), true) => {
                let space = self.text[..self.cursor].trim_end().rfind(' ');
                self.remove(space.map_or(0, |space| space + 1), self.cursor);
            }
            (Char(character), false) => self.insert(&character.to_string()),
            _ => {}
        }
    }

    fn remove(&mut self, from: usize, to: usize) {
        self.text.replace_range(from..to, "");
        self.cursor = from;
    }

    /// Takes two rows, and gives the cursor's place.
    pub fn render(&self, canvas: &mut Canvas, area: Rect) -> Position {
        let mut row = inset(area);
        let above = match &self.error {
            Some(error) => span(error, theme::CAUTION),
            None => muted(&self.advice),
        };
        canvas.line(take_top(&mut row, 1), &above.into());
        canvas.put(&mut row, span(format!("{} ", self.label), theme::KEY));
        let width_from = |start: usize| plain(&self.text[start..self.cursor]).width();
        let starts = self.text[..self.cursor].char_indices().rev();
        let fitting = starts.take_while(|(start, _)| width_from(*start) + 1 < row.width.into());
        let start = fitting.last().map_or(self.cursor, |(start, _)| start);
        canvas.line(row, &plain(&self.text[start..]).into());
        Position::new(row.x + columns(width_from(start)), row.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn editing_goes_by_characters_and_stops_at_the_limit() {
        let mut prompt = Prompt::new("/", "", "måler æø".to_owned());
        prompt.edit(KeyCode::Left.into());
        prompt.edit(KeyCode::Backspace.into());
        prompt.insert("a\nb");
        assert_eq!(prompt.text(), "måler a bø");
        prompt.edit(KeyEvent::new(KeyCode::Char('w'), KeyModifiers::CONTROL));
        assert_eq!(prompt.text(), "måler a ø");
        prompt.insert(&"é".repeat(MAX_BYTES));
        assert_eq!(prompt.text().len(), MAX_BYTES - 1);
    }
}
