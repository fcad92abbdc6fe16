//! Text to a typed AST with spans. Knows no name and no type.
//!
//! `tree` runs the parser, and `lower` makes the AST of its tree. When there is no tree, `errors`
//! finds the token at fault and explains it.

pub mod ast;
mod errors;
mod lower;
#[cfg(test)]
mod tests;
mod tree;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Sources, Span};

const MAX_BYTES: usize = 16 << 20;
/// Of brackets in brackets, and of blocks in blocks.
const MAX_NESTING: usize = 200;
/// Of the AST, which bounds the recursion of every later stage.
const MAX_DEPTH: usize = 2500;

/// The statements of a file, or its errors in order of place. Nothing is reported below the first
/// token that the grammar refuses, since it would be a guess.
pub fn parse(sources: &Sources, file: FileId) -> Result<ast::Block, Vec<Diagnostic>> {
    let text = sources.file(file).text.as_str();
    if text.len() > MAX_BYTES {
        let message = format!("this file is larger than the limit of {} MiB", MAX_BYTES >> 20);
        let help = "move its data to files, and load them with `read`";
        return Err(vec![Diagnostic::new(Code::Limit, span(file, 0..0), message).help(help)]);
    }
    // An editor may show it as a line end, while a comment would run on past it.
    if let Some((at, _)) = text.match_indices('\r').find(|(at, _)| !text[at + 1..].starts_with('\n')) {
        let error = Diagnostic::new(Code::BadToken, span(file, at..at + 1), "a line ends with a lone CR");
        return Err(vec![error.help("save the script with LF or CR LF line ends")]);
    }
    statements(text, file).unwrap_or_else(|| {
        let (statement_start, error) = errors::first_error(text, file);
        let above = statements(&text[..statement_start], file).and_then(Result::err);
        Err(above.into_iter().flatten().chain([error]).collect())
    })
}

/// `None` if the grammar refuses the text.
fn statements(text: &str, file: FileId) -> Option<Result<ast::Block, Vec<Diagnostic>>> {
    let tree = tree::parse(text)?;
    let root = tree::Node::root(&tree, text, file).map_err(|error| vec![*error]);
    Some(root.and_then(|root| lower::script(&root)))
}

fn span(file: FileId, range: std::ops::Range<usize>) -> Span {
    Span { file, start: range.start as u32, end: range.end as u32 }
}

fn too_nested(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, format!("{what} are nested more than {MAX_NESTING} deep"))
        .help("compute the inner parts first, and give them names")
}
