//! The stream under hyper's client.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::{Head, HeadReader, Stream, ignore_missing_close_notify, tls_error};
use crate::exchange::Headers;
use crate::net::limits::{MAX_INTERIM, MAX_REFUSED_HEAD};
use crate::net::lock;

/// What a server has sent since the last request on its connection.
#[derive(Default)]
pub struct ResponseSoFar {
    pub anything: bool,
    pub interim: Vec<(u16, Headers)>,
    /// The final head as it was written.
    pub head: Option<Head>,
    pub tls_error: Option<rustls::Error>,
    /// The connection's first bytes were an HTTP/2 frame.
    pub is_http_2: bool,
    has_read_before: bool,
    /// The first bytes of the answer, in case hyper refuses it.
    start: Vec<u8>,
    reader: HeadReader,
    awaiting_head: bool,
}

impl ResponseSoFar {
    /// Call before each HTTP/1 request.
    pub fn await_head(&mut self) {
        self.anything = false;
        self.start.clear();
        self.awaiting_head = true;
    }

    /// The start of the answer up to the end of its first head.
    pub fn head_as_text(&self) -> String {
        let text = String::from_utf8_lossy(&self.start);
        let lines = text.split_inclusive('\n');
        lines.take_while(|line| !line.trim().is_empty()).collect()
    }

    fn feed(&mut self, mut input: &[u8]) {
        if !std::mem::replace(&mut self.has_read_before, true) {
            // A frame's length, its type, its flags and stream 0 (RFC 9113, 4.1).
            self.is_http_2 = matches!(input, [0, _, _, SETTINGS | GOAWAY, _, 0, 0, 0, 0, ..]);
        }
        self.anything |= !input.is_empty();
        if self.awaiting_head {
            let room = MAX_REFUSED_HEAD - self.start.len();
            self.start.extend(&input[..input.len().min(room)]);
        }
        while self.awaiting_head
            && let Some(head) = self.reader.feed(&mut input)
        {
            match head.status() {
                Some(status @ (100 | 102..=199)) => {
                    self.interim.push((status, head.headers));
                    self.interim.truncate(MAX_INTERIM);
                }
                _ => {
                    self.head = Some(head);
                    self.awaiting_head = false;
                }
            }
        }
    }
}

/// A server's connection as hyper is given it.
///
/// A server that refuses an upload or a certificate says why and closes, so the next write fails.
/// hyper would report that write. This drops it instead, and lets the read tell the reason.
pub struct UpstreamWire {
    stream: Stream,
    received: Arc<Mutex<ResponseSoFar>>,
    write_failed: bool,
}

impl UpstreamWire {
    pub fn new(stream: Stream, received: Arc<Mutex<ResponseSoFar>>) -> Self {
        Self {
            stream,
            received,
            write_failed: false,
        }
    }

    pub fn into_stream(self) -> Stream {
        self.stream
    }

    /// Gives `None` once the server has stopped listening.
    fn unless_write_failed<T>(
        &mut self,
        write: impl FnOnce(Pin<&mut Stream>) -> Poll<io::Result<T>>,
    ) -> Poll<Option<T>> {
        let outcome = if self.write_failed {
            None
        } else {
            ready!(write(Pin::new(&mut self.stream))).ok()
        };
        self.write_failed = outcome.is_none();
        Poll::Ready(outcome)
    }
}

impl AsyncRead for UpstreamWire {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let read =
            ignore_missing_close_notify(ready!(Pin::new(&mut self.stream).poll_read(cx, buffer)));
        let mut received = lock(&self.received);
        match &read {
            Ok(()) => received.feed(&buffer.filled()[before..]),
            Err(error) => {
                received.tls_error = received.tls_error.take().or(tls_error(error).cloned());
            }
        }
        Poll::Ready(read)
    }
}

impl AsyncWrite for UpstreamWire {
    fn poll_write(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(cx, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let written =
            ready!(self.unless_write_failed(|stream| stream.poll_write_vectored(cx, slices)));
        let all = || slices.iter().map(|slice| slice.len()).sum();
        Poll::Ready(Ok(written.unwrap_or_else(all)))
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let flushed = self.unless_write_failed(|stream| stream.poll_flush(cx));
        flushed.map(|_| Ok(()))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let closed = self.unless_write_failed(|stream| stream.poll_shutdown(cx));
        closed.map(|_| Ok(()))
    }
}

const SETTINGS: u8 = 4;
const GOAWAY: u8 = 7;
