//! The table diagram: how the body of an `each` sees every table.

use crate::check::links::Route;
use crate::check::{Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::types::TableId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    /// The observation table, or one that feeds it: the body sees one line.
    OneLine,
    /// A cross table of such a table and a full one: the body sees a vector of the latter.
    Slice([TableId; 2]),
    Full,
}

impl Checker<'_> {
    pub(super) fn classify(&self, observed: TableId, table: TableId, span: Span) -> Checked<Class> {
        let (name, each) = (self.table_name(table), self.table_name(observed));
        match self.route(table, observed) {
            Route::Line(_) => return Ok(Class::OneLine),
            Route::Ambiguous(chains) => {
                let [one, other] = chains.map(|chain| self.chain_text(&chain));
                refuse!(
                    AmbiguousUpstream, span,
                    "`{name}` is upstream of `{each}` in more than one way",
                    note: "its current line could come by {one}, or by {other}",
                    help: "copy the vector into `{each}` before the loop",
                );
            }
            Route::None => {}
        }
        let is_full = |side: TableId| !self.feeds(side, observed) && !self.feeds(observed, side);
        let sliced = |side: TableId| {
            self.cross_tables()
                .any(|(_, [left, right])| right == side && self.feeds(left, observed) && is_full(right))
        };
        match self.info(table).cross.as_ref().map(|cross| cross.factors) {
            Some([left, right]) if self.feeds(left, observed) && is_full(right) => {
                self.classify(observed, left, span)?;
                self.classify(observed, right, span).map(|_| Class::Slice([left, right]))
            }
            Some(sides) if sides.into_iter().all(sliced) => Ok(Class::Full),
            Some(sides) => {
                let [left, right] = sides.map(|side| self.table_name(side));
                refuse!(
                    UnavailableTable, span,
                    "`{name}` is unavailable in `each {each}`",
                    note: "it crosses `{left}` with `{right}`; a cross table is usable when its left side \
                           is `{each}` or upstream of it, and its right side is unrelated to `{each}`",
                    help: "swap its sides, aggregate it before the loop, or use a `for`, \
                           which sees every table in full",
                )
            }
            None if self.feeds(observed, table) => {
                let through = self
                    .linked(table)
                    .into_iter()
                    .find(|&next| self.feeds(observed, next))
                    .map_or(each.clone(), |next| self.table_name(next));
                refuse!(
                    UnavailableTable, span,
                    "`{name}` is downstream of `{each}`, so `each {each}` cannot use it",
                    note: "it holds the dimension of `{through}`, \
                           and has many lines for the current line of `{each}`",
                    help: "aggregate it before the loop, or use a `for` with `sum(..) by {name}.Key at key`",
                )
            }
            None => self
                .require_small(table, Code::FullNotSmall, span, "a table that an `each` sees in full")
                .map(|()| Class::Full),
        }
    }

    /// The line of an upstream table that feeds the current one.
    pub(super) fn current_line(&self, observed: TableId, line: &Expr, table: TableId) -> Checked<Expr> {
        Ok(self.follow(Expr::line(table, self.span), observed)?.on(line.clone()))
    }

    pub(in crate::check) fn through_diagrams(&self, mut vector: Expr) -> Checked<Expr> {
        for frame in self.around.loops.iter().filter(|frame| frame.is_each) {
            if vector.is_scalar() {
                break;
            }
            vector = match self.classify(frame.table, vector.table, vector.span)? {
                Class::Full => vector,
                Class::OneLine => {
                    vector.clone().read_at(self.current_line(frame.table, &frame.line, vector.table)?, false)
                }
                Class::Slice([left, right]) => {
                    let line = self.pair(
                        vector.table,
                        self.current_line(frame.table, &frame.line, left)?,
                        Expr::line(right, vector.span),
                    );
                    vector.read_at(line, false)
                }
            };
        }
        Ok(vector)
    }

    /// The table in which the vectors of a table are, as the body sees them.
    pub(in crate::check) fn table_through_diagrams(&self, table: TableId, span: Span) -> Checked<TableId> {
        if self.around.loops.is_empty() {
            Ok(table)
        } else {
            Ok(self.through_diagrams(Expr::line(table, span))?.table)
        }
    }
}
