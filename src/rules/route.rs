//! Path patterns, such as `/**/meters/{id}`.

use percent_encoding::percent_decode_str;

use super::eval::Arena;
use super::value::Value;

/// An endpoint's path.
#[derive(Debug, PartialEq)]
pub struct Pattern {
    /// The segments before `**`, or all of them.
    head: Vec<Segment>,
    /// The segments after `**`, if there is one.
    tail: Option<Vec<Segment>>,
}

/// A literal, or a parameter with the text around it.
#[derive(Debug, PartialEq)]
struct Segment {
    prefix: String,
    parameter: Option<String>,
    suffix: String,
}

impl Pattern {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        if !text.starts_with('/') {
            return Err("a path starts with `/`");
        }
        let all = segments(text);
        let mut parts = all.split(|segment| *segment == "**");
        let parse = |part: &[&str]| {
            part.iter()
                .map(|text| Segment::parse(text))
                .collect::<Result<Vec<_>, _>>()
        };
        let head = parse(parts.next().unwrap_or_default())?;
        let tail = parts.next().map(parse).transpose()?;
        match parts.next() {
            Some(_) => Err("a path has at most one `**`"),
            None => Ok(Self { head, tail }),
        }
    }

    pub fn any() -> Self {
        Self {
            head: Vec::new(),
            tail: Some(Vec::new()),
        }
    }

    /// How many segments are literal, and then how many partly so.
    pub fn specificity(&self) -> (usize, usize) {
        let all = || self.head.iter().chain(self.tail.iter().flatten());
        let literal = all().filter(|segment| segment.parameter.is_none()).count();
        (
            literal,
            all()
                .filter(|segment| !(segment.prefix.is_empty() && segment.suffix.is_empty()))
                .count(),
        )
    }

    /// Its segments as they were written, with `**` where any base path may stand.
    pub fn written(&self) -> Vec<String> {
        let written = |segment: &Segment| match &segment.parameter {
            Some(name) => format!("{}{{{name}}}{}", segment.prefix, segment.suffix),
            None => segment.prefix.clone(),
        };
        let mut segments: Vec<String> = self.head.iter().map(written).collect();
        if let Some(tail) = &self.tail {
            segments.push("**".to_owned());
            segments.extend(tail.iter().map(written));
        }
        segments
    }

    /// The parameters, if `path` fits.
    pub fn matches<'a>(&'a self, arena: &'a Arena, path: &[&'a str]) -> Option<Value<'a>> {
        let tail = self.tail.as_deref().unwrap_or_default();
        let spare = path.len().checked_sub(self.head.len() + tail.len())?;
        if spare > 0 && self.tail.is_none() {
            return None;
        }
        let (skipped, end) = path[self.head.len()..].split_at(spare);
        let pairs = || self.head.iter().zip(path).chain(tail.iter().zip(end));
        // Paths differ soonest at their ends.
        if !pairs()
            .rev()
            .all(|(segment, text)| segment.inside(text).is_some())
        {
            return None;
        }
        let parameters = pairs().filter_map(|(segment, text)| {
            let name = segment.parameter.as_deref()?;
            Some((
                name,
                arena.cow(percent_decode_str(segment.inside(text)?).decode_utf8_lossy()),
            ))
        });
        let length = skipped.iter().map(|segment| 1 + segment.len()).sum();
        let mut base = arena.string(length);
        for segment in skipped {
            base.push('/');
            base.push_str(segment);
        }
        Some(arena.map(parameters.chain([("base", base.into_bump_str().into())])))
    }
}

/// A path's segments. A closing slash makes no difference to which endpoint was meant.
pub fn segments(path: &str) -> Vec<&str> {
    path.strip_prefix('/')
        .unwrap_or(path)
        .split_terminator('/')
        .collect()
}

impl Segment {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let Some((prefix, rest)) = text.split_once('{') else {
            return Ok(Self {
                prefix: text.to_owned(),
                parameter: None,
                suffix: String::new(),
            });
        };
        let (name, suffix) = rest.split_once('}').ok_or("a `{` is not closed")?;
        if suffix.contains('{') {
            return Err("a segment has at most one parameter");
        }
        Ok(Self {
            prefix: prefix.to_owned(),
            parameter: Some(name.to_owned()),
            suffix: suffix.to_owned(),
        })
    }

    /// The parameter's text, if `text` fits.
    #[inline]
    fn inside<'t>(&self, text: &'t str) -> Option<&'t str> {
        if self.parameter.is_none() {
            return (text == self.prefix).then_some("");
        }
        let inside = text
            .strip_prefix(&self.prefix)?
            .strip_suffix(&self.suffix)?;
        (!inside.is_empty()).then_some(inside)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn params(pattern: &str, path: &str) -> Option<String> {
        let arena = Arena::default();
        let pattern = Pattern::parse(pattern).unwrap();
        pattern
            .matches(&arena, &segments(path))
            .map(|params| params.to_string())
    }

    #[test]
    fn finds_parameters_under_any_base() {
        let found = params("/**/m/{id}.json", "/a/b/m/x%2Fy.json/");
        assert_eq!(found.unwrap(), r#"{"id": "x/y", "base": "/a/b"}"#);
        assert_eq!(params("/m/{id}", "/a/m/1"), None);
        assert_eq!(params("/**/m/{id}/x", "/m//x"), None);
    }
}
