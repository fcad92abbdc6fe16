//! The runtime's source, which the compiler carries inside itself.

use std::fs;
use std::path::Path;

use super::cache::entries;
use super::error::{At, Result};

/// The crate that generated code links against.
#[derive(Debug)]
pub struct Runtime {
    /// A hash of the other fields.
    pub fingerprint: u128,
    /// The text of a `Cargo.lock` that covers every feature.
    pub lock: &'static str,
    /// Paths within the crate, and their contents.
    pub files: &'static [(&'static str, &'static [u8])],
}

impl Runtime {
    /// The runtime that this compiler was built with.
    pub fn embedded() -> &'static Runtime {
        static EMBEDDED: Runtime = include!(concat!(env!("OUT_DIR"), "/runtime.rs"));
        &EMBEDDED
    }

    /// Makes a folder hold this source and no other.
    pub(super) fn unpack(&self, folder: &Path) -> Result<()> {
        self.remove_strangers(folder, &folder.join("src"))?;
        self.files.iter().try_for_each(|(name, contents)| update(&folder.join(name), contents))
    }

    fn remove_strangers(&self, root: &Path, folder: &Path) -> Result<()> {
        for (path, metadata) in entries(folder) {
            if metadata.is_dir() {
                self.remove_strangers(root, &path)?;
            } else if !self.files.iter().any(|(name, _)| root.join(name) == path) {
                fs::remove_file(&path).at("remove", &path)?;
            }
        }
        Ok(())
    }
}

/// Writes a file unless it holds this already, since cargo rebuilds what has a newer date.
pub(super) fn update(path: &Path, contents: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|present| present == contents) {
        return Ok(());
    }
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, contents))
        .at("write", path)
}
