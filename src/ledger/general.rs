//! Takes ids, list positions and values out of places and messages, so that repeats compare equal.

/// Bytes of a place or a message that tell it from others.
const MAX_COMPARED_BYTES: usize = 400;

/// A word with this many digits is an id or a value, however it starts.
const ID_DIGITS: usize = 4;

/// A step this long with digits in it is taken for a random id.
const RANDOM_ID_BYTES: usize = 20;

/// A place without its list positions and ids: `a/0/b` becomes `a/*/b`, and `a[2]/b` becomes `a/b`.
pub fn general_place(path: &str) -> String {
    let steps = start_of(path).split('/').map(|step| {
        let indexed = step
            .strip_suffix(']')
            .and_then(|step| step.rsplit_once('['));
        match indexed {
            Some((name, index)) if is_number(index) => name,
            _ if is_id(step) => "*",
            _ => step,
        }
    });
    Vec::from_iter(steps).join("/")
}

/// Whether one step of a path is a number, a date or an id, and not a name such as `x5t#S256`.
pub fn is_id(step: &str) -> bool {
    let has_only =
        |is_allowed: fn(&u8) -> bool| step.bytes().all(|byte| is_allowed(&byte) || byte == b'-');
    let mut runs = step.split(|character: char| !character.is_ascii_digit());
    (digits(step) > 0 && has_only(u8::is_ascii_digit))
        || runs.any(|run| run.len() >= ID_DIGITS)
        || (step.len() >= RANDOM_ID_BYTES && (digits(step) > 1 || has_only(u8::is_ascii_hexdigit)))
}

/// The place as it would be if one item stood where its first list is:
/// `data/meters/*/id` becomes `data/id`, and `body/*/id` becomes `body/id`.
pub(super) fn outside_first_list(place: &str) -> Option<String> {
    let (list, inside) = place.split_once("/*/")?;
    let holder = list.rsplit_once('/').map_or(list, |(holder, _)| holder);
    Some(format!("{holder}/{inside}"))
}

/// A message with `#` for each id and value. Codes such as `E07` and `PS256` stay.
pub(super) fn general_message(message: &str, actual: Option<&str>) -> String {
    // A plain word may be the fault itself, as in "missing".
    let actual = actual.filter(|actual| !actual.bytes().all(|byte| byte.is_ascii_lowercase()));
    let words = start_of(without_count(message))
        .split_whitespace()
        .map(|word| {
            let bare = word.trim_matches(|character| ",.;:()`'\"".contains(character));
            let is_code = bare.starts_with(char::is_uppercase) && digits(bare) < ID_DIGITS;
            let is_value = (digits(bare) > 0 && !is_code) || Some(bare) == actual;
            if is_value { "#" } else { word }
        });
    Vec::from_iter(words).join(" ")
}

/// The message without the `(and 3 more)` that ends a rule's last finding on an exchange.
pub fn without_count(message: &str) -> &str {
    let message = message.trim();
    let counted = message
        .strip_suffix(" more)")
        .and_then(|rest| rest.rsplit_once(" (and "));
    match counted {
        Some((start, count)) if is_number(count) => start,
        _ => message,
    }
}

fn start_of(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_COMPARED_BYTES)]
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && digits(text) == text.len()
}

fn digits(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_digit).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_and_positions_leave_a_place_and_names_stay() {
        assert_eq!(general_place("b/7/e[2]/meter-0042/2026-05-20"), "b/*/e/*/*");
        assert_eq!(
            general_place("b/3f9c2a71-5b0e-4c1d-9a55-0d6e1f2a3b4c"),
            "b/*"
        );
        for name in [
            "cnf/x5t#S256",
            "paf/thoroughfareNumber1Suffix",
            "openadr3/3.1.0",
        ] {
            assert_eq!(general_place(name), name);
        }
    }

    #[test]
    fn values_leave_a_message_and_codes_stay() {
        let message = "E07 for 5799 has unit MJ, and is missing (and 2 more)";
        assert_eq!(
            general_message(message, Some("MJ")),
            "E07 for # has unit # and is missing"
        );
        assert!(general_message(message, Some("missing")).ends_with("missing"));
    }

    #[test]
    fn only_the_first_400_bytes_tell_faults_apart() {
        for (shared, are_alike) in [(399, false), (400, true)] {
            let [one, other] = ["x", "y"].map(|end| "z".repeat(shared) + end);
            assert_eq!(general_place(&one) == general_place(&other), are_alike);
            let [one, other] = [one, other].map(|text| general_message(&text, None));
            assert_eq!(one == other, are_alike);
        }
    }
}
