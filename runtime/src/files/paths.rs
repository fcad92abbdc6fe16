//! Paths of a script, which never leave the data folder.

use std::fmt::Display;
use std::path::{Component, Path, PathBuf};

use crate::library::quoted;
use crate::{Failure, fail};

/// How the names of staged outputs begin. No pattern matches them.
pub const STAGED: &str = ".envision-staged-";

pub struct DataFolder(PathBuf);

impl DataFolder {
    pub fn open(data: &Path) -> Result<DataFolder, Failure> {
        let data = if data.as_os_str().is_empty() { Path::new(".") } else { data };
        match data.canonicalize() {
            Ok(root) => Ok(DataFolder(root)),
            Err(error) => fail!("The data folder {} cannot be opened: {error}.", data.display()),
        }
    }

    pub fn root(&self) -> &Path {
        &self.0
    }

    /// Where a normal path is on disk, with links followed as far as it exists.
    pub fn locate(&self, path: &str) -> Result<PathBuf, Failure> {
        let mut place = self.0.clone();
        for name in path.split('/').filter(|name| !name.is_empty()) {
            place.push(name);
            if place.is_symlink() {
                place =
                    place.canonicalize().map_err(|error| failed(path, "a link cannot be followed", error))?;
            }
        }
        if !place.starts_with(&self.0) {
            fail!("{path} leaves the data folder through a link.");
        }
        Ok(place)
    }
}

/// The path with a leading `/`, and with no `//`, `.` or `..`.
pub fn normal(path: &str) -> Result<String, Failure> {
    let mut names = Vec::new();
    for name in path.split('/').filter(|name| !matches!(*name, "" | ".")) {
        // Other systems have more ways to spell a root or a parent.
        let is_plain = Path::new(name).components().eq([Component::Normal(name.as_ref())]);
        if name.contains(char::is_control) {
            fail!("The path {} holds a control character.", quoted(path));
        } else if is_plain {
            names.push(name);
        } else if name != ".." || names.pop().is_none() {
            fail!("The path {} leaves the data folder.", quoted(path));
        }
    }
    Ok(format!("/{}", names.join("/")))
}

/// A failure of the system, or of a format's library, on a file.
pub fn failed(path: &str, what: &str, cause: impl Display) -> Failure {
    Failure::new(format!("{path}: {what}: {}.", cause.to_string().trim_end_matches('.')))
}

pub fn unreadable(path: &str, cause: impl Display) -> Failure {
    failed(path, "the file cannot be read", cause)
}

pub fn unwritable(path: &str, cause: impl Display) -> Failure {
    failed(path, "the file cannot be written", cause)
}
