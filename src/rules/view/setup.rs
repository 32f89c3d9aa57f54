//! Recognises answers that come from how gridtap was set up, and so say nothing of the server.
//!
//! A front server such as nginx finishes the TLS handshake and refuses in HTTP. Rules see such an
//! exchange as unanswered, just as if the handshake had failed.

use crate::decode::{self, Format};
use crate::exchange::{Exchange, Response};

/// Why the answer is not to be judged, and what mends that.
pub fn problem(exchange: &Exchange) -> Option<&'static str> {
    let response = exchange
        .response
        .as_ref()
        .filter(|response| response.status >= 400)?;
    if exchange.annotations.injected.is_some() && exchange.upstream.address.is_none() {
        return None;
    }
    if response.headers.get("gridtap-error").is_some() {
        return Some("the answer is gridtap's own error, whose body gives the cause");
    }
    if !REFUSALS.contains(&response.status) {
        return None;
    }
    let refusal = Refusal::read(exchange, response);
    if exchange.request.url.starts_with("http://") && refusal.demands_tls() {
        return Some("plain HTTP was sent to a port that speaks TLS; write https://");
    }
    certificate_problem(exchange, &refusal)
}

fn certificate_problem(exchange: &Exchange, refusal: &Refusal) -> Option<&'static str> {
    let upstream = exchange
        .upstream
        .tls
        .as_ref()
        .filter(|tls| tls.certificate_requested == Some(true))?;
    let downstream = exchange.downstream.tls.as_deref();
    let shown = downstream.and_then(|tls| tls.peer_certificates.first());
    match (&upstream.presented, shown) {
        // The client's certificate did not get there, which explains any refusal but the API's own 400.
        (None, Some(_)) => {
            let is_about_request =
                refusal.status == 400 && refusal.is_structured && !refusal.names_certificate();
            (!is_about_request).then_some(LACKED)
        }
        // A client that was asked and showed none would be refused without gridtap too.
        (None, None) => {
            let was_asked = downstream.is_some_and(|tls| tls.certificate_requested != Some(false));
            (!was_asked && refusal.names_certificate()).then_some(LACKED)
        }
        (Some(presented), Some(shown)) => (presented.thumbprint != shown.thumbprint
            && refusal.names_certificate())
        .then_some(REPLACED),
        (Some(_), None) => None,
    }
}

/// What a refusal says.
struct Refusal {
    status: u16,
    /// The start of its body, in lower case.
    text: String,
    /// The body is JSON or XML, as an API's errors are and a front server's pages are not.
    is_structured: bool,
}

impl Refusal {
    fn read(exchange: &Exchange, response: &Response) -> Self {
        let payload = decode::payload(&response.headers, &response.body).unwrap_or_default();
        let text = String::from_utf8_lossy(&payload[..payload.len().min(MAX_READ)]).to_lowercase();
        let format = Format::of(&exchange.kind, &response.headers, &payload);
        Self {
            status: response.status,
            is_structured: matches!(format, Format::Json | Format::Xml) && !text.contains("<html"),
            text,
        }
    }

    fn names_certificate(&self) -> bool {
        matches!(self.status, 495 | 496) || self.text.contains("certificate")
    }

    fn demands_tls(&self) -> bool {
        self.status == 497
            || !self.is_structured
                && TLS_PORT_PHRASES
                    .iter()
                    .any(|phrase| self.text.contains(phrase))
    }
}

/// 495 to 497 are nginx's codes for a bad certificate, a missing one, and plain HTTP on a TLS port.
const REFUSALS: [u16; 6] = [400, 401, 403, 495, 496, 497];

/// From the pages of nginx, Apache, Go and Tomcat.
const TLS_PORT_PHRASES: [&str; 4] = [
    "https port",
    "ssl-enabled server",
    "to an https server",
    "requires tls",
];

/// The bytes of a body that are searched for words.
const MAX_READ: usize = 4096;

const LACKED: &str = "the server asked for a client certificate and refused when gridtap had none; \
    give gridtap the client's with --client-cert";
const REPLACED: &str = "the server refused the certificate that gridtap presented in place of the \
    client's; give gridtap the client's with --client-cert";
