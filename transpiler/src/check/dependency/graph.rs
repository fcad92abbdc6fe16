//! What the later stages know of a script's dependencies.

use crate::check::{Expr, Statement, VariableId};
use crate::source::Span;
use crate::types::{TableId, Type};

#[derive(Debug, Default)]
pub struct Graph {
    pub variables: Vec<Watched>,
    /// In the order of the script.
    pub definitions: Vec<Definition>,
}

/// A dependency, or a variable that a definition reads.
#[derive(Debug, Clone)]
pub struct Watched {
    /// With its table's.
    pub name: String,
    pub table: TableId,
    /// With none, a definition only seemed to read it.
    pub ty: Option<Type>,
    /// The definition that first names it.
    pub since: Span,
    /// The one in force at the end of the script.
    pub definition: Option<usize>,
    /// It has not been deleted by then.
    pub lasts: bool,
}

#[derive(Debug, Clone)]
pub struct Definition {
    pub variable: usize,
    pub span: Span,
    /// As it is written, with its block.
    pub text: String,
    /// How many filters its table is under.
    pub filters: usize,
    /// From left to right.
    pub reads: Vec<Read>,
    pub statements: Vec<Statement>,
    pub result: Expr,
    /// Every link that a change of some lines goes through.
    pub links: Vec<Expr>,
    /// What lines appended to each input table spoil.
    pub growth: Vec<(TableId, Reach)>,
    /// For the tables of its variables, the parts of the key that a user gives to name a line.
    pub keys: Vec<(TableId, Vec<Expr>)>,
    /// For those of its variables that are enums, the labels.
    pub labels: Vec<(usize, Expr)>,
}

#[derive(Debug, Clone)]
pub struct Read {
    pub variable: usize,
    /// What the statements know it as.
    pub value: VariableId,
    /// Only a side of an `if` needs the value, so a failure to get it waits in this variable.
    pub ticket: Option<VariableId>,
    /// What a change of some of its lines spoils. With none, it is only peeked at.
    pub reach: Option<Reach>,
    /// How many filters its table is under.
    pub filters: usize,
}

/// The lines of a dependency that go with some lines of another table.
#[derive(Debug, Clone)]
pub enum Reach {
    All,
    /// Those at the end of any of these paths.
    Paths(Vec<Vec<Hop>>),
}

#[derive(Debug, Clone)]
pub struct Hop {
    /// For each line of the downstream table, its line upstream.
    pub link: Expr,
    pub upstream: TableId,
    pub goes_up: bool,
}

/// Two tables have one link between them.
impl PartialEq for Hop {
    fn eq(&self, other: &Hop) -> bool {
        (self.link.table, self.upstream, self.goes_up) == (other.link.table, other.upstream, other.goes_up)
    }
}

/// What a statement does to a watched variable, which is known by its position in the graph.
#[derive(Debug, Clone)]
pub enum Event {
    /// The definition at this position comes into force.
    Define(usize),
    Undefine(usize),
    Delete(usize),
    Assign(Vec<Target>),
    /// Unless it is `required`, it happens only if something needs the value.
    Read {
        variable: usize,
        value: VariableId,
        ticket: Option<VariableId>,
        required: bool,
    },
    Evaluated(usize, VariableId),
    Valid(usize, VariableId),
}

#[derive(Debug, Clone)]
pub struct Target {
    pub variable: usize,
    pub value: VariableId,
    /// How many filters its table is under.
    pub filters: usize,
}

impl Graph {
    /// The definitions in force at the end of the script, in its order.
    pub fn in_force(&self) -> impl Iterator<Item = &Definition> {
        let numbered = self.definitions.iter().enumerate();
        numbered
            .filter(|(at, found)| self.variables[found.variable].definition == Some(*at))
            .map(|(_, found)| found)
    }
}

impl Definition {
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        self.reads.iter().filter(|read| read.reach.is_some()).map(|read| read.variable)
    }
}
