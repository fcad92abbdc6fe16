//! Compiles a script's own crates, and leaves them in the cache.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::cache::{Cache, Shelf, key};
use super::error::{At, BuildError, Result};
use super::libraries::Libraries;
use super::toolchain::{Cpu, Toolchain};

const FLAGS: &[&str] = &[
    "--edition=2024",
    "--cap-lints=allow",
    "--color=never",
    // The level of optimisation must not change what a script does.
    "-Cdebug-assertions=off",
    "-Coverflow-checks=off",
    // One unit lets every helper be inlined without a second round of link-time optimisation.
    "-Ccodegen-units=1",
    "-Cembed-bitcode=no",
    "-Cstrip=symbols",
];

pub(super) struct Rustc<'a> {
    pub toolchain: Toolchain,
    pub libraries: Libraries,
    pub cpu: Cpu,
    pub cache: &'a Cache,
}

impl Rustc<'_> {
    /// The library of each source. Those that the cache lacks are compiled side by side.
    pub fn kernels(&self, sources: &[String]) -> Result<Vec<PathBuf>> {
        sources.par_iter().with_max_len(1).map(|source| self.library(source)).collect()
    }

    fn library(&self, source: &str) -> Result<PathBuf> {
        let name = format!("kernels_{}", key(&(&self.libraries, source)));
        let path = self.cache.entry(Shelf::Kernels, &format!("lib{name}.rlib"));
        if !self.cache.touch(&path) {
            let flags = ["--crate-type=rlib", "--crate-name", &name, "-Copt-level=3"];
            self.compile(source, flags.map(OsString::from).into(), &path)?;
        }
        Ok(path)
    }

    pub fn binary(&self, source: &str, kernels: &[PathBuf], path: &Path) -> Result<()> {
        let mut flags: Vec<OsString> = vec!["--crate-name=script".into(), "-Copt-level=0".into()];
        for (number, library) in kernels.iter().enumerate() {
            let name = format!("--extern=kernels_{number}=");
            flags.push(OsString::from_iter([name.as_ref(), library.as_os_str()]));
        }
        self.compile(source, flags, path)
    }

    fn compile(&self, source: &str, flags: Vec<OsString>, entry: &Path) -> Result<()> {
        let scratch = self.cache.scratch()?;
        let (main, compiled) = (scratch.path().join("main.rs"), entry.file_name().unwrap_or_default());
        fs::write(&main, source).at("write", &main)?;
        let mut rustc = self.toolchain.rustc();
        rustc.current_dir(scratch.path()).args(["main.rs".as_ref(), "-o".as_ref(), compiled]);
        rustc.args(FLAGS).args(self.cpu.flag()).args(flags).args(self.libraries.flags());
        let output = rustc.output().at("start", Path::new(rustc.get_program()))?;
        if !output.status.success() {
            return Err(BuildError::of_rustc(&output));
        }
        self.cache.publish(&scratch.path().join(compiled), entry)
    }
}
