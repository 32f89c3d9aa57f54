//! Collects the record of one exchange from the tasks that carry it.

use std::mem::take;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant, SystemTime};

use bytes::Bytes;
use tracing::debug;

use super::limits::{BODIES_IN_FLIGHT, Limits, SMALL_BODY};
use super::{ExchangeSink, InFlight, Unfinished, lock};
use crate::exchange::{
    Body, Cause, Exchange, Extent, Failure, Headers, Kind, Leg, Request, Response, Side, UrlParts,
};

/// Begins the records of a listener's exchanges, and says where they go.
#[derive(Clone)]
pub struct Observer {
    sink: Option<Arc<dyn ExchangeSink>>,
    in_flight: InFlight,
    route: Option<String>,
    body_limit: usize,
}

impl Observer {
    pub fn new(sink: Arc<dyn ExchangeSink>, in_flight: InFlight) -> Self {
        Self {
            sink: Some(sink),
            in_flight,
            ..Self::none()
        }
    }

    /// Records nothing.
    pub fn none() -> Self {
        Self {
            sink: None,
            in_flight: InFlight::default(),
            route: None,
            body_limit: Limits::default().body,
        }
    }

    /// Marks each exchange with the name of its route.
    pub fn on_route(self, route: Option<String>) -> Self {
        Self { route, ..self }
    }

    pub(super) fn with_body_limit(self, body_limit: usize) -> Self {
        Self { body_limit, ..self }
    }

    /// Waits while the sink is overloaded.
    pub async fn room(&self) {
        if let Some(sink) = &self.sink {
            sink.room().await;
        }
    }

    /// Begins the record of an exchange, and stamps it with the time.
    pub fn begin(self: &Arc<Self>, mut exchange: Exchange) -> Arc<InFlightExchange> {
        let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        exchange.timing.started = Some(since_epoch.as_micros() as i64);
        exchange.route.clone_from(&self.route);
        Arc::new_cyclic(|record| InFlightExchange {
            draft: Mutex::new(Draft {
                exchange,
                ..Draft::default()
            }),
            started: Instant::now(),
            key: self.in_flight.enter(record.clone()),
            observer: self.clone(),
        })
    }

    /// Records what this observer still has in flight as it stands.
    pub(super) fn abandon(self: &Arc<Self>) {
        for record in self.in_flight.records() {
            if Arc::ptr_eq(&record.observer, self) {
                let message = "gridtap stopped before the exchange ended";
                record.fail(Failure::new(Side::Recorder, Cause::Closed, message));
                record.send_to_sink();
            }
        }
    }
}

/// An exchange under way. It goes to the sink when its last holder drops it, however that happens.
pub struct InFlightExchange {
    draft: Mutex<Draft>,
    started: Instant,
    key: u64,
    observer: Arc<Observer>,
}

/// Which half of an exchange a body belongs to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Request,
    Response,
}

/// The record so far.
#[derive(Default)]
struct Draft {
    exchange: Exchange,
    /// By [`Part`].
    copies: [BodyCopy; 2],
    latest: Vec<u8>,
    uploaded: Option<Instant>,
    taken: bool,
    last_edit: Option<Edit>,
}

/// A change to make to a record later.
type Edit = Box<dyn FnOnce(&mut Exchange) + Send>;

impl InFlightExchange {
    pub fn edit<T>(&self, change: impl FnOnce(&mut Exchange) -> T) -> T {
        change(&mut self.draft().exchange)
    }

    /// Has `change` made once the record is complete, bodies included.
    pub fn edit_at_end(&self, change: impl FnOnce(&mut Exchange) + Send + 'static) {
        self.draft().last_edit = Some(Box::new(change));
    }

    /// Keeps the first failure, since later ones follow from it. An upload that is given up after
    /// a complete answer has not failed.
    pub fn fail(&self, failure: Failure) {
        let mut draft = self.draft();
        if draft.copies[Part::Response as usize].state != Flow::Ended {
            draft.exchange.failure.get_or_insert(failure);
        }
    }

    /// The failure that `later` follows from, or else itself.
    pub fn first_failure(&self, later: Failure) -> Failure {
        self.draft().exchange.failure.clone().unwrap_or(later)
    }

    /// Starts the server's time. Its last call before the answer counts, so that neither the
    /// client's upload nor gridtap's connecting is charged to the server.
    pub fn note_sent(&self) {
        let exchange = &mut self.draft().exchange;
        if exchange.response.is_none() {
            exchange.timing.sent = Some(self.micros());
        }
    }

    pub fn answered(&self, response: Response) {
        let exchange = &mut self.draft().exchange;
        exchange.timing.waited = Some(self.micros());
        exchange.response = Some(response);
    }

    /// Records that the answer, if there is one, reaches the client only now.
    pub fn note_delayed(&self) {
        let timing = &mut self.draft().exchange.timing;
        timing.waited = timing.waited.map(|_| self.micros());
    }

    /// From here the body counts as broken until [`Self::end_body`].
    pub fn begin_body(&self, part: Part, length: Option<u64>) {
        let copy = &mut self.draft().copies[part as usize];
        copy.state = Flow::Open;
        copy.announced = length;
    }

    pub fn add_to_body(&self, part: Part, bytes: &[u8]) {
        let draft = &mut *self.draft();
        let copy = &mut draft.copies[part as usize];
        if !draft.taken {
            copy.add(bytes, &self.observer);
        }
        if part == Part::Request {
            draft.uploaded = Some(Instant::now());
        } else if copy.announced.is_none() && !bytes.is_empty() {
            bytes[..bytes.len().min(MAX_LATEST)].clone_into(&mut draft.latest);
        }
    }

    /// Counts bytes that pass unread.
    pub fn skip_in_body(&self, part: Part, length: usize) {
        let copy = &mut self.draft().copies[part as usize];
        copy.length += length as u64;
        copy.state = Flow::Unread;
    }

    pub fn end_body(&self, part: Part, trailers: Headers) {
        if part == Part::Request {
            self.note_sent();
        }
        let draft = &mut *self.draft();
        draft.copies[part as usize].state = Flow::Ended;
        let recorded = match (part, &mut draft.exchange.response) {
            (Part::Response, Some(response)) => {
                draft.exchange.timing.took = Some(self.micros());
                &mut response.trailers
            }
            _ => &mut draft.exchange.request.trailers,
        };
        if !trailers.is_empty() {
            *recorded = trailers;
        }
    }

    /// Records `body` as the response's, in place of the copy that was made as it arrived.
    pub fn replace_response_body(&self, body: Body) {
        let draft = &mut *self.draft();
        let copy = take(&mut draft.copies[Part::Response as usize]);
        self.observer.in_flight.release(copy.reserved);
        if let Some(response) = &mut draft.exchange.response {
            response.body = body;
        }
    }

    pub fn is_flowing(&self, part: Part) -> bool {
        self.draft().copies[part as usize].state == Flow::Open
    }

    /// How long ago the last of the request passed.
    pub fn since_upload(&self) -> Duration {
        self.draft().uploaded.unwrap_or(self.started).elapsed()
    }

    /// The request's body, if all of it has passed and it can be sent again just as it was.
    pub fn repeatable_body(&self) -> Option<Bytes> {
        let draft = self.draft();
        let copy = &draft.copies[Part::Request as usize];
        let whole = copy.state != Flow::Open && !copy.cut;
        let request = &draft.exchange.request;
        (whole && request.trailers.is_empty()).then(|| match copy.state {
            Flow::Unused => request.body.bytes.clone(),
            _ => Bytes::copy_from_slice(&copy.bytes),
        })
    }

    /// The request and the leg that it came on, once its body has ended and unless that was cut.
    pub fn whole_request(&self) -> Option<(Request, Leg)> {
        let draft = self.draft();
        let copy = &draft.copies[Part::Request as usize];
        let request = (!copy.cut).then(|| Request {
            body: Body::whole(copy.bytes.clone()),
            ..draft.exchange.request.clone()
        })?;
        Some((request, draft.exchange.downstream.clone()))
    }

    pub fn progress(&self) -> Option<Unfinished> {
        let draft = self.draft();
        (!draft.taken).then(|| Unfinished {
            method: draft.exchange.request.method.clone(),
            url: draft.exchange.request.url.clone(),
            status: draft.exchange.status(),
            age: self.started.elapsed(),
            bytes: draft.copies.iter().map(|copy| copy.length).sum(),
            latest: String::from_utf8_lossy(&draft.latest).into_owned(),
        })
    }

    /// Ends the record and gives the exchange, the first time that it is called.
    pub fn take(&self) -> Option<Exchange> {
        let mut draft = self.draft();
        if std::mem::replace(&mut draft.taken, true) {
            return None;
        }
        let mut exchange = take(&mut draft.exchange);
        let [request, response] = take(&mut draft.copies);
        let last_edit = draft.last_edit.take();
        drop(draft);

        let in_flight = &self.observer.in_flight;
        in_flight.leave(self.key);
        in_flight.release(request.reserved + response.reserved);
        let unanswered = exchange.response.is_none() || response.state == Flow::Open;
        if unanswered && exchange.failure.is_none() && exchange.kind == Kind::Http {
            // Whatever else ends an exchange says so itself. hyper just drops an abandoned one.
            let message = "the client left before the answer was complete";
            exchange.failure = Some(Failure::new(Side::Downstream, Cause::Closed, message));
        }
        request.store_in(&mut exchange.request.body);
        if let Some(answer) = &mut exchange.response {
            response.store_in(&mut answer.body);
        }
        exchange.timing.took.get_or_insert_with(|| self.micros());
        if let Some(change) = last_edit {
            change(&mut exchange);
        }
        log_end(&exchange);
        Some(exchange)
    }

    fn send_to_sink(&self) {
        if let (Some(exchange), Some(sink)) = (self.take(), &self.observer.sink) {
            sink.record(exchange);
        }
    }

    fn draft(&self) -> MutexGuard<'_, Draft> {
        lock(&self.draft)
    }

    fn micros(&self) -> u64 {
        self.started.elapsed().as_micros() as u64
    }
}

impl Drop for InFlightExchange {
    fn drop(&mut self) {
        self.send_to_sink();
    }
}

/// Nothing is redacted yet, so the path, the headers and a failure's message are left out.
fn log_end(exchange: &Exchange) {
    let url = || UrlParts::of(&exchange.request.url);
    debug!(
        method = exchange.request.method,
        host = url().host(),
        port = url().port(),
        status = exchange.status(),
        failure = exchange
            .failure
            .as_ref()
            .map(|failure| failure.cause.name()),
        "the exchange ended"
    );
}

/// The bounded copy of one body.
#[derive(Default)]
struct BodyCopy {
    state: Flow,
    bytes: Vec<u8>,
    length: u64,
    announced: Option<u64>,
    /// Its share of the room for all copies.
    reserved: usize,
    cut: bool,
}

/// How far a body has passed.
#[derive(Clone, Copy, Default, PartialEq)]
enum Flow {
    /// The body did not stream, so the exchange already holds whatever there is of it.
    #[default]
    Unused,
    Open,
    Ended,
    Unread,
}

impl BodyCopy {
    fn add(&mut self, bytes: &[u8], observer: &Observer) {
        self.length += bytes.len() as u64;
        if !self.cut && !self.make_room(observer) {
            // No rule passes a cut body, so only enough to look at is kept.
            self.cut = true;
            self.bytes.truncate(SMALL_BODY);
            self.bytes.shrink_to_fit();
            observer.in_flight.release(take(&mut self.reserved));
        }
        let room = if self.cut {
            SMALL_BODY.min(observer.body_limit) - self.bytes.len()
        } else {
            bytes.len()
        };
        self.bytes.extend(&bytes[..bytes.len().min(room)]);
    }

    fn make_room(&mut self, observer: &Observer) -> bool {
        let limit = observer.body_limit;
        let needed = match usize::try_from(self.length.max(self.announced.unwrap_or(0))) {
            Ok(needed) if needed <= limit => needed,
            _ => return false,
        };
        if needed <= self.bytes.capacity() {
            return true;
        }
        let capacity = needed.max(self.bytes.capacity().saturating_mul(2).min(limit));
        if capacity > SMALL_BODY {
            let total = limit.saturating_mul(BODIES_IN_FLIGHT);
            if !observer.in_flight.reserve(capacity - self.reserved, total) {
                return false;
            }
            self.reserved = capacity;
        }
        self.bytes.reserve_exact(capacity - self.bytes.len());
        true
    }

    fn store_in(mut self, body: &mut Body) {
        body.extent = match self.state {
            Flow::Unused => return,
            Flow::Open => Extent::Broken,
            Flow::Unread => Extent::Omitted,
            Flow::Ended if self.bytes.len() as u64 == self.length => Extent::Whole,
            Flow::Ended => Extent::Cut,
        };
        self.bytes.shrink_to_fit();
        body.bytes = self.bytes.into();
        body.length = Some(self.length);
    }
}

const MAX_LATEST: usize = 512;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_in_flight_share_a_total_that_small_bodies_escape() {
        let large = vec![b'x'; 4 * SMALL_BODY];
        let observer = Arc::new(Observer::none().with_body_limit(large.len()));
        let upload = |bytes: &[u8]| {
            let record = observer.begin(Exchange::default());
            record.begin_body(Part::Request, None);
            record.add_to_body(Part::Request, bytes);
            record.end_body(Part::Request, Headers::default());
            record
        };
        let body = |record: Arc<InFlightExchange>| record.take().unwrap().request.body;

        let held: Vec<_> = (0..BODIES_IN_FLIGHT).map(|_| upload(&large)).collect();
        let crowded_out = body(upload(&large));
        assert_eq!(crowded_out.extent, Extent::Cut);
        assert_eq!(crowded_out.bytes.len(), SMALL_BODY);
        assert_eq!(crowded_out.length, Some(large.len() as u64));
        assert_eq!(body(upload(b"small")), Body::whole("small"));

        assert!(
            held.into_iter()
                .all(|record| body(record).extent == Extent::Whole)
        );
        assert_eq!(body(upload(&large)).extent, Extent::Whole);
    }
}
