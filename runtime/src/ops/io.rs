//! Files.

use crate::engine::{Outcome, Run, Value, Values};
use crate::files::{self, Field, Kind};
use crate::value::View;

/// Gives the table, then each column. A text column is its codes, its dictionary's table and its texts.
pub fn read(run: &Run, path: &str, fields: &[(&'static str, Kind, bool)]) -> Outcome<Values> {
    let field = |&(header, kind, wanted): &(_, _, bool)| Field {
        wanted,
        optional: !wanted,
        ..Field::new(header, kind)
    };
    let fields: Vec<Field> = fields.iter().map(field).collect();
    let loaded =
        files::read(&run.options.data, &files::Read { path, fields: &fields, ..Default::default() })?;
    loaded.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let mut values = vec![Value::count(loaded.lines)];
    for (field, column) in fields.iter().zip(loaded.columns) {
        match column {
            Some(files::Values::Plain(column)) => values.push(column.into()),
            Some(files::Values::Coded { distinct, codes }) => {
                values.extend([codes.into(), Value::count(distinct.len()), distinct.into()])
            }
            None => values.extend(vec![Value::Absent; if field.kind == Kind::Text { 3 } else { 1 }]),
        }
    }
    Ok(values)
}

pub fn write(run: &Run, path: &str, lines: usize, columns: &[(&str, View)]) -> Outcome<Values> {
    run.outputs().write(&run.options.data, path, &Default::default(), lines, columns)?;
    Ok(Vec::new())
}
