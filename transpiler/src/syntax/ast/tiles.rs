//! `show` and StyleCode.

use super::{Expr, Filter, Name, Order, Path, Setting};
use crate::source::Span;

#[derive(Debug, Clone)]
pub struct Show {
    pub kind: Name,
    pub title: Expr,
    /// The bare words of the head: a place and a colour.
    pub words: Vec<Name>,
    pub settings: Vec<Setting>,
    /// Those above `show`, then those of the head.
    pub styles: Vec<Style>,
    /// What follows `with`, in the order written.
    pub body: Option<Vec<TileLine>>,
}

#[derive(Debug, Clone)]
pub enum TileLine {
    Item(Item),
    /// `group into T` has no key.
    Group {
        keys: Vec<Expr>,
        into: Option<Path>,
        span: Span,
    },
    Order(Order),
    /// `scatter x`, `plotxy x`, `plot by x` or `haxis by x` in a chart, with its series.
    Layer {
        kind: Name,
        x: Item,
        series: Vec<TileLine>,
    },
    Where {
        filter: Filter,
        layers: Vec<TileLine>,
        span: Span,
    },
}

#[derive(Debug, Clone)]
pub struct Item {
    pub value: Expr,
    pub label: Option<Expr>,
    pub settings: Vec<Setting>,
    pub styles: Vec<Style>,
}

#[derive(Debug, Clone)]
pub struct Style {
    pub entries: Vec<StyleEntry>,
}

#[derive(Debug, Clone)]
pub enum StyleEntry {
    /// `as "x"` is the property `as`.
    Property { name: Name, values: Vec<StyleValue> },
    /// Rules for parts of the tile. A state keeps its sign: `&.edited`.
    Parts { parts: Vec<Name>, style: Style },
}

#[derive(Debug, Clone)]
pub enum StyleValue {
    /// A word, a number, a percentage or a `#` colour, as spelled.
    Word(Name),
    /// A text literal, or `#(e)`.
    Scalar(Expr),
    /// `#[e]`.
    PerRow(Expr),
}
