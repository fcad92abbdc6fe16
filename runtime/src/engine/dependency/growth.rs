//! Appending lines to an input table.
//!
//! The script's own steps that concern that table line by line run again on the new lines alone, and
//! what they give is added to the end of each column that the definitions read.

use std::sync::Arc;

use super::invalidate::{Appended, Change};
use super::{Active, Cells, Growth, Shape};
use crate::embed::Input;
use crate::engine::fold::block_size;
use crate::engine::{Outcome, Run, Slot, Step, Value};
use crate::value::Column;

/// New lines that have passed the script's checks.
pub(crate) struct Batch<'a> {
    growth: &'static Growth,
    pub run: Run<'a>,
    cells: Option<Cells>,
}

fn run_all(steps: &[Step], run: &mut Run) -> Outcome {
    steps.iter().try_for_each(|step| step.run(run).map_err(|fault| fault.or_site(step.site)))
}

fn extend(column: &mut Arc<Column>, more: Option<&Column>, lines: usize) {
    let column = Arc::make_mut(column);
    match more {
        Some(more) => column.extend(more.as_slice()),
        None => column.extend(column.as_slice().blank(lines).as_slice()),
    }
}

impl<'a> Active<'a> {
    /// Runs the table's steps on some inputs, and changes no variable.
    pub(crate) fn prepare(&mut self, growth: &'static Growth, inputs: &'a [Input<'a>]) -> Outcome<Batch<'a>> {
        for step in growth.indexes {
            if let Value::Absent = self.run.value(step.outputs[0]) {
                run_all(std::slice::from_ref(step), &mut self.run)?;
            }
        }
        let slots = vec![Value::Absent; self.state.graph.slots];
        let mut run =
            Run::nested(self.run.options, slots, self.run.deferred_faults(), self.state.form.clone());
        run.inputs = inputs;
        [0].iter().chain(growth.reads).for_each(|&slot| run.set(slot, self.run.value(slot).clone()));
        run_all(growth.steps, &mut run)?;
        growth.reads.iter().for_each(|&slot| run.set(slot, Value::Absent));
        let cells = run.dependencies.take_cells();
        Ok(Batch { growth, run, cells })
    }

    pub(crate) fn append(&mut self, batch: &Batch) {
        let (graph, Growth { lines: table, columns, outdates, .. }) = (self.state.graph, batch.growth);
        let (first, added) = (self.run.count(*table), batch.run.count(*table));
        let blocks = self.fold_blocks();
        self.run.set(*table, Value::count(first + added));
        outdates.iter().for_each(|&slot| self.run.set(slot, Value::Absent));
        for &slot in *columns {
            if let Value::Column(mut column) = self.run.take(slot) {
                let more = (!matches!(batch.run.value(slot), Value::Absent))
                    .then(|| batch.run.view(slot, None).to_column());
                extend(&mut column, more.as_ref(), added);
                self.run.set(slot, Value::Column(column));
            }
        }
        for memory in &mut self.state.memories {
            memory.changed.extend(columns.iter().chain([table]));
        }
        let cells = self.state.cells.iter_mut().enumerate();
        for (variable, cell) in
            cells.filter(|(at, _)| graph.tables[graph.variables[*at].table].lines == *table)
        {
            let more = batch.cells.as_ref().and_then(|cells| cells.saved(variable));
            for (part, column) in cell.saved.iter_mut().flatten().enumerate() {
                extend(column, more.map(|parts| &*parts[part]), added);
            }
            cell.version += 1;
        }

        let lines: Vec<u32> = (first as u32..(first + added) as u32).collect();
        self.invalidate(Vec::new(), Some(Appended { table: *table, lines: &lines }));
        // A sum that is now cut into other blocks may differ in its last digit, in any group.
        for ((variable, before), (_, after)) in blocks.into_iter().zip(self.fold_blocks()) {
            let (was, is) = (block_size(before.0, before.1), block_size(after.0, after.1));
            if was != is && after.0 > was.min(is) {
                self.invalidate(vec![(variable, Change::Total, 0)], None);
                self.state.cells[variable].stale = true;
            }
        }
    }

    /// The lines and groups of each fold that may compute only some groups, with its dependency.
    fn fold_blocks(&self) -> Vec<(usize, (usize, usize))> {
        let definitions = (0..self.state.cells.len()).filter_map(|variable| self.state.definition(variable));
        let stages =
            definitions.flat_map(|found| found.stages.iter().map(|stage| (found.variable, stage.shape)));
        let count = |slot: Slot| self.run.count(slot);
        let sizes = |(variable, shape)| match shape {
            Shape::Fold { lines, groups, .. } => Some((variable, (count(lines), count(groups)))),
            _ => None,
        };
        stages.filter_map(sizes).collect()
    }
}
