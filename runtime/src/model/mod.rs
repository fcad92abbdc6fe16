//! A script that stays alive after its last statement, to have its variables set and read.
//!
//! Whatever fails here changes nothing, but that a failed evaluation leaves its saved value valid.

mod command;
mod keys;
pub(crate) mod shell;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::keys::Keys;
use crate::embed::Input;
use crate::engine::dependency::{Active, Assignment, Cells, Graph, Table, Variable};
use crate::engine::{Fault, MAX_LINES, Outcome, Script};
use crate::host::Options;
use crate::library::TEXT_LIMIT;
use crate::value::{Column, Slice, View};
use crate::{Error, Failure, Tile, fail};

pub struct Model {
    script: &'static Script,
    options: Options,
    pub(crate) cells: Cells,
    /// Beside the graph's tables.
    keys: Vec<Keys>,
}

/// Some lines of a variable's table.
#[derive(Debug)]
pub enum Place {
    /// Those that `keep where` leaves.
    Whole,
    /// From 0, before any filter.
    Line(usize),
    /// One value for each part of the key.
    Key(Vec<Column>),
}

/// A variable's new values, one for each line of the place. An enum is given as its labels.
#[derive(Debug)]
pub struct Change {
    pub variable: usize,
    pub place: Place,
    pub values: Column,
}

impl Model {
    /// Runs a script. It gives a model if it has a dependency.
    pub(crate) fn start(
        script: &'static Script,
        options: &Options,
        inputs: &[Input],
    ) -> Result<(Vec<Tile>, Option<Model>), Error> {
        let mut cells = None;
        let (tiles, _) = script.run_keeping(options, inputs, &mut cells)?;
        let model = cells.map(|cells| {
            let keys = cells.graph.tables.iter().map(|_| Keys::default()).collect();
            Model { script, options: options.clone(), cells, keys }
        });
        Ok((tiles, model))
    }

    pub(crate) fn graph(&self) -> &'static Graph {
        self.cells.graph
    }

    pub(crate) fn active(&mut self) -> Active<'_> {
        self.cells.activate(&self.options)
    }

    fn table(&self, variable: usize) -> &'static Table {
        &self.graph().tables[self.graph().variables[variable].table]
    }

    /// A fault with no place of its own is blamed on the first definition that names the variable.
    pub(crate) fn error(&self, fault: Fault, variable: usize) -> Error {
        let mut definitions = self.graph().definitions.iter();
        let naming = definitions.find(|found| {
            found.variable == variable || found.reads.iter().any(|read| read.variable == variable)
        });
        self.script.error(fault, naming.map_or(0, |found| found.site))
    }

    pub(crate) fn error_at(&self, fault: Fault, site: u32) -> Error {
        self.script.error(fault, site)
    }

    /// The lines of a place, unless they are all the lines.
    fn lines(&mut self, variable: usize, place: &Place) -> Result<Option<Vec<u32>>, Failure> {
        let (table, keys) =
            (self.table(variable), &mut self.keys[self.cells.graph.variables[variable].table]);
        let active = self.cells.activate(&self.options);
        let (name, lines) = (table.name, active.run().lines(table.lines, table.live));
        let line = match place {
            Place::Whole => return Ok(lines.live.map(|_| lines.iter().map(|line| line as u32).collect())),
            Place::Line(line) if *line < lines.count => *line,
            Place::Line(_) => fail!("there is no such line: `{name}` has {}", lines.count),
            Place::Key(key) => {
                let wanted: Vec<View> = key.iter().map(Column::view).collect();
                let Some(line) = keys.find(active.run(), table, &wanted, 0) else {
                    fail!("`{name}` has no line with the key {}", keys::describe(&wanted, 0));
                };
                line
            }
        };
        if !lines.is_live(line) {
            fail!("a `keep where` has removed that line of `{name}`");
        }
        Ok(Some(vec![line as u32]))
    }

    /// A variable's values, with a column for each part of its type. An enum comes as its labels.
    pub(crate) fn get(&mut self, variable: usize, place: &Place) -> Outcome<Vec<Column>> {
        let (lines, labels) = (self.lines(variable, place)?, self.graph().variables[variable].labels);
        let mut active = self.active();
        let columns = active.read(variable)?;
        let part = |column: &Arc<Column>| {
            let values = View { values: column.as_slice(), via: lines.as_deref() }.to_column();
            match (labels, values) {
                (Some(labels), Column::Line(codes)) => active.run().view(labels, None).values.gather(&codes),
                (_, values) => values,
            }
        };
        Ok(columns.iter().map(part).collect())
    }

    /// Makes the changes together, so that none invalidates another.
    pub(crate) fn set(&mut self, changes: Vec<Change>) -> Result<(), (Fault, usize)> {
        let mut merged: BTreeMap<usize, Assignment> = BTreeMap::new();
        for change in changes {
            let variable = change.variable;
            let blame = |failure: Failure| (failure.into(), variable);
            let mut assignment = self.assignment(change).map_err(blame)?;
            if let Some(earlier) = merged.remove(&variable) {
                let twice = || {
                    blame(Failure::new(format!(
                        "`{}` is set twice at once",
                        self.graph().variables[variable].name
                    )))
                };
                assignment = joined(earlier, assignment).ok_or_else(twice)?;
            }
            merged.insert(variable, assignment);
        }
        let first = merged.keys().next().copied().unwrap_or(0);
        let assignments = merged.into_values().map(|assignment| self.in_order(assignment));
        let assignments = assignments.collect::<Result<_, _>>()?;
        self.active().assign(assignments).map_err(|fault| (fault, first))
    }

    fn assignment(&mut self, Change { variable, place, values }: Change) -> Result<Assignment, Failure> {
        let (lines, table) = (self.lines(variable, &place)?, self.table(variable));
        let Variable { name, labels, .. } = self.graph().variables[variable];
        let active = self.active();
        let (given, wanted) =
            (values.as_slice().len(), lines.as_ref().map_or(active.run().count(table.lines), Vec::len));
        if given != wanted {
            fail!("`{name}` has {wanted} lines, and cannot take {given} values");
        }
        let is_whole = matches!(place, Place::Whole);
        if !is_whole
            && active.cells().definition(variable).is_none()
            && active.cells().saved(variable).is_none()
        {
            fail!("`{name}` has no value, so it must be set whole");
        }
        let values = match (values, labels) {
            (Column::Text(texts), Some(labels)) => keys::codes(name, &texts, active.run().column(labels))?,
            (values, _) => check_values(name, values.as_slice()).map(|()| values)?,
        };
        Ok(Assignment {
            variable,
            values: vec![values.into()],
            lines,
            filters: if is_whole { 0 } else { usize::MAX },
        })
    }

    /// Sorts the lines of an assignment, none of which may come twice.
    fn in_order(&self, mut assignment: Assignment) -> Result<Assignment, (Fault, usize)> {
        let Some(lines) = assignment.lines.as_mut().filter(|lines| !lines.is_sorted_by(|a, b| a < b)) else {
            return Ok(assignment);
        };
        let mut order: Vec<u32> = (0..lines.len() as u32).collect();
        order.sort_unstable_by_key(|&at| lines[at as usize]);
        lines.sort_unstable();
        if !lines.is_sorted_by(|a, b| a < b) {
            let name = self.graph().variables[assignment.variable].name;
            return Err((
                Failure::new(format!("a line of `{name}` is set twice at once")).into(),
                assignment.variable,
            ));
        }
        assignment.values = vec![assignment.values[0].as_slice().gather(&order).into()];
        Ok(assignment)
    }

    /// Adds lines to the input table that is at this position among those that can grow.
    pub(crate) fn append(&mut self, growth: usize, inputs: &[Input]) -> Outcome {
        let (graph, growth) = (self.graph(), &self.graph().growths[growth]);
        let mut active = self.cells.activate(&self.options);
        let batch = active.prepare(growth, inputs)?;
        let (table, limit) = (&graph.tables[growth.table], growth.limit.unwrap_or(MAX_LINES));
        let (name, added) = (table.name, batch.run.count(table.lines));
        let size = active.run().count(table.lines) + added;
        if size > limit {
            Err(Failure::new(format!(
                "table `{name}` would have {size} lines, over its maximum of {limit}"
            )))?;
        }
        let new: Vec<View> = table.keys.iter().map(|&(values, via)| batch.run.view(values, via)).collect();
        let is_taken =
            |&line: &usize| self.keys[growth.table].find(active.run(), table, &new, line).is_some();
        if let Some(line) = (0..if new.is_empty() { 0 } else { added }).find(is_taken) {
            Err(Failure::new(format!(
                "`{name}` has a line with the key {} already",
                keys::describe(&new, line)
            )))?;
        }
        if added > 0 {
            active.append(&batch);
        }
        Ok(())
    }
}

/// Two changes of single lines, as one.
fn joined(mut earlier: Assignment, later: Assignment) -> Option<Assignment> {
    let lines = later.lines.filter(|_| earlier.filters > 0 && later.filters > 0)?;
    earlier.lines.as_mut()?.extend(lines);
    Arc::make_mut(&mut earlier.values[0]).extend(later.values[0].as_slice());
    Some(earlier)
}

fn check_values(name: &str, values: Slice) -> Result<(), Failure> {
    match values {
        Slice::Number(numbers) if let Some(number) = numbers.iter().find(|number| !number.is_finite()) => {
            fail!("`{name}` cannot be {number}: a script's numbers are finite")
        }
        Slice::Text(texts) if texts.iter().any(|text| text.len() > TEXT_LIMIT) => {
            fail!("`{name}` cannot take a text that is over the limit of 1 MiB")
        }
        _ => Ok(()),
    }
}
