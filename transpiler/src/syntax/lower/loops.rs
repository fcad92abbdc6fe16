//! `loop`, `each`, `for` and `for initial`.

use super::expr::{expr, listed, range};
use super::options::order;
use super::statement::{block, body};
use super::{Lowered, Node, each, maybe, name, path, refuse, word};
use crate::diagnostic::Code;
use crate::syntax::ast::{Initial, Iteration, LoopResult, Over, Repeat, StatementKind};

pub fn repetition(node: &Node) -> Lowered<StatementKind> {
    Ok(StatementKind::Loop { repeat: repeat(node)?, body: body(node)? })
}

fn repeat(node: &Node) -> Lowered<Repeat> {
    let Some(values) = node.field("values") else {
        let count = expr(node.get("count"))?;
        return Ok(match maybe(node.field("table"), path)? {
            Some(table) => Repeat::Partitioned(count, table),
            None => Repeat::Count(count),
        });
    };
    let variable = name(node.get("name"))?;
    match values.kind {
        "range" => Ok(Repeat::Range(variable, range(values)?)),
        "tuple" | "parenthesized" if !values.has(";") && !values.has("setting") => {
            Ok(Repeat::List(variable, listed(&values.children)?))
        }
        _ => {
            let help = "write `loop k in 1 .. 3` or `loop k in (\"a\", \"b\")`; to visit a vector, use `for`";
            refuse(Code::LoopCount, values.span, "a `loop` runs over a range or a list in parentheses", help)
        }
    }
}

pub fn iteration(node: &Node) -> Lowered<Box<Iteration>> {
    let pair = |pair: &Node| Ok((path(pair.get("target"))?, expr(pair.get("value"))?));
    let over = match node.field("table") {
        Some(table) => Over::Each(path(table)?),
        None => Over::Pairs(each(node.all("pair"), pair)?),
    };
    Ok(Box::new(Iteration {
        over,
        scan: maybe(node.child("scan_clause"), order)?,
        when: maybe(node.field("condition"), expr)?,
        body: body(node)?,
        header: node.header(),
    }))
}

pub fn initial(node: &Node) -> Lowered<Box<Initial>> {
    let (test, body) = (node.the("loop_test"), node.get("body"));
    Ok(Box::new(Initial {
        limit: maybe(node.field("limit"), expr)?,
        initial: block(node.get("initial"))?,
        test: expr(test.get("value"))?,
        until: test.has("until"),
        tested_at_top: test.span.start < body.span.start,
        body: block(body)?,
        results: each(node.all("loop_result"), result)?,
        header: node.header(),
    }))
}

fn result(node: &Node) -> Lowered<LoopResult> {
    Ok(LoopResult {
        kind: word(node.get("kind")),
        value: expr(node.get("value"))?,
        mask: maybe(node.field("mask"), expr)?,
        unless: node.has("unless"),
    })
}
