//! Checks on a table's size and keys. They give nothing, and run even if nothing reads the table.

use super::codes::Codes;
use crate::Failure;
use crate::engine::{Lines, Outcome, Run, Values};
use crate::value::{Slice, View, number_text};

/// A key's value on a line, for a message.
pub(crate) fn describe(key: View, line: usize) -> String {
    let position = key.position(line);
    match key.values {
        Slice::Number(values) => number_text(values[position]),
        Slice::Boolean(values) => values[position].to_string(),
        Slice::Text(values) => format!("'{}'", values[position]),
        Slice::Date(values) => values[position].to_string(),
        Slice::Week(values) => values[position].to_string(),
        Slice::Month(values) => values[position].to_string(),
        Slice::Flagset(values) => values[position].to_string(),
        Slice::Line(values) => format!("line {}", u64::from(values[position]) + 1),
        _ => unreachable!("the compiler lets no other type be a key"),
    }
}

pub fn check_size(
    _: &Run,
    lines: Lines,
    table: &str,
    warning: Option<usize>,
    limit: usize,
) -> Outcome<Values> {
    let size = lines.live_count();
    if size > limit {
        Err(Failure::new(format!("table `{table}` has {size} lines, over its maximum of {limit}")))?;
    }
    if let Some(warning) = warning.filter(|&warning| size > warning) {
        eprintln!("warning: table `{table}` has {size} lines, over the {warning} expected (maximum {limit})");
    }
    Ok(Vec::new())
}

/// `place` says what the keys are, as in "dimension 'sku'".
pub fn check_unique(_: &Run, lines: Lines, keys: &[View], place: &str) -> Outcome<Values> {
    let codes = Codes::of_all(lines, keys);
    let mut seen = vec![false; codes.bound];
    if let Some(line) =
        lines.iter().find(|&line| std::mem::replace(&mut seen[codes.of_line[line] as usize], true))
    {
        let key = keys.iter().map(|&key| describe(key, line)).collect::<Vec<_>>().join(", ");
        Err(Failure::new(format!("duplicate value {key} in {place}, on line {} of the table", line + 1)))?;
    }
    Ok(Vec::new())
}
