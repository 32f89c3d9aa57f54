//! Queues exchanges from the relay, and redacts and writes them on a thread of its own.
//!
//! A second thread syncs the journal to disk. No code holds the locks `queue` and `written` at once.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use tokio::sync::Notify;

use super::{BATCH_BYTES, Batch, Capture, Reader, Writer, weight};
use crate::exchange::Exchange;
use crate::redact::Redactor;
use crate::util::lock;

/// A handle to the thread that redacts exchanges and appends them to a capture.
#[derive(Clone)]
pub struct Recorder(Arc<Shared>);

/// How a recording stands.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Recording {
    /// Exchanges written by this recorder.
    pub recorded: u64,
    /// Exchanges that passed and are in no journal.
    pub lost: u64,
    /// The latest reason for a loss.
    pub problem: Option<String>,
    /// The journal's length.
    pub bytes: u64,
}

impl Recorder {
    pub fn start(writer: Writer, redactor: Redactor) -> anyhow::Result<Self> {
        let recorder = Self::paused(&writer);
        let writing = recorder.0.clone();
        let syncing = recorder.0.clone();
        let journal = File::open(writer.capture().journal())?;
        let named = |name: &str| thread::Builder::new().name(name.to_owned());
        named("recorder").spawn(move || writing.write_all(writer, &redactor))?;
        named("journal-sync").spawn(move || syncing.sync_regularly(&journal))?;
        Ok(recorder)
    }

    fn paused(writer: &Writer) -> Self {
        let mut written = Written::default();
        written.recording.bytes = writer.length();
        Self(Arc::new(Shared {
            capture: writer.capture().clone(),
            queue: Mutex::default(),
            queued: Condvar::new(),
            taken: Notify::new(),
            written: Mutex::new(written),
            advanced: Condvar::new(),
        }))
    }

    /// Waits while the queue is crowded. Call it before starting an exchange.
    ///
    /// That slows traffic that outruns a working recorder, so that none is lost. After one wait of
    /// `MAX_WAIT` the disk counts as stalled, and nobody waits until the recorder moves again.
    pub async fn room(&self) {
        let is_crowded = || lock(&self.0.queue).is_crowded();
        if !is_crowded() {
            return;
        }
        // Made before the second look, so that it cannot miss the recorder's signal.
        let taken = self.0.taken.notified();
        if is_crowded() && tokio::time::timeout(MAX_WAIT, taken).await.is_err() {
            lock(&self.0.queue).is_stalled = true;
        }
    }

    /// Queues an exchange and never waits. If the queue is full, the exchange is counted as lost.
    pub fn record(&self, exchange: Exchange) {
        let bytes = weight(&exchange);
        let mut queue = lock(&self.0.queue);
        if queue.closed || queue.bytes >= MAX_QUEUED_BYTES {
            let problem = if queue.closed {
                "an exchange ended after the recording had"
            } else {
                "the disk is too slow for the traffic"
            };
            drop(queue);
            return self.0.lose(1, problem.to_owned());
        }
        let before = queue.bytes;
        queue.accepted += 1;
        queue.bytes += bytes;
        queue.exchanges.push(exchange);
        drop(queue);
        if before == 0 || (before < BATCH_BYTES && before + bytes >= BATCH_BYTES) {
            self.0.queued.notify_one();
        }
    }

    pub fn capture(&self) -> &Capture {
        &self.0.capture
    }

    pub fn recording(&self) -> Recording {
        lock(&self.0.written).recording()
    }

    /// Every batch of the capture from its start, then each new one as it is written.
    pub fn feed(&self) -> anyhow::Result<Feed> {
        Ok(Feed {
            reader: self.0.capture.reader()?,
            shared: self.0.clone(),
        })
    }

    /// Writes what is queued, waits for the disk and lets go of the capture.
    pub fn finish(&self) -> Recording {
        lock(&self.0.queue).closed = true;
        self.0.queued.notify_one();
        let written = lock(&self.0.written);
        let ended = self
            .0
            .advanced
            .wait_while(written, |written| !written.ended);
        let written = ended.unwrap_or_else(PoisonError::into_inner);
        written.recording()
    }
}

/// Follows a recorder of this process: from memory while it keeps up, and else from the journal.
pub struct Feed {
    reader: Reader,
    shared: Arc<Shared>,
}

/// What a [`Feed`] has to give.
pub enum Next {
    Batch(Batch),
    /// Nothing new came in time.
    Idle,
    /// The recorder has finished, and all that it wrote has been handed over.
    End,
}

impl Feed {
    pub fn next(&mut self, timeout: Duration) -> anyhow::Result<Next> {
        let position = self.reader.position();
        let waited = self.shared.advanced.wait_timeout_while(
            lock(&self.shared.written),
            timeout,
            |written| written.recording.bytes <= position && !written.ended,
        );
        let (mut written, _) = waited.unwrap_or_else(PoisonError::into_inner);
        if let Some(fresh) = written.take_fresh(position) {
            self.reader.seek(fresh.end);
            return Ok(Next::Batch(fresh.batch));
        }
        let end = written.recording.bytes;
        let ended = written.ended;
        drop(written);
        Ok(match self.reader.next_before(end, true)? {
            Some(batch) => Next::Batch(batch),
            None if ended => Next::End,
            None => Next::Idle,
        })
    }

    /// The damage met since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.reader.take_warnings()
    }
}

struct Shared {
    capture: Capture,
    queue: Mutex<Queue>,
    queued: Condvar,
    taken: Notify,
    written: Mutex<Written>,
    advanced: Condvar,
}

#[derive(Default)]
struct Queue {
    exchanges: Vec<Exchange>,
    bytes: usize,
    closed: bool,
    /// How many exchanges have ever been queued.
    accepted: u64,
    /// The recorder did not come back for more in time, so nobody waits until it does.
    is_stalled: bool,
}

#[derive(Default)]
struct Written {
    recording: Recording,
    fresh: VecDeque<Fresh>,
    ended: bool,
    /// Exchanges that were queued and then counted as lost.
    failed: u64,
    /// The journal was deleted, so what is written to it is lost.
    is_deleted: bool,
}

/// Ends the recording when the recorder's thread ends, even by a panic, so that nobody waits for ever.
struct EndGuard<'a>(&'a Shared);

impl Drop for EndGuard<'_> {
    fn drop(&mut self) {
        let mut queue = lock(&self.0.queue);
        queue.closed = true;
        let accepted = queue.accepted;
        drop(queue);
        self.0.taken.notify_waiters();
        if thread::panicking() {
            let written = lock(&self.0.written);
            let unwritten = accepted.saturating_sub(written.recording.recorded + written.failed);
            drop(written);
            let problem = "the recorder ended abnormally".to_owned();
            self.0.lose(unwritten, problem);
            self.0.note_losses(&mut 0);
        }
        lock(&self.0.written).ended = true;
        self.0.advanced.notify_all();
    }
}

/// A batch that was just written, kept so that a feed need not read it back.
struct Fresh {
    batch: Batch,
    end: u64,
    bytes: usize,
}

impl Shared {
    fn write_all(&self, mut writer: Writer, redactor: &Redactor) {
        let _ending = EndGuard(self);
        let mut noted = 0;
        while let Some(exchanges) = self.take_queued() {
            let mut exchanges = exchanges.into_iter();
            while exchanges.len() > 0 {
                let Ok(batch) = Batch::fill::<Infallible>(|| Ok(exchanges.next()));
                self.write(&mut writer, redactor, batch);
            }
            self.note_losses(&mut noted);
        }
        if let Err(error) = writer.sync() {
            self.lose(0, format!("{error:#}"));
        }
        self.notice_deletion(writer.journal());
        self.note_losses(&mut noted);
        // The capture must be free before `finish` returns.
        drop(writer);
    }

    /// Waits for an exchange, then a little for others to share its frame.
    fn take_queued(&self) -> Option<Vec<Exchange>> {
        let is_idle = |queue: &mut Queue| queue.bytes == 0 && !queue.closed;
        let has_room = |queue: &mut Queue| queue.bytes < BATCH_BYTES && !queue.closed;
        let queue = self.queued.wait_while(lock(&self.queue), is_idle);
        let queue = queue.unwrap_or_else(PoisonError::into_inner);
        let waited = self.queued.wait_timeout_while(queue, GATHER, has_room);
        let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
        queue.bytes = 0;
        queue.is_stalled = false;
        self.taken.notify_waiters();
        Some(std::mem::take(&mut queue.exchanges)).filter(|taken| !taken.is_empty())
    }

    fn write(&self, writer: &mut Writer, redactor: &Redactor, mut batch: Batch) {
        batch.exchanges.retain_mut(|exchange| {
            let redacted = redactor.try_redact(exchange);
            redacted
                .inspect_err(|error| self.lose_queued(1, error.to_string()))
                .is_ok()
        });
        let count = batch.exchanges.len() as u64;
        match writer.append(&batch.exchanges) {
            Ok(place) if place.is_empty() => {}
            Ok(place) => {
                batch.position = place.start;
                let fresh = Fresh {
                    bytes: batch.exchanges.iter().map(weight).sum(),
                    end: place.end,
                    batch,
                };
                lock(&self.written).add(fresh);
                self.advanced.notify_all();
            }
            Err(error) => self.lose_queued(count, format!("{error:#}")),
        }
    }

    fn lose(&self, count: u64, problem: String) {
        let recording = &mut lock(&self.written).recording;
        recording.lost += count;
        recording.problem = Some(problem);
    }

    fn lose_queued(&self, count: u64, problem: String) {
        lock(&self.written).failed += count;
        self.lose(count, problem);
    }

    /// Writing to a deleted file succeeds, so only its count of links shows the loss.
    fn notice_deletion(&self, journal: &File) {
        if journal.metadata().is_ok_and(|file| file.nlink() == 0) {
            lock(&self.written).is_deleted = true;
            let folder = self.capture.path().display();
            self.lose(0, format!("{folder} was deleted during the recording"));
        }
    }

    /// Keeps the count in the manifest, so that later commands can say that there are gaps.
    fn note_losses(&self, noted: &mut u64) {
        let lost = lock(&self.written).recording.lost;
        let total = self.capture.manifest().lost.saturating_add(lost);
        if lost > *noted
            && self
                .capture
                .update_manifest(|manifest| manifest.lost = total)
                .is_ok()
        {
            *noted = lost;
        }
    }

    /// On a thread of its own, because a slow sync must not hold back the next write.
    fn sync_regularly(&self, journal: &File) {
        let mut synced = 0;
        loop {
            thread::sleep(SYNC_EVERY);
            let written = lock(&self.written);
            let length = written.recording.bytes;
            let ended = written.ended;
            drop(written);
            if ended {
                return;
            }
            self.notice_deletion(journal);
            if std::mem::replace(&mut synced, length) != length
                && let Err(error) = journal.sync_data()
            {
                self.lose(0, format!("cannot flush the journal to disk: {error}"));
            }
        }
    }
}

impl Queue {
    fn is_crowded(&self) -> bool {
        self.bytes >= CROWDED_BYTES && !self.is_stalled && !self.closed
    }
}

impl Written {
    fn recording(&self) -> Recording {
        let mut recording = self.recording.clone();
        if self.is_deleted {
            recording.lost += recording.recorded;
        }
        recording
    }

    fn add(&mut self, fresh: Fresh) {
        self.recording.recorded += fresh.batch.exchanges.len() as u64;
        self.recording.bytes = fresh.end;
        self.fresh.push_back(fresh);
        while self.fresh.len() > MAX_FRESH_BATCHES
            || self.fresh.iter().map(|fresh| fresh.bytes).sum::<usize>() > MAX_FRESH_BYTES
        {
            self.fresh.pop_front();
        }
    }

    fn take_fresh(&mut self, position: u64) -> Option<Fresh> {
        let mut batches = self.fresh.iter();
        let index = batches.position(|fresh| fresh.batch.position == position)?;
        self.fresh.remove(index)
    }
}

const GATHER: Duration = Duration::from_millis(50);
const SYNC_EVERY: Duration = Duration::from_secs(1);
/// Past this, `room` waits up to `MAX_WAIT` for the recorder to take what is queued.
const CROWDED_BYTES: usize = 16 << 20;
const MAX_WAIT: Duration = Duration::from_millis(500);
const MAX_QUEUED_BYTES: usize = 128 << 20;
const MAX_FRESH_BATCHES: usize = 16;
const MAX_FRESH_BYTES: usize = 8 << 20;

#[cfg(test)]
mod tests {
    use std::pin::{Pin, pin};
    use std::task::{Context, Waker};

    use bytes::Bytes;

    use super::*;
    use crate::capture::Manifest;

    #[tokio::test]
    async fn a_crowded_queue_makes_traffic_wait_until_the_recorder_takes_it() {
        let folder = tempfile::tempdir().unwrap();
        let writer = Capture::create_or_continue(folder.path(), Manifest::default()).unwrap();
        let recorder = Recorder::paused(&writer);
        let is_ready = |room: Pin<&mut dyn Future<Output = ()>>| {
            let mut context = Context::from_waker(Waker::noop());
            room.poll(&mut context).is_ready()
        };
        assert!(is_ready(pin!(recorder.room())));

        let crowd = Exchange::document("", vec![0; CROWDED_BYTES]);
        recorder.record(crowd.clone());
        let mut room = pin!(recorder.room());
        assert!(!is_ready(room.as_mut()));
        recorder.0.take_queued();
        assert!(is_ready(room));

        // Nobody takes this one, so the first wait runs out and later ones do not start.
        recorder.record(crowd);
        recorder.room().await;
        assert!(is_ready(pin!(recorder.room())));
    }

    #[test]
    fn a_recorder_that_panics_ends_the_recording_and_counts_what_it_held() {
        let folder = tempfile::tempdir().unwrap();
        let writer = Capture::create_or_continue(folder.path(), Manifest::default()).unwrap();
        let recorder = Recorder::paused(&writer);
        (0..3).for_each(|_| recorder.record(Exchange::default()));
        let shared = recorder.0.clone();
        let dying = thread::spawn(move || {
            let _ending = EndGuard(&shared);
            shared.take_queued();
            panic!("a fault in the recorder");
        });
        assert!(dying.join().is_err());
        assert_eq!(recorder.finish().lost, 3);
        assert_eq!(Capture::open(folder.path()).unwrap().manifest().lost, 3);
    }

    #[test]
    fn what_a_stalled_disk_costs_is_counted_and_kept_in_the_manifest() {
        let folder = tempfile::tempdir().unwrap();
        let writer = Capture::create_or_continue(folder.path(), Manifest::default()).unwrap();
        let recorder = Recorder::paused(&writer);
        let body = Bytes::from(vec![0; MAX_QUEUED_BYTES / 16]);
        (0..19).for_each(|_| recorder.record(Exchange::document("", body.clone())));
        lock(&recorder.0.queue).closed = true;
        recorder.0.write_all(writer, &Redactor::keeping_secrets());

        let recording = recorder.finish();
        assert_eq!((recording.recorded, recording.lost), (16, 3));
        assert!(recording.problem.unwrap().contains("too slow"));
        assert_eq!(Capture::open(folder.path()).unwrap().manifest().lost, 3);
    }
}
