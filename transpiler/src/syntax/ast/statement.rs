//! Statements.

use super::{
    Block, Call, Expr, Field, Input, Name, Order, Path, Range, Read, Schema, Setting, Show, Style, Type,
    Write,
};
use crate::source::Span;

#[derive(Debug, Clone)]
pub struct Statement {
    pub kind: StatementKind,
    /// The statement without its indented blocks.
    pub span: Span,
    pub exported: bool,
}

#[derive(Debug, Clone)]
pub enum StatementKind {
    /// `x = e where c` is a [`StatementKind::Where`] around this.
    Assign {
        targets: Vec<Path>,
        value: Value,
    },
    Return(Value),
    Const {
        names: Vec<Name>,
        value: Expr,
    },
    /// `else if` is an `If` alone in `otherwise`.
    If {
        condition: Expr,
        then: Block,
        otherwise: Option<Block>,
    },
    Delete(Vec<Path>),
    Import(Import),
    Enum {
        name: Name,
        dimension: Option<Name>,
        labels: Vec<Expr>,
    },
    Table(Box<Table>),
    Row(Vec<Cell>),
    /// Headers that share a block are nested.
    Where {
        filter: Filter,
        body: Block,
    },
    KeepWhere(Filter),
    Expect {
        target: Path,
        value: Expr,
    },
    ExpectSize {
        table: Path,
        size: Size,
    },
    /// `keep span` has no body.
    Span {
        name: Name,
        range: Range,
        body: Option<Block>,
    },
    Loop {
        repeat: Repeat,
        body: Block,
    },
    /// An `each` or a `for` with no target.
    Iterate(Box<Iteration>),
    Keep(Vec<Path>),
    /// `keep x = e`.
    State {
        name: Path,
        value: Expr,
    },
    Instance(Instance),
    Function(Box<Function>),
    Read(Box<Read>),
    ReadForm(Vec<Field>),
    Write(Box<Write>),
    Schema(Box<Schema>),
    Show(Box<Show>),
    /// `@{ ... }`.
    Style(Style),
    Montecarlo {
        count: Expr,
        body: Block,
    },
    Sample {
        targets: Vec<Path>,
        value: Expr,
    },
    /// Parsed, but given no meaning, so its parts are dropped.
    Autodiff,
    Params,
    Dependency {
        target: Path,
        ty: Option<Type>,
        value: Value,
    },
    DeleteDependency(Path),
    Input(Box<Input>),
}

/// The right side of an assignment or a `return`.
#[derive(Debug, Clone)]
pub enum Value {
    Expr(Expr),
    With(Block),
    Iterate(Box<Iteration>),
    Initial(Box<Initial>),
}

#[derive(Debug, Clone)]
pub struct Import {
    pub path: Expr,
    pub alias: Option<Name>,
    pub names: Vec<(Name, Option<Type>)>,
}

#[derive(Debug, Clone)]
pub struct Table {
    pub name: Name,
    pub dimension: Option<Name>,
    pub size: Option<Size>,
    pub source: TableSource,
}

#[derive(Debug, Clone)]
pub enum TableSource {
    Rows(Block),
    Where(Filter),
    /// `join` holds the keys of `by` and of `at`. The factors are as many as were written.
    Cross {
        factors: Vec<Path>,
        join: Option<(Vec<Expr>, Vec<Expr>)>,
    },
    By {
        grouping: Grouping,
        keys: Vec<Expr>,
    },
    Slices {
        keys: Vec<Expr>,
        settings: Vec<Setting>,
    },
    Call(Call),
    Autodiff,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Plain,
    Single,
    Whichever,
}

/// `max w .. n` or `small w .. n`.
#[derive(Debug, Clone)]
pub struct Size {
    pub small: bool,
    pub warning: Option<Expr>,
    pub limit: Option<Expr>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Cell {
    pub value: Option<Expr>,
    pub name: Option<Name>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum Filter {
    Condition(Expr),
    /// `T.d = e`.
    Link {
        target: Path,
        value: Expr,
    },
}

/// The header of a `loop`.
#[derive(Debug, Clone)]
pub enum Repeat {
    Count(Expr),
    Range(Name, Range),
    List(Name, Vec<Expr>),
    Partitioned(Expr, Path),
}

/// An `each` or a `for`.
#[derive(Debug, Clone)]
pub struct Iteration {
    pub over: Over,
    pub scan: Option<Order>,
    pub when: Option<Expr>,
    pub body: Block,
    pub header: Span,
}

#[derive(Debug, Clone)]
pub enum Over {
    Each(Path),
    Pairs(Vec<(Path, Expr)>),
}

/// A `for initial` loop.
#[derive(Debug, Clone)]
pub struct Initial {
    pub limit: Option<Expr>,
    pub initial: Block,
    pub test: Expr,
    pub until: bool,
    pub tested_at_top: bool,
    pub body: Block,
    pub results: Vec<LoopResult>,
    pub header: Span,
}

/// `kind of value when mask`.
#[derive(Debug, Clone)]
pub struct LoopResult {
    pub kind: Name,
    pub value: Expr,
    pub mask: Option<Expr>,
    pub unless: bool,
}

#[derive(Debug, Clone)]
pub struct Function {
    /// `pure`, `process`, `const`, `autodiff` and `nosort`, as many as were written.
    pub modifiers: Vec<Name>,
    pub name: Name,
    pub parameters: Vec<(Name, Type)>,
    pub group_parameters: Vec<(Name, Type)>,
    pub default: Option<Expr>,
    pub body: Block,
}

/// `keep process name = function(types; values)`.
#[derive(Debug, Clone)]
pub struct Instance {
    pub name: Name,
    pub function: Path,
    pub types: Vec<Type>,
    pub group_arguments: Vec<Expr>,
}
