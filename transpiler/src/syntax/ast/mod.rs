//! The script as written. One grammar serves every block: what is out of place is for `check` to say.

mod expr;
mod files;
mod statement;
mod tiles;

pub use expr::*;
pub use files::*;
pub use statement::*;
pub use tiles::*;

use crate::source::Span;

pub type Block = Vec<Statement>;

/// A word, as spelled.
#[derive(Debug, Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    /// Names ignore letter case: this is the form to compare.
    pub fn key(&self) -> String {
        self.text.to_ascii_lowercase()
    }

    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }
}

/// Names joined by dots: `x`, `T.X`, `M.T.X`, `random.normal`. The discard `_` is a path too.
#[derive(Debug, Clone)]
pub struct Path {
    pub prefix: Vec<Name>,
    pub name: Name,
    pub span: Span,
}

impl Path {
    pub fn is_discard(&self) -> bool {
        self.prefix.is_empty() && self.name.text == "_"
    }
}

#[derive(Debug, Clone)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum TypeKind {
    /// `number`, `text` and so on; any other word is for `check` to refuse.
    Named(Name),
    Enum(Path),
    Array(Box<Type>),
}

/// `name: value`, on a file, a tile or a table.
#[derive(Debug, Clone)]
pub struct Setting {
    pub name: Name,
    pub value: Expr,
}
