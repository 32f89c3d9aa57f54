//! What the usual exchanges of an endpoint have in common, and the test that another has it too.

use crate::exchange::{Body, Exchange, Headers, Request, Response};
use crate::rules::view::{Direction, ExchangeView, Part};

/// An exchange with larger heads is no sample.
const MAX_SAMPLE_BYTES: usize = 16 << 10;

/// The heads and legs of an exchange that had a 2xx answer.
#[derive(Clone)]
pub struct Sample(Exchange);

impl Sample {
    /// Whether it had a 2xx answer and whole bodies. Refusals and failures are few and various, so nothing is assumed of them.
    pub fn can_be(view: &ExchangeView<'_>) -> bool {
        let is_complete = |direction| view.is_complete(direction);
        matches!(view.exchange.status(), Some(200..300))
            && is_complete(Direction::Request)
            && is_complete(Direction::Response)
    }

    pub fn of(exchange: &Exchange) -> Option<Self> {
        let (request, response) = (&exchange.request, exchange.response.as_ref()?);
        let bytes = request.url.len() + request.headers.size() + response.headers.size();
        let no_body = || Body {
            decoded: true,
            ..Body::default()
        };
        (bytes <= MAX_SAMPLE_BYTES).then(|| {
            Self(Exchange {
                request: Request {
                    method: request.method.clone(),
                    url: request.url.clone(),
                    headers: request.headers.clone(),
                    body: no_body(),
                    ..Request::default()
                },
                response: Some(Response {
                    status: response.status,
                    headers: response.headers.clone(),
                    body: no_body(),
                    ..Response::default()
                }),
                downstream: exchange.downstream.clone(),
                upstream: exchange.upstream.clone(),
                ..Exchange::default()
            })
        })
    }

    fn view(&self) -> ExchangeView<'_> {
        ExchangeView::new(0, &self.0)
    }
}

/// Something that two exchanges may have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Property {
    /// The answer came, and both bodies were recorded whole. That is true of every sample.
    Complete,
    Method,
    Origin,
    Query,
    Status,
    Header(Direction, Box<str>),
    Tls(Direction),
}

impl Property {
    /// The one that settles the value of a part.
    pub fn of(direction: Direction, part: Part) -> Option<Self> {
        Some(match part {
            Part::Complete => Self::Complete,
            Part::Method => Self::Method,
            Part::Origin | Part::Scheme | Part::Host => Self::Origin,
            Part::Query => Self::Query,
            Part::Status | Part::Preempted => Self::Status,
            Part::MediaType => Self::Header(direction, "content-type".into()),
            Part::Tls => Self::Tls(direction),
            _ => return None,
        })
    }

    fn is_shared(&self, one: &ExchangeView<'_>, other: &ExchangeView<'_>) -> bool {
        let (left, right) = (one.exchange, other.exchange);
        match self {
            Self::Complete => true,
            Self::Method => left.request.method == right.request.method,
            Self::Origin => one.url.origin == other.url.origin,
            Self::Query => one.url.query == other.url.query,
            Self::Status => left.status() == right.status(),
            Self::Header(direction, name) => {
                let both = headers(left, *direction).zip(headers(right, *direction));
                both.is_some_and(|(left, right)| left.all(name).eq(right.all(name)))
            }
            Self::Tls(Direction::Request) => left.downstream.tls == right.downstream.tls,
            Self::Tls(Direction::Response) => left.upstream.tls == right.upstream.tls,
        }
    }
}

fn headers(exchange: &Exchange, direction: Direction) -> Option<&Headers> {
    match direction {
        Direction::Request => Some(&exchange.request.headers),
        Direction::Response => Some(&exchange.response.as_ref()?.headers),
    }
}

/// The properties that an exchange must share with a sample, for a plan to be right about it.
pub struct Assumptions {
    sample: Sample,
    properties: Vec<Property>,
}

impl Assumptions {
    pub fn hold_for(&self, view: &ExchangeView<'_>) -> bool {
        let sample = self.sample.view();
        let mut properties = self.properties.iter();
        properties.all(|property| property.is_shared(&sample, view))
    }
}

/// Gathers the assumptions of a plan while it is made.
pub struct Learner<'s> {
    samples: &'s [Sample],
    earlier: Option<&'s Assumptions>,
    assumed: Vec<Property>,
}

impl<'s> Learner<'s> {
    pub fn new(samples: &'s [Sample], earlier: Option<&'s Assumptions>) -> Self {
        Self {
            samples,
            earlier,
            assumed: Vec::new(),
        }
    }

    /// Whether the plan may rest on `property`. If so, it does from now on.
    pub fn assume(&mut self, property: Property) -> bool {
        if self.assumed.contains(&property) {
            return true;
        }
        let Some(first) = self.view() else {
            return false;
        };
        let is_shared = |sample: &Sample| property.is_shared(&first, &sample.view());
        let is_usual = self.samples.iter().all(is_shared)
            && self.earlier.is_none_or(|earlier| {
                earlier.properties.contains(&property) && is_shared(&earlier.sample)
            });
        self.assumed.extend(is_usual.then_some(property));
        is_usual
    }

    /// An exchange that has all that is assumed.
    pub fn view(&self) -> Option<ExchangeView<'s>> {
        self.samples.first().map(Sample::view)
    }

    pub fn finish(self) -> Option<Assumptions> {
        Some(Assumptions {
            sample: self.samples.first()?.clone(),
            properties: self.assumed,
        })
    }
}
