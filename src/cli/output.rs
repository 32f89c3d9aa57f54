//! Where commands write: files that must not be an input, and a pipe whose reader may leave early.

use std::io::{self, ErrorKind, StdoutLock, Write};

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use crate::capture::Capture;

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

/// Says before the work, rather than after it, that a file cannot be written or must not be.
pub fn ensure_free(output: Option<&Path>, inputs: &[PathBuf]) -> anyhow::Result<()> {
    let Some(output) = output else {
        return Ok(());
    };
    let name = output.display();
    let folder = output
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    ensure!(
        folder.is_none_or(Path::is_dir),
        "cannot write {name}: its folder does not exist"
    );
    ensure!(!output.is_dir(), "cannot write {name}: it is a folder");
    ensure!(
        !is_input(output, inputs),
        "cannot write {name}: it is an input"
    );
    ensure!(
        !Capture::owns(output),
        "cannot write {name}: it is part of a capture"
    );
    Ok(())
}

pub fn ensure_new_capture(capture: Option<&Path>, inputs: &[PathBuf]) -> anyhow::Result<()> {
    let own_input = capture.filter(|capture| is_input(capture, inputs));
    own_input.map_or(Ok(()), |capture| {
        anyhow::bail!("cannot record into {}: it is an input", capture.display())
    })
}

fn is_input(path: &Path, inputs: &[PathBuf]) -> bool {
    fs::canonicalize(path).is_ok_and(|path| {
        inputs
            .iter()
            .flat_map(fs::canonicalize)
            .any(|input| input == path)
    })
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
    if text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
