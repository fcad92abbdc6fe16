//! The `cross` option: for each line of the left table, an aggregation over the right one.

use super::Parts;
use super::options::{CrossOption, Options};
use crate::check::{Checked, Checker, Expr, ExprKind};
use crate::kernel::FunctionId;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{TableId, Type};

/// In the call's arguments, a vector of the left side is the scalar on its current line.
pub(in crate::check) struct Pairing {
    left: TableId,
    right: TableId,
    line: Expr,
}

impl Checker<'_> {
    pub(in crate::check) fn unpaired<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        self.with(|around| &mut around.pairing, None, check)
    }

    pub(in crate::check) fn through_pairing(&self, vector: Expr) -> Checked<Expr> {
        match &self.around.pairing {
            Some(Pairing { left, right, line })
                if !vector.is_scalar() && vector.table != *right && self.reaches(vector.table, *left) =>
            {
                Ok(self.follow(vector, *left)?.read_at(line.clone(), false))
            }
            _ => Ok(vector),
        }
    }

    pub(super) fn crossed(
        &mut self,
        call: &ast::Call,
        overloads: &[FunctionId],
        options: &Options,
        cross: CrossOption,
        span: Span,
    ) -> Checked<Expr> {
        let (left, right) = (self.table(cross.left)?, self.table(cross.right)?);
        if options.scans || options.over.is_some() || options.by.is_some() != options.at.is_some() {
            refuse!(
                CrossOption, span,
                "`cross` gives one value for each line of its left table",
                help: "it takes no `scan` and no `over`, and a `by` only together with an `at`",
            );
        }
        let scope = self.scope.clone();
        let value = self.aliased(left, right, cross).and_then(|right| {
            let (local, line) = self.new_local("left", Type::Ordinal(left));
            let pairing = Pairing { left, right, line: line.clone() };
            let parts = self.with(
                |around| &mut around.pairing,
                Some(pairing),
                |this| this.parts(call, options, span),
            )?;
            let value = self.paired_fold(call, overloads, options, parts, [left, right], line)?;
            self.per_line(local, value, left, span)
        });
        self.scope = scope;
        value
    }

    /// The right table, or its clone if it has an alias.
    fn aliased(&mut self, left: TableId, right: TableId, cross: CrossOption) -> Checked<TableId> {
        let name = self.table_name(right);
        let Some(alias) = cross.alias else {
            if left == right {
                refuse!(
                    CrossOption, cross.right.span,
                    "both sides of `cross` are `{name}`",
                    help: "name the right one: `cross({name}, {name} as Other)`",
                );
            }
            return Ok(right);
        };
        if self.scope.tables.contains_key(&alias.key()) {
            let text = &alias.text;
            refuse!(
                CrossAlias, alias.span,
                "there is a table `{text}` already",
                help: "give the alias a new name",
            );
        }
        let clone = self.subset_table(&alias.text, right);
        let origin = self.select(clone, right, &[]);
        self.inherit(right, self.held_owners(right), &origin);
        self.copy_vectors(right, &origin);
        self.name_table(clone, alias, None)?;
        Ok(clone)
    }

    fn paired_fold(
        &mut self,
        call: &ast::Call,
        overloads: &[FunctionId],
        options: &Options,
        mut parts: Parts,
        [left, right]: [TableId; 2],
        line: Expr,
    ) -> Checked<Expr> {
        let span = parts.span;
        let callee = self.settle_callee(&call.function, overloads, options, &mut parts)?;
        if let Some(key) =
            parts.order.iter().find(|key| parts.by.is_some() && key.value.depends_on(&|_| false))
        {
            refuse!(
                CrossOption, key.value.span,
                "with `by .. at`, the `sort` of a `cross` reads the right table only",
                note: "each group is sorted once, for all the lines that ask for it",
                help: "use `argmin` or `argmax` for a mixed criterion",
            );
        }
        self.send_to_source(&mut parts, right)?;
        let on_left = |this: &mut Self, value: &Expr| match value.is_scalar() {
            true => Ok(value.clone()),
            false => Ok(this.broadcast(value.clone(), left)?.read_at(line.clone(), false)),
        };
        let default = self.default_in(&parts, &callee, left)?;
        let default = on_left(self, &default)?;
        parts.group_arguments = self.all(&parts.group_arguments, on_left)?;
        let (groups, group) = match parts.by.as_ref().zip(parts.at.as_ref()) {
            Some((by, at)) => {
                let by = self.all(by, |this, key| this.broadcast(key.clone(), right))?;
                let (groups, wanted) = self.groups_by(&by, Some(at), right)?;
                (groups, on_left(self, &wanted)?)
            }
            None => (self.groups_of(TableId::SCALAR, right)?, Expr::line_constant(0, span)),
        };
        let call = self.aggregation(&callee, &parts, right, &groups)?;
        Ok(Expr::new(
            ExprKind::Fold { call, group, optional: parts.at.is_some(), default },
            callee.result,
            TableId::SCALAR,
            span,
        ))
    }
}
