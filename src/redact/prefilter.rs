//! The one scan that decides whether a text needs a closer look.

use std::ops::Range;

use aho_corasick::{AhoCorasick, MatchKind};

use super::names::Names;

/// Finds names that may be wanted, and the starts of things that may wrap or be a secret.
pub struct Prefilter {
    finder: AhoCorasick,
    /// By pattern.
    kinds: Vec<HitKind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HitKind {
    /// Part of a name.
    Stem,
    /// The end of a name that is a credential only in a query or form.
    Parameter,
    Interchange,
    /// The start of a JWT, or of other JSON in base64.
    Jwt,
    Bearer,
    /// The `://` of a URL with a password.
    UserInfo,
    PrivateKey,
    /// Base64 or an escape, which may hide any of the others.
    Encoded,
}

impl Prefilter {
    pub fn new(names: &Names) -> anyhow::Result<Self> {
        let looks = LOOKS.iter().filter(|_| names.usual);
        let fixed = looks.chain(WRAPPERS);
        let fixed = fixed.map(|&(text, mark)| (text.to_ascii_lowercase(), mark));
        let stems = names.stems().into_iter().map(|stem| (stem, HitKind::Stem));
        let (patterns, kinds): (Vec<_>, _) = fixed.chain(stems).unzip();
        let finder = AhoCorasick::builder()
            .match_kind(MatchKind::LeftmostFirst)
            .build(patterns)?;
        Ok(Self { finder, kinds })
    }

    /// A lower-case copy is searched, since the vectorised search cannot ignore case itself.
    pub fn scan(&self, text: &[u8]) -> Hits {
        let mut hits = Vec::new();
        let mut buffer = Vec::with_capacity(text.len().min(WINDOW_BYTES + OVERLAP_BYTES));
        for start in (0..text.len()).step_by(WINDOW_BYTES) {
            let window = &text[start..text.len().min(start + WINDOW_BYTES + OVERLAP_BYTES)];
            buffer.clear();
            buffer.extend(window.iter().map(u8::to_ascii_lowercase));
            for found in self.finder.find_iter(&buffer) {
                let mark = self.kinds[found.pattern().as_usize()];
                let at = start + found.start();
                if found.start() < WINDOW_BYTES && is_plausible(mark, &text[at..]) {
                    hits.push((at as u32, mark));
                }
            }
        }
        Hits(hits)
    }
}

/// Where marks stand in one text, in order.
pub struct Hits(Vec<(u32, HitKind)>);

impl Hits {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn any_in(&self, range: &Range<usize>) -> bool {
        let first = self
            .0
            .partition_point(|&(at, _)| (at as usize) < range.start);
        self.0
            .get(first)
            .is_some_and(|&(at, _)| (at as usize) < range.end)
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, HitKind)> {
        self.0.iter().map(|&(at, mark)| (at as usize, mark))
    }
}

/// Weeds out the common harmless matches, such as every link.
fn is_plausible(mark: HitKind, text: &[u8]) -> bool {
    match mark {
        HitKind::UserInfo => {
            let authority = text[3..].iter().take(MAX_AUTHORITY_BYTES);
            authority
                .take_while(|byte| !b"/?#\"<> \r\n".contains(byte))
                .any(|&byte| byte == b'@')
        }
        HitKind::Interchange => {
            text.starts_with(b"UNB") && text.get(3).is_some_and(|it| !it.is_ascii_alphanumeric())
        }
        HitKind::Jwt => text.starts_with(b"eyJ"),
        HitKind::Encoded => match text {
            [b'\\', _, _, _, digit, ..] => (b'4'..=b'7').contains(digit),
            _ => WRAPPERS.iter().any(|it| text.starts_with(it.0.as_bytes())),
        },
        HitKind::Stem | HitKind::Parameter | HitKind::Bearer | HitKind::PrivateKey => true,
    }
}

const LOOKS: &[(&str, HitKind)] = &[
    ("bearer ", HitKind::Bearer),
    ("code=", HitKind::Parameter),
    ("sig=", HitKind::Parameter),
    ("signature=", HitKind::Parameter),
    ("assertion=", HitKind::Parameter),
    ("grant_type", HitKind::Stem),
    ("\"kty", HitKind::Stem),
    ("://", HitKind::UserInfo),
    ("private key-----", HitKind::PrivateKey),
];

const WRAPPERS: &[(&str, HitKind)] = &[
    ("UNB", HitKind::Interchange),
    ("eyJ", HitKind::Jwt),
    // A letter written as a JSON escape.
    ("\\u00", HitKind::Encoded),
    // In base64: a byte-order mark, an XML declaration, gzip and zip.
    ("77u/", HitKind::Encoded),
    ("PD94", HitKind::Encoded),
    ("H4sI", HitKind::Encoded),
    ("UEsDB", HitKind::Encoded),
];

const WINDOW_BYTES: usize = 32 << 10;
const OVERLAP_BYTES: usize = 128;
const MAX_AUTHORITY_BYTES: usize = 512;
