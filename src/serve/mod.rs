//! Answers clients from recorded exchanges. Nothing here can open a connection.

mod answer;
mod responses;

use std::pin::Pin;
use std::time::Duration;

pub use responses::{Matching, RecordedResponses};

use crate::exchange::{Failure, Leg, Request, Response};
use crate::net::Responder;

/// A server that answers from recorded exchanges.
pub struct Playback {
    pub responses: RecordedResponses,
    pub echoed_headers: Vec<String>,
    /// Wait as long as the recorded server did.
    pub delays: bool,
    /// Point links to the recorded server at whatever the client called.
    pub rewrite_links: bool,
}

impl Playback {
    async fn answer(&self, request: &Request) -> Result<Response, Failure> {
        let (id, recorded) = self.responses.play(request)?;
        if self.delays {
            let took = recorded.timing.took.or(recorded.timing.waited);
            tokio::time::sleep(Duration::from_micros(took.unwrap_or(0))).await;
        }
        let mut response = answer::of(id, recorded, request)?;
        answer::echo(
            &self.echoed_headers,
            &recorded.request,
            request,
            &mut response,
        );
        if self.rewrite_links {
            answer::rewrite_links(&recorded.request, request, &mut response);
        }
        Ok(response)
    }
}

impl Responder for Playback {
    fn respond<'a>(
        &'a self,
        request: &'a Request,
        _downstream: &'a Leg,
    ) -> Pin<Box<dyn Future<Output = Result<Response, Failure>> + Send + 'a>> {
        Box::pin(self.answer(request))
    }
}
