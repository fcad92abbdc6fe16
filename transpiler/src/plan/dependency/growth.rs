//! Finds the input tables that a model can append to, and the script's steps that new lines go through.
//!
//! A table can grow if each of its columns that the model holds is computed from the line's own inputs
//! and from things that do not depend on the table, and if the model uses no table derived from it.

use std::collections::{BTreeSet, HashSet};

use super::Growth;
use super::lower::{GRAPH, numbered};
use crate::check::GivenTable;
use crate::kernel::{Op, Slot};
use crate::plan::lower::Lowering;
use crate::plan::{Argument, Expr, Input, Layout, ONE_LINE, Plan, Step, Work};

impl Lowering<'_> {
    /// What one table's new lines read must be kept, and may itself be a column that grows.
    pub fn plan_growth(&mut self) {
        let (program, mut known) = (self.program, None);
        if self.plan.dependencies.definitions.is_empty() {
            return;
        }
        while known.replace(self.plan.dependencies.captured.len())
            != Some(self.plan.dependencies.captured.len())
        {
            let growths: Vec<Growth> =
                program.interface.tables.iter().filter_map(|table| self.growth(table)).collect();
            for growth in &growths {
                let built: Vec<Slot> = growth.indexes.iter().map(|step| step.outputs[0]).collect();
                let read = growth.reads.iter().copied().filter(|slot| !built.contains(slot));
                self.capture(read.chain(growth.indexes.iter().flat_map(Step::inputs)).collect::<Vec<_>>());
            }
            self.plan.dependencies.growths = growths;
        }
        let indexes: Vec<Step> =
            self.plan.dependencies.growths.iter().flat_map(|growth| growth.indexes.clone()).collect();
        for growth in &mut self.plan.dependencies.growths {
            let of_table = indexes.iter().filter(|step| step.inputs().contains(&growth.lines));
            growth.outdates = of_table.map(|step| step.outputs[0]).collect();
        }
    }

    fn growth(&self, given: &GivenTable) -> Option<Growth> {
        let (plan, graph) = (&self.plan, &self.plan.dependencies);
        let table = graph.tables.iter().position(|table| table.id == given.table)?;
        let mut slice =
            Slice { plan, given, lines: self.count(given.table), own: HashSet::new(), local: HashSet::new() };
        let steps: Vec<Step> = plan
            .steps
            .iter()
            .filter_map(|step| slice.classify(step, &|variable| self.is_replayed(variable, table)))
            .collect();

        let sizes: HashSet<Slot> = plan.slots.iter().filter_map(|slot| slot.lines).collect();
        let mut columns = Vec::new();
        for &slot in graph.captured.iter().filter(|&slot| slice.own.contains(slot) && *slot != slice.lines) {
            match plan.slot(slot).lines {
                Some(lines) if lines == slice.lines => columns.push(slot),
                // A plain variable of another table keeps its value, as it does when a source is set.
                Some(_) if !sizes.contains(&slot) => {}
                _ => return None,
            }
        }
        let limit = steps.iter().filter_map(|step| slice.limit(step)).min();
        let (steps, reads) = slice.needed(steps, &columns)?;
        let is_index =
            |step: &&Step| matches!(step.work, Work::Call("index", _)) && reads.contains(&step.outputs[0]);
        let indexes = plan.steps.iter().filter(is_index).cloned().collect();
        let (lines, span, reads) = (slice.lines, steps[0].spans[0], Vec::from_iter(reads));
        Some(Growth { table, lines, span, limit, indexes, reads, steps, columns, outdates: Vec::new() })
    }

    /// Whether new lines get a variable's values from the script's assignments, and not from a definition.
    fn is_replayed(&self, variable: usize, table: usize) -> bool {
        let watched = &self.program.dependencies.variables[variable];
        self.plan.dependencies.variables[variable].table == table
            && watched.lasts
            && watched.definition.is_none()
    }
}

struct Slice<'a> {
    plan: &'a Plan,
    given: &'a GivenTable,
    lines: Slot,
    /// The slots that depend on the table's inputs.
    own: HashSet<Slot>,
    /// Those of them that some of its lines give alone.
    local: HashSet<Slot>,
}

impl Slice<'_> {
    /// A step that depends on the table, as it runs on new lines.
    fn classify(&mut self, step: &Step, is_replayed: &dyn Fn(usize) -> bool) -> Option<Step> {
        let (mut step, inputs) = (step.clone(), &self.given.inputs);
        let mut is_root = false;
        match &mut step.work {
            Work::Call("input_table", arguments) if step.outputs[0] == self.lines => {
                let renumbered = |(position, name): (_, &String)| {
                    Argument::Tuple(vec![Argument::Size(position), Argument::text(name)])
                };
                (arguments[1], arguments[2]) = (
                    Argument::list(self.given.columns.iter().enumerate().map(renumbered)),
                    Argument::Size(0),
                );
                is_root = true;
            }
            Work::Call("input_column" | "input_texts", arguments) => match &mut arguments[0] {
                Argument::Size(input) if inputs.contains(input) => {
                    (*input, is_root) = (*input - inputs.start, true)
                }
                _ => return None,
            },
            Work::Call("assign", arguments) => {
                let Argument::List(targets) = &mut arguments[1] else { return None };
                targets.retain(|target| {
                    let Argument::Tuple(parts) = target else { return false };
                    matches!(parts[0], Argument::Size(variable) if is_replayed(variable))
                });
                return (!targets.is_empty()).then_some(step);
            }
            Work::Call("capture", _) => return None,
            _ => {}
        }
        let is_own = |slot: &Slot| self.own.contains(slot);
        // What is read from a dependency has no step that could give it for other lines.
        let has_own_lines = step.outputs.iter().any(|&slot| self.plan.slot(slot).lines == Some(self.lines));
        if !is_root && !has_own_lines && !step.inputs().iter().any(is_own) {
            return None;
        }
        let is_local = is_root || self.is_local(&step);
        self.own.extend(&step.outputs);
        self.local.extend(step.outputs.iter().filter(|_| is_local));
        is_local.then_some(step)
    }

    fn is_local(&self, step: &Step) -> bool {
        let is_given = |slot: &Slot| !self.own.contains(slot) || self.local.contains(slot);
        let is_own_column =
            |slot: Slot| self.own.contains(&slot) && self.plan.slot(slot).lines == Some(self.lines);
        if !step.inputs().iter().all(is_given) {
            return false;
        }
        match &step.work {
            Work::Map(kernel, layouts) => {
                let is_own_value = |part: &Expr| {
                    matches!(part.op, Op::Load(slot) if is_own_column(slot))
                        && part.operands[0].op == Op::Here
                };
                let is_of_table = |part: &Expr| match part.op {
                    Op::Load(slot) | Op::Find(slot) | Op::Visited(slot) => self.own.contains(&slot),
                    _ => false,
                };
                // Neither the line's number nor any other line of the table may count.
                let count = |test: &dyn Fn(&Expr) -> bool| {
                    kernel.parts().map(|part| part.count_parts(test)).sum::<usize>()
                };
                let own_values = count(&is_own_value);
                kernel.lines == self.lines
                    && layouts.iter().all(|layout| *layout == Layout::One)
                    && count(&is_of_table) == own_values
                    && count(&|part| part.op == Op::Here) == own_values
            }
            Work::Call("gather", arguments) => {
                let Argument::Input(Input::View { values, via }) = arguments[0] else { return false };
                via.is_none() || !is_own_column(values)
            }
            Work::Call(name, _) => matches!(*name, "repeat" | "choose" | "check_unique" | "check_size"),
            Work::Fold { .. } => false,
        }
    }

    fn limit(&self, step: &Step) -> Option<usize> {
        let Work::Call("check_size", arguments) = &step.work else { return None };
        match arguments[..] {
            [Argument::Input(Input::Lines { count, live: None }), .., Argument::Size(limit)]
                if count == self.lines =>
            {
                Some(limit)
            }
            _ => None,
        }
    }

    /// The steps that give these columns, assign or check, and the other slots that they read.
    fn needed(&self, mut steps: Vec<Step>, columns: &[Slot]) -> Option<(Vec<Step>, BTreeSet<Slot>)> {
        // An assignment needs the number of lines in the cells that it fills.
        let work = Work::Call("capture", vec![GRAPH, numbered([self.lines])]);
        steps.insert(1, Step { work, outputs: Vec::new(), required: true, ..steps[0].clone() });
        let mut needed: BTreeSet<Slot> = columns.iter().copied().collect();
        steps.reverse();
        steps.retain(|step| {
            let kept = step.required || step.outputs.iter().any(|output| needed.contains(output));
            needed.extend(step.inputs().into_iter().filter(|_| kept));
            kept
        });
        steps.reverse();
        needed.retain(|slot| !self.local.contains(slot) && *slot != ONE_LINE);
        needed.iter().all(|slot| !self.own.contains(slot)).then_some((steps, needed))
    }
}
