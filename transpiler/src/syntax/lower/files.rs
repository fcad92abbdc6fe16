//! `read`, `write`, `schema` and `input`.

use super::expr::expr;
use super::tables::size;
use super::{Lowered, Node, each, maybe, name, path, refuse, settings, type_of, word};
use crate::diagnostic::Code;
use crate::syntax::ast::{
    Binding, Column, ColumnType, Expr, Field, Input, InputColumn, Read, ReadDimension, Schema, StatementKind,
    Write,
};

pub fn read(node: &Node) -> Lowered<StatementKind> {
    let pick = |pick: &Node| Ok((word(pick.get("name")), maybe(pick.child("number"), expr)?));
    Ok(StatementKind::Read(Box::new(Read {
        is_unsafe: node.has("unsafe"),
        pick: maybe(node.child("pick"), pick)?,
        upload: node.has("upload"),
        source: expr(node.get("source"))?,
        settings: settings(node)?,
        table: name(node.get("name"))?,
        dimension: maybe(node.field("dimension"), dimension)?,
        sizes: each(node.all("size"), size)?,
        min_lines: min_lines(node)?,
        expected: each(node.fields("expected"), dimension)?,
        fields: fields(node)?,
    })))
}

pub fn input(node: &Node) -> Lowered<StatementKind> {
    let name = name(node.get("name"))?;
    let input = match node.child("host_binding") {
        Some(binding) => {
            Input::Scalar { name, ty: type_of(node.get("type"))?, host: word(binding.the("member")) }
        }
        None => Input::Table {
            name,
            dimension: maybe(node.field("dimension"), dimension)?,
            sizes: each(node.all("size"), size)?,
            min_lines: min_lines(node)?,
            expected: each(node.fields("expected"), dimension)?,
            columns: each(field_lines(node), input_column)?,
        },
    };
    Ok(StatementKind::Input(Box::new(input)))
}

fn input_column(line: &Node) -> Lowered<InputColumn> {
    match line.children.as_slice() {
        [column, colon, ty, _, binding] if colon.kind == ":" && binding.kind == "host_binding" => {
            Ok(InputColumn {
                name: name(column)?,
                ty: column_type(ty)?,
                host: word(binding.the("member")),
                span: line.span,
            })
        }
        _ => {
            let message = "a column of an input has a name, a type and a Rust value, and nothing else";
            refuse(Code::Syntax, line.header(), message, "write it as in `Sku : text = #skus`")
        }
    }
}

fn min_lines(node: &Node) -> Lowered<Option<Expr>> {
    match node.fields("minimum").nth(1) {
        Some(second) => refuse(Code::BadLimit, second.span, "`min` is given twice", "keep one of the two"),
        None => maybe(node.field("minimum"), expr),
    }
}

fn dimension(node: &Node) -> Lowered<ReadDimension> {
    Ok(ReadDimension { name: name(node.get("name"))?, is_unsafe: node.has("unsafe") })
}

pub fn write(node: &Node) -> Lowered<StatementKind> {
    Ok(StatementKind::Write(Box::new(Write {
        table: path(node.get("table"))?,
        partitioned: node.has("partitioned"),
        destination: expr(node.get("destination"))?,
        settings: settings(node)?,
        fields: fields(node)?,
    })))
}

pub fn schema(node: &Node) -> Lowered<StatementKind> {
    let (size, settings, fields) = (maybe(node.child("size"), size)?, settings(node)?, fields(node)?);
    let schema = match (maybe(node.field("path"), expr)?, node.field("original")) {
        (Some(path), Some(original)) => Schema::Clone { path, original: expr(original)? },
        (Some(path), None) => Schema::Path { path, size, settings, fields },
        (None, _) => Schema::Named { name: name(node.get("name"))?, size, settings, fields },
    };
    Ok(StatementKind::Schema(Box::new(schema)))
}

/// What follows the `with` of a statement or of a `schema` line.
fn field_lines<'n, 'a>(owner: &'n Node<'a>) -> impl Iterator<Item = &'n Node<'a>> {
    owner.listed().children.iter().filter(|line| matches!(line.kind, "column" | "schema_field"))
}

pub fn fields(owner: &Node) -> Lowered<Vec<Field>> {
    each(field_lines(owner), |line| match line.kind {
        "column" => column(line).map(Field::Column),
        _ => {
            Ok(Field::Schema { name: path(line.the("path"))?, bindings: fields(line)?, span: line.header() })
        }
    })
}

fn column(node: &Node) -> Lowered<Box<Column>> {
    Ok(Box::new(Column {
        name: name(node.get("name"))?,
        ty: maybe(node.field("type"), column_type)?,
        optional: node.has("?"),
        binding: binding(node)?,
        settings: settings(node)?,
        span: node.span,
    }))
}

fn column_type(node: &Node) -> Lowered<ColumnType> {
    if node.kind != "new_enum_type" {
        return type_of(node).map(ColumnType::Plain);
    }
    let dimension = maybe(node.field("dimension"), name)?;
    Ok(ColumnType::NewEnum { name: maybe(node.field("name"), name)?, dimension })
}

fn binding(column: &Node) -> Lowered<Option<Binding>> {
    Ok(Some(match (column.field("header"), column.field("constant"), column.field("binding")) {
        (None, None, None) => return Ok(None),
        (Some(header), _, None) => Binding::Headers(vec![expr(header)?]),
        (_, Some(constant), None) => Binding::Value(expr(constant.get("value"))?),
        (None, None, Some(bound)) => match bound.kind {
            "headers" => Binding::Headers(each(bound.fields("value"), expr)?),
            "host_binding" => {
                let help = "`#name` takes a value from the Rust program, in an `input` statement";
                return refuse(Code::Syntax, bound.span, "this column cannot be bound with `#`", help);
            }
            _ => Binding::Value(expr(bound)?),
        },
        (_, _, Some(second)) => {
            let help = "keep either what stands before `as` or what follows `=`";
            return refuse(Code::Syntax, second.span, "this column is given two sources", help);
        }
    }))
}
