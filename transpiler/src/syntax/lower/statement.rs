//! Blocks, and the statements that have no file of their own.

use super::expr::{expr, range};
use super::{
    Lowered, Node, block_under, each, files, functions, loops, maybe, name, path, refuse, style, tables,
    tiles, type_of,
};
use crate::diagnostic::Code;
use crate::syntax::ast::{Block, Import, Statement, StatementKind, Value};
use crate::syntax::errors;

/// A `where` with no block goes with the `where` below it, and a style with the `show` below it.
pub fn statements<'n>(block: &'n Node) -> impl Iterator<Item = Lowered<Statement>> + 'n {
    let runs = block.children.chunk_by(|above, below| match above.kind {
        "style" => matches!(below.kind, "style" | "show_statement"),
        _ => above.shares_block() && below.kind == above.kind,
    });
    runs.map(statement)
}

pub fn block(node: &Node) -> Lowered<Block> {
    let mut block = Vec::new();
    for statement in statements(node) {
        block.push(statement?);
    }
    Ok(block)
}

pub fn body(header: &Node) -> Lowered<Block> {
    block(block_under(header)?)
}

fn statement(run: &[Node]) -> Lowered<Statement> {
    let (above, node) = (&run[..run.len() - 1], &run[run.len() - 1]);
    match node.kind {
        "where_statement" => filtered(run),
        "show_statement" => tiles::show(node, above),
        _ => single(node),
    }
}

fn single(node: &Node) -> Lowered<Statement> {
    let exported = node.kind == "export_statement";
    let inner = if exported { &node.children[1] } else { node };
    lowering(inner.kind)(inner).map(|kind| Statement { kind, span: node.header(), exported })
}

fn lowering(kind: &str) -> fn(&Node) -> Lowered<StatementKind> {
    match kind {
        "assignment" => assignment,
        "return_statement" => |node| value(node.get("value")).map(StatementKind::Return),
        "const_statement" => |node| {
            Ok(StatementKind::Const {
                names: each(node.fields("name"), name)?,
                value: expr(node.get("value"))?,
            })
        },
        "if_statement" => branches,
        "delete_statement" => |node| each(node.fields("target"), path).map(StatementKind::Delete),
        "import_statement" => import,
        "enum_definition" => tables::enumeration,
        "table_definition" => tables::table,
        "row" => tables::row,
        "keep_where" => |node| tables::filter(node.get("filter")).map(StatementKind::KeepWhere),
        "expect_statement" => |node| {
            Ok(StatementKind::Expect { target: path(node.get("target"))?, value: expr(node.get("value"))? })
        },
        "expect_size" => |node| {
            let table = path(node.the("path"))?;
            Ok(StatementKind::ExpectSize { table, size: tables::size(node.the("size"))? })
        },
        "span_statement" | "keep_span" => span,
        "loop_statement" => loops::repetition,
        "iteration" => |node| loops::iteration(node).map(StatementKind::Iterate),
        "keep_statement" => |node| each(node.fields("target"), path).map(StatementKind::Keep),
        "keep_state" => |node| {
            Ok(StatementKind::State { name: path(node.get("target"))?, value: expr(node.get("value"))? })
        },
        "keep_process" => functions::instance,
        "function_definition" => functions::function,
        "read_statement" => files::read,
        "read_form" => |node| files::fields(node).map(StatementKind::ReadForm),
        "write_statement" => files::write,
        "schema_definition" | "schema_clone" => files::schema,
        "input_table" | "input_scalar" => files::input,
        "global_style" => |node| style::style(node.the("style")).map(StatementKind::Style),
        "style" => |node| {
            let help = "put it just above a `show`, or write `@{ ... }` to style every tile";
            refuse(Code::BadStyle, node.span, "this style belongs to no tile", help)
        },
        "montecarlo_statement" => {
            |node| Ok(StatementKind::Montecarlo { count: expr(node.get("count"))?, body: body(node)? })
        }
        "sample_statement" => |node| {
            let targets = each(node.fields("target"), path)?;
            Ok(StatementKind::Sample { targets, value: expr(node.get("value"))? })
        },
        "autodiff_statement" => |_| Ok(StatementKind::Autodiff),
        "params_statement" => |_| Ok(StatementKind::Params),
        "dependency_definition" => |node| {
            let (target, ty) = (path(node.get("target"))?, maybe(node.field("type"), type_of)?);
            Ok(StatementKind::Dependency { target, ty, value: value(node.get("value"))? })
        },
        "delete_dependency" => |node| path(node.get("target")).map(StatementKind::DeleteDependency),
        other => unreachable!("`{other}` is not a statement"),
    }
}

fn value(node: &Node) -> Lowered<Value> {
    match node.kind {
        "with_block" => body(node).map(Value::With),
        "iteration" => loops::iteration(node).map(Value::Iterate),
        "for_initial" => loops::initial(node).map(Value::Initial),
        _ => expr(node).map(Value::Expr),
    }
}

fn assignment(node: &Node) -> Lowered<StatementKind> {
    let targets = each(node.fields("target"), path)?;
    let kind = StatementKind::Assign { targets, value: value(node.get("value"))? };
    let Some(filter) = node.field("filter") else { return Ok(kind) };
    let inner = Statement { kind, span: node.span.to(node.get("value").span), exported: false };
    Ok(StatementKind::Where { filter: tables::filter(filter)?, body: vec![inner] })
}

fn filtered(headers: &[Node]) -> Lowered<Statement> {
    let filters = each(headers, |header| tables::filter(header.get("filter")))?;
    let mut nested = body(&headers[headers.len() - 1])?;
    for (header, filter) in headers.iter().zip(filters).rev() {
        let kind = StatementKind::Where { filter, body: nested };
        nested = vec![Statement { kind, span: header.header(), exported: false }];
    }
    Ok(nested.remove(0))
}

fn branches(node: &Node) -> Lowered<StatementKind> {
    let condition = expr(node.get("condition"))?;
    let Some(then) = node.child("block") else {
        return Err(Box::new(errors::empty_block(node.span.to(condition.span))));
    };
    Ok(StatementKind::If {
        condition,
        then: block(then)?,
        otherwise: maybe(node.child("else_clause"), otherwise)?,
    })
}

fn otherwise(clause: &Node) -> Lowered<Block> {
    match clause.child("if_statement") {
        Some(chained) => each([chained], single),
        None => body(clause),
    }
}

fn import(node: &Node) -> Lowered<StatementKind> {
    Ok(StatementKind::Import(Import {
        path: expr(node.the("text"))?,
        alias: maybe(node.field("alias"), name)?,
        names: each(node.listed().all("imported_name"), |imported| {
            Ok((name(imported.get("name"))?, maybe(imported.field("type"), type_of)?))
        })?,
    }))
}

fn span(node: &Node) -> Lowered<StatementKind> {
    Ok(StatementKind::Span {
        name: name(node.get("name"))?,
        range: range(node.the("range"))?,
        body: if node.kind == "keep_span" { None } else { Some(body(node)?) },
    })
}
