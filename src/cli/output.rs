//! Standard output for commands whose reader may leave early.

use std::io::{self, ErrorKind, StdoutLock, Write};

use anyhow::Context;

/// A reader such as `head` that has seen enough is no error, so the exit code keeps its meaning.
pub fn print(write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let mut pipe = Pipe {
        out: io::stdout().lock(),
        is_closed: false,
    };
    match write(&mut pipe) {
        Err(_) if pipe.is_closed => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

struct Pipe {
    out: StdoutLock<'static>,
    is_closed: bool,
}

impl Pipe {
    fn note<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes);
        self.note(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.out.flush();
        self.note(flushed)
    }
}

/// `text` as one word of a command line that a user can paste.
pub fn shell_word(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "/._-:=@".contains(letter);
    match text.chars().all(is_plain) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
