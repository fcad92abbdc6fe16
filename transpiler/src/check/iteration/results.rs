//! The `return` of an `each` or a `for`, and the vectors that collect its values.

use crate::check::refusal::{Refusal, plural};
use crate::check::{Checked, Checker, Collected, Expr};
use crate::source::Span;
use crate::syntax::ast::{self, Value};
use crate::types::TableId;

impl Checker<'_> {
    pub(super) fn results(
        &mut self,
        value: &Value,
        span: Span,
        table: TableId,
        targets: usize,
    ) -> Checked<Vec<Collected>> {
        self.span = span;
        let values = match value {
            Value::Expr(ast::Expr { kind: ast::ExprKind::Tuple(parts), .. })
                if !parts.iter().any(|part| matches!(part.kind, ast::ExprKind::Spread(_))) =>
            {
                self.all(parts, Self::free_expr)?
            }
            Value::Expr(_) => self.values_for(value, &[None])?,
            _ => self.values_for(value, &vec![None; targets.max(1)])?,
        };
        let values: Vec<Expr> =
            values.into_iter().flat_map(|value| self.computed("result", value).components()).collect();
        if values.len() != targets && !(targets == 1 && values.iter().all(Expr::is_scalar)) {
            let (values, targets) = (plural(values.len(), "value"), plural(targets, "target"));
            refuse!(
                LoopReturn, span,
                "this returns {values}, and the loop has {targets}",
                help: "write one target for each value, or `_` to drop one",
            );
        }
        self.all(&values, |this, value| this.collected(value.clone(), table))
    }

    fn collected(&mut self, value: Expr, table: TableId) -> Checked<Collected> {
        if value.is_scalar() {
            return Ok(Collected {
                variable: self.new_variable("result", value.ty.clone(), table),
                value,
                factors: None,
            });
        }
        let sides = [table, value.table];
        let Some((cross, _)) = self.cross_tables().filter(|(_, factors)| *factors == sides).last() else {
            let [left, right] = sides.map(|side| self.table_name(side));
            refuse!(
                ReturnNeedsCross, self.span,
                "each line of `{left}` returns a vector of `{right}`, and no table has a line for each pair",
                label[value.span]: "a vector of `{right}`",
                help: "declare `table P = cross({left}, {right})` before the loop, in that order, \
                       or aggregate the vector",
            );
        };
        let [Some(left), Some(right)] = sides.map(|side| self.held(cross, side)) else {
            return Err(Refusal::REPORTED);
        };
        Ok(Collected {
            variable: self.new_variable("result", value.ty.clone(), cross),
            value,
            factors: Some([left, right]),
        })
    }
}
