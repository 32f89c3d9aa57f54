//! The top of every screen: tabs, what the session is doing, each party's score, and banners.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, inset, is_wide, take_left, take_top};
use super::command::{Command, Screen};
use super::status::Status;
use super::text::{self, Span, badge, bold, count, gap, left, muted, number, plain, span};
use super::theme;
use crate::judge::{Outcome, Party};
use crate::ledger::{Counts, Ledger, Progress};
use crate::report::words;
use crate::session::{Phase, Speed};

/// Room for the verdict, and for `1,000,000 exchanges` below it.
const VERDICT_WIDTH: u16 = 20;

/// A judge that is further behind than this is mentioned.
const NOTABLE_BACKLOG: u64 = 500;

/// What the header is drawn from.
pub struct Header<'a> {
    pub ledger: &'a Ledger,
    pub status: &'a Status,
    pub screen: Screen,
    pub is_paused: bool,
}

impl Header<'_> {
    /// Takes its rows off the top of `area`.
    pub fn render(&self, canvas: &mut Canvas, area: &mut Rect) {
        self.tabs(canvas, inset(take_top(area, 1)));
        self.score(canvas, inset(take_top(area, 2)));
        for (label, text, style) in banners(self.status) {
            let mut row = take_top(area, 1);
            let first_line = text.lines().next().unwrap_or_default();
            let style = theme::badge(style);
            canvas.targets.push((row, Command::Warnings));
            canvas.put_right(&mut row, span("  ! more ", style));
            let text = format!(" {label}  {first_line}");
            canvas.line(row, &left(&text, row.width.into(), style).into());
        }
    }

    fn tabs(&self, canvas: &mut Canvas, mut row: Rect) {
        let is_roomy = row.width >= 100;
        if is_roomy {
            canvas.put(&mut row, left("gridtap", VERDICT_WIDTH.into(), theme::BOLD));
        }
        for (digit, screen) in (1..).zip(Screen::ALL) {
            let name = screen.name();
            let mut tab = if screen == self.screen {
                vec![badge(&format!("{digit} {name}"), theme::ACCENT)]
            } else {
                vec![muted(format!(" {digit} ")), plain(name), gap(1)]
            };
            let problems = Some(self.problems_on(screen)).filter(|count| *count > 0);
            tab.extend(problems.map(|count| span(format!("({})", number(count)), theme::BAD)));
            let place = canvas.put(&mut row, tab);
            canvas.targets.push((place, Command::Show(screen)));
            take_left(&mut row, 1);
        }
        canvas.put_right(&mut row, self.activity());
        if self.status.backlog > NOTABLE_BACKLOG {
            let backlog = format!("{} to judge  ", number(self.status.backlog));
            canvas.put_right(&mut row, span(backlog, theme::CAUTION));
        }
        if let Some(address) = self.announced("listening on ") {
            canvas.put_right(&mut row, muted(format!("listening on {address}   ")));
        }
        if is_roomy {
            let inputs = self.status.files.inputs.join(", ");
            canvas.put_right(&mut row, muted(format!("{inputs}   ")));
        }
    }

    /// The word that follows `phrase` in the start-up lines.
    fn announced(&self, phrase: &str) -> Option<&str> {
        let mut lines = self.status.announcements.iter();
        let (_, rest) = lines.find_map(|line| line.split_once(phrase))?;
        rest.split([' ', ',']).next()
    }

    /// Failed rules on one tab, and transport errors on another.
    fn problems_on(&self, screen: Screen) -> u64 {
        let tally = self.ledger.tally();
        match screen {
            Screen::Rules => {
                let rules = tally.rules().into_iter();
                (rules.filter(|(_, rule)| rule.under_test[Outcome::Fail] > 0)).count() as u64
            }
            Screen::Health => tally.transport_errors(),
            Screen::Traffic | Screen::Coverage => 0,
        }
    }

    fn activity(&self) -> Span {
        // Progress is known a journal frame at a time, and a small input is one frame.
        let played = match self.status.played {
            0 => String::new(),
            played => format!(" {played}%"),
        };
        match (self.status.phase, self.status.speed) {
            (Phase::Rejudging(done), _) => {
                let done = done * 100 / self.ledger.last().max(1);
                badge(&format!("judging again {done}%"), theme::UNSURE)
            }
            (_, None) if self.is_paused => badge("LIST PAUSED", theme::CAUTION),
            (Phase::Ended, None) => bold("finished"),
            (Phase::Ended, Some(_)) => bold("end of replay"),
            (_, None) => span("● recording", theme::GOOD),
            (_, Some(Speed::Paused)) => badge("PAUSED", theme::CAUTION),
            (_, Some(Speed::Max)) if self.announced("following ").is_some() => {
                span("● following", theme::GOOD)
            }
            (_, Some(Speed::Max)) => span(format!("replay max{played}"), theme::ACCENT),
            (_, Some(Speed::Times(times))) => {
                span(format!("replay {times}x{played}"), theme::ACCENT)
            }
        }
    }

    fn score(&self, canvas: &mut Canvas, mut area: Rect) {
        let tally = self.ledger.tally();
        let word = words::verdict(tally).0.to_uppercase();
        let verdict = badge(&format!("{word:^12}"), theme::of(tally.outcome()));
        let exchanges = plain(count(tally.exchanges, "exchange"));
        let has_bars = is_wide(area);
        let corner = take_left(&mut area, VERDICT_WIDTH);
        canvas.lines(corner, &[verdict.into(), exchanges.into()]);

        let parties = [(Party::Client, tally.client), (Party::Server, tally.server)];
        let rows = area.rows().zip(parties).zip(self.asides(has_bars));
        for ((mut row, (party, counts)), asides) in rows {
            let under_test = self
                .status
                .files
                .under_test
                .as_deref()
                .and_then(Party::named);
            let mut score = party_score(party, &counts, has_bars);
            if under_test.is_some_and(|tested| tested != party) {
                score.iter_mut().for_each(|span| span.style = theme::MUTED);
            }
            canvas.put(&mut row, score);
            for aside in asides {
                canvas.put_right(&mut row, [vec![gap(3)], aside].concat());
            }
        }
    }

    /// What each row of the score adds at its end while there is room, most important first.
    fn asides(&self, has_bars: bool) -> [Vec<Vec<Span>>; 2] {
        let mut upper = Vec::new();
        let mut lower = Vec::new();
        if let Some(party) = &self.status.files.under_test {
            upper.push(vec![muted("under test: "), bold(party)]);
        }
        if self.status.files.literal {
            upper.push(vec![bold("literal")]);
        }
        let Progress { seen, unseen } = self.cases();
        let total = seen.total() + unseen;
        if total > 0 {
            let bar = text::bar(&seen, total, if has_bars { 20 } else { 0 });
            let figures = format!(" {}/{}", number(seen.total()), number(total));
            let label = muted(if has_bars { "cases " } else { "cases" });
            upper.push([vec![label], bar, vec![plain(figures)]].concat());
        }
        let warnings = self.status.warnings().count() as u64;
        if warnings > 0 {
            let warnings = format!("! {}", count(warnings, "warning"));
            lower.push(vec![span(warnings, theme::CAUTION)]);
        }
        let unjudged = self.ledger.tally().unjudged();
        if unjudged > 0 {
            lower.push(vec![muted(format!("{} unjudged", number(unjudged)))]);
        }
        [upper, lower]
    }

    fn cases(&self) -> Progress {
        let mut all = Progress::default();
        for coverage in self.ledger.coverage() {
            let Progress { seen, unseen } = coverage.root.progress;
            all.unseen += unseen;
            for outcome in Outcome::ALL {
                all.seen.add(outcome, seen[outcome] as i64);
            }
        }
        all
    }
}

fn party_score(party: Party, counts: &Counts, has_bar: bool) -> Vec<Span> {
    let word = counts
        .worst()
        .map_or("-", text::outcome_word)
        .to_uppercase();
    let style = theme::of(counts.worst()).patch(theme::BOLD);
    let word = left(&word, text::OUTCOME_WIDTH + 1, style);
    let mut spans = vec![bold(party.name()), gap(1), word];
    if has_bar {
        spans.extend(text::bar(counts, counts.total(), 40));
        spans.push(gap(2));
    }
    spans.extend(text::counts(counts));
    spans
}

/// What nobody may overlook, each with its label and its whole text.
pub fn banners(status: &Status) -> Vec<(&'static str, String, Style)> {
    let insecure = status
        .files
        .insecure
        .then(|| "upstream certificates are not verified (--insecure)".to_owned());
    let bugs = (!status.panics.is_empty()).then(|| status.panics.join("\n"));
    let edit = (status.broken_edit.as_ref()).map(|error| format!("the old rules stay: {error}"));
    let all = [
        ("LOST", status.loss.clone(), theme::BAD),
        ("STOPPED", status.fault.clone(), theme::BAD),
        ("BUG IN GRIDTAP", bugs, theme::BAD),
        ("INSECURE", insecure, theme::CAUTION),
        ("EDIT REFUSED", edit, theme::CAUTION),
    ];
    let present = |(label, text, style): (_, Option<String>, _)| Some((label, text?, style));
    all.into_iter().filter_map(present).collect()
}
