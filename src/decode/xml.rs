use super::{Problem, Tree};
use crate::exchange::Headers;

pub fn parse(_payload: &[u8], _headers: &Headers) -> Result<Tree, Problem> {
    Err(Problem::Unreadable("XML is not decoded yet".to_owned()))
}
