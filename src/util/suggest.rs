//! "Did you mean" hints for names that users type.

/// The known name that `typed` is most likely a misspelling of.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let tolerance = (typed.chars().count() / 3).max(1);
    known
        .into_iter()
        .map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, name)| name)
}

/// A hint that offers the nearest known name, or else lists some.
pub fn hint<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    if let Some(name) = nearest(typed, known.iter().copied()) {
        return format!("did you mean `{name}`?");
    }
    match known.len() {
        0 => "there are none to choose from".to_owned(),
        1..=MAX_LISTED => format!("choose from {}", known.join(", ")),
        all => format!(
            "choose from {} and {} more",
            known[..MAX_LISTED].join(", "),
            all - MAX_LISTED
        ),
    }
}

const MAX_LISTED: usize = 16;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offers_a_near_name_and_lists_the_rest() {
        let known = ["request", "response"];
        assert_eq!(hint("respnose", known), "did you mean `response`?");
        assert_eq!(hint("answer", known), "choose from request, response");
    }
}
