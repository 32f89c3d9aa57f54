//! The locations that findings point at.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Where in an exchange something stands.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    /// Such as `request.headers/x-v`, or `response.body` followed by a JSON Pointer or XML path.
    pub path: String,
    pub position: Option<Position>,
}

/// A place in the source text. Both forms count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Position {
    Text {
        line: u32,
        column: u32,
    },
    /// `element` is 0 for the segment as a whole.
    Segment {
        number: u32,
        element: u32,
    },
}

impl Place {
    pub fn new(path: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            position: None,
        }
    }

    /// Reads back what `Display` wrote, so that a rule can keep a place as text.
    pub fn parse(text: &str) -> Self {
        let positioned = text.strip_suffix(')').and_then(|text| {
            let (path, position) = text.rsplit_once(" (")?;
            Some(Self {
                path: path.to_owned(),
                position: Some(Position::parse(position)?),
            })
        });
        positioned.unwrap_or_else(|| Self::new(text))
    }
}

impl Position {
    fn parse(text: &str) -> Option<Self> {
        let words: Vec<&str> = text.split([' ', ',']).collect();
        match words[..] {
            ["line", line, "", "column", column] => Some(Self::Text {
                line: line.parse().ok()?,
                column: column.parse().ok()?,
            }),
            ["segment", number] => Some(Self::Segment {
                number: number.parse().ok()?,
                element: 0,
            }),
            ["segment", number, "", "element", element] => Some(Self::Segment {
                number: number.parse().ok()?,
                element: element.parse().ok()?,
            }),
            _ => None,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Some(position) => write!(f, "{} ({position})", self.path),
            None => f.write_str(&self.path),
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text { line, column } => write!(f, "line {line}, column {column}"),
            Self::Segment { number, element: 0 } => write!(f, "segment {number}"),
            Self::Segment { number, element } => write!(f, "segment {number}, element {element}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_reads_back_from_its_text() {
        for text in [
            "a/b (line 3, column 9)",
            "a (segment 4)",
            "a (segment 4, element 2)",
        ] {
            let place = Place::parse(text);
            assert!(place.position.is_some());
            assert_eq!(place.to_string(), text);
        }
        assert_eq!(Place::parse("a (b)"), Place::new("a (b)"));
    }
}
