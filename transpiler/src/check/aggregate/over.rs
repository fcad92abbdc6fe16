//! The `over` option: each line of the result aggregates its own window of the source's lines.
//!
//! The source is sorted once, by group and key, so that a window is a range of positions.

use super::options::Options;
use super::{Callee, Context, Parts};
use crate::check::{Argument, Checked, Checker, Expr, SortKey};
use crate::diagnostic::Code;
use crate::kernel::{Aggregator, Comparison, Op};
use crate::syntax::ast;
use crate::types::{TableId, Type};

/// What decides which lines of the source each window holds.
pub(super) struct Layout {
    pub groups: TableId,
    pub source: Side,
    pub result: Side,
    /// The written bounds.
    pub limits: [Option<Expr>; 2],
}

pub(super) struct Side {
    pub table: TableId,
    pub group: Expr,
    pub key: Expr,
}

/// The window of each line of the result.
pub(super) struct Windows {
    /// The source's lines, by group and key, in a table of their own.
    pub members: Expr,
    /// For each window, the position of its first line among them, and that after its last.
    pub bounds: [Expr; 2],
    /// In a sliced tile, a line of the result may have a window in each slice: this is the current one's.
    of_result: Option<Expr>,
    /// For each argument or key that can fail, the ticket of its fault on each line of the source.
    pub tickets: Vec<Expr>,
}

impl Windows {
    /// Reads a value of each window on the lines of the result.
    pub fn read(&self, value: Expr) -> Expr {
        match &self.of_result {
            Some(window) => value.on(window.clone()),
            None => value,
        }
    }

    pub fn first(&self) -> Expr {
        self.read(self.bounds[0].clone())
    }

    pub fn end(&self) -> Expr {
        self.read(self.bounds[1].clone())
    }

    fn has_lines(&self) -> Expr {
        self.first().compare(Comparison::Less, self.end())
    }
}

impl Checker<'_> {
    pub(super) fn windowed(&mut self, callee: &Callee, mut parts: Parts, options: &Options) -> Checked<Expr> {
        let Some((key, range)) = options.over else { unreachable!("the call has `over`") };
        if options.scans {
            refuse!(
                OverOption, range.span,
                "a call has `over` or `scan`, never both",
                help: "`over [.. 0]` is a running value already; to order each window, write `sort`",
            );
        }
        let key = key.map(|key| self.expr(key)).transpose()?;
        let source = self.find_source(&mut parts, true)?;
        if options.order.is_some() && parts.order.is_empty() {
            parts.order.push(SortKey { value: Expr::line(source, parts.span), descending: false });
        }
        let result = self.window_table(key.as_ref(), source);
        let key = match key {
            Some(key) => key,
            None => self.calendar_key(source, result, range)?,
        };
        if key.ty != Type::Number && !key.ty.is_calendar() {
            let ty = self.type_name(&key.ty);
            refuse!(
                OverWindow, key.span,
                "the key of `over` is of type `{ty}`",
                help: "use a number, a date, a week or a month, such as a `rank()` by that key",
            );
        }
        let layout = self.window_layout(&parts, key, range, [source, result])?;
        let windows = self.windows(&mut parts, layout)?;
        let default = self.default_in(&parts, callee, result)?;
        let value = match self.combined(callee, &parts, &windows) {
            Some(value) => value,
            None => self.fed_line_by_line(callee, &parts, &windows)?,
        };
        let value = self.unless_window_failed(value, &windows);
        Ok(windows.has_lines().choose(value, default).at(parts.span))
    }

    fn window_table(&self, key: Option<&Expr>, source: TableId) -> TableId {
        let context = match self.around.context {
            Context::Table(table) => table,
            // These are only guesses, which give way to the source.
            Context::IfReaching(table) | Context::IfUpstream(table)
                if self.reaches(table, source) && (key.is_some() || self.finest_period(table).is_some()) =>
            {
                table
            }
            _ => source,
        };
        let takes_key = key.is_none_or(|key| self.fits(key, context));
        if context != TableId::SCALAR && takes_key { context } else { source }
    }

    fn finest_period(&self, table: TableId) -> Option<TableId> {
        self.scope.calendar()?.into_iter().find(|&period| self.reaches(period, table))
    }

    fn calendar_key(&self, source: TableId, result: TableId, range: &ast::Range) -> Checked<Expr> {
        let (from, to) = (self.table_name(source), self.table_name(result));
        let Some(period) = self.finest_period(result) else {
            refuse!(
                OverCalendar, range.span,
                "`{to}` has no `date`, `week` or `month` to count this window in",
                help: "name the key, as in `over {from}.Key = [..]`, \
                       or compute this in a table of the calendar",
            );
        };
        let key = self.dimension(period).at(range.span);
        if !self.reaches(period, source) {
            let unit = self.type_name(&key.ty);
            refuse!(
                OverCalendar, range.span,
                "the windows of `{to}` count in `{unit}`, which `{from}` does not hold",
                help: "link it with `expect {from}.{unit} = ..`, or name another key, \
                       as in `over week = [..]`",
            );
        }
        Ok(key)
    }

    /// Broadcasts a part of the option, or says that it must reach the table.
    fn window_part(&mut self, part: Expr, table: TableId, role: &str) -> Checked<Expr> {
        if !self.fits(&part, table) {
            let (from, to) = (self.table_name(self.settle(part.clone())?.table), self.table_name(table));
            refuse!(
                OverWindow, part.span,
                "{role} is a vector of `{from}`, which does not broadcast into `{to}`",
                help: "the key and the groups are read on both the source and the result, \
                       and the bounds on the result",
            );
        }
        self.broadcast(part, table)
    }

    fn window_bound(&mut self, bound: &ast::Expr, result: TableId) -> Checked<Expr> {
        let bound = self.floating(bound)?;
        self.expect_type(&bound, &Type::Number, Code::OverWindow, "a bound of `over`")?;
        let table = if bound.is_scalar() { TableId::SCALAR } else { result };
        self.window_part(bound, table, "this bound")
    }

    /// The table of the groups, the group of each line of the source, and that of each line of the result.
    fn window_groups(
        &mut self,
        parts: &Parts,
        key: &Expr,
        [source, result]: [TableId; 2],
    ) -> Checked<Option<(TableId, Expr, Expr)>> {
        if let Some(by) = &parts.by {
            let at = parts.at.as_ref().unwrap_or(by);
            if by.iter().chain(at).all(Expr::is_scalar) && parts.at.is_none() {
                return Ok(None);
            }
            let at = self.all(at, |this, key| this.window_part(key.clone(), result, "this key"))?;
            let by = self.all(by, |this, key| {
                if key.is_scalar() { this.broadcast(key.clone(), source) } else { Ok(key.clone()) }
            })?;
            let (groups, wanted) = self.groups_by(&by, Some(&at), source)?;
            return Ok(Some((groups.table, groups.of_source, wanted)));
        }
        // A cross with the calendar holds one series for each line of its other factor.
        let (factors, axis) = (self.key_owners(result), self.as_dimension(key).map(|(owner, _)| owner));
        let along_calendar = axis.is_some_and(|axis| self.is_period(axis) && factors.contains(&axis));
        let other = factors.into_iter().find(|&factor| along_calendar && Some(factor) != axis);
        let Some(other) = other.filter(|&other| self.feeds(other, source)) else { return Ok(None) };
        let [of_source, of_result] = [source, result].map(|table| self.groups_of(other, table));
        Ok(Some((other, of_source?.of_source, of_result?.of_source)))
    }

    fn window_layout(
        &mut self,
        parts: &Parts,
        key: Expr,
        range: &ast::Range,
        tables: [TableId; 2],
    ) -> Checked<Layout> {
        let [source, result] = tables;
        let source_key = self.window_part(key.clone(), source, "the key of `over`")?;
        let result_key = self.window_part(key.clone(), result, "the key of `over`")?;
        let [low, high] = [&range.low, &range.high]
            .map(|bound| bound.as_ref().map(|bound| self.window_bound(bound, result)).transpose());
        let limits = [low?, high?];
        let only = Expr::line_constant(0, parts.span);
        let (groups, of_source, of_result) =
            self.window_groups(parts, &key, tables)?.unwrap_or((TableId::SCALAR, only.clone(), only));
        Ok(Layout {
            groups,
            source: Side { table: source, group: of_source, key: source_key },
            result: Side { table: result, group: of_result, key: result_key },
            limits,
        })
    }

    fn windows(&mut self, parts: &mut Parts, layout: Layout) -> Checked<Windows> {
        let written_result = layout.result.table;
        let Layout { groups, source, result, limits } = self.layout_by_slice(layout, parts)?;
        let group = |side: &Side| {
            Argument::optional((groups != TableId::SCALAR).then(|| Argument::links(side.group.clone())))
        };
        let sorted = self.hidden_subset(source.table);
        let mut tickets = Vec::new();
        let [members, keys, starts] = self.only_where(parts.when.take(), |this| {
            // A line must not fail the run if `when` drops it, or if no window that is needed holds it.
            for value in parts.arguments.iter_mut().chain(parts.order.iter_mut().map(|key| &mut key.value)) {
                *value = if value.can_fail() {
                    let (value, ticket) =
                        this.computed("argument", value.clone().caught()).value_and_ticket();
                    tickets.push(ticket);
                    value
                } else {
                    this.computed("argument", value.clone())
                };
            }
            let arguments = vec![
                Argument::lines(source.table),
                group(&source),
                Argument::count(groups),
                Argument::vector(source.key),
            ];
            let outputs = [
                ("member", Type::Ordinal(source.table), sorted),
                ("key", Type::Number, sorted),
                ("start", Type::LINE, groups),
            ];
            this.operate("window_members", arguments, Some(sorted), outputs)
        });
        let arguments = vec![
            Argument::Tuple(vec![Argument::links(keys), Argument::links(starts)]),
            Argument::lines(result.table),
            group(&result),
            Argument::vector(result.key),
            Argument::Tuple(limits.map(|limit| Argument::optional(limit.map(Argument::vector))).into()),
        ];
        let outputs = ["window first", "window end"].map(|name| (name, Type::LINE, result.table));
        let bounds = self.operate("windows", arguments, None, outputs);
        let of_result = (result.table != written_result).then(|| self.line_in_current_slice(written_result));
        Ok(Windows { members, bounds, of_result, tickets })
    }

    /// Runs a process afresh on each window, which takes as long as the windows are wide.
    fn fed_line_by_line(&mut self, callee: &Callee, parts: &Parts, windows: &Windows) -> Checked<Expr> {
        let (span, result, process) = (parts.span, windows.first().table, &callee.process);
        let (state_local, state) = self.new_local("state", callee.result.clone());
        self.program.locals[state_local.0 as usize].process = Some(process.clone());
        let (position_local, position) = self.new_local("position", Type::LINE);
        let (line_local, line) = self.new_local("member", windows.members.ty.clone());
        let member = windows.members.clone().on(position);

        let mut operands = vec![state.clone()];
        for argument in &parts.group_arguments {
            operands.push(match parts.by.is_some() && !self.fits(argument, result) {
                true => self.group_argument_of_members(callee, argument, windows)?,
                false => self.window_part(argument.clone(), result, "this group argument")?,
            });
        }
        operands.extend(parts.arguments.iter().map(|argument| argument.clone().on(line.clone())));
        let feed = Expr::statement(Op::Feed(process.clone(), parts.group_arguments.len()), operands, span);
        let each =
            |body| Expr::statement(Op::For(position_local), [windows.first(), windows.end(), body], span);
        let visit = if parts.order.is_empty() {
            each(Expr::sequence(vec![member.declared(line_local), feed], span))
        } else {
            let (sorter, _) = self.new_local("sorter", Type::NOTHING);
            let ties = SortKey { value: Expr::line(parts.order[0].value.table, span), descending: false };
            let order = || parts.order.iter().chain([&ties]);
            let keys = order().map(|key| key.value.clone().on(member.clone()));
            let enter = Op::Enter(sorter, order().map(|key| key.descending).collect());
            let fill = each(Expr::statement(
                enter,
                [member.clone()].into_iter().chain(keys).collect::<Vec<_>>(),
                span,
            ));
            Expr::statement(Op::ForSorted(sorter, line_local), [fill, feed], span)
        };
        let blank = Expr::op(Op::Blank, [], callee.result.clone(), span);
        let emitted = Expr::op(Op::Emit(process.clone()), [state], callee.result.clone(), span);
        Ok(Expr::sequence(vec![blank.declared(state_local), visit, emitted], span))
    }

    /// A group argument that only the source has. The lines of a window must agree on it.
    fn group_argument_of_members(
        &mut self,
        callee: &Callee,
        argument: &Expr,
        windows: &Windows,
    ) -> Checked<Expr> {
        let Type::Ordinal(source) = windows.members.ty else {
            unreachable!("members are lines of the source")
        };
        if !self.fits(argument, source) {
            return self.misaligned(callee, argument, source);
        }
        let values = self.broadcast(argument.clone(), source)?;
        let same = Callee::builtin(Aggregator::known("same"), std::slice::from_ref(&values.ty), values.span);
        let parts = Parts {
            span: values.span,
            arguments: vec![values],
            group_arguments: Vec::new(),
            when: None,
            order: Vec::new(),
            by: None,
            at: None,
            default: None,
        };
        let shared = self.fed_line_by_line(&same, &parts, windows)?;
        let blank = Expr::default_of(&shared.ty, shared.span);
        Ok(self.computed("group argument", windows.has_lines().choose(shared, blank)))
    }
}
