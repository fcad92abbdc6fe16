//! Errors and warnings about a script.

mod code;
pub mod render;

pub use code::Code;

use crate::source::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// What is wrong, where, and what to write instead.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    pub span: Span,
    /// Words under a place. The one on `span`, if any, is the primary label.
    pub labels: Vec<(Span, String)>,
    /// Why the rule exists, or how the compiler got here.
    pub note: Option<String>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Diagnostic { code, message: message.into(), span, labels: Vec::new(), note: None, help: None }
    }

    /// A construct of the language that the compiler does not handle.
    pub fn unsupported(span: Span, construct: &str) -> Self {
        Diagnostic::new(Code::Unsupported, span, format!("{construct} is not supported yet"))
    }

    pub fn label(mut self, span: Span, words: impl Into<String>) -> Self {
        self.labels.push((span, words.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.note = Some(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn severity(&self) -> Severity {
        self.code.severity()
    }
}
