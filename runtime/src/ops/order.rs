//! Puts lines in order. Every sort is stable, and lines that are in order already are not sorted.

use super::SortKey;
use super::codes::Codes;
use crate::engine::{Lines, Outcome, Run, Value, Values};
use crate::value::View;

/// The most parts into which a scan is cut. It is fixed, so that the same failure comes first.
const PARTS: usize = 16;

fn key_codes(lines: Lines, keys: &[SortKey]) -> Vec<Codes> {
    let of_key = |&(key, descending): &SortKey| {
        let codes = Codes::of(lines, key);
        if descending { codes.descending(lines) } else { codes }
    };
    keys.iter().map(of_key).collect()
}

/// A counting sort. It also gives where the lines of each code start, and where the last ones end.
fn distribute(order: &[u32], bound: usize, code: impl Fn(usize) -> usize) -> (Vec<u32>, Vec<u32>) {
    let mut starts = vec![0u32; bound + 2];
    order.iter().for_each(|&line| starts[code(line as usize) + 2] += 1);
    (2..starts.len()).for_each(|next| starts[next] += starts[next - 1]);
    let mut sorted = vec![0; order.len()];
    for &line in order {
        let next = &mut starts[code(line as usize) + 1];
        sorted[*next as usize] = line;
        *next += 1;
    }
    starts.pop();
    (sorted, starts)
}

fn sort_by_codes(lines: Lines, keys: &[Codes]) -> Vec<u32> {
    let mut order: Vec<u32> = lines.iter().map(|line| line as u32).collect();
    for Codes { of_line, bound } in keys.iter().rev() {
        if !order.is_sorted_by_key(|&line| of_line[line as usize]) {
            order = distribute(&order, *bound, |line| of_line[line] as usize).0;
        }
    }
    order
}

pub(super) fn sorted(lines: Lines, keys: &[SortKey]) -> Vec<u32> {
    sort_by_codes(lines, &key_codes(lines, keys))
}

/// The live lines, group after group.
pub(crate) struct Members {
    pub lines: Vec<u32>,
    pub starts: Vec<u32>,
}

impl Members {
    pub fn new(lines: Lines, group: Option<&[u32]>, groups: usize, keys: &[SortKey]) -> Members {
        let order = sorted(lines, keys);
        let (lines, starts) =
            distribute(&order, groups, |line| group.map_or(0, |group| group[line] as usize));
        Members { lines, starts }
    }

    pub fn group(&self, group: u32) -> &[u32] {
        &self.lines[self.starts[group as usize] as usize..self.starts[group as usize + 1] as usize]
    }

    pub fn groups(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|ends| &self.lines[ends[0] as usize..ends[1] as usize])
    }
}

/// Gives a table of the live lines in the order of the keys, and the origin of each.
pub fn select(_: &Run, lines: Lines, keys: &[SortKey]) -> Outcome<Values> {
    let order = sorted(lines, keys);
    Ok(vec![Value::count(order.len()), order.into()])
}

/// Gives the live lines sorted by group and keys, and where each group starts among them.
pub fn members(
    _: &Run,
    lines: Lines,
    group: Option<&[u32]>,
    groups: usize,
    keys: &[SortKey],
) -> Outcome<Values> {
    let Members { lines, starts } = Members::new(lines, group, groups, keys);
    Ok(vec![lines.into(), starts.into()])
}

fn in_order_within_groups(lines: Lines, group: Option<&[u32]>, groups: usize, keys: &[Codes]) -> bool {
    let mut previous = vec![None; groups];
    let of = |line: usize| keys.iter().map(move |key| key.of_line[line]);
    keys.is_empty()
        || lines.iter().all(|line| {
            let previous = &mut previous[group.map_or(0, |group| group[line] as usize)];
            match keys {
                [key] => previous.replace(key.of_line[line]) <= Some(key.of_line[line]),
                _ => previous.replace(line as u32).is_none_or(|before| of(before as usize).le(of(line))),
            }
        })
}

/// Plans a scan as parts that share no group, each of which visits its groups' lines in order.
///
/// Gives the parts; the lines in visiting order, or none if that is the table's own order; where each
/// part starts in that order; and its first group.
pub fn visit(
    _: &Run,
    lines: Lines,
    group: Option<&[u32]>,
    groups: usize,
    keys: &[SortKey],
    backward: bool,
) -> Outcome<Values> {
    let keys = key_codes(lines, keys);
    if !backward && in_order_within_groups(lines, group, groups, &keys) {
        let (starts, first_groups) = (vec![0, lines.count as u32], vec![0, groups as u32]);
        return Ok(vec![Value::count(1), Vec::<u32>::new().into(), starts.into(), first_groups.into()]);
    }
    let mut order = sort_by_codes(lines, &keys);
    if backward {
        order.reverse();
    }
    let width = groups.div_ceil(PARTS).next_power_of_two();
    let parts = groups.div_ceil(width);
    let part = |line: usize| group.map_or(0, |group| group[line] as usize >> width.trailing_zeros());
    let (order, starts) = distribute(&order, parts, part);
    let first_groups: Vec<u32> = (0..=parts).map(|part| (part * width).min(groups) as u32).collect();
    Ok(vec![Value::count(parts), order.into(), starts.into(), first_groups.into()])
}

/// Puts the results of a scan back in the order of the table's lines.
pub fn restore(run: &Run, lines: usize, results: &Value, order: &[u32]) -> Outcome<Values> {
    let Value::Column(column) = results else { return Ok(vec![Value::Absent]) };
    if order.is_empty() && column.as_slice().len() == lines {
        return Ok(vec![results.clone()]);
    }
    let positions = super::columns::inverse(lines, order);
    super::gather(run, View { values: column.as_slice(), via: Some(&positions) })
}
