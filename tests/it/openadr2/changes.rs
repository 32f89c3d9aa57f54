//! Makes documents that differ from a given one in a single step.

use std::collections::HashSet;
use std::ops::Range;

use regex::Regex;

/// Where an element stands in its document's text.
struct Element {
    /// With its prefix.
    name: String,
    /// The local names of its parent and itself.
    context: String,
    whole: Range<usize>,
    attributes: Range<usize>,
    content: Range<usize>,
}

/// Each change of `document`, with a description. An element is changed only if `seen` lacks its context.
pub fn of(document: &str, seen: &mut HashSet<String>) -> Vec<(String, String)> {
    let attribute = Regex::new(r#"\s([\w:.-]+)\s*=\s*"[^"]*""#).unwrap();
    let elements = elements(document);
    let mut changes = Vec::new();
    for element in elements
        .iter()
        .filter(|element| seen.insert(element.context.clone()))
    {
        let name = &element.name;
        let whole = &document[element.whole.clone()];
        let attributes = &document[element.attributes.clone()];
        let content = &document[element.content.clone()];
        let mut change = |what: &str, range: Range<usize>, text: &str| {
            let changed = [&document[..range.start], text, &document[range.end..]].concat();
            changes.push((format!("{}: {what}", element.context), changed));
        };
        let mut rewrite = |what: &str, name: &str, attributes: &str, content: &str| {
            change(
                what,
                element.whole.clone(),
                &format!("<{name}{attributes}>{content}</{name}>"),
            );
        };
        rewrite("renamed", &format!("{name}X"), attributes, content);
        rewrite("emptied", name, attributes, "");
        rewrite("given text", name, attributes, &format!("x{content}"));
        rewrite(
            "given a child",
            name,
            attributes,
            &format!("{content}<stray/>"),
        );
        rewrite(
            "given an attribute",
            name,
            &format!("{attributes} stray='1'"),
            content,
        );
        rewrite("made nil", name, &format!("{attributes} {NIL}"), "");
        if !content.contains('<') {
            rewrite("padded", name, attributes, &format!(" {content} "));
            for value in VALUES {
                rewrite(&format!("set to {value}"), name, attributes, value);
            }
        }
        for found in attribute
            .captures_iter(attributes)
            .filter(|found| !found[1].starts_with("xmlns"))
        {
            for replacement in [String::new(), format!(" {}='1 %'", &found[1])] {
                let changed = attributes.replace(&found[0], &replacement);
                rewrite(
                    &format!("{} replaced by \"{replacement}\"", &found[1]),
                    name,
                    &changed,
                    content,
                );
            }
        }
        if element.context.starts_with('/') {
            continue;
        }
        change("removed", element.whole.clone(), "");
        change("doubled", element.whole.clone(), &whole.repeat(2));
        let follows = |next: &&Element| {
            let between = document.get(element.whole.end..next.whole.start);
            between.is_some_and(|between| between.trim().is_empty())
        };
        if let Some(next) = elements.iter().find(follows) {
            let swapped = [&document[next.whole.clone()], whole].concat();
            change(
                "swapped with the next",
                element.whole.start..next.whole.end,
                &swapped,
            );
        }
    }
    changes
}

/// The elements of a well-formed document, but for Green Button resources, which the pack does not model.
fn elements(document: &str) -> Vec<Element> {
    let tag = Regex::new(r"(?s)<!--.*?-->|<(/?)([\w:.-]+)([^>]*?)(/?)>").unwrap();
    let local = |name: &str| name.rsplit(':').next().unwrap().to_owned();
    let mut open: Vec<Element> = Vec::new();
    let mut closed = Vec::new();
    for found in tag
        .captures_iter(document)
        .filter(|found| found.get(2).is_some())
    {
        let range = found.get(0).unwrap().range();
        let is_end_tag = !found[1].is_empty();
        if !is_end_tag {
            let parent = open.last().map(|parent| local(&parent.name));
            open.push(Element {
                name: found[2].to_owned(),
                context: format!("{}/{}", parent.unwrap_or_default(), local(&found[2])),
                whole: range.clone(),
                attributes: found.get(3).unwrap().range(),
                content: range.end..range.end,
            });
        }
        if is_end_tag || !found[4].is_empty() {
            let mut element = open.pop().unwrap();
            element.whole.end = range.end;
            element.content.end = element.content.end.max(range.start);
            if open.iter().all(|outer| local(&outer.name) != "content") {
                closed.push(element);
            }
        }
    }
    closed
}

const NIL: &str = "xmlns:nil='http://www.w3.org/2001/XMLSchema-instance' nil:nil='true'";
const VALUES: [&str; 8] = [
    "-1",
    "101",
    "1.5e3",
    "true",
    "x-own",
    "P1W",
    "2026-02-30T00:00:00Z",
    "2026-05-20T09:00:00+02:00",
];
