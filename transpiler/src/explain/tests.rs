//! Holds each page to the compiler's verdict, and writes `docs/errors.md` from the pages.

use super::{Page, topics};
use crate::check::Host;
use crate::diagnostic::{Code, render};
use crate::generated_page::assert_current;
use crate::pipeline::{analyze_for, with_large_stack};
use crate::source::Loader;

const INTRODUCTION: &str = "\
# Errors and warnings

<!-- Generated. To refresh: ENVISION_BLESS=1 cargo test -p envision-transpiler explain -->

Each diagnostic carries the code of the rule that the script breaks. `envision explain CODE` prints the
rule, its reason, a wrong script and a right one. An `E` code rejects the script, and a `W` code is a
warning. A code keeps its meaning from one version to the next.
";

impl Page {
    fn script(&self, mark: &str) -> Result<&'static str, String> {
        let found = self.scripts.iter().find(|(other, _)| *other == mark);
        found.map(|(_, script)| *script).ok_or(format!("there is no `{mark}`"))
    }

    /// Whether the script under a mark gets this code first, or else no diagnostic at all.
    fn verify(&self, mark: &str, expected: Option<&str>) -> Result<(), String> {
        let embedded = [Code::BadInput, Code::BadResult].iter().any(|code| code.as_str() == self.code);
        let host = if embedded { Host::Rust } else { Host::CommandLine };
        let analysis = analyze_for(host, mark, self.script(mark)?, self);
        if analysis.diagnostics.first().map(|first| first.code.as_str()) == expected {
            return Ok(());
        }
        let shown = render::text(&analysis.diagnostics, &analysis.sources, false);
        Err(format!("the {mark} script {}\n{shown}", if shown.is_empty() { "is accepted" } else { "gets" }))
    }
}

impl Loader for Page {
    fn load(&self, path: &str) -> Result<(String, String), String> {
        Ok((path.to_owned(), self.script(path)?.to_owned()))
    }
}

fn pages() -> Vec<Page> {
    topics().flat_map(|(_, pages)| pages).collect()
}

#[test]
fn each_code_has_one_page() {
    let pages = pages();
    let count = |code: &str| pages.iter().filter(|page| page.code == code).count();
    let faulty: Vec<_> = Code::ALL.iter().map(|code| code.as_str()).filter(|code| count(code) != 1).collect();
    assert!(faulty.is_empty(), "{faulty:?} need one page each: src/explain/mod.rs tells how to add it");
    assert_eq!(pages.len(), Code::ALL.len(), "a page has an unknown code");
    for page in &pages {
        assert!(!page.title.is_empty() && !page.prose.is_empty(), "{} lacks a title or its rule", page.code);
    }
}

#[test]
fn wrong_scripts_get_their_code_and_right_ones_none() {
    let faults = |page: &Page| {
        let verdicts = [page.verify("wrong", Some(page.code)), page.verify("right", None)];
        verdicts
            .into_iter()
            .filter_map(Result::err)
            .map(|fault| format!("== {}: {fault}", page.code))
            .collect()
    };
    let faults: String = with_large_stack(|| pages().iter().map::<String, _>(faults).collect());
    assert!(faults.is_empty(), "\n{faults}");
}

#[test]
fn a_code_is_found_as_users_type_it() {
    for typed in ["E0117", "e0117", "0117", "117"] {
        assert_eq!(Page::find(typed).map(|page| page.code), Some("E0117"), "{typed}");
    }
    for typed in ["", "E", "E117", "W0117", "é"] {
        assert!(Page::find(typed).is_none(), "{typed}");
    }
}

#[test]
fn a_page_prints_its_scripts_indented() {
    let section = "E0000 Title\n\nThe rule.\n\n```envision m.nvn\na\n```\n```envision wrong\nb\n  c\n```\n";
    let expected = "E0000: Title\n\nThe rule.\n\nWith this in m.nvn:\n\n    a\n\nWrong:\n\n    b\n      c\n";
    assert_eq!(Page::parse(section).to_string(), expected);
}

#[test]
fn the_index_is_current() {
    let mut index = String::from(INTRODUCTION);
    for (name, pages) in topics() {
        index += &format!("\n## {name}\n\n| code | rule |\n| --- | --- |\n");
        index.extend(pages.iter().map(|page| format!("| {} | {} |\n", page.code, page.title)));
    }
    assert_current("errors.md", &index);
}
