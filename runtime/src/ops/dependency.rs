//! The statements of a script that concern dependencies. A variable is its position in the graph.

use std::sync::{Arc, PoisonError};

use crate::engine::dependency::{Active, Assignment, Cells, Graph};
use crate::engine::{Lines, Outcome, Run, Slot, Value, Values};
use crate::value::Column;

fn with_cells<R>(run: &Run, graph: &'static Graph, work: impl FnOnce(&mut Active) -> R) -> R {
    let mut cells = run.dependencies.cells.lock().unwrap_or_else(PoisonError::into_inner);
    work(&mut cells.get_or_insert_with(|| Cells::new(run, graph)).activate(run.options))
}

/// A slot's value in a form that outlives the run.
fn owned(run: &Run, (slot, value): (Slot, &Value)) -> Value {
    match value {
        Value::Lent(_) => run.view(slot, None).to_column().into(),
        _ => value.clone(),
    }
}

/// Keeps results of the script's own steps, for the definitions to read.
pub fn capture(run: &Run, graph: &'static Graph, slots: &[(Slot, &Value)]) -> Outcome<Values> {
    with_cells(run, graph, |cells| slots.iter().for_each(|&slot| cells.capture(slot.0, || owned(run, slot))));
    Ok(Vec::new())
}

pub fn define(run: &Run, graph: &'static Graph, definition: usize) -> Outcome<Values> {
    with_cells(run, graph, |cells| cells.define(definition));
    Ok(Vec::new())
}

pub fn undefine(run: &Run, graph: &'static Graph, variable: usize) -> Outcome<Values> {
    with_cells(run, graph, |cells| cells.undefine(variable));
    Ok(Vec::new())
}

pub fn delete(run: &Run, graph: &'static Graph, variable: usize) -> Outcome<Values> {
    with_cells(run, graph, |cells| cells.delete(variable));
    Ok(Vec::new())
}

/// A variable, the lines that are assigned, how many filters chose them, and the parts of its value.
type Target<'a> = (usize, Lines<'a>, usize, &'a [(Slot, &'a Value)]);

pub fn assign(run: &Run, graph: &'static Graph, targets: &[Target]) -> Outcome<Values> {
    let assignment = |&(variable, lines, filters, parts): &Target| {
        let lines: Option<Vec<u32>> = lines.live.map(|_| lines.iter().map(|line| line as u32).collect());
        let part = |&(slot, value): &(Slot, &Value)| -> Arc<Column> {
            match (&lines, value) {
                (Some(lines), _) => run.view(slot, None).values.gather(lines).into(),
                (None, Value::Column(column)) => column.clone(),
                (None, _) => run.view(slot, None).to_column().into(),
            }
        };
        Assignment { variable, values: parts.iter().map(part).collect(), lines, filters }
    };
    with_cells(run, graph, |cells| cells.assign(targets.iter().map(assignment).collect()))?;
    Ok(Vec::new())
}

/// Gives the parts of a variable's value, then the ticket of its fault if that may be `deferred`.
pub fn recall(run: &Run, graph: &'static Graph, variable: usize, deferred: bool) -> Outcome<Values> {
    let (columns, ticket) = with_cells(run, graph, |cells| match deferred {
        true => Ok(cells.read_or_defer(variable)),
        false => cells.read(variable).map(|columns| (columns, 0)),
    })?;
    Ok(columns.into_iter().map(Value::Column).chain(deferred.then(|| vec![ticket].into())).collect())
}

/// Gives how many lines of a dependency have been computed so far.
pub fn evaluated(run: &Run, graph: &'static Graph, variable: usize) -> Outcome<Values> {
    Ok(vec![vec![with_cells(run, graph, |cells| cells.cells().evaluated(variable)) as f64].into()])
}

/// Gives whether a read of a dependency would compute nothing.
pub fn valid(run: &Run, graph: &'static Graph, variable: usize) -> Outcome<Values> {
    Ok(vec![vec![with_cells(run, graph, |cells| cells.cells().is_valid(variable))].into()])
}
