//! Text to a typed AST with spans. Knows no name and no type.

pub mod ast;
