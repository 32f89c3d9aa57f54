//! `serve` and `resend`.

mod resend;
mod sandbox;
mod serve;

use crate::store::traffic::{Client, Message, Origin};
use crate::support::Workspace;

/// Sends `requests` to `origin` through a proxy that records into `capture`, and gives the answers.
fn record(space: &Workspace, origin: &Origin, requests: &[Message]) -> Vec<Message> {
    let mut proxy = origin.proxy(space, "capture", &[]);
    let mut client = Client::to(&proxy.address());
    let answers = requests
        .iter()
        .map(|request| client.send(request.clone()))
        .collect();
    proxy.stop();
    answers
}
