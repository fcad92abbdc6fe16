//! Dependencies: variables that are computed when read, and again only as far as their sources change.
//!
//! The compiler resolves the [`Graph`]. A run holds only [`Cells`]: values, flags and pending lines.

mod cells;
mod evaluate;
mod graph;
mod growth;
mod invalidate;
mod links;
mod selection;

use std::sync::{Mutex, PoisonError};

pub use cells::{Active, Assignment, Cells};
pub use graph::{Definition, Graph, Growth, Hop, Reach, Read, Shape, Stage, Table, Variable};
pub(super) use selection::Selection;

/// What a run holds for its dependencies.
#[derive(Default)]
pub(crate) struct Context {
    /// The script's own run has these, from its first definition on.
    pub cells: Mutex<Option<Cells>>,
    /// The run of a definition has this while a fold computes only some of its groups.
    pub(super) selection: Option<Selection>,
}

impl Context {
    pub fn take_cells(&mut self) -> Option<Cells> {
        self.cells.get_mut().unwrap_or_else(PoisonError::into_inner).take()
    }
}
