//! The stream under hyper's server.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::{Buf, Bytes};
use http::StatusCode;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::time::{Instant, Sleep, sleep, sleep_until};

use super::heads::{Head, RequestScanner};
use super::{Stream, ignore_missing_close_notify, tls_error};
use crate::net::limits::{HALF_CLOSE_SILENCE, LINGER};
use crate::net::messages::Refusal;
use crate::net::{diagnosis, lock};

/// What is known of a client's connection, shared by its wire and its request handlers.
pub struct ConnectionState(Mutex<State>);

struct State {
    /// `None` on HTTP/2, where hyper shows all that there is to see.
    requests: Option<RequestScanner>,
    active: usize,
    idle_since: Instant,
    tls_error: Option<rustls::Error>,
}

impl ConnectionState {
    pub fn new(http_1: bool) -> Arc<Self> {
        Arc::new(Self(Mutex::new(State {
            requests: http_1.then(RequestScanner::default),
            active: 0,
            idle_since: Instant::now(),
            tls_error: None,
        })))
    }

    /// Call once for each request that hyper delivers. Gives its head as it was written.
    pub fn begin(self: &Arc<Self>) -> (BusyGuard, Option<Head>) {
        let mut state = lock(&self.0);
        state.active += 1;
        let head = state.requests.as_mut().and_then(RequestScanner::next_head);
        (BusyGuard(self.clone()), head)
    }

    /// Ends once no request has been active for `limit`.
    pub async fn idle_for(&self, limit: Duration) {
        loop {
            let deadline = match &*lock(&self.0) {
                state if state.active == 0 => state.idle_since + limit,
                _ => Instant::now() + limit,
            };
            if deadline <= Instant::now() {
                return;
            }
            sleep_until(deadline).await;
        }
    }

    /// The head of a request that hyper never delivered.
    pub fn unserved(&self) -> Option<Head> {
        lock(&self.0).requests.as_mut()?.unserved()
    }

    pub fn tls_error(&self) -> Option<rustls::Error> {
        lock(&self.0).tls_error.clone()
    }
}

/// Counts a request as active on its connection for as long as it lives.
pub struct BusyGuard(Arc<ConnectionState>);

impl Drop for BusyGuard {
    fn drop(&mut self) {
        let mut state = lock(&self.0.0);
        state.active -= 1;
        state.idle_since = Instant::now();
    }
}

/// A client's connection as hyper is given it.
///
/// A client that leaves and one that only stops sending look the same. hyper can be told to assume
/// either, but then it cuts off the one or waits for ever on the other. So this holds back the end
/// of the input while an answer is still moving.
pub struct DownstreamWire {
    stream: Stream,
    state: Arc<ConnectionState>,
    /// Runs from the end of the input, and from each write after that.
    silence: Option<Pin<Box<Sleep>>>,
    write_blocked: bool,
    linger: Option<Pin<Box<Sleep>>>,
    /// What is left to write of gridtap's refusal of a request that hyper could not parse.
    refusal: Option<Bytes>,
}

impl DownstreamWire {
    pub fn new(stream: Stream, state: Arc<ConnectionState>) -> Self {
        Self {
            stream,
            state,
            silence: None,
            write_blocked: false,
            linger: None,
            refusal: None,
        }
    }

    pub fn into_stream(self) -> Stream {
        self.stream
    }

    /// gridtap's refusal in place of `bytes`, if those are hyper's own answer to a bad head.
    ///
    /// hyper has no hook for that answer, and sends it bare, so a client takes it for the server's.
    fn explained_refusal(&self, bytes: &[u8]) -> Option<Bytes> {
        let status_line =
            bytes.strip_suffix(b"\r\nconnection: close\r\ncontent-length: 0\r\n\r\n")?;
        let status =
            StatusCode::from_bytes(status_line.strip_prefix(b"HTTP/1.1 ")?.get(..3)?).ok()?;
        let state = lock(&self.state.0);
        let is_hypers = status.is_client_error()
            && state.active == 0
            && state.requests.as_ref()?.has_unserved();
        is_hypers.then(|| Refusal(status, diagnosis::refused_head(status)).to_bytes())
    }

    fn poll_end_of_input(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        let state = lock(&self.state.0);
        let complete = state
            .requests
            .as_ref()
            .map(RequestScanner::is_between_requests);
        if complete != Some(true) || (state.active == 0 && !self.write_blocked) {
            return Poll::Ready(());
        }
        let new_timer = || Box::pin(sleep(HALF_CLOSE_SILENCE));
        let silence = self.silence.get_or_insert_with(new_timer);
        if self.write_blocked {
            Poll::Pending
        } else {
            silence.as_mut().poll(cx)
        }
    }

    fn wrote<T>(&mut self, cx: &Context<'_>, outcome: Poll<T>) -> Poll<T> {
        self.write_blocked = outcome.is_pending();
        if let (Some(silence), Poll::Ready(_)) = (&mut self.silence, &outcome) {
            silence.as_mut().reset(Instant::now() + HALF_CLOSE_SILENCE);
            // That may have been the last of the answer, and hyper will not look again by itself.
            cx.waker().wake_by_ref();
        }
        outcome
    }

    /// Closing with input unread sends a reset, which can destroy an answer before it is read.
    fn poll_linger(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        let timer = self.linger.get_or_insert_with(|| Box::pin(sleep(LINGER)));
        let mut scratch = [0; 8192];
        while timer.as_mut().poll(cx).is_pending() {
            let mut buffer = ReadBuf::new(&mut scratch);
            let read = ready!(Pin::new(&mut self.stream).poll_read(cx, &mut buffer));
            if read.is_err() || buffer.filled().is_empty() {
                break;
            }
        }
        Poll::Ready(())
    }
}

impl AsyncRead for DownstreamWire {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let read = ready!(Pin::new(&mut self.stream).poll_read(cx, buffer));
        if let Err(error) = ignore_missing_close_notify(read) {
            lock(&self.state.0).tls_error = tls_error(&error).cloned();
            return Poll::Ready(Err(error));
        }
        let fresh = &buffer.filled()[before..];
        if fresh.is_empty() {
            return self.poll_end_of_input(cx).map(Ok);
        }
        if let Some(requests) = &mut lock(&self.state.0).requests {
            requests.feed(fresh);
        }
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for DownstreamWire {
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
        let wire = &mut *self;
        let first = slices.first().map_or(&[][..], |slice| slice);
        if wire.refusal.is_none() {
            wire.refusal = wire.explained_refusal(first);
        }
        if let Some(refusal) = &mut wire.refusal {
            while refusal.has_remaining() {
                match ready!(Pin::new(&mut wire.stream).poll_write(cx, refusal))? {
                    0 => return Poll::Ready(Ok(0)),
                    written => refusal.advance(written),
                }
            }
            return Poll::Ready(Ok(first.len()));
        }
        let outcome = Pin::new(&mut self.stream).poll_write_vectored(cx, slices);
        self.wrote(cx, outcome)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let outcome = Pin::new(&mut self.stream).poll_flush(cx);
        if self.write_blocked || outcome.is_pending() {
            self.wrote(cx, outcome)
        } else {
            outcome
        }
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.linger.is_none() {
            ready!(Pin::new(&mut self.stream).poll_shutdown(cx))?;
            let state = lock(&self.state.0);
            if state
                .requests
                .as_ref()
                .is_none_or(RequestScanner::is_between_requests)
            {
                return Poll::Ready(Ok(()));
            }
        }
        self.poll_linger(cx).map(Ok)
    }
}
