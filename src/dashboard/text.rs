//! Text for the screen. Every span is made here, and so has its control characters escaped.

use ratatui::style::Style;
use regex::Regex;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::theme;
use crate::judge::Outcome;
use crate::ledger::Counts;
use crate::report::words;
use crate::util::text::escape_control;

/// Text in one style.
pub type Span = ratatui::text::Span<'static>;
/// One row of spans.
pub type Line = ratatui::text::Line<'static>;

/// The widest of [`outcome_word`]'s words.
pub const OUTCOME_WIDTH: usize = 6;

pub fn span(text: impl AsRef<str>, style: Style) -> Span {
    Span::styled(escape_control(text.as_ref()).into_owned(), style)
}

pub fn plain(text: impl AsRef<str>) -> Span {
    span(text, theme::PLAIN)
}

pub fn bold(text: impl AsRef<str>) -> Span {
    span(text, theme::BOLD)
}

pub fn muted(text: impl AsRef<str>) -> Span {
    span(text, theme::MUTED)
}

pub fn gap(width: usize) -> Span {
    Span::raw(" ".repeat(width))
}

pub fn badge(text: &str, style: Style) -> Span {
    span(format!(" {text} "), theme::badge(style))
}

/// Exactly `width` columns: padded, or cut at its end.
pub fn left(text: &str, width: usize, style: Style) -> Span {
    let text = cut(&escape_control(text), width);
    let padding = " ".repeat(width.saturating_sub(text.width()));
    Span::styled(text + &padding, style)
}

/// Exactly `width` columns: padded in front, or cut at its end.
pub fn right(text: &str, width: usize, style: Style) -> Span {
    let text = cut(&escape_control(text), width);
    Span::styled(
        " ".repeat(width.saturating_sub(text.width())) + &text,
        style,
    )
}

/// Exactly `width` columns: padded, or cut at its start, as suits a path.
pub fn tail(text: &str, width: usize, style: Style) -> Span {
    let backwards = cut(
        &escape_control(text).chars().rev().collect::<String>(),
        width,
    );
    left(&backwards.chars().rev().collect::<String>(), width, style)
}

/// Exactly `width` columns: padded, or cut in its middle, for names that differ at their ends.
pub fn middle(text: &str, width: usize, style: Style) -> Span {
    let text = escape_control(text);
    if text.width() <= width {
        return left(&text, width, style);
    }
    let (start, rest) = text.split_at(fitting(&text, width / 2));
    let end = tail(rest, width - start.width(), style);
    Span::styled(start.to_owned() + &end.content, style)
}

fn cut(text: &str, width: usize) -> String {
    match (fitting(text, width) == text.len(), width) {
        (true, _) => text.to_owned(),
        (false, 0) => String::new(),
        (false, _) => format!("{}…", &text[..fitting(text, width - 1)]),
    }
}

/// How many of the first bytes fit into `width` columns.
pub fn fitting(text: &str, width: usize) -> usize {
    let mut used = 0;
    let over = text.char_indices().find(|(_, character)| {
        used += character.width().unwrap_or(0);
        used > width
    });
    over.map_or(text.len(), |(at, _)| at)
}

/// Breaks at spaces where it can. Lines after the first start with `indent` spaces.
pub fn wrap(line: Line, width: usize, indent: usize) -> Vec<Line> {
    if line.width() <= width {
        return vec![line];
    }
    let width = width.max(2);
    let indent = indent.min(width / 2);
    let mut lines = Vec::new();
    let mut current = Line::default();
    let mut used = 0;
    for span in &line.spans {
        let mut rest = &*span.content;
        while !rest.is_empty() {
            let end = break_in(rest, width.saturating_sub(used), width - indent);
            let end = match (end, used <= indent) {
                (0, true) => rest.ceil_char_boundary(1),
                _ => end,
            };
            used += rest[..end].width();
            current.push_span(Span::styled(rest[..end].to_owned(), span.style));
            rest = &rest[end..];
            if !rest.is_empty() {
                lines.push(std::mem::replace(&mut current, gap(indent).into()));
                rest = rest.trim_start_matches(' ');
                used = indent;
            }
        }
    }
    lines.extend((used > indent).then_some(current));
    lines
}

/// Where to break `text` with `room` columns left. A word too long for any line is split.
fn break_in(text: &str, room: usize, whole_line: usize) -> usize {
    let end = fitting(text, room);
    if end == text.len() || text[end..].starts_with(' ') {
        return end;
    }
    let start = text[..end].rfind(' ').map_or(0, |space| space + 1);
    let (reach, rest) = text[start..].split_at(fitting(&text[start..], whole_line));
    if reach.contains(' ') || rest.is_empty() || rest.starts_with(' ') {
        start
    } else {
        end
    }
}

/// Highlights each match of `wanted`, also one that runs over several spans. Says if there was any.
pub fn highlight(spans: &mut Vec<Span>, wanted: &Regex) -> bool {
    let whole: String = spans.iter().map(|span| &*span.content).collect();
    let matches = Vec::from_iter(wanted.find_iter(&whole).map(|found| found.range()));
    if matches.is_empty() {
        return false;
    }
    let mut start = 0;
    for span in std::mem::take(spans) {
        let end = start + span.content.len();
        let edges = matches.iter().flat_map(|found| [found.start, found.end]);
        let within = Vec::from_iter(edges.filter(|edge| (start + 1..end).contains(edge)));
        for edge in within.into_iter().chain([end]) {
            let is_found = matches.iter().any(|found| found.contains(&start));
            let style = if is_found {
                theme::badge(theme::CAUTION)
            } else {
                span.style
            };
            spans.push(Span::styled(whole[start..edge].to_owned(), style));
            start = edge;
        }
    }
    true
}

/// Short enough for a column. Capitals set trouble apart where there is no colour.
pub fn outcome_word(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Pass => "pass",
        Outcome::Inconclusive => "inconc",
        Outcome::Warn => "WARN",
        Outcome::Fail => "FAIL",
    }
}

/// A column that holds an outcome, or else `absent`.
pub fn outcome_cell(outcome: Option<Outcome>, absent: &str) -> Span {
    let word = outcome.map_or(absent, |outcome| outcome_word(outcome));
    left(word, OUTCOME_WIDTH, theme::of(outcome))
}

/// In brackets and without colour where the party is not under test.
pub fn party_cell(outcome: Outcome, is_under_test: bool) -> Span {
    if is_under_test {
        outcome_cell(Some(outcome), "")
    } else {
        muted(format!("({:.4})", outcome.name()))
    }
}

pub fn outcome_badge(outcome: Outcome) -> Span {
    badge(&outcome.name().to_uppercase(), theme::of(Some(outcome)))
}

/// As in `1,150 pass  42 fail`, leaving out what there is none of.
pub fn counts(counts: &Counts) -> Vec<Span> {
    let some = words::READING_ORDER
        .into_iter()
        .filter(|outcome| counts[*outcome] > 0);
    some.map(|outcome| {
        let text = format!("{} {}  ", number(counts[outcome]), outcome.name());
        span(text, theme::of(Some(outcome)))
    })
    .collect()
}

/// A bar of `total` things, of which `counts` have an outcome. The rarest still gets a cell.
pub fn bar(counts: &Counts, total: u64, width: usize) -> Vec<Span> {
    let amounts = Outcome::ALL
        .map(|outcome| (Some(outcome), counts[outcome]))
        .into_iter();
    let amounts = amounts.chain([(None, total.max(1).saturating_sub(counts.total()))]);
    let share = |amount: u64| (amount * width as u64).div_ceil(total.max(1)) as usize;
    let mut parts: Vec<_> = amounts
        .map(|(outcome, amount)| (outcome, share(amount)))
        .collect();
    for _ in width..parts.iter().map(|(_, cells)| cells).sum() {
        if let Some((_, widest)) = parts.iter_mut().max_by_key(|(_, cells)| *cells) {
            *widest -= 1;
        }
    }
    let part = |(outcome, cells): (Option<_>, _)| {
        let cell = outcome.map_or("·", |_| theme::BAR);
        span(cell.repeat(cells), theme::light(theme::of(outcome)))
    };
    parts.into_iter().map(part).collect()
}

/// With a comma between thousands.
pub fn number(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", self::number(number / 1000), number % 1000),
    }
}

/// As in `1 exchange` and `2,000 exchanges`.
pub fn count(amount: u64, noun: &str) -> String {
    let plural = if amount == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", number(amount))
}

pub fn bytes(bytes: u64) -> String {
    match bytes {
        ..1000 => format!("{bytes} B"),
        _ => indicatif::DecimalBytes(bytes).to_string(),
    }
}

/// Recorded time on the local clock, in a `strftime` format.
pub fn local_time(microseconds: i64, format: &str) -> String {
    let time = jiff::Timestamp::from_microsecond(microseconds);
    let local = time.map(|time| time.to_zoned_datetime(jiff::tz::TimeZone::system()));
    local.map_or(String::new(), |local| local.strftime(format).to_string())
}

/// A list's name, with the words that narrow it.
pub fn list_title(name: &str, wanted: &str) -> Vec<Span> {
    match wanted {
        "" => vec![bold(name)],
        _ => vec![bold(name), muted(" that match "), span(wanted, theme::KEY)],
    }
}

/// A term of the traffic filter, with quotes where its value needs them.
pub fn filter_term(key: &str, value: &str) -> String {
    if value.contains([' ', ',']) {
        format!("{key}\"{value}\"")
    } else {
        format!("{key}{value}")
    }
}

/// Whether every word of `wanted` is in one of `texts`, in any letter case.
pub fn mentions(texts: &[&str], wanted: &str) -> bool {
    wanted.split_whitespace().all(|word| {
        let word = word.to_lowercase();
        texts.iter().any(|text| text.to_lowercase().contains(&word))
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn columns_are_exact_with_wide_and_active_characters() {
        assert_eq!(left("電力計", 4, theme::PLAIN).content, "電… ");
        assert_eq!(left("a\x1b", 8, theme::PLAIN).content, "a\\u{1b} ");
        assert_eq!(tail("/a/b/usage", 7, theme::PLAIN).content, "…/usage");
        assert_eq!(
            middle("IMPORT_LIMIT_FEE", 10, theme::PLAIN).content,
            "IMPOR…_FEE"
        );
        assert_eq!(number(1_002_003), "1,002,003");
    }

    #[test]
    fn one_failure_in_a_million_shows_in_the_bar() {
        let mut counts = Counts::default();
        counts.add(Outcome::Pass, 999_999);
        counts.add(Outcome::Fail, 1);
        let cells = bar(&counts, 1_000_000, 4)
            .into_iter()
            .map(|part| part.width());
        assert_eq!(Vec::from_iter(cells), [3, 0, 0, 1, 0]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn wrapping_keeps_the_text_within_the_width(
            parts in prop::collection::vec("[a-c電 ]{0,30}", 1..4),
            width in 4..40_usize,
            indent in 0..12_usize,
        ) {
            let lines = wrap(parts.iter().map(plain).collect(), width, indent);
            prop_assert!(lines.iter().all(|line| line.width() <= width));
            let joined: String = lines.iter().map(Line::to_string).collect();
            prop_assert_eq!(joined.replace(' ', ""), parts.concat().replace(' ', ""));
        }
    }
}
