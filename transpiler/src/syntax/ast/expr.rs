//! Expressions.

use super::{Name, Path};
use crate::source::Span;

/// Parentheses leave no node: they only widen the span of what they hold.
#[derive(Debug, Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    Number(f64),
    Boolean(bool),
    Text(Vec<Piece>),
    Markdown(Vec<Piece>),
    FilePath(Vec<Piece>),
    Variable(Path),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `e into T`. `T.0` is `0 into T`, and `T.*` is `true into T`.
    Into(Box<Expr>, Path),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Match(Box<Match>),
    Tuple(Vec<Expr>),
    /// `...t`, in a tuple or among keys.
    Spread(Box<Expr>),
    Call(Box<Call>),
    Index(Box<Index>),
    /// `enum<<E>>(e)`.
    ToEnum(Path, Box<Expr>),
    Old(Name),
    /// `array [low: a, b]`.
    Array {
        low: Option<Box<Expr>>,
        items: Vec<Expr>,
    },
    /// Options after something that is neither a call nor a lookup.
    StrayOptions(Vec<CallOption>),
}

/// A part of a text, markdown or path literal, with its escapes decoded.
#[derive(Debug, Clone)]
pub enum Piece {
    Literal(String),
    Value {
        value: Expr,
        format: Option<String>,
    },
    /// `\{a..b}`, in a path.
    Range(Range),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnaryOp {
    Minus,
    Plus,
    Uppercase,
    Not,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `/.`
    DivideOrKeep,
    Modulo,
    Power,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `~~`
    Like,
    /// `!~`
    Unlike,
    In,
    And,
    Or,
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::DivideOrKeep => "/.",
            BinaryOp::Modulo => "mod",
            BinaryOp::Power => "^",
            BinaryOp::Equal => "==",
            BinaryOp::NotEqual => "!=",
            BinaryOp::Less => "<",
            BinaryOp::LessOrEqual => "<=",
            BinaryOp::Greater => ">",
            BinaryOp::GreaterOrEqual => ">=",
            BinaryOp::Like => "~~",
            BinaryOp::Unlike => "!~",
            BinaryOp::In => "in",
            BinaryOp::And => "and",
            BinaryOp::Or => "or",
        }
    }
}

/// `low .. high`, both included.
#[derive(Debug, Clone)]
pub struct Range {
    pub low: Option<Expr>,
    pub high: Option<Expr>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Match {
    pub keyword: Span,
    pub subject: Expr,
    pub arms: Vec<(Pattern, Expr)>,
}

#[derive(Debug, Clone)]
pub enum Pattern {
    Value(Expr),
    Range(Range),
}

#[derive(Debug, Clone)]
pub struct Call {
    pub function: Path,
    pub arguments: Vec<Expr>,
    /// Those after `;`.
    pub group_arguments: Vec<Expr>,
    pub labelled: Vec<(Name, Vec<Expr>)>,
    /// As written, repeats included. Those after `call into T` are here too.
    pub options: Vec<CallOption>,
}

/// `target[...]`: a lookup, a lag, an array's element or an array's update.
#[derive(Debug, Clone)]
pub struct Index {
    pub target: Expr,
    /// The keys between commas, in one run for each part between semicolons.
    pub runs: Vec<Vec<Key>>,
    pub options: Vec<CallOption>,
}

#[derive(Debug, Clone)]
pub struct Key {
    /// What stands before `:`, be it the name of a dimension or an index of an array.
    pub label: Option<Expr>,
    pub value: Expr,
}

#[derive(Debug, Clone)]
pub struct CallOption {
    pub kind: OptionKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum OptionKind {
    /// One expression for each key in brackets. `by (a, b)` is one key, a tuple.
    By(Vec<Expr>),
    At(Vec<Expr>),
    Sort(Order),
    Scan(Order),
    /// `when c`, or `if (c)`.
    When(Expr),
    Default(Expr),
    DefaultFail,
    Over {
        key: Option<Expr>,
        window: Box<Range>,
    },
    Cross {
        left: Path,
        right: Path,
        alias: Option<Name>,
    },
}

/// The keys of `sort`, `scan` or `order by`. A `desc` after the brackets is folded into each key.
#[derive(Debug, Clone)]
pub struct Order {
    /// Empty for `auto`.
    pub keys: Vec<OrderKey>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct OrderKey {
    pub value: Expr,
    pub descending: bool,
}
