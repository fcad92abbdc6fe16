//! Why there is no binary, and what to do about it.

use std::path::{Path, PathBuf};
use std::process::Output;
use std::{fmt, io};

pub(super) type Result<T> = std::result::Result<T, BuildError>;

/// How much of rustc's complaint about generated code is shown.
const MAX_RUSTC_LINES: usize = 60;

#[derive(Debug)]
pub enum BuildError {
    /// Cargo or rustc is missing or too old; the text says which.
    NoToolchain(String),
    NoCacheFolder,
    /// Cargo has printed the cause.
    Runtime,
    /// Rustc was stopped by its surroundings: no linker, no memory, no room.
    Machine(String),
    /// Rustc rejected generated code.
    Bug(String),
    /// The output would replace something that is not ours to replace.
    Occupied(PathBuf, &'static str),
    Io {
        action: &'static str,
        path: PathBuf,
        cause: io::Error,
    },
}

impl BuildError {
    pub(super) fn of_rustc(output: &Output) -> Self {
        let printed = String::from_utf8_lossy(&output.stderr);
        let shown = printed.lines().take(MAX_RUSTC_LINES).collect::<Vec<_>>().join("\n");
        let of_machine =
            ["error: linker `", "error: linking with", "error: could not write", "error: failed to write"];
        if output.status.code().is_none() {
            BuildError::Machine(format!("{}\n{shown}", output.status))
        } else if printed.lines().any(|line| of_machine.iter().any(|start| line.starts_with(start))) {
            BuildError::Machine(shown)
        } else {
            BuildError::Bug(shown)
        }
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            BuildError::NoToolchain(cause) => write!(
                f,
                "{cause}\nhelp: scripts are compiled with cargo and rustc {} or later; install them from \
                 https://rustup.rs and put them on the PATH\nnote: `envision check` and the binaries \
                 of `envision build` work without them",
                env!("CARGO_PKG_RUST_VERSION")
            ),
            BuildError::NoCacheFolder => {
                f.write_str("there is no folder for the cache\nhelp: name one in the variable ENVISION_CACHE")
            }
            BuildError::Runtime => f.write_str(
                "cargo could not build the runtime, for the reason above\nhelp: this needs a C linker, \
                 and the network the first time; `envision clean` starts afresh",
            ),
            BuildError::Machine(cause) => write!(
                f,
                "rustc could not finish the binary: {cause}\nhelp: it needs a C linker (`cc`), memory \
                 and room in the cache; `envision clean` starts afresh"
            ),
            BuildError::Bug(cause) => write!(
                f,
                "rustc rejected the code generated for this script. This is a bug in envision, not in \
                 the script; please report it with the script and the text below. `envision emit` \
                 writes the code.\n\n{cause}"
            ),
            BuildError::Occupied(path, what) => {
                write!(f, "`{}` {what}\nhelp: give another name to `-o`", path.display())
            }
            BuildError::Io { action, path, cause } => {
                write!(f, "cannot {action} `{}`: {cause}", path.display())
            }
        }
    }
}

impl std::error::Error for BuildError {}

/// Names the action and the file of an I/O error.
pub(super) trait At<T> {
    fn at(self, action: &'static str, path: &Path) -> Result<T>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, action: &'static str, path: &Path) -> Result<T> {
        self.map_err(|cause| BuildError::Io { action, path: path.to_owned(), cause })
    }
}
