//! Header lines as they were sent.

use std::borrow::Cow;
use std::fmt;

use bytes::Bytes;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Header lines in the order and letter case of the wire.
///
/// They share one buffer (length, name, length, value, ...) so that a record costs one allocation.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Headers(Vec<u8>);

impl Headers {
    pub fn with_capacity(bytes: usize) -> Self {
        Self(Vec::with_capacity(bytes))
    }

    pub fn push(&mut self, name: impl AsRef<[u8]>, value: impl AsRef<[u8]>) {
        for field in [name.as_ref(), value.as_ref()] {
            self.0.extend((field.len() as u32).to_le_bytes());
            self.0.extend(field);
        }
    }

    /// Each line's name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        let mut rest = self.0.as_slice();
        std::iter::from_fn(move || Some((take_field(&mut rest)?, take_field(&mut rest)?)))
    }

    /// Each line as text, for display.
    pub fn lines(&self) -> impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>)> {
        self.iter().map(|(name, value)| (text(name), text(value)))
    }

    /// The values of the lines called `name`, in any letter case.
    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a [u8]> {
        self.iter()
            .filter(move |(found, _)| found.eq_ignore_ascii_case(name.as_bytes()))
            .map(|(_, value)| value)
    }

    /// The field's value as text, with repeated lines joined by commas (RFC 9110, 5.3).
    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        self.all(name)
            .map(text)
            .reduce(|joined, next| Cow::Owned(format!("{joined}, {next}")))
    }

    /// `Content-Type` in lower case, without its parameters.
    pub fn media_type(&self) -> Option<String> {
        let value = self.get("content-type")?;
        Some(value.split(';').next()?.trim().to_ascii_lowercase())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Roughly the bytes that the lines take, on the wire and in memory.
    pub fn size(&self) -> usize {
        self.0.len()
    }
}

fn take_field<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (length, after) = rest.split_first_chunk()?;
    let (field, after) = after.split_at_checked(u32::from_le_bytes(*length) as usize)?;
    *rest = after;
    Some(field)
}

/// Bytes that are not UTF-8 read as Latin-1, HTTP's historical charset, so none is lost.
fn text(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}

impl<N: AsRef<[u8]>, V: AsRef<[u8]>> FromIterator<(N, V)> for Headers {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(lines: I) -> Self {
        let mut headers = Self::default();
        for (name, value) in lines {
            headers.push(name, value);
        }
        headers
    }
}

impl fmt::Debug for Headers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.lines()).finish()
    }
}

impl Serialize for Headers {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Headers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Bytes::deserialize(deserializer).map(|bytes| Self(bytes.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_keep_their_order_and_join_on_lookup() {
        let headers = Headers::from_iter([("A", &b"1"[..]), ("B", b"\xe9"), ("a", b"3")]);
        let names: Vec<_> = headers.lines().map(|(name, _)| name).collect();
        assert_eq!(names, ["A", "B", "a"]);
        assert_eq!(headers.get("a").unwrap(), "1, 3");
        assert_eq!(headers.get("b").unwrap(), "é");
        assert_eq!(headers.get("c"), None);
    }
}
