//! Links in a reverse route's answers that name the server itself, and so lead round gridtap.
//!
//! They are noted in the record. With `--rewrite-links` the client gets them pointed at gridtap,
//! while the record keeps what the server sent.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use bytes::Bytes;
use http::header::{CONTENT_ENCODING, LOCATION};
use http::{HeaderValue, Response};
use memchr::memmem;
use regex::bytes::Regex;
use tokio::task::spawn_blocking;

use super::reframe::{self, MAX_BUFFERED};
use crate::decode;
use crate::exchange::{Body, Exchange, Headers, Notice, UrlParts};
use crate::net::{InFlightExchange, Payload, Target, messages};

/// Decoding a finished record takes the relay's time, so one route decodes no more than this.
const MAX_DECODED_FOR_SEARCH: usize = 64 << 20;
/// The bytes of a link that a notice quotes.
const MAX_QUOTED: usize = 200;

const LINK_HEADERS: [&str; 4] = ["location", "content-location", "link", "refresh"];
const SIGNATURE_HEADERS: [&str; 6] = [
    "signature",
    "x-jws-signature",
    "digest",
    "content-digest",
    "repr-digest",
    "content-md5",
];

/// Finds, and can rewrite, the links to one route's server.
pub struct Links {
    /// The server's origin, with or without JSON's escaped slashes, and then the base path if it follows.
    pattern: Regex,
    base_path: String,
    has_noted_bypass: AtomicBool,
    decoded_bytes: AtomicUsize,
}

/// One link in a text.
struct Link {
    start: usize,
    /// The end of the server's address and the base path. `None` if the link is outside that path,
    /// so that the route cannot reach it.
    prefix_end: Option<usize>,
}

impl Links {
    pub fn new(target: &Target, base_path: &str) -> anyhow::Result<Self> {
        let url = UrlParts::of(target.origin());
        let literal = |text: &str| regex::escape(text).replace('/', r"\\?/");
        let optional = if url.authority == url.host() { "?" } else { "" };
        let pattern = format!(
            "(?-u)((?i){}(?::{}){optional})({})?",
            literal(&format!("{}://{}", url.scheme, url.host())),
            target.port,
            literal(base_path)
        );
        Ok(Self {
            pattern: Regex::new(&pattern)?,
            base_path: base_path.to_owned(),
            has_noted_bypass: AtomicBool::new(false),
            decoded_bytes: AtomicUsize::new(0),
        })
    }

    /// Notes the route's first answer that links to the server.
    pub fn watch(self: &Arc<Self>, record: &InFlightExchange) {
        if self.has_noted_bypass.load(Ordering::Relaxed) {
            return;
        }
        let links = self.clone();
        record.edit_at_end(move |exchange| {
            let found = links
                .first_in_headers(exchange)
                .or_else(|| links.first_in_body(exchange));
            exchange
                .annotations
                .notices
                .extend(found.and_then(|url| links.bypass_notice(url)));
        });
    }

    /// Points the links in a response at `origin`, and notes what was done and what could not be.
    pub async fn rewrite(
        self: &Arc<Self>,
        response: &mut Response<Payload>,
        origin: &str,
        record: &InFlightExchange,
    ) {
        let mut rewriter = Rewriter {
            links: self.clone(),
            origin: origin.to_owned(),
            count: 0,
            notices: Vec::new(),
        };
        rewriter.rewrite_headers(response);
        let headers = messages::lines(response.headers());
        if let Some(reason) = reason_to_pass_on(response.status().as_u16(), &headers) {
            let links = self.clone();
            record.edit_at_end(move |exchange| {
                if links.first_in_body(exchange).is_some() {
                    exchange.annotations.notices.push(not_rewritten(reason));
                }
            });
        } else if let Some(bytes) = response.body_mut().buffer(MAX_BUFFERED).await {
            let work = spawn_blocking(move || (rewriter.rewrite_body(&headers, bytes), rewriter));
            let Ok((body, finished)) = work.await else {
                return;
            };
            rewriter = finished;
            if let Some(body) = body {
                messages::retain(response.headers_mut(), |name| name != CONTENT_ENCODING);
                reframe::replace_body(response, body.into());
            }
        } else {
            let reason = format!(
                "the body is broken, or larger than {} MiB",
                MAX_BUFFERED >> 20
            );
            rewriter.notices.push(not_rewritten(&reason));
        }
        let Rewriter {
            count, mut notices, ..
        } = rewriter;
        notices.extend((count > 0).then_some(Notice::LinksRewritten { count }));
        record.edit(|exchange| exchange.annotations.notices.extend(notices));
    }

    fn find<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = Link> + 'a {
        self.pattern.captures_iter(text).filter_map(|found| {
            let origin = found.get(1)?;
            let is_longer_name = matches!(text[origin.end()..], [b'.' | b':', next, ..] | [next, ..] if is_name_byte(next));
            let base_path_end = found.get(2).map(|path| path.end()).filter(|end| {
                self.base_path.is_empty() || !text.get(*end).is_some_and(|next| is_name_byte(*next) || b".%~".contains(next))
            });
            (!is_longer_name).then_some(Link {
                start: origin.start(),
                prefix_end: base_path_end,
            })
        })
    }

    fn first_in(&self, text: &[u8]) -> Option<String> {
        self.find(text).next().map(|link| link.quote(text))
    }

    fn first_in_headers(&self, exchange: &Exchange) -> Option<String> {
        let headers = &exchange.response.as_ref()?.headers;
        let mut values = LINK_HEADERS.iter().flat_map(|name| headers.all(name));
        values.find_map(|value| self.first_in(value))
    }

    fn first_in_body(&self, exchange: &Exchange) -> Option<String> {
        let response = exchange.response.as_ref()?;
        let body = &response.body;
        if response.headers.get("content-encoding").is_none() {
            return self.first_in_payload(&body.bytes);
        }
        if self.decoded_bytes.load(Ordering::Relaxed) >= MAX_DECODED_FOR_SEARCH {
            return None;
        }
        let payload = decode::payload(&response.headers, body).ok();
        // A body that cannot be decoded may have been a bomb, so it counts for much.
        let cost = payload
            .as_ref()
            .map_or(MAX_DECODED_FOR_SEARCH / 16, |payload| payload.len());
        self.decoded_bytes.fetch_add(cost, Ordering::Relaxed);
        self.first_in_payload(&payload?)
    }

    fn first_in_payload(&self, payload: &[u8]) -> Option<String> {
        self.first_in(payload)
            .or_else(|| self.first_in(&jwt_claims(payload)?))
    }

    /// The notice for `url`, unless the route has had one.
    fn bypass_notice(&self, url: String) -> Option<Notice> {
        let is_first = !self.has_noted_bypass.swap(true, Ordering::Relaxed);
        is_first.then_some(Notice::LinkBypassesRoute { url })
    }
}

impl Link {
    /// The link without its query.
    fn quote(&self, text: &[u8]) -> String {
        let rest = text[self.start..].iter().copied().take(MAX_QUOTED);
        let url = rest.take_while(|byte| byte.is_ascii_graphic() && !b"\"'<>?#".contains(byte));
        url.filter(|byte| *byte != b'\\').map(char::from).collect()
    }
}

/// The rewriting of one response.
struct Rewriter {
    links: Arc<Links>,
    /// gridtap's address, as the client called it.
    origin: String,
    count: u32,
    notices: Vec<Notice>,
}

impl Rewriter {
    fn rewrite_headers(&mut self, response: &mut Response<Payload>) {
        for (name, value) in response.headers_mut().iter_mut() {
            if !LINK_HEADERS.contains(&name.as_str()) {
                continue;
            }
            let text = value.as_bytes();
            let relative = (name == LOCATION)
                .then(|| self.without_base_path(text))
                .flatten();
            if let Some(Ok(changed)) = relative
                .or_else(|| self.rewrite(text))
                .map(HeaderValue::try_from)
            {
                *value = changed;
            }
        }
    }

    /// The route adds the base path to each request, so a redirect must not bring its own.
    fn without_base_path(&mut self, location: &[u8]) -> Option<Vec<u8>> {
        let base_path = Some(self.links.base_path.as_bytes()).filter(|path| !path.is_empty())?;
        let rest = location
            .strip_prefix(base_path)
            .filter(|rest| rest.starts_with(b"/") && !rest.starts_with(b"//"))?;
        self.count += 1;
        Some(rest.to_vec())
    }

    /// The decoded body with its links changed, if any were.
    fn rewrite_body(&mut self, headers: &Headers, bytes: Bytes) -> Option<Vec<u8>> {
        let body = Body::whole(bytes);
        let Ok(payload) = decode::payload(headers, &body) else {
            self.notices
                .push(not_rewritten("the body's coding cannot be undone"));
            return None;
        };
        self.links.first_in_payload(&payload)?;
        if jwt_claims(&payload).is_some() || memmem::find(&payload, b"SignatureValue>").is_some() {
            self.notices.push(not_rewritten(SIGNED));
            return None;
        }
        self.rewrite(&payload)
    }

    fn rewrite(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        let mut changed = Vec::new();
        let mut copied = 0;
        for link in self.links.find(text) {
            let Some(end) = link.prefix_end else {
                self.notices
                    .extend(self.links.bypass_notice(link.quote(text)));
                continue;
            };
            changed.extend_from_slice(&text[copied..link.start]);
            changed.extend_from_slice(self.origin.as_bytes());
            copied = end;
            self.count += 1;
        }
        (copied > 0).then(|| [&changed, &text[copied..]].concat())
    }
}

const SIGNED: &str = "the body is signed";

/// Why a response's body must pass as it is, where its head shows that.
fn reason_to_pass_on(status: u16, headers: &Headers) -> Option<&'static str> {
    let media_type = headers.media_type();
    let is = |words: &[&str]| {
        media_type
            .iter()
            .any(|name| words.iter().any(|word| name.contains(word)))
    };
    if SIGNATURE_HEADERS
        .iter()
        .any(|name| headers.get(name).is_some())
    {
        Some("a header holds the body's signature or digest")
    } else if is(&["signed", "pkcs7", "jose"]) {
        Some(SIGNED)
    } else if status == 206 {
        Some("the body is only a range")
    } else if is(&["event-stream", "ndjson", "json-seq", "stream+json"]) {
        Some("the body is a stream")
    } else if media_type.is_some()
        && !is(&["text/", "json", "/xml", "+xml", "javascript", "yaml", "jwt"])
    {
        Some("the body is not text")
    } else {
        None
    }
}

fn not_rewritten(reason: &str) -> Notice {
    Notice::LinksNotRewritten {
        reason: reason.to_owned(),
    }
}

/// The claims of a body that is one signed JWT.
fn jwt_claims(payload: &[u8]) -> Option<Vec<u8>> {
    let claims = payload
        .strip_prefix(b"eyJ")?
        .split(|byte| *byte == b'.')
        .nth(1)?;
    BASE64_URL_SAFE_NO_PAD.decode(claims).ok()
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"-_@".contains(&byte)
}
