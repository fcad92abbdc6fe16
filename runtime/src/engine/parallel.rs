//! The one place that hands work to threads, so that rayon's generic code is compiled once.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::value::{Column, NONE, Slice};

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

/// Cuts some lines in a share for each thread, for work whose result does not depend on the cut.
pub(crate) fn shares(lines: usize) -> Vec<Range<usize>> {
    ranges(lines, if lines <= CHUNK * 4 { CHUNK * 4 } else { lines.div_ceil(rayon::current_num_threads()) })
}

/// Line numbers that several threads write, in any places.
pub(crate) struct Shared(Vec<AtomicU32>);

impl Shared {
    pub fn zeros(count: usize) -> Shared {
        // Both conversions reuse the storage and touch none of it.
        Shared(vec![0; count].into_iter().map(AtomicU32::new).collect())
    }

    pub fn nones(count: usize) -> Shared {
        let mut lines = vec![0; count];
        fill_chunks(&mut lines, &|_, chunk| chunk.fill(NONE));
        Shared(lines.into_iter().map(AtomicU32::new).collect())
    }

    #[inline(always)]
    pub fn set(&self, position: usize, line: u32) {
        self.0[position].store(line, Relaxed);
    }

    pub fn get(&self, position: usize) -> u32 {
        self.0[position].load(Relaxed)
    }

    /// Keeps the least of the lines given for a position.
    #[inline(always)]
    pub fn lower(&self, position: usize, line: u32) {
        // Testing first spares the cores from fighting over the cache line.
        if line < self.0[position].load(Relaxed) {
            self.0[position].fetch_min(line, Relaxed);
        }
    }

    pub fn into_vec(self) -> Vec<u32> {
        self.0.into_iter().map(AtomicU32::into_inner).collect()
    }
}

/// The values at the given lines. One that designates no line gives the default.
pub(crate) fn gather(values: Slice, lines: &[u32]) -> Column {
    let mut column = values.blank(lines.len());
    let mut rest = column.as_slice_mut();
    let chunks = lines.chunks(CHUNK * 4).map(|lines| (lines, rest.split_off(lines.len()))).collect();
    map_each(chunks, &|(lines, out)| values.gather_into(lines, out));
    column
}
