//! Reading a dependency: which steps of its definition run, and on which lines.
//!
//! A step whose inputs have not changed keeps its results. Any other computes the lines that the
//! steps after it need, which are found backwards from the pending lines.

use std::io::Write;
use std::sync::{Arc, PoisonError};

use hashbrown::{HashMap, HashSet};

use super::cells::Columns;
use super::links::tidy;
use super::selection::{Selection, Spare};
use super::{Active, Definition, Hop, Reach, Shape, Stage};
use crate::Failure;
use crate::engine::{Fault, Outcome, Slot, Value, Values, Work};
use crate::value::Column;

/// What a definition remembers from one evaluation to the next.
pub(super) struct Memory {
    /// The version of each variable that it last read.
    versions: Vec<Option<u64>>,
    /// Whether each step's outputs hold on all their lines.
    complete: Vec<bool>,
    spares: Vec<Spare>,
    /// The slots that have changed since.
    pub changed: HashSet<Slot>,
}

impl Memory {
    pub fn new(definition: &Definition) -> Self {
        Memory {
            versions: vec![None; definition.reads.len()],
            complete: vec![false; definition.stages.len()],
            spares: definition.stages.iter().map(|_| None).collect(),
            changed: HashSet::new(),
        }
    }
}

enum Task {
    Skip,
    Whole,
    Lines(Vec<u32>),
    Groups(Selection),
}

/// The lines of each slot that are needed. With none, all are.
type Needs = HashMap<Slot, Option<Vec<u32>>>;

fn need(needs: &mut Needs, slot: Slot, lines: Option<Vec<u32>>) {
    match (needs.entry(slot).or_insert(Some(Vec::new())), lines) {
        (Some(known), Some(lines)) => known.extend(lines),
        (known, _) => *known = None,
    }
}

fn column(value: Value) -> Arc<Column> {
    let Value::Column(column) = value else { unreachable!("a map and a fold give columns") };
    column
}

impl Active<'_> {
    /// A variable's value, brought up to date.
    pub fn read(&mut self, variable: usize) -> Outcome<Columns> {
        self.refresh(variable, false)?;
        self.saved(variable)
    }

    /// The same for a side of an `if`: a failure gives blanks and its ticket, and leaves no trace.
    pub(crate) fn read_or_defer(&mut self, variable: usize) -> (Columns, u32) {
        match self.refresh(variable, true).and_then(|()| self.saved(variable)) {
            Ok(columns) => (columns, 0),
            Err(fault) => {
                let kinds = self.state.graph.variables[variable].kinds.iter();
                (
                    kinds.map(|kind| Arc::new(kind.blank(self.count(variable)))).collect(),
                    self.run.defer(fault),
                )
            }
        }
    }

    fn saved(&self, variable: usize) -> Outcome<Columns> {
        self.state.cells[variable].saved.clone().ok_or_else(|| {
            let name = |&variable: &usize| self.state.graph.variables[variable].name;
            let chain: Vec<&str> = self.state.evaluating.iter().chain([&variable]).map(name).collect();
            let way = if chain.len() > 1 {
                format!(", and is read by way of {}", chain.join(" -> "))
            } else {
                String::new()
            };
            Failure::new(format!("`{}` has no value{way}", name(&variable))).into()
        })
    }

    pub(super) fn refresh(&mut self, variable: usize, tentative: bool) -> Outcome {
        let Some(number) = self.state.cells[variable].definition else { return Ok(()) };
        if self.state.is_valid(variable) || self.state.evaluating.contains(&variable) {
            return Ok(());
        }
        let (graph, cell) = (self.state.graph, &mut self.state.cells[variable]);
        let (definition, mut pending) = (&graph.definitions[number], std::mem::take(&mut cell.pending));
        let lines = (!cell.stale).then(|| pending.lines());
        let table = graph.tables[graph.variables[variable].table].lines;
        let count = lines.map_or_else(|| self.run.lines(table, definition.live).live_count(), <[u32]>::len);

        self.trace("enter", variable, count);
        self.state.evaluating.push(variable);
        let outcome = self.read_sources(number, tentative).and_then(|()| self.compute(number, lines));
        // A saved value that nothing else holds is changed in place.
        let outputs = definition.reads.iter().flat_map(|read| read.outputs);
        outputs.for_each(|&slot| self.run.set(slot, Value::Absent));
        self.state.evaluating.pop();
        self.trace(if outcome.is_ok() { "leave" } else { "fail" }, variable, count);

        match outcome {
            Ok(values) => {
                self.save(variable, values, lines);
                self.validate(variable);
                self.state.cells[variable].evaluated += count as u64;
                Ok(())
            }
            Err(fault) => {
                if tentative {
                    self.state.cells[variable].pending = pending;
                } else if self.state.cells[variable].saved.is_some() {
                    self.validate(variable);
                }
                Err(fault.or_site(definition.site))
            }
        }
    }

    fn trace(&self, event: &str, variable: usize, lines: usize) {
        if self.state.trace {
            let (indent, name) = (2 * self.state.evaluating.len(), self.state.graph.variables[variable].name);
            let plural = if lines == 1 { "" } else { "s" };
            let _ = writeln!(std::io::stderr(), "{:indent$}{event} {name} ({lines} line{plural})", "");
        }
    }

    fn read_sources(&mut self, number: usize, tentative: bool) -> Outcome {
        for (position, read) in self.state.graph.definitions[number].reads.iter().enumerate() {
            let (columns, ticket) = match read.ticket {
                Some(_) => self.read_or_defer(read.variable),
                None => (self.refresh(read.variable, tentative).and_then(|()| self.saved(read.variable))?, 0),
            };
            let version = (ticket == 0).then_some(self.state.cells[read.variable].version);
            let memory = &mut self.state.memories[number];
            if std::mem::replace(&mut memory.versions[position], version) != version || ticket != 0 {
                memory.changed.extend(read.outputs.iter().chain(&read.ticket));
            }
            read.outputs
                .iter()
                .zip(columns)
                .for_each(|(&slot, column)| self.run.set(slot, Value::Column(column)));
            read.ticket.into_iter().for_each(|slot| self.run.set(slot, vec![ticket].into()));
        }
        Ok(())
    }

    /// Gives the result on the wanted lines, end to end, or else on all.
    fn compute(&mut self, number: usize, lines: Option<&[u32]>) -> Outcome<Columns> {
        let definition = &self.state.graph.definitions[number];
        let tasks = self.tasks(number, lines);
        let mut results = HashMap::new();
        for (position, (stage, task)) in definition.stages.iter().zip(tasks).enumerate() {
            let at_stage = |fault: Fault| fault.or_site(stage.step.site);
            let Some((values, lines)) = self.perform((number, position), task).map_err(at_stage)? else {
                continue;
            };
            let mut complete = lines.is_none();
            for (&slot, value) in stage.step.outputs.iter().zip(values) {
                match &lines {
                    _ if definition.results.contains(&slot) => {
                        complete = false;
                        results.insert(slot, column(value));
                    }
                    Some(lines) => self.patch(stage, slot, lines, &column(value)),
                    None => self.run.set(slot, value),
                }
            }
            self.state.memories[number].complete[position] = complete;
        }
        // A kernel that was fused with a check may have run on more lines than were wanted.
        let wanted = |column: &Arc<Column>| match lines {
            Some(lines) if column.as_slice().len() != lines.len() => {
                Arc::new(column.as_slice().gather(lines))
            }
            _ => column.clone(),
        };
        Ok(definition.results.iter().map(|slot| wanted(&results[slot])).collect())
    }

    fn tasks(&mut self, number: usize, lines: Option<&[u32]>) -> Vec<Task> {
        let (definition, memory) = (&self.state.graph.definitions[number], &mut self.state.memories[number]);
        // What a step that is not complete gives may differ from what later steps once read.
        let (mut changed, mut unsettled) = (std::mem::take(&mut memory.changed), HashSet::<Slot>::new());
        for (stage, complete) in definition.stages.iter().zip(&mut memory.complete) {
            *complete &= !stage.inputs.iter().any(|(slot, _)| changed.contains(slot));
            if !*complete {
                changed.extend(stage.step.outputs);
                unsettled.extend(stage.step.outputs);
            }
        }
        let mut needs: Needs =
            definition.results.iter().map(|&slot| (slot, lines.map(<[u32]>::to_vec))).collect();
        let mut tasks = Vec::new();
        for (position, stage) in definition.stages.iter().enumerate().rev() {
            let is_complete = self.state.memories[number].complete[position];
            let task = if is_complete { Task::Skip } else { self.task(definition, stage, &mut needs) };
            for &(slot, reach) in stage.inputs.iter().filter(|(slot, _)| unsettled.contains(slot)) {
                let is_settled =
                    |&(Hop::Up(link) | Hop::Down(link) | Hop::Span(link)): &Hop| !unsettled.contains(&link);
                match (&task, reach) {
                    (Task::Skip, _) => {}
                    (
                        Task::Lines(lines) | Task::Groups(Selection { members: lines, .. }),
                        Reach::Paths(paths),
                    ) if paths.iter().copied().flatten().all(is_settled) => {
                        need(&mut needs, slot, Some(self.follow(paths, lines)));
                    }
                    _ => need(&mut needs, slot, None),
                }
            }
            tasks.push(task);
        }
        tasks.reverse();
        tasks
    }

    fn task(&mut self, definition: &Definition, stage: &Stage, needs: &mut Needs) -> Task {
        let outputs = stage.step.outputs.iter();
        let wanted: Vec<(bool, Option<Vec<u32>>)> = outputs
            .filter_map(|slot| Some((definition.results.contains(slot), needs.remove(slot)?)))
            .collect();
        if wanted.is_empty() {
            return if stage.required { Task::Whole } else { Task::Skip };
        }
        // A result is given on its own lines or on all, never on those of another output as well.
        let mixed = wanted.iter().any(|(is_result, _)| *is_result != wanted[0].0);
        let lines: Option<Vec<Vec<u32>>> = wanted.into_iter().map(|(_, lines)| lines).collect();
        let Some(mut lines) = lines.filter(|_| !mixed).map(|lines| lines.concat()) else {
            return Task::Whole;
        };
        tidy(&mut lines);
        let count = self.lines_of(stage);
        lines.retain(|&line| (line as usize) < count);
        match stage.shape {
            Shape::Whole => Task::Whole,
            Shape::Map => Task::Lines(lines),
            Shape::Fold { link, .. } => {
                Task::Groups(Selection::new(lines, self.state.links.inverse(&self.run, link)))
            }
        }
    }

    fn lines_of(&self, stage: &Stage) -> usize {
        match (stage.shape, &stage.step.work) {
            (Shape::Fold { groups, .. }, _) => self.run.count(groups),
            (_, Work::Map(map)) => self.run.count(map.lines),
            _ => 0,
        }
    }

    /// Gives a step's outputs, and the lines that they are for unless they are for all.
    fn perform(
        &mut self,
        (number, position): (usize, usize),
        task: Task,
    ) -> Outcome<Option<(Values, Option<Vec<u32>>)>> {
        let step = &self.state.graph.definitions[number].stages[position].step;
        let skipped = step.guard.is_some_and(|guard| !self.run.scalar::<bool>(guard));
        Ok(Some(match (task, &step.work) {
            (Task::Skip, _) => return Ok(None),
            _ if skipped => (vec![Value::Absent; step.outputs.len()], None),
            (Task::Lines(lines), Work::Map(map)) => (map.run_on(&self.run, &lines)?, Some(lines)),
            (Task::Groups(mut selection), Work::Call(fold)) => {
                let spare = &mut self.state.memories[number].spares[position];
                selection.spare = spare.take().into();
                self.run.dependencies.selection = Some(selection);
                let values = fold(&self.run);
                let selection = self.run.dependencies.selection.take().expect("it was put there above");
                *spare = selection.spare.into_inner().unwrap_or_else(PoisonError::into_inner);
                (values?, Some(selection.groups))
            }
            (_, Work::Map(map)) => (map.run(&self.run)?, None),
            (_, Work::Call(call)) => (call(&self.run)?, None),
        }))
    }

    /// Writes some lines of an intermediate column, whose other lines nothing will read.
    fn patch(&mut self, stage: &Stage, slot: Slot, lines: &[u32], values: &Column) {
        let mut column = match self.run.take(slot) {
            Value::Column(column) => column,
            _ => Arc::new(values.as_slice().blank(0)),
        };
        let missing = self.lines_of(stage).saturating_sub(column.as_slice().len());
        let whole = Arc::make_mut(&mut column);
        whole.extend(values.as_slice().blank(missing).as_slice());
        whole.scatter(lines, values.as_slice());
        self.run.set(slot, Value::Column(column));
    }
}
