//! What the compiler tells the runtime about a script's dependencies.

use crate::engine::{Slot, Step};
use crate::value::Slice;

#[derive(Debug)]
pub struct Graph {
    pub tables: &'static [Table],
    pub variables: &'static [Variable],
    /// In the order of the script. A later one replaces an earlier one of the same variable.
    pub definitions: &'static [Definition],
    pub growths: &'static [Growth],
    pub slots: usize,
}

#[derive(Debug)]
pub struct Table {
    /// Empty for scalars.
    pub name: &'static str,
    pub lines: Slot,
    /// The lines that `keep where` leaves at the last definition that uses the table.
    pub live: Option<Slot>,
    /// Each part of its primary dimension, as values and their index. With none, lines go by number.
    pub keys: &'static [(Slot, Option<Slot>)],
}

/// A dependency, or a variable that a definition reads.
#[derive(Debug)]
pub struct Variable {
    pub name: &'static str,
    pub table: usize,
    /// An empty column for each part of its type.
    pub kinds: &'static [Slice<'static>],
    /// The labels of its enum.
    pub labels: Option<Slot>,
    /// It has not been deleted by the end of the script.
    pub lasts: bool,
}

#[derive(Debug)]
pub struct Definition {
    pub variable: usize,
    pub site: u32,
    pub text: &'static str,
    pub live: Option<Slot>,
    /// How many filters its table is under.
    pub filters: usize,
    /// From left to right.
    pub reads: &'static [Read],
    pub stages: &'static [Stage],
    pub results: &'static [Slot],
    /// The lines that it must compute again for those appended to a table.
    pub growth: &'static [(Slot, Reach)],
}

#[derive(Debug)]
pub struct Read {
    pub variable: usize,
    pub outputs: &'static [Slot],
    /// Only a side of an `if` needs the value, so a failure waits here until that side is taken.
    pub ticket: Option<Slot>,
    /// The lines that a change of some of its lines spoils. With none, it is only peeked at.
    pub reach: Option<Reach>,
    /// How many filters its table is under at the definition.
    pub filters: usize,
}

/// An input table that a model can append lines to.
#[derive(Debug)]
pub struct Growth {
    pub table: usize,
    pub lines: Slot,
    pub site: u32,
    /// The most lines that the script lets it have.
    pub limit: Option<usize>,
    /// Build the indexes of other tables that `steps` read.
    pub indexes: &'static [Step],
    /// All that `steps` read and do not compute.
    pub reads: &'static [Slot],
    /// Take new lines as inputs, check them, and give them their variables and `columns`.
    pub steps: &'static [Step],
    /// Its columns that are no variables, such as keys and links.
    pub columns: &'static [Slot],
    /// The indexes of its own lines.
    pub outdates: &'static [Slot],
}

/// A step of a definition.
#[derive(Debug)]
pub struct Stage {
    pub step: Step,
    pub shape: Shape,
    /// What it reads, with the lines of that which some of its own lines need.
    pub inputs: &'static [(Slot, Reach)],
    /// It checks something, so it runs even if no other step needs it.
    pub required: bool,
}

/// Whether a step can compute only some of its lines.
#[derive(Debug, Clone, Copy)]
pub enum Shape {
    Whole,
    Map,
    /// The lines of its inputs are reached from the members of its groups, which `link` tells.
    Fold {
        lines: Slot,
        groups: Slot,
        link: Slot,
    },
}

/// Which lines of a table go with some lines of another.
#[derive(Debug, Clone, Copy)]
pub enum Reach {
    All,
    /// Those at the end of any of these paths.
    Paths(&'static [&'static [Hop]]),
}

#[derive(Debug, Clone, Copy)]
pub enum Hop {
    /// To the line that this column holds.
    Up(Slot),
    /// To the lines on which this column holds it.
    Down(Slot),
    /// To the positions from its value in this column up to the next line's.
    Span(Slot),
}

impl Definition {
    pub(crate) fn sources(&self) -> impl Iterator<Item = usize> + use<> {
        self.reads.iter().filter(|read| read.reach.is_some()).map(|read| read.variable)
    }
}
