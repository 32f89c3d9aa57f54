//! The dashboard's state, and the frame that it gives.

mod input;
mod questions;

use std::io::{self, Write};
use std::path::PathBuf;
use std::thread::JoinHandle;
use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::Rect;

pub use self::input::Effect;
use self::questions::Question;
use super::canvas::{Canvas, take_bottom};
use super::command::{Command, Screen};
use super::coverage::Coverage;
use super::defects::Defects;
use super::detail::Detail;
use super::footer::{self, Hint, Message};
use super::header::{Header, banners};
use super::health::Health;
use super::overlay::{Content, Overlay};
use super::page::Page;
use super::prompt::Prompt;
use super::rules::Rules;
use super::search::{Found, Seek};
use super::status::Watcher;
use super::theme;
use super::traffic::Traffic;
use crate::judge::ExchangeId;
use crate::ledger::Direction::Forward;
use crate::report::Label;
use crate::report::words::totals;
use crate::session::{Phase, Speed, View};
use crate::util::text::escape_control;

const MIN_COLUMNS: u16 = 40;
const MIN_ROWS: u16 = 10;

/// All that the dashboard remembers between frames.
pub struct App {
    view: View,
    watcher: Watcher,
    screen: Screen,
    traffic: Traffic,
    rules: Rules,
    coverage: Coverage,
    health: Health,
    defects: Defects,
    /// The exchange that is open over the screen.
    detail: Option<Detail>,
    /// The exchanges whose links led to it.
    trail: Vec<ExchangeId>,
    /// The screen that asked for the present list of traffic.
    listed_by: Option<Screen>,
    overlay: Option<Overlay>,
    question: Option<(Question, Prompt)>,
    message: Option<Message>,
    /// The search for the next failure or error, and what to say if there is none.
    seek: Option<(Seek, &'static str)>,
    report: Option<JoinHandle<anyhow::Result<PathBuf>>>,
    targets: Vec<(Rect, Command)>,
    /// What a paused replay goes back to.
    playing_speed: Speed,
    has_mouse: bool,
    started: Instant,
}

impl App {
    pub fn new(view: View) -> Self {
        Self {
            view,
            watcher: Watcher::new(),
            screen: Screen::default(),
            traffic: Traffic::default(),
            rules: Rules::default(),
            coverage: Coverage::default(),
            health: Health::default(),
            defects: Defects::default(),
            detail: None,
            trail: Vec::new(),
            listed_by: None,
            overlay: None,
            question: None,
            message: None,
            seek: None,
            report: None,
            targets: Vec::new(),
            playing_speed: Speed::Times(1.0),
            has_mouse: true,
            started: Instant::now(),
        }
    }

    /// Catches up with the session, and says whether the next frame would differ.
    pub fn refresh(&mut self) -> bool {
        let status = &self.watcher.status;
        let generation = status.generation;
        let text = status.message.clone();
        let mut has_changed = self.watcher.refresh(&self.view);
        let status = &self.watcher.status;
        if let Some((_, text)) = status.message.as_ref().filter(|_| status.message != text) {
            self.message = Some(Message::new(text, theme::BOLD));
        }
        if status.generation != generation {
            self.traffic.search_again();
            self.rules.search_again();
            self.coverage.search_again();
        }
        if let Some(report) = self.report.take_if(|report| report.is_finished()) {
            self.message = Some(match conclude(report) {
                Ok(text) => Message::new(text, theme::GOOD),
                Err(error) => Message::error(&error),
            });
            has_changed = true;
        }
        has_changed |= self.message.take_if(|message| message.is_old()).is_some();
        has_changed |= self.screen == Screen::Health && self.health.tick(status);
        self.attempt(Self::follow_ledger);
        has_changed
    }

    fn follow_ledger(&mut self) -> anyhow::Result<()> {
        let view = &self.view;
        match (&mut self.detail, self.screen) {
            (Some(detail), _) => view.with_ledger(|ledger| {
                self.traffic.keep_up(ledger);
                detail.refresh(ledger)
            }),
            (None, Screen::Traffic) => self.traffic.refresh(view),
            (None, Screen::Rules) => self.rules.refresh(view),
            (None, Screen::Coverage) => view.with_ledger(|ledger| self.coverage.refresh(ledger)),
            (None, Screen::Health | Screen::Defects) => Ok(()),
        }
    }

    pub fn is_searching(&self) -> bool {
        self.seek.is_some() || self.traffic.is_searching() || self.rules.is_searching()
    }

    /// Takes each search one slice further.
    pub fn search(&mut self) {
        self.attempt(|app| {
            let seek = app.seek.take();
            app.traffic.search(&app.view)?;
            app.rules.search(&app.view)?;
            let Some((mut seek, none)) = seek else {
                return Ok(());
            };
            match seek.advance(&app.view)? {
                Found::NotYet => app.seek = Some((seek, none)),
                Found::Nothing => app.message = Some(Message::new(none, theme::BOLD)),
                Found::Exchange(id) => app.go_to(id)?,
            }
            Ok(())
        });
    }

    /// A failure here, such as a damaged page of the index, must not end a recording.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> anyhow::Result<T>) -> Option<T> {
        let done = work(self);
        (done.map_err(|error| self.message = Some(Message::error(&error)))).ok()
    }

    /// Waits for a report that is still being written.
    pub fn finish(self) {
        if let Some(report) = self.report {
            let _ = writeln!(io::stderr(), "finishing the report");
            let text = conclude(report).unwrap_or_else(|error| format!("error: {error:#}"));
            let _ = writeln!(io::stderr(), "{}", escape_control(&text));
        }
    }

    pub fn render(&mut self, frame: &mut Frame) {
        let mut area = frame.area();
        let mut targets = Vec::new();
        let canvas = &mut Canvas {
            buffer: frame.buffer_mut(),
            targets: &mut targets,
        };
        let mut cursor = None;
        if area.width < MIN_COLUMNS || area.height < MIN_ROWS {
            self.render_tiny(canvas, area);
        } else {
            let footer = take_bottom(&mut area, 1 + u16::from(self.question.is_some()));
            self.render_above_footer(canvas, area);
            match (&self.question, &self.message) {
                (Some((_, prompt)), _) => cursor = Some(prompt.render(canvas, footer)),
                (None, Some(message)) => message.render(canvas, footer),
                (None, None) => footer::render_hints(canvas, footer, self.hints()),
            }
        }
        if theme::is_colour_refused() {
            theme::remove_colour(canvas.buffer);
        }
        self.targets = targets;
        if let Some(cursor) = cursor {
            frame.set_cursor_position(cursor);
        }
    }

    fn render_above_footer(&mut self, canvas: &mut Canvas, mut area: Rect) {
        let view = &self.view;
        let status = &self.watcher.status;
        view.with_ledger(|ledger| {
            let header = Header {
                ledger,
                status,
                screen: self.screen,
                is_paused: self.traffic.is_paused(),
            };
            header.render(canvas, &mut area);
        });
        match (&mut self.overlay, &mut self.detail, self.screen) {
            (Some(overlay), ..) => overlay.render(canvas, area, status),
            (_, Some(detail), _) => detail.render(canvas, area, status),
            (.., Screen::Traffic) => {
                let preview =
                    view.with_ledger(|ledger| self.traffic.render(canvas, area, ledger, status));
                self.traffic.render_preview(canvas, preview, status);
            }
            (.., Screen::Defects) => {
                view.with_ledger(|ledger| self.defects.render(canvas, area, ledger, status));
            }
            (.., Screen::Rules) => {
                view.with_ledger(|ledger| self.rules.render(canvas, area, ledger));
            }
            (.., Screen::Coverage) => {
                view.with_ledger(|ledger| self.coverage.render(canvas, area, ledger));
            }
            (.., Screen::Health) => {
                view.with_ledger(|ledger| self.health.render(canvas, area, ledger, status));
            }
        }
    }

    /// Still says how things stand.
    fn render_tiny(&self, canvas: &mut Canvas, area: Rect) {
        let mut page = Page::within(area);
        for (label, _, style) in banners(&self.watcher.status) {
            page.paragraph(label, theme::badge(style));
        }
        self.view.with_ledger(|ledger| {
            page.paragraph(
                &totals(ledger.tally()),
                theme::of_label(Label::of_run(
                    ledger.tally(),
                    !self.watcher.status.files.losses.is_empty(),
                )),
            );
        });
        let advice = format!("The window is too small: it needs {MIN_COLUMNS}x{MIN_ROWS}.");
        page.paragraph(&advice, theme::MUTED);
        canvas.lines(area, &page.lines);
    }

    fn hints(&self) -> Vec<Hint> {
        let back = ("Esc", "back", Command::Back);
        let mut hints = match (&self.overlay, &self.detail, self.screen) {
            (Some(overlay), ..) if matches!(overlay.content, Content::Curl(_)) => {
                return vec![back, ("s", "save", Command::Save)];
            }
            (Some(_), ..) => return vec![back],
            (_, Some(detail), _) => return detail.hints(),
            (.., Screen::Traffic) => self.traffic.hints(),
            (.., Screen::Rules) => Rules::hints(),
            (.., Screen::Coverage) => Coverage::hints(),
            (.., Screen::Health) => Health::hints(),
            (.., Screen::Defects) => Defects::hints(),
        };
        let status = &self.watcher.status;
        let pause = match status.speed {
            _ if status.phase == Phase::Ended && !self.traffic.is_paused() => vec![],
            None if self.traffic.is_paused() => vec![("Space", "resume", Command::Pause)],
            None => vec![("Space", "pause", Command::Pause)],
            Some(Speed::Paused) => vec![
                ("Space", "play", Command::Pause),
                (".", "step", Command::Step),
            ],
            Some(_) => vec![
                ("Space", "pause", Command::Pause),
                ("+-", "speed", Command::ChangeSpeed(Forward)),
            ],
        };
        hints.extend(pause);
        if self.view.injections().is_some() {
            hints.push(("i", "inject", Command::Inject));
        }
        hints.extend([
            ("w", "report", Command::Report),
            ("q", "quit", Command::Close),
        ]);
        if self.screen == Screen::Traffic {
            hints.extend([("a", "note", Command::Note), ("c", "curl", Command::Curl)]);
        }
        hints
    }
}

fn conclude(report: JoinHandle<anyhow::Result<PathBuf>>) -> anyhow::Result<String> {
    let ended = report.join();
    let path = ended.map_err(|_| anyhow::anyhow!("writing the report ended abnormally"))??;
    Ok(format!("wrote {}", path.display()))
}
