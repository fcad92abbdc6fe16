//! The cache on disk: its layout, its locks and its bounds.
//!
//! Binaries and libraries are made in a scratch folder and appear by one rename, so a killed build
//! leaves only scratch. The locks are the system's, and end with their process.

use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::hash::Hash;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

use super::error::{At, BuildError, Result};

/// Asks backup tools to skip the folder.
const CACHEDIR_TAG: &str = "Signature: 8a477f597d28d172789f06886806bc55\n";
/// No build lasts this long, so older scratch belongs to one that was killed.
const SCRATCH_LIFE: Duration = Duration::from_secs(24 * 3600);
const SHORTCUTS: u64 = 1000;

#[derive(Debug, Clone, Copy)]
pub(super) enum Shelf {
    /// One file for each script.
    Binaries,
    /// One small file for each text of a script that was run.
    Shortcuts,
    /// One file for each crate of optimised kernels.
    Kernels,
    /// One folder for each build of the runtime.
    Libraries,
    /// Cargo's own folders, which hold the runtime's built dependencies.
    Cargo,
    Scratch,
}

/// What the cache may hold. Beyond it, what was used longest ago goes.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub binary_bytes: u64,
    pub runtimes: u64,
    pub cargo_folders: u64,
    /// What was used this recently stays, since another process may be about to open it.
    pub grace: Duration,
}

#[derive(Debug)]
pub struct Cache {
    root: PathBuf,
    pub limits: Limits,
}

impl Cache {
    /// The folder that `ENVISION_CACHE` names, or else `envision` in the user's cache folder.
    pub fn of_user() -> Result<Cache> {
        let named = std::env::var_os("ENVISION_CACHE").filter(|path| !path.is_empty()).map(PathBuf::from);
        let usual = || Some(dirs::cache_dir()?.join("envision"));
        Cache::at(&named.or_else(usual).ok_or(BuildError::NoCacheFolder)?)
    }

    pub fn at(root: &Path) -> Result<Cache> {
        let grace = Duration::from_secs(600);
        let limits = Limits { binary_bytes: 1 << 30, runtimes: 8, cargo_folders: 4, grace };
        Ok(Cache { root: std::path::absolute(root).at("find", root)?, limits })
    }

    /// Removes all that was built, once the builds under way have ended. Gives the bytes freed.
    pub fn clean(&self) -> Result<u64> {
        let store = self.store();
        if !store.exists() {
            return Ok(0);
        }
        let _alone = lock(&self.lock_path(), "the builds under way")?;
        let bytes = size(&store);
        for (libraries, _) in entries(&self.shelf(Shelf::Libraries)) {
            self.discard(&libraries)?;
        }
        if store.exists() {
            fs::remove_dir_all(&store).at("remove", &store)?;
        }
        Ok(bytes)
    }

    /// All that we make is in one folder of our own, because the root may hold the user's files.
    pub(super) fn store(&self) -> PathBuf {
        self.root.join("envision-builds")
    }

    fn lock_path(&self) -> PathBuf {
        self.root.join("envision.lock")
    }

    fn shelf(&self, shelf: Shelf) -> PathBuf {
        self.store().join(match shelf {
            Shelf::Binaries => "binaries",
            Shelf::Shortcuts => "shortcuts",
            Shelf::Kernels => "kernels",
            Shelf::Libraries => "libraries",
            Shelf::Cargo => "cargo",
            Shelf::Scratch => "scratch",
        })
    }

    pub(super) fn entry(&self, shelf: Shelf, name: &str) -> PathBuf {
        self.shelf(shelf).join(name)
    }

    /// Keeps `clean` away while the result lives.
    pub(super) fn open(&self) -> Result<File> {
        fs::create_dir_all(&self.root).at("create the cache", &self.root)?;
        let path = self.lock_path();
        let file = lock_file(&path)?;
        file.lock_shared().at("lock", &path)?;
        let tag = self.store().join("CACHEDIR.TAG");
        if !tag.exists() {
            fs::create_dir_all(self.store())
                .and_then(|()| fs::write(&tag, CACHEDIR_TAG))
                .at("write", &tag)?;
        }
        Ok(file)
    }

    /// Whether an entry is there. If so it now counts as just used.
    pub(super) fn touch(&self, entry: &Path) -> bool {
        let _ = File::open(entry).and_then(|file| file.set_modified(SystemTime::now()));
        entry.exists()
    }

    pub(super) fn scratch(&self) -> Result<TempDir> {
        let shelf = self.shelf(Shelf::Scratch);
        fs::create_dir_all(&shelf).and_then(|()| TempDir::new_in(&shelf)).at("create a folder in", &shelf)
    }

    /// Moves a finished file or folder from scratch to its place.
    pub(super) fn publish(&self, finished: &Path, entry: &Path) -> Result<()> {
        let shelf = entry.parent().unwrap_or(&self.root);
        fs::create_dir_all(shelf).and_then(|()| fs::rename(finished, entry)).at("write", entry)
    }

    /// Removes an entry in one step, so that no half of it is ever taken for the whole.
    fn discard(&self, entry: &Path) -> Result<()> {
        let bin = self.scratch()?;
        fs::rename(entry, bin.path().join("discarded")).at("remove", entry)
    }

    /// Enforces the limits. What cannot be removed now is tried again after the next build.
    pub(super) fn trim(&self) {
        let Limits { binary_bytes, runtimes, cargo_folders, grace } = self.limits;
        self.trim_shelf(Shelf::Binaries, binary_bytes, fs::Metadata::len, grace);
        self.trim_shelf(Shelf::Shortcuts, SHORTCUTS, |_| 1, grace);
        self.trim_shelf(Shelf::Kernels, binary_bytes / 4, fs::Metadata::len, grace);
        self.trim_shelf(Shelf::Libraries, runtimes, |_| 1, grace);
        self.trim_shelf(Shelf::Cargo, cargo_folders, |_| 1, grace);
        self.trim_shelf(Shelf::Scratch, 0, |_| 1, SCRATCH_LIFE);
    }

    fn trim_shelf(&self, shelf: Shelf, limit: u64, weight: fn(&fs::Metadata) -> u64, grace: Duration) {
        let mut entries = entries(&self.shelf(shelf));
        entries.sort_by_key(|(_, metadata)| Reverse(metadata.modified().ok()));
        let mut total = 0;
        for (path, metadata) in entries {
            total += weight(&metadata);
            let idle = metadata.modified().ok().and_then(|used| used.elapsed().ok());
            if total > limit && idle.is_some_and(|idle| idle >= grace) {
                let _ = self.discard(&path);
            }
        }
    }
}

/// The name of the entry that these things determine.
pub(crate) fn key(things: &impl Hash) -> String {
    let mut hasher = xxhash_rust::xxh3::Xxh3::new();
    (env!("CARGO_PKG_VERSION"), things).hash(&mut hasher);
    format!("{:032x}", hasher.digest128())
}

/// Takes a lock for this process alone, and says so if that means waiting.
pub(super) fn lock(path: &Path, holder: &str) -> Result<File> {
    let file = lock_file(path)?;
    match file.try_lock() {
        Ok(()) => {}
        Err(TryLockError::Error(cause)) => return Err(cause).at("lock", path),
        Err(TryLockError::WouldBlock) => {
            let _ = writeln!(io::stderr(), "Waiting for {holder} to finish");
            file.lock().at("lock", path)?;
        }
    }
    Ok(file)
}

fn lock_file(path: &Path) -> Result<File> {
    File::options().read(true).append(true).create(true).open(path).at("open", path)
}

/// What a folder holds, without following links. One that cannot be read holds nothing.
pub(super) fn entries(folder: &Path) -> Vec<(PathBuf, fs::Metadata)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?))).collect()
}

fn size(folder: &Path) -> u64 {
    entries(folder)
        .iter()
        .map(|(path, metadata)| if metadata.is_dir() { size(path) } else { metadata.len() })
        .sum()
}
