//! A message as lines, with the place of each finding marked.
//!
//! Of a long body it keeps the start and the lines around each mark, so that a failure deep in a
//! large document still costs little memory.

mod json;
mod segments;
mod source;

use std::borrow::Cow;
use std::collections::VecDeque;

use ratatui::style::Style;
use regex::Regex;

use super::page::Page;
use super::text::{self, Span, bold, count, gap, muted, plain, span};
use super::theme;
use crate::decode::{self, Format, Place};
use crate::exchange::{Body, Headers, Kind};
use crate::judge::Outcome;

/// Lines kept from the start of a message.
const HEAD_LINES: usize = 3000;

/// Lines kept on either side of a later mark.
const CONTEXT_LINES: usize = 50;

/// Characters shown of one value.
const MAX_VALUE_CHARACTERS: usize = 2000;

/// Lines of one message that a find marks.
pub const MAX_FOUND_LINES: usize = 200;

/// The place of a finding.
pub struct Highlight {
    /// Its number among the exchange's problems.
    pub problem: usize,
    pub outcome: Outcome,
    pub rule: String,
    pub message: String,
    pub place: Place,
}

impl Highlight {
    /// Such as `headers` for `request.headers/x-v`.
    pub fn part(&self) -> &str {
        let path = self.place.path.split('/').next().unwrap_or_default();
        path.split_once('.').map_or(path, |(_, part)| part)
    }

    /// What follows the part, such as `/x-v`.
    fn pointer(&self) -> &str {
        let path = &self.place.path;
        &path[path.find('/').unwrap_or(path.len())..]
    }

    pub fn names(&self, part: &str, name: &str) -> bool {
        self.part() == part && self.pointer() == step(name)
    }
}

/// A message that is being laid out as lines.
pub struct Listing {
    pub page: Page,
    /// Marks whose line has not come yet.
    pending: Vec<Highlight>,
    /// Each marked problem with its line on the page.
    anchors: Vec<(usize, usize)>,
    /// How many more lines are kept without a mark.
    room: usize,
    /// The latest lines that were not kept, in case a mark follows, and the count of older ones.
    behind: VecDeque<(usize, Vec<Span>)>,
    skipped: u64,
    /// The text that the user seeks, and where on the page each line with it starts.
    wanted: Option<Regex>,
    pub found: Vec<usize>,
}

impl Listing {
    pub fn new(page: Page, marks: Vec<Highlight>, wanted: Option<Regex>) -> Self {
        Self {
            wanted,
            found: Vec::new(),
            page,
            pending: marks,
            anchors: Vec::new(),
            room: HEAD_LINES,
            behind: VecDeque::new(),
            skipped: 0,
        }
    }

    /// Adds a line, marked by each pending mark that `is_here`. It wraps to `indent`.
    pub fn line(
        &mut self,
        indent: usize,
        mut spans: Vec<Span>,
        is_here: impl Fn(&Highlight) -> bool,
    ) {
        let marks: Vec<_> = self.pending.extract_if(.., |mark| is_here(mark)).collect();
        let Some(worst) = marks.iter().map(|mark| mark.outcome).max() else {
            return self.unmarked(indent, spans);
        };
        self.catch_up();
        self.room = self.room.max(CONTEXT_LINES);
        self.mark_found(&mut spans);
        let style = theme::of(Some(worst));
        for span in spans
            .iter_mut()
            .skip_while(|span| span.content.trim().is_empty())
        {
            span.style = theme::badge(style);
        }
        let line = self.page.lines.len();
        self.write(span("▶ ", style), indent, spans);
        for mark in marks {
            self.anchors.push((mark.problem, line));
            let style = theme::of(Some(mark.outcome));
            let indent = indent.saturating_sub(2);
            let label = span(format!("└ {} ", mark.rule), style);
            self.write(
                gap(2),
                indent + 2,
                vec![gap(indent), label, plain(mark.message)],
            );
        }
    }

    pub fn plain(&mut self, spans: Vec<Span>) {
        self.unmarked(2, spans);
    }

    pub fn remark(&mut self, text: &str) {
        self.unmarked(0, vec![muted(text)]);
    }

    /// Gives a line to each place in `part` that the message turned out not to have.
    pub fn absent(&mut self, part: &str) {
        while let Some(mark) = self.pending.iter().find(|mark| mark.part() == part) {
            let line = match mark.pointer().strip_prefix('/') {
                Some(name) => format!("(no {name})"),
                None => format!("(the {part})"),
            };
            let path = mark.place.path.clone();
            self.line(2, vec![plain(line)], |mark| mark.place.path == path);
        }
    }

    /// If the line has the text that is sought, highlights that and makes room for the line.
    fn mark_found(&mut self, spans: &mut Vec<Span>) {
        let Some(wanted) = self
            .wanted
            .as_ref()
            .filter(|_| self.found.len() < MAX_FOUND_LINES)
        else {
            return;
        };
        if text::highlight(spans, wanted) {
            self.catch_up();
            self.room = self.room.max(CONTEXT_LINES);
            self.found.push(self.page.lines.len());
        }
    }

    fn unmarked(&mut self, indent: usize, mut spans: Vec<Span>) {
        self.mark_found(&mut spans);
        if self.room > 0 {
            self.room -= 1;
            return self.write(gap(2), indent, spans);
        }
        if self.behind.len() == CONTEXT_LINES {
            self.behind.pop_front();
            self.skipped += 1;
        }
        self.behind.push_back((indent, spans));
    }

    fn catch_up(&mut self) {
        if self.skipped > 0 {
            let lines = count(std::mem::take(&mut self.skipped), "line");
            let gap = format!("… {lines} left out; s saves the whole body");
            self.page.paragraph(&gap, theme::UNSURE);
        }
        for (indent, spans) in std::mem::take(&mut self.behind) {
            self.write(gap(2), indent, spans);
        }
    }

    fn write(&mut self, margin: Span, indent: usize, mut spans: Vec<Span>) {
        spans.insert(0, margin);
        self.page.hang(indent + 2, spans);
    }

    /// Whether nothing more would be shown, so that a printer may stop.
    fn is_full(&self) -> bool {
        let is_seeking = self.wanted.is_some() && self.found.len() < MAX_FOUND_LINES;
        self.skipped > 0 && self.pending.is_empty() && !is_seeking
    }

    /// Ends a part that may have been cut short, and makes some room for the next.
    pub fn resume(&mut self) {
        if std::mem::take(&mut self.skipped) > 0 {
            self.behind.clear();
            let gap = "… the rest is left out; s saves the whole body";
            self.page.paragraph(gap, theme::UNSURE);
        }
        self.catch_up();
        self.room = self.room.max(CONTEXT_LINES);
        self.page.space();
    }

    /// A mark that found no line is still shown, at the end.
    pub fn finish(mut self) -> Self {
        self.resume();
        while let Some(place) = self.pending.first().map(|mark| mark.place.clone()) {
            self.line(2, vec![plain(format!("({place})"))], |mark| {
                mark.place == place
            });
        }
        self.page.lines.pop_if(|line| line.width() == 0);
        self
    }

    pub fn line_of(&self, problem: usize) -> Option<usize> {
        let anchor = self.anchors.iter().find(|(marked, _)| *marked == problem);
        anchor.map(|(_, line)| *line)
    }

    /// That of the worst problem.
    pub fn first_marked_line(&self) -> Option<usize> {
        self.anchors.iter().min().map(|(_, line)| *line)
    }
}

pub fn body(listing: &mut Listing, kind: &Kind, headers: &Headers, body: &Body) {
    let is_in_body = |mark: &Highlight| mark.part() == "body";
    let payload = decode::payload(headers, body);
    let bytes = payload.as_deref().unwrap_or(&body.bytes);
    let format = Format::of(kind, headers, bytes);
    let size = text::bytes(body.length.unwrap_or(0).max(bytes.len() as u64));
    let about = match (&payload, format) {
        (Err(problem), _) => format!("  {size}, not whole: {problem}"),
        (_, Format::Empty) if !listing.pending.iter().any(is_in_body) => return,
        (_, Format::Other) => format!("  {size}"),
        _ => format!("  {}, {size}", format.name()),
    };
    listing.page.space();
    listing.line(0, vec![bold("Body"), muted(about)], |mark| {
        let is_whole = mark.pointer().is_empty() && mark.place.position.is_none();
        is_in_body(mark) && (is_whole || payload.is_err() || bytes.is_empty())
    });
    if payload.is_ok() {
        segments::list(listing, headers, bytes);
    }
    match format {
        Format::Json if json::list(listing, bytes) => {}
        Format::Form => {
            for (name, value) in form_urlencoded::parse(bytes) {
                let line = pair(&format!("{name} = "), theme::ACCENT, &value);
                listing.line(2, line, |mark| mark.names("body", &name));
            }
            listing.absent("body");
        }
        Format::Oslp => {
            if let Some(Ok(tree)) = format.parse(headers, bytes) {
                json::list(listing, tree.root().to_json().to_string().as_bytes());
                listing.resume();
            }
            source::list_hex(listing, bytes);
        }
        _ => source::list(listing, bytes, matches!(format, Format::Xml | Format::Html)),
    }
}

/// A value that is not part of the body, indented as JSON. No finding is marked in it.
pub fn value(listing: &mut Listing, value: &serde_json::Value) {
    let pending = std::mem::take(&mut listing.pending);
    json::list(listing, value.to_string().as_bytes());
    listing.pending = pending;
}

/// A name with its separator, and a value.
pub fn pair(name: &str, style: Style, value: &str) -> Vec<Span> {
    vec![span(clipped(name), style), plain(clipped(value))]
}

pub fn clipped(value: &str) -> Cow<'_, str> {
    match value.char_indices().nth(MAX_VALUE_CHARACTERS) {
        Some((end, _)) => {
            let rest = text::bytes((value.len() - end) as u64);
            format!("{}… ({rest} more)", &value[..end]).into()
        }
        None => value.into(),
    }
}

/// A name as one step of a JSON Pointer.
fn step(name: &str) -> String {
    format!("/{}", name.replace('~', "~0").replace('/', "~1"))
}

#[cfg(test)]
mod tests {
    use ratatui::layout::Rect;

    use super::*;

    #[test]
    fn a_find_marks_only_the_first_200_lines() {
        let page = Page::within(Rect::new(0, 0, 80, 1));
        let mut listing = Listing::new(page, Vec::new(), Regex::new("kWh").ok());
        (0..=MAX_FOUND_LINES).for_each(|_| listing.plain(vec![plain("5 kWh")]));
        assert_eq!(listing.found, Vec::from_iter(0..200));
        let lines = &listing.page.lines;
        assert!(lines[199] == lines[0] && lines[200] != lines[0]);
    }
}
