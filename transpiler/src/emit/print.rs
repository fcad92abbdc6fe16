//! Lays generated code out for people to read.

use syn::visit_mut::{VisitMut, visit_expr_mut};

/// Drops every parenthesis, as prettyplease writes those that precedence calls for.
struct Unwrap;

impl VisitMut for Unwrap {
    fn visit_expr_mut(&mut self, expr: &mut syn::Expr) {
        while let syn::Expr::Paren(wrapped) = expr {
            *expr = std::mem::replace(&mut wrapped.expr, syn::Expr::PLACEHOLDER);
        }
        visit_expr_mut(self, expr);
    }
}

pub(super) fn print(mut file: syn::File) -> String {
    Unwrap.visit_file_mut(&mut file);
    // prettyplease drops blank lines, so this puts one back after each item.
    let spaced = prettyplease::unparse(&file).replace("\n}\n", "\n}\n\n");
    spaced.replacen("prelude::*;\n", "prelude::*;\n\n", 1).trim_end().to_owned() + "\n"
}
