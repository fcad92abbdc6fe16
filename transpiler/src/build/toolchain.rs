//! Finds rustc and cargo, and starts them clear of the user's own build settings.

use std::io::{BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;
use std::{env, fs};

use super::cache::{Cache, key};
use super::error::{At, BuildError, Result};

/// The processors that a binary must run on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cpu {
    /// This one, with all its instructions.
    Native,
    /// Any of this architecture.
    Portable,
}

impl Cpu {
    pub(super) fn flag(self) -> Option<&'static str> {
        (self == Cpu::Native).then_some("-Ctarget-cpu=native")
    }

    /// Tells apart machines that share a cache, so that none is given instructions that it lacks.
    pub(crate) fn identity(self) -> String {
        let instructions = || {
            let lines = BufReader::new(fs::File::open("/proc/cpuinfo").ok()?).lines();
            lines
                .map_while(|line| line.ok())
                .find(|line| line.starts_with("flags") || line.starts_with("Features"))
        };
        let instructions = if self == Cpu::Native { instructions() } else { None };
        format!("{} {} {self:?} {instructions:?}", env::consts::OS, env::consts::ARCH)
    }
}

/// The real rustc, rather than rustup's proxy, which is slower and changes with the current folder.
#[derive(Debug, Hash)]
pub(super) struct Toolchain {
    rustc: PathBuf,
    /// Changes when rustc is updated in place.
    installed: SystemTime,
    pub host: String,
}

impl Toolchain {
    /// The toolchain that this cache has used so far if it is still there, or else the one on the PATH.
    pub fn find(cache: &Cache) -> Result<Toolchain> {
        let record = cache.store().join(format!("toolchain-{}", key(&Cpu::Portable.identity())));
        if let Some(known) = fs::read_to_string(&record).ok().and_then(|text| Toolchain::of_record(&text)) {
            return Ok(known);
        }
        let scratch = cache.scratch()?;
        let text = discover(scratch.path())?;
        let missing = || BuildError::NoToolchain("rustc is not in the folder that it reports".to_owned());
        let toolchain = Toolchain::of_record(&text).ok_or_else(missing)?;
        let draft = scratch.path().join("toolchain");
        fs::write(&draft, text).at("write", &draft)?;
        cache.publish(&draft, &record)?;
        Ok(toolchain)
    }

    /// Reads the host's name and the system root, on a line each.
    fn of_record(text: &str) -> Option<Toolchain> {
        let (host, sysroot) = text.split_once('\n')?;
        let rustc = Path::new(sysroot).join("bin/rustc").with_extension(env::consts::EXE_EXTENSION);
        let installed = rustc.metadata().ok()?.modified().ok()?;
        Some(Toolchain { rustc, installed, host: host.to_owned() })
    }

    pub fn rustc(&self) -> Command {
        command(&self.rustc)
    }

    /// Variables outrank every `.cargo/config.toml` above the cache. The settings of registries are kept.
    pub fn cargo(&self, cpu: Cpu, target: &Path) -> Command {
        let beside = self.rustc.with_file_name("cargo").with_extension(env::consts::EXE_EXTENSION);
        let mut cargo = command(if beside.exists() { &beside } else { Path::new("cargo") });
        let flags: Vec<_> = ["--cap-lints=allow"].into_iter().chain(cpu.flag()).collect();
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).env("CARGO_INCREMENTAL", "0");
        cargo.env("RUSTC", &self.rustc).env("RUSTC_WRAPPER", "").env("RUSTC_WORKSPACE_WRAPPER", "");
        cargo.env("CARGO_TARGET_DIR", target).env("CARGO_BUILD_BUILD_DIR", target);
        cargo
    }
}

fn command(program: &Path) -> Command {
    let mut command = Command::new(program);
    for (name, _) in env::vars_os() {
        let foreign = ["CARGO_PROFILE_", "CARGO_MAKEFLAGS", "MAKEFLAGS", "MFLAGS", "RUSTFLAGS"];
        if foreign.iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes())) {
            command.env_remove(name);
        }
    }
    command.stdin(Stdio::null());
    command
}

fn discover(folder: &Path) -> Result<String> {
    let ask = |tool: &str, question: &str| {
        let cause = match command(Path::new(tool)).arg(question).current_dir(folder).output() {
            Ok(output) if output.status.success() => {
                return Ok(String::from_utf8_lossy(&output.stdout).trim_end().to_owned());
            }
            Ok(output) => format!("does not work: {}", String::from_utf8_lossy(&output.stderr).trim_end()),
            Err(cause) if cause.kind() == ErrorKind::NotFound => "was not found".to_owned(),
            Err(cause) => format!("cannot be started: {cause}"),
        };
        Err(BuildError::NoToolchain(format!("`{tool}` {cause}")))
    };
    ask("cargo", "--version")?;
    let about = ask("rustc", "-vV")?;
    let field = |name| about.lines().find_map(|line| line.strip_prefix(name)).unwrap_or_default();
    let release = field("release: ");
    if version(release) < version(env!("CARGO_PKG_RUST_VERSION")) {
        return Err(BuildError::NoToolchain(format!("rustc {release} is too old")));
    }
    Ok(format!("{}\n{}", field("host: "), ask("rustc", "--print=sysroot")?))
}

fn version(text: &str) -> Vec<u32> {
    text.split('.').take(2).map_while(|part| part.parse().ok()).collect()
}
