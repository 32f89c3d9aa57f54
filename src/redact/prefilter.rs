//! The one scan that decides whether a text needs a closer look.

use std::collections::HashSet;
use std::ops::Range;

use aho_corasick::{AhoCorasick, MatchKind};

use super::names::{Names, in_word};
use crate::decode::container::json::value_after;
use crate::decode::edifact::find::TRACES;
use crate::decode::scan::run_end;

/// Finds names that may be wanted, and the starts of things that may wrap or be a secret.
pub struct Prefilter {
    finder: AhoCorasick,
    /// By pattern.
    kinds: Vec<HitKind>,
}

/// What may stand at a place that the scan found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HitKind {
    /// Part of a name.
    Stem,
    /// Part of a name that is a credential only in a query or form.
    Parameter,
    Interchange,
    /// The start of a JWT, or of other JSON in base64.
    Jwt,
    /// The `kty` of a JSON Web Key.
    Jwk,
    Bearer,
    Basic,
    /// The `://` of a URL with a password.
    UserInfo,
    PrivateKey,
    /// Base64 or an escape, which may hide any of the others.
    Encoded,
    /// EDIFACT in base64, which is left to its own decoder.
    EdifactTrace,
}

impl Prefilter {
    pub fn new(names: &Names) -> anyhow::Result<Self> {
        let signs = SIGNS_OF_SECRETS.iter().filter(|_| names.includes_usual);
        let traces = TRACES.map(|trace| (trace, HitKind::EdifactTrace));
        let fixed = signs.chain(WRAPPERS).chain(&traces);
        let fixed = fixed.map(|&(text, kind)| (text.to_ascii_lowercase(), kind));
        let stems = names.stems().into_iter().map(|stem| (stem, HitKind::Stem));
        // Without repeats, since past 64 patterns the search is no longer vectorised.
        let mut seen = HashSet::new();
        let all = fixed
            .chain(stems)
            .filter(|(text, _)| seen.insert(text.clone()));
        let (patterns, kinds): (Vec<_>, _) = all.unzip();
        let finder = AhoCorasick::builder()
            .match_kind(MatchKind::LeftmostFirst)
            .build(patterns)?;
        Ok(Self { finder, kinds })
    }

    /// A lower-case copy is searched, since the vectorised search cannot ignore case itself.
    pub fn scan(&self, text: &[u8]) -> Hits {
        let mut hits = Hits::default();
        let mut buffer = Vec::with_capacity(text.len().min(WINDOW_BYTES + OVERLAP_BYTES));
        for start in (0..text.len()).step_by(WINDOW_BYTES) {
            let window = &text[start..text.len().min(start + WINDOW_BYTES + OVERLAP_BYTES)];
            buffer.clear();
            buffer.extend(window.iter().map(u8::to_ascii_lowercase));
            for found in self.finder.find_iter(&buffer) {
                let kind = self.kinds[found.pattern().as_usize()];
                let at = start + found.start();
                let rest = &text[at..];
                hits.has_edifact_trace |= TRACES
                    .iter()
                    .any(|trace| rest.starts_with(trace.as_bytes()));
                if found.start() < WINDOW_BYTES && is_plausible(kind, rest) {
                    hits.places.push((at as u32, kind));
                }
            }
        }
        hits
    }
}

/// The places of one text that need a closer look, in order.
#[derive(Default)]
pub struct Hits {
    places: Vec<(u32, HitKind)>,
    /// The text may hold an interchange, perhaps in base64.
    pub has_edifact_trace: bool,
}

impl Hits {
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub fn has(&self, wanted: HitKind) -> bool {
        self.iter().any(|(_, kind)| kind == wanted)
    }

    pub fn any_in(&self, range: &Range<usize>) -> bool {
        let first = self
            .places
            .partition_point(|&(at, _)| (at as usize) < range.start);
        self.places
            .get(first)
            .is_some_and(|&(at, _)| (at as usize) < range.end)
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, HitKind)> {
        self.places.iter().map(|&(at, kind)| (at as usize, kind))
    }

    /// Those that mean a secret even amid binary data: JWTs, and JSON members with a real value.
    pub fn only_certain(&self, text: &[u8]) -> Self {
        let is_member = |at: usize| {
            let near = &text[at..text.len().min(at + LOOKAHEAD_BYTES)];
            let end = run_end(near, 0, in_word);
            let value = value_after(near, end + 1).filter(|_| near[end] == b'"');
            value.is_some_and(
                |value| matches!(near[value..], [b'"', first, ..] if first.is_ascii_alphanumeric()),
            )
        };
        let is_certain = |&(at, kind): &(u32, HitKind)| {
            kind == HitKind::Jwt || kind == HitKind::Stem && is_member(at as usize)
        };
        Self {
            places: self.places.iter().copied().filter(is_certain).collect(),
            has_edifact_trace: false,
        }
    }
}

/// Weeds out the common harmless matches, such as every link.
fn is_plausible(kind: HitKind, text: &[u8]) -> bool {
    match kind {
        HitKind::UserInfo => {
            let authority = text[3..].iter().take(LOOKAHEAD_BYTES);
            authority
                .take_while(|byte| !b"/?#\"<> \r\n".contains(byte))
                .any(|&byte| byte == b'@')
        }
        HitKind::Interchange => {
            text.starts_with(b"UNB")
                && text
                    .get(3)
                    .is_some_and(|byte| !byte.is_ascii_alphanumeric())
        }
        HitKind::Jwt => {
            let start = &text[..text.len().min(LOOKAHEAD_BYTES)];
            super::jwt::opens_object(&start[..run_end(start, 0, in_word)])
        }
        HitKind::Encoded => match text {
            [b'\\', _, _, _, digit, ..] => (b'4'..=b'7').contains(digit),
            _ => WRAPPERS
                .iter()
                .any(|(start, _)| text.starts_with(start.as_bytes())),
        },
        HitKind::EdifactTrace => false,
        _ => true,
    }
}

const SIGNS_OF_SECRETS: &[(&str, HitKind)] = &[
    ("bearer ", HitKind::Bearer),
    ("basic ", HitKind::Basic),
    ("code=", HitKind::Parameter),
    ("sig=", HitKind::Parameter),
    ("signature=", HitKind::Parameter),
    ("assertion=", HitKind::Parameter),
    ("code_challenge", HitKind::Parameter),
    ("grant_type", HitKind::Stem),
    ("name=\"code\"", HitKind::Stem),
    ("name='code'", HitKind::Stem),
    ("\"kty", HitKind::Jwk),
    ("://", HitKind::UserInfo),
    ("private key-----", HitKind::PrivateKey),
];

const WRAPPERS: &[(&str, HitKind)] = &[
    ("UNB", HitKind::Interchange),
    // In base64: a brace and then a quote, a space, a line feed, a carriage return or a tab.
    ("eyJ", HitKind::Jwt),
    ("eyA", HitKind::Jwt),
    ("ewo", HitKind::Jwt),
    ("ew0", HitKind::Jwt),
    ("ewk", HitKind::Jwt),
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
const LOOKAHEAD_BYTES: usize = 512;
