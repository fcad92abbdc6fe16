//! Generated Rust to a native binary. Knows nothing of the language.
//!
//! Cargo builds the runtime once. Each script is then one call of rustc against those libraries, so
//! scripts build side by side, and a script that was built before starts neither tool.

mod cache;
mod error;
mod export;
mod libraries;
mod runtime;
mod toolchain;

pub use cache::{Cache, Limits};
pub use error::BuildError;
pub use export::{copy_binary, write_crate};
pub use runtime::Runtime;
pub use toolchain::Cpu;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use cache::{Shelf, key};
use error::{At, Result};
use libraries::Libraries;
use toolchain::Toolchain;

use crate::emit::Generated;

/// A binary in the cache. `clean` waits until this is dropped, or until the process becomes that binary.
#[derive(Debug)]
pub struct Binary {
    pub path: PathBuf,
    /// Whether it was there already.
    pub cached: bool,
    _in_use: File,
}

/// The binary of a script: from the cache, or else compiled and left there.
pub fn build(script: &Generated, runtime: &Runtime, cpu: Cpu, cache: &Cache) -> Result<Binary> {
    let _in_use = cache.open()?;
    let mut features = script.features.clone();
    features.sort_unstable();
    features.dedup();
    let flags = rustc_flags(script, cpu);
    let name = key(&(runtime.fingerprint, cpu.identity(), &features, &flags, &script.source));
    let path = cache.entry(Shelf::Binaries, &name).with_extension(std::env::consts::EXE_EXTENSION);

    let cached = cache.touch(&path);
    if !cached {
        let toolchain = Toolchain::find(cache)?;
        let libraries = Libraries::get(runtime, &features, cpu, &toolchain, cache)?;
        let scratch = cache.scratch()?;
        let compiled = compile(&script.source, &flags, &libraries, &toolchain, scratch.path())?;
        cache.publish(&compiled, &path)?;
        cache.trim();
    }
    Ok(Binary { path, cached, _in_use })
}

fn rustc_flags(script: &Generated, cpu: Cpu) -> Vec<&'static str> {
    let mut flags = vec!["--edition=2024", "--crate-name=script", "--cap-lints=allow", "--color=never"];
    // The level of optimisation must not change what a script does.
    flags.extend(["-Cdebug-assertions=off", "-Coverflow-checks=off"]);
    // One unit lets every helper be inlined without a second round of link-time optimisation.
    flags.extend(["-Ccodegen-units=1", "-Cembed-bitcode=no", "-Cstrip=symbols"]);
    flags.push(if script.optimize { "-Copt-level=3" } else { "-Copt-level=0" });
    flags.extend(cpu.flag());
    flags
}

fn compile(
    source: &str,
    flags: &[&str],
    libraries: &Libraries,
    toolchain: &Toolchain,
    folder: &Path,
) -> Result<PathBuf> {
    let main = folder.join("main.rs");
    fs::write(&main, source).at("write", &main)?;
    let mut rustc = toolchain.rustc();
    rustc.current_dir(folder).arg("main.rs").args(flags).args(libraries.flags());
    let output = rustc.output().at("start", Path::new(rustc.get_program()))?;
    if !output.status.success() {
        return Err(BuildError::of_rustc(&output));
    }
    Ok(folder.join("script").with_extension(std::env::consts::EXE_EXTENSION))
}
