//! A capture's `index` folder: a lock, a sled database, and a marker that says it is complete.
//!
//! The marker is written last, by a run that ended well. An index without one is never trusted.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};

use super::page_store::make_private;
use crate::judge::Settings;

const FOLDER: &str = "index";
const LOCK: &str = "lock";
const MARKER: &str = "seal.json";

/// Raised whenever the stored form of a row, a conversation or the tally changes.
const LAYOUT: u32 = 2;

/// All that an index depends on. An index made from other inputs is stale.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct IndexInputs {
    layout: u32,
    gridtap: String,
    rules: u64,
    settings: Settings,
    journal_bytes: u64,
}

impl IndexInputs {
    pub fn new(rules: u64, settings: &Settings, journal_bytes: u64) -> Self {
        Self {
            layout: LAYOUT,
            gridtap: env!("CARGO_PKG_VERSION").to_owned(),
            rules,
            settings: settings.clone(),
            journal_bytes,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct CompletionMarker {
    #[serde(rename = "stamp")]
    inputs: IndexInputs,
    database: PathBuf,
    digest: u32,
}

/// The folder, held against other processes.
pub struct IndexDir {
    path: PathBuf,
    _lock: File,
}

impl IndexDir {
    /// `None` where another process holds it or the capture is read-only.
    pub fn claim(capture: &Path) -> Option<Self> {
        let path = capture.join(FOLDER);
        remove_strays(&path, true).ok()?;
        fs::create_dir_all(&path).ok()?;
        let mut options = File::options();
        let lock = options.append(true).create(true).open(path.join(LOCK));
        let lock = lock.ok()?;
        lock.try_lock().ok()?;
        make_private(&path);
        Some(Self { path, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The database's folder and digest, if it is complete and was made from `inputs`.
    pub fn completed(&self, inputs: &IndexInputs) -> anyhow::Result<Option<(PathBuf, u32)>> {
        let text = match fs::read(self.path.join(MARKER)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            text => text?,
        };
        let marker: CompletionMarker =
            serde_json::from_slice(&text).context("its marker cannot be read")?;
        let name = marker.database.file_name().context("its marker is wrong")?;
        let database = self.path.join(name);
        let present = fs::symlink_metadata(&database).is_ok_and(|found| found.is_dir());
        ensure!(present, "its database is missing");
        Ok((marker.inputs == *inputs).then_some((database, marker.digest)))
    }

    pub fn mark_complete(
        &self,
        inputs: IndexInputs,
        database: &Path,
        digest: u32,
    ) -> anyhow::Result<()> {
        let marker = CompletionMarker {
            inputs,
            database: database.file_name().unwrap_or_default().into(),
            digest,
        };
        let file = tempfile::NamedTempFile::new_in(&self.path)?;
        fs::write(file.path(), serde_json::to_vec(&marker)?)?;
        file.persist(self.path.join(MARKER))?;
        Ok(())
    }

    /// Removes what earlier runs left.
    pub fn clear(&self) -> io::Result<()> {
        for entry in fs::read_dir(&self.path)? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                fs::remove_dir_all(entry.path())?;
            } else if entry.file_name() != LOCK {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(())
    }
}

/// Files are written and deleted in here, and a capture may come from anyone, so no link may lead
/// elsewhere. Nothing that gridtap makes is removed, so this is safe without the lock.
fn remove_strays(path: &Path, is_top: bool) -> io::Result<()> {
    let Ok(found) = fs::symlink_metadata(path) else {
        return Ok(());
    };
    if found.is_dir() {
        fs::read_dir(path)?.try_for_each(|entry| remove_strays(&entry?.path(), false))
    } else if is_top || !found.is_file() {
        fs::remove_file(path)
    } else {
        Ok(())
    }
}
