//! UUIDs, addresses, URLs, media types and check digits.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use uuid::Uuid;

use super::{Arguments, Function, or_null, text_is};
use crate::decode;
use crate::exchange::UrlParts;
use crate::rules::eval::{Answer, Scope};
use crate::rules::value::Value;

pub const FUNCTIONS: &[Function] = &[
    Function::test("isUuid", 1, "a UUID", |_, [text, ..]| {
        text_is(text, |text| parse_uuid(text).is_some())
    }),
    Function::new("uuidVersion", 1..=1, |_, [text, ..]| {
        let standard = |uuid: &Uuid| uuid.get_variant() == uuid::Variant::RFC4122;
        or_null(|| {
            Some(
                parse_uuid(text.as_str()?)
                    .filter(standard)?
                    .get_version_num(),
            )
        })
    }),
    Function::new("uuid", 1..=1, |scope, [seed, ..]| {
        let uuid = Uuid::new_v5(&Uuid::NAMESPACE_URL, seed.to_string().as_bytes());
        Ok(scope.arena.text(uuid.to_string()))
    }),
    Function::test("isIp", 1, "an IPv4 or IPv6 address", |_, [text, ..]| {
        text_is(text, |text| text.parse::<std::net::IpAddr>().is_ok())
    }),
    Function::test("isBase64", 1, "Base64 text", |_, [text, ..]| {
        text_is(text, |text| STANDARD.decode(text).is_ok())
    }),
    Function::new("base64", 1..=1, |scope, [text, ..]| {
        or_null(|| Some(scope.arena.text(STANDARD.encode(text.as_str()?))))
    }),
    Function::test("isUri", 1, "an absolute URI", |_, [text, ..]| {
        text_is(text, is_uri)
    }),
    Function::new("url", 1..=1, url),
    Function::new("urlEncode", 1..=1, |scope, [value, ..]| {
        const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
            .remove(b'-')
            .remove(b'.')
            .remove(b'_')
            .remove(b'~');
        let text = (!value.is_null()).then(|| value.to_string());
        or_null(|| {
            Some(
                scope
                    .arena
                    .text(utf8_percent_encode(&text?, RESERVED).to_string()),
            )
        })
    }),
    Function::test(
        "accepts",
        2,
        "a range that admits {}",
        |_, [header, media_type, _]| {
            let ranges = header.as_str().unwrap_or("*/*");
            text_is(media_type, |media_type| accepts(ranges, media_type))
        },
    ),
    Function::test(
        "hasGs1CheckDigit",
        1,
        "digits ending in their GS1 check digit",
        |_, [text, ..]| {
            text_is(text, |text| {
                let weighed = text.chars().rev().zip([1, 3].into_iter().cycle());
                let sum: Option<u64> = weighed
                    .map(|(digit, weight)| Some(u64::from(digit.to_digit(10)?) * weight))
                    .sum();
                text.len() > 1 && sum.is_some_and(|sum| sum.is_multiple_of(10))
            })
        },
    ),
];

/// Scheme, host and any unusual port, spelt the same for every URL of one server.
pub fn origin(url: &UrlParts<'_>) -> String {
    let mut origin = match url.scheme {
        "" => String::new(),
        scheme => [scheme, "://", url.host()].concat(),
    };
    let usual = UrlParts {
        authority: "",
        ..*url
    }
    .port();
    if let Some(port) = url.port().filter(|port| Some(*port) != usual) {
        origin.push_str(&format!(":{port}"));
    }
    origin.make_ascii_lowercase();
    origin
}

fn url<'a>(scope: &Scope<'a>, [text, ..]: Arguments<'a>) -> Answer<'a> {
    let parts = |text| scope.parse_once("url", text, || url_parts(scope, UrlParts::of(text)));
    Ok(text.as_str().map(parts).into())
}

fn url_parts<'a>(scope: &Scope<'a>, url: UrlParts<'a>) -> Value<'a> {
    let arena = scope.arena;
    let segments = url.path.split('/').filter(|segment| !segment.is_empty());
    let query = match url.query {
        Some(query) => arena.tree(decode::form::parse(query.as_bytes())),
        None => Value::Map(&[]),
    };
    arena.map([
        ("scheme", arena.text(url.scheme.to_ascii_lowercase())),
        ("host", arena.text(url.host().to_ascii_lowercase())),
        ("port", url.port().map(i64::from).into()),
        ("origin", arena.text(origin(&url))),
        ("path", url.path.into()),
        (
            "segments",
            arena.list(
                segments.map(|segment| arena.cow(percent_decode_str(segment).decode_utf8_lossy())),
            ),
        ),
        ("query", query),
    ])
}

/// Only the hyphenated form.
fn parse_uuid(text: &str) -> Option<Uuid> {
    (text.len() == uuid::fmt::Hyphenated::LENGTH).then(|| Uuid::try_parse(text).ok())?
}

/// RFC 3986, and RFC 9110, 4.2: an HTTP URI must also name a host.
fn is_uri(text: &str) -> bool {
    fluent_uri::Uri::parse(text).is_ok_and(|uri| {
        let is_http = ["http", "https"]
            .iter()
            .any(|scheme| uri.scheme().as_str().eq_ignore_ascii_case(scheme));
        !is_http
            || uri
                .authority()
                .is_some_and(|authority| !authority.host().is_empty())
    })
}

/// The most specific range that fits decides (RFC 9110, 12.5.1).
fn accepts(ranges: &str, media_type: &str) -> bool {
    let family = media_type.split('/').next().unwrap_or_default();
    let fitting = ranges.split(',').filter_map(|range| {
        let mut parts = range.split(';').map(str::trim);
        let name = parts.next()?;
        let specificity = match name.strip_suffix("/*") {
            Some("*") => 0,
            Some(named) if named.eq_ignore_ascii_case(family) => 1,
            _ if name.eq_ignore_ascii_case(media_type) => 2,
            _ => return None,
        };
        let quality = parts.find_map(|part| {
            part.strip_prefix(['q', 'Q'])?
                .strip_prefix('=')?
                .parse::<f32>()
                .ok()
        });
        Some((specificity, quality != Some(0.0)))
    });
    fitting.max().is_some_and(|(_, welcome)| welcome)
}
