//! A TCP route: bytes pass unchanged, and each frame with the one that answers it is an exchange.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::io::AsyncReadExt;
use tokio::time::timeout;

use super::tunnel::{self, Ending};
use crate::exchange::{Body, Cause, Exchange, Extent, Failure, Kind, Leg, Request, Response, Side};
use crate::net::wire::Stream;
use crate::net::{BoxFuture, InFlightExchange, ListenerState, Part, Target, TcpHandler, Upstreams};
use crate::util::lock;

/// How a protocol divides its stream.
#[derive(Clone, Copy)]
pub struct Framing {
    pub protocol: &'static str,
    /// The length of the frame that these bytes begin, once they show it. It bounds the buffer.
    pub length: fn(&[u8]) -> Option<usize>,
}

/// A running TCP route.
pub struct TcpRelay {
    pub upstreams: Upstreams,
    pub target: Target,
    pub framing: Option<Framing>,
}

impl TcpHandler for TcpRelay {
    fn handle(
        self: Arc<Self>,
        listener: Arc<ListenerState>,
        client: Stream,
        downstream: Leg,
    ) -> BoxFuture<'static, ()> {
        Box::pin(async move { relay(&self, &listener, client, downstream).await })
    }
}

async fn relay(route: &TcpRelay, listener: &ListenerState, client: Stream, downstream: Leg) {
    let TcpRelay {
        upstreams,
        target,
        framing,
    } = route;
    listener.observer.room().await;
    let mut template = Exchange {
        kind: framing.map_or(Kind::Tunnel, |framing| Kind::Frames {
            protocol: framing.protocol.to_owned(),
        }),
        request: Request {
            url: format!("tcp://{}", target.host_and_port()),
            ..Request::default()
        },
        downstream,
        ..Exchange::default()
    };
    let server = upstreams.tcp(target, &mut template.upstream).await;
    match (server, *framing) {
        (Ok(server), Some(framing)) => {
            let pairs = Mutex::new(FramePairs::new(listener, template, framing));
            let observe = |part, bytes: &[u8]| lock(&pairs).feed(part, bytes);
            let ending = tunnel::relay(listener, client, server, observe).await;
            lock(&pairs).finish(&no_answer(ending));
        }
        (Ok(server), None) => {
            tunnel::unread(listener, client, server, &listener.observer.begin(template)).await;
        }
        (Err(failure), Some(framing)) => {
            let pairs = FramePairs::new(listener, template, framing);
            pairs.record_undeliverable(client, failure).await;
        }
        (Err(failure), None) => listener.observer.begin(template).fail(failure),
    }
}

/// Cuts both directions into frames, and pairs them in order.
struct FramePairs<'a> {
    listener: &'a ListenerState,
    template: Exchange,
    framing: Framing,
    /// The start of the next frame, by [`Part`].
    partial: [Vec<u8>; 2],
    unanswered: VecDeque<Arc<InFlightExchange>>,
}

impl<'a> FramePairs<'a> {
    fn new(listener: &'a ListenerState, template: Exchange, framing: Framing) -> Self {
        Self {
            listener,
            template,
            framing,
            partial: Default::default(),
            unanswered: VecDeque::new(),
        }
    }

    fn feed(&mut self, part: Part, bytes: &[u8]) {
        let mut buffer = std::mem::take(&mut self.partial[part as usize]);
        buffer.extend(bytes);
        let mut rest = buffer.as_slice();
        while let Some(length @ 1..) = (self.framing.length)(rest)
            && let Some(frame) = rest.split_off(..length)
        {
            self.frame(part, Body::whole(frame.to_vec()));
        }
        self.partial[part as usize] = rest.to_vec();
    }

    fn frame(&mut self, part: Part, body: Body) {
        match part {
            Part::Request => {
                if self.unanswered.len() == MAX_UNANSWERED_FRAMES
                    && let Some(oldest) = self.unanswered.pop_front()
                {
                    let message =
                        format!("{MAX_UNANSWERED_FRAMES} later messages await answers too");
                    oldest.fail(Failure::new(Side::Recorder, Cause::Limit, message));
                }
                let record = self.begin();
                record.edit(|exchange| exchange.request.body = body);
                self.unanswered.push_back(record);
            }
            Part::Response => self.next_to_answer().answered(Response {
                body,
                ..Response::default()
            }),
        }
    }

    /// A frame that the server sends unasked gets an empty request.
    fn next_to_answer(&mut self) -> Arc<InFlightExchange> {
        self.unanswered.pop_front().unwrap_or_else(|| self.begin())
    }

    fn begin(&self) -> Arc<InFlightExchange> {
        self.listener.observer.begin(self.template.clone())
    }

    /// Records half-sent frames as broken, and gives `failure` to all that lack a whole answer.
    fn finish(&mut self, failure: &Failure) {
        let [request, response] = std::mem::take(&mut self.partial).map(|bytes| Body {
            extent: Extent::Broken,
            ..Body::whole(bytes)
        });
        if !request.bytes.is_empty() {
            self.frame(Part::Request, request);
        }
        if !response.bytes.is_empty() && self.unanswered.is_empty() {
            self.unanswered.push_back(self.begin());
        }
        self.unanswered
            .iter()
            .for_each(|record| record.fail(failure.clone()));
        if !response.bytes.is_empty() {
            self.frame(Part::Response, response);
        }
        self.unanswered.clear();
    }

    /// The server is out of reach, but what the client meant to send it is still evidence.
    async fn record_undeliverable(mut self, mut client: Stream, failure: Failure) {
        let first_frame = async {
            let mut buffer = vec![0; 4096];
            while self.unanswered.is_empty()
                && let Ok(length @ 1..) = client.read(&mut buffer).await
            {
                self.feed(Part::Request, &buffer[..length]);
            }
        };
        let _ = timeout(UNDELIVERABLE_WAIT, first_frame).await;
        if self.unanswered.is_empty() && self.partial[Part::Request as usize].is_empty() {
            let Exchange {
                request,
                downstream,
                ..
            } = self.template;
            return self
                .listener
                .record_connection(request, downstream, failure);
        }
        self.finish(&failure);
    }
}

fn no_answer(ending: Ending) -> Failure {
    let (side, cause, what) = match ending {
        Ending::Closed(Part::Request) => (Side::Downstream, Cause::Closed, "the client closed"),
        Ending::Closed(Part::Response) => (Side::Upstream, Cause::Closed, "the server closed"),
        Ending::Idle => (Side::Upstream, Cause::Timeout, "the connection fell idle"),
        Ending::Stopped => (Side::Recorder, Cause::Closed, "gridtap stopped"),
    };
    Failure::new(side, cause, format!("{what} before a whole answer came"))
}

/// Requests on one connection that await their answers.
const MAX_UNANSWERED_FRAMES: usize = 256;
/// How long a client gets to send its first frame when the server is out of reach.
const UNDELIVERABLE_WAIT: Duration = Duration::from_secs(1);
