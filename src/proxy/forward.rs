//! The forward proxy: each request or CONNECT names its own server.

use std::sync::Arc;

use http::{Response, StatusCode};

use super::relay::{Destination, LinkHandling, Relay};
use super::tunnel;
use crate::exchange::{Kind, Leg};
use crate::net::messages::Refusal;
use crate::net::{
    Answer, BoxFuture, ClientConnection, ClientRequest, Handler, HostPattern, InFlightExchange,
    Payload, RequestTarget, Target, wire,
};

/// Which CONNECT tunnels a forward proxy reads.
#[derive(Default)]
pub struct Forward {
    /// If there are any, CONNECTs to other hosts are tunnelled unread.
    pub intercept: Vec<HostPattern>,
    /// CONNECTs to these are tunnelled unread.
    pub tunnel: Vec<HostPattern>,
}

impl Forward {
    fn reads(&self, target: &Target) -> bool {
        (self.intercept.is_empty() || target.matches_any(&self.intercept))
            && !target.matches_any(&self.tunnel)
    }
}

/// A running forward proxy.
pub struct ForwardHandler {
    pub forward: Forward,
    pub relay: Relay,
}

impl Handler for ForwardHandler {
    fn handle<'a>(
        &'a self,
        client: &'a ClientConnection,
        request: ClientRequest,
    ) -> BoxFuture<'a, Answer> {
        if request.is_connect() {
            return Box::pin(async { Ok(self.connect(client, request).await) });
        }
        let destination = destination(client, &request);
        Box::pin(self.relay.handle(client, request, destination))
    }

    fn passthrough(&self) -> Option<&'static str> {
        Some(PASSTHROUGH)
    }
}

impl ForwardHandler {
    async fn connect(
        &self,
        client: &ClientConnection,
        mut request: ClientRequest,
    ) -> Response<Payload> {
        match client.connect_target(&request) {
            Err(refusal) => client.refuse_connect(request, refusal),
            Ok(target) if self.forward.reads(&target) => client.intercept(request, target),
            Ok(target) => {
                let url = request.connect_url();
                let record = client.begin(Kind::Tunnel, &mut request, url);
                let opened = self.pass_unread(client, request, &target, record.clone());
                opened
                    .await
                    .unwrap_or_else(|refusal| refusal.record_in(&record))
            }
        }
    }

    async fn pass_unread(
        &self,
        client: &ClientConnection,
        request: ClientRequest,
        target: &Target,
        record: Arc<InFlightExchange>,
    ) -> Result<Response<Payload>, Refusal> {
        client.check_certificate()?;
        let mut leg = Leg::default();
        let server = self.relay.upstreams.tcp(target, &mut leg).await?;
        record.edit(|exchange| exchange.upstream = leg);
        let upgrade = hyper::upgrade::on(request.message);
        let listener = client.listener.clone();
        client.listener.spawn(async move {
            if let Ok(client) = upgrade.await {
                tunnel::unread(&listener, wire::reclaim(client), server, &record).await;
            }
        });
        Ok(Response::default())
    }
}

fn destination(client: &ClientConnection, request: &ClientRequest) -> Result<Destination, Refusal> {
    let target = match &client.tunnel {
        Some(target) => target.clone(),
        None => Target::of(&request.message.uri().to_string())
            .map(Arc::new)
            .map_err(|_| {
                Refusal::denied(
                    StatusCode::BAD_REQUEST,
                    "this is a forward proxy, and the request names no server",
                    "set gridtap as the client's proxy, or start it with --upstream URL",
                )
            })?,
    };
    let request_target = RequestTarget {
        host: request.host().unwrap_or_else(|| target.host_header()),
        path: request.path(),
    };
    Ok(Destination {
        target,
        request_target,
        links: LinkHandling::Ignore,
    })
}

/// See [`Handler::passthrough`].
pub const PASSTHROUGH: &str = "--tunnel HOST passes the connection on unread";
