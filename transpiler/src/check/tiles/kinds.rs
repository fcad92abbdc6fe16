//! The kinds of tile, and what each takes.

use crate::types::Type;

#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub name: &'static str,
    pub shape: Shape,
    /// What each item must be. The last entry is for all further items.
    pub items: &'static [Wants],
    pub fewest: usize,
    pub most: usize,
    /// The same, in words.
    pub takes: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// No `with`.
    Bare,
    /// One row.
    Scalars,
    Table,
    /// Its keys, if it has a `group`, come before its items.
    Chart,
    /// A chart that needs a `group`.
    Grouped,
    /// A chart over a calendar.
    Timeline,
    Layers,
    /// A row for each slice.
    Slices,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Wants {
    Anything,
    Number,
    Boolean,
    Text,
    Markdown,
}

impl Wants {
    pub fn accepts(self, ty: &Type) -> bool {
        match self {
            Wants::Anything => !matches!(ty, Type::Ordinal(_) | Type::Tuple(_)),
            Wants::Number => *ty == Type::Number,
            Wants::Boolean => *ty == Type::Boolean,
            Wants::Text => *ty == Type::Text,
            Wants::Markdown => matches!(ty, Type::Markdown | Type::Text),
        }
    }
}

const MANY: usize = usize::MAX;

const fn kind(
    name: &'static str,
    shape: Shape,
    items: &'static [Wants],
    count: [usize; 2],
    takes: &'static str,
) -> Kind {
    Kind { name, shape, items, fewest: count[0], most: count[1], takes }
}

#[rustfmt::skip]
pub(super) const KINDS: &[Kind] = {
    use Shape::{Bare, Chart, Grouped, Layers, Scalars, Slices, Table, Timeline};
    use Wants::{Anything, Boolean, Markdown, Number, Text};
    &[
        kind("table", Table, &[Anything], [1, MANY], "one or more values"),
        kind("scalar", Scalars, &[Anything], [1, 1], "exactly one value"),
        kind("summary", Scalars, &[Anything], [1, MANY], "one or more values"),
        kind("label", Bare, &[], [0, 0], "no item"),
        kind("logo", Bare, &[], [0, 0], "no item"),
        kind("upload", Bare, &[], [0, 0], "no item"),
        kind("markdown", Scalars, &[Markdown], [1, 1], "exactly one markdown or text"),
        kind("assert", Scalars, &[Boolean], [1, MANY], "one or more booleans"),
        kind("tabs", Scalars, &[Text], [2, MANY], "two or more texts"),
        kind("menu", Scalars, &[Text], [1, MANY], "one or more texts"),
        kind("form", Scalars, &[Anything], [0, MANY], "fields of the form"),
        kind("barchart", Grouped, &[Number], [1, MANY], "one or more numbers"),
        kind("piechart", Grouped, &[Number], [1, 1], "exactly one number"),
        kind("linechart", Timeline, &[Number], [1, MANY], "one or more numbers"),
        kind("histogram", Chart, &[Number], [1, 1], "exactly one number, or one scalar ranvar"),
        kind("plot", Chart, &[Number], [2, MANY], "numbers: x, then one or more y"),
        kind("scatter", Chart, &[Number], [2, 2], "exactly two numbers, x and y"),
        kind("treemap", Chart, &[Number, Text], [2, 3], "a number, a text label and perhaps a text category"),
        kind("chart", Layers, &[Number], [1, MANY], "one or more numbers under each layer"),
        kind("slicepicker", Slices, &[Anything], [1, MANY], "one or more values"),
        kind("slicetree", Slices, &[Text], [1, MANY], "one or more texts"),
    ]
};
