//! Numbers and ids that have been masked once, since they also travel in paths and other fields.

use std::collections::HashSet;
use std::sync::Mutex;

use super::fingerprint::Fingerprints;
use super::names::{Names, in_word};
use crate::decode::scan::run_end;
use crate::util::lock;
use crate::util::splice::Splice;

/// The ids that a masking redactor has met, which it then masks wherever they stand.
#[derive(Default)]
pub struct Identifiers(Mutex<HashSet<Box<[u8]>>>);

impl Identifiers {
    /// A short or digitless value, such as a postcode or a surname, could be anything elsewhere.
    pub fn remember(&self, value: &[u8]) {
        let is_identifier = (6..=64).contains(&value.len())
            && value.iter().all(|&byte| in_word(byte))
            && value.iter().any(u8::is_ascii_digit);
        let mut known = lock(&self.0);
        if is_identifier && known.len() < MAX_IDENTIFIERS {
            known.insert(value.into());
        }
    }

    /// A path has no field names, but the step after `meters` is a `meterId`.
    pub fn remember_in_path(&self, path: &str, names: &Names) {
        for (collection, step) in path.split('/').zip(path.split('/').skip(1)) {
            let field = collection.strip_suffix('s').map(|one| format!("{one}Id"));
            if field.is_some_and(|field| names.scope(field.as_bytes()).is_some()) {
                self.remember(step.as_bytes());
            }
        }
    }

    /// Masks each that stands as a whole word, and tells `note` the value and its mask.
    pub fn mask(
        &self,
        masks: &Fingerprints,
        text: &[u8],
        mut note: impl FnMut(&[u8], &str),
    ) -> Option<Vec<u8>> {
        let known = lock(&self.0);
        let mut splice = Splice::new(text);
        let mut at = 0;
        while at < text.len() {
            let start = run_end(text, at, |byte| !in_word(byte));
            at = run_end(text, start, in_word);
            let word = &text[start..at];
            if known.contains(word) {
                // It may be a JSON number, which must stay one.
                let is_bare = matches!(text[..start].trim_ascii_end(), [.., b':' | b',' | b'[']);
                let mask = if is_bare && word.iter().all(u8::is_ascii_digit) {
                    masks.number(word)
                } else {
                    masks.text(word)
                };
                splice.replace(start..at, mask.inspect(|mask| note(word, mask)));
            }
        }
        splice.finish()
    }
}

const MAX_IDENTIFIERS: usize = 1_000_000;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_the_limit_no_more_are_remembered() {
        let identifiers = Identifiers::default();
        let others = (1..MAX_IDENTIFIERS).map(|number| number.to_le_bytes().into());
        lock(&identifiers.0).extend(others);
        identifiers.remember(b"meter-1");
        identifiers.remember(b"meter-2");
        let masked = |text| identifiers.mask(&Fingerprints::for_masks(), text, |_, _| ());
        assert!(masked(b"/meter-1/").is_some() && masked(b"/meter-2/").is_none());
    }
}
