//! The text of packs, from the binary or from the user's folders.

use std::borrow::Cow;
use std::fmt;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use include_dir::{Dir, include_dir};

use crate::decode;

pub const MAIN_FILE: &str = "pack.yaml";

/// The text of a pack, and of the folders that extend it.
#[derive(Clone, Debug, Hash)]
pub struct PackSource {
    /// The pack's own, `pack.yaml` first and the rest by name; then those of each extension.
    pub files: Vec<SourceFile>,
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
        static RULES: Dir = include_dir!("$CARGO_MANIFEST_DIR/rules");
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
            files,
            extensions: Vec::new(),
        }
    }

    pub fn main(&self) -> &SourceFile {
        &self.files[0]
    }

    /// This pack with one more extension.
    pub fn extended_by(&self, mut extension: Self) -> Self {
        extension.files[0].name = EXTENSION_FILE.to_owned();
        let mut extended = self.clone();
        extended.files.append(&mut extension.files);
        extended
            .extensions
            .push(self.files.len()..extended.files.len());
        extended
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
        PackError(Box::new(Mistake {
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

    /// The list entry that starts at `line`, as it is written.
    pub fn entry_at(&self, line: usize) -> String {
        let indent = |line: &str| line.len() - line.trim_start().len();
        let mut lines = self.text.lines().skip(line.saturating_sub(1));
        let first = lines.next().unwrap_or_default();
        let depth = indent(first);
        let rest = lines.take_while(|line| line.trim().is_empty() || indent(line) > depth);
        let all = std::iter::once(first)
            .chain(rest)
            .map(|line| line.get(depth..).unwrap_or_default());
        all.collect::<Vec<_>>().join("\n").trim_end().to_owned()
    }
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
fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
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
pub struct PackError(Box<Mistake>);

#[derive(Clone, Debug)]
struct Mistake {
    path: String,
    line: usize,
    excerpt: Option<String>,
    message: String,
    hint: Option<String>,
}

impl PackError {
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }
}

impl fmt::Display for Mistake {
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
