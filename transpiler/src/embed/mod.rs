//! The work of `envision!`: from the tokens of a call to the code that replaces it.
//!
//! rustc's tokens cannot leave its thread, and the stages need a stack of their own. So plain
//! [`Token`]s come in and plain [`Piece`]s go out, which name tokens by their position.

mod expansion;
mod layout;
mod methods;
mod model;
mod report;
mod spelling;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::path::PathBuf;

pub use self::model::expand_model;
use self::spelling::Script;
use crate::check::Host;
use crate::diagnostic::Severity;
use crate::disk::DataFolder;
use crate::pipeline::{Analysis, analyze_for, with_large_stack};
use crate::source::Loader;

/// One use of the macro.
#[derive(Debug)]
pub struct Call<'a> {
    pub tokens: &'a [Token],
    /// The Rust file, as messages name it.
    pub file: &'a str,
    /// The folder of its crate.
    pub folder: PathBuf,
}

/// A word, a literal, a sign or a bracket. The invisible brackets of `macro_rules!` have no text.
#[derive(Debug, Clone)]
pub struct Token {
    pub text: String,
    pub start: Position,
    pub end: Position,
    /// How many tokens its tree has: 1, but for an opening bracket.
    pub length: usize,
}

/// A place in the Rust file. Both count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// A part of the expansion. A number is the position of a token of the call.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Piece {
    /// Rust, with its brackets balanced.
    Code(String),
    /// Rust that rustc and clippy take for the user's own, written at a token.
    At(String, usize),
    /// The macro's own Rust, whose errors are shown at a token.
    Near(String, usize),
    /// The tree that starts at a token, untouched.
    Written(usize),
    /// A variable that is in scope where a token was written.
    Name(String, usize),
    Parentheses(Vec<Piece>),
    Braces(Vec<Piece>),
    Brackets(Vec<Piece>),
}

/// An expression that runs the script, or that makes rustc report its errors.
pub fn expand(call: &Call) -> Vec<Piece> {
    with_large_stack(|| match Script::of(call) {
        Ok(script) => vec![compile(&script)],
        Err(misuse) => report::error(&misuse.message, misuse.token, misuse.token).into(),
    })
}

fn compile(script: &Script) -> Piece {
    let (mut block, analysis, files) = analyzed(Host::Rust, script);
    if let Some(program) = &analysis.program {
        block.extend(expansion::run(program, &analysis.sources, script, &files));
    }
    Piece::Braces(block)
}

/// Also gives the statements that report the diagnostics, and the files that were read.
fn analyzed(host: Host, script: &Script) -> (Vec<Piece>, Analysis, Vec<PathBuf>) {
    let modules = Modules { folder: &script.modules, loaded: RefCell::default() };
    let analysis = analyze_for(host, &script.name, &script.text, &modules);
    // Errors come last. A block that ends in one fits any type, so no error of rustc's follows from it.
    let (errors, warnings): (Vec<_>, Vec<_>) =
        analysis.diagnostics.iter().partition(|one| one.severity() == Severity::Error);
    let reports = warnings.into_iter().chain(errors);
    let reports = reports.flat_map(|one| report::diagnostic(one, &analysis.sources, script)).collect();
    (reports, analysis, script.path.iter().cloned().chain(modules.loaded.take()).collect())
}

/// Notes the modules that it loads, for cargo to watch.
struct Modules<'a> {
    folder: &'a DataFolder,
    loaded: RefCell<Vec<PathBuf>>,
}

impl Loader for Modules<'_> {
    fn load(&self, path: &str) -> Result<(String, String), String> {
        let (_, text) = self.folder.load(path)?;
        self.loaded.borrow_mut().push(self.folder.0.join(path));
        Ok((path.to_owned(), text))
    }
}
