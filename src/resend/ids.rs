//! Ids that the server chose: the recorded one, and the one that it chose this time.

use std::collections::HashMap;
use std::fmt::Display;

use serde_json::Value as Json;
use serde_json::value::RawValue;

use crate::compare::{FlatMessage, field_name};
use crate::exchange::UrlParts;

/// The target's ids for the objects that the recorded server created.
pub struct Ids {
    /// The response fields that hold such an id.
    fields: Vec<String>,
    /// By recorded id: each collection that has one, with the new id. Counters repeat across them.
    known: HashMap<String, Vec<(String, String)>>,
}

impl Ids {
    pub fn new(fields: &[String]) -> Self {
        Self {
            fields: fields.iter().cloned().chain(["id".to_owned()]).collect(),
            known: HashMap::new(),
        }
    }

    /// From the two answers to a write. A list is no guide: its order may differ.
    ///
    /// `is_lost` says whether an id that the new answer lacks is one that the write was to create.
    pub fn learn(
        &mut self,
        path: &str,
        recorded: &FlatMessage,
        now: &FlatMessage,
        is_lost: impl Fn(&str) -> bool,
    ) {
        for (place, old) in recorded.iter() {
            let name = field_name(place);
            let is_own = is_distinctive(old.as_str()) || is_near_the_top(place);
            let is_new = self.in_field(path, place, old.as_str()).is_none();
            if !self.is_id(name) || !is_own || !(is_new || name == "id") {
                continue;
            }
            match now.get(place) {
                Some(new) => self.add(path, old.as_str(), new.as_str()),
                None if is_new && is_lost(old.as_str()) => self.add(path, old.as_str(), UNCREATED),
                None => {}
            }
        }
    }

    /// From the `Location` of a recorded `201 Created`, and that of the new one if there is any.
    pub fn learn_location(
        &mut self,
        recorded: &str,
        now: Option<&str>,
        is_lost: impl Fn(&str) -> bool,
    ) {
        let split = |url| {
            let path = UrlParts::of(url).path.trim_end_matches('/');
            path.rsplit_once('/')
        };
        match (split(recorded), now.and_then(split)) {
            (Some((path, old)), Some((_, new))) => self.add(path, old, new),
            (Some((path, old)), None) if is_lost(old) => self.add(path, old, UNCREATED),
            _ => {}
        }
    }

    /// A path and query, or a whole link.
    pub fn in_url(&self, url: &str) -> String {
        let (path, query) = url.split_at(url.find('?').unwrap_or(url.len()));
        let mut collection = "";
        let steps = path.split('/').map(|step| {
            let before = std::mem::replace(&mut collection, step);
            self.find(step, |name| name == before)
                .map_or_else(|| self.in_words(step, &WORD_ENDS, escaped), escaped)
        });
        let mut carried = steps.collect::<Vec<_>>().join("/");
        if let Some(fields) = query.strip_prefix('?') {
            carried.extend(["?", &self.in_form(path, fields)]);
        }
        carried
    }

    pub fn in_form(&self, path: &str, form: &str) -> String {
        let fields = form.split('&').map(|field| {
            let (name, value) = form_urlencoded::parse(field.as_bytes())
                .next()
                .unwrap_or_default();
            let new = self.in_field(path, &name, &value);
            match new.map_or_else(|| self.in_prose(&value), str::to_owned) {
                new if new == value => field.to_owned(),
                new => format!(
                    "{}={}",
                    field.split('=').next().unwrap_or_default(),
                    escaped(&new)
                ),
            }
        });
        fields.collect::<Vec<_>>().join("&")
    }

    /// `None` if it is not JSON. All but the ids stays as it was written, long numbers included.
    pub fn in_json(&self, path: &str, json: &str) -> Option<String> {
        let mut edits = Vec::new();
        self.find_edits(path, "body", serde_json::from_str(json).ok()?, &mut edits);
        edits.sort_by_key(|(old, _)| old.as_ptr());
        let mut carried = String::with_capacity(json.len());
        let mut copied = 0;
        for (old, new) in edits {
            let start = old.as_ptr().addr() - json.as_ptr().addr();
            carried.extend([&json[copied..start], &new]);
            copied = start + old.len();
        }
        Some(carried + &json[copied..])
    }

    fn find_edits<'j>(
        &self,
        path: &str,
        place: &str,
        value: &'j RawValue,
        edits: &mut Vec<(&'j str, String)>,
    ) {
        let raw = value.get();
        let mut descend = |step: &dyn Display, inner| {
            if place.matches('/').count() < MAX_DEPTH {
                self.find_edits(path, &format!("{place}/{step}"), inner, edits);
            }
        };
        if let Ok(members) = serde_json::from_str::<HashMap<String, &RawValue>>(raw) {
            members
                .iter()
                .for_each(|(name, member)| descend(name, member));
        } else if let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(raw) {
            (0..).zip(items).for_each(|(at, item)| descend(&at, item));
        } else if let Ok(text) = serde_json::from_str::<String>(raw) {
            let new = self.in_text(path, place, &text);
            edits.extend((new != text).then(|| (raw, Json::from(new).to_string())));
        } else if let Some(new) = self.in_field(path, place, raw) {
            let new = new.parse().map_or_else(|_| new.into(), Json::Number);
            edits.push((raw, new.to_string()));
        }
    }

    /// A field's text, which may be an id, a link or a sentence.
    pub fn in_text(&self, path: &str, place: &str, text: &str) -> String {
        match self.in_field(path, place, text) {
            Some(new) => new.to_owned(),
            None if text.starts_with(['/', 'h']) && !text.contains(' ') => self.in_url(text),
            None => self.in_prose(text),
        }
    }

    /// Text of any kind, where only an id that cannot be mistaken is replaced.
    pub fn in_prose(&self, text: &str) -> String {
        self.in_words(text, &WORD_ENDS, str::to_owned)
    }

    /// An id may hold dots and colons, so words are split at those only if they are no id.
    fn in_words(&self, text: &str, ends: &[&str], write: fn(&str) -> String) -> String {
        let Some((ends, finer)) = ends.split_first() else {
            return text.to_owned();
        };
        let ends_word = |c: char| c.is_whitespace() || ends.contains(c);
        let mut carried = String::with_capacity(text.len());
        for piece in text.split_inclusive(ends_word) {
            let word = piece.trim_end_matches(ends_word).trim_end_matches('.');
            let new = self.find(word, |_| false).map(write);
            carried.push_str(&new.unwrap_or_else(|| self.in_words(word, finer, write)));
            carried.push_str(&piece[word.len()..]);
        }
        carried
    }

    /// Whether two sentences differ only by carried ids, as `no event 3` and `no event 9` may.
    pub fn explains(&self, recorded: &str, now: &str) -> bool {
        let [old, new] =
            [recorded, now].map(|text| text.split([' ', '/', '\'', '"', '.', ',', ':']));
        let is_carried = |(old, new): (&str, &str)| {
            let mut candidates = self.known.get(old).into_iter().flatten();
            old == new || candidates.any(|(_, id)| id == new)
        };
        recorded.contains(' ')
            && old.clone().count() == new.clone().count()
            && old.zip(new).all(is_carried)
    }

    /// `programID` refers to `programs`, and a top `id` to the collection that the path names.
    fn in_field(&self, path: &str, place: &str, value: &str) -> Option<&str> {
        self.find(value, |collection| {
            let name = field_name(place);
            let stem = name.to_ascii_lowercase().replace(['_', '-'], "");
            match stem.trim_end_matches('s').strip_suffix("id") {
                Some("") => {
                    is_near_the_top(place)
                        && path.rsplit('/').take(2).any(|step| step == collection)
                }
                Some(stem) => {
                    let plural = collection.to_ascii_lowercase().replace(['_', '-'], "");
                    plural.starts_with(stem.trim_end_matches('y'))
                }
                None => false,
            }
        })
    }

    fn find(&self, old: &str, is_meant: impl Fn(&str) -> bool) -> Option<&str> {
        let mut candidates = self.known.get(old)?.iter().rev();
        let found = candidates.find(|(collection, _)| is_distinctive(old) || is_meant(collection));
        found.map(|(_, new)| new.as_str())
    }

    fn add(&mut self, path: &str, old: &str, new: &str) {
        let collection = path
            .rsplit('/')
            .find(|step| !step.is_empty() && *step != old);
        let collection = collection.unwrap_or_default();
        if old.is_empty() || self.known.len() >= MAX_IDS {
            return;
        }
        let candidates = self.known.entry(old.to_owned()).or_default();
        candidates.retain(|(name, _)| name != collection);
        candidates.push((collection.to_owned(), new.to_owned()));
    }

    fn is_id(&self, name: &str) -> bool {
        self.fields
            .iter()
            .any(|field| field.eq_ignore_ascii_case(name))
    }
}

/// A UUID can be nothing else, but `3` may be a priority.
fn is_distinctive(id: &str) -> bool {
    id.len() >= 8 && id.bytes().any(|byte| byte.is_ascii_digit())
}

/// `body/id`, `body/data/id` or `body/0/id`. Deeper ones number the parts of an object.
fn is_near_the_top(place: &str) -> bool {
    place.split('/').count() <= 3
}

/// The server chose it, so it must not be able to add steps or fields to a URL.
fn escaped(id: &str) -> String {
    const RESERVED: &percent_encoding::AsciiSet = &percent_encoding::NON_ALPHANUMERIC
        .remove(b'-')
        .remove(b'_')
        .remove(b'.')
        .remove(b'~')
        .remove(b':');
    percent_encoding::utf8_percent_encode(id, RESERVED).to_string()
}

/// Takes the place of an id whose object was not created this time, and is never sent.
pub const UNCREATED: &str = "gridtap-uncreated-object";

const WORD_ENDS: [&str; 2] = ["<>\"'/,;()=&", ":.?#[]{}"];
const MAX_IDS: usize = 1_000_000;
const MAX_DEPTH: usize = 128;

#[cfg(test)]
mod tests {
    use super::*;

    fn learned(creations: &[(&str, &str, &str)]) -> Ids {
        let mut ids = Ids::new(&[]);
        for (path, old, new) in creations {
            let [old, new] = [old, new].map(|id| {
                let mut answer = FlatMessage::default();
                answer.add("body/id", *id);
                answer
            });
            ids.learn(path, &old, &new, |_| true);
        }
        ids
    }

    #[test]
    fn counters_are_kept_apart_by_collection() {
        let ids = learned(&[("/v/programs", "0", "7"), ("/v/events", "0", "9")]);
        assert_eq!(
            ids.in_url("/v/events/0?programID=0&skip=0"),
            "/v/events/9?programID=7&skip=0"
        );
        let body = |id, program| {
            format!(
                r#"{{"id": "{id}", "programID":{program}, "priority":0, "intervals":[{{"id":0}}],
                    "price": 1.10, "count": 12345678901234567890123}}"#
            )
        };
        assert_eq!(ids.in_json("/v/events/0", &body(0, 0)), Some(body(9, 7)));
    }

    #[test]
    fn a_distinctive_id_is_carried_as_part_of_a_value() {
        let mut ids = learned(&[("/jobs", "job-2024-a", "new")]);
        ids.learn_location("/runs/run-2024-b/", Some("/runs/next/"), |_| true);
        assert_eq!(
            ids.in_url("/u/job-2024-a.json?ids=run-2024-b%2Cx&same=a,b"),
            "/u/new.json?ids=next%2Cx&same=a,b"
        );
        assert_eq!(ids.in_prose("urn:job:job-2024-a."), "urn:job:new.");
    }

    #[test]
    fn a_distinctive_id_is_carried_anywhere_but_cannot_leave_its_step() {
        let ids = learned(&[("/jobs", "job-2024-a", "../x?y")]);
        assert_eq!(ids.in_url("/status/job-2024-a"), "/status/..%2Fx%3Fy");
        assert_eq!(ids.in_prose("<ref>job-2024-a</ref>"), "<ref>../x?y</ref>");
    }

    #[test]
    fn past_the_limit_ids_are_sent_as_recorded() {
        let mut ids = Ids::new(&[]);
        ids.known
            .extend((1..MAX_IDS).map(|number| (number.to_string(), Vec::new())));
        ids.add("/a", "x", "1");
        ids.add("/a", "y", "2");
        assert_eq!([ids.in_url("/a/x"), ids.in_url("/a/y")], ["/a/1", "/a/y"]);
    }

    #[test]
    fn an_id_deeper_than_128_levels_is_sent_as_recorded() {
        let ids = learned(&[("/jobs", "job-2024-a", "new")]);
        for (depth, is_carried) in [(128, true), (129, false)] {
            let body = format!(r#"{}"job-2024-a"{}"#, "[".repeat(depth), "]".repeat(depth));
            let sent = ids.in_json("/", &body).unwrap_or(body);
            assert_eq!(sent.contains("new"), is_carried, "{depth}");
        }
    }
}
