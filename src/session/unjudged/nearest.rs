//! Finds the endpoint that a mistyped path was most likely meant for.

use std::cmp::Reverse;

use crate::filter::contains;
use crate::rules::LazyPack;
use crate::rules::route::segments;

/// What it costs to add, drop or replace a segment, to misspell one, and to use another method.
const OTHER_SEGMENT: u32 = 10;
const MISSPELT: u32 = 3;
const OTHER_METHOD: u32 = 4;

/// Segments of a path that are compared, from its end.
const MAX_SEGMENTS: usize = 32;

/// An endpoint that is close to a request.
pub struct Near<'a> {
    pub pack: &'a str,
    /// As in `GET /meters/{id}`.
    pub written: String,
    /// The method and the path both fit.
    pub is_exact: bool,
}

/// The cost of turning a path into a pattern, and how many of the pattern's names it then has.
type Distance = (u32, Reverse<u32>);

/// A pack that the request may have been meant for.
pub struct Candidate<'a> {
    pub pack: &'a LazyPack,
    /// The user loaded or named it, or it has taken other traffic.
    pub is_in_use: bool,
}

impl Candidate<'_> {
    /// A pack that is not in use is compiled only if its text has a path with one of these names.
    pub fn may_be_near(&self, path: &str) -> bool {
        let names = segments(path)
            .into_iter()
            .rev()
            .take(MAX_SEGMENTS)
            .filter(|name| name.len() > 3);
        let names = Vec::from_iter(names.map(|name| format!("/{}", name.to_lowercase())));
        let files = self
            .pack
            .source
            .files
            .iter()
            .filter(|file| !file.holds_examples());
        let mut paths = files
            .flat_map(|file| file.text.lines())
            .filter(|line| line.contains("path:"));
        self.is_in_use || paths.any(|line| names.iter().any(|name| contains(line, name)))
    }
}

pub fn endpoint<'a>(packs: &[Candidate<'a>], method: &str, path: &str) -> Option<Near<'a>> {
    let path = segments(path);
    let path = &path[path.len().saturating_sub(MAX_SEGMENTS)..];
    let compiled = packs
        .iter()
        .filter_map(|candidate| Some((candidate, candidate.pack.pack().ok()?)));
    let routes = compiled.flat_map(|(candidate, compiled)| {
        compiled.routes.iter().map(move |route| (candidate, route))
    });
    let candidates = routes.filter_map(|(candidate, route)| {
        let pattern = route.pattern.written();
        let (mut cost, Reverse(names)) = distance(&pattern, path);
        // One name, such as `token`, is a sign only for a pack in use, and only if nothing else differs.
        let is_near = match names {
            0 => false,
            1 => candidate.is_in_use && cost < OTHER_SEGMENT,
            _ => cost < 2 * OTHER_SEGMENT,
        };
        let takes_method =
            route.methods.is_empty() || route.methods.iter().any(|known| known == method);
        cost += if takes_method { 0 } else { OTHER_METHOD };
        let method = if takes_method {
            method
        } else {
            &route.methods[0]
        };
        let shown = Vec::from_iter(pattern.iter().map(|step| step.replace("**", "...")));
        let near = Near {
            pack: &candidate.pack.header.name,
            written: format!("{method} /{}", shown.join("/")),
            is_exact: cost == 0,
        };
        is_near.then_some(((cost, Reverse(names)), near))
    });
    candidates
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, near)| near)
}

/// An edit distance over segments, in which `**` stands for any number of them.
fn distance(pattern: &[String], path: &[&str]) -> Distance {
    let add = |(cost, Reverse(names)): Distance, more, name| (cost + more, Reverse(names + name));
    let mut row: Vec<Distance> = (0..=path.len() as u32)
        .map(|count| (count * OTHER_SEGMENT, Reverse(0)))
        .collect();
    for step in pattern {
        let skipping = if step == "**" { 0 } else { OTHER_SEGMENT };
        let mut next = vec![add(row[0], skipping, 0)];
        for (at, segment) in path.iter().enumerate() {
            let (cost, name) = compare(step, segment);
            let paired = add(row[at], cost, name);
            next.push(
                paired
                    .min(add(row[at + 1], skipping, 0))
                    .min(add(next[at], skipping, 0)),
            );
        }
        row = next;
    }
    row[path.len()]
}

/// The cost of pairing two segments, and 1 if that finds one of the pattern's names.
fn compare(step: &str, segment: &str) -> (u32, u32) {
    if step == "**" || step.contains('{') {
        (0, 0)
    } else if step == segment {
        (0, 1)
    } else if strsim::osa_distance(&step.to_lowercase(), &segment.to_lowercase())
        <= step.len().div_ceil(6).min(2)
    {
        (MISSPELT, 1)
    } else {
        (OTHER_SEGMENT, 0)
    }
}
