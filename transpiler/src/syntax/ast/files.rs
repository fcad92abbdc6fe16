//! `read`, `write`, `schema` and `input`.

use super::{Expr, Name, Path, Setting, Size, Type};
use crate::source::Span;

#[derive(Debug, Clone)]
pub struct Read {
    pub is_unsafe: bool,
    /// `min`, `max` or `latest`, and its count.
    pub pick: Option<(Name, Option<Expr>)>,
    pub upload: bool,
    pub source: Expr,
    pub settings: Vec<Setting>,
    pub table: Name,
    pub dimension: Option<ReadDimension>,
    pub sizes: Vec<Size>,
    pub min_lines: Option<Expr>,
    pub expected: Vec<ReadDimension>,
    pub fields: Vec<Field>,
}

#[derive(Debug, Clone)]
pub struct ReadDimension {
    pub name: Name,
    pub is_unsafe: bool,
}

#[derive(Debug, Clone)]
pub struct Write {
    pub table: Path,
    pub partitioned: bool,
    pub destination: Expr,
    pub settings: Vec<Setting>,
    pub fields: Vec<Field>,
}

#[derive(Debug, Clone)]
pub enum Schema {
    Named { name: Name, size: Option<Size>, settings: Vec<Setting>, fields: Vec<Field> },
    Path { path: Expr, size: Option<Size>, settings: Vec<Setting>, fields: Vec<Field> },
    Clone { path: Expr, original: Expr },
}

/// A line in the block of a `read`, a `write`, a `schema` or a form.
#[derive(Debug, Clone)]
pub enum Field {
    Column(Box<Column>),
    Schema { name: Path, bindings: Vec<Field>, span: Span },
}

#[derive(Debug, Clone)]
pub struct Column {
    pub name: Name,
    pub ty: Option<ColumnType>,
    /// The type ends in `?`.
    pub optional: bool,
    pub binding: Option<Binding>,
    pub settings: Vec<Setting>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ColumnType {
    Plain(Type),
    /// `table enum E[d]`, which defines the enum.
    NewEnum {
        name: Option<Name>,
        dimension: Option<Name>,
    },
}

#[derive(Debug, Clone)]
pub enum Binding {
    /// `= read("H", ...)`, or `"H" as Name`.
    Headers(Vec<Expr>),
    /// `= e`, or `const(e) as Name`: a constant, an alias, or a value to write.
    Value(Expr),
}

/// Data from the Rust program that embeds the script.
#[derive(Debug, Clone)]
pub enum Input {
    /// `input start : number = #opening`.
    Scalar { name: Name, ty: Type, host: Name },
    /// `input table T ... with`, whose clauses are those of a [`Read`].
    Table {
        name: Name,
        dimension: Option<ReadDimension>,
        sizes: Vec<Size>,
        min_lines: Option<Expr>,
        expected: Vec<ReadDimension>,
        columns: Vec<InputColumn>,
    },
}

/// `Sku : text = #skus`.
#[derive(Debug, Clone)]
pub struct InputColumn {
    pub name: Name,
    pub ty: ColumnType,
    /// The Rust identifier after `#`. Its letter case counts.
    pub host: Name,
    pub span: Span,
}
