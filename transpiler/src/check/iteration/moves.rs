//! Broadcasts, lookups and aggregations in a loop. Every index is built once, before the outermost loop.

use crate::check::{Checked, Checker, Expr, ExprKind, SortKey};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::types::TableId;

const FIXED: &str = "keys are indexed once, before the loop starts, so they cannot depend on the iteration";

impl Checker<'_> {
    /// If a key is a bare iteration variable over a fixed vector: how deep its loop is, and that vector.
    fn line_key(&self, key: &Expr) -> Option<(usize, &str)> {
        let variable = match &*key.kind {
            ExprKind::Variable(variable) => *variable,
            ExprKind::At { value, .. } => return self.line_key(value),
            _ => return None,
        };
        self.around.loops.iter().enumerate().find_map(|(depth, frame)| {
            frame
                .pairs
                .iter()
                .find(|pair| pair.variable == variable && pair.is_line_key)
                .map(|pair| (depth, pair.spelling.as_str()))
        })
    }

    fn moves_in_each<T>(&self, span: Span, what: &str) -> Checked<T> {
        refuse!(
            EachMove, span,
            "an `each` cannot {what}",
            note: "in its body, values move only from a scalar into a full table, \
                   and from a full table into a scalar",
            help: "use a `for` loop, which can, or compute this before the loop",
        )
    }

    fn is_side_of(&self, side: TableId, cross: TableId) -> bool {
        self.info(cross).cross.as_ref().is_some_and(|cross| cross.factors.contains(&side))
    }

    pub(in crate::check) fn check_move_in_loop(&self, value: &Expr, table: TableId) -> Checked {
        if self.around.loops.is_empty() || value.is_scalar() || value.table == table {
            return Ok(());
        }
        if self.nearest_each().is_some() && !self.is_side_of(value.table, table) {
            return self.moves_in_each(
                value.span,
                &format!(
                    "broadcast from `{}` into `{}`",
                    self.table_name(value.table),
                    self.table_name(table)
                ),
            );
        }
        [value.table, table].into_iter().try_for_each(|end| {
            self.require_small(end, Code::BodyBroadcast, value.span, "both ends of a broadcast in a loop")
        })
    }

    pub(in crate::check) fn check_lookup_in_each(&self, span: Span) -> Checked {
        if self.nearest_each().is_some() { self.moves_in_each(span, "look a value up") } else { Ok(()) }
    }

    pub(in crate::check) fn check_lookup_in_loop(
        &self,
        table: TableId,
        result: TableId,
        keys: &[Expr],
        span: Span,
    ) -> Checked {
        if self.around.loops.is_empty() {
            return Ok(());
        }
        [table, result].into_iter().try_for_each(|end| {
            self.require_small(end, Code::BodyLookupSize, span, "both ends of a lookup in a loop")
        })?;
        match keys
            .iter()
            .find(|key| self.around.routine.is_none() && !self.is_fixed(key) && self.line_key(key).is_none())
        {
            Some(key) => {
                refuse!(
                    BodyLookupKey, key.span,
                    "this key is computed by the loop",
                    note: "{FIXED}",
                    help: "compute it before the loop, and name it in the header: `for key in T.Key`",
                )
            }
            None => Ok(()),
        }
    }

    pub(in crate::check) fn check_fold_in_loop(
        &mut self,
        source: TableId,
        output: TableId,
        by: Option<&[Expr]>,
        at: Option<&[Expr]>,
        order: &[SortKey],
        span: Span,
    ) -> Checked {
        if self.around.loops.is_empty() {
            return Ok(());
        }
        let (by, at) = (by.unwrap_or_default(), at.unwrap_or_default());
        if self.nearest_each().is_some() {
            return self.check_fold_in_each(source, output, &[by, at].concat(), order, span);
        }
        let unfixed = by
            .iter()
            .chain(at.iter().filter(|key| self.line_key(key).is_none()))
            .find(|key| !self.is_fixed(key));
        if let Some(key) = unfixed {
            refuse!(
                BodyAggregationKey, key.span,
                "this key is computed by the loop",
                note: "{FIXED}",
                help: "compute it before the loop; `at` may also be an iteration variable, alone",
            );
        }
        let line_keys: Vec<(usize, String)> = at
            .iter()
            .filter_map(|key| self.line_key(key))
            .map(|(depth, key)| (depth, key.to_owned()))
            .collect();
        let role = "both ends of an aggregation in a loop, unless it has `at` an iteration variable,";
        self.require_small(output, Code::BodyAggregationSize, span, role)?;
        if line_keys.is_empty() || self.is_small(source) {
            return self.require_small(source, Code::BodyAggregationSize, span, role);
        }
        self.check_large_join(line_keys, at.len(), span)
    }

    fn check_fold_in_each(
        &mut self,
        source: TableId,
        output: TableId,
        keys: &[Expr],
        order: &[SortKey],
        span: Span,
    ) -> Checked {
        if keys.iter().any(|key| key.as_constant().is_none()) {
            return self.moves_in_each(span, "group with `by` or `at`");
        }
        if output != TableId::SCALAR && output != source && !self.is_side_of(output, source) {
            return self.moves_in_each(
                span,
                &format!("aggregate `{}` into `{}`", self.table_name(source), self.table_name(output)),
            );
        }
        let is_slice = |key: &Expr| match &*key.kind {
            ExprKind::At { value, .. } => {
                matches!(*value.kind, ExprKind::Variable(_)) && self.is_fixed(value)
            }
            _ => false,
        };
        if let Some(key) = order.iter().find(|key| !self.is_fixed(&key.value) && !is_slice(&key.value)) {
            refuse!(
                EachSortKey, key.value.span,
                "this sort key is computed by the loop",
                note: "an `each` sorts once, before it starts",
                help: "use `argmin` or `argmax`, or a `for` loop, which can sort on every iteration",
            );
        }
        if source == TableId::SCALAR {
            self.report(diagnostic!(
                OneValue, span,
                "this aggregates a single value, that of the current line",
                help: "aggregate before the loop, or use a `for`, which sees every table in full",
            ));
        }
        Ok(())
    }

    /// A source that is not small must be readable in one pass, by ascending key.
    fn check_large_join(&mut self, keys: Vec<(usize, String)>, count: usize, span: Span) -> Checked {
        let outermost = &mut self.around.loops[0];
        let spelled: Vec<String> =
            keys.iter().filter(|(depth, _)| *depth == 0).map(|(_, key)| key.clone()).collect();
        let (first, first_span) = outermost.large_join.get_or_insert((spelled.clone(), span));
        if spelled.len() != count || *first != spelled {
            refuse!(
                JoinKeysDiffer, span,
                "the joins of a loop with large tables share one `at` key, from its outermost header",
                label[*first_span]: "the first such join",
                note: "each large table is read once, in the order of that key",
                help: "split the loop in two, or declare the table `small`",
            );
        }
        if outermost.ascending.as_ref().is_some_and(|ascending| !ascending.starts_with(&spelled)) {
            refuse!(
                JoinOrder, span,
                "the loop's `scan` does not follow the key of this join",
                note: "a large table is read once, by ascending key",
                help: "scan by the `at` key first, with no `desc`, or declare the table `small`",
            );
        }
        Ok(())
    }
}
