//! Passes bytes both ways unchanged.

use std::sync::Mutex;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt, ReadHalf, WriteHalf, split};
use tokio::time::{Instant, sleep_until};

use crate::exchange::Response;
use crate::net::wire::{Stream, ignore_missing_close_notify};
use crate::net::{InFlightExchange, ListenerState, Part};
use crate::util::lock;

/// What ended a tunnel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// The sender of this part was the first to close.
    Closed(Part),
    Idle,
    Stopped,
}

/// Relays a tunnel and records only how much passed.
pub async fn unread(
    listener: &ListenerState,
    client: Stream,
    server: Stream,
    record: &InFlightExchange,
) {
    record.answered(Response::default());
    let count = |part, bytes: &[u8]| record.skip_in_body(part, bytes.len());
    count(Part::Request, &[]);
    count(Part::Response, &[]);
    relay(listener, client, server, count).await;
}

/// Relays until both sides have closed. `observe` is shown each piece before it is sent on.
pub async fn relay(
    listener: &ListenerState,
    client: Stream,
    server: Stream,
    observe: impl Fn(Part, &[u8]),
) -> Ending {
    let ((from_client, to_client), (from_server, to_server)) = (split(client), split(server));
    let traffic = Traffic {
        observe,
        last_moved: Mutex::new(Instant::now()),
        first_closed: Mutex::new(None),
    };
    let both_ways = async {
        tokio::try_join!(
            traffic.copy(Part::Request, from_client, to_server),
            traffic.copy(Part::Response, from_server, to_client),
        )
    };
    let otherwise = tokio::select! {
        _ = both_ways => Ending::Idle,
        () = traffic.idle_for(listener.limits.idle) => Ending::Idle,
        () = listener.stop.cancelled() => Ending::Stopped,
    };
    lock(&traffic.first_closed).map_or(otherwise, Ending::Closed)
}

/// What the two directions of a tunnel share.
struct Traffic<F> {
    observe: F,
    last_moved: Mutex<Instant>,
    first_closed: Mutex<Option<Part>>,
}

impl<F: Fn(Part, &[u8])> Traffic<F> {
    /// A close is passed on as a half-close. Only a sender that broke ends the other direction too.
    async fn copy(
        &self,
        part: Part,
        mut from: ReadHalf<Stream>,
        mut to: WriteHalf<Stream>,
    ) -> std::io::Result<()> {
        let mut buffer = vec![0; BUFFER];
        loop {
            let read = from.read(&mut buffer).await;
            *lock(&self.last_moved) = Instant::now();
            let Ok(length @ 1..) = read else {
                lock(&self.first_closed).get_or_insert(part);
                let _ = to.shutdown().await;
                return ignore_missing_close_notify(read.map(drop));
            };
            (self.observe)(part, &buffer[..length]);
            if to.write_all(&buffer[..length]).await.is_err() || to.flush().await.is_err() {
                // The receiver has gone, but what it sent last may still be on its way back.
                return Ok(());
            }
        }
    }

    async fn idle_for(&self, limit: Duration) {
        loop {
            let deadline = *lock(&self.last_moved) + limit;
            if deadline <= Instant::now() {
                return;
            }
            sleep_until(deadline).await;
        }
    }
}

const BUFFER: usize = 16 << 10;
