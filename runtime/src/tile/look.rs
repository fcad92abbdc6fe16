//! How a tile is drawn: its StyleCode, its slices and its layers. None of it changes the values.

use std::ops::Range;
use std::sync::Arc;

use super::{Tile, Value};
use crate::value::{Column, Text};

/// One property of StyleCode with its value. Names are in lower case.
#[derive(Debug, Clone, PartialEq)]
pub struct Rule {
    /// With none, it is for the whole tile.
    pub column: Option<usize>,
    /// Nested parts, as in `vaxis.left`. It is empty outside any part.
    pub part: String,
    pub property: String,
    pub value: Setting,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Setting {
    Fixed(Text),
    PerSlice(Column),
    PerRow(Column),
}

/// What the tiles of one run share.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Board {
    pub rules: Vec<Rule>,
    pub slices: Vec<SliceName>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct SliceName {
    pub title: Text,
    pub subtitles: Vec<Text>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Look {
    /// How many columns hold the keys of a chart. They follow the slice's title, if there is one.
    pub keys: usize,
    /// Where the rows of each slice start, and where the last ones end. It is empty unless sliced.
    pub starts: Vec<u32>,
    pub rules: Vec<Rule>,
    pub layers: Option<Layers>,
    pub board: Arc<Board>,
}

/// A series of a `chart` has values only on the rows of its own layer.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Layers {
    pub of_row: Vec<u32>,
    pub of_column: Vec<Option<u32>>,
}

/// The parts whose rules reach a value.
const VALUE_PARTS: [&str; 5] = ["", "column", "entry", "series", "value"];

impl Tile {
    pub(super) fn is_sliced(&self) -> bool {
        !self.look.starts.is_empty()
    }

    /// The columns that hold keys, and those that hold items.
    pub(super) fn keys_and_items(&self) -> (Range<usize>, Range<usize>) {
        let first = usize::from(self.is_sliced());
        (first..first + self.look.keys, first + self.look.keys..self.columns.len())
    }

    /// The rows that are seen when a slice is picked.
    pub(super) fn rows_of_slice(&self, slice: usize) -> Range<usize> {
        match self.look.starts.get(slice..slice + 2) {
            Some(ends) => ends[0] as usize..ends[1] as usize,
            None => 0..self.row_count(),
        }
    }

    pub(super) fn is_missing(&self, row: usize, column: usize) -> bool {
        let layers = self.look.layers.as_ref();
        layers.is_some_and(|layers| layers.of_column[column].is_some_and(|own| own != layers.of_row[row]))
    }

    /// The value of a property for one cell: that of the innermost rule, and at one level the last.
    pub(super) fn setting(&self, row: usize, column: usize, property: &str) -> Option<String> {
        let shared = self.look.board.rules.iter().map(|rule| (0, rule));
        let own = self.look.rules.iter().map(|rule| (1 + u8::from(rule.column.is_some()), rule));
        let (_, rule) = (shared.chain(own))
            .filter(|(_, rule)| rule.property == property && rule.column.is_none_or(|own| own == column))
            .filter(|(_, rule)| rule.part.split('.').all(|part| VALUE_PARTS.contains(&part)))
            .max_by_key(|(level, rule)| (*level, rule.part.split_terminator('.').count()))?;
        let slice = self.look.starts.partition_point(|&start| start as usize <= row).saturating_sub(1);
        let (values, position) = match &rule.value {
            Setting::Fixed(text) => return Some(text.to_string()),
            Setting::PerSlice(values) => (values, slice),
            Setting::PerRow(values) => (values, row),
        };
        (position < values.as_slice().len()).then(|| Value::at(values, position).to_string())
    }

    /// A number of a series. It is none where a layer leaves a gap.
    pub(super) fn number(&self, row: usize, column: usize) -> Option<f64> {
        match self.get(row, column)? {
            Value::Number(number) => Some(number),
            Value::Date(date) => Some(date.0.into()),
            Value::Week(week) => Some(week.0.into()),
            Value::Month(month) => Some(month.0.into()),
            _ => None,
        }
    }
}
