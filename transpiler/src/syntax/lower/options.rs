//! The options of calls and lookups, and lists of keys.

use super::expr::{expr, range};
use super::{Lowered, Node, each, maybe, name, path, refuse};
use crate::diagnostic::Code;
use crate::syntax::ast::{CallOption, Expr, ExprKind, OptionKind, Order, OrderKey};

/// Gives a run of options to the call or the lookup before them, even across `into T`.
pub fn with_options(node: &Node) -> Lowered<ExprKind> {
    let (mut base, mut written) = (node, Vec::new());
    while base.kind == "with_option" {
        written.push(base.get("option"));
        base = base.get("value");
    }
    let mut value = expr(base)?;
    let options = each(written.into_iter().rev(), option)?;
    Ok(match options_of(&mut value, base) {
        Some(owned) => {
            owned.extend(options);
            value.kind
        }
        None => ExprKind::StrayOptions(options),
    })
}

fn options_of<'e>(value: &'e mut Expr, mut node: &Node) -> Option<&'e mut Vec<CallOption>> {
    while matches!(node.kind, "into_expression" | "with_option") {
        node = node.get("value");
    }
    // Parentheses close a call to further options, though they leave no trace in the AST.
    if !matches!(node.kind, "call" | "lookup") {
        return None;
    }
    let mut kind = &mut value.kind;
    loop {
        match kind {
            ExprKind::Into(inner, _) => kind = &mut inner.kind,
            ExprKind::Call(call) => return Some(&mut call.options),
            ExprKind::Index(index) => return Some(&mut index.options),
            _ => return None,
        }
    }
}

fn option(node: &Node) -> Lowered<CallOption> {
    let lower: fn(&Node) -> Lowered<OptionKind> = match node.kind {
        "by_option" => |node| keys(node).map(OptionKind::By),
        "at_option" => |node| keys(node).map(OptionKind::At),
        "order_option" if node.has("sort") => |node| order(node).map(OptionKind::Sort),
        "order_option" => |node| order(node).map(OptionKind::Scan),
        "when_option" => |node| expr(node.get("value")).map(OptionKind::When),
        "default_option" if node.has("fail") => |_| Ok(OptionKind::DefaultFail),
        "default_option" => |node| expr(node.get("value")).map(OptionKind::Default),
        "over_option" => |node| {
            let key = maybe(node.field("key"), expr)?;
            Ok(OptionKind::Over { key, window: Box::new(range(node.the("range"))?) })
        },
        _ => |node| {
            let (left, right) = (path(node.get("left"))?, path(node.get("right"))?);
            Ok(OptionKind::Cross { left, right, alias: maybe(node.field("alias"), name)? })
        },
    };
    lower(node).map(|kind| CallOption { kind, span: node.span })
}

/// The keys of a clause that groups.
pub fn keys(clause: &Node) -> Lowered<Vec<Expr>> {
    let keys = clause.get("keys");
    if keys.kind != "key_list" {
        return Ok(vec![expr(keys)?]);
    }
    each(keys.all("key"), |key| match key.child("desc") {
        Some(desc) => {
            let help = "remove `desc`: it goes with `sort`, `scan` and `order by`";
            refuse(Code::MisplacedOption, desc.span, "these keys make groups, and have no direction", help)
        }
        None => expr(key.get("value")),
    })
}

/// The keys of a clause that sorts.
pub fn order(clause: &Node) -> Lowered<Order> {
    let reversed = clause.has("desc");
    let keys = match clause.field("keys") {
        None => Vec::new(),
        Some(list) if list.kind == "key_list" => each(list.all("key"), |key| {
            Ok(OrderKey { value: expr(key.get("value"))?, descending: key.has("desc") != reversed })
        })?,
        Some(key) => vec![OrderKey { value: expr(key)?, descending: reversed }],
    };
    Ok(Order { keys, span: clause.span })
}
