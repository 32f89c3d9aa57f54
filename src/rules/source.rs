//! The text of packs, from the binary or from the user's folders.

use std::borrow::Cow;
use std::fmt;
use std::fs;
use std::io::{self, Cursor};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use include_dir::{Dir, include_dir};

use super::pack::Origin;
use crate::decode;

pub const MAIN_FILE: &str = "pack.yaml";
/// The release whose packs are kept in `rules/<RELEASE>.zip`, for the extensions that were written for them.
pub const RELEASE: &str = "0.1.0";

static RULES: Dir = include_dir!("$CARGO_MANIFEST_DIR/rules");

/// The text of a pack, and of the folders that extend it.
#[derive(Clone, Debug, Hash)]
pub struct PackSource {
    /// The pack's own, `pack.yaml` first and the rest by name; then the released ones; then each extension's.
    pub files: Vec<SourceFile>,
    /// Where in `files` the pack is as it was released. Only an extended pack has that.
    pub released: Range<usize>,
    /// Where each extension's files are in `files`, in the order in which they apply.
    pub extensions: Vec<Range<usize>>,
}

/// One YAML file of a pack.
#[derive(Clone, Debug, Hash)]
pub struct SourceFile {
    /// Within the pack, with forward slashes.
    pub name: String,
    /// As messages show it.
    pub path: String,
    pub text: Cow<'static, str>,
}

impl PackSource {
    pub fn built_in() -> impl Iterator<Item = Self> {
        RULES.dirs().map(|pack| {
            let mut files = Vec::new();
            embedded_files(pack, pack.path(), &mut files);
            Self::of(files)
        })
    }

    /// The packs at `path`: a pack's folder, a folder of those, or a single file.
    pub fn read(path: &Path) -> anyhow::Result<Vec<Self>> {
        let cannot_read = || format!("cannot read the rules at {}", path.display());
        if fs::metadata(path).with_context(cannot_read)?.is_file() {
            return Ok(vec![Self::of(vec![SourceFile::read(
                path,
                MAIN_FILE.to_owned(),
            )?])]);
        }
        let mut folders = vec![path.to_owned()];
        if !path.join(MAIN_FILE).is_file() {
            folders = entries(path).with_context(cannot_read)?;
            folders.retain(|folder| folder.join(MAIN_FILE).is_file());
        }
        if folders.is_empty() {
            bail!(
                "{} holds no {MAIN_FILE}, and nor does any folder in it",
                path.display()
            );
        }
        let pack = |folder: &PathBuf| {
            let mut files = Vec::new();
            folder_files(folder, "", &mut files)?;
            Ok(Self::of(files))
        };
        folders.iter().map(pack).collect()
    }

    pub fn of(mut files: Vec<SourceFile>) -> Self {
        files.sort_by(|a, b| (a.name != MAIN_FILE, &a.name).cmp(&(b.name != MAIN_FILE, &b.name)));
        Self {
            released: files.len()..files.len(),
            files,
            extensions: Vec::new(),
        }
    }

    pub fn main(&self) -> &SourceFile {
        &self.files[0]
    }

    /// Without those of its extensions.
    pub fn own_files(&self) -> &[SourceFile] {
        &self.files[..self.released.start]
    }

    /// The file and line, as messages show them.
    pub fn place(&self, origin: Origin) -> String {
        format!("{}:{}", self.files[origin.file].path, origin.line)
    }

    /// This pack, which is called `name`, with one more extension.
    pub fn extended_by(&self, name: &str, mut extension: Self) -> anyhow::Result<Self> {
        let mut extended = self.clone();
        let has_history =
            |file: &SourceFile| file.text.lines().any(|line| line.starts_with("renamed:"));
        if self.extensions.is_empty() && self.files.iter().any(has_history) {
            extended.files.extend(released_files(name)?);
            extended.released.end = extended.files.len();
        }
        let start = extended.files.len();
        extension.files[0].name = EXTENSION_FILE.to_owned();
        extended.files.append(&mut extension.files);
        extended.extensions.push(start..extended.files.len());
        Ok(extended)
    }
}

impl SourceFile {
    pub fn read(path: &Path, name: String) -> anyhow::Result<Self> {
        let cannot_read = || format!("cannot read {}", path.display());
        if fs::metadata(path).with_context(cannot_read)?.len() > MAX_FILE_BYTES {
            bail!(
                "{} is larger than {} MiB",
                path.display(),
                MAX_FILE_BYTES >> 20
            );
        }
        let bytes = fs::read(path).with_context(cannot_read)?;
        let text = decode::text::decode(&bytes).map_err(|problem| {
            anyhow::anyhow!("{}: {problem}; save it as UTF-8", path.display())
        })?;
        Ok(Self {
            name,
            path: path.display().to_string(),
            text: text.replace("\r\n", "\n").replace('\r', "\n").into(),
        })
    }

    pub fn holds_examples(&self) -> bool {
        self.name.starts_with("examples/")
    }

    pub fn is_extension(&self) -> bool {
        self.name == EXTENSION_FILE
    }

    pub fn error(&self, line: usize, message: impl Into<String>) -> PackError {
        let text = line
            .checked_sub(1)
            .and_then(|index| self.text.lines().nth(index));
        PackError(Box::new(Details {
            path: self.path.clone(),
            line,
            excerpt: text.map(|text| text.trim_end().chars().take(MAX_EXCERPT).collect()),
            message: message.into(),
            hint: None,
        }))
    }

    /// The first line from `start` on that holds `word`; a field's text may run over many.
    pub fn line_with(&self, start: usize, word: &str) -> usize {
        let mut lines = self
            .text
            .lines()
            .skip(start.saturating_sub(1))
            .take(MAX_FIELD_LINES);
        start + lines.position(|line| line.contains(word)).unwrap_or(0)
    }

    /// The line, from `start` on, on which `text` ends. YAML may have folded it, so spaces do not count.
    pub fn line_ending(&self, start: usize, text: &str) -> Option<usize> {
        let wanted: String = text.split_whitespace().collect();
        let mut seen = String::new();
        let lines = self.text.lines().skip(start.saturating_sub(1));
        let position = lines.take(MAX_FIELD_LINES).position(|line| {
            seen.extend(line.split_whitespace());
            seen.contains(&wanted)
        });
        position.map(|position| start + position)
    }
}

/// The files that the pack `name` had when it was released.
fn released_files(name: &str) -> anyhow::Result<Vec<SourceFile>> {
    let archive = RULES
        .get_file(format!("{RELEASE}.zip"))
        .context("the released packs are missing")?;
    let mut archive = zip::ZipArchive::new(Cursor::new(archive.contents()))?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index(index)?;
        let path = member.enclosed_name().unwrap_or_default();
        if let Ok(inside) = path.strip_prefix(name)
            && is_yaml(inside)
        {
            let inside = inside.to_string_lossy().replace('\\', "/");
            files.push(SourceFile {
                path: format!("{name}-{RELEASE}/{inside}"),
                name: inside,
                text: io::read_to_string(member)?.into(),
            });
        }
    }
    Ok(files)
}

fn is_yaml(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        ending.eq_ignore_ascii_case("yaml") || ending.eq_ignore_ascii_case("yml")
    })
}

fn embedded_files(folder: &Dir<'static>, pack: &Path, files: &mut Vec<SourceFile>) {
    for file in folder.files().filter(|file| is_yaml(file.path())) {
        let name = file.path().strip_prefix(pack).unwrap_or(file.path());
        files.push(SourceFile {
            name: name.to_string_lossy().replace('\\', "/"),
            path: format!("rules/{}", file.path().display()),
            text: file.contents_utf8().unwrap_or_default().into(),
        });
    }
    folder
        .dirs()
        .for_each(|inner| embedded_files(inner, pack, files));
}

fn folder_files(folder: &Path, prefix: &str, files: &mut Vec<SourceFile>) -> anyhow::Result<()> {
    for path in entries(folder).with_context(|| format!("cannot read {}", folder.display()))? {
        let name = format!(
            "{prefix}{}",
            path.file_name().unwrap_or_default().to_string_lossy()
        );
        if path.is_dir() && name.matches('/').count() < MAX_FOLDER_DEPTH {
            folder_files(&path, &format!("{name}/"), files)?;
        } else if is_yaml(&path) {
            files.push(SourceFile::read(&path, name)?);
        }
    }
    Ok(())
}

/// In order, without hidden ones such as an editor's working copies.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

/// A mistake in a pack, shown with its line.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct PackError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    path: String,
    line: usize,
    excerpt: Option<String>,
    message: String,
    hint: Option<String>,
}

impl PackError {
    /// Its place and message, on one line.
    pub fn summary(&self) -> String {
        format!("{}:{}: {}", self.0.path, self.0.line, self.0.message)
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.path, self.line, self.message)?;
        if let Some(excerpt) = &self.excerpt {
            write!(f, "\n{:>6} | {excerpt}", self.line)?;
        }
        match &self.hint {
            Some(hint) => write!(f, "\n  hint: {hint}"),
            None => Ok(()),
        }
    }
}

/// What the `pack.yaml` of a folder that extends a pack is called inside that pack.
const EXTENSION_FILE: &str = "~extension";
const MAX_FILE_BYTES: u64 = 16 << 20;
const MAX_FOLDER_DEPTH: usize = 4;
const MAX_EXCERPT: usize = 160;
const MAX_FIELD_LINES: usize = 60;
