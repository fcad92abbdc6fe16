//! The passes over a plan. None changes what a script shows or writes.

mod fuse;
mod inline;
mod moves;
mod sink;

use std::collections::HashSet;

pub use fuse::fuse;
pub use inline::inline;
pub use moves::move_arrays;
pub use sink::sink;

use super::{ONE_LINE, Plan};
use crate::kernel::Slot;

/// Drops the steps on which no tile, file or check depends.
pub fn prune(plan: &mut Plan) {
    let mut needed = HashSet::new();
    plan.steps.reverse();
    plan.steps.retain(|step| {
        let kept = step.required || step.outputs.iter().any(|output| needed.contains(output));
        if kept {
            needed.extend(step.inputs());
        }
        kept
    });
    plan.steps.reverse();
}

/// Has each slot freed by the last step that reads it, or by its own step if none does.
pub fn free(plan: &mut Plan) {
    let mut freed: HashSet<Slot> = HashSet::from([ONE_LINE]);
    for step in plan.steps.iter_mut().rev() {
        let used = step.outputs.iter().copied().chain(step.inputs());
        step.frees = used.filter(|&slot| freed.insert(slot)).collect();
    }
}

/// How many places read each slot.
fn count_reads(plan: &Plan) -> Vec<usize> {
    let mut reads = vec![0; plan.slots.len()];
    plan.steps.iter().flat_map(|step| step.inputs()).for_each(|slot| reads[slot.0 as usize] += 1);
    reads
}
