//! Makes and moves columns.

use std::sync::Arc;

use super::tables::check_lines;
use crate::engine::{Index, Lines, Outcome, Run, Shared, Value, Values, map_chunks};
use crate::value::{Cell, Column, Text, View};

/// A column written out in the script.
pub fn literal<T: Cell>(values: &[T]) -> Column {
    T::column(values.to_vec())
}

pub fn texts(values: &[&str]) -> Column {
    Column::Text(values.iter().map(|&text| Text::from(text)).collect())
}

/// Gives a column with one value on every line.
pub fn repeat(run: &Run, lines: usize, value: View) -> Outcome<Values> {
    gather(run, View { via: Some(&vec![0; lines]), ..value })
}

/// Gives a view as a column of its own.
pub fn gather(_: &Run, view: View) -> Outcome<Values> {
    let column =
        view.via.map_or_else(|| view.values.to_column(), |via| crate::engine::gather(view.values, via));
    Ok(vec![column.into()])
}

/// Gives the value that the branch taken has computed.
pub fn choose(_: &Run, condition: bool, then: &Value, otherwise: &Value) -> Outcome<Values> {
    Ok(vec![if condition { then } else { otherwise }.clone()])
}

pub(super) fn inverse(lines: usize, origins: &[u32]) -> Vec<u32> {
    let positions = if origins.len() == lines { Shared::zeros(lines) } else { Shared::nones(lines) };
    map_chunks(origins.len(), &|chunk| chunk.for_each(|at| positions.set(origins[at] as usize, at as u32)));
    positions.into_vec()
}

/// Gives, for each line of a table, its position in a selection.
pub fn positions(_: &Run, lines: usize, origins: &[u32]) -> Outcome<Values> {
    Ok(vec![inverse(lines, origins).into()])
}

/// Gives a table, then its columns, each made of parts put end to end.
pub fn concatenate(_: &Run, columns: &[&[View]]) -> Outcome<Values> {
    let lines = columns.first().map_or(0, |parts| parts.iter().map(|part| part.len()).sum());
    let mut values = vec![check_lines(lines, "this table")?];
    for parts in columns {
        let mut column = parts[0].to_column();
        parts[1..].iter().for_each(|part| column.extend(part.to_column().as_slice()));
        values.push(column.into());
    }
    Ok(values)
}

/// Gives an index from each key to the first live line that has it.
pub fn index(_: &Run, lines: Lines, keys: &[View]) -> Outcome<Values> {
    Ok(vec![Value::Index(Arc::new(Index::new(lines, keys)))])
}

/// Carries a filter around a cycle of links, each `(from, to, lines of to)`, until no line changes.
/// Gives the live lines of each table.
pub fn spread(_: &Run, tables: &[Lines], links: &[(usize, usize, &[u32])]) -> Outcome<Values> {
    let mask = |lines: &Lines| (0..lines.count).map(|line| lines.is_live(line)).collect();
    let mut live: Vec<Vec<bool>> = tables.iter().map(mask).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &(from, to, targets) in links {
            for (line, &target) in targets.iter().enumerate() {
                if live[from][line] && live[to].get(target as usize) != Some(&true) {
                    live[from][line] = false;
                    changed = true;
                }
            }
        }
    }
    Ok(live.into_iter().map(Value::from).collect())
}
