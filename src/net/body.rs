//! The one body type of both legs. It passes frames on as they come, and copies them to a record.

use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::HeaderMap;
use http_body_util::BodyExt;
use hyper::body::{Body, Frame, Incoming, SizeHint};
use tokio::sync::mpsc;

use super::limits::CONTINUE_WAIT;
use super::record::{InFlightExchange, Part};
use super::upstream::Lease;
use super::wire::BusyGuard;
use super::{diagnosis, messages};
use crate::exchange::{Cause, Failure, Headers, Side};

/// A request or response body, held whole or streamed from the other leg.
#[derive(Default)]
pub struct Payload {
    data: Option<Bytes>,
    trailers: Option<HeaderMap>,
    stream: Option<Streamed>,
    /// Hides that there is no body, since hyper would then drop or move `Content-Length`.
    hides_emptiness: bool,
    gate: Option<Pin<Box<dyn Future<Output = bool> + Send>>>,
    continue_signal: Option<ContinueSignal>,
    busy: Option<BusyGuard>,
}

impl Payload {
    pub fn whole(data: Bytes, trailers: HeaderMap) -> Self {
        Self {
            data: (!data.is_empty()).then_some(data),
            trailers: (!trailers.is_empty()).then_some(trailers),
            ..Self::default()
        }
    }

    /// `lease` is given back as soon as the body has ended.
    pub fn copied(
        body: Incoming,
        part: Part,
        record: Arc<InFlightExchange>,
        lease: Option<Lease>,
    ) -> Self {
        let length = body.size_hint().exact();
        record.begin_body(part, length);
        let mut stream = Streamed {
            body,
            part,
            record,
            left: length,
            lease,
            error: None,
        };
        if stream.body.is_end_stream() || length == Some(0) {
            stream.end(Headers::default());
            return Self::default();
        }
        Self {
            stream: Some(stream),
            ..Self::default()
        }
    }

    /// Reads the body ahead, and gives it if it ends within `limit` bytes.
    ///
    /// Either way, what was read is still passed on, followed by the rest or by the error.
    pub async fn buffer(&mut self, limit: usize) -> Option<Bytes> {
        let mut bytes = Vec::from(self.data.take().unwrap_or_default());
        while let Some(stream) = self.stream.as_mut().filter(|_| bytes.len() <= limit) {
            match poll_fn(|cx| stream.poll_frame(cx)).await {
                Some(Ok(frame)) => match frame.into_data() {
                    Ok(data) => bytes.extend_from_slice(&data),
                    Err(frame) => self.trailers = frame.into_trailers().ok(),
                },
                Some(Err(error)) => {
                    stream.error = Some(error);
                    break;
                }
                None => self.stream = None,
            }
        }
        let bytes = Bytes::from(bytes);
        self.data = (!bytes.is_empty()).then(|| bytes.clone());
        self.stream.is_none().then_some(bytes)
    }

    /// Reads a request's body to its end, so that it is in the record, and passes it to nobody.
    pub async fn read_request(mut self, record: &InFlightExchange) -> Result<(), Failure> {
        while let Some(frame) = self.frame().await {
            let broken = || Failure::new(Side::Downstream, Cause::Closed, "the body ended early");
            frame.map_err(|_| record.first_failure(broken()))?;
        }
        Ok(())
    }

    pub fn hide_emptiness(&mut self) {
        self.hides_emptiness = self.is_end_stream();
    }

    /// Delays the first read, at which hyper tells the client `100 Continue`, until the server has
    /// said so. If every [`ContinueSignal`] is dropped first, the body is never asked for.
    pub fn wait_for_continue(&mut self) -> ContinueSignal {
        let (sender, mut receiver) = mpsc::channel(1);
        self.gate = Some(Box::pin(async move {
            let signal = tokio::time::timeout(CONTINUE_WAIT, receiver.recv()).await;
            signal != Ok(None)
        }));
        ContinueSignal(sender)
    }

    pub fn skip_wait_for_continue(&mut self) {
        self.gate = None;
    }

    /// Keeps the request's body possible for as long as this response lasts.
    pub fn hold_continue_signal(&mut self, continue_signal: Option<ContinueSignal>) {
        self.continue_signal = continue_signal;
    }

    /// Keeps the client's connection counted as busy for as long as this response lasts.
    pub fn hold_busy(&mut self, busy: BusyGuard) {
        self.busy = Some(busy);
    }
}

impl Body for Payload {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        if let Some(gate) = &mut self.gate {
            let open = ready!(gate.as_mut().poll(cx));
            self.gate = None;
            if !open {
                return Poll::Ready(Some(Err(io::Error::other("the body is not wanted"))));
            }
        }
        if let Some(data) = self.data.take() {
            return Poll::Ready(Some(Ok(Frame::data(data))));
        }
        match &mut self.stream {
            Some(stream) => stream.poll_frame(cx),
            None => Poll::Ready(self.trailers.take().map(Frame::trailers).map(Ok)),
        }
    }

    fn is_end_stream(&self) -> bool {
        match &self.stream {
            Some(stream) => {
                self.data.is_none() && stream.error.is_none() && stream.body.is_end_stream()
            }
            None => self.data.is_none() && self.trailers.is_none() && !self.hides_emptiness,
        }
    }

    fn size_hint(&self) -> SizeHint {
        match &self.stream {
            Some(_) if self.data.is_some() => SizeHint::default(),
            Some(stream) => stream.body.size_hint(),
            // With an exact size of nothing, hyper adds `Content-Length: 0` on HTTP/2.
            None => match self.data.as_ref().filter(|_| self.trailers.is_none()) {
                Some(data) => SizeHint::with_exact(data.len() as u64),
                None => SizeHint::default(),
            },
        }
    }
}

/// Lets a request's body follow its head.
#[derive(Clone)]
pub struct ContinueSignal(mpsc::Sender<()>);

impl ContinueSignal {
    pub fn give(&self) {
        let _ = self.0.try_send(());
    }
}

/// A body that is still arriving, and the record that it is copied to.
struct Streamed {
    body: Incoming,
    part: Part,
    record: Arc<InFlightExchange>,
    left: Option<u64>,
    lease: Option<Lease>,
    error: Option<io::Error>,
}

impl Streamed {
    fn poll_frame(&mut self, cx: &mut Context<'_>) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        if let Some(error) = self.error.take() {
            return Poll::Ready(Some(Err(error)));
        }
        match ready!(Pin::new(&mut self.body).poll_frame(cx)) {
            Some(Ok(frame)) => {
                self.copy(&frame);
                Poll::Ready(Some(Ok(frame)))
            }
            Some(Err(error)) => {
                self.record.fail(diagnosis::broken_body(self.part, &error));
                // hyper discards its buffer at an error. A pause lets what did come be sent on.
                self.error = Some(io::Error::other(error));
                cx.waker().wake_by_ref();
                Poll::Pending
            }
            None => {
                self.end(Headers::default());
                Poll::Ready(None)
            }
        }
    }

    fn copy(&mut self, frame: &Frame<Bytes>) {
        if let Some(data) = frame.data_ref() {
            self.record.add_to_body(self.part, data);
            self.left = self.left.map(|left| left.saturating_sub(data.len() as u64));
            // hyper stops asking once it has the announced length.
            if self.left == Some(0) || self.body.is_end_stream() {
                self.end(Headers::default());
            }
        } else if let Some(trailers) = frame.trailers_ref() {
            self.end(messages::lines(trailers));
        }
    }

    fn end(&mut self, trailers: Headers) {
        self.record.end_body(self.part, trailers);
        if let Some(lease) = self.lease.take() {
            lease.give_back(&self.record);
        }
    }
}
