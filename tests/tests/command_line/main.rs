//! The `envision` command and the build stage, seen from outside.

mod cache;
mod dependencies;
mod end_to_end;
mod files;
mod host;
mod limits;
mod usage;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// The cache that all the tests share, so that the runtime is built once.
fn shared_cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}

/// A user's folder, with an awkward name.
struct Project(TempDir);

impl Project {
    fn new() -> Self {
        Project(TempDir::with_prefix("my données ").unwrap())
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `envision` with the words of `line`, to be run in this folder.
    fn envision(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_envision-under-test"));
        command.args(line.split_whitespace()).current_dir(&self.0).env("ENVISION_CACHE", shared_cache());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }
}

struct Printed {
    out: String,
    errors: String,
}

impl Printed {
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    fn says(&self, words: &str) -> &Self {
        assert!(self.errors.contains(words), "no `{words}` in:\n{}", self.errors);
        self
    }
}

trait Exits {
    /// Runs to the end, which must come with this status.
    fn exits(&mut self, status: i32) -> Printed;
}

impl Exits for Command {
    #[track_caller]
    fn exits(&mut self, status: i32) -> Printed {
        let output = self.output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{self:?}\n{out}\n{errors}");
        Printed { out, errors }
    }
}
