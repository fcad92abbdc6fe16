//! One cell of a tile, whatever its type.

use std::fmt;

use crate::value::{Array, Column, Date, Flagset, Month, Week, number_text};
use crate::{Ranvar, Zedfunc};

/// One cell of a [`Tile`](crate::Tile). It displays as the script's `text` function would give it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Always finite.
    Number(f64),
    Boolean(bool),
    /// A text, a markdown source or the label of an enum.
    Text(&'a str),
    Date(Date),
    Week(Week),
    Month(Month),
    /// One bit for each of the members 0 to 63.
    Flagset(u64),
    Ranvar(&'a Ranvar),
    Zedfunc(&'a Zedfunc),
    /// A series of a `chart`, on a row of another layer.
    Missing,
    /// The index of the first item, and the items.
    Array {
        low: i64,
        items: Vec<Value<'a>>,
    },
}

impl<'a> Value<'a> {
    pub(crate) fn at(column: &'a Column, row: usize) -> Self {
        let line_number = |line: &u32| Value::Number(f64::from(*line) + 1.0);
        match column {
            Column::Number(values) => Value::Number(values[row]),
            Column::Boolean(values) => Value::Boolean(values[row]),
            Column::Text(values) => Value::Text(&values[row]),
            Column::Date(values) => Value::Date(values[row]),
            Column::Week(values) => Value::Week(values[row]),
            Column::Month(values) => Value::Month(values[row]),
            Column::Flagset(values) => Value::Flagset(values[row].0),
            Column::Ranvar(values) => Value::Ranvar(&values[row]),
            Column::Zedfunc(values) => Value::Zedfunc(&values[row]),
            Column::Line(values) => line_number(&values[row]),
            Column::Numbers(arrays) => Value::array(&arrays[row], |item| Value::Number(*item)),
            Column::Booleans(arrays) => Value::array(&arrays[row], |item| Value::Boolean(*item)),
            Column::Texts(arrays) => Value::array(&arrays[row], |item| Value::Text(item)),
            Column::Dates(arrays) => Value::array(&arrays[row], |item| Value::Date(*item)),
            Column::Weeks(arrays) => Value::array(&arrays[row], |item| Value::Week(*item)),
            Column::Months(arrays) => Value::array(&arrays[row], |item| Value::Month(*item)),
            Column::Lines(arrays) => Value::array(&arrays[row], line_number),
        }
    }

    fn array<T>(array: &'a Array<T>, item: impl Fn(&'a T) -> Self) -> Self {
        Value::Array { low: array.low(), items: array.iter().map(item).collect() }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(number) => number_text(*number).fmt(f),
            Value::Missing => Ok(()),
            Value::Boolean(boolean) => boolean.fmt(f),
            Value::Text(text) => text.fmt(f),
            Value::Date(date) => date.fmt(f),
            Value::Week(week) => week.fmt(f),
            Value::Month(month) => month.fmt(f),
            Value::Flagset(bits) => Flagset(*bits).fmt(f),
            Value::Ranvar(ranvar) => ranvar.fmt(f),
            Value::Zedfunc(_) => f.write_str("zedfunc"),
            Value::Array { low, items } => {
                write!(f, "[{low}:")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{} {item}", if index == 0 { "" } else { "," })?;
                }
                f.write_str("]")
            }
        }
    }
}
