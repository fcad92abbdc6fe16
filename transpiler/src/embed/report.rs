//! Diagnostics as code that makes rustc print them.

use envision_runtime::tile::printable;

use super::Piece;
use super::spelling::{Origin, Script};
use crate::diagnostic::{Diagnostic, Severity, render};
use crate::source::{FileId, Sources};

pub fn diagnostic(diagnostic: &Diagnostic, sources: &Sources, script: &Script) -> Vec<Piece> {
    let (message, (first, last)) = match &script.origin {
        Origin::Tokens(layout) if diagnostic.span.file == FileId(0) => {
            (in_words(diagnostic, sources), layout.tokens(diagnostic.span))
        }
        Origin::Tokens(layout) => {
            let import = diagnostic.labels.iter().map(|(span, _)| *span).find(|span| span.file == FileId(0));
            (with_excerpt(diagnostic, sources), layout.tokens(import.unwrap_or_default()))
        }
        Origin::Literal(token) => (with_excerpt(diagnostic, sources), (*token, *token)),
    };
    match diagnostic.severity() {
        Severity::Error => error(&message, first, last).into(),
        Severity::Warning => vec![warning(&message, first)],
    }
}

/// rustc underlines a macro call from its first token to its last.
pub fn error(message: &str, first: usize, last: usize) -> [Piece; 2] {
    [Piece::At("::core::compile_error!".into(), first), Piece::At(format!("{{ {message:?} }}"), last)]
}

/// The use of a deprecated item is the one warning whose words a macro can choose.
fn warning(message: &str, token: usize) -> Piece {
    let item = format!("#[deprecated = {message:?}] struct Envision; let _ =");
    Piece::Braces(vec![Piece::Code(item), Piece::Name("Envision".into(), token), Piece::Code(";".into())])
}

/// For a place that rustc shows itself. It underlines only one, so labels become lines.
fn in_words(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let mut lines = vec![format!("[{}] {}", diagnostic.code.as_str(), diagnostic.message)];
    for (span, words) in &diagnostic.labels {
        let file = sources.file(span.file);
        lines.push(match span.file {
            _ if *span == diagnostic.span => words.clone(),
            FileId(0) => format!(
                "line {}, `{}`: {words}",
                file.line(span.start),
                sources.text(*span).lines().next().unwrap_or("")
            ),
            _ => format!("{}:{}: {words}", file.name, file.line(span.start)),
        });
    }
    for (kind, words) in [("note", &diagnostic.note), ("help", &diagnostic.help)] {
        lines.extend(words.iter().map(|words| format!("{kind}: {words}")));
    }
    lines.iter().flat_map(|line| line.lines()).map(printable).collect::<Vec<_>>().join("\n")
}

/// For a place inside a string or a file, where rustc cannot point.
fn with_excerpt(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let shown = render::text(std::slice::from_ref(diagnostic), sources, false);
    let (_, after_code) = shown.split_once(": ").unwrap_or(("", &shown));
    format!("[{}] {}", diagnostic.code.as_str(), after_code.trim_end())
}
