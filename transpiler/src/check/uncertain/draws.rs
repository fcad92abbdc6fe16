//! Random draws. Each is a pure function of a key, so no later stage needs to know of them: wherever
//! and however often one is evaluated, it has the same value.

use crate::check::aggregate::Callee;
use crate::check::{Aggregation, Checked, Checker, Expr, ExprKind, SortKey, types_of};
use crate::kernel::{Aggregator, ArrayOp, Op};
use crate::library;
use crate::source::Span;
use crate::types::{TableId, Type};

impl Checker<'_> {
    /// The key of a new call site, for each line of a table and each iteration of the enclosing loops.
    pub(in crate::check) fn draw_key(&mut self, table: TableId, span: Span) -> Expr {
        self.draw_sites += 1;
        let site = Expr::line_constant(self.draw_sites, span);
        let (root, iterations) = self.routine_key().unwrap_or_else(|| {
            let [seed] = self.operate("seed", Vec::new(), None, [("seed", Type::KEY, TableId::SCALAR)]);
            (seed, self.iteration_numbers())
        });
        let line = (table != TableId::SCALAR).then(|| Expr::line(table, span));
        let parts = [site].into_iter().chain(iterations).chain(line);
        parts.fold(root, |key, part| Expr::op(Op::Branch, [key, part], Type::KEY, span))
    }

    /// Calls something that takes a key after its arguments. It draws for each line of their table.
    pub(in crate::check) fn apply_drawing(
        &mut self,
        op: Op,
        mut arguments: Vec<Expr>,
        ty: Type,
        span: Span,
    ) -> Checked<Expr> {
        let Some(table) = self.common_table(&arguments, span)? else {
            return Err(self.no_common_table(&arguments, span));
        };
        arguments.push(self.draw_key(table, span));
        self.apply(op, arguments, ty, span)
    }

    /// `random.*`, if it has a form for these arguments.
    pub(in crate::check) fn draw(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Checked<Option<Expr>> {
        let types = types_of(&arguments);
        let form = library::forms(name).iter().find(|form| form.written_parameters() == types);
        form.map(|form| self.apply_drawing(Op::Builtin(form), arguments, form.result.clone(), span))
            .transpose()
    }

    /// Sorts the live lines by a draw, and reads the k-th line's value at the k-th of those.
    pub(in crate::check) fn shuffle(&mut self, arguments: &[Expr], span: Span) -> Checked<Expr> {
        let [values] = arguments else {
            refuse!(BadCall, span, "`random.shuffle` takes one vector", help: "write `random.shuffle(T.X)`")
        };
        if self.around.routine.is_some() {
            refuse!(
                TableInFunction, span,
                "`random.shuffle` needs a whole table, and this code sees one line",
                help: "shuffle the vector before, and use its result here",
            );
        }
        let (values, table) = (self.settle(values.clone())?, values.table);
        if values.is_scalar() {
            return Ok(values);
        }
        if !self.around.loops.is_empty() {
            self.require_small(
                table,
                crate::diagnostic::Code::BodyAggregationSize,
                span,
                "a table that a loop shuffles",
            )?;
        }
        let (line, first) = (Expr::line(table, span), Expr::line_constant(0, span));
        let over_all = |name, argument: Expr, order| {
            let Callee { process, empty, .. } =
                Callee::builtin(Aggregator::known(name), std::slice::from_ref(&argument.ty), span);
            let call = Aggregation {
                process,
                source: table,
                groups: TableId::SCALAR,
                group: Expr { table, ..first.clone() },
                arguments: vec![argument],
                group_arguments: Vec::new(),
                when: None,
                order,
                backward: false,
            };
            (call, empty)
        };
        let unit = Op::Builtin(&library::forms("random.uniform")[0]);
        let value = Expr::op(unit, [self.draw_key(table, span)], Type::Number, span);
        let (call, default) = over_all("array", line.clone(), vec![SortKey { value, descending: false }]);
        let (ty, group) = (default.ty.clone(), first.clone());
        let lines =
            Expr::new(ExprKind::Fold { call, group, optional: false, default }, ty, TableId::SCALAR, span);
        let lines = self.computed("shuffled lines", lines);
        let (call, default) = over_all("count", Expr::boolean(true, span).spread(table), Vec::new());
        let rank = Expr::new(ExprKind::Scan { call, default }, Type::Number, table, span);
        Ok(values.on(Expr::op(Op::Array(ArrayOp::Get), [rank, lines], line.ty, span)).at(span))
    }
}
