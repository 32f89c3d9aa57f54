//! The reverse proxy: every request goes to one server.

use std::sync::Arc;

use anyhow::Result;
use http::uri::PathAndQuery;
use http::{StatusCode, Version};

use super::links::Links;
use super::relay::{Destination, LinkHandling, Relay};
use crate::exchange::UrlParts;
use crate::net::messages::Refusal;
use crate::net::{
    Answer, BoxFuture, ClientConnection, ClientRequest, Handler, RequestTarget, Target,
};

/// The server of a reverse proxy.
pub struct Reverse {
    /// Sends the client's `Host` instead of the server's own name.
    pub keep_host: bool,
    /// Points links to the server at gridtap in what the client gets.
    pub rewrite_links: bool,
    links: Arc<Links>,
    target: Arc<Target>,
    /// Goes before every request's path.
    base_path: String,
}

impl Reverse {
    pub fn new(url: &str) -> Result<Self> {
        let (target, base_path) = Target::with_base_path(url)?;
        Ok(Self {
            keep_host: false,
            rewrite_links: false,
            links: Links::new(&target, &base_path)?.into(),
            target: target.into(),
            base_path,
        })
    }

    fn destination(
        &self,
        client: &ClientConnection,
        request: &ClientRequest,
    ) -> Result<Destination, Refusal> {
        let target = self.target.clone();
        let uri = request.message.uri();
        if request.message.version() != Version::HTTP_2 && uri.scheme().is_some() {
            // A client that takes this for a forward proxy must not reach the wrong server.
            let is_ours = |named: Target| {
                (&named.host, named.port) == (&target.host, target.port)
                    || named.port == client.listener.address.port()
            };
            if !Target::of(&uri.to_string()).is_ok_and(is_ours) {
                return Err(self.not_a_forward_proxy());
            }
        }
        let mut path = request.path();
        if !self.base_path.is_empty() && path != "*" {
            let joined = PathAndQuery::try_from(format!("{}{path}", self.base_path));
            path = joined.map_err(|_| {
                let hint = "the path of --upstream counts towards the limit of 64 KiB";
                Refusal::denied(StatusCode::URI_TOO_LONG, "the URL is too long", hint)
            })?;
        }
        let kept = self.keep_host.then(|| request.host()).flatten();
        let host = kept.unwrap_or_else(|| target.host_header());
        Ok(Destination {
            target,
            request_target: RequestTarget { host, path },
            links: self.link_handling(client, request),
        })
    }

    fn link_handling(&self, client: &ClientConnection, request: &ClientRequest) -> LinkHandling {
        let url = client.requested_url(request);
        let origin = UrlParts::of(&url).origin;
        // The server's own name may lead to gridtap, as through a hosts file.
        if origin.eq_ignore_ascii_case(self.target.origin()) && self.base_path.is_empty() {
            LinkHandling::Ignore
        } else if self.rewrite_links {
            LinkHandling::Rewrite(self.links.clone(), origin.to_owned())
        } else {
            LinkHandling::Watch(self.links.clone())
        }
    }

    fn not_a_forward_proxy(&self) -> Refusal {
        Refusal::denied(
            StatusCode::MISDIRECTED_REQUEST,
            format!("this is a reverse proxy for {} only", self.target.origin()),
            "call gridtap's address directly, or start it without --upstream",
        )
    }
}

/// A running reverse proxy.
pub struct ReverseHandler {
    pub reverse: Reverse,
    pub relay: Relay,
}

impl Handler for ReverseHandler {
    fn handle<'a>(
        &'a self,
        client: &'a ClientConnection,
        request: ClientRequest,
    ) -> BoxFuture<'a, Answer> {
        Box::pin(async move {
            if request.is_connect() {
                let refusal = client.check_credentials(&request).err();
                let refusal = refusal.unwrap_or_else(|| self.reverse.not_a_forward_proxy());
                return Ok(client.refuse_connect(request, refusal));
            }
            let destination = self.reverse.destination(client, &request);
            self.relay.handle(client, request, destination).await
        })
    }

    fn passthrough(&self) -> Option<&'static str> {
        Some(PASSTHROUGH)
    }
}

/// See [`Handler::passthrough`].
pub const PASSTHROUGH: &str = "a tcp:// upstream passes the connection on unread";
