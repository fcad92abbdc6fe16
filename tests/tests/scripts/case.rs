//! A script that carries its own expectation.
//!
//! The stages run in this process, and rustc does not optimise the script's own code: that is most
//! of what a case would cost. `ENVISION_OPTIMIZE=1` builds the cases as `envision run` does.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use envision_transpiler::build::{Cache, Cpu, Runtime, build};
use envision_transpiler::diagnostic::{Code, Severity, render};
use envision_transpiler::disk::{DataFolder, read_script};
use envision_transpiler::pipeline::{Analysis, analyze};
use envision_transpiler::source::Loader;
use libtest_mimic::Trial;

use crate::files::{compare_written, relative, repository, scratch_copy};
use crate::marks::{ERROR_MARK, Marks};
use crate::{Verdict, is_on, shared_cache};

pub struct Case {
    pub name: String,
    text: String,
    /// The script's file, or the page that it is a block of.
    origin: PathBuf,
    is_block: bool,
}

impl Case {
    pub fn of_file(path: &Path) -> Verdict<Case> {
        let name = path.file_name().unwrap_or_default().display().to_string();
        Ok(Case { name, text: read_script(path)?, origin: path.to_owned(), is_block: false })
    }

    /// The fenced `envision` blocks of a Markdown page, each named after its line.
    pub fn of_page(page: &Path, text: &str) -> Vec<Case> {
        let mut cases = Vec::new();
        let mut lines = text.lines().zip(1..);
        while let Some((line, number)) = lines.next() {
            let Some(indent) = line.trim_end().strip_suffix("```envision") else { continue };
            let body = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
            let text = body.map(|line| format!("{}\n", line.strip_prefix(indent).unwrap_or(line))).collect();
            let name = format!("{}:{number}", relative(page, repository()));
            cases.push(Case { name, text, origin: page.to_owned(), is_block: true });
        }
        cases
    }

    pub fn expects_rejection(&self) -> bool {
        self.text.contains(ERROR_MARK)
    }

    pub fn rendered_diagnostics(&self) -> String {
        let analysis = self.analyze(&Marks::of(&self.text).unwrap_or_default());
        render::text(&analysis.diagnostics, &analysis.sources, false)
    }

    pub fn verify(&self) -> Verdict {
        let marks = Marks::of(&self.text)?;
        let analysis = self.analyze(&marks);
        let rendered = || render::text(&analysis.diagnostics, &analysis.sources, false);
        if let Some((line, code)) = &marks.error {
            return self.verify_rejection(&analysis, *line, code).map_err(|fault| fault + "\n" + &rendered());
        }
        let generated =
            if is_on("ENVISION_OPTIMIZE") { analysis.generate() } else { analysis.generate_crate() };
        let generated = generated.ok_or_else(rendered)?;
        let binary = Cache::at(&shared_cache())
            .and_then(|cache| build(&generated, Runtime::embedded(), Cpu::Native, &cache))
            .map_err(|error| error.to_string())?;

        let data = scratch_copy(&self.data_folder(&marks));
        let run = Command::new(&binary.path).arg("--format=json").arg("--data").arg(data.path()).output();
        self.verify_run(&marks, &run.map_err(|cause| cause.to_string())?)?;
        compare_written(&self.origin.with_extension("out"), data.path())
    }

    fn data_folder(&self, marks: &Marks) -> PathBuf {
        match &marks.data {
            Some(path) => self.origin.with_file_name(path),
            None => self.origin.with_extension("data"),
        }
    }

    fn analyze(&self, marks: &Marks) -> Analysis {
        analyze(&self.name, &self.text, &Unplaced(DataFolder(self.data_folder(marks))))
    }

    fn verify_rejection(&self, analysis: &Analysis, line: u32, code: &str) -> Verdict {
        let first = analysis.diagnostics.iter().find(|found| found.severity() == Severity::Error);
        let first = first.ok_or("the script was accepted")?;
        let (file, span) = (analysis.sources.file(first.span.file), first.span);
        let last = span.start + analysis.sources.text(span).trim_end().len() as u32;
        if file.name != self.name || !(file.line(span.start)..=file.line(last)).contains(&line) {
            return Err(format!("the first error does not cover line {line}"));
        }
        let found = first.code.as_str();
        if code.is_empty() && is_on("ENVISION_BLESS") && !self.is_block && first.code != Code::Unsupported {
            let marked = self.text.replacen(ERROR_MARK, &format!("{ERROR_MARK} {found}"), 1);
            return fs::write(&self.origin, marked).map_err(|cause| cause.to_string());
        }
        if code == found { Ok(()) } else { Err(format!("the mark names `{code}`, and the error is {found}")) }
    }

    fn verify_run(&self, marks: &Marks, run: &Output) -> Verdict {
        let errors = String::from_utf8_lossy(&run.stderr);
        if let Some(words) = &marks.failure {
            // The script's name often holds the very words that are looked for.
            let said = errors.replace(&self.name, "").to_lowercase().contains(words);
            let fault = || format!("expected a failure with `{words}`, got {}\n{errors}", run.status);
            (run.status.code() == Some(3) && said).then_some(()).ok_or_else(fault)
        } else if !run.status.success() {
            Err(format!("{}\n{errors}", run.status))
        } else if self.is_block && marks.tiles.is_empty() {
            Ok(())
        } else {
            marks.compare_tiles(&run.stdout)
        }
    }
}

/// Keeps the checkout's place out of messages, and so out of the snapshots.
struct Unplaced(DataFolder);

impl Loader for Unplaced {
    fn load(&self, path: &str) -> Result<(String, String), String> {
        let place = self.0.0.join("").display().to_string();
        self.0.load(path).map(|(_, text)| (path.to_owned(), text)).map_err(|cause| cause.replace(&place, ""))
    }
}

/// A harness that accepted anything would pass every case.
pub fn self_tests() -> Vec<Trial> {
    let wrong_rows_fail = || {
        let marks = Marks::of("show x\n  //> [[1, \"a\", {\"low\": 1}]]\n")?;
        let verdict =
            |rows: &str| marks.compare_tiles(format!(r#"{{"tiles": [{{"rows": {rows}}}]}}"#).as_bytes());
        verdict(r#"[[1.0000001, "a", {"low": 1}]]"#)?;
        for wrong in
            [r#"[[1.00001, "a", {"low": 1}]]"#, r#"[[true, "a", {"low": 1}]]"#, r#"[[1, "a", {}]]"#, "[]"]
        {
            assert!(verdict(wrong).is_err(), "{wrong}");
        }
        assert!(marks.compare_tiles(br#"{"tiles": []}"#).is_err());
        assert!(Marks::of("//! fail: typo").is_err());
        Ok(())
    };
    let blocks_are_found = || {
        let page =
            "```sh\nls\n```\n- item\n  ```envision\n  if x\n    y = 1\n  ```\n```envision\nz = 2\n```\n";
        let cases = Case::of_page(Path::new("page.md"), page);
        let found: Vec<_> = cases.iter().map(|case| (case.name.as_str(), case.text.as_str())).collect();
        assert_eq!(found, [("page.md:5", "if x\n  y = 1\n"), ("page.md:9", "z = 2\n")]);
        Ok(())
    };
    vec![
        Trial::test("harness/wrong_rows_fail", wrong_rows_fail),
        Trial::test("harness/blocks_are_found", blocks_are_found),
    ]
}
