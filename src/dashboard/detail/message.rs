//! A request or a response as it crossed the wire.

use crate::dashboard::listing::{self, Highlight, Listing};
use crate::dashboard::text::{Span, bold, muted, plain};
use crate::dashboard::theme;
use crate::exchange::{Body, Exchange, Headers, Kind, Leg, UrlParts};

pub fn request(listing: &mut Listing, exchange: &Exchange) {
    let request = &exchange.request;
    if exchange.kind == Kind::Document {
        return listing.remark("A document has no request.");
    }
    let url = listing::clipped(&request.url);
    let method = format!("{} ", request.method);
    let start = vec![
        bold(method.trim_start()),
        plain(url),
        version(&exchange.downstream),
    ];
    let is_here = |mark: &Highlight| matches!(mark.part(), "method" | "url");
    listing.line(2, start, is_here);

    let query = UrlParts::of(&request.url).query.unwrap_or_default();
    for (name, value) in form_urlencoded::parse(query.as_bytes()) {
        let line = listing::pair(&format!("  {name} = "), theme::MUTED, &value);
        listing.line(4, line, |mark| mark.names("query", &name));
    }
    listing.absent("query");
    headers(listing, &request.headers);
    listing::body(listing, &exchange.kind, &request.headers, &request.body);
    trailers(listing, &request.trailers);
    jwts(
        listing,
        exchange,
        &request.url,
        &request.headers,
        &request.body,
    );
}

pub fn response(listing: &mut Listing, exchange: &Exchange) {
    let Some(response) = &exchange.response else {
        return listing.remark("No response came.");
    };
    for (status, interim) in &response.interim {
        listing.plain(vec![bold(format!("{status} {}", reason(*status)))]);
        fields(listing, interim, |_, _| false);
    }
    if let Some(status) = exchange.status() {
        let reason = response.reason.as_deref().unwrap_or(reason(status));
        let start = vec![
            bold(format!("{status} {reason}")),
            version(&exchange.upstream),
        ];
        listing.line(2, start, |mark| mark.part() == "status");
    }
    headers(listing, &response.headers);
    listing::body(listing, &exchange.kind, &response.headers, &response.body);
    trailers(listing, &response.trailers);
    jwts(listing, exchange, "", &response.headers, &response.body);
}

/// What is known of each JWT whose fingerprint stands in one message.
fn jwts(listing: &mut Listing, exchange: &Exchange, url: &str, headers: &Headers, body: &Body) {
    for (fingerprint, jwt) in &exchange.annotations.jwts {
        let mut texts = headers
            .iter()
            .map(|(_, value)| value)
            .chain([url.as_bytes(), &body.bytes]);
        if !texts.any(|text| memchr::memmem::find(text, fingerprint.as_bytes()).is_some()) {
            continue;
        }
        let remark = match (
            jwt.problem.as_ref().or(jwt.unreadable.as_ref()),
            &jwt.verified_by[..],
            &jwt.refuted_by[..],
        ) {
            (Some(reason), ..) => reason,
            (None, [_, ..], _) => "its signature verifies",
            (None, [], [_, ..]) => "its signature does not verify",
            (None, [], []) => "no key was known to check its signature",
        };
        listing.resume();
        listing.plain(vec![
            bold("JWT "),
            plain(fingerprint),
            muted(format!("  {remark}")),
        ]);
        listing::value(
            listing,
            &serde_json::json!({"header": jwt.header, "claims": jwt.claims}),
        );
    }
}

fn version(leg: &Leg) -> Span {
    let version = leg.http_version.as_ref();
    muted(
        version
            .map(|version| format!("  {version}"))
            .unwrap_or_default(),
    )
}

fn reason(status: u16) -> &'static str {
    let status = http::StatusCode::from_u16(status).ok();
    (status.and_then(|status| status.canonical_reason())).unwrap_or_default()
}

fn headers(listing: &mut Listing, headers: &Headers) {
    fields(listing, headers, |mark, name| {
        mark.names("headers", &name.to_lowercase())
    });
    listing.absent("headers");
}

fn trailers(listing: &mut Listing, trailers: &Headers) {
    if !trailers.is_empty() {
        listing.resume();
        listing.plain(vec![bold("Trailers")]);
        fields(listing, trailers, |_, _| false);
    }
}

fn fields(listing: &mut Listing, headers: &Headers, is_marked: impl Fn(&Highlight, &str) -> bool) {
    for (name, value) in headers.lines() {
        let line = listing::pair(&format!("{name}: "), theme::ACCENT, &value);
        listing.line(2, line, |mark| is_marked(mark, &name));
    }
}
