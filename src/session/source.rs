//! Where a session's exchanges come from. It is always a journal, so they can be judged again.

use std::time::Duration;

use crate::capture::{Feed, Next, Reader, Recorder};

/// The longest that the engine waits for traffic before it looks at its other duties.
pub const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// The journal that the judge reads.
pub enum Source {
    /// This process is recording.
    Own(Recorder, Feed),
    Journal(Box<Reader>, Until),
}

/// When the reading of a journal ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Until {
    /// On reaching this length.
    Length(u64),
    /// When nobody is recording any more.
    RecorderEnds,
    /// Never by itself, since a recorder may come back.
    Stopped,
}

impl Source {
    /// Once `stopping`, a journal is read only as far as it then goes.
    pub fn next(&mut self, stopping: bool) -> anyhow::Result<Next> {
        let (reader, until) = match self {
            Self::Own(_, feed) => return feed.next(POLL_INTERVAL),
            Self::Journal(reader, until) => (reader, until),
        };
        let is_over = match until {
            Until::Length(_) => false,
            Until::RecorderEnds => stopping || !reader.is_recording(),
            Until::Stopped => stopping,
        };
        if is_over {
            *until = Until::Length(reader.length()?);
        }
        if matches!(until, Until::Length(end) if reader.position() >= *end) {
            return Ok(Next::End);
        }
        Ok(match (reader.next_batch()?, until) {
            (Some(batch), _) => Next::Batch(batch),
            (None, Until::Length(_)) => Next::End,
            (None, _) => {
                std::thread::sleep(POLL_INTERVAL);
                Next::Idle
            }
        })
    }

    pub fn rewind(&mut self) -> anyhow::Result<()> {
        match self {
            Self::Own(recorder, feed) => *feed = recorder.feed()?,
            Self::Journal(reader, _) => reader.seek(0),
        }
        Ok(())
    }

    /// How much of the journal had been read when the end came.
    pub fn length_read(&self) -> u64 {
        match self {
            Self::Own(recorder, _) => recorder.recording().bytes,
            Self::Journal(reader, _) => reader.position(),
        }
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        match self {
            Self::Own(_, feed) => feed.take_warnings(),
            Self::Journal(reader, _) => reader.take_warnings(),
        }
    }
}
