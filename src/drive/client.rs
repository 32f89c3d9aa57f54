//! Sends requests at a limited rate, and records each exchange.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{bail, ensure};
use jiff::Timestamp;
use jiff::fmt::rfc2822::DateTimeParser;
use tokio::runtime::Handle;
use tokio::time::{Instant, sleep_until};
use tokio_util::sync::CancellationToken;

use crate::exchange::{Exchange, Request, Response};
use crate::net::{Client, ExchangeSink};

/// A target that has answered before may drop this many requests in a row.
const MAX_UNANSWERED: u32 = 3;
/// How often a throttled request is sent again, and the longest wait before each time.
const MAX_RETRIES: u32 = 3;
const MAX_RETRY_AFTER: Duration = Duration::from_secs(60);
const DEFAULT_RETRY_AFTER: Duration = Duration::from_secs(1);

/// A blocking HTTP client that keeps to a rate and obeys `Retry-After`.
pub struct PacedClient {
    runtime: Handle,
    client: Client,
    sink: Arc<dyn ExchangeSink>,
    stop: CancellationToken,
    /// The least time from one request to the next.
    interval: Duration,
    next_at: Instant,
    /// How many more requests in a row may get no answer.
    may_go_unanswered: u32,
}

impl PacedClient {
    /// It blocks, so it must be used on a thread that is not one of `runtime`'s workers.
    pub fn new(
        runtime: Handle,
        client: Client,
        sink: Arc<dyn ExchangeSink>,
        stop: CancellationToken,
        interval: Duration,
    ) -> Self {
        Self {
            runtime,
            client,
            sink,
            stop,
            interval,
            next_at: Instant::now(),
            may_go_unanswered: 0,
        }
    }

    /// From now on it sends even if the user has asked to stop, as a clean-up needs.
    pub fn ignore_stop(&mut self) {
        self.stop = CancellationToken::new();
    }

    /// Sends a request, and sends it again after a wait while the target asks for that.
    pub fn send(&mut self, request: Request) -> anyhow::Result<Exchange> {
        let mut retries = 0;
        loop {
            let exchange = self.send_once(request.clone())?;
            let Some(wait) = exchange.response.as_ref().and_then(requested_wait) else {
                return Ok(exchange);
            };
            self.next_at = self.next_at.max(Instant::now() + wait.min(MAX_RETRY_AFTER));
            if retries == MAX_RETRIES {
                return Ok(exchange);
            }
            retries += 1;
        }
    }

    fn send_once(&mut self, request: Request) -> anyhow::Result<Exchange> {
        if self.next_at > Instant::now() {
            self.runtime.block_on(async {
                self.stop
                    .run_until_cancelled(sleep_until(self.next_at))
                    .await
            });
        }
        ensure!(
            !self.stop.is_cancelled(),
            "stopped before every request was sent"
        );
        self.runtime.block_on(self.sink.room());
        self.next_at = Instant::now() + self.interval;
        let exchange = self.runtime.block_on(self.client.send(request));
        self.sink.record(exchange.clone());
        match (&exchange.response, &exchange.failure) {
            (None, Some(failure)) if self.may_go_unanswered == 0 => {
                bail!("the target does not answer: {failure}")
            }
            (None, _) => self.may_go_unanswered = self.may_go_unanswered.saturating_sub(1),
            (Some(_), _) => self.may_go_unanswered = MAX_UNANSWERED,
        }
        Ok(exchange)
    }
}

/// How long a 429, or a 503 with `Retry-After`, asks the client to wait.
fn requested_wait(response: &Response) -> Option<Duration> {
    let stated = response.headers.get("retry-after").and_then(|value| {
        let until_date = || {
            let date = DateTimeParser::new().parse_timestamp(value.trim()).ok()?;
            let wait = Duration::try_from(Timestamp::now().duration_until(date));
            Some(wait.unwrap_or_default())
        };
        let seconds = value.trim().parse().ok();
        seconds.map(Duration::from_secs).or_else(until_date)
    });
    match response.status {
        429 => stated.or(Some(DEFAULT_RETRY_AFTER)),
        503 => stated,
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;

    use tokio::runtime::Runtime;

    use super::*;
    use crate::net::UpstreamSettings;

    struct Discard;

    impl ExchangeSink for Discard {
        fn record(&self, _: Exchange) {}
    }

    /// A client, and a request to a server that gives each answer in turn. An empty one is none.
    fn scripted(runtime: &Runtime, answers: Vec<&'static str>) -> (PacedClient, Request) {
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let request = Request {
            method: "POST".to_owned(),
            url: format!("http://{}/", server.local_addr().unwrap()),
            ..Request::default()
        };
        std::thread::spawn(move || {
            for answer in answers {
                let (mut stream, _) = server.accept().unwrap();
                let mut head = BufReader::new(&stream).lines();
                head.find(|line| line.as_ref().unwrap().is_empty());
                if !answer.is_empty() {
                    write!(stream, "HTTP/1.0 {answer}\r\n\r\n").unwrap();
                }
            }
        });
        let client = PacedClient::new(
            runtime.handle().clone(),
            Client::new(UpstreamSettings::default()),
            Arc::new(Discard),
            CancellationToken::new(),
            Duration::ZERO,
        );
        (client, request)
    }

    #[test]
    fn three_requests_in_a_row_may_go_unanswered_and_none_before_the_first_answer() {
        let runtime = Runtime::new().unwrap();
        for answers in [vec![""], vec!["200 OK", "", "200 OK", "", "", "", ""]] {
            let tolerated = answers.len() - 1;
            let (mut client, request) = scripted(&runtime, answers);
            (0..tolerated).for_each(|_| drop(client.send(request.clone()).unwrap()));
            let error = client.send(request).unwrap_err().to_string();
            assert!(error.starts_with("the target does not answer"), "{error}");
        }
    }

    #[test]
    fn a_throttled_request_is_repeated_three_times_and_waits_a_minute_at_most() {
        let runtime = Runtime::new().unwrap();
        let mut answers = vec!["429 Busy\r\nRetry-After: 0"; 3];
        answers.push("503 Down\r\nRetry-After: 3600");
        let (mut client, request) = scripted(&runtime, answers);
        let before = Instant::now();
        assert_eq!(client.send(request).unwrap().status(), Some(503));
        let asked_at = client.next_at - Duration::from_secs(60);
        assert!((before..=Instant::now()).contains(&asked_at));
    }
}
