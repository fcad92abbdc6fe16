//! Random well-typed scripts. What `check` accepts, rustc accepts; and the result is the same with the
//! plan's optimisations on and off, and at 1 and 4 threads.
//!
//! `ENVISION_SCRIPTS=FIRST..END` chooses the seeds.

mod expressions;
mod scope;
mod statements;

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;
use std::process::{Command, Output};

use envision_transpiler::build::{Cache, Cpu, Runtime, build};
use envision_transpiler::diagnostic::render;
use envision_transpiler::disk::DataFolder;
use envision_transpiler::emit::{self, Generated};
use envision_transpiler::pipeline::{analyze, with_large_stack};
use envision_transpiler::plan::plan_with;

const SCRIPTS_TO_A_CRATE: usize = 12;

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("ENVISION_SCRIPTS") else { return 0..24 };
    let (first, end) = range.split_once("..").expect("ENVISION_SCRIPTS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// One program that holds each script twice. The variable `SCRIPT` says which to run.
fn program(seeds: &[u64]) -> Generated {
    let (mut source, mut arms) = (String::new(), String::new());
    for &seed in seeds {
        let script = statements::script(seed);
        let analysis = analyze("random.nvn", &script, &DataFolder(".".into()));
        let Some(program) = &analysis.program else {
            panic!("seed {seed}\n{script}\n{}", render::text(&analysis.diagnostics, &analysis.sources, false))
        };
        // One form is printed and the other left as tokens, so that printing is put to the test too.
        let plain = emit::items(&plan_with(program, false), &analysis.sources);
        let main =
            "pub fn main() -> std::process::ExitCode { envision_runtime::host::main(|o| SCRIPT.run(o)) }";
        writeln!(source, "mod plain_{seed} {{ use envision_runtime::prelude::*; {main} {plain} }}").unwrap();
        let optimised = emit::emit(&plan_with(program, true), &analysis.sources).source;
        let optimised =
            optimised.replace("#[global_allocator]", "").replace("\nfn main()", "\npub fn main()");
        writeln!(source, "mod optimised_{seed} {{\n{optimised}}}").unwrap();
        for form in ["plain", "optimised"] {
            writeln!(arms, "\"{form}_{seed}\" => {form}_{seed}::main(),").unwrap();
        }
    }
    let choice =
        format!("match std::env::var(\"SCRIPT\").unwrap().as_str() {{ {arms} _ => unreachable!() }}");
    Generated {
        source: format!("{source} fn main() -> std::process::ExitCode {{ {choice} }}"),
        ..Generated::default()
    }
}

/// Tells whether the script ran to its end.
fn compare(binary: &Path, seed: u64) -> bool {
    let run = |form: &str, threads: &str| -> Output {
        let mut command = Command::new(binary);
        command.env("SCRIPT", format!("{form}_{seed}")).args(["--format=json", "--threads", threads]);
        command.output().unwrap()
    };
    let [plain, optimised, threaded] = [run("plain", "1"), run("optimised", "1"), run("optimised", "4")];
    let fault = match plain.status.code() {
        Some(0 | 3) if optimised != threaded => "changes with the threads",
        Some(0 | 3) if (plain.status, &plain.stdout) != (optimised.status, &optimised.stdout) => {
            "changes when optimised"
        }
        Some(0 | 3) => return plain.status.success(),
        _ => "crashes",
    };
    let said = [plain, optimised, threaded].map(|run| {
        let text = String::from_utf8_lossy(if run.status.success() { &run.stdout } else { &run.stderr });
        text.chars().take(1500).collect::<String>()
    });
    panic!("the script of seed {seed} {fault}\n{}\n{}", statements::script(seed), said.join("\n----\n"))
}

#[test]
fn random_scripts_compile_and_give_one_result() {
    let cache = Cache::at(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")).unwrap();
    let (seeds, mut completed) = (Vec::from_iter(seeds()), 0);
    for some in seeds.chunks(SCRIPTS_TO_A_CRATE) {
        let binary = build(&with_large_stack(|| program(some)), Runtime::embedded(), Cpu::Native, &cache)
            .unwrap_or_else(|error| panic!("seeds {some:?}: {error}"));
        completed += some.iter().filter(|&&seed| compare(&binary.path, seed)).count();
    }
    println!("{completed} of {} scripts ran to their end, and the others failed alike", seeds.len());
    assert!(completed * 2 >= seeds.len(), "too many scripts fail for their results to be compared");
}
