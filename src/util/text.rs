//! Text that is safe and short enough to show to a person.

use std::borrow::Cow;
use std::fmt::Display;

/// Characters of one value from traffic that the formats for people show.
const MAX_SHOWN_CHARACTERS: usize = 400;

/// Text with every character that could steer a terminal or reorder a line written as an escape.
pub fn escape_control(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || !text.contains(needs_escape) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if needs_escape(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// Controls, line separators, direction overrides, and the two code points that XML forbids.
pub fn needs_escape(character: char) -> bool {
    character.is_control()
        || matches!(character,
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The text with its control characters escaped, cut to a length that can be read.
pub fn escape_and_truncate(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(MAX_SHOWN_CHARACTERS) {
        Some((end, _)) => Cow::Owned(format!("{}...", escape_control(&text[..end]))),
        None => escape_control(text),
    }
}

/// A number with its noun, as in `1 exchange` and `2 exchanges`.
pub fn plural(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_steer_a_terminal_is_escaped_and_the_rest_is_kept() {
        let text = "Århus\x1b[2J\r\n\u{9b}\u{202e}\"\\";
        assert_eq!(
            escape_control(text),
            r#"Århus\u{1b}[2J\r\n\u{9b}\u{202e}"\"#
        );
    }

    #[test]
    fn a_long_value_is_cut_between_characters() {
        let at_limit = "é".repeat(MAX_SHOWN_CHARACTERS);
        assert_eq!(escape_and_truncate(&at_limit), at_limit);
        assert_eq!(
            escape_and_truncate(&format!("{at_limit}é")),
            format!("{at_limit}...")
        );
    }
}
