//! `V[n]`: the value of a series some periods later, or earlier.

use super::{convert, find};
use crate::check::{Checked, Checker, Expr};
use crate::kernel::Op;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{TableId, Type};

impl Checker<'_> {
    /// The calendar table along which these brackets would lag, if their key is a number.
    pub(in crate::check) fn lag_axis(&self, table: TableId, keys: &[ast::Key]) -> Option<TableId> {
        let [key] = keys else { return None };
        let Some(label) = &key.label else { return self.period_of(table) };
        let owner = *self.scope.dimensions.get(&self.text(label.span).to_ascii_lowercase())?;
        (self.is_period(owner) && self.key_owners(table).contains(&owner)).then_some(owner)
    }

    pub(in crate::check) fn lag(
        &mut self,
        series: Expr,
        axis: TableId,
        shift: Expr,
        options: &[ast::CallOption],
        span: Span,
    ) -> Checked<Expr> {
        let table = series.table;
        self.check_lookup_in_loop(table, table, std::slice::from_ref(&shift), span)?;
        // Periods are compared as numbers, so that a lag past the year 9999 is only a missing line.
        let index = Expr::op(Op::Negate, [convert("-", self.dimension(axis))], Type::Number, span);
        let home = if self.fits(&shift, axis) { axis } else { table };
        let (own, shift) = (self.follow(index.clone(), home)?, self.broadcast(shift, home)?);
        let period = self.follow(find(index, convert("floor", own.with(Op::Add, shift)), axis), table)?;
        let sides: Vec<Expr> = self
            .key_owners(table)
            .into_iter()
            .filter_map(|owner| if owner == axis { Some(period.clone()) } else { self.held(table, owner) })
            .collect();
        let line = sides.into_iter().reduce(|left, right| self.find_pair(table, left, right)).expect("a key");
        let default = match self.lookup_default(options, &series.ty, span)? {
            Some(default) if default.as_constant().is_some() => default,
            Some(default) => self.broadcast(default, table)?,
            None => {
                let from = self.follow(self.dimension(axis), table)?;
                let after =
                    format!(" leads to a period that is not found in lookup of `{}`", self.table_name(table));
                let message =
                    vec![Expr::text("the lag from ", span), self.text_of(from)?, Expr::text(&after, span)];
                Expr::failure(message, series.ty.clone(), span)
            }
        };
        Ok(self.read_or(series, line, default).at(span))
    }
}
