//! `show`.

use super::expr::expr;
use super::options::{keys, order};
use super::style::style;
use super::tables::filter;
use super::{Lowered, Node, block_under, each, maybe, path, settings, word};
use crate::syntax::ast::{Item, Show, Statement, StatementKind, TileLine};

pub fn show(node: &Node, styles_above: &[Node]) -> Lowered<Statement> {
    let show = Show {
        styles: each(styles_above.iter().chain(node.all("style")), style)?,
        kind: word(node.get("kind")),
        title: expr(node.get("title"))?,
        words: node.all("tile_word").map(word).collect(),
        settings: settings(node)?,
        body: maybe(node.child("with"), |_| lines(node.listed()))?,
    };
    let span = node.the("show").span.to(node.header());
    Ok(Statement { kind: StatementKind::Show(Box::new(show)), span, exported: false })
}

fn lines(list: &Node) -> Lowered<Vec<TileLine>> {
    let mut lines = Vec::new();
    for run in list.children.chunk_by(|above, below| above.shares_block() && below.kind == above.kind) {
        let node = &run[0];
        lines.push(match node.kind {
            "item" => TileLine::Item(item(node)?),
            "group_clause" => group(node)?,
            "order_clause" => order_by(node)?,
            "layer" => layer(node)?,
            "layer_filter" => filtered_layers(run)?,
            _ => continue,
        });
    }
    Ok(lines)
}

fn item(node: &Node) -> Lowered<Item> {
    Ok(Item {
        value: expr(node.get("value"))?,
        // Of several, the last wins, as among styles.
        label: each(node.fields("label"), expr)?.pop(),
        settings: settings(node)?,
        styles: each(node.all("style"), style)?,
    })
}

fn group(node: &Node) -> Lowered<TileLine> {
    let (keys, into) = match node.field("keys") {
        // The grammar gives a final `into` to the key.
        Some(key) if key.kind == "into_expression" => (vec![expr(key.get("value"))?], key.field("table")),
        Some(_) => (keys(node)?, node.field("table")),
        None => (Vec::new(), node.field("table")),
    };
    Ok(TileLine::Group { keys, into: maybe(into, path)?, span: node.span })
}

/// Brings the clause to the shape of `sort [...]`. The grammar gives the `desc` that ends a key such
/// as `first(x) sort k desc` to the call, but it is the tile's.
fn order_by(node: &Node) -> Lowered<TileLine> {
    let mut clause = node.clone();
    if node.field("keys").is_none() {
        let mut list = node.clone();
        (list.kind, list.field) = ("key_list", Some("keys"));
        for key in list.children.iter_mut().filter(|key| key.kind == "key") {
            let desc = take_final_desc(key);
            key.children.extend(desc);
        }
        clause.children = vec![list];
    }
    order(&clause).map(TileLine::Order)
}

fn take_final_desc<'a>(node: &mut Node<'a>) -> Option<Node<'a>> {
    let last = node.children.last_mut()?;
    let desc = if last.kind == "desc" { node.children.pop() } else { take_final_desc(last) }?;
    node.span.end = node.children.last()?.span.end;
    Some(desc)
}

fn layer(node: &Node) -> Lowered<TileLine> {
    let (kind, x) = (word(node.get("kind")), item(node.get("x"))?);
    Ok(TileLine::Layer { kind, x, series: maybe(node.child("block"), lines)?.unwrap_or_default() })
}

fn filtered_layers(headers: &[Node]) -> Lowered<TileLine> {
    let filters = each(headers, |header| filter(header.get("filter")))?;
    let mut layers = lines(block_under(&headers[headers.len() - 1])?)?;
    for (header, filter) in headers.iter().zip(filters).rev() {
        layers = vec![TileLine::Where { filter, layers, span: header.header() }];
    }
    Ok(layers.remove(0))
}
