//! An example, run as a user runs it: by the command, optimised, in a copy of its folder.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::files::{compare_written, scratch_copy};
use crate::{Verdict, is_on, shared_cache};

pub fn verify(script: &Path) -> Verdict {
    let folder = scratch_copy(script.parent().expect("a file has a folder"));
    let mut envision = Command::new(env!("CARGO_BIN_EXE_envision-under-test"));
    envision.arg("run").args(script.file_name()).current_dir(&folder).env("ENVISION_CACHE", shared_cache());
    let run = envision.output().map_err(|cause| cause.to_string())?;
    if !run.status.success() {
        return Err(format!("{}\n{}", run.status, String::from_utf8_lossy(&run.stderr)));
    }
    compare_written(&script.with_extension("out"), folder.path())?;

    let expected_file = script.with_extension("expected");
    let Ok(expected) = fs::read(&expected_file) else { return Ok(()) };
    let (expected, printed) = (String::from_utf8_lossy(&expected), String::from_utf8_lossy(&run.stdout));
    if is_on("ENVISION_BLESS") {
        fs::write(expected_file, &run.stdout).map_err(|cause| cause.to_string())
    } else if expected.lines().eq(printed.lines()) {
        Ok(())
    } else {
        Err(format!("expected:\n{expected}\nprinted (ENVISION_BLESS=1 accepts it):\n{printed}"))
    }
}
