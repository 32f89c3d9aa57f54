//! A recorded request as a shell command. Traffic is not trusted: none of it is ever left
//! unquoted, taken for an option or a file name, or pasted as a control character.

use anyhow::ensure;
use base64::prelude::{BASE64_STANDARD, Engine};

use crate::exchange::{Exchange, Extent, FINGERPRINT_PREFIX, Kind, Request, UrlParts};
use crate::util::text::needs_escape;

/// A larger body would not fit into one argument of a command.
const MAX_BODY_BYTES: usize = 64 << 10;

/// These are about one connection, and curl makes its own.
const LEFT_TO_CURL: [&str; 6] = [
    "connection",
    "content-length",
    "keep-alive",
    "proxy-authorization",
    "proxy-connection",
    "transfer-encoding",
];

/// A curl command that repeats a request.
pub struct Curl {
    pub command: String,
    /// Why it will not send quite what was recorded.
    pub caveats: Vec<&'static str>,
}

impl Curl {
    pub fn of(exchange: &Exchange) -> anyhow::Result<Self> {
        let request = &exchange.request;
        let scheme = UrlParts::of(&request.url).scheme.to_ascii_lowercase();
        ensure!(
            matches!(exchange.kind, Kind::Http | Kind::Cached)
                && matches!(&*scheme, "http" | "https"),
            "only an HTTP request can be copied as curl"
        );
        let (pipe, data) = body(request);
        let mut words = vec![first_line(request)];
        // A client of a reverse route names gridtap as its host, and the server gets its own name.
        let is_host_replaced =
            exchange.downstream.address.is_some() && !exchange.annotations.host_kept;
        words.extend(headers(request, is_host_replaced).chain(data));
        let command = format!("{pipe}{}", words.join(" \\\n  "));

        let has_identity = (exchange.upstream.tls.iter()).any(|tls| tls.presented.is_some());
        let caveats = [
            (
                command.contains(FINGERPRINT_PREFIX),
                "It holds fingerprints in place of secrets; put the real values in.",
            ),
            (
                request.body.extent != Extent::Whole,
                "The body was not recorded in full.",
            ),
            (
                request.body.bytes.len() > MAX_BODY_BYTES,
                "The body is too large for a command; save it from the Request pane as request.body.",
            ),
            (
                has_identity,
                "A client certificate was presented; add --cert and --key.",
            ),
        ];
        let caveats = caveats.into_iter().filter(|(applies, _)| *applies);
        let caveats = caveats.map(|(_, caveat)| caveat).collect();
        Ok(Self { command, caveats })
    }
}

fn first_line(request: &Request) -> String {
    let method = match (request.method.as_str(), request.body.bytes.is_empty()) {
        ("GET", true) | ("POST", false) => String::new(),
        ("HEAD", true) => " --head".to_owned(),
        (method, _) => format!(" -X {}", quoted(method.as_bytes())),
    };
    let flags = [
        (request.url.contains(['[', '{', ']', '}']), " --globoff"),
        (request.url.contains("/."), " --path-as-is"),
        (
            request.headers.get("accept-encoding").is_some(),
            " --compressed",
        ),
    ];
    let flags = flags.map(|(applies, flag)| if applies { flag } else { "" });
    let url = quoted(request.url.as_bytes());
    format!("curl{method}{} {url}", flags.concat())
}

fn headers(request: &Request, is_host_replaced: bool) -> impl Iterator<Item = String> {
    let authority = UrlParts::of(&request.url).authority;
    let is_sent = move |(name, value): &(&[u8], &[u8])| {
        let is = |other: &str| name.eq_ignore_ascii_case(other.as_bytes());
        let is_implied = (is("host") && (is_host_replaced || *value == authority.as_bytes()))
            || (is("content-encoding") && request.body.decoded);
        http::HeaderName::from_bytes(name).is_ok()
            && !is_implied
            && !LEFT_TO_CURL.into_iter().any(is)
    };
    let lines = request.headers.iter().filter(is_sent).map(|(name, value)| {
        // To curl, `name:` means "leave it out" and `name;` means "send it empty".
        let separator: &[u8] = if value.is_empty() { b";" } else { b": " };
        format!("-H {}", quoted(&[name, separator, value].concat()))
    });
    let is_untyped = !request.body.bytes.is_empty() && request.headers.media_type().is_none();
    // curl adds these two unless it is told not to.
    let unsent = [
        ("Accept", request.headers.get("accept").is_none()),
        ("Content-Type", is_untyped),
    ];
    let unsent = unsent.into_iter().filter(|(_, is_absent)| *is_absent);
    lines.chain(unsent.map(|(name, _)| format!("-H '{name}:'")))
}

/// What goes before the command, and the option that sends the body.
fn body(request: &Request) -> (String, Option<String>) {
    let bytes = &request.body.bytes;
    let (pipe, data) = match bytes.len() {
        0 => return (String::new(), None),
        length if length > MAX_BODY_BYTES => (String::new(), "--data-binary @request.body".into()),
        _ if as_text(bytes).is_some() => (String::new(), format!("--data-raw {}", quoted(bytes))),
        _ => {
            let pipe = format!("echo {} | base64 -d | ", BASE64_STANDARD.encode(bytes));
            (pipe, "--data-binary @-".to_owned())
        }
    };
    (pipe, Some(data))
}

fn quoted(bytes: &[u8]) -> String {
    match as_text(bytes) {
        Some(text) => format!("'{}'", text.replace('\'', r"'\''")),
        None => format!("$'{}'", bytes.escape_ascii()),
    }
}

fn as_text(bytes: &[u8]) -> Option<&str> {
    let text = str::from_utf8(bytes).ok()?;
    (!text.contains(|character| needs_escape(character) && character != '\n')).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exchange::{Body, Headers};

    fn curl(method: &str, headers: &[(&str, &str)], body: &[u8]) -> Curl {
        let request = Request {
            method: method.to_owned(),
            url: "https://hub.example/a?b=[1]&c='$(d)".to_owned(),
            headers: Headers::from_iter(headers.iter().copied()),
            body: Body::whole(body.to_vec()),
            ..Request::default()
        };
        let exchange = Exchange {
            request,
            ..Exchange::default()
        };
        Curl::of(&exchange).unwrap()
    }

    #[test]
    fn traffic_stays_data() {
        let headers = [
            ("Host", "hub.example"),
            ("@/etc/passwd", "x"),
            ("X-Empty", ""),
            ("X-Odd", "a\x1b'b"),
        ];
        insta::assert_snapshot!(curl("PUT", &headers, b"@file").command, @r"
        curl -X 'PUT' --globoff 'https://hub.example/a?b=[1]&c='\''$(d)' \
          -H 'X-Empty;' \
          -H $'X-Odd: a\x1b\'b' \
          -H 'Accept:' \
          -H 'Content-Type:' \
          --data-raw '@file'
        ");
    }

    #[test]
    fn a_binary_body_is_piped_and_a_large_one_is_left_to_a_file() {
        let binary = curl("POST", &[], b"\0\xff").command;
        assert!(binary.starts_with("echo AP8= | base64 -d | curl --globoff"));
        let large = curl("POST", &[], &[b'a'; MAX_BODY_BYTES + 1]);
        assert!(large.command.ends_with("--data-binary @request.body"));
        assert_eq!(large.caveats.len(), 1);
    }
}
