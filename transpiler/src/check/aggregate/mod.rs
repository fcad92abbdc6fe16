//! Calls of aggregators and processes from the script: their options, source, groups and output.

mod callee;
mod cross;
mod groups;
mod line;
mod options;
mod over;
mod sliced_windows;
mod sliding;

pub(super) use callee::Callee;
pub(super) use cross::Pairing;
pub(super) use line::is_line_function;

use self::options::{Fallback, Options};
use super::calls::full_name;
use super::refusal::unsupported;
use super::{Aggregation, Checked, Checker, Expr, ExprKind, SortKey, types_of};
use crate::diagnostic::Code;
use crate::kernel::{FunctionId, LocalId, Op};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{TableId, Type};

/// Where a call with no `by` takes its groups from.
#[derive(Debug, Clone, Copy)]
pub(super) enum Context {
    Table(TableId),
    /// This table if it reaches the call's source, and otherwise `Scalar`.
    IfReaching(TableId),
    /// The same, unless it is the source itself.
    IfUpstream(TableId),
}

impl Default for Context {
    fn default() -> Self {
        Context::Table(TableId::SCALAR)
    }
}

/// The parts of a call, checked but not yet broadcast.
struct Parts {
    span: Span,
    arguments: Vec<Expr>,
    group_arguments: Vec<Expr>,
    when: Option<Expr>,
    order: Vec<SortKey>,
    by: Option<Vec<Expr>>,
    at: Option<Vec<Expr>>,
    default: Option<Expr>,
}

impl Checker<'_> {
    pub(super) fn aggregate(
        &mut self,
        call: &ast::Call,
        overloads: &[FunctionId],
        span: Span,
    ) -> Checked<Expr> {
        if self.around.hides_aggregates {
            let value = self.with(
                |around| &mut around.hides_aggregates,
                false,
                |this| this.aggregate(call, overloads, span),
            )?;
            return Ok(Expr::op(Op::Blank, [], value.ty, span));
        }
        let options = Options::of(call)?;
        self.check_options_in_loop(call, overloads.is_empty(), span)?;
        // A tile's keys stand for themselves only outside aggregators.
        let value = self.with(
            |around| &mut around.group_keys,
            Vec::new(),
            |this| {
                this.unpaired(|this| match options.cross {
                    _ if overloads.is_empty() && is_line_function(&full_name(&call.function)) => {
                        this.line_function(call, &options, span)
                    }
                    Some(cross) => this.crossed(call, overloads, &options, cross, span),
                    None => this.plain_call(call, overloads, &options, span),
                })
            },
        )?;
        self.through_pairing(value)
    }

    fn parts(&mut self, call: &ast::Call, options: &Options, span: Span) -> Checked<Parts> {
        let arguments = self.all(&call.arguments, Self::floating)?;
        let when = options.when.map(|when| self.floating(when)).transpose()?;
        when.iter().try_for_each(|when| {
            self.expect_type(when, &Type::Boolean, Code::WhenType, "the condition of `when`")
        })?;
        let order = options
            .order
            .map(|order| self.sort_keys(order, Code::OrderKeyType))
            .transpose()?
            .unwrap_or_default();
        self.unpaired(|this| {
            let [by, at] = [options.by, options.at].map(|keys| keys.map(|keys| this.keys(keys)).transpose());
            let (by, at) = (by?, at?);
            by.iter().chain(&at).try_for_each(|keys| this.check_key_types(keys))?;
            let group_arguments = this.all(&call.group_arguments, Self::expr)?;
            let default = if let Some(Fallback::Value(default)) = options.default {
                Some(this.expr(default)?)
            } else {
                None
            };
            Ok(Parts { span, arguments, group_arguments, when, order, by, at, default })
        })
    }

    /// Finds the source, and broadcasts into it all that is read on each of its lines.
    fn find_source(&mut self, parts: &mut Parts, linewise: bool) -> Checked<TableId> {
        let keys = parts.order.iter().map(|key| &key.value);
        let all: Vec<Expr> = parts
            .arguments
            .iter()
            .chain(&parts.when)
            .chain(keys)
            .chain(parts.by.iter().flatten())
            .cloned()
            .collect();
        let source = match (self.common_table(&all, parts.span)?, self.around.context) {
            (
                Some(TableId::SCALAR),
                Context::Table(table) | Context::IfReaching(table) | Context::IfUpstream(table),
            ) if linewise => table,
            (Some(table), _) => table,
            (None, _) => {
                let mut refusal = self.no_common_table(&all, parts.span);
                refusal
                    .0
                    .iter_mut()
                    .filter(|error| error.code == Code::NoCommonTable)
                    .for_each(|error| error.code = Code::NoSource);
                return Err(refusal);
            }
        };
        self.send_to_source(parts, source)?;
        Ok(source)
    }

    fn send_to_source(&mut self, parts: &mut Parts, source: TableId) -> Checked {
        for part in parts.arguments.iter_mut().chain(&mut parts.when) {
            *part = self.broadcast(part.clone(), source)?;
        }
        parts.order = self.order_in(std::mem::take(&mut parts.order), source)?;
        Ok(())
    }

    fn plain_call(
        &mut self,
        call: &ast::Call,
        overloads: &[FunctionId],
        options: &Options,
        span: Span,
    ) -> Checked<Expr> {
        let mut parts = self.parts(call, options, span)?;
        let callee = self.settle_callee(&call.function, overloads, options, &mut parts)?;
        if options.over.is_some() {
            return self.windowed(&callee, parts, options);
        }
        let source = self.find_source(&mut parts, options.scans)?;
        if options.scans {
            self.scan(&callee, parts, source, false)
        } else {
            self.fold(&callee, parts, source)
        }
    }

    /// Chooses what is called, and checks the call's order and default against it.
    fn settle_callee(
        &mut self,
        function: &ast::Path,
        overloads: &[FunctionId],
        options: &Options,
        parts: &mut Parts,
    ) -> Checked<Callee> {
        let (arguments, group_arguments) = (types_of(&parts.arguments), types_of(&parts.group_arguments));
        let callee = self.callee(function, overloads, &arguments, &group_arguments, parts.span)?;
        options.check_order(&callee, parts.span)?;
        self.settle_default(parts, options, &callee)?;
        Ok(callee)
    }

    fn settle_default(&mut self, parts: &mut Parts, options: &Options, callee: &Callee) -> Checked {
        let code = if callee.is_defined() { Code::ProcessDefault } else { Code::DefaultValue };
        parts.default.iter().try_for_each(|default| {
            self.expect_type(default, &callee.result, code, "the default of this call")
        })?;
        if let Some(Fallback::Fail) = options.default {
            let message = Expr::text(
                &format!("`{}` met an empty group, and its default is `fail`", callee.name),
                parts.span,
            );
            parts.default = Some(Expr::failure(vec![message], callee.result.clone(), parts.span));
        }
        Ok(())
    }

    /// The value on an empty group, for each line of the output.
    fn default_in(&mut self, parts: &Parts, callee: &Callee, output: TableId) -> Checked<Expr> {
        let default = parts.default.clone().unwrap_or_else(|| callee.empty.clone());
        if !self.fits(&default, output) {
            let (from, to) = (self.table_name(default.table), self.table_name(output));
            refuse!(
                DefaultValue, default.span,
                "the default is a vector of `{from}`, and the result is one of `{to}`",
                help: "use a single value, or a vector that broadcasts into `{to}`",
            );
        }
        if default.is_scalar() && default.children().iter().all(|part| part.as_constant().is_some()) {
            Ok(default)
        } else {
            self.broadcast(default, output)
        }
    }

    /// A value for each line: that of its group so far.
    fn scan(&mut self, callee: &Callee, parts: Parts, source: TableId, backward: bool) -> Checked<Expr> {
        let groups = self.linewise_groups(callee, &parts, source)?;
        let default = self.default_in(&parts, callee, source)?;
        let call = Aggregation { backward, ..self.aggregation(callee, &parts, source, &groups)? };
        Ok(Expr::new(ExprKind::Scan { call, default }, callee.result.clone(), source, parts.span))
    }

    /// A value for each line of the output: that of its whole group.
    fn fold(&mut self, callee: &Callee, mut parts: Parts, source: TableId) -> Checked<Expr> {
        let (groups, wanted) = self.folding_groups(callee, &parts, source)?;
        let (output, optional, ty) = (wanted.table, parts.at.is_some(), callee.result.clone());
        self.check_fold_in_loop(
            source,
            output,
            parts.by.as_deref(),
            parts.at.as_deref(),
            &parts.order,
            parts.span,
        )?;
        let default = self.default_in(&parts, callee, output)?;
        // With `at`, two lines that want one group may give it different group arguments.
        let of_output = |argument: &Expr| {
            !self.reaches(argument.table, groups.table) && self.reaches(argument.table, output)
        };
        if !(optional && parts.group_arguments.iter().any(of_output)) {
            let call = self.aggregation(callee, &parts, source, &groups)?;
            return Ok(Expr::new(
                ExprKind::Fold { call, group: wanted, optional, default },
                ty,
                output,
                parts.span,
            ));
        }
        let (local, line) = self.new_local("line", Type::Ordinal(output));
        for argument in &mut parts.group_arguments {
            if self.reaches(argument.table, output) {
                *argument = self.follow(argument.clone(), output)?.on(line.clone());
            }
        }
        let call = self.aggregation(callee, &parts, source, &groups)?;
        let fold = ExprKind::Fold {
            call,
            group: wanted.on(line.clone()),
            optional,
            default: default.spread(output).on(line),
        };
        self.per_line(local, Expr::new(fold, ty, TableId::SCALAR, parts.span), output, parts.span)
    }

    /// A vector that computes a scalar afresh for each line, whose number is in the local.
    fn per_line(&self, local: LocalId, value: Expr, table: TableId, span: Span) -> Checked<Expr> {
        if self.varies_by_slice(&value) {
            return unsupported(span, "`cross`, or `at` with a group argument, on sliced lines,");
        }
        let ty = value.ty.clone();
        Ok(Expr::new(ExprKind::PerLine(local, value), ty, table, span))
    }
}
