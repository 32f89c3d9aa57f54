//! Fits text to the width of the report.

use unicode_width::UnicodeWidthStr;

/// Columns. Only a word that is longer, such as a value from traffic, runs past them.
pub const WIDTH: usize = 100;

/// Breaks text that starts in column `indent`, and lines the rest up below it.
pub fn wrap(text: &str, indent: usize) -> String {
    let mut wrapped = String::new();
    let mut column = indent;
    for (number, word) in text.split(' ').enumerate() {
        if number > 0 && column + 1 + word.width() > WIDTH {
            wrapped.push('\n');
            wrapped.push_str(&" ".repeat(indent));
            column = indent;
        } else if number > 0 {
            wrapped.push(' ');
            column += 1;
        }
        wrapped.push_str(word);
        column += word.width();
    }
    wrapped
}

/// At most `room` characters, with `...` where the rest was.
pub fn shorten(text: &str, room: usize) -> String {
    if text.chars().count() <= room {
        return text.to_owned();
    }
    text.chars()
        .take(room - "...".len())
        .chain("...".chars())
        .collect()
}

/// The first `room` lines, and a count of the others.
pub fn cut(mut lines: Vec<String>, room: usize, hint: &str) -> Vec<String> {
    if lines.len() > room.saturating_add(1) {
        let more = lines.drain(room..).count();
        lines.push(format!("and {more} more{hint}"));
    }
    lines
}
