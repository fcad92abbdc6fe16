//! The groups of a call. They are always the lines of some table, if need be a hidden one.

use super::{Callee, Context, Parts};
use crate::check::{Aggregation, Checked, Checker, Expr, ExprKind, types_of};
use crate::diagnostic::Code;
use crate::kernel::Aggregator;
use crate::types::{TableId, Type};

pub(super) struct Groups {
    pub table: TableId,
    /// The group of each line of the source.
    pub of_source: Expr,
}

impl Checker<'_> {
    /// The lines of an upstream table as groups.
    pub(super) fn groups_of(&self, table: TableId, source: TableId) -> Checked<Groups> {
        let of_source = match table {
            TableId::SCALAR => Expr::line_constant(0, self.span),
            _ => self.follow(Expr::line(table, self.span), source)?,
        };
        Ok(Groups { table, of_source })
    }

    /// Groups by keys. Also gives the group of each line of the `at` keys, or else of the keys' own table.
    pub(super) fn groups_by(
        &mut self,
        keys: &[Expr],
        at: Option<&[Expr]>,
        source: TableId,
    ) -> Checked<(Groups, Expr)> {
        let table = self
            .common_table(keys, keys[0].span)?
            .filter(|&table| self.reaches(table, source))
            .unwrap_or(source);
        let keys = self.all(keys, |this, key| this.broadcast(key.clone(), table))?;
        let dimension = if let [key] = &keys[..] { self.as_dimension(key) } else { None };
        let Some(at) = at else {
            let (groups, own) = match dimension {
                _ if table == TableId::SCALAR => {
                    return Ok((self.groups_of(table, source)?, Expr::line_constant(0, self.span)));
                }
                Some(dimension) => dimension,
                None => {
                    let groups = self.hidden_subset(table);
                    (groups, self.group_lines(groups, table, &keys).of_line)
                }
            };
            return Ok((Groups { table: groups, of_source: self.follow(own.clone(), source)? }, own));
        };
        let mut wanted = at.to_vec();
        if self.common_table(at, at[0].span)?.is_none() {
            refuse!(
                AtKeys, at[0].span,
                "the keys of `at` have no common table",
                help: "take them all from the table that gets the result",
            );
        }
        self.unify(&mut wanted, at[0].span)?;
        let Some((comparable, wanted)) = self.matching_keys(keys.clone(), wanted)? else {
            let (by, at_types) = (self.type_list(&types_of(&keys)), self.type_list(&types_of(at)));
            refuse!(
                AtKeys, at[0].span,
                "`by` has keys of type ({by}), and `at` of type ({at_types})",
                help: "give both as many keys, of the same types, in the same order",
            );
        };
        let (groups, own, wanted) = match dimension.filter(|_| comparable[0].ty == keys[0].ty) {
            Some((owner, own)) => (owner, own, self.find_key(owner, wanted, Code::AtKeys)?),
            None => {
                let groups = self.hidden_subset(table);
                let grouped = self.group_lines(groups, table, &comparable);
                (groups, grouped.of_line.clone(), grouped.find(&comparable, wanted))
            }
        };
        Ok((Groups { table: groups, of_source: self.follow(own, source)? }, wanted))
    }

    /// In a sliced tile, parts the groups of a source that the slices reach, so that none spans two.
    pub(super) fn within_slices(&mut self, groups: Groups, source: TableId) -> Checked<Groups> {
        let Some(slice) = self.slice_of(source) else { return Ok(groups) };
        Ok(self.groups_by(&[slice, groups.of_source], None, source)?.0)
    }

    /// The common table of what has one value for each group.
    fn group_table(
        &self,
        callee: &Callee,
        parts: &Parts,
        default: Option<&Expr>,
        source: TableId,
    ) -> Checked<TableId> {
        if let Some(argument) = parts
            .group_arguments
            .iter()
            .find(|a| !a.is_scalar() && (a.table == source || !self.reaches(a.table, source)))
        {
            return self.misaligned(callee, argument, source);
        }
        let all: Vec<Expr> = parts.group_arguments.iter().chain(default).cloned().collect();
        self.common_table(&all, parts.span)?.ok_or_else(|| self.no_common_table(&all, parts.span))
    }

    pub(super) fn misaligned<T>(&self, callee: &Callee, argument: &Expr, source: TableId) -> Checked<T> {
        let code = if callee.is_defined() { Code::ProcessGroupArgument } else { Code::GroupArgument };
        let (table, source) = (self.table_name(argument.table), self.table_name(source));
        refuse!(
            { code }, argument.span,
            "a group argument has one value for each group, and this is a vector of `{table}`",
            help: "use a single value or a table upstream of `{source}`, \
                   or say what the groups are with `by`",
        )
    }

    pub(super) fn linewise_groups(
        &mut self,
        callee: &Callee,
        parts: &Parts,
        source: TableId,
    ) -> Checked<Groups> {
        match &parts.by {
            Some(keys) => Ok(self.groups_by(keys, None, source)?.0),
            None => self.groups_of(self.group_table(callee, parts, None, source)?, source),
        }
    }

    /// The groups, and the one that each line of the output wants.
    pub(super) fn folding_groups(
        &mut self,
        callee: &Callee,
        parts: &Parts,
        source: TableId,
    ) -> Checked<(Groups, Expr)> {
        if let Some(keys) = &parts.by {
            return self.groups_by(keys, parts.at.as_deref(), source);
        }
        let context = match self.around.context {
            Context::Table(table) => table,
            Context::IfReaching(table) if self.reaches(table, source) => table,
            Context::IfUpstream(table) if table != source && self.reaches(table, source) => table,
            _ => TableId::SCALAR,
        };
        let given = self.group_table(callee, parts, parts.default.as_ref(), source)?;
        let output = if given == TableId::SCALAR || (context != source && self.reaches(given, context)) {
            context
        } else {
            given
        };
        let (name, from, to) = (&callee.name, self.table_name(source), self.table_name(output));
        if !self.feeds(output, source) {
            let code = if output == context { Code::NoGroups } else { Code::DefaultValue };
            if self.around.tile_groups == Some(output) {
                refuse!(
                    NoGroups, parts.span,
                    "the lines of `{from}` have no group in this tile",
                    note: "an aggregator takes its lines from the table of the keys, \
                           or from one downstream of it",
                    help: "group by a key of `{from}`, or write `by 1` for one value over all the lines",
                );
            }
            refuse!(
                { code }, parts.span,
                "`{name}` cannot group the lines of `{from}` by those of `{to}`",
                note: "with no `by`, there is a group for each line of the table being computed, \
                       which must be upstream of the source",
                help: "match them by a key, `by {from}.Key at {to}.Key`, \
                       or write `by 1` for one value over all the lines",
            );
        }
        if output == source && source != TableId::SCALAR && self.around.tile_groups != Some(output) {
            self.report(diagnostic!(
                OwnGroup, parts.span,
                "each line of `{from}` is a group of its own here",
                help: "write `by 1` to aggregate all the lines, \
                       or `by {from}.Key` for those that share a key",
            ));
        }
        let own = if output == TableId::SCALAR {
            Expr::line_constant(0, parts.span)
        } else {
            Expr::line(output, parts.span)
        };
        Ok((self.groups_of(output, source)?, own))
    }

    pub(super) fn aggregation(
        &mut self,
        callee: &Callee,
        parts: &Parts,
        source: TableId,
        groups: &Groups,
    ) -> Checked<Aggregation> {
        let mut call = Aggregation {
            process: callee.process.clone(),
            source,
            groups: groups.table,
            group: groups.of_source.clone(),
            arguments: parts.arguments.clone(),
            group_arguments: Vec::new(),
            when: parts.when.clone(),
            order: parts.order.clone(),
            backward: false,
        };
        call.group_arguments = self.all(&parts.group_arguments, |this, argument| {
            if argument.is_scalar() {
                Ok(argument.clone())
            } else if this.reaches(argument.table, groups.table) {
                this.follow(argument.clone(), groups.table)
            } else if this.reaches(argument.table, source) {
                Ok(same_in_group(this.follow(argument.clone(), source)?, &call))
            } else {
                this.misaligned(callee, argument, source)
            }
        })?;
        let [per_line, per_group] = self.draws_of(&call.process);
        call.arguments.extend(per_line.then(|| self.draw_key(source, parts.span)));
        call.group_arguments.extend(per_group.then(|| self.draw_key(groups.table, parts.span)));
        Ok(call)
    }
}

/// The value that the lines of each of a call's groups share. The run fails if they differ.
fn same_in_group(values: Expr, of: &Aggregation) -> Expr {
    let (span, same) = (
        values.span,
        Callee::builtin(Aggregator::known("same"), std::slice::from_ref(&values.ty), values.span),
    );
    let call =
        Aggregation { process: same.process, arguments: vec![values], order: Vec::new(), ..of.clone() };
    let group = Expr::line(of.groups, span).typed(Type::LINE);
    Expr::new(
        ExprKind::Fold { call, group, optional: false, default: same.empty },
        same.result,
        of.groups,
        span,
    )
}
