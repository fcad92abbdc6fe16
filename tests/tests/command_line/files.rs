//! What a script's marks cannot say about files: flags, deletions, and writes that go wrong.

use std::fs;

use serde_json::json;

use crate::{Exits, Project};

const ASKS: &str = r#"
read form with
  Site : text
  Factor : number
  Since : date
const path = "/stock\{Site}.csv"
read path as Stock with
  Qty : number
  Scale : number = Factor
read upload "extra" as Stock with
  Scale : number = 1
def pure later(day : date) with
  return day + Factor
Factor = Factor + 1
show summary "" with sum(Stock.Qty * Stock.Scale), form.Factor, later(Since), last(Files.Path) sort Files.file
"#;

#[test]
fn forms_and_uploads_come_from_the_flags() {
    let project = Project::new().with("data/a.nvn", ASKS).with("data/stock.csv", "Qty\n1\n");
    let project = project.with("data/stock-2.csv", "Qty\n10\n").with("elsewhere/more.tsv", "qty\n5\n");
    let run = |flags: &str| project.envision(&format!("run data/a.nvn --format json {flags}"));
    let rows = |flags: &str| run(flags).exits(0).json()["tiles"][0]["rows"].clone();
    assert_eq!(rows(""), json!([[0, 1, "2001-01-01", "/stock.csv"]]));
    assert_eq!(
        rows("--set site=-2 --set FACTOR=3 --set Since=2026-02-27 --upload extra=elsewhere/more.tsv"),
        json!([[35, 4, "2026-03-02", "more.tsv"]])
    );
    run("--set Facter=3").exits(2).says("no form field `Facter`; it has `Site`, `Factor`, `Since`");
    run("--set Factor=1,5").exits(2).says("takes a number");
    run("--set Factor=inf").exits(2).says("takes a number");
    run("--set Since=03/04/2026").exits(2).says("takes a date");
    run("--upload other=elsewhere/more.tsv").exits(2).says("no upload `other`");
    run("--upload extra=missing.csv").exits(3).says("missing.csv");
    run("--set Site=/../../x").exits(3).says("leaves the data folder");
}

const PARTITIONS: &str = r"
read form with
  Last : number
schema '/out/\{N}.csv' with
  N : number
table T = extend.range(2000)
T.N = min(T.N, Last)
write T partitioned as '/out/\{1..3}.csv'
";

fn names(project: &Project) -> Vec<String> {
    let entries = fs::read_dir(project.path("out")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn partitions_are_replaced_together_or_not_at_all() {
    let project = Project::new().with("a.nvn", PARTITIONS);
    let project = ["1", "3", "4", "notes"]
        .iter()
        .fold(project, |project, name| project.with(&format!("out/{name}.csv"), "old"));
    let is_untouched = || {
        assert_eq!(names(&project), ["1.csv", "3.csv", "4.csv", "notes.csv"]);
        assert_eq!(fs::read_to_string(project.path("out/1.csv")).unwrap(), "old");
    };
    project.envision("run a.nvn --set Last=4").exits(3).says("/out/4.csv").says("outside the bounds");
    is_untouched();

    // A limit on the size of files stands in for a full disk, which the second file meets.
    #[cfg(unix)]
    {
        project.envision("build a.nvn -o a").exits(0);
        let mut limited = std::process::Command::new("sh");
        limited
            .args(["-c", "trap '' XFSZ; ulimit -f 1; exec ./a --set Last=2"])
            .current_dir(project.path(""));
        limited.exits(3).says("/out/2.csv: the file cannot be written");
        is_untouched();
    }

    project.envision("run a.nvn --set Last=2").exits(0);
    assert_eq!(names(&project), ["1.csv", "2.csv", "4.csv", "notes.csv"]);
    assert_eq!(fs::read_to_string(project.path("out/1.csv")).unwrap(), "N\n1\n");
}
