use super::Tree;
use crate::exchange::Headers;

/// One tree for each EDIFACT interchange in a payload, each labelled from `label`.
pub fn interchanges(_label: &str, _headers: &Headers, _payload: &[u8]) -> Vec<Tree> {
    Vec::new()
}
