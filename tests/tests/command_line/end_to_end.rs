//! Each verb, from a script to its result.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use crate::{Exits, Project};

const SQUARES: &str = "table T = extend.range(3)\nshow table \"Squares\" with T.N, T.N * T.N as \"Square\"\n";
const SQUARES_TEXT: &str = "Squares\nN  Square\n-  ------\n1       1\n2       4\n3       9\n";

const TOTAL: &str = "\
import \"/lib/rates\" as R
read \"/sales.csv\" as Sales with
  Qty : number
show scalar \"Total\" with sum(Sales.Qty) * R.rate
";

fn shop() -> Project {
    let project = Project::new().with("shop/total.nvn", TOTAL).with("shop/sales.csv", "Qty\n1\n2\n");
    project.with("shop/lib/rates.nvn", "export const rate = 10\n")
}

/// Words that make a script new to the shared cache, which other tests and earlier runs have filled.
fn unique_mark(project: &Project) -> String {
    project.path("").file_name().unwrap().display().to_string()
}

fn fresh_squares() -> Project {
    let project = Project::new();
    let mark = unique_mark(&project);
    project.with("a.nvn", format!("{SQUARES}show label \"{mark}\"\n"))
}

#[test]
fn run_prints_text_and_json() {
    let project = Project::new().with("a.nvn", SQUARES);
    assert_eq!(project.envision("run a.nvn").exits(0).out, SQUARES_TEXT);
    let columns = json!([{"name": "N", "type": "number"}, {"name": "Square", "type": "number"}]);
    let tile =
        json!({"kind": "table", "title": "Squares", "columns": columns, "rows": [[1, 1], [2, 4], [3, 9]]});
    assert_eq!(project.envision("run a.nvn --format json").exits(0).json(), json!({"tiles": [tile]}));
    assert_eq!(project.envision("check a.nvn --format json").exits(0).json(), json!({"diagnostics": []}));
}

#[test]
fn scripts_run_however_they_were_saved() {
    let windows = format!("\u{feff}{}", SQUARES.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.as_bytes(), &utf16] {
        assert_eq!(Project::new().with("a.nvn", bytes).envision("run a.nvn").exits(0).out, SQUARES_TEXT);
    }
}

#[test]
fn a_failed_run_exits_3_and_names_the_line() {
    let script = "table T = extend.range(3)\nT.X = 1 / (T.N - 2)\nshow table \"\" with T.X\n";
    let printed = Project::new().with("a.nvn", script).envision("run a.nvn").exits(3);
    assert_eq!(printed.says("a.nvn:2").says("line 2 of table `T`").out, "");
}

#[test]
fn the_data_folder_is_the_scripts_unless_named() {
    let project =
        shop().with("other/sales.csv", "Qty\n5\n").with("other/lib/rates.nvn", "export const rate = 3\n");
    assert_eq!(project.envision("run shop/total.nvn").exits(0).out, "Total: 30\n");
    assert_eq!(project.envision("run shop/total.nvn --data other").exits(0).out, "Total: 15\n");
}

#[test]
fn two_runs_at_once_leave_a_binary_that_needs_no_cargo() {
    let project = fresh_squares();
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| assert!(project.envision("run a.nvn").exits(0).out.starts_with(SQUARES_TEXT)));
        }
    });
    let mut again = project.envision("run a.nvn --timings");
    again.env("PATH", project.path("")).exits(0).says("ms  build (cached)").says("ms  run");
}

#[test]
fn an_unchanged_script_is_not_parsed_until_a_module_changes() {
    let run = |project: &Project| project.envision("run shop/total.nvn --timings").exits(0);
    let project = shop();
    let mark = unique_mark(&project);
    let project = project.with("shop/total.nvn", format!("{TOTAL}// {mark}\n"));
    run(&project).says("ms  syntax");
    let again = run(&project);
    assert_eq!((again.out.as_str(), again.errors.contains("syntax")), ("Total: 30\n", false));

    let project = project.with("shop/lib/rates.nvn", "export const rate = 3\n");
    assert_ne!(run(&project).says("ms  syntax").out, again.out);
    std::fs::remove_file(project.path("shop/lib/rates.nvn")).unwrap();
    project.envision("run shop/total.nvn").exits(1).says("no such file");
}

#[test]
fn a_missing_cargo_is_explained() {
    let project = Project::new().with("a.nvn", SQUARES);
    let mut run = project.envision("run a.nvn");
    run.env("ENVISION_CACHE", "cache").env("PATH", project.path("")).exits(3).says("`cargo` was not found");
}

#[test]
fn a_built_binary_stands_alone() {
    let project = shop();
    project.envision("build shop/total.nvn -o bin/total").exits(0);
    fs::remove_file(project.path("shop/total.nvn")).unwrap();
    fs::remove_dir_all(project.path("shop/lib")).unwrap();
    let total = || {
        let mut command = Command::new(project.path("bin/total"));
        command.env_clear().current_dir(project.path("bin"));
        command
    };
    assert_eq!(total().current_dir(project.path("shop")).exits(0).out, "Total: 30\n");
    assert_eq!(total().args(["--data", "../shop", "--threads", "1"]).exits(0).out, "Total: 30\n");
    total().exits(3).says("sales.csv");
}

#[test]
fn an_emitted_crate_builds_elsewhere_without_warnings() {
    let project = Project::new().with("2 squares.nvn", SQUARES);
    project.envision("emit -o crate").arg("2 squares.nvn").exits(0);
    let elsewhere = Project::new().with("Cargo.toml", "[workspace]\n");
    fs::rename(project.path("crate"), elsewhere.path("moved")).unwrap();
    drop(project);

    let mut cargo = Command::new(env!("CARGO"));
    cargo.arg("run").current_dir(elsewhere.path("moved"));
    let printed =
        cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("emitted")).exits(0);
    assert!(!printed.errors.contains("warning"), "{}", printed.errors);
    assert_eq!(printed.out, SQUARES_TEXT);
}

#[test]
fn emit_prints_a_stage() {
    let project = Project::new().with("a.nvn", SQUARES);
    assert!(project.envision("emit a.nvn --stage plan").exits(0).out.contains("show"));
    assert!(project.envision("emit a.nvn --stage rust").exits(0).out.contains("fn main()"));
}

#[test]
fn draws_depend_on_the_seed_and_not_on_the_threads() {
    let script = "\
table T = extend.range(70k)
T.X = random.normal(0 into T, 1) + random.poisson(T.N mod 50)
table U = extend.range(40)
montecarlo 999 with
  sample U.Mean = avg(random.negativeBinomial(U.N, 3) / 7)
  sample spread = ranvar(random.normal(0, 4))
U.Demand = actionrwd.demand(TimeIndex: U.N, Baseline: U.Mean, Dispersion: 2, Alpha: 0.1, Samples: 50)
show summary \"Draws\" with sum(T.X * random.shuffle(T.N)), sum(U.Mean), spread, sum(mean(U.Demand))
";
    let project = Project::new().with("a.nvn", script);
    let row = |flags: &str| {
        let report = project.envision(&format!("run a.nvn --format json {flags}")).exits(0).json();
        report["tiles"][0]["rows"][0].as_array().unwrap().clone()
    };
    let first = row("--threads 1");
    assert_eq!(first, row("--threads 5 --seed 0"));
    assert!(first.iter().zip(row("--seed 1")).all(|(one, other)| *one != other));
}
