//! Takes the terminal over, and gives it back however the dashboard ends.

use crate::util::text::escape_control;
use std::io::{self, IsTerminal, Write};
use std::panic::{self, PanicHookInfo};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use base64::prelude::{BASE64_STANDARD, Engine};
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;
use rustix::io::Errno;

/// Clicks and the wheel only: crossterm's own command also reports every movement.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

/// Panics of other threads that are kept to be shown; later ones are dropped.
const MAX_PANICS: usize = 10;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);
static PANICS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// The terminal in raw mode, on its alternate screen. Dropping it restores the terminal.
pub struct Terminal(ratatui::Terminal<CrosstermBackend<Output>>);

impl Terminal {
    pub fn take() -> io::Result<Self> {
        let backend = CrosstermBackend::new(Output(Vec::new()));
        let mut taken = Self(ratatui::Terminal::new(backend)?);
        watch_for_panics();
        terminal::enable_raw_mode()?;
        IS_TAKEN.store(true, Ordering::SeqCst);
        let output = taken.0.backend_mut();
        // Pasted text must not be taken for keys.
        execute!(output, EnterAlternateScreen, EnableBracketedPaste)?;
        taken.clear()?;
        taken.set_mouse(true)?;
        Ok(taken)
    }

    /// False once a panic has given the terminal back.
    pub fn is_taken(&self) -> bool {
        IS_TAKEN.load(Ordering::SeqCst)
    }

    pub fn draw(&mut self, render: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.0.draw(render).map(drop)
    }

    /// Makes the next frame start from an empty screen.
    pub fn clear(&mut self) -> io::Result<()> {
        // ratatui's own `clear` asks for the cursor's place, which not every terminal answers.
        let size = self.0.size()?;
        self.0.resize(size.into())
    }

    pub fn set_mouse(&mut self, is_on: bool) -> io::Result<()> {
        self.send(if is_on { MOUSE_ON } else { MOUSE_OFF })
    }

    /// By OSC 52, which also works over SSH.
    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        self.send(&format!("\x1b]52;c;{}\x07", BASE64_STANDARD.encode(text)))
    }

    fn send(&mut self, sequence: &str) -> io::Result<()> {
        let output = self.0.backend_mut();
        output.write_all(sequence.as_bytes())?;
        output.flush()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

/// SIGHUP does not always tell: it may be ignored, or stop at the shell.
pub fn has_hung_up() -> bool {
    !io::stdout().is_terminal()
}

/// A terminal that is closing gives EIO a moment before it stops being one.
pub fn is_hang_up(error: &io::Error) -> bool {
    has_hung_up() || Errno::from_io_error(error) == Some(Errno::IO)
}

/// What other threads have panicked with while the dashboard was up.
pub fn panics() -> MutexGuard<'static, Vec<String>> {
    PANICS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Only a panic of this thread or the main one ends the dashboard. The judge, the recorder and
/// the relay's tasks contain theirs, so those are shown on the screen and printed afterwards.
fn watch_for_panics() {
    let dashboard = thread::current().id();
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic: &PanicHookInfo| {
        let thread = thread::current();
        if thread.id() == dashboard || thread.name() == Some("main") {
            give_back();
        }
        if !IS_TAKEN.load(Ordering::SeqCst) {
            return print(panic);
        }
        let mut panics = panics();
        let name = thread.name().unwrap_or("unnamed");
        if panics.len() < MAX_PANICS {
            panics.push(format!("thread '{name}' {panic}").replace('\n', " "));
        }
    }));
}

/// Errors are ignored, since a terminal that has gone needs nothing.
fn give_back() {
    let mut out = io::stdout().lock();
    if !IS_TAKEN.swap(false, Ordering::SeqCst) {
        return;
    }
    let _ = write!(out, "{MOUSE_OFF}");
    let _ = execute!(
        out,
        DisableBracketedPaste,
        LeaveAlternateScreen,
        cursor::Show
    );
    let _ = terminal::disable_raw_mode();
    for panic in panics().drain(..) {
        let _ = writeln!(io::stderr(), "{}", escape_control(&panic));
    }
}

/// Sends a frame in one write, and nothing once the terminal has been given back.
struct Output(Vec<u8>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let frame = std::mem::take(&mut self.0);
        let mut out = io::stdout().lock();
        if IS_TAKEN.load(Ordering::SeqCst) {
            out.write_all(&frame)?;
            out.flush()?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    const INSIDE: &str = "GRIDTAP_TEST_INSIDE_TERMINAL";

    /// It runs itself again in a pseudo-terminal, where the panics happen.
    #[test]
    fn only_a_panic_that_ends_the_dashboard_gives_the_terminal_back() {
        if std::env::var_os(INSIDE).is_some() {
            let mut terminal = Terminal::take().unwrap();
            for _ in 0..=MAX_PANICS {
                thread::spawn(|| panic!("contained")).join().unwrap_err();
            }
            terminal.send("still drawing").unwrap();
            std::mem::forget(terminal);
            panic!("fatal");
        }
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--nocapture", "only_a_panic_that_ends_the_dashboard"]);
        command.env(INSIDE, "1");
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut output = String::new();
        (pty.master
            .try_clone_reader()
            .unwrap()
            .read_to_string(&mut output))
        .unwrap();
        assert!(!child.wait().unwrap().success());

        let (during, after) = output.split_once("\x1b[?1049l").unwrap();
        assert!(during.contains("still drawing") && !during.contains("panicked"));
        // A line ends with a carriage return only once raw mode is off.
        assert_eq!(after.matches("contained\r\n").count(), MAX_PANICS);
        assert!(after.contains("fatal\r\n"), "{after}");
    }
}
