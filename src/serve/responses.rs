//! Finds the recorded exchange for a request, or says how the nearest one differs.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Mutex, PoisonError};

use anyhow::ensure;
use percent_encoding::percent_decode_str;

use crate::capture::weight;
use crate::compare::{Difference, FlatMessage};
use crate::exchange::{Cause, Exchange, Failure, Kind, Request, Side, UrlParts};
use crate::redact::Redactor;
use crate::util::lock;

/// What counts beside method, path, query and body.
pub struct Matching {
    pub headers: Vec<String>,
    /// Headers, parameters and fields that do not count after all.
    pub ignored: Vec<String>,
    /// Finds the secrets, which never have to match.
    pub redactor: Redactor,
}

/// The recorded exchanges, looked up by what their requests mean.
pub struct RecordedResponses {
    matching: Matching,
    /// With their ids among the inputs.
    exchanges: Vec<(u64, Exchange)>,
    hasher: RandomState,
    /// By the hash of what a request means.
    repeats: Mutex<HashMap<u64, Vec<Repeat>>>,
    /// The first exchange of each of those, in order.
    distinct: Vec<usize>,
}

/// One of the recorded requests that mean the same.
struct Repeat {
    index: usize,
    client: ClientKey,
    played: bool,
}

/// What does not have to match, but picks among repeats where it does. Each is a hash.
#[derive(Clone, Copy)]
struct ClientKey {
    host: u64,
    credentials: u64,
    has_credentials: bool,
}

impl RecordedResponses {
    pub fn load(
        exchanges: impl Iterator<Item = anyhow::Result<(u64, Exchange)>>,
        matching: Matching,
    ) -> anyhow::Result<Self> {
        Self::load_up_to(MAX_BYTES, exchanges, matching)
    }

    fn load_up_to(
        limit: usize,
        exchanges: impl Iterator<Item = anyhow::Result<(u64, Exchange)>>,
        matching: Matching,
    ) -> anyhow::Result<Self> {
        let mut responses = Self {
            matching,
            exchanges: Vec::new(),
            hasher: RandomState::new(),
            repeats: Mutex::default(),
            distinct: Vec::new(),
        };
        let mut bytes = 0;
        for numbered in exchanges {
            let (id, exchange) = numbered?;
            if is_playable(&exchange) {
                bytes += weight(&exchange);
                ensure!(
                    bytes <= limit,
                    "`serve` holds at most {} MiB of exchanges; choose some with --filter",
                    limit >> 20
                );
                responses.add(id, exchange);
            }
        }
        ensure!(
            responses.size() > 0,
            "the input holds no HTTP exchange to serve"
        );
        Ok(responses)
    }

    pub fn size(&self) -> usize {
        self.exchanges.len()
    }

    /// Repeats are answered in recorded order, and the last one from then on.
    pub fn play(&self, request: &Request) -> Result<(u64, &Exchange), Failure> {
        let request = &self.matching.redactor.request(request);
        let (flat, client) = self.read(request);
        let suits = |repeat: &Repeat| suits(self.exchanges[repeat.index].1.status(), request);
        let mut all = lock(&self.repeats);
        let Some(repeats) = all.get_mut(&self.hasher.hash_one(&flat)) else {
            drop(all);
            return Err(self.miss(request, &flat));
        };
        let index = next_in_order(repeats, client, suits).ok_or_else(|| {
            let hint =
                "only answers to a conditional or range request were recorded, and this is not one";
            no_match(request, Some(hint.to_owned()))
        })?;
        let (id, exchange) = &self.exchanges[index];
        Ok((*id, exchange))
    }

    fn add(&mut self, id: u64, mut exchange: Exchange) {
        exchange.request = self.matching.redactor.request(&exchange.request);
        let (flat, client) = self.read(&exchange.request);
        let all = self
            .repeats
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner);
        let repeats = all.entry(self.hasher.hash_one(flat)).or_default();
        let index = self.exchanges.len();
        if repeats.is_empty() {
            self.distinct.push(index);
        }
        repeats.push(Repeat {
            index,
            client,
            played: false,
        });
        self.exchanges.push((id, exchange));
    }

    fn read(&self, request: &Request) -> (FlatMessage, ClientKey) {
        let url = UrlParts::of(&request.url);
        let mut flat = FlatMessage::of_body(&request.headers, &request.body).unwrap_or_else(|| {
            let mut unknown = FlatMessage::default();
            unknown.add("body", "(not recorded in full)");
            unknown
        });
        flat.add("method", &request.method);
        flat.add("path", path(url));
        flat.add_fields("query", url.query.unwrap_or_default().as_bytes());
        for name in &self.matching.headers {
            if let Some(value) = request.headers.get(name) {
                flat.add(format!("headers/{}", name.to_ascii_lowercase()), value);
            }
        }
        flat.leave_out(&self.matching.ignored);
        let authorization = request.headers.get("authorization");
        let client = ClientKey {
            host: self
                .hasher
                .hash_one((url.host().to_ascii_lowercase(), url.port())),
            has_credentials: authorization.is_some(),
            credentials: self.hasher.hash_one((authorization, flat.take_secrets())),
        };
        (flat, client)
    }

    fn miss(&self, request: &Request, flat: &FlatMessage) -> Failure {
        let hint = self.nearest(request, flat).map(|(index, differences)| {
            let (id, Exchange { request, .. }) = &self.exchanges[index];
            let listed = differences.iter().take(SHOWN_DIFFERENCES);
            let mut listed: Vec<_> = listed.map(Difference::to_string).collect();
            if differences.len() > SHOWN_DIFFERENCES {
                listed.push("and more".to_owned());
            }
            let method = &request.method;
            let target = target(request);
            format!(
                "the nearest is exchange {id}, {method} {target}: {}",
                listed.join("; ")
            )
        });
        no_match(request, hint)
    }

    /// Among the requests with the most similar path, the one with the fewest differences.
    fn nearest(&self, request: &Request, flat: &FlatMessage) -> Option<(usize, Vec<Difference>)> {
        let wanted = UrlParts::of(&request.url).path;
        let mut ranked: Vec<_> = self
            .distinct
            .iter()
            .map(|&index| {
                let recorded = &self.exchanges[index].1.request;
                let distance = path_distance(wanted, UrlParts::of(&recorded.url).path);
                ((distance, recorded.method != request.method), index)
            })
            .collect();
        let (best, _) = *ranked.iter().min()?;
        ranked.retain(|(rank, _)| *rank == best);
        let compared = ranked
            .into_iter()
            .take(COMPARED_REQUESTS)
            .map(|(_, index)| {
                let (recorded, _) = self.read(&self.exchanges[index].1.request);
                let differences = recorded.differences(flat).take(COUNTED_DIFFERENCES);
                (index, differences.collect::<Vec<_>>())
            });
        compared.min_by_key(|(_, differences)| differences.len())
    }
}

fn no_match(request: &Request, hint: Option<String>) -> Failure {
    Failure {
        side: Side::Recorder,
        cause: Cause::NoMatch,
        message: format!(
            "no recorded request matches {} {}",
            request.method,
            target(request)
        ),
        hint,
    }
}

/// Some statuses answer only a request with one of certain headers (RFC 9110, 15.3.7, 15.4.5 and 15.5.17).
fn suits(status: Option<u16>, request: &Request) -> bool {
    let has = |name| request.headers.get(name).is_some();
    match status {
        Some(304) => has("if-none-match") || has("if-modified-since"),
        Some(206 | 416) => has("range"),
        _ => true,
    }
}

/// A miss that an earlier `serve` recorded is no answer of the server's, and an upgrade has none.
fn is_playable(exchange: &Exchange) -> bool {
    let cause = exchange.failure.as_ref().map(|failure| failure.cause);
    exchange.kind == Kind::Http
        && exchange.status() != Some(101)
        && !matches!(cause, Some(Cause::NoMatch | Cause::Denied))
}

/// The first unplayed of the repeats that fit the client best, or else the last of them.
fn next_in_order(
    repeats: &mut [Repeat],
    client: ClientKey,
    suits: impl Fn(&Repeat) -> bool,
) -> Option<usize> {
    let fit = |repeat: &Repeat| {
        let recorded = repeat.client;
        (
            recorded.host == client.host,
            recorded.credentials == client.credentials,
            recorded.has_credentials == client.has_credentials,
        )
    };
    let best = repeats
        .iter()
        .filter(|repeat| suits(repeat))
        .map(fit)
        .max()?;
    let mut last = None;
    for repeat in repeats
        .iter_mut()
        .filter(|repeat| suits(repeat) && fit(repeat) == best)
    {
        last = Some(repeat.index);
        if !std::mem::replace(&mut repeat.played, true) {
            break;
        }
    }
    last
}

/// Escapes do not count, except that an escaped slash is not a step.
fn path(url: UrlParts) -> String {
    let steps = url.path.trim_start_matches('/').split('/');
    let decoded = steps.map(|step| {
        percent_decode_str(step)
            .decode_utf8_lossy()
            .replace('/', "%2F")
    });
    decoded.fold(String::new(), |path, step| path + "/" + &step)
}

fn target(request: &Request) -> &str {
    &request.url[UrlParts::of(&request.url).origin.len()..]
}

/// How many steps differ, and then how early the spelling does.
fn path_distance(one: &str, other: &str) -> (usize, usize) {
    let longest = one.split('/').count().max(other.split('/').count());
    let same = |(one, other): &(&str, &str)| one == other;
    let from_start = one.split('/').zip(other.split('/')).filter(same).count();
    let from_end = one.rsplit('/').zip(other.rsplit('/')).filter(same).count();
    let shared = one.bytes().zip(other.bytes()).take_while(|(a, b)| a == b);
    (
        longest - from_start.max(from_end),
        one.len() - shared.count(),
    )
}

const MAX_BYTES: usize = 2 << 30;
const COMPARED_REQUESTS: usize = 500;
const COUNTED_DIFFERENCES: usize = 1000;
const SHOWN_DIFFERENCES: usize = 5;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_past_the_limit_is_refused() {
        let load = |count: u64| {
            let exchanges = (1..=count).map(|id| Ok((id, Exchange::default())));
            let matching = Matching {
                headers: Vec::new(),
                ignored: Vec::new(),
                redactor: Redactor::keeping_secrets(),
            };
            RecordedResponses::load_up_to(3 * size_of::<Exchange>(), exchanges, matching)
        };
        assert_eq!(load(3).unwrap().size(), 3);
        assert!(load(4).err().unwrap().to_string().contains("--filter"));
    }
}
