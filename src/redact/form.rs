//! URLs and URL-encoded forms.

use std::borrow::Cow;
use std::ops::Range;

use memchr::memmem;

use super::plain;
use super::search::Search;
use super::splice::{Splice, find_or_end, run_end, starts_with_ignoring_case};

pub fn is_url(text: &[u8]) -> bool {
    let starts = ["http://", "https://", "/"];
    starts.iter().any(|it| starts_with_ignoring_case(text, it))
        && !text.iter().any(u8::is_ascii_whitespace)
}

/// curl labels every body a form unless told otherwise, and other clients forget the label.
pub fn is_form(content: &[u8], is_labelled: bool) -> bool {
    let in_name = |byte: u8| byte.is_ascii_alphanumeric() || b"_-.[]%+&".contains(&byte);
    let name = run_end(content, 0, in_name);
    let is_one_word = || {
        let word = content.trim_ascii_end();
        // Base64 ends so.
        !word.ends_with(b"=") && !word.iter().any(u8::is_ascii_whitespace)
    };
    name > 0
        && content.get(name) == Some(&b'=')
        && !matches!(&content[..name], b"UNA" | b"UNB")
        && (is_labelled || is_one_word())
}

/// Whether a JSON or multipart body has the field that makes it a request for a token.
pub fn is_grant(content: &[u8]) -> bool {
    const NAME: &[u8] = b"\"grant_type\"";
    memmem::find_iter(content, NAME).any(|at| {
        content[..at].ends_with(b"name=")
            || content[at + NAME.len()..]
                .trim_ascii_start()
                .starts_with(b":")
    })
}

/// Names that are credentials in a form or query, and ordinary elsewhere.
pub fn is_credential(name: &[u8], is_oauth: impl FnOnce() -> bool) -> bool {
    matches!(name, b"assertion" | b"sig" | b"X-Amz-Signature") || name == b"code" && is_oauth()
}

pub fn url(search: &mut Search, url: &[u8]) -> Option<Vec<u8>> {
    let fragment = find_or_end(url, 0, b"#");
    let query = find_or_end(&url[..fragment], 0, b"?");
    let mut splice = Splice::new(url);
    let before = &url[..query];
    let redacted = plain::redact(search, before, &search.scan(before));
    // A fingerprint's suffix must not start a fragment.
    let escaped = redacted.map(|it| String::from_utf8_lossy(&it).replace('#', "%23"));
    splice.replace(0..query, escaped);
    for range in [query + 1..fragment, fragment + 1..url.len()] {
        if let Some(text) = url.get(range.clone()) {
            splice.replace(range, fields(search, text));
        }
    }
    splice.finish()
}

pub fn fields(search: &mut Search, form: &[u8]) -> Option<Vec<u8>> {
    let mut splice = Splice::new(form);
    let is_oauth = is_oauth(form);
    // A file sent as a form ends in a line break that is no part of its last value.
    let form = form.trim_ascii_end();
    let mut start = 0;
    while start < form.len() {
        let end = find_or_end(form, start, b"&");
        let (name, value) = split(form, start..end);
        start = end + 1;
        let name = decode(&form[name]);
        let raw = &form[value.clone()];
        let is_secret = search.names().reach(&name).is_some()
            || search.names().usual && is_credential(&name, || is_oauth);
        let redacted = if is_secret {
            search.secret(&decode(raw)).map(|it| encode(&it))
        } else {
            inside(search, raw)
        };
        splice.replace(value, redacted);
    }
    splice.finish()
}

/// A field with no `=` is all value.
fn split(form: &[u8], field: Range<usize>) -> (Range<usize>, Range<usize>) {
    match memchr::memchr(b'=', &form[field.clone()]) {
        Some(at) => (
            field.start..field.start + at,
            field.start + at + 1..field.end,
        ),
        None => (0..0, field),
    }
}

/// A sender may have forgotten to encode the value, and then its `+` is no space.
fn inside(search: &mut Search, raw: &[u8]) -> Option<Vec<u8>> {
    let decoded = decode(raw);
    if *decoded == *raw {
        let redacted = search.text(raw)?;
        return Some(if redacted.contains(&b'#') {
            encode(&redacted)
        } else {
            redacted
        });
    }
    let redacted = search.text(&decoded).map(|it| encode(&it));
    redacted.or_else(|| search.text(raw).filter(|_| !raw.contains(&b'%')))
}

/// Only there is `code` a credential; elsewhere it is a product or an error.
pub fn is_oauth(form: &[u8]) -> bool {
    let has = |part: &str| memmem::find(form, part.as_bytes()).is_some();
    has("code=") && (has("grant_type=") || has("state="))
}

pub fn decode(raw: &[u8]) -> Cow<'_, [u8]> {
    if !raw.contains(&b'+') {
        return percent_encoding::percent_decode(raw).into();
    }
    let spaced = raw.iter().map(|&it| if it == b'+' { b' ' } else { it });
    percent_encoding::percent_decode(&spaced.collect::<Vec<_>>()).collect()
}

pub fn encode(value: &[u8]) -> Vec<u8> {
    let encoded: String = form_urlencoded::byte_serialize(value).collect();
    encoded.into_bytes()
}
