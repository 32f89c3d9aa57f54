//! The sled database behind a ledger. It is opened only when the first page leaves memory.

use std::fs::File;
use std::os::unix::fs::PermissionsExt;
use std::panic;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};

use super::index_dir::IndexDir;

/// sled's default is 1 GB. The ledger keeps the pages that it is using by itself.
const SLED_CACHE_BYTES: u64 = 2 << 20;

const RELEASE_TIMEOUT: Duration = Duration::from_secs(2);

/// Holds the pages that have left memory, by key.
pub struct PageStore {
    open: OnceLock<Open>,
    /// The checksums of all values, combined so that order does not matter.
    digest: AtomicU32,
    /// `None` for a temporary ledger. Last, since its lock must outlive the database.
    pub index_dir: Option<Arc<IndexDir>>,
}

struct Open {
    database: sled::Db,
    folder: Folder,
}

/// Removed when dropped, unless a completion marker names it.
struct Folder {
    path: PathBuf,
    kept: OnceLock<()>,
}

impl PageStore {
    pub fn new(index_dir: Option<Arc<IndexDir>>) -> Self {
        Self {
            open: OnceLock::new(),
            digest: AtomicU32::new(0),
            index_dir,
        }
    }

    /// Opens a completed database, and reads all of it to be sure that it is what was saved.
    pub fn reopen(index_dir: Arc<IndexDir>, path: PathBuf, digest: u32) -> anyhow::Result<Self> {
        let read = || -> anyhow::Result<sled::Db> {
            await_release(&path);
            let database = open_database(&path)?;
            let mut found = 0;
            for entry in database.iter() {
                let (key, value) = entry?;
                found ^= checksum(&key, &value);
            }
            ensure!(found == digest);
            Ok(database)
        };
        // sled answers some kinds of damage with a panic.
        let database = panic::catch_unwind(read)
            .ok()
            .and_then(Result::ok)
            .context("its database is not as it was saved")?;
        let folder = Folder {
            path,
            kept: OnceLock::from(()),
        };
        Ok(Self {
            open: OnceLock::from(Open { database, folder }),
            digest: AtomicU32::new(digest),
            index_dir: Some(index_dir),
        })
    }

    pub fn get(&self, key: &[u8]) -> anyhow::Result<sled::IVec> {
        let value = self.open()?.database.get(key);
        let value = value.context("cannot read the index")?;
        value.context("a page of the index is missing")
    }

    pub fn put(&self, key: &[u8], value: Vec<u8>) -> anyhow::Result<()> {
        let open = self.open()?;
        let added = checksum(key, &value);
        let old = open.database.insert(key, value);
        let old = old.with_context(|| open.cannot_write())?;
        let removed = old.map_or(0, |old| checksum(key, &old));
        self.digest.fetch_xor(added ^ removed, Ordering::Relaxed);
        Ok(())
    }

    /// Makes it outlast the process, and gives its folder and digest.
    pub fn keep(&self) -> anyhow::Result<(&Path, u32)> {
        let open = self.open()?;
        open.database.flush().with_context(|| open.cannot_write())?;
        open.folder.kept.get_or_init(|| ());
        Ok((&open.folder.path, self.digest.load(Ordering::Relaxed)))
    }

    fn open(&self) -> anyhow::Result<&Open> {
        if let Some(open) = self.open.get() {
            return Ok(open);
        }
        let parent = match &self.index_dir {
            Some(index_dir) => index_dir.path().to_owned(),
            None => std::env::temp_dir(),
        };
        let open = Open::create(&parent)
            .with_context(|| format!("cannot make an index in {}", parent.display()))?;
        Ok(self.open.get_or_init(|| open))
    }
}

impl Open {
    fn create(parent: &Path) -> anyhow::Result<Self> {
        let folder = Folder {
            path: tempfile::TempDir::with_prefix_in("gridtap-index-", parent)?.keep(),
            kept: OnceLock::new(),
        };
        make_private(&folder.path);
        let database = open_database(&folder.path)?;
        Ok(Self { database, folder })
    }

    fn cannot_write(&self) -> String {
        format!("cannot write the index in {}", self.folder.path.display())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        match self.kept.get() {
            Some(()) => make_private(&self.path),
            None => drop(std::fs::remove_dir_all(&self.path)),
        }
    }
}

fn open_database(path: &Path) -> sled::Result<sled::Db> {
    let database = sled::Config::new()
        .path(path)
        .cache_capacity(SLED_CACHE_BYTES)
        .flush_every_ms(None)
        .open()?;
    make_private(path);
    Ok(database)
}

/// sled's threads hold its file for a moment after the last user has let go of the folder.
fn await_release(path: &Path) {
    let is_held = || File::open(path.join("db")).is_ok_and(|file| file.try_lock().is_err());
    let started = Instant::now();
    while is_held() && started.elapsed() < RELEASE_TIMEOUT {
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn checksum(key: &[u8], value: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(key);
    hasher.update(value);
    hasher.finalize()
}

/// sled has no setting for the mode of its files. Where this fails, the folder above is private.
pub fn make_private(path: &Path) {
    let mode = if path.is_dir() { 0o700 } else { 0o600 };
    let _ = std::fs::set_permissions(path, std::fs::Permissions::from_mode(mode));
    for entry in std::fs::read_dir(path).into_iter().flatten().flatten() {
        if entry.file_type().is_ok_and(|kind| !kind.is_symlink()) {
            make_private(&entry.path());
        }
    }
}
