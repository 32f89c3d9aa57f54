//! An exchange as rules see it. Each part is decoded when a rule first asks, and once for all packs.

mod setup;
mod tls;

use std::borrow::Cow;
use std::cell::OnceCell;

use bytes::Bytes;
use smallvec::SmallVec;

use super::eval::{Answer, Arena, EvalError};
use super::functions::origin;
use super::value::{Absent, Value};
use crate::decode::{self, Builder, Format, Place, Problem, Tree};
use crate::exchange::{Body, Exchange, Headers, Kind, Leg, UrlParts};

/// An exchange, with the parts that have been decoded so far.
pub struct ExchangeView<'e> {
    pub id: u64,
    pub exchange: &'e Exchange,
    pub url: UrlParts<'e>,
    /// Why the recorded answer is kept from the rules, if it comes from how gridtap was set up.
    pub setup_problem: Option<&'static str>,
    origin: OnceCell<String>,
    query: OnceCell<Tree>,
    status: OnceCell<Tree>,
    summary: OnceCell<Tree>,
    request: Message<'e>,
    response: Option<Message<'e>>,
}

/// One of the two messages of an exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Request,
    Response,
}

impl Direction {
    pub fn name(self) -> &'static str {
        self.pick("request", "response")
    }

    fn pick(self, request: &'static str, response: &'static str) -> &'static str {
        match self {
            Self::Request => request,
            Self::Response => response,
        }
    }

    fn body_label(self) -> &'static str {
        self.pick("request.body", "response.body")
    }
}

/// A field of `request` or `response`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Method,
    Url,
    Origin,
    Scheme,
    Host,
    Path,
    Query,
    Status,
    Preempted,
    Headers,
    MediaType,
    Format,
    Body,
    Problem,
    ProblemAt,
    Text,
    Start,
    Size,
    Complete,
    Readable,
    Interchanges,
    HttpVersion,
    Tls,
    Party,
}

impl Part {
    pub fn of(direction: Direction) -> impl Iterator<Item = (&'static str, Self)> {
        let own: &[_] = match direction {
            Direction::Request => &[
                ("method", Self::Method),
                ("url", Self::Url),
                ("origin", Self::Origin),
                ("scheme", Self::Scheme),
                ("host", Self::Host),
                ("path", Self::Path),
                ("query", Self::Query),
            ],
            Direction::Response => &[("status", Self::Status), ("preempted", Self::Preempted)],
        };
        own.iter().copied().chain([
            ("headers", Self::Headers),
            ("mediaType", Self::MediaType),
            ("format", Self::Format),
            ("body", Self::Body),
            ("problem", Self::Problem),
            ("problemAt", Self::ProblemAt),
            ("text", Self::Text),
            ("start", Self::Start),
            ("size", Self::Size),
            ("complete", Self::Complete),
            ("readable", Self::Readable),
            ("interchanges", Self::Interchanges),
            ("httpVersion", Self::HttpVersion),
            ("tls", Self::Tls),
            ("party", Self::Party),
        ])
    }

    pub fn named(direction: Direction, name: &str) -> Option<Self> {
        Self::of(direction)
            .find(|(known, _)| *known == name)
            .map(|(_, part)| part)
    }

    /// The place of a part that is not itself a tree.
    pub fn place(self, direction: Direction) -> Option<Place> {
        let name = match self {
            Self::Method => "method",
            Self::Url | Self::Origin | Self::Scheme | Self::Host | Self::Path => "url",
            Self::Preempted => "status",
            Self::MediaType => "headers/content-type",
            Self::Format | Self::Problem | Self::Text | Self::Size => "body",
            _ => return None,
        };
        Some(Place::new(format!("{}.{name}", direction.name())))
    }
}

/// The fields of `exchange`.
pub const SUMMARY_FIELDS: [&str; 9] = [
    "id", "kind", "time", "tookMs", "serverMs", "injected", "route", "answered", "notices",
];

impl<'e> ExchangeView<'e> {
    pub fn new(id: u64, exchange: &'e Exchange) -> Self {
        let message = |direction, headers, body, leg| Message {
            direction,
            kind: &exchange.kind,
            headers,
            body,
            leg,
            cache: Cache::default(),
        };
        let request = &exchange.request;
        let setup_problem = setup::problem(exchange);
        let response = exchange
            .response
            .as_ref()
            .filter(|_| setup_problem.is_none());
        Self {
            id,
            exchange,
            url: UrlParts::of(&request.url),
            setup_problem,
            origin: OnceCell::new(),
            query: OnceCell::new(),
            status: OnceCell::new(),
            summary: OnceCell::new(),
            request: message(
                Direction::Request,
                &request.headers,
                &request.body,
                &exchange.downstream,
            ),
            response: response.map(|response| {
                message(
                    Direction::Response,
                    &response.headers,
                    &response.body,
                    &exchange.upstream,
                )
            }),
        }
    }

    /// Whether there is an answer for the rules to judge.
    pub fn is_answered(&self) -> bool {
        self.response.is_some()
    }

    /// Whether the message is there, with a body that can be read.
    pub fn is_complete(&self, direction: Direction) -> bool {
        self.message(direction)
            .is_some_and(|message| !matches!(message.decoded(), Err(Problem::Unreadable(_))))
    }

    fn message(&self, direction: Direction) -> Option<&Message<'e>> {
        match direction {
            Direction::Request => Some(&self.request),
            Direction::Response => self.response.as_ref(),
        }
    }

    /// When it started, in seconds.
    pub fn time(&self) -> Option<f64> {
        self.exchange
            .timing
            .started
            .map(|micros| micros as f64 / 1e6)
    }

    /// The memory that its decoded bodies hold.
    pub fn decoded_bytes(&self) -> usize {
        self.request.decoded_bytes() + self.response.as_ref().map_or(0, Message::decoded_bytes)
    }

    pub fn summary(&self) -> &Tree {
        self.summary.get_or_init(|| {
            let exchange = self.exchange;
            let kind = match &exchange.kind {
                Kind::Frames { protocol } => protocol,
                Kind::Document => "document",
                Kind::Http | Kind::Tunnel | Kind::Connection | Kind::Cached => "http",
            };
            let millis = |micros: u64| micros as f64 / 1e3;
            let injected = exchange.annotations.injected.as_ref();
            let notices = Tree::from(&serde_json::json!(exchange.annotations.notices));
            let values: [Value; SUMMARY_FIELDS.len()] = [
                Value::Int(self.id as i64),
                kind.into(),
                self.time().into(),
                exchange.timing.took.map(millis).into(),
                // The time of an injected fault is gridtap's, and no measure of the server.
                exchange
                    .timing
                    .server_time()
                    .filter(|_| injected.is_none())
                    .map(millis)
                    .into(),
                injected.map(|injection| injection.action.as_str()).into(),
                exchange.route.as_deref().into(),
                self.is_answered().into(),
                Value::from(&notices),
            ];
            let mut builder = Builder::for_source(128);
            builder.open_object();
            for (name, value) in SUMMARY_FIELDS.iter().zip(values) {
                value.build(builder.name(name));
            }
            builder.finish()
        })
    }

    pub fn part<'a>(&'a self, arena: &'a Arena, direction: Direction, part: Part) -> Answer<'a> {
        let message = self.message(direction).ok_or(EvalError::Unanswered)?;
        let cache = &message.cache;
        Ok(match part {
            Part::Method => Value::Str(&self.exchange.request.method),
            Part::Url => Value::Str(&self.exchange.request.url),
            Part::Origin => Value::Str(self.origin.get_or_init(|| origin(&self.url))),
            Part::Scheme => arena.text(self.url.scheme.to_ascii_lowercase()),
            Part::Host => arena.text(self.url.host().to_ascii_lowercase()),
            Part::Path => Value::Str(self.url.path),
            Part::Query => Value::from(self.query.get_or_init(|| {
                let query = self.url.query.unwrap_or_default();
                decode::form::parse(query.as_bytes()).labelled("request.query")
            })),
            Part::Status => Value::from(self.status.get_or_init(|| {
                Value::from(self.exchange.status().map(i64::from))
                    .to_tree()
                    .labelled("response.status")
            })),
            Part::Preempted => self
                .exchange
                .status()
                .is_some_and(|status| PREEMPTING_STATUSES.contains(&status))
                .into(),
            Part::Headers => cache.headers.get_or_init(|| message.header_tree()).into(),
            Part::MediaType => cache
                .media_type
                .get_or_init(|| message.headers.media_type())
                .as_deref()
                .into(),
            Part::Format => message.format(arena)?.name().into(),
            Part::Body => message.value(arena)?,
            Part::Problem => message
                .problem(arena)?
                .map(|problem| arena.text(problem.to_string()))
                .into(),
            Part::ProblemAt => {
                let place = message.problem(arena)?.and(message.value(arena)?.place());
                place.map(|place| arena.text(place.to_string())).into()
            }
            Part::Text => arena.cow(decode::text::lossy(message.payload(arena)?)),
            Part::Start => arena.cow(message.start()),
            Part::Size => message.payload(arena)?.len().into(),
            Part::Complete => self.is_complete(direction).into(),
            Part::Readable => message.tree(arena).is_ok().into(),
            Part::Interchanges => {
                let payload = message.payload(arena)?;
                let found = cache.interchanges.get_or_init(|| {
                    decode::edifact::find::interchanges(
                        direction.body_label(),
                        message.headers,
                        payload,
                    )
                });
                arena.list(found.iter().map(Value::from))
            }
            Part::HttpVersion => message.leg.http_version.as_deref().into(),
            Part::Tls => cache.tls.get_or_init(|| message.tls_tree()).as_ref().into(),
            Part::Party => direction.pick("client", "server").into(),
        })
    }
}

struct Message<'e> {
    direction: Direction,
    kind: &'e Kind,
    headers: &'e Headers,
    body: &'e Body,
    leg: &'e Leg,
    cache: Cache,
}

#[derive(Default)]
struct Cache {
    headers: OnceCell<Tree>,
    media_type: OnceCell<Option<String>>,
    payload: OnceCell<Result<Bytes, Problem>>,
    format: OnceCell<Format>,
    tree: OnceCell<Option<Result<Tree, Problem>>>,
    interchanges: OnceCell<Vec<Tree>>,
    tls: OnceCell<Option<Tree>>,
}

impl Message<'_> {
    fn decoded(&self) -> &Result<Bytes, Problem> {
        self.cache.payload.get_or_init(|| {
            decode::payload(self.headers, self.body).map(|payload| match payload {
                Cow::Borrowed(same) => self.body.bytes.slice_ref(same),
                Cow::Owned(decoded) => decoded.into(),
            })
        })
    }

    /// A body whose coding is broken reads as it was sent, and `problem` tells what is wrong.
    fn payload<'a>(&'a self, arena: &'a Arena) -> Result<&'a [u8], EvalError<'a>> {
        match self.decoded() {
            Ok(payload) => Ok(payload),
            Err(Problem::Malformed { .. }) => Ok(&self.body.bytes),
            Err(Problem::Unreadable(reason)) => Err(self.unreadable(arena, reason)),
        }
    }

    /// Works on a cut body too, so that a pack can still tell that the traffic is its own.
    fn start(&self) -> Cow<'_, str> {
        let bytes = self.decoded().as_ref().unwrap_or(&self.body.bytes);
        let start = &bytes[..bytes.len().min(START_BYTES)];
        let encoding = decode::text::detect(start).map_or(encoding_rs::UTF_8, |(found, _)| found);
        encoding.decode(start).0
    }

    fn format<'a>(&'a self, arena: &'a Arena) -> Result<Format, EvalError<'a>> {
        let payload = self.payload(arena)?;
        Ok(*self
            .cache
            .format
            .get_or_init(|| Format::of(self.kind, self.headers, payload)))
    }

    fn tree<'a>(
        &'a self,
        arena: &'a Arena,
    ) -> Result<Option<Result<&'a Tree, &'a Problem>>, EvalError<'a>> {
        if let Err(problem @ Problem::Malformed { .. }) = self.decoded() {
            return Ok(Some(Err(problem)));
        }
        let format = self.format(arena)?;
        let payload = self.payload(arena)?;
        let tree = self.cache.tree.get_or_init(|| {
            let parsed = format.parse(self.headers, payload)?;
            Some(parsed.map(|tree| tree.labelled(self.direction.body_label())))
        });
        match tree {
            Some(Err(Problem::Unreadable(reason))) => Err(self.unreadable(arena, reason)),
            _ => Ok(tree.as_ref().map(Result::as_ref)),
        }
    }

    fn problem<'a>(&'a self, arena: &'a Arena) -> Result<Option<&'a Problem>, EvalError<'a>> {
        Ok(self.tree(arena)?.and_then(Result::err))
    }

    fn value<'a>(&'a self, arena: &'a Arena) -> Answer<'a> {
        let problem = match self.tree(arena)? {
            Some(Ok(tree)) => return Ok(tree.into()),
            Some(Err(problem)) => Some(problem),
            None => None,
        };
        let instead = match self.format(arena)? {
            _ if problem.is_some() => "a malformed body",
            Format::Empty => "an empty body",
            Format::Html => "an HTML page",
            _ => "a body in another format",
        };
        let label = self.direction.body_label();
        Ok(arena.absent(Absent::Body {
            label,
            instead,
            problem,
        }))
    }

    fn unreadable<'a>(&self, arena: &'a Arena, reason: &str) -> EvalError<'a> {
        let side = self.direction.name();
        EvalError::Undecided(arena.str(&format!("the {side} body cannot be read: {reason}")))
    }

    fn header_tree(&self) -> Tree {
        let mut builder = Builder::default();
        builder.reserve(1 + self.headers.iter().count(), self.headers.size());
        builder.open_object();
        let mut lines = SmallVec::<[(Cow<str>, Cow<str>); 16]>::new();
        for (name, value) in self.headers.lines() {
            match lines
                .iter_mut()
                .find(|(known, _)| known.eq_ignore_ascii_case(&name))
            {
                Some((_, joined)) => joined.to_mut().extend([", ", &value]),
                None => lines.push((name, value)),
            }
        }
        for (name, value) in lines {
            builder.lower_case_name(&name).string(value.trim_ascii());
        }
        builder
            .finish()
            .labelled(self.direction.pick("request.headers", "response.headers"))
    }

    fn tls_tree(&self) -> Option<Tree> {
        Some(
            tls::tree(self.leg.tls.as_deref()?)
                .labelled(self.direction.pick("request.tls", "response.tls")),
        )
    }

    fn decoded_bytes(&self) -> usize {
        let payload = self
            .cache
            .payload
            .get()
            .into_iter()
            .flatten()
            .map(Bytes::len);
        let tree = self.cache.tree.get().into_iter().flatten().flatten();
        let interchanges = self.cache.interchanges.get().into_iter().flatten();
        payload
            .chain(tree.chain(interchanges).map(Tree::size))
            .sum()
    }
}

/// A server may give these answers before it looks at what the request asks.
const PREEMPTING_STATUSES: [u16; 4] = [401, 403, 429, 503];
const START_BYTES: usize = 8 << 10;
