//! Generated Rust to a native binary. Knows nothing of the language.
//!
//! Cargo builds the runtime once. Each script is then a few calls of rustc against those libraries, so
//! scripts build side by side, and a script that was built before starts neither tool.

mod cache;
mod error;
mod export;
mod libraries;
mod runtime;
mod rustc;
mod shortcuts;
mod toolchain;

pub use cache::Cache;
pub(crate) use cache::key;
pub use error::BuildError;
pub use export::{copy_binary, write_crate};
pub use runtime::Runtime;
pub use toolchain::Cpu;

use std::fs::File;
use std::path::PathBuf;

use cache::Shelf;
use error::Result;
use libraries::Libraries;
use rustc::Rustc;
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
    let name = key(&(runtime.fingerprint, cpu.identity(), &features, &script.source, &script.kernels));
    let path = cache.entry(Shelf::Binaries, &name).with_extension(std::env::consts::EXE_EXTENSION);

    let cached = cache.touch(&path);
    if !cached {
        let toolchain = Toolchain::find(cache)?;
        let libraries = Libraries::get(runtime, &features, cpu, &toolchain, cache)?;
        let rustc = Rustc { toolchain, libraries, cpu, cache };
        rustc.binary(&script.source, &rustc.kernels(&script.kernels)?, &path)?;
        cache.trim();
    }
    Ok(Binary { path, cached, _in_use })
}
