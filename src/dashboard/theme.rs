//! Styles. The terminal keeps its own background and text colour, and every other colour is a
//! middle tone that can be read on both black and white.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

use crate::judge::Outcome;
use crate::report::{Label, Tone};

const GREY: Color = Color::Indexed(244);

/// One cell of a progress bar.
pub const BAR: &str = "■";

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = PLAIN.add_modifier(Modifier::BOLD);
pub const MUTED: Style = PLAIN.fg(GREY);
pub const ACCENT: Style = PLAIN.fg(Color::Indexed(33));
pub const KEY: Style = ACCENT.add_modifier(Modifier::BOLD);
pub const GOOD: Style = PLAIN.fg(Color::Indexed(35));
pub const BAD: Style = BOLD.fg(Color::Indexed(203));
pub const CAUTION: Style = BOLD.fg(Color::Indexed(172));
pub const UNSURE: Style = PLAIN.fg(Color::Indexed(31));
/// Numbers and other literals in a body.
pub const LITERAL: Style = PLAIN.fg(Color::Indexed(133));

/// `None` is "unjudged" or "unseen".
pub fn of(outcome: Option<Outcome>) -> Style {
    outcome.map_or(MUTED, |outcome| of_label(Label::of(outcome)))
}

pub fn of_label(label: Label) -> Style {
    match label.tone {
        Tone::Good => GOOD,
        Tone::Unsure => UNSURE,
        Tone::Caution => CAUTION,
        Tone::Bad => BAD,
        Tone::Neutral => MUTED,
    }
}

/// A block of the style's colour. Reversal survives where colour does not.
pub const fn badge(style: Style) -> Style {
    style.add_modifier(Modifier::REVERSED.union(Modifier::BOLD))
}

/// For what is secondary on its line.
pub const fn light(style: Style) -> Style {
    Style {
        add_modifier: Modifier::empty(),
        ..style
    }
}

/// Within a selected line only trouble keeps its colour, so that the bar reads as one.
pub fn selected(style: Style) -> Style {
    let is_loud = style.add_modifier.contains(Modifier::BOLD);
    let colour = style
        .fg
        .filter(|_| is_loud && [BAD.fg, CAUTION.fg].contains(&style.fg));
    let style = style.fg(colour.unwrap_or(Color::Reset));
    style.add_modifier(Modifier::REVERSED)
}

/// See <https://no-color.org>.
pub fn is_colour_refused() -> bool {
    std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
}

pub fn remove_colour(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        if cell.fg == GREY {
            cell.modifier |= Modifier::DIM;
        }
        if Some(cell.fg) == BAD.fg && cell.symbol() == BAR {
            cell.set_symbol("x");
        }
        cell.fg = Color::Reset;
    }
}
