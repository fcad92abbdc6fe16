//! The examples print the same through the macro as through the command.

use std::path::Path;
use std::process::Command;

use envision_macros::envision;
use envision_runtime::{Error, Tiles};

fn compare(script: &str, embedded: fn() -> Result<Tiles, Error>) {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join(script);
    // No other test of this program opens a file when it runs.
    std::env::set_current_dir(script.parent().unwrap()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_envision-under-test"));
    command.env("ENVISION_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    let output = command.arg("run").arg(&script).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(
        embedded().unwrap().to_string(),
        String::from_utf8(output.stdout).unwrap(),
        "{}",
        script.display()
    );
}

#[test]
fn examples_print_the_same_both_ways() {
    macro_rules! compare {
        ($($script:literal),*) => { $(compare($script, || envision!(file = $script));)* };
    }
    compare!(
        "../examples/allocation/allocation.nvn",
        "../examples/break-even/break-even.nvn",
        "../examples/perishables/perishables.nvn",
        "../examples/price-breaks/price-breaks.nvn"
    );
}
