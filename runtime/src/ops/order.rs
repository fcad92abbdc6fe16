//! Puts lines in order. Every sort is stable, and lines that are in order already are not sorted.

use super::SortKey;
use super::codes::{Codes, widest};
use super::radix::{Source, distribute};
use crate::engine::{Lines, Outcome, Run, Value, Values, map_chunks};
use crate::value::{Slice, View};
use crate::with_words;

/// The most parts into which a scan is cut. It is fixed, so that the same failure comes first.
const PARTS: usize = 16;

/// Whether one key of single values shows, without coding it, that the table's own order is right.
fn already_sorted(lines: Lines, keys: &[SortKey]) -> bool {
    fn ascends<W: crate::engine::Word + Sync>(values: &[W]) -> bool {
        let in_order =
            |pairs: &[W]| pairs.iter().zip(&pairs[1..]).fold(true, |ok, (a, b)| ok & (a.word() <= b.word()));
        in_order(&values[..values.len().min(256)])
            && !map_chunks(values.len() - 1, &|chunk| in_order(&values[chunk.start..=chunk.end]))
                .contains(&false)
    }
    match keys {
        _ if lines.count < 2 => true,
        [(View { values, via: None }, false)] => {
            with_words!(*values, |values| ascends(values), |_texts| false)
        }
        keys => keys.is_empty(),
    }
}

/// The codes to sort by, from the first key on. Keys whose codes fit in one are merged.
fn key_codes(lines: Lines, keys: &[SortKey]) -> Vec<Codes> {
    let mut all: Vec<Codes> = Vec::new();
    for &(key, descending) in if already_sorted(lines, keys) { &[] } else { keys } {
        let codes = Codes::of(lines, key);
        let codes = if descending { codes.descending(lines) } else { codes };
        let major = all.pop_if(|major| major.bound.saturating_mul(codes.bound) <= widest(lines) / 8);
        all.push(match major {
            Some(major) => major.then(lines, codes),
            None => codes,
        });
    }
    all
}

/// The live lines in the order of the keys, unless there is no key.
fn sort_by_codes(lines: Lines, keys: &[Codes]) -> Option<Vec<u32>> {
    keys.iter().rev().fold(None, |order, Codes { of_line, bound }| {
        Some(distribute(source(lines, &order), *bound, |line| of_line[line]).0)
    })
}

fn source<'a>(lines: Lines<'a>, order: &'a Option<Vec<u32>>) -> Source<'a> {
    order.as_deref().map_or(Source::Live(lines), Source::Listed)
}

fn or_live(order: Option<Vec<u32>>, lines: Lines) -> Vec<u32> {
    order.unwrap_or_else(|| lines.iter().map(|line| line as u32).collect())
}

pub(super) fn sorted(lines: Lines, keys: &[SortKey]) -> Vec<u32> {
    or_live(sort_by_codes(lines, &key_codes(lines, keys)), lines)
}

/// The live lines, group after group.
pub(crate) struct Members {
    pub lines: Vec<u32>,
    pub starts: Vec<u32>,
}

impl Members {
    pub fn new(lines: Lines, group: Option<&[u32]>, groups: usize, keys: &[SortKey]) -> Members {
        let order = sort_by_codes(lines, &key_codes(lines, keys));
        let (lines, starts) =
            distribute(source(lines, &order), groups, |line| group.map_or(0, |group| group[line]));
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
    let mut previous = vec![None; if keys.is_empty() { 0 } else { groups }];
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
/// Lines that are in order make one part, unless the process is `heavy` enough to share out.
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
    heavy: bool,
) -> Outcome<Values> {
    let mut keys = key_codes(lines, keys);
    if !backward && in_order_within_groups(lines, group, groups, &keys) {
        keys.clear();
        if !heavy || groups < 2 || lines.count < 1 << 16 {
            let (starts, first_groups) = (vec![0, lines.count as u32], vec![0, groups as u32]);
            return Ok(vec![Value::count(1), Vec::<u32>::new().into(), starts.into(), first_groups.into()]);
        }
    }
    let width = groups.div_ceil(PARTS).next_power_of_two();
    let parts = groups.div_ceil(width);
    let part = |line: usize| group.map_or(0, |group| group[line] >> width.trailing_zeros());
    let (mut order, starts) = match &keys[..] {
        [Codes { of_line, bound }] if parts * bound <= widest(lines) => {
            let code = |line| part(line) * *bound as u32 + of_line[line];
            let (order, starts) = distribute(Source::Live(lines), parts * bound, code);
            (order, (0..=parts).map(|part| starts[part * bound]).collect())
        }
        _ => distribute(source(lines, &sort_by_codes(lines, &keys)), parts, part),
    };
    if backward {
        starts.windows(2).for_each(|ends: &[u32]| order[ends[0] as usize..ends[1] as usize].reverse());
    }
    let first_groups: Vec<u32> = (0..=parts).map(|part| (part * width).min(groups) as u32).collect();
    Ok(vec![Value::count(parts), order.into(), starts.into(), first_groups.into()])
}

/// Gives where a scan visited each line, or nothing if it visited them all in their own order.
pub fn visits(_: &Run, lines: usize, order: &[u32], starts: &[u32]) -> Outcome<Values> {
    let in_place = order.is_empty() && starts.last() == Some(&(lines as u32));
    Ok(vec![if in_place { Vec::new() } else { super::columns::inverse(lines, order) }.into()])
}

/// Puts the results of a scan back in the order of the table's lines.
pub fn restore(run: &Run, results: &Value, visits: &[u32]) -> Outcome<Values> {
    match results {
        Value::Column(column) if !visits.is_empty() => {
            super::gather(run, View { values: column.as_slice(), via: Some(visits) })
        }
        _ => Ok(vec![results.clone()]),
    }
}
