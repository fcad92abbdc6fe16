//! Finding, copying and comparing the files of a script.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::Verdict;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are inside the workspace")
}

/// What a folder holds, in order. One that is absent holds nothing.
pub fn children(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let expand = |path: PathBuf| if path.is_dir() { files_under(&path) } else { vec![path] };
    children(folder).into_iter().flat_map(expand).collect()
}

pub fn relative(path: &Path, root: &Path) -> String {
    path.strip_prefix(root).unwrap_or(path).display().to_string().replace('\\', "/")
}

/// A copy of a data folder, for a run to write in.
pub fn scratch_copy(folder: &Path) -> TempDir {
    let scratch = TempDir::new().expect("a temporary folder");
    for file in files_under(folder) {
        let copy = scratch.path().join(relative(&file, folder));
        fs::create_dir_all(copy.parent().expect("a file has a folder")).expect("a writable folder");
        fs::write(copy, fs::read(file).expect("readable data")).expect("a writable folder");
    }
    scratch
}

/// Every file of `expected` must be in `data`, equal but for line ends.
pub fn compare_written(expected: &Path, data: &Path) -> Verdict {
    for file in files_under(expected) {
        let name = relative(&file, expected);
        let wanted = fs::read(&file).expect("a readable file");
        let written = fs::read(data.join(&name)).map_err(|_| format!("{name} was not written"))?;
        if !lines(&wanted).eq(lines(&written)) {
            return Err(format!("{name} differs; it holds:\n{}", String::from_utf8_lossy(&written)));
        }
    }
    Ok(())
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines.map(|line| line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line))
}
