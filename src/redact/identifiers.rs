//! Numbers and ids that have been masked once, since they also travel in paths and other fields.

use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::fingerprint::Fingerprints;
use super::names::Names;
use super::splice::{Splice, run_end};

#[derive(Default)]
pub struct Identifiers(Mutex<HashSet<Box<[u8]>>>);

impl Identifiers {
    /// A short or digitless value, such as a postcode or a surname, could be anything elsewhere.
    pub fn remember(&self, value: &[u8]) {
        let is_identifier = (6..=64).contains(&value.len())
            && value.iter().all(|&byte| in_word(byte))
            && value.iter().any(u8::is_ascii_digit);
        let mut known = self.known();
        if is_identifier && known.len() < MAX_IDENTIFIERS {
            known.insert(value.into());
        }
    }

    /// A path has no field names, but the step after `meters` is a `meterId`.
    pub fn remember_in_path(&self, path: &str, names: &Names) {
        for (collection, step) in path.split('/').zip(path.split('/').skip(1)) {
            let field = collection.strip_suffix('s').map(|one| format!("{one}Id"));
            if field.is_some_and(|field| names.reach(field.as_bytes()).is_some()) {
                self.remember(step.as_bytes());
            }
        }
    }

    /// Masks each that stands as a whole word.
    pub fn mask(&self, masks: &Fingerprints, text: &[u8]) -> Option<Vec<u8>> {
        let known = self.known();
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
                splice.replace(start..at, mask);
            }
        }
        splice.finish()
    }

    fn known(&self) -> MutexGuard<'_, HashSet<Box<[u8]>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'
}

const MAX_IDENTIFIERS: usize = 1_000_000;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_the_limit_no_more_are_remembered() {
        let identifiers = Identifiers::default();
        let others = (1..MAX_IDENTIFIERS).map(|it| it.to_le_bytes().into());
        identifiers.known().extend(others);
        identifiers.remember(b"meter-1");
        identifiers.remember(b"meter-2");
        let masked = |text| identifiers.mask(&Fingerprints::for_masks(), text);
        assert!(masked(b"/meter-1/").is_some() && masked(b"/meter-2/").is_none());
    }
}
