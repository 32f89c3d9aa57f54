//! JSON, also cut, malformed or one value to a line.

use serde_json::{Map, Value};

use super::names::Scope;
use super::prefilter::Hits;
use super::search::Search;
use super::{context, headers, plain};
use crate::decode::container::json::{escape, string_at, unescape, value_after};
use crate::decode::scan::{find_or_end, run_end};
use crate::util::splice::Splice;

pub fn is_json(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start(), [b'{' | b'[' | b'"', ..])
}

pub fn redact(search: &mut Search, text: &[u8], hits: &Hits) -> Option<Vec<u8>> {
    let mut splice = Splice::new(text);
    let secret_members = context::secret_members(search.names(), text);
    let mut has_stray_hits = false;
    let mut at = 0;
    while at < text.len() {
        let quote = find_or_end(text, at, b"\"");
        has_stray_hits |= hits.any_in(&(at..quote));
        if quote == text.len() {
            break;
        }
        let string = string_at(text, quote);
        at = string.end + 1;
        let member = secret_members.binary_search_by_key(&string.start, |(start, _)| *start);
        let by_context = member.ok().map(|index| secret_members[index].1);
        if !hits.any_in(&string) && !search.in_grant && by_context.is_none() {
            continue;
        }
        let content = unescape(&text[string.clone()]);
        match search
            .scope(&content)
            .or(by_context)
            .zip(value_after(text, at))
        {
            Some((scope, value)) => {
                at = hide_value(search, &mut splice, text, value, &content, scope);
            }
            None => splice.replace(string, search.text(&content).map(|new| escape(&new))),
        }
    }
    let redacted = splice.finish();
    if !has_stray_hits {
        return redacted;
    }
    // It only starts like JSON, or its quotes do not pair up.
    let text = redacted.as_deref().unwrap_or(text);
    plain::redact(search, text, &search.scan(text)).or(redacted)
}

/// Hides the value that starts at `at`, and says where to go on.
pub fn hide_value(
    search: &mut Search,
    splice: &mut Splice,
    text: &[u8],
    mut at: usize,
    name: &[u8],
    scope: Scope,
) -> usize {
    let mut depth = 0_usize;
    loop {
        at = run_end(text, at, |byte| {
            byte.is_ascii_whitespace() || b",:".contains(&byte) && depth > 0
        });
        match text.get(at) {
            None => return text.len(),
            Some(b'{') if scope != Scope::Deep || depth == 0 && is_schema(&text[at..]) => {
                return at;
            }
            Some(b'}' | b']' | b',') if depth == 0 => return at,
            Some(b'{' | b'[') => {
                depth += 1;
                at += 1;
            }
            Some(b'}' | b']') => {
                depth -= 1;
                at += 1;
            }
            Some(b'"') => {
                let string = string_at(text, at);
                at = string.end + 1;
                if depth == 0 || value_after(text, at).is_none() {
                    let hidden =
                        headers::named(search, name, scope, &unescape(&text[string.clone()]));
                    splice.replace(string, hidden.map(|new| escape(&new)));
                }
            }
            Some(_) => {
                let end = run_end(text, at + 1, |byte| !b",]}\" \t\r\n".contains(&byte));
                splice.replace(at..end, hide_unquoted(search, name, scope, &text[at..end]));
                at = end;
            }
        }
        if depth == 0 {
            return at;
        }
    }
}

fn hide_unquoted(search: &mut Search, name: &[u8], scope: Scope, word: &[u8]) -> Option<Vec<u8>> {
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"+-.eE".contains(byte);
    match scope {
        _ if !word.iter().all(is_numeric) => search.field(name, scope, word),
        Scope::UnlessWord => None,
        Scope::Text | Scope::Deep => search.number(word),
    }
}

/// Whether the object at the start of `text` describes a field, as in an OpenAPI document.
fn is_schema(text: &[u8]) -> bool {
    let start = &text[..text.len().min(MAX_SCHEMA_BYTES)];
    let mut objects = serde_json::Deserializer::from_slice(start).into_iter::<Map<String, Value>>();
    objects.next().and_then(Result::ok).is_some_and(|object| {
        let is_keyword = |name: &String| SCHEMA_KEYWORDS.contains(&name.as_str());
        let is_typed = ["type", "$ref", "anyOf", "oneOf"]
            .iter()
            .any(|name| object.contains_key(*name));
        is_typed && object.keys().all(is_keyword)
    })
}

/// Not `default`, `const` or `example`, which may hold a real value.
const SCHEMA_KEYWORDS: &[&str] = &[
    "type",
    "$ref",
    "anyOf",
    "oneOf",
    "format",
    "title",
    "description",
    "minLength",
    "maxLength",
    "pattern",
    "nullable",
    "readOnly",
    "writeOnly",
    "deprecated",
    "items",
    "properties",
    "required",
];
const MAX_SCHEMA_BYTES: usize = 4 << 10;
