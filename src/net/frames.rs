//! A TCP route: bytes pass unchanged, and each frame with the one that answers it is an exchange.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::io::AsyncReadExt;
use tokio::time::timeout;

use super::limits::MAX_UNANSWERED_FRAMES;
use super::listener::ListenerState;
use super::record::{InFlightExchange, Part};
use super::tunnel::{self, Ending};
use super::wire::Socket;
use super::{Frames, Mode, lock};
use crate::exchange::{Body, Cause, Exchange, Extent, Failure, Kind, Leg, Request, Response, Side};

/// How a protocol divides its stream.
#[derive(Clone, Copy)]
pub struct Framing {
    pub protocol: &'static str,
    /// The length of the frame that these bytes begin, once they show it. It bounds the buffer.
    pub length: fn(&[u8]) -> Option<usize>,
}

pub(super) async fn relay(listener_state: Arc<ListenerState>, client: Socket, downstream: Leg) {
    let Mode::Frames(Frames {
        target, framing, ..
    }) = &listener_state.mode
    else {
        return;
    };
    let mut template = Exchange {
        kind: framing.map_or(Kind::Tunnel, |framing| Kind::Frames {
            protocol: framing.protocol.to_owned(),
        }),
        request: Request {
            url: format!("tcp://{}", target.place()),
            ..Request::default()
        },
        downstream,
        ..Exchange::default()
    };
    let server = listener_state
        .upstreams
        .tcp(target, &mut template.upstream)
        .await;
    match (server, *framing) {
        (Ok(server), Some(framing)) => {
            let pairs = Mutex::new(Pairs::new(&listener_state, template, framing));
            let see = |part, bytes: &[u8]| lock(&pairs).feed(part, bytes);
            let ending = tunnel::relay(&listener_state, Box::new(client), server, see).await;
            lock(&pairs).finish(&no_answer(ending));
        }
        (Ok(server), None) => {
            tunnel::unread(
                &listener_state,
                Box::new(client),
                server,
                &listener_state.observer.begin(template),
            )
            .await;
        }
        (Err(failure), Some(framing)) => {
            let pairs = Pairs::new(&listener_state, template, framing);
            pairs.hear_undeliverable(client, failure).await;
        }
        (Err(failure), None) => listener_state.observer.begin(template).fail(failure),
    }
}

/// Cuts both directions into frames, and pairs them in order.
struct Pairs<'a> {
    listener_state: &'a ListenerState,
    template: Exchange,
    framing: Framing,
    /// The start of the next frame, by [`Part`].
    partial: [Vec<u8>; 2],
    unanswered: VecDeque<Arc<InFlightExchange>>,
}

impl<'a> Pairs<'a> {
    fn new(listener_state: &'a ListenerState, template: Exchange, framing: Framing) -> Self {
        Self {
            listener_state,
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
        self.listener_state.observer.begin(self.template.clone())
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
            .for_each(|it| it.fail(failure.clone()));
        if !response.bytes.is_empty() {
            self.frame(Part::Response, response);
        }
        self.unanswered.clear();
    }

    /// The server is out of reach, but what the client meant to send it is still evidence.
    async fn hear_undeliverable(mut self, mut client: Socket, failure: Failure) {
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
                .listener_state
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

const UNDELIVERABLE_WAIT: Duration = Duration::from_secs(1);
