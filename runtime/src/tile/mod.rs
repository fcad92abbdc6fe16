//! What `show` produces, and its forms: text, JSON and a web page.

mod bins;
mod json;
mod list;
mod look;
mod page;
mod sketch;
mod styled;
#[cfg(test)]
mod tests;
mod text;
mod value;

pub use json::write_json;
pub use list::Tiles;
pub use look::{Board, Layers, Look, Rule, Setting, SliceName};
pub use page::{Page, write_page};
pub use text::printable;
pub use value::Value;

use crate::value::Column;

/// One column of a tile.
#[derive(Debug, Clone, PartialEq)]
pub struct TileColumn {
    pub name: String,
    /// The name of the type, as the JSON gives it.
    pub ty: &'static str,
    /// An enum comes as its labels. Line numbers are shown from 1.
    pub values: Column,
}

/// The result of one `show` statement: a title over rows of values.
///
/// It displays as `envision run` prints it, so a long table is cut. [`Tile::rows`] has every row.
#[derive(Debug, Clone, PartialEq)]
pub struct Tile {
    kind: String,
    title: String,
    columns: Vec<TileColumn>,
    pub(crate) look: Look,
}

impl Tile {
    /// All the columns have the same length. A `label` or `logo` needs none: its title is its value.
    #[doc(hidden)]
    pub fn new(kind: &str, title: &str, mut columns: Vec<TileColumn>) -> Self {
        if columns.is_empty() && matches!(kind, "label" | "logo") {
            let values = Column::Text(vec![title.into()]);
            columns.push(TileColumn { name: "label".to_owned(), ty: "text", values });
        }
        let tile = Tile { kind: kind.to_owned(), title: title.to_owned(), columns, look: Look::default() };
        let rows = tile.row_count();
        assert!(tile.columns.iter().all(|column| column.values.as_slice().len() == rows), "a ragged tile");
        tile
    }

    /// The word after `show`: `table`, `scalar`, `summary` and so on.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// The text after the kind.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The name and the type of each column. Names may repeat.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, &'static str)> {
        self.columns.iter().map(|column| (column.name.as_str(), column.ty))
    }

    pub(crate) fn stored_columns(&self) -> &[TileColumn] {
        &self.columns
    }

    /// How many rows there are.
    pub fn row_count(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.as_slice().len())
    }

    /// The value in a row and a column, both counted from 0, if there is one.
    pub fn get(&self, row: usize, column: usize) -> Option<Value<'_>> {
        (row < self.row_count() && column < self.columns.len()).then(|| self.cell(row, column))
    }

    /// Every row, as its values from left to right.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = Value<'_>>> {
        (0..self.row_count()).map(|row| self.row(row))
    }

    fn row(&self, row: usize) -> impl ExactSizeIterator<Item = Value<'_>> {
        (0..self.columns.len()).map(move |column| self.cell(row, column))
    }

    fn cell(&self, row: usize, column: usize) -> Value<'_> {
        if self.is_missing(row, column) {
            Value::Missing
        } else {
            Value::at(&self.columns[column].values, row)
        }
    }
}
