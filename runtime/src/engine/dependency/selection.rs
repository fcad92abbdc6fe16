//! Runs a step's own kernel on some of its lines, with the results that it gives on all of them.

use std::any::Any;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::links::Inverse;
use crate::aggregate::{Merge, State};
use crate::engine::fold::Kernel;
use crate::engine::parallel::{CHUNK, map_each};
use crate::engine::{Chunk, Map, Outcome, Outputs, Run, Value, Values};
use crate::value::{Column, SliceMut};

/// The states of all of a fold's groups, blank between uses, so that none costs the size of the table.
pub(super) type Spare = Option<Box<dyn Any + Send>>;

/// Some groups of a fold, and their members.
pub(in crate::engine) struct Selection {
    pub groups: Vec<u32>,
    /// Those of each group in turn, in ascending order.
    pub(super) members: Vec<u32>,
    ends: Vec<usize>,
    pub(super) spare: Mutex<Spare>,
}

enum Visit<'a> {
    Feed(Chunk, &'a mut u32),
    /// The group at this position has no other member in the current block.
    Close(usize),
}

/// Cuts ascending lines into ranges.
fn runs(lines: &[u32]) -> impl Iterator<Item = Range<usize>> {
    lines.chunk_by(|line, next| line + 1 == *next).map(|run| run[0] as usize..run[0] as usize + run.len())
}

impl Selection {
    pub(super) fn new(groups: Vec<u32>, inverse: &Inverse) -> Self {
        let mut members = Vec::new();
        let end = |&group: &u32| {
            members.extend(inverse.members(group));
            members.len()
        };
        let ends = groups.iter().map(end).collect();
        Selection { groups, members, ends, spare: Mutex::default() }
    }

    /// The state of each selected group. It adds up block by block, as the whole fold does.
    pub fn fold<A: Merge + 'static>(
        &self,
        table: &'static str,
        (block, groups): (usize, usize),
        kernel: Kernel<A>,
    ) -> Outcome<Vec<State<A>>> {
        let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut states: Box<Vec<State<A>>> =
            spare.take().and_then(|any| any.downcast().ok()).unwrap_or_default();
        let mut totals = Vec::new();
        states.resize_with(groups, State::default);
        totals.resize_with(self.groups.len(), State::default);
        self.walk(table, block, &mut |visit| match visit {
            Visit::Feed(chunk, line) => kernel(chunk, &mut states, line),
            Visit::Close(at) => {
                totals[at].merge(std::mem::take(&mut states[self.groups[at] as usize]));
                Ok(())
            }
        })?;
        *spare = Some(states);
        Ok(totals)
    }

    fn walk(&self, table: &'static str, block: usize, visit: &mut dyn FnMut(Visit) -> Outcome) -> Outcome {
        let (mut start, mut line) = (0, 0);
        for (position, &end) in self.ends.iter().enumerate() {
            let same_block = |one: &u32, other: &u32| *one as usize / block == *other as usize / block;
            for members in self.members[start..end].chunk_by(same_block) {
                for run in runs(members) {
                    visit(Visit::Feed(Chunk::new(run), &mut line))
                        .map_err(|fault| fault.on_line(table, line))?;
                }
                visit(Visit::Close(position))?;
            }
            start = end;
        }
        Ok(())
    }
}

impl Map {
    /// Gives each output's values on these ascending lines, end to end.
    pub(super) fn run_on(&self, run: &Run, lines: &[u32]) -> Outcome<Values> {
        let mut columns: Vec<Column> = self.outputs.iter().map(|(kind, _)| kind.blank(lines.len())).collect();
        let mut rest: Vec<SliceMut> = columns.iter_mut().map(Column::as_slice_mut).collect();
        let size = if self.heavy { (lines.len() / 64).clamp(16, CHUNK) } else { CHUNK };
        let split =
            |lines| (lines, rest.iter_mut().map(|values| values.split_off(<[u32]>::len(lines))).collect());
        let pieces: Vec<(&[u32], Vec<SliceMut>)> = lines.chunks(size).map(split).collect();
        let outcomes = map_each(pieces, &|(lines, mut rest)| {
            runs(lines).try_for_each(|lines| {
                let parts = rest.iter_mut().map(|values| (values.split_off(lines.len()), lines.start));
                let (mut outputs, mut line) = (Outputs::new(parts.collect()), 0);
                let outcome = (self.kernel)(run, Chunk::new(lines), &mut outputs, &mut line);
                outcome.map_err(|fault| fault.on_line(self.table, line))
            })
        });
        outcomes.into_iter().collect::<Outcome>()?;
        Ok(columns.into_iter().map(Value::from).collect())
    }
}
