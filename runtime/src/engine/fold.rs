//! Drives an aggregator whose partial results merge: each block of lines has its own states.

use super::parallel::{map_each, ranges};
use super::{Chunk, Fault, Outcome, Run, Slot, Values};
use crate::aggregate::{All, Any, Avg, Count, Max, Merge, Min, Same, State, Sum, Total};
use crate::value::{Cell, Date, Text};

pub(super) type Kernel<'k, A> = &'k (dyn Fn(Chunk, &mut [State<A>], &mut u32) -> Outcome + Sync);

/// The slot of its number of lines, and its name.
type Table = (Slot, &'static str);

/// It depends on the sizes alone, so that floats add up alike at any number of threads.
/// It changes only when one of them doubles, so that a model's sums stay as they are when it grows.
pub(super) fn block_size(lines: usize, groups: usize) -> usize {
    (lines / 64).max(4 * groups).max(1 << 16).next_power_of_two()
}

fn all_groups<A: Merge>(
    table: &'static str,
    lines: usize,
    groups: usize,
    kernel: Kernel<A>,
) -> Outcome<Vec<State<A>>> {
    let fresh = || (0..groups).map(|_| State::default()).collect::<Vec<_>>();
    let blocks = map_each(ranges(lines, block_size(lines, groups)), &|block| {
        let (mut states, mut line) = (fresh(), 0);
        let outcome = kernel(Chunk::new(block), &mut states, &mut line);
        outcome.map(|()| states).map_err(|fault| fault.on_line(table, line))
    });
    let mut blocks = blocks.into_iter();
    let mut states = blocks.next().unwrap_or_else(|| Ok(fresh()))?;
    for block in blocks {
        states.iter_mut().zip(block?).for_each(|(state, later)| state.merge(later));
    }
    Ok(states)
}

impl Run<'_> {
    /// Gives, for each group, its value, whether it has a line, and the ticket of its fault.
    /// Unless faults are `deferred`, the first one ends the run.
    pub fn fold<A: Merge<Output: Cell> + 'static>(
        &self,
        (lines, table): Table,
        (groups, group_table): Table,
        deferred: bool,
        kernel: Kernel<A>,
    ) -> Outcome<Values> {
        let (lines, groups) = (self.count(lines), self.count(groups));
        let selection = self.dependencies.selection.as_ref();
        let mut states = match selection {
            Some(selection) => selection.fold(table, (block_size(lines, groups), groups), kernel)?,
            None => all_groups(table, lines, groups, kernel)?,
        };

        let mut values = Vec::with_capacity(states.len());
        for (group, state) in states.iter_mut().enumerate() {
            let group = selection.map_or(group as u32, |selection| selection.groups[group]);
            let value = if state.fed && state.ticket == 0 { state.emit() } else { Ok(Default::default()) };
            values.push(match value.map_err(|failure| Fault::from(failure).on_line(group_table, group)) {
                Ok(value) => value,
                Err(fault) if deferred => {
                    state.ticket = self.defer(fault);
                    Default::default()
                }
                Err(fault) => return Err(fault),
            });
        }
        let fed: Vec<bool> = states.iter().map(|state| state.fed || state.ticket != 0).collect();
        let tickets: Vec<u32> = states.iter().map(|state| state.ticket).collect();
        Ok(vec![values.into(), fed.into(), tickets.into()])
    }
}

macro_rules! prebuilt {
    ($($name:ident: $state:ty),* $(,)?) => {
        /// The commonest folds, which would otherwise be compiled again with each script.
        pub const PREBUILT_FOLDS: &[&str] = &[$(stringify!($name)),*];

        impl Run<'_> {
            $(#[inline(never)]
            pub fn $name(
                &self, lines: Table, groups: Table, deferred: bool, kernel: Kernel<$state>,
            ) -> Outcome<Values> {
                self.fold(lines, groups, deferred, kernel)
            })*
        }
    };
}

prebuilt! {
    fold_sum: Sum, fold_total: Total, fold_count: Count, fold_avg: Avg, fold_any: Any,
    fold_all: All, fold_min_f64: Min<f64>, fold_max_f64: Max<f64>,
    fold_min_date: Min<Date>, fold_max_date: Max<Date>,
    fold_same_f64: Same<f64>, fold_same_text: Same<Text>, fold_same_date: Same<Date>,
}
