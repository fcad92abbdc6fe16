//! Limits on the size of tables, and which tables are small.

use crate::check::scope::Entry;
use crate::check::{Argument, Checked, Checker};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{TableId, Type};

/// A table with a bound up to this is small without saying so.
const SMALL_BOUND: u64 = 1_000_000;
const SMALL_LIMIT: u64 = 100_000_000;
const SMALL_LIMIT_WITH_TEXT: u64 = 2_750_000;

impl Checker<'_> {
    pub(in crate::check) fn is_small(&self, table: TableId) -> bool {
        let state = self.state(table);
        state.declared_small || state.bound.is_none_or(|bound| bound <= SMALL_BOUND)
    }

    pub(in crate::check) fn note_size(&mut self, table: TableId) {
        self.program.tables[table.0 as usize].small = self.is_small(table);
    }

    /// `role` says why, as in "the right factor of a cross table".
    pub(in crate::check) fn require_small(
        &self,
        table: TableId,
        code: Code,
        span: Span,
        role: &str,
    ) -> Checked {
        if self.is_small(table) {
            return Ok(());
        }
        let (name, bound) = (self.table_name(table), self.state(table).bound.unwrap_or_default());
        refuse!(
            { code }, span,
            "`{name}` is not small, as {role} must be",
            note: "it may have {bound} lines, and each would be visited for every line of another table",
            help: "if that is meant, declare it with `expect table {name} small`",
        )
    }

    pub(in crate::check) fn size_limit(&mut self, limit: &ast::Expr) -> Checked<u64> {
        match self.known_integer(limit, Code::BadLimit, "a limit")?.map(u64::try_from) {
            Some(Ok(limit)) => Ok(limit),
            _ => {
                refuse!(
                    BadLimit, limit.span,
                    "a limit is a whole number that is not negative",
                    help: "write one such as `500` or `10k`",
                )
            }
        }
    }

    /// The count of lines that warns, and the most.
    pub(in crate::check) fn size_limits(&mut self, size: &ast::Size) -> Checked<(Option<u64>, Option<u64>)> {
        let [warning, limit] = [&size.warning, &size.limit]
            .map(|limit| limit.as_ref().map(|limit| self.size_limit(limit)).transpose());
        let (warning, limit) = (warning?, limit?);
        if warning > limit {
            refuse!(
                BadLimit, size.span,
                "the size that warns is over the size that fails",
                help: "write the lesser one first",
            );
        }
        if size.small && limit > Some(SMALL_LIMIT) {
            refuse!(
                SmallLimit, size.span,
                "a small table has 100m lines at most",
                help: "write `max` for `small`",
            );
        }
        Ok((warning, limit))
    }

    pub(in crate::check) fn limit_size(&mut self, table: TableId, size: &ast::Size) -> Checked {
        let (warning, limit) = self.size_limits(size)?;
        let state = self.state_mut(table);
        state.declared_small |= size.small;
        state.bound = state.bound.into_iter().chain(limit).min();
        state.small_limit = limit.filter(|_| size.small).or(state.small_limit);
        self.note_size(table);
        for entry in self.state(table).vectors.values() {
            if let Entry::Variable(variable) = entry {
                self.check_small_limit(table, &self.variable(*variable).name, &self.variable(*variable).ty)?;
            }
        }
        let (name, size) =
            (Argument::text(&self.table_name(table)), |lines: u64| Argument::Size(lines as usize));
        let arguments = vec![
            Argument::lines(table),
            name,
            Argument::optional(warning.map(size)),
            size(limit.unwrap_or(SMALL_LIMIT)),
        ];
        self.operate("check_size", arguments, None, []);
        Ok(())
    }

    pub(in crate::check) fn check_small_limit(&self, table: TableId, vector: &str, ty: &Type) -> Checked {
        if ty.is_uncertain() && self.state(table).small_limit > Some(SMALL_BOUND) {
            let (name, ty) = (self.table_name(table), self.type_name(ty));
            refuse!(
                SmallLimit, self.span,
                "`{name}` has the {ty} vector `{vector}`, so as a small table it has 1m lines at most",
                help: "lower the limit, or write `max` for `small`",
            );
        }
        if *ty == Type::Text && self.state(table).small_limit > Some(SMALL_LIMIT_WITH_TEXT) {
            let name = self.table_name(table);
            refuse!(
                SmallLimit, self.span,
                "`{name}` has the text vector `{vector}`, so as a small table it has 2.75m lines at most",
                help: "lower the limit, or make `{vector}` an enum",
            );
        }
        Ok(())
    }
}
