//! The one place that hands work to threads, so that rayon's generic code is compiled once.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Lines at a time: enough to pay for a task, few enough to stay in the cache.
pub(super) const CHUNK: usize = 1 << 14;

fn for_each(tasks: usize, work: &(dyn Fn(usize) + Sync)) {
    match tasks {
        // A small script never starts the thread pool.
        0 | 1 => (0..tasks).for_each(work),
        _ => (0..tasks).into_par_iter().for_each(work),
    }
}

/// Runs `work` on each input, and gives the results in the order of the inputs.
pub(crate) fn map_each<T: Send, R: Send>(inputs: Vec<T>, work: &(dyn Fn(T) -> R + Sync)) -> Vec<R> {
    let cells: Vec<_> = inputs.into_iter().map(|input| Mutex::new((Some(input), None))).collect();
    for_each(cells.len(), &|task| {
        let mut cell = cells[task].lock().unwrap_or_else(PoisonError::into_inner);
        cell.1 = cell.0.take().map(work);
    });
    cells.into_iter().filter_map(|cell| cell.into_inner().unwrap_or_else(PoisonError::into_inner).1).collect()
}

pub(super) fn ranges(lines: usize, size: usize) -> Vec<Range<usize>> {
    (0..lines).step_by(size).map(|first| first..lines.min(first + size)).collect()
}

pub(crate) fn map_chunks<R: Send>(lines: usize, work: &(dyn Fn(Range<usize>) -> R + Sync)) -> Vec<R> {
    map_each(ranges(lines, CHUNK * 4), work)
}

/// Hands out `values` in chunks, each with the position of its first value.
pub(crate) fn fill_chunks<T: Send>(values: &mut [T], work: &(dyn Fn(usize, &mut [T]) + Sync)) {
    let chunks = values.chunks_mut(CHUNK * 4).enumerate().collect();
    map_each(chunks, &|(number, chunk)| work(number * CHUNK * 4, chunk));
}
