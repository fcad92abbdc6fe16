//! Dependencies: each definition is a list of steps of its own, which the run evaluates on demand.

mod growth;
mod lower;
mod stages;

pub(super) use stages::improve;

use super::{Expr, Step};
use crate::kernel::Slot;
use crate::source::Span;
use crate::types::{TableId, Type};

/// The runtime's `dependency::Graph`, before it is written as Rust.
#[derive(Debug, Default)]
pub struct Graph {
    pub tables: Vec<Table>,
    pub variables: Vec<Variable>,
    pub definitions: Vec<Definition>,
    pub growths: Vec<Growth>,
    /// The slots of the script's own steps that outlive them.
    pub captured: Vec<Slot>,
}

#[derive(Debug)]
pub struct Table {
    pub id: TableId,
    pub name: String,
    pub lines: Slot,
    pub live: Option<Slot>,
    pub keys: Vec<(Slot, Option<Slot>)>,
}

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub table: usize,
    /// The type of each column that holds it.
    pub parts: Vec<Type>,
    pub labels: Option<Slot>,
    pub lasts: bool,
}

#[derive(Debug)]
pub struct Definition {
    pub variable: usize,
    pub span: Span,
    pub text: String,
    pub live: Option<Slot>,
    pub filters: usize,
    pub reads: Vec<Read>,
    pub steps: Vec<Step>,
    /// Beside `steps`, once they are improved.
    pub stages: Vec<Stage>,
    pub results: Vec<Slot>,
    pub growth: Vec<(Slot, Reach)>,
    /// The column that holds each link, with the template that a kernel may compute in its place.
    links: Vec<(Slot, Expr)>,
}

#[derive(Debug)]
pub struct Read {
    pub variable: usize,
    pub outputs: Vec<Slot>,
    pub ticket: Option<Slot>,
    pub reach: Option<Reach>,
    pub filters: usize,
}

#[derive(Debug)]
pub struct Growth {
    pub table: usize,
    pub lines: Slot,
    pub span: Span,
    pub limit: Option<usize>,
    pub indexes: Vec<Step>,
    pub reads: Vec<Slot>,
    pub steps: Vec<Step>,
    pub columns: Vec<Slot>,
    pub outdates: Vec<Slot>,
}

/// How a step can compute only some of its lines.
#[derive(Debug)]
pub struct Stage {
    pub shape: Shape,
    pub inputs: Vec<(Slot, Reach)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Whole,
    Map,
    Fold { lines: Slot, groups: Slot, link: Slot },
}

/// With no paths, all the lines.
pub type Reach = Option<Vec<Vec<Hop>>>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Hop {
    Up(Slot),
    Down(Slot),
    Span(Slot),
}

impl Graph {
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        let growing = self.growths.iter().flat_map(|growth| growth.indexes.iter().chain(&growth.steps));
        self.definitions.iter().flat_map(|definition| &definition.steps).chain(growing)
    }
}
