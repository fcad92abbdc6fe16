//! Lowers `each` and `for` to loops in a kernel.
//!
//! An outermost loop is a step: a map over its table, or, with `scan`, one loop in a scalar kernel.
//! It writes its results to columns. An inner loop writes them to buffers.

use super::aggregate::Members;
use super::columns::{Domain, flatten, rebuild};
use super::lower::Lowering;
use super::{Argument, Expr, Input, Layout, ONE_LINE, Work};
use crate::check::{Collected, Iteration, Keep, VariableId};
use crate::kernel::{LocalId, Op, Slot};
use crate::types::{TableId, Type};

/// The columns that an outermost loop fills, and the variables that they make up.
#[derive(Default)]
struct Outputs {
    columns: Vec<(Type, Layout)>,
    /// Each variable, with the position of a line's value in its columns.
    variables: Vec<(VariableId, Expr)>,
}

/// Where a kept variable lives while the loop runs.
struct Kept<'a> {
    keep: &'a Keep,
    local: LocalId,
    /// A scalar's local, or the element `Here` of a vector's buffer.
    place: Expr,
    table: TableId,
}

impl Lowering<'_> {
    pub fn iterate(&mut self, iteration: &Iteration) {
        if !self.bodies.is_empty() {
            return self.sequential(iteration, None);
        }
        let (span, mut outputs) = (self.span, Outputs::default());
        self.bodies.push(Vec::new());
        let domain = if iteration.order.is_some() {
            self.sequential(iteration, Some(&mut outputs));
            Domain { table: self.table_name(iteration.table), ..self.domain(TableId::SCALAR) }
        } else {
            self.statements(&iteration.header);
            self.statements(&iteration.body);
            self.span = span;
            iteration.results.iter().for_each(|result| self.output(iteration, result, &mut outputs));
            self.domain(iteration.table)
        };
        let mut body = Expr::sequence(self.bodies.pop().unwrap_or_default());
        if iteration.order.is_none() {
            // No template is left to put on another line, so the current one can take its own name.
            body.rewrite(&mut |part| {
                if part.op == Op::Local(iteration.line) {
                    *part = Expr::here();
                }
            });
        }
        self.span = span;
        self.finish(domain.kernel(body), outputs, iteration.required);
    }

    fn finish(&mut self, kernel: super::Kernel, outputs: Outputs, required: bool) {
        let (types, layouts): (Vec<Type>, Vec<Layout>) = outputs.columns.into_iter().unzip();
        let infos = types.into_iter().map(|ty| self.slot_info(ty, None)).collect();
        let mut slots = self.step(Work::Map(kernel, layouts), infos, required).into_iter();
        for (variable, position) in outputs.variables {
            let crate::check::Variable { name, ty, table, .. } = self.variable(variable).clone();
            let (ty, lines) = (ty.stored(), self.count(table));
            let parts = flatten(Expr::blank(ty.clone())).into_iter().zip(&mut slots).map(|(part, slot)| {
                let info = &mut self.plan.slots[slot.0 as usize];
                info.name.clone_from(&name);
                info.lines = (position.op == Op::Here || position.is_first_line()).then_some(lines);
                Expr::load(slot, position.clone(), part.ty)
            });
            let template = rebuild(&ty, parts.collect());
            self.bind(variable, template, false);
        }
    }

    fn sequential(&mut self, iteration: &Iteration, mut outputs: Option<&mut Outputs>) {
        let span = self.span;
        let kept: Vec<Kept> = iteration.keeps.iter().map(|keep| self.start_keeping(keep)).collect();
        let buffers: Vec<LocalId> = match outputs {
            Some(_) => Vec::new(),
            None => iteration.results.iter().map(|result| self.result_buffer(iteration, result)).collect(),
        };

        self.bodies.push(vec![Expr::declare(iteration.line, Expr::here())]);
        if outputs.is_some() {
            self.run(Expr::statement(Op::Locate, [Expr::here()]));
        }
        self.statements(&iteration.header);
        let when = iteration.when.as_ref().map(|when| self.value(when));
        self.bodies.push(Vec::new());
        kept.iter().for_each(|kept| self.take_own_line(kept));
        self.statements(&iteration.body);
        self.span = span;
        for (number, result) in iteration.results.iter().enumerate() {
            match &mut outputs {
                Some(outputs) => self.output(iteration, result, outputs),
                None => self.collect(iteration, result, buffers[number]),
            }
        }
        // Every new value is computed before any old one is replaced.
        let updates: Vec<Expr> = kept.iter().filter_map(|kept| self.update(kept)).collect();
        updates.into_iter().for_each(|update| self.run(update));
        let body = Expr::sequence(self.bodies.pop().unwrap_or_default()).when(when);
        let body = body.after(self.bodies.pop().unwrap_or_default());

        let order = iteration.order.as_deref().unwrap_or_default();
        let each = self.for_members(
            &Members { table: iteration.table, groups: None, order, when: None, lazy: false },
            body,
        );
        self.run(each);
        for kept in kept {
            match &mut outputs {
                Some(outputs) => self.output_kept(kept, outputs),
                None => self.bind(kept.keep.after, kept.place, true),
            }
        }
    }

    fn start_keeping<'k>(&mut self, keep: &'k Keep) -> Kept<'k> {
        let (before, variable) = (self.template(keep.before), self.variable(keep.before).clone());
        let (local, mut place) = self.local(&variable.name, before.ty.clone());
        if variable.table == TableId::SCALAR {
            self.run(Expr::declare(local, before));
        } else {
            place = self.fill(local, before, variable.table);
        }
        if keep.line.is_none() {
            self.bind(keep.start, place.clone(), true);
        }
        Kept { keep, local, place, table: variable.table }
    }

    fn take_own_line(&mut self, kept: &Kept) {
        let Some(line) = &kept.keep.line else { return };
        self.name.clone_from(&self.variable(kept.keep.start).name);
        let place = kept.place.clone().on(&self.value(line));
        let value = self.hold(Expr::new(Op::Take, [place], kept.place.ty.clone()), TableId::SCALAR);
        self.bind(kept.keep.start, value, true);
    }

    /// Computes a kept variable's next value, and gives the statement that makes it current.
    fn update(&mut self, kept: &Kept) -> Option<Expr> {
        let Keep { start, end, line, .. } = kept.keep;
        if start == end && line.is_none() {
            return None;
        }
        let value = self.template(*end);
        let (next, read) = self.local(&format!("next {}", self.variable(*start).name), value.ty.clone());
        if line.is_none() && kept.table != TableId::SCALAR {
            self.fill(next, value, kept.table);
            return Some(Expr::statement(Op::Swap(kept.local, next), []));
        }
        self.run(Expr::declare(next, value));
        let line = line.as_ref().map_or(Expr::line(0), |line| self.value(line));
        Some(kept.place.clone().on(&line).assign(read))
    }

    fn output_kept(&mut self, kept: Kept, outputs: &mut Outputs) {
        let scalar = kept.table == TableId::SCALAR;
        let (store, types) = self.stores(kept.place, outputs.columns.len(), (!scalar).then(Expr::here));
        let store = if scalar { store } else { self.for_lines(kept.table, store) };
        self.run(store);
        let layout = if scalar { Layout::One } else { Layout::Wide(self.count(kept.table)) };
        outputs.columns.extend(types.into_iter().map(|ty| (ty, layout)));
        outputs.variables.push((kept.keep.after, if scalar { Expr::line(0) } else { Expr::here() }));
    }

    /// Where a result's value goes, as the body writes it and as its variable reads it.
    fn positions(&mut self, iteration: &Iteration, result: &Collected) -> (Expr, Expr) {
        let current = Expr::new(Op::Local(iteration.line), [], Type::LINE);
        let Some([left, right]) = &result.factors else { return (current, Expr::here()) };
        let width = Expr::count(self.count(result.value.table));
        let pair = |left: Expr, right| left.with(Op::Multiply, width.clone()).with(Op::Add, right);
        (pair(current, Expr::here()), pair(self.value(left), self.value(right)))
    }

    /// How many values a result has in all.
    fn total(&mut self, iteration: &Iteration, result: &Collected) -> Slot {
        let counts = [iteration.table, result.value.table].map(|table| self.count(table));
        if result.factors.is_none() {
            return counts[0];
        }
        let arguments = counts.map(|count| Argument::Input(Input::Count(count)));
        self.call("cross", arguments.into(), vec![self.slot_info(Type::LINE, Some(ONE_LINE))])[0]
    }

    fn write(&mut self, result: &Collected, statement: Expr) {
        let each =
            if result.factors.is_some() { self.for_lines(result.value.table, statement) } else { statement };
        self.run(each);
    }

    fn output(&mut self, iteration: &Iteration, result: &Collected, outputs: &mut Outputs) {
        let (value, (written, read)) = (self.value(&result.value), self.positions(iteration, result));
        let layout = match (&iteration.order, &result.factors) {
            (Some(_), _) => Layout::Wide(self.total(iteration, result)),
            (None, Some(_)) => Layout::Wide(self.count(result.value.table)),
            (None, None) => Layout::One,
        };
        let (store, types) =
            self.stores(value, outputs.columns.len(), (layout != Layout::One).then_some(written));
        self.write(result, store);
        outputs.columns.extend(types.into_iter().map(|ty| (ty, layout)));
        outputs.variables.push((result.variable, read));
    }

    fn result_buffer(&mut self, iteration: &Iteration, result: &Collected) -> LocalId {
        let (buffer, _) = self.local("results", result.value.ty.stored());
        let total = Expr::count(self.total(iteration, result));
        self.run(Expr::statement(Op::Resize(buffer), [total]));
        buffer
    }

    fn collect(&mut self, iteration: &Iteration, result: &Collected, buffer: LocalId) {
        let (value, (written, read)) = (self.value(&result.value), self.positions(iteration, result));
        let element = |position| Expr::new(Op::Element(buffer), [position], result.value.ty.stored());
        self.write(result, element(written).assign(value));
        self.bind(result.variable, element(read), true);
    }
}
