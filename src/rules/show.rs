//! Values as text, for templates and findings.

use std::fmt::{self, Write};

use super::value::{Absent, Value};

/// Text as it is, and anything else much as JSON writes it.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.as_str(), self.as_element()) {
            (Some(text), _) => f.write_str(text),
            (_, Some(element)) => f.write_str(element.text().trim()),
            _ => write!(f, "{}", Quoted(*self)),
        }
    }
}

/// A value whose text is in quotes, so that `"1"` differs from `1`.
pub struct Quoted<'a>(pub Value<'a>);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(items) = self.0.as_list() {
            f.write_char('[')?;
            for (index, item) in items.enumerate() {
                write!(f, "{}{}", if index == 0 { "" } else { ", " }, Quoted(item))?;
            }
            return f.write_char(']');
        }
        if let Some(entries) = self.0.as_map() {
            f.write_char('{')?;
            for (index, (key, value)) in entries.enumerate() {
                write!(
                    f,
                    "{}{key:?}: {}",
                    if index == 0 { "" } else { ", " },
                    Quoted(value)
                )?;
            }
            return f.write_char('}');
        }
        match (self.0, self.0.plain()) {
            (Value::Absent(Absent::Body { instead, .. }), _) => f.write_str(instead),
            (Value::Absent(_), _) => f.write_str("absent"),
            (_, Value::Bool(value)) => write!(f, "{value}"),
            (_, Value::Int(value)) => write!(f, "{value}"),
            // Only the traffic's own `5.0` is worth telling from `5`.
            (whole, Value::Float(_))
                if let Some(value) = whole.as_int()
                    && whole.place().is_none() =>
            {
                write!(f, "{value}")
            }
            (_, Value::Float(value)) => write!(f, "{value:?}"),
            (_, Value::Str(text)) => write!(f, "{text:?}"),
            (_, Value::Node(element)) => write!(f, "<{}>", element.name()),
            (_, Value::Message(direction)) => f.write_str(direction.name()),
            _ => f.write_str("null"),
        }
    }
}

/// A value for a finding's expected or actual side: short, and never blank.
pub fn brief(value: Value<'_>) -> String {
    match clipped(value, MAX_VALUE_BYTES) {
        text if text.trim().is_empty() => clipped(Quoted(value), MAX_VALUE_BYTES),
        text => text,
    }
}

pub fn quoted(value: Value<'_>) -> String {
    clipped(Quoted(value), MAX_VALUE_BYTES)
}

/// A finding's message.
pub fn sentence(text: impl fmt::Display) -> String {
    clipped(text, MAX_MESSAGE_BYTES)
}

/// Stops formatting at the limit, so that a huge value costs no more than a small one.
fn clipped(text: impl fmt::Display, limit: usize) -> String {
    struct Clip(String, usize);
    impl Write for Clip {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let fits = text.floor_char_boundary(self.1 - self.0.len());
            self.0.push_str(&text[..fits]);
            if fits < text.len() {
                Err(fmt::Error)
            } else {
                Ok(())
            }
        }
    }
    let mut clip = Clip(String::new(), limit);
    if write!(clip, "{text}").is_err() {
        clip.0.push('…');
    }
    clip.0
}

const MAX_VALUE_BYTES: usize = 300;
const MAX_MESSAGE_BYTES: usize = 1000;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_value_is_clipped_and_a_blank_one_is_quoted() {
        let long = "é".repeat(MAX_VALUE_BYTES);
        assert_eq!(
            brief(Value::Str(&long)),
            "é".repeat(MAX_VALUE_BYTES / 2) + "…"
        );
        assert_eq!(brief(Value::Str("")), "\"\"");
    }
}
