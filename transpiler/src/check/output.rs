//! The `return` that ends a script inside a Rust program.

use super::{Argument, Checked, Checker, Expr, Host, Returned};
use crate::source::Span;
use crate::syntax::ast::{self, StatementKind as Syntax, Value};
use crate::types::Type;

/// The `return` that ends a script.
pub(super) fn final_return(script: &[ast::Statement]) -> Option<Span> {
    script.last().filter(|last| matches!(last.kind, Syntax::Return(_))).map(|last| last.span)
}

impl Checker<'_> {
    pub(super) fn refuse_show_beside_return(&self) -> Checked {
        let Some(result) = self.final_return.filter(|_| self.host == Host::Rust) else { return Ok(()) };
        refuse!(
            BadResult, self.span,
            "nothing would see this tile, because the script returns values",
            label[result]: "returned here",
            help: "add its values to the `return`, or remove that to get the tiles",
        )
    }

    /// A `return` that is in no `with` block, loop or function.
    pub(super) fn return_to_rust(&mut self, value: &Value) -> Checked {
        if self.final_return != Some(self.span) {
            refuse!(
                BadResult, self.span,
                "the script's `return` must be its last statement, and in no block",
                help: "assign the value to a variable here, and return that at the end",
            );
        }
        // The components of a tuple need no common table.
        let count = match value {
            Value::Expr(ast::Expr { kind: ast::ExprKind::Tuple(parts), .. }) => parts.len(),
            _ => 1,
        };
        let mut results = Vec::new();
        for value in self.values_for(value, &vec![None; count])? {
            let value = self.settle(value)?;
            for component in self.computed("result", value).components() {
                let values = self.for_rust(component)?;
                results.push(Returned { ty: values.ty.clone(), scalar: values.is_scalar() });
                self.operate("give", vec![Argument::lines(values.table), Argument::vector(values)], None, []);
            }
        }
        self.program.interface.results = Some(results);
        Ok(())
    }

    fn for_rust(&mut self, values: Expr) -> Checked<Expr> {
        match &values.ty {
            Type::Ordinal(_) => refuse!(
                BadResult, values.span,
                "an ordinal cannot be returned",
                note: "it only tells one line of its table from the others",
                help: "return a column of the table, or number its lines with `rank() scan auto`",
            ),
            Type::Enum(_) => self.text_of(values),
            Type::Array(element) if matches!(**element, Type::Enum(_)) => self.element_texts(values),
            _ => Ok(values),
        }
    }
}
