//! Values that come from the Rust program around a script, and those that go back to it.
//!
//! An input is known by its position among the run's, and by its name for messages.

use hashbrown::HashMap;

use super::tables::check_lines;
use crate::Failure;
use crate::embed::Input;
use crate::engine::{Lines, Outcome, Run, Value, Values};
use crate::library::TEXT_LIMIT;
use crate::value::{Slice, Text, View};

/// Gives the table that some inputs are the columns of.
pub fn input_table(run: &Run, table: &str, columns: &[(usize, &str)], min_lines: usize) -> Outcome<Values> {
    let length = |&(input, _): &(usize, &str)| run.inputs[input].len();
    let lines = columns.first().map_or(0, length);
    if let Some(other) = columns.iter().find(|column| length(column) != lines) {
        let (first, second, more) = (columns[0].1, other.1, length(other));
        Err(Failure::new(format!(
            "the columns of `{table}` differ in length: `{first}` has {lines} and `{second}` has {more}"
        )))?;
    }
    if lines < min_lines {
        Err(Failure::new(format!("table `{table}` has {lines} lines, under its minimum of {min_lines}")))?;
    }
    Ok(vec![check_lines(lines, &format!("table `{table}`"))?])
}

/// Gives a column that stays where the program has it.
pub fn input_column(run: &Run, input: usize, name: &str) -> Outcome<Values> {
    if let Input::Lent(Slice::Number(numbers)) = run.inputs[input] {
        // With no early exit the common case vectorises.
        if !numbers.iter().fold(true, |finite, number| finite & number.is_finite()) {
            let at = numbers.iter().take_while(|number| number.is_finite()).count();
            Err(refuse(
                name,
                at,
                numbers.len(),
                &format!("is {}, and a script's numbers are finite", numbers[at]),
            ))?;
        }
    }
    Ok(vec![Value::Lent(input)])
}

/// Gives a table of the distinct texts of an input, those texts, and the line there of each of its own.
pub fn input_texts(run: &Run, input: usize, name: &str) -> Outcome<Values> {
    let Input::Texts(texts) = &run.inputs[input] else {
        unreachable!("the expansion passes texts for a text")
    };
    if let Some(at) = texts.iter().position(|text| text.len() > TEXT_LIMIT) {
        Err(refuse(name, at, texts.len(), "is over the limit of 1 MiB for a text"))?;
    }
    let (mut known, mut distinct) = (HashMap::<&str, u32>::new(), Vec::new());
    let code = |&text| {
        *known.entry(text).or_insert_with(|| {
            distinct.push(Text::from(text));
            distinct.len() as u32 - 1
        })
    };
    let codes: Vec<u32> = texts.iter().map(code).collect();
    Ok(vec![Value::count(distinct.len()), distinct.into(), codes.into()])
}

fn refuse(name: &str, at: usize, length: usize, fault: &str) -> Failure {
    let index = if length == 1 { String::new() } else { format!(" at index {at}") };
    Failure::new(format!("the input `{name}`{index} {fault}"))
}

/// Hands the live lines of a vector to the program.
pub fn give(run: &Run, lines: Lines, values: View) -> Outcome<Values> {
    let column = match lines.live {
        None => values.to_column(),
        Some(_) => {
            values.values.gather(&lines.iter().map(|line| values.position(line) as u32).collect::<Vec<_>>())
        }
    };
    run.returned().push(column);
    Ok(Vec::new())
}
