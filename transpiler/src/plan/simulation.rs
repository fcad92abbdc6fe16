//! Lowers `montecarlo` to a loop that feeds a state for each sampled value, and stores no draw.
//!
//! An outermost block is two steps: a map over blocks of draws, then a map that joins their partial
//! results. An inner block is one loop in the enclosing kernel.

use super::columns::Domain;
use super::lower::Lowering;
use super::{Expr, Layout, ONE_LINE, Work};
use crate::check::{self, Sample, Simulation};
use crate::constant::Constant;
use crate::kernel::{Aggregator, LocalId, Op, Process, Slot};
use crate::types::{TableId, Type};

fn process(name: &str, arguments: &[Type]) -> Process {
    Aggregator::accepting(name, arguments, &[]).expect("a declared aggregator").instance(arguments).0
}

fn as_number(count: Expr) -> Expr {
    let one = Expr::new(Op::Constant(Constant::Number(1.0)), [], Type::Number);
    Expr::new(Op::Subtract, [Expr::new(Op::LineNumber, [count], Type::Number), one], Type::Number)
}

/// The first draw of a block, and the first of the next.
fn draws_of(block: Expr, starts: Slot) -> [Expr; 2] {
    [block.clone(), block.with(Op::Add, Expr::line(1))].map(|block| Expr::load(starts, block, Type::LINE))
}

impl Lowering<'_> {
    pub fn simulate(&mut self, simulation: &Simulation) {
        // Few lines are no sign of little work.
        self.plan.tiny = false;
        self.name = "draws".into();
        if self.bodies.is_empty() {
            return self.simulate_in_blocks(simulation);
        }
        let count = self.value(&simulation.count);
        let count = self.hold(count, TableId::SCALAR);
        let totals = self.accumulate(simulation, [Expr::line(0), count.clone()]);
        for (sample, total) in simulation.samples.iter().zip(totals) {
            self.name.clone_from(&self.variable(sample.variable).name);
            let value = self.hold(self.estimate(total, count.clone()), sample.value.table);
            self.bind(sample.variable, value, true);
        }
    }

    fn simulate_in_blocks(&mut self, simulation: &Simulation) {
        let count = self.share(&simulation.count);
        let argument = self.input(&check::Input::Scalar(simulation.count.clone()));
        let outputs = [Some(ONE_LINE), None].map(|lines| self.slot_info(Type::LINE, lines));
        let slots = self.call("draw_blocks", vec![argument], outputs.into());
        let (blocks, starts) = (slots[0], slots[1]);

        let (block, read_block) = self.local("block", Type::LINE);
        self.bodies.push(vec![Expr::declare(block, Expr::here())]);
        let totals = self.accumulate(simulation, draws_of(read_block.clone(), starts));
        let (mut layouts, mut outputs) = (Vec::new(), Vec::new());
        for (output, (sample, total)) in simulation.samples.iter().zip(totals).enumerate() {
            let table = sample.value.table;
            self.name = format!("partial {}", self.variable(sample.variable).name);
            layouts.push(Layout::Wide(self.count(table)));
            outputs.push(self.slot_info(total.ty.clone(), None));
            let (store, _) =
                self.stores(total, output, Some(self.partial_position(table, read_block.clone())));
            self.on_each_line(table, store);
        }
        let body = Expr::sequence(self.bodies.pop().unwrap_or_default());
        let kernel = Domain { lines: blocks, table: String::new(), live: None }.kernel(body);
        let partials = self.step(Work::Map(kernel, layouts), outputs, simulation.required);

        for (sample, partials) in simulation.samples.iter().zip(partials) {
            let table = sample.value.table;
            self.name.clone_from(&self.variable(sample.variable).name);
            let total = self.join_blocks(table, [blocks, starts, partials]);
            let value = self.store_always(self.estimate(total, count.clone()), self.domain(table), false);
            self.bind(sample.variable, value, false);
        }
    }

    /// Runs some of the draws. Gives, for each sample, the template of its sum or of its distribution.
    fn accumulate(&mut self, simulation: &Simulation, [first, end]: [Expr; 2]) -> Vec<Expr> {
        let span = self.span;
        let states: Vec<_> = simulation.samples.iter().map(|sample| self.start_sample(sample)).collect();
        self.bodies.push(Vec::new());
        self.statements(&simulation.body);
        for (sample, (process, state)) in simulation.samples.iter().zip(&states) {
            let feed =
                Expr::statement(Op::Feed(process.clone(), 0), [state.clone(), self.value(&sample.value)]);
            self.on_each_line(sample.value.table, feed);
        }
        let body = Expr::sequence(self.bodies.pop().unwrap_or_default());
        self.run(Expr::statement(Op::For(simulation.draw), [first, end, body]));
        self.span = span;
        let emit = |(sample, (process, state)): (&Sample, (Process, Expr))| {
            let ty = state.ty.clone();
            Expr::new(Op::Emit(process), [state], ty).at_site(sample.value.span)
        };
        simulation.samples.iter().zip(states).map(emit).collect()
    }

    /// Gives a sample's process, and the place of its state for the line `Here`.
    fn start_sample(&mut self, sample: &Sample) -> (Process, Expr) {
        let check::Variable { name, ty, table, .. } = self.variable(sample.variable).clone();
        let process = process(if ty == Type::Number { "sum" } else { "ranvar" }, &[Type::Number]);
        let (local, state) = self.tally(&name, &process, &ty);
        if table == TableId::SCALAR {
            self.run(Expr::declare(local, Expr::blank(ty)));
            return (process, state);
        }
        self.run(Expr::statement(Op::Resize(local), [Expr::count(self.count(table))]));
        (process, Expr::new(Op::Element(local), [Expr::here()], ty))
    }

    fn tally(&mut self, name: &str, process: &Process, ty: &Type) -> (LocalId, Expr) {
        let (local, state) = self.local(&format!("{name} so far"), ty.clone());
        self.plan.locals[local.0 as usize].process = Some(process.clone());
        (local, state)
    }

    fn on_each_line(&mut self, table: TableId, statement: Expr) {
        let each = if table == TableId::SCALAR { statement } else { self.for_lines(table, statement) };
        self.run(each);
    }

    /// Where a block leaves its partial result for the line `Here`.
    fn partial_position(&self, table: TableId, block: Expr) -> Expr {
        match table {
            TableId::SCALAR => block,
            _ => block.with(Op::Multiply, Expr::count(self.count(table))).with(Op::Add, Expr::here()),
        }
    }

    /// Adds up the blocks' sums, or mixes their distributions by their numbers of draws.
    fn join_blocks(&mut self, table: TableId, [blocks, starts, partials]: [Slot; 3]) -> Expr {
        let (ty, (block, read_block)) =
            (self.plan.slot(partials).ty.clone(), self.local("block", Type::LINE));
        let partial = Expr::load(partials, self.partial_position(table, read_block.clone()), ty.clone());
        let [first, end] = draws_of(read_block, starts);
        let (process, arguments) = match ty {
            Type::Number => (process("sum", &[Type::Number]), vec![partial]),
            _ => (
                process("mixture", &[Type::Ranvar, Type::Number]),
                vec![partial, as_number(end.with(Op::Subtract, first))],
            ),
        };
        let (local, state) = self.tally("total", &process, &ty);
        let feed = Expr::statement(Op::Feed(process.clone(), 0), [vec![state.clone()], arguments].concat());
        let each = Expr::statement(Op::For(block), [Expr::line(0), Expr::count(blocks), feed]);
        let total = Expr::new(Op::Emit(process), [state], ty.clone()).at_site(self.span);
        total.after(vec![Expr::declare(local, Expr::blank(ty)), each])
    }

    /// A sum becomes a mean, and a distribution stays as it is.
    fn estimate(&self, total: Expr, count: Expr) -> Expr {
        match total.ty {
            Type::Number => Expr::new(Op::Divide, [total, as_number(count)], Type::Number).at_site(self.span),
            _ => total,
        }
    }
}
