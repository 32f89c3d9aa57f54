//! The live list, with the findings of the selected exchange below it.

mod in_flight;
mod table;

use ratatui::layout::Rect;

use self::table::Table;
use super::canvas::{Canvas, inset, take_bottom, take_top};
use super::command::{Command, Motion};
use super::detail::Detail;
use super::footer::Hint;
use super::page::Page;
use super::search::Matches;
use super::status::Status;
use super::text::{Span, bold, muted, number, span};
use super::theme;
use crate::filter::Filter;
use crate::judge::ExchangeId;
use crate::ledger::Direction::{self, Backward, Forward};
use crate::ledger::Ledger;
use crate::session::{Phase, Speed, View};

/// The state of the Traffic screen.
#[derive(Default)]
pub struct Traffic {
    matches: Matches,
    /// Where the user has put the selection. Until then it follows the newest exchange.
    held: Option<ExchangeId>,
    /// The newest exchange when the list was paused.
    paused_at: Option<ExchangeId>,
    last: ExchangeId,
    top: ExchangeId,
    height: usize,
    preview: Option<Detail>,
}

impl Traffic {
    pub fn filter(&self) -> &Filter {
        self.matches.filter()
    }

    pub fn set_filter(&mut self, filter: Filter, ledger: &Ledger) {
        if filter.to_string() != self.filter().to_string() {
            self.matches = Matches::of(filter);
            self.keep_up(ledger);
        }
    }

    /// For when every verdict may have changed.
    pub fn search_again(&mut self) {
        self.matches = Matches::of(self.filter().clone());
    }

    pub fn keep_up(&mut self, ledger: &Ledger) {
        self.last = self.paused_at.unwrap_or(ledger.last());
        self.matches.follow(ledger, self.last);
    }

    pub fn refresh(&mut self, view: &View) -> anyhow::Result<()> {
        view.with_ledger(|ledger| self.keep_up(ledger));
        // The first slice is searched at once, so that a new filter never flashes an empty list.
        self.search(view)?;
        view.with_ledger(|ledger| self.refresh_preview(ledger, view))
    }

    fn refresh_preview(&mut self, ledger: &Ledger, view: &View) -> anyhow::Result<()> {
        match (self.selected(), &mut self.preview) {
            (Some(id), Some(preview)) if preview.id() == id => preview.refresh(ledger)?,
            (Some(id), preview) => *preview = Some(Detail::open(id, ledger, view)?),
            (None, preview) => *preview = None,
        }
        Ok(())
    }

    pub fn is_searching(&self) -> bool {
        self.matches.is_searching()
    }

    pub fn search(&mut self, view: &View) -> anyhow::Result<()> {
        self.matches.advance(view)
    }

    pub fn held(&self) -> Option<ExchangeId> {
        self.held.and(self.selected())
    }

    pub fn select(&mut self, id: ExchangeId) {
        self.held = Some(id);
        self.paused_at = self.paused_at.map(|paused_at| paused_at.max(id));
    }

    pub fn follow(&mut self) {
        self.held = None;
        self.paused_at = None;
    }

    pub fn is_paused(&self) -> bool {
        self.paused_at.is_some()
    }

    pub fn toggle_pause(&mut self) {
        self.paused_at = self.paused_at.xor(Some(self.last));
    }

    /// The nearest match on one side of `id`.
    pub fn beside(&self, id: ExchangeId, direction: Direction) -> Option<ExchangeId> {
        self.matches.walk(id, direction).find(|other| *other != id)
    }

    /// The held exchange, or the nearest to it that matches.
    pub fn selected(&self) -> Option<ExchangeId> {
        let wanted = self.held.unwrap_or(ExchangeId::MAX);
        let before = self.matches.walk(wanted, Backward).next();
        before.or_else(|| self.matches.walk(wanted, Forward).next())
    }

    pub fn act(&mut self, command: &Command) -> Option<Command> {
        let selected = self.selected();
        let (from, direction, distance) = match *command {
            Command::Pick(id) if self.held != Some(id) => (id, Forward, 0),
            Command::Pick(_) | Command::Open | Command::Sideways(Forward) => {
                return selected.map(Command::OpenExchange);
            }
            Command::Move(Motion::Line(direction)) => (selected?, direction, 1),
            Command::Move(Motion::Page(direction)) => (selected?, direction, self.height),
            Command::Move(Motion::End(Backward)) => (1, Forward, 0),
            Command::Move(Motion::End(Forward)) => {
                self.follow();
                return None;
            }
            _ => return None,
        };
        self.held = self.matches.walk(from, direction).take(distance + 1).last();
        None
    }

    pub fn hints(&self) -> Vec<Hint> {
        let mut hints = vec![
            ("Enter", "open", Command::Open),
            ("n", "next failure", Command::NextFailure(Forward)),
            ("/", "filter", Command::Filter),
        ];
        hints.extend((!self.filter().is_empty()).then_some(("Esc", "clear", Command::Back)));
        hints
    }

    /// Gives the room that is left for the preview.
    pub fn render(
        &mut self,
        canvas: &mut Canvas,
        mut area: Rect,
        ledger: &Ledger,
        status: &Status,
    ) -> Rect {
        let has_room = area.height >= 12 && self.preview.is_some();
        let height = if has_room { area.height * 3 / 8 } else { 0 };
        let preview = take_bottom(&mut area, height);
        in_flight::render(canvas, &mut area, &status.in_flight);
        canvas.divider(&mut area, self.title(), self.remark(ledger, status));
        self.render_list(canvas, area, ledger, status);
        preview
    }

    pub fn render_preview(&mut self, canvas: &mut Canvas, area: Rect, status: &Status) {
        if let Some(preview) = self.preview.as_mut().filter(|_| !area.is_empty()) {
            preview.render_preview(canvas, area, status);
            canvas.targets.push((area, Command::Open));
        }
    }

    fn title(&self) -> Vec<Span> {
        if self.filter().is_empty() {
            return vec![bold("Traffic")];
        }
        let found = number(self.matches.count());
        let all = number(self.last);
        let filter = span(self.filter().to_string(), theme::KEY);
        vec![bold(format!("{found} of {all}")), muted(" match "), filter]
    }

    fn remark(&self, ledger: &Ledger, status: &Status) -> Vec<Span> {
        if let Some(progress) = self.matches.progress() {
            return vec![span(format!("searching {progress}%"), theme::ACCENT)];
        }
        let newer = match self.selected() {
            Some(id) => self.matches.count() - self.matches.count_before(id + 1),
            None => 0,
        };
        match (self.held, self.paused_at) {
            (_, Some(paused_at)) => {
                let since = number(ledger.last().saturating_sub(paused_at));
                vec![span(
                    format!("{since} more since the pause"),
                    theme::CAUTION,
                )]
            }
            _ if status.phase == Phase::Ended => Vec::new(),
            (None, _) => vec![muted("following")],
            (Some(_), _) => vec![
                muted(format!("{} newer, ", number(newer))),
                span("End", theme::KEY),
                muted(" follows"),
            ],
        }
    }

    fn render_list(
        &mut self,
        canvas: &mut Canvas,
        mut area: Rect,
        ledger: &Ledger,
        status: &Status,
    ) {
        let Some(selected) = self.selected() else {
            return canvas.lines(inset(area), &self.emptiness(area, status).lines);
        };
        let headings = take_top(&mut area, 1);
        self.height = area.height.into();
        let ids = self.ids_around(selected);
        let above = self.matches.count_before(self.top);
        canvas.scrollbar(&mut area, above, self.matches.count());
        let table = Table::fitting(area.width.into(), ledger, &status.files.notes);
        canvas.line(headings, &table.headings());
        for (id, place) in ids.into_iter().zip(area.rows()) {
            let cells = match ledger.row(id) {
                Ok(row) => row.map(|row| table.cells(&row)).unwrap_or_default(),
                Err(error) => vec![span(format!("#{id}: {error:#}"), theme::BAD)],
            };
            canvas.item(place, cells, id == selected, Command::Pick(id));
        }
    }

    /// What is on show: as before if that holds `selected`, and never less than a full list.
    fn ids_around(&mut self, selected: ExchangeId) -> Vec<ExchangeId> {
        let top_above = |id| self.matches.walk(id, Backward).take(self.height).last();
        let highest = top_above(ExchangeId::MAX).unwrap_or(1).min(selected);
        self.top = (self.top.min(highest)).max(top_above(selected).unwrap_or(1));
        let ids = self.matches.walk(self.top, Forward);
        ids.take(self.height).collect()
    }

    fn emptiness(&self, area: Rect, status: &Status) -> Page {
        let reason = match status.speed {
            _ if self.matches.progress().is_some() => "",
            _ if self.last > 0 && self.filter().has_plain_text() => {
                "No exchange matches. Put header: or body: before text to seek it there. Esc clears the filter."
            }
            _ if self.last > 0 => "No exchange matches. Esc clears the filter.",
            _ if status.phase == Phase::Ended => "There is no traffic.",
            Some(Speed::Paused) => "Paused before the first exchange: . takes one step.",
            _ => "Waiting for traffic.",
        };
        let mut page = Page::within(area);
        page.row(Vec::new());
        page.paragraph(reason, theme::BOLD);
        page.space();
        for line in status.announcements.iter().filter(|_| self.last == 0) {
            page.paragraph(line, theme::PLAIN);
        }
        page
    }
}
