//! Completes the last word of a filter.

use super::text::filter_term;
use crate::filter::{GAPS, KEYS};
use crate::ledger::Ledger;

/// The words that the last one of `filter` could become.
pub fn candidates(filter: &str, ledger: &Ledger) -> Vec<String> {
    let word = last_word(filter).to_ascii_lowercase();
    let mut candidates: Vec<String> = match word.split_once(':') {
        None => KEYS.iter().map(|key| format!("{key}:")).collect(),
        Some((key, _)) => {
            let term = |value| filter_term(&format!("{key}:"), value);
            values(key, ledger).into_iter().map(term).collect()
        }
    };
    candidates.retain(|candidate| candidate.to_ascii_lowercase().starts_with(&word));
    candidates
}

/// `filter` with as much added as all `candidates` agree on.
pub fn completed(filter: &str, candidates: &[String]) -> String {
    let word = last_word(filter);
    let common = candidates
        .iter()
        .map(String::as_str)
        .reduce(|common, next| {
            let same = common.bytes().zip(next.bytes()).take_while(|(a, b)| a == b);
            &common[..common.floor_char_boundary(same.count())]
        });
    let common = common.filter(|common| common.len() >= word.len());
    filter[..filter.len() - word.len()].to_owned() + common.unwrap_or(word)
}

/// Without the sign that negates it.
pub fn last_word(filter: &str) -> &str {
    let word = filter.rsplit(' ').next().unwrap_or_default();
    word.trim_start_matches(['-', '!'])
}

/// Those that the traffic so far gives a meaning to.
fn values<'a>(key: &str, ledger: &'a Ledger) -> Vec<&'a str> {
    let catalog = ledger.catalog();
    let tally = ledger.tally();
    let packs = catalog.packs().map(|(_, pack)| pack);
    match key {
        "outcome" => vec!["fail", "warn", "inconclusive", "pass", "unjudged"],
        "party" | "role" => {
            let roles = packs.flat_map(|pack| &pack.roles).map(String::as_str);
            ["client", "server"].into_iter().chain(roles).collect()
        }
        "rule" => {
            let rules = tally.rules().into_iter();
            rules.map(|(rule, _)| &*catalog.rule(rule).id).collect()
        }
        "gap" => GAPS.to_vec(),
        "pack" => packs.map(|pack| &*pack.name).collect(),
        "error" => {
            let causes = tally
                .transport
                .iter()
                .map(|errors| errors.latest.cause.name());
            (["any", "upstream", "downstream"].into_iter().chain(causes)).collect()
        }
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_grows_as_far_as_its_candidates_agree() {
        let ledger = Ledger::temporary();
        let complete = |filter| completed(filter, &candidates(filter, &ledger));
        assert_eq!(complete("å -OUT"), "å -outcome:");
        assert_eq!(complete("outcome:i"), "outcome:inconclusive");
        assert_eq!(complete("pa"), "pa");
        assert_eq!(complete("usage"), "usage");
    }
}
