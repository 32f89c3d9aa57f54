//! The top of every screen: tabs, what the session is doing, each role's score, and banners.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, inset, take_left, take_top};
use super::command::{Command, Screen};
use super::scores::{self, VERDICT_WIDTH};
use super::status::Status;
use super::text::{Span, badge, bold, gap, left, muted, number, plain, span};
use super::theme;
use crate::judge::Outcome;
use crate::ledger::{Ledger, Role};
use crate::session::{Followed, Phase, Speed};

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
        let roles = self.ledger.roles();
        self.tabs(canvas, inset(take_top(area, 1)), &roles);
        scores::render(canvas, area, self.ledger, &roles, self.status);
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

    fn tabs(&self, canvas: &mut Canvas, mut row: Rect, roles: &[Role]) {
        let is_roomy = row.width >= 110;
        canvas.put_right(&mut row, self.activity());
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
            let problems = Some(self.problems_on(screen, roles)).filter(|count| *count > 0);
            tab.extend(problems.map(|count| span(format!("({})", number(count)), theme::BAD)));
            let place = canvas.put(&mut row, tab);
            canvas.targets.push((place, Command::Show(screen)));
            take_left(&mut row, u16::from(is_roomy));
        }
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

    /// Failing defects on one tab, and transport errors on another.
    fn problems_on(&self, screen: Screen, roles: &[Role]) -> u64 {
        match screen {
            Screen::Defects => {
                let keys = roles
                    .iter()
                    .flat_map(|role| &role.defects)
                    .map(|defect| defect.key());
                keys.filter(|key| key.under_test && key.outcome == Outcome::Fail)
                    .count() as u64
            }
            Screen::Health => self.ledger.tally().transport_errors(),
            Screen::Traffic | Screen::Rules | Screen::Coverage => 0,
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
            (_, Some(Speed::Max)) if self.status.files.followed == Some(Followed::Recording) => {
                span("● following", theme::GOOD)
            }
            (_, Some(Speed::Max)) if self.status.files.followed == Some(Followed::Ended) => {
                bold("recording ended")
            }
            (_, Some(Speed::Max)) => span(format!("replay max{played}"), theme::ACCENT),
            (_, Some(Speed::Times(times))) => {
                span(format!("replay {times}x{played}"), theme::ACCENT)
            }
        }
    }
}

/// What nobody may overlook, each with its label and its whole text.
pub fn banners(status: &Status) -> Vec<(&'static str, String, Style)> {
    let insecure = status
        .files
        .insecure
        .then(|| "upstream certificates are not verified (--insecure)".to_owned());
    let bugs = (!status.panics.is_empty()).then(|| status.panics.join("\n"));
    let edit = (status.broken_edit.as_ref()).map(|error| format!("the old rules stay: {error}"));
    let bypassed = status
        .is_bypassed
        .then(|| "answers link straight to the server, so calls may go unrecorded".to_owned());
    let numbered =
        (1..)
            .zip(&status.injections)
            .map(|(number, text)| match status.injections.len() {
                1 => text.clone(),
                _ => format!("({number}) {text}"),
            });
    let injections = numbered.reduce(|all, next| format!("{all}  {next}"));
    let all = [
        ("LOST", status.loss.clone(), theme::BAD),
        ("STOPPED", status.fault.clone(), theme::BAD),
        ("BUG IN GRIDTAP", bugs, theme::BAD),
        ("INJECTING", injections, theme::CAUTION),
        ("BYPASSED", bypassed, theme::CAUTION),
        ("INSECURE", insecure, theme::CAUTION),
        ("EDIT REFUSED", edit, theme::CAUTION),
    ];
    let present = |(label, text, style): (_, Option<String>, _)| Some((label, text?, style));
    all.into_iter().filter_map(present).collect()
}
