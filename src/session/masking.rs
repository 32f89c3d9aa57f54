//! Hides personal data in a report.
//!
//! The traffic is judged unmasked, so the verdicts are the same. Meanwhile a [`MaskCollector`] notes
//! each value that the redactor would mask. Afterwards [`Masks`] replaces those values wherever a
//! finding, a URL or a note repeats them.

use std::collections::BTreeMap;

use aho_corasick::{AhoCorasick, MatchKind};
use anyhow::ensure;
use percent_encoding::percent_decode_str;

use crate::exchange::Exchange;
use crate::judge::Finding;
use crate::ledger::TextMask;
use crate::redact::Redactor;

/// Distinct personal values in the traffic of one report, counting each spelling.
const MAX_VALUES: usize = 500_000;

/// A shorter value, such as a flat's number, could be anything in another text.
const MIN_SOUGHT_BYTES: usize = 4;

/// Gathers the personal values of a run.
pub struct MaskCollector {
    names: Vec<String>,
    redactor: Redactor,
    /// The mask of each value.
    masks: BTreeMap<String, String>,
}

/// Replaces the values that were gathered.
pub struct Masks {
    collected: MaskCollector,
    finder: AhoCorasick,
}

impl MaskCollector {
    /// `names` are the headers, fields and EDIFACT places that are personal.
    pub fn new(names: &[String]) -> anyhow::Result<Self> {
        Ok(Self {
            names: names.to_vec(),
            redactor: Redactor::masking(names)?,
            masks: BTreeMap::new(),
        })
    }

    /// Masked copies of the exchanges.
    pub fn collect(&mut self, exchanges: &[Exchange]) -> anyhow::Result<Vec<Exchange>> {
        let mut copies = exchanges.to_vec();
        for (value, mask) in copies.iter_mut().flat_map(|copy| self.redactor.mask(copy)) {
            // A finding shows a value decoded, and a URL may repeat it encoded.
            let in_form: String = form_urlencoded::byte_serialize(value.as_bytes()).collect();
            let spellings = [
                serde_json::from_str::<String>(&format!("\"{value}\"")).ok(),
                quick_xml::escape::unescape(&value).ok().map(Into::into),
                Some(percent_decode_str(&value).decode_utf8_lossy().into()),
                Some(in_form.replace('+', "%20")),
                Some(in_form),
            ];
            for spelling in spellings.into_iter().flatten().chain([value]) {
                self.masks.entry(spelling).or_insert_with(|| mask.clone());
            }
        }
        ensure!(
            self.masks.len() <= MAX_VALUES,
            "the traffic has more than {MAX_VALUES} personal values to mask; check less of it at a time"
        );
        Ok(copies)
    }

    pub fn finish(self) -> anyhow::Result<Masks> {
        let sought = self
            .masks
            .keys()
            .filter(|value| value.len() >= MIN_SOUGHT_BYTES);
        let finder = AhoCorasick::builder()
            .match_kind(MatchKind::LeftmostLongest)
            .build(sought)?;
        Ok(Masks {
            collected: self,
            finder,
        })
    }
}

impl TextMask for Masks {
    fn text(&self, text: &mut String) {
        let mut masked = String::new();
        self.finder
            .replace_all_with(text, &mut masked, |found, value, out| {
                // Within a longer word, a name such as `Read` is not the customer's.
                let is_word = !text[..found.start()].ends_with(char::is_alphabetic)
                    && !text[found.end()..].starts_with(char::is_alphabetic);
                let is_id = value.contains(|character: char| character.is_ascii_digit());
                let mask = self.collected.masks.get(value).filter(|_| is_word || is_id);
                out.push_str(mask.map_or(value, String::as_str));
                true
            });
        *text = self.collected.redactor.text(&masked);
    }

    fn finding(&self, finding: &mut Finding) {
        let Some(evidence) = &mut finding.evidence else {
            return;
        };
        let mut steps = evidence
            .place
            .iter()
            .flat_map(|place| place.path.split(['/', '[', ':']));
        let is_personal = steps.any(|step| {
            self.collected
                .names
                .iter()
                .any(|name| name.eq_ignore_ascii_case(step))
        });
        // At a personal place, a value is masked even if it is short or was cut for showing.
        if let Some(actual) = evidence.actual.as_mut().filter(|_| is_personal) {
            let start = actual.trim_matches(['"', '.', '…']);
            let known = self.collected.masks.range(start.to_owned()..).next();
            if let Some((_, mask)) =
                known.filter(|(value, _)| !start.is_empty() && value.starts_with(start))
            {
                actual.clone_from(mask);
            }
        }
        let values = evidence.actual.iter_mut().chain(&mut evidence.expected);
        let place = evidence.place.iter_mut().map(|place| &mut place.path);
        values
            .chain(place)
            .chain([&mut evidence.message])
            .for_each(|text| self.text(text));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_value_past_the_limit_is_an_error() {
        let mut collector = MaskCollector::new(&["customer".to_owned()]).unwrap();
        let earlier = (1..MAX_VALUES).map(|number| (format!("{number:06}"), String::new()));
        collector.masks = earlier.collect();
        let mut collect = |name: &str| {
            let document = Exchange::document("a.json", format!(r#"{{"customer":"{name}"}}"#));
            collector.collect(&[document]).map(drop)
        };
        collect("Winther").unwrap();
        collect("Winther").unwrap();
        let error = collect("Sommer").unwrap_err().to_string();
        assert!(
            error.contains("more than 500000 personal values"),
            "{error}"
        );
    }
}
