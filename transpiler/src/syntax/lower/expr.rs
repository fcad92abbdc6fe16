//! Expressions. Each form has a function of its own, so that the frames of the recursion stay small.

use super::{Lowered, Node, each, literal, maybe, name, options, path, refuse, word};
use crate::diagnostic::Code;
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, Index, Key, Match, Pattern, Range, UnaryOp};

pub fn expr(node: &Node) -> Lowered<Expr> {
    let lower: fn(&Node) -> Lowered<ExprKind> = match node.kind {
        "number" => |node| literal::number(node.text(), node.span).map(ExprKind::Number),
        "boolean" | "*" => |node| Ok(ExprKind::Boolean(node.text() != "false")),
        "text" => |node| literal::pieces(node).map(ExprKind::Text),
        "markdown" => |node| literal::pieces(node).map(ExprKind::Markdown),
        "file_path" => |node| literal::pieces(node).map(ExprKind::FilePath),
        "path" => |node| path(node).map(ExprKind::Variable),
        "table_literal" => |node| Ok(ExprKind::Into(boxed(node.get("value"))?, path(node)?)),
        "into_expression" => |node| Ok(ExprKind::Into(boxed(node.get("value"))?, path(node.get("table"))?)),
        "parenthesized" => |node| Ok(expr(node.get("value"))?.kind),
        "spread" => |node| boxed(node.get("value")).map(ExprKind::Spread),
        "old_value" => |node| name(node.get("name")).map(ExprKind::Old),
        "call" => |node| Ok(ExprKind::Call(Box::new(call(node)?))),
        "enum_conversion" => enum_conversion,
        "unary" => unary,
        "binary" => binary,
        "if_expression" => conditional,
        "match_expression" => match_arms,
        "tuple" => tuple,
        "lookup" if is_array(node) => array,
        "lookup" => lookup,
        "with_option" => options::with_options,
        other => unreachable!("`{other}` is not an expression"),
    };
    lower(node).map(|kind| Expr { kind, span: node.span })
}

fn boxed(node: &Node) -> Lowered<Box<Expr>> {
    expr(node).map(Box::new)
}

pub fn range(node: &Node) -> Lowered<Range> {
    Ok(Range {
        low: maybe(node.field("low"), expr)?,
        high: maybe(node.field("high"), expr)?,
        span: node.span,
    })
}

fn enum_conversion(node: &Node) -> Lowered<ExprKind> {
    Ok(ExprKind::ToEnum(path(node.the("path"))?, boxed(node.the("parenthesized").get("value"))?))
}

fn unary(node: &Node) -> Lowered<ExprKind> {
    let operator = match node.get("operator").kind {
        "-" => UnaryOp::Minus,
        "+" => UnaryOp::Plus,
        "~" => UnaryOp::Uppercase,
        _ => UnaryOp::Not,
    };
    Ok(ExprKind::Unary(operator, boxed(node.get("value"))?))
}

fn binary(node: &Node) -> Lowered<ExprKind> {
    let operator = match node.get("operator").kind {
        "+" => BinaryOp::Add,
        "-" => BinaryOp::Subtract,
        "*" => BinaryOp::Multiply,
        "/" => BinaryOp::Divide,
        "/." => BinaryOp::DivideOrKeep,
        "mod" => BinaryOp::Modulo,
        "^" => BinaryOp::Power,
        "==" => BinaryOp::Equal,
        "!=" => BinaryOp::NotEqual,
        "<" => BinaryOp::Less,
        "<=" => BinaryOp::LessOrEqual,
        ">" => BinaryOp::Greater,
        ">=" => BinaryOp::GreaterOrEqual,
        "~~" => BinaryOp::Like,
        "!~" => BinaryOp::Unlike,
        "in" => BinaryOp::In,
        "and" => BinaryOp::And,
        "or" => BinaryOp::Or,
        other => unreachable!("`{other}` is not an operator"),
    };
    Ok(ExprKind::Binary(operator, boxed(node.get("left"))?, boxed(node.get("right"))?))
}

fn conditional(node: &Node) -> Lowered<ExprKind> {
    let part = |field| boxed(node.get(field));
    Ok(ExprKind::If(part("condition")?, part("consequence")?, part("alternative")?))
}

fn match_arms(node: &Node) -> Lowered<ExprKind> {
    let subject = expr(node.get("value"))?;
    let arms = each(node.the("block").all("arm"), |arm| {
        Ok((pattern(arm.get("pattern"))?, expr(arm.get("value"))?))
    })?;
    Ok(ExprKind::Match(Box::new(Match { keyword: node.the("match").span, subject, arms })))
}

fn pattern(node: &Node) -> Lowered<Pattern> {
    if node.kind == "range" { range(node).map(Pattern::Range) } else { expr(node).map(Pattern::Value) }
}

fn tuple(node: &Node) -> Lowered<ExprKind> {
    if let Some(stray) = node.children.iter().find(|child| matches!(child.kind, ";" | "setting")) {
        let message = "only the `return` of an `autodiff` block takes labels or `;`";
        return refuse(Code::Syntax, stray.span, message, "write a tuple as `(a, b)`");
    }
    listed(&node.children).map(ExprKind::Tuple)
}

/// The expressions among brackets and commas.
pub fn listed(nodes: &[Node]) -> Lowered<Vec<Expr>> {
    each(nodes.iter().filter(|node| node.is_rule), expr)
}

pub fn call(node: &Node) -> Lowered<Call> {
    let function = path(node.get("function"))?;
    let list = node.the("arguments");
    let (regular, group) = list.around_semicolon();
    let mut arguments = Vec::new();
    let mut labelled: Vec<(_, Vec<_>)> = Vec::new();
    for argument in regular.iter().filter(|child| child.is_rule) {
        let is_labelled = argument.kind == "setting";
        if is_labelled {
            labelled.push((word(argument.get("name")), Vec::new()));
        }
        let values = labelled.last_mut().map_or(&mut arguments, |(_, values)| values);
        values.push(expr(if is_labelled { argument.get("value") } else { argument })?);
    }
    Ok(Call { function, arguments, group_arguments: listed(group)?, labelled, options: Vec::new() })
}

fn is_array(lookup: &Node) -> bool {
    lookup.get("target").text() == "array"
}

fn array(node: &Node) -> Lowered<ExprKind> {
    let late_label = node.all("lookup_key").skip(1).find_map(|key| key.field("label"));
    if let Some(stray) = late_label.or(node.child(";")) {
        let help = "write `array [a, b]`, or `array [0: a, b]` to start at 0";
        return refuse(Code::Syntax, stray.span, "an array has one lower bound, before its elements", help);
    }
    let low = maybe(node.child("lookup_key").and_then(|first| first.field("label")), boxed)?;
    Ok(ExprKind::Array { low, items: each(node.all("lookup_key"), |key| expr(key.get("value")))? })
}

fn lookup(node: &Node) -> Lowered<ExprKind> {
    let target = expr(node.get("target"))?;
    let runs = runs(node)?;
    Ok(ExprKind::Index(Box::new(Index { target, runs, options: Vec::new() })))
}

fn runs(lookup: &Node) -> Lowered<Vec<Vec<Key>>> {
    if !lookup.has("lookup_key") {
        let brackets = lookup.the("[").span.to(lookup.span);
        return refuse(Code::Syntax, brackets, "expected a key between the brackets", "write `T.X[key]`");
    }
    let key =
        |key: &Node| Ok(Key { label: maybe(key.field("label"), expr)?, value: expr(key.get("value"))? });
    let mut runs = Vec::new();
    for run in lookup.children.split(|child| child.kind == ";") {
        runs.push(each(run.iter().filter(|child| child.kind == "lookup_key"), key)?);
    }
    Ok(runs)
}
