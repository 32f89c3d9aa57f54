//! The terminal dashboard.
//!
//! ```text
//!  1 Traffic  2 Rules  3 Coverage  4 Health  5 Defects    recording    header: tabs,
//!   FAIL            ADR pass  1,204 pass                               the score of each role,
//!  1,204 exchanges  DH  FAIL  1 defect: a date is malformed            and any banners
//! ─ Traffic ─────────────────────────────────────────── following ─
//!  a screen, the detail of one exchange, or an overlay such as the help
//!  Enter open  n next failure  / filter  ? help                       footer: keys or a prompt
//! ```
//!
//! The judge waits while the ledger is locked, so the lock is held only to lay out a frame or to
//! search one slice, and never while writing to the terminal or reading the journal.

mod app;
mod canvas;
mod command;
mod completion;
mod coverage;
mod curl;
mod defects;
mod detail;
mod footer;
mod header;
mod health;
mod listing;
mod overlay;
mod page;
mod prompt;
mod rules;
mod scores;
mod search;
mod status;
mod terminal;
mod text;
mod theme;
mod traffic;

use std::time::{Duration, Instant};

use anyhow::Context;
use crossterm::event;

use self::app::{App, Effect};
use self::terminal::Terminal;
use crate::session::View;

/// How often the session is looked at, and so the most often that traffic causes a frame.
const TICK: Duration = Duration::from_millis(200);

/// The pause between slices of a search, in which the judge can take the ledger.
const SEARCH_PAUSE: Duration = Duration::from_millis(1);

/// The shortest wait for a key. With none at all, crossterm does not look for one.
const GLANCE: Duration = Duration::from_millis(1);

/// Blocks until the user leaves, the terminal hangs up or `view.is_stopping()`.
pub fn run(view: &View) -> anyhow::Result<()> {
    let mut app = App::new(view.clone());
    let shown = Terminal::take().and_then(|terminal| show(&mut app, view, terminal));
    app.finish();
    match shown {
        Err(error) if terminal::is_hang_up(&error) => Ok(()),
        shown => shown.context("cannot use the terminal (--headless needs none)"),
    }
}

fn show(app: &mut App, view: &View, mut terminal: Terminal) -> std::io::Result<()> {
    let mut ticked = Instant::now();
    let mut is_stale = true;
    while !view.is_stopping() && terminal.is_taken() && !terminal::has_hung_up() {
        let was_searching = app.is_searching();
        app.search();
        is_stale |= was_searching && !app.is_searching();
        if is_stale || ticked.elapsed() >= TICK {
            ticked = Instant::now();
            if app.refresh() || is_stale || was_searching {
                terminal.draw(|frame| app.render(frame))?;
            }
            is_stale = false;
        }
        let idle = TICK.saturating_sub(ticked.elapsed());
        let mut wait = if app.is_searching() {
            SEARCH_PAUSE
        } else {
            idle.max(GLANCE)
        };
        while event::poll(wait)? {
            is_stale = true;
            wait = GLANCE;
            match app.handle(event::read()?) {
                Some(Effect::Repeatable) => continue,
                Some(Effect::Quit) => return Ok(()),
                Some(Effect::Clear) => terminal.clear()?,
                Some(Effect::Mouse(is_on)) => terminal.set_mouse(is_on)?,
                Some(Effect::Copy(text)) => terminal.copy(&text)?,
                None => {}
            }
            break;
        }
    }
    Ok(())
}
