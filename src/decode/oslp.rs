use super::{Problem, Tree};

pub const PROTOCOL: &str = "oslp";

/// The length of the frame that `start` begins, once its head has arrived.
pub fn frame_length(start: &[u8]) -> Option<usize> {
    let length = start.get(142..144)?;
    Some(144 + usize::from(u16::from_be_bytes([length[0], length[1]])))
}

pub fn parse(_frame: &[u8]) -> Result<Tree, Problem> {
    Err(Problem::Unreadable("OSLP is not decoded yet".to_owned()))
}
