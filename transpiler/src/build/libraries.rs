//! The runtime and its dependencies, built by cargo and set aside for rustc to link.

use std::ffi::OsString;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use serde_json::Value;

use super::cache::{Cache, Shelf, key, lock};
use super::error::{At, BuildError, Result};
use super::runtime::{Runtime, update};
use super::toolchain::{Cpu, Toolchain};

/// The profile has a name of its own and spells everything out, so that no setting for `release` applies.
const WORKSPACE: &str = r#"[workspace]
resolver = "3"
members = ["runtime"]

[profile.envision]
inherits = "release"
opt-level = 3
codegen-units = 16
debug = false
debug-assertions = false
overflow-checks = false
lto = false
panic = "unwind"
"#;

const RUNTIME_CRATE: &str = "envision_runtime";

/// A folder of libraries that never changes once it is there.
#[derive(Hash)]
pub(super) struct Libraries(PathBuf);

impl Libraries {
    pub fn get(
        runtime: &Runtime,
        features: &[&str],
        cpu: Cpu,
        tools: &Toolchain,
        cache: &Cache,
    ) -> Result<Self> {
        let machine = (tools, cpu.identity());
        let folder = cache.entry(Shelf::Libraries, &key(&(&machine, runtime.fingerprint, features)));
        if cache.touch(&folder) {
            return Ok(Libraries(folder));
        }
        // Every source and set of features shares this folder, and so the dependencies built in it.
        let workspace = cache.entry(Shelf::Cargo, &key(&machine));
        fs::create_dir_all(&workspace).at("create", &workspace)?;
        cache.touch(&workspace);
        let _alone = lock(&workspace.join("lock"), "another build of the runtime")?;
        if cache.touch(&folder) {
            return Ok(Libraries(folder));
        }

        let purpose = if cpu == Cpu::Native { "this processor" } else { "portable binaries" };
        let _ = writeln!(io::stderr(), "Building the runtime for {purpose}. Later scripts will reuse it.");
        runtime.unpack(&workspace.join("runtime"))?;
        update(&workspace.join("Cargo.toml"), WORKSPACE.as_bytes())?;
        update(&workspace.join("Cargo.lock"), runtime.lock.as_bytes())?;
        let messages = run_cargo(&workspace, features, cpu, tools)?;

        let scratch = cache.scratch()?;
        let draft = scratch.path().join("libraries");
        fs::create_dir(&draft).at("create", &draft)?;
        for (built, name) in messages.lines().filter_map(artifacts).flatten() {
            fs::copy(&built, draft.join(name)).at("copy", &built)?;
        }
        cache.publish(&draft, &folder)?;
        Ok(Libraries(folder))
    }

    /// The arguments that make rustc find them.
    pub fn flags(&self) -> Vec<OsString> {
        let joined = |start: &str, path: &Path| OsString::from_iter([start.as_ref(), path.as_os_str()]);
        let mut flags = vec!["-L".into(), joined("dependency=", &self.0)];
        for extension in ["rlib", "rmeta"] {
            let file = self.0.join(format!("lib{RUNTIME_CRATE}.{extension}"));
            if file.exists() {
                flags.extend(["--extern".into(), joined(&format!("{RUNTIME_CRATE}="), &file)]);
            }
        }
        flags
    }
}

/// Gives cargo's JSON messages. Its progress goes straight to the user.
fn run_cargo(workspace: &Path, features: &[&str], cpu: Cpu, tools: &Toolchain) -> Result<String> {
    let mut cargo = tools.cargo(cpu, &workspace.join("target"));
    cargo.current_dir(workspace).stderr(Stdio::inherit());
    cargo.args(["build", "--profile=envision", "--message-format=json-render-diagnostics"]);
    cargo.args(["--target", &tools.host, "--features", &features.join(",")]);
    match cargo.output() {
        Ok(output) if output.status.success() => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        Ok(_) => Err(BuildError::Runtime),
        Err(cause) if cause.kind() == ErrorKind::NotFound => {
            Err(BuildError::NoToolchain("`cargo` was not found".to_owned()))
        }
        Err(cause) => Err(cause).at("start", Path::new(cargo.get_program())),
    }
}

/// The library files that one of cargo's messages announces, each with the name to keep it under.
fn artifacts(message: &str) -> Option<Vec<(PathBuf, PathBuf)>> {
    let message: Value = serde_json::from_str(message).ok()?;
    let files: Vec<&Path> =
        message["filenames"].as_array()?.iter().filter_map(Value::as_str).map(Path::new).collect();
    // Rustc pairs a library with its metadata by name, and cargo drops the hash from only one of them.
    let name = Path::new(files.first()?.file_name()?);
    let named = |file: &Path| {
        let extension = file.extension()?.to_str()?;
        let is_library = ["rlib", "rmeta", std::env::consts::DLL_EXTENSION].contains(&extension);
        is_library.then(|| (file.to_owned(), name.with_extension(extension)))
    };
    Some(files.into_iter().filter_map(named).collect())
}
