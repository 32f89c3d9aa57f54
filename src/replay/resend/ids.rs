//! Ids that the server chose: the recorded one, and the one that it chose this time.

use std::collections::HashMap;

use serde_json::Value as Json;

use crate::exchange::UrlParts;
use crate::replay::meaning::{Meaning, field_name};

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
    pub fn learn(&mut self, path: &str, recorded: &Meaning, now: &Meaning) {
        for (place, old) in recorded.iter() {
            let name = field_name(place);
            let is_own = is_distinctive(old.as_str()) || is_near_the_top(place);
            let is_new = self.in_field(path, place, old.as_str()).is_none();
            if self.is_id(name)
                && is_own
                && (is_new || name == "id")
                && let Some(new) = now.get(place)
            {
                self.add(path, old.as_str(), new.as_str());
            }
        }
    }

    /// From the `Location` of two `201 Created` answers.
    pub fn learn_location(&mut self, recorded: &str, now: &str) {
        let split = |url| UrlParts::of(url).path.rsplit_once('/');
        if let Some(((path, old), (_, new))) = split(recorded).zip(split(now)) {
            self.add(path, old, new);
        }
    }

    /// A path and query, or a whole link.
    pub fn in_url(&self, url: &str) -> String {
        let (path, query) = url.split_at(url.find('?').unwrap_or(url.len()));
        let mut collection = "";
        let steps = path.split('/').map(|step| {
            let before = std::mem::replace(&mut collection, step);
            self.find(step, |it| it == before)
                .map_or(step.into(), escaped)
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
            match self.in_field(path, &name, &value) {
                Some(new) => format!(
                    "{}={}",
                    field.split('=').next().unwrap_or_default(),
                    escaped(new)
                ),
                None => field.to_owned(),
            }
        });
        fields.collect::<Vec<_>>().join("&")
    }

    /// Whether anything changed.
    pub fn in_json(&self, path: &str, place: &str, json: &mut Json) -> bool {
        let mut changed = false;
        match json {
            Json::Array(items) => {
                for (index, item) in items.iter_mut().enumerate() {
                    changed |= self.in_json(path, &format!("{place}/{index}"), item);
                }
            }
            Json::Object(members) => {
                for (name, member) in members {
                    changed |= self.in_json(path, &format!("{place}/{name}"), member);
                }
            }
            Json::String(text) => {
                let new = self.in_text(path, place, text);
                changed = new != *text;
                *text = new;
            }
            Json::Number(number) => {
                if let Some(new) = self.in_field(path, place, &number.to_string()) {
                    let new = new.parse().map_or_else(|_| new.into(), Json::Number);
                    changed = new != *json;
                    *json = new;
                }
            }
            Json::Null | Json::Bool(_) => {}
        }
        changed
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
        let ends_word = |it: char| it.is_whitespace() || "<>\"'/,;()=&".contains(it);
        let mut carried = String::with_capacity(text.len());
        for piece in text.split_inclusive(ends_word) {
            let word = piece.trim_end_matches(ends_word).trim_end_matches('.');
            carried.extend([
                self.find(word, |_| false).unwrap_or(word),
                &piece[word.len()..],
            ]);
        }
        carried
    }

    /// Whether two sentences differ only by carried ids, as `no event 3` and `no event 9` may.
    pub fn explains(&self, recorded: &str, now: &str) -> bool {
        let [old, new] = [recorded, now].map(|it| it.split([' ', '/', '\'', '"', '.', ',', ':']));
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
                    is_near_the_top(place) && path.rsplit('/').take(2).any(|it| it == collection)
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
        let collection = path.rsplit('/').find(|it| !it.is_empty() && *it != old);
        let collection = collection.unwrap_or_default();
        if old.is_empty() || self.known.len() >= MAX_IDS {
            return;
        }
        let candidates = self.known.entry(old.to_owned()).or_default();
        candidates.retain(|(it, _)| it != collection);
        candidates.push((collection.to_owned(), new.to_owned()));
    }

    fn is_id(&self, name: &str) -> bool {
        self.fields.iter().any(|it| it.eq_ignore_ascii_case(name))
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

const MAX_IDS: usize = 1_000_000;

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn learned(creations: &[(&str, &str, &str)]) -> Ids {
        let mut ids = Ids::new(&[]);
        for (path, old, new) in creations {
            let [old, new] = [old, new].map(|id| {
                let mut answer = Meaning::default();
                answer.add("body/id", *id);
                answer
            });
            ids.learn(path, &old, &new);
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
        let mut body =
            json!({"id": "0", "programID": "0", "priority": 0, "intervals": [{"id": 0}]});
        assert!(ids.in_json("/v/events/0", "body", &mut body));
        assert_eq!(
            body,
            json!({"id": "9", "programID": "7", "priority": 0, "intervals": [{"id": 0}]})
        );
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
            .extend((1..MAX_IDS).map(|it| (it.to_string(), Vec::new())));
        ids.add("/a", "x", "1");
        ids.add("/a", "y", "2");
        assert_eq!([ids.in_url("/a/x"), ids.in_url("/a/y")], ["/a/1", "/a/y"]);
    }
}
