//! Patterns that JavaScript accepts and the schema validator does not.
//!
//! ECMA 262 (Annex B) reads much as a literal that stricter dialects refuse: a `-` beside `\w` in
//! a class, a `{` that starts no count, and any escaped punctuation.

use std::sync::LazyLock;

use regex::{Captures, Regex};
use serde_json::json;

/// `pattern`, or a spelling of it that the validator can compile. `None` if there is none.
pub fn usable(pattern: &str) -> Option<String> {
    let compiles =
        |pattern: &String| jsonschema::validator_for(&json!({"pattern": pattern})).is_ok();
    let as_written = Some(pattern.to_owned()).filter(compiles);
    as_written.or_else(|| Some(respell(pattern)).filter(compiles))
}

fn respell(pattern: &str) -> String {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        let token = r"(?s)\\[pP]\{\w+\}|\\.|\[(?:\\.|[^\]\\])*\]|\{[0-9]+(?:,[0-9]*)?\}|[{}\]]";
        Regex::new(token).expect("the pattern is valid")
    });
    let respelt = TOKEN.replace_all(pattern, |token: &Captures| match &token[0] {
        "[^]" => r"[\s\S]".to_owned(),
        "[]" => r"[^\s\S]".to_owned(),
        brace @ ("{" | "}" | "]") => format!(r"\{brace}"),
        class if class.starts_with('[') => respell_class(&class[1..class.len() - 1]),
        other => respell_escape(other),
    });
    respelt.into_owned()
}

/// `inside` is what stands between the brackets.
fn respell_class(inside: &str) -> String {
    static MEMBER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?s)\\[pP]\{\w+\}|\\.|.").expect("the pattern is valid"));
    let members: Vec<&str> = MEMBER
        .find_iter(inside)
        .map(|found| found.as_str())
        .collect();
    let is_set = |index: Option<usize>| {
        let member = index.and_then(|index| members.get(index)?.strip_prefix('\\'));
        member.is_some_and(|name| name.starts_with(['d', 'D', 's', 'S', 'w', 'W', 'p', 'P']))
    };
    let respelt = members
        .iter()
        .enumerate()
        .map(|(index, member)| match *member {
            "-" if is_set(index.checked_sub(1)) || is_set(Some(index + 1)) => r"\x2d".to_owned(),
            "[" => r"\x5b".to_owned(),
            r"\b" => r"\x08".to_owned(),
            other => respell_escape(other),
        });
    format!("[{}]", respelt.collect::<String>())
}

/// Escaped punctuation stands for itself. Anything else is left as it is.
fn respell_escape(token: &str) -> String {
    match token
        .strip_prefix('\\')
        .and_then(|rest| rest.chars().next())
    {
        Some('0') => r"\x00".to_owned(),
        Some(character) if !character.is_ascii() => character.to_string(),
        Some(character) if !character.is_ascii_alphanumeric() => {
            format!(r"\x{:02x}", u32::from(character))
        }
        _ => token.to_owned(),
    }
}
