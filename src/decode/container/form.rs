//! The fields of a URL-encoded form or query by their byte ranges.

use std::borrow::Cow;
use std::ops::Range;

use percent_encoding::percent_decode;

/// Each field's name and value, still encoded. A field with no `=` is all value.
pub fn fields(form: &[u8]) -> impl Iterator<Item = (&[u8], Range<usize>)> {
    let mut offset = 0;
    form.split(|&byte| byte == b'&').map(move |field| {
        let start = offset;
        let end = start + field.len();
        offset = end + 1;
        match memchr::memchr(b'=', field) {
            Some(equals) => (&field[..equals], start + equals + 1..end),
            None => (&field[..0], start..end),
        }
    })
}

pub fn decode(raw: &[u8]) -> Cow<'_, [u8]> {
    if !raw.contains(&b'+') {
        return percent_decode(raw).into();
    }
    let spaced = raw
        .iter()
        .map(|&byte| if byte == b'+' { b' ' } else { byte });
    percent_decode(&spaced.collect::<Vec<_>>()).collect()
}

pub fn encode(value: &[u8]) -> Vec<u8> {
    let encoded: String = form_urlencoded::byte_serialize(value).collect();
    encoded.into_bytes()
}
