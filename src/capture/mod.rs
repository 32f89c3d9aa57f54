//! Writes and reads captures.
//!
//! A capture is a folder with a manifest, an append-only journal and notes. `docs/reference/captures.md`
//! gives the format.

mod folder;
mod frame;
mod manifest;
mod reader;
mod record;
mod recorder;
#[cfg(test)]
mod tests;
mod writer;

pub use folder::{Capture, Notes};
pub use manifest::Manifest;
pub use reader::Reader;
#[cfg(fuzzing)]
pub use record::{Layout, read as read_record};
pub use recorder::{Feed, Next, Recorder, Recording};
pub use writer::Writer;

use crate::exchange::Exchange;

/// Exchanges that are stored, read and judged together.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub exchanges: Vec<Exchange>,
    /// Where its frame starts in the journal; 0 if it came from another kind of input.
    pub position: u64,
}

impl Batch {
    /// Takes exchanges until the batch is full or `next` runs out.
    pub fn fill<E>(mut next: impl FnMut() -> Result<Option<Exchange>, E>) -> Result<Self, E> {
        let mut batch = Self::default();
        let mut bytes = 0;
        while batch.exchanges.len() < BATCH_EXCHANGES && bytes < BATCH_BYTES {
            let Some(exchange) = next()? else { break };
            bytes += weight(&exchange);
            batch.exchanges.push(exchange);
        }
        Ok(batch)
    }
}

impl AsRef<[Exchange]> for Batch {
    fn as_ref(&self) -> &[Exchange] {
        &self.exchanges
    }
}

/// Roughly the memory that an exchange holds.
pub fn weight(exchange: &Exchange) -> usize {
    let request = &exchange.request;
    let response = exchange.response.as_ref();
    size_of::<Exchange>()
        + request.url.len()
        + request.headers.size()
        + request.body.bytes.len()
        + response.map_or(0, |response| {
            response.headers.size() + response.body.bytes.len()
        })
}

const BATCH_EXCHANGES: usize = 256;
const BATCH_BYTES: usize = 1 << 20;
