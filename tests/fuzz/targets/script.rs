//! Any text as a script: it is refused with errors that can be printed, or it becomes Rust.

#![no_main]

use envision_transpiler::source::Loader;
use envision_transpiler::{diagnostic::render, pipeline};

/// Every module is the script itself.
struct Mirror<'a>(&'a str);

impl Loader for Mirror<'_> {
    fn load(&self, path: &str) -> Result<(String, String), String> {
        Ok((path.to_owned(), self.0.to_owned()))
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    pipeline::with_large_stack(|| {
        let analysis = pipeline::analyze("fuzz.nvn", text, &Mirror(text));
        render::text(&analysis.diagnostics, &analysis.sources, false);
        assert_eq!(analysis.generate().is_none(), analysis.has_errors());
    })
});
