//! `loop`, which writes its block out several times.

use crate::check::filter::Condition;
use crate::check::scope::Entry;
use crate::check::{Checked, Checker, Expr, Place};
use crate::diagnostic::Code;
use crate::kernel::Comparison;
use crate::syntax::ast::{self, Name, Repeat};
use crate::types::{TableId, Type};

const MOST: i64 = 10;

impl Checker<'_> {
    /// For each repetition, its variable and value, if it has one.
    pub(in crate::check) fn repetitions<'r>(
        &mut self,
        repeat: &'r Repeat,
    ) -> Checked<Vec<Option<(&'r Name, Expr)>>> {
        let span = self.span;
        let mut integer = |expr: Option<&ast::Expr>| {
            expr.map_or(Ok(None), |expr| self.known_integer(expr, Code::LoopCount, "the count of a `loop`"))
        };
        let values: Option<Vec<_>> = match repeat {
            Repeat::Count(count) | Repeat::Partitioned(count, _) => integer(Some(count))?
                .filter(|count| (2..=MOST).contains(count))
                .map(|count| vec![None; count as usize]),
            Repeat::Range(name, range) => {
                let bounds = integer(range.low.as_ref())?.zip(integer(range.high.as_ref())?);
                let bounds = bounds.filter(|&(low, high)| (0..MOST).contains(&high.saturating_sub(low)));
                bounds.map(|(low, high)| {
                    (low..=high).map(|value| Some((name, Expr::number(value as f64, name.span)))).collect()
                })
            }
            Repeat::List(name, list) => {
                let values = self.all(list, |this, value| this.expr_in(value, TableId::SCALAR))?;
                values.iter().try_for_each(|value| {
                    self.expect_type(value, &values[0].ty, Code::LoopCount, "each value of this `loop`")
                })?;
                (values.len() <= MOST as usize)
                    .then(|| values.into_iter().map(|value| Some((name, value))).collect())
            }
        };
        values.ok_or_else(|| {
            diagnostic!(
                LoopCount, span,
                "a `loop` has a whole count from 2 to {MOST}, or 1 to {MOST} values",
                note: "its block is written out once for each repetition",
                help: "repeat more often with `for` over a table, or with `for initial`",
            )
            .into()
        })
    }

    pub(in crate::check) fn repeat(&mut self, repeat: &Repeat, body: &[ast::Statement]) -> Checked {
        let repetitions = self.repetitions(repeat)?;
        let segments = if let Repeat::Partitioned(_, table) = repeat {
            Some(self.segments(table, repetitions.len())?)
        } else {
            None
        };
        let block = |this: &mut Self| this.inside(Place::Repeat, |this| this.statements(body));
        for (number, variable) in repetitions.iter().enumerate() {
            self.count_statement()?;
            match variable {
                Some((name, value)) if self.assign_if_watched(name, value) => {}
                Some((name, value)) if self.not_constant(value).is_none() => {
                    self.set_constant(name, value.clone(), true)
                }
                Some((name, value)) => self.add_vector(&name.text, value.clone()),
                None => {}
            }
            match &segments {
                Some(segment) => {
                    let holds =
                        segment.clone().compare(Comparison::Equal, Expr::number(number as f64, self.span));
                    self.under(Condition { holds, link: None }, block);
                }
                None => block(self),
            }
        }
        // After the block, the variable is an ordinary one.
        if let Some(Some((name, _))) = repetitions.last()
            && let Some(Entry::Constant { value, .. }) = self.state(TableId::SCALAR).vectors.get(&name.key())
        {
            self.add_vector(&name.text, value.clone());
        }
        Ok(())
    }

    /// The segment of each live line, from 0.
    fn segments(&mut self, table: &ast::Path, count: usize) -> Checked<Expr> {
        let (table, span) = (self.table(table)?, self.span);
        self.refuse_in_loop(span, "`partitioned`", "move this `loop` out")?;
        if table == TableId::SCALAR {
            refuse!(LoopCount, span, "`Scalar` has one line, and cannot be partitioned");
        }
        let arguments = vec![crate::check::Argument::lines(table), crate::check::Argument::Size(count)];
        let [segment] = self.operate("segments", arguments, None, [("segment", Type::Number, table)]);
        Ok(segment)
    }
}
