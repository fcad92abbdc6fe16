//! `extend.split` and `extend.billOfMaterials`.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::graphs::Exits;
use super::tables::check_lines;
use crate::engine::{Lines, Outcome, Run, Values, finite};
use crate::library::quoted;
use crate::value::{Cell, Text, View};
use crate::{Failure, fail};

/// A vector, with the lines of its table.
pub type Vector<'a> = (Lines<'a>, View<'a>);

const MAX_LISTED: usize = 100;

fn cell<T: Cell>(view: View<'_>, line: usize) -> &T {
    &T::slice(view.values)[view.position(line)]
}

/// The separators or the units, longest first.
fn listed<'a>((lines, texts): Vector<'a>, what: &str) -> Result<Vec<&'a str>, Failure> {
    let count = lines.live_count();
    if count > MAX_LISTED {
        fail!("`extend.split` takes {MAX_LISTED} {what}s at most, and was given {count}");
    }
    let mut texts: Vec<&str> = lines.iter().map(|line| cell::<Text>(texts, line).as_str()).collect();
    if texts.contains(&"") {
        fail!("`extend.split` was given an empty {what}");
    }
    texts.sort_by_key(|text| Reverse(text.len()));
    Ok(texts)
}

/// Gives each token that is not empty, with its position in characters.
fn cut(text: &str, separators: &[&str], mut token: impl FnMut(&str, usize)) {
    let (mut start, mut start_position) = (0, 0);
    for (position, (at, _)) in text.char_indices().enumerate() {
        let begins = |separator: &&&str| at >= start && text[at..].starts_with(**separator);
        if let Some(separator) = separators.iter().find(begins) {
            if start < at {
                token(&text[start..at], start_position);
            }
            (start, start_position) = (at + separator.len(), position + separator.chars().count());
        }
    }
    if start < text.len() {
        token(&text[start..], start_position);
    }
}

/// Gives the table of the tokens, the origin of each, its text and its position.
pub fn split(_: &Run, (lines, texts): Vector, separators: Vector, units: Option<Vector>) -> Outcome<Values> {
    let separators = listed(separators, "separator")?;
    let units = units.map_or(Ok(Vec::new()), |units| listed(units, "unit"))?;
    if separators.is_empty() {
        Err(Failure::new("`extend.split` was given no separator"))?;
    }
    let digit = |character: char| character.is_ascii_digit();
    let (mut origins, mut tokens, mut positions) = (Vec::new(), Vec::new(), Vec::new());
    for line in lines.iter() {
        let mut add = |token: &str, position: usize| {
            origins.push(line as u32);
            tokens.push(Text::from(token));
            positions.push(position as f64);
        };
        cut(cell::<Text>(texts, line), &separators, |token, position| {
            let mut amounts = units.iter().filter_map(|unit| token.strip_suffix(unit));
            match amounts.find(|amount| amount.starts_with(digit) && amount.ends_with(digit)) {
                Some(amount) => {
                    add(amount, position);
                    add(&token[amount.len()..], position + amount.chars().count());
                }
                None => add(token, position),
            }
        });
        check_lines(origins.len(), "`extend.split`")?;
    }
    Ok(vec![check_lines(origins.len(), "`extend.split`")?, origins.into(), tokens.into(), positions.into()])
}

/// For each item, its parts and how many of each it takes.
type Bill = Vec<Vec<(usize, f64)>>;

/// The lines of the bill, the assembly of each, its part and its quantity.
pub type BillLines<'a> = (Lines<'a>, &'a [u32], View<'a>, View<'a>);

fn read_bill(
    (items, names): Vector,
    (lines, assemblies, parts, quantities): BillLines,
) -> Result<Bill, Failure> {
    let mut by_name = HashMap::new();
    for item in items.iter() {
        let name = cell::<Text>(names, item);
        if by_name.insert(name, item).is_some() {
            fail!("`extend.billOfMaterials`: duplicate item {}", quoted(name));
        }
    }
    let mut bill = vec![Vec::new(); items.count];
    for line in lines.iter() {
        let name = cell::<Text>(parts, line);
        let Some(&part) = by_name.get(name) else {
            fail!("`extend.billOfMaterials`: the part {} is not found among the items", quoted(name));
        };
        bill[assemblies[line] as usize].push((part, *cell(quantities, line)));
    }
    Ok(bill)
}

/// For each item, a rank that is above those of its parts.
fn assembly_ranks(bill: &Bill, names: View) -> Result<Vec<usize>, Failure> {
    let edges =
        || bill.iter().enumerate().flat_map(|(item, parts)| parts.iter().map(move |part| [item, part.0]));
    let mut ranks = vec![0; bill.len()];
    for (rank, item) in Exits::new(bill.len(), edges()).finishing_order().into_iter().enumerate() {
        ranks[item] = rank;
    }
    if let Some([item, _]) = edges().find(|&[item, part]| ranks[item] <= ranks[part]) {
        fail!("`extend.billOfMaterials`: the bill has a cycle through {}", quoted(cell::<Text>(names, item)));
    }
    Ok(ranks)
}

/// The leaves of one unit of an item. Each sub-assembly is opened once, when all its demand is known.
fn leaves_of(item: usize, bill: &Bill, ranks: &[usize]) -> Vec<(usize, f64)> {
    let mut wanted = std::collections::BTreeMap::from([((ranks[item], item), 1.0)]);
    let mut leaves = Vec::new();
    while let Some(((_, item), quantity)) = wanted.pop_last() {
        leaves.extend(bill[item].is_empty().then_some((item, quantity)));
        for &(part, each) in &bill[item] {
            *wanted.entry((ranks[part], part)).or_default() += quantity * each;
        }
    }
    leaves
}

/// Gives the table of the needs, and the leaf, the line of demand and the quantity of each.
pub fn explode(
    _: &Run,
    items: Vector,
    bill: BillLines,
    (demands, demanded, amounts): (Lines, &[u32], View),
) -> Outcome<Values> {
    let bill = read_bill(items, bill)?;
    let ranks = assembly_ranks(&bill, items.1)?;
    let (mut exploded, mut counts) = (vec![Vec::new(); bill.len()], vec![0; bill.len()]);
    for item in demands.iter().map(|line| demanded[line] as usize) {
        if exploded[item].is_empty() {
            exploded[item] = leaves_of(item, &bill, &ranks);
        }
        exploded[item].iter().for_each(|&(leaf, _)| counts[leaf] += 1);
    }
    let table = check_lines(counts.iter().sum(), "`extend.billOfMaterials`")?;
    let (mut leaves, mut next) = (Vec::new(), Vec::new());
    for (leaf, count) in (0u32..).zip(counts) {
        next.push(leaves.len());
        leaves.resize(leaves.len() + count, leaf);
    }
    let (mut origins, mut quantities) = (vec![0; leaves.len()], vec![0.0; leaves.len()]);
    for line in demands.iter() {
        for &(leaf, each) in &exploded[demanded[line] as usize] {
            (origins[next[leaf]], quantities[next[leaf]]) =
                (line as u32, finite(cell::<f64>(amounts, line) * each)?);
            next[leaf] += 1;
        }
    }
    Ok(vec![table, leaves.into(), origins.into(), quantities.into()])
}
