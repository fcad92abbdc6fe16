//! The three ways to drive an aggregator or a process.
//!
//! - One whose states merge is folded over blocks of lines, with no sort.
//! - Any other, and any in a loop's body, is a loop over the members of one group.
//! - A scan walks the lines once, with an array of states.

use super::columns::{Domain, rebuild};
use super::lower::Lowering;
use super::{Argument, Expr, Input, Layout, ONE_LINE, SlotInfo, Work};
use crate::check::{self, Aggregation, SortKey};
use crate::constant::Constant;
use crate::kernel::{Aggregator, LocalId, Op, Process};
use crate::types::{TableId, Type};

/// The lines of a table that a loop visits: those of one group, in some order.
pub(super) struct Members<'a> {
    pub table: TableId,
    /// The table of the groups, and the group of each line.
    pub groups: Option<(TableId, &'a check::Expr)>,
    pub order: &'a [SortKey],
    pub when: Option<&'a check::Expr>,
    /// A group may not be needed, so a key that fails sorts as a blank, and fails when its line is fed.
    pub lazy: bool,
}

impl<'a> Members<'a> {
    fn of(call: &'a Aggregation, lazy: bool) -> Self {
        let groups = (call.groups != TableId::SCALAR).then_some((call.groups, &call.group));
        Members { table: call.source, groups, order: &call.order, when: call.when.as_ref(), lazy }
    }
}

impl Lowering<'_> {
    pub fn fold(
        &mut self,
        expr: &check::Expr,
        call: &Aggregation,
        group: &check::Expr,
        optional: bool,
        default: &check::Expr,
    ) -> Expr {
        let ty = expr.ty.stored();
        // For the group `Here`: whether it has a line, and its value or else a blank.
        let outcome = if call.parts().any(|part| self.varies(part)) {
            self.over_members(call, expr)
        } else {
            // A group that no line asks for must not fail the run.
            self.outside_loops(|this| this.lazily(optional, |this| this.for_all_groups(call, expr)))
        };
        let (group, default) = (self.value(group), self.lazily(true, |this| this.value(default)));
        let (fed, value) = (outcome.clone().component(0), outcome.clone().component(1));
        if !optional && is_blank(&default) {
            return self.on_line(value, group);
        }
        let no_group = Expr::here().is_no_line();
        let result = if outcome.is_cheap() {
            let skip = Expr::new(Op::Constant(Constant::Boolean(false)), [], Type::Boolean);
            let fed = if optional { Expr::choose(no_group, skip, fed) } else { fed };
            let (line, read) = self.local("group", Type::LINE);
            Expr::choose(fed.on(&read), value.on(&read), default).after(vec![Expr::declare(line, group)])
        } else {
            let (pair, read) = self.local("outcome", outcome.ty.clone());
            let outcome = if optional {
                Expr::choose(no_group, Expr::blank(read.ty.clone()), outcome)
            } else {
                outcome
            };
            let declare = Expr::declare(pair, self.on_line(outcome, group));
            Expr::choose(read.clone().component(0), read.component(1), default).after(vec![declare])
        };
        Expr { ty, ..result }
    }

    fn for_all_groups(&mut self, call: &Aggregation, expr: &check::Expr) -> Expr {
        let merges = matches!(&call.process, Process::Builtin(aggregator, _) if aggregator.merges);
        if !merges || matches!(expr.ty, Type::Tuple(_)) {
            let outcome = self.over_members(call, expr);
            return self.store(outcome, self.domain(call.groups));
        }
        let call = &self.in_strands(call).unwrap_or_else(|| call.clone());
        let state = Expr::new(Op::GroupState, [self.value(&call.group)], Type::NOTHING);
        let mut body = self.feed(call, state.clone(), expr);
        if self.lazy && body.can_fail() {
            let ticket = Expr::new(Op::Ticket, [state], Type::LINE);
            body = ticket.clone().assign(body.caught().component(1)).when(Some(ticket.is_line(0)));
        }
        let groups = self.count(call.groups);
        let work = Work::Fold {
            kernel: self.domain(call.source).kernel(body),
            process: call.process.clone(),
            groups,
            group_table: self.table_name(call.groups),
            deferred: self.lazy,
        };
        let outputs =
            [expr.ty.stored(), Type::Boolean, Type::LINE].map(|ty| self.slot_info(ty, Some(groups)));
        let slots = self.step(work, outputs.into(), false);
        let [value, fed, ticket] = [0, 1, 2].map(|output| self.read(slots[output]));
        Expr::tuple(vec![fed, if self.lazy { Expr::raise(ticket, value) } else { value }])
    }

    /// The quicker form of the sum of a whole table that may be large.
    fn in_strands(&self, call: &Aggregation) -> Option<Aggregation> {
        let Process::Builtin(Aggregator { state: "Sum", .. }, _) = call.process else { return None };
        if call.groups != TableId::SCALAR || self.plan.small.contains(&self.count(call.source)) {
            return None;
        }
        let value = call.arguments[0].clone();
        let line = check::Expr::line(call.source, value.span);
        let process = Process::Builtin(Aggregator::known("total"), Default::default());
        Some(Aggregation { process, arguments: vec![value, line], ..call.clone() })
    }

    /// The statement that feeds the source's line `Here` to a state, unless `when` drops it.
    fn feed(&mut self, call: &Aggregation, state: Expr, expr: &check::Expr) -> Expr {
        let when = call.when.as_ref().map(|when| self.value(when));
        let mut operands = vec![state];
        for argument in &call.group_arguments {
            // It is read only for a group that has lines.
            let (template, group) = (self.lazily(true, |this| this.share(argument)), self.value(&call.group));
            operands.push(self.on_line(template, group));
        }
        for argument in &call.arguments {
            operands.push(self.lazily(when.is_some(), |this| this.value(argument)));
        }
        let feed = Op::Feed(call.process.clone(), call.group_arguments.len());
        let mut feed = Expr::statement(feed, operands).at_site(expr.span);
        let lazy = self.lazy;
        for key in call.order.iter().rev().filter(|key| lazy && key.value.can_fail()) {
            let key = self.value(&key.value);
            let (local, _) = self.local("key", key.ty.clone());
            feed = feed.after(vec![Expr::declare(local, key)]);
        }
        feed.when(when)
    }

    fn state(&mut self, name: &str, call: &Aggregation, ty: &Type) -> (LocalId, Expr) {
        let (local, read) = self.local(name, ty.clone());
        self.plan.locals[local.0 as usize].process = Some(call.process.clone());
        (local, read)
    }

    fn over_members(&mut self, call: &Aggregation, expr: &check::Expr) -> Expr {
        let ty = expr.ty.stored();
        let (local, state) = self.state("state", call, &ty);
        let feed = self.feed(call, state.clone(), expr);
        let each = self.for_members(&Members::of(call, self.lazy), feed);
        let fed = Expr::new(Op::Fed, [state.clone()], Type::Boolean);
        let emitted = Expr::new(Op::Emit(call.process.clone()), [state], ty.clone()).at_site(expr.span);
        let outcome = Expr::tuple(vec![fed.clone(), Expr::choose(fed, emitted, Expr::blank(ty.clone()))]);
        outcome.after(vec![Expr::declare(local, Expr::blank(ty)), each])
    }

    /// Runs a statement, written for the line `Here`, on each live line of a table.
    pub fn for_lines(&mut self, table: TableId, body: Expr) -> Expr {
        self.for_members(&Members { table, groups: None, order: &[], when: None, lazy: false }, body)
    }

    /// Runs a statement, written for the line `Here`, on each member of the group `Here`.
    pub fn for_members(&mut self, members: &Members, body: Expr) -> Expr {
        let (line, read_line) = self.local("line", Type::LINE);
        if members.order.iter().any(|key| self.varies(&key.value)) {
            let (sorter, _) = self.local("sorter", Type::NOTHING);
            let when = members.when.map(|when| self.value(when));
            let keys =
                members.order.iter().map(|key| self.lazily(when.is_some(), |this| this.value(&key.value)));
            let operands: Vec<Expr> = [Expr::here()].into_iter().chain(keys).collect();
            let directions = members.order.iter().map(|key| key.descending).collect();
            let enter = Expr::statement(Op::Enter(sorter, directions), operands).when(when);
            let fill = self.for_members(&Members { order: &[], ..*members }, enter);
            return Expr::statement(Op::ForSorted(sorter, line), [fill, body.on(&read_line)]);
        }
        let body = body.on(&read_line);
        if members.groups.is_none() && members.order.is_empty() && self.live(members.table).is_none() {
            return Expr::statement(
                Op::For(line),
                [Expr::line(0), Expr::count(self.count(members.table)), body],
            );
        }
        let arguments = self.outside_loops(|this| this.grouped(members));
        let slots = self.call("members", arguments, line_columns(&["members", "starts"]));
        let group = if members.groups.is_some() { Expr::here() } else { Expr::line(0) };
        let ends = [group.clone(), group.with(Op::Add, Expr::line(1))];
        let [first, end] = ends.map(|group| Expr::load(slots[1], group, Type::LINE));
        let (position, read_position) = self.local("position", Type::LINE);
        let body = body.after(vec![Expr::declare(line, Expr::load(slots[0], read_position, Type::LINE))]);
        Expr::statement(Op::For(position), [first, end, body])
    }

    /// The lines, their groups, the number of groups and the sort keys, as the runtime takes them.
    fn grouped(&mut self, members: &Members) -> Vec<Argument> {
        let group = Argument::optional(members.groups.map(|(_, group)| self.links(group)));
        let groups = members.groups.map_or(ONE_LINE, |(groups, _)| self.count(groups));
        let keys = self.sort_keys(members);
        vec![self.lines(members.table), group, Argument::Input(Input::Count(groups)), keys]
    }

    pub fn scan(&mut self, expr: &check::Expr, call: &Aggregation, default: &check::Expr) -> Expr {
        let mut arguments = self.grouped(&Members::of(call, self.lazy));
        let heavy =
            matches!(call.process, Process::Defined(id) if self.plan.functions[id.0 as usize].repeats);
        arguments.extend([call.backward, heavy].map(Argument::flag));
        let slots =
            self.call("visit", arguments, line_columns(&["parts", "order", "starts", "first groups"]));
        let (parts, order, starts, first_groups) = (slots[0], slots[1], slots[2], slots[3]);
        let of_part = |slot, next| Expr::load(slot, Expr::here().with(Op::Add, Expr::line(next)), Type::LINE);

        let ty = expr.ty.stored();
        let (states, _) = self.state("states", call, &ty);
        let [
            (first_group, read_first_group),
            (position, read_position),
            (line, read_line),
            (group, read_group),
        ] = ["first group", "position", "line", "group"].map(|name| self.local(name, Type::LINE));
        let state = Expr::new(Op::Element(states), [read_group], ty.clone());
        let (step, deferred) = self.scan_step(expr, call, default, state);
        let step_type = step.ty.clone();
        let (store, types) = self.stores(step, 0, Some(read_position.clone()));
        let own_group = self.value(&call.group).with(Op::Subtract, read_first_group.clone());
        let locate = Expr::statement(Op::Locate, [Expr::here()]);
        let visit = store.after(vec![locate, Expr::declare(group, own_group)]).when(self.live(call.source));
        let visited = Expr::new(Op::Visited(order), [read_position], Type::LINE);
        let visit = visit.on(&read_line).after(vec![Expr::declare(line, visited)]);
        let body = Expr::sequence(vec![
            Expr::declare(first_group, of_part(first_groups, 0)),
            Expr::statement(
                Op::Resize(states),
                [of_part(first_groups, 1).with(Op::Subtract, read_first_group)],
            ),
            Expr::statement(Op::For(position), [of_part(starts, 0), of_part(starts, 1), visit]),
        ]);

        let kernel = Domain { lines: parts, table: self.table_name(call.source), live: None }.kernel(body);
        let layouts = vec![Layout::Ragged(starts); types.len()];
        let outputs = types.iter().map(|ty| self.slot_info(ty.clone(), None)).collect();
        let by_position = self.step(Work::Map(kernel, layouts), outputs, false);
        let lines = self.count(call.source);
        let inputs = [Input::Count(lines), Input::Column(order), Input::Column(starts)];
        let visits = self.call("visits", inputs.map(Argument::Input).into(), line_columns(&["visits"]))[0];
        let by_line = by_position.into_iter().zip(types).map(|(results, ty)| {
            let inputs = [Input::Value(results), Input::Column(visits)];
            let slot = self.call(
                "restore",
                inputs.map(Argument::Input).into(),
                vec![self.slot_info(ty, Some(lines))],
            )[0];
            self.read(slot)
        });
        let result = rebuild(&step_type, by_line.collect());
        if deferred { result.raised() } else { result }
    }

    /// What a scan gives on the line `Here`, and whether that comes with the ticket of a fault.
    fn scan_step(
        &mut self,
        expr: &check::Expr,
        call: &Aggregation,
        default: &check::Expr,
        state: Expr,
    ) -> (Expr, bool) {
        let feed = self.feed(call, state.clone(), expr);
        let mut value =
            Expr::new(Op::Emit(call.process.clone()), [state.clone()], expr.ty.stored()).at_site(expr.span);
        if call.when.is_some() {
            let fed = Expr::new(Op::Fed, [state.clone()], Type::Boolean);
            value = Expr::choose(fed, value, self.lazily(true, |this| this.value(default)));
        }
        if !self.lazy || !(feed.can_fail() || value.can_fail()) {
            return (value.after(vec![feed]), false);
        }
        // A line that fails spoils the rest of its group.
        let ticket = Expr::new(Op::Ticket, [state], Type::LINE);
        let feed = ticket.clone().assign(feed.caught().component(1)).when(Some(ticket.clone().is_line(0)));
        (Expr::raise(ticket, value).caught().after(vec![feed]), true)
    }
}

fn line_columns(names: &[&str]) -> Vec<SlotInfo> {
    names.iter().map(|&name| SlotInfo { name: name.into(), ty: Type::LINE, lines: None }).collect()
}

/// Whether a default is what an empty group holds anyway.
fn is_blank(default: &Expr) -> bool {
    match &default.op {
        Op::Blank => true,
        Op::Constant(Constant::Number(number)) => *number == 0.0,
        Op::Constant(Constant::Text(text)) => text.is_empty(),
        Op::Constant(Constant::Boolean(on)) => !on,
        _ => false,
    }
}
