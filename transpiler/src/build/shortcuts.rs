//! Other names for the binaries in the cache. Each is a file that holds the binary's own name, then a note.

use std::fs;

use super::Binary;
use super::cache::{Cache, Shelf};
use super::error::{At, Result};

impl Cache {
    pub(crate) fn remember(&self, name: &str, binary: &Binary, note: &str) -> Result<()> {
        let scratch = self.scratch()?;
        let (draft, target) = (scratch.path().join(name), binary.path.file_name().unwrap_or_default());
        fs::write(&draft, format!("{}\n{note}", target.display())).at("write", &draft)?;
        self.publish(&draft, &self.entry(Shelf::Shortcuts, name))
    }

    /// The binary of that name and its note, if both are still there.
    pub(crate) fn recall(&self, name: &str) -> Option<(Binary, String)> {
        let shortcut = self.entry(Shelf::Shortcuts, name);
        let text = fs::read_to_string(&shortcut).ok()?;
        let ((target, note), _in_use) = (text.split_once('\n')?, self.open().ok()?);
        let path = self.entry(Shelf::Binaries, target);
        (self.touch(&shortcut) && self.touch(&path))
            .then(|| (Binary { path, cached: true, _in_use }, note.to_owned()))
    }
}
