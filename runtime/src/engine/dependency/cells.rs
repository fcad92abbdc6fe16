//! The state of each variable, and the events that change it.

use std::sync::Arc;

use super::evaluate::Memory;
use super::invalidate::{Change, Pending, Topology};
use super::links::Links;
use super::{Definition, Graph};
use crate::engine::run::Deferred;
use crate::engine::{Outcome, Run, Slot, Value};
use crate::host::Options;
use crate::value::Column;

/// A value for each line, with a column for each part of its type.
pub type Columns = Vec<Arc<Column>>;

#[derive(Default)]
pub(super) struct Cell {
    pub saved: Option<Columns>,
    /// Counts the changes of the saved value.
    pub version: u64,
    pub definition: Option<usize>,
    /// All its lines are invalid.
    pub stale: bool,
    pub pending: Pending,
    pub evaluated: u64,
}

pub struct Cells {
    pub graph: &'static Graph,
    /// Whether each evaluation is reported on standard error.
    pub trace: bool,
    pub(super) cells: Vec<Cell>,
    /// Beside the graph's definitions.
    pub(super) memories: Vec<Memory>,
    /// The evaluations under way, outermost first.
    pub(super) evaluating: Vec<usize>,
    pub(super) topology: Topology,
    pub(super) links: Links,
    /// The slots of the definitions' steps, and those of the script that they read.
    frame: Vec<Value>,
    deferred: Deferred,
    pub(super) form: Arc<[Column]>,
}

/// The cells, with the run in which their definitions are evaluated.
pub struct Active<'a> {
    pub(super) state: &'a mut Cells,
    pub(super) run: Run<'a>,
}

pub struct Assignment {
    pub variable: usize,
    /// One for each of `lines`, if there are any.
    pub values: Columns,
    /// In ascending order.
    pub lines: Option<Vec<u32>>,
    /// How many filters chose those lines.
    pub filters: usize,
}

impl Cells {
    pub(crate) fn new(run: &Run, graph: &'static Graph) -> Self {
        let mut frame = vec![Value::Absent; graph.slots];
        frame[0] = Value::count(1);
        Cells {
            graph,
            trace: run.options.trace_dependencies,
            cells: graph.variables.iter().map(|_| Cell::default()).collect(),
            memories: graph.definitions.iter().map(Memory::new).collect(),
            evaluating: Vec::new(),
            topology: Topology::default(),
            links: Links::default(),
            frame,
            deferred: run.deferred_faults(),
            form: run.form.clone(),
        }
    }

    pub fn activate<'a>(&'a mut self, options: &'a Options) -> Active<'a> {
        let run =
            Run::nested(options, std::mem::take(&mut self.frame), self.deferred.clone(), self.form.clone());
        Active { state: self, run }
    }

    pub fn definition(&self, variable: usize) -> Option<&'static Definition> {
        self.cells[variable].definition.map(|number| &self.graph.definitions[number])
    }

    /// Whether a read would compute nothing.
    pub fn is_valid(&self, variable: usize) -> bool {
        !self.cells[variable].stale && self.cells[variable].pending.is_empty()
    }

    pub fn evaluated(&self, variable: usize) -> u64 {
        self.cells[variable].evaluated
    }

    pub fn saved(&self, variable: usize) -> Option<&[Arc<Column>]> {
        self.cells[variable].saved.as_deref()
    }
}

impl Drop for Active<'_> {
    fn drop(&mut self) {
        self.state.frame = self.run.take_slots();
    }
}

impl Active<'_> {
    /// Keeps a result of the script's own steps, for the definitions to read.
    pub(crate) fn capture(&mut self, slot: Slot, value: impl FnOnce() -> Value) {
        if let Value::Absent = self.run.value(slot) {
            self.run.set(slot, value());
        }
    }

    pub(crate) fn define(&mut self, number: usize) {
        let variable = self.state.graph.definitions[number].variable;
        self.undefine(variable);
        self.state.cells[variable].definition = Some(number);
        self.invalidate(vec![(variable, Change::Total, 0)], None);
        self.state.cells[variable].stale = true;
    }

    /// Leaves an ordinary variable, with whatever value was saved.
    pub fn undefine(&mut self, variable: usize) {
        if let Some(number) = self.state.cells[variable].definition.take() {
            let definition = &self.state.graph.definitions[number];
            self.state.memories[number] = Memory::new(definition);
            let outputs = definition.stages.iter().flat_map(|stage| stage.step.outputs);
            outputs.for_each(|&slot| self.run.set(slot, Value::Absent));
        }
        self.validate(variable);
        self.state.topology = Topology::default();
    }

    pub(crate) fn delete(&mut self, variable: usize) {
        self.undefine(variable);
        self.state.cells[variable].saved = None;
    }

    pub(super) fn validate(&mut self, variable: usize) {
        let cell = &mut self.state.cells[variable];
        (cell.stale, cell.pending) = (false, Pending::default());
    }

    /// Assigns variables together, so that none invalidates another. A failure assigns none.
    pub fn assign(&mut self, assignments: Vec<Assignment>) -> Outcome {
        for Assignment { variable, filters, .. } in &assignments {
            if self.state.definition(*variable).is_some_and(|definition| *filters > definition.filters) {
                self.refresh(*variable, false)?;
            }
        }
        let mut changes = Vec::new();
        for Assignment { variable, values, lines, filters } in assignments {
            self.save(variable, values, lines.as_deref());
            self.validate(variable);
            changes.push((variable, lines.map_or(Change::Total, Change::Lines), filters));
        }
        self.invalidate(changes, None);
        Ok(())
    }

    pub(super) fn save(&mut self, variable: usize, values: Columns, lines: Option<&[u32]>) {
        let count = self.count(variable);
        let cell = &mut self.state.cells[variable];
        cell.version += 1;
        let Some(lines) = lines else { return cell.saved = Some(values) };
        let blank = |column: &Arc<Column>| Arc::new(column.as_slice().blank(count));
        let saved = cell.saved.get_or_insert_with(|| values.iter().map(blank).collect());
        for (column, values) in saved.iter_mut().zip(&values) {
            Arc::make_mut(column).scatter(lines, values.as_slice());
        }
    }

    /// How many lines a variable's table has, live or not.
    pub(super) fn count(&self, variable: usize) -> usize {
        let graph = self.state.graph;
        self.run.count(graph.tables[graph.variables[variable].table].lines)
    }

    pub(crate) fn cells(&self) -> &Cells {
        self.state
    }

    pub(crate) fn run(&self) -> &Run<'_> {
        &self.run
    }
}
