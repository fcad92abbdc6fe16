//! The Envision language for [tree-sitter](https://tree-sitter.github.io).
//!
//! ```
//! let mut parser = tree_sitter::Parser::new();
//! parser.set_language(&tree_sitter_envision::LANGUAGE.into()).unwrap();
//! let tree = parser.parse("total = sum(Sales.Qty) by Sales.Sku", None).unwrap();
//! assert!(!tree.root_node().has_error());
//! ```

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_envision() -> *const ();
}

/// The grammar.
// SAFETY: tree-sitter generated this function, which is what `from_raw` asks for.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_envision) };

/// The query that highlights a script.
pub const HIGHLIGHTS_QUERY: &str = include_str!("../../queries/highlights.scm");
