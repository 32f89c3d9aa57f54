//! A capture's folder.

use std::collections::BTreeMap;
use std::fs::{self, DirBuilder, File, OpenOptions, TryLockError};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};

use super::frame::Head;
use super::{Manifest, Reader, Writer};

/// The latest note on each exchange, by id.
pub type Notes = BTreeMap<u64, String>;

/// One recorded session: a folder with a manifest, a journal and notes.
#[derive(Clone, Debug)]
pub struct Capture {
    folder: PathBuf,
    manifest: Manifest,
}

impl Capture {
    /// Whether `folder` is a capture, though perhaps a damaged or newer one.
    pub fn is_at(folder: &Path) -> bool {
        folder.join(JOURNAL).is_file() || folder.join(MANIFEST).is_file()
    }

    /// Whether `file` is one that a capture cannot do without.
    pub fn owns(file: &Path) -> bool {
        std::fs::canonicalize(file).is_ok_and(|file| {
            let is_own = |name| {
                [MANIFEST, JOURNAL, NOTES]
                    .map(std::ffi::OsStr::new)
                    .contains(&name)
            };
            file.file_name().is_some_and(is_own) && file.parent().is_some_and(Self::is_at)
        })
    }

    /// Opens a capture for reading, which changes nothing and works while it is being recorded.
    pub fn open(folder: &Path) -> anyhow::Result<Self> {
        fs::metadata(folder).with_context(|| format!("cannot read {}", folder.display()))?;
        let manifest = if has_lost_manifest(folder) {
            Manifest {
                is_assumed: true,
                ..Manifest::default()
            }
        } else {
            ensure!(
                folder.join(MANIFEST).is_file(),
                "{} is not a capture: it has no {MANIFEST}",
                folder.display()
            );
            Manifest::read(&folder.join(MANIFEST))?
        };
        Ok(Self {
            manifest,
            folder: folder.to_owned(),
        })
    }

    /// Takes the sole right to record into `folder`, which is new, empty or a capture.
    ///
    /// `manifest` replaces an earlier one, except for what stays true of the earlier exchanges.
    pub fn create_or_continue(folder: &Path, manifest: Manifest) -> anyhow::Result<Writer> {
        let cannot = || format!("cannot record into {}", folder.display());
        // Nobody knows whether its earlier part holds secrets, so no new manifest could be true.
        ensure!(
            !has_lost_manifest(folder),
            "{}: its {MANIFEST} is missing or empty; choose another folder",
            cannot()
        );
        let continued = folder.join(MANIFEST).exists();
        if continued {
            // A newer format is refused before anything is touched.
            Self::open(folder)?;
            ensure!(
                folder.join(JOURNAL).exists(),
                "{}: its {JOURNAL} is missing; choose another folder",
                cannot()
            );
        } else {
            create_private_folder(folder).with_context(cannot)?;
        }
        let journal = private_file().open(folder.join(JOURNAL));
        let journal = journal.with_context(cannot)?;
        lock(&journal).with_context(cannot)?;
        let manifest = if continued {
            manifest.continuing(&Self::open(folder)?.manifest)
        } else {
            manifest
        };
        manifest.write(&folder.join(MANIFEST))?;
        let folder = folder.to_owned();
        Writer::new(Self { folder, manifest }, journal)
    }

    pub fn path(&self) -> &Path {
        &self.folder
    }

    /// The manifest as it stood when the capture was opened.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// Changes the manifest on disk. Only the process that records should.
    pub fn update_manifest(&self, change: impl FnOnce(&mut Manifest)) -> anyhow::Result<()> {
        let path = self.folder.join(MANIFEST);
        let mut manifest = Manifest::read(&path)?;
        change(&mut manifest);
        manifest
            .write(&path)
            .or_else(|error| manifest.write_in_place(&path).map_err(|_| error))
    }

    /// Counts exchanges that an earlier recorder lost without knowing.
    pub(super) fn add_lost(&mut self, count: u64) -> anyhow::Result<()> {
        self.manifest.lost = self.manifest.lost.saturating_add(count);
        self.update_manifest(|manifest| manifest.lost = self.manifest.lost)
    }

    pub fn reader(&self) -> anyhow::Result<Reader> {
        let warning = self.manifest.is_assumed.then(|| {
            let path = self.folder.join(MANIFEST);
            format!(
                "{} is missing or empty, so the capture's packs, facts and waivers are unknown; \
                 give them again with --pack, --set and gridtap.toml",
                path.display()
            )
        });
        Reader::open(self.journal(), Vec::from_iter(warning))
    }

    pub(super) fn journal(&self) -> PathBuf {
        self.folder.join(JOURNAL)
    }

    /// Sets the note on an exchange; empty text removes it. Any process may, at any time.
    pub fn add_note(&self, id: u64, text: &str) -> anyhow::Result<()> {
        ensure!(
            text.len() <= MAX_NOTE_BYTES,
            "a note can hold {MAX_NOTE_BYTES} bytes, and this one has {}",
            text.len()
        );
        let path = self.folder.join(NOTES);
        let text = text.to_owned();
        // One write keeps the line whole; its leading break ends a line that a crash tore.
        let line = format!("\n{}", serde_json::to_string(&Note { id, text })?);
        private_file()
            .open(&path)
            .and_then(|mut file| file.write_all(line.as_bytes()))
            .with_context(|| format!("cannot write {}", path.display()))
    }

    pub fn notes(&self) -> anyhow::Result<Notes> {
        let path = self.folder.join(NOTES);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            read => read.with_context(|| format!("cannot read {}", path.display()))?,
        };
        let mut notes = Notes::new();
        for line in crate::decode::text::lossy(&bytes).lines() {
            if let Ok(Note { id, text }) = serde_json::from_str(line) {
                notes.insert(id, text);
            }
        }
        notes.retain(|_, text| !text.is_empty());
        Ok(notes)
    }
}

#[derive(Serialize, Deserialize)]
struct Note {
    id: u64,
    text: String,
}

/// Whether `folder` has a journal of ours, and a manifest that is missing or empty.
fn has_lost_manifest(folder: &Path) -> bool {
    let is_lost = match fs::read(folder.join(MANIFEST)) {
        // A power cut can leave a file of the right length that holds only zeros.
        Ok(bytes) => bytes.trim_ascii().iter().all(|&byte| byte == 0),
        Err(error) => error.kind() == ErrorKind::NotFound,
    };
    let first_head = || File::open(folder.join(JOURNAL)).and_then(|journal| Head::at(&journal, 0));
    is_lost && matches!(first_head(), Ok(Some(_)))
}

fn create_private_folder(folder: &Path) -> anyhow::Result<()> {
    if let Some(parent) = folder.parent() {
        fs::create_dir_all(parent)?;
    }
    match DirBuilder::new().mode(0o700).create(folder) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
        created => return Ok(created?),
    }
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name();
        // A start that was killed may have left an empty journal or a hidden scratch file.
        let harmless = name.as_encoded_bytes().starts_with(b".")
            || name == "lost+found"
            || name == JOURNAL && entry.metadata()?.len() == 0;
        ensure!(
            harmless,
            "it holds other files and is not a capture; name a new or empty folder"
        );
    }
    // The folder may be someone else's, such as a mounted volume; the files are private anyway.
    let _ = fs::set_permissions(folder, fs::Permissions::from_mode(0o700));
    Ok(())
}

fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.append(true).create(true).mode(0o600);
    options
}

/// The system drops the lock with the process, however that ends.
fn lock(journal: &File) -> anyhow::Result<()> {
    // A reader holds the lock for an instant to learn whether anyone is recording.
    for _ in 0..LOCK_TRIES {
        match journal.try_lock() {
            Ok(()) => return Ok(()),
            Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_PAUSE),
            Err(TryLockError::Error(error)) => return Err(error.into()),
        }
    }
    bail!("another gridtap is already recording there; stop it, or name another --capture folder")
}

const MANIFEST: &str = "capture.json";
const JOURNAL: &str = "journal";
const NOTES: &str = "notes.jsonl";
const MAX_NOTE_BYTES: usize = 16 << 10;
const LOCK_TRIES: u32 = 20;
const LOCK_PAUSE: Duration = Duration::from_millis(10);
