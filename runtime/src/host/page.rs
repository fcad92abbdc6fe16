//! `--html` and `--open`: the page as a file, and in a browser.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Tile;
use crate::library::file_url;
use crate::tile::{Page, printable, write_page};

/// Writes the whole page or leaves the file as it was. Its name is the page's title.
pub fn save(file: &Path, data: &Path, tiles: &[Tile]) -> Result<(), String> {
    let draft = folder_of(file).join(format!(".envision-staged-{}-page", std::process::id()));
    let write = || {
        let title = file.file_stem().unwrap_or_default().to_string_lossy();
        let data_folder = relative(&folder_of(file).canonicalize()?, &data.canonicalize()?);
        let mut out = BufWriter::new(File::create_new(&draft)?);
        write_page(&mut out, Page { title: &title, data_folder: &data_folder }, tiles)?;
        out.flush()?;
        fs::rename(&draft, file.canonicalize().as_deref().unwrap_or(file))
    };
    write().map_err(|cause| {
        let _ = fs::remove_file(&draft);
        format!("cannot write `{}`: {cause}", file.display())
    })
}

/// Whether `--html` may write there. The extension keeps a slip from replacing a script or its data.
pub(super) fn is_page_path(file: &Path) -> bool {
    let is_html =
        file.extension().is_some_and(|end| ["html", "htm"].iter().any(|e| end.eq_ignore_ascii_case(e)));
    is_html && folder_of(file).is_dir() && file.metadata().ok().is_none_or(|present| present.is_file())
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The way from one folder to another, as a relative URL.
fn relative(from: &Path, to: &Path) -> String {
    let shared = from.iter().zip(to).take_while(|(from, to)| from == to).count();
    let up = from.iter().skip(shared).map(|_| "..".into());
    let path =
        up.chain(to.iter().skip(shared).map(|name| name.to_string_lossy())).collect::<Vec<_>>().join("/");
    file_url(&path).unwrap_or_default().trim_end_matches('/').replacen('~', ".", 1)
}

/// Hands the page to the program that `BROWSER` names, or to the system's. Without one it only warns.
pub fn open(file: &Path) {
    let usual = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    let program = std::env::var_os("BROWSER").filter(|name| !name.is_empty()).unwrap_or(usual.into());
    let start = |page: PathBuf| {
        Command::new(&program)
            .arg(page)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
    };
    // An absolute path cannot be taken for a flag.
    if let Err(cause) = std::path::absolute(file).and_then(start) {
        let message = format!("cannot start `{}` to open `{}`: {cause}", program.display(), file.display());
        let _ = writeln!(io::stderr(), "warning: {}", printable(&message));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_data_folder_is_found_from_the_page() {
        let way = |from, to| relative(Path::new(from), Path::new(to));
        assert_eq!(way("/a/b", "/a/b"), ".");
        assert_eq!(way("/a/b/c", "/a/my data"), "./../../my%20data");
    }
}
