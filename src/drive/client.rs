//! Takes requests to the target at a polite pace, and records each.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{bail, ensure};
use tokio::runtime::Handle;
use tokio::time::{Instant, sleep_until};
use tokio_util::sync::CancellationToken;

use crate::exchange::{Exchange, Request};
use crate::net::{Client, ExchangeSink};

/// A target that has answered before may drop this many requests in a row.
const MAX_UNANSWERED: u32 = 3;
/// How often a throttled request is sent again, and the longest wait before each time.
const MAX_RETRIES: u32 = 3;
const MAX_RETRY_AFTER: Duration = Duration::from_secs(60);

pub struct PacedClient {
    runtime: Handle,
    client: Client,
    tap: Arc<dyn ExchangeSink>,
    stop: CancellationToken,
    /// The least time from one request to the next.
    gap: Duration,
    next_at: Instant,
    may_go_unanswered: u32,
}

impl PacedClient {
    /// It blocks, so it must be used on a thread that is not one of `runtime`'s workers.
    pub fn new(
        runtime: Handle,
        client: Client,
        tap: Arc<dyn ExchangeSink>,
        stop: CancellationToken,
        gap: Duration,
    ) -> Self {
        Self {
            runtime,
            client,
            tap,
            stop,
            gap,
            next_at: Instant::now(),
            may_go_unanswered: 0,
        }
    }

    /// From now on it delivers even if the user has asked to stop, as a clean-up needs.
    pub fn ignore_stop(&mut self) {
        self.stop = CancellationToken::new();
    }

    pub fn deliver(&mut self, request: Request) -> anyhow::Result<Exchange> {
        let mut exchange = self.send(request.clone())?;
        for _ in 0..MAX_RETRIES {
            let Some(response) = exchange
                .response
                .as_ref()
                .filter(|response| response.status == 429)
            else {
                break;
            };
            let seconds = response
                .headers
                .get("retry-after")
                .and_then(|seconds| seconds.trim().parse().ok());
            self.next_at =
                Instant::now() + Duration::from_secs(seconds.unwrap_or(1)).min(MAX_RETRY_AFTER);
            exchange = self.send(request.clone())?;
        }
        Ok(exchange)
    }

    fn send(&mut self, request: Request) -> anyhow::Result<Exchange> {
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
        self.next_at = Instant::now() + self.gap;
        let exchange = self.runtime.block_on(self.client.send(request));
        self.tap.record(exchange.clone());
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
