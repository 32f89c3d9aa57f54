//! Turns the paths that a user gave into the inputs under them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::Progress;
use super::archive::Archive;
use super::sniff::{Content, Sniffed};
use super::source::{Source, Stream, Unknown, is_named_har, read_whole};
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
        body_files: HashSet::new(),
        progress,
    };
    finder.note_body_files(paths);
    for path in paths {
        if finder.body_files.contains(path) {
            continue;
        }
        finder.visited.clear();
        finder.named(path)?;
    }
    Ok(finder.found)
}

struct Finder<'a> {
    found: Vec<Found>,
    /// Links can lead back to a folder above.
    visited: HashSet<PathBuf>,
    /// The files that hold the bodies of the HAR files seen so far.
    body_files: HashSet<PathBuf>,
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
        self.note_body_files(&entries);
        entries.retain(|entry| !self.body_files.contains(entry));
        entries.iter().try_for_each(|entry| self.entry(entry))
    }

    /// Costs a pass over each HAR, so it is done only where something else lies beside them.
    fn note_body_files(&mut self, paths: &[PathBuf]) {
        let is_har = |path: &&PathBuf| is_named_har(&path.to_string_lossy()) && path.is_file();
        if paths.iter().all(|path| is_har(&path)) {
            return;
        }
        for har in paths.iter().filter(is_har) {
            let source = open_file(har, &Progress::default());
            let names = source.map(Source::body_file_names).unwrap_or_default();
            self.body_files
                .extend(names.iter().map(|name| har.with_file_name(name)));
        }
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
        let har = path.to_owned();
        let beside = move |name: &str| read_body_file(&har.with_file_name(name));
        return Ok(Source::sniffed(&name, sniffed)?.with_body_files(Box::new(beside)));
    }
    let file = open()?;
    progress.advance(file.metadata()?.len().saturating_sub(sniffed.length));
    Ok(Source::Archive(Box::new(Archive::open(&name, file)?)))
}

/// A link could lead anywhere, so only a plain file is read.
fn read_body_file(path: &Path) -> Option<Vec<u8>> {
    fs::symlink_metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)?;
    read_whole("", File::open(path).ok()?).ok()
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}
