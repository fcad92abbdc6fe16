//! The common table of some operands, and broadcasts into it.

use super::links::Route;
use super::refusal::Refusal;
use super::{Checked, Checker, Expr, ExprKind};
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::source::Span;
use crate::types::{TableId, Type};

/// The table of an operation whose operands have no common table. The enclosing expression, or its
/// target, may still supply one.
pub(super) const FLOATING: TableId = TableId(u32::MAX);

/// The operands of a line-by-line operation, as they were before they were broadcast.
fn operands_of(expr: &Expr) -> Option<(&Op, impl Iterator<Item = &Expr>)> {
    fn unbroadcast(operand: &Expr) -> &Expr {
        match &*operand.kind {
            ExprKind::At { value, implicit: true, .. } => value,
            _ => operand,
        }
    }
    match &*expr.kind {
        ExprKind::Apply(op, operands) if !operands.is_empty() && *op != Op::Sequence && !expr.is_scalar() => {
            Some((op, operands.iter().map(unbroadcast)))
        }
        _ => None,
    }
}

/// The vectors that a line-by-line expression reads.
fn leaves<'e>(expr: &'e Expr, found: &mut Vec<&'e Expr>) {
    match operands_of(expr) {
        Some((_, operands)) => operands.for_each(|operand| leaves(operand, found)),
        None if expr.is_scalar() => {}
        None => found.push(expr),
    }
}

impl Checker<'_> {
    pub(super) fn common_table(&self, operands: &[Expr], span: Span) -> Checked<Option<TableId>> {
        let mut tables: Vec<TableId> = operands.iter().map(|operand| operand.table).collect();
        tables.retain(|&table| table != TableId::SCALAR);
        tables.dedup();
        if tables.len() <= 1 && !tables.contains(&FLOATING) {
            return Ok(Some(tables.pop().unwrap_or(TableId::SCALAR)));
        }
        if !tables.contains(&FLOATING)
            && let Some(table) = self.common_to(&tables, span)?
        {
            return Ok(Some(table));
        }
        let mut vectors = Vec::new();
        operands.iter().for_each(|operand| leaves(operand, &mut vectors));
        let fits = |table: &TableId| vectors.iter().all(|vector| self.reaches(vector.table, *table));
        Ok(vectors.iter().map(|vector| vector.table).find(fits))
    }

    fn common_to(&self, tables: &[TableId], span: Span) -> Checked<Option<TableId>> {
        let fits = |candidate: &TableId| tables.iter().all(|&table| self.reaches(table, *candidate));
        let sources = |&table: &TableId| {
            std::iter::successors(self.info(table).grouped, |&source| self.info(source).grouped)
        };
        if let Some(table) = tables.iter().copied().chain(tables.iter().flat_map(sources)).find(fits) {
            return Ok(Some(table));
        }
        let needed = |(cross, factors): &(TableId, [TableId; 2])| fits(cross) && !factors.iter().any(fits);
        let mut crosses: Vec<TableId> = self.cross_tables().filter(needed).map(|(cross, _)| cross).collect();
        let named = |cross: &TableId| self.scope.tables.values().any(|table| table == cross);
        if crosses.iter().any(named) {
            crosses.retain(named);
        }
        let upstream = |cross: &&TableId| crosses.iter().all(|&other| self.reaches(**cross, other));
        match (&crosses.iter().filter(upstream).collect::<Vec<_>>()[..], &crosses[..]) {
            ([winner], _) => Ok(Some(**winner)),
            (_, [one, other, ..]) => {
                let (one, other) = (self.table_name(*one), self.table_name(*other));
                refuse!(
                    AmbiguousCross, span,
                    "this could be computed in `{one}` or in `{other}`",
                    help: "choose one by sending an operand there, as in `(x into {one})`",
                )
            }
            _ => Ok(None),
        }
    }

    /// A line-by-line operation. It floats if its operands have no common table.
    pub(super) fn apply(&mut self, op: Op, operands: Vec<Expr>, ty: Type, span: Span) -> Checked<Expr> {
        let Some(table) = self.common_table(&operands, span)? else {
            return Ok(Expr::new(ExprKind::Apply(op, operands), ty, FLOATING, span));
        };
        let operands = self.all(&operands, |this, operand| this.align(operand.clone(), table))?;
        Ok(self.folded(Expr::op(op, operands, ty, span)))
    }

    /// Broadcasts an operand, unless it is a scalar that costs nothing to read on each line.
    fn align(&mut self, operand: Expr, table: TableId) -> Checked<Expr> {
        let plain = matches!(*operand.kind, ExprKind::Variable(_) | ExprKind::Apply(Op::Constant(_), _));
        if plain && operand.is_scalar() { Ok(operand) } else { self.broadcast(operand, table) }
    }

    /// The common table of some expressions, into which they are all broadcast.
    pub(super) fn unify(&mut self, exprs: &mut [Expr], span: Span) -> Checked<TableId> {
        let Some(table) = self.common_table(exprs, span)? else {
            return Err(self.no_common_table(exprs, span));
        };
        for expr in exprs {
            *expr = self.broadcast(expr.clone(), table)?;
        }
        Ok(table)
    }

    /// Refuses an expression that still floats.
    pub(super) fn settle(&self, expr: Expr) -> Checked<Expr> {
        if expr.table == FLOATING {
            Err(self.no_common_table(std::slice::from_ref(&expr), expr.span))
        } else {
            Ok(expr)
        }
    }

    pub(super) fn no_common_table(&self, exprs: &[Expr], span: Span) -> Refusal {
        let mut vectors = Vec::new();
        exprs.iter().for_each(|expr| leaves(expr, &mut vectors));
        let pairs: Vec<(&Expr, &Expr)> =
            vectors.iter().flat_map(|&one| vectors.iter().map(move |&other| (one, other))).collect();
        if let Some((one, other)) =
            pairs.iter().find(|(a, b)| matches!(self.route(a.table, b.table), Route::Ambiguous(_)))
        {
            return self.no_broadcast(one, other.table);
        }
        let apart =
            pairs.iter().find(|(a, b)| !self.reaches(a.table, b.table) && !self.reaches(b.table, a.table));
        let Some((one, other)) = apart else {
            return diagnostic!(NoCommonTable, span, "these have no common table").into();
        };
        let (left, right) = (self.table_name(one.table), self.table_name(other.table));
        diagnostic!(
            NoCommonTable, span,
            "`{left}` and `{right}` have no common table",
            label[one.span]: "a vector of `{left}`",
            label[other.span]: "a vector of `{right}`",
            note: "neither table holds the dimension of the other, so their lines cannot be paired",
            help: "match them with `same({right}.X) by {right}.Key at {left}.Key`, \
                   or pair every line with `table P = cross({left}, {right})`",
        )
        .into()
    }

    fn no_broadcast(&self, expr: &Expr, table: TableId) -> Refusal {
        let (from, to, span) = (self.table_name(expr.table), self.table_name(table), expr.span);
        if let Route::Ambiguous(chains) = self.route(expr.table, table) {
            let ([one, other], step) =
                (chains.each_ref().map(|chain| self.chain_text(chain)), self.table_name(chains[0][1]));
            return diagnostic!(
                AmbiguousBroadcast, span,
                "`{from}` reaches `{to}` in more than one way",
                note: "it could go {one}, or {other}",
                help: "choose a way by going through a table on it, as in `(x into {step})`",
            )
            .into();
        }
        let aggregate = matches!(*expr.kind, ExprKind::Fold { .. } | ExprKind::Scan { .. });
        let code = if aggregate { Code::ResultTable } else { Code::NoBroadcast };
        let error = match table {
            TableId::SCALAR => {
                diagnostic!({ code }, span, "this is a vector of `{from}`, where a single value is needed")
            }
            _ => diagnostic!(
                { code },
                span,
                "this is a vector of `{from}`, which does not broadcast into `{to}`"
            ),
        };
        error
            .help(if self.feeds(table, expr.table) {
                format!(
                    "`{from}` may have many lines for one value: aggregate them, \
                     as with `sum(..)` or `same(..)`"
                )
            } else if self.is_period(table) && self.is_period(expr.table) {
                format!(
                    "weeks and months overlap: go through the days, with `Day.X = {from}.X` and then \
                     `sum(Day.X)`"
                )
            } else {
                format!(
                    "the tables are not related: match them by a key, \
                     as in `same(..) by {from}.Key at {to}.Key`"
                )
            })
            .into()
    }

    /// Whether an expression can be computed for the lines of a table.
    pub(super) fn fits(&self, expr: &Expr, table: TableId) -> bool {
        (expr.table != FLOATING && self.reaches(expr.table, table))
            || operands_of(expr)
                .is_some_and(|(_, mut operands)| operands.all(|operand| self.fits(operand, table)))
    }

    /// A broadcast that the script asks for.
    pub(super) fn broadcast(&mut self, expr: Expr, table: TableId) -> Checked<Expr> {
        if expr.table != FLOATING && self.reaches(expr.table, table) {
            self.check_move_in_loop(&expr, table)?;
            return self.follow(expr, table);
        }
        match operands_of(&expr).filter(|_| self.fits(&expr, table)) {
            Some((op, operands)) => {
                let operands = operands
                    .map(|operand| self.align(operand.clone(), table))
                    .collect::<Checked<Vec<_>>>()?;
                Ok(Expr::op(op.clone(), operands, expr.ty.clone(), expr.span))
            }
            None => Err(self.no_broadcast(&self.settle(expr.clone())?, table)),
        }
    }

    /// A broadcast that is the compiler's own doing, to which the limits of loops do not apply.
    pub(super) fn follow(&self, expr: Expr, table: TableId) -> Checked<Expr> {
        if expr.table == table {
            return Ok(expr);
        }
        let expr = self.settle(expr)?;
        match self.route(expr.table, table) {
            Route::Line(line) => Ok(expr.read_at(line, true)),
            _ => Err(self.no_broadcast(&expr, table)),
        }
    }
}
