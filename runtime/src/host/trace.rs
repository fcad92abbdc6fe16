//! The files that a run depends on, noted for `envision run --watch`.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Names the file that gets the notes. Without it nothing is noted.
pub const VARIABLE: &str = "ENVISION_TRACE";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// A file that is read or looked for, or a folder that is listed.
    Read,
    Written,
}

pub fn note(access: Access, path: &Path) {
    let Some(trace) = std::env::var_os(VARIABLE) else { return };
    let record = format!("{}{}\0", if access == Access::Read { 'r' } else { 'w' }, path.display());
    // A lost note costs a rerun at worst, which is no reason to fail this run.
    let _ = File::options().append(true).open(trace).and_then(|mut file| file.write_all(record.as_bytes()));
}

/// The paths that the text of a trace notes for one kind of access.
pub fn noted(trace: &str, access: Access) -> impl Iterator<Item = PathBuf> {
    let mark = if access == Access::Read { 'r' } else { 'w' };
    trace.split('\0').filter_map(move |record| record.strip_prefix(mark)).map(PathBuf::from)
}
