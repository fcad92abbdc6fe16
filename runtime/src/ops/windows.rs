//! The windows of the `over` option, and the aggregates that do not need to visit all of a window.

use std::ops::Range;

use super::SortKey;
use super::codes::Codes;
use super::order::Members;
use crate::engine::{
    Lines, Outcome, Run, Shared, Value, Values, Word, fill_chunks, map_chunks, map_each, shares,
};
use crate::value::{Cell, Slice, View};

/// For each line of the result, the first position of its window and that after its last.
pub type Ranges<'a> = (&'a [u32], &'a [u32]);

/// A key or a bound on a line. A period counts as its index.
#[inline]
fn measure(view: View, line: usize) -> f64 {
    let position = view.position(line);
    match view.values {
        Slice::Date(days) => f64::from(days[position].0),
        Slice::Week(weeks) => f64::from(weeks[position].0),
        Slice::Month(months) => f64::from(months[position].0),
        numbers => f64::slice(numbers)[position],
    }
}

/// Gives a table of the live lines by group and key, the origin and key of each, and where each group
/// starts among them.
pub fn window_members(
    _: &Run,
    lines: Lines,
    group: Option<&[u32]>,
    groups: usize,
    key: View,
) -> Outcome<Values> {
    let keys_of = |members: &[u32]| {
        let mut keys = vec![0.0; members.len()];
        fill_chunks(&mut keys, &|first, keys| {
            keys.iter_mut()
                .zip(&members[first..])
                .for_each(|(cell, &line)| *cell = measure(key, line as usize));
        });
        keys
    };
    let mut members = Members::new(lines, group, groups, &[]);
    let mut keys = keys_of(&members.lines);
    if !members.starts.windows(2).all(|ends| keys[ends[0] as usize..ends[1] as usize].is_sorted()) {
        members = Members::new(lines, group, groups, &[(key, false)]);
        keys = keys_of(&members.lines);
    }
    Ok(vec![Value::count(keys.len()), members.lines.into(), keys.into(), members.starts.into()])
}

/// How many of the keys come before a point. It is quickest at or just after `guess`, an earlier answer.
fn count_before(keys: &[f64], guess: usize, is_before: impl Fn(f64) -> bool) -> usize {
    if keys[..guess].last().is_some_and(|&key| !is_before(key)) {
        return keys[..guess].partition_point(|&key| is_before(key));
    }
    let near = keys[guess..].iter().take(8).position(|&key| !is_before(key));
    guess + near.unwrap_or_else(|| keys[guess..].partition_point(|&key| is_before(key)))
}

/// Gives the range of each line's window. A bound has one value, or one for each line.
pub fn windows(
    _: &Run,
    (keys, starts): (&[f64], &[u32]),
    lines: Lines,
    group: Option<&[u32]>,
    key: View,
    (low, high): (Option<View>, Option<View>),
) -> Outcome<Values> {
    let edges = |bound: Option<View>, is_high: bool| {
        let edges = Shared::zeros(lines.count);
        let constant = bound.filter(|bound| bound.len() == 1).map(|bound| measure(bound, 0));
        map_each(shares(lines.count), &|share: Range<usize>| {
            // The lines of a group usually come in order, however the groups are mixed.
            let mut latest = vec![0u32; starts.len()];
            for line in share.filter(|&line| lines.is_live(line)) {
                let group = group.map_or(0, |group| group[line] as usize);
                let Some(&[start, end]) = starts.get(group..group + 2) else { continue };
                latest[group] = match bound {
                    None if is_high => end - start,
                    None => 0,
                    Some(bound) => {
                        let limit = measure(key, line) + constant.unwrap_or_else(|| measure(bound, line));
                        let is_before = |key| key < limit || (is_high && key == limit);
                        count_before(&keys[start as usize..end as usize], latest[group] as usize, is_before)
                            as u32
                    }
                };
                edges.set(line, start + latest[group]);
            }
        });
        edges.into_vec()
    };
    let (firsts, mut ends) = (edges(low, false), edges(high, true));
    ends.iter_mut().zip(&firsts).for_each(|(end, &first)| *end = first.max(*end));
    Ok(vec![firsts.into(), ends.into()])
}

const BLOCK: usize = 16;

/// Combines any range of values in a few steps, from the combination of each block up to and from each
/// of its values. Nothing is ever subtracted, so a window owes no rounding error to what lies outside it.
struct Blocks<T> {
    values: Vec<T>,
    up_to: Vec<T>,
    from: Vec<T>,
    /// The same for the totals of the blocks. There is none if no range is longer than a block.
    totals: Option<Box<Blocks<T>>>,
}

impl<T: Copy> Blocks<T> {
    fn new(values: Vec<T>, widest: usize, combine: &impl Fn(T, T) -> T) -> Self {
        if widest <= BLOCK {
            return Blocks { values, up_to: Vec::new(), from: Vec::new(), totals: None };
        }
        let (mut up_to, mut from) = (values.clone(), values.clone());
        for (up_to, from) in up_to.chunks_mut(BLOCK).zip(from.chunks_mut(BLOCK)) {
            (1..up_to.len()).for_each(|at| up_to[at] = combine(up_to[at - 1], up_to[at]));
            (1..from.len()).rev().for_each(|at| from[at - 1] = combine(from[at - 1], from[at]));
        }
        let totals = Blocks::new(from.iter().step_by(BLOCK).copied().collect(), widest / BLOCK, combine);
        Blocks { values, up_to, from, totals: Some(Box::new(totals)) }
    }

    fn over(&self, range: Range<usize>, combine: &impl Fn(T, T) -> T) -> Option<T> {
        let Some(totals) = self.totals.as_ref().filter(|_| range.len() > BLOCK) else {
            return self.values[range].iter().copied().reduce(combine);
        };
        let (head, last) = (self.from[range.start], range.end - 1);
        let between = totals.over(range.start / BLOCK + 1..last / BLOCK, combine);
        Some(combine(between.map_or(head, |between| combine(head, between)), self.up_to[last]))
    }
}

/// The positions that some windows cover, and the width of the widest.
fn reach((firsts, ends): Ranges, lines: Range<usize>) -> (Range<usize>, usize) {
    let windows = firsts[lines.clone()].iter().zip(&ends[lines]).filter(|(first, end)| first < end);
    let (first, end, widest) = windows.fold((u32::MAX, 0, 0), |(least, most, widest), (&first, &end)| {
        (least.min(first), most.max(end), widest.max(end - first))
    });
    (first.min(end) as usize..end as usize, widest as usize)
}

/// Combines, for each window, the values at its positions.
fn slide<T: Copy + Sync, R: Cell>(
    ranges @ (firsts, ends): Ranges,
    value: impl Fn(usize) -> T + Sync,
    combine: impl Fn(T, T) -> T + Sync,
    finish: impl Fn(T) -> R + Sync,
) -> Outcome<Values> {
    let prepare = |lines: Range<usize>| {
        let (covered, widest) = reach(ranges, lines);
        (covered.start, Blocks::new(covered.map(&value).collect(), widest, &combine))
    };
    // Where neighbouring lines have neighbouring windows, each chunk prepares its own, in the cache.
    let apart: usize = map_chunks(firsts.len(), &|lines| reach(ranges, lines).0.len()).into_iter().sum();
    let shared = (apart > 2 * reach(ranges, 0..firsts.len()).0.len()).then(|| prepare(0..firsts.len()));
    let mut results = vec![R::default(); firsts.len()];
    fill_chunks(&mut results, &|first, results| {
        let own = shared.is_none().then(|| prepare(first..first + results.len()));
        let Some((start, blocks)) = shared.as_ref().or(own.as_ref()) else { return };
        for (line, result) in (first..).zip(results).filter(|(line, _)| firsts[*line] < ends[*line]) {
            let window = firsts[line] as usize - start..ends[line] as usize - start;
            *result = blocks.over(window, &combine).map(&finish).unwrap_or_default();
        }
    });
    Ok(vec![results.into()])
}

fn numbers(values: View<'_>) -> impl Fn(usize) -> f64 + Sync {
    let numbers = f64::slice(values.values);
    move |at| numbers[values.position(at)]
}

/// Gives the sum of each window. Like the three below, it leaves an overflow for the caller to find.
pub fn window_sums(_: &Run, ranges: Ranges, values: View) -> Outcome<Values> {
    slide(ranges, numbers(values), |a, b| a + b, |sum| sum)
}

pub fn window_products(_: &Run, ranges: Ranges, values: View) -> Outcome<Values> {
    slide(ranges, numbers(values), |a, b| a * b, |product| product)
}

pub fn window_deviations(_: &Run, ranges: Ranges, values: View) -> Outcome<Values> {
    deviations(ranges, values, 1.0)
}

pub fn window_population_deviations(_: &Run, ranges: Ranges, values: View) -> Outcome<Values> {
    deviations(ranges, values, 0.0)
}

fn deviations(ranges: Ranges, values: View, lost: f64) -> Outcome<Values> {
    // A count, a mean, and the sum of the squared gaps to that mean.
    let moments = |at| [1.0, measure(values, at), 0.0];
    let combine = |[count, mean, squares]: [f64; 3], [more, their_mean, their_squares]: [f64; 3]| {
        let (gap, share) = (their_mean - mean, more / (count + more));
        [count + more, mean + gap * share, squares + their_squares + gap * gap * count * share]
    };
    slide(ranges, moments, combine, |[count, _, squares]| (squares / (count - lost).max(1.0)).sqrt())
}

/// Gives the ticket of the first fault in each window, or 0. `tickets` has one for each line of the source.
pub fn window_faults(_: &Run, ranges: Ranges, members: &[u32], tickets: &[u32]) -> Outcome<Values> {
    if tickets.iter().all(|&ticket| ticket == 0) {
        return Ok(vec![vec![0u32; ranges.0.len()].into()]);
    }
    let first = |earlier, later| if earlier == 0 { later } else { earlier };
    slide(ranges, |at| tickets[members[at] as usize], first, |ticket| ticket)
}

/// Gives the source's line that comes first, or last, when each window is sorted by keys of the members.
pub fn window_foremost(
    _: &Run,
    ranges: Ranges,
    members: &[u32],
    keys: &[SortKey],
    last: bool,
) -> Outcome<Values> {
    let lines = Lines::all(members.len());
    let of_key = |&(key, descending): &SortKey| {
        let codes = Codes::of(lines, key);
        if descending { codes.descending(lines) } else { codes }
    };
    // A lone number or date is its own rank, which spares a sort.
    let plain = match *keys {
        [key @ (View { values: Slice::Number(_) | Slice::Date(_), .. }, _)] => Some(key),
        _ => None,
    };
    let coded = keys.iter().filter(|_| plain.is_none());
    let codes = coded.map(of_key).reduce(|major, minor| major.then(lines, minor));
    let rank = |at: usize| match plain {
        Some((key, false)) => measure(key, at).word(),
        Some((key, true)) => !measure(key, at).word(),
        None => codes.as_ref().map_or(0, |codes| codes.of_line[at].into()),
    };
    let flip = if last { u128::MAX } else { 0 };
    let with_line = |at: usize| (u128::from(rank(at)) << 32 | u128::from(members[at])) ^ flip;
    slide(ranges, with_line, Ord::min, |least| (least ^ flip) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_combine_every_range_in_order() {
        // Joining two runs of positions succeeds only if the second starts where the first ends.
        let join = |a: (usize, usize), b: (usize, usize)| {
            assert_eq!(a.1, b.0);
            (a.0, b.1)
        };
        let count = BLOCK * BLOCK * 2 + 40;
        let blocks = Blocks::new((0..count).map(|at| (at, at + 1)).collect(), count, &join);
        for (first, end) in (0..count).flat_map(|first| (first..=count).map(move |end| (first, end))) {
            assert_eq!(blocks.over(first..end, &join), (first < end).then_some((first, end)));
        }
    }

    #[test]
    fn a_wrong_guess_changes_nothing() {
        let keys: Vec<f64> = (0..20).map(|at| f64::from(at / 3 * 2 + 1)).collect();
        for limit in (0..15).map(f64::from) {
            let expected = keys.iter().filter(|&&key| key < limit).count();
            for guess in 0..=keys.len() {
                assert_eq!(count_before(&keys, guess, |key| key < limit), expected);
            }
        }
    }
}
