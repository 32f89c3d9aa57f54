//! What keys and the mouse do.

use std::time::Duration;

use anyhow::{Context, anyhow};
use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::App;
use crate::dashboard::command::{Command, Motion, Screen, beside};
use crate::dashboard::curl::Curl;
use crate::dashboard::detail::Detail;
use crate::dashboard::footer::Message;
use crate::dashboard::overlay::{Content, Overlay};
use crate::dashboard::search::Seek;
use crate::dashboard::theme;
use crate::judge::ExchangeId;
use crate::ledger::Direction::{self, Backward, Forward};
use crate::session::Speed;

/// What `+` and `-` go through, below the top speed.
const SPEEDS: [f64; 8] = [0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 100.0];

/// Past this, `q` asks first, since a long recording is costly to lose.
const ASK_TO_QUIT_AFTER: Duration = Duration::from_secs(300);

const WHEEL_LINES: usize = 3;

/// What is left for the terminal's owner to do.
pub enum Effect {
    /// More of the same may follow at once, and one frame will do for them all.
    Repeatable,
    Quit,
    Clear,
    Mouse(bool),
    Copy(String),
}

impl App {
    pub fn handle(&mut self, event: Event) -> Option<Effect> {
        let command = match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => None,
            Event::Key(key) => match Command::of_key(key) {
                command if self.question.is_none() || command == Some(Command::Quit) => command,
                _ => return self.type_in(key),
            },
            Event::Paste(text) => return self.paste(&text),
            Event::Mouse(mouse) if self.question.is_none() => return self.point(mouse),
            _ => None,
        };
        self.run_command(command?)
    }

    fn point(&mut self, mouse: MouseEvent) -> Option<Effect> {
        let position = Position::new(mouse.column, mouse.row);
        let under = self.targets.iter().rev();
        let mut under = under.filter_map(|(area, click)| area.contains(position).then_some(click));
        let direction = match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => {
                let click = under.next()?.clone();
                return self.run_command(click);
            }
            MouseEventKind::Down(MouseButton::Right) => return self.run_command(Command::Back),
            MouseEventKind::ScrollDown => Forward,
            MouseEventKind::ScrollUp => Backward,
            _ => return None,
        };
        if let Some(pane) = under.find(|click| matches!(click, Command::Focus(_))) {
            self.run_command(pane.clone());
        }
        for _ in 0..WHEEL_LINES {
            self.run_command(Command::Move(Motion::Line(direction)));
        }
        Some(Effect::Repeatable)
    }

    fn run_command(&mut self, command: Command) -> Option<Effect> {
        self.message = None;
        self.seek = None;
        let repeatable = matches!(command, Command::Move(_)).then_some(Effect::Repeatable);
        self.attempt(|app| app.execute(command))?.or(repeatable)
    }

    fn execute(&mut self, command: Command) -> anyhow::Result<Option<Effect>> {
        let is_covered = self.overlay.is_some() || self.detail.is_some();
        let is_long_recording =
            self.watcher.status.is_recording() && self.started.elapsed() > ASK_TO_QUIT_AFTER;
        match command {
            Command::Close if is_covered => self.back()?,
            Command::Close if is_long_recording => self.ask_to_quit(),
            Command::Close | Command::Quit => return Ok(Some(Effect::Quit)),
            Command::Redraw => return Ok(Some(Effect::Clear)),
            Command::Mouse => return Ok(Some(self.toggle_mouse())),
            Command::Curl => return self.copy_as_curl().map(Some),
            Command::Back => self.back()?,
            Command::Help => self.toggle_overlay(Content::Help),
            Command::Warnings => self.toggle_overlay(Content::Warnings),
            Command::Show(screen) => self.show(screen),
            Command::Cycle(way) if self.detail.is_none() => {
                self.show(beside(&Screen::ALL, self.screen as usize, way));
            }
            Command::NextFailure(way) if self.detail.as_ref().is_some_and(Detail::is_finding) => {
                let progress = self.detail.as_mut().map(|detail| detail.next_match(way));
                self.message = progress.map(|progress| Message::new(progress, theme::BOLD));
            }
            Command::NextFailure(way) => self.seek("outcome:fail", way, "No exchange failed.")?,
            Command::NextError(way) => self.seek("error:any", way, "No transport errors.")?,
            Command::Neighbour(way) => self.go_beside(way)?,
            Command::Pause => self.pause(),
            Command::Step => self.step()?,
            Command::ChangeSpeed(way) => self.change_speed(way)?,
            Command::Filter if self.detail.is_some() && self.overlay.is_none() => {
                self.ask_what_to_find();
            }
            Command::Filter => self.ask_for_filter(),
            Command::Inject => self.ask_what_to_inject()?,
            Command::Note => self.ask_for_note()?,
            Command::Save => self.ask_where_to_save()?,
            Command::Report => self.ask_for_report()?,
            Command::OpenExchange(id) => self.open(id)?,
            Command::List(filter) => self.list(&filter)?,
            command => {
                if let Some(next) = self.delegate(&command) {
                    return self.execute(next);
                }
            }
        }
        Ok(None)
    }

    /// Gives a command to whatever is on top, which may answer with another.
    fn delegate(&mut self, command: &Command) -> Option<Command> {
        match (&mut self.overlay, &mut self.detail, self.screen) {
            (Some(overlay), ..) => overlay.scroller.act(command),
            (_, Some(detail), _) => detail.act(command),
            (.., Screen::Traffic) => self.traffic.act(command),
            (.., Screen::Rules) => self
                .view
                .with_ledger(|ledger| self.rules.act(command, ledger)),
            (.., Screen::Coverage) => self
                .view
                .with_ledger(|ledger| self.coverage.act(command, ledger)),
            (.., Screen::Health) => self.health.act(command),
            (.., Screen::Defects) => self
                .view
                .with_ledger(|ledger| self.defects.act(command, ledger, &self.watcher.status)),
        }
    }

    pub(super) fn show(&mut self, screen: Screen) {
        self.screen = screen;
        self.overlay = None;
        self.detail = None;
        self.trail.clear();
    }

    fn back(&mut self) -> anyhow::Result<()> {
        if self.overlay.take().is_some() || self.detail.as_mut().is_some_and(Detail::end_find) {
            return Ok(());
        }
        if self.detail.take().is_some() {
            return self.trail.pop().map_or(Ok(()), |id| self.open(id));
        }
        self.set_filter("")?;
        if self.screen == Screen::Traffic {
            self.screen = self.listed_by.take().unwrap_or_default();
        }
        Ok(())
    }

    fn toggle_overlay(&mut self, content: Content) {
        self.overlay = self.overlay.is_none().then(|| Overlay::of(content));
    }

    fn toggle_mouse(&mut self) -> Effect {
        self.has_mouse = !self.has_mouse;
        let text = if self.has_mouse {
            "The mouse works the dashboard."
        } else {
            "The mouse now selects text; m takes it back."
        };
        self.message = Some(Message::new(text, theme::BOLD));
        Effect::Mouse(self.has_mouse)
    }

    fn open(&mut self, id: ExchangeId) -> anyhow::Result<()> {
        let detail = self.detail_of(id)?;
        match self.detail.replace(detail) {
            Some(linking) => self.trail.push(linking.id()),
            None if self.screen == Screen::Traffic && self.trail.is_empty() => {
                self.traffic.select(id);
            }
            None => {}
        }
        Ok(())
    }

    /// Selects an exchange in the traffic, and shows its detail if one is open.
    pub(super) fn go_to(&mut self, id: ExchangeId) -> anyhow::Result<()> {
        let was_open = self.detail.is_some();
        self.show(Screen::Traffic);
        self.traffic.select(id);
        if was_open { self.open(id) } else { Ok(()) }
    }

    /// An open pane stays open, so that one response after another can be compared.
    fn go_beside(&mut self, direction: Direction) -> anyhow::Result<()> {
        let id = self.chosen()?;
        let focus = self.detail.as_ref().map(Detail::focus);
        self.go_to(self.traffic.beside(id, direction).unwrap_or(id))?;
        if let (Some(detail), Some(focus)) = (&mut self.detail, focus) {
            detail.focus_on(focus);
        }
        Ok(())
    }

    fn list(&mut self, filter: &str) -> anyhow::Result<()> {
        self.listed_by = Some(self.screen).filter(|screen| *screen != Screen::Traffic);
        self.show(Screen::Traffic);
        self.set_filter(filter)?;
        self.traffic.follow();
        Ok(())
    }

    /// From the live end of the list, the next one is the newest.
    fn seek(&mut self, term: &str, way: Direction, none: &'static str) -> anyhow::Result<()> {
        let filter = format!("{} {term}", self.traffic.filter());
        let filter = filter.parse().map_err(|error: String| anyhow!(error))?;
        let seek = match self.detail.as_ref().map(Detail::id).or(self.traffic.held()) {
            Some(id) => Seek::after(id, way, filter),
            None => Seek::newest(filter),
        };
        let is_filtered = !self.traffic.filter().is_empty();
        self.seek = Some((
            seek,
            if is_filtered {
                "There is none within the filter."
            } else {
                none
            },
        ));
        Ok(())
    }

    /// The exchange that is open, or else the one selected in the traffic.
    pub(super) fn chosen(&self) -> anyhow::Result<ExchangeId> {
        let selected = (self.traffic.selected()).filter(|_| self.screen == Screen::Traffic);
        (self.detail.as_ref().map(Detail::id).or(selected))
            .context("first select an exchange in Traffic")
    }

    pub(super) fn detail_of(&self, id: ExchangeId) -> anyhow::Result<Detail> {
        self.view
            .with_ledger(|ledger| Detail::open(id, ledger, &self.view))
    }

    fn copy_as_curl(&mut self) -> anyhow::Result<Effect> {
        let curl = Curl::of(self.detail_of(self.chosen()?)?.exchange()?)?;
        let effect = Effect::Copy(curl.command.clone());
        self.overlay = Some(Overlay::of(Content::Curl(curl)));
        Ok(effect)
    }

    fn pause(&mut self) {
        match self.view.speed() {
            None => self.traffic.toggle_pause(),
            Some(Speed::Paused) => self.view.set_speed(self.playing_speed),
            Some(speed) => {
                self.playing_speed = speed;
                self.view.set_speed(Speed::Paused);
            }
        }
    }

    fn step(&mut self) -> anyhow::Result<()> {
        if self.view.speed().context("only a replay can be stepped")? != Speed::Paused {
            self.pause();
        }
        self.view.step();
        Ok(())
    }

    fn change_speed(&mut self, direction: Direction) -> anyhow::Result<()> {
        let speed = self.view.speed().context("only a replay has a speed")?;
        let speed = Some(speed).filter(|speed| *speed != Speed::Paused);
        let now = match speed.unwrap_or(self.playing_speed) {
            Speed::Times(times) => times,
            Speed::Max | Speed::Paused => f64::INFINITY,
        };
        let next = match direction {
            Forward => SPEEDS.into_iter().find(|times| *times > now),
            Backward => SPEEDS.into_iter().rfind(|times| *times < now).or(Some(now)),
        };
        self.view.set_speed(next.map_or(Speed::Max, Speed::Times));
        Ok(())
    }
}
