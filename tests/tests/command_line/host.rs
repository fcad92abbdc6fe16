//! The `main` of compiled scripts, over the real runtime and a script written in Rust.

use std::process::{Command, Stdio};

use envision_transpiler::build::{Cache, Cpu, Runtime, build};
use envision_transpiler::emit::Generated;

use crate::{Exits, shared_cache};

/// Shows the numbers below the seed.
const SOURCE: &str = r#"
use envision_runtime::{Tile, host, tile::TileColumn, value::Column};

fn main() -> std::process::ExitCode {
    host::main(|options| {
        assert!(options.set.is_empty());
        let values = Column::Number((0..options.seed).map(|n| n as f64).collect());
        let table = Tile::new("table", "T", vec![TileColumn { name: "N".into(), ty: "number", values }]);
        Ok(vec![table, Tile::new("label", "done", Vec::new())])
    })
}"#;

fn program(line: &str) -> Command {
    let script = Generated { source: SOURCE.to_owned(), ..Generated::default() };
    let binary =
        build(&script, Runtime::embedded(), Cpu::Native, &Cache::at(&shared_cache()).unwrap()).unwrap();
    let mut command = Command::new(binary.path);
    command.args(line.split_whitespace());
    command
}

#[test]
fn tiles_print_as_text_or_json() {
    assert_eq!(program("--seed 2").exits(0).out, "T\nN\n-\n0\n1\n\ndone\n");
    let json = program("--seed 2 --format json --threads 3 --timings").exits(0).says(" ms  run").json();
    assert_eq!(json["tiles"][0]["rows"], serde_json::json!([[0], [1]]));
    assert_eq!(json["tiles"][1]["columns"], serde_json::json!([{"name": "label", "type": "text"}]));
}

#[test]
fn bad_flags_and_panics_have_their_own_statuses() {
    assert!(program("--help").exits(0).out.contains("--today"));
    program("--seed \u{1b}[2J").exits(2).says(r"not `\u{1b}[2J`");
    program("--set a=1").exits(101).says("a bug in envision");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut command = program("--seed 200000 --format json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    program("").stdout(full).exits(3).says("cannot write to standard output");
}
