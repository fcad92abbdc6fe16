//! Runs every script of the repository: the cases, the manual's blocks and the examples.
//!
//! `docs/testing.md` has the marks by which a script says what it expects.

mod case;
mod example;
mod files;
mod marks;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use envision_transpiler::pipeline::with_large_stack;
use libtest_mimic::{Arguments, Trial};

use case::Case;
use files::{files_under, relative, repository};

/// Passed, or why not.
type Verdict<T = ()> = Result<T, String>;

fn main() -> ExitCode {
    let mut trials = case::self_tests();
    for area in files::children(&repository().join("tests/cases")).into_iter().filter(|path| path.is_dir()) {
        trials.extend(area_trials(&area));
    }
    let pages = files_under(&repository().join("docs")).into_iter().chain([repository().join("README.md")]);
    for page in pages.filter(|page| page.extension().is_some_and(|ending| ending == "md") && page.exists()) {
        let cases = Case::of_page(&page, &fs::read_to_string(&page).expect("a page is UTF-8"));
        trials.extend(cases.into_iter().map(|case| trial(case.name.clone(), move || case.verify())));
    }
    for script in scripts_under(&repository().join("examples")) {
        trials.push(trial(relative(&script, repository()), move || example::verify(&script)));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trial(name: String, verify: impl FnOnce() -> Verdict + Send + 'static) -> Trial {
    Trial::test(name, || Ok(with_large_stack(verify)?))
}

/// One trial for each case, and one for the wording of all the area's rejections.
fn area_trials(area: &Path) -> Vec<Trial> {
    let scripts = scripts_under(area);
    let case_trial = |script: PathBuf| {
        trial(relative(&script, &repository().join("tests")), move || Case::of_file(&script)?.verify())
    };
    let mut trials: Vec<Trial> = scripts.iter().cloned().map(case_trial).collect();

    let cases = scripts.iter().filter_map(|script| Case::of_file(script).ok());
    let rejected: Vec<Case> = cases.filter(Case::expects_rejection).collect();
    let name = area.file_name().unwrap_or_default().display().to_string();
    if !rejected.is_empty() {
        trials.push(trial(format!("snapshots/{name}"), move || {
            let rendered: String = rejected.iter().map(Case::rendered_diagnostics).collect();
            let folder = repository().join("tests/snapshots");
            insta::with_settings!(
                { snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true },
                { insta::assert_snapshot!(name, rendered) }
            );
            Ok(())
        }));
    }
    trials
}

/// The scripts in a folder, but not the modules in their data.
fn scripts_under(folder: &Path) -> Vec<PathBuf> {
    let is_script = |path: &PathBuf| {
        let name = relative(path, folder);
        name.ends_with(".nvn") && !name.contains(".data/") && !name.contains(".out/")
    };
    files_under(folder).into_iter().filter(is_script).collect()
}

/// Whether a variable such as `ENVISION_BLESS` is 1.
fn is_on(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| value == "1")
}

/// The cache that all the tests share, so that the runtime is built once.
fn shared_cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}
