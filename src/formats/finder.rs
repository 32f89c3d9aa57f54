//! Turns the paths that a user gave into the inputs under them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::Progress;
use super::archive::Archive;
use super::sniff::{Content, Sniffed};
use super::source::{Source, Stream, Unknown};
use crate::capture::{Capture, Manifest};

/// An input that has been found and not yet read.
///
/// A file is closed again until its turn, since a folder may hold thousands.
pub enum Found {
    Capture(Capture, u64),
    File(PathBuf, Option<Manifest>),
    /// A pipe can be opened only once.
    Pipe(Source),
}

impl Found {
    pub fn manifest(&self) -> Option<Manifest> {
        match self {
            Self::Capture(capture, _) => Some(capture.manifest().clone()),
            Self::File(_, manifest) => manifest.clone(),
            Self::Pipe(source) => source.manifest(),
        }
    }

    pub fn open(self, progress: &Progress) -> anyhow::Result<Source> {
        match self {
            Self::Capture(capture, length) => Source::capture(&capture, length),
            Self::File(path, _) => open_file(&path, progress),
            Self::Pipe(source) => Ok(source),
        }
    }
}

pub fn find(paths: &[PathBuf], progress: &Progress) -> anyhow::Result<Vec<Found>> {
    let pipes = paths.iter().filter(|path| *path == Path::new("-"));
    ensure!(
        pipes.count() < 2,
        "standard input (-) can be read only once"
    );
    let mut finder = Finder {
        found: Vec::new(),
        visited: HashSet::new(),
        progress,
    };
    for path in paths {
        finder.visited.clear();
        finder.named(path)?;
    }
    Ok(finder.found)
}

struct Finder<'a> {
    found: Vec<Found>,
    /// Links can lead back to a folder above.
    visited: HashSet<PathBuf>,
    progress: &'a Progress,
}

impl Finder<'_> {
    fn named(&mut self, path: &Path) -> anyhow::Result<()> {
        if path == Path::new("-") {
            ensure!(
                !io::stdin().is_terminal(),
                "`-` reads standard input, which is a terminal; pipe a file in"
            );
            return self.pipe("standard input", Box::new(io::stdin()));
        }
        let metadata = fs::metadata(path).with_context(|| cannot_read(path))?;
        if metadata.is_file() {
            return self.file(path, metadata.len());
        }
        if !metadata.is_dir() {
            let pipe = File::open(path).with_context(|| cannot_read(path))?;
            return self.pipe(&path.to_string_lossy(), Box::new(pipe));
        }
        let before = self.found.len();
        self.folder(path)?;
        ensure!(
            self.found.len() > before,
            "{} holds no capture, HAR file, XML, EDIFACT or e-mail",
            path.display()
        );
        Ok(())
    }

    fn pipe(&mut self, name: &str, stream: Stream) -> anyhow::Result<()> {
        self.progress.expect(None);
        let counted = Box::new(self.progress.counting(stream));
        self.found.push(Found::Pipe(Source::open(name, counted)?));
        Ok(())
    }

    fn file(&mut self, path: &Path, length: u64) -> anyhow::Result<()> {
        let manifest = open_file(path, &Progress::default())?.manifest();
        self.progress.expect(Some(length));
        self.found.push(Found::File(path.to_owned(), manifest));
        Ok(())
    }

    fn folder(&mut self, path: &Path) -> anyhow::Result<()> {
        if Capture::is_at(path) {
            return self.capture(path);
        }
        let real = fs::canonicalize(path).with_context(|| cannot_read(path))?;
        if !self.visited.insert(real) {
            self.skip(path, "it was read already, through a link");
            return Ok(());
        }
        let listed = fs::read_dir(path).and_then(|entries| {
            let paths = entries.map(|entry| Ok(entry?.path()));
            paths.collect::<io::Result<Vec<_>>>()
        });
        let mut entries = listed.with_context(|| cannot_read(path))?;
        entries.sort();
        entries.iter().try_for_each(|entry| self.entry(entry))
    }

    /// What is plainly something else is skipped, but a broken input is still an error.
    fn entry(&mut self, path: &Path) -> anyhow::Result<()> {
        let name = path.file_name().unwrap_or_default();
        match fs::metadata(path) {
            _ if name.as_encoded_bytes().starts_with(b".") => self.skip(path, "it is hidden"),
            Err(_) if path.is_symlink() => self.skip(path, "it is a link to nothing"),
            Err(error) => return Err(error).with_context(|| cannot_read(path)),
            Ok(metadata) if metadata.is_dir() => self.folder(path)?,
            Ok(metadata) if !metadata.is_file() => self.skip(path, "it is not a file"),
            Ok(metadata) => {
                if let Err(error) = self.file(path, metadata.len()) {
                    self.progress.warn(Unknown::as_warning(error)?);
                }
            }
        }
        Ok(())
    }

    fn capture(&mut self, path: &Path) -> anyhow::Result<()> {
        let capture = Capture::open(path)?;
        let length = capture.reader()?.length()?;
        if let lost @ 1.. = capture.manifest().lost {
            self.progress.warn(format!(
                "{}: {lost} of the relayed exchanges could not be recorded",
                path.display()
            ));
        }
        self.progress.expect(Some(length));
        self.found.push(Found::Capture(capture, length));
        Ok(())
    }

    fn skip(&self, path: &Path, reason: &str) {
        let warning = format!("skipped {}: {reason}", path.display());
        self.progress.warn(warning);
    }
}

/// A zip is read where it lies; anything else is a stream.
fn open_file(path: &Path, progress: &Progress) -> anyhow::Result<Source> {
    let open = || File::open(path).with_context(|| cannot_read(path));
    let name = path.to_string_lossy();
    let sniffed = Sniffed::new(Box::new(progress.counting(open()?)));
    let sniffed = sniffed.with_context(|| cannot_read(path))?;
    if sniffed.content != Content::Zip {
        return Source::sniffed(&name, sniffed);
    }
    let file = open()?;
    progress.advance(file.metadata()?.len().saturating_sub(sniffed.length));
    Ok(Source::Archive(Box::new(Archive::open(&name, file)?)))
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}
