//! Reads a journal, also while it grows, and steps over damage.

use std::fs::{File, TryLockError};
use std::io;
use std::path::PathBuf;

use anyhow::Context;

use super::Batch;
use super::frame::{Decoder, Head};
use crate::exchange::Exchange;

/// Reads the batches of one journal in order, or one exchange by its position.
pub struct Reader {
    path: PathBuf,
    journal: File,
    decoder: Decoder,
    position: u64,
    warnings: Vec<String>,
    /// The frame that `exchange` last read, since neighbours are usually wanted next.
    latest: Option<Batch>,
}

impl Reader {
    pub(super) fn open(path: PathBuf, warnings: Vec<String>) -> anyhow::Result<Self> {
        Ok(Self {
            journal: File::open(&path).with_context(|| cannot_read(&path))?,
            path,
            decoder: Decoder::new()?,
            position: 0,
            warnings,
            latest: None,
        })
    }

    /// The next frame, or `None` when there is no more for now. Call again to follow a recording.
    pub fn next_batch(&mut self) -> anyhow::Result<Option<Batch>> {
        // In this order: once nobody records, the length is final.
        let settled = !self.is_recording();
        let end = self.length()?;
        self.next_before(end, settled)
    }

    /// The exchange at `index` in the frame at `position`.
    pub fn exchange(&mut self, position: u64, index: usize) -> anyhow::Result<Exchange> {
        if self.latest.as_ref().map(|batch| batch.position) != Some(position) {
            let frame = self.frame_at(position, self.length()?);
            let frame = frame.with_context(|| cannot_read(&self.path))?;
            self.latest = frame.map(|(batch, _)| batch);
        }
        let found = self
            .latest
            .as_ref()
            .and_then(|batch| batch.exchanges.get(index));
        found.cloned().with_context(|| {
            let path = self.path.display();
            format!("{path}: the frame at byte {position} is damaged or gone")
        })
    }

    /// Where the next frame starts.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Goes on from a frame's position, or from what `position` gave earlier.
    pub fn seek(&mut self, position: u64) {
        self.position = position;
    }

    /// The journal's length in bytes, now.
    pub fn length(&self) -> anyhow::Result<u64> {
        let metadata = self.journal.metadata();
        Ok(metadata.with_context(|| cannot_read(&self.path))?.len())
    }

    /// Whether any process, this one included, is recording into the capture.
    pub fn is_recording(&self) -> bool {
        let tried = self.journal.try_lock_shared();
        // Closing the file drops the lock too, so a failure here cannot last.
        let _ = self.journal.unlock();
        matches!(tried, Err(TryLockError::WouldBlock))
    }

    /// The damage met since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// The next frame that ends by `end`. With `settled`, nobody is writing, so a short one is torn.
    pub fn next_before(&mut self, end: u64, settled: bool) -> anyhow::Result<Option<Batch>> {
        self.advance(end, settled)
            .with_context(|| cannot_read(&self.path))
    }

    fn advance(&mut self, end: u64, settled: bool) -> io::Result<Option<Batch>> {
        while self.position < end {
            if let Some((batch, next)) = self.frame_at(self.position, end)? {
                self.position = next;
                return Ok(Some(batch));
            }
            let head = Head::at(&self.journal, self.position)?;
            let needed = head.map_or(super::frame::HEAD_BYTES as u64, Head::frame_bytes);
            let short = self.position + needed > end;
            if short && !settled {
                break;
            }
            let next = Head::find(&self.journal, self.position + 1, end)?;
            if next.is_none() && !settled {
                // The head that ends the damage may be only half written.
                break;
            }
            let fault = if short && next.is_none() {
                "torn"
            } else {
                "damaged"
            };
            self.skip_to(next.unwrap_or(end), fault, head);
        }
        Ok(None)
    }

    /// The intact frame at `position`, and where it ends.
    fn frame_at(&mut self, position: u64, end: u64) -> io::Result<Option<(Batch, u64)>> {
        let head = Head::at(&self.journal, position)?;
        let Some(head) = head.filter(|head| position + head.frame_bytes() <= end) else {
            return Ok(None);
        };
        let exchanges = self.decoder.decode(&self.journal, position, head)?;
        let batch = exchanges.map(|exchanges| Batch {
            exchanges,
            position,
        });
        Ok(batch.map(|batch| (batch, position + head.frame_bytes())))
    }

    fn skip_to(&mut self, next: u64, fault: &str, head: Option<Head>) {
        let cost = match head {
            Some(head) if next <= self.position + head.frame_bytes() => match head.exchanges {
                1 => "its 1 exchange is".to_owned(),
                count => format!("its {count} exchanges are"),
            },
            _ => "the exchanges in them are".to_owned(),
        };
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(format!(
                "{}: the frame at byte {} is {fault}; {} bytes were skipped and {cost} lost",
                self.path.display(),
                self.position,
                next - self.position,
            ));
        }
        self.position = next;
    }
}

fn cannot_read(path: &std::path::Path) -> String {
    format!("cannot read {}", path.display())
}

const MAX_WARNINGS: usize = 1000;
