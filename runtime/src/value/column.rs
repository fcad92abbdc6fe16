//! Typed columns, with the type erased so that the code that moves them is compiled once.

use super::{Array, Date, Flagset, Month, Text, Week};
use crate::{Ranvar, Zedfunc};

/// A type that columns hold.
pub trait Cell: Clone + Default + Send + Sync + 'static {
    /// A column of this type with no line.
    const EMPTY: Slice<'static>;
    fn column(values: Vec<Self>) -> Column;
    /// The values of a slice, which the compiler has proved to be of this type.
    fn slice(slice: Slice<'_>) -> &[Self];
    fn slice_mut(slice: SliceMut<'_>) -> &mut [Self];
}

macro_rules! columns {
    ($($variant:ident($cell:ty)),* $(,)?) => {
        /// One value for each line of a table.
        #[derive(Debug, Clone, PartialEq)]
        pub enum Column { $($variant(Vec<$cell>)),* }

        /// A borrowed column.
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub enum Slice<'a> { $($variant(&'a [$cell])),* }

        /// A part of a column that is being filled.
        #[derive(Debug)]
        pub enum SliceMut<'a> { $($variant(&'a mut [$cell])),* }

        $(impl Cell for $cell {
            const EMPTY: Slice<'static> = Slice::$variant(&[]);

            fn column(values: Vec<Self>) -> Column {
                Column::$variant(values)
            }

            fn slice(slice: Slice<'_>) -> &[Self] {
                let Slice::$variant(values) = slice else { mistyped() };
                values
            }

            fn slice_mut(slice: SliceMut<'_>) -> &mut [Self] {
                let SliceMut::$variant(values) = slice else { mistyped() };
                values
            }
        })*

        impl Column {
            pub fn as_slice(&self) -> Slice<'_> {
                match self { $(Column::$variant(values) => Slice::$variant(values)),* }
            }

            pub fn as_slice_mut(&mut self) -> SliceMut<'_> {
                match self { $(Column::$variant(values) => SliceMut::$variant(values)),* }
            }

            /// Writes each value at its line.
            pub fn scatter(&mut self, lines: &[u32], new: Slice<'_>) {
                match self {
                    $(Column::$variant(values) => {
                        for (&line, value) in lines.iter().zip(<$cell>::slice(new)) {
                            values[line as usize].clone_from(value);
                        }
                    })*
                }
            }

            /// Appends values of the same type.
            pub fn extend(&mut self, more: Slice<'_>) {
                match self { $(Column::$variant(values) => values.extend_from_slice(Cell::slice(more))),* }
            }
        }

        impl Slice<'_> {
            pub fn len(self) -> usize {
                match self { $(Slice::$variant(values) => values.len()),* }
            }

            /// A column of this type with `lines` default values.
            pub fn blank(self, lines: usize) -> Column {
                match self { $(Slice::$variant(_) => Column::$variant(vec![Default::default(); lines])),* }
            }

            /// Fills `out` with the values at the given lines. One that designates no line is skipped.
            pub fn gather_into(self, lines: &[u32], out: SliceMut<'_>) {
                match self {
                    $(Slice::$variant(values) => {
                        for (cell, &line) in <$cell>::slice_mut(out).iter_mut().zip(lines) {
                            if let Some(value) = values.get(line as usize) {
                                cell.clone_from(value);
                            }
                        }
                    })*
                }
            }
        }

        impl SliceMut<'_> {
            /// Takes the first `lines` values off.
            pub fn split_off(&mut self, lines: usize) -> Self {
                match self {
                    $(SliceMut::$variant(values) => {
                        let (front, rest) = std::mem::take(values).split_at_mut(lines);
                        *values = rest;
                        SliceMut::$variant(front)
                    })*
                }
            }
        }
    };
}

// `Line` holds line numbers: links, ordinals and enums.
columns! {
    Number(f64), Boolean(bool), Text(Text), Date(Date), Week(Week), Month(Month), Flagset(Flagset), Line(u32),
    Numbers(Array<f64>), Booleans(Array<bool>), Texts(Array<Text>), Dates(Array<Date>),
    Weeks(Array<Week>), Months(Array<Month>), Lines(Array<u32>), Ranvar(Ranvar), Zedfunc(Zedfunc),
}

#[cold]
fn mistyped() -> ! {
    panic!("a column was read with the wrong type")
}

impl Column {
    pub fn view(&self) -> View<'_> {
        View { values: self.as_slice(), via: None }
    }
}

impl Slice<'_> {
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The values at the given lines.
    pub fn gather(self, lines: &[u32]) -> Column {
        let mut column = self.blank(lines.len());
        self.gather_into(lines, column.as_slice_mut());
        column
    }

    pub fn to_column(self) -> Column {
        let mut column = self.blank(0);
        column.extend(self);
        column
    }
}

/// A column, perhaps seen through an index: a dictionary and its codes, or a broadcast.
#[derive(Debug, Clone, Copy)]
pub struct View<'a> {
    pub values: Slice<'a>,
    pub via: Option<&'a [u32]>,
}

impl View<'_> {
    pub fn len(self) -> usize {
        self.via.map_or(self.values.len(), <[u32]>::len)
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Where in `values` the value of a line is.
    #[inline]
    pub fn position(self, line: usize) -> usize {
        self.via.map_or(line, |via| via[line] as usize)
    }

    pub fn to_column(self) -> Column {
        self.via.map_or_else(|| self.values.to_column(), |via| self.values.gather(via))
    }
}
