//! The elements of an EDIFACT interchange.

use super::search::Search;
use super::splice::{Splice, run_start, trimmed};

/// Walks the interchange whose `UNB` is at `start`, and says where it ends.
pub fn redact(search: &Search, splice: &mut Splice, text: &[u8], start: usize) -> usize {
    let Some(syntax) = Syntax::at(text, start) else {
        return start;
    };
    let places = &search.names().places;
    let (mut tag, mut element, mut component) = (Vec::new(), 0, 1);
    let mut at = start;
    while at < text.len() {
        let end = syntax.value_end(text, at);
        let is_named = places.iter().any(|place| {
            place.element == element
                && place.tag == *tag
                && place.component.is_none_or(|it| it == component)
        });
        if element == 0 && component == 1 {
            tag = syntax.plain(text[at..end].trim_ascii());
            if tag.len() != 3 || tag == b"UNA" {
                // Whatever follows has its own delimiters, or is not EDIFACT.
                return at.max(start + 1);
            }
        } else if is_named {
            let value = trimmed(text, at..end);
            let hidden = search
                .fingerprints()
                .short(&syntax.plain(&text[value.clone()]));
            splice.replace(value, hidden.map(|it| syntax.released(&it)));
        }
        match text.get(end) {
            Some(&byte) if byte == syntax.component => component += 1,
            Some(&byte) if byte == syntax.element => (element, component) = (element + 1, 1),
            _ if tag == b"UNZ" => return end,
            _ => (element, component) = (0, 1),
        }
        at = end + 1;
    }
    text.len()
}

struct Syntax {
    component: u8,
    element: u8,
    release: Option<u8>,
    terminator: u8,
}

impl Syntax {
    /// From the `UNA` before `start`, or else the defaults that fit the separator after `UNB`.
    fn at(text: &[u8], start: usize) -> Option<Self> {
        let element = *text.get(start + 3)?;
        let gap = run_start(text, start, |byte| byte.is_ascii_whitespace());
        let from = gap.saturating_sub(9);
        let advice = memchr::memmem::find(&text[from..start], b"UNA");
        let advice = advice.map_or(&[][..], |at| &text[from + at + 3..start]);
        let (component, release, terminator) = match *advice {
            // Some senders leave out the reserved character.
            [component, _, _, release, b'\'', ..] => (component, release, b'\''),
            [component, _, _, release, _, terminator, ..] => (component, release, terminator),
            _ if element == b'+' && !text[start..].contains(&b'\'') => (b':', b'?', b'\n'),
            _ if element == b'+' => (b':', b'?', b'\''),
            _ if element == 0x1d => (0x1f, b' ', 0x1c),
            _ => return None,
        };
        Some(Self {
            component,
            element,
            release: (release != b' ').then_some(release),
            terminator,
        })
    }

    fn value_end(&self, text: &[u8], mut at: usize) -> usize {
        while let Some(&byte) = text.get(at) {
            if self.is_delimiter(byte) {
                return at;
            }
            at += if Some(byte) == self.release { 2 } else { 1 };
        }
        text.len()
    }

    fn is_delimiter(&self, byte: u8) -> bool {
        [self.component, self.element, self.terminator].contains(&byte)
    }

    /// Without release characters, or the breaks of a sender that wraps its lines.
    fn plain(&self, raw: &[u8]) -> Vec<u8> {
        let mut bytes = raw.iter().copied().filter(|byte| !b"\r\n".contains(byte));
        std::iter::from_fn(|| match bytes.next()? {
            byte if Some(byte) == self.release => bytes.next(),
            byte => Some(byte),
        })
        .collect()
    }

    fn released(&self, value: &str) -> Vec<u8> {
        let release = |byte| self.release.filter(|_| self.is_delimiter(byte));
        let bytes = value.bytes();
        bytes
            .flat_map(|byte| release(byte).into_iter().chain([byte]))
            .collect()
    }
}
