//! `extend.ranvar`, `pricebrk.*`, and what draws and `montecarlo` need.

use super::{Items, Role, by_item, cell, each_item, integer, integer_from, number};
use crate::engine::{Outcome, Run, Value, Values};
use crate::ops::check_lines;
use crate::probability::{DrawKey, MAX_BUCKETS, Pieces, Ranvar, seeded};
use crate::value::number_text;
use crate::{Failure, fail};

/// A run of `count` segments of `width` values each, from `start` on.
#[derive(Debug, Clone, Copy)]
struct Segments {
    start: f64,
    width: f64,
    count: f64,
}

fn segments(r: &Ranvar, gap: f64, multiplier: Option<f64>, reach: f64) -> Vec<Segments> {
    let is_wide = r.highest().max(0.0) - r.lowest().min(0.0) >= MAX_BUCKETS as f64;
    let one = |start: f64, end: f64| Segments { start, width: end - start, count: f64::from(end > start) };
    let cover = |start: f64, end: f64, multiplier: Option<f64>| -> Vec<Segments> {
        if multiplier.is_some() || !is_wide {
            let width = multiplier.unwrap_or(1.0);
            return vec![Segments { start, width, count: ((end - start) / width).ceil().max(0.0) }];
        }
        let edges = r.buckets().flat_map(|bucket| [bucket.lo, bucket.hi + 1.0]);
        let cuts = edges.filter(|&cut| cut > start && cut < end).chain([end]);
        cuts.scan(start, |from, cut| Some(one(std::mem::replace(from, cut), cut))).collect()
    };
    let negative = cover(r.lowest(), 0.0, None);
    let rest = cover(gap + 1.0, r.highest().max(reach) + 1.0, multiplier);
    [negative, vec![one(0.0, 1.0), one(1.0, gap + 1.0)], rest].concat()
}

/// Gives the table of `extend.ranvar`, the origin of each line, its `Min` and its `Max`.
pub fn extend_ranvar(_: &Run, items: Items) -> Outcome<Values> {
    const NAME: &str = "extend.ranvar";
    let (lines, _, arguments) = items;
    let runs = |line: u32| -> Result<_, Failure> {
        let argument = |position: usize| arguments.get(position).map(|&view| number(view, line));
        let gap = integer_from(NAME, "gap", argument(1).unwrap_or(0.0), 0.0)?;
        let multiplier = argument(2).map(|value| integer_from(NAME, "multiplier", value, 1.0)).transpose()?;
        let reach = integer(NAME, "reach", argument(3).unwrap_or(0.0))?;
        Ok(segments(cell(arguments[0], line), gap, multiplier, reach))
    };
    let counts = each_item(items, &|line| Ok(runs(line)?.iter().map(|run| run.count).sum::<f64>()))?;
    let total = counts.iter().sum::<f64>() as usize;
    let table = check_lines(total, "`extend.ranvar`")?;
    let (mut origins, mut mins, mut maxes) = (Vec::new(), Vec::new(), Vec::new());
    for line in lines.iter().map(|line| line as u32) {
        for Segments { start, width, count } in runs(line)? {
            for min in (0..count as u32).map(|segment| start + f64::from(segment) * width) {
                origins.push(line);
                mins.push(min);
                maxes.push(min + width - 1.0);
            }
        }
    }
    Ok(vec![table, origins.into(), mins.into(), maxes.into()])
}

/// Gives each item's marginal price. A `merchant` break reprices the units before it too.
pub fn price_breaks(_: &Run, items: Items, breaks: Role, merchant: bool) -> Outcome<Values> {
    let name = if merchant { "pricebrk.m" } else { "pricebrk.f" };
    let (members, columns) = (by_item(breaks, items), breaks.2);
    let prices = each_item(items, &|item| {
        let read = |&line: &u32| (number(columns[0], line), number(columns[1], line));
        let mut steps: Vec<_> = members.group(item).iter().map(read).collect();
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut pieces, mut price) = (Pieces::default(), number(items.2[0], item));
        pieces.push(0.0, &[0.0]);
        for (quantity, next) in steps {
            if integer_from(name, "quantity", quantity, 1.0)? < pieces.next() {
                fail!("{name}: an item has two breaks at a quantity of {}.", number_text(quantity));
            }
            pieces.push(quantity - 1.0, &[price]);
            pieces.push(quantity, &[next + if merchant { (quantity - 1.0) * (next - price) } else { 0.0 }]);
            price = next;
        }
        pieces.push(f64::INFINITY, &[price]);
        pieces.finish()
    })?;
    Ok(vec![prices.into()])
}

/// Gives a table of the blocks that threads share a simulation's draws in, and where each block starts
/// and the last ends. They depend on the count alone, so that sums do not depend on the threads.
pub fn draw_blocks(_: &Run, draws: u32) -> Outcome<Values> {
    let (draws, blocks) = (u64::from(draws), u64::from(draws).clamp(1, 32));
    let starts: Vec<u32> = (0..=blocks).map(|block| (block * draws / blocks) as u32).collect();
    Ok(vec![Value::count(blocks as usize), starts.into()])
}

pub(super) fn seed_key(run: &Run) -> DrawKey {
    seeded(DrawKey::default(), run.options.seed)
}

/// Gives the key above all the draws of the run.
pub fn seed(run: &Run) -> Outcome<Values> {
    Ok(vec![vec![seed_key(run)].into()])
}
