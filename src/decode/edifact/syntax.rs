//! Where an interchange starts, and which characters have a meaning in it.

use memchr::memmem;

/// The characters that split an interchange, as UNA declares them or by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiters {
    pub component: u8,
    pub element: u8,
    pub release: Option<u8>,
    /// Only from syntax version 4 on; before that the character is data.
    pub repetition: Option<u8>,
    pub terminator: u8,
}

impl Delimiters {
    pub const DEFAULT: Self = Self {
        component: b':',
        element: b'+',
        release: Some(b'?'),
        repetition: Some(b'*'),
        terminator: b'\'',
    };

    /// What level B prescribes where there is no UNA.
    const SEPARATORS: Self = Self {
        component: 0x1f,
        element: 0x1d,
        release: None,
        repetition: None,
        terminator: 0x1c,
    };

    pub fn includes(self, byte: u8) -> bool {
        [self.component, self.element, self.terminator].contains(&byte)
            || [self.release, self.repetition].contains(&Some(byte))
    }

    /// Senders add line breaks anywhere, even inside a tag.
    pub fn ignores(self, byte: u8) -> bool {
        matches!(byte, b'\r' | b'\n') && !self.includes(byte)
    }

    /// `text` as one value. With no release character, delimiters are left out.
    pub fn escape(self, text: &str) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(text.len());
        for byte in text.bytes() {
            match (self.includes(byte), self.release) {
                (false, _) => bytes.push(byte),
                (true, Some(release)) => bytes.extend([release, byte]),
                (true, None) => {}
            }
        }
        bytes
    }

    /// The first bytes of `bytes` that are not line breaks.
    fn head(self, bytes: &[u8]) -> Vec<u8> {
        let near = bytes.iter().copied().take(4 * HEAD_BYTES);
        near.filter(|byte| !self.ignores(*byte))
            .take(HEAD_BYTES)
            .collect()
    }
}

/// The opening of an interchange.
#[derive(Clone, Debug)]
pub struct Start {
    /// Of UNA, or else of UNB, or of a leading UNH that has neither.
    pub offset: usize,
    /// Of the first segment.
    pub body: usize,
    pub delimiters: Delimiters,
    /// As UNA declares it.
    pub decimal_mark: Option<u8>,
    /// UNA (the service string advice) lacks its reserved character.
    pub short_advice: bool,
    /// Line breaks stand in for the segment terminator.
    pub by_line: bool,
}

impl Start {
    /// The first one at or after `from`.
    pub fn find(bytes: &[u8], from: usize) -> Option<Self> {
        let first = from + padding(&bytes[from..]);
        memmem::find_iter(&bytes[from..], b"UN")
            .find_map(|found| Self::at(bytes, from + found, from + found == first))
    }

    /// The one at `offset`. In the midst of other text (not `leading`) a UNB must be well formed,
    /// because `UNB+` also occurs in base64.
    pub fn at(bytes: &[u8], offset: usize, leading: bool) -> Option<Self> {
        let mut start = match &bytes[offset..] {
            [b'U', b'N', b'A', ..] => Self::advised(bytes, offset)?,
            [b'U', b'N', b'B' | b'H', separator @ (b'+' | 0x1d), ..] => Self {
                offset,
                body: offset,
                delimiters: match separator {
                    b'+' => Delimiters::DEFAULT,
                    _ => Delimiters::SEPARATORS,
                },
                decimal_mark: None,
                short_advice: false,
                by_line: false,
            },
            _ => return None,
        };
        let body = &bytes[start.body..];
        let header = &body[..body.len().min(HEADER_BYTES)];
        let version = syntax_version(header, start.delimiters);
        let advised = start.body > offset;
        if !advised && version.is_none() && !(leading && ends_a_segment(header, start.delimiters)) {
            return None;
        }
        if version.is_none_or(|version| version < 4) {
            start.delimiters.repetition = None;
        }
        if is_by_line(header, start.delimiters) {
            start.by_line = true;
            start.delimiters.terminator = b'\n';
        }
        Some(start)
    }

    /// Reads a UNA, which counts only if a service segment follows it.
    fn advised(bytes: &[u8], offset: usize) -> Option<Self> {
        let advice = bytes.get(offset + 3..offset + 9)?;
        let &[component, element, decimal, release, reserved, terminator] = advice else {
            return None;
        };
        // Without its reserved space, the terminator comes a place early.
        let short = reserved == b'\'' && matches!(terminator, b'\r' | b'\n' | b'U');
        let delimiters = Delimiters {
            component,
            element,
            release: (release != b' ').then_some(release),
            repetition: (!short && reserved != b' ').then_some(reserved),
            terminator: if short { reserved } else { terminator },
        };
        let marks = [component, element, delimiters.terminator];
        let usable = |(index, mark): (usize, &u8)| {
            !mark.is_ascii_alphanumeric() && *mark != release && !marks[..index].contains(mark)
        };
        if !marks.iter().enumerate().all(usable) {
            return None;
        }
        let body = offset + if short { 8 } else { 9 };
        let head = delimiters.head(&bytes[body + padding(&bytes[body..])..]);
        matches!(head[..], [b'U', b'N', b'B' | b'G' | b'H', separator, ..] if separator == element)
            .then_some(Self {
                offset,
                body,
                delimiters,
                decimal_mark: Some(decimal),
                short_advice: short,
                by_line: false,
            })
    }
}

/// The length of the byte-order mark, white space and end-of-file marks that `bytes` open with.
pub fn padding(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    loop {
        rest = match rest {
            [0xef, 0xbb, 0xbf, rest @ ..] => rest,
            [b' ' | b'\t' | b'\r' | b'\n' | 0 | 0x1a, rest @ ..] => rest,
            _ => return bytes.len() - rest.len(),
        };
    }
}

/// The digit of `UNB+UNOC:3`.
fn syntax_version(header: &[u8], delimiters: Delimiters) -> Option<u8> {
    match &delimiters.head(&header[padding(header)..])[..] {
        [
            b'U',
            b'N',
            b'B',
            _,
            level @ ..,
            separator,
            digit @ b'0'..=b'9',
        ] if level.len() == 4
            && level.iter().all(u8::is_ascii_alphabetic)
            && *separator == delimiters.component =>
        {
            Some(digit - b'0')
        }
        _ => None,
    }
}

fn ends_a_segment(header: &[u8], delimiters: Delimiters) -> bool {
    header.contains(&delimiters.terminator)
}

/// Whether a second service segment opens a line before any terminator has come.
fn is_by_line(header: &[u8], delimiters: Delimiters) -> bool {
    let mut unterminated = header[padding(header)..].split(|byte| *byte == delimiters.terminator);
    let first = unterminated.next().unwrap_or_default();
    first.split(|byte| *byte == b'\n').skip(1).any(|line| {
        matches!(line, [b'U', b'N', b'G' | b'H', separator, ..] if *separator == delimiters.element)
    })
}

/// The length of `UNB+UNOC:3`.
const HEAD_BYTES: usize = 10;
/// More than the longest UNB.
const HEADER_BYTES: usize = 512;
