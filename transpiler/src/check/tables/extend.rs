//! Which function makes a table, and the two simplest: `extend.range` and `extend.array`.

use crate::check::calls::full_name;
use crate::check::refusal::unsupported;
use crate::check::{Argument, Checked, Checker, Expr, ExprKind};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::syntax::ast;
use crate::types::{TableId, Type};

impl Checker<'_> {
    pub(super) fn table_function(&mut self, name: &str, call: &ast::Call) -> Checked<TableId> {
        let (function, span) = (self.text(call.function.span), call.function.span);
        match (&*full_name(&call.function), &call.arguments[..]) {
            ("extend.range", [count]) => {
                self.refuse_options(call, Code::OptionOnPure).and_then(|()| self.range_table(name, count))
            }
            ("extend.split", _) => self.tokens_table(name, call),
            ("extend.billofmaterials", _) => self.needs_table(name, call),
            ("extend.ranvar", _) => self.segments_table(name, call),
            ("extend.array", [arrays]) => self.elements_table(name, arrays),
            ("extend.range" | "extend.array", _) => {
                refuse!(BadCall, self.span, "`{function}` takes one argument")
            }
            (other, _) if other.contains('.') => {
                unsupported(span, &format!("the table function `{function}`"))
            }
            _ => refuse!(
                TableFunction, span,
                "`{function}` does not make a table",
                help: "a table comes from `with`, `where`, `by`, \
                       `cross` or a function such as `extend.range`",
            ),
        }
    }

    fn range_table(&mut self, name: &str, count: &ast::Expr) -> Checked<TableId> {
        fn constant(expr: &Expr) -> Option<u64> {
            match (&*expr.kind, expr.as_constant()) {
                (ExprKind::At { value, .. }, _) => constant(value),
                (_, Some(&Constant::Number(count))) => Some(count as u64),
                _ => None,
            }
        }
        let count = self.expr(count)?;
        self.expect_type(&count, &Type::Number, Code::RangeCount, "the number of lines")?;
        let (source, span) = (count.table, self.span);
        let table = self.new_table(
            name,
            constant(&count).zip(self.state(source).bound).map(|(each, lines)| each.saturating_mul(lines)),
        );
        let is_valid = |number: &Constant| match number {
            Constant::Number(count) => count.fract() == 0.0 && (0.0..=1e9).contains(count),
            _ => false,
        };
        if !count.as_constant().is_some_and(is_valid) {
            self.operate(
                "check_range",
                vec![Argument::lines(source), Argument::vector(count.clone())],
                None,
                [],
            );
        }
        let numbers = if count.is_scalar() {
            self.operate("scalar_range", vec![Argument::scalar(count)], Some(table), []);
            Expr::op(Op::LineNumber, [Expr::line(table, span)], Type::Number, span)
        } else {
            let vectors = [("origin", Type::Ordinal(source), table), ("N", Type::Number, table)];
            let [origin, numbers] = self.operate(
                "range",
                vec![Argument::lines(source), Argument::vector(count)],
                Some(table),
                vectors,
            );
            self.inherit(source, self.key_owners(source), &origin);
            numbers
        };
        self.add_vector("N", numbers);
        Ok(table)
    }

    fn elements_table(&mut self, name: &str, arrays: &ast::Expr) -> Checked<TableId> {
        let arrays = self.expr(arrays)?;
        let Type::Array(element) = arrays.ty.clone() else {
            refuse!(BadCall, arrays.span, "`extend.array` takes an array")
        };
        let (source, table) = (arrays.table, self.new_table(name, None));
        let vectors = [
            ("origin", Type::Ordinal(source), table),
            ("Index", Type::Number, table),
            ("Value", *element, table),
        ];
        let [origin, index, value] = self.operate(
            "elements",
            vec![Argument::lines(source), Argument::vector(arrays)],
            Some(table),
            vectors,
        );
        self.inherit(source, self.key_owners(source), &origin);
        self.add_vector("Index", index);
        self.add_vector("Value", value);
        Ok(table)
    }
}
