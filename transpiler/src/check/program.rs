//! The typed program: what a script means, with every name, table and broadcast resolved.
//!
//! Each variable is assigned once. A filter never moves a line: it only switches lines off, so a line
//! number means the same everywhere, and a link between tables is a vector of line numbers.

use std::rc::Rc;

use crate::kernel::{self, Local, LocalId, Op, Process};
use crate::source::Span;
use crate::types::{TableId, Type};

#[derive(Debug, Default)]
pub struct Program {
    pub tables: Vec<Table>,
    pub variables: Vec<Variable>,
    pub locals: Vec<Local>,
    pub functions: Vec<Function>,
    pub statements: Vec<Statement>,
    pub dependencies: super::dependency::Graph,
    /// The features of the runtime that it needs.
    pub features: Vec<&'static str>,
    pub form: super::Form,
    pub interface: super::Interface,
}

pub type Function = kernel::Function<Expr>;
pub type Argument = kernel::Argument<Input>;

#[derive(Debug, Clone, Default)]
pub struct Table {
    pub name: String,
    /// The most lines that it can have, if the script tells.
    pub bound: Option<u64>,
    /// Its lines are the distinct values of a text column.
    pub dictionary: bool,
    /// A loop's body may hold a vector of it in memory.
    pub small: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub u32);

#[derive(Debug, Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub table: TableId,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum StatementKind {
    /// A `required` value is computed even if nothing reads it, because it checks something.
    Assign {
        variable: VariableId,
        value: Expr,
        required: bool,
    },
    /// Switches off the lines of the condition's table where it is false, to the end of the `Block`.
    Restrict(Expr),
    Block(Vec<Statement>),
    /// Each merge is a new variable, with its sources in the two branches.
    If {
        condition: Expr,
        branches: [Vec<Statement>; 2],
        merges: Vec<(VariableId, [VariableId; 2])>,
    },
    /// One of the runtime's operations on whole tables. One with no output is there for its effect.
    Operation {
        name: &'static str,
        arguments: Vec<Argument>,
        outputs: Vec<Output>,
    },
    Iterate(Box<Iteration>),
    Dependency(super::dependency::Event),
    Simulate(Box<Simulation>),
}

#[derive(Debug, Clone)]
pub enum Input {
    /// A table's lines, and which of them are live.
    Lines(TableId),
    /// How many lines it has, live or not.
    Count(TableId),
    Vector(Expr),
    /// A vector of line numbers, as a plain column.
    Links(Expr),
    Scalar(Expr),
}

#[derive(Debug, Clone, Copy)]
pub enum Output {
    Table(TableId),
    Variable(VariableId),
}

/// An `each` or a `for`. In its body, what depends on the current line is a scalar.
#[derive(Debug, Clone)]
pub struct Iteration {
    pub table: TableId,
    /// Holds the current line.
    pub line: LocalId,
    /// With none, the iterations are independent.
    pub order: Option<Vec<SortKey>>,
    pub keeps: Vec<Keep>,
    /// What runs before `when`.
    pub header: Vec<Statement>,
    pub when: Option<Expr>,
    pub body: Vec<Statement>,
    pub results: Vec<Collected>,
    /// It runs even if nothing reads what it gives, because its body checks something.
    pub required: bool,
}

/// A `montecarlo` block. In its body, the current draw is a scalar.
#[derive(Debug, Clone)]
pub struct Simulation {
    /// How many draws, as a line number.
    pub count: Expr,
    pub draw: LocalId,
    pub body: Vec<Statement>,
    pub samples: Vec<Sample>,
    pub required: bool,
}

/// A variable of numbers gets the mean of the value over the draws, and one of ranvars its distribution.
#[derive(Debug, Clone)]
pub struct Sample {
    pub variable: VariableId,
    pub value: Expr,
}

/// A kept variable: before the loop, at the start and the end of an iteration, and after the loop.
#[derive(Debug, Clone)]
pub struct Keep {
    pub before: VariableId,
    pub start: VariableId,
    pub end: VariableId,
    pub after: VariableId,
    /// The one line of the vector that an iteration sees, as a scalar.
    pub line: Option<Expr>,
}

#[derive(Debug, Clone)]
pub struct Collected {
    pub variable: VariableId,
    pub value: Expr,
    /// When the value is a vector, the variable is in a cross table, with these links to its factors.
    pub factors: Option<[Expr; 2]>,
}

#[derive(Debug, Clone)]
pub struct SortKey {
    pub value: Expr,
    pub descending: bool,
}

/// A value for each line of `table`.
#[derive(Debug, Clone)]
pub struct Expr {
    pub kind: Rc<ExprKind>,
    pub ty: Type,
    pub table: TableId,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    /// Line by line. Each operand is in the same table, or is a scalar.
    Apply(Op, Vec<Expr>),
    Variable(VariableId),
    /// The line's own number.
    Line,
    /// Whether the filters leave the line on.
    Live,
    /// The number of lines of a table, live or not, as a line number.
    Count(TableId),
    /// A vector of another table, read at a line of it. An `implicit` one stands for no syntax.
    At {
        line: Expr,
        value: Expr,
        implicit: bool,
    },
    /// The first live line of a table whose `keys` equal `wanted`, or none.
    Find {
        table: TableId,
        keys: Vec<Expr>,
        wanted: Vec<Expr>,
    },
    /// The aggregate of a group, or `default` if it is empty. `group` may be none if it is `optional`.
    Fold {
        call: Aggregation,
        group: Expr,
        optional: bool,
        default: Expr,
    },
    /// The aggregate of the line's group so far, or `default` if `when` has let no line through.
    Scan {
        call: Aggregation,
        default: Expr,
    },
    /// A scalar that reads the line's number from a local.
    PerLine(LocalId, Expr),
}

#[derive(Debug, Clone)]
pub struct Aggregation {
    pub process: Process,
    pub source: TableId,
    pub groups: TableId,
    /// The group of each line of the source.
    pub group: Expr,
    pub arguments: Vec<Expr>,
    /// Vectors of `groups`.
    pub group_arguments: Vec<Expr>,
    pub when: Option<Expr>,
    pub order: Vec<SortKey>,
    /// The exact reverse of `order`, ties included. For scans only.
    pub backward: bool,
}

impl Aggregation {
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let keys = self.order.iter().map(|key| &key.value);
        self.arguments.iter().chain(&self.group_arguments).chain(&self.when).chain(keys).chain([&self.group])
    }
}

impl Expr {
    pub fn children(&self) -> Vec<&Expr> {
        match &*self.kind {
            ExprKind::Apply(_, operands) => operands.iter().collect(),
            ExprKind::Variable(_) | ExprKind::Line | ExprKind::Live | ExprKind::Count(_) => Vec::new(),
            ExprKind::At { line, value, .. } => vec![line, value],
            ExprKind::Find { keys, wanted, .. } => keys.iter().chain(wanted).collect(),
            ExprKind::Fold { call, group, default, .. } => call.parts().chain([group, default]).collect(),
            ExprKind::Scan { call, default } => call.parts().chain([default]).collect(),
            ExprKind::PerLine(_, body) => vec![body],
        }
    }

    /// Whether the test holds for this expression or for any part of it.
    pub fn any(&self, test: &mut dyn FnMut(&Expr) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// Whether it reads a local that it does not declare, or a variable for which the test holds.
    pub fn depends_on(&self, test: &dyn Fn(VariableId) -> bool) -> bool {
        let mut declared = Vec::new();
        self.any(&mut |part| match &*part.kind {
            ExprKind::Variable(variable) => test(*variable),
            ExprKind::Apply(Op::Local(local), _) => !declared.contains(local),
            ExprKind::Apply(op, _) => {
                declared.extend(op.declares());
                false
            }
            ExprKind::PerLine(local, _) => {
                declared.push(*local);
                false
            }
            _ => false,
        })
    }
}
