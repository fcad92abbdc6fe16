//! What the command does before it compiles anything.

use envision_transpiler::disk::DataFolder;
use envision_transpiler::source::Loader;

use crate::{Exits, Project};

const BROKEN: &str = "x = 1 +* 2\n";

#[test]
fn bad_usage_exits_2_and_says_why() {
    let project = Project::new().with("a.nvn", "x = 1\n").with("latin.nvn", b"x = 1\n// caf\xe9\n");
    for (line, words) in [
        ("", "Usage"),
        ("frobnicate", "unrecognized subcommand"),
        ("run", "<SCRIPT>"),
        ("run b.nvn", "cannot read `b.nvn`: there is no such file"),
        ("check .", "it is a folder"),
        ("check latin.nvn", "line 2 is not valid UTF-8"),
        ("check a.nvn --data nowhere", "a folder that exists"),
        ("run a.nvn --format xml", "text, json"),
        ("run a.nvn --threads 0", "from 1 to 1024"),
        ("run a.nvn --seed -4", "a whole number"),
        ("run a.nvn --today 2024-02-30", "YYYY-MM-DD"),
        ("run a.nvn --set horizon", "NAME=VALUE"),
        ("run a.nvn --upload quotas", "NAME=FILE"),
        ("run a.nvn --html a.nvn", "a `.html` file"),
        ("build a.nvn", "--output"),
        ("build a.nvn -o ./a.nvn", "is the script itself"),
        ("emit a.nvn", "--output"),
        ("explain E9999", "there is no code"),
    ] {
        assert_eq!(project.envision(line).exits(2).says(words).out, "");
    }
}

#[test]
fn a_huge_script_is_refused() {
    let project = Project::new().with("a.nvn", vec![b'\n'; (16 << 20) + 1]);
    project.envision("check a.nvn").exits(2).says("16 MiB at most");
}

#[test]
fn every_verb_rejects_a_broken_script_and_writes_nothing() {
    let project = Project::new().with("a.nvn", BROKEN);
    for line in
        ["run a.nvn", "check a.nvn", "build a.nvn -o made", "emit a.nvn -o made", "emit a.nvn --stage plan"]
    {
        assert_eq!(project.envision(line).exits(1).says("error[E0").says("--> a.nvn:1:").out, "");
    }
    assert!(!project.path("made").exists());
}

#[test]
fn a_rejection_ends_with_the_command_that_explains_it() {
    let project = Project::new().with("a.nvn", BROKEN);
    let errors = project.envision("check a.nvn").exits(1).errors;
    assert!(errors.ends_with("run `envision explain E0001`.\n"), "{errors}");
    assert!(project.envision("explain E0001").exits(0).out.starts_with("E0001: "));
    assert!(project.envision("explain").exits(0).out.contains("\n  E0001  "));
}

#[test]
fn diagnostics_as_json_go_to_standard_output() {
    let printed = Project::new().with("a.nvn", BROKEN).envision("check a.nvn --format json").exits(1);
    let first = &printed.json()["diagnostics"][0];
    assert!(first["severity"] == "error" && first["file"] == "a.nvn" && first["line"] == 1, "{first}");
    assert_eq!(printed.errors, "");
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let project = Project::new().with("a.nvn", BROKEN);
    let has_colour = |variables: &[(&str, &str)]| {
        project.envision("check a.nvn").envs(variables.iter().copied()).exits(1).errors.contains('\u{1b}')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&[("CLICOLOR_FORCE", "1")]));
    assert!(!has_colour(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Project::new().envision(&format!("completions {shell}")).exits(0).out.contains("threads"));
    }
}

#[test]
fn clean_leaves_the_files_of_the_user() {
    let project =
        Project::new().with("binaries/mine", "").with("envision-builds/binaries/ours", [0; 200_000]);
    project.envision("clean").env("ENVISION_CACHE", ".").exits(0).says("Removed 0.2 MB");
    assert!(project.path("binaries/mine").exists() && !project.path("envision-builds").exists());
    project.envision("clean").env("ENVISION_CACHE", "absent").exits(0).says("Removed 0.0 MB");
}

#[test]
#[cfg(unix)]
fn modules_come_only_from_the_data_folder() {
    let project = Project::new().with("data/lib/m.nvn", "inside").with("other.nvn", "outside");
    std::os::unix::fs::symlink(project.path("other.nvn"), project.path("data/link.nvn")).unwrap();
    let folder = DataFolder(project.path("data"));
    assert_eq!(folder.load("lib/m.nvn").unwrap().1, "inside");
    assert!(folder.load("link.nvn").unwrap_err().contains("leads out of the data folder"));
    assert!(folder.load("absent.nvn").unwrap_err().contains("no such file"));
}
