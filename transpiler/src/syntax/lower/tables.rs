//! `table` statements, rows, sizes and filters.

use super::expr::{call, expr};
use super::options::keys;
use super::statement::body;
use super::{Lowered, Node, each, maybe, name, path, refuse, settings};
use crate::diagnostic::Code;
use crate::syntax::ast::{Cell, Filter, Grouping, Size, StatementKind, Table, TableSource};

pub fn table(node: &Node) -> Lowered<StatementKind> {
    Ok(StatementKind::Table(Box::new(Table {
        name: name(node.get("name"))?,
        dimension: maybe(node.field("dimension"), name)?,
        size: maybe(node.child("size"), size)?,
        source: source(node.get("source"))?,
    })))
}

fn source(node: &Node) -> Lowered<TableSource> {
    Ok(match node.kind {
        "with_block" => TableSource::Rows(body(node)?),
        "filter_source" => TableSource::Where(filter(node.get("filter"))?),
        "cross_source" => TableSource::Cross {
            factors: each(node.all("path"), path)?,
            join: maybe(node.child("by_option"), |by| Ok((keys(by)?, keys(node.the("at_option"))?)))?,
        },
        "group_source" => {
            let grouping = match node.children[0].kind {
                "single" => Grouping::Single,
                "whichever" => Grouping::Whichever,
                _ => Grouping::Plain,
            };
            TableSource::By { grouping, keys: keys(node)? }
        }
        "slice_source" => TableSource::Slices { keys: keys(node)?, settings: settings(node)? },
        "call" => TableSource::Call(call(node)?),
        _ => TableSource::Autodiff,
    })
}

pub fn enumeration(node: &Node) -> Lowered<StatementKind> {
    Ok(StatementKind::Enum {
        name: name(node.get("name"))?,
        dimension: maybe(node.field("dimension"), name)?,
        labels: each(node.listed().fields("value"), expr)?,
    })
}

pub fn row(node: &Node) -> Lowered<StatementKind> {
    if !node.has("cell") {
        return refuse(Code::RowShape, node.span, "this row has no cell", "write a row as `[| 1, \"a\" |]`");
    }
    let cells = each(node.all("cell"), |cell| {
        let value = maybe(cell.field("value"), expr)?;
        Ok(Cell { value, name: maybe(cell.field("name"), name)?, span: cell.span })
    });
    cells.map(StatementKind::Row)
}

pub fn size(node: &Node) -> Lowered<Size> {
    Ok(Size {
        small: node.has("small"),
        warning: maybe(node.field("warning"), expr)?,
        limit: maybe(node.field("limit"), expr)?,
        span: node.span,
    })
}

pub fn filter(node: &Node) -> Lowered<Filter> {
    if node.kind == "link" {
        Ok(Filter::Link { target: path(node.get("target"))?, value: expr(node.get("value"))? })
    } else {
        expr(node).map(Filter::Condition)
    }
}
