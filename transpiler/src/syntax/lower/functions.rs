//! `def`, and instances of processes.

use super::expr::expr;
use super::statement::body;
use super::{Lowered, Node, each, maybe, name, path, refuse, type_of, word};
use crate::diagnostic::Code;
use crate::syntax::ast::{Function, Instance, Name, StatementKind, Type};

pub fn function(node: &Node) -> Lowered<StatementKind> {
    let parameters = |nodes: &[Node]| each(nodes.iter().filter(|node| node.kind == "parameter"), parameter);
    let (regular, group) = node.around_semicolon();
    Ok(StatementKind::Function(Box::new(Function {
        modifiers: node.all("modifier").map(word).collect(),
        name: name(node.get("name"))?,
        parameters: parameters(regular)?,
        group_parameters: parameters(group)?,
        default: maybe(node.field("default"), expr)?,
        body: body(node)?,
    })))
}

fn parameter(node: &Node) -> Lowered<(Name, Type)> {
    let path = path(node.get("name"))?;
    let name = &path.name.text;
    if !path.prefix.is_empty() {
        let help = format!(
            "a function works on single values: write `{name}` here, and pass the vector in the call"
        );
        return refuse(Code::TableInFunction, path.span, "a parameter cannot belong to a table", help);
    }
    let Some(ty) = node.field("type") else {
        let message = format!("the parameter `{name}` has no type");
        return refuse(Code::FunctionHeader, path.span, message, format!("write it as in `{name} : number`"));
    };
    Ok((path.name, type_of(ty)?))
}

pub fn instance(node: &Node) -> Lowered<StatementKind> {
    Ok(StatementKind::Instance(Instance {
        name: name(node.get("name"))?,
        function: path(node.get("function"))?,
        types: each(node.fields("type"), type_of)?,
        group_arguments: each(node.fields("value"), expr)?,
    }))
}
