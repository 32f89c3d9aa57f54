//! Functions of text.

use super::{Function, MAX_GENERATED, bounds, or_null, text_is};
use crate::rules::value::Value;
use crate::util::suggest;

pub const FUNCTIONS: &[Function] = &[
    Function::test("contains", 2, "text containing {}", |_, [text, part, _]| {
        let holds = |text: &str, part: &str| match text.len() {
            ..LONG_TEXT_BYTES => text.contains(part),
            _ => memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some(),
        };
        text_is(text, |text| {
            part.as_str().is_some_and(|part| holds(text, part))
        })
    }),
    Function::test(
        "containsAny",
        2,
        "text containing one of {}",
        |_, [text, words, _]| {
            text_is(text, |text| {
                words
                    .one_or_many()
                    .filter_map(Value::as_str)
                    .any(|word| text.contains(word))
            })
        },
    ),
    Function::test(
        "startsWith",
        2,
        "text starting with {}",
        |_, [text, part, _]| {
            text_is(text, |text| {
                part.as_str().is_some_and(|part| text.starts_with(part))
            })
        },
    ),
    Function::test("endsWith", 2, "text ending in {}", |_, [text, part, _]| {
        text_is(text, |text| {
            part.as_str().is_some_and(|part| text.ends_with(part))
        })
    }),
    Function::new("lowerAscii", 1..=1, |scope, [text, ..]| {
        or_null(|| Some(scope.arena.text(text.as_str()?.to_ascii_lowercase())))
    }),
    Function::new("upperAscii", 1..=1, |scope, [text, ..]| {
        or_null(|| Some(scope.arena.text(text.as_str()?.to_ascii_uppercase())))
    }),
    Function::new("trim", 1..=1, |_, [text, ..]| {
        or_null(|| Some(text.as_str()?.trim()))
    }),
    Function::new("split", 2..=2, |scope, [text, separator, _]| {
        or_null(|| {
            let text = text.as_str()?;
            let separator = separator.as_str()?;
            let parts = text
                .split(separator)
                .filter(|part| !(separator.is_empty() && part.is_empty()));
            Some(scope.arena.list(parts.map(Value::Str)))
        })
    }),
    Function::new("replace", 3..=3, |scope, [text, old, new]| {
        or_null(|| {
            Some(
                scope
                    .arena
                    .text(text.as_str()?.replace(old.as_str()?, new.as_str()?)),
            )
        })
    }),
    Function::new("substring", 2..=3, |_, [text, from, to]| {
        or_null(|| {
            let text = text.as_str()?;
            let range = bounds(from, to, text.chars().count())?;
            let offset = |index| {
                text.char_indices()
                    .nth(index)
                    .map_or(text.len(), |(offset, _)| offset)
            };
            Some(&text[offset(range.start)..offset(range.end)])
        })
    }),
    Function::new("indexOf", 2..=2, |_, [whole, part, _]| {
        or_null(|| {
            let index = match whole.as_str() {
                Some(text) => text
                    .find(part.as_str()?)
                    .map(|offset| text[..offset].chars().count()),
                None => whole.as_list()?.position(|item| item.equals(part)),
            };
            Some(index.map_or(-1, |index| index as i64))
        })
    }),
    Function::new("padStart", 3..=3, |scope, [value, length, filler]| {
        or_null(|| {
            let text = (!value.is_null()).then(|| value.to_string())?;
            let length = usize::try_from(length.as_int()?).ok()?.min(MAX_GENERATED);
            let padding = filler
                .as_str()?
                .chars()
                .cycle()
                .take(length.saturating_sub(text.chars().count()));
            Some(
                scope
                    .arena
                    .text(padding.chain(text.chars()).collect::<String>()),
            )
        })
    }),
    Function::new("repeat", 2..=2, |scope, [text, times, _]| {
        or_null(|| {
            let text = text.as_str()?;
            let times = usize::try_from(times.as_int()?).ok()?;
            (text.len().checked_mul(times)? <= MAX_GENERATED)
                .then(|| scope.arena.text(text.repeat(times)))
        })
    }),
    Function::new("nearest", 2..=2, |_, [text, names, _]| {
        let typed = text.as_str().filter(|text| text.len() <= MAX_NAME_BYTES);
        or_null(|| suggest::nearest(typed?, names.items().filter_map(Value::as_str)))
    }),
    Function::new("editDistance", 2..=2, |_, [one, other, _]| {
        let [one, other] =
            [one, other].map(|text| text.as_str().filter(|text| text.len() <= MAX_NAME_BYTES));
        or_null(|| Some(strsim::osa_distance(one?, other?)))
    }),
];

/// From here on it pays to prepare a quick search.
const LONG_TEXT_BYTES: usize = 256;

/// Comparing spellings is quadratic, and nothing longer is a name.
const MAX_NAME_BYTES: usize = 256;
