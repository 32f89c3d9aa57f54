//! One exchange: its findings beside its messages, which open at the place of the selected one.

mod connection;
mod details;
mod find;
mod findings;
mod message;

use std::cell::OnceCell;

use anyhow::{Context, anyhow};
use ratatui::layout::Rect;
use regex::Regex;

use self::details::ExchangeDetails;
use self::find::Find;
pub use self::findings::{Length, describe, steps};
use super::canvas::{Canvas, columns, inset, is_wide, take_left, take_top};
use super::command::{Command, Pane, beside};
use super::footer::Hint;
use super::listing::Listing;
use super::page::{Page, Scroller};
use super::status::Status;
use super::text::{self, Line, Span, badge, bold, gap, muted, plain};
use super::theme;
use crate::capture;
use crate::decode;
use crate::exchange::Exchange;
use crate::judge::ExchangeId;
use crate::ledger::Direction::Forward;
use crate::ledger::Ledger;
use crate::report::{Label, Tone, words};
use crate::session::View;

/// The preview shows a message only if its exchange takes no more memory than this.
const MAX_PREVIEWED_BYTES: usize = 256 << 10;

/// The view of one exchange, open or as a preview below the list.
pub struct Detail {
    details: ExchangeDetails,
    view: View,
    /// Read from the journal when first needed, and never while the ledger is locked.
    exchange: OnceCell<Result<Exchange, String>>,
    focus: Pane,
    /// The message on show where there is room for only one.
    shown: Pane,
    /// By pane. That of the findings stays empty.
    listings: [Option<Listing>; 4],
    scrollers: [Scroller; 4],
    /// The problem whose place is still to be scrolled to.
    sought: Option<usize>,
    find: Option<Find>,
}

impl Detail {
    pub fn open(id: ExchangeId, ledger: &Ledger, view: &View) -> anyhow::Result<Self> {
        let details = ExchangeDetails::read(id, ledger)?;
        let shown = match (&details.row.failure, details.row.method.is_empty()) {
            (Some(_), true) => Pane::Connection,
            (Some(_), false) => Pane::Request,
            (None, _) => Pane::Response,
        };
        Ok(Self {
            shown: details.pane_of(0).unwrap_or(shown),
            details,
            view: view.clone(),
            exchange: OnceCell::new(),
            focus: Pane::Findings,
            listings: Default::default(),
            scrollers: Default::default(),
            sought: Some(0),
            find: None,
        })
    }

    /// A conversation or an edit of the rules may have changed its findings.
    pub fn refresh(&mut self, ledger: &Ledger) -> anyhow::Result<()> {
        let details = ExchangeDetails::read(self.id(), ledger)?;
        if details.problems() != self.details.problems() {
            self.listings = Default::default();
        }
        self.details = details;
        Ok(())
    }

    pub fn id(&self) -> ExchangeId {
        self.details.row.id
    }

    pub fn exchange(&self) -> anyhow::Result<&Exchange> {
        let read = || (self.view.exchange(&self.details.row)).map_err(|error| format!("{error:#}"));
        (self.exchange.get_or_init(read).as_ref()).map_err(|error| anyhow!("{error}"))
    }

    /// The body of the message on show: what to call it, a file name, and its decoded bytes.
    pub fn body_to_save(&self) -> anyhow::Result<(&'static str, String, Vec<u8>)> {
        let exchange = self.exchange()?;
        let (name, headers, body) = match (self.shown, &exchange.response) {
            (Pane::Request, _) | (_, None) => {
                let request = &exchange.request;
                ("the request body", &request.headers, &request.body)
            }
            (_, Some(response)) => ("the response body", &response.headers, &response.body),
        };
        let payload = decode::payload(headers, body).context("the body cannot be saved")?;
        let file = name.trim_start_matches("the ").replace(' ', ".");
        Ok((name, file, payload.into_owned()))
    }

    pub fn act(&mut self, command: &Command) -> Option<Command> {
        match *command {
            Command::Cycle(way) | Command::Sideways(way) => {
                self.focus_on(beside(&Pane::ALL, self.focus as usize, way));
            }
            Command::Focus(pane) => self.focus_on(pane),
            Command::Open if self.focus != Pane::Findings => self.focus_on(Pane::Findings),
            Command::Pick(_) => {
                self.focus_on(Pane::Findings);
                return self.act_on_findings(command);
            }
            _ if self.focus == Pane::Findings => return self.act_on_findings(command),
            _ => return self.scrollers[self.focus as usize].act(command),
        }
        None
    }

    pub fn focus(&self) -> Pane {
        self.focus
    }

    pub fn focus_on(&mut self, pane: Pane) {
        self.focus = pane;
        if pane != Pane::Findings {
            self.shown = pane;
        }
    }

    fn act_on_findings(&mut self, command: &Command) -> Option<Command> {
        let findings = &mut self.scrollers[Pane::Findings as usize];
        let before = findings.selected;
        let next = findings.act(command);
        let selected = findings.selected;
        if let Some(pane) = self
            .details
            .pane_of(selected)
            .filter(|_| selected != before)
        {
            self.shown = pane;
            self.sought = Some(selected);
        }
        next
    }

    pub fn hints(&self) -> Vec<Hint> {
        let next = if self.is_finding() {
            "next match"
        } else {
            "next failure"
        };
        vec![
            ("Esc", "back", Command::Back),
            ("Tab", "pane", Command::Cycle(Forward)),
            ("n", next, Command::NextFailure(Forward)),
            ("/", "find", Command::Filter),
            ("[]", "exchange", Command::Neighbour(Forward)),
            ("a", "note", Command::Note),
            ("c", "curl", Command::Curl),
            ("s", "save body", Command::Save),
            ("w", "report", Command::Report),
        ]
    }

    pub fn render(&mut self, canvas: &mut Canvas, mut area: Rect, status: &Status) {
        if is_wide(area) {
            canvas.line(inset(take_top(&mut area, 1)), &Line::from(self.title(area)));
            return self.render_side_by_side(canvas, area, status);
        }
        let title = self.title(area);
        canvas.divider(&mut area, title, Vec::new());
        if self.focus == Pane::Findings {
            let page = findings::page(&self.details, status, area, Length::Full);
            let height = columns(page.lines.len()).min(area.height * 11 / 20);
            self.render_findings(canvas, take_top(&mut area, height), &page);
        }
        self.render_tabs(canvas, take_top(&mut area, 1));
        self.render_message(canvas, area, self.shown);
    }

    fn render_side_by_side(&mut self, canvas: &mut Canvas, mut area: Rect, status: &Status) {
        let third = area.width / 3;
        let mut findings = canvas.split(&mut area, third);
        let mut connection = canvas.split(&mut area, third - 5);
        let half = connection.height * 3 / 5;
        let request = take_top(&mut connection, half);
        canvas.divider(&mut findings, vec![self.tab(Pane::Findings)], Vec::new());
        let page = findings::page(&self.details, status, findings, Length::Full);
        self.render_findings(canvas, findings, &page);
        for (pane, mut area) in Pane::ALL[1..].iter().zip([request, area, connection]) {
            canvas.divider(&mut area, vec![self.tab(*pane)], Vec::new());
            self.render_message(canvas, area, *pane);
        }
    }

    pub fn render_preview(&mut self, canvas: &mut Canvas, mut area: Rect, status: &Status) {
        let mut findings = area;
        let mut length = Length::Brief;
        if is_wide(area) {
            let half = area.width / 2;
            findings = canvas.split(&mut area, half);
            length = Length::Full;
            canvas.divider(&mut area, vec![bold(self.shown.name())], Vec::new());
            match self.exchange().map_or(0, capture::weight) {
                ..=MAX_PREVIEWED_BYTES => self.render_message(canvas, area, self.shown),
                _ => canvas.line(inset(area), &muted("It is large; Enter opens it.").into()),
            }
        }
        let title = self.title(findings);
        canvas.divider(&mut findings, title, Vec::new());
        let page = findings::page(&self.details, status, findings, length);
        canvas.lines(inset(findings), &page.lines);
    }

    fn title(&self, area: Rect) -> Vec<Span> {
        let row = &self.details.row;
        let mut title = vec![bold(format!("#{} ", row.id))];
        let is_broken = row.failure.is_some() && !row.is_ignored;
        let label = if is_broken {
            Label::ERROR
        } else {
            Label::of_exchange(row)
        };
        let word = if label.tone == Tone::Neutral {
            label.word.to_owned()
        } else {
            label.word.to_uppercase()
        };
        title.push(text::span(word + " ", theme::of_label(label)));
        let used: usize = title.iter().map(Span::width).sum();
        let summary = words::exchange(row);
        let room = usize::from(area.width).saturating_sub(used + 4);
        title.push(text::middle(
            &summary,
            room.min(plain(&summary).width()),
            theme::PLAIN,
        ));
        title
    }

    fn tab(&self, pane: Pane) -> Span {
        if pane == self.focus {
            badge(pane.name(), theme::ACCENT)
        } else {
            bold(pane.name())
        }
    }

    fn render_tabs(&self, canvas: &mut Canvas, mut row: Rect) {
        canvas.divider(&mut row.clone(), Vec::new(), Vec::new());
        take_left(&mut row, 1);
        let first = usize::from(self.focus == Pane::Findings);
        for pane in Pane::ALL.into_iter().skip(first) {
            let tab = match pane {
                _ if pane == self.focus => vec![self.tab(pane)],
                _ if pane == self.shown => vec![gap(1), self.tab(pane), gap(1)],
                _ => vec![muted(format!(" {} ", pane.name()))],
            };
            let place = canvas.put(&mut row, tab);
            canvas.targets.push((place, Command::Focus(pane)));
        }
    }

    fn render_findings(&mut self, canvas: &mut Canvas, area: Rect, page: &Page) {
        canvas.targets.push((area, Command::Focus(Pane::Findings)));
        self.scrollers[Pane::Findings as usize].render(canvas, area, page);
    }

    fn render_message(&mut self, canvas: &mut Canvas, area: Rect, pane: Pane) {
        let page = Page::within(area);
        let listing = self.listings[pane as usize].take();
        let listing = listing.filter(|listing| listing.page.width == page.width);
        let is_new = listing.is_none();
        let listing = listing
            .unwrap_or_else(|| self.list(pane, page, self.find.as_ref().map(|find| &find.pattern)));

        let scroller = &mut self.scrollers[pane as usize];
        let sought = self.sought.take_if(|_| pane == self.shown);
        let target = self.find.as_mut().and_then(|find| find.take_target(pane));
        let found = target.and_then(|number| listing.found.get(number).copied());
        let line = found.or_else(|| sought.and_then(|problem| listing.line_of(problem)));
        if let Some(line) = line.or(listing.first_marked_line().filter(|_| is_new)) {
            let height = usize::from(area.height);
            let is_near_top = line + 3 <= height;
            scroller.top = if is_near_top {
                0
            } else {
                line.saturating_sub(height / 3)
            };
        }
        canvas.targets.push((area, Command::Focus(pane)));
        scroller.render(canvas, area, &listing.page);
        self.listings[pane as usize] = Some(listing);
    }

    fn list(&self, pane: Pane, page: Page, wanted: Option<&Regex>) -> Listing {
        let mut listing = Listing::new(page, self.details.marks_in(pane), wanted.cloned());
        match (self.exchange(), pane) {
            (Err(error), _) => listing.page.paragraph(&error.to_string(), theme::BAD),
            (Ok(exchange), Pane::Request) => message::request(&mut listing, exchange),
            (Ok(exchange), Pane::Response) => message::response(&mut listing, exchange),
            (Ok(exchange), _) => connection::list(&mut listing, exchange),
        }
        listing.finish()
    }
}
