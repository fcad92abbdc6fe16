//! Drives a kernel over the lines of a table, chunk by chunk, filling its output columns.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::lanes::LANES;
use super::parallel::{CHUNK, map_each, ranges};
use super::{MAX_LINES, Outcome, Run, Slot, Value, Values};
use crate::Failure;
use crate::value::{Cell, Column, Slice, SliceMut};

#[derive(Debug)]
pub struct Map {
    pub lines: Slot,
    /// The table that a failure names, or nothing.
    pub table: &'static str,
    /// Each line runs a loop of its own, so even a few lines are worth sharing among threads.
    pub heavy: bool,
    /// An empty column of each output's type.
    pub outputs: &'static [(Slice<'static>, Layout)],
    /// It keeps the line that it is on in its last argument, for a failure to name.
    pub kernel: fn(&Run, Chunk, &mut Outputs, &mut u32) -> Outcome,
}

/// Which values of an output belong to a line.
#[derive(Debug, Clone, Copy)]
pub enum Layout {
    One,
    /// As many for each line as this scalar says.
    Wide(Slot),
    /// From the line's value in this column up to the next line's.
    Ragged(Slot),
}

impl Layout {
    fn start(self, run: &Run, line: usize) -> usize {
        match self {
            Layout::One => line,
            Layout::Wide(width) => line * run.count(width),
            Layout::Ragged(starts) => run.column::<u32>(starts)[line] as usize,
        }
    }
}

/// A run of lines.
#[derive(Debug, Clone, Copy)]
pub struct Chunk {
    pub first: usize,
    pub len: usize,
}

/// The parts of a map's outputs that belong to a chunk, each with the position of its first value.
#[derive(Debug)]
pub struct Outputs<'a>(std::vec::IntoIter<(SliceMut<'a>, usize)>);

/// The part of a wide or ragged output that a chunk fills.
#[derive(Debug)]
pub struct Output<'a, T> {
    values: &'a mut [T],
    first: usize,
}

impl<T> Output<'_, T> {
    #[inline]
    pub fn set(&mut self, position: u32, value: T) {
        self.values[position as usize - self.first] = value;
    }
}

impl Chunk {
    pub(super) fn new(lines: Range<usize>) -> Self {
        Chunk { first: lines.start, len: lines.len() }
    }

    /// The chunk's own lines of a column. With their number known, the kernel checks no bound.
    #[inline]
    pub fn of<T>(self, column: &[T]) -> &[T] {
        &column[self.first..][..self.len]
    }
}

impl<'a> Outputs<'a> {
    pub(super) fn new(parts: Vec<(SliceMut<'a>, usize)>) -> Self {
        Outputs(parts.into_iter())
    }

    /// The next output, which has one value for each line.
    #[inline]
    pub fn take<T: Cell>(&mut self, chunk: Chunk) -> &'a mut [T] {
        &mut self.take_wide().values[..chunk.len]
    }

    pub fn take_wide<T: Cell>(&mut self) -> Output<'a, T> {
        let (values, first) = self.0.next().expect("a kernel takes only the outputs that it declares");
        Output { values: T::slice_mut(values), first }
    }
}

impl Map {
    pub(super) fn run(&self, run: &Run) -> Outcome<Values> {
        let lines = run.count(self.lines);
        let mut columns = self.blank_outputs(run, lines)?;
        let mut rest: Vec<_> = columns.iter_mut().map(Column::as_slice_mut).collect();
        let size = match (lines / 64).clamp(1, CHUNK) {
            _ if !self.heavy => CHUNK,
            // Whole blocks run in lanes, which is worth more than an even share of a few lines.
            size if lines >= 4 * LANES => size.next_multiple_of(LANES),
            size => size,
        };
        let split = |range: Range<usize>| {
            let parts = rest.iter_mut().zip(self.outputs).map(|(values, (_, layout))| {
                let first = layout.start(run, range.start);
                (values.split_off(layout.start(run, range.end) - first), first)
            });
            let outputs = Outputs::new(parts.collect());
            (Chunk::new(range), outputs)
        };
        // The earliest failure is the one reported, so only chunks after a failure may be skipped.
        let failed_at = AtomicUsize::new(usize::MAX);
        let outcomes =
            map_each(ranges(lines, size).into_iter().map(split).collect(), &|(chunk, mut outputs)| {
                let (first, mut line) = (chunk.first, 0);
                if first > failed_at.load(Ordering::Relaxed) {
                    return Ok(());
                }
                (self.kernel)(run, chunk, &mut outputs, &mut line).map_err(|fault| {
                    failed_at.fetch_min(first, Ordering::Relaxed);
                    fault.on_line(self.table, line)
                })
            });
        outcomes.into_iter().collect::<Outcome>()?;
        Ok(columns.into_iter().map(Value::from).collect())
    }

    fn blank_outputs(&self, run: &Run, lines: usize) -> Result<Vec<Column>, Failure> {
        let blank = |(kind, layout): &(Slice, Layout)| match layout.start(run, lines) {
            size @ 0..=MAX_LINES => Ok(kind.blank(size)),
            size => crate::fail!("this loop would give {size} values, over the maximum of {MAX_LINES}"),
        };
        self.outputs.iter().map(blank).collect()
    }
}
