//! Appends frames to a journal.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;

use anyhow::Context;

use super::frame::{Decoder, Encoder, HEAD_BYTES, Head};
use super::{BATCH_EXCHANGES, Capture};
use crate::exchange::Exchange;

/// The sole right to add to a capture. It writes what it is given: redaction comes first.
pub struct Writer {
    capture: Capture,
    journal: File,
    encoder: Encoder,
    length: u64,
    exchanges: u64,
    warnings: Vec<String>,
}

impl Writer {
    pub(super) fn new(capture: Capture, journal: File) -> anyhow::Result<Self> {
        let path = capture.journal();
        let mut writer = Self {
            capture,
            length: journal.metadata()?.len(),
            journal,
            encoder: Encoder::new()?,
            exchanges: 0,
            warnings: Vec::new(),
        };
        writer
            .find_end()
            .with_context(|| format!("cannot continue {}", path.display()))?;
        Ok(writer)
    }

    pub fn capture(&self) -> &Capture {
        &self.capture
    }

    /// How many exchanges the journal holds in intact frames.
    pub fn exchanges(&self) -> u64 {
        self.exchanges
    }

    /// What had to be repaired before the capture could be continued.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Writes a batch, and gives the bytes of the journal that it took. A failure leaves none.
    pub fn append(&mut self, exchanges: &[Exchange]) -> anyhow::Result<Range<u64>> {
        let start = self.length;
        let written = self.write_frames(exchanges);
        if written.is_err() && self.journal.set_len(start).is_err() {
            // The partial frame stays, and readers step over it.
            self.length = self
                .journal
                .metadata()
                .map_or(start, |metadata| metadata.len());
        }
        self.length += written.with_context(|| self.cannot_write())?;
        self.exchanges += exchanges.len() as u64;
        Ok(start..self.length)
    }

    /// Waits until all that was written is on the disk itself.
    pub fn sync(&self) -> anyhow::Result<()> {
        let synced = self.journal.sync_data();
        synced.with_context(|| self.cannot_write())
    }

    pub(super) fn journal(&self) -> &File {
        &self.journal
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    fn write_frames(&mut self, exchanges: &[Exchange]) -> io::Result<u64> {
        let mut written = 0;
        for batch in exchanges.chunks(BATCH_EXCHANGES) {
            let frame = self.encoder.encode(batch)?;
            self.journal.write_all(frame)?;
            written += frame.len() as u64;
        }
        Ok(written)
    }

    /// Counts what is there, and drops a last frame that a crash left unfinished.
    fn find_end(&mut self) -> anyhow::Result<()> {
        let journal = File::open(self.capture.journal())?;
        let mut decoder = Decoder::new()?;
        let mut position = 0;
        while position < self.length {
            let head = Head::at(&journal, position)?;
            let end = position + head.map_or(HEAD_BYTES as u64, Head::frame_bytes);
            if let Some(head) = head.filter(|_| end <= self.length)
                && decoder.load(&journal, position, head)?
            {
                self.exchanges += u64::from(head.exchanges);
                position = end;
            } else if let Some(next) = Head::find(&journal, position + 1, self.length)? {
                position = next;
            } else if end > self.length {
                return self.drop_torn_frame(position, head.map_or(1, |head| head.exchanges));
            } else {
                break;
            }
        }
        Ok(())
    }

    fn drop_torn_frame(&mut self, position: u64, exchanges: u32) -> anyhow::Result<()> {
        self.journal.set_len(position)?;
        self.capture.add_lost(exchanges.into())?;
        self.warnings.push(format!(
            "{}: the frame at byte {position} is torn, so its {} bytes were dropped",
            self.capture.journal().display(),
            self.length - position,
        ));
        self.length = position;
        Ok(())
    }

    fn cannot_write(&self) -> String {
        format!("cannot write {}", self.capture.journal().display())
    }
}
