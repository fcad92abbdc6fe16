//! Past a limit comes a clear refusal, within a cap on memory.

#![cfg(target_os = "linux")]

use std::process::Command;

use envision_transpiler::pipeline;
use envision_transpiler::source::Loader;

use crate::{Exits, Project};

struct NoModules;

impl Loader for NoModules {
    fn load(&self, path: &str) -> Result<(String, String), String> {
        Err(format!("there is no {path}"))
    }
}

/// Runs a script that is built already, in 2 GiB of address space.
fn capped(project: &Project, flags: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!(r#"ulimit -v 2097152 && exec "$0" run s.nvn --threads 2 {flags}"#)]);
    command.arg(env!("CARGO_BIN_EXE_envision-under-test")).current_dir(project.path(""));
    command.env("ENVISION_CACHE", crate::shared_cache());
    command
}

/// The script of size `most` is accepted, and the next one refused.
#[track_caller]
fn assert_limit(script: impl Fn(usize) -> String, most: usize, refusal: &str) {
    let project = Project::new().with("most.nvn", script(most)).with("over.nvn", script(most + 1));
    project.envision("check most.nvn").exits(0);
    project.envision("check over.nvn").exits(1).says(refusal);
}

#[test]
fn nested_loops_are_refused_before_they_are_all_written_out() {
    let loops: String = (1..=10).map(|level| format!("loop 10\n{}", " ".repeat(level))).collect();
    let project = Project::new().with("s.nvn", format!("x = 0\n{loops}x = x + 1\n"));
    project.envision("check s.nvn").exits(1).says("over 100000 statements");
}

#[test]
fn processes_that_double_their_state_are_refused() {
    let first = "def process p0(x : number) with\n  return sum(x)\n".to_owned();
    let next = |n| format!("def process p{}(x : number) with\n  return p{n}(x) + p{n}(-x)\n", n + 1);
    let project = Project::new().with("s.nvn", first + &(0..40).map(next).collect::<String>());
    project.envision("check s.nvn").exits(1).says("keeps over 1000 values");
}

#[test]
fn filters_in_force_are_bounded() {
    let script = |count| "table T = extend.range(3)\n".to_owned() + &"keep where T.N > 1\n".repeat(count);
    assert_limit(script, 1000, "over 1000 `keep` filters");
}

#[test]
fn the_arms_of_a_match_are_bounded() {
    let script = |arms| "x = match 1 with\n".to_owned() + &"  1 -> 2\n".repeat(arms);
    assert_limit(script, 2500, "over 2500 arms");
}

#[test]
fn a_huge_function_is_kept_from_the_optimiser() {
    let optimised_crates = |turns: usize| {
        let script = format!(
            "def pure f(y : number) with\n x = y\n loop {turns}\n  loop 10\n   loop 10\n    loop 3\n     \
             x = x / 2 + y\n return x\ntable T = extend.range(1m)\nshow scalar \"\" with sum(f(T.N))\n"
        );
        let analysis = pipeline::analyze("s.nvn", &script, &NoModules);
        analysis.generate().unwrap().kernels.iter().filter(|source| source.contains("def_f")).count()
    };
    assert_eq!([2, 10].map(optimised_crates), [1, 0]);
}

#[test]
fn a_table_over_the_line_limit_or_the_memory_fails_the_run() {
    let script = "read form with\n  size : number\n\
                  table A max 1m = extend.range(size)\ntable B max 1m = extend.range(size)\n\
                  table Pairs = cross(A, B)\nshow scalar \"\" with median(A.N * B.N into Pairs)\n";
    let project = Project::new().with("s.nvn", script);
    project.envision("run s.nvn --set size=2").exits(0);
    capped(&project, "--set size=1000000").exits(3).says("1000000000000 lines, over the maximum");
    capped(&project, "--set size=30000").exits(3).says("out of memory");
}

#[test]
fn a_quote_that_never_closes_is_found_at_the_row_limit() {
    let script = "read \"/t.csv\" as T with\n  A : text\nshow scalar \"\" with count(T.A != \"\")\n";
    let project = Project::new().with("s.nvn", script).with("t.csv", "A\nok\n");
    project.envision("run s.nvn").exits(0);
    let project = project.with("t.csv", "A\n\"open\n".to_owned() + &"a line of text\n".repeat(1_200_000));
    capped(&project, "").exits(3).says("line 2: a quote is left open");
}
