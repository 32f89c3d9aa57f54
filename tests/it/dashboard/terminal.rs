//! The real binary in a pseudo-terminal, and what a terminal would show of it.

use std::io::{Read, Write};
use std::num::NonZero;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::support::Workspace;

/// Generous, since it only bounds a test that is already failing.
const PATIENCE: Duration = Duration::from_secs(120);

/// Every frame ends by hiding or showing the cursor.
const FRAME_ENDS: [&[u8]; 2] = [b"\x1b[?25l", b"\x1b[?25h"];

pub const ENTER: &str = "\r";
pub const TAB: &str = "\t";
pub const DOWN: &str = "\x1b[B";
pub const RIGHT: &str = "\x1b[C";
pub const END: &str = "\x1b[F";
/// In its unambiguous form, since a lone escape byte would join the key after it.
pub const ESCAPE: &str = "\x1b[27u";

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    /// Every byte that came, and how many of them the screen has been given.
    pub bytes: Vec<u8>,
    shown: usize,
}

impl Terminal {
    pub fn start(workspace: &Workspace, args: &[&str], size: (u16, u16)) -> Self {
        Self::start_with(workspace, args, size, &[])
    }

    pub fn start_with(
        workspace: &Workspace,
        args: &[&str],
        size: (u16, u16),
        variables: &[(&str, &str)],
    ) -> Self {
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_gridtap"));
        command.args(args);
        command.cwd(workspace.path(""));
        command.env_clear();
        let usual = [("TERM", "xterm-256color"), ("TZ", "UTC")];
        for (name, value) in usual.iter().chain(variables) {
            command.env(name, value);
        }
        let pty = native_pty_system().openpty(pty_size(size)).unwrap();
        let child = pty.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) =
            (pty.master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..length].to_vec());
            }
        });
        Self {
            child,
            keyboard: pty.master.take_writer().unwrap(),
            master: pty.master,
            output,
            parser: vt100::Parser::new(cells(size.1), cells(size.0), 0),
            bytes: Vec::new(),
            shown: 0,
        }
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Clicks on the first place that shows `text`.
    #[track_caller]
    pub fn click(&mut self, text: &str) -> &mut Self {
        let (column, row) = self.place_of(text);
        let at = format!("\x1b[<0;{};{}", column + 1, row + 1);
        self.press(&format!("{at}M{at}m"))
    }

    #[track_caller]
    pub fn place_of(&mut self, text: &str) -> (u16, u16) {
        let screen = self.sees(text);
        let before = &screen[..screen.find(text).unwrap()];
        let column = before.rsplit('\n').next().unwrap().chars().count();
        (column as u16, before.matches('\n').count() as u16)
    }

    /// Waits for the frame that follows, which starts from a cleared screen.
    pub fn resize(&mut self, size: (u16, u16)) -> &mut Self {
        (self.parser.screen_mut()).set_size(cells(size.1), cells(size.0));
        self.master.resize(pty_size(size)).unwrap();
        let start = self.shown;
        let deadline = Instant::now() + PATIENCE;
        while !(self.bytes[start..self.shown].windows(4)).any(|bytes| bytes == b"\x1b[2J") {
            assert!(self.read(deadline), "no frame came after resizing");
        }
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    /// Waits for a whole frame that shows `text`, and gives it.
    #[track_caller]
    pub fn sees(&mut self, text: &str) -> String {
        self.until(text, |screen| screen.contains(text))
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&str) -> bool) -> String {
        let deadline = Instant::now() + PATIENCE;
        while !holds(&self.text()) {
            assert!(
                self.read(deadline),
                "never saw {what:?} in:\n{}",
                self.text()
            );
        }
        self.text()
    }

    /// Waits for the end, and gives the exit code and what is left on the screen.
    #[track_caller]
    pub fn exit(&mut self) -> (u32, String) {
        let deadline = Instant::now() + PATIENCE;
        while self.read(deadline) {}
        assert!(
            Instant::now() < deadline,
            "it did not end:\n{}",
            self.text()
        );
        (self.child.wait().unwrap().exit_code(), self.text())
    }

    pub fn process_id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Shows whole frames only, until the output ends.
    fn read(&mut self, deadline: Instant) -> bool {
        let read = self
            .output
            .recv_timeout(deadline.saturating_duration_since(Instant::now()));
        self.bytes.extend(read.as_deref().unwrap_or_default());
        let fresh = &self.bytes[self.shown..];
        let whole = match read {
            Err(RecvTimeoutError::Disconnected) => Some(fresh.len()),
            _ => (fresh
                .windows(6)
                .rposition(|bytes| FRAME_ENDS.contains(&bytes)))
            .map(|at| at + 6),
        };
        self.parser.process(&fresh[..whole.unwrap_or(0)]);
        self.shown += whole.unwrap_or(0);
        read.is_ok()
    }

    fn text(&self) -> String {
        let rows = self.screen().rows(0, self.screen().size().1.get());
        let rows: Vec<_> = rows.map(|row| row.trim_end().to_owned()).collect();
        rows.join("\n")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

fn cells(count: u16) -> NonZero<u16> {
    NonZero::new(count).unwrap()
}

fn pty_size((cols, rows): (u16, u16)) -> PtySize {
    PtySize {
        cols,
        rows,
        ..PtySize::default()
    }
}
