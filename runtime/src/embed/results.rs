//! Turns the columns that a script returns into plain Rust values.

use crate::value::{Array, Cell, Column, Flagset, Text};
use crate::{Date, Month, Tile, Tiles, Week};

/// What a run gave. The values of its `return` are taken in order.
#[derive(Debug)]
pub struct Results {
    tiles: Vec<Tile>,
    columns: std::vec::IntoIter<Column>,
}

impl Results {
    pub(super) fn new(tiles: Vec<Tile>, columns: Vec<Column>) -> Self {
        Results { tiles, columns: columns.into_iter() }
    }

    pub fn tiles(self) -> Tiles {
        Tiles(self.tiles)
    }

    pub fn vector<T: Returned>(&mut self) -> Vec<T> {
        T::vector(self.columns.next().expect("the expansion takes as many values as the script returns"))
    }

    /// A scalar that a filter has hidden has its type's default.
    pub fn scalar<T: Returned>(&mut self) -> T {
        self.vector().pop().unwrap_or_default()
    }
}

/// The Rust type of a script's values.
pub trait Returned: Default {
    type Cell: Cell;

    fn of(cell: &Self::Cell) -> Self;

    fn vector(column: Column) -> Vec<Self> {
        Self::Cell::slice(column.as_slice()).iter().map(Self::of).collect()
    }
}

macro_rules! unchanged {
    ($($variant:ident($cell:ty)),*) => {
        $(impl Returned for $cell {
            type Cell = Self;

            fn of(cell: &Self) -> Self {
                *cell
            }

            fn vector(column: Column) -> Vec<Self> {
                let Column::$variant(values) = column else {
                    unreachable!("the compiler has checked the type")
                };
                values
            }
        })*
    };
}

unchanged!(Number(f64), Boolean(bool), Date(Date), Week(Week), Month(Month));

impl Returned for String {
    type Cell = Text;

    fn of(text: &Text) -> Self {
        text.as_str().to_owned()
    }
}

impl Returned for u64 {
    type Cell = Flagset;

    fn of(set: &Flagset) -> Self {
        set.0
    }
}

impl<T: Returned> Returned for Vec<T>
where
    Array<T::Cell>: Cell,
{
    type Cell = Array<T::Cell>;

    fn of(array: &Self::Cell) -> Self {
        array.iter().map(T::of).collect()
    }
}
