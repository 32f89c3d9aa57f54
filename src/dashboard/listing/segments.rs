//! EDIFACT, one numbered segment to a line, out of whatever wrapped it.

use std::collections::BTreeMap;

use super::{Highlight, Listing, clipped};
use crate::dashboard::text::{Span, bold, muted, plain, right, span};
use crate::dashboard::theme;
use crate::decode::{Node, Position, Tree, edifact};
use crate::exchange::Headers;

/// Lists nothing if the payload holds no interchange.
pub fn list(listing: &mut Listing, headers: &Headers, payload: &[u8]) {
    let interchanges = edifact::find::interchanges("", headers, payload);
    for tree in &interchanges {
        if !listing.is_full() {
            interchange(listing, tree);
        }
    }
    if !interchanges.is_empty() {
        listing.resume();
        listing.plain(vec![bold("As sent")]);
    }
}

fn interchange(listing: &mut Listing, tree: &Tree) {
    let root = tree.root();
    let name = root.place().map(|place| place.path).unwrap_or_default();
    let is_inside = |mark: &Highlight| mark.part() == "body" && mark.pointer() == name;
    let about = match root.get("unreadable").and_then(Node::as_str) {
        Some(reason) => format!("  cannot be read: {reason}"),
        None => "  as read, with the usual separators".to_owned(),
    };
    listing.page.space();
    listing.line(0, vec![bold("Interchange"), muted(about)], |mark| {
        is_inside(mark) && mark.place.position.is_none()
    });
    // The tree holds a header or trailer more than once.
    let segments = root.descendants().filter(|node| node.get("tag").is_some());
    let numbered = segments.filter_map(|segment| Some((number(segment.position())?, segment)));
    for (at, segment) in BTreeMap::from_iter(numbered) {
        if listing.is_full() {
            break;
        }
        let is_here = |mark: &Highlight| is_inside(mark) && number(mark.place.position) == Some(at);
        let mut line = vec![right(&format!("{at} "), 6, theme::MUTED)];
        line.extend(written(segment));
        listing.line(8, line, is_here);
    }
}

fn number(position: Option<Position>) -> Option<u32> {
    match position? {
        Position::Segment { number, .. } => Some(number),
        Position::Text { .. } => None,
    }
}

/// Its values have names such as `2.1` and `2*3.1`: element, repeat and component.
fn written(segment: Node) -> [Span; 2] {
    let mut text = String::new();
    let mut at = [0, 1, 1];
    for value in segment.children().filter(|value| !value.is_named("tag")) {
        let numbers = value
            .name()
            .split(['*', '.'])
            .filter_map(|number| number.parse().ok());
        let place: [usize; 3] = match numbers.collect::<Vec<_>>()[..] {
            [element, component] => [element, 1, component],
            [element, repeat, component] => [element, repeat, component],
            _ => continue,
        };
        for (level, separator) in ["+", "*", ":"].into_iter().enumerate() {
            if place[level] > at[level] {
                text += &separator.repeat(place[level] - at[level]);
                at[level + 1..].fill(1);
            }
        }
        at = place;
        for character in value.as_str().unwrap_or_default().chars() {
            text.extend("+:'?".contains(character).then_some('?'));
            text.push(character);
        }
    }
    let tag = segment.get("tag").and_then(Node::as_str);
    [
        span(tag.unwrap_or_default(), theme::ACCENT),
        plain(clipped(&(text + "'"))),
    ]
}
