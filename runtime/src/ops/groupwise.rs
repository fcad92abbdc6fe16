//! Functions that need a whole group at once, and give a value for each of its lines.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use hashbrown::{HashMap, HashSet};

use super::SortKey;
use super::checks::describe;
use super::codes::Codes;
use super::order::Members;
use crate::engine::{Lines, Outcome, Run, Values};
use crate::value::{Cell, View};
use crate::{Failure, fail};

/// The lines, the group of each, the number of groups, and the order within a group.
pub type Grouped<'a> = (Lines<'a>, Option<&'a [u32]>, usize, &'a [SortKey<'a>]);

/// Gives the column that `work` fills, one group at a time.
fn for_each_group<T: Cell>(
    (lines, group, groups, keys): Grouped,
    mut work: impl FnMut(&[u32], &mut [T]) -> Result<(), Failure>,
) -> Outcome<Values> {
    let mut results = vec![T::default(); lines.count];
    for members in Members::new(lines, group, groups, keys).groups().filter(|members| !members.is_empty()) {
        work(members, &mut results)?;
    }
    Ok(vec![results.into()])
}

fn numbers(view: View<'_>) -> impl Fn(u32) -> f64 {
    move |line| f64::slice(view.values)[view.position(line as usize)]
}

fn codes(lines: Lines, key: View) -> impl Fn(u32) -> u32 + use<> {
    let codes = Codes::of(lines, key).of_line;
    move |line| codes[line as usize]
}

/// `rank` with three arguments: merges queues, each time taking the head with the greatest score.
pub fn merge_ranks(_: &Run, grouped: Grouped, arguments: &[View]) -> Outcome<Values> {
    let [score, stack, position] = [0, 1, 2].map(|argument| codes(grouped.0, arguments[argument]));
    for_each_group(grouped, |members, ranks: &mut [f64]| {
        let mut queued = members.to_vec();
        queued.sort_by_key(|&line| (stack(line), position(line)));
        let head = |queue: &[u32]| queue.first().map(|&line| (score(line), Reverse(line)));
        let queues = queued.chunk_by(|&a, &b| stack(a) == stack(b));
        let mut heads: BinaryHeap<_> = queues.filter_map(|queue| Some((head(queue)?, queue))).collect();
        let mut rank = 0.0;
        while let Some((_, queue)) = heads.pop() {
            rank += 1.0;
            ranks[queue[0] as usize] = rank;
            heads.extend(head(&queue[1..]).map(|next| (next, &queue[1..])));
        }
        Ok(())
    })
}

/// `cumsub`: serves whole bundles or nothing.
pub fn serve_bundles(_: &Run, grouped: Grouped, arguments: &[View]) -> Outcome<Values> {
    let (item, bundle) = (codes(grouped.0, arguments[0]), codes(grouped.0, arguments[3]));
    let (stock, quantity) = (numbers(arguments[1]), numbers(arguments[2]));
    let name = |line: u32| describe(arguments[0], line as usize);
    for_each_group(grouped, |members, results: &mut [f64]| {
        let mut rest = HashMap::new();
        for &line in members {
            if *rest.entry(item(line)).or_insert(stock(line)) != stock(line) {
                fail!("`cumsub`: the stock of item {} has different values", name(line));
            }
        }
        let mut ordered = members.to_vec();
        ordered.sort_by_key(|&line| (bundle(line), item(line)));
        for lines in ordered.chunk_by(|&a, &b| bundle(a) == bundle(b)) {
            if let Some(pair) = lines.windows(2).find(|pair| item(pair[0]) == item(pair[1])) {
                fail!("`cumsub`: duplicate item {} in one bundle", name(pair[0]));
            }
            let served = lines.iter().all(|&line| quantity(line) <= rest[&item(line)]);
            for &line in lines {
                let left = rest.entry(item(line)).or_default();
                *left -= if served { quantity(line) } else { 0.0 };
                results[line as usize] = crate::engine::finite(if served { *left } else { -(*left + 1.0) })?;
            }
        }
        Ok(())
    })
}

/// `priopack`: fills bins, staying close to the given order.
pub fn pack(_: &Run, grouped: Grouped, arguments: &[View]) -> Outcome<Values> {
    let [volume, capacity, jump] = [0, 1, 2].map(|argument| numbers(arguments[argument]));
    let barrier = arguments.get(3).map(|&key| codes(grouped.0, key));
    for_each_group(grouped, |members, bins: &mut [f64]| {
        let limits = |line: u32| (capacity(line), jump(line));
        let (capacity, jump) = limits(members[0]);
        if members.iter().any(|&line| limits(line) != (capacity, jump)) {
            fail!("`priopack`: the capacity or the jump has different values in one group");
        }
        let mut waiting: VecDeque<u32> = members.iter().copied().collect();
        let mut bin = 0.0;
        while let Some(first) = waiting.pop_front() {
            bin += 1.0;
            bins[first as usize] = bin;
            let (mut used, mut skipped_volume) = (volume(first), 0.0);
            let (mut skipped, mut blocked) = (Vec::new(), HashSet::new());
            while let Some(line) = (skipped_volume <= jump).then(|| waiting.pop_front()).flatten() {
                let lane = barrier.as_ref().map(|barrier| barrier(line));
                if used + volume(line) <= capacity && !lane.is_some_and(|lane| blocked.contains(&lane)) {
                    used += volume(line);
                    bins[line as usize] = bin;
                } else {
                    skipped_volume += volume(line);
                    blocked.extend(lane);
                    skipped.push(line);
                }
            }
            skipped.into_iter().rev().for_each(|line| waiting.push_front(line));
        }
        Ok(())
    })
}
